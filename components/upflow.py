"""A heated vertical channel, limited by departure from nucleate boiling (DNB)."""

import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from scipy.constants import g

from cryonet.components.ducts import mesh_along
from cryonet.components.mesh import node_shares
from cryonet.components.pipes import Channel, from_upstream
from cryonet.components.pool import film_branch
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.correlations.flow_boiling import dnb_formula, dnb_range_messages, equivalent_diameters
from cryonet.correlations.pipe_flow import dittus_boelter_formula, dittus_boelter_range_messages
from cryonet.errors import ParameterError
from cryonet.fluids.cryogen import Cryogen
from cryonet.language import (
    Energy,
    Eq,
    HeatPort,
    Hint,
    Load,
    Lookup,
    Margin,
    Parameter,
    Setting,
    Switch,
    Variable,
    der,
    maximum,
    minimum,
    output,
)
from cryonet.network import Site

LAMINAR_NUSSELT = 4.36
# In W/m^2: keeps ratios of fluxes finite with no load or no flow.
TINY_FLUX = 1e-3
DNB = "departure from nucleate boiling"
LOOKUPS = (
    "conductivity",
    "specific_heat",
    "T_sat",
    "h_l",
    "h_v",
    "rho_l",
    "rho_v",
    "sigma",
    "nucleate_coefficient",
)


@lru_cache(maxsize=64)
def _film_settings(fluid: Cryogen, p: float, wire_diameter: float | None) -> dict[str, Any]:
    """Past DNB the wall is given the film of a still pool, which a flow can only better [ours]."""
    curve = BoilingCurve(fluid, p, angle=0 if wire_diameter else 90, diameter=wire_diameter)
    span = max(curve.T_minimum - curve.T_chf, curve.T_chf - curve.T_sat)
    flux, superheat = film_branch(curve)
    return {
        "film_flux": flux,
        "film_superheat": superheat,
        "transition_width": span / math.log(curve.chf / curve.minimum_flux),
    }


