"""A channel with walls that may be heated, and its limits where it boils."""

import math
from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple

import sympy

from cryonet.errors import ParameterError
from cryonet.language import (
    Eq,
    Margin,
    PortRecord,
    Replaceable,
    Setting,
    Switch,
    Variable,
    maximum,
    minimum,
    output,
)
from cryonet.media import HeatPort
from cryonet.network import Site

from .advection import from_upstream
from .channel import FIRST, INNER, LAST, Channel
from .heights import height_notes
from .wall_law import TINY_FLUX, Bulk

DNB = "departure from nucleate boiling"
# Of the enthalpy's scale: a smaller gain is no heat from upstream.
ROUNDING = 1e-6
ENTRANCE_DIAMETERS = 50
ENDS = {"port_a": "port_b", "port_b": "port_a"}


class Section(NamedTuple):
    """A channel's cross-section, in m^2 and m."""

    area: float
    hydraulic_diameter: float
    perimeter: float  # That through which `wall` gives its heat.
    heated_diameter: float  # Four times the area over the perimeter of the heated thing.

    @classmethod
    def around(cls, solids: list[PortRecord], diameter: float, length: float, owner: object) -> "Section":
        """What these solids leave of a round bore."""
        bore, taken = math.pi / 4 * diameter**2, sum(solid.solid_section or 0.0 for solid in solids)
        if taken >= bore:
            raise ParameterError(
                f"{owner} has a bore of {bore:.4g} m^2, but what lies in it takes {taken:.4g} m^2: its "
                "diameter must be larger."
            )
        area, around = bore - taken, sum(solid.perimeter or 0.0 for solid in solids)
        heated = around or math.pi * diameter
        wetted = wetted_perimeter(solids, length) or heated
        return cls(area, 4 * area / (math.pi * diameter + around), wetted, 4 * area / heated)


def wetted_perimeter(solids: list[PortRecord], length: float) -> float:
    return sum((solid.heated_area or 0.0) / length or solid.perimeter or 0.0 for solid in solids)


def solids_at(site: Site, port: str) -> list[PortRecord]:
    """The records of what lies in a channel, and is joined to this port."""
    return [record for record in site.records(port) if record.solid_section and record.perimeter]


