"""Consistent initialisation: the state from which a transient begins.

Each state gets one initial condition. That is an initial equation if there is one, or else its start value,
or else its value in the steady state. A subnetwork that a bath holds, but that has no steady state, rests
around its start values: the rates of its other states are zero. One solve then meets all the conditions.

A circuit that has been running before the start is at rest too, wherever that determines its states. So the
default start values of its coils hold only where it does not.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.assembly import InitialConditions
from cryonet.compiler.evaluation import follow_temperatures
from cryonet.compiler.known import Conditions
from cryonet.compiler.layout import NONE, joined
from cryonet.compiler.system import System
from cryonet.errors import CryonetError, LimitError, ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.network.flat import FlatNetwork, Indices
from cryonet.solvers.continuation.equilibrium import solve_from, solve_steady
from cryonet.solvers.continuation.switching import with_steady_switches
from cryonet.solvers.initialisation.initial_problem import (
    initial_problem,
    open_discretes,
    settled,
    with_initial_equations,
)
from cryonet.solvers.initialisation.start_checks import (
    check_starts,
    unmet_starts,
    unsettled_defaults,
    weak_defaults,
)
from cryonet.solvers.nonlinear.newton import Newton

Mask = NDArray[np.bool_]


class Start(NamedTuple):
    """Where a run begins: its vector, the events that have fired already, and any warnings."""

    vector: Array
    were_true: Mask | None = None
    notes: tuple[str, ...] = ()


def start_from_rest(system: System) -> Start:
    """With all loads off, and all start values and initial equations in force."""
    vector = initial_vector(system, Conditions(JUST_BEFORE_START, share=0.0), starts=True)
    return Start(vector, None, unmet_starts(system, vector) + unsettled_defaults(system, vector, False))


def steady_start(system: System) -> Start:
    """In the steady state under the loads just before t = 0."""
    vector = initial_vector(system, Conditions(JUST_BEFORE_START), starts=False)
    return Start(vector, fired_already(system, vector), unsettled_defaults(system, vector, True))


def initial_vector(
    system: System, conditions: Conditions, *, starts: bool, switches: bool = True, T_starts: bool = False
) -> Array:
    """The steady state under `conditions`, with the start values and initial equations in force if `starts`.

    They are in force in any case where there is no steady state and, with `T_starts`, in the parts that have
    a `T_start`. Without `starts`, the discrete variables follow the steady state too, if `switches`.
    """
    in_force = (
        with_T_start(system.flat) if T_starts and not starts else np.full(system.flat.piece.size, starts)
    )
    if starts or not switches or not system.events.owners.size:
        return _initialised(system, conditions, in_force)
    return with_steady_switches(
        system, lambda tried: settled(system, _initialised(system, tried, in_force)), conditions
    )[0]


def fired_already(system: System, vector: Array) -> Mask:
    """The events that have had their effect on a steady initial vector, and so do not fire again."""
    events = system.events
    if not events.owners.size:
        return np.zeros(0, dtype=bool)
    return (events(vector) > 0) & ~events.resets


def with_T_start(flat: FlatNetwork) -> Mask:
    """For each component: whether it has a start temperature, its own or the study's."""
    return np.array([(vars(c).get("T_start", flat.T_start)) is not None for c in flat.components])


def _initialised(system: System, conditions: Conditions, in_force: Mask) -> Array:
    """`in_force` marks the components whose start values and initial equations are asked for."""
    vector, piece, primary = system.new_vector(conditions), system.flat.piece, system.layout.primary
    is_steady, failure = _take_steady_states(system, vector, conditions, in_force)
    is_weak = weak_defaults(system, ~in_force)
    in_force = in_force | ~is_steady[piece]
    starts, slot_piece = system.hints.starts, piece[system.layout.owner]
    started = np.flatnonzero(
        ~np.isnan(starts.value) & in_force[starts.giver] & ~(is_weak & is_steady[slot_piece])
    )
    is_held = system.anchored.held[slot_piece]
    if failure and not is_held[started].any():
        raise failure
    _apply_starts(system, vector, started)
    in_force[system.layout.owner[open_discretes(system)]] = True
    _refuse_unknown_temperatures(system, in_force)
    resting = np.setdiff1d(system.states[is_held[system.states]], primary[started]) if failure else NONE
    settling = np.intersect1d(system.states, started[is_weak[started]])
    solved = None
    if settling.size:
        with suppress(ModelError, SolverError):  # A loop without resistance is at rest with any current.
            solved = _solve(
                system, vector, conditions, InitialConditions(in_force, joined([resting, settling]))
            )
    if solved is None:
        try:
            solved = _solve(system, vector, conditions, InitialConditions(in_force, resting))
        except (ModelError, SolverError) as error:
            raise failure or error from None
    check_starts(system, vector, started, solved)
    return vector


