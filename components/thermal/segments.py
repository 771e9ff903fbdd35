"""The segments in which a contact passes heat between two meshes.

Each segment is a cell of the side that is finer there. It takes the other side's temperature from a straight
line through two nodes, and shares its heat between them by overlap. So a temperature that is linear in x
passes no false heat, and even a very good contact adds no conduction along its length.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.language import Array, Mesh

# Edges that are nearer than this share of a cell count as one. So do widths that differ by less.
SAME = 1e-3
# A segment with more than this share of a cell is the whole of it.
WHOLE = 0.99


@dataclass(frozen=True)
class Side:
    """The nodes and cell edges of one side, as rising fractions of the contact's length."""

    x: Array
    edges: Array
    is_reversed: bool = False

    @classmethod
    def of(cls, mesh: Mesh | None, span: tuple[float, float] | None, is_reversed: bool = False) -> "Side":
        """The side that touches `span` of a mesh. Without a mesh, it is one node."""
        if mesh is None or span is None:
            return cls(np.zeros(1), np.array([-np.inf, np.inf]))
        order = -1 if is_reversed else 1
        start, stop = span[::order]
        x, edges = ((positions[::order] - start) / (stop - start) for positions in (mesh.x, mesh.edges))
        return cls(x, edges, is_reversed)

    def cell_at(self, places: Array) -> NDArray[np.intp]:
        return np.clip(np.searchsorted(self.edges, places) - 1, 0, self.x.size - 1)

    def width_at(self, places: Array) -> Array:
        return np.diff(self.edges)[self.cell_at(places)]


class Taps(NamedTuple):
    """For each segment: one or two `nodes` of a side, their `shares` of its heat, and the last's `weight`."""

    nodes: Array
    shares: Array
    weight: Array


def segments_between(a: Side, b: Side) -> tuple[Array, Taps, Taps]:
    """The edges of the segments, from 0 to 1, and how they meet each side."""
    edges = _all_edges(a, b)
    middles = (edges[:-1] + edges[1:]) / 2
    is_of_a = a.width_at(middles) <= (1 + SAME) * b.width_at(middles)
    cell_a, cell_b = a.cell_at(middles), b.cell_at(middles)
    finer_cell = np.where(is_of_a, cell_a, a.x.size + cell_b)
    first = np.flatnonzero(np.diff(finer_cell, prepend=-1))
    last = np.append(first[1:], middles.size) - 1
    edges = np.append(edges[first], 1.0)
    nodes = np.concatenate([a.x, b.x])[finer_cell[first]]
    widths = np.concatenate([np.diff(a.edges), np.diff(b.edges)])[finer_cell[first]]
    # A node stands for its whole cell. For a part of the cell, it would be an error of the first order.
    places = np.where(np.diff(edges) > WHOLE * widths, nodes, (edges[:-1] + edges[1:]) / 2)
    taps_a = _taps(a, cell_a[first], cell_a[last], places, edges)
    taps_b = _taps(b, cell_b[first], cell_b[last], places, edges)
    return edges, taps_a, taps_b


def _all_edges(a: Side, b: Side) -> Array:
    inner = np.union1d(a.edges, b.edges)
    margin = SAME * np.minimum(np.minimum(a.width_at(inner), b.width_at(inner)), 1.0)
    is_kept = (inner > margin) & (inner < 1 - margin)
    inner, margin = inner[is_kept], margin[is_kept]
    return np.concatenate([[0.0], inner[np.diff(inner, prepend=0.0) > margin], [1.0]])


def _taps(side: Side, first: NDArray, last: NDArray, places: Array, edges: Array) -> Taps:
    """The segments reach from the `first` to the `last` cell, and take their temperatures at `places`."""
    count, offset = side.x.size, places - side.x[first]
    is_split = last > first
    is_between = is_split | ((count > 1) & (np.abs(offset) > SAME * np.diff(side.edges)[first]))
    nearest = np.where(((offset > 0) & (first < count - 1)) | (first == 0), first + 1, first - 1)
    second = np.where(is_split, last, np.where(is_between, nearest, first))
    weight = np.divide(offset, side.x[second] - side.x[first], out=np.zeros(first.size), where=is_between)
    share = np.where(is_split, (edges[1:] - side.edges[last]) / np.diff(edges), 0.0)
    taps = 2 if is_between.any() else 1
    nodes = np.column_stack([first, second])[:, :taps]
    shares = np.column_stack([1 - share, share])[:, :taps]
    return Taps(count - 1 - nodes if side.is_reversed else nodes, shares, weight)
