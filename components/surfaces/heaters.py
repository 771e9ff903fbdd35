"""Heated plates and wires, in whichever coolant their port is joined to."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language import (
    Component,
    ComponentRecord,
    CoolantNodes,
    Dimension,
    Energy,
    Eq,
    Hint,
    LimitRecord,
    Load,
    Margin,
    Parameter,
    PortRecord,
    Range,
    Replaceable,
    StartTemperature,
    Variable,
    der,
    error_indicator,
    output,
    peak,
)
from cryonet.media import CoolantPort, LayeredWall, StillRecord, Surface, WallLaw, wall_law_at
from cryonet.mesh import SolutionSoFar
from cryonet.network import Site

from . import arguments


class Heater(Component):
    """The base of walls with an even `heat_flux`: C dT/dt = heat_flux - q(T), with the coolant's law q.

    A subclass defines `heated_area()`, and `shape()`, which returns the geometry's arguments of `Surface`.
    """

    port = CoolantPort(description="The coolant.")
    heat_flux = Load("W/m^2", minimum=0, description="The heat that is put in, per wetted area.")
    heat_capacity = Parameter(
        "J/(m^2*K)", None, positive=True, description="Per wetted area. Without it, the wall stores no heat."
    )
    T_start = StartTemperature(
        lambda heater: heater.heat_capacity is not None,
        description="With a heat_capacity: the wall's temperature as a run begins.",
    )
    surface = arguments.kapitza_surface()
    film_coefficient = arguments.film_coefficient()
    measured_chf = arguments.measured_chf()
    minimum_film_constant = arguments.minimum_film_constant()
    transient_cooling = arguments.transient_cooling()
    depth = arguments.depth()
    cells = Dimension(description="The number of cells of He II beside the wall. Normally left out.")

    cooling = Replaceable(port="port")
    wall = Variable("K", optional=True, description="The wall's temperature, where it is an unknown.")
    helium = CoolantNodes(LayeredWall.layers + 1, optional=True, description="The He II beside the wall.")
    Q = Variable("W", LayeredWall.layers + 2, optional=True, description="The heat flow through that He II.")

    def equations(self) -> Iterator[Eq]:
        law, flux = self.cooling, self.heat_flux
        if self._solves_for_wall():
            leaving = law.flux(self.wall, self.port)
            yield Eq(self._capacity() * der(self.wall), self.heat_flux - leaving)
            yield from law.equations(self.wall, flux if self.is_steady else leaving, self.port)
        else:
            yield from law.equations(None, flux, self.port)
        if isinstance(law, LayeredWall):
            yield Eq(self.helium.T, law.layer.T)
            yield Eq(self.Q[:-1], law.wall_area * law.layer_flux)
            yield Eq(self.Q[-1], -self.port.Q)

    def margins(self) -> Iterable[Margin]:
        if self.is_steady or self.heat_capacity is None:
            return self.cooling.margins_at_flux(self.heat_flux, self.T_wall, self.port)
        return self.cooling.margins(self.T_wall, self.port)

    def ranges(self) -> Iterable[Range]:
        return self.cooling.ranges(self.T_wall, self.port)

    def energy_terms(self) -> Energy:
        law = self.cooling
        in_wall = law.wall_area * self._capacity() * self.wall if self._solves_for_wall() else 0
        return Energy(supplied=law.wall_area * self.heat_flux, stored=in_wall + law.stored_energy())

    def solver_hints(self) -> Iterator[Hint]:
        yield from self.cooling.hints()
        yield Hint(
            self.wall, start=self.T_start, start_like=self.port.T, scale=self.cooling.temperature_scale()
        )

    @output("K")
    def T_wall(self) -> Any:
        """The wall's temperature."""
        if self._solves_for_wall():
            return self.wall
        return self.cooling.wall_temperature(self.heat_flux, self.port)

    @output("K")
    def T_coolant(self) -> Any:
        """The coolant's temperature at the wall."""
        return self.cooling.coolant_temperature(self.port)

    @output("W/m^2", watched=True)
    def surface_flux(self) -> Any:
        """The heat flux that leaves the wall."""
        return self.cooling.flux(self.wall, self.port) if self._solves_for_wall() else self.heat_flux

    @error_indicator
    def flux_beyond_layers(self) -> Any:
        """Above 1 if the flux is too high for the cells of coolant at the wall."""
        return self.cooling.mesh_error(self.surface_flux)

    def _capacity(self) -> Any:
        return self.cooling.least_capacity if self.heat_capacity is None else self.heat_capacity

    def _solves_for_wall(self) -> bool:
        return self._capacity() != 0 or self.cooling.wall_temperature(self.heat_flux, self.port) is None

    def check_parameters(self) -> None:
        if self.T_start is not None and self.heat_capacity is None:
            raise ParameterError(f"{self} stores no heat, so it has no T_start: give its heat_capacity too.")

    def heated_area(self) -> float:
        """In m^2. A subclass gives it."""
        return math.nan

    def shape(self) -> dict[str, Any]:
        """The arguments of `Surface` that give its geometry."""
        raise NotImplementedError

    def setup(self, site: Site) -> dict[str, Any]:
        surface = Surface(
            area=self.heated_area(),
            **self.shape(),
            depth=self.depth,
            surface=self.surface,
            film_coefficient=self.film_coefficient,
            measured_chf=self.measured_chf,
            minimum_film_constant=self.minimum_film_constant,
            transient_cooling=self.transient_cooling,
            peak_flux=peak(self.heat_flux),
            layers=self.cells,
        )
        return {"cooling": wall_law_at(site, surface)}

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return StillRecord(heated_area=self.heated_area())

    def describe_component(self) -> ComponentRecord:
        heat = peak(self.heat_flux) * self.heated_area() if self.T_start is None else math.inf
        return super().describe_component().replace(peak_heat=heat)

    def describe_limits(self, site: Site) -> LimitRecord:
        return LimitRecord(scatter=dict(self._law(site).scatter))

    def adapt_mesh(self, solution: SolutionSoFar, site: Site) -> dict[str, Any] | None:
        return self._law(site).review_mesh(solution.peak("surface_flux"))

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from self._law(site).review(read)

    def _law(self, site: Site) -> WallLaw:
        return site.settings_of(self)["cooling"]