class UpflowChannel(Channel):
    """A vertical round channel, entered at the bottom by `port_a`, with an even `heat_flux`.

    The flux is on a wire of `wire_diameter` on its axis or, without one, on its wall. That surface has
    `heat_capacity` per area if any is given. `wall` takes a conductor in the wire's place.
    """

    wire_diameter = Parameter("m", None, positive=True)
    heat_flux = Load("W/m^2", minimum=0)
    heat_capacity = Parameter("J/(m^2*K)", None, positive=True)
    wall = HeatPort(Channel.cells, optional=True)

    surface = Variable("K", Channel.cells, optional=True)
    crisis_flux = Variable("W/m^2", guess=1e5, scale=1e5, optional=True)
    perimeter = Setting("m")
    heated_diameter = Setting("m")
    transition_width = Setting("K")
    boils = Switch()
    follows_channel = Switch()
    conductivity, specific_heat, nucleate_coefficient = Lookup(), Lookup(), Lookup()
    T_sat, h_l, h_v, rho_l, rho_v, sigma = Lookup(), Lookup(), Lookup(), Lookup(), Lookup(), Lookup()
    film_flux, film_superheat = Lookup(), Lookup()

    def check_parameters(self) -> None:
        if self.wire_diameter is not None and self.wire_diameter >= self.diameter:
            raise ParameterError(
                f"{self}: wire_diameter must be smaller than the diameter, {self.diameter:g} m."
            )

    def setup(self, site: Site) -> dict[str, Any]:
        stream, wire = self.stream(site), self.wire_diameter
        if site.is_joined("wall"):
            x = mesh_along(self, site, "wall")
            along = site.settings_of(site.neighbours("wall")[0].component)
            wire = self.replace(wire_diameter=wire or along["outer_diameter"]).wire_diameter
            settings = self.channel_settings(site, node_shares(np.diff(x))) | {
                "x": x,
                "perimeter": along["wetted_perimeter"] or math.pi * wire,
            }
        else:
            settings = self.channel_settings(site) | {"perimeter": math.pi * (wire or self.diameter)}
        if stream.boils and site.transient:
            settings |= _film_settings(stream.fluid, stream.p, wire)
        heated, hydraulic = equivalent_diameters(self.diameter, wire)
        below = (n.component for n in site.neighbours("port_a") if n.port.name == "port_b")
        return (
            settings
            | {name: getattr(stream.table, name) for name in LOOKUPS}
            | {
                "flow_area": math.pi / 4 * (self.diameter**2 - (wire or 0.0) ** 2),
                "hydraulic_diameter": hydraulic,
                "heated_diameter": heated,
                "gravity": g,
                "boils": stream.boils,
                "follows_channel": any(isinstance(component, UpflowChannel) for component in below),
            }
        )

    def equations(self) -> Iterator[Eq]:
        area, T_surface = self.perimeter * self.dx, self._surface_temperature()
        if T_surface is None:
            yield from self.flow_equations(area * self.heat_flux)
            return
        leaving = self._wetted_flux(T_surface)
        if self.boils:
            yield Eq(self.crisis_flux, self.q_dnb)
            leaving = leaving if self.is_steady else minimum(leaving, self._flux_past_crisis(T_surface))
        stored = 0 if self.heat_capacity is None else area * self.heat_capacity * der(T_surface)
        arriving = area * self.heat_flux + (0 if self.wall is None else self.wall.Q)
        yield Eq(stored, arriving - area * leaving)
        yield from self.flow_equations(arriving if self.is_steady else area * leaving)

    def margins(self) -> Iterator[Margin]:
        if self.boils:
            T_surface = self._surface_temperature()
            yield Margin(
                1 - (self.heat_flux if T_surface is None else self._wetted_flux(T_surface)) / self.q_dnb, DNB
            )
            dry = self.h_v(self.cell_pressure())
            yield Margin((dry - self.h[1:-1]) / (dry - self.h_reference), "dryout")

    def energy_terms(self) -> Energy:
        area = self.perimeter * self.dx
        in_wall = 0 if self.heat_capacity is None else area * self.heat_capacity * self._surface_temperature()
        return Energy(supplied=area * self.heat_flux, stored=self.stored_in_fluid() + in_wall)

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield Hint(self.surface, scale=1)

    @output("W/m^2")
    def q_dnb(self) -> Any:
        """Matsumoto's flux, at the flow and the inlet state that the channel has.

        Heat that the fluid has taken upstream counts as more length at this flux [ours], so that a channel
        cut in two departs as the whole one does. Unless it comes straight from a channel, only boiling counts.
        """
        if not self.boils:
            return None
        a, b, mean_flow = self.port_a, self.port_b, (self.m_flow[0] + self.m_flow[-1]) / 2 / self.flow_area
        G = maximum(maximum(self.m_flow[0], -self.m_flow[-1]), 0) / self.flow_area
        h_in, p_in = (from_upstream(mean_flow, self.G_scale, *ends) for ends in ((a.h, b.h), (a.p, b.p)))
        saturated, p = self.h_l(p_in), (a.p + b.p) / 2
        origin = minimum(h_in, self.h_reference if self.follows_channel else saturated)
        upstream = (h_in - origin) * G * self.heated_diameter / (4 * (self.heat_flux + TINY_FLUX))
        return TINY_FLUX + dnb_formula(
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

    @output("K")
    def T_wall(self) -> Any:
        if (T_surface := self._surface_temperature()) is not None:
            return T_surface
        wetted = self._wetted_temperature(self.heat_flux)
        if self.is_steady or not self.boils:
            return wetted
        covered = maximum(self.T, self.T_sat(self.cell_pressure())) + self.film_superheat(self.heat_flux)
        return sympy.Piecewise((covered, self.heat_flux > (1 + 1e-6) * self.q_dnb), (wetted, True))

    @output("")
    def quality(self) -> Any:
        """The share of vapour by mass; negative where the liquid is subcooled."""
        p = self.cell_pressure()
        return (self.h[1:-1] - self.h_l(p)) / (self.h_v(p) - self.h_l(p)) if self.boils else None

    def _surface_temperature(self) -> Any:
        return self.wall.T if self.wall is not None else None if self.heat_capacity is None else self.surface

    def _convection(self) -> Any:
        """Dittus and Boelter's coefficient, with all of a boiling flow taken as liquid."""
        p, D = self.cell_pressure(), self.hydraulic_diameter
        h = minimum(self.h[1:-1], self.h_l(p)) if self.boils else self.h[1:-1]
        viscosity, conductivity = self.viscosity(p, h), self.conductivity(p, h)
        reynolds = maximum(
            sympy.Abs(self.m_flow[:-1] + self.m_flow[1:]) / 2 / self.flow_area * D / viscosity, 1
        )
        nusselt = dittus_boelter_formula(reynolds, self.specific_heat(p, h) * viscosity / conductivity)
        return maximum(nusselt, LAMINAR_NUSSELT) * conductivity / D

    def _wetted_flux(self, T_surface: Any) -> Any:
        convected = self._convection() * (T_surface - self.T)
        if not self.boils:
            return convected
        p = self.cell_pressure()
        boiled = self.nucleate_coefficient(p) * maximum(T_surface - maximum(self.T, self.T_sat(p)), 0) ** 2.5
        return convected + maximum(boiled - maximum(convected, 0), 0)

    def _wetted_temperature(self, flux: Any) -> Any:
        convecting = self.T + flux / self._convection()
        if not self.boils:
            return convecting
        p = self.cell_pressure()
        return minimum(
            convecting, maximum(self.T, self.T_sat(p)) + (flux / self.nucleate_coefficient(p)) ** 0.4
        )

    def _flux_past_crisis(self, T_surface: Any) -> Any:
        crisis = maximum(self.crisis_flux, TINY_FLUX)
        falling = crisis * sympy.exp(
            minimum((self._wetted_temperature(crisis) - T_surface) / self.transition_width, 1)
        )
        return maximum(falling, self.film_flux(T_surface - maximum(self.T, self.T_sat(self.cell_pressure()))))

    def coolant_volume(self) -> float:
        return math.pi / 4 * (self.diameter**2 - (self.wire_diameter or 0.0) ** 2) * self.length

    def stated_scatter(self, site: Site) -> dict[str, float]:
        return {"Matsumoto's DNB correlation": 0.15} if site.coolant.boils else {}

    def missing_limit(self, site: Site) -> str | None:
        stream = site.coolant
        if stream.boils:
            return None
        if stream.p < stream.fluid.p_critical:
            return "its fluid is a gas, which does not boil"
        return f"{stream.fluid.name} cannot boil at {stream.p:.6g} Pa, above its critical pressure of {stream.fluid.p_critical:.6g} Pa"

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        heated = np.atleast_1d(read("heat_flux") > 0) | site.is_joined("wall")
        if not heated.any():
            return
        table, settings = site.coolant.table, site.settings_of(self)
        p, h, m_flow = (np.atleast_1d(read(f"port_a.{name}"))[heated] for name in ("p", "h", "m_flow"))
        G, viscosity = m_flow / settings["flow_area"], table.viscosity(p, h)[0]
        prandtl = table.specific_heat(p, h)[0] * viscosity / table.conductivity(p, h)[0]
        found = {
            "Dittus-Boelter": dittus_boelter_range_messages(
                np.abs(G) * settings["hydraulic_diameter"] / viscosity, prandtl
            )
        }
        if site.coolant.boils:
            subcooling = np.maximum(table.T_sat(p)[0] - table.temperature(p, h)[0], 0)
            velocity = G * table.specific_volume(p, np.minimum(h, table.h_l(p)[0]))[0]
            messages = dnb_range_messages(
                p=p, velocity=velocity, subcooling=subcooling, fluid=site.coolant.fluid
            )
            found["Matsumoto's DNB correlation"] = messages
        for correlation, messages in found.items():
            # Without the values, so that channels which stray in the same way share one warning.
            if text := "; ".join(re.sub(r"is [^,]*, outside", "is outside", message) for message in messages):
                yield f"for {correlation}, {text}."
