"""What the stability studies need of a conductor, so that they serve a user's own as well."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from cryonet.errors import LimitError
from cryonet.language import Array, Component, Load, Parameter
from cryonet.network import Site, Subsystem

__all__ = ["BURNT", "ConductorAssembly", "ConductorScales", "QuenchFigure", "Quenchable"]

# In K: where the materials' data end.
BURNT = 300.0


@dataclass(frozen=True)
class ConductorScales:
    """A conductor at its peak current and field, at one place along it. Temperatures are in K.

    Attributes:
        T_rest: The temperature from which its enthalpy counts.
        T_sharing: Where the current is critical.
        T_critical: Where the critical current is zero.
        T_ignition: Hot enough to be normal, and past the coolant's limit.
        critical_current: In A, at `T_rest`.
        area: The section in m^2 to which the enthalpy refers.
        front_length: In m: the order of the smallest zone that propagates.
        front_time: In s: the time in which a front without cooling moves by its length.
        enthalpy: In J/m^3, by temperature.
        most_cooling: In W/m: a bound on what can be taken from it for long, while its data hold.
        is_alone: Whether nothing in the network would notice if it were longer.
        caveat: Why its cooling is uncertain in events of a millisecond or less.
        position: In m: the place that these scales hold at. None if all places are alike.
        sharing_along: `T_sharing` by position, if it varies.
        heats_below_critical: Whether it makes heat below `T_sharing`, as with a power law.
        stored_beside: In J/m: what a heater or a confined coolant may take up before the metal is normal.
        T_no_return: A normal zone that is cooler than this may still recover, however it has grown.
        has_several_margins: Whether it may survive a pulse and yet be quenched by a smaller one.
        peak_cooling: In W/m: the peak of its boiling curve, if it has one. It guides a search.
    """

    T_rest: float
    T_sharing: float
    T_critical: float
    T_ignition: float
    critical_current: float
    area: float
    front_length: float
    front_time: float
    enthalpy: Callable[[float], Any]
    most_cooling: float
    is_alone: bool
    caveat: str = ""
    position: float | None = None
    sharing_along: Callable[[Array], Array] | None = None
    heats_below_critical: bool = False
    stored_beside: float = 0.0
    T_no_return: float = 0.0
    has_several_margins: bool = False
    peak_cooling: float = math.inf

    def require_superconducting(self, conductor: object, current: float) -> None:
        """Raise `LimitError` if it cannot carry this current at rest."""
        where = "" if self.position is None else f" at x = {self.position:.4g} m"
        if self.critical_current <= 0:
            raise LimitError(
                f"{conductor} is not superconducting{where}: its field is above the upper critical field Bc2 "
                f"at {self.T_rest:.4g} K. Its critical temperature in that field is {self.T_critical:.3g} K."
            )
        if current >= self.critical_current:
            raise LimitError(
                f"{conductor} carries {current:g} A, which is above its critical current of "
                f"{self.critical_current:.4g} A at {self.T_rest:.4g} K{where}: "
                "it is resistive with no disturbance."
            )


class Quenchable(Component):
    """The base of conductors.

    A subclass has the setting `x` of its nodes' positions, and over them the outputs `T` (K), `T_beside`
    (K, of whatever could warm it again), `energy` (J) and `joule_heat` (W). It spreads `disturbance` evenly
    over `disturbance_length` at its middle, and resolves a front within `resolved_length` around that.

    The studies also use these, if it has them:

    - the parameter `disturbance_position`, which takes the place of the middle;
    - the output `heater_heat` (W), if the disturbance reaches the metal late;
    - with `Pin`s in place of `current`, the results `transport_current` (A), `voltage` (V),
      `current_integral` (A^2 s) and `joule_energy` (J). The starting current is then in
      `site.mesh_feedback["current"]`.
    """

    length = Parameter("m", positive=True, description="The length.")
    current = Parameter("A", description="The current: a number or a signal.")
    disturbance = Load("W", minimum=0, description="Heat that is spread evenly over `disturbance_length`.")
    disturbance_length = Parameter("m", None, positive=True, description="The disturbed length.")
    resolved_length = Parameter(
        "m", None, positive=True, description="The stretch around the disturbance that has fine cells."
    )

    def scales(self, site: Site) -> ConductorScales:
        """Its scales at `disturbance_position` or, without one, where its critical current is lowest."""
        raise NotImplementedError

    def coarsening(self, cells: int | None) -> dict[str, Any]:
        """Arguments that save work where nothing fast counts, with even `cells` if they are given."""
        return {}

    def held_at_peak(self, read_start: Callable[[str], Any]) -> dict[str, Any]:
        """Arguments that hold its signals, the current aside, at their worst values.

        `read_start("T")` gives a result as a run begins, for values that only the network knows.
        """
        return {}

    def carrying(self, current: float, own_current: float) -> dict[str, Any]:
        """Arguments with which it carries another constant current than its own."""
        return {"current": current}

    def made_uniform(self, scales: ConductorScales) -> dict[str, Any]:
        """Arguments with which it is all along as it is at the place of these scales."""
        return {}

    def half(self) -> dict[str, Any] | None:
        """The arguments of its second half if, when it is alone, the first is the mirror image of that."""
        return None


class QuenchFigure(NamedTuple):
    """A number that a study reports beside its value. `name` becomes an attribute of the result."""

    name: str
    value: float
    unit: str


class ConductorAssembly(Subsystem):
    """A subsystem around one conductor, such as a cable with its coolant and jacket.

    The studies take it as the conductor. They disturb the `Quenchable` in it, and never change its length.
    """

    def adjusted_scales(self, scales: ConductorScales) -> ConductorScales:
        """The scales of its conductor, with whatever the other parts change in them."""
        return scales

    def quench_figures(self, read: Callable[[str], Any], t: Array) -> Iterable[QuenchFigure]:
        """What the studies report of a run at the times `t`. `read("helium.p")` gives a part's result."""
        return ()
