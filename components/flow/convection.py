"""How heat passes from a wall to the fluid that flows along it."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from cryonet.correlations import BoilingCurve, dittus_boelter_formula, dnb_formula, wall_temperature_ratio
from cryonet.fluids import Cryogen
from cryonet.language import Lookup, Setting, Submodel, Switch, maximum, minimum, time
from cryonet.media import Stream, film_branch

from .advection import as_written

LAMINAR_NUSSELT = 4.36
# The powers of T/T_wall by which a hot wall lowers the convection, and Taylor's term for the entrance.
GIARRATANO, TAYLOR, TAYLOR_ENTRANCE = 0.716, 0.57, 1.59
# In K: helium that enters warmer than this is a gas to which Taylor's correction applies.
COLD_HELIUM = 30.0
# In W/(m^2 K^4): the Kapitza conductance to helium, as OPENSC2 has it.
KAPITZA = 200.0
# In s: before this, a boundary layer is taken as that thin. Its growth is infinitely fast at zero.
FIRST_MOMENT = 1e-7
# In W/m^2: keeps ratios of fluxes finite with no load.
TINY_FLUX = 1e-3
# In m/s: the slowest flow of Matsumoto's tests, less the slack of that range.
SLOWEST_TESTED = 0.49


class Bulk(NamedTuple):
    """The fluid in the cells of a channel, as symbols."""

    p: Any
    h: Any
    T: Any
    G: Any  # The magnitude of the mass flux.
    diameter: Any  # The hydraulic one.
    from_entrance: Any  # The heated length behind it, in m.
    lowest_pressure: Any  # In the whole channel.


class Convection(Submodel):
    """Forced convection of one phase: Dittus and Boelter's, times (T/T_wall)^n at a hot wall."""

    viscosity, conductivity, specific_heat, wall_ratio = Lookup(), Lookup(), Lookup(), Lookup()
    least_nusselt, full_exponent, entrance_term = Setting(), Setting(), Setting()
    given_coefficient = Setting("W/(m^2*K)")
    specific_volume = Lookup()
    has_given_coefficient, is_corrected, has_boundary_layer = Switch(), Switch(), Switch()
    boils = False

    def flux(self, T_wall: Any, bulk: Bulk) -> Any:
        """The heat flux into the fluid, in W/m^2."""
        coefficient = self.coefficient(bulk)
        if self.is_corrected:
            coefficient *= maximum(T_wall / bulk.T, 1) ** -self._exponent(bulk)
        if self.has_boundary_layer:
            coefficient = maximum(coefficient, self._layer_coefficient(T_wall, bulk))
        return coefficient * (T_wall - bulk.T)

    def _layer_coefficient(self, T_wall: Any, bulk: Bulk) -> Any:
        """Kapitza's resistance, in series with that of a layer into which heat has diffused since t = 0."""
        p, h, T = bulk.p, bulk.h, bulk.T
        kapitza = KAPITZA * (T_wall + T) * (T_wall**2 + T**2)
        uptake = self.conductivity(p, h) * self.specific_heat(p, h) / self.specific_volume(p, h)
        layer = sympy.sqrt(math.pi * maximum(time, FIRST_MOMENT) / uptake)
        return sympy.Piecewise((1 / (1 / kapitza + layer), time >= 0), (0, True))

    def wall_temperature(self, flux: Any, bulk: Bulk) -> Any:
        """The inverse of `flux`."""
        rise = flux / self.coefficient(bulk)
        if not self.is_corrected:
            return bulk.T + rise
        return bulk.T * self.wall_ratio(rise / bulk.T, self._exponent(bulk))

    def coefficient(self, bulk: Bulk) -> Any:
        """That of a wall at nearly the fluid's temperature, in W/(m^2 K)."""
        if self.has_given_coefficient:
            return self.given_coefficient
        p, h, D = bulk.p, self._convecting_enthalpy(bulk), bulk.diameter
        viscosity, conductivity = self.viscosity(p, h), self.conductivity(p, h)
        prandtl = self.specific_heat(p, h) * viscosity / conductivity
        nusselt = dittus_boelter_formula(maximum(bulk.G * D / viscosity, 1), prandtl)
        return maximum(nusselt, self.least_nusselt) * conductivity / D

    def _convecting_enthalpy(self, bulk: Bulk) -> Any:
        return bulk.h

    def _exponent(self, bulk: Bulk) -> Any:
        distance = maximum(bulk.from_entrance, bulk.diameter)
        return maximum(self.full_exponent - self.entrance_term * bulk.diameter / distance, 0)


