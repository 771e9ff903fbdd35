"""A composite superconductor, cooled along its length."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import sympy

from cryonet.errors import ParameterError
from cryonet.language import (
    Dimension,
    Discrete,
    Energy,
    Eq,
    Grid,
    Hint,
    Load,
    Lookup,
    Margin,
    Option,
    Parameter,
    PortRecord,
    Profile,
    Range,
    Replaceable,
    Setting,
    Switch,
    Variable,
    When,
    der,
    maximum,
    output,
    total,
)
from cryonet.materials import Copper, Superconductor, by_name
from cryonet.media import (
    ConductorScales,
    CoolantPort,
    HeatPort,
    Pin,
    Quenchable,
    normal_material,
    solid_material,
    surface_option,
)
from cryonet.network import Site

from ..surfaces import arguments
from .loads import follows_network, highest, places_in, starting_magnitude, values_at
from .placement import DISTURBANCE_LENGTH, Placement
from .section import HOTTEST, Section

# An end's port lies this share of a cell beyond the last node, so that it can join a part that stores heat.
END_GAP = 1e-3
# The conductance per length from a round wire's mean temperature to its surface, over its conductivity.
ACROSS_WIRE = 8 * math.pi
# The first cell of He II, as a share of the diameter, where only what takes milliseconds counts.
SETTLED_FIRST_LAYER = 2e-2


def superconducting_material(material: Any) -> Superconductor:
    solid = solid_material(material)
    if not isinstance(solid, Superconductor):
        raise ParameterError(f"{material!r} is not a superconductor.")
    return solid


class Conductor(Quenchable):
    """A superconductor in a stabiliser, with one temperature over its section A.

        A dH/dt = d/dx (k A dT/dx) + E I + loads - P_wetted q

    The enthalpy H and the conductivity k are means over the section. The electric field E is that of the
    current which the superconductor leaves to the normal metal: all that exceeds Ic(T, B) or, with an
    `n_value`, as much as makes E = `electric_field` (I_s/Ic)^n. The flux q follows the coolant's own law.

    It has no current redistribution between strands, no AC loss and no self-field.
    """

    cells = Dimension(description="A number of equal cells, in place of the automatic mesh.")
    grid = Grid(cells)

    wall = HeatPort(grid, optional=True, description="The metal, for a `Contact` with a neighbour.")
    port = CoolantPort(grid, optional=True, description="The wetted surface.")
    end_a = HeatPort(optional=True, description="The end at x = 0. If it is not joined, it is adiabatic.")
    end_b = HeatPort(optional=True, description="The other end.")
    pin_a = Pin(optional=True, description="Where the current enters, if a circuit drives it.")
    pin_b = Pin(optional=True, description="Where it leaves.")
    jacket = HeatPort(
        grid,
        optional=True,
        description="For the `wall` of a `Bar` that is the jacket, if that has a temperature of its own.",
    )

    diameter = Parameter("m", None, positive=True, description="The diameter of a round wire.")
    area = Parameter("m^2", None, positive=True, description="The section of any other shape.")
    perimeter = Parameter("m", None, positive=True, description="The perimeter that goes with `area`.")
    copper_ratio = Parameter(
        "", positive=True, description="The stabiliser's area over the superconductor's."
    )
    superconductor = Option(
        by_name("NbTi"),
        convert=superconducting_material,
        structural=False,
        description="A material or its name.",
    )
    rrr = Parameter("", None, minimum=1, description="The RRR of a copper stabiliser. The default is 100.")
    stabiliser = Option(
        None, convert=normal_material, structural=False, description="A metal in place of copper."
    )
    jacket_area = Parameter(
        "m^2", None, positive=True, description="The section of a further metal that shares the current."
    )
    jacket_material = Option(None, convert=normal_material, structural=False, description="That metal.")

    current = Parameter("A", None, description="A number or a signal. Leave it out if the pins are joined.")
    field = Parameter(
        "T", minimum=0, signal=True, along=grid, description="A number, a signal, a `Profile` or a product."
    )
    field_follows_current = Option(
        False,
        choices=(False, True),
        structural=False,
        description="Whether the field is in proportion to the current. `field` is then that at the start.",
    )
    n_value = Parameter("", None, minimum=2, description="The exponent of a power law. None shares linearly.")
    electric_field = Parameter(
        "V/m", 1e-5, positive=True, description="The criterion of Ic in the power law."
    )

    heat_load = Load("W/m", along=grid, description="Heat into the metal, such as AC loss or beam loss.")
    disturbance_position = Parameter(
        "m",
        None,
        minimum=0,
        description="The middle of the disturbance. Without it, a study finds the weakest.",
    )
    heater_width = Parameter(
        "m",
        None,
        positive=True,
        description="With this, the disturbance arises in a glued heater of this width.",
    )
    glue_thickness = Parameter("m", None, positive=True, description="The glue between heater and metal.")
    glue = Option(by_name("Stycast"), convert=normal_material, structural=False, description="Its material.")
    T_start = Parameter(
        "K", None, positive=True, description="Its starting temperature, if it has no coolant."
    )

    wetted_fraction = Parameter(
        "", 1.0, minimum=0, maximum=1, description="The wetted share of the perimeter."
    )
    insulation_thickness = Parameter("m", None, positive=True, description="A coat on the wetted part.")
    insulation = Option(
        by_name("polyimide"), convert=normal_material, structural=False, description="Its material."
    )
    heat_transfer_coefficient = Parameter(
        "W/(m^2*K)", None, positive=True, description="A constant in place of the coolant's own law."
    )
    surface = Option(
        None,
        convert=surface_option,
        structural=False,
        description='The Kapitza surface: a name or (a, n). By default "copper", or "kapton" if coated.',
    )
    film_coefficient = arguments.film_coefficient()
    measured_chf = arguments.measured_chf()
    transient_cooling = arguments.transient_cooling()
    depth = arguments.depth()

    cell_size = Parameter(
        "m", None, positive=True, description="The cells at a front, in place of automatic ones."
    )
    layers = Dimension(description="The cells of He II across each node, in place of the automatic number.")
    first_layer = Parameter("m", None, positive=True, description="The depth of the first cell of He II.")

    H = Variable("J/m^3", grid, description="The enthalpy, which is zero at rest.")
    Q = Variable("W", grid.faces, description="The heat that is conducted along it.")
    current_integral = Variable(
        "A^2*s", optional=True, description="With pins: the integral of I^2 over time."
    )
    joule_energy = Variable(
        "J", optional=True, description="With pins: the integral of the electrical power."
    )
    starting_current = Discrete("A", description="For a field that follows a circuit's current.")
    T_under_heater = Variable(
        "K", optional=True, description="The metal's mean temperature under the heater."
    )

    composite = Replaceable()
    sharing = Replaceable()
    cooling = Replaceable(grid, port="port")
    coat = Replaceable(grid, prefix="insulation_")
    heater_glue = Replaceable(prefix="glue_")
    heater_cover = Replaceable(prefix="cover_")

    section = Setting("m^2")
    disturbed_share = Setting("", grid)
    heater_area = Setting("m^2")
    H_scale, current_scale, time_scale = Setting("J/m^3"), Setting("A"), Setting("s")
    reference_current, field_limit = Setting("A"), Setting("T")
    holding_conductance, T_rest = Setting("W/(m*K)"), Setting("K")
    jacket_resistivity = Lookup()
    has_known_current, has_unknown_field, field_follows = Switch(), Switch(), Switch()
    checks_mesh, is_held, is_isolated, touches_store = Switch(), Switch(), Switch(), Switch()

    def equations(self) -> Iterator[Eq]:
        grid, Q = self.grid, self.Q
        field, T_before, T_after = grid.mean(self.B), grid.before(self.T), grid.after(self.T)
        yield Eq(Q[1:-1], self.section * self._conducted(T_before, T_after, field) / self.dx)
        yield from self._end_equations(self.end_a, Q[0], 0)
        yield from self._end_equations(self.end_b, -Q[-1], -1)

        gain = grid.drop(Q) + self.joule_heat + self._loads() + self._touching_heat() - self._cooling_heat()
        if self.is_steady and self.is_isolated:
            # Any even temperature would be steady, so it takes that of what it is joined to.
            yield Eq(self.H, 0) if self.port is None else Eq(self.T, self.port.T)
        elif self.is_steady and self.is_held:
            # A run starts from its stated temperature, although a power law would warm it in the long run.
            yield Eq(
                gain - self.joule_heat, self.holding_conductance * self.node_length * (self.T - self.T_rest)
            )
        else:
            yield Eq(self.section * self.node_length * der(self.H), gain)

        yield from self._electrical_equations()
        yield from self._surface_equations()
        yield from self._heater_equations()

    def _conducted(self, T_from: Any, T_to: Any, B: Any) -> Any:
        return self.composite.conduction(T_from, B) - self.composite.conduction(T_to, B)

    def _end_equations(self, end: Any, entering: Any, node: int) -> Iterator[Eq]:
        if end is None:
            yield Eq(entering, 0)
            return
        drop = self._conducted(end.T, self.grid.at(self.T, node), self.grid.at(self.B, node))
        yield Eq(entering, end.Q)
        yield Eq(end.Q, self.section * drop / (END_GAP * self.dx[node]))

    def _electrical_equations(self) -> Iterator[Eq]:
        current = self.transport_current
        if self.jacket is not None:
            yield Eq(
                self.jacket.Q, -self.node_length * (self.electric_field_along**2) / self._jacket_resistance()
            )
        if self.pin_a is None:
            return
        yield Eq(self.pin_a.i + self.pin_b.i, 0)
        yield Eq(self.pin_a.v - self.pin_b.v, self.grid.integral(self.electric_field_along))
        for integral, rate in (
            (self.current_integral, current**2),
            (self.joule_energy, total(self.joule_heat)),
        ):
            yield Eq(integral, 0) if self.is_steady else Eq(der(integral), rate)

    def _surface_equations(self) -> Iterator[Eq]:
        flux = self.cooling.flux(self.T_surface, self.port)
        yield from self.cooling.equations(self.T_surface, flux, self.port)
        if self.coat is not None:
            yield from self.coat.equations(self.T, flux)
        if self.wall is not None and self.touches_store:
            yield Eq(
                self.wall.Q, ACROSS_WIRE * self.node_length * self._conducted(self.wall.T, self.T, self.B)
            )
        elif self.wall is not None:
            yield Eq(self.wall.T, self.T)

    def _heater_equations(self) -> Iterator[Eq]:
        glue, cover = self.heater_glue, self.heater_cover
        if glue is None:
            return
        backward = 0 if cover is None else cover.flux_in(glue.T_outer())
        yield Eq(self.T_under_heater, total(self.disturbed_share * self.T))
        yield from glue.equations(self.T_under_heater, backward - self.disturbance / self.heater_area)
        if cover is not None:
            yield from cover.equations(glue.T_outer(), 0)

    def _metal_resistance(self) -> Any:
        """In ohm/m: all the normal metal in parallel."""
        own = self.composite.resistivity(self.T, self.B) / self.section
        return own if self.jacket is None else 1 / (1 / own + 1 / self._jacket_resistance())

    def _jacket_resistance(self) -> Any:
        return self.jacket_resistivity(self.jacket.T) / self.jacket_area

    def _resistance_per_length(self) -> Any:
        return self._metal_resistance() * self.metal_share

    def _loads(self) -> Any:
        pulse = self.disturbance if self.heater_glue is None else self.heater_heat
        return self.disturbed_share * pulse + self.node_length * self.heat_load

    def _touching_heat(self) -> Any:
        return sum(port.Q for port in (self.wall, self.jacket) if port is not None)

    def _cooling_heat(self) -> Any:
        flux = self.cooling.flux(self.T, self.port) if self.coat is None else self.coat.flux_in(self.T)
        return self.cooling.wall_area * flux

    def events(self) -> Iterator[When]:
        if self.field_follows and not self.has_known_current:
            yield When(
                self.starting_current < 1e-9, {self.starting_current: sympy.Abs(self.transport_current)}
            )

    def margins(self) -> Iterator[Margin]:
        spare_current = self.critical_current - sympy.Abs(self.transport_current)
        yield Margin(spare_current / self.current_scale, "current sharing")
        yield from self.cooling.margins(self.T_surface, self.port)

    def ranges(self) -> Iterator[Range]:
        yield Range(self.T, "its temperature", low=0, high=HOTTEST, unit="K", why="its metal melts")
        if self.has_unknown_field:
            yield Range(
                self.B, "its field", low=-1e-6, high=self.field_limit, unit="T", why="its tables end there"
            )
        yield from self.cooling.ranges(self.T_surface, self.port)

    def energy_terms(self) -> Energy:
        stored = self.energy + self.cooling.stored_energy()
        if self.coat is not None:
            stored += self.cooling.wall_area * self.coat.stored_energy()
        for layer in (self.heater_glue, self.heater_cover):
            if layer is not None:
                stored += self.heater_area * layer.stored_energy()
        loads = self.disturbance + self.node_length * self.heat_load
        # Through pins, the Joule heat comes from the circuit, which accounts for it.
        return Energy(supplied=loads + (self.joule_heat if self.pin_a is None else 0), stored=stored)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.H, scale=self.H_scale, start=None if self.T_start is None else 0)
        yield Hint(self.current_integral, start=0, scale=self.current_scale**2 * self.time_scale)
        yield Hint(self.joule_energy, start=0, scale=self.H_scale * self.section * self.length)
        for part in (self.cooling, self.coat, self.heater_glue, self.heater_cover):
            if part is not None:
                yield from part.hints()

    @output("K")
    def T(self) -> Any:
        """The metal's temperature."""
        return self.composite.temperature(self.H, self.B)

    @output("K")
    def T_surface(self) -> Any:
        """The temperature outside the insulation."""
        return self.T if self.coat is None else self.coat.T_outer()

    @output("K")
    def T_beside(self) -> Any:
        """The warmest of the surface, the coolant beside it and a heater."""
        T = maximum(self.T_surface, self.cooling.coolant_temperature(self.port))
        if self.heater_glue is None:
            return T
        return sympy.Piecewise((maximum(T, self.heater_glue.T_outer()), self.disturbed_share > 0), (T, True))

    @output("J/m^3")
    def H_insulation(self) -> Any:
        """The insulation's enthalpy at its outer face."""
        return None if self.coat is None else self.coat.H_outer()

    @output("W/m")
    def Phi(self) -> Any:
        """The integral of the conductivity, from the temperature at rest."""
        return self.composite.conduction(self.T, self.B)

    @output("J")
    def energy(self) -> Any:
        """The heat that each node's metal has gained."""
        return self.section * self.node_length * self.H

    @output("A")
    def transport_current(self) -> Any:
        """The current, whether it is given or comes through the pins."""
        return self.current if self.pin_a is None else self.pin_a.i

    @output("T")
    def B(self) -> Any:
        """The magnetic field."""
        if not self.field_follows:
            return self.field
        current = sympy.Abs(self.transport_current)
        if self.has_known_current:
            return self.field * current / self.reference_current
        share = current / maximum(self.starting_current, 1e-9)
        return self.field * sympy.Piecewise((share, self.starting_current > 1e-9), (1, True))

    @output("A")
    def critical_current(self) -> Any:
        """At each node's temperature and field."""
        return self.composite.critical_current(self.T, self.B)

    @output("")
    def metal_share(self) -> Any:
        """The share of the current that flows in the normal metal."""
        return self.sharing.metal_share(
            self.transport_current, self.critical_current, self._metal_resistance()
        )

    @output("V/m")
    def electric_field_along(self) -> Any:
        """The voltage per length at each node."""
        return self._resistance_per_length() * self.transport_current

    @output("ohm")
    def resistance(self) -> Any:
        """The voltage over the current."""
        return self.grid.integral(self._resistance_per_length())

    @output("V")
    def voltage(self) -> Any:
        """The resistive voltage over the whole length."""
        return self.resistance * self.transport_current

    @output("W")
    def joule_heat(self) -> Any:
        """The electrical power at each node, with the jacket's share."""
        return self.node_length * self.electric_field_along * self.transport_current

    @output("W")
    def heater_heat(self) -> Any:
        """What passes from the heater's glue into the metal."""
        if self.heater_glue is None:
            return None
        return -self.heater_area * self.heater_glue.flux_in(self.T_under_heater)

    @output("", watched=True)
    def front_step(self) -> Any:
        """The change in `metal_share` across each cell, which shows where a front is."""
        return sympy.Abs(self.grid.drop(self.metal_share)) if self.checks_mesh else None

    @output("A", watched=True)
    def current_magnitude(self) -> Any:
        """The magnitude of a current that only the network knows."""
        return None if self.has_known_current else sympy.Abs(self.transport_current)

    def cross_section(self) -> Section:
        """Its materials and their areas, without a jacket."""
        area = self.area or math.pi / 4 * self.diameter**2
        filaments = area / (1 + self.copper_ratio)
        metals = ((self.stabiliser or Copper(rrr=self.rrr or 100.0), area - filaments),)
        if self.diameter is None:
            return Section(self.superconductor, filaments, metals, self.perimeter)
        return Section(self.superconductor, filaments, metals, math.pi * self.diameter, self.diameter / 2)

    def check_parameters(self) -> None:
        self.check_section()
        if self.rrr is not None and self.stabiliser is not None:
            raise ParameterError(f"{self} takes rrr, for copper, or a stabiliser with its own, not both.")
        for first, second in (("jacket_area", "jacket_material"), ("heater_width", "glue_thickness")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ParameterError(f"{self} needs {first} and {second} together.")
        if self.jacket_material is not None and not self.jacket_material.is_conductor:
            raise ParameterError(f"{self}: its jacket of {self.jacket_material.name} cannot carry current.")
        if (self.heater_width or 0) > self.cross_section().perimeter * (1 + 1e-9):
            raise ParameterError(f"{self}: heater_width is more than its perimeter.")
        too_short = f"{self} is {self.length:g} m long, so a disturbance cannot"
        if (self.disturbance_length or 0) > self.length * (1 + 1e-9):
            raise ParameterError(f"{too_short} cover {self.disturbance_length:g} m of it.")
        if (self.disturbance_position or 0) > self.length * (1 + 1e-9):
            raise ParameterError(f"{too_short} lie at {self.disturbance_position:g} m.")

    def check_section(self) -> None:
        if (self.diameter is None) == (self.area is None) or (self.area is None) != (self.perimeter is None):
            raise ParameterError(f"{self} needs its section in one way: diameter, or area with perimeter.")

    def setup(self, site: Site) -> dict[str, Any]:
        return Placement(self, site).settings()

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return Placement(self, site).record(port)

    def review_mesh(self, peak: Callable[[str], Any], site: Site) -> dict[str, Any] | None:
        return site.settings_of(self)["placement"].review_mesh(peak)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        return site.settings_of(self)["placement"].review_result(read)

    def rest_temperature(self) -> float | None:
        return self.T_start

    def peak_heat(self) -> float:
        return math.inf if self.wetted_fraction else 0.0

    def has_direction(self) -> bool:
        return self.disturbance_position is not None or super().has_direction()

    # What the stability studies ask: see `Quenchable`.

    def scales(self, site: Site) -> ConductorScales:
        return site.settings_of(self)["placement"].scales

    def coarsening(self, cells: int | None) -> dict[str, Any]:
        diameter = self.cross_section().outer_perimeter(self.insulation_thickness or 0.0) / math.pi
        is_even = not places_in(self.field).size and not places_in(self.heat_load).size
        return {
            "cells": self.cells or (cells if is_even else None),
            "first_layer": self.first_layer or SETTLED_FIRST_LAYER * diameter,
        }

    def held_at_peak(self, read_start: Callable[[str], Any]) -> dict[str, Any]:
        if not follows_network(self.field):
            return {"field": highest(self.field)}
        field = read_start("B")
        return {"field": Profile(read_start("x"), field) if field.size > 1 else float(field[0])}

    def carrying(self, current: float, own_current: float) -> dict[str, Any]:
        start = starting_magnitude(self.current) or own_current
        if not (self.field_follows_current and start):
            return {"current": current}
        return {"current": current, "field": self.field * (current / start)}

    def made_uniform(self, scales: ConductorScales) -> dict[str, Any]:
        if scales.position is None:
            return {"disturbance_position": None}
        return {"disturbance_position": None, "field": float(values_at(self.field, scales.position))}

    def half(self) -> dict[str, Any] | None:
        position = self.length / 2 if self.disturbance_position is None else self.disturbance_position
        if (
            self.cells
            or places_in(self.field).size
            or places_in(self.heat_load).size
            or position != self.length / 2
        ):
            return None
        return {
            "length": self.length / 2,
            "disturbance": self.disturbance * 0.5,
            "disturbance_length": (self.disturbance_length or min(DISTURBANCE_LENGTH, self.length)) / 2,
            "disturbance_position": 0.0,
        }
