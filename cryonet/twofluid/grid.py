"""Where the grid lines go: close together at corners and heaters, and ever wider apart away from them."""

import math
from itertools import pairwise

import numpy as np

from cryonet.errors import ParameterError, SizeError
from cryonet.twofluid.blocks import HEATED, OPEN, WALL, Array, Blocks
from cryonet.twofluid.case import Case

#: The most cells of helium that a solve takes; a mirrored case counts one half.
MAX_CELLS = 70_000
#: The fewest cells across any passage.
MIN_CELLS_ACROSS = 4

# Cell sizes at resolution 1, as shares of the passage or layer that they resolve.
_AT_CORNER = 1 / 40
_AT_ROUND_CORNER = 1 / 100  # More of a round hole's heat passes close to its edge.
_AT_HEATER = 1 / 40
_IN_HEATED_LAYER = 1 / 100
_LARGEST = 1 / 16
_GROWTH = 0.2

Focus = tuple[float, float]  # A coordinate, and the cell size there.


def build_grid(case: Case, heated_layer: float = math.inf, coarsening: float = 1.0) -> Blocks:
    """The grid of a case. `heated_layer` is the depth to which a transient's heat will reach."""
    blocks = case.geometry.blocks()
    largest = [_LARGEST * np.ptp(blocks.x), _LARGEST * np.ptp(blocks.y) * (2 if blocks.is_half else 1)]
    at_corner, radial_foci = _AT_CORNER, []
    if case.geometry.axisymmetric:
        at_corner = _AT_ROUND_CORNER
        # The flux from a thin cylinder falls off within its own radius.
        radii = blocks.y[np.isin(blocks.y_faces, (HEATED, OPEN)).any(axis=0)]
        radial_foci = [(radius, _AT_HEATER * radius) for radius in radii]
    elif case.mirror and blocks.can_be_mirrored:
        blocks = blocks.upper_half()
    resolution = case.resolution / coarsening
    plans = []
    for axis, view in enumerate((blocks, blocks.transposed)):
        if isinstance(case.cell_size, tuple):
            plans.append(_plan(view.x, [], case.cell_size[axis], resolution, fewest=1))
        else:
            foci = _foci(view, at_corner, heated_layer) + (radial_foci if axis else [])
            plans.append(_plan(view.x, foci, largest[axis], resolution, 2 * resolution))
    counts = [np.array([count for count, _, _ in plan]) for plan in plans]
    cells = counts[0] @ blocks.helium @ counts[1]
    if cells > MAX_CELLS or counts[0].sum() * counts[1].sum() > 20 * MAX_CELLS:
        raise SizeError(
            f"The grid would have {counts[0].sum():.0f} x {counts[1].sum():.0f} cells, {cells:.0f} of them "
            f"in helium; the limits are {20 * MAX_CELLS} and {MAX_CELLS}. Lower the resolution or raise the "
            "cell_size."
        )
    if coarsening == 1:
        _check_passages(blocks, counts[0], "x")
        _check_passages(blocks.transposed, counts[1], "y")
    return blocks.divided(_edges(plans[0]), _edges(plans[1]))


def _foci(blocks: Blocks, at_corner: float, heated_layer: float) -> list[Focus]:
    """The places along x that need small cells."""
    along = blocks.runs(np.diff(blocks.x))
    passage = np.pad(
        np.minimum(along, blocks.transposed.runs(np.diff(blocks.y)).T), 1, constant_values=np.inf
    )
    around = np.array([passage[:-1, :-1], passage[:-1, 1:], passage[1:, :-1], passage[1:, 1:]])
    narrowest = around.min(axis=0)
    foci = [
        (blocks.x[i], at_corner * narrowest[i, j]) for i, j in np.argwhere(np.isfinite(around).sum(0) == 3)
    ]

    # The flux is singular, too, where a heater or an open end stops in the middle of a wall.
    for view, flip in ((blocks, False), (blocks.transposed, True)):
        for kind in (HEATED, OPEN):
            for line, row in enumerate(view.x_faces):
                extent = np.diff(view.y)[row == kind].sum()
                for k in np.flatnonzero((row[:-1] + row[1:] == kind + WALL) & (np.diff(row == kind))) + 1:
                    i, j = (k, line) if flip else (line, k)
                    foci.append((blocks.x[i], at_corner * min(extent, narrowest[i, j])))

    depth = np.pad(along, ((1, 1), (0, 0)), constant_values=np.inf)
    for i, j in np.argwhere(blocks.x_faces == HEATED):
        size = min(_AT_HEATER * depth[i : i + 2, j].min(), _IN_HEATED_LAYER * heated_layer)
        foci.append((blocks.x[i], size))
    return foci


def _plan(
    breaks: Array, foci: list[Focus], largest: float, resolution: float, fewest: float
) -> list[tuple[float, Array, Array]]:
    """For each interval: its number of cells, sample points, and the running count of cells at them."""
    near_ends = np.geomspace(1e-9, 0.5, 400)
    shares = np.r_[0, near_ends, 1 - near_ends[-2::-1], 1]
    plan = []
    for start, end in pairwise(breaks):
        points = np.r_[start + (end - start) * shares[:-1], end]
        size = np.full_like(points, largest)
        for at, smallest in set(foci):
            size = np.minimum(size, smallest + _GROWTH * np.abs(points - at))
        running = np.r_[0, np.cumsum(np.diff(points) * 2 / (size[:-1] + size[1:]))]
        plan.append((float(np.ceil(max(running[-1] * resolution, fewest) * (1 - 1e-6))), points, running))
    return plan


def _edges(plan: list[tuple[float, Array, Array]]) -> Array:
    pieces = [np.interp(np.linspace(0, run[-1], int(n) + 1)[1:], run, points) for n, points, run in plan]
    return np.concatenate([plan[0][1][:1], *pieces])


def _check_passages(blocks: Blocks, counts: Array, axis: str) -> None:
    cells = blocks.runs(counts)
    i, j = np.unravel_index(cells.argmin(), cells.shape)
    if cells[i, j] < MIN_CELLS_ACROSS:
        raise ParameterError(
            f"The grid is too coarse for the opening of {blocks.runs(np.diff(blocks.x))[i, j]:g} m at "
            f"{'y' if axis == 'x' else 'x'} = {blocks.y[j]:g} m: it has {cells[i, j]:.0f} cells along {axis} "
            f"and needs {MIN_CELLS_ACROSS}. Raise the resolution or lower the cell_size."
        )
