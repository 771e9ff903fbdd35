"""The general pipe."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Energy,
    Eq,
    Load,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Profile,
    Setting,
    peak,
    terms_of,
)
from cryonet.media import HeatPort, SidePort
from cryonet.network import Site

from .channel import INNER
from .friction import BUNDLE_LAWS, friction_law, friction_option
from .mesh import cell_widths, loaded_length, plain_cells
from .validity import Inflow, boiling_notes, convection_notes, hot_wall_notes, shared_surface_notes
from .wall_law import LAMINAR_NUSSELT, wall_law
from .walled import ENDS, Section, WalledChannel, solids_at, wetted_perimeter

HEATED_CELLS, WAVE_CELLS = 50, 100
WALLS = ("wall", "outer_wall", "inner_wall")
GRID = WalledChannel.grid


class Pipe(WalledChannel):
    """A channel of any section and slope, for a liquid, a gas, a supercritical fluid or a boiling one.

    For the mass flux G = rho u, the height z and the heat q' per length, it solves

        d(rho)/dt + dG/dx = 0
        dG/dt + d(G u + p)/dx = -f G|G| / (2 D rho) - rho g dz/dx
        d(rho H - p)/dt + d(G H)/dx = q'/A,    H = h + u^2/2 + g z

    Without `inertia` it leaves out dG/dt, and so pressure waves. Two phases are a homogeneous mixture in
    equilibrium. A wall gives its heat by Dittus and Boelter's convection, corrected for its temperature, and
    boils as that of an `UpflowChannel` does. The properties reach 30 MPa and 1000 K. Choked flow is refused.
    """

    diameter = Parameter(
        "m", None, positive=True, description="The bore; a conductor in it takes its own area."
    )
    area = Parameter("m^2", None, positive=True, description="The fluid's own section, in place of diameter.")
    hydraulic_diameter = Parameter("m", None, positive=True, description="For friction and convection.")
    inclination = Parameter(
        "degree", 0.0, minimum=-90, maximum=90, description="From port_a: 0 is level, 90 up and -90 down."
    )
    heat_load = Load("W/m", along=GRID, description="Heat into the fluid: a number, a signal or a Profile.")
    inertia = Option(False, choices=(False, True), structural=False, description="Whether it carries waves.")
    friction = Option(
        "churchill",
        convert=friction_option,
        structural=False,
        description='Darcy\'s factor: a number, a function of Re, pairs of (Re, f), "churchill", '
        '"katheder" or "darcy-forchheimer".',
    )
    void_fraction = Parameter(
        "", None, positive=True, maximum=0.99, description="The fluid's share of a bundle of strands."
    )

    perimeter = Parameter(
        "m", None, positive=True, description="That of wall; by default a conductor's, or else its own."
    )
    outer_perimeter = Parameter("m", None, positive=True, description="The same for outer_wall.")
    inner_perimeter = Parameter("m", None, positive=True, description="The same for inner_wall.")
    heat_transfer_coefficient = Parameter(
        "W/(m^2*K)", None, positive=True, description="A constant in place of convection and boiling."
    )
    wall_exponent = Parameter(
        "",
        None,
        minimum=0,
        maximum=0.9,
        description="n in the factor (T/T_wall)^n on convection; 0 for none.",
    )
    laminar_nusselt = Parameter("", LAMINAR_NUSSELT, minimum=0, description="The lowest Nusselt number.")
    transient_cooling = Option(
        False,
        choices=(False, True),
        structural=False,
        description="Whether heating that begins at t = 0 also passes through a growing boundary layer.",
    )

    outer_wall = HeatPort(GRID, optional=True, description="A second wetted surface, such as a jacket.")
    inner_wall = HeatPort(GRID, optional=True, description="A third, such as a central channel's tube.")
    side = SidePort(
        GRID, optional=True, description="The fluid in each cell, for flow through a porous wall."
    )
    outer_wall_perimeter, inner_wall_perimeter = Setting("m"), Setting("m")

    def check_parameters(self) -> None:
        if (self.diameter is None) == (self.area is None):
            raise ParameterError(f"{self} needs either its diameter, or its area and hydraulic_diameter.")
        if self.area is not None and self.hydraulic_diameter is None and self.perimeter is None:
            raise ParameterError(f"{self} has an area, and so needs its hydraulic_diameter too.")
        if self.friction in BUNDLE_LAWS and self.void_fraction is None:
            raise ParameterError(f"{self} needs a void_fraction for the friction law {self.friction!r}.")
        if self.transient_cooling and self.heat_transfer_coefficient is not None:
            raise ParameterError(f"{self} takes transient_cooling or a heat_transfer_coefficient, not both.")
        if self.roughness and self.friction != "churchill":
            raise ParameterError(f"{self} has a roughness, which only Churchill's friction law would use.")

    def equations(self) -> Iterator[Eq]:
        heat, mass = self.heat_load * self.node_length, 0
        fluxes = yield from self.wall_fluxes()
        for (port, perimeter), flux in zip(self._walls(), fluxes, strict=True):
            yield Eq(port.Q, perimeter * self.node_length * flux)
            heat += port.Q
        if self.side is not None:
            yield Eq(self.side.p, self.cell_pressure())
            yield Eq(self.side.coefficient, self.heat_transfer.coefficient(self.bulk()))
            yield Eq(self.side.h, self.total_h[INNER] - self._side_potential())
            heat, mass = heat + self.side.H_flow + self._side_potential() * self.side.m_flow, self.side.m_flow
        yield from self.flow_equations(heat, mass)

    def energy_terms(self) -> Energy:
        lowering = 0 if self.side is None else self._side_potential() * self.side.m_flow
        return Energy(
            supplied=self.heat_load * self.node_length,
            removed=self.lifting_power() - lowering,
            stored=self.stored_in_fluid(),
        )

    def rise(self) -> float:
        return self.length * math.sin(math.radians(self.inclination))

    def load_flux(self) -> Any:
        return self.heat_load / self.wall_perimeter

    def wall_temperatures(self) -> list[Any]:
        return [port.T for port, _ in self._walls()]

    def wetted_fluxes(self) -> list[Any]:
        """A load beside a wall adds to that wall's flux, which is on the safe side."""
        first, *others = super().wetted_fluxes()
        return [first + self.load_flux() if self._walls() else first, *others]

    def _walls(self) -> list[tuple[Any, Any]]:
        """Those that are joined, each with its perimeter."""
        walls = ((getattr(self, name), getattr(self, f"{name}_perimeter")) for name in WALLS)
        return [(port, perimeter) for port, perimeter in walls if port is not None]

    def _side_potential(self) -> Any:
        return self.gravity * self.grid.mean(self.x_face)

    def section(self, site: Site) -> Section:
        if self.diameter is None:
            area, diameter = self.area, self.hydraulic_diameter or 4 * self.area / self.perimeter
        else:
            solids = [solid for name in WALLS for solid in solids_at(site, name)]
            area, diameter, _, _ = Section.around(solids, self.diameter, self.length, self)
            diameter = self.hydraulic_diameter or diameter
        own = 4 * area / diameter if self.diameter is None else math.pi * self.diameter
        perimeter = self.perimeter or wetted_perimeter(solids_at(site, "wall"), self.length) or own
        return Section(area, diameter, perimeter, 4 * area / perimeter)

    def is_heated(self, site: Site) -> bool:
        return bool(peak(self.heat_load)) or any(map(site.is_joined, (*WALLS, "side")))

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port in ENDS:
            return super().describe_port(port, site)
        return PortRecord(has_wall_law=port in WALLS, mesh=self._own_mesh(site))

    def _own_mesh(self, site: Site) -> Mesh:
        if self.cells or not (self.inertia or self.is_heated(site)):
            mesh = plain_cells(self.length, self.cells, site)
        else:
            count = WAVE_CELLS if self.inertia else HEATED_CELLS
            mesh = Mesh.of_cells(cell_widths(self.length, count, self._profiles(), site.resolution))
        if not any(other.port.grid for port in (*WALLS, "side") for other in site.neighbours(port)):
            return mesh
        # What shares these nodes has one at each of its ends.
        shared = Mesh.of_nodes(np.append(mesh.edges[:-1], self.length))
        return shared.fixed() if mesh.is_fixed else shared

    def _profiles(self) -> list[Profile]:
        return [term.profile for term in terms_of(self.heat_load) if term.profile]

    def setup(self, site: Site) -> dict[str, Any]:
        section, mesh, profiles = self.section(site), site.shared_mesh(), self._profiles()
        has_wall = any(map(site.is_joined, WALLS))
        settings = {
            **self.channel_settings(site, mesh, *section[:2], self.inclination, self.inertia),
            **self.wall_settings(site, section),
            "friction_law": friction_law(self.friction, self.roughness, self.void_fraction),
            "outer_wall_perimeter": self.outer_perimeter or self._default_perimeter(site, "outer_wall"),
            "inner_wall_perimeter": self.inner_perimeter or self._default_perimeter(site, "inner_wall"),
            "is_second_order": True,
            "is_evenly_heated": not profiles and not has_wall,
            "heat_transfer": None,
        }
        if self.void_fraction is not None:  # A bundle's own friction does that.
            settings["damps_waves"] = False
        if len(profiles) == len(terms_of(self.heat_load)) and not has_wall:
            settings["heated_length"] = loaded_length(self.length, profiles) or self.length
        if self.is_heated(site):
            settings["heat_transfer"] = wall_law(
                site.coolant,
                is_transient=site.transient,
                coefficient=self.heat_transfer_coefficient,
                exponent=self.wall_exponent,
                least_nusselt=self.laminar_nusselt,
                has_boundary_layer=self.transient_cooling,
            )
        if self.transient_cooling and (site.coolant.boils or site.coolant.fluid.name != "Helium"):
            raise ModelError(f"{self} has transient_cooling, which holds only for helium that does not boil.")
        return settings

    def _default_perimeter(self, site: Site, port: str) -> float:
        """A conductor's, or else that of a round tube around the fluid."""
        tube = math.pi * self.diameter if self.diameter else math.sqrt(4 * math.pi * self.area)
        return wetted_perimeter(solids_at(site, port), self.length) or tube

    def coolant_volume(self) -> float:
        return (self.area or math.pi / 4 * self.diameter**2) * self.length

    def has_direction(self) -> bool:
        return bool(self.inclination) or super().has_direction()

    def has_waves(self) -> bool:
        return self.inertia

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        stream, settings, (p, h, G) = site.coolant, site.settings_of(self), self.read_faces(read, site)
        table, law = stream.table, settings["heat_transfer"]
        is_subcritical = p < table.fluid.p_critical
        is_mixture = (
            is_subcritical.any()
            and (is_subcritical & (table.h_l(p)[0] + 1 < h) & (h < table.h_v(p)[0])).any()
        )
        if is_mixture and self.inertia and site.transient:
            yield "it holds two phases, whose waves are those of a homogeneous mixture. That is untested."
        if law is None or law.has_given_coefficient:
            return
        T, T_wall, inflow = read("T"), read("T_wall"), Inflow.of_faces(p, h, G)
        has_wall = any(map(site.is_joined, WALLS))
        if has_wall:
            for name in WALLS:
                yield from shared_surface_notes(len(solids_at(site, name)))
            if self.void_fraction is None:  # In a bundle it is customary at any Reynolds number.
                yield from convection_notes(stream, inflow, settings["flow_diameter"])
        if law.boils and is_subcritical.any():
            if (T_wall > np.maximum(table.T_sat(read("p_cell"))[0], T) + 1e-4).any():
                yield from boiling_notes(stream, inflow, self.inclination)
        elif is_mixture:
            yield (
                "its fluid has come to boil, but its wall has a law of one phase, and no limit is watched. "
                "For the boiling laws, an Inlet or a Tank must give liquid below its critical pressure."
            )
        elif self.void_fraction is None and (has_wall or not site.transient):
            # A brief load would not heat a real wall so far, and a bundle's law is an estimate anyway.
            yield from hot_wall_notes(stream, T_wall, T)
