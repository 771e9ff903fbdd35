"""The look-ups of a StateTable, as loops that numba compiles.

Each works from registers to registers, so that the stepping loop calls it without Python. A cell of the
table that is not `ready` is filled by Python first.
"""

import math

from cryonet.native.lookups import LookupCall
from cryonet.native.structs import Flags, Floats, Procedure, Struct, call

COUNT, TEMPERATURE, VOLUME, VISCOSITY = 5, 0, 1, 4  # Of the PROPERTIES.
LOWEST = 3 + 2 * COUNT  # The line on which He II ends, after three enthalpies and both edges' properties.
LINES = LOWEST + 1
H_LIMIT = 1e12  # J/kg: holding h here keeps the extrapolation from overflowing.
# How far in u the properties follow their tangents below the data; helium's last three are steep there.
BEND, TRANSPORT_BEND = 0.05, 0.001
# Newton's method converges quadratically, so a step of this share of the pressure ends at round-off,
LAST_STEP = 1e-6
# unless it leaves the dome. So the volume must also be right to this share.
VOLUME_ERROR = 1e-9
FIRST_PRESSURE = 4.5e5  # Pa: near that of most circuits, so that the search fills few cells on its way.
PLAIN_STEPS, MAX_STEPS = 8, 100
# What a call asks for, besides the properties of (p, h).
SOUND_SPEED, PRESSURE, ENTHALPY, LIQUID_ENTHALPY = range(COUNT, COUNT + 4)

WithDerivatives = tuple[float, float, float]


class Table(Struct):
    """`knots` holds ln p and then each side's u. `lines` has cubics in ln p, and `patches` the bicubics."""

    p_min: float
    p_max: float
    h_scale: float
    p_critical: float
    knots: Floats
    cold_knots: int  # Where they begin.
    warm_knots: int
    knot_count: int
    columns: int  # Of `ready` and `patches`. The last stands for a row's lines.
    lines: Floats
    patches: Floats
    ready: Flags


class TableCall(Struct):
    call: LookupCall
    table: Table
    wanted: int
    cells: int
    last_pressures: Floats  # For so many cells: where the search for the pressure begins.
    has_failed: bool
    row: int  # Like `knot`, where the last state lay.
    knot: int
    missing: int  # The cell to `fill`.
    fill: Procedure


class CurveCall(Struct):
    """A function of pressure: a cubic in ln p for each row, of the value or of its logarithm."""

    call: LookupCall
    table: Table
    p_max: float
    is_logarithm: bool
    cubics: Floats
    ready: Flags
    missing: int
    fill: Procedure


def look_up(at: TableCall) -> int:
    places, wanted = at.call, at.wanted
    r, first = places.registers.values, places.registers.first
    at.has_failed, value = False, 0.0
    for i in range(places.registers.count):
        x, y = r[places.x + i], r[places.y + i]
        if wanted == PRESSURE:
            is_kept = first + i < at.cells
            guess = at.last_pressures[first + i] if is_kept and at.last_pressures[first + i] > 0 else value
            value, by_x, by_y = _pressure(at, x, y, guess)
            if is_kept:
                at.last_pressures[first + i] = value
        elif wanted >= ENTHALPY:
            value, by_x, by_y = _enthalpy(at, x, y)
        else:
            value, by_x, by_y = _state(at, x, y, VOLUME if wanted == SOUND_SPEED else wanted)
            if wanted == SOUND_SPEED:
                value, by_x, by_y = value / math.sqrt(abs(by_x + value * by_y)), 0.0, 0.0
        if at.has_failed:
            return 0
        r[places.value + i], r[places.by_x + i], r[places.by_y + i] = value, by_x, by_y
    return 1


def look_up_curve(at: CurveCall) -> int:
    places, table, row = at.call, at.table, 0
    r = places.registers.values
    for i in range(places.registers.count):
        p = r[places.x + i]
        if math.isnan(p):
            r[places.value + i] = r[places.by_x + i] = p
            continue
        held = min(max(p, table.p_min), at.p_max)
        log_p = math.log(held)
        at.missing = row = _cell(table.knots, 0, table.cold_knots, log_p, row)
        if not (at.ready[row] or call(at.fill)):
            return 0
        value, by_s = _cubic(at.cubics, row, log_p - table.knots[row])
        if at.is_logarithm:
            value = math.exp(value)
            by_s *= value
        r[places.value + i], r[places.by_x + i] = value, by_s * (held == p) / held
    return 1


