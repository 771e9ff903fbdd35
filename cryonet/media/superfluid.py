"""He II as a network's coolant: one unknown per node, seen as T, Phi or H.

Phi is the unknown of steady studies, in which it makes the problem convex, and it runs on past the lambda
point so that a limit is a simple root. H is the state of transients, since cp diverges.
"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cryonet.correlations import shiotsu_lifetime
from cryonet.errors import ValidityWarning
from cryonet.fluids import HeliumII
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array, Curve

__all__ = ["Superfluid"]

# Baths whose pressures differ by more would drive a flow of their own, which the model does not have.
PRESSURE_MISMATCH = 0.02
# In s. Shiotsu's two branches cross here, and the Gorter-Mellink law fails in shorter times.
SHORTEST_LIFETIME = 1.2e-3
NEAREST_TO_LAMBDA = 1e-7
# Within this share of its end, where the slope grows without bound, T is taken as straight in Phi.
CUSP = 1e-8
WARMEST_LIQUID = 3.0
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
    """He II at one pressure. Phi and H count from `T_bath`, the temperature of the warmest bath."""

    helium: HeliumII
    T_bath: float
    T_coldest: float
    provisional: bool = False

    def __str__(self) -> str:
        return f"He II at {self.T_bath:.4g} K and {self.helium.p:.6g} Pa"

    def merged_with(self, other: Coolant) -> "Superfluid | None":
        if not isinstance(other, Superfluid) or other.helium.conductivity != self.helium.conductivity:
            return None
        lower, higher = sorted([self.helium, other.helium], key=lambda helium: helium.p)
        T_bath = max(self.T_bath, other.T_bath)
        if higher.p > lower.p * (1 + PRESSURE_MISMATCH) or T_bath >= lower.T_lambda:
            return None
        return Superfluid(lower, T_bath, min(self.T_coldest, other.T_coldest), self.provisional)

    def has_properties_of(self, other: Coolant) -> bool:
        return isinstance(other, Superfluid) and other.helium == self.helium

    def review(self) -> Iterable[str]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            self.helium.check_range(self.T_coldest)
        yield from (str(warning.message) for warning in caught)
        if self.Phi_limit <= 0:
            yield (
                "The He II bath is saturated and no depth is given, so any heat boils it at once. "
                "Give the Bath's depth: the head of liquid is all the margin that it has."
            )

    def lifetime_correlation(self, heat_flux: float) -> float | None:
        if heat_flux <= 0 or self.Phi_limit <= 0:
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # It is only shown, and nothing rests on it.
            return float(shiotsu_lifetime(heat_flux, self.T_bath, self.helium))

    def lifetime_notes(self, lifetime: float) -> Iterable[str]:
        if 0 < lifetime < SHORTEST_LIFETIME:
            yield (
                f"The Gorter-Mellink law does not hold below about {SHORTEST_LIFETIME * 1e3:g} ms, where "
                "measured lifetimes follow Shiotsu's correlation."
            )

    @cached_property
    def settings(self) -> dict[str, float | str]:
        """The constants that a component in this coolant hands on from its `setup`."""
        names = ("Phi_lambda", "Phi_limit", "Phi_scale", "H_lambda", "H_limit", "mechanism")
        return {name: getattr(self, name) for name in names}

    @property
    def mechanism(self) -> str:
        return "boiling" if self.helium.T_limit < self.helium.T_lambda else "lambda transition"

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
        return self.Phi_lambda - float(self.helium.conduction_to_lambda(self._T_limit))

    @cached_property
    def H_limit(self) -> float:
        return self.H_lambda - float(self.helium.heat_to_lambda(self._T_limit))

    @cached_property
    def Phi_scale(self) -> float:
        """The difference in Phi that matters: that up to the limit, kept clear of rounding error."""
        return max(self.Phi_limit, 1e-4 * float(self.helium.conduction_to_lambda(self.T_coldest)))

    @cached_property
    def H_scale(self) -> float:
        return max(self.H_limit, 1e-4 * self.H_lambda)

    @property
    def _T_limit(self) -> float:
        saturated = self.helium.T_limit < self.T_bath + 1e-9
        return self.T_bath if saturated else self.helium.T_limit

    @cached_property
    def tables(self) -> "SuperfluidTables":
        build = SuperfluidTables if callable(self.helium.conductivity) else _shared_tables
        return build(self.helium, self.T_bath)


class SuperfluidTables:
    """Conversions between T, Phi and H. Each returns values and slopes."""

    def __init__(self, helium: HeliumII, T_bath: float) -> None:
        self._helium = helium
        T = _knots(helium, T_bath)
        Phi_left, H_left = helium.conduction_to_lambda(T), helium.heat_to_lambda(T)
        bath = np.searchsorted(T, T_bath)
        self._Phi_lambda, self._H_lambda = Phi_left[bath], H_left[bath]
        Phi, H = self._Phi_lambda - Phi_left, self._H_lambda - H_left
        k, capacity = helium.conductivity_function(T), helium.density(T) * helium.specific_heat(T)
        self._liquid_T_of_H = Curve(H, T, 1 / capacity)
        self._H_end = H[-1]
        self.H_of_T = Curve(T, H, capacity)
        below = helium.T_lambda >= T
        self.Phi_of_H = Curve(H[below], Phi[below], (k / capacity)[below])
        self._Phi_of_T = Curve(T[below], Phi[below], k[below])
        # Phi nears its end as the fourth power of T_lambda - T, so T is smooth in this root.
        inner = np.flatnonzero(helium.T_lambda > T)
        root = Phi_left[inner] ** 0.25
        inner, root = (array[np.append(np.diff(root) < 0, True)] for array in (inner, root))
        self._T_of_root = Curve(
            np.append(-root, 0.0),
            np.append(T[inner], helium.T_lambda),
            np.append(4 * root**3 / k[inner], (helium.T_lambda - T[inner[-1]]) / root[-1]),
        )
        self._mean_slope = (helium.T_lambda - T_bath) / self._Phi_lambda

    def Phi_of_T(self, T: Array) -> tuple[Array, Array]:
        """As a steady study has it, which goes on rising past the lambda point."""
        Phi, slope = self._Phi_of_T(np.minimum(T, self._helium.T_lambda))
        beyond = np.maximum(T - self._helium.T_lambda, 0.0)
        return Phi + beyond / self._mean_slope, np.where(beyond > 0, 1 / self._mean_slope, slope)

    def T_of_Phi(self, Phi: Array) -> tuple[Array, Array]:
        left, cusp = self._Phi_lambda - Phi, CUSP * self._Phi_lambda
        root = np.maximum(left, cusp) ** 0.25
        T, slope = self._T_of_root(-root)
        to_lambda = self._helium.T_lambda - T
        slope = np.select(
            [left > cusp, left > 0], [slope / (4 * root**3), to_lambda / cusp], self._mean_slope
        )
        return np.where(left > cusp, T, self._helium.T_lambda - left * slope), slope

    def safe_step(self, Phi: Array, target: Array) -> Array:
        """How far toward `target` a Newton step may go at a node whose temperature an equation reads.

        T is convex in Phi, so a step that is taken in T on the way up, and in Phi on the way down, does not
        overshoot. From beyond the lambda point it first comes back to the cusp.
        """
        T, slope = self.T_of_Phi(Phi)
        T_target, edge = T + slope * (target - Phi), self._Phi_lambda * (1 - CUSP / 2)
        is_long = (self._helium.T_lambda - T) * 1e-3 < T_target - T
        upward = np.where(is_long & (edge > Phi), np.clip(self.Phi_of_T(T_target)[0], Phi, target), target)
        lowest = np.where(self._Phi_lambda < Phi, edge, (Phi + self._Phi_of_T.value(self._helium.T_min)) / 2)
        return np.where(target > Phi, upward, np.maximum(target, np.minimum(lowest, Phi)))

    def H_of_Phi(self, Phi: Array) -> tuple[Array, Array]:
        T, T_slope = self.T_of_Phi(Phi)
        H, H_slope = self.H_of_T(T)
        return H, H_slope * T_slope

    def T_of_H(self, H: Array) -> tuple[Array, Array]:
        T, slope = self._liquid_T_of_H(H)
        warm = self._H_end < H
        if warm.any():
            T[warm], slope[warm] = self._warm_T_of_H(H[warm])
        return T, slope

    @cached_property
    def _warm_T_of_H(self) -> Curve:
        heat, T = self._helium.warm_isobar()  # Loads CoolProp, hence only once it is needed.
        return Curve(self._H_lambda + heat, T)


_shared_tables = lru_cache(maxsize=64)(SuperfluidTables)


def _knots(helium: HeliumII, T_bath: float) -> Array:
    """Temperatures that crowd toward the lambda point and include the bath's."""
    near = np.geomspace(NEAREST_TO_LAMBDA, 0.05, 200)[:-1]
    colder = np.linspace(helium.T_min, helium.T_lambda - 0.05, 400)
    warmer = np.linspace(helium.T_lambda + 0.05, WARMEST_LIQUID, 80)
    T = np.concatenate(
        [colder, helium.T_lambda - near[::-1], [helium.T_lambda], helium.T_lambda + near, warmer]
    )
    T[np.argmin(np.where(helium.T_lambda > T, np.abs(T - T_bath), np.inf))] = T_bath
    return T
