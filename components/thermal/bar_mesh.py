"""The mesh of a bar: a first guess, and a finer one where the solution shows the need."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from cryonet.language import Array, Mesh
from cryonet.media import SolidTables
from cryonet.mesh import GROWTH, CellSize, SolutionSoFar

# How far the conductivity integral may bend over one cell, as a share of its whole range.
STEADY_BEND, TRANSIENT_BEND = 1e-3, 1e-2
# The mesh is refined once a cell is this many times as wide as that allows.
TOO_COARSE = 2.0
# In a transient: the most cells that the heated or cooled zone is given. A step would ask for any number.
CELLS_IN_ZONE = 300
# That zone is about this many diffusion lengths deep.
ZONE_DEPTH = 3.0
# Of the conductivity integral: the least range that counts, and that in a run without a time scale.
LEAST_SPREAD, OPEN_ENDED_SPREAD = 1e-5, 0.05
TYPICAL_TEMPERATURE = 4.0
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


def needed_widths(mesh: Mesh, tables: SolidTables, solution: SolutionSoFar) -> Array | None:
    """The width of cell that each node needs, or None if the mesh is fine enough."""
    T = np.array([1 / solution.peak("inverse_T"), solution.peak("T")])
    low, high = (tables.conduction.value(each) for each in T)
    spread, swing, curvature = high.max() - low.min(), high - low, solution["curvature"]
    bend, narrowest, least = STEADY_BEND, NARROWEST * mesh.length, LEAST_SPREAD
    if math.isfinite(solution.t):
        bend, zone = TRANSIENT_BEND, mesh.node_length[swing > 0.05 * swing.max()].sum()
        if math.isinf(solution.shortest_interval):
            least = OPEN_ENDED_SPREAD
        else:  # The zone will grow, and what happens before the next break of a load is soon forgotten.
            diffusivity = (
                tables.mean("conductivity", T.ravel()) / tables.mean("heat_capacity", T.ravel())
            ).min()
            zone = max(
                zone, min(ZONE_DEPTH * math.sqrt(diffusivity * solution.shortest_interval), mesh.length)
            )
        narrowest = max(narrowest, zone / CELLS_IN_ZONE)
    elif spread <= least * high.max():
        return None
    spread = max(spread, least * high.max())
    present = np.maximum(np.append(mesh.dx, 0), np.append(0, mesh.dx))
    with np.errstate(divide="ignore"):
        wanted = np.maximum(np.sqrt(bend * spread / curvature), narrowest)
    if math.isfinite(solution.t):
        wanted[(wanted < present / TOO_COARSE) & _is_at_jump(mesh, tables, solution)] = narrowest
    if (wanted > present / TOO_COARSE).all():
        return None
    return np.minimum(present, wanted)


def _is_at_jump(mesh: Mesh, tables: SolidTables, solution: SolutionSoFar) -> NDArray[np.bool_]:
    """Where all of a change in temperature lies within a cell or two, so that its true width is unknown."""
    bends, Phi = solution["curvature"] * mesh.node_length**2, tables.conduction.value(solution["T"])
    nearby = maximum_filter1d(Phi, 7) - minimum_filter1d(Phi, 7)
    return (bends == maximum_filter1d(bends, 7)) & (bends > nearby / 4)


def mesh_of_widths(x: Array, widths: Array, resolution: float) -> Mesh:
    """An even number of cells with these `widths` at the places `x`, or less where they could not grow so."""
    size = CellSize(x, widths, np.maximum(widths[:-1], widths[1:]), GROWTH / resolution)
    return Mesh.fitted(size, cells=2 * math.ceil(size.cell_counts(x[[0, -1]])[0] / 2))
