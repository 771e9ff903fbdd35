"""Helium below 3 K at any pressure: the liquid of `HeliumII`, joined to CoolProp's liquid and vapour.

From 2.4 to 3 K the liquid fades from NIST's into CoolProp's. The vapour is CoolProp's throughout, since it
is a dilute gas. Enthalpies are counted from CoolProp's reference.
"""

import math
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator
from scipy.optimize import brentq

from cryonet.fluids import helium_fits as fits
from cryonet.fluids import helium_transport as transport
from cryonet.fluids.coolprop_states import (
    FIELDS,
    ROUND_OFF,
    State,
    coolprop,
    move_to,
    read_output,
    read_state,
    shared_state,
)
from cryonet.fluids.helium_lines import ATMOSPHERE, P_LAMBDA, T_LAMBDA, saturation_temperature
from cryonet.fluids.helium_liquid import T_MAX, Phase, liquid_at
from cryonet.fluids.helium_warm import liquid_conductivity

#: The lowest temperature of flowing helium, and NIST's vapour pressure there.
T_LOWEST, P_LOWEST = 1.3, 157.9
#: From this temperature up, helium is CoolProp's alone.
T_JOIN = T_MAX
_T_FADE = 2.4
_PEAK = 1e-3  # K to either side of the lambda line, over which the peak of cp is rounded.
_NIST_ANCHOR = ATMOSPHERE, 2.7, 4927.0  # A row's p, T and h, where the two sources have the same cp.
_DENSE = 150.0  # kg/m3: an initial guess of the liquid.
_GAS_CONSTANT = 2077.0  # J/(kg K), for that of the vapour.
# Of He II in K and mN/m, from Donnelly and Barenghi's fit.
_SURFACE_TENSION = (1.2, 1.4, 1.6, 1.8, 2.0, 2.1), (0.3348, 0.3279, 0.3197, 0.3102, 0.2993, 0.2929)


class ColdLiquid:
    """The liquid at one pressure, superheated or not. Its methods take `rise`, which is T - T_lambda."""

    def __init__(self, p: float) -> None:
        self.p, self._nist = p, liquid_at(p)
        self.T_lambda, self.h_lambda = self._nist.T_lambda, enthalpy_lines(p)[1]
        self._state = lru_cache(maxsize=64)(self._find_state)  # A caller asks for one property at a time.

    def at_temperature(self, T: float) -> State:
        return self._state(T - self.T_lambda)

    def at_enthalpy(self, h: float) -> State:
        """The state between 0.8 and 3.2 K."""
        low, high = (-self._nist.cold.span, 0) if h < self.h_lambda else (0, self._nist.warm.span + 0.2)
        gain = h - self.h_lambda
        return self._state(brentq(lambda rise: self._gain(rise) - gain, low, high, xtol=1e-17, rtol=1e-15))

    def expansivity(self, T: float) -> float:
        """In 1/K, as a difference over the width of the peak of cp."""
        return math.log(self.at_temperature(T - _PEAK).rho / self.at_temperature(T + _PEAK).rho) / (2 * _PEAK)

    def _gain(self, rise: float) -> float:
        """h - h_lambda."""
        share = _coolprop_share(self.T_lambda + rise)[0]
        gain = self._nist_gain(rise) if share < 1 else 0.0
        if share:
            gain += share * (read_output(self._coolprop(rise), "hmass") - self.h_lambda - gain)
        return gain

    def _find_state(self, rise: float) -> State:
        T = self.T_lambda + rise
        share, share_by_T = _coolprop_share(T)
        if share == 1:
            return read_state(self._coolprop(rise))
        gain = self._nist_gain(rise)
        viscosity = float(transport.viscosity(np.array(-rise / self.T_lambda))) * _viscosity_factor(self.p)
        conductivity = float(liquid_conductivity(self.p, np.array(T)))
        rho, cp = fits.density(self.p, rise, gain), self._nist_specific_heat(rise)
        nist = State(T, rho, self.h_lambda + gain, cp, conductivity, viscosity)
        if not share:
            return nist
        other = read_state(self._coolprop(rise))
        mixed = State(*(a + share * (b - a) for a, b in zip(nist, other, strict=True)))
        return mixed._replace(cp=mixed.cp + share_by_T * (other.h - nist.h))

    def _nist_gain(self, rise: float) -> float:
        if abs(rise) < _PEAK:
            return float(self._rounded_peak(rise))
        return float(self._phase(rise).enthalpy_gain(abs(rise)))

    def _nist_specific_heat(self, rise: float) -> float:
        if abs(rise) < _PEAK:
            return float(self._rounded_peak(rise, 1))
        return float(self._phase(rise).specific_heat(np.array(abs(rise))))

    @cached_property
    def _rounded_peak(self) -> CubicHermiteSpline:
        """h - h_lambda beside the line. The heat under the peak is kept, but cp is continuous."""
        (low, cp_low), (high, cp_high) = (
            (self._nist_gain(rise), self._nist_specific_heat(rise)) for rise in (-_PEAK, _PEAK)
        )
        return CubicHermiteSpline([-_PEAK, 0, _PEAK], [low, 0, high], [cp_low, -low / _PEAK, cp_high])

    def _phase(self, rise: float) -> Phase:
        return self._nist.warm if rise > 0 else self._nist.cold

    def _coolprop(self, rise: float) -> Any:
        return move_to("Helium", self.p, self.T_lambda + rise, _DENSE)


