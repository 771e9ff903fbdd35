"""Backward differentiation formulas of orders 1 to 5, with variable coefficients.

The past is held as Krogh's modified divided differences: row j is the j-th divided difference of x, times
the spans from the last point to each of the j before it. So the step may change at any time. The estimates
of the error follow Brenan, Campbell and Petzold, "Numerical solution of initial-value problems in
differential-algebraic equations", chapter 5. Only y is tested, since z follows from it.
"""

import math

from cryonet.native.structs import Floats, Procedure, Struct, call
from cryonet.solvers.integration.loops.corrector import Dae, set_time

MAX_ORDER = 5
# One difference beyond the order gives the error, the next that of a higher order, and the third a mode.
ROWS = MAX_ORDER + 4
# Of the tolerance: the error for which a step is chosen.
TARGET = 0.3
# A step grows by at least the first of these, or not at all. High orders are unstable if it grows fast.
LEAST_GROWTH, MOST_GROWTH, MOST_GROWTH_AT_ORDER_1 = 1.25, 2.0, 10.0
MOST_FAILURES = 60
# In tolerances: an oscillation that is smaller than this, and lightly damped, is only ringing.
RINGING_AMPLITUDE = 1000.0
# Where an A-stable order would shorten the step by more than this, the ringing is not what limits it.
LEAST_STABLE_GAIN = 0.3
# The order then stays A-stable for so many steps, since the mode cannot be made out while the step changes.
A_STABLE_ORDER, RINGING_MEMORY = 2, 50


class Stepper(Struct):
    """What the driver and any stepper tell each other. Times count from the start of the step."""

    dae: Dae
    limit: float  # A step ends here at the latest.
    longest: float
    length: float  # That of the step which was taken.
    offset: float  # Where `interpolate` is to find x.
    rejected_steps: int


class Bdf(Stepper):
    correct: Procedure
    next_length: float
    highest_order: int
    last_term: float  # That of the error, in the step before.
    order: int
    used_order: int
    steps_at_order: int
    ringing_steps: int  # For so many more, the order stays A-stable.
    steps_to_wait: int  # Before the step may grow.
    differences: Floats
    spans: Floats
    new_spans: Floats
    stretch: Floats  # What each row is multiplied by, to suit the new spans.
    predicted: Floats


def restart(bdf: Bdf) -> int:
    """Forget the past. It needs a consistent x, its f, and `next_length`."""
    dae, length = bdf.dae, bdf.next_length
    for i in range(ROWS * dae.size):
        bdf.differences[i] = 0.0
    for i in range(dae.size):
        bdf.differences[i] = dae.x[i]
    for i in range(dae.differential):
        bdf.differences[dae.size + i] = length * dae.f_and_g[i]
    for j in range(ROWS):
        bdf.spans[j] = j * length
    bdf.order, bdf.steps_at_order, bdf.steps_to_wait, bdf.ringing_steps = 1, 0, 0, 0
    return 1


def step(bdf: Bdf) -> int:
    dae = bdf.dae
    for failures in range(MOST_FAILURES):
        length = min(bdf.next_length, bdf.longest)
        if 2 * length > bdf.limit:  # Two even steps are better than one that leaves a sliver.
            length = bdf.limit if 1.05 * length >= bdf.limit else bdf.limit / 2
        _predict(bdf, length)
        has_converged = set_time(dae, length) and call(bdf.correct)
        error = _error(bdf)
        if not has_converged:
            bdf.next_length, dae.factored_c = length / 4, -1.0
        elif error <= 1:
            bdf.length = length
            _accept(bdf)
            _choose_next_step(bdf)
            return 1
        else:
            gain = (TARGET / error) ** (1 / (bdf.order + 1))
            bdf.next_length = length * (max(gain, 0.1) if failures == 0 else min(max(gain, 0.1), 0.5))
        if failures > 0 and bdf.order > 1:  # The solution is not as smooth as the order needs.
            bdf.order, bdf.steps_at_order = bdf.order - 1, 0
        bdf.rejected_steps += 1
        bdf.steps_to_wait = 2
    return 0


