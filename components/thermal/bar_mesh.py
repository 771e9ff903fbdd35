"""The mesh of a bar: a first guess, and a finer one where a run has shown the need."""

import math

import numpy as np

from cryonet.language import Array, Mesh
from cryonet.mesh import GROWTH, CellSize

# How far the conductivity integral may bend over one cell, as a share of its whole range.
STEADY_BEND, TRANSIENT_BEND = 1e-3, 1e-2
# In a transient: the most cells that the heated or cooled zone is given. A step would ask for any number.
CELLS_IN_ZONE = 300
# As a share of the length. Below it, rounding spoils the heat flows.
NARROWEST = 1e-7


def first_mesh(
    length: float, *, is_transient: bool, is_loaded: bool, has_wall: bool, resolution: float
) -> Mesh:
    """Even cells; but in a transient in which heat can enter only at the ends, fine ones there."""
    if is_transient and not has_wall:
        ends = length / (1.5 * CELLS_IN_ZONE)
        widths = np.array([ends, length / (50 if is_loaded else 25), ends])
        return mesh_of_widths(length * np.array([0, 0.5, 1]), widths / resolution, resolution)
    cells = 40 if is_transient else 100 if is_loaded or has_wall else 20
    return Mesh.even(length, 2 * math.ceil(cells * resolution / 2))


def needed_widths(mesh: Mesh, low: Array, high: Array, curvature: Array, is_transient: bool) -> Array | None:
    """The width of cell that each node needs, or None if the mesh is fine enough.

    `low` and `high` are the extremes of the conductivity integral at each node, and `curvature` is the
    largest magnitude of its second derivative.
    """
    spread, swing = high.max() - low.min(), high - low
    if spread <= 1e-5 * high.max():
        return None
    bend = TRANSIENT_BEND if is_transient else STEADY_BEND
    narrowest = NARROWEST * mesh.length
    if is_transient:
        zone = mesh.node_length[swing >= 0.05 * swing.max()].sum()
        narrowest = max(narrowest, zone / CELLS_IN_ZONE)
    present = np.maximum(np.append(mesh.dx, 0), np.append(0, mesh.dx))
    with np.errstate(divide="ignore"):
        wanted = np.maximum(np.sqrt(bend * spread / curvature), narrowest)
    if (wanted > present / 2).all():
        return None
    return np.minimum(present, wanted)


def mesh_of_widths(x: Array, widths: Array, resolution: float) -> Mesh:
    """An even number of cells with these `widths` at the places `x`, or less where they could not grow so."""
    size = CellSize(x, widths, np.maximum(widths[:-1], widths[1:]), GROWTH / resolution)
    return Mesh.fitted(size, cells=2 * math.ceil(size.cell_counts(x[[0, -1]])[0] / 2))
