"""Interpolation in a table of critical currents whose rows scatter around their set points, or leave holes.

The rows are grouped into isotherms, and those into field scans at one angle. Interpolation is nested: along
each scan, then between angles, then between isotherms. The measured temperature and angle are interpolated
with the current, so the result passes through every row as it was measured.
"""

from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import exp, hypot
from typing import Any, NamedTuple

import numpy as np

from cryonet.materials.inputs import Array, outside_range
from cryonet.materials.scatter import set_points
from cryonet.materials.superconductor import Superconductor

FIELD_OFFSET = 0.05  # T; lets the power law in B start from zero field.
WIDEST_ANGLE_STEP = 15.0  # Degrees; REBCO's peak along the tape's plane is narrower than this.
# The widest spread of rows around one set point: a share of T, a share of B, and degrees.
T_SPREAD, B_SPREAD, ANGLE_SPREAD = 0.03, 0.02, 2.0
# In ln B, or in radians: this far beyond an isotherm's rows, its neighbours count for more than it does.
REACH = 0.2


class Point(NamedTuple):
    T: float
    B: float
    angle: float
    current: float


class Estimate(NamedTuple):
    """What some rows give at a field and an angle. Both distances are in ln B and radians."""

    T: float
    angle: float
    current: float
    to_row: float  # From the nearest row.
    outside: float  # From the range of the rows.


Scan = list[Point]  # By rising field.


class CurrentTable:
    """Rows of (T, B, angle, Ic). The `material` gives the shape of the curve beyond them."""

    def __init__(self, points: Sequence[Point], material: Superconductor) -> None:
        self._material, self._measured = material, set(points)
        T, B, angle, _ = np.array(points).T
        fields, roughly = set_points(field_axis(B), B_SPREAD), set_points(np.log(T), T_SPREAD)
        angles = set_points(angle, ANGLE_SPREAD, list(zip(roughly, fields, strict=True)))
        isotherms = set_points(np.log(T), T_SPREAD, list(zip(angles, fields, strict=True)))
        nodes: dict[tuple[int, int, int], list[Point]] = {}
        for point, *node in zip(points, isotherms.tolist(), angles.tolist(), fields.tolist(), strict=True):
            nodes.setdefault((node[0], node[1], node[2]), []).append(point)
        self._fill_holes(nodes, "angle")
        self._fill_holes(nodes, "T")
        # By rising temperature, and then by rising angle.
        self._isotherms = [[_as_scan(scan) for scan in scans.values()] for scans in _nested(nodes).values()]

    def isofield(self, B: float, angle: float) -> dict[float, float]:
        """Ic by the temperature of each isotherm. It never rises, and the best founded values prevail."""
        estimates = [self._on_isotherm(scans, B, angle) for scans in self._isotherms]
        axis = temperature_axis(self._material.at_angle(angle), B, estimates[-1].T)
        knots, currents = list[float](), list[float]()
        for estimate in sorted(estimates, key=lambda each: (each.outside, each.to_row)):
            place, current = bisect(knots, estimate.T), estimate.current
            if estimate.outside and 0 < place < len(knots):
                between = float(interpolate(estimate.T, knots, currents, axis))
                current = between + (current - between) * exp(-((estimate.outside / REACH) ** 2))
            knots.insert(place, estimate.T)
            currents.insert(place, min([max([current, *currents[place:]]), *currents[:place]]))
        return dict(zip(knots, currents, strict=True))

    def messages(self, what: str, T: Array, B: Array, angle: float) -> Iterator[str]:
        """Where the isotherms that these states draw on have no rows."""
        levels = np.log([scans[0][0].T for scans in self._isotherms])
        places = np.interp(np.log(T), levels, np.arange(levels.size))
        for number, scans in enumerate(self._isotherms):
            if (fields := B[np.abs(places - number) < 0.95]).size:
                yield from _scan_messages(what, scans, fields, angle)

    def _on_isotherm(self, scans: list[Scan], B: float, angle: float) -> Estimate:
        angle = _equivalent(angle, scans)
        place = bisect(scans, angle, key=lambda scan: scan[0].angle)
        near = [self._on_scan(scan, B) for scan in scans[max(place - 2, 0) : place + 2]]
        T, angles, currents, to_row, outside = np.array(near).T
        beyond = np.radians(max(angles[0] - angle, angle - angles[-1], 0))
        return Estimate(
            float(np.interp(angle, angles, T)),
            angle,
            float(interpolate(angle, angles, currents)),
            float(np.hypot(to_row, np.radians(angles - angle)).min()),
            hypot(np.interp(angle, angles, outside), beyond),
        )

    def _on_scan(self, scan: Scan, B: float) -> Estimate:
        temperatures, fields, angles, currents = np.array(scan).T
        T, angle = (float(np.interp(B, fields, values)) for values in (temperatures, angles))
        current = interpolate(B, fields, currents, field_axis)
        current *= fall(self._material.at_angle(angle), (T, min(B, fields[-1])), (T, B))
        distances = field_axis(fields) - field_axis(B)
        is_filled = scan[np.abs(distances).argmin()] not in self._measured
        to_row = np.abs(distances).min() + is_filled * B_SPREAD
        return Estimate(T, angle, float(current), to_row, max(distances[0], -distances[-1], 0))

    def _fill_holes(self, nodes: dict[tuple[int, int, int], list[Point]], name: str) -> None:
        """Extend each scan that ends early, from the rows on both sides of it in "T" or in "angle"."""
        along, table = ("T", "angle").index(name), _nested(nodes)
        levels = {node[along]: getattr(rows[0], name) for node, rows in nodes.items()}
        lines: dict[tuple[int, int], list[tuple[int, Point]]] = {}
        for node in sorted(nodes):
            lines.setdefault((node[1 - along], node[2]), []).append((node[along], nodes[node][0]))
        for (other, field), line in lines.items():
            for (first, one), (last, next_one) in pairwise(line):
                if last - first == 1 or next_one.angle - one.angle > WIDEST_ANGLE_STEP:
                    continue
                ends = getattr(one, name), getattr(next_one, name)
                axis = np.asarray if along else temperature_axis(self._material, one.B, next_one.T)
                for number in range(first + 1, last):
                    isotherm, angle = (other, number) if along else (number, other)
                    scans = table[isotherm]
                    if angle in scans:
                        is_hole = not min(scans[angle]) <= field <= max(scans[angle])
                    else:
                        is_hole = not along and not min(scans) < angle < max(scans)
                    if is_hole:
                        current = interpolate(levels[number], ends, (one.current, next_one.current), axis)
                        point = one._replace(current=float(current), **{name: levels[number]})
                        nodes[isotherm, angle, field] = [point]


