"""Bodies of coolant at rest."""

import math
from collections.abc import Iterator
from typing import Any

from scipy.constants import atm, g

from cryonet.components.superfluid.counterflow import InSuperfluid
from cryonet.errors import ModelError, ParameterError, PropertyError
from cryonet.fluids import HeliumII
from cryonet.fluids.cryogen import Cryogen
from cryonet.fluids.helium_lines import P_LAMBDA, lambda_temperature, saturation_temperature, vapour_pressure
from cryonet.language import (
    Component,
    Coolant,
    CoolantPort,
    Energy,
    Eq,
    Hint,
    Margin,
    Option,
    Parameter,
    Setting,
    Superfluid,
    der,
    output,
)
from cryonet.media.pool import Pool
from cryonet.media.superfluid import PRESSURE_MISMATCH
from cryonet.network import Site

HELIUM_NAMES = ("helium", "he", "helium-4", "helium4", "r704")
# A stated temperature this little above the boiling point is that point, rounded.
ROUNDED_BOILING_POINT = 2e-3
# In Pa. Above it, helium is solid at the temperatures at which it would be superfluid.
HIGHEST_LAMBDA_PRESSURE = 2.6e6


def _conductivity_model(model: Any) -> Any:
    return HeliumII(conductivity=model).conductivity


def _fluid_name(name: Any) -> str:
    # Knowing helium by name spares a He II study the import of CoolProp.
    return "Helium" if isinstance(name, str) and name.lower() in HELIUM_NAMES else Cryogen(name).name


def _superfluid(
    T: float | None, p: float, depth: float, conductivity: Any, provisional: bool = False
) -> Superfluid:
    boiling = saturation_temperature(p) if p < P_LAMBDA else math.inf
    T = boiling if T is None else T
    if boiling * (1 + ROUNDED_BOILING_POINT) < T:
        raise PropertyError(f"helium at {T:g} K is vapour: at {p:g} Pa it boils at {boiling:.4g} K.")
    p = vapour_pressure(T) if boiling < T else p
    helium = HeliumII(p + HeliumII(p).density(T) * g * depth, conductivity)
    if helium.T_lambda - 1e-6 < T:
        raise PropertyError(f"helium at {T:g} K is not below the lambda point, {helium.T_lambda:.4f} K.")
    return Superfluid(helium, T, T, provisional)


class Bath(Component):
    """An endless body of liquid at `T` and `p`; without `T` it is saturated.

    Helium below the lambda line is He II, with the `conductivity` model of `HeliumII`. What is joined to
    the bath lies `depth` below its surface, where the head of liquid has raised the boiling point.
    """

    port = CoolantPort()
    T = Parameter("K", None, positive=True)
    p = Parameter("Pa", atm, positive=True)
    fluid = Option("Helium", convert=_fluid_name, structural=False)
    depth = Parameter("m", 0.0, minimum=0)
    conductivity = Option("shiotsu", convert=_conductivity_model, structural=False)
    T_liquid = Setting("K")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.T, self.T_liquid)

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.Q)

    def check_parameters(self) -> None:
        try:
            self._coolant = self._superfluid() if self._is_superfluid() else self._pool()
        except PropertyError as error:
            raise ParameterError(f"{self}: {error}") from None

    def supplied_coolant(self) -> Coolant:
        return self._coolant

    def rest_temperature(self) -> float:
        return self._coolant.T_bath

    def setup(self, site: Site) -> dict[str, Any]:
        return {"T_liquid": self._coolant.T_bath}

    def _is_superfluid(self) -> bool:
        if self.fluid != "Helium":
            return False
        line = lambda_temperature(min(self.p, HIGHEST_LAMBDA_PRESSURE)) if self.p >= P_LAMBDA else math.inf
        return math.isinf(line) or (self.T is not None and line >= self.T)

    def _superfluid(self) -> Superfluid | Pool:
        return _superfluid(self.T, self.p, self.depth, self.conductivity)

    def _pool(self) -> Superfluid | Pool:
        fluid, T = Cryogen(self.fluid), self.T
        if T is None or self.p < fluid.p_critical:
            boiling = fluid.saturation(self.p).T
            T = boiling if T is None or boiling < T < boiling * (1 + ROUNDED_BOILING_POINT) else T
        return Pool(fluid, self.p + fluid.density(self.p, T) * g * self.depth, T)


class Volume(InSuperfluid):
    """Closed, well-mixed He II.

    Joined to a bath, it holds that bath's helium. On its own it needs `T_start`, and takes `p` and
    `conductivity` as a bath does.
    """

    port = CoolantPort()
    volume = Parameter("m^3", positive=True)
    T_start = Parameter("K", None, positive=True)
    p = Parameter("Pa", atm, positive=True)
    conductivity = Option("shiotsu", convert=_conductivity_model, structural=False)

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.volume * der(self.port.H), self.port.Q)

    def margins(self) -> Iterator[Margin]:
        yield self.helium_margin(self.port, passive=True)

    def energy_terms(self) -> Energy:
        return Energy(stored=self.volume * self.port.H)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.port.T, start=self.T_start)

    def check_parameters(self) -> None:
        try:
            self.supplied_coolant()
        except PropertyError as error:
            raise ParameterError(f"{self}: {error}") from None

    def supplied_coolant(self) -> Coolant | None:
        return self.T_start and _superfluid(self.T_start, self.p, 0.0, self.conductivity, provisional=True)

    def setup(self, site: Site) -> dict[str, Any]:
        coolant = self.superfluid(site)
        given = self.given_arguments()
        is_other = not math.isclose(self.p, coolant.helium.p, rel_tol=PRESSURE_MISMATCH) and "p" in given
        if is_other or ("conductivity" in given and self.conductivity != coolant.helium.conductivity):
            raise ModelError(
                f"{self} has a p or a conductivity of its own, but is filled with {coolant}. "
                "They count only in a closed volume that has a T_start."
            )
        return coolant.settings

    def rest_temperature(self) -> float | None:
        return self.T_start

    def peak_heat(self) -> float:
        return 0.0 if self.T_start is None else math.inf

    def coolant_volume(self) -> float:
        return self.volume

    @output("K")
    def T(self) -> Any:
        return self.port.T


def meets_bath(site: Site, port: str) -> bool:
    return any(isinstance(neighbour.component, Bath) for neighbour in site.neighbours(port))


def room_to_spread(site: Site, port: str) -> float:
    """The volume, in m^3, that a model of spreading may fill at this port without inventing helium."""
    if meets_bath(site, port):
        return math.inf
    return 0.01 * sum(neighbour.component.coolant_volume() for neighbour in site.neighbours(port)) or 1e-15
