"""How heat passes from a wall to the fluid that flows along it."""

import math
from functools import lru_cache
from typing import Any

import sympy

from cryonet.components.flow.pipes import Channel
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.correlations.pipe_flow import dittus_boelter_formula
from cryonet.fluids.cryogen import Cryogen
from cryonet.language import Lookup, Setting, Switch, maximum, minimum
from cryonet.media.pool import film_branch
from cryonet.network import Site

LAMINAR_NUSSELT = 4.36
# In W/m^2: keeps ratios of fluxes finite with no load or no flow.
TINY_FLUX = 1e-3
LOOKUPS = "conductivity specific_heat nucleate_coefficient T_sat h_l h_v rho_l rho_v sigma"


@lru_cache(maxsize=64)
def _film_settings(fluid: Cryogen, p: float, wire_diameter: float | None) -> dict[str, Any]:
    """Past DNB the wall is given the film of a still pool, which a flow can only better [ours]."""
    curve = BoilingCurve(fluid, p, angle=0 if wire_diameter else 90, diameter=wire_diameter, warn=False)
    span = max(curve.T_minimum - curve.T_chf, curve.T_chf - curve.T_sat)
    flux, superheat = film_branch(curve)
    return {
        "film_flux": flux,
        "film_superheat": superheat,
        "transition_width": span / math.log(curve.chf / curve.minimum_flux),
    }


class WettedChannel(Channel):
    """The base of channels with a heated wall: forced convection, then nucleate boiling, then a film."""

    p_critical = Setting("Pa")
    transition_width = Setting("K")
    boils = Switch()
    conductivity, specific_heat, nucleate_coefficient = Lookup(), Lookup(), Lookup()
    T_sat, h_l, h_v, rho_l, rho_v, sigma = Lookup(), Lookup(), Lookup(), Lookup(), Lookup(), Lookup()
    film_flux, film_superheat = Lookup(), Lookup()

    def wall_settings(self, site: Site, wire_diameter: float | None) -> dict[str, Any]:
        stream = self.stream(site)
        settings = {name: getattr(stream.table, name) for name in LOOKUPS.split()}
        if stream.boils and site.transient:
            settings |= _film_settings(stream.fluid, stream.p, wire_diameter)
        return settings | {"boils": stream.boils, "p_critical": stream.fluid.p_critical}

    def if_subcritical(self, value: Any, otherwise: Any) -> Any:
        """A network that boils at its outlet may be supercritical before a valve."""
        is_subcritical = minimum(self.p[0], self.p[-1]) < self.p_critical
        return sympy.Piecewise((value, is_subcritical), (otherwise, True))

    def wetted_flux(self, T_surface: Any) -> Any:
        convected = self._convection() * (T_surface - self.T)
        if not self.boils:
            return convected
        superheat = maximum(T_surface - self._boiling_point(), 0)
        boiled = self.nucleate_coefficient(self.cell_pressure()) * superheat**2.5
        return convected + self.if_subcritical(maximum(boiled - maximum(convected, 0), 0), 0)

    def wetted_temperature(self, flux: Any) -> Any:
        convecting = self.T + flux / self._convection()
        if not self.boils:
            return convecting
        boiling = self._boiling_point() + (flux / self.nucleate_coefficient(self.cell_pressure())) ** 0.4
        return self.if_subcritical(minimum(convecting, boiling), convecting)

    def whole_curve(self, T_surface: Any, crisis_flux: Any) -> Any:
        """The wetted flux up to `crisis_flux`, from which it falls until it meets that of a film."""
        wetted, crisis = self.wetted_flux(T_surface), maximum(crisis_flux, TINY_FLUX)
        room = (self.wetted_temperature(crisis) - T_surface) / self.transition_width
        falling, film = (
            crisis * sympy.exp(minimum(room, 1)),
            self.film_flux(T_surface - self._boiling_point()),
        )
        return self.if_subcritical(minimum(wetted, maximum(falling, film)), wetted)

    def film_temperature(self, flux: Any) -> Any:
        return self._boiling_point() + self.film_superheat(flux)

    def _boiling_point(self) -> Any:
        return maximum(self.T, self.T_sat(self.cell_pressure()))

    def _convection(self) -> Any:
        """Dittus and Boelter's coefficient, with all of a boiling flow taken as liquid."""
        p, h, D = self.cell_pressure(), self.h[1:-1], self.hydraulic_diameter
        h = self.if_subcritical(minimum(h, self.h_l(p)), h) if self.boils else h
        viscosity, conductivity = self.viscosity(p, h), self.conductivity(p, h)
        G = sympy.Abs(self.m_flow[:-1] + self.m_flow[1:]) / 2 / self.flow_area
        prandtl = self.specific_heat(p, h) * viscosity / conductivity
        nusselt = dittus_boelter_formula(maximum(G * D / viscosity, 1), prandtl)
        return maximum(nusselt, LAMINAR_NUSSELT) * conductivity / D
