"""A conductor at its place in a network, in numbers: its section, its cooling and its scales."""

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from cryonet.errors import ModelError
from cryonet.language import Array, CoolantRecord, bounds, held_at
from cryonet.media import BURNT, ConductorScales, Surface, solid_tables, wall_law_at
from cryonet.network import Site

from ..surfaces.arguments import channel_of
from .arguments import ConductorArguments
from .drive import Drive
from .loads import follows_network, values_at
from .section import Section, critical_temperature, field_knots, sharing_temperature
from .sharing import TINY_CURRENT

# In K: with a power law, this far above Tc is hot enough to be normal.
ABOVE_CRITICAL = 5.0


class Placement:
    """Each number is worked out when it is first asked for, since neighbours need only a few of them."""

    def __init__(self, conductor: ConductorArguments, site: Site) -> None:
        self.conductor, self.site, self.drive = conductor, site, Drive(conductor, site)
        self.coating = conductor.insulation_thickness or 0.0
        self.joined = {port for port in conductor.ports if site.is_joined(port)}
        self.is_touched = not self.joined.isdisjoint(("wall", "jacket", "end_a", "end_b"))

    @cached_property
    def section(self) -> Section:
        conductor, section = self.conductor, self.conductor.cross_section()
        if conductor.jacket_area is None and "jacket" in self.joined:
            raise ModelError(f"The jacket of {conductor} is joined: give jacket_area and jacket_material.")
        if conductor.jacket_area is None or "jacket" in self.joined:
            return section
        return replace(section, metals=(*section.metals, (conductor.jacket_material, conductor.jacket_area)))

    @cached_property
    def T_rest(self) -> float:
        conductor, has_coolant = self.conductor, "port" in self.joined
        T = conductor.T_start
        if T is None or has_coolant or not self.section.critical_current(T, 0.0) > 0:  # As in a cool-down.
            T = self.site.rest_temperature
        if T is None:
            remedy = "give a Volume of its helium a T_start" if has_coolant else "give its T_start"
            raise ModelError(f"Nothing gives the temperature of {conductor}: join a Bath, or {remedy}.")
        return T

    @property
    def wetted_perimeter(self) -> float:
        return self.section.outer_perimeter(self.coating) * self.conductor.wetted_fraction

    @cached_property
    def current(self) -> float:
        """The highest current or, until a run has shown that, a guess."""
        if (current := self.drive.highest_current) is not None:
            return current
        return float(self.section.critical_current(self.T_rest, bounds(self.drive.highest_field)[1])) / 2

    @cached_property
    def scales(self) -> ConductorScales:
        position = self.drive.strongest_place(self.drive.highest_field)
        if position is not None and self.conductor.disturbance_position is not None:
            position = self.conductor.disturbance_position
        return self.scales_at(position, self.drive.highest_field, self.current)

    def scales_at(self, position: float | None, field: Any, current: float) -> ConductorScales:
        conductor, section, T_rest = self.conductor, self.section, self.T_rest
        B = float(values_at(field, position or 0.0))
        tables, cooling = section.tables(B, T_rest), self.cooling_scales
        T_critical, T_sharing = critical_temperature(section, B), sharing_temperature(section, current, B)
        T_front = max((T_sharing + T_critical) / 2, 1.05 * T_rest)
        conductance = section.area / float(tables.resistivity.value(T_front))
        if "jacket" in self.joined:
            conductance += conductor.jacket_area / conductor.jacket_material.resistivity(
                T_front, B, warn=False
            )
        conducted = section.area * float(tables.conduction.value(T_front))
        front_length = math.sqrt(conducted * conductance) / current if current else conductor.length
        excess = (T_critical - T_rest) / 2
        T_ignition = max(
            T_critical + (min(excess, ABOVE_CRITICAL) if conductor.n_value else excess), cooling.T_film
        )
        # Through solids it can lose at most what it would conduct over the length of a front.
        into_solids = (
            section.area * float(tables.conduction.value(BURNT)) / front_length**2 if self.is_touched else 0
        )
        return ConductorScales(
            T_rest=T_rest,
            T_sharing=T_sharing,
            T_critical=T_critical,
            T_ignition=T_ignition,
            critical_current=float(section.critical_current(T_rest, B)),
            area=section.area,
            front_length=front_length,
            front_time=section.area * float(tables.enthalpy.value(T_front)) * front_length**2 / conducted,
            enthalpy=tables.enthalpy.value,
            most_cooling=cooling.most_flux * self.wetted_perimeter + into_solids,
            is_alone=not self.is_touched and self._is_in_open_bath(),
            caveat=cooling.caveat,
            peak_cooling=cooling.peak_flux * self.wetted_perimeter if self.wetted_perimeter else math.inf,
            position=position,
            sharing_along=None if position is None else partial(_sharing_along, section, current, field),
            heats_below_critical=conductor.n_value is not None,
            stored_beside=self._stored_beside(T_ignition),
        )

    def _is_in_open_bath(self) -> bool:
        return "port" not in self.joined or any(
            record.is_reservoir for record in self.site.records("port", CoolantRecord)
        )

    def _stored_beside(self, T: float) -> float:
        conductor = self.conductor
        if conductor.heater_width is None:
            return 0.0
        enthalpy = float(solid_tables(conductor.glue, 0.0, self.T_rest).enthalpy.value(T))
        return conductor.heater_width * conductor.glue_thickness * enthalpy

    def wall_law(self, area: Any) -> Any:
        conductor = self.conductor
        surface = Surface(
            area=area,
            diameter=self.section.outer_perimeter(self.coating) / math.pi,
            angle=conductor.angle or 0.0,
            is_flat=conductor.angle is not None,
            **channel_of(conductor),
            surface=conductor.surface or ("kapton" if self.coating else "copper"),
            film_coefficient=conductor.film_coefficient,
            measured_chf=conductor.measured_chf,
            minimum_film_constant=conductor.minimum_film_constant,
            heat_transfer_coefficient=conductor.heat_transfer_coefficient,
            transient_cooling=conductor.transient_cooling,
            depth=conductor.depth,
            layers=conductor.layers,
            first_layer=conductor.first_layer,
        )
        return wall_law_at(self.site, surface)

    @cached_property
    def cooling_scales(self) -> Any:
        return self.wall_law(np.array([self.wetted_perimeter * self.conductor.length])).scales

    @cached_property
    def cooled_length(self) -> float:
        """The length over which the best cooling bends the temperature."""
        scales, cooling = self.scales, self.cooling_scales.best_coefficient * self.wetted_perimeter
        B = float(values_at(self.drive.highest_field, scales.position or 0.0))
        tables = self.section.tables(B, self.T_rest)
        conduction = scales.area * float(tables.mean("conductivity", scales.T_critical or scales.T_rest))
        return math.sqrt(conduction / cooling) if cooling else math.inf

    def refuse_overcurrent(self) -> None:
        """A steady state needs the current below the critical one everywhere.

        A run may start with all of the conductor above it, since that is plain to see.
        """
        drive, is_transient = self.drive, self.site.transient
        if not (drive.has_known_current and drive.has_known_field):
            return
        current, field = drive.at(0.0 if is_transient else math.inf)
        position = drive.strongest_place(field)
        if 0 < current < math.inf and (position is not None or not is_transient):
            self.scales_at(position, field, current).require_superconducting(self.conductor, current)

    def refuse_starting_current(self, current: float) -> None:
        """The same for a run in a circuit, whose current only the run itself shows."""
        field = self.conductor.field
        if self.site.transient and current > TINY_CURRENT and not follows_network(field):
            field = held_at(field, 0.0)
            if (position := self.drive.strongest_place(field)) is not None:
                self.scales_at(position, field, current).require_superconducting(self.conductor, current)


def _sharing_along(section: Section, current: float, field: Any, x: Array) -> Array:
    B = values_at(field, x)
    knots = field_knots(B.min(), B.max() + 1e-9)
    knots = np.linspace(knots[0] ** 0.5, knots[-1] ** 0.5, 3 * knots.size) ** 2
    return np.interp(B, knots, [sharing_temperature(section, current, float(knot)) for knot in knots])
