"""A heated vertical channel, limited by departure from nucleate boiling (DNB)."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy
from scipy.constants import g

from cryonet.components.flow.channel_wall import TINY_FLUX, WettedChannel
from cryonet.components.flow.pipes import SETTLING_TIME, STAGNANT, as_written, from_upstream
from cryonet.components.superfluid.ducts import mesh_along
from cryonet.components.superfluid.mesh import node_shares
from cryonet.correlations.flow_boiling import dnb_formula, dnb_range_messages, equivalent_diameters
from cryonet.correlations.pipe_flow import dittus_boelter_range_messages
from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Energy,
    Eq,
    HeatPort,
    Hint,
    Load,
    Margin,
    Parameter,
    Setting,
    Variable,
    der,
    maximum,
    minimum,
    output,
)
from cryonet.media.stream import Stream
from cryonet.network import Site

DNB = "departure from nucleate boiling"
DOWNFLOW = (
    "it is heated while its flow runs downward, and the DNB correlation is one of upflow. If that is not "
    "meant, see that all paths between two junctions rise by the same height."
)


class UpflowChannel(WettedChannel):
    """A vertical round channel, entered at the bottom by `port_a`, with an even `heat_flux`.

    The flux is on a wire of `wire_diameter` on its axis or, without one, on its wall. That surface has
    `heat_capacity` per area if any is given. `wall` takes a conductor in the wire's place.
    """

    wire_diameter = Parameter("m", None, positive=True)
    heat_flux = Load("W/m^2", minimum=0)
    heat_capacity = Parameter("J/(m^2*K)", None, positive=True)
    wall = HeatPort(WettedChannel.cells, optional=True)

    surface = Variable("K", WettedChannel.cells, optional=True)
    crisis_flux = Variable("W/m^2", guess=1e5, scale=1e5, optional=True)
    heading = Variable(guess=1, scale=1, optional=True)
    perimeter = Setting("m")
    heated_diameter = Setting("m")
    channel_below, channel_above = Setting(), Setting()  # 1 if another continues this one there, or else 0.
    supply_follows_pressure = Setting()

    def check_parameters(self) -> None:
        if self.wire_diameter is not None and self.wire_diameter >= self.diameter:
            raise ParameterError(
                f"{self}: wire_diameter must be smaller than the diameter, {self.diameter:g} m."
            )

    def setup(self, site: Site) -> dict[str, Any]:
        wire = self.wire_diameter
        if site.is_joined("wall"):
            x = mesh_along(self, site, "wall")
            along = site.settings_of(site.neighbours("wall")[0].component)
            if wire and not math.isclose(wire, along["outer_diameter"], rel_tol=0.01):
                raise ModelError(
                    f"{self} has a wire_diameter of {wire:g} m, but the conductor in it measures "
                    f"{along['outer_diameter']:g} m: leave it out."
                )
            wire = self.replace(wire_diameter=along["outer_diameter"]).wire_diameter
            settings = self.channel_settings(site, node_shares(np.diff(x))) | {
                "x": x,
                "perimeter": along["wetted_perimeter"] or math.pi * wire,
            }
        else:
            settings = self.channel_settings(site) | {"perimeter": math.pi * (wire or self.diameter)}
        heated, hydraulic = equivalent_diameters(self.diameter, wire)
        return settings | {
            **self.wall_settings(site, wire),
            "flow_area": math.pi / 4 * (self.diameter**2 - (wire or 0.0) ** 2),
            "hydraulic_diameter": hydraulic,
            "heated_diameter": heated,
            "gravity": g,
            "channel_below": _is_continued(site, "port_a"),
            "channel_above": _is_continued(site, "port_b"),
            "supply_follows_pressure": float(site.coolant.h_follows_pressure),
        }

    def equations(self) -> Iterator[Eq]:
        area, T_surface = self.perimeter * self.dx, self._surface_temperature()
        if self.boils and self.stores:
            # DNB comes in the instant in which a flow turns. This state keeps a time step from skipping it.
            direction = from_upstream(self.m_flow[0] / self.flow_area, self.G_scale, 1, -1)
            yield Eq(SETTLING_TIME * der(self.heading), direction - self.heading)
        if T_surface is None:
            yield from self.flow_equations(area * self.heat_flux)
            return
        leaving = self.wetted_flux(T_surface)
        if self.boils:
            yield Eq(self.crisis_flux, self._matsumoto())
            leaving = leaving if self.is_steady else self.whole_curve(T_surface, self.crisis_flux)
        stored = 0 if self.heat_capacity is None else area * self.heat_capacity * der(T_surface)
        arriving = area * self.heat_flux + (0 if self.wall is None else self.wall.Q)
        yield Eq(stored, arriving - area * leaving)
        yield from self.flow_equations(arriving if self.is_steady else area * leaving)

    def margins(self) -> Iterator[Margin]:
        if self.boils:
            T_surface = self._surface_temperature()
            flux = self.heat_flux if T_surface is None else self.wetted_flux(T_surface)
            yield Margin(self.if_subcritical(1 - flux / self._matsumoto(), 1), DNB)
            dry = self.h_v(self.cell_pressure())
            yield Margin(self.if_subcritical((dry - self.h[1:-1]) / (dry - self.h_reference), 1), "dryout")

    def energy_terms(self) -> Energy:
        area = self.perimeter * self.dx
        in_wall = 0 if self.heat_capacity is None else area * self.heat_capacity * self._surface_temperature()
        return Energy(supplied=area * self.heat_flux, stored=self.stored_in_fluid() + in_wall)

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield Hint(self.surface, scale=1)

    @output("W/m^2")
    def q_dnb(self) -> Any:
        """The flux of DNB, at the flow and the inlet state that the channel has."""
        return self.if_subcritical(self._matsumoto(), sympy.oo) if self.boils else None

    @output("K")
    def T_wall(self) -> Any:
        if (T_surface := self._surface_temperature()) is not None:
            return T_surface
        wetted = self.wetted_temperature(self.heat_flux)
        if self.is_steady or not self.boils:
            return wetted
        has_departed = self.heat_flux > (1 + 1e-6) * self._matsumoto()
        covered = self.if_subcritical(self.film_temperature(self.heat_flux), wetted)
        return sympy.Piecewise((covered, has_departed), (wetted, True))

    @output("")
    def quality(self) -> Any:
        """The share of vapour by mass; negative where the liquid is subcooled."""
        p = self.cell_pressure()
        return (self.h[1:-1] - self.h_l(p)) / (self.h_v(p) - self.h_l(p)) if self.boils else None

    def _surface_temperature(self) -> Any:
        return self.wall.T if self.wall is not None else None if self.heat_capacity is None else self.surface

    def _matsumoto(self) -> Any:
        """Heat taken upstream counts as more length at this flux [ours].

        So a channel cut in two departs as the whole one does. Unless the fluid comes straight from a
        channel, only the heat that has boiled it counts.
        """
        a, b, mean_flow = self.port_a, self.port_b, (self.m_flow[0] + self.m_flow[-1]) / 2 / self.flow_area
        G = maximum(maximum(self.m_flow[0], -self.m_flow[-1]), 0) / self.flow_area
        h_in, p_in, follows_channel = (
            from_upstream(mean_flow, self.G_scale, *ends)
            for ends in ((a.h, b.h), (a.p, b.p), (self.channel_below, self.channel_above))
        )
        saturated, p = self.h_l(p_in), (a.p + b.p) / 2
        supplied = self.h_reference + self.supply_follows_pressure * (saturated - self.h_l(self.p_reference))
        origin = minimum(h_in, saturated + follows_channel * minimum(supplied - saturated, 0))
        upstream = (h_in - origin) * G * self.heated_diameter / (4 * (self.heat_flux + TINY_FLUX))
        return as_written(
            dnb_formula,
            floor=TINY_FLUX,
            mass_flux=G,
            length=self.length + (upstream if self.wall is None else 0),
            heated_diameter=self.heated_diameter,
            hydraulic_diameter=self.hydraulic_diameter,
            rho_l=self.rho_l(p),
            rho_v=self.rho_v(p),
            h_fg=self.h_v(p) - self.h_l(p),
            sigma=self.sigma(p),
            subcooling_enthalpy=saturated - (origin if self.wall is None else h_in),
            minimum=minimum,
            maximum=maximum,
        )

    def coolant_volume(self) -> float:
        return math.pi / 4 * (self.diameter**2 - (self.wire_diameter or 0.0) ** 2) * self.length

    def stated_scatter(self, site: Site) -> dict[str, float]:
        return {"Matsumoto's DNB correlation": 0.15} if site.coolant.boils else {}

    def missing_limit(self, site: Site) -> str | None:
        stream = site.coolant
        fluid, p = stream.fluid, max(stream.p, *self._given_pressures(site))
        if p >= fluid.p_critical:
            return (
                f"{fluid.name} cannot boil at {p:.6g} Pa, above its critical pressure of "
                f"{fluid.p_critical:.6g} Pa"
            )
        return None if stream.boils else "its fluid is a gas, which does not boil"

    def _given_pressures(self, site: Site) -> Iterator[float]:
        """At each port, the pressure that an inlet or an outlet holds; zero if none does."""
        for port in ("port_a", "port_b"):
            supplies = (neighbour.component.supplied_coolant() for neighbour in site.neighbours(port))
            yield max((s.p for s in supplies if isinstance(s, Stream) and s.p < math.inf), default=0.0)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        heated = np.atleast_1d(read("heat_flux") > 0) | site.is_joined("wall")
        if not heated.any():
            return
        stream, settings = site.coolant, site.settings_of(self)
        table, D = stream.table, settings["hydraulic_diameter"]
        p, h, G = self.read_faces(read, site)

        def entering(values: Any) -> Any:
            return np.atleast_1d(np.where(G[..., 0] >= 0, values[..., 0], values[..., -1]))[heated]

        # On all faces, because the table remembers them from the checks above.
        lookups = table.viscosity, table.specific_heat, table.conductivity, table.temperature
        viscosity, specific_heat, conductivity, T = (entering(lookup(p, h)[0]) for lookup in lookups)
        G_in, p_in, volume = map(entering, (G, p, table.specific_volume(p, h)[0]))
        messages = dittus_boelter_range_messages(
            abs(G_in) * D / viscosity, specific_heat * viscosity / conductivity
        )
        yield from _range_note("Dittus-Boelter", messages)
        if not stream.boils or p.min() >= stream.fluid.p_critical:
            return
        if G_in.min() < -STAGNANT * settings["G_scale"]:
            yield DOWNFLOW
        subcooling = np.maximum(table.T_sat(p_in)[0] - T, 0)
        velocity = abs(G_in) * np.minimum(volume, 1 / table.rho_l(p_in)[0])
        messages = dnb_range_messages(p=p_in, velocity=velocity, subcooling=subcooling, fluid=stream.fluid)
        yield from _range_note("Matsumoto's DNB correlation", messages)


def _is_continued(site: Site, port: str) -> float:
    others = site.neighbours(port)
    return float(any(isinstance(n.component, UpflowChannel) and n.port.name != port for n in others))


def _range_note(correlation: str, messages: list[str]) -> Iterator[str]:
    # Without the values, so that channels which stray in the same way share one warning.
    if text := "; ".join(re.sub(r"is [^,]*, outside", "is outside", message) for message in messages):
        yield f"for {correlation}, {text}."
