"""A superconductor whose critical current is a measured table in temperature, field and angle."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cryonet.errors import ParameterError
from cryonet.errors import warn as warn_validity
from cryonet.materials.current_table import T_SPREAD, CurrentTable, Point, fall, interpolate, temperature_axis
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
from cryonet.materials.names import by_name
from cryonet.materials.scatter import without_scatter
from cryonet.materials.superconductor import LOWEST_FIELD, Superconductor, falling_root

Rows = tuple[tuple[float, ...], ...]
_COLUMNS = (("temperature", "K"), ("field", "T"), ("angle", "degree"), ("critical current", "A"))


@dataclass(frozen=True, eq=False, repr=False)
class TabulatedSuperconductor(Superconductor):
    """A superconductor with a measured table of critical currents.

    `points` are rows of (T, B, Ic) or of (T, B, angle, Ic), which need not fill a grid. Ic is in A for the
    whole conductor, times `scale`. Angles are in degrees from a tape's normal, and `angle` is the one in use.
    `material` is the superconductor, or its name. It gives the heat capacity, and the shape of the curve
    above the table's highest temperature and field. Below the lowest ones, Ic is constant.

    Between points, Ic is a power law in B and in Tc - T, and exponential in the angle. T, B and the angle
    may be the measured ones, with their scatter around the set points.

    >>> tape = TabulatedSuperconductor([(20, 3, 685), (20, 8, 308), (40, 3, 320), (40, 8, 143)], "REBCO")
    >>> round(tape.critical_current(20, 8)), round(tape.critical_current(30, 5))
    (308, 322)
    """

    points: Any
    material: Any
    angle: float = 0.0
    scale: float = 1.0

    def __post_init__(self) -> None:
        material = by_name(self.material) if isinstance(self.material, str) else self.material
        if not isinstance(material, Superconductor):
            raise ParameterError(f"A table's material must be a superconductor, not {self.material!r}.")
        self._set(
            material=material,
            points=_as_rows(self.points),
            angle=as_number("A table's angle", self.angle, "degree", above=-inf),
            scale=as_number("A table's scale", self.scale),
        )

    @property
    def name(self) -> str:
        return self.material.name

    @property
    def density(self) -> float:
        return self.material.density

    @property
    def T_range(self) -> tuple[float, float]:
        return self.material.T_range

    def valid_range(self, quantity: str) -> tuple[float, float]:
        return (self.points[0][0], self.points[-1][0]) if quantity == "critical_current" else self.T_range

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return self.material.break_temperatures(B)

    def at_angle(self, angle: float) -> Self:
        return replace(self, angle=angle)

    def critical_current(
        self, T: ArrayLike, B: ArrayLike, area: float | None = None, *, warn: bool = True
    ) -> Values:
        T, B = as_state(T, B)
        if warn:
            warn_validity(self._current_messages(T, B))
        current = np.empty(T.shape)
        for field in np.unique(B):
            current[field == B] = self._isofield(field)(T[field == B])
        return as_result(current)

    def critical_temperature(self, B: ArrayLike = 0.0) -> Values:
        return as_result(np.vectorize(self._critical_temperature, otypes=[float])(as_field(B)))

    def sharing_temperature(
        self, current: ArrayLike, B: ArrayLike, area: float | None = None, *, warn: bool = True
    ) -> Values:
        def solve(level: float, field: float) -> float:
            return falling_root(self._isofield(field), level, self._critical_temperature(field))

        current, B = np.broadcast_arrays(np.abs(as_array("The current", current, "A")), as_field(B))
        T = np.vectorize(solve, otypes=[float])(current, B)
        if warn:
            warn_validity(self._current_messages(T[T > 0], B[T > 0]))
        return as_result(T)

    def _specific_heat(self, T: Array, B: Array) -> Array:
        return self.material.specific_heat(T, B, warn=False)

    def _heat_capacity(self, T: Array, B: Array) -> Array:
        return self.material.heat_capacity(T, B, warn=False)

    def _critical_temperature(self, B: float) -> float:
        for T, current in self._measured_at(B).items():
            if current == 0:
                return T
        return max(T, self.material.critical_temperature(B))

    def _isofield(self, B: float) -> Callable[[Array], Array]:
        """Ic(T) in one field."""
        measured, material = self._measured_at(B), self.material.at_angle(self.angle)
        knots, currents = list(measured), list(measured.values())
        axis = temperature_axis(material, B, knots[-1])

        def current(T: Array) -> Array:
            inside = interpolate(T, knots, currents, axis)
            return self.scale * inside * fall(material, (np.minimum(T, knots[-1]), B), (T, B))

        return current

    def _measured_at(self, B: float) -> dict[float, float]:
        """Ic at each of the table's temperatures."""
        return self._table().isofield(B, self.angle)

    def _table(self) -> CurrentTable:
        return _current_table(self.points, self.material, self.angle if len(self.points[0]) == 3 else 0.0)

    def _current_messages(self, T: Array, B: Array) -> Iterator[str]:
        what, limits = f"The table of {self.name}'s critical current", self.valid_range("critical_current")
        is_superconducting = np.asarray(self.critical_current(T, B, warn=False)) > 0
        is_used = is_superconducting if is_superconducting.any() else limits[1] >= T
        T, B = T[is_used], B[is_used]
        yield from outside_range(what, T[np.abs(np.log(T / T.clip(*limits))) > T_SPREAD / 5], limits, "K")
        yield from dict.fromkeys(self._table().messages(what, T, B, self.angle))


@lru_cache(maxsize=16)
def _current_table(rows: Rows, material: Superconductor, angle: float) -> CurrentTable:
    """`angle` is that of rows which state none."""
    points = [Point(row[0], row[1], row[2] if len(row) == 4 else angle, row[-1]) for row in rows]
    return CurrentTable(points, material)


def _as_rows(points: Any) -> Rows:
    try:
        given = [tuple(row) for row in (points.to_numpy() if hasattr(points, "to_numpy") else points)]
    except TypeError:
        given = []
    if {len(row) for row in given} not in ({3}, {4}):
        raise ParameterError("A table of critical currents needs rows of (T, B, Ic) or of (T, B, angle, Ic).")
    columns = _COLUMNS if len(given[0]) == 4 else (*_COLUMNS[:2], _COLUMNS[3])
    rows = sorted(
        tuple(
            as_number(f"A table's {name}", value, unit, above=-inf)
            for value, (name, unit) in zip(row, columns, strict=True)
        )
        for row in given
    )
    lines: dict[tuple[float, ...], list[tuple[float, float]]] = {}
    for row in rows:
        T, B, *angle, current = row
        if T <= 0 or B < -LOWEST_FIELD or current < 0:  # A probe in zero field reads either sign.
            raise ParameterError(f"A table of critical currents needs T > 0, B >= 0 and Ic >= 0, not {row}.")
        lines.setdefault((abs(B), *angle), []).append((T, current))
    return tuple(sorted(row for place, line in lines.items() for row in _falling(place, line)))


def _falling(place: tuple[float, ...], line: list[tuple[float, float]]) -> list[tuple[float, ...]]:
    """The rows in one field and at one angle, from their (T, Ic)."""
    pairs = without_scatter(f"A table of critical currents in {place[0]:g} T", line, trend=-1)
    rows = [(T, *place, current) for T, current in pairs]
    for colder, row in pairwise(rows):
        if colder[0] == row[0]:
            raise ParameterError(
                f"A table of critical currents has two values at {row[:-1]}, too far apart for scatter."
            )
        if row[-1] > colder[-1]:
            raise ParameterError(
                f"A table's critical current rises with temperature, from {colder} to {row}."
            )
    return rows
