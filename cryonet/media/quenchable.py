"""What the stability studies need of a conductor, so that they serve a user's own as well."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cryonet.errors import LimitError
from cryonet.language.component import Component
from cryonet.language.parameters import Load, Parameter

if TYPE_CHECKING:
    from cryonet.network.site import Site

__all__ = ["ConductorScales", "Quenchable"]

# In K: where the materials' data end.
BURNT = 300.0


@dataclass(frozen=True)
class ConductorScales:
    """A conductor at its peak current, in its place. Temperatures are in K."""

    T_rest: float
    T_sharing: float  # Where the current is critical.
    T_critical: float
    T_ignition: float  # Hot enough to be normal, and past the coolant's limit.
    critical_current: float  # In A, at `T_rest`.
    area: float
    front_length: float  # In m: the order of the smallest zone that propagates.
    front_time: float  # In s: that in which a front without cooling moves by its length.
    enthalpy: Callable[[float], float]  # In J/m^3, by temperature.
    most_cooling: float  # In W/m: a bound on what the coolant can take for long below `BURNT`.
    is_alone: bool  # Whether nothing in the network would notice if it were longer.
    caveat: str = ""  # Why its cooling is uncertain in events of a millisecond or less.

    def require_superconducting(self, conductor: object, current: float) -> None:
        if self.critical_current <= 0:
            raise LimitError(
                f"{conductor} is not superconducting: its field is above the upper critical field Bc2 at "
                f"{self.T_rest:.4g} K. Its critical temperature in that field is {self.T_critical:.3g} K."
            )
        if current >= self.critical_current:
            raise LimitError(
                f"{conductor} carries {current:g} A, which is above its critical current of "
                f"{self.critical_current:.4g} A at {self.T_rest:.4g} K: it is resistive with no disturbance."
            )


class Quenchable(Component):
    """The base of conductors.

    A subclass has the setting `x` of its nodes' positions, and over them the outputs `T` (K), `T_beside`
    (K, of whatever could warm it again), `energy` (J) and `joule_heat` (W). It spreads `disturbance` evenly
    over `disturbance_length` at its middle, and resolves a front within `resolved_length` of that middle.
    """

    length = Parameter("m", positive=True)
    current = Parameter("A")
    disturbance = Load("W", minimum=0)
    disturbance_length = Parameter("m", None, positive=True)
    resolved_length = Parameter("m", None, positive=True)

    def scales(self, site: "Site") -> ConductorScales:
        raise NotImplementedError

    def coarsening(self, cells: int | None) -> dict[str, Any]:
        """Arguments that save work where nothing fast counts, with even `cells` if they are given."""
        return {}
