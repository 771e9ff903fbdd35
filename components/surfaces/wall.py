"""A solid wall between two coolants."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError
from cryonet.language import (
    Component,
    ComponentRecord,
    Dimension,
    Energy,
    Eq,
    Grid,
    Hint,
    Lookup,
    Margin,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Range,
    Replaceable,
    Setting,
    StartTemperature,
    Variable,
    der,
    error_indicator,
    output,
)
from cryonet.media import (
    CoolantPort,
    DirectContact,
    Insulated,
    StillRecord,
    Surface,
    WallLaw,
    mesh_through,
    normal_material,
    solid_tables,
    wall_law_at,
)
from cryonet.mesh import SolutionSoFar
from cryonet.network import Site

from . import arguments


class Wall(Component):
    """A flat solid wall between two coolants. Each face has its own coolant's law and limit.

    Through the solid, q = (integral of k dT)/thickness in a steady state, and a transient stores heat through
    its depth. A face that is joined only to dry parts has their temperature, and a free one is insulated.
    For the spreading of heat into open He II, each face is taken to be square.
    """

    port_a = CoolantPort(separate=True, description="The coolant at the face x = 0.")
    port_b = CoolantPort(separate=True, description="The coolant at the other face.")
    area = Parameter("m^2", positive=True, description="That of each face.")
    thickness = Parameter("m", positive=True, description="The distance between the faces.")
    material = Option(convert=normal_material, structural=False, description="A material, or its name.")
    surface = arguments.kapitza_surface()
    angle = arguments.angle(90.0, "That of face a in a pool: 0 faces up, 90 is vertical and 180 faces down.")
    film_coefficient = arguments.film_coefficient()
    measured_chf = arguments.measured_chf()
    minimum_film_constant = arguments.minimum_film_constant()
    transient_cooling = arguments.transient_cooling()
    T_start = StartTemperature()
    cells = Dimension(description="The number of cells through the thickness. Normally left out.")

    grid = Grid(cells)
    face_a = Replaceable(prefix="a_", port="port_a")
    face_b = Replaceable(prefix="b_", port="port_b")
    T_node = Variable("K", grid, description="The unknown behind the result T.")
    q = Variable("W/m^2", grid.faces, description="The heat flux toward face b, around each node.")
    T_guess = Setting("K", grid)
    heat_capacity, enthalpy, conduction = Lookup(), Lookup(), Lookup()

    def equations(self) -> Iterator[Eq]:
        (T_a, T_b), q = self._face_temperatures(), self.q
        yield Eq(q[1:-1], -self.grid.gradient(self.conduction(self.T)))
        if self.is_steady:
            yield Eq(self.grid.drop(q), 0)
        else:  # The state is the temperature, so that a dry face can share it with a mass or a bar.
            yield Eq(der(self.T), self.grid.drop(q) / (self.node_length * self.heat_capacity(self.T)))
        yield Eq(-q[0], self.face_a.flux(T_a, self.port_a))
        yield Eq(q[-1], self.face_b.flux(T_b, self.port_b))
        yield from self.face_a.equations(T_a, -q[0], self.port_a)
        yield from self.face_b.equations(T_b, q[-1], self.port_b)

    def margins(self) -> Iterator[Margin]:
        for law, T, port in self._faces():
            yield from law.margins(T, port)

    def ranges(self) -> Iterator[Range]:
        for law, T, port in self._faces():
            yield from law.ranges(T, port)

    def energy_terms(self) -> Energy:
        in_coolant = self.face_a.stored_energy() + self.face_b.stored_energy()
        return Energy(stored=self.area * self.node_length * self.enthalpy(self.T) + in_coolant)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.T, guess=self.T_guess, default_start=self.T_start)
        yield from self.face_a.hints()
        yield from self.face_b.hints()

    @output("K")
    def T(self) -> Any:
        """The solid's temperature, from face a to face b."""
        return self.T_node

    @output("W/m^2", watched=True)
    def flux_a(self) -> Any:
        """The heat flux that leaves face a."""
        return -self.q[0]

    @output("W/m^2", watched=True)
    def flux_b(self) -> Any:
        """The heat flux that leaves face b."""
        return self.q[-1]

    @error_indicator
    def flux_beyond_layers_a(self) -> Any:
        """Above 1 if the flux is too high for the cells of coolant at face a."""
        return self.face_a.mesh_error(self.flux_a)

    @error_indicator
    def flux_beyond_layers_b(self) -> Any:
        """The same at face b."""
        return self.face_b.mesh_error(self.flux_b)

    def _face_temperatures(self) -> tuple[Any, Any]:
        return self.grid.at(self.T, 0), self.grid.at(self.T, -1)

    def _faces(self) -> Iterator[tuple[WallLaw, Any, Any]]:
        return zip(
            (self.face_a, self.face_b), self._face_temperatures(), (self.port_a, self.port_b), strict=True
        )

    def setup(self, site: Site) -> dict[str, Any]:
        T_rest = site.rest_temperature
        if T_rest is None:
            raise ModelError(f"Nothing gives the temperature of {self}: join a Bath to one of its faces.")
        tables = solid_tables(self.material, T_rest=T_rest)
        coolants = (site.coolant_at(port) for port in ("port_a", "port_b"))
        T_faces = [(coolant and coolant.temperature_at_rest()) or T_rest for coolant in coolants]
        if site.transient:
            mesh = mesh_through(tables, self.thickness, max(T_faces), site.resolution, self.cells)
        else:
            mesh = Mesh.even(self.thickness, self.cells or 1)
        return self.grid.settings(mesh) | {
            "face_a": self._face(site, "port_a", self.angle),
            "face_b": self._face(site, "port_b", 180 - self.angle),
            "T_guess": np.interp(mesh.x, [0, self.thickness], T_faces),
            "heat_capacity": tables.heat_capacity,
            "enthalpy": tables.enthalpy,
            "conduction": tables.conduction,
        }

    def _face(self, site: Site, port: str, angle: float) -> WallLaw:
        if not site.is_joined(port):
            return Insulated(wall_area=self.area)
        if not any(neighbour.port.wetted for neighbour in site.neighbours(port)):
            return DirectContact(wall_area=self.area)
        surface = Surface(
            area=self.area,
            angle=angle,
            port=port,
            surface=self.surface,
            film_coefficient=self.film_coefficient,
            measured_chf=self.measured_chf,
            minimum_film_constant=self.minimum_film_constant,
            transient_cooling=self.transient_cooling,
        )
        return wall_law_at(site, surface)

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(peak_heat=math.inf, has_direction=self.angle != 90)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return StillRecord(heated_area=self.area)

    def adapt_mesh(self, solution: SolutionSoFar, site: Site) -> dict[str, Any] | None:
        settings, highest = site.settings_of(self), max(solution.peak("flux_a"), solution.peak("flux_b"))
        return settings["face_a"].review_mesh(highest) or settings["face_b"].review_mesh(highest)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        for face in "ab":
            for message in site.settings_of(self)[f"face_{face}"].review(read):
                yield f"at face {face}, {message}"
        used = ("heat_capacity", "conductivity") if site.transient else ("conductivity",)
        yield from solid_tables(self.material).range_messages(read("T"), used)
