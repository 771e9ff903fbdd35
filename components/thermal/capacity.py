"""A cryocooler's capacity points: their checks, and the functions that pass through them."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from scipy.spatial import Delaunay

from cryonet.errors import ParameterError
from cryonet.language import Array, Curve, to_float
from cryonet.materials import set_points, without_scatter

Rows = tuple[tuple[float, ...], ...]
# How far from a map the points lie that continue it, in units of its range of loads.
FAR = 1000.0
# A triangle whose height is below this share of its longest side has slopes that are mostly noise.
SLIVER = 0.02
# Loads within this share of their range belong to one set point.
LOAD_SPREAD = 0.04
# The temperatures at one pair of loads may differ by this share. They are averaged.
REPEATABILITY = 0.08
# Both diagonals of a grid's cell are equally good. This shear makes the triangulation take the same in each.
SHEAR = np.array([[1, 0], [1e-3, 1]])


def as_capacity(given: Any) -> Rows:
    """(T, W) pairs in order of temperature."""
    rows = _as_rows(given.items() if isinstance(given, Mapping) else given, {"T": "K", "Q": "W"}, fewest=2)
    rows = without_scatter("A cryocooler's capacity", rows, trend=1)
    if len(rows) < 2:
        raise ParameterError("it needs at least 2 rows of (T, Q) at different temperatures.")
    for colder, warmer in pairwise(rows):
        if warmer[0] == colder[0] or warmer[1] < colder[1]:
            raise ParameterError(
                f"the table is not monotone: it has {colder[1]:g} W at {colder[0]:g} K, but {warmer[1]:g} W "
                f"at {warmer[0]:g} K. Its pairs are (T, W), and the capacity must not fall as T rises."
            )
    if not rows[-1][1]:
        raise ParameterError("the capacity is zero at every temperature.")
    return rows


@lru_cache(maxsize=64)
def capacity_curve(rows: Rows) -> Curve:
    """The capacity by temperature: monotone cubics, and straight lines beyond the ends."""
    T, Q = np.array(rows).T
    is_used = np.append(Q[1:] > 0, True)  # Of several points without capacity, only the last.
    zero_at = base_temperature(rows) if Q[0] > 0 else None
    return Curve.measured(T[is_used], Q[is_used], straight_ends=True, zero_at=zero_at)


@lru_cache(maxsize=64)
def base_temperature(rows: Rows) -> float:
    """Where the line through the first points has no capacity, but at least half the first temperature."""
    T0, Q0 = rows[0]
    if Q0 == 0:
        return max(T for T, Q in rows if Q == 0)
    derivative = float(Curve.measured(*np.array(rows).T)(T0 / 2)[1])
    return max(T0 - Q0 / derivative, T0 / 2) if derivative > 0 else T0 / 2


def as_map_points(given: Any) -> Rows:
    """(Q1, Q2, T1, T2) rows, in which each stage warms with its own load."""
    rows = _as_rows(given, {"Q1": "W", "Q2": "W", "T1": "K", "T2": "K"}, fewest=3)
    table = np.array(rows)
    nodes = _nodes(table[:, :2])
    if np.linalg.matrix_rank(nodes - nodes[0]) < 2:
        raise ParameterError("the two loads must vary independently. For a single curve, use a Cryocooler.")
    for i, j in combinations(range(len(rows)), 2):
        is_level, warming = nodes[i] == nodes[j], table[j, 2:] / table[i, 2:] - 1
        if is_level.all():
            is_wrong = (np.abs(warming) > REPEATABILITY).any()
        else:
            is_wrong = (is_level[::-1] & (warming * (nodes[j] - nodes[i]) <= 0)).any()
        if is_wrong:
            raise _not_monotone([rows[i], rows[j]])
    capacity_map(rows).check_monotone()
    return rows


class CapacityMap:
    """The temperatures of two stages by their loads: linear on triangles between the points.

    Beyond the points, each stage warms with its own load at the slope that it has at its highest load.
    The triangles join the loads' set points, since scatter would line the edges of the map with slivers.
    Their corners take the temperatures with which the map passes through the points as they were measured.
    """

    def __init__(self, rows: Rows) -> None:
        nodes, node = np.unique(_nodes(np.array(rows)[:, :2]), axis=0, return_inverse=True)
        table = np.array([np.mean(np.array(rows)[node.ravel() == i], axis=0) for i in range(len(nodes))])
        self._rows = tuple(map(tuple, table.tolist()))
        self._origin, self._range = nodes.mean(axis=0), np.ptp(nodes, axis=0)
        places, T = (table[:, :2] - self._origin) / self._range, table[:, 2:]
        far = FAR * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
        loads = np.vstack([nodes, self._origin + self._range * far])
        self._triangles = Delaunay(self._places(loads))
        corners = np.sort(self._triangles.simplices)  # A far point as the first corner would cost digits.
        # The third value is the distance from the map: zero on it.
        values = np.zeros((len(loads), 3))
        values[len(T) :] = np.column_stack([T.mean(axis=0) + far * _last_slopes(places, T), np.full(4, FAR)])
        weights = np.zeros((len(T), len(loads)))
        for row, (point, triangle) in enumerate(zip(table[:, :2], self._triangle(table[:, :2]), strict=True)):
            first, *others = corners[triangle]
            shares = np.linalg.solve((loads[others] - loads[first]).T, point - loads[first])
            weights[row, corners[triangle]] = 1 - shares.sum(), *shares
        inner, outer = np.hsplit(weights, [len(T)])
        values[: len(T), :2] = np.linalg.solve(inner, T - outer @ values[len(T) :, :2])
        self._planes = _planes(loads[corners], values[corners])

    def first_stage(self, Q1: Any, Q2: Any) -> tuple[Array, Array, Array]:
        return self._evaluate(0, Q1, Q2)

    def second_stage(self, Q1: Any, Q2: Any) -> tuple[Array, Array, Array]:
        return self._evaluate(1, Q1, Q2)

    def distance(self, Q1: Any, Q2: Any) -> tuple[Array, Array, Array]:
        """How far these loads lie outside the points, as a share of their range."""
        return self._evaluate(2, Q1, Q2)

    def check_monotone(self) -> None:
        """Each pair of temperatures must belong to one pair of loads only."""
        for corners, slopes in zip(
            self._triangles.simplices, self._planes[:2, :, 1:].swapaxes(0, 1), strict=True
        ):
            is_monotone = (np.diag(slopes) > 0).all() and np.linalg.det(slopes) > 0
            if not is_monotone and corners.max() < len(self._rows):
                sides = self._triangles.points[corners] - self._triangles.points[np.roll(corners, 1)]
                if abs(np.linalg.det(sides[:2])) > SLIVER * (sides**2).sum(axis=1).max():
                    raise _not_monotone([self._rows[corner] for corner in sorted(corners)])

    def _evaluate(self, column: int, Q1: Any, Q2: Any) -> tuple[Array, Array, Array]:
        """One of the values, with its slopes by Q1 and by Q2, as a `Lookup` returns them."""
        triangle = self._triangle(np.column_stack(np.broadcast_arrays(Q1, Q2)))
        level, slope_1, slope_2 = self._planes[column, triangle].T.reshape(3, *np.shape(Q1 + Q2))
        return level + slope_1 * Q1 + slope_2 * Q2, slope_1, slope_2

    def _places(self, loads: Array) -> Array:
        return (loads - self._origin) / self._range @ SHEAR

    def _triangle(self, loads: Array) -> Any:
        places = self._places(loads).clip(-FAR / 2.1, FAR / 2.1)
        # scipy's default tolerance lets the long outer triangles overlap the others, which leaves steps.
        triangle = self._triangles.find_simplex(places, tol=0)
        is_on_edge = triangle < 0
        triangle[is_on_edge] = self._triangles.find_simplex(places[is_on_edge])
        return triangle


capacity_map = lru_cache(maxsize=64)(CapacityMap)


def _nodes(loads: Array) -> Array:
    """The set points of each row's loads. The outermost ones enclose all the rows."""
    spread, nodes = LOAD_SPREAD * np.ptp(loads, axis=0), loads.copy()
    for stage, load in enumerate(loads.T):
        others = set_points(loads[:, 1 - stage], spread[1 - stage])
        numbers = set_points(load, spread[stage], others.tolist())
        levels = np.array([np.median(load[numbers == number]) for number in range(numbers.max() + 1)])
        levels[[0, -1]] = load.min(), load.max()
        nodes[:, stage] = levels[numbers]
    return nodes


