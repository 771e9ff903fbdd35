"""The tables that convert between the temperature of He II and its views Phi, H and Theta."""

from functools import cached_property, lru_cache

import numpy as np

from cryonet.fluids import HeliumII
from cryonet.fluids.helium_warm import liquid_conductivity, warm_conduction
from cryonet.language.curve import Array, ContinuedCurve, Curve

NEAREST_TO_LAMBDA = 1e-7
# Within this share of its end, where the derivative grows without bound, T is taken as straight in Phi.
CUSP = 1e-8
WARMEST_LIQUID = 3.0


class SuperfluidTables:
    """Conversions between T and its views. Each returns values and derivatives."""

    def __init__(self, helium: HeliumII, T_bath: float) -> None:
        self._helium = helium
        T = _knots(helium, T_bath)
        Phi_left, H_left = helium.conduction_to_lambda(T), helium.heat_to_lambda(T)
        bath = np.searchsorted(T, T_bath)
        self._Phi_lambda, self._H_lambda = Phi_left[bath], H_left[bath]
        Phi, H = self._Phi_lambda - Phi_left, self._H_lambda - H_left
        k, capacity = helium.conductivity_function(T), helium.density(T) * helium.specific_heat(T)
        self._T, self._Phi, self._H = T, Phi, H
        self.T_of_H = ContinuedCurve(Curve(H, T, 1 / capacity), self._warm_T_of_H)
        self._liquid_H_of_T = Curve(T, H, capacity)
        self.H_of_T = ContinuedCurve(self._liquid_H_of_T, self._warm_H_of_T)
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
        self._mean_derivative = (helium.T_lambda - T_bath) / self._Phi_lambda

    def Phi_of_T(self, T: Array) -> tuple[Array, Array]:
        """As a steady study has it, which goes on rising past the lambda point."""
        Phi, derivative = self._Phi_of_T(np.minimum(T, self._helium.T_lambda))
        beyond = np.maximum(T - self._helium.T_lambda, 0.0)
        return Phi + beyond / self._mean_derivative, np.where(
            beyond > 0, 1 / self._mean_derivative, derivative
        )

    def held_Phi_of_T(self, T: Array) -> tuple[Array, Array]:
        """As a transient has it: helium past the lambda point drives no more counterflow than at it."""
        Phi, derivative = self.Phi_of_T(T)
        return np.minimum(Phi, self._Phi_lambda), derivative * (Phi < self._Phi_lambda)

    def T_of_Phi(self, Phi: Array) -> tuple[Array, Array]:
        left, cusp = self._Phi_lambda - Phi, CUSP * self._Phi_lambda
        root = np.maximum(left, cusp) ** 0.25
        T, derivative = self._T_of_root(-root)
        to_lambda = self._helium.T_lambda - T
        derivative = np.select(
            [left > cusp, left > 0], [derivative / (4 * root**3), to_lambda / cusp], self._mean_derivative
        )
        return np.where(left > cusp, T, self._helium.T_lambda - left * derivative), derivative

    def safe_step(self, Phi: Array, target: Array) -> Array:
        """How far toward `target` a Newton step may go at a node whose temperature an equation reads.

        T is convex in Phi, so a step that is taken in T on the way up, and in Phi on the way down, does not
        overshoot. From beyond the lambda point it first comes back to the cusp.
        """
        T, derivative = self.T_of_Phi(Phi)
        T_target, edge = T + derivative * (target - Phi), self._Phi_lambda * (1 - CUSP / 2)
        is_long = (self._helium.T_lambda - T) * 1e-3 < T_target - T
        upward = np.where(is_long & (edge > Phi), np.clip(self.Phi_of_T(T_target)[0], Phi, target), target)
        lowest = np.where(self._Phi_lambda < Phi, edge, (Phi + self._Phi_of_T.value(self._helium.T_min)) / 2)
        return np.where(target > Phi, upward, np.maximum(target, np.minimum(lowest, Phi)))

    def H_of_Phi(self, Phi: Array) -> tuple[Array, Array]:
        T, T_derivative = self.T_of_Phi(Phi)
        H, H_derivative = self._liquid_H_of_T(T)
        return H, H_derivative * T_derivative

    def Theta_of_Phi(self, Phi: Array) -> tuple[Array, Array]:
        """A steady state ends at the lambda point, so it has no ordinary conduction."""
        return np.zeros_like(Phi), np.zeros_like(Phi)

    def Theta_of_T(self, T: Array) -> tuple[Array, Array]:
        H, capacity = self.H_of_T(T)
        Theta, derivative = self.Theta_of_H(H)
        return Theta, derivative * capacity

    @cached_property
    def Theta_of_H(self) -> Curve:
        H, Theta = self._liquid_conduction()
        return ContinuedCurve(Curve(np.append(self._H[0], H), np.append(0.0, Theta)), self._warm_Theta_of_H)

    @cached_property
    def laminar_factor(self) -> Curve:
        """k eta / ((rho s)^2 T) by Phi. It is zero from the lambda point on."""
        is_distinct = self._Phi < self._Phi_lambda * (1 - 1e-12)
        T, Phi = self._T[is_distinct], self._Phi[is_distinct]
        factor = self._helium.conductivity_function(T) * self._helium.laminar_resistivity(T)
        return Curve(
            np.concatenate([[Phi[0] - self._Phi_lambda], Phi, [self._Phi_lambda, 2 * self._Phi_lambda]]),
            np.concatenate([factor[:1], factor, [0.0, 0.0]]),
        )

    def _liquid_conduction(self) -> tuple[Array, Array]:
        warm = self._helium.T_lambda <= self._T
        T = self._T[warm]
        k = liquid_conductivity(self._helium.p, (T[:-1] + T[1:]) / 2)
        return self._H[warm], np.append(0.0, np.cumsum(k * np.diff(T)))

    def _warm_points(self) -> tuple[Array, Array]:
        """H and T from where the liquid's table ends. They load CoolProp, hence only once they are needed."""
        heat, T = self._helium.warm_isobar()
        liquid_heat = -self._helium.heat_to_lambda(np.minimum(T, WARMEST_LIQUID))
        last_liquid = np.flatnonzero(np.isclose(heat, liquid_heat, rtol=1e-6))[-1]
        H = self._H[-1] + heat[last_liquid:] - heat[last_liquid]
        # Liquid that should have boiled before then is superheated, and stays so until it is all vapour.
        return H, np.maximum(T[last_liquid:], WARMEST_LIQUID + 1e-7 * np.arange(H.size))

    def _warm_T_of_H(self) -> Curve:
        return Curve(*self._warm_points())

    def _warm_H_of_T(self) -> Curve:
        return Curve(*self._warm_points()[::-1])

    def _warm_Theta_of_H(self) -> Curve:
        H, T = self._warm_points()
        return Curve(H, self._liquid_conduction()[1][-1] + warm_conduction(self._helium.p, T))


shared_tables = lru_cache(maxsize=64)(SuperfluidTables)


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