def _pressure(at: TableCall, density: float, energy: float, p: float) -> WithDerivatives:
    """Newton's method from `p`, with bisection where it leaves its bracket.

    Beyond the table's pressures the result follows its tangent.
    """
    if not (density > 0 and math.isfinite(density + energy)):
        return math.nan, math.nan, math.nan
    p_min, p_max = at.table.p_min, at.table.p_max
    if not p_min <= p <= p_max:
        p = min(FIRST_PRESSURE, p_max)
    volume, low, high = 1 / density, p_min / 2, 2 * p_max
    target = derivative = by_h = math.nan
    for count in range(MAX_STEPS):
        found, by_p, by_h = _state(at, p, energy + p * volume, VOLUME)
        derivative = by_p + by_h * volume
        target = p + (volume - found) / derivative
        low, high = (p, high) if found > volume else (low, p)
        is_close = abs(target - p) <= LAST_STEP * p and abs(found - volume) <= VOLUME_ERROR * volume
        if is_close or low == p_max or high == p_min or at.has_failed:
            break
        if not low < target < high or (count > PLAIN_STEPS and count % 2):
            target = math.sqrt(low * high)
        # A long fall would fill cells far from the state, and helium's coldest are slow to fill.
        p = min(max(target, p / 4, p_min), p_max)
    return target, (by_h * p - 1) * volume * volume / derivative, -by_h / derivative


def _enthalpy(at: TableCall, p: float, T: float) -> WithDerivatives:
    table = at.table
    if not (math.isfinite(p) and 0 < T < math.inf):
        return math.nan, math.nan, math.nan
    held, scale = min(max(p, table.p_min), table.p_max), table.h_scale
    row = _ready_row(at, math.log(held))
    s, lines = math.log(held) - table.knots[row], row * LINES
    side = 0 if math.log(T) <= _cubic(table.lines, lines + 3, s)[0] else 1
    if at.wanted == LIQUID_ENTHALPY and side == 1 and p < table.p_critical:
        saturated, by_s = _cubic(table.lines, lines, s)
        return saturated, by_s / held, 0.0
    h, low, high = _cubic(table.lines, lines + side, s)[0] + (2 * side - 1) * 1e-9 * scale, -H_LIMIT, H_LIMIT
    step = by_p = by_h = math.nan
    for _ in range(MAX_STEPS):
        found, by_p, by_h = _state(at, p, h, TEMPERATURE)
        by_h = max(by_h, 1e-30)
        low, high = (h, high) if found < T else (low, h)
        reach = abs(h - table.lines[4 * (lines + 1)]) + scale
        if side == 0:  # An overshoot would fill cells far below the state.
            reach = max(abs(h - table.lines[4 * (lines + 2)]) / 3, 0.2 * scale)
        step = min(max((T - found) / by_h, -reach), reach)
        if abs(step) <= LAST_STEP * scale or high - low <= LAST_STEP * scale or at.has_failed:
            break
        h = h + step if low < h + step < high else (low + high) / 2
    return min(max(h + step, low), high), -by_p / by_h, 1 / by_h


