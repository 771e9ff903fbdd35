"""Starting a run where another run, or a steady state, left off."""

import math
from dataclasses import replace

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ParameterError
from cryonet.language.component import Component
from cryonet.language.curve import Array
from cryonet.language.loads import Varying, bounds, held_at, peak
from cryonet.language.parameters import Load
from cryonet.language.signals import JUST_BEFORE_START, Pulse
from cryonet.network.flat import FlatNetwork
from cryonet.network.site import Plan
from cryonet.results.solutions import State
from cryonet.solvers.initialisation.axes import meshes_of
from cryonet.solvers.initialisation.initial import Start, initial_vector, settled
from cryonet.solvers.initialisation.transfer import transfer, transfer_truth

LONG_AGO = -1e6  # s


def with_earlier_loads(flat: FlatNetwork, state: State) -> FlatNetwork:
    """The network, made to build meshes that also suit the loads which led to the state."""
    return _with_room_for(flat, _peak_loads(state._system.flat) | _driven_loads(state))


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
    flat = _with_room_for(old.flat, _peak_loads(system.flat))
    plan = Plan(
        flat,
        transient=True,
        resolution=system.plan.resolution,
        met=old.plan.met,
        earlier=meshes_of(system),
    )
    twin = System(plan, is_steady=False, driven=old.driven, load=old.load)
    switches = twin.new_vector(replace(state._conditions, discretes=None))
    transfer(old, state._vector, twin, switches)
    conditions = replace(state._conditions, discretes=tuple(switches[twin.known.discretes].tolist()))
    return twin, settled(twin, initial_vector(twin, conditions, starts=False, switches=False))


def _peak_loads(flat: FlatNetwork) -> dict[tuple[str, str], float]:
    """By component and name: each load's value of the largest magnitude."""
    return {
        (component.name, name): max(bounds(load), key=abs)
        for component in flat.components
        for name, declared in component.arguments.items()
        if isinstance(declared, Load) and (load := vars(component)[name])
    }


def _driven_loads(state: State) -> dict[tuple[str, str], float]:
    system, load = state._system, state._conditions.common_load
    if not load:
        return {}
    return {
        (system.flat.components[i].name, name): gain * load
        for name, gains in system.known.gains.items()
        for i, gain in gains.items()
    }


def _with_room_for(flat: FlatNetwork, peaks: dict[tuple[str, str], float]) -> FlatNetwork:
    """Meshes are built for the peak of each load, so give it these peaks in the past, which no run sees."""
    changed: dict[int, Component] = {}
    for (owner, name), value in peaks.items():
        if (i := flat.index.get(owner)) is None or not math.isfinite(value):
            continue
        component = changed.get(i, flat.components[i])
        load = vars(component).get(name) or 0.0
        if isinstance(component.arguments.get(name), Load) and abs(value) > peak(load):
            then = 0.0 if isinstance(load, Varying) else held_at(load, LONG_AGO)
            changed[i] = component.replace(**{name: load + Pulse(value - then, start=LONG_AGO, duration=1.0)})
    return flat.replacing(changed)
