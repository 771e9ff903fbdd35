"""The equations of an implicit step, y = base + c f(y, z) and 0 = g(y, z), and Newton's method for them.

With c = 0 they give the z that is consistent with y. The Newton matrix holds the explicit unknowns too,
which keeps it sparse, and leaves out the energies, on which nothing depends.
"""

import math

from cryonet.compiler.signal_steps import NEARBY_TIME, PER_TIME_STEP, TIME
from cryonet.native.pivoting_lu import LinearSystem
from cryonet.native.structs import Flags, Floats, Ints, Procedure, Struct, call
from cryonet.solvers.integration.loops.junctions import (
    Junctions,
    damp_stagnant,
    hold_stagnant,
    importance,
    lag_stagnant,
    measure_flows,
    note_factored,
)

# The factors serve while c stays within this ratio of theirs, and for at most so many solves.
MOST_DRIFT, MOST_AGE = 1.5, 25
# A correction that shrinks by less than this asks for a new Jacobian.
SLOW_CONTRACTION = 0.3
# One that turns back without shrinking by this has overshot a steep root, and is damped.
OVERSHOOT = 0.7
# The first two corrections can flatter the rate of convergence, so none is taken to be below this.
BEST_CONTRACTION = 0.1
# Of the tolerance: with a new Jacobian, so small a correction needs no second one to confirm it.
NEGLIGIBLE = 1e-3
# And one that has stayed this small, where those toward a steep root would have grown, is noise.
NOISE = 0.2
# Of an equation's terms: a residual that is only rounding.
ROUNDING = 1e-15


class Dae(Struct):
    """x is y and then z. It has `size` entries: `states` of y, then energies up to `differential`, then z."""

    size: int
    states: int
    differential: int
    x: Floats
    rtol: float
    atol: Floats
    is_rate: Flags  # The tolerance of such an unknown is its `atol` over the `time_scale`.
    time_scale: float
    weights: Floats  # One over each tolerance.

    # The time is a sum of two numbers, so that a short step keeps its precision late in a run.
    time: float
    remainder: float
    previous_stop: float
    next_stop: float
    latest: float  # No signal is read later, since one that jumps takes its new value at the stop.

    work: Floats
    slots: Ints
    clock: Floats
    f_and_g: Floats
    jacobian_entries: Floats
    power_entries: Floats
    update_known: Procedure
    update_equations: Procedure
    update_jacobian: Procedure

    matrix: LinearSystem
    row_of: Ints  # For each entry of x, like the next.
    column_of: Ints
    diagonal: Ints
    column_slots: Ints
    typical: Floats
    power_count: int
    power_rows: Ints
    power_columns: Ints
    factorise: Procedure
    solve: Procedure
    factored_c: float  # Negative if there are no factors.
    age: int
    junctions: Junctions

    base: Floats
    c: float
    tolerance: float  # For the error that the iteration leaves, in the weighted norm.
    most_iterations: int
    correction: Floats
    last_correction: Floats
    is_rounding: bool
    evaluations: int
    factorisations: int


def set_time(dae: Dae, offset: float) -> int:
    """Bring the known values to a time within the step."""
    time = min(dae.time + (dae.remainder + offset), dae.latest)
    step = 1e-6 * min(dae.next_stop - dae.previous_stop, max(abs(time), 1e-3))
    nearby = time + step if 2 * time < dae.previous_stop + dae.next_stop else time - step
    dae.clock[TIME], dae.clock[NEARBY_TIME] = time, nearby
    dae.clock[PER_TIME_STEP] = 1 / (nearby - time) if nearby != time else 0.0
    return call(dae.update_known)


def place(dae: Dae) -> None:
    work, slots, x = dae.work, dae.slots, dae.x
    for i in range(dae.size):
        work[slots[i]] = x[i]


def set_weights(dae: Dae) -> None:
    weights, atol, x, rtol = dae.weights, dae.atol, dae.x, dae.rtol
    for i in range(dae.differential):
        weights[i] = 1 / (atol[i] + rtol * abs(x[i]))
    for i in range(dae.differential, dae.size):
        weights[i] = 1 / ((atol[i] / dae.time_scale if dae.is_rate[i] else atol[i]) + rtol * abs(x[i]))
    for j in range(dae.junctions.count):
        weights[dae.junctions.places[j]] *= importance(dae.junctions, j)


