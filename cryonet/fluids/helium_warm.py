"""Helium at constant pressure from the lambda point to 1000 K: the heat that it takes up, and conducts."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from cryonet.fluids.arrays import Array
from cryonet.fluids.helium_lines import P_LAMBDA
from cryonet.fluids.helium_liquid import T_MAX, liquid_at

_T_HOT = 1000.0
_STEP = 0.07  # The most that ln T and ln rho change together from one point to the next.
_CORNER_STEP = _STEP / 16  # The same just under the boiling point, whose corner a curve would round.
_LEAST_RISE = 1e-7  # K from one point to the next, which tilts the boiling plateau.
# The conductivity of He I in W/(m K) at 2.3 and 3 K, by pressure in Pa. The figures are CoolProp's, which
# takes too long to load for every run that touches the lambda point.
_LIQUID_CONDUCTIVITY = (
    (101325, 0.01429, 0.01681),
    (5e5, 0.01512, 0.01801),
    (1e6, 0.01595, 0.01919),
    (2.5e6, 0.01781, 0.02188),
)

#: Density, temperature and enthalpy.
State = tuple[float, float, float]


@lru_cache(maxsize=64)
def warm_isobar(p: float) -> tuple[Array, Array]:
    """The integral of rho dh from the lambda point in J/m3, and T; see `HeliumII.warm_isobar`."""
    liquid = liquid_at(p)
    density, T, enthalpy = np.array(_states(max(p, P_LAMBDA))).T

    span = np.clip(T[0], liquid.T_lambda + 1e-5, T_MAX) - liquid.T_lambda
    knee = span / 10
    distance = np.concatenate([[0], np.geomspace(1e-7, knee, 50)[:-1], np.linspace(knee, span, 37)])
    cold_heat, cold_T = liquid.warm.heat_gain(distance), liquid.T_lambda + distance

    # Exact where the volume is linear in enthalpy, as it is in a boiling mixture and in an ideal gas.
    volume = 1 / density
    steps = np.diff(enthalpy) * np.diff(np.log(volume)) / np.diff(volume)
    T[0], tilt = cold_T[-1], _LEAST_RISE * np.arange(len(T))
    T = np.maximum.accumulate(T - tilt) + tilt
    T[-1] = _T_HOT
    return np.append(cold_heat, cold_heat[-1] + np.cumsum(steps)), np.append(cold_T, T[1:])


def liquid_conductivity(p: float, T: Array) -> Array:
    """The conductivity of He I in W/(m K), up to 3 K."""
    pressures, *columns = zip(*_LIQUID_CONDUCTIVITY, strict=True)
    cold, warm = (np.interp(p, pressures, column) for column in columns)
    return cold + (warm - cold) * (T - 2.3) / (T_MAX - 2.3)


def warm_conduction(p: float, T: Array) -> Array:
    """The integral of the conductivity in W/m, from the first of these rising temperatures to each."""
    import CoolProp

    fluid: Any = CoolProp.AbstractState("HEOS", "Helium")
    steps = np.zeros(T.size)
    for i in np.flatnonzero(np.diff(T) > 10 * _LEAST_RISE):  # Boiling helium adds nothing.
        with suppress(ValueError):  # Nor does a state that CoolProp cannot tell from boiling.
            fluid.update(CoolProp.PT_INPUTS, max(p, P_LAMBDA), (T[i] + T[i + 1]) / 2)
            steps[i + 1] = fluid.conductivity() * (T[i + 1] - T[i])
    return np.cumsum(np.nan_to_num(steps))


def _states(p: float) -> list[State]:
    """CoolProp's states along the isobar, from 3 K or the boiling point, whichever is colder."""
    import CoolProp

    fluid: Any = CoolProp.AbstractState("HEOS", "Helium")

    def state(inputs: int, second: float) -> State:
        fluid.update(inputs, p, second)
        return fluid.rhomass(), fluid.T(), fluid.hmass()

    hot = state(CoolProp.PT_INPUTS, _T_HOT)
    boils = p < fluid.p_critical() * (1 - 1e-6)
    if boils:
        bubble, dew = state(CoolProp.PQ_INPUTS, 0), state(CoolProp.PQ_INPUTS, 1)
    start = bubble if boils and bubble[1] < T_MAX + 1e-3 else state(CoolProp.PT_INPUTS, T_MAX)
    fluid.specify_phase(CoolProp.iphase_gas)  # Density and temperature then go straight into the equation.
    if not boils:
        return [start, *_single_phase(fluid, p, start, hot)]
    return [
        start,
        *_single_phase(fluid, p, start, bubble, _CORNER_STEP),
        *_mixture(bubble, dew),
        *_single_phase(fluid, p, dew, hot),
    ]


def _single_phase(fluid: Any, p: float, first: State, last: State, last_step: float = _STEP) -> list[State]:
    """The states after `first` up to `last`. Going by density is safe at the critical point."""
    from CoolProp import DmassT_INPUTS
    from scipy.optimize import brentq

    if first == last:
        return []
    if np.log(first[0] / last[0] * last[1] / first[1]) < last_step:
        return [last]
    density = (first[0] * last[0]) ** 0.5

    def excess_pressure(T: float) -> float:
        fluid.update(DmassT_INPUTS, density, T)
        return fluid.p() - p

    T = brentq(excess_pressure, 0.999 * first[1], 1.001 * last[1])
    middle = density, T, fluid.hmass()
    return _single_phase(fluid, p, first, middle) + _single_phase(fluid, p, middle, last, last_step)


def _mixture(bubble: State, dew: State) -> list[State]:
    """The states of a homogeneous boiling mixture after `bubble` up to `dew`."""
    density = np.geomspace(bubble[0], dew[0], 21)[1:]
    quality = (1 / density - 1 / bubble[0]) / (1 / dew[0] - 1 / bubble[0])
    enthalpy = bubble[2] + quality * (dew[2] - bubble[2])
    return [(rho, bubble[1], h) for rho, h in zip(density, enthalpy, strict=True)]
