"""The nodes along a component, as numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# A mesh serves in place of another if its cells are at most this much wider.
NEARLY_AS_FINE = 1.3
# In a merged mesh, a cell is at most this share wider than its neighbour.
GROWTH = 0.25


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes at `x`, in m, with the distances `dx` between them and the `node_length` that each stands for.

    A mesh that `is_fixed` is not refined to suit a neighbour. One that is refined keeps its nodes at `marks`.
    """

    x: Array
    dx: Array
    node_length: Array
    is_fixed: bool = False
    marks: tuple[float, ...] = ()

    @classmethod
    def of_widths(cls, widths: ArrayLike) -> "Mesh":
        """A node at each end of each cell. Widths keep their precision where positions would lose it."""
        dx = np.asarray(widths, dtype=float)
        return cls(np.append(0.0, np.cumsum(dx)), dx, np.convolve(dx, [0.5, 0.5]))

    @classmethod
    def of_nodes(cls, x: ArrayLike) -> "Mesh":
        """Nodes at these positions, which run from 0 to the length."""
        return replace(cls.of_widths(np.diff(x)), x=np.asarray(x, dtype=float))

    @classmethod
    def of_cells(cls, widths: ArrayLike) -> "Mesh":
        """A node in the middle of each cell, for a centred `Grid`."""
        lengths = np.asarray(widths, dtype=float)
        return cls(np.cumsum(lengths) - lengths / 2, (lengths[:-1] + lengths[1:]) / 2, lengths)

    @staticmethod
    @lru_cache(maxsize=256)
    def even(length: float, cells: int) -> "Mesh":
        """Equal cells, with a node at each end of each."""
        return Mesh.of_nodes(np.linspace(0, length, cells + 1))

    @classmethod
    def graded(
        cls, length: float, at_start: float, at_end: float, growth: float, cells: int | None = None
    ) -> "Mesh":
        """Cells that grow inward, each by the share `growth`, from the widths wanted at the two ends."""
        at_start, at_end = (min(width, 1e6 * length) for width in (at_start, at_end))
        meeting = min(max((length + (at_end - at_start) / growth) / 2, 0.0), length)
        rising = math.log1p(growth * meeting / at_start)
        falling = math.log1p(growth * (length - meeting) / at_end)
        steps = np.linspace(0, rising + falling, (cells or math.ceil((rising + falling) / growth)) + 1)
        # Each half is measured from its own end, where its cells are too fine to be differences of positions.
        from_start = at_start / growth * np.expm1(np.minimum(steps, rising))
        from_end = at_end / growth * np.expm1(np.minimum(steps[-1] - steps, falling))
        return cls.of_widths(np.diff(from_start) - np.diff(from_end))

    @cached_property
    def edges(self) -> Array:
        """Where the length of each node begins, and where the last one ends."""
        return np.append(0.0, np.cumsum(self.node_length))

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @property
    def cell_ends(self) -> Array:
        """The ends of the cells, whether the nodes lie there or between them."""
        return self.edges if self.x[0] > 0 else self.x

    def fixed(self) -> "Mesh":
        return replace(self, is_fixed=True)

    def with_nodes_at(self, places: ArrayLike) -> "Mesh":
        """The mesh with a node at each of these places, in place of any that would be too close to it."""
        x, marks = self.x, np.unique(np.asarray(places, dtype=float))
        marks = marks[(marks > 1e-9 * x[-1]) & (marks < (1 - 1e-9) * x[-1])]
        if not marks.size:
            return self
        marks = marks[np.append(True, np.diff(marks) > 1e-9 * x[-1])]
        after = np.searchsorted(marks, x)
        padded = np.concatenate([[-math.inf], marks, [math.inf]])
        is_kept = np.minimum(x - padded[after], padded[after + 1] - x) > 0.3 * self.node_length
        is_kept[[0, -1]] = True
        return replace(Mesh.of_nodes(np.union1d(x[is_kept], marks)), marks=tuple(marks.tolist()))

    def shares_of(self, start: float, stop: float) -> Array:
        """Each node's share of the stretch from `start` to `stop`."""
        return np.diff(np.clip(self.edges, start, stop)) / (stop - start)


def finest(own: Sequence[Mesh], others: Sequence[Array]) -> Mesh:
    """A mesh that is everywhere as fine as each of `own`, and as the cells whose ends `others` give."""
    length = own[0].length
    wishes = [mesh.cell_ends for mesh in own] + list(others)
    ends = np.unique(np.clip(np.concatenate(wishes), 0, length))
    ends = np.append(ends[:-1][np.diff(ends) > 1e-13 * length], length)
    ends[0] = 0.0  # It may have given way to a neighbour's end that is zero but for rounding.
    middles = (ends[:-1] + ends[1:]) / 2
    widths = np.array([_widths_at(middles, wish) for wish in wishes])
    wanted = widths.min(axis=0)
    for mesh, its_widths in zip(own, widths, strict=False):
        if (its_widths <= NEARLY_AS_FINE * wanted).all():
            return mesh
    for wish, its_widths in zip(others, widths[len(own) :], strict=True):
        is_whole = np.allclose(wish[[0, -1]], [0, length], rtol=0, atol=1e-12 * length)
        if is_whole and (its_widths <= NEARLY_AS_FINE * wanted).all():
            return Mesh.of_nodes(np.concatenate([[0.0], wish[1:-1], [length]]))
    return _graded_to(ends, wanted)


def _widths_at(x: Array, ends: Array) -> Array:
    return np.concatenate([[np.inf], np.diff(ends), [np.inf]])[np.searchsorted(ends, x)]


def _graded_to(ends: Array, widths: Array) -> Mesh:
    """Cells no wider than `widths` between each of the `ends` and the next, without sudden changes."""
    at_ends = np.minimum(np.append(widths, np.inf), np.append(np.inf, widths))
    at_ends = np.minimum.accumulate(at_ends - GROWTH * ends) + GROWTH * ends
    at_ends = np.minimum.accumulate((at_ends + GROWTH * ends)[::-1])[::-1] - GROWTH * ends
    x = [0.0]
    while x[-1] < ends[-1]:
        i = int(np.searchsorted(ends, x[-1], side="right")) - 1
        behind, ahead = x[-1] - ends[i], ends[i + 1] - x[-1]
        x.append(x[-1] + min(widths[i], at_ends[i] + GROWTH * behind, at_ends[i + 1] + GROWTH * ahead))
    if len(x) > 2 and x[-1] - ends[-1] > (x[-1] - x[-2]) / 2:
        x.pop()
    return Mesh.of_nodes([*x[:-1], ends[-1]])
