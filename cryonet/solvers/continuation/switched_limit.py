"""The load at which the first margin runs out, where events change the system as the load rises."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.equilibrium import solve_steady
from cryonet.solvers.continuation.limit_load import HORIZON, LimitLoad, find_limit
from cryonet.solvers.continuation.switching import MOST_ROUNDS, with_steady_switches
from cryonet.solvers.initialisation.initial_problem import with_initial_discretes
from cryonet.solvers.nonlinear.newton import Newton
from cryonet.solvers.nonlinear.roots import first_positive

# The share by which the load is raised past an event, so that rounding cannot undo it.
PAST_EVENT = 1e-9
# The steps in which the loads up to a limit are searched for events.
SAMPLES = 8


def find_switched_limit(
    system: System, conditions: Callable[[float], Conditions], first_trial: float
) -> LimitLoad:
    """Like `find_limit`, which it uses from each event to the next."""
    reached, discretes = 0.0, with_initial_discretes(system, conditions(0.0)).discretes
    if not system.events.owners.size:
        found = find_limit(Newton(system), partial(_above, conditions, 0.0, discretes), first_trial)
        return replace(found, discretes=discretes)
    for _ in range(MOST_ROUNDS):
        at_event = replace(conditions(reached), discretes=discretes)
        vector, at_event = with_steady_switches(system, partial(_solved, system), at_event)
        discretes, margins = at_event.discretes, system.margins(vector)
        if reached and margins.min(initial=1) <= 0:
            return LimitLoad(
                reached, vector, system.margins.smallest(margins), is_jump=True, discretes=discretes
            )
        above = partial(_above, conditions, reached, discretes)
        found = find_limit(Newton(system), above, reached or first_trial)
        further = _next_event(system, above, vector, found.load, reached or first_trial)
        if further is None:
            return replace(found, load=reached + found.load, discretes=discretes)
        reached = (reached + further) * (1 + PAST_EVENT)
    raise SolverError(f"The search for the limit met more than {MOST_ROUNDS} events.")


def _solved(system: System, conditions: Conditions) -> Array:
    return solve_steady(Newton(system), conditions)


def _above(
    conditions: Callable[[float], Conditions], base: float, discretes: tuple[float, ...] | None, load: float
) -> Conditions:
    return replace(conditions(base + load), discretes=discretes)


def _next_event(
    system: System, conditions: Callable[[float], Conditions], start: Array, limit: float, typical: float
) -> float | None:
    """The lowest load below `limit` at which an event would change a discrete variable."""
    events = system.events
    is_waiting = (events(start) <= 0) & events.would_change(start, only_discretes=True)
    if limit <= 0 or not is_waiting.any() or not system.margins.owners.size:
        return None

    def nearest(load: float) -> float:
        return float(events(_solved(system, conditions(load)))[is_waiting].max())

    if math.isinf(limit):
        loads = [typical * 10**power for power in range(round(math.log10(HORIZON)))]
    else:
        loads = [limit * step / SAMPLES for step in range(1, SAMPLES + 1)]
    for low, high in zip([0.0, *loads], loads, strict=False):
        try:
            if nearest(high) > 0:
                return first_positive(nearest, low, high)
        except SolverError:
            if high != loads[-1]:  # At the limit itself, the steady state may have ended.
                raise
    return None
