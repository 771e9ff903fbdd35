"""Starting a run where another run, or a steady state, left off."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.network.site import Plan
from cryonet.results.solutions import State
from cryonet.solvers.initial import initial_vector, settled
from cryonet.solvers.transfer import meshes_of, transfer, transfer_truth


class Start(NamedTuple):
    vector: Array
    were_true: NDArray[np.bool_] | None = None
    notes: tuple[str, ...] = ()


def continued(state: State, system: System) -> Start:
    """The start of a run of `system`, whose network may differ from the state's."""
    if system.flat.index.keys().isdisjoint(state._system.flat.index):
        raise ParameterError("start is the solution of another network: no component has the same name.")
    old, source = _with_all_cells(state, system)
    conditions = Conditions(JUST_BEFORE_START if state.t is None else state._conditions.time)
    vector, notes = system.new_vector(conditions), []
    is_filled = transfer(old, source, system, vector)
    if not is_filled[system.states].all():
        vector = initial_vector(system, replace(conditions, share=0.0), starts=True)
        transfer(old, source, system, vector)
        owners = system.layout.owner[system.states[~is_filled[system.states]]]
        if changed := [i for i in owners if system.flat.components[i].name in old.flat.index]:
            notes.append(f"Some states of {system.flat.names(changed)} are not in start, and begin at rest.")
    discretes = tuple(vector[system.known.discretes].tolist())
    system.known.apply(vector, replace(conditions, discretes=discretes))
    were_true = old.events(source) > 0 if state._were_true is None else state._were_true
    return Start(vector, transfer_truth(old, were_true, system, system.complete(vector)), tuple(notes))


def _with_all_cells(state: State, system: System) -> tuple[System, Array]:
    """A steady state lacks cells and variables that a run needs, so it is solved again with them."""
    old = state._system
    if not old.layout.is_steady:
        return old, state._vector
    plan = Plan(
        old.flat,
        transient=True,
        resolution=system.plan.resolution,
        met=old.plan.met,
        earlier=meshes_of(system),
    )
    twin = System(plan, is_steady=False, driven=old.driven, load=old.load)
    switches = twin.new_vector(replace(state._conditions, discretes=None))
    transfer(old, state._vector, twin, switches)
    conditions = replace(state._conditions, discretes=tuple(switches[twin.known.discretes].tolist()))
    return twin, settled(twin, initial_vector(twin, conditions, old.driven, starts=False, switches=False))