class WalledChannel(Channel):
    """A subclass gives its `section`, its `wall_temperatures` and the `load_flux` of its own load."""

    wall = HeatPort(Channel.grid, optional=True, description="The wetted surface, along the length.")
    crisis_flux = Variable("W/m^2", guess=1e5, scale=1e5, optional=True, description="The flux of DNB.")
    heat_transfer = Replaceable()
    wall_perimeter, heated_diameter, heated_length = Setting("m"), Setting("m"), Setting("m")
    heated_before_a, heated_before_b = Setting("m"), Setting("m")  # In the channels that it continues.
    supply_follows_pressure = Setting()
    is_evenly_heated = Switch()

    def section(self, site: Site) -> Section:
        raise NotImplementedError

    def is_heated(self, site: Site) -> bool:
        return True

    def rise(self) -> float:
        """How much higher `port_b` lies than `port_a`."""
        raise NotImplementedError

    def load_flux(self) -> Any:
        """The heat flux of its own load, in W/m^2."""
        raise NotImplementedError

    def wall_temperatures(self) -> list[Any]:
        """Those of the surfaces that have one of their own."""
        raise NotImplementedError

    def describe_port(self, port: str, site: Site) -> PortRecord:
        section = self.section(site)
        return PortRecord(
            section=section.area,
            volume=section.area * self.length,
            charge="charge",
            length=self.length,
            opposite=ENDS[port],
            rise=self.rise() if port == "port_a" else -self.rise(),
            heated_area=section.perimeter * self.length if self.is_heated(site) else None,
        )

    def wall_settings(self, site: Site, section: Section) -> dict[str, Any]:
        # Only a fluid that does not boil feels a distant entrance.
        reach = ENTRANCE_DIAMETERS * section.hydraulic_diameter if site.coolant.boils else math.inf
        return {
            "wall_perimeter": section.perimeter,
            "heated_diameter": section.heated_diameter,
            "heated_length": self.length,
            "heated_before_a": _heated_before(site, "port_a", reach),
            "heated_before_b": _heated_before(site, "port_b", reach),
            "supply_follows_pressure": float(site.coolant.h_follows_pressure),
        }

    def boils(self) -> bool:
        return self.heat_transfer is not None and self.heat_transfer.boils

    def bulk(self) -> Bulk:
        G, p, h = self.cell_flux(), self.cell_pressure(), self.h[INNER]
        behind = self.heated_before_a + self.x, self.heated_before_b + self.length - self.x
        distance = from_upstream(G, self.G_scale, *behind)
        pressures = self.p_centre if self.has_inertia else self.p
        lowest = minimum(pressures[FIRST], pressures[LAST])
        return Bulk(p, h, self.T, sympy.Abs(G), self.flow_diameter, distance, lowest)

    def wall_fluxes(self) -> Generator[Eq, None, list[Any]]:
        """Yields what the law needs, and returns the flux from each of the `wall_temperatures`."""
        law, temperatures = self.heat_transfer, self.wall_temperatures()
        if temperatures and self.boils():
            yield Eq(self.crisis_flux, self._departure_flux())
            if not self.is_steady:
                return [law.whole_curve(T, self.crisis_flux, self.bulk()) for T in temperatures]
        return [law.flux(T, self.bulk()) for T in temperatures]

    def margins(self) -> Iterator[Margin]:
        if not self.boils():
            return
        law, bulk = self.heat_transfer, self.bulk()
        for flux in self.wetted_fluxes():
            yield Margin(law.if_subcritical(bulk, 1 - flux / self._departure_flux(), 1), DNB)
        dry = law.h_v(bulk.p)
        yield Margin(law.if_subcritical(bulk, (dry - bulk.h) / (dry - self.h_reference), 1), "dryout")

    def wetted_fluxes(self) -> list[Any]:
        """The flux from each heated surface, if it were to stay wet."""
        return [self.heat_transfer.flux(T, self.bulk()) for T in self.wall_temperatures()] or [
            self.load_flux()
        ]

    @output("W/m^2")
    def q_dnb(self) -> Any:
        """The flux of departure from nucleate boiling, at the flow and the inlet state that it has."""
        if not self.boils():
            return None
        return self.heat_transfer.if_subcritical(self.bulk(), self._departure_flux(), sympy.oo)

    @output("K")
    def T_wall(self) -> Any:
        """The temperature of the heated surface."""
        if temperatures := self.wall_temperatures():
            return temperatures[0]
        if self.heat_transfer is None:
            return None
        law, bulk, flux = self.heat_transfer, self.bulk(), self.load_flux()
        wetted = law.wall_temperature(flux, bulk)
        if self.is_steady or not self.boils():
            return wetted
        covered = law.if_subcritical(bulk, law.film_temperature(flux, bulk), wetted)
        return sympy.Piecewise((covered, flux > (1 + 1e-6) * self._departure_flux()), (wetted, True))

    @output("")
    def quality(self) -> Any:
        """The share of vapour by mass; negative where the liquid is subcooled. Only where it can boil."""
        if not self.boils():
            return None
        law, p = self.heat_transfer, self.cell_pressure()
        return (self.h[INNER] - law.h_l(p)) / (law.h_v(p) - law.h_l(p))

    def _departure_flux(self) -> Any:
        """Under an even load, heat taken upstream counts as more length at this flux [ours].

        So a channel cut in two departs as the whole one does. Unless the fluid comes straight from a
        heated channel, only the heat that has boiled it counts.
        """
        law, a, b = self.heat_transfer, self.port_a, self.port_b
        flow = self.momentum if self.has_inertia else self.m_flow
        G = maximum(maximum(flow[FIRST], -flow[LAST]), 0) / self.flow_area
        mean_flow = (flow[FIRST] + flow[LAST]) / 2 / self.flow_area
        continues = sympy.sign(self.heated_before_a), sympy.sign(self.heated_before_b)
        h_in, p_in, follows_channel = (
            from_upstream(mean_flow, self.G_scale, *ends) for ends in ((a.h, b.h), (a.p, b.p), continues)
        )
        saturated, origin, length = law.h_l(p_in), h_in, self.heated_length
        if self.is_evenly_heated:
            supplied = self.h_reference + self.supply_follows_pressure * (
                saturated - law.h_l(self.p_reference)
            )
            origin = minimum(h_in, saturated + follows_channel * minimum(supplied - saturated, 0))
            flux = maximum(self.load_flux(), 0)
            for T in self.wall_temperatures():  # A wall still gives heat after its load has ended.
                for end in (FIRST, LAST):
                    flux = maximum(flux, self.grid.at(law.flux(T, self.bulk()), end))
            taken = maximum(h_in - origin - ROUNDING * self.h_scale, 0)
            length += taken * G * self.heated_diameter / (4 * (flux + TINY_FLUX))
        return law.departure_flux(
            (a.p + b.p) / 2,
            G,
            length=length,
            heated_diameter=self.heated_diameter,
            hydraulic_diameter=self.flow_diameter,
            subcooling_enthalpy=saturated - origin,
        )

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        if self.rise():
            yield from height_notes(site)

    def stated_scatter(self, site: Site) -> dict[str, float]:
        law = site.settings_of(self)["heat_transfer"]
        return {"Matsumoto's DNB correlation": 0.15} if law is not None and law.boils else {}

    def missing_limit(self, site: Site) -> str | None:
        stream = site.coolant
        held = (record.pressure or 0.0 for port in ENDS for record in site.records(port))
        fluid, p = stream.fluid, max([stream.p, *held])
        if p >= fluid.p_critical:
            return (
                f"{fluid.name} cannot boil at {p:.6g} Pa, above its critical pressure of "
                f"{fluid.p_critical:.6g} Pa"
            )
        return None if stream.boils else "its fluid is a gas, which does not boil"


def _heated_before(site: Site, port: str, reach: float) -> float:
    """The length of the heated channels that lead straight to this port, counted until it passes `reach`."""
    length, seen = 0.0, set()
    while length <= reach:
        others = [(other, site.record_of(other)) for other in site.neighbours(port)]
        # At a fork, a channel that is joined by the same end lies beside this one.
        before = [
            (other, record)
            for other, record in others
            if record.heated_area and record.opposite and (len(others) == 1 or other.port.name != port)
        ]
        if not before or before[0][0].component.name in seen:
            return length
        other, record = before[0]
        seen.add(other.component.name)
        length += record.length or 0.0
        site, port = site.of(other.component), str(record.opposite)
    return length
