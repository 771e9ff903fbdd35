"""The look-ups of a StateTable, as loops that numba compiles.

They read the table as arrays. `knots` holds ln p and each side's u, one after the other, and `layout` says
where the cold and the warm ones begin. `lines` has cubics in ln p of the edges, and `patches` the bicubics
of both sides. A loop stops at a cell that is not `ready`, and returns the point's and the cell's numbers.
"""

import math
from collections.abc import Callable

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from cryonet.native.jit import compiled

COUNT, VOLUME, VISCOSITY = 5, 1, 4  # Of the PROPERTIES.
LOWEST = 3 + 2 * COUNT  # The line on which He II ends, after three enthalpies and both edges' properties.
H_LIMIT = 1e12  # J/kg: holding h here keeps the extrapolation from overflowing.
# How far in u the properties follow their tangents below the data; helium's last three are steep there.
BEND, TRANSPORT_BEND = 0.05, 0.001
# Of the pressure. Newton's method converges quadratically, so a step this short ends at round-off.
LAST_STEP = 1e-6
PLAIN_STEPS, MAX_STEPS = 8, 100
DONE = -1

_TABLE = "f8[::1], f8[::1], i8[::1], f8[:, :, ::1], f8[:, :, :, :, ::1], b1[:, ::1]"


def state_loop() -> Callable[..., tuple[int, int]]:
    return compiled(_states, f"UniTuple(i8, 2)({_TABLE}, i8, f8[::1], f8[::1], f8[:, :, ::1])")


def pressure_loop() -> Callable[..., tuple[int, int]]:
    return compiled(_pressures, f"UniTuple(i8, 2)({_TABLE}, i8, f8[::1], f8[::1], f8[:, :, ::1])")


def enthalpy_loop() -> Callable[..., tuple[int, int]]:
    return compiled(_enthalpies, f"UniTuple(i8, 2)({_TABLE}, i8, f8[::1], f8[::1], f8[:, :, ::1])")


def _states(
    limits: NDArray,
    knots: NDArray,
    layout: NDArray,
    lines: NDArray,
    patches: NDArray,
    ready: NDArray,
    first: int,
    p: NDArray,
    h: NDArray,
    result: NDArray,
) -> tuple[int, int]:
    """Fill `result[property, value or d/dp or d/dh, point]` from the point `first` on."""
    for i in range(first, p.size):
        missing = _state(limits, knots, layout, lines, patches, ready, p[i], h[i], 0, COUNT, result, i)
        if missing != DONE:
            return i, missing
    return p.size, DONE


def _pressures(
    limits: NDArray,
    knots: NDArray,
    layout: NDArray,
    lines: NDArray,
    patches: NDArray,
    ready: NDArray,
    first: int,
    density: NDArray,
    energy: NDArray,
    result: NDArray,
) -> tuple[int, int]:
    """Fill `result[0, value or slope by density or by energy, point]` with the pressure.

    Newton's method starts from the point before, and bisects where it leaves its bracket. Beyond the
    table's pressures the result follows its tangent.
    """
    p_min, p_max = limits[0], limits[1]
    state = np.empty((COUNT, 3, 1))
    for i in range(first, density.size):
        if not (density[i] > 0 and math.isfinite(density[i] + energy[i])):
            _put(result, 0, i, np.nan, np.nan, np.nan)
            continue
        p = result[0, 0, i - 1] if i else np.nan
        if not p_min <= p <= p_max:
            p = min(2 * limits[3], p_max)
        volume, low, high = 1 / density[i], p_min / 2, 2 * p_max
        for count in range(MAX_STEPS):
            h = energy[i] + p * volume
            missing = _state(limits, knots, layout, lines, patches, ready, p, h, VOLUME, VOLUME + 1, state, 0)
            if missing != DONE:
                return i, missing
            found, by_p, by_h = state[VOLUME, 0, 0], state[VOLUME, 1, 0], state[VOLUME, 2, 0]
            slope = by_p + by_h * volume
            target = p + (volume - found) / slope
            low, high = (p, high) if found > volume else (low, p)
            if abs(target - p) <= LAST_STEP * p or low == p_max or high == p_min:
                break
            if not low < target < high or (count > PLAIN_STEPS and count % 2):
                target = math.sqrt(low * high)
            # A long fall would fill cells far from the state, and helium's coldest are slow to fill.
            p = min(max(target, p / 4, p_min), p_max)
        _put(result, 0, i, target, (by_h * p - 1) * volume * volume / slope, -by_h / slope)
    return density.size, DONE


