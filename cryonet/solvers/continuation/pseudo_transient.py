"""Pseudo-transient continuation (Kelley and Keyes): implicit Euler steps that lengthen as the state settles.

It finds the steady state where the path does not lead to it: after a bifurcation, on another branch, or with
no solution at zero load to start from.
"""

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
MAX_STEPS = 400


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
    transfer(dynamics.system, dynamics.system.complete(vector), steady, guess)
    steady.known.apply(guess, conditions)
    return guess


def _settled(dynamics: Dynamics, vector: Array, step: float) -> Array:
    system = dynamics.system
    for _ in range(MAX_STEPS):
        try:
            after = dynamics.implicit_euler(vector, step)
        except SolverError:
            step /= 8
            if step < SHORTEST_STEP:
                raise
            continue
        change = np.abs((after - vector)[dynamics.slots] / dynamics.sizes(vector))[: dynamics.states]
        vector = after
        if violation := system.ranges.violation(system.complete(vector)):
            raise OutOfRange(violation)
        if step >= LAST_STEP or not change.size:
            return vector
        step *= np.clip(CHANGE / max(change.max(), CHANGE / 4), 0.5, None)
    raise SolverError("the pseudo-transient does not settle")
