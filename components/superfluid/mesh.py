"""Cells for He II transients, graded toward the heat.

A step of flux q warms a depth of the order of the length for which q is critical, so the first cell is a
small part of that depth, and each next one is wider by a fixed factor.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cryonet.language import Superfluid
from cryonet.network import Site

Array = NDArray[np.float64]

GROWTH = 0.1
CELLS_PER_DEPTH = 2000
# The first cell, as a share of the whole: at most, and where the flux is not known.
COARSEST_START = 1e-2
UNKNOWN_START = 1e-6
FINEST_START = 1e-11
# Of its equivalent length. A thinner layer is not cut finer, or its cells' drops would be lost in rounding.
THINNEST_LAYER = 1e-3
# Spreading is followed until the area has grown this much; beyond lies 0.1 % of the resistance.
WIDEST_SPREAD = 30.0
# Of a layer's resistance. If more lies beyond its depth, that gets a cell of its own with no helium. Added to
# the last cell, it would cut off half of that cell's helium from the wall, an error of first order.
SMALL_REMAINDER = 0.01


def first_width(coolant: Superfluid, flux: float, length: float) -> float:
    """The width of the cell beside a wall that takes up to `flux`, in helium of this `length`."""
    if math.isinf(flux):
        return UNKNOWN_START * length
    depth = coolant.Phi_scale / min(max(flux, 1e-6), 1e30) ** 3
    return max(min(depth / CELLS_PER_DEPTH, COARSEST_START * length), FINEST_START * length)


def graded_widths(
    length: float, at_start: float, at_end: float, growth: float, cells: int | None = None
) -> Array:
    """Widths that sum to `length` and grow inward from those wanted at the two ends."""
    at_start, at_end = (min(width, 1e6 * length) for width in (at_start, at_end))
    meeting = min(max((length + (at_end - at_start) / growth) / 2, 0.0), length)
    rising, falling = (
        math.log1p(growth * meeting / at_start),
        math.log1p(growth * (length - meeting) / at_end),
    )
    steps = np.linspace(0, rising + falling, (cells or math.ceil((rising + falling) / growth)) + 1)
    # Each half is measured from its own end, where its cells are too fine to be differences of positions.
    from_start = at_start / growth * np.expm1(np.minimum(steps, rising))
    from_end = at_end / growth * np.expm1(np.minimum(steps[-1] - steps, falling))
    return np.diff(from_start) - np.diff(from_end)


def duct_widths(site: Site, length: float, area: float, cells: int | None) -> Array:
    """The cells of a duct, finest toward whichever ends are near to heat."""
    growth = GROWTH / site.resolution
    at_a, at_b = (
        growth * site.distance_to_heat(port) or _width_at_heat(site, port, length, area) / site.resolution
        for port in ("port_a", "port_b")
    )
    return graded_widths(length, at_a, at_b, growth, cells)


def _width_at_heat(site: Site, port: str, length: float, area: float) -> float:
    """The ducts at a heated junction warm alike at first, so they share its heat by section."""
    ducts = [n.component for n in site.neighbours(port) if n.component.coolant_length()]
    flux = site.peak_heat(port) / (
        area + sum(duct.coolant_volume() / duct.coolant_length() for duct in ducts)
    )
    return first_width(site.coolant, flux, min([length, *(duct.coolant_length() for duct in ducts)]))


def node_shares(widths: Array) -> Array:
    """What each node holds, if each cell gives half of itself to either end."""
    return np.convolve(widths, [0.5, 0.5])


def positions(widths: Array) -> Array:
    return np.append(0.0, np.cumsum(widths))


@dataclass(frozen=True)
class Layer:
    """The helium beside a wall, whose section grows as `1 + spreading * x`. All is per area of wall.

    It stores heat to `depth`, and a last cell makes up the resistance to `equivalent_length`.
    """

    equivalent_length: float
    depth: float
    spreading: float = 0.0

    @classmethod
    def spreading_into(cls, equivalent_length: float, room: float = math.inf) -> "Layer":
        """Open helium, of which it may take up the volume `room` per area."""
        spreading = 1 / (2 * equivalent_length)
        widest = min(WIDEST_SPREAD, math.sqrt(1 + 2 * spreading * room))
        return cls(equivalent_length, min((widest - 1) / spreading or room, room), spreading)

    def truncated(self) -> "Layer":
        """The same layer, without the resistance of what would lie beyond its depth."""
        return replace(self, equivalent_length=self._length_within_depth())

    def cells(self, first: float, growth: float, count: int | None = None) -> tuple[Array, Array]:
        """Each cell's equivalent length, and each node's volume."""
        within = self._length_within_depth()
        is_one_cell = count == 1 or self.depth <= first  # Alone, a sliver's drop would be lost in rounding.
        has_outer_cell = not is_one_cell and within < (1 - SMALL_REMAINDER) * self.equivalent_length
        edges = positions(
            graded_widths(self.depth, first, math.inf, growth, count and count - has_outer_cell)
        )
        if has_outer_cell:
            edges = np.append(edges, self.depth)
        lengths = self._lengths_between(edges)
        lengths[-1] += max(self.equivalent_length - lengths.sum(), 0.0)
        faces = np.concatenate([[0.0], (edges[:-1] + edges[1:]) / 2, [self.depth]])
        return lengths, np.diff(faces + self.spreading * faces**2 / 2)

    def cells_for(self, site: Site, flux: float, count: int | None = None) -> tuple[Array, Array]:
        """The cells that this study needs for fluxes up to `flux`: a steady one needs only one."""
        depth = min(max(self.depth, THINNEST_LAYER * self.equivalent_length), self.equivalent_length)
        first = first_width(site.coolant, flux, depth) / site.resolution
        return self.cells(first, GROWTH / site.resolution, count or (None if site.transient else 1))

    def _lengths_between(self, edges: Array) -> Array:
        """The equivalent length of the helium from each distance to the next."""
        inner, outer = 1 + self.spreading * edges[:-1], 1 + self.spreading * edges[1:]
        return np.diff(edges) * (inner + outer) / (2 * (inner * outer) ** 2)

    def _length_within_depth(self) -> float:
        return self._lengths_between(np.array([0.0, self.depth])).item()
