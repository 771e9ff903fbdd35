"""The He II beside a wall, through which heat spreads, and its cells.

A step of flux q warms a depth of the order of the length for which q is critical, so the first cell is a
small part of that depth, and each next one is wider by a fixed factor.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cryonet.language import Array, CoolantRecord, Mesh
from cryonet.mesh import GROWTH as GROWTH
from cryonet.network import Site

CELLS_PER_DEPTH = 2000
# The first cell, as a share of the whole: at most, where the flux is not known, and at least.
COARSEST_START = 1e-2
UNKNOWN_START = 1e-6
FINEST_START = 1e-11
# Of its equivalent length. A thinner layer is not cut finer, or its cells' drops would be lost in rounding.
THINNEST_LAYER = 1e-3
# Spreading is followed until the area has grown this much; beyond lies 0.1 % of the resistance.
WIDEST_SPREAD = 30.0
FEW_CELLS_SPREAD = 8.0
# Of a layer's resistance. If more lies beyond its depth, that gets a cell of its own with no helium. Added to
# the last cell, it would cut off half of that cell's helium from the wall, an error of first order.
SMALL_REMAINDER = 0.01
# Of the neighbours' helium: what a layer may hold besides it, where it cannot take any from them.
INVENTED_SHARE = 0.01


def first_width(coolant: Any, flux: float, length: float) -> float:
    """The width of the cell beside a wall that takes up to `flux`, in He II of this `length`."""
    if math.isinf(flux):
        return UNKNOWN_START * length
    depth = coolant.Phi_scale / min(max(flux, 1e-6), 1e30) ** 3
    return max(min(depth / CELLS_PER_DEPTH, COARSEST_START * length), FINEST_START * length)


def room_to_spread(site: Site, port: str) -> float:
    """The volume, in m^3, that a model of spreading may fill at this port without inventing much helium."""
    records = site.records(port, CoolantRecord)
    if any(record.is_reservoir for record in records):
        return math.inf
    return INVENTED_SHARE * sum(record.volume for record in records) or 1e-15


def level_records(site: Site, port: str) -> list[CoolantRecord]:
    """The records that tell a port's depth: its neighbours', or else those beyond a part with no length."""
    records = site.records(port, CoolantRecord)
    if any(record.pressure or record.is_reservoir for record in records):
        return records
    beyond = []
    for neighbour, record in zip(site.neighbours(port), records, strict=True):
        if record.opposite and record.section and not record.length:
            beyond += site.of(neighbour.component).records(record.opposite, CoolantRecord)
    return records + beyond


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

    def first_cell(self, coolant: Any, flux: float) -> float:
        """The width that the cell at the wall needs for fluxes up to `flux`."""
        depth = min(max(self.depth, THINNEST_LAYER * self.equivalent_length), self.equivalent_length)
        return first_width(coolant, flux, depth)

    def flux_for(self, coolant: Any, first: float) -> float:
        """The highest flux for which a first cell of this width is fine enough."""
        if first <= self.first_cell(coolant, 1e30):
            return math.inf
        return (coolant.Phi_scale / (CELLS_PER_DEPTH * first)) ** (1 / 3)

    def cells(self, first: float, growth: float, count: int | None = None) -> tuple[Array, Array]:
        """Each cell's equivalent length, and each node's volume."""
        within = self._length_within_depth()
        is_one_cell = count == 1 or self.depth <= first  # Alone, a sliver's drop would be lost in rounding.
        has_outer_cell = not is_one_cell and within < (1 - SMALL_REMAINDER) * self.equivalent_length
        edges = Mesh.graded(self.depth, first, math.inf, growth, count and count - has_outer_cell).x
        edges = np.append(edges[:-1], [self.depth] * (2 if has_outer_cell else 1))
        return self._lengths_and_volumes(edges, (edges[:-1] + edges[1:]) / 2)

    def few_cells(self, first: float, ratio: float, count: int | None = None) -> tuple[Array, Array]:
        """The same for nodes that are each up to `ratio` times as far from the wall as the one before.

        Neighbours divide the helium at their geometric mean, which keeps so few cells accurate.
        """
        depth = min(self.depth, (FEW_CELLS_SPREAD - 1) / self.spreading)
        if count == 1 or depth <= 2 * first:
            return self.cells(math.inf, 1.0, 1)
        has_outer_cell = count != 2 and self._length_within_depth() < 0.9 * self.equivalent_length
        nodes = count - has_outer_cell if count else 1 + math.ceil(math.log(depth / first) / math.log(ratio))
        x = np.geomspace(first, depth, nodes)
        edges = np.concatenate([[0.0], x, [depth] if has_outer_cell else []])
        return self._lengths_and_volumes(edges, np.append(first / 2, np.sqrt(edges[1:-1] * edges[2:])))

    def cells_for(self, site: Site, flux: float, count: int | None = None) -> tuple[Array, Array]:
        """The cells that this study needs for fluxes up to `flux`: a steady one needs only one."""
        first = self.first_cell(site.coolant, flux) / site.resolution
        return self.cells(first, GROWTH / site.resolution, count or (None if site.transient else 1))

    def _lengths_and_volumes(self, edges: Array, between: Array) -> tuple[Array, Array]:
        lengths = self._lengths_between(edges)
        lengths[-1] += max(self.equivalent_length - lengths.sum(), 0.0)
        faces = np.concatenate([[0.0], between, [self.depth]])
        return lengths, np.diff(faces + self.spreading * faces**2 / 2)

    def _lengths_between(self, edges: Array) -> Array:
        """The equivalent length of the helium from each distance to the next."""
        inner, outer = 1 + self.spreading * edges[:-1], 1 + self.spreading * edges[1:]
        return np.diff(edges) * (inner + outer) / (2 * (inner * outer) ** 2)

    def _length_within_depth(self) -> float:
        return self._lengths_between(np.array([0.0, self.depth])).item()
