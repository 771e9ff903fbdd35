"""Bodies of coolant at rest."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from scipy.constants import atm, g
from scipy.optimize import brentq

from cryonet.errors import ModelError, ParameterError, PropertyError
from cryonet.fluids import Cryogen, HeliumII
from cryonet.language import (
    Component,
    ComponentRecord,
    Coolant,
    CoolantRecord,
    Energy,
    Eq,
    Hint,
    Lookup,
    Margin,
    Option,
    Parameter,
    PortRecord,
    Range,
    Reading,
    Replaceable,
    Setting,
    StartTemperature,
    Switch,
    bounds,
    der,
    initial_value,
    output,
    terms_of,
)
from cryonet.media import CoolantPort, Pool, Superfluid, level_records, superfluid_in
from cryonet.network import Site

from .following import FollowingLiquid
from .latent_heat import LatentHeat

HELIUM_NAMES = ("helium", "he", "helium-4", "helium4", "r704")
# A stated temperature this little above the boiling point is that point, rounded.
ROUNDED_BOILING_POINT = 2e-3
# In K: what helium whose temperature follows a reading is taken to be near.
TYPICAL_HELIUM = 1.8
CONDUCTIVITY = 'The conductivity function of He II: "shiotsu", "nist", "van_sciver" or a function k(T).'


def _conductivity_model(model: Any) -> Any:
    return HeliumII(conductivity=model).conductivity


def _fluid_name(name: Any) -> Cryogen | str:
    # Knowing helium by name spares a He II study the import of CoolProp.
    return "Helium" if isinstance(name, str) and name.lower() in HELIUM_NAMES else Cryogen.argument(name)


class Bath(Component):
    """An endless body of liquid at `T` and `p`. Without `T`, or with `saturated=True`, its surface boils.

    Helium below the lambda line is He II. What is joined to the bath lies `depth` below its surface, unless
    it has a depth of its own. There the head of liquid, rho g depth, has raised the boiling point.
    """

    port = CoolantPort(description="The liquid. Its Q is the heat that the bath removes.")
    T = Parameter("K", None, positive=True, signal=True, description="The liquid's temperature.")
    p = Parameter("Pa", atm, positive=True, description="The pressure at the surface.")
    fluid = Option("Helium", convert=_fluid_name, structural=False, description="Its name in CoolProp.")
    depth = Parameter("m", 0.0, minimum=0, description="How far below the surface the port lies.")
    conductivity = Option("shiotsu", convert=_conductivity_model, structural=False, description=CONDUCTIVITY)
    saturated = Option(
        False, choices=(False, True), structural=False, description="Whether p is the vapour pressure at T."
    )
    T_typical = Parameter(
        "K",
        None,
        positive=True,
        description="If T follows a Reading: the temperature for which the liquid's laws are made. By "
        "default 1.8 K in helium, and the boiling point at p in other fluids.",
    )
    T_liquid, T_lambda = Setting("K"), Setting("K")
    varies, can_boil, must_stay_superfluid = Switch(), Switch(), Switch()
    following, latent_heat = Replaceable(), Lookup()

    def equations(self) -> Iterator[Eq]:
        if self.following is not None:
            yield self.following.equation(self.port, self.T)
        else:
            yield Eq(self.port.T, self.T if self.varies else self.T_liquid)

    def ranges(self) -> Iterator[Range]:
        if self.must_stay_superfluid:
            why = "He II ends there. For a bath of He I, give its T_typical"
            yield Range(self.T, "its temperature", high=self.T_lambda, unit="K", why=why)

    @output("kg/s")
    def boil_off(self) -> Any:
        """The heat that it removes, over the latent heat at its temperature: the liquid that this costs."""
        return self.port.Q / self.latent_heat(self.port.T) if self.can_boil else None

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.Q)

    def check_parameters(self) -> None:
        if self.T_typical is not None and not self._follows:
            raise ParameterError(f"{self} takes a T_typical only if its T follows a Reading.")
        T = self.T
        if self._follows:
            T = self.T_typical or (TYPICAL_HELIUM if self.fluid == "Helium" else None)
        coldest, warmest = (None, None) if T is None else bounds(T)
        if warmest == math.inf:
            raise ParameterError(f"{self}: a signal for its T must be bounded. Use a FixedTemperature.")
        if self.saturated and self.T is not None and self.p != atm:
            raise ParameterError(f"{self} is saturated, so give its T or its p, but not both.")
        p = None if self.saturated and T is not None else self.p
        try:
            if self.fluid == "Helium" and Superfluid.exists_at(p, coldest):
                self._coolant: Any = self._superfluid(coldest, warmest, p)
            else:
                self._coolant = self._pool(warmest, p or self._vapour_pressure(T))
        except PropertyError as error:
            raise ParameterError(f"{self}: {error}") from None

    def setup(self, site: Site) -> dict[str, Any]:
        own = self._coolant
        settings = {
            "T_liquid": own.T_bath,
            "varies": self._varies,
            "can_boil": isinstance(own, Superfluid) or own.T_bath < own.fluid.T_critical,
            "latent_heat": LatentHeat(self.fluid),
        }
        if self._follows:
            settings["following"] = FollowingLiquid.of(site.coolant)
            if isinstance(own, Superfluid) and any(n.port.wetted for n in site.neighbours("port")):
                settings |= {"must_stay_superfluid": True, "T_lambda": own.helium.T_lambda}
        return settings

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return CoolantRecord(is_reservoir=True)

    def describe_component(self) -> ComponentRecord:
        coolant = self._coolant
        if self._follows and self.saturated and isinstance(coolant, Superfluid):
            coolant = replace(coolant, T_surface=Reading(f"{self.name}.port.T"))
        T = initial_value(self.T) if self._varies and not self._follows else coolant.T_bath
        record = super().describe_component()
        return record.replace(
            coolant=coolant, rest_temperature=T, peak_heat=math.inf if self._varies else 0.0
        )

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        if self.depth and self.p == atm and not self.saturated and isinstance(self._coolant, Superfluid):
            yield (
                "a depth suggests a saturated bath, but this one is at 1 atm, where its limit is the lambda "
                "point and far higher. Pass saturated=True, or leave the depth out."
            )

    @property
    def _varies(self) -> bool:
        return not isinstance(self.T, float | None)

    @property
    def _follows(self) -> bool:
        return self._varies and any(term.reading for term in terms_of(self.T))

    def _superfluid(self, coldest: float | None, warmest: float | None, p: float | None) -> Superfluid:
        if self._varies and not Superfluid.exists_at(p, warmest):
            raise PropertyError(
                f"its T crosses the lambda point, between {coldest:g} and {warmest:g} K, but a bath holds "
                "either He I or He II. To cool solids through that point, use a FixedTemperature."
            )
        helium = Superfluid.of_bath(warmest, p, self.depth, self.conductivity, coldest)
        return replace(helium, T_surface=self.T) if self._varies and self.saturated else helium

    def _vapour_pressure(self, given: Any) -> float:
        fluid, T = Cryogen.of(self.fluid), bounds(given)[1]
        low, high = fluid.p_triple * (1 + 1e-6), fluid.p_critical * (1 - 1e-4)
        coldest, warmest = fluid.saturation(low).T, fluid.saturation(high).T
        if not coldest <= T <= warmest:
            raise PropertyError(f"{fluid.name} boils from {coldest:.4g} to {warmest:.4g} K, not at {T:g} K.")
        return brentq(lambda p: fluid.saturation(p).T - T, low, high, rtol=1e-13)

    def _pool(self, T: float | None, p: float) -> Pool:
        fluid = Cryogen.of(self.fluid)
        if T is None or p < fluid.p_critical:
            boiling = fluid.saturation(p).T
            if T is None or self.saturated or boiling < T < boiling * (1 + ROUNDED_BOILING_POINT):
                T = boiling
        return Pool(fluid, p + fluid.density(p, T) * g * self.depth, T)


class Volume(Component):
    """Well-mixed helium at a constant pressure: volume dH/dt = Q. It may start above the lambda point.

    Joined to a bath, it holds that bath's helium. On its own it needs `T_start`, and takes `p` and
    `conductivity` as a bath does.
    """

    port = CoolantPort(description="The helium.")
    volume = Parameter("m^3", positive=True, description="The volume of the helium.")
    T_start = StartTemperature()
    p = Parameter("Pa", atm, positive=True, description="Its pressure, if there is no bath.")
    conductivity = Option("shiotsu", convert=_conductivity_model, structural=False, description=CONDUCTIVITY)
    depth = Parameter(
        "m", None, minimum=0, description="How far its top lies below the surface of a saturated bath."
    )
    law = Replaceable()
    cools_down = Switch()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.volume * der(self.port.H), self.port.Q)

    def margins(self) -> Iterator[Margin]:
        if not self.cools_down:
            yield self.law.margin(self.port, passive=True)

    def energy_terms(self) -> Energy:
        return Energy(stored=self.volume * self.port.H)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.port.T, start=self.T_start)

    @output("K")
    def T(self) -> Any:
        """The helium's temperature."""
        return self.port.T

    def check_parameters(self) -> None:
        try:
            self._own_helium()
        except PropertyError as error:
            raise ParameterError(f"{self}: {error}") from None

    def _own_helium(self) -> Coolant | None:
        if self.T_start is None:
            return None
        return Superfluid.of_closed(self.T_start, self.p, self.conductivity)

    def setup(self, site: Site) -> dict[str, Any]:
        coolant, given = superfluid_in(self, site), self.given_arguments()
        has_other_model = "conductivity" in given and self.conductivity != coolant.helium.conductivity
        if has_other_model or ("p" in given and not coolant.is_at(self.p)):
            raise ModelError(
                f"{self} has a p or a conductivity of its own, but is filled with {coolant}. "
                "They count only in a closed volume that has a T_start."
            )
        cools_down = site.transient and (self.T_start or 0.0) > coolant.helium.T_lambda
        if cools_down and coolant.has_head:
            raise ModelError(
                f"{self} would be vapour at its T_start, since it is filled with saturated {coolant}. "
                "To pump a bath down through the lambda point, use a Tank."
            )
        return {"law": coolant.local(level_records(site, "port"), self.depth).law, "cools_down": cools_down}

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return CoolantRecord(volume=self.volume, pressure=superfluid_in(self, site).pressure_at(self.depth))

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from site.settings_of(self)["law"].review()
        if self.depth is not None:
            yield from site.coolant.review_depth()

    def describe_component(self) -> ComponentRecord:
        record, heat = super().describe_component(), 0.0 if self.T_start is None else math.inf
        return record.replace(coolant=self._own_helium(), coolant_volume=self.volume, peak_heat=heat)