def interpolate(bdf: Bdf) -> int:
    """x within the last step. As z is not tested for its error, the corrector makes it consistent."""
    dae = bdf.dae
    _evaluate_polynomial(bdf)
    if bdf.offset < bdf.length and dae.size > dae.differential and not call(bdf.correct):
        _evaluate_polynomial(bdf)
    return 1


def _predict(bdf: Bdf, length: float) -> None:
    """Extrapolate x, and write the formula as y = base + c y'."""
    dae, spans, stretch = bdf.dae, bdf.new_spans, bdf.stretch
    x, base, differences, size = dae.x, dae.base, bdf.differences, dae.size
    spans[0], stretch[0], leading = 0.0, 1.0, 0.0
    for j in range(1, ROWS):
        spans[j] = length + bdf.spans[j - 1]
        stretch[j] = stretch[j - 1] * spans[j] / bdf.spans[j]
        leading += 1 / spans[j] if j <= bdf.order else 0.0
    dae.c, dae.time_scale, derivative = 1 / leading, length, 0.0
    for i in range(size):
        x[i] = base[i] = differences[i]
    for j in range(1, bdf.order + 1):
        derivative += 1 / spans[j]
        in_x, in_base = stretch[j], stretch[j] * (1 - derivative / leading)
        for i in range(size):
            x[i] += in_x * differences[j * size + i]
            base[i] += in_base * differences[j * size + i]
    predicted = bdf.predicted
    for i in range(size):
        predicted[i] = x[i]


def _error(bdf: Bdf) -> float:
    """In tolerances. The constant is never less than that of even steps, or a kink would go unnoticed."""
    dae, total = bdf.dae, 0.0
    x, predicted, weights = dae.x, bdf.predicted, dae.weights
    for i in range(dae.differential):
        total += ((x[i] - predicted[i]) * weights[i]) ** 2
    constant = max(bdf.new_spans[1] / bdf.new_spans[bdf.order + 1], 1 / (bdf.order + 1))
    return constant * math.sqrt(total / dae.differential)


def _accept(bdf: Bdf) -> None:
    differences, size, order = bdf.differences, bdf.dae.size, bdf.order
    x, predicted = bdf.dae.x, bdf.predicted
    first, second, third = (order + 1) * size, (order + 2) * size, (order + 3) * size
    first_stretch, second_stretch = bdf.stretch[order + 1], bdf.stretch[order + 2]
    for i in range(size):
        miss = x[i] - predicted[i]
        change = miss - first_stretch * differences[first + i]
        differences[third + i] = change - second_stretch * differences[second + i]
        differences[first + i], differences[second + i] = miss, change
    for j in range(order, 0, -1):
        stretch = bdf.stretch[j]
        for i in range(j * size, (j + 1) * size):
            differences[i] = stretch * differences[i] + differences[i + size]
    for i in range(size):
        differences[i] = x[i]
    for j in range(ROWS):
        bdf.spans[j] = bdf.new_spans[j]
    bdf.used_order = order
    bdf.steps_at_order += 1
    bdf.steps_to_wait -= 1
    bdf.ringing_steps -= 1


def _choose_next_step(bdf: Bdf) -> None:
    """Take the order that allows the longest step, among those that are stable."""
    order, term = bdf.order, _scaled_derivative(bdf, bdf.order + 1)
    # An error that oscillates passes through zero, which is no reason for a longer step.
    gain = _gain(order, max(term, bdf.last_term) if bdf.steps_at_order > 1 and order > 1 else term)
    bdf.last_term = term
    if bdf.steps_at_order > order:
        if order > 1 and _is_ringing(bdf):
            bdf.ringing_steps = RINGING_MEMORY
        highest = A_STABLE_ORDER if bdf.ringing_steps > 0 else bdf.highest_order
        lower_term = _scaled_derivative(bdf, order) if order > 1 else math.inf
        higher_term = _scaled_derivative(bdf, order + 2) if order < highest else math.inf
        # Derivatives that do not fall with their order are a sign of instability (Petzold).
        is_unstable = order > highest or (order > A_STABLE_ORDER and lower_term <= term)
        if order > 1 and (is_unstable or _gain(order - 1, lower_term) > 1.05 * gain):
            bdf.order, gain = order - 1, _gain(order - 1, lower_term)
        elif higher_term < term and _gain(order + 1, higher_term) > 1.05 * gain:
            bdf.order, gain = order + 1, _gain(order + 1, higher_term)
        if bdf.order != order:
            bdf.steps_at_order = 0
    bdf.next_length = bdf.length
    if gain < 0.9 or (gain >= LEAST_GROWTH and bdf.steps_to_wait <= 0):
        bdf.next_length = max(gain, 0.5) * bdf.length
        bdf.steps_to_wait = 1 if bdf.order <= 2 else 2


