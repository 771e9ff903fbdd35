"""The load at which the first margin of a steady system reaches zero.

Each trial is extrapolated as a power of the load, unknown by unknown and margin by margin. For a power law
with one bath, that is exact; elsewhere a bracket keeps it safe. Flows that could have several
steady states are followed along their branch, which gives that bracket.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.margins import Limit
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.branch import Branch, Fold, can_branch
from cryonet.solvers.continuation.equilibrium import solve_from, solve_steady
from cryonet.solvers.nonlinear.newton import Newton

TOLERANCE = 1e-9
# A margin this far below zero at rest is a violation; one nearer is rounding at an exact limit.
VIOLATION = 1e-9
# The steady state has ended if it cannot be followed further by this share of the load, although this share
# of every margin is left.
FOLD_TOLERANCE, FOLD_MARGIN = 1e-4, 1e-2
MAX_TRIALS = 200
MAX_FACTOR = 1e3
# In margins at rest. A trial so far past a limit has lost its small differences, and is no place to start.
FAR_BEYOND = 1e6
# If no margin has run out by this multiple of the first trial, none will.
HORIZON = 1e12
FOLD = "loss of the steady state"


@dataclass
class LimitLoad:
    load: float
    vector: Array
    limit: Limit | None  # None if no margin ever runs out.
    is_jump: bool = False  # The steady state ends, or jumps, before the margin reaches zero.
    discretes: tuple[float, ...] | None = None


def find_limit(newton: Newton, conditions: Callable[[float], Conditions], first_trial: float) -> LimitLoad:
    """`conditions` gives those of each load. A margin that is negative at zero load gives a negative load."""
    system = newton.system
    rest = solve_steady(newton, conditions(0.0))
    at_rest = system.margins(rest)
    if not at_rest.size:
        return LimitLoad(math.inf, rest, None)
    if at_rest.min() <= 0:
        return LimitLoad(-1.0 if at_rest.min() < -VIOLATION else 0.0, rest, system.margins.smallest(at_rest))
    safe = latest = _Trial(0.0, rest, at_rest, np.zeros(system.unknowns.size))
    unsafe, stride, load = math.inf, math.inf, first_trial
    if can_branch(system):
        safe, beyond = _along_branch(newton, conditions, safe, first_trial)
        if isinstance(beyond, LimitLoad):
            return beyond
        latest, unsafe, newton.factors = safe if safe.load else beyond, beyond.load, None
        share = (safe.margins / (safe.margins - np.minimum(beyond.margins, 0))).min()
        load = safe.load + share * (unsafe - safe.load)
    for count in range(MAX_TRIALS):
        try:
            latest = _attempt(newton, conditions, load, latest, rest, thorough=safe.load == 0)
        except SolverError as failure:
            if latest is safe and load < (1 + FOLD_TOLERANCE) * safe.load:
                return _ended(newton, safe, at_rest)
            if load < first_trial / HORIZON:
                raise SolverError(f"No steady state was found under any load: {failure}.") from None
            # The failure may be that of a long stride, so it bounds only the next ones.
            latest, proposal = safe, _between(safe.load, load)
            stride = proposal - safe.load
        else:
            if (latest.margins > 0).all():
                safe, stride = latest, 1.5 * stride
            else:
                unsafe = load
            proposal = _next_load(newton, conditions, latest, at_rest)
            if abs(proposal - load) <= TOLERANCE * load and abs(latest.margins.min()) < 10 * TOLERANCE:
                return LimitLoad(load, latest.vector, system.margins.smallest(latest.margins))
            if (latest.margins < -FAR_BEYOND * at_rest).any():
                latest, newton.factors = safe, None
        if (
            unsafe - safe.load
            <= (FOLD_TOLERANCE if (safe.margins > FOLD_MARGIN * at_rest).all() else TOLERANCE) * safe.load
        ):
            return _ended(newton, safe, at_rest)
        if safe.load > HORIZON * first_trial:
            return LimitLoad(math.inf, rest, None)
        is_slow = count > 6 and count % 2 == 1
        load = proposal if safe.load < proposal < unsafe and not is_slow else _between(safe.load, unsafe)
        load = min(load, safe.load + stride)
    raise SolverError(f"The search for the limit did not converge; the last safe load was {safe.load:g}.")


def _along_branch(
    newton: Newton, conditions: Callable[[float], Conditions], rest: "_Trial", first_trial: float
) -> tuple["_Trial", "_Trial | LimitLoad"]:
    """The last safe trial, and the first that is not; in its place the result, if the branch ends first."""
    margins, branch = newton.system.margins, Branch(newton, conditions, first_trial)
    point, before, safe, target = branch.point(0.0, rest.vector.copy()), rest, rest, first_trial
    try:
        while safe.load <= HORIZON * first_trial:
            for point in branch.follow(point, target):  # noqa: B020
                trial = _Trial(point.load, point.vector, margins(point.vector), point.response)
                if trial.margins.min() <= 0:
                    return safe, trial
                before, safe = safe, trial
            expected = _next_load(newton, conditions, safe, rest.margins)
            target = min(1.05 * max(expected, safe.load), 10 * safe.load)
    except Fold:
        limit = margins.limit_at(_collapsing(newton.system, before, safe))
        return safe, LimitLoad(safe.load, safe.vector, limit._replace(mechanism=FOLD), is_jump=True)
    except SolverError as error:
        raise SolverError(f"No steady state was found above a load of {safe.load:g}: {error}.") from None
    return safe, LimitLoad(math.inf, rest.vector, None)


def _collapsing(system: System, before: "_Trial", last: "_Trial") -> int:
    """Just before a fold: the margin that changes fastest, of those whose own flow falls fastest."""
    slots = np.flatnonzero(system.hints.has_role("carrier"))
    earlier, later = np.abs(before.vector[slots]), np.abs(last.vector[slots])
    fall = np.zeros(len(system.flat.components))
    np.maximum.at(fall, system.layout.owner[slots], 1 - _ratio(later, earlier))
    fall = fall[system.margins.owners]
    return int((np.abs(last.margins - before.margins) * (fall >= fall.max() / 2)).argmax())


def _ended(newton: Newton, safe: "_Trial", at_rest: Array) -> LimitLoad:
    limit = newton.system.margins.smallest(safe.margins)
    is_fold = bool((safe.margins > FOLD_MARGIN * at_rest).all())
    return LimitLoad(safe.load, safe.vector, limit._replace(mechanism=FOLD) if is_fold else limit, is_fold)


def load_response(
    newton: Newton, conditions: Callable[[float], Conditions], load: float, vector: Array
) -> Array:
    """The slope of the core's unknowns by the load, at a solution."""
    if not newton.system.unknowns.size:
        return np.zeros(0)
    shifted = vector.copy()
    with np.errstate(all="ignore"):
        base = newton.residual(shifted)
        factors = newton.factors or newton.factorise(shifted)
        newton.system.known.apply(shifted, conditions(load * (1 + 1e-5)))
        return -factors.solve(newton.residual(shifted) - base) / (1e-5 * load)


