"""A He II duct that is heated from one side."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from cryonet.correlations import SPREADING, untested
from cryonet.language import (
    ComponentRecord,
    Dimension,
    Energy,
    Eq,
    Hint,
    LimitRecord,
    Load,
    Margin,
    Mesh,
    Parameter,
    PortRecord,
    Range,
    der,
    error_indicator,
    output,
    peak,
)
from cryonet.media import CoolantPort, Layer, StillRecord, Surface, layered_wall, level_records, superfluid_in
from cryonet.mesh import SolutionSoFar
from cryonet.network import Site

from ..surfaces import arguments
from .duct_mesh import graded_widths, width_near_heat
from .mouth import missing_mouths
from .passage import ENDS, NARROW_GAP, Passage

CORRELATION = "Tatsumoto's side-heated duct correlation"
# A steady state is exact at the nodes, and its peak between them is so flat that these find it to 1e-6.
CELLS = 24
# The share of the gap, at most, that stores heat as the wall's layer [ours].
LAYER_SHARE = 0.9


class HeatedDuct(Passage):
    """A level duct of He II, one of whose wide walls has an even `heat_flux`.

    Along the duct, -dPhi/dx = q^3. Between the wall and that stream of heat lies the equivalent length
    `length / 0.78`, after Tatsumoto's correlation, which was tested on gaps of 0.2 to 2 times the length.
    """

    length = Parameter("m", positive=True, description="The heated length, from port to port.")
    width = Parameter("m", positive=True, description="That of the heated wall.")
    gap = Parameter("m", positive=True, description="The distance from it to the opposite wall.")
    diameter = area = None
    heat_flux = Load("W/m^2", minimum=0, description="The heat that is put in, per area of the wall.")
    surface = arguments.kapitza_surface()
    film_coefficient = arguments.film_coefficient()
    depth = arguments.depth()
    layers = Dimension(description="The number of cells of He II across the gap. Normally left out.")
    wall = CoolantPort(
        Passage.grid, optional=True, description="The helium along the duct, for whatever else lies in it."
    )

    def equations(self) -> Iterator[Eq]:
        law, grid, helium, Q = self.law, self.grid, self.helium, self.Q
        yield Eq(helium[0].T, self.port_a.T)
        yield Eq(helium[-1].T, self.port_b.T)
        yield Eq(Q[0], self.port_a.Q)
        yield Eq(Q[-1], -self.port_b.Q)

        yield from law.layer_equations(self.heat_flux, helium)
        heat = law.wall_area * law.flux_beyond(self.heat_flux, helium)
        if self.wall is not None:
            yield Eq(self.wall.T, helium.T)
            heat += self.wall.Q
        yield Eq(self.node_volume * der(helium.H), grid.drop(Q) + heat)

        spread = self.heat_flux * grid.dx / 2 / self.gap
        yield law.across(
            Q[1:-1] / self.flow_area, helium[:-1], helium[1:], self.path, self.q_critical, spread
        )

    def margins(self) -> Iterator[Margin]:
        yield from self.law.margins(self.T_wall, self.helium)
        yield self.law.margin(self.helium, passive=True)

    def ranges(self) -> Iterator[Range]:
        return self.law.ranges(self.T_wall, self.helium)

    def energy_terms(self) -> Energy:
        stored = self.node_volume * self.helium.H + self.law.stored_energy()
        return Energy(supplied=self.heat_flux * self.length * self.width, stored=stored)

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield from self.law.hints()

    @output("K")
    def T_wall(self) -> Any:
        """The heated wall's temperature at each node."""
        return self.law.wall_temperature(self.heat_flux, self.helium)

    @output("W/m^2", watched=True)
    def surface_flux(self) -> Any:
        """The heat flux that leaves the wall."""
        return self.heat_flux

    def setup(self, site: Site) -> dict[str, Any]:
        records = [record for port in ENDS for record in level_records(site, port)]
        coolant = superfluid_in(self, site).local(records, self.depth)
        mesh = site.shared_mesh() if site.is_joined("wall") else self._own_mesh(site)
        surface = Surface(
            area=self.width * mesh.node_length,
            sides=(self.length, self.width),
            surface=self.surface,
            film_coefficient=self.film_coefficient,
            peak_flux=peak(self.heat_flux),
            layers=self.layers,
        )
        law = layered_wall(coolant, surface, site, self._layer())
        return self.grid.settings(mesh) | {
            "law": law,
            **self.start_settings(site),
            "flow_area": self.section,
            "path": mesh.dx,
            "node_volume": surface.area * (self.gap - law.layer_volume.sum()),
            "q_critical": (coolant.Phi_scale / self.length) ** (1 / 3),
            "checks_mesh": site.transient
            and not self.cells
            and any(_has_source(site, port) for port in ENDS),
        }

    def describe_port(self, port: str, site: Site) -> PortRecord:
        shape = {"section": self.section, "width": self.width, "gap": self.gap}
        if port == "wall":
            beyond_layer = self.length * self.width * (self.gap - self._layer().depth)
            return StillRecord(**shape, volume=beyond_layer, mesh=self._own_mesh(site))
        return StillRecord(
            **shape,
            volume=self.component_record.coolant_volume,
            length=self.length,
            opposite="port_b" if port == "port_a" else "port_a",
            pressure=None if self.depth is None else superfluid_in(self, site).pressure_at(self.depth),
        )

    def describe_component(self) -> ComponentRecord:
        heat = peak(self.heat_flux) * self.length * self.width
        return (
            super()
            .describe_component()
            .replace(
                coolant_volume=self.length * self.section,
                coolant_length=self.length,
                peak_heat=heat if self.T_start is None else math.inf,
            )
        )

    def describe_limits(self, site: Site) -> LimitRecord:
        return LimitRecord(scatter={CORRELATION: 0.13}, missing_parts=missing_mouths(self, site))

    @error_indicator
    def flux_beyond_layers(self) -> Any:
        """Above 1 where the flux is too high for the cells of helium at the wall."""
        return self.law.mesh_error(self.surface_flux)

    def adapt_mesh(self, solution: SolutionSoFar, site: Site) -> dict[str, Any] | None:
        across = site.settings_of(self)["law"].review_mesh(solution.peak("surface_flux")) or {}
        return (super().adapt_mesh(solution, site) or {}) | across or None

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from site.settings_of(self)["law"].review(read)
        if self.depth is not None:
            yield from site.coolant.review_depth()
        if min(self.gap, self.width) < NARROW_GAP:
            yield "laminar flow may matter in so narrow a gap, but is left out. Use a Duct with a heat_load."
        yield from untested(CORRELATION, "ratios of gap to heated length", self.gap / self.length, 0.2, 2)

    def _layer(self) -> Layer:
        equivalent_length = self.length / SPREADING
        return Layer(equivalent_length, min(equivalent_length, LAYER_SHARE * self.gap))

    def _own_mesh(self, site: Site) -> Mesh:
        """Even cells, and finer ones toward an end at which heat is put in, or its start may jump."""
        cells = self.cells or math.ceil(CELLS * site.resolution)
        is_steep = self.T_start is not None or any(_has_source(site, port) for port in ENDS)
        if self.cells or not (site.transient and is_steep):
            return Mesh.even(self.length, cells)
        superfluid_in(self, site)
        at_a, at_b = (width_near_heat(site, port, self.length, self.section, 0.0) for port in ENDS)
        return Mesh.of_widths(
            graded_widths(self.length, (at_a, at_b), (), self.length / cells, site.resolution)
        )


def _has_source(site: Site, port: str) -> bool:
    """Whether a solid or a heated wall lies at this end."""
    return any(
        not neighbour.port.wetted or site.record_of(neighbour, StillRecord).heated_area
        for neighbour in site.neighbours(port)
    )