def _gain(order: int, term: float) -> float:
    """How much longer the next step may be at this order, whose leading error `term` is given."""
    most = MOST_GROWTH_AT_ORDER_1 if order == 1 else MOST_GROWTH
    return min((TARGET * (order + 1) / max(term, 1e-100)) ** (1 / (order + 1)), most)


def _scaled_derivative(bdf: Bdf, row: int) -> float:
    """The norm of h^row times that derivative of y."""
    factor = 1.0
    for j in range(1, row + 1):
        factor *= j * bdf.length / bdf.spans[j]
    return max(factor, 1.0) * math.sqrt(_mean_product(bdf, row, row))


def _is_ringing(bdf: Bdf) -> bool:
    """Whether the error is mostly a small, lightly damped oscillation.

    Orders above 2 are unstable for such a mode unless the steps are short. They keep it at the size of the
    tolerance, and so the steps never grow. As in Hindmarsh, "Avoiding BDF stability barriers in the MOL
    solution of advection-dominated problems", the mode is found from the highest differences: taking one
    more multiplies it by a number s, so that with its conjugate it obeys s^2 = a s + b.
    """
    if _gain(A_STABLE_ORDER, _scaled_derivative(bdf, A_STABLE_ORDER + 1)) < LEAST_STABLE_GAIN:
        return False
    first = bdf.order + 1
    uu, uv = _mean_product(bdf, first, first), _mean_product(bdf, first, first + 1)
    vv, uw = _mean_product(bdf, first + 1, first + 1), _mean_product(bdf, first, first + 2)
    vw, ww = _mean_product(bdf, first + 1, first + 2), _mean_product(bdf, first + 2, first + 2)
    determinant = uu * vv - uv * uv
    if not determinant > 1e-3 * uu * vv:
        return False
    a, b = (uu * vw - uv * uw) / determinant, (vv * uw - uv * vw) / determinant
    is_one_mode = a * vw + b * uw > 0.5 * ww
    if not (is_one_mode and a * a + 4 * b < 0 and 1 - a - b < 1.25):  # That is 1 / its growth^2.
        return False
    return math.sqrt(uu) < RINGING_AMPLITUDE * (-b) ** (first / 2)


def _mean_product(bdf: Bdf, first_row: int, second_row: int) -> float:
    dae, differences, total = bdf.dae, bdf.differences, 0.0
    first, second, weights = first_row * dae.size, second_row * dae.size, dae.weights
    for i in range(dae.differential):
        total += differences[first + i] * weights[i] * differences[second + i] * weights[i]
    return total / dae.differential


def _evaluate_polynomial(bdf: Bdf) -> None:
    dae, before_end = bdf.dae, bdf.offset - bdf.length
    x, base, differences, size = dae.x, dae.base, bdf.differences, dae.size
    for i in range(size):
        x[i] = base[i] = differences[i]
    basis, derivative = 1.0, 0.0
    for j in range(1, bdf.used_order + 1 if before_end < 0 else 0):
        factor = (before_end + bdf.spans[j - 1]) / bdf.spans[j]
        basis, derivative = basis * factor, derivative * factor + basis / bdf.spans[j]
        in_base = basis - dae.c * derivative
        for i in range(size):
            x[i] += basis * differences[j * size + i]
            base[i] += in_base * differences[j * size + i]