@lru_cache(maxsize=256)
def liquid(p: float) -> ColdLiquid:
    return ColdLiquid(p)


@lru_cache(maxsize=256)
def enthalpy_lines(p: float) -> tuple[float, ...]:
    """The liquid's enthalpy at about 1.2 K, on the lambda line, and at about 3 K. It is quick to find."""
    return tuple(h + _enthalpy_offset() for h in fits.enthalpies(p))


@lru_cache(maxsize=256)
def boiling_point(p: float) -> float:
    """In K, from 1.475 Pa to the critical pressure."""
    if p <= P_LAMBDA:
        return saturation_temperature(p)
    T = _coolprop_boiling_point(p)
    # The two sources' lambda points are 0.2 mK apart.
    return T + (T_LAMBDA - _coolprop_boiling_point(P_LAMBDA)) * (1 - _coolprop_share(T)[0])


@cache
def joining_pressure() -> float:
    """The vapour pressure at `T_JOIN`."""
    state = shared_state("Helium")
    state.update(coolprop().QT_INPUTS, 0, T_JOIN)
    return state.p()


def is_liquid(p: float, T: float) -> bool:
    """For a state below `T_JOIN`. On the saturation line it is liquid."""
    return p >= joining_pressure() or (p >= P_LOWEST and boiling_point(p) >= T * (1 - ROUND_OFF))


def look_up(output: str, p: float, T: float) -> float:
    """One of `FIELDS`, or else the expansivity, for a state below `T_JOIN`."""
    if output in FIELDS:
        state = liquid(p).at_temperature(T) if is_liquid(p, T) else read_vapour(vapour_at(p, T))
        return getattr(state, FIELDS[output])
    return liquid(p).expansivity(T) if is_liquid(p, T) else vapour_at(p, T).isobaric_expansion_coefficient()


def saturated_phases(p: float) -> tuple[State, State]:
    """The liquid and the vapour, up to `joining_pressure`."""
    T = boiling_point(p)
    return liquid(p).at_temperature(T), read_vapour(vapour_at(p, T))


def vapour_at(p: float, T: float) -> Any:
    """A CoolProp state, which is good until the next look-up."""
    return move_to("Helium", p, T, p / (_GAS_CONSTANT * T))


def read_vapour(state: Any) -> State:
    """As `read_state`, but CoolProp's viscosity and conductivity collapse below the lambda point.

    [ours] There both are proportional to T, which keeps the ratio that kinetic theory gives them.
    """
    T, rho = state.T(), state.rhomass()
    if T >= T_LAMBDA:
        return read_state(state)
    h, cp, ratio = read_output(state, "hmass"), state.cpmass(), T / T_LAMBDA
    state.update(coolprop().DmassT_INPUTS, rho, T_LAMBDA)
    return State(T, rho, h, cp, ratio * state.conductivity(), ratio * state.viscosity())


def surface_tension(T: float) -> float:
    """In N/m, from 1.2 K."""
    return float(_surface_tension_curve()(T)) if T < T_LAMBDA else _coolprop_surface_tension(T)


@cache
def _surface_tension_curve() -> PchipInterpolator:
    T, sigma = _SURFACE_TENSION
    return PchipInterpolator([*T, T_LAMBDA], [*np.multiply(sigma, 1e-3), _coolprop_surface_tension(T_LAMBDA)])


def _coolprop_surface_tension(T: float) -> float:
    state = shared_state("Helium")
    state.update(coolprop().QT_INPUTS, 0, T)
    return state.surface_tension()


def _coolprop_boiling_point(p: float) -> float:
    state = shared_state("Helium")
    state.update(coolprop().PQ_INPUTS, p, 0)
    return state.T()


def _coolprop_share(T: float) -> tuple[float, float]:
    """CoolProp's weight in the liquid, and its derivative by T."""
    width = T_JOIN - _T_FADE
    x = min(max((T - _T_FADE) / width, 0.0), 1.0)
    return x * x * (3 - 2 * x), 6 * x * (1 - x) / width


@cache
def _enthalpy_offset() -> float:
    """CoolProp's enthalpy less NIST's."""
    p, T, h = _NIST_ANCHOR
    return read_output(move_to("Helium", p, T, _DENSE), "hmass") - h


@lru_cache(maxsize=16)
def _viscosity_factor(p: float) -> float:
    """[ours] Beyond the pressures at which the saturated liquid's viscosity serves, it rises as at 3 K."""
    serves, here = (
        move_to("Helium", pressure, T_JOIN, _DENSE).viscosity()
        for pressure in (transport.P_NEAR_ATMOSPHERIC, max(p, transport.P_NEAR_ATMOSPHERIC))
    )
    return here / serves