class HeatedSurface(Heater):
    """A plate, insulated on its back, in the coolant at its port: C dT/dt = heat_flux - q(T).

    In a boiling pool, q is the whole boiling curve. In He II it is Kapitza's law. In a `Bath` or a `Volume`
    of He II, the heat then spreads as in Shiotsu's plate correlation, which was tested on plates of 0.7 to
    10.3 mm by 20 to 40 mm. Anywhere else in He II, the plate is the end wall of the ducts at its port.
    """

    length = Parameter(
        "m", positive=True, description="One side of the plate. With a gap, the one that rises."
    )
    width = Parameter("m", positive=True, description="The other side.")
    angle = arguments.angle(
        0.0, "0 faces up, 90 is vertical and 180 faces down. It matters in a boiling pool only."
    )
    gap = arguments.gap()
    channel_length = arguments.channel_length()
    channel_chf = arguments.channel_chf()

    def check_parameters(self) -> None:
        super().check_parameters()
        arguments.check_channel(self)

    def heated_area(self) -> float:
        return self.length * self.width

    def shape(self) -> dict[str, Any]:
        return {"sides": (self.length, self.width), "angle": self.angle, **arguments.channel_of(self)}


class HeatedWire(Heater):
    """A level round wire in the coolant at its port: C dT/dt = heat_flux - q(T).

    In a boiling pool, q is the whole boiling curve. In He II it is Kapitza's law, and the heat then spreads
    as in Shiotsu's wire correlation, which was tested on diameters of 0.08 to 0.7 mm.
    """

    diameter = Parameter("m", positive=True, description="That of the wire.")
    length = Parameter("m", positive=True, description="The heated length.")

    def heated_area(self) -> float:
        return math.pi * self.diameter * self.length

    def shape(self) -> dict[str, Any]:
        return {"diameter": self.diameter}