def _enthalpies(
    limits: NDArray,
    knots: NDArray,
    layout: NDArray,
    lines: NDArray,
    patches: NDArray,
    ready: NDArray,
    first: int,
    p: NDArray,
    T: NDArray,
    result: NDArray,
) -> tuple[int, int]:
    """Fill `result[any phase or liquid, value or d/dp or d/dT, point]` with the enthalpy."""
    state = np.empty((COUNT, 3, 1))
    for i in range(first, p.size):
        if not (math.isfinite(p[i]) and 0 < T[i] < math.inf):
            _put(result, 0, i, np.nan, np.nan, np.nan)
            _put(result, 1, i, np.nan, np.nan, np.nan)
            continue
        held = min(max(p[i], limits[0]), limits[1])
        row = _cell(knots, 0, layout[0], math.log(held))
        if not ready[row, -1]:
            return i, (row + 1) * ready.shape[1] - 1
        s = math.log(held) - knots[row]
        side = 0 if math.log(T[i]) <= _line(lines, row, 3, s)[0] else 1
        h, low, high = _line(lines, row, side, s)[0] + (2 * side - 1) * 1e-9 * limits[2], -H_LIMIT, H_LIMIT
        for _ in range(MAX_STEPS):
            missing = _state(limits, knots, layout, lines, patches, ready, p[i], h, 0, 1, state, 0)
            if missing != DONE:
                return i, missing
            found, by_p, by_h = state[0, 0, 0], state[0, 1, 0], max(state[0, 2, 0], 1e-30)
            low, high = (h, high) if found < T[i] else (low, h)
            reach = abs(h - lines[row, side, 0]) + limits[2]
            step = min(max((T[i] - found) / by_h, -reach), reach)
            if abs(step) <= LAST_STEP * limits[2] or high - low <= LAST_STEP * limits[2]:
                break
            h = h + step if low < h + step < high else (low + high) / 2
        for k in range(2):
            _put(result, k, i, min(max(h + step, low), high), -by_p / by_h, 1 / by_h)
        if side == 1 and p[i] < limits[3]:
            saturated, slope = _line(lines, row, 0, s)
            _put(result, 1, i, saturated, slope / held, 0.0)
    return p.size, DONE