def field_axis(B: Any) -> Any:
    return np.log(B + FIELD_OFFSET)


def temperature_axis(material: Superconductor, B: float, warmest: float) -> Callable[[Any], Any]:
    """The coordinate in which a power of Tc - T is exponential."""
    # Where the table is superconducting beyond the material's Tc, the power law needs a higher one.
    return partial(_below_pole, max(material.critical_temperature(B), 1.02 * warmest))


def interpolate(x: Any, knots: Any, currents: Any, axis: Callable[[Any], Any] = np.asarray) -> Array:
    """log(Ic) is linear in `axis(x)`. Next to a current of zero, Ic itself is linear in x."""
    knots, currents = np.asarray(knots), np.asarray(currents)
    x = np.clip(x, knots[0], knots[-1])
    left = np.searchsorted(knots, x, side="right") - 1
    right = np.minimum(left + 1, knots.size - 1)
    is_curved = (x > knots[left]) & (currents[left] > 0) & (currents[right] > 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        share = (axis(x) - axis(knots[left])) / (axis(knots[right]) - axis(knots[left]))
        curved = currents[left] * (currents[right] / currents[left]) ** share
    return np.where(is_curved, curved, np.interp(x, knots, currents))


def fall(material: Superconductor, edge: tuple[Any, float], state: tuple[Any, float]) -> Array:
    """The factor by which the material's critical current falls from the table's edge to a state (T, B)."""
    is_inside = np.equal(edge[0], state[0]) & (edge[1] == state[1])
    if is_inside.all():
        return np.ones(is_inside.shape)
    at_edge, beyond = (material.critical_current(*where, 1.0, warn=False) for where in (edge, state))
    # Where the material is normal at the edge, it gives no shape. The current then ends within the scatter.
    past = np.log(state[0] / edge[0]) / T_SPREAD + (field_axis(state[1]) - field_axis(edge[1])) / B_SPREAD
    return np.where(at_edge > 0, beyond / np.where(at_edge > 0, at_edge, 1), np.maximum(1 - past**4, 0))


def _below_pole(pole: float, T: Any) -> Any:
    return -np.log(pole - T)


def _nested(nodes: dict[tuple[int, int, int], list[Point]]) -> dict[int, dict[int, dict[int, list[Point]]]]:
    """The rows by the numbers of their temperature, angle and field, each in rising order."""
    table: dict[int, dict[int, dict[int, list[Point]]]] = {}
    for isotherm, angle, field in sorted(nodes):
        table.setdefault(isotherm, {}).setdefault(angle, {})[field] = nodes[isotherm, angle, field]
    return table


def _as_scan(nodes: dict[int, list[Point]]) -> Scan:
    """Rows in exactly the same field are repeats, and are averaged."""
    by_field: dict[float, list[Point]] = {}
    for rows in nodes.values():
        for point in rows:
            by_field.setdefault(point.B, []).append(point)
    return [Point(*np.mean(rows, axis=0).tolist())._replace(B=B) for B, rows in sorted(by_field.items())]


def _equivalent(angle: float, scans: list[Scan]) -> float:
    """The angle, or the equivalent one by symmetry that is nearest to the measured range."""
    low, high = scans[0][0].angle - ANGLE_SPREAD, scans[-1][0].angle + ANGLE_SPREAD
    turned = angle % 180
    equivalents = (angle, turned, turned - 180, turned + 180, 180 - turned, -turned)
    return min(equivalents, key=lambda each: max(low - each, each - high, 0))


def _scan_messages(what: str, scans: list[Scan], B: Array, given_angle: float) -> Iterator[str]:
    angle, angles = _equivalent(given_angle, scans), np.array([scan[0].angle for scan in scans])
    nearest = int(np.abs(angles - angle).argmin())
    used = [nearest]
    if abs(angles[nearest] - angle) > ANGLE_SPREAD / 2:
        place = int(angles.searchsorted(angle))
        used = [number for number in (place - 1, place) if 0 <= number < len(scans)]
        if len(used) == 1 or np.ptp(angles[used]) > WIDEST_ANGLE_STEP + ANGLE_SPREAD:
            listed = " and ".join(f"{each:g}" for each in angles[used])
            yield (
                f"{what} is used at {given_angle:g} degrees, but its nearest points are at {listed} degrees. "
                "The current may be too high."
            )
    for number in used:
        limits = scans[number][0].B, scans[number][-1].B
        is_outside = np.abs(field_axis(B) - field_axis(B.clip(*limits))) > B_SPREAD / 2
        yield from outside_range(what, B[is_outside], limits, "T")
