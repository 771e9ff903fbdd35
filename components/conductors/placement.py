"""A conductor at its place in a network, in numbers: its scales, its cooling and its mesh."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import Array, Mesh, PortRecord, bounds, held_at, peak
from cryonet.media import BURNT, ConductorScales, SolidLayer, Surface, solid_tables, wall_law_at
from cryonet.network import Site

from . import mesh as meshing
from .loads import follows_network, highest, places_in, starting_magnitude, values_at
from .section import Section, composite, critical_temperature, field_knots, sharing_temperature
from .sharing import sharing_law

if TYPE_CHECKING:
    from .conductor import Conductor

DISTURBANCE_LENGTH = 0.01
# Without fronts: the cells of a conductor that is alike all along, and of any other.
EVEN_CELLS, UNEVEN_CELLS = 10, 40
# In T: the tables reach this far for a field that only the network knows.
HIGHEST_FIELD = 30.0
# In K: with a power law, this far above Tc is hot enough to be normal.
ABOVE_CRITICAL = 5.0
# A front is in a cell across which the metal's share of the current changes by this much.
FRONT_STEP = 0.25
# As multiples of the width wanted: cells in which a front is a reason to repeat a run, or to warn.
TOO_COARSE, FAR_TOO_COARSE = 1.5, 3.0
# The conductance that holds a dry conductor at its starting temperature, over that from end to end.
HOLDING_SHARE = 1e-6
TOUCHING = ("wall", "jacket", "end_a", "end_b")


class Placement:
    """Works out, each when it is first asked for, what a `Conductor` tells the engine and its neighbours."""

    def __init__(self, conductor: "Conductor", site: Site) -> None:
        self.conductor, self.site = conductor, site
        self.coating = conductor.insulation_thickness or 0.0
        self.disturbed = meshing.Disturbed.around(
            conductor.disturbance_position,
            conductor.disturbance_length or min(DISTURBANCE_LENGTH, conductor.length),
            conductor.length,
        )
        self.joined = {port for port in conductor.ports if site.is_joined(port)}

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
        if conductor.T_start is not None and has_coolant:
            raise ModelError(f"{conductor} takes the temperature of what it is joined to: leave out T_start.")
        T = conductor.T_start or self.site.rest_temperature
        if T is None:
            remedy = "give a Volume of its helium a T_start" if has_coolant else "give its T_start"
            raise ModelError(f"Nothing gives the temperature of {conductor}: join a Bath, or {remedy}.")
        return T

    @property
    def wetted_perimeter(self) -> float:
        return self.section.outer_perimeter(self.coating) * self.conductor.wetted_fraction

    @property
    def has_known_current(self) -> bool:
        return starting_magnitude(self.conductor.current) is not None

    @property
    def checks_mesh(self) -> bool:
        return self.site.transient and not (self.conductor.cells or self.conductor.resolved_length)

    @property
    def field_follows(self) -> bool:
        return self.conductor.field_follows_current and not isinstance(self.conductor.current, float)

    @cached_property
    def current(self) -> float:
        """The highest current. Where a circuit sets it, that of an earlier run, or else a guess."""
        conductor, pins = self.conductor, sorted({"pin_a", "pin_b"} & self.joined)
        if len(pins) == 1:
            other = "pin_b" if pins == ["pin_a"] else "pin_a"
            raise ModelError(
                f"There is no current path through {conductor}: its {other} is joined to nothing."
            )
        if pins and conductor.current is not None:
            raise ModelError(f"{conductor} takes its current from its pins: leave out current.")
        if not pins and conductor.current is None:
            raise ModelError(f"{conductor} has no current path: give its current, or join pin_a and pin_b.")
        if self.has_known_current:
            return peak(conductor.current)
        if "current" in self.site.met:
            return self.site.met["current"]
        return float(self.section.critical_current(self.T_rest, bounds(self.field)[1])) / 2

    @cached_property
    def field(self) -> Any:
        """The highest field that each place sees, as a number or a profile."""
        conductor = self.conductor
        if follows_network(conductor.field):
            return 1.0  # It serves only to size the cells.
        if not (self.field_follows and self.has_known_current):
            return highest(conductor.field)
        if not (start := starting_magnitude(conductor.current)):
            raise ParameterError(
                f"The field of {conductor} is to follow its current, but that starts at zero. "
                "Give the field as a signal."
            )
        return highest(conductor.field) * (peak(conductor.current) / start)

    @property
    def field_range(self) -> tuple[float, float]:
        conductor = self.conductor
        if follows_network(conductor.field):
            return 0.0, HIGHEST_FIELD
        lowest, top = bounds(conductor.field)[0], bounds(self.field)[1]
        if not self.field_follows:
            return lowest, max(top, lowest)
        return 0.0, top if self.has_known_current else max(2 * top, 1.0)

    def strongest_place(self, field: Any) -> float | None:
        """Where a field is highest; None if it is the same all along."""
        x = np.unique(np.clip(places_in(field), 0, self.conductor.length))
        return float(x[np.argmax(values_at(field, x))]) if x.size else None

    @cached_property
    def scales(self) -> ConductorScales:
        position = self.strongest_place(self.field)
        if position is not None and self.conductor.disturbance_position is not None:
            position = self.conductor.disturbance_position
        return self.scales_at(position, self.field, self.current)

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
        is_touched = not self.joined.isdisjoint(TOUCHING)
        # Through solids it can lose at most what it would conduct over the length of a front.
        into_solids = (
            section.area * float(tables.conduction.value(BURNT)) / front_length**2 if is_touched else 0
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
            is_alone=not is_touched and self._is_in_open_bath(),
            caveat=cooling.caveat,
            position=position,
            sharing_along=None if position is None else partial(_sharing_along, section, current, field),
            heats_below_critical=conductor.n_value is not None,
            stored_beside=self._stored_beside(T_ignition),
        )

    def _is_in_open_bath(self) -> bool:
        return "port" not in self.joined or any(record.is_reservoir for record in self.site.records("port"))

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
            surface=conductor.surface or ("kapton" if self.coating else "copper"),
            film_coefficient=conductor.film_coefficient,
            measured_chf=conductor.measured_chf,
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

    def record(self, port: str) -> PortRecord:
        if not self.conductor.ports[port].grid:
            return PortRecord()
        section = self.section
        if port != "port":
            return PortRecord(perimeter=section.perimeter, mesh=self.own_mesh())
        # The mesh depends on the wall law, which asks for this record. So only the other ports give it.
        return PortRecord(
            perimeter=section.outer_perimeter(self.coating),
            heated_area=self.wetted_perimeter * self.conductor.length,
            solid_section=section.outer_area(self.coating),
            mesh=Mesh.even(self.conductor.length, 1),
        )

    def front_cell(self, scales: ConductorScales) -> float:
        """The width of the cells that a front needs, at the default resolution."""
        return (
            self.conductor.cell_size
            or min(scales.front_length, self._cooled_length()) / meshing.CELLS_PER_FRONT
        )

    def _cooled_length(self) -> float:
        """The length over which the best cooling bends the temperature."""
        scales, cooling = self.scales, self.cooling_scales.best_coefficient * self.wetted_perimeter
        tables = self.section.tables(float(values_at(self.field, scales.position or 0.0)), self.T_rest)
        conduction = scales.area * float(tables.mean("conductivity", scales.T_critical or scales.T_rest))
        return math.sqrt(conduction / cooling) if cooling else math.inf

    def own_mesh(self) -> Mesh:
        conductor, length, site = self.conductor, self.conductor.length, self.site
        if conductor.cells:
            return Mesh.even(length, conductor.cells).fixed()
        places = np.union1d(places_in(conductor.field), places_in(conductor.heat_load))
        stretches = self._front_stretches() + self._load_stretches()
        if places.size or not self.joined.isdisjoint(TOUCHING) or (site.transient and not stretches):
            stretches.append(meshing.Stretch(0, length, length / UNEVEN_CELLS))
        elif not stretches:
            return Mesh.even(length, EVEN_CELLS)
        mesh = meshing.graded_mesh(length, self.disturbed.origin, stretches, site.resolution, conductor)
        return meshing.with_nodes_at(mesh, places)

    def _front_stretches(self) -> list[meshing.Stretch]:
        conductor, zones = self.conductor, self.site.met.get("zones")
        if not (peak(conductor.disturbance) or zones or (conductor.resolved_length and self.site.transient)):
            return []
        width = self.front_cell(self.scales)
        stretches = meshing.zone_stretches(zones, width) if zones else []
        if peak(conductor.disturbance) or conductor.resolved_length:
            widest = conductor.cell_size or self.scales.front_length / meshing.CELLS_PER_FRONT
            stretches += self.disturbed.stretches(conductor.resolved_length, width, widest)
        return stretches

    def _load_stretches(self) -> list[meshing.Stretch]:
        """Fine cells at the corners of a heat load, and at the ends that are joined."""
        length = self.conductor.length
        ends = [x for port, x in (("end_a", 0.0), ("end_b", length)) if port in self.joined]
        corners = np.unique(np.clip(places_in(self.conductor.heat_load), 0, length))
        if not ends and not corners.size:
            return []
        bend = min(self._cooled_length(), length / UNEVEN_CELLS) / meshing.CELLS_PER_FRONT
        gaps = np.diff(np.concatenate([[-math.inf], corners, [math.inf]]))
        nearest = np.minimum(gaps[:-1], gaps[1:])
        # A finely tabulated load is smooth, and has a node at each of its points.
        widths = np.minimum(nearest / 4, bend) if corners.size <= UNEVEN_CELLS else nearest
        return [meshing.Stretch(x, x, bend) for x in ends] + [
            meshing.Stretch(x, x, width, 2 * meshing.GROWTH) for x, width in zip(corners, widths, strict=True)
        ]

    def settings(self) -> dict[str, Any]:
        conductor, site, scales, T_rest = self.conductor, self.site, self.scales, self.T_rest
        self._refuse_overcurrent()
        self.mesh = mesh = site.shared_mesh()
        shares = mesh.shares_of(self.disturbed.start, self.disturbed.stop)
        heater_area = (conductor.heater_width or 0.0) * (self.disturbed.stop - self.disturbed.start)
        # The heater and its cover take the place of the coat over their share of the perimeter.
        covered = min((conductor.heater_width or 0.0) / self.section.perimeter, 0.99)
        wetted_length = mesh.node_length - covered * shares * (self.disturbed.stop - self.disturbed.start)
        self.law = self.wall_law(self.wetted_perimeter * wetted_length)
        warm, is_dry = max(scales.T_sharing, 1.05 * T_rest), not conductor.wetted_fraction
        has_stated_start = conductor.T_start is not None or "port" in self.joined
        conduction = self.section.tables(self.field_range[1], T_rest).mean("conductivity", T_rest)
        settings = conductor.grid.settings(mesh) | {
            "placement": self,
            "composite": composite(self.section, *self.field_range, T_rest),
            "sharing": sharing_law(conductor.n_value, conductor.electric_field),
            "cooling": self.law,
            "section": self.section.area,
            "disturbed_share": shares,
            "heater_area": heater_area,
            "T_rest": T_rest,
            "H_scale": float(scales.enthalpy(warm)),
            "current_scale": max(scales.critical_current, self.current) or 1.0,
            "time_scale": scales.front_time,
            "reference_current": starting_magnitude(conductor.current) or 1.0,
            "field_limit": self.field_range[1],
            "holding_conductance": HOLDING_SHARE * scales.area * float(conduction) / conductor.length**2,
            "has_known_current": self.has_known_current,
            "has_unknown_field": follows_network(conductor.field)
            or (self.field_follows and not self.has_known_current),
            "field_follows": self.field_follows,
            "checks_mesh": self.checks_mesh,
            "is_isolated": is_dry and self.joined.isdisjoint(TOUCHING),
            "is_held": is_dry and site.transient and has_stated_start,
            "touches_store": not all(
                record.is_link or record.has_wall_law for record in site.records("wall")
            ),
        }
        if "jacket" in self.joined:
            jacket = solid_tables(conductor.jacket_material, self.field_range[1], T_rest)
            settings["jacket_resistivity"] = jacket.resistivity
        return settings | self._solid_layers(warm)

    def _solid_layers(self, T_warm: float) -> dict[str, SolidLayer]:
        conductor, layers = self.conductor, {}

        def layer(material: Any, thickness: float, radius: float | None = None) -> SolidLayer:
            tables = solid_tables(material, self.field_range[1], self.T_rest)
            return SolidLayer.of(tables, thickness, T_warm, radius=radius, resolution=self.site.resolution)

        if self.coating and conductor.wetted_fraction:
            layers["coat"] = layer(conductor.insulation, self.coating, self.section.radius)
        if conductor.heater_width:
            layers["heater_glue"] = layer(conductor.glue, conductor.glue_thickness)
            if self.coating:
                layers["heater_cover"] = layer(conductor.insulation, self.coating)
        return layers

    def _refuse_overcurrent(self) -> None:
        """A steady state needs the current below the critical one everywhere.

        A run may start with all of the conductor above it, since that is plain to see.
        """
        conductor, t = self.conductor, 0.0 if self.site.transient else math.inf
        if not self.has_known_current or follows_network(conductor.field):
            return
        current, field = abs(held_at(conductor.current, t)), held_at(conductor.field, t)
        if self.field_follows:
            field = field * (current / (starting_magnitude(conductor.current) or 1.0))
        position = self.strongest_place(field)
        if 0 < current < math.inf and (position is not None or not self.site.transient):
            self.scales_at(position, field, current).require_superconducting(conductor, current)

    def review_mesh(self, highest_of: Callable[[str], Any]) -> dict[str, Any] | None:
        if not self.checks_mesh:
            return None
        met, current = dict(self.site.met), self.current
        if not self.has_known_current:
            met["current"] = current = float(np.max(highest_of("current_magnitude")))
        width = self.front_cell(self.scales_at(self.scales.position, self.field, current))
        x, known = self.mesh.x, met.get("zones", ())
        is_crossed = highest_of("front_step") > FRONT_STEP
        is_unfit = is_crossed & (self.mesh.dx > TOO_COARSE * width / self.site.resolution)
        if current <= 1.1 * self.current:
            for zone in known:  # Its cells are as fine as they can be.
                is_unfit &= (x[:-1] < zone.start) | (x[1:] > zone.stop)
        if not is_unfit.any():
            return None
        origin = self.disturbed.origin if peak(self.conductor.disturbance) else None
        return met | {"zones": meshing.zones_to_resolve(x, is_crossed, origin, width, known)}

    def review_result(self, read: Callable[[str], Any]) -> Iterator[str]:
        conductor, T = self.conductor, read("T")
        yield from self.law.review(read)
        yield from self.section.range_messages(T, float(np.max(read("B"))))
        if conductor.heater_width:
            yield from solid_tables(conductor.glue, 0.0, self.T_rest).range_messages(read("T_beside"))
        if self.site.transient and self.site.met.get("zones"):
            widths = self.mesh.dx[(read("front_step") > FRONT_STEP).any(axis=0)]
            wanted = self.front_cell(self.scales)
            if widths.size and widths.max() > FAR_TOO_COARSE * wanted:
                yield (
                    f"its normal zone is so long that the fronts ran in cells of up to {widths.max():.2g} m, "
                    f"where they need {wanted:.2g} m. There they are too slow, so the resistance is too low. "
                    "Raise the resolution to see how much that matters."
                )


def _sharing_along(section: Section, current: float, field: Any, x: Array) -> Array:
    B = values_at(field, x)
    knots = field_knots(B.min(), B.max() + 1e-9)
    knots = np.linspace(knots[0] ** 0.5, knots[-1] ** 0.5, 3 * knots.size) ** 2
    return np.interp(B, knots, [sharing_temperature(section, current, float(knot)) for knot in knots])
