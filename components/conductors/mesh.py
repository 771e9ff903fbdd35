"""The places along a conductor that need fine cells: its disturbance, and the fronts of its normal zones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cryonet.language import Array, Mesh
from cryonet.mesh import Stretch

# The fine cells ahead of a front, and behind it. More make each step dearer, and fewer the meshes more.
CELLS_AHEAD, CELLS_BEHIND = 80, 10
# A front asks for a new mesh when it is this many cells from coarse ones.
GUARD_CELLS = 5
# The most fine cells that a `resolved_length` is given to either side.
RESOLVED_CELLS = 250
# A front needs no cell across which the metal's share of the current changes by less than this.
FINEST_STEP = 0.02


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
        """Cells of `width` around its edges. To fill a `resolved` length, they may be as wide as `widest`."""
        origin = self.origin
        reach, edge = max(origin, self.length - origin), max(self.stop - origin, origin - self.start)
        if resolved is None:
            inner, outer = max(edge - CELLS_AHEAD * width, 0.0), min(reach, edge + CELLS_AHEAD * width)
        else:
            inner, outer = max(2 * edge - resolved / 2, 0.0), min(reach, resolved / 2)
            width = min(max(width, (outer - inner) / RESOLVED_CELLS), widest)
        width, inner = min(width, reach / 5), min(inner, outer)
        at_edge = min(max(edge, width / 4), width)
        wishes = [
            Stretch(origin + inner, origin + outer, width),
            Stretch(origin - outer, origin - inner, width),
            *(Stretch(x, x, at_edge) for x in (origin - edge, origin + edge)),
        ]
        return [each for each in wishes if each.stop >= 0 and each.start <= self.length]


class Front(NamedTuple):
    """A front from `start` to `stop`, whose normal zone lies on the side of `normal_side`: -1 or 1.

    It moves in the `direction` -1 or 1, and cells of `width` would resolve its share of the current.
    """

    start: float
    stop: float
    width: float
    normal_side: int
    direction: int

    def stretch(self, finest: float) -> Stretch:
        width = max(self.width, finest)
        before, after = (CELLS_BEHIND, CELLS_AHEAD)[:: self.direction]
        return Stretch(self.start - before * width, self.stop + after * width, width)


def fronts_in(mesh: Mesh, metal_share: Array, widest: float, earlier: Sequence[Front]) -> list[Front]:
    """Where the share changes too steeply for the `widest` cells. The `earlier` ones show how each moves."""
    gradient = np.diff(metal_share) / mesh.dx
    sides = np.sign(gradient) * (np.abs(gradient) * widest > FINEST_STEP)
    fronts = []
    for links in np.split(np.arange(sides.size), np.flatnonzero(np.diff(sides)) + 1):
        if side := int(sides[links[0]]):
            steepness = np.abs(gradient[links])
            first, last = links[steepness >= steepness.max() / 4][[0, -1]]
            start, stop = float(mesh.x[first]), float(mesh.x[last + 1])
            shifts = ((start + stop - each.start - each.stop) for each in earlier if each.normal_side == side)
            is_retreating = side * min(shifts, key=abs, default=0.0) > stop - start
            width = FINEST_STEP / float(steepness.max())
            fronts.append(Front(start, stop, width, side, side if is_retreating else -side))
    return fronts


def normal_zones(mesh: Mesh, metal_share: Array, least_share: float) -> list[tuple[float, float]]:
    """Where each stretch begins and ends in which the metal carries more than this share of the current."""
    changes = np.flatnonzero(np.diff(np.r_[0, metal_share > least_share, 0]))
    return [(start, stop) for start, stop in mesh.edges[changes].reshape(-1, 2).tolist()]
