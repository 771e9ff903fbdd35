"""How heat passes from a wall to a fluid of one phase that flows along it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import sympy

from cryonet.correlations import dittus_boelter_formula, dittus_boelter_range_messages, wall_temperature_ratio
from cryonet.language import Lookup, Setting, Submodel, Switch, maximum, time
from cryonet.media import Stream

from .validity import Observed, range_note

LAMINAR_NUSSELT = 4.36
# The powers of T/T_wall by which a hot wall lowers the convection, and Taylor's term for the entrance.
GIARRATANO, TAYLOR, TAYLOR_ENTRANCE = 0.716, 0.57, 1.59
# In K: helium that enters warmer than this is a gas to which Taylor's correction applies.
COLD_HELIUM = 30.0
# Of T_wall/T. Taylor's correction was fitted up to the first; we trust no correction past the second where
# the fluid is colder than NEAR_CRITICAL times its critical temperature.
HOTTEST_GAS_WALL, HOTTEST_DENSE_WALL, NEAR_CRITICAL = 23.0, 3.0, 2.0
# In W/(m^2 K^4): the Kapitza conductance to helium, as OPENSC2 has it.
KAPITZA = 200.0
# In s: before this, a boundary layer is taken as that thin. Its growth is infinitely fast at zero.
FIRST_MOMENT = 1e-7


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

    def flux(self, T_wall: Any, bulk: Bulk) -> Any:
        """The heat flux into the fluid, in W/m^2."""
        coefficient = self._nusselt_coefficient(bulk)
        if self.is_corrected:
            coefficient *= maximum(T_wall / bulk.T, 1) ** -self._exponent(bulk)
        if self.has_boundary_layer:
            coefficient = maximum(coefficient, self._layer_coefficient(T_wall, bulk))
        return coefficient * (T_wall - bulk.T)

    def wall_temperature(self, flux: Any, bulk: Bulk) -> Any:
        """The inverse of `flux`."""
        rise = flux / self._nusselt_coefficient(bulk)
        if not self.is_corrected:
            return bulk.T + rise
        return bulk.T * self.wall_ratio(rise / bulk.T, self._exponent(bulk))

    def coefficient(self, bulk: Bulk) -> Any:
        """That of a wall at nearly the fluid's temperature, in W/(m^2 K)."""
        return self._nusselt_coefficient(bulk)

    def _nusselt_coefficient(self, bulk: Bulk) -> Any:
        if self.has_given_coefficient:
            return self.given_coefficient
        p, h, D = bulk.p, bulk.h, bulk.diameter
        viscosity, conductivity = self.viscosity(p, h), self.conductivity(p, h)
        prandtl = self.specific_heat(p, h) * viscosity / conductivity
        nusselt = dittus_boelter_formula(maximum(bulk.G * D / viscosity, 1), prandtl)
        return maximum(nusselt, self.least_nusselt) * conductivity / D

    def _layer_coefficient(self, T_wall: Any, bulk: Bulk) -> Any:
        """Kapitza's resistance, in series with that of a layer into which heat has diffused since t = 0."""
        p, h, T = bulk.p, bulk.h, bulk.T
        kapitza = KAPITZA * (T_wall + T) * (T_wall**2 + T**2)
        uptake = self.conductivity(p, h) * self.specific_heat(p, h) / self.specific_volume(p, h)
        layer = sympy.sqrt(math.pi * maximum(time, FIRST_MOMENT) / uptake)
        return sympy.Piecewise((1 / (1 / kapitza + layer), time >= 0), (0, True))

    def _exponent(self, bulk: Bulk) -> Any:
        distance = maximum(bulk.from_entrance, bulk.diameter)
        return maximum(self.full_exponent - self.entrance_term * bulk.diameter / distance, 0)

    # On numbers.

    def notes(self, seen: Observed) -> Iterator[str]:
        """Warnings, where a result lies outside the law's range."""
        if self.has_given_coefficient:
            return
        if seen.is_mixture.any():
            yield (
                "its fluid has come to boil, but its wall has a law of one phase, and no limit is watched. "
                "For the boiling laws, an Inlet or a Tank must give a state below the critical point."
            )
        yield from self._convection_notes(seen, np.True_)

    def _convection_notes(self, seen: Observed, is_one_phase: Any) -> Iterator[str]:
        if seen.is_bundle:  # There the law is customary at any Reynolds number, and an estimate anyway.
            return
        table, (p, h, G) = seen.table, seen.inflow(seen.passes_heat)
        if seen.wall_is_real:
            viscosity, specific_heat, conductivity = (
                lookup(p, h)[0] for lookup in (table.viscosity, table.specific_heat, table.conductivity)
            )
            reynolds, prandtl = abs(G) * seen.diameter / viscosity, specific_heat * viscosity / conductivity
            yield from range_note("Dittus-Boelter", dittus_boelter_range_messages(reynolds, prandtl))
        elif seen.is_transient:  # A brief load would not heat a real wall so far.
            return
        ratio = np.where(is_one_phase, seen.T_wall / seen.T, 1)
        is_dense = (NEAR_CRITICAL * table.fluid.T_critical > seen.T) & (seen.p > table.fluid.p_critical / 2)
        if (ratio[is_dense] > HOTTEST_DENSE_WALL).any():
            yield (
                f"the wall is over {HOTTEST_DENSE_WALL:g} times as hot as a fluid near its critical point. "
                "That is outside the range of the correction for the wall's temperature: in supercritical "
                "hydrogen the measured rise was up to 1.6 times the computed one."
            )
        elif (ratio > HOTTEST_GAS_WALL).any():
            yield (
                f"the wall is over {HOTTEST_GAS_WALL:g} times as hot as the fluid, which is outside the "
                "range of the correction for the wall's temperature."
            )


def convection_values(
    stream: Stream, coefficient: float | None, exponent: float | None, least_nusselt: float, has_layer: bool
) -> dict[str, Any]:
    """The values of a `Convection` in this stream. A given `coefficient` takes the place of its law."""
    table, is_cold_helium = stream.table, stream.table.fluid.name == "Helium" and stream.T < COLD_HELIUM
    properties = ("viscosity", "conductivity", "specific_heat", "specific_volume")
    return {
        **{name: getattr(table, name) for name in properties},
        "has_given_coefficient": coefficient is not None,
        "given_coefficient": coefficient or 0.0,
        "least_nusselt": least_nusselt,
        "has_boundary_layer": has_layer,
        "is_corrected": coefficient is None and exponent != 0,
        "full_exponent": exponent or (GIARRATANO if is_cold_helium else TAYLOR),
        "entrance_term": 0.0 if exponent or is_cold_helium else TAYLOR_ENTRANCE,
        "wall_ratio": _wall_ratio,
    }


def _wall_ratio(rise: Any, exponent: Any) -> tuple[Any, Any, Any]:
    """`wall_temperature_ratio`, with its derivatives."""
    ratio = wall_temperature_ratio(rise, exponent)
    hot = np.maximum(ratio, 1)
    by_rise = hot**exponent / (1 - exponent * (hot - 1) / hot)
    return ratio, by_rise, by_rise * rise * np.log(hot)
