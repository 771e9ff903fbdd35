"""The nodes along a component, as numbers."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from cryonet.mesh.spacing import Array, CellSize, Stretch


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
        ends = Stretch(0, 0, at_start), Stretch(length, length, at_end)
        return cls.fitted(CellSize.of(length, ends, growth), cells=cells)

    @classmethod
    def fitted(
        cls, size: CellSize, resolution: float = 1.0, nodes_at: ArrayLike = (), cells: int | None = None
    ) -> "Mesh":
        """Cells of the wanted size over the `resolution`, or else so many `cells` in proportion to it.

        A node lies at each of the places `nodes_at`.
        """
        ends = np.union1d(size.knots[[0, -1]], np.clip(nodes_at, 0, size.knots[-1]))
        size = size.with_knots_at(ends)
        counts = size.cell_counts(ends)
        counts *= resolution if cells is None else cells / counts.sum()
        whole = np.ceil(counts * (1 - 1e-9)).astype(int).clip(1)
        mesh = cls.of_widths(size.march(ends, whole))
        mesh.x[np.append(0, np.cumsum(whole))] = ends
        return mesh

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
