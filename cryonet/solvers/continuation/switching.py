"""The discrete variables of a steady state: a fixed point of the events."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.solvers.initialisation.initial_problem import with_initial_discretes

# Of events that set each other off on the way to a steady state.
MOST_ROUNDS = 100


class NoSteadySwitches(ModelError):
    """Whichever values the discrete variables have, the steady state sets off an event that changes them."""


def with_steady_switches(
    system: System, solve: Callable[[Conditions], Array], conditions: Conditions
) -> tuple[Array, Conditions]:
    """The complete vector that `solve` gives once it sets off no more events, and the conditions then."""
    if system.layout.is_steady:
        conditions = with_initial_discretes(system, conditions)
    if not system.events.owners.size:
        return solve(conditions), conditions
    vector, conditions = _solvable(system, solve, conditions)
    try:
        return _iterate(system, solve, vector, conditions, one_by_one=False)
    except (NoSteadySwitches, SolverError):  # Switches that turn together may go round in a circle.
        return _iterate(system, solve, vector, conditions, one_by_one=True)


def _solvable(
    system: System, solve: Callable[[Conditions], Array], conditions: Conditions
) -> tuple[Array, Conditions]:
    """With the switches as they are there may be no solution, as for a current into an open diode."""
    try:
        return solve(conditions), conditions
    except SolverError as error:
        failure = error
    events, guess = system.events, system.complete(system.new_vector(conditions))
    tried = {tuple(guess[system.known.discretes].tolist())}
    for place in range(min(events.owners.size, MOST_ROUNDS)):
        discretes = events.fire(guess.copy(), np.arange(events.owners.size) == place, only_discretes=True)
        if discretes not in tried:
            tried.add(discretes)
            try:
                return solve(replace(conditions, discretes=discretes)), replace(
                    conditions, discretes=discretes
                )
            except SolverError:
                continue
    raise failure


def _iterate(
    system: System,
    solve: Callable[[Conditions], Array],
    vector: Array,
    conditions: Conditions,
    one_by_one: bool,
) -> tuple[Array, Conditions]:
    events = system.events
    has_fired, involved = (np.zeros(events.owners.size, dtype=bool) for _ in range(2))
    seen = set()
    for _ in range(MOST_ROUNDS + events.owners.size):
        is_true = events(vector) > 0
        has_fired &= is_true
        due = is_true & ~has_fired & events.would_change(vector, only_discretes=True)
        if not due.any():
            if system.layout.is_steady and (resets := is_true & events.resets).any():
                raise _no_steady_state(system, resets, "resets a state before that can settle")
            return vector, conditions
        if one_by_one:
            due &= np.arange(due.size) == due.argmax()
        has_fired |= due
        involved |= due
        conditions = replace(conditions, discretes=events.fire(vector.copy(), due, only_discretes=True))
        if (key := (conditions.discretes, has_fired.tobytes())) in seen:
            break
        seen.add(key)
        vector = solve(conditions)
    raise _no_steady_state(system, involved, "would switch back and forth")


def _no_steady_state(system: System, chosen: NDArray[np.bool_], cause: str) -> NoSteadySwitches:
    names = system.flat.names(system.events.owners[chosen])
    return NoSteadySwitches(f"There is no steady state, because {names} {cause}. simulate() shows the cycle.")
