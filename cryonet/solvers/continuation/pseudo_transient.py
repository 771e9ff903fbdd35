"""Pseudo-transient continuation (Kelley and Keyes): implicit Euler steps that lengthen as the state settles.

It finds the steady state where the path does not lead to it: after a bifurcation, on another branch, or with
no solution at zero load to start from.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.dynamics import Dynamics
from cryonet.solvers.continuation.eigenvalues import rightmost_mode
from cryonet.solvers.initialisation.transfer import transfer

# In s. With a step as long as the last, the state has settled.
SHORTEST_STEP, FIRST_STEP, LAST_STEP = 1e-8, 1e-3, 1e7
# The relative change of the states that each step aims at.
CHANGE = 0.1
MAX_STEPS, STEPS_PER_STATE = 400, 5


class OutOfRange(SolverError):
    """The pseudo-transient has left the range of a property or a law."""


def initial_guess_by_settling(
    steady: System, dynamics: Dynamics, vector: Array, conditions: Conditions
) -> Array:
    """The steady system's vector for the state that `vector` of the dynamics settles in."""
    dynamics.apply(vector, conditions)
    vector = _settled(dynamics, vector, FIRST_STEP)
    # Long implicit steps also converge to a saddle, such as an even share between like channels.
    eigenvalue, shape = rightmost_mode(dynamics, vector)
    if eigenvalue.real > 0 and not eigenvalue.imag:
        disturbance = CHANGE / 2 * (shape / shape[np.abs(shape).argmax()]).real
        vector[dynamics.system.states] += disturbance * dynamics.sizes(vector)[: dynamics.states]
        vector = _settled(dynamics, vector, 0.3 / eigenvalue.real)
    guess = steady.new_vector(conditions)
    transfer(dynamics.system, vector, steady, guess)
    steady.known.apply(guess, conditions)
    return guess


def settling(dynamics: Dynamics, vector: Array, step: float = FIRST_STEP) -> Iterator[Array]:
    """The complete vector after each step, until it has settled."""
    for _ in range(MAX_STEPS + STEPS_PER_STATE * dynamics.states):
        try:
            after = dynamics.implicit_euler(vector, step)
        except SolverError:
            if (step := step / 8) < SHORTEST_STEP:
                raise
            continue
        change = np.abs((after - vector)[dynamics.slots] / dynamics.sizes(vector))[: dynamics.states]
        if change.max(initial=0) > 10 * CHANGE and step > 8 * SHORTEST_STEP:  # It may be another root.
            step /= 8
            continue
        yield (vector := dynamics.system.complete(after))
        if step >= LAST_STEP or not change.size:
            return
        step *= max(CHANGE / max(change.max(), CHANGE / 4), 0.5)
    raise SolverError("the pseudo-transient does not settle")


def _settled(dynamics: Dynamics, start: Array, step: float) -> Array:
    """The last vector. One that still oscillates may do as an initial guess of the unstable state."""
    vector, violation = dynamics.system.complete(start.copy()), None
    with suppress(SolverError):
        for vector in settling(dynamics, start, step):
            if violation := dynamics.system.ranges.violation(vector):
                break
    if violation:
        raise OutOfRange(violation)
    return vector
