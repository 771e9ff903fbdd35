"""The nodes along a conductor: fine wherever a front may run, and at the edges of the disturbance."""

from dataclasses import dataclass

import numpy as np

from cryonet.components.superfluid.mesh import Array
from cryonet.errors import SizeError
from cryonet.language.parameters import MAX_CELLS

CELLS_PER_FRONT = 4
GROWTH = 0.15
# To either side of the middle, at the default resolution.
MOST_FINE_CELLS = 250


@dataclass(frozen=True)
class FrontMesh:
    """Symmetric about the middle. Cells of `width` lie from `inner` to `outer`, which count from there."""

    half: float
    edge: float  # Of the disturbance.
    inner: float
    outer: float
    width: float

    @classmethod
    def resolving(
        cls, length: float, disturbed: float, resolved: float | None, front: float, cooled: float
    ) -> "FrontMesh":
        """`front` and `cooled` are the lengths over which heating and cooling bend the temperature."""
        half, edge, width = length / 2, disturbed / 2, min(front, cooled) / CELLS_PER_FRONT
        if resolved is None:
            inner, outer = 0.0, min(half, MOST_FINE_CELLS * width)
        else:
            outer = min(half, resolved / 2)
            inner = max(2 * edge - resolved / 2, 0.0)
            width = min(max(width, (outer - inner) / MOST_FINE_CELLS), front / CELLS_PER_FRONT)
        return cls(half, edge, inner, outer, min(width, half / 5))

    def nodes(self, resolution: float, owner: object) -> Array:
        at_edge, x = min(max(self.edge, self.width / 4), self.width), [0.0]
        while x[-1] < self.half:
            step = min(
                self.width + GROWTH * max(self.inner - x[-1], x[-1] - self.outer, 0),
                at_edge + 2 * GROWTH * abs(x[-1] - self.edge),
            )
            x.append(x[-1] + step / resolution)
            if len(x) > MAX_CELLS / 2:
                raise SizeError(f"{owner} would need more than the limit of {MAX_CELLS:,} cells.")
        side = np.array(x if x[-1] - self.half < (x[-1] - x[-2]) / 2 else x[:-1])
        side[-1] = self.half
        return np.concatenate([self.half - side[:0:-1], self.half + side])


def middle_shares(x: Array, length: float) -> Array:
    """Each node's share of a stretch of this length at the middle."""
    faces = np.concatenate([x[:1], (x[:-1] + x[1:]) / 2, x[-1:]]) - x[-1] / 2
    return np.diff(np.clip(faces, -length / 2, length / 2)) / length
