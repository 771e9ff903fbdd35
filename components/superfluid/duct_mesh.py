"""The cells of a He II duct.

A step of flux q warms a depth of the order of the length for which q is critical. So in a transient the
first cell is a small part of that depth, and each next one is wider by a fixed factor.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from cryonet.language import Array, CoolantRecord, Mesh, terms_of
from cryonet.media import first_width
from cryonet.mesh import GROWTH, CellSize, Stretch
from cryonet.network import Site

# The cells in the shorter stretch beside a corner of a load's profile, and the most that all corners may add.
CELLS_AT_CORNER, CORNER_CELLS = 16, 200


def width_near_heat(site: Site, port: str, length: float, area: float, laminar: float) -> float:
    """The cell that an end needs in a transient. `laminar` is the factor of q in the law, at its highest."""

    def for_flux(flux: float, length: float) -> float:
        equivalent = flux if math.isinf(flux) else (flux**3 + laminar * flux) ** (1 / 3)
        return first_width(site.coolant, equivalent, length) / site.resolution

    if distance := site.distance_to_heat(port):
        width = GROWTH / site.resolution * distance
    else:  # The ducts at a heated junction warm alike at first, so they share its heat by section.
        ducts = [
            (record.volume, record.length) for record in site.records(port, CoolantRecord) if record.length
        ]
        shared = area + sum(volume / span for volume, span in ducts)
        width = for_flux(site.peak_heat(port) / shared, min([length, *(span for _, span in ducts)]))
    return min(width, for_flux(site.mesh_feedback[port], length)) if port in site.mesh_feedback else width


def corners_of(load: Any, length: float) -> list[float]:
    """Where the profiles of a load jump or bend, inside a duct."""
    profiles = [term.profile for term in terms_of(load) if term.profile]
    return sorted({x for profile in profiles for x in profile.x if 1e-5 < x / length < 1 - 1e-5})


@lru_cache(maxsize=256)  # The ducts of a grid are much alike.
def graded_widths(
    length: float, at_ends: tuple[float, float], corners: tuple[float, ...], widest: float, resolution: float
) -> Array:
    """Cells that grow from the widths `at_ends`, and from each of the `corners`, up to the `widest`."""
    stretches = np.diff([0.0, *corners, length])
    finest = stretches / resolution / np.clip(CORNER_CELLS / stretches.size, 1, CELLS_AT_CORNER)
    first = [at_ends[0], *np.minimum(finest[:-1], finest[1:]), at_ends[1]]
    wishes = [Stretch(x, x, width) for x, width in zip((0.0, *corners, length), first, strict=True)]
    size = CellSize.of(length, [Stretch(0, length, widest), *wishes], GROWTH / resolution)
    return Mesh.fitted(size, nodes_at=corners).dx
