"""Events: finding the discrete variables of a steady state, and telling when an event chatters."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.solvers.initialisation.initial_problem import with_initial_discretes

# Of events that set each other off at one moment, or on the way to a steady state.
MOST_ROUNDS = 100
# An event chatters if its last so many firings took less than this share of the run.
CHATTER = {10: 1e-9, 30: 1e-5, 200: 2e-3}
# It accumulates if each wait is shorter than this share of the one before, down to that share of the first.
SHRINKING, SHRUNK = 0.95, 1e-3
ADVICE = "Give it a hysteresis or a delay, so that it does not undo its own cause at once"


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


class ChatterGuard:
    """Ends a run in which an event comes ever faster. An open-ended run is as long as it has lasted."""

    def __init__(self, system: System, t_start: float, t_end: float | None) -> None:
        self._system, self._start, self._end = system, t_start, t_end
        self._times: dict[int, deque[float]] = {}

    def note(self, time: float, fired: NDArray[np.bool_]) -> None:
        duration = (time if self._end is None else self._end) - self._start
        for place in np.flatnonzero(fired).tolist():
            times = self._times.setdefault(place, deque(maxlen=max(CHATTER)))
            times.append(time)
            component = self._system.flat.components[self._system.events.owners[place]]
            for count, share in CHATTER.items():
                if len(times) >= count and time - times[-count] <= share * duration:
                    within = time - times[-count]
                    raise SolverError(
                        f"an event of {component} chatters: it fired {count} times in {within:.2g} s. "
                        f"{ADVICE}"
                    )
            if (limit := _accumulation(list(times))) < (self._end or math.inf):
                raise SolverError(
                    f"an event of {component} chatters: it comes ever faster, and without end by "
                    f"t = {limit:.6g} s. Give it a threshold below which it stops"
                )


def _accumulation(times: list[float]) -> float:
    """The time that a series of ever shorter waits tends to; inf if there is no such series."""
    waits = [later - earlier for earlier, later in pairwise(times)][::-1]
    count = 1
    while count < len(waits) and waits[count - 1] < SHRINKING * waits[count]:
        count += 1
    if count < 4 or waits[0] > SHRUNK * waits[count - 1]:
        return math.inf
    return times[-1] + waits[0] ** 2 / (waits[1] - waits[0])