@dataclass
class _Trial:
    load: float
    vector: Array
    margins: Array
    response: Array


def _attempt(
    newton: Newton,
    conditions: Callable[[float], Conditions],
    load: float,
    near: _Trial,
    rest: Array,
    thorough: bool,
) -> _Trial:
    system, slots = newton.system, newton.system.unknowns
    vector = near.vector.copy()
    if near.load:
        rise = near.vector[slots] - rest[slots]
        power = np.clip(_ratio(near.load * near.response, rise), 0.0, 3.0)
        vector[slots] = rest[slots] + rise * (load / near.load) ** power
        if abs(math.log(load / near.load)) > 0.02:
            newton.factors = None
    system.known.apply(vector, conditions(load))
    if thorough:
        vector = solve_from(newton, vector)
    else:
        try:
            newton.solve(start := vector.copy(), iterations=30)
        except SolverError:
            newton.solve(start := vector, damped=True, iterations=30)
        vector = start
    margins = system.margins(system.complete(vector))
    return _Trial(load, vector, margins, load_response(newton, conditions, load, vector))


def _next_load(
    newton: Newton, conditions: Callable[[float], Conditions], trial: _Trial, at_rest: Array
) -> float:
    system, step = newton.system, 1e-6
    shifted = trial.vector.copy()
    shifted[system.unknowns] += step * trial.load * trial.response
    system.known.apply(shifted, conditions(trial.load * (1 + step)))
    used = at_rest - trial.margins
    power = _ratio((trial.margins - system.margin_values(shifted)) / step, used)
    falling = used > 1e-13
    if not falling.any():
        return trial.load * MAX_FACTOR
    # Rounding spoils the slope of a margin that has hardly moved, so only the leaders are heard.
    falling &= used / at_rest >= 1e-3 * (used / at_rest).max()
    growth = np.log(at_rest[falling] / used[falling]) / np.clip(power[falling], 0.2, 50)
    return trial.load * math.exp(np.clip(growth.min(), -math.log(MAX_FACTOR), math.log(MAX_FACTOR)))


def _ratio(numerator: Array, denominator: Array) -> Array:
    return np.divide(numerator, denominator, out=np.ones_like(numerator), where=denominator != 0)


def _between(low: float, high: float) -> float:
    return 2 * low if math.isinf(high) else math.sqrt(low * high) if low else high / 10
