"""Steady states without a guess from the user: by continuation, with a pseudo-transient behind it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import CryonetError, ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.arclength import Continuation, Point, can_branch
from cryonet.solvers.continuation.dynamics import Dynamics
from cryonet.solvers.continuation.pseudo_transient import OutOfRange, initial_guess_by_settling
from cryonet.solvers.continuation.ramp import Fold, is_excursion, ramp
from cryonet.solvers.nonlinear.initial_guess import with_balanced_flows
from cryonet.solvers.nonlinear.newton import Newton

# Where the path ends, a pseudo-transient goes from this share below the load there to as far above it.
BRIDGE = 0.05
# Of the load: a step that is shorter than this is a jump.
JUMP = 1e-4
MAX_BRIDGES = 5


class SteadyState(NamedTuple):
    """A complete vector. If a flow collapsed on the way there, `excursion` is the last point before that."""

    vector: Array
    excursion: Point | None = None


def solve_from(newton: Newton, start: Array) -> Array:
    """The solution that Newton's method finds from the initial guess `start`."""
    newton.solve(vector := start.copy())
    return vector


def solve_steady(newton: Newton, conditions: Conditions) -> Array:
    """The complete vector of `steady_state`."""
    return steady_state(newton, conditions).vector


def steady_state(newton: Newton, conditions: Conditions) -> SteadyState:
    """Of several steady states, the one that a slow ramp of the loads from zero settles in."""
    system = newton.system
    try:
        vector, excursion = _ramped(newton, conditions)
        return SteadyState(_if_determined(newton, vector), excursion)
    except SolverError as failure:
        unheld = np.flatnonzero(system.anchored.needs_bath[system.flat.piece])
        if unheld.size and not isinstance(failure, OutOfRange):
            raise no_bath_error(system, unheld) from failure
        raise SolverError(f"No steady state was found: {failure}.") from None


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


def _ramped(newton: Newton, conditions: Conditions) -> SteadyState:
    def scaled(share: float) -> Conditions:
        load = conditions.common_load
        return replace(conditions, share=share * conditions.share, common_load=load and share * load)

    if scaled(0.0) == conditions:
        return SteadyState(_without_a_path(newton, conditions))
    try:
        path = Continuation(newton, scaled, 1.0, solve_from(newton, _initial_guess(newton, scaled(0.0))))
        point = path.origin
    except SolverError:  # A controller, or a user's component, may have no solution without its load.
        return SteadyState(_without_a_path(newton, conditions))
    excursion = None
    for _ in range(MAX_BRIDGES):
        passed = [point]
        try:
            for after in ramp(path, point, 1.0, through_excursions=True):
                if after.load - point.load < JUMP * point.load and is_excursion(path, point, after):
                    excursion = excursion or point
                passed.append(point := after)
                while passed[1:] and passed[1].load <= (1 - BRIDGE) * point.load:
                    del passed[0]
            return SteadyState(point.vector, excursion)
        except SolverError as failure:
            # A path that stalls as it sets out, as from a controller's shut valve, says nothing of the rest.
            has_begun = isinstance(failure, Fold) or point.load > BRIDGE
            anchor, load = passed[0], min((1 + BRIDGE) * point.load * has_begun or 1.0, 1.0)
            vector = _by_pseudo_transient(newton, anchor.vector, scaled(anchor.load), scaled(load), failure)
        after = path.point(load, vector)
        excursion = excursion or (point if point.load and is_excursion(path, point, after) else None)
        point = after
    raise SolverError(f"continuation does not get beyond {point.load:.1%} of the loads")


def _initial_guess(newton: Newton, conditions: Conditions) -> Array:
    system = newton.system
    guess = system.new_vector(conditions)
    # With inertia, the pressures of a long pipe are far more sensitive to a wrong guess of its flow.
    has_waves = any(record.has_waves for record in system.plan.records)
    return with_balanced_flows(newton, guess) if can_branch(system) or has_waves else guess


def _without_a_path(newton: Newton, conditions: Conditions) -> Array:
    try:
        return solve_from(newton, _initial_guess(newton, conditions))
    except SolverError as failure:
        if newton.system.plan.transient and not conditions.share:
            raise  # A run from rest can begin at its start values, and is itself the transient.
        guess = newton.system.complete(newton.system.new_vector(conditions))
        return _by_pseudo_transient(newton, guess, None, conditions, failure)


def _by_pseudo_transient(
    newton: Newton,
    start: Array,
    steady_under: Conditions | None,
    conditions: Conditions,
    failure: SolverError,
) -> Array:
    """If this fails too, the error is `failure`, unless the pseudo-transient has shown the cause."""
    system = newton.system
    try:
        dynamics = Dynamics.behind(system)
        if steady_under is None:
            vector = dynamics.vector_like(system, start, conditions)
        else:
            vector = dynamics.settled_like(system, start, steady_under)
        newton.factors = None
        return solve_from(newton, initial_guess_by_settling(system, dynamics, vector, conditions))
    except OutOfRange as violation:
        raise OutOfRange(f"{failure}. On the way to it, {violation}") from None
    except CryonetError:
        raise failure from None
