"""The cells that a channel needs by itself."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cryonet.language import Array, Mesh, Profile
from cryonet.media import FlowRecord
from cryonet.mesh import CellSize, Stretch
from cryonet.network import Site

STEADY_CELLS, TRANSIENT_CELLS = 10, 20
# The cells over which a load may change by its whole range, and the most that a profile may ask for.
CELLS_PER_FEATURE, MOST_CELLS = 10, 100_000
# The cells of a heated pipe; those that several in series share; and the fewest that one of these gets.
HEATED_CELLS, LINE_CELLS, FEWEST_CELLS = 50, 100, 4


@dataclass(frozen=True, kw_only=True)
class LineRecord(FlowRecord):
    """The record of a pipe's end.

    Attributes:
        heat: The most that it takes in, in W, if a known load is all that heats it.
    """

    heat: float | None = None


def heated_cells(own: LineRecord, site: Site) -> int:
    """Pipes in series share the cells of one line, by their length or their heat, whichever gives more."""
    if not (own.heat and own.length):
        return HEATED_CELLS
    length, heat, seen = own.length, own.heat, {site.component.name}
    for end in ("port_a", "port_b"):
        here, port = site, end
        while (share := max(own.length / length, own.heat / heat)) * LINE_CELLS > FEWEST_CELLS:
            neighbours = here.neighbours(port)
            if len(neighbours) != 1 or neighbours[0].component.name in seen:
                break
            record = site.record_of(neighbours[0], LineRecord)
            if not (record.heat and record.length and record.opposite):
                break
            length, heat = length + record.length, heat + record.heat
            here, port = site.of(neighbours[0].component), record.opposite
            seen.add(here.component.name)
    # A sensitivity's nudge must not change a count that is whole.
    return min(max(math.ceil(LINE_CELLS * share - 0.01), FEWEST_CELLS), HEATED_CELLS)


def plain_cells(length: float, cells: int | None, site: Site) -> Mesh:
    """Equal cells: the number given, or enough for a fluid that changes gently."""
    count = cells or math.ceil((TRANSIENT_CELLS if site.transient else STEADY_CELLS) * site.resolution)
    return replace(Mesh.of_cells(np.full(count, length / count)), is_fixed=cells is not None)


def cell_widths(length: float, count: int, profiles: list[Profile], resolution: float) -> Array:
    """At least `count` cells times the resolution, and finer ones where a profile changes quickly."""
    stretches = [each for profile in profiles for each in _stretches(profile, length)]
    return Mesh.fitted(CellSize.of(length, [Stretch(0, length, length / count), *stretches]), resolution).dx


def loaded_length(length: float, profiles: list[Profile]) -> float:
    """The length over which any of the profiles is not zero."""
    ends = np.unique(np.clip([0, length, *(x for profile in profiles for x in profile.x)], 0, length))
    is_loaded = np.any([profile((ends[:-1] + ends[1:]) / 2) != 0 for profile in profiles], axis=0)
    return float(np.diff(ends)[is_loaded].sum())


def _stretches(profile: Profile, length: float) -> list[Stretch]:
    """The cells that a profile needs from each of its points to the next."""
    low, high = profile.bounds()
    x = np.clip([0, *profile.x, length], 0, length)
    changes = np.abs(np.diff([profile.values[0], *profile.values, profile.values[-1]]))
    lengths = np.diff(x)
    jumps = np.pad(np.where(lengths == 0, changes, 0), 1)
    changes = np.maximum(changes, np.maximum(jumps[:-2], jumps[2:]))
    spread = (high - low) / CELLS_PER_FEATURE
    return [
        Stretch(x[i], x[i + 1], max(lengths[i] * spread / changes[i], length / MOST_CELLS))
        for i in np.flatnonzero((lengths > 0) & (changes > 0))
    ]