class FlowBoiling(Convection):
    """Convection of the liquid, then nucleate boiling, and past its departure (DNB) a film.

    A network that boils at its outlet may be supercritical before a valve. There it only convects.
    """

    p_critical, pool_limit, transition_width = Setting("Pa"), Setting("W/m^2"), Setting("K")
    T_sat, h_l, h_v, rho_l, rho_v, sigma = Lookup(), Lookup(), Lookup(), Lookup(), Lookup(), Lookup()
    nucleate_coefficient, film_flux, film_superheat = Lookup(), Lookup(), Lookup()
    boils = True

    def flux(self, T_wall: Any, bulk: Bulk) -> Any:
        """The heat flux of a wall that stays wet."""
        convected = super().flux(T_wall, bulk)
        boiled = self.nucleate_coefficient(bulk.p) * maximum(T_wall - self.boiling_point(bulk), 0) ** 2.5
        return convected + self.if_subcritical(bulk, maximum(boiled - maximum(convected, 0), 0), 0)

    def wall_temperature(self, flux: Any, bulk: Bulk) -> Any:
        convecting = super().wall_temperature(flux, bulk)
        boiling = self.boiling_point(bulk) + (maximum(flux, 0) / self.nucleate_coefficient(bulk.p)) ** 0.4
        return self.if_subcritical(bulk, minimum(convecting, boiling), convecting)

    def whole_curve(self, T_wall: Any, crisis_flux: Any, bulk: Bulk) -> Any:
        """The wetted flux up to `crisis_flux`, from which it falls until it meets that of a film."""
        wetted, crisis = self.flux(T_wall, bulk), maximum(crisis_flux, TINY_FLUX)
        room = (self.wall_temperature(crisis, bulk) - T_wall) / self.transition_width
        falling = crisis * sympy.exp(minimum(room, 1))
        film = self.film_flux(T_wall - self.boiling_point(bulk))
        return self.if_subcritical(bulk, minimum(wetted, maximum(falling, film)), wetted)

    def film_temperature(self, flux: Any, bulk: Bulk) -> Any:
        return self.boiling_point(bulk) + self.film_superheat(flux)

    def departure_flux(self, p: Any, G: Any, **channel: Any) -> Any:
        """Matsumoto's DNB flux, for the other arguments of `dnb_formula`.

        It would fall to zero with the flow, but a still channel boils as a pool. So [ours] it keeps its
        value at the slowest tested flow, as far as a pool could take that.
        """
        tested = maximum(G, SLOWEST_TESTED * self.rho_l(p))
        saturation = {"rho_l": self.rho_l(p), "rho_v": self.rho_v(p), "h_fg": self.h_v(p) - self.h_l(p)}
        flux = as_written(
            dnb_formula,
            floor=TINY_FLUX,
            mass_flux=tested,
            sigma=self.sigma(p),
            minimum=minimum,
            maximum=maximum,
            **saturation,
            **channel,
        )
        return minimum(flux, maximum(self.pool_limit, flux * G / tested))

    def boiling_point(self, bulk: Bulk) -> Any:
        return maximum(bulk.T, self.T_sat(bulk.p))

    def if_subcritical(self, bulk: Bulk, value: Any, otherwise: Any) -> Any:
        return sympy.Piecewise((value, bulk.lowest_pressure < self.p_critical), (otherwise, True))

    def _convecting_enthalpy(self, bulk: Bulk) -> Any:
        """All of a boiling flow is taken as liquid."""
        return self.if_subcritical(bulk, minimum(bulk.h, self.h_l(bulk.p)), bulk.h)

    def _exponent(self, bulk: Bulk) -> Any:
        return self.if_subcritical(bulk, 0, super()._exponent(bulk))


def wall_law(
    stream: Stream,
    *,
    is_transient: bool,
    wire_diameter: float | None = None,
    coefficient: float | None = None,
    exponent: float | None = None,
    least_nusselt: float = LAMINAR_NUSSELT,
    has_boundary_layer: bool = False,
) -> Convection:
    """The law of a channel's walls in this stream. A given `coefficient` takes the place of all others."""
    table, is_cold_helium = stream.table, stream.table.fluid.name == "Helium" and stream.T < COLD_HELIUM
    values = {
        name: getattr(table, name)
        for name in ("viscosity", "conductivity", "specific_heat", "specific_volume")
    }
    values |= {
        "has_given_coefficient": coefficient is not None,
        "given_coefficient": coefficient or 0.0,
        "least_nusselt": least_nusselt,
        "has_boundary_layer": has_boundary_layer and is_transient,
        "is_corrected": coefficient is None and exponent != 0,
        "full_exponent": exponent or (GIARRATANO if is_cold_helium else TAYLOR),
        "entrance_term": 0.0 if exponent or is_cold_helium else TAYLOR_ENTRANCE,
        "wall_ratio": _wall_ratio,
    }
    if coefficient is not None or not stream.boils:
        return Convection(**values)
    saturation = ("T_sat", "h_l", "h_v", "rho_l", "rho_v", "sigma", "nucleate_coefficient")
    values |= {name: getattr(table, name) for name in saturation}
    values |= _pool_settings(table.fluid, stream.p, wire_diameter, is_transient)
    return FlowBoiling(p_critical=table.fluid.p_critical, **values)


def _wall_ratio(rise: Any, exponent: Any) -> tuple[Any, Any, Any]:
    """`wall_temperature_ratio`, with its slopes."""
    ratio = wall_temperature_ratio(rise, exponent)
    hot = np.maximum(ratio, 1)
    by_rise = hot**exponent / (1 - exponent * (hot - 1) / hot)
    return ratio, by_rise, by_rise * rise * np.log(hot)


@lru_cache(maxsize=64)
def _pool_settings(fluid: Cryogen, p: float, wire_diameter: float | None, has_film: bool) -> dict[str, Any]:
    """Past DNB the wall is given the film of a still pool, which a flow can only better [ours]."""
    curve = BoilingCurve(fluid, p, angle=0 if wire_diameter else 90, diameter=wire_diameter, warn=False)
    if not has_film:
        return {"pool_limit": curve.chf}
    span = max(curve.T_minimum - curve.T_chf, curve.T_chf - curve.T_sat)
    flux, superheat = film_branch(curve)
    return {
        "pool_limit": curve.chf,
        "film_flux": flux,
        "film_superheat": superheat,
        "transition_width": span / math.log(curve.chf / curve.minimum_flux),
    }
