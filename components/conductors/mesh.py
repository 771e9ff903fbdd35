"""The nodes along a conductor: fine wherever a front runs, and at the edges of its loads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from cryonet.errors import SizeError
from cryonet.language import MAX_CELLS, Array, Mesh

CELLS_PER_FRONT = 4
GROWTH = 0.15
# At the default resolution: the fine cells to either side of a disturbance in a first run,
# and the most that a later run spends on the normal zones that the first has met.
FIRST_FINE_CELLS, MOST_FINE_CELLS = 250, 3000
# A front that leaves its fine cells slows down, so it is given this multiple of the way that it went.
SPARE_WAY = 3.0


class Stretch(NamedTuple):
    """Cells of `width` from `start` to `stop`, which outside it grow by the share `growth` each.

    Inside it they grow by the share `slope`, away from `seed`.
    """

    start: float
    stop: float
    width: float
    growth: float = GROWTH
    seed: float = 0.0
    slope: float = 0.0


class Zone(NamedTuple):
    """The way of a normal zone that begins at `seed`."""

    start: float
    seed: float
    stop: float


@dataclass(frozen=True)
class Disturbed:
    """The disturbed stretch of a conductor of this `length`."""

    start: float
    stop: float
    length: float

    @classmethod
    def around(cls, position: float | None, disturbed: float, length: float) -> "Disturbed":
        """It is moved inward if it would overhang an end."""
        middle = length / 2 if position is None else position
        start = max(min(middle - disturbed / 2, length - disturbed), 0.0)
        return cls(start, min(start + disturbed, length), length)

    @property
    def extent(self) -> float:
        return self.stop - self.start

    @property
    def origin(self) -> float:
        """The place that fronts run away from: its middle, or the end of the conductor that it touches."""
        at_start, at_stop = self.start <= 1e-9 * self.length, self.stop >= (1 - 1e-9) * self.length
        if at_start == at_stop:
            return (self.start + self.stop) / 2
        return 0.0 if at_start else self.length

    def stretches(self, resolved: float | None, width: float, widest: float) -> list[Stretch]:
        """Cells of `width` around it. To fill a `resolved` length, they may be as wide as `widest`."""
        origin = self.origin
        reach, edge = max(origin, self.length - origin), max(self.stop - origin, origin - self.start)
        if resolved is None:
            inner, outer = 0.0, min(reach, FIRST_FINE_CELLS * width)
        else:
            inner, outer = max(2 * edge - resolved / 2, 0.0), min(reach, resolved / 2)
            width = min(max(width, (outer - inner) / FIRST_FINE_CELLS), widest)
        width, inner = min(width, reach / 5), min(inner, outer)
        at_edge = min(max(edge, width / 4), width)
        return [
            Stretch(origin + inner, origin + outer, width),
            Stretch(origin - outer, origin - inner, width),
            *(Stretch(x, x, at_edge, 2 * GROWTH) for x in (origin - edge, origin + edge)),
        ]


def zone_stretches(zones: Sequence[Zone], width: float) -> list[Stretch]:
    """Cells of `width` in the zones or, if that would take too many, cells that grow along the way."""
    ways = np.array([way for zone in zones for way in (zone.seed - zone.start, zone.stop - zone.seed)])

    def excess(slope: float) -> float:
        return float(np.log1p(slope * ways / width).sum()) / slope - MOST_FINE_CELLS

    slope = 0.0 if excess(1e-9) <= 0 else GROWTH if excess(GROWTH) >= 0 else brentq(excess, 1e-9, GROWTH)
    return [Stretch(zone.start, zone.stop, width, seed=zone.seed, slope=slope) for zone in zones]


def zones_to_resolve(
    x: Array, is_crossed: Array, origin: float | None, width: float, known: Sequence[Zone]
) -> tuple[Zone, ...]:
    """The `known` zones, and those whose fronts crossed these links, with room to spare."""
    changes = np.flatnonzero(np.diff(np.concatenate([[0], is_crossed, [0]])))
    zones = list(known)
    for start, stop in x[changes].reshape(-1, 2):
        spare = max((SPARE_WAY - 1) * (stop - start) / 2, FIRST_FINE_CELLS * width)
        zones.append(Zone(max(start - spare, 0.0), (start + stop) / 2, min(stop + spare, x[-1])))
    spans: list[list[float]] = []
    for zone in sorted(zones):
        if spans and zone.start <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], zone.stop)
        else:
            spans.append([zone.start, zone.stop])
    seeds = [zone.seed for zone in zones] if origin is None else [origin, *(zone.seed for zone in zones)]
    return tuple(
        Zone(float(start), float(next(seed for seed in seeds if start <= seed <= stop)), float(stop))
        for start, stop in spans
    )


def graded_mesh(
    length: float, origin: float, stretches: Sequence[Stretch], resolution: float, owner: object
) -> Mesh:
    """Cells as fine as every stretch asks. They are laid outward from `origin`, alike to both sides."""
    start, stop, width, growth, seed, slope = np.array(stretches).T

    def side(direction: int, reach: float) -> Array:
        way = [0.0]
        while way[-1] < reach:
            x = origin + direction * way[-1]
            inside = np.minimum(np.maximum(x, start), stop)
            wanted = width + slope * np.abs(inside - seed) + growth * np.abs(x - inside)
            way.append(way[-1] + min(wanted.tolist()) / resolution)
            if len(way) > MAX_CELLS / 2:
                raise SizeError(f"{owner} would need more than the limit of {MAX_CELLS:,} cells.")
        if len(way) > 2 and way[-1] - reach >= (way[-1] - way[-2]) / 2:
            way.pop()
        return np.array([*way[:-1], reach])

    return Mesh.of_nodes(
        np.concatenate([origin - side(-1, origin)[:0:-1], origin + side(1, length - origin)])
    )
