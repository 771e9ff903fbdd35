"""The cell size that a conductor wants, and how that follows its fronts in a run."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from cryonet.errors import SizeError
from cryonet.language import MAX_CELLS, Mesh, held_at, peak, terms_of
from cryonet.media import ConductorScales
from cryonet.mesh import GROWTH, CellSize, SolutionSoFar, Stretch

from .loads import follows_network, places_in
from .mesh import GUARD_CELLS, fronts_in, normal_zones
from .placement import Placement

CELLS_PER_FRONT, CELLS_PER_ZONE = 4, 20
# Without fronts: the cells of a conductor that is alike all along, and of any other.
EVEN_CELLS, UNEVEN_CELLS = 10, 40
# A front is in a cell across which the metal's share of the current changes by this much.
FRONT_STEP = 0.1
# At a front, a cell may be as wide as this share of the distance that the front has covered.
SHARE_OF_DISTANCE = 1e-3
# As multiples of the width wanted: cells in which a front asks for a new mesh, or is warned of.
TOO_COARSE, FAR_TOO_COARSE = 1.3, 8.0


class CellPlan:
    """The cells of a conductor whose fronts advance by conduction."""

    def __init__(self, placement: Placement) -> None:
        self.placement, self.conductor, self.site = placement, placement.conductor, placement.site
        self.disturbed, self.feedback = self.conductor.disturbed(), self.site.mesh_feedback

    def front_cell(self, scales: ConductorScales, is_travelling: bool = False) -> float:
        """The width of the cells that a front needs, at the default resolution.

        Whether a zone grows at all depends on the cells far more than the speed of its fronts does.
        """
        length = min(scales.front_length * (2 if is_travelling else 1), self.placement.cooled_length)
        return self.conductor.cell_size or length / CELLS_PER_FRONT

    def own_mesh(self) -> Mesh:
        conductor, length, site = self.conductor, self.conductor.length, self.site
        if conductor.cells:
            return Mesh.even(length, conductor.cells).fixed()
        places = np.union1d(places_in(conductor.field), places_in(conductor.heat_load))
        stretches = self._disturbance_stretches() + self._load_stretches() + self._peak_stretches()
        stretches += self._zone_stretches()
        if places.size or self.placement.is_touched or (site.transient and not stretches):
            stretches.append(Stretch(0, length, length / UNEVEN_CELLS))
        elif not stretches:
            return Mesh.even(length, EVEN_CELLS)
        # Away from the fine cells there is little to resolve, so the others grow twice as fast as is usual.
        size, origin = CellSize.of(length, stretches, 2 * GROWTH), self.disturbed.origin
        if size.cell_counts([0, length])[0] * site.resolution > MAX_CELLS:
            raise SizeError(f"{conductor} would need more than the limit of {MAX_CELLS:,} cells.")
        mesh = Mesh.fitted(size, site.resolution, nodes_at=[origin]).with_nodes_at(places)
        is_marked = peak(conductor.disturbance) and 0 < origin < length and origin in mesh.x
        return replace(mesh, marks=tuple(sorted({*mesh.marks, origin}))) if is_marked else mesh

    def _disturbance_stretches(self) -> list[Stretch]:
        conductor, disturbed = self.conductor, self.disturbed
        if not (peak(conductor.disturbance) or (conductor.resolved_length and self.site.transient)):
            return []
        width = self.front_cell(self.placement.scales)
        if "t" in self.feedback and not _acts_after(conductor.disturbance, self.feedback["t"]):
            # The hot spot stays here, but it is broad.
            return [Stretch(disturbed.start, disturbed.stop, max(disturbed.extent / 8, 4 * width))]
        widest = conductor.cell_size or self.placement.scales.front_length / CELLS_PER_FRONT
        return disturbed.stretches(conductor.resolved_length, width, max(width, widest))

    def _zone_stretches(self) -> list[Stretch]:
        """Fine cells at each front and ahead of it, and coarser ones in the normal zones behind."""
        if "fronts" not in self.feedback:
            return []
        finest = self._cell_at_fronts()
        return [front.stretch(finest) for front in self.feedback["fronts"]] + [
            Stretch(start, stop, max((stop - start) / CELLS_PER_ZONE, finest))
            for start, stop in self.feedback["zones"]
        ]

    def _cell_at_fronts(self) -> float:
        scales, fronts = self.placement.scales, self.feedback.get("fronts")
        if not fronts:
            return self.front_cell(scales)
        distance = sum(stop - start for start, stop in self.feedback["zones"]) / len(fronts)
        return max(self.front_cell(scales, is_travelling=True), SHARE_OF_DISTANCE * distance)

    def _peak_stretches(self) -> list[Stretch]:
        """With a power law, nearly all the voltage arises close to the highest field."""
        drive, n_value = self.placement.drive, self.conductor.n_value
        place = drive.strongest_place(drive.highest_field) if n_value else None
        if place is None:
            return []
        gaps = np.abs(places_in(drive.highest_field) - place)
        nearest = gaps[gaps > 1e-9 * self.conductor.length].min(initial=self.conductor.length)
        return [Stretch(place, place, nearest / (CELLS_PER_FRONT * n_value))]

    def _load_stretches(self) -> list[Stretch]:
        """Fine cells at the corners of a heat load, and at the ends that are joined."""
        length = self.conductor.length
        ends = [x for port, x in (("end_a", 0.0), ("end_b", length)) if self.site.is_joined(port)]
        corners = np.unique(np.clip(places_in(self.conductor.heat_load), 0, length))
        if not ends and not corners.size:
            return []
        bend = min(self.placement.cooled_length, length / UNEVEN_CELLS) / CELLS_PER_FRONT
        gaps = np.diff(np.concatenate([[-math.inf], corners, [math.inf]]))
        nearest = np.minimum(gaps[:-1], gaps[1:])
        # A finely tabulated load is smooth, and has a node at each of its points.
        widths = np.minimum(nearest / 4, bend) if corners.size <= UNEVEN_CELLS else nearest
        return [Stretch(x, x, bend) for x in ends] + [
            Stretch(x, x, width) for x, width in zip(corners, widths, strict=True)
        ]

    def indicator_settings(self, mesh: Mesh) -> dict[str, Any]:
        resolution = self.site.resolution
        if not self.site.transient or mesh.is_fixed or self.conductor.resolved_length:
            return {"checks_mesh": False}
        # A front is stopped a little short of the coarse cells, so that its own need not be remapped.
        widths_nearby = maximum_filter1d(mesh.dx, 2 * GUARD_CELLS + 1)
        return {
            "checks_mesh": True,
            "allowed_step": min(FRONT_STEP / resolution, 0.5),
            "coarseness": widths_nearby * resolution / (TOO_COARSE * self._cell_at_fronts()),
            "meshed_current": self.placement.current or 1.0,
        }

    def adapted(self, mesh: Mesh, solution: SolutionSoFar) -> dict[str, Any] | None:
        """Where the fronts and the normal zones are now."""
        if math.isinf(solution.t):
            return None
        share, widest = solution["metal_share"], self.conductor.length / 2
        feedback = {
            "t": solution.t,
            "fronts": fronts_in(mesh, share, widest, self.feedback.get("fronts", ())),
            "zones": normal_zones(mesh, share, FRONT_STEP),
            "widest_at_fronts": max(self.feedback.get("widest_at_fronts", 0.0), self._cell_at_fronts()),
        }
        if not self.placement.drive.has_known_current:
            feedback["current"] = max(float(solution["current_magnitude"]), self.feedback.get("current", 0.0))
        return feedback

    def warnings(self) -> Iterator[str]:
        widest = self.feedback.get("widest_at_fronts", 0.0) / self.site.resolution
        if widest and widest > FAR_TOO_COARSE * (wanted := self.front_cell(self.placement.scales)):
            yield (
                f"its normal zone is so long that the fronts ran in cells of up to {widest:.2g} m, "
                f"where they need {wanted:.2g} m. There they are too slow, so the resistance is too low. "
                "Raise the resolution to see how much that matters."
            )


class ForcedFlowCells(CellPlan):
    """The expanding coolant pushes these fronts, whatever their width. Coarse cells speed them up."""

    def front_cell(self, scales: ConductorScales, is_travelling: bool = False) -> float:
        return self.conductor.cell_size or min(scales.front_length, self.conductor.length / 20)

    def warnings(self) -> Iterator[str]:
        yield from ()


def _acts_after(load: Any, t: float) -> bool:
    signals = (term.signal for term in terms_of(load) if term.signal)
    changes = any(time > t for signal in signals for time in signal.break_times())
    return changes or follows_network(load) or bool(held_at(load, t) or held_at(load, math.inf))
