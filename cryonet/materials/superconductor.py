"""The interface of superconductors, and what all fitted critical surfaces share."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from cryonet.errors import ParameterError, PropertyError
from cryonet.errors import warn as warn_validity
from cryonet.materials.inputs import (
    Array,
    Values,
    as_array,
    as_field,
    as_number,
    as_result,
    as_state,
    as_temperature,
    outside_range,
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

    is_conductor = False  # It has no resistivity: a stabiliser carries what exceeds the critical current.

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

    def at_angle(self, angle: float) -> Self:
        """A copy in a field at `angle` degrees from a tape's normal. An isotropic material stays the same."""
        return self

    def _range_messages(self, quantity: str, T: Array, B: Array) -> Iterator[str]:
        if quantity == "critical_current":
            return self._current_messages(T, B)
        return super()._range_messages(quantity, T, B)

    def _current_messages(self, T: Array, B: Array) -> Iterator[str]:
        """Where the critical current is used outside its range."""
        return iter(())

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

    def valid_range(self, quantity: str) -> tuple[float, float]:
        return (1.8, np.inf) if quantity == "critical_current" else self.T_range

    def critical_current_density(self, T: ArrayLike, B: ArrayLike, *, warn: bool = True) -> Values:
        """Jc in A/m2 of superconductor; zero when it is normal."""
        T, B = as_state(T, B)
        density = self._current_density(T, B)
        if warn:
            warn_validity(self._current_messages(T, B))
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
            warn_validity(self._surface_messages(T[T > 0], B[T > 0]))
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

    def _current_messages(self, T: Array, B: Array) -> Iterator[str]:
        is_superconducting = self._current_density(T, B) > 0
        return self._surface_messages(T[is_superconducting], B[is_superconducting])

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

    def _surface_messages(self, T: Array, B: Array) -> Iterator[str]:
        """Which of these superconducting states are outside the fit's range."""
        what = f"The critical current of {self.name}"
        yield from outside_range(what, T, self.valid_range("critical_current"), "K")
        yield from outside_range(what, B, self._field_range, "T")

    @property
    def _field_range(self) -> tuple[float, float]:
        return LOWEST_FIELD, np.inf
