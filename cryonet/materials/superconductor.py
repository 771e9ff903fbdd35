"""The interface of superconductors, and what all fitted critical surfaces share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from cryonet.errors import ParameterError, PropertyError
from cryonet.materials.inputs import (
    Array,
    Values,
    as_array,
    as_field,
    as_number,
    as_result,
    as_state,
    as_temperature,
)
from cryonet.materials.solid import Solid

LOWEST_FIELD = 0.01  # T; the fits diverge at zero field.


def falling_root(function: Callable[[Array], Array], level: float, hottest: float) -> float:
    """The temperature up to `hottest` at which `function` falls to `level`; 0 if it is never above it."""

    def excess(T: float) -> float:
        return float(function(np.asarray(T))) - level

    coldest = 1e-9 * hottest
    if hottest == 0 or excess(coldest) < 0:
        return 0.0
    return hottest if excess(hottest) >= 0 else brentq(excess, coldest, hottest, xtol=1e-13)


class Superconductor(Solid):
    """The superconducting part of a conductor.

    Its thermal conductivity is taken as zero, being about a thousandth of a stabiliser's.
    """

    @abstractmethod
    def critical_current(self, T: ArrayLike, B: ArrayLike, area: float, *, warn: bool = True) -> Values:
        """The critical current in A of `area` m2 of superconductor; zero when it is normal."""

    @abstractmethod
    def critical_temperature(self, B: ArrayLike = 0.0) -> Values:
        """The temperature in K at which the critical current vanishes; zero above the critical field."""

    @abstractmethod
    def sharing_temperature(
        self, current: ArrayLike, B: ArrayLike, area: float, *, warn: bool = True
    ) -> Values:
        """The temperature in K at which `current` is critical; zero if it is too high at any temperature."""

    def _conductivity(self, T: Array, B: Array) -> Array:
        return np.zeros_like(T)

    def _resistivity(self, T: Array, B: Array) -> Array:
        raise PropertyError(
            f"{self.name} has no normal-state resistivity here: above its critical current, "
            "the stabiliser carries the rest."
        )


@dataclass(frozen=True, eq=False, repr=False)
class FittedSuperconductor(Superconductor):
    """A superconductor with a critical surface Jc(T, B), multiplied by `scale`."""

    scale: float = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        self._set(scale=as_number(f"{self.name}'s scale", self.scale))

    def critical_current_density(self, T: ArrayLike, B: ArrayLike, *, warn: bool = True) -> Values:
        """Jc in A/m2 of superconductor; zero when it is normal."""
        T, B = as_state(T, B)
        density = self._current_density(T, B)
        if warn:
            self._check_surface(T[density > 0], B[density > 0])
        return as_result(density)

    def critical_current(self, T: ArrayLike, B: ArrayLike, area: float, *, warn: bool = True) -> Values:
        return as_number("The area", area, "m^2") * self.critical_current_density(T, B, warn=warn)

    def upper_critical_field(self, T: ArrayLike) -> Values:
        """Bc2 in T; zero above the critical temperature."""
        return as_result(self._critical_field(np.minimum(as_temperature(T) / self._Tc0, 1)))

    def critical_temperature(self, B: ArrayLike = 0.0) -> Values:
        return as_result(np.vectorize(self._critical_temperature, otypes=[float])(as_field(B)))

    def current_sharing_temperature(self, J: ArrayLike, B: ArrayLike, *, warn: bool = True) -> Values:
        """The temperature in K at which Jc falls to J in A/m2; zero if J is too high at any temperature."""

        def solve(J: float, B: float) -> float:
            return falling_root(
                lambda T: self._current_density(T, np.asarray(B)), J, self._critical_temperature(B)
            )

        J, B = np.broadcast_arrays(np.abs(as_array("The current density", J, "A/m^2")), as_field(B))
        T = np.vectorize(solve, otypes=[float])(J, B)
        if warn:
            self._check_surface(T[T > 0], B[T > 0])
        return as_result(T)

    def sharing_temperature(
        self, current: ArrayLike, B: ArrayLike, area: float, *, warn: bool = True
    ) -> Values:
        J = as_array("The current", current, "A") / as_number("The area", area, "m^2")
        return self.current_sharing_temperature(J, B, warn=warn)

    def scaled_to(self, critical_current: float, area: float, T: float, B: float) -> Self:
        """A copy in which `area` m2 of superconductor has the measured `critical_current` at T and B."""
        measured = as_number("The critical current", critical_current, "A")
        T, B = as_number("T", T, "K"), as_number("B", B, "T", above=-np.inf)
        fitted = self.critical_current(T, B, area)
        if fitted == 0:
            raise ParameterError(
                f"{self.name} cannot be scaled at {T:g} K and {B:g} T, where the fit is normal: its critical "
                f"temperature in that field is {self.critical_temperature(B):.3g} K."
            )
        return replace(self, scale=self.scale * measured / fitted)

    def _critical_temperature(self, B: float) -> float:
        return self._Tc0 * falling_root(self._critical_field, B, 1.0)

    def _current_density(self, T: Array, B: Array) -> Array:
        t, B = np.minimum(T / self._Tc0, 1), np.maximum(B, LOWEST_FIELD)
        b = B / np.maximum(self._critical_field(t), B)  # Exactly 1 when normal, where every fit is zero.
        return self.scale * self._surface(t, b, B)

    @property
    @abstractmethod
    def _Tc0(self) -> float:
        """The critical temperature in zero field."""

    @abstractmethod
    def _critical_field(self, t: Array) -> Array:
        """Bc2 at t = T/Tc0."""

    @abstractmethod
    def _surface(self, t: Array, b: Array, B: Array) -> Array:
        """Jc at t = T/Tc0 and b = B/Bc2(T)."""

    @abstractmethod
    def _check_surface(self, T: Array, B: Array) -> None:
        """Warn of superconducting states outside the fit's range."""
