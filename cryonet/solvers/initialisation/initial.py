"""The state from which a transient begins."""

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import follow_temperatures
from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array, value_of
from cryonet.network.flat import Indices
from cryonet.solvers.continuation.equilibrium import solve_from, solve_steady
from cryonet.solvers.continuation.switching import with_steady_switches
from cryonet.solvers.nonlinear.newton import Newton


def initial_vector(system: System, conditions: Conditions, *, starts: bool, switches: bool = True) -> Array:
    """The steady state under `conditions`, with each stated start value put in its place if `starts`.

    A piece of the network that has no steady state begins at its start values in any case. Without
    `starts`, the discrete variables follow the steady state too, if `switches`.
    """
    if starts or not switches or not system.events.owners.size:
        return _at_rest(system, conditions, starts)
    return with_steady_switches(
        system, lambda tried: settled(system, _at_rest(system, tried, starts)), conditions
    )[0]


def settled(system: System, vector: Array) -> Array:
    """The complete vector with the same states."""
    return system.complete(solve_from(Newton(system), vector) if system.unknowns.size else vector)


def fired_already(system: System, vector: Array) -> NDArray[np.bool_]:
    """The events that have had their effect on a steady initial vector, and so do not fire again."""
    events = system.events
    if not events.owners.size:
        return np.zeros(0, dtype=bool)
    return (events(vector) > 0) & ~events.resets


def _at_rest(system: System, conditions: Conditions, starts: bool) -> Array:
    vector = system.new_vector(conditions)
    is_steady = system.anchored.held
    if not _is_at_rest(system, vector):
        try:
            is_steady = _copy_steady_state(system, vector, conditions)
        except (ModelError, SolverError):
            if not _rest_around_starts(system, vector, conditions):
                raise
            return vector
        if starts and system.plan.followed and _is_out_of_range(system, vector):
            # What follows a variable may have no sensible steady state, as a gas 40 K below its coil.
            _rest_around_starts(system, vector, conditions)
    _apply_starts(system, vector, np.full(is_steady.size, True) if starts else ~is_steady)
    return vector


def _is_out_of_range(system: System, vector: Array) -> bool:
    with np.errstate(all="ignore"):
        return system.ranges.violation(system.complete(vector.copy())) is not None


def _is_at_rest(system: System, vector: Array) -> bool:
    """Whether the guess is steady already, as it is with one bath and no load."""
    with np.errstate(all="ignore"):
        system.update(vector)
        rows = (system.core, system.watched[: system.states.size])
        return all(
            (np.abs(matrix @ vector) <= 1e-14 * (abs(matrix) @ np.abs(vector))).all() for matrix in rows
        )


def _copy_steady_state(system: System, vector: Array, conditions: Conditions) -> NDArray[np.bool_]:
    """Return the pieces that are steady by themselves."""
    held, possibly_held, needs_bath = system.anchored
    for pieces in (possibly_held, held):
        twin = System(system.plan, is_steady=True, driven=system.driven, load=system.load, pieces=pieces)
        try:
            steady = solve_steady(Newton(twin), conditions)
            break
        except (ModelError, SolverError):
            if (pieces == held).all():
                raise
    found = {
        (int(part.batch.members[0]), reference.name): slots
        for part, _, reference, slots in twin.layout.variables()
    }
    for part, _, reference, slots in system.layout.variables():
        if (source := found.get((int(part.batch.members[0]), reference.name))) is not None:
            solved = pieces[system.flat.piece[system.layout.owner[slots]]]
            vector[slots[solved]] = steady[source[solved]]
    follow_temperatures(system.layout, vector)
    return pieces & ~needs_bath


def _rest_around_starts(system: System, vector: Array, conditions: Conditions) -> bool:
    """With the start values held, make the other states steady. A loop of superconductor needs this."""
    if np.isnan(system.hints.start).all():
        return False
    resting = System(system.plan, is_steady=False, driven=system.driven, load=system.load, resting=True)
    trial = resting.new_vector(conditions)
    _apply_starts(resting, trial, np.ones_like(system.anchored.held))
    try:
        resting.check_structure()
        vector[:] = resting.complete(solve_from(Newton(resting), trial))
    except (ModelError, SolverError):
        return False
    return True


def _apply_starts(system: System, vector: Array, pieces: NDArray[np.bool_]) -> None:
    hints, layout = system.hints, system.layout
    slots = np.flatnonzero(~np.isnan(hints.start) & pieces[system.flat.piece[layout.owner]])
    is_fixed = system.known.mask.copy()
    is_fixed[[constraint.demoted for constraint in system.constraints]] = True
    free = slots[~is_fixed[slots]]
    if free.size:
        vector[free] = hints.start[free]
        follow_temperatures(layout, vector, free)
        _check_coolant_starts(system, vector, free)
    for constraint in system.constraints:
        is_own = constraint.slots == constraint.demoted
        if is_own.any():
            others = constraint.weights[~is_own] @ vector[constraint.slots[~is_own]]
            vector[constraint.demoted] = 0.0 - constraint.constant - others
    stated = slots[is_fixed[slots] & hints.is_start_stated[slots]]
    if (clashes := stated[~np.isclose(vector[stated], hints.start[stated], rtol=1e-9)]).size:
        raise _clash(system, vector, clashes[0])
    states = system.states
    adrift = (
        np.isinf(system.plan.rest[layout.owner[states]])
        & hints.is_temperature[states]
        & np.isnan(hints.start[states])
    )
    adrift &= ~system.anchored.possibly_held[system.flat.piece[layout.owner[states]]]
    if adrift.any():
        names = system.flat.names(layout.owner[states[adrift]])
        raise ModelError(
            f"Nothing says at which temperature {names} should start: give T_start, or join a bath."
        )


def _clash(system: System, vector: Array, slot: int) -> ModelError:
    holders = system.known.prescribers[system.known.prescribed == slot]
    for constraint in system.constraints:
        if constraint.demoted == slot:
            holders = system.layout.owner[constraint.slots[constraint.slots != slot]]
    return ModelError(
        f"{system.flat.components[system.hints.starter[slot]]} is to start at {system.hints.start[slot]:g}, "
        f"but {system.flat.names(holders) or 'the network'} holds its node at {vector[slot]:g}."
    )


def _check_coolant_starts(system: System, vector: Array, started: Indices) -> None:
    for node in system.layout.wetted:
        chosen = node.only(np.isin(node.T, started))
        if node.unknown == Coolant.potential or not chosen.T.size:
            continue
        T = value_of(node.coolant.conversion(Coolant.potential, node.unknown, False), vector[chosen.primary])
        if (wrong := chosen.T[~np.isclose(T, vector[chosen.T], rtol=1e-3)]).size:
            starter = system.flat.components[system.hints.starter[wrong[0]]]
            raise ModelError(
                f"{starter} cannot start a node of {node.coolant.label or node.coolant} at "
                f"{vector[wrong[0]]:g} K: put a link between them."
            )
