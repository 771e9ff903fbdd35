"""Where a conductor needs fine cells, and whether a run had them."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.language import Mesh, peak
from cryonet.media import ConductorScales

from .loads import places_in
from .mesh import (
    CELLS_PER_FRONT,
    GROWTH,
    Stretch,
    graded_mesh,
    zone_stretches,
    zones_to_resolve,
)
from .placement import Placement

# Without fronts: the cells of a conductor that is alike all along, and of any other.
EVEN_CELLS, UNEVEN_CELLS = 10, 40
# A front is in a cell across which the metal's share of the current changes by this much.
FRONT_STEP = 0.25
# As multiples of the width wanted: cells in which a front is a reason to repeat a run, or to warn.
TOO_COARSE, FAR_TOO_COARSE = 1.5, 3.0


class CellPlan:
    def __init__(self, placement: Placement) -> None:
        self.placement, self.conductor, self.site = placement, placement.conductor, placement.site
        self.disturbed = self.conductor.disturbed()
        self.is_checked = self.site.transient and not (self.conductor.cells or self.conductor.resolved_length)

    def front_cell(self, scales: ConductorScales) -> float:
        """The width of the cells that a front needs, at the default resolution."""
        return (
            self.conductor.cell_size
            or min(scales.front_length, self.placement.cooled_length) / CELLS_PER_FRONT
        )

    def own_mesh(self) -> Mesh:
        conductor, length, site = self.conductor, self.conductor.length, self.site
        if conductor.cells:
            return Mesh.even(length, conductor.cells).fixed()
        places = np.union1d(places_in(conductor.field), places_in(conductor.heat_load))
        stretches = self._front_stretches() + self._load_stretches() + self._peak_stretches()
        if places.size or self.placement.is_touched or (site.transient and not stretches):
            stretches.append(Stretch(0, length, length / UNEVEN_CELLS))
        elif not stretches:
            return Mesh.even(length, EVEN_CELLS)
        mesh = graded_mesh(length, self.disturbed.origin, stretches, site.resolution, conductor)
        return mesh.with_nodes_at(places)

    def _front_stretches(self) -> list[Stretch]:
        conductor, zones = self.conductor, self.site.met.get("zones")
        if not (peak(conductor.disturbance) or zones or (conductor.resolved_length and self.site.transient)):
            return []
        width = self.front_cell(self.placement.scales)
        stretches = zone_stretches(zones, width) if zones else []
        if peak(conductor.disturbance) or conductor.resolved_length:
            widest = conductor.cell_size or self.placement.scales.front_length / CELLS_PER_FRONT
            stretches += self.disturbed.stretches(conductor.resolved_length, width, widest)
        return stretches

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
            Stretch(x, x, width, 2 * GROWTH) for x, width in zip(corners, widths, strict=True)
        ]

    def is_outside(self, mesh: Mesh) -> NDArray[np.bool_]:
        """Which cells a front must not enter."""
        return np.zeros(mesh.dx.size, dtype=bool)

    def review(self, mesh: Mesh, highest_of: Callable[[str], Any]) -> dict[str, Any] | None:
        if not self.is_checked:
            return None
        placement = self.placement
        met, current = dict(self.site.met), placement.current
        if not placement.drive.has_known_current:
            met["current"] = current = float(np.max(highest_of("current_magnitude")))
        scales = placement.scales_at(placement.scales.position, placement.drive.highest_field, current)
        width = self.front_cell(scales)
        x, known = mesh.x, met.get("zones", ())
        is_crossed = highest_of("front_step") > FRONT_STEP
        is_unfit = is_crossed & (mesh.dx > TOO_COARSE * width / self.site.resolution)
        if current <= 1.1 * placement.current:
            for zone in known:  # Its cells are as fine as they can be.
                is_unfit &= (x[:-1] < zone.start) | (x[1:] > zone.stop)
        if not is_unfit.any():
            return None
        origin = self.disturbed.origin if peak(self.conductor.disturbance) else None
        return met | {"zones": zones_to_resolve(x, is_crossed, origin, width, known)}

    def warnings(self, mesh: Mesh, read: Callable[[str], Any]) -> Iterator[str]:
        if not (self.is_checked and self.site.met.get("zones")):
            return
        widths = mesh.dx[(read("front_step") > FRONT_STEP).any(axis=0)]
        wanted = self.front_cell(self.placement.scales)
        if widths.size and widths.max() > FAR_TOO_COARSE * wanted:
            yield (
                f"its normal zone is so long that the fronts ran in cells of up to {widths.max():.2g} m, "
                f"where they need {wanted:.2g} m. There they are too slow, so the resistance is too low. "
                "Raise the resolution to see how much that matters."
            )