def _state(at: TableCall, p: float, h: float, k: int) -> WithDerivatives:
    """Property k, and its derivatives by p and h."""
    if math.isnan(p) or math.isnan(h):
        return math.nan, math.nan, math.nan
    table = at.table
    knots, lines = table.knots, table.lines
    held_p, held_h = min(max(p, table.p_min), table.p_max), min(max(h, -H_LIMIT), H_LIMIT)
    s_p, h_h = (held_p == p) / held_p, 1.0 * (held_h == h)
    log_p = math.log(held_p)
    row = _ready_row(at, log_p)
    s, line = log_p - knots[row], row * LINES
    h_cold, h_cold_s = _cubic(lines, line, s)
    h_warm, h_warm_s = _cubic(lines, line + 1, s)

    if h_cold < held_h < h_warm:
        x_h = 1 / (h_warm - h_cold)
        x = (held_h - h_cold) * x_h
        x_s = -(h_cold_s + x * (h_warm_s - h_cold_s)) * x_h
        log_l, log_l_s = _cubic(lines, line + 3 + k, s)
        log_v, log_v_s = _cubic(lines, line + 3 + COUNT + k, s)
        liquid, vapour = math.exp(log_l), math.exp(log_v)
        value, by_h = liquid + x * (vapour - liquid), x_h * (vapour - liquid)
        by_s = (1 - x) * liquid * log_l_s + x * vapour * log_v_s + x_s * (vapour - liquid)
        if k == VISCOSITY:  # Its inverse is what mixes linearly.
            value, by_s, by_h = 1 / value, -by_s / (value * value), -by_h / (value * value)
        return value, by_s * s_p, by_h * h_h

    is_cold = held_h <= h_cold
    if is_cold:
        floor, floor_s = _cubic(lines, line + 2, s)
        first_knot, end = table.cold_knots, table.warm_knots
        top, top_s, u_top = h_cold, h_cold_s, 0.0
        if held_h <= floor and knots[end - 1] > 1:  # He II
            top, top_s, u_top = floor, floor_s, 1.0
            floor, floor_s = _cubic(lines, line + LOWEST, s)
        u_h = 1 / (floor - top)
        share = (held_h - top) * u_h
        u, u_s = u_top + share, -(top_s + share * (floor_s - top_s)) * u_h
    else:
        u_h = 1 / (table.h_scale + held_h - h_warm)
        u, u_s = math.log1p((held_h - h_warm) / table.h_scale), -h_warm_s * u_h
        first_knot, end = table.warm_knots, table.knot_count
    beyond = max(u - knots[end - 1], 0.0)
    at.knot = knot = _cell(knots, first_knot, end, u, at.knot)
    cell, t = row * table.columns + knot - table.cold_knots, u - beyond - knots[knot]
    _require(at, cell)
    log = log_u = log_s = log_su = 0.0
    for power in range(3, -1, -1):
        factor, factor_s = _cubic(table.patches, 4 * (cell * COUNT + k) + power, s)
        log_u, log_su = log_u * t + log, log_su * t + log_s
        log, log_s = log * t + factor, log_s * t + factor_s
    if beyond:  # The tangent, bent into a power law in h, which neither overflows nor levels off.
        bend = BEND if k <= VOLUME else TRANSPORT_BEND
        reach = bend * math.asinh(beyond / bend) if is_cold else beyond
        log, log_s = log + log_u * reach, log_s + log_su * reach
        log_u /= math.hypot(1, beyond / bend) if is_cold else 1.0
    value = math.exp(log)
    return value, value * (log_s + log_u * u_s) * s_p, value * log_u * u_h * h_h


def _ready_row(at: TableCall, log_p: float) -> int:
    at.row = row = _cell(at.table.knots, 0, at.table.cold_knots, log_p, at.row)
    _require(at, (row + 1) * at.table.columns - 1)
    return row


def _require(at: TableCall, cell: int) -> None:
    if not (at.table.ready[cell] or at.has_failed):
        at.missing = cell
        at.has_failed = not call(at.fill)


def _cell(knots: Floats, first: int, end: int, x: float, hint: int) -> int:
    """The knot from `first` on at which the cell of `x` begins. End cells take what lies beyond."""
    if first <= hint < end - 1 and knots[hint] <= x < knots[hint + 1]:
        return hint
    low, high = first, end - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if knots[middle] <= x else (low, middle)
    return low


def _cubic(cubics: Floats, number: int, s: float) -> tuple[float, float]:
    """The value and the derivative of one of many cubics."""
    c0, c1, c2, c3 = (
        cubics[4 * number],
        cubics[4 * number + 1],
        cubics[4 * number + 2],
        cubics[4 * number + 3],
    )
    return ((c3 * s + c2) * s + c1) * s + c0, (3 * c3 * s + 2 * c2) * s + c1
