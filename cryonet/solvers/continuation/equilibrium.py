"""Solving a system's core without start values from the user."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.branch import Branch, Fold, can_branch
from cryonet.solvers.nonlinear.initial_guess import with_flows_shared
from cryonet.solvers.nonlinear.newton import Newton

SMALLEST_LOAD_STEP = 1e-4


def solve_from(newton: Newton, start: Array) -> Array:
    """A solution near `start`: by full steps, or else by damped ones, or else from a point beside it."""
    system = newton.system
    for damped, nudge in ((False, 0.0), (True, 0.0), (False, 0.1), (True, 0.1)):
        vector = start.copy()
        # A zero at which the slope vanishes, as that of x**3 does, is no place to set out from.
        vector[system.unknowns] += (
            nudge * system.hints.scale[system.unknowns] * system.is_nonlinear[system.unknowns]
        )
        try:
            newton.solve(vector, damped=damped)
        except SolverError as error:
            failure = error
        else:
            return vector
    raise failure


def solve_steady(newton: Newton, conditions: Conditions) -> Array:
    """The complete steady state, reached from that without load: of several, the one that users meet."""
    system = newton.system
    try:
        return _if_determined(newton, _by_raising_the_load(newton, conditions))
    except Fold as fold:  # Whatever other state there may be, the network does not come to it gently.
        raise SolverError(f"No steady state was found: {fold}.") from None
    except SolverError as error:
        failure = error
    try:  # A user's component may have no solution without its load.
        return _if_determined(newton, solve_from(newton, system.new_vector(conditions)))
    except SolverError:
        unheld = np.flatnonzero(system.anchored.needs_bath[system.flat.piece])
        if unheld.size:
            raise no_bath_error(system, unheld) from failure
        hint = (
            " The flow may be more than can pass without choking."
            if system.hints.has_role("carrier").any()
            else ""
        )
        raise SolverError(f"No steady state was found: {failure}.{hint}") from None


def require_a_bath(system: System) -> None:
    """Refuse a steady study of a piece from which heat has no way out."""
    unheld = np.flatnonzero(~system.anchored.possibly_held[system.flat.piece])
    if unheld.size:
        raise no_bath_error(system, unheld)
    system.check_structure()


def no_bath_error(system: System, components: Iterable[int]) -> ModelError:
    return ModelError(
        f"There is no steady state, because no bath or fixed temperature is joined to "
        f"{system.flat.names(components)}."
    )


def _if_determined(newton: Newton, vector: Array) -> Array:
    """The complete vector, unless a piece that nothing is known to hold would be steady anywhere."""
    system = newton.system
    unknowns = system.unknowns
    loose = unknowns[system.anchored.needs_bath[system.flat.piece[system.layout.owner[unknowns]]]]
    loose = loose[system.hints.has_role("temperature")[loose]]
    if loose.size:
        moved, newton.factors = vector.copy(), None
        moved[loose] *= 1.01
        newton.solve(moved)
        if not np.allclose(moved[loose], vector[loose], rtol=1e-4, atol=0):
            raise SolverError("it is not unique")
    return system.complete(vector)


def _by_raising_the_load(newton: Newton, conditions: Conditions) -> Array:
    def scaled(part: float) -> Conditions:
        flux = conditions.common_load
        return replace(conditions, share=part * conditions.share, common_load=flux and part * flux)

    guess, branches = newton.system.new_vector(scaled(0.0)), can_branch(newton.system)
    # With inertia, the pressures of a long pipe are far more sensitive to a wrong guess of its flow.
    has_waves = any(component.has_waves() for component in newton.system.flat.components)
    vector = solve_from(newton, with_flows_shared(newton, guess) if branches or has_waves else guess)
    reached, step = float(scaled(0.0) == conditions), 1.0
    if reached < 1 and branches:
        branch = Branch(newton, scaled, 1.0)
        last = deque(branch.follow(branch.point(0.0, vector), 1.0), maxlen=1)[0]
        newton.system.known.apply(last.vector, conditions)
        return solve_from(newton, last.vector)
    while reached < 1:
        trial, part = vector.copy(), min(reached + step, 1.0)
        newton.system.known.apply(trial, scaled(part))
        try:
            newton.solve(trial, iterations=40)
        except SolverError:
            step /= 4
            if step < SMALLEST_LOAD_STEP:
                raise
        else:
            vector, reached, step = trial, part, 2 * step
    return vector
