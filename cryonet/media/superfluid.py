"""He II as a network's coolant: one unknown per node, seen as T, Phi or H.

Phi is the unknown of steady studies, in which it makes the problem convex, and it runs on past the lambda
point so that a limit is a simple root. H is the state of transients, since cp diverges.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.constants import g

from cryonet.correlations import shiotsu_lifetime
from cryonet.errors import ModelError, PropertyError, collected_warnings
from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import (
    P_LAMBDA,
    T_LAMBDA,
    lambda_temperature,
    saturation_temperature,
    vapour_pressure,
)
from cryonet.language import Array, Coolant, CoolantRecord, Reading, Signal, terms_of
from cryonet.language.loads import Combination
from cryonet.media.superfluid_law import Counterflow, counterflow_flux
from cryonet.media.superfluid_limit import boiling_curves, limit_temperature
from cryonet.media.superfluid_tables import SuperfluidTables, shared_tables
from cryonet.media.walls import Surface, WallLaw, superfluid_wall_law

__all__ = ["Counterflow", "Superfluid", "counterflow_flux", "superfluid_in"]

# A stated temperature this little above the boiling point is that point, rounded.
ROUNDED_BOILING_POINT = 2e-3
# In Pa. Above it, helium is solid at the temperatures at which it would be superfluid.
HIGHEST_LAMBDA_PRESSURE = 2.6e6
# Baths whose pressures differ by more would drive a flow of their own, which the model does not have.
PRESSURE_MISMATCH = 0.02
# Of the greatest head in a part. Nearer to a moving surface, the margin is lost in the integrator's error.
LEAST_HEAD = 0.02
# In s. Shiotsu's two branches cross here, and the Gorter-Mellink law fails in shorter times.
SHORTEST_LIFETIME = 1.2e-3
# In K: Phi and H count from here where no bath is given, unless that is too near the lambda line.
NOMINAL_BATH = 1.8
# In K: where the table of helium past its limit ends.
HOTTEST = 1000.0
# In W/m: Theta about 1 K above the lambda point.
THETA_SCALE = 0.015
# Of He I, in Pa and K, up to its critical point. They are CoolProp's, which takes too long to load for this.
BOILING_POINTS = (
    (5041.8, 2.177),
    (1e4, 2.489),
    (2e4, 2.880),
    (5e4, 3.551),
    (101325, 4.224),
    (1.5e5, 4.667),
    (228323, 5.195),
)


@dataclass(frozen=True)
class Superfluid(Coolant):
    """He II at one pressure. Phi and H count from `T_bath`, the temperature of the warmest bath.

    Theta is the integral of the ordinary conductivity from the lambda point, and is zero in He II. Where the
    pressure at the surface, `p_surface`, lets the liquid boil, each part has the limit of its own depth: that
    of `p_local`, or else of the helium's p. If that surface follows `T_surface`, so do the limits.
    Closed helium that starts above the lambda point, at `T_warm`, has a nominal `T_bath`.
    """

    helium: HeliumII
    T_bath: float
    T_coldest: float
    provisional: bool = False
    p_surface: float | None = None
    p_local: float | None = None
    T_surface: Signal | Reading | None = None
    T_warm: float | None = None

    label: ClassVar = "He II"
    views: ClassVar = {"Phi": "W^3/m^5", "H": "J/m^3", "Theta": "W/m"}

    @staticmethod
    def exists_at(p: float | None, T: float | None) -> bool:
        """Whether liquid helium is He II in this state. Either may be None, for saturation."""
        if p is not None and p < P_LAMBDA:
            return True
        line = T_LAMBDA if p is None else lambda_temperature(min(p, HIGHEST_LAMBDA_PRESSURE))
        return T is not None and line >= T

    @classmethod
    def of_bath(
        cls,
        T: float | None,
        p: float | None,
        depth: float = 0.0,
        conductivity: Any = "shiotsu",
        T_coldest: float | None = None,
        provisional: bool = False,
    ) -> "Superfluid":
        """The helium at `depth` below a surface at `T` and `p`. Either may be None, for saturation."""
        if T is not None and T >= T_LAMBDA:
            raise PropertyError(f"helium at {T:g} K is not below the lambda point, {T_LAMBDA} K at most.")
        p = float(vapour_pressure(T)) if p is None else p
        boiling = float(saturation_temperature(p)) if p < P_LAMBDA else math.inf
        T = boiling if T is None else T
        if boiling * (1 + ROUNDED_BOILING_POINT) < T:
            raise PropertyError(f"helium at {T:g} K is vapour: at {p:g} Pa it boils at {boiling:.4g} K.")
        p = float(vapour_pressure(T)) if boiling < T else p
        helium = HeliumII(p + float(HeliumII(p).density(T)) * g * depth, conductivity)
        if helium.T_lambda - 1e-6 < T:
            raise PropertyError(f"helium at {T:g} K is not below the lambda point, {helium.T_lambda:.4f} K.")
        coldest = T if T_coldest is None or T_coldest > T else T_coldest
        helium.density(coldest)  # Raises below the tables.
        return cls(helium, T, coldest, provisional, p)

    @classmethod
    def of_closed(cls, T: float, p: float, conductivity: Any) -> "Superfluid":
        """The helium of a closed volume that starts at `T`, on either side of the lambda line."""
        T_lambda = HeliumII(p).T_lambda
        if T_lambda - 1e-6 >= T or p < P_LAMBDA:
            return cls.of_bath(T, p, 0.0, conductivity, provisional=True)
        if T > HOTTEST:
            raise PropertyError(f"helium has no data at {T:g} K: they end at {HOTTEST:g} K.")
        nominal = cls.of_bath(min(NOMINAL_BATH, T_lambda - 0.05), p, 0.0, conductivity, provisional=True)
        return replace(nominal, T_warm=T)

    def __str__(self) -> str:
        if self.T_warm:
            return f"helium at {self.T_warm:.4g} K and {self.helium.p:.6g} Pa"
        return f"He II at {self.T_bath:.4g} K and {self.helium.p:.6g} Pa"

    def unknown(self, is_steady: bool) -> str:
        return "Phi" if is_steady else "H"

    def conversion(self, wanted: str, given: str, is_steady: bool) -> Callable[..., Any]:
        if (wanted, given) == ("Phi", "T") and not is_steady:
            return self.tables.held_Phi_of_T
        return getattr(self.tables, f"{wanted}_of_{given}")

    def scale(self, view: str) -> float:
        return {"Phi": self.Phi_scale, "H": self.H_scale}.get(view, THETA_SCALE)

    def temperature_range(self, is_steady: bool) -> tuple[float, float]:
        return self.helium.T_min, math.inf if is_steady else HOTTEST

    def temperature_at_rest(self) -> float:
        return self.T_warm or self.T_bath

    def limited_step(self, unknown: Any, target: Any) -> Any:
        return self.tables.safe_step(unknown, target)

    def unknowns_from(self, other: Any, unknown: Any) -> Any:
        # T hangs on Phi's distance from the lambda point, which is far less than any nudge moves it.
        return unknown * (self.Phi_lambda / other.Phi_lambda)

    def merged_with(self, other: Coolant) -> "Superfluid | None":
        if not isinstance(other, Superfluid) or other.helium.conductivity != self.helium.conductivity:
            return None
        lower, higher = sorted([self.helium, other.helium], key=lambda helium: helium.p)
        cold = [coolant for coolant in (self, other) if not coolant.T_warm]
        T_bath = max(coolant.T_bath for coolant in cold or (self, other))
        if higher.p > lower.p * (1 + PRESSURE_MISMATCH) or T_bath >= lower.T_lambda:
            return None
        if self.T_surface != other.T_surface:
            return None
        surface = min(coolant.p_surface or coolant.helium.p for coolant in (self, other))
        T_coldest = min(self.T_coldest, other.T_coldest)
        T_warm = None if cold else min(self.temperature_at_rest(), other.temperature_at_rest())
        return replace(
            self, helium=lower, T_bath=T_bath, T_coldest=T_coldest, p_surface=surface, T_warm=T_warm
        )

    def is_at(self, p: float) -> bool:
        """Whether this is its pressure, as nearly as the baths in one body of helium must agree."""
        return math.isclose(p, self.helium.p, rel_tol=PRESSURE_MISMATCH)

    def has_properties_of(self, other: Coolant) -> bool:
        return isinstance(other, Superfluid) and other.helium == self.helium

    def wall_law(self, surface: Surface, site: Any) -> WallLaw:
        return superfluid_wall_law(self, surface, site)

    def review(self) -> Iterable[str]:
        return self.helium.range_messages(self.T_coldest)

    def review_viscosity(self) -> Iterable[str]:
        """Warnings for a part whose law has the laminar term."""
        return self.helium.viscosity_messages(self.T_coldest)

    def review_depth(self) -> Iterable[str]:
        """Warnings for a part that states a depth."""
        if not self.has_head:
            yield (
                f"its depth has no effect, since {self} reaches the lambda point before it boils. "
                "If the Bath is saturated, give it saturated=True."
            )

    @cached_property
    def has_head(self) -> bool:
        """Whether its limit depends on the depth."""
        return (self.p_surface or self.helium.p) < P_LAMBDA

    def pressure_at(self, depth: float | None) -> float | None:
        """The pressure at a depth below the surface, for a `CoolantRecord`. None if that sets no limit."""
        if depth is None or not self.has_head:
            return None
        return (self.p_surface or self.helium.p) + self._weight * depth

    def pressure_beside(self, records: Sequence[CoolantRecord]) -> float | None:
        """The lowest pressure that these neighbours state. None stands for that at the bath's depth."""
        if any(record.is_reservoir for record in records):
            return None
        return min((record.pressure for record in records if record.pressure), default=None)

    def local(self, records: Sequence[CoolantRecord], depth: float | None = None) -> "Superfluid":
        """The same helium with the limit at this depth or, without one, at the neighbours' depth."""
        p = self.pressure_at(depth) or (self.pressure_beside(records) if self.has_head else None)
        return self if p is None else replace(self, p_local=p)

    @cached_property
    def law(self) -> Counterflow:
        """Its limit and scales, for the equations of a component."""
        return Counterflow(**self.settings)

    def law_along(self, shares: Array, p_start: float | None, p_end: float | None) -> Counterflow:
        """The same for nodes at these shares of a straight line, between two pressures."""
        if p_start is None and p_end is None:
            return self.law
        p = np.interp(shares, [0, 1], [p_start or self.helium.p, p_end or self.helium.p])
        # A node in the surface has no margin, but evaporates freely. It takes the limit of the next one.
        p[self._T_limit_at(p) == self.T_bath] = np.sort(p)[1]
        T_limit = self._T_limit_at(p)
        limits = {
            **self._moving_limit(p),
            "Phi_limit": self.Phi_lambda - self.helium.conduction_to_lambda(T_limit),
            "H_limit": self.H_lambda - self.helium.heat_to_lambda(T_limit),
        }
        return Counterflow(**replace(self, p_local=float(p.max())).settings | limits)

    def lifetime_correlation(self, heat_flux: float) -> float | None:
        if heat_flux <= 0 or self.Phi_limit <= 0 or self.T_surface is not None:
            return None
        with collected_warnings():  # It is only shown, and nothing rests on it.
            return float(shiotsu_lifetime(heat_flux, self.T_bath, self.helium))

    def lifetime_notes(self, lifetime: float) -> Iterable[str]:
        if 0 < lifetime < SHORTEST_LIFETIME:
            yield (
                f"The Gorter-Mellink law does not hold below about {SHORTEST_LIFETIME * 1e3:g} ms, where "
                "measured lifetimes follow Shiotsu's correlation."
            )

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The constants that a component in this coolant hands on from its `setup`."""
        names = ("Phi_lambda", "Phi_limit", "Phi_scale", "H_lambda", "H_limit", "mechanism")
        return {name: getattr(self, name) for name in names} | self._moving_limit(
            self.p_local or self.helium.p
        )

    def _moving_limit(self, p: Any) -> dict[str, Any]:
        if self.T_surface is None:
            return {}
        head, (pressure, temperature) = p - self.p_surface, boiling_curves()
        return {
            "limit_moves": True,
            "head": np.maximum(head, LEAST_HEAD * np.max(head)),
            "T_of_surface": Combination(terms_of(self.T_surface)),
            "T_highest": self.helium.T_lambda,
            "boiling_pressure": pressure,
            "boiling_temperature": temperature,
            "moving_Phi_limit": self.tables.Phi_of_T,
            "moving_H_limit": self.tables.H_of_T,
        }

    @property
    def mechanism(self) -> str:
        return "boiling" if self.T_limit < self.helium.T_lambda else "lambda transition"

    @cached_property
    def T_vapour(self) -> float:
        """The temperature below which a wall can hold up no vapour: the boiling point, in K.

        Above the critical pressure it is the critical temperature, and it is never below the lambda point.
        """
        pressures, temperatures = zip(*BOILING_POINTS, strict=True)
        return float(np.interp(np.log(self.helium.p), np.log(pressures), temperatures))

    @cached_property
    def Phi_lambda(self) -> float:
        return float(self.helium.conduction_to_lambda(self.T_bath))

    @cached_property
    def H_lambda(self) -> float:
        return float(self.helium.heat_to_lambda(self.T_bath))

    @cached_property
    def Phi_limit(self) -> float:
        return self.Phi_lambda - float(self.helium.conduction_to_lambda(self.T_limit))

    @cached_property
    def H_limit(self) -> float:
        return self.H_lambda - float(self.helium.heat_to_lambda(self.T_limit))

    @cached_property
    def Phi_scale(self) -> float:
        """The difference in Phi that matters: that up to the limit, kept clear of rounding error."""
        return max(self.Phi_limit, 1e-4 * float(self.helium.conduction_to_lambda(self.T_coldest)))

    @cached_property
    def H_scale(self) -> float:
        return max(self.H_limit, 1e-4 * self.H_lambda)

    @cached_property
    def T_limit(self) -> float:
        """Where He II ends, in K: at the lambda point, or at the local boiling point if that is lower."""
        return float(self._T_limit_at(np.array(self.p_local or self.helium.p)))

    def _T_limit_at(self, p: Array) -> Array:
        T_limit = limit_temperature(self.helium, p)
        return np.where(T_limit < self.T_bath + 1e-9, self.T_bath, T_limit)

    @cached_property
    def _weight(self) -> float:
        return float(HeliumII(self.p_surface or self.helium.p).density(self.T_bath)) * g

    @cached_property
    def highest_laminar_factor(self) -> float:
        """The most that k eta / ((rho s)^2 T) is between the coldest bath and the lambda point."""
        T = np.linspace(self.T_coldest, self.helium.T_lambda, 12)
        return float(np.max(self.helium.conductivity_function(T) * self.helium.laminar_resistivity(T)))

    @cached_property
    def tables(self) -> SuperfluidTables:
        build = SuperfluidTables if callable(self.helium.conductivity) else shared_tables
        return build(self.helium, self.T_bath)


def superfluid_in(component: object, site: Any) -> Superfluid:
    """The coolant of a component that models He II only."""
    coolant = site.coolant
    if not isinstance(coolant, Superfluid):
        raise ModelError(
            f"{component} cannot serve in {coolant}: it models He II only. "
            "In a boiling liquid, join heated surfaces straight to the Bath, or use flow channels."
        )
    return coolant