def _planes(loads: Array, values: Array) -> Array:
    """For each value and each triangle: the value at no load, and its slopes by Q1 and by Q2."""
    slopes = np.linalg.solve(loads[:, 1:] - loads[:, :1], values[:, 1:] - values[:, :1])
    planes = np.concatenate([values[:, :1] - loads[:, :1] @ slopes, slopes], axis=1, dtype=np.float64)
    return planes.transpose(2, 0, 1)


def _last_slopes(places: Array, T: Array) -> Array:
    """For each stage, the slope of a plane fitted to the points at its highest loads."""
    slopes = np.zeros(2)
    for stage in (0, 1):
        for share in (0.3, 0.6, 1.1):
            is_high = places[:, stage] >= places[:, stage].max() - share
            terms = np.column_stack([places[is_high], np.ones(is_high.sum())])
            fit, _, rank, _ = np.linalg.lstsq(terms, T[is_high, stage], rcond=0.03)
            slopes[stage] = fit[stage]
            if rank == 3 and fit[stage] > 0:
                break
    return slopes


def _as_rows(given: Any, units: Mapping[str, str], fewest: int) -> Rows:
    try:
        table = [tuple(row) for row in (given.to_numpy() if hasattr(given, "to_numpy") else given)]
    except TypeError:
        table = []
    if len(table) < fewest or any(len(row) != len(units) for row in table):
        raise ParameterError(f"it needs at least {fewest} rows of ({', '.join(units)}).")
    rows = sorted(tuple(map(to_float, row, units.values(), units)) for row in table)
    for row in rows:
        if any(
            value < 0 or (value == 0 and unit == "K") for value, unit in zip(row, units.values(), strict=True)
        ):
            raise ParameterError(
                f"a temperature must be positive and a load not negative, but a row is {row}."
            )
    return tuple(rows)


def _not_monotone(rows: Sequence[tuple[float, ...]]) -> ParameterError:
    return ParameterError(
        f"the map is not monotone at the points {', '.join(map(str, rows))}. They are (Q1, Q2, T1, T2), and "
        "each stage must get warmer as its own load rises."
    )
