"""What a user gives a conductor, and how the stability studies vary that."""

import math
from collections.abc import Callable
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language import (
    ComponentRecord,
    Dimension,
    Grid,
    Load,
    Option,
    Parameter,
    Profile,
    StartTemperature,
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

from ..surfaces import arguments
from .loads import follows_network, highest, places_in, starting_magnitude, values_at
from .mesh import Disturbed
from .section import Section

DISTURBANCE_LENGTH = 0.01
# The first cell of He II, as a share of the diameter, where only what takes milliseconds counts.
SETTLED_FIRST_LAYER = 2e-2


def superconducting_material(material: Any) -> Superconductor:
    solid = solid_material(material)
    if not isinstance(solid, Superconductor):
        raise ParameterError(f"{material!r} is not a superconductor.")
    return solid


class ConductorArguments(Quenchable):
    """The ports and arguments of a `Conductor`."""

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
    T_start = StartTemperature(
        description="Its temperature as a run begins. Without a coolant, also that of every other study."
    )

    wetted_fraction = Parameter(
        "", 1.0, minimum=0, maximum=1, description="The wetted share of the perimeter."
    )
    insulation_thickness = Parameter(
        "m", None, positive=True, description="A coat on the wetted part, or all around a dry conductor."
    )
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
    minimum_film_constant = arguments.minimum_film_constant()
    angle = arguments.angle(
        None,
        "In a pool: makes the wetted face flat. 0 faces up, 90 is vertical and 180 faces down. Without it, "
        "it is a level wire.",
    )
    gap = arguments.gap()
    channel_length = arguments.channel_length()
    channel_chf = arguments.channel_chf()
    transient_cooling = arguments.transient_cooling()
    depth = arguments.depth()

    cell_size = Parameter(
        "m", None, positive=True, description="The cells at a front, in place of automatic ones."
    )
    layers = Dimension(description="The cells of He II across each node, in place of the automatic number.")
    first_layer = Parameter("m", None, positive=True, description="The depth of the first cell of He II.")

    def cross_section(self) -> Section:
        """Its materials and their areas, without a jacket."""
        area = self.area or math.pi / 4 * self.diameter**2
        filaments = area / (1 + self.copper_ratio)
        metals = ((self.stabiliser or Copper(rrr=self.rrr or 100.0), area - filaments),)
        if self.diameter is None:
            return Section(self.superconductor, filaments, metals, self.perimeter)
        return Section(self.superconductor, filaments, metals, math.pi * self.diameter, self.diameter / 2)

    def disturbed(self) -> Disturbed:
        length = self.disturbance_length or min(DISTURBANCE_LENGTH, self.length)
        return Disturbed.around(self.disturbance_position, length, self.length)

    def is_even(self) -> bool:
        """Whether its field and its heat load are the same all along."""
        return not places_in(self.field).size and not places_in(self.heat_load).size

    def check_parameters(self) -> None:
        self.check_section()
        arguments.check_channel(self)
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

    def describe_component(self) -> ComponentRecord:
        record = super().describe_component()
        return record.replace(
            peak_heat=math.inf if self.wetted_fraction else 0.0,
            has_direction=record.has_direction or self.disturbance_position is not None,
        )

    # What the stability studies ask: see `Quenchable`.

    def coarsening(self, cells: int | None) -> dict[str, Any]:
        diameter = self.cross_section().outer_perimeter(self.insulation_thickness or 0.0) / math.pi
        return {
            "cells": self.cells or (cells if self.is_even() else None),
            "first_layer": self.first_layer or SETTLED_FIRST_LAYER * diameter,
        }

    def held_at_peak(self, read_start: Callable[[str], Any]) -> dict[str, Any]:
        if not follows_network(self.field):
            return {"field": highest(self.field)} | self._held_channel()
        field = read_start("B")
        held = Profile(read_start("x"), field) if field.size > 1 else float(field[0])
        return {"field": held} | self._held_channel()

    def _held_channel(self) -> dict[str, Any]:
        """A study may lengthen or halve the conductor, but not its channel."""
        return {"channel_length": self.channel_length or self.length} if self.gap else {}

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
        if self.cells or not self.is_even() or self.disturbance_position not in (None, self.length / 2):
            return None
        return {
            "length": self.length / 2,
            "disturbance": self.disturbance * 0.5,
            "disturbance_length": self.disturbed().extent / 2,
            "disturbance_position": 0.0,
            **self._held_channel(),
        }