@register_jitable(_nrt=False)
def _state(
    limits: NDArray,
    knots: NDArray,
    layout: NDArray,
    lines: NDArray,
    patches: NDArray,
    ready: NDArray,
    p: float,
    h: float,
    start: int,
    stop: int,
    result: NDArray,
    i: int,
) -> int:
    """Put the properties from `start` to `stop` in `result[:, :, i]`, or return the cell that is missing."""
    if math.isnan(p) or math.isnan(h):
        for k in range(start, stop):
            _put(result, k, i, np.nan, np.nan, np.nan)
        return DONE
    held_p, held_h = min(max(p, limits[0]), limits[1]), min(max(h, -H_LIMIT), H_LIMIT)
    s_p, h_h = (held_p == p) / held_p, 1.0 * (held_h == h)
    log_p = math.log(held_p)
    row = _cell(knots, 0, layout[0], log_p)
    s, line = log_p - knots[row], ready.shape[1] - 1
    if not ready[row, line]:
        return row * ready.shape[1] + line
    h_cold, h_cold_s = _line(lines, row, 0, s)
    h_warm, h_warm_s = _line(lines, row, 1, s)

    if h_cold < held_h < h_warm:
        x_h = 1 / (h_warm - h_cold)
        x = (held_h - h_cold) * x_h
        x_s = -(h_cold_s + x * (h_warm_s - h_cold_s)) * x_h
        for k in range(start, stop):
            log_l, log_l_s = _line(lines, row, 3 + k, s)
            log_v, log_v_s = _line(lines, row, 3 + COUNT + k, s)
            liquid, vapour = math.exp(log_l), math.exp(log_v)
            value, by_h = liquid + x * (vapour - liquid), x_h * (vapour - liquid)
            by_s = (1 - x) * liquid * log_l_s + x * vapour * log_v_s + x_s * (vapour - liquid)
            if k == VISCOSITY:  # Its inverse is what mixes linearly.
                value, by_s, by_h = 1 / value, -by_s / (value * value), -by_h / (value * value)
            _put(result, k, i, value, by_s * s_p, by_h * h_h)
        return DONE

    is_cold = held_h <= h_cold
    if is_cold:
        floor, floor_s = _line(lines, row, 2, s)
        first_knot, end = layout[0], layout[1]
        top, top_s, u_top = h_cold, h_cold_s, 0.0
        if held_h <= floor and knots[end - 1] > 1:  # He II
            top, top_s, u_top = floor, floor_s, 1.0
            floor, floor_s = _line(lines, row, LOWEST, s)
        u_h = 1 / (floor - top)
        share = (held_h - top) * u_h
        u, u_s = u_top + share, -(top_s + share * (floor_s - top_s)) * u_h
    else:
        u_h = 1 / (limits[2] + held_h - h_warm)
        u, u_s = math.log1p((held_h - h_warm) / limits[2]), -h_warm_s * u_h
        first_knot, end = layout[1], knots.size
    beyond = max(u - knots[end - 1], 0.0)
    knot = _cell(knots, first_knot, end, u)
    column, t = knot - layout[0], u - beyond - knots[knot]
    if not ready[row, column]:
        return row * ready.shape[1] + column
    for k in range(start, stop):
        log = log_u = log_s = log_su = 0.0
        for power in range(3, -1, -1):
            factor, factor_s = _line(patches[row, column], k, power, s)
            log_u, log_su = log_u * t + log, log_su * t + log_s
            log, log_s = log * t + factor, log_s * t + factor_s
        if beyond:  # The tangent, bent into a power law in h, which neither overflows nor levels off.
            bend = BEND if k <= VOLUME else TRANSPORT_BEND
            reach = bend * math.asinh(beyond / bend) if is_cold else beyond
            log, log_s = log + log_u * reach, log_s + log_su * reach
            log_u /= math.hypot(1, beyond / bend) if is_cold else 1.0
        value = math.exp(log)
        _put(result, k, i, value, value * (log_s + log_u * u_s) * s_p, value * log_u * u_h * h_h)
    return DONE


@register_jitable(_nrt=False)
def _put(result: NDArray, k: int, i: int, value: float, by_first: float, by_second: float) -> None:
    result[k, 0, i], result[k, 1, i], result[k, 2, i] = value, by_first, by_second


@register_jitable(_nrt=False)
def _cell(knots: NDArray, first: int, end: int, x: float) -> int:
    """The knot from `first` on at which the cell of `x` begins. End cells take what lies beyond."""
    low, high = first, end - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if knots[middle] <= x else (low, middle)
    return low


@register_jitable(_nrt=False)
def _line(cubics: NDArray, i: int, j: int, s: float) -> tuple[float, float]:
    """The value and the slope of the cubic `cubics[i, j]`."""
    c0, c1, c2, c3 = cubics[i, j, 0], cubics[i, j, 1], cubics[i, j, 2], cubics[i, j, 3]
    return ((c3 * s + c2) * s + c1) * s + c0, (3 * c3 * s + 2 * c2) * s + c1
