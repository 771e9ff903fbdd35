"""The cells of a conductor in forced flow, whose fronts the expanding coolant pushes along.

In coarse cells such a front runs too fast, and may quench the whole conductor. So a run stops as soon as a
front leaves its fine cells, and is repeated with fine cells that reach much further.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.language import Mesh, peak
from cryonet.media import ConductorScales

from .cells import FRONT_STEP, CellPlan
from .mesh import GROWTH, MOST_FINE_CELLS, Stretch, Zone

# A cell may be as wide as this share of the way that a front has gone to reach it.
SHARE_OF_WAY = 0.004
# The fine cells to either side in a first run, and how many times further they reach in each new one.
FIRST_FINE_CELLS, FURTHER = 60, 60.0
# After this many repeats the fronts go where they will, with a warning.
MOST_REPEATS = 5


class ForcedFlowCells(CellPlan):
    def front_cell(self, scales: ConductorScales) -> float:
        return self.conductor.cell_size or scales.front_length

    def _zones(self) -> tuple[Zone, ...]:
        if zones := self.site.met.get("zones"):
            return zones
        if not peak(self.conductor.disturbance):
            return ()
        reach = FIRST_FINE_CELLS * self.front_cell(self.placement.scales) + self.disturbed.extent / 2
        return (self._zone(self.disturbed.origin, reach),)

    def _zone(self, seed: float, reach: float) -> Zone:
        return Zone(max(seed - reach, 0.0), seed, min(seed + reach, self.conductor.length))

    def _front_stretches(self) -> list[Stretch]:
        if self.conductor.resolved_length or not self.site.transient:
            return super()._front_stretches()
        width = min(self.front_cell(self.placement.scales), self.conductor.length / 20)
        stretches, share = [], self._share_of_way()
        for start, seed, stop in self._zones():
            near = max(seed - width / share, start), min(seed + width / share, stop)
            stretches.append(Stretch(*near, width))
            for first, last in ((near[0], start), (near[1], stop)):
                stretches.append(Stretch(min(first, last), max(first, last), width, seed=first, slope=share))
        if peak(self.conductor.disturbance):
            at_edge = min(max(self.disturbed.extent / 2, width / 4), width)
            edges = self.disturbed.start, self.disturbed.stop
            stretches += [Stretch(x, x, at_edge, 2 * GROWTH) for x in edges]
        return stretches

    def _share_of_way(self) -> float:
        """It is larger where many zones would take too many cells."""
        return SHARE_OF_WAY * max(1.0, 2 * len(self._zones()) / (SHARE_OF_WAY * MOST_FINE_CELLS))

    def is_outside(self, mesh: Mesh) -> NDArray[np.bool_]:
        """Which cells a front must not enter."""
        outside = np.full(mesh.dx.size, self.is_checked and self.site.met.get("repeats", 0) < MOST_REPEATS)
        return outside & ~self._is_in_a_zone(mesh)

    def _is_in_a_zone(self, mesh: Mesh) -> NDArray[np.bool_]:
        inside = np.zeros(mesh.dx.size, dtype=bool)
        for zone in self._zones():
            inside |= (mesh.x[1:] > zone.start) & (mesh.x[:-1] < zone.stop)
        return inside

    def review(self, mesh: Mesh, highest_of: Callable[[str], Any]) -> dict[str, Any] | None:
        if not self.is_checked:
            return None
        met, zones = dict(self.site.met), list(self._zones())
        # The run stops as the step reaches FRONT_STEP. Other fronts may be about to follow.
        steps = highest_of("front_step") * self.is_outside(mesh)
        if steps.max() < 0.99 * FRONT_STEP:
            return None
        if not self.placement.drive.has_known_current:
            met["current"] = float(np.max(highest_of("current_magnitude")))
        first_reach = FIRST_FINE_CELLS * self.front_cell(self.placement.scales)
        for cell in np.argsort(-steps)[: np.count_nonzero(steps > FRONT_STEP / 2)]:
            x, slack = float(mesh.x[cell]), 3 * float(mesh.dx[cell])
            if not any(zone.start <= x <= zone.stop for zone in zones):
                zones = self._reaching(x, slack, zones, first_reach)
        return met | {"zones": tuple(zones), "repeats": met.get("repeats", 0) + 1}

    def _reaching(self, x: float, slack: float, zones: list[Zone], first_reach: float) -> list[Zone]:
        """The zones, with the one that a front at x has left made longer, or else with a new one."""
        for i, zone in enumerate(zones):
            if zone.start - slack <= x <= zone.stop + slack:
                reach = max(zone.seed - zone.start, zone.stop - zone.seed)
                return [*zones[:i], self._zone(zone.seed, FURTHER * reach), *zones[i + 1 :]]
        return [*zones, self._zone(x, FURTHER * max(first_reach, slack))]

    def warnings(self, mesh: Mesh, read: Callable[[str], Any]) -> Iterator[str]:
        if self.is_checked and ((read("front_step") > FRONT_STEP) & ~self._is_in_a_zone(mesh)).any():
            yield (
                "it quenched in so many places that some fronts ran in coarse cells, where they are too "
                "fast. Give it a number of cells, and see how much that matters."
            )
