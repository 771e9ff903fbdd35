"""Finds the moment within a step at which one of several functions of time becomes positive."""

import math

from cryonet.compiler.expressions import CERTAIN
from cryonet.native.structs import Flags, Floats, Procedure, Struct, call
from cryonet.solvers.integration.loops.bdf import Stepper

# A stretch is looked into if a function leaves a straight line by more than these shares of its distance
# from zero and of its change. It could then cross zero and come back.
OF_DISTANCE, OF_CHANGE = 0.2, 0.1
# It is sampled at these shares of its length. At one alone, a wave can look straight by chance.
MIDDLE, LATE = 0.4, 0.75
# Of a function's largest magnitude so far: what is taken for rounding.
NOISE = 1e-11
MOST_SAMPLES = 400
# Of the step.
PRECISION = 1e-13
NONE = -1.0


class Crossings(Struct):
    """The functions are `sign * source - level`. `is_positive` says which have crossed and not come back."""

    stepper: Stepper
    sample: Procedure  # Fills `source` for the stepper's `offset`.
    count: int
    source: Floats
    sign: float
    level: float
    looks_within: bool
    keeps_highest: bool
    highest: Floats
    is_positive: Flags
    slack: Floats  # One that was just found at zero must fall by this before it can cross again.
    noise: Floats
    before: Floats
    within: Floats
    after: Floats
    derivatives: Floats
    has_derivatives: bool
    longest: float  # After a bend, a stretch much longer than the last straight one could hide a whole wave.
    end: float  # Of the search.
    found: float  # The first crossing, whose values are left in `after`; or NONE.


def find_first(functions: Crossings) -> int:
    before, after, within, derivatives = (
        functions.before,
        functions.after,
        functions.within,
        functions.derivatives,
    )
    left, right, end = 0.0, functions.end, functions.end
    functions.found = NONE
    _read(functions, right, after)
    samples = MOST_SAMPLES if functions.looks_within else 0
    is_expected = samples > 0 and functions.has_derivatives and end <= functions.longest
    if is_expected:
        for i in range(functions.count):
            within[i] = before[i] + derivatives[i] * end
        is_expected = _is_straight(functions, 1.0)
    if is_expected:
        samples, functions.longest = 0, max(functions.longest, 2 * end)
    while right > left:
        width = right - left
        if samples > 0 and left < left + MIDDLE * width < right:
            samples -= 1
            is_straight = True
            for share in (LATE, MIDDLE):
                _read(functions, left + share * width, within)
                is_straight &= _is_straight(functions, share)
            if not (is_straight and width <= functions.longest):
                functions.longest = functions.longest if is_straight else min(functions.longest, width)
                right = left + MIDDLE * width
                for i in range(functions.count):
                    after[i] = within[i]
                continue
            functions.longest = max(functions.longest, 2 * width)
        functions.has_derivatives = True
        for i in range(functions.count):
            derivatives[i] = (after[i] - before[i]) / width
        if _highest_rising(functions, after) > 0:
            functions.found = _locate(functions, left, right)
            return 1
        for i in range(functions.count):
            if functions.is_positive[i] and not after[i] > -functions.slack[i]:
                functions.is_positive[i] = False
            before[i] = after[i]
        left, right = right, min(end, right + 2 * width) if samples > 0 else end
        if right > left:
            _read(functions, right, after)
    return 1


def _read(functions: Crossings, offset: float, values: Floats) -> None:
    functions.stepper.offset = offset
    call(functions.sample)
    source, highest, sign, level = functions.source, functions.highest, functions.sign, functions.level
    for i in range(functions.count):
        values[i] = sign * source[i] - level
    for i in range(functions.count if functions.keeps_highest else 0):
        highest[i] = max(highest[i], sign * source[i])


def _is_straight(functions: Crossings, share: float) -> bool:
    """Whether the values `within` lie near the chord, at this share of its length."""
    before, within, after, noise = functions.before, functions.within, functions.after, functions.noise
    for i in range(functions.count):
        first, last = before[i], after[i]
        excess = abs(within[i] - first - share * (last - first)) - OF_CHANGE * abs(last - first)
        if NOISE * abs(last) > noise[i] and abs(last) < CERTAIN:
            noise[i] = NOISE * abs(last)
        if excess > noise[i] and excess > noise[i] + OF_DISTANCE * min(abs(first), abs(last)):
            return False
    return True


def _highest_rising(functions: Crossings, values: Floats) -> float:
    """The highest of these values, among the functions that have become positive in `after`."""
    highest = -math.inf
    for i in range(functions.count):
        if functions.after[i] > 0 and not functions.is_positive[i]:
            highest = max(highest, values[i])
    return highest


def _locate(functions: Crossings, left: float, right: float) -> float:
    """A time just past the zero, by the Illinois method. Every third trial halves the bracket."""
    dae = functions.stepper.dae
    low, high = _highest_rising(functions, functions.before), _highest_rising(functions, functions.after)
    precision = PRECISION * functions.end + 1e-16 * abs(dae.time)
    side = trials = 0
    while right - left > precision:
        share = 0.5 if trials % 3 == 2 or not low > -math.inf else max(-low / (high - low), 0.0)
        trial = min(max(left + share * (right - left), left + precision / 2), right - precision / 2)
        _read(functions, trial, functions.within)
        value, trials = _highest_rising(functions, functions.within), trials + 1
        if value > 0:
            right, high, low, side = trial, value, low / 2 if side > 0 else low, 1
            for i in range(functions.count):
                functions.after[i] = functions.within[i]
        else:
            left, low, high, side = trial, value, high / 2 if side < 0 else high, -1
    return right
