"""One mesh from several: as fine as each of them, or as like an earlier one as it may be."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cryonet.mesh.nodes import Mesh
from cryonet.mesh.spacing import GROWTH, Array, CellSize

# A mesh serves in place of another if its cells are at most this much wider.
NEARLY_AS_FINE = 1.3
# In a run, a cell stays as it is while it has between these multiples of the width that is wanted.
KEPT_FROM, KEPT_TO = 0.5, 1.15


def finest(own: Sequence[Mesh], others: Sequence[Array] = ()) -> Mesh:
    """A mesh that is everywhere as fine as each of `own`, and as the cells whose ends `others` give.

    It has a node at each of the marks of `own`.
    """
    mesh, marks = _finest_cells(own, others), {x for each in own for x in each.marks}
    return mesh if marks.issubset(mesh.marks) else mesh.with_nodes_at(list(marks))


def adapted(old: Mesh, wanted: Mesh) -> Mesh:
    """Cells like the `wanted` ones, which keep the `old` nodes wherever those will do.

    Remapping smooths a solution, so it should touch as few cells as it can.
    """
    if wanted.is_fixed or wanted.x[0] > 0 or old.x[0] > 0:  # Only nodes at the ends of cells can be kept.
        return wanted
    numbers = np.arange(wanted.x.size)
    reached = np.interp(old.x, wanted.x, numbers)
    is_fit = (np.diff(reached) >= KEPT_FROM) & (np.diff(reached) <= KEPT_TO)
    is_kept = np.append(is_fit, True) | np.append(True, is_fit) | np.isin(old.x, old.marks)
    cells = np.ceil(np.diff(reached[is_kept]) - (KEPT_TO - 1)).astype(int).clip(1)
    if is_kept.all() and (cells == 1).all():
        return old
    kept = np.append(0, np.cumsum(cells))
    x = np.interp(np.interp(np.arange(kept[-1] + 1), kept, reached[is_kept]), numbers, wanted.x)
    x[kept] = old.x[is_kept]
    return replace(Mesh.of_nodes(x), marks=old.marks)


def _finest_cells(own: Sequence[Mesh], others: Sequence[Array]) -> Mesh:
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
    # Each wish is graded already, so this only bridges the step where one of them ends.
    return Mesh.fitted(CellSize(ends, np.full(ends.size, np.inf), wanted, 4 * GROWTH))


def _widths_at(x: Array, ends: Array) -> Array:
    return np.concatenate([[np.inf], np.diff(ends), [np.inf]])[np.searchsorted(ends, x)]
