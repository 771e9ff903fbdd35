"""Superconductors described by a critical current measured at the working field."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.errors import ParameterError, PropertyError
from cryonet.errors import warn as warn_validity
from cryonet.materials.curves import (
    Curve,
    as_curve,
    as_function,
    as_points,
    call,
    evaluate,
    knots,
    span,
)
from cryonet.materials.forms import debye_heat
from cryonet.materials.inputs import (
    Array,
    Values,
    as_array,
    as_field,
    as_number,
    as_result,
    as_state,
    outside_range,
)
from cryonet.materials.scatter import Points, without_scatter
from cryonet.materials.superconductor import Superconductor, falling_root

_CUPRATE_TC = 40.0  # K; the other practical superconductors are normal above it.


def _check_table(name: str, points: Points, Tc: float) -> None:
    if points[0][0] < 0 or points[0][1] <= 0 or points[-1][1] < 0:
        raise ParameterError(
            f"{name}'s critical_current needs positive temperatures and currents, not {points}."
        )
    for (T_colder, colder), (T, warmer) in pairwise(points):
        if T_colder == T:
            raise ParameterError(f"{name}'s critical_current must give one value at {T:g} K, within scatter.")
        if warmer > colder:
            raise ParameterError(
                f"{name}'s critical_current rises with temperature, to {warmer:g} A at {T:g} K."
            )
    for T, current in points:
        if (current > 0) != (Tc > T):
            raise ParameterError(
                f"{name}'s critical_current is {current:g} A at {T:g} K, which contradicts Tc={Tc:g} K. "
                "Tc is where the critical current reaches zero at the working field."
            )


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MeasuredCurrent(Superconductor):
    """A superconductor whose Ic(T) belongs to one conductor in one field, so that B and area play no part."""

    critical_current_: Points | Callable[[Any], Any]
    Tc: float

    def __init__(self, critical_current: Any = None, Tc: float | None = None) -> None:
        if callable(critical_current):
            critical_current = as_function(critical_current)
        else:
            what = f"{self.name}'s critical_current"
            critical_current = without_scatter(what, as_points(what, critical_current, "A"), trend=-1)
            if Tc is None:
                Tc = next((T for T, current in critical_current if current == 0), None)
        if Tc is None:
            raise ParameterError(f"{self.name} needs Tc, its critical temperature at the working field.")
        self._set(critical_current_=critical_current, Tc=as_number(f"{self.name}'s Tc", Tc, "K"))
        if not callable(critical_current):
            _check_table(self.name, critical_current, self.Tc)

    def critical_current(
        self, T: ArrayLike, B: ArrayLike = 0.0, area: float | None = None, *, warn: bool = True
    ) -> Values:
        T, B = as_state(T, B)
        if warn:
            warn_validity(self._current_messages(T, B))
        return as_result(self._current(T))

    def critical_temperature(self, B: ArrayLike = 0.0) -> Values:
        return as_result(np.full_like(as_field(B), self.Tc))

    def sharing_temperature(
        self, current: ArrayLike, B: ArrayLike = 0.0, area: float | None = None, *, warn: bool = True
    ) -> Values:
        solve = np.vectorize(lambda level: falling_root(self._current, level, self.Tc), otypes=[float])
        T = solve(np.abs(as_array("The current", current, "A")))
        if warn:
            warn_validity(self._current_messages(*as_state(T[T > 0], 0.0)))
        return as_result(T)

    def valid_range(self, quantity: str) -> tuple[float, float]:
        return (span(self.critical_current_)[0], inf) if quantity == "critical_current" else self.T_range

    @property
    def _points(self) -> list[tuple[float, float]]:
        """The table with its end at Tc. A function has only that end."""
        table = self.critical_current_ if isinstance(self.critical_current_, tuple) else ()
        return [point for point in table if point[0] < self.Tc] + [(self.Tc, 0.0)]

    def _current(self, T: Array) -> Array:
        if isinstance(self.critical_current_, tuple):
            return np.interp(T, *np.array(self._points).T)
        current, cold = np.zeros_like(T), self.Tc > T
        current[cold] = call(f"{self.name}'s critical_current", self.critical_current_, T[cold], "A")
        return np.maximum(current, 0)

    def _current_messages(self, T: Array, B: Array) -> Iterator[str]:
        what = f"The critical current of {self.name}"
        yield from outside_range(what, T, self.valid_range("critical_current"), "K")
        for (cold, high), (warm, low) in pairwise(self._points):
            is_long = warm - cold > 10 and low < high / 3
            if self.Tc > _CUPRATE_TC and is_long and ((cold + 0.5 < T) & (warm - 0.5 > T)).any():
                yield (
                    f"{what} is a straight line from {cold:g} to {warm:g} K. For REBCO, such a line can be "
                    "twice too high, which is unsafe. Give more points, or use REBCO().scaled_to(...)."
                )


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MeasuredSuperconductor(MeasuredCurrent):
    """A user's own superconductor at its working field.

    `critical_current`, in A, is a function of T or a table of (T, Ic) pairs. A table is linear between its
    points and on to zero at `Tc`, and level below its first. `heat_capacity` is per volume, in J/(m3 K): a
    number, a table or a function of T. Only `specific_heat` needs the `density`.

    A long straight line lies far above the true curve of REBCO, so it warns if Tc is above 40 K.

    >>> wire = MeasuredSuperconductor([(4.2, 500), (6.2, 0)], heat_capacity=5000)
    >>> round(wire.critical_current(4.7)), round(wire.sharing_temperature(250), 3)
    (375, 5.2)
    """

    heat_capacity_: Curve
    density_: float | None

    name = "MeasuredSuperconductor"

    def __init__(
        self,
        critical_current: Any = None,
        Tc: float | None = None,
        heat_capacity: Any = None,
        density: float | None = None,
    ) -> None:
        super().__init__(critical_current, Tc)
        self._set(
            heat_capacity_=as_curve(f"{self.name}'s heat_capacity", heat_capacity, "J/m^3/K"),
            density_=None if density is None else as_number(f"{self.name}'s density", density, "kg/m^3"),
        )

    @property
    def density(self) -> float:
        if self.density_ is None:
            raise PropertyError(f"This {self.name} was given no density. Its heat_capacity is per volume.")
        return self.density_

    @property
    def T_range(self) -> tuple[float, float]:
        return span(self.heat_capacity_)

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return knots(self.heat_capacity_)

    def table_temperatures(self) -> tuple[float, ...]:
        return knots(self.heat_capacity_)

    def _heat_capacity(self, T: Array, B: Array) -> Array:
        return evaluate(f"{self.name}'s heat_capacity", self.heat_capacity_, T, "J/m^3/K")

    def _specific_heat(self, T: Array, B: Array) -> Array:
        return self._heat_capacity(T, B) / self.density


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MgB2(MeasuredCurrent):
    """MgB2, with the user's `critical_current` and `Tc` as in `MeasuredSuperconductor`.

    The specific heat is the normal state's, from a Debye model: it lacks the jump at Tc.

    >>> wire = MgB2(critical_current=[(20, 400), (25, 250)], Tc=33)
    >>> round(wire.critical_current(29)), round(wire.specific_heat(20), 2)
    (125, 2.01)
    """

    name = "MgB2"
    density = 2570.0

    def _specific_heat(self, T: Array, B: Array) -> Array:
        electronic, debye_temperature, molar_mass = 2.6e-3, 1050.0, 0.045927
        return (electronic * T + 3 * debye_heat(T, debye_temperature)) / molar_mass