def _take_steady_states(
    system: System, vector: Array, conditions: Conditions, in_force: Mask
) -> tuple[Mask, CryonetError | None]:
    """The subnetworks whose steady state the vector now has, and why those with a bath have none, if so."""
    held, possibly_held, needs_bath = system.anchored
    if _is_at_rest(system, vector):
        return held, None
    failure = _take_steady_state(system, vector, conditions, held, in_force)
    others = possibly_held & ~held
    if _take_steady_state(system, vector, conditions, others, in_force):
        others = np.zeros_like(others)
    return (held & (failure is None)) | (others & ~needs_bath), failure


def _is_at_rest(system: System, vector: Array) -> bool:
    """Whether the guess is steady already, as it is with one bath and no load."""
    with np.errstate(all="ignore"):
        system.update(vector)
        rows = (system.core, system.watched[: system.states.size])
        return all(
            (np.abs(matrix @ vector) <= 1e-14 * (abs(matrix) @ np.abs(vector))).all() for matrix in rows
        )


def _take_steady_state(
    system: System, vector: Array, conditions: Conditions, pieces: Mask, in_force: Mask
) -> CryonetError | None:
    """Put the steady state of these subnetworks into the vector, or else return why they have none."""
    if not pieces.any():
        return None
    try:
        twin = System(system.plan, is_steady=True, driven=system.driven, load=system.load, pieces=pieces)
        if (authors := with_initial_equations(twin) & pieces[system.flat.piece]).any():
            twin = initial_problem(twin, InitialConditions(authors, NONE))
        steady = solve_steady(Newton(twin), conditions)
    except (ModelError, SolverError) as error:
        return error
    found = {
        (int(part.batch.members[0]), reference.name): slots
        for part, _, reference, slots in twin.layout.variables()
    }
    taken = vector.copy()
    for part, _, reference, slots in system.layout.variables():
        if (source := found.get((int(part.batch.members[0]), reference.name))) is not None:
            solved = pieces[system.flat.piece[system.layout.owner[slots]]]
            taken[slots[solved]] = steady[source[solved]]
    follow_temperatures(system.layout, taken)
    starts = system.hints.starts
    if system.plan.followed and in_force[starts.giver[~np.isnan(starts.value)]].any():
        # What follows a variable may have no sensible steady state, as a gas 40 K below its coil.
        with np.errstate(all="ignore"):
            if violation := system.ranges.violation(system.complete(taken.copy())):
                return LimitError(f"{violation}.")
    vector[:] = taken
    return None


def _apply_starts(system: System, vector: Array, started: Indices) -> None:
    free = started[~system.known.mask[started]]
    vector[free] = system.hints.starts.value[free]
    follow_temperatures(system.layout, vector, free)
    for constraint in system.constraints:
        is_own = constraint.slots == constraint.demoted
        if is_own.any():
            others = constraint.weights[~is_own] @ vector[constraint.slots[~is_own]]
            vector[constraint.demoted] = 0.0 - constraint.constant - others


def _refuse_unknown_temperatures(system: System, in_force: Mask) -> None:
    states, hints, piece = system.states, system.hints, system.flat.piece
    owners = system.layout.owner[states]
    is_set = system.anchored.possibly_held.copy()
    is_set[piece[with_initial_equations(system) & in_force]] = True
    adrift = np.isinf(system.plan.rest[owners]) & hints.is_temperature[states] & ~is_set[piece[owners]]
    adrift &= np.isnan(hints.starts.value[states])
    if adrift.any():
        raise ModelError(
            f"Nothing says at which temperature {system.flat.names(owners[adrift])} should start: give "
            "T_start, or join a bath."
        )


def _solve(system: System, vector: Array, conditions: Conditions, initial: InitialConditions) -> Indices:
    """Meet the initial conditions that are equations, in place. Return the slots that were solved for."""
    authors = with_initial_equations(system) & initial.in_force
    if not authors.any() and not initial.resting.size:
        return NONE
    problem, size = initial_problem(system, initial), system.layout.size
    guess = np.zeros(problem.size)
    guess[:size], guess[-1] = vector[:size], 1.0
    try:
        vector[:size] = problem.complete(solve_from(Newton(problem), guess))[:size]
    except SolverError as error:
        names = system.flat.names(np.flatnonzero(authors))
        raise SolverError(
            f"No start was found that meets the initial equations of {names}: {error}."
        ) from None
    discretes = tuple(vector[system.known.discretes].tolist())
    system.known.apply(vector, replace(conditions, discretes=discretes))
    system.complete(vector)
    return problem.unknowns
