"""A heated vertical channel, limited by departure from nucleate boiling (DNB)."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import Energy, Eq, Hint, Load, Mesh, Parameter, PortRecord, Variable, der, output
from cryonet.network import Site

from .advection import from_upstream
from .friction import Churchill
from .mesh import plain_cells
from .validity import Inflow, boiling_notes, convection_notes, hot_wall_notes, shared_surface_notes
from .wall_law import wall_law
from .walled import Section, WalledChannel, solids_at


class UpflowChannel(WalledChannel):
    """A vertical round channel, entered at the bottom by `port_a`, with an even `heat_flux`.

    The flux is on a wire on its axis or, without one, on its wall. `wall` takes a conductor in the wire's
    place. It has the balances and the wall of a `Pipe` without inertia, but each cell holds the state that
    leaves it (first order), which is on the safe side for the limits.

    Its limits are dryout, and DNB by Matsumoto et al. (2017), who tested hydrogen at 400 to 1100 kPa,
    0.5 to 15 m/s and up to 8 K of subcooling.
    """

    diameter = Parameter("m", positive=True, description="The bore.")
    wire_diameter = Parameter("m", None, positive=True, description="That of a heated wire on the axis.")
    heat_flux = Load("W/m^2", minimum=0, description="The load on the wire or, without one, on the wall.")
    heat_capacity = Parameter("J/(m^2*K)", None, positive=True, description="That of the heated surface.")
    surface = Variable("K", WalledChannel.grid, optional=True, description="That surface, if it stores heat.")

    def check_parameters(self) -> None:
        if self.wire_diameter is not None and self.wire_diameter >= self.diameter:
            raise ParameterError(
                f"{self}: wire_diameter must be smaller than the diameter, {self.diameter:g} m."
            )

    def section(self, site: Site) -> Section:
        solids, wire = solids_at(site, "wall"), self.wire_diameter
        if wire and not solids:
            solids = [PortRecord(solid_section=math.pi / 4 * wire**2, perimeter=math.pi * wire)]
        if wire and not math.isclose(wire, found := _diameter_of(solids), rel_tol=0.01):
            raise ModelError(
                f"{self} has a wire_diameter of {wire:g} m, but the conductor in it measures {found:g} m: "
                "leave it out."
            )
        return Section.around(solids, self.diameter, self.length, self)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port != "wall":
            return super().describe_port(port, site)
        neighbours = site.neighbours("wall")
        if any(neighbour.port.grid for neighbour in neighbours):
            return PortRecord(has_wall_law=True, mesh=Mesh.even(self.length, 1))  # It takes the conductor's.
        return PortRecord(has_wall_law=True, mesh=plain_cells(self.length, self.cells, site))

    def setup(self, site: Site) -> dict[str, Any]:
        section, wire = self.section(site), _diameter_of(solids_at(site, "wall")) or self.wire_diameter
        return {
            **self.channel_settings(site, site.shared_mesh(), section.area, section.hydraulic_diameter, 90),
            **self.wall_settings(site, section),
            "friction_law": Churchill(roughness=self.roughness),
            "heat_transfer": wall_law(site.coolant, is_transient=site.transient, wire_diameter=wire),
            "is_second_order": False,
            "is_evenly_heated": not site.is_joined("wall"),
        }

    def equations(self) -> Iterator[Eq]:
        area = self.wall_perimeter * self.node_length
        heat = area * self.heat_flux + (0 if self.wall is None else self.wall.Q)
        for leaving in (yield from self.wall_fluxes()):
            yield Eq(der(self._stored_in_surface()), heat - area * leaving)
            heat = heat if self.is_steady else area * leaving
        yield from self.flow_equations(heat)

    def rise(self) -> float:
        return self.length

    def load_flux(self) -> Any:
        return self.heat_flux

    def wall_temperatures(self) -> list[Any]:
        if self.wall is not None:
            return [self.wall.T]
        return [] if self.heat_capacity is None else [self.surface]

    def _stored_in_surface(self) -> Any:
        if self.heat_capacity is None:
            return 0
        return self.wall_perimeter * self.node_length * self.heat_capacity * self.wall_temperatures()[0]

    def energy_terms(self) -> Energy:
        return Energy(
            supplied=self.wall_perimeter * self.node_length * self.heat_flux,
            removed=self.lifting_power(),
            stored=self.stored_in_fluid() + self._stored_in_surface(),
        )

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield Hint(self.surface, scale=1)

    @output("")
    def heading(self) -> Any:
        """1 while the flow at the bottom runs upward, and -1 while it runs downward."""
        return from_upstream(self.m_flow[0] / self.flow_area, self.G_scale, 1, -1)

    def coolant_volume(self) -> float:
        return math.pi / 4 * (self.diameter**2 - (self.wire_diameter or 0.0) ** 2) * self.length

    def has_direction(self) -> bool:
        return True

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        is_heated = np.atleast_1d(read("heat_flux") > 0) | site.is_joined("wall")
        if not is_heated.any():
            return
        stream, (p, h, G) = site.coolant, self.read_faces(read, site)
        inflow = Inflow.of_faces(p, h, G, is_heated)
        yield from convection_notes(stream, inflow, site.settings_of(self)["flow_diameter"])
        yield from shared_surface_notes(len(solids_at(site, "wall")))
        if stream.boils and p.min() < stream.fluid.p_critical:
            yield from boiling_notes(stream, inflow, 90)
        else:
            yield from hot_wall_notes(stream, read("T_wall"), read("T"))


def _diameter_of(solids: list[PortRecord]) -> float:
    """That of a round wire with their ratio of area to perimeter; zero if there are none."""
    perimeter = sum(solid.perimeter or 0.0 for solid in solids)
    return 4 * sum(solid.solid_section or 0.0 for solid in solids) / perimeter if solids else 0.0
