"""A preset of `Pipe`: the heated vertical channel."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    ComponentRecord,
    Energy,
    Eq,
    Hint,
    Load,
    Mesh,
    Parameter,
    Variable,
    der,
    output,
)
from cryonet.media import WallRecord
from cryonet.network import Site

from .advection import from_upstream
from .convection import LAMINAR_NUSSELT
from .geometry import Section, solids_along, solids_at
from .mesh import plain_cells
from .pipes import Pipe


class UpflowChannel(Pipe):
    """A vertical round `Pipe`, entered at the bottom by `port_a`, with an even `heat_flux`.

    The flux is on a wire on its axis or, without one, on its wall. `wall` takes a conductor in the wire's
    place. Each cell holds the state that leaves it (first order), which is on the safe side for the limits.

    Its limits are dryout and DNB. For hydrogen that is by Matsumoto et al. (2017), who tested 400 to
    1100 kPa, 0.5 to 15 m/s and up to 8 K of subcooling. Other fluids take Katto and Ohno's correlation.
    """

    diameter = Parameter("m", positive=True, description="The bore.")
    wire_diameter = Parameter("m", None, positive=True, description="That of a heated wire on the axis.")
    heat_flux = Load("W/m^2", minimum=0, description="The load on the wire or, without one, on the wall.")
    heat_capacity = Parameter("J/(m^2*K)", None, positive=True, description="That of the heated surface.")
    surface = Variable("K", Pipe.grid, optional=True, description="That surface, if it stores heat.")

    # What is preset.
    inclination, friction, inertia, is_second_order = 90.0, "churchill", False, False
    heat_load, laminar_nusselt, transient_cooling = 0.0, LAMINAR_NUSSELT, False
    area = hydraulic_diameter = void_fraction = heat_transfer_coefficient = wall_exponent = None
    perimeter = outer_perimeter = inner_perimeter = outer_wall = inner_wall = side = None

    def heat_from_walls(self) -> Generator[Eq, None, Any]:
        """The load is on the surface, which may store it, and not in the fluid."""
        area = self.wall_perimeter * self.node_length
        heat = area * self.heat_flux + (0 if self.wall is None else self.wall.Q)
        for leaving in (yield from self.wall_fluxes()):
            yield Eq(der(self._stored_in_surface()), heat - area * leaving)
            heat = heat if self.is_steady else area * leaving
        return heat

    def load_flux(self) -> Any:
        return self.heat_flux

    def wall_temperatures(self) -> list[Any]:
        return super().wall_temperatures() or ([] if self.heat_capacity is None else [self.surface])

    def wetted_fluxes(self) -> list[Any]:
        return [self.wetted_flux(T) for T in self.wall_temperatures()] or [self.heat_flux]

    def _stored_in_surface(self) -> Any:
        if self.heat_capacity is None:
            return 0
        return self.wall_perimeter * self.node_length * self.heat_capacity * self.wall_temperatures()[0]

    def energy_terms(self) -> Energy:
        of_fluid = super().energy_terms()
        return replace(of_fluid, stored=of_fluid.stored + self._stored_in_surface())

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield Hint(self.surface, scale=1, start=self.T_start)

    @output("")
    def heading(self) -> Any:
        """1 while the flow at the bottom runs upward, and -1 while it runs downward."""
        return from_upstream(self.m_flow[0] / self.flow_area, self.G_scale, 1, -1)

    def check_parameters(self) -> None:
        if self.wire_diameter is not None and self.wire_diameter >= self.diameter:
            raise ParameterError(
                f"{self}: wire_diameter must be smaller than the diameter, {self.diameter:g} m."
            )

    def section(self, site: Site) -> Section:
        solids, wire = solids_at(site, "wall"), self.wire_diameter
        if wire and not solids:
            solids = [WallRecord(solid_section=math.pi / 4 * wire**2, perimeter=math.pi * wire)]
        if wire and not math.isclose(wire, found := _diameter_of(solids), rel_tol=0.01):
            raise ModelError(
                f"{self} has a wire_diameter of {wire:g} m, but the conductor in it measures {found:g} m: "
                "leave it out."
            )
        return Section.around(solids, self.diameter, self.length, self)

    def wire(self, site: Site) -> float | None:
        return _diameter_of(solids_at(site, "wall")) or self.wire_diameter

    def is_heated(self, site: Site) -> bool:
        return True  # A study may give it a load.

    def has_real_wall(self, site: Site) -> bool:
        return True

    def _own_mesh(self, site: Site) -> Mesh:
        if solids_along(site, "wall"):
            return Mesh.even(self.length, 1)  # It takes the conductor's.
        return plain_cells(self.length, self.cells, site)

    def describe_component(self) -> ComponentRecord:
        area = math.pi / 4 * (self.diameter**2 - (self.wire_diameter or 0.0) ** 2)
        return super().describe_component().replace(coolant_volume=area * self.length)


def _diameter_of(solids: list[WallRecord]) -> float:
    """That of a round wire with their ratio of area to perimeter; zero if there are none."""
    perimeter = sum(solid.perimeter or 0.0 for solid in solids)
    return 4 * sum(solid.solid_section or 0.0 for solid in solids) / perimeter if solids else 0.0
