"""The state from which a transient begins."""

from collections.abc import Sequence

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.media.superfluid import WARMEST_LIQUID
from cryonet.network.flat import Indices
from cryonet.solvers.equilibrium import solve_steady
from cryonet.solvers.newton import Newton


def initial_vector(
    system: System, conditions: Conditions, driven: Sequence[int] = (), *, starts: bool
) -> Array:
    """The steady state under `conditions`, with each stated start value put in its place if `starts`.

    A piece of the network that has no steady state begins at its start values in any case.
    """
    vector = system.new_vector(conditions)
    if not _is_at_rest(system, vector):
        _copy_steady_state(system, vector, conditions, driven)
    _apply_starts(system, vector, starts)
    return vector


def _is_at_rest(system: System, vector: Array) -> bool:
    """Whether the guess is steady already, as it is with one bath and no load."""
    with np.errstate(all="ignore"):
        system.update(vector)
        rows = (system.core, system.watched[: system.states.size])
        return all(
            (np.abs(matrix @ vector) <= 1e-14 * (abs(matrix) @ np.abs(vector))).all() for matrix in rows
        )


def _copy_steady_state(system: System, vector: Array, conditions: Conditions, driven: Sequence[int]) -> None:
    held, possibly_held = system.anchored
    for pieces in (possibly_held, held):
        twin = System(system.plan, is_steady=True, driven=driven, pieces=pieces)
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
    _follow_temperatures(system, vector)


def _apply_starts(system: System, vector: Array, everywhere: bool) -> None:
    hints, layout = system.hints, system.layout
    slots = np.flatnonzero(~np.isnan(hints.start))
    slots = slots[everywhere | ~system.anchored[0][system.flat.piece[layout.owner[slots]]]]
    for slot in slots[system.known.mask[slots] & ~np.isclose(vector[slots], hints.start[slots], rtol=1e-9)][
        :1
    ]:
        holder = system.flat.names(system.known.prescribers[system.known.prescribed == slot])
        raise ModelError(
            f"{system.flat.components[hints.starter[slot]]} is to start at {hints.start[slot]:g}, "
            f"but {holder} holds its node at {vector[slot]:g}."
        )
    slots = slots[~system.known.mask[slots]]
    if slots.size:
        vector[slots] = hints.start[slots]
        _follow_temperatures(system, vector, slots)
    states = system.states
    adrift = (
        np.isinf(system.plan.rest[layout.owner[states]])
        & hints.is_temperature[states]
        & np.isnan(hints.start[states])
    )
    adrift &= ~system.anchored[1][system.flat.piece[layout.owner[states]]]
    if adrift.any():
        names = system.flat.names(layout.owner[states[adrift]])
        raise ModelError(
            f"Nothing says at which temperature {names} should start: give T_start, or join a bath."
        )


def _follow_temperatures(system: System, vector: Array, changed: Indices | None = None) -> None:
    for coolant, T, _, H in system.layout.wetted:
        chosen = slice(None) if changed is None else np.isin(T, changed)
        for slot in T[chosen][vector[T[chosen]] > WARMEST_LIQUID][:1] if changed is not None else ():
            starter = system.flat.components[system.hints.starter[slot]]
            raise ModelError(
                f"{starter} cannot start a node of He II at {vector[slot]:g} K: put a link between them."
            )
        vector[H[chosen]] = coolant.tables.H_of_T.value(vector[T[chosen]])