def correct(dae: Dae) -> int:
    """Solve for x, from the guess in it. Old factors serve for as long as they converge quickly."""
    x, correction, previous = dae.x, dae.correction, dae.last_correction
    c, old_c, junctions = dae.c, dae.factored_c, dae.junctions
    hold_stagnant(junctions, x)
    is_stale = not (old_c / MOST_DRIFT <= c <= old_c * MOST_DRIFT and dae.age < MOST_AGE)
    dae.age += 1
    set_weights(dae)
    last = 0.0
    for iteration in range(dae.most_iterations):
        size, is_converged = math.inf, False
        if _evaluate(dae):
            is_stale |= measure_flows(junctions, dae.work)
            if not is_stale:
                size = _find_correction(dae)
                if iteration > 0:
                    rate = max(size / last, BEST_CONTRACTION)
                    is_converged = size * rate < dae.tolerance * (1 - rate)
                    is_stale = not (is_converged or rate < SLOW_CONTRACTION)
                is_converged |= size == 0
            if is_stale and not is_converged:
                size = _find_correction(dae) if _factorise(dae) else math.inf
                is_stale = not size < math.inf
                negligible = (NOISE if iteration > 1 and size < last else NEGLIGIBLE) * dae.tolerance
                is_converged = not is_stale and (dae.is_rounding or size < negligible)
        if iteration > 0 and not is_converged and size > OVERSHOOT * last:
            has_turned = not size < math.inf or _weighted_product(dae, correction, previous) < 0
            # The root lies between the last two points. Over a very short c, rates hold much rounding.
            is_converged = has_turned and size < math.inf and _size_without_rates(dae) < dae.tolerance
            if has_turned and not is_converged:
                share = min(max(last / (last + size), 0.1), 0.5)  # The secant's root.
                for i in range(dae.size):
                    x[i] -= (1 - share) * previous[i]
                    previous[i] *= share
                is_stale = True
                continue
        if not size < math.inf:
            return 0
        for i in range(dae.size):
            x[i] += correction[i]
            previous[i] = correction[i]
        if is_converged:
            for j in range(junctions.count):
                junctions.last_mixture[j] = x[junctions.places[j]]
            return 1
        last = size
    return 0


def _evaluate(dae: Dae) -> bool:
    """Whether f and g are finite."""
    place(dae)
    dae.evaluations += 1
    if not call(dae.update_equations):
        return False
    values, total = dae.f_and_g, 0.0
    for i in range(dae.size):
        total += abs(values[i])
    return total < math.inf


def _factorise(dae: Dae) -> bool:
    dae.factored_c, dae.age = -1.0, 0
    dae.factorisations += 1
    if not call(dae.update_jacobian):
        return False
    matrix, jacobian, c, states = dae.matrix, dae.jacobian_entries, dae.c, dae.states
    entries, rows = matrix.entries, matrix.rows
    for entry in range(matrix.starts[matrix.size]):
        entries[entry] = -c * jacobian[entry] if rows[entry] < states else jacobian[entry]
    for i in range(states):
        entries[dae.diagonal[i]] += 1
    lag_stagnant(dae.junctions, dae.work, entries)
    for column in range(matrix.size):
        matrix.column_scale[column] = abs(dae.work[dae.column_slots[column]]) + dae.typical[column]
    if not call(dae.factorise):
        return False
    dae.factored_c = c
    note_factored(dae.junctions)
    set_weights(dae)
    return True


def _find_correction(dae: Dae) -> float:
    """Newton's step. Returns its size, or inf."""
    matrix, x, base, values, correction, c = dae.matrix, dae.x, dae.base, dae.f_and_g, dae.correction, dae.c
    right_side, solution, states = matrix.right_side, matrix.solution, dae.states
    # Halfway between what stiff and what slow modes need, if the factors are those of another c (Petzold).
    factor = 2 * dae.factored_c / (c + dae.factored_c) if c > 0 else 1.0
    for i in range(states):
        right_side[i] = factor * (base[i] - x[i] + c * values[i])
    for row in range(states, matrix.size):
        right_side[row] = 0.0
    for i in range(dae.differential, dae.size):
        right_side[dae.row_of[i]] = -values[i]
    is_rounding = dae.age == 0
    for row in range(matrix.size if is_rounding else 0):
        is_rounding &= abs(right_side[row]) <= ROUNDING * matrix.row_scale[row]
    dae.is_rounding = is_rounding
    if not call(dae.solve):
        return math.inf
    for i in range(states):
        correction[i] = solution[i]
    for i in range(states, dae.differential):
        correction[i] = factor * (base[i] - x[i] + c * values[i])
    for entry in range(dae.power_count):
        change = dae.power_entries[entry] * solution[dae.power_columns[entry]]
        correction[states + dae.power_rows[entry]] += dae.factored_c * change
    for i in range(dae.differential, dae.size):
        correction[i] = solution[dae.column_of[i]]
    damp_stagnant(dae.junctions, correction)
    size = math.sqrt(_weighted_product(dae, correction, correction) / dae.size)
    return size if size < math.inf else math.inf


def _size_without_rates(dae: Dae) -> float:
    total = 0.0
    for i in range(dae.size):
        total += 0.0 if dae.is_rate[i] else (dae.correction[i] * dae.weights[i]) ** 2
    return math.sqrt(total / dae.size)


def _weighted_product(dae: Dae, first: Floats, second: Floats) -> float:
    weights, total = dae.weights, 0.0
    for i in range(dae.size):
        total += first[i] * weights[i] * second[i] * weights[i]
    return total
