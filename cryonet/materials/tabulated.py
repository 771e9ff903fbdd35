"""A superconductor whose critical current is a measured table in temperature, field and angle."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cryonet.errors import ParameterError
from cryonet.materials.inputs import (
    Array,
    Values,
    as_array,
    as_field,
    as_number,
    as_result,
    as_state,
    outside_range,
    warn_validity,
)
from cryonet.materials.names import by_name
from cryonet.materials.superconductor import Superconductor, falling_root

Rows = tuple[tuple[float, ...], ...]
_COLUMNS = (("temperature", "K"), ("field", "T"), ("angle", "degree"), ("critical current", "A"))
_FIELD_OFFSET = 0.05  # T; lets the power law in B start from zero field.
_WIDEST_ANGLE_STEP = 15.0  # Degrees; REBCO's peak along the tape's plane is narrower than this.


@dataclass(frozen=True, eq=False, repr=False)
class TabulatedSuperconductor(Superconductor):
    """A superconductor with a measured table of critical currents.

    `points` are rows of (T, B, Ic) or of (T, B, angle, Ic), which need not fill a grid. Ic is in A for the
    whole conductor, times `scale`. Angles are in degrees from a tape's normal, and `angle` is the one in use.
    `material` is the superconductor, or its name. It gives the heat capacity, and the shape of the curve
    above the table's highest temperature and field. Below the lowest ones, Ic is constant.

    Between points, Ic is a power law in B and in Tc - T, and exponential in the angle.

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
        return max(self.points[-1][0], self.material.critical_temperature(B))

    def _isofield(self, B: float) -> Callable[[Array], Array]:
        """Ic(T) in one field."""
        measured, material = self._measured_at(B), self.material.at_angle(self.angle)
        knots, currents = list(measured), list(measured.values())
        # Where the table is superconducting beyond the material's Tc, the power law needs a higher one.
        pole = max(material.critical_temperature(B), 1.02 * knots[-1])

        def current(T: Array) -> Array:
            inside = _interpolate(T, knots, currents, lambda T: -np.log(pole - T))
            return self.scale * inside * _fall(material, (np.minimum(T, knots[-1]), B), (T, B))

        return current

    def _measured_at(self, B: float) -> dict[float, float]:
        """Ic at each of the table's temperatures."""
        currents = {}
        for T, scans in _scans(self.points).items():
            at_angles = []
            for angle, scan in scans.items():
                fields = list(scan)
                inside = _interpolate(B, fields, list(scan.values()), lambda B: np.log(B + _FIELD_OFFSET))
                fall = _fall(self.material.at_angle(angle), (T, min(B, fields[-1])), (T, B))
                at_angles.append(float(inside * fall))
            currents[T] = float(_interpolate(self._angle_among(list(scans)), list(scans), at_angles))
        # Noise, or a hole in the table, must not let the current rise with temperature.
        return dict(zip(currents, np.minimum.accumulate(list(currents.values())), strict=True))

    def _angle_among(self, angles: Sequence[float]) -> float:
        """The angle in use, or the equivalent one by symmetry that is nearest to the measured range."""
        if len(self.points[0]) == 3:
            return 0.0
        turned = self.angle % 180
        equivalents = (self.angle, turned, turned - 180, turned + 180, 180 - turned, -turned)
        return min(equivalents, key=lambda angle: max(angles[0] - angle, angle - angles[-1], 0))

    def _current_messages(self, T: Array, B: Array) -> Iterator[str]:
        what = f"The table of {self.name}'s critical current"
        is_superconducting = np.asarray(self.critical_current(T, B, warn=False)) > 0
        is_used = is_superconducting if is_superconducting.any() else self.points[-1][0] >= T
        T, B, table = T[is_used], B[is_used], _scans(self.points)
        yield from outside_range(what, T, self.valid_range("critical_current"), "K")
        bounds, messages = [-inf, *table, inf], list[str]()
        for colder, scans, warmer in zip(bounds, table.values(), bounds[2:], strict=False):
            fields = B[(colder < T) & (warmer > T)]
            if fields.size:
                messages.extend(self._scan_messages(what, scans, fields))
        yield from dict.fromkeys(messages)

    def _scan_messages(self, what: str, scans: dict[float, dict[float, float]], B: Array) -> Iterator[str]:
        angle = self._angle_among(list(scans))
        below = max((each for each in scans if each <= angle), default=min(scans))
        above = min((each for each in scans if each >= angle), default=max(scans))
        if not below <= angle <= above or above - below > _WIDEST_ANGLE_STEP:
            nearest = " and ".join(f"{each:g}" for each in dict.fromkeys((below, above)))
            yield (
                f"{what} is used at {self.angle:g} degrees, but its nearest points are at {nearest} degrees. "
                "The current may be too high."
            )
        for each in (below, above):
            yield from outside_range(what, B, (min(scans[each]), max(scans[each])), "T")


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
    for row in rows:
        if row[0] <= 0 or row[1] < 0 or row[-1] < 0:
            raise ParameterError(f"A table of critical currents needs T > 0, B >= 0 and Ic >= 0, not {row}.")
    last_at: dict[tuple[float, ...], tuple[float, ...]] = {}
    for row in rows:
        colder = last_at.get(row[1:-1])
        if colder and colder[0] == row[0]:
            raise ParameterError(f"A table of critical currents has two values at {row[:-1]}.")
        if colder and row[-1] > colder[-1]:
            raise ParameterError(
                f"A table's critical current rises with temperature, from {colder} to {row}."
            )
        last_at[row[1:-1]] = row
    return tuple(rows)


@lru_cache(maxsize=16)
def _scans(rows: Rows) -> dict[float, dict[float, dict[float, float]]]:
    """Ic by temperature, by angle and by field, each in ascending order."""
    table: dict[float, dict[float, dict[float, float]]] = {}
    for T, angle, B, current in sorted((r[0], r[2] if len(r) == 4 else 0.0, r[1], r[-1]) for r in rows):
        table.setdefault(T, {}).setdefault(angle, {})[B] = current
    return table


def _interpolate(
    x: Any, knots: Sequence[float], currents: Sequence[float], axis: Callable[[Any], Any] = np.asarray
) -> Array:
    """log(Ic) is linear in `axis(x)`. Next to a current of zero, Ic itself is linear in x."""
    x = np.clip(x, knots[0], knots[-1])
    result = np.interp(x, knots, currents)
    for (low, first), (high, second) in pairwise(zip(knots, currents, strict=True)):
        if first and second:
            share = (axis(np.clip(x, low, high)) - axis(low)) / (axis(high) - axis(low))
            result = np.where((low < x) & (x < high), first * (second / first) ** share, result)
    return result


def _fall(material: Superconductor, edge: tuple[Any, float], state: tuple[Any, float]) -> Array:
    """The factor by which the material's critical current falls from the table's edge to a state (T, B)."""
    is_inside = np.equal(edge[0], state[0]) & (edge[1] == state[1])
    if is_inside.all():
        return np.ones(is_inside.shape)
    at_edge, beyond = (material.critical_current(*where, 1.0, warn=False) for where in (edge, state))
    return np.where(is_inside, 1.0, beyond / np.where(at_edge > 0, at_edge, inf))
