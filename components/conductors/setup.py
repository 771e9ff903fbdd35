"""The numbers and submodels of a conductor's equations, and what it tells its neighbours."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from cryonet.language import Mesh, PortRecord
from cryonet.media import SolidLayer, WallRecord, solid_tables
from cryonet.network import Site

from ..thermal.along import lumped_wall_notes
from .arguments import ConductorArguments
from .cells import CellPlan, ForcedFlowCells
from .drive import Circuit
from .heater import Glue
from .loads import places_in, values_at
from .placement import Placement
from .section import composite
from .sharing import sharing_law

# The conductance that holds a dry conductor at its starting temperature, over that from end to end.
HOLDING_SHARE = 1e-6


class Setup:
    def __init__(self, conductor: ConductorArguments, site: Site) -> None:
        self.conductor, self.site, self.placement = conductor, site, Placement(conductor, site)
        self.is_isolated = not (conductor.wetted_fraction or self.placement.is_touched)

    def record(self, port: str) -> PortRecord:
        conductor, placement = self.conductor, self.placement
        if not conductor.ports[port].grid:
            return WallRecord()
        if port != "port":
            return WallRecord(perimeter=placement.section.perimeter, mesh=self.cells.own_mesh())
        # The mesh depends on the wall law, which asks for this record. So only the other ports give it.
        return WallRecord(
            perimeter=placement.section.outer_perimeter(placement.coating),
            heated_area=placement.wetted_perimeter * conductor.length,
            solid_section=placement.section.outer_area(placement.coating),
            mesh=Mesh.even(conductor.length, 1),
        )

    @cached_property
    def cells(self) -> CellPlan:
        is_in_flow = any(record.has_wall_law for record in self.site.records("wall", WallRecord))
        return (ForcedFlowCells if is_in_flow else CellPlan)(self.placement)

    @cached_property
    def mesh(self) -> Mesh:
        return self.site.shared_mesh()

    @cached_property
    def disturbed_share(self) -> Any:
        return self.mesh.shares_of(self.cells.disturbed.start, self.cells.disturbed.stop)

    @cached_property
    def free_length(self) -> Any:
        """Of each node's surface. A heater takes its place over its share of the perimeter."""
        covered = min((self.conductor.heater_width or 0.0) / self.placement.section.perimeter, 0.99)
        return self.mesh.node_length - covered * self.disturbed_share * self.cells.disturbed.extent

    @cached_property
    def cooling(self) -> Any:
        return self.placement.wall_law(self.placement.wetted_perimeter * self.free_length)

    def settings(self) -> dict[str, Any]:
        conductor, site, placement = self.conductor, self.site, self.placement
        scales, section, T_rest = placement.scales, placement.section, placement.T_rest
        placement.refuse_overcurrent()
        T_warm, is_dry = max(scales.T_sharing, 1.05 * T_rest), not conductor.wetted_fraction
        H_scale, drive = float(scales.enthalpy(T_warm)), placement.drive
        current_scale = max(scales.critical_current, placement.current) or 1.0
        highest_field = drive.field_range[1]
        conduction = section.area * float(section.tables(highest_field, T_rest).mean("conductivity", T_rest))
        coated_perimeter = placement.wetted_perimeter or section.outer_perimeter(placement.coating)
        settings = conductor.grid.settings(self.mesh) | {
            "setup": self,
            "composite": composite(section, *drive.field_range, T_rest),
            "sharing": sharing_law(conductor.n_value, conductor.electric_field),
            "field_law": drive.field_law(),
            "cooling": self.cooling,
            "section": section.area,
            "disturbed_share": self.disturbed_share,
            "coat_area": coated_perimeter * self.free_length,
            "T_rest": T_rest,
            "H_scale": H_scale,
            "current_scale": current_scale,
            "field_limit": highest_field,
            "holding_conductance": HOLDING_SHARE * conduction / conductor.length**2,
            "has_known_current": drive.has_known_current,
            "has_known_field": drive.has_known_field,
            **self.cells.indicator_settings(self.mesh),
            "is_isolated": self.is_isolated,
            "starts_warm": conductor.T_start not in (None, T_rest),
            "is_held": is_dry
            and site.transient
            and (conductor.T_start is not None or site.is_joined("port")),
            "touches_store": not all(
                each.is_link or each.has_wall_law for each in site.records("wall", WallRecord)
            ),
        }
        if site.is_joined("pin_a"):
            settings["circuit"] = Circuit(
                current_integral_scale=current_scale**2 * scales.front_time,
                joule_energy_scale=H_scale * section.area * conductor.length,
            )
        if site.is_joined("jacket"):
            jacket = solid_tables(conductor.jacket_material, highest_field, T_rest)
            settings["jacket_resistivity"] = jacket.resistivity
        return settings | self._solid_layers(T_warm)

    def _solid_layers(self, T_warm: float) -> dict[str, SolidLayer]:
        conductor, placement, layers = self.conductor, self.placement, {}

        def layer(kind: Any, material: Any, thickness: float, radius: float | None = None) -> Any:
            tables = solid_tables(material, placement.drive.field_range[1], placement.T_rest)
            return kind.of(tables, thickness, T_warm, radius=radius, resolution=self.site.resolution)

        if placement.coating:
            layers["coat"] = layer(
                SolidLayer, conductor.insulation, placement.coating, placement.section.radius
            )
        if conductor.heater_width:
            layers["heater"] = layer(Glue, conductor.glue, conductor.glue_thickness)
            layers["heater"].area = conductor.heater_width * self.cells.disturbed.extent
            if placement.coating:
                layers["heater_cover"] = layer(SolidLayer, conductor.insulation, placement.coating)
        return layers

    def warnings(self, read: Callable[[str], Any]) -> Iterator[str]:
        is_state = read("T").ndim == 1
        if is_state and self.is_isolated and (np.any(read("heat_load")) or read("disturbance")):
            yield "nothing cools it, so it has no steady state under load. This result leaves the load out."
        yield from lumped_wall_notes(self.site)
        yield from self.cooling.review(read)
        currents = np.abs(read("transport_current")).ravel()
        if not (self.placement.drive.has_known_current or is_state):
            self.placement.refuse_starting_current(float(currents[0]))
        spare = np.atleast_2d(read("critical_current"))[0] - currents[0]
        # The first output time may lie in a quench, if the run continues another or reports only later.
        is_cold = not is_state and read("T")[0].max() < self.placement.scales.T_critical
        if is_cold and spare.min() < 0 < spare.max():
            x = self.mesh.x[spare.argmin()]
            yield f"as the run begins, its current is already above the critical one at x = {x:.4g} m."
        yield from self.placement.section.range_messages(read("T"), float(np.max(read("B"))), currents.any())
        if self.conductor.heater_width:
            glue = solid_tables(self.conductor.glue, 0.0, self.placement.T_rest)
            yield from glue.range_messages(read("T_beside"))
        if self.mesh.is_fixed and (places := places_in(field := self.placement.drive.highest_field)).size:
            inside = np.clip(places, 0, self.conductor.length)
            highest, seen = values_at(field, inside).max(), values_at(field, self.mesh.x).max()
            if seen < 0.99 * highest:
                yield f"its cells meet {seen:.3g} T of its peak field of {highest:.3g} T: leave out cells."
        yield from self.cells.warnings()
