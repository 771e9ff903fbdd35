"""Follows a network to its first limit, or until it is certain that there is none."""

from typing import Any

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.language.loads import preload
from cryonet.language.parameters import DEFAULT_LOAD
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.network.flat import FlatNetwork
from cryonet.reports import with_unit
from cryonet.results.solutions import Run
from cryonet.solvers.continuation.switching import NoSteadySwitches
from cryonet.solvers.initialisation.initial import (
    Start,
    fired_already,
    initial_vector,
    start_from_rest,
    with_T_start,
)
from cryonet.solvers.initialisation.start_checks import unmet_starts
from cryonet.solvers.integration.trajectory import Trajectory
from cryonet.studies.basic.adaptive import AdaptiveRun
from cryonet.studies.basic.runs import Met, transient_system, with_checked_mesh
from cryonet.studies.review import reviewed

# In s after the last break. A run goes on to the next of these as long as a margin is still falling.
HORIZONS = (1e9, 1e13, 1e17)
# Of what is left of a margin: the fall over the last part of a run that counts as still falling.
STILL_FALLING = 1e-7
# After so many events of one component, a run ends if its states repeat; after so many, if its margins do.
CYCLES_OF_STATES, CYCLES_OF_MARGINS = 24, 400


def cannot_overshoot(flat: FlatNetwork, resolution: float, driven: list[int]) -> bool:
    """Whether the network only stores and conducts heat, and each limit is one on a single temperature.

    After a step in load, such a network warms toward its steady state and never passes it.
    """
    system = transient_system(flat, resolution, driven)
    layout, hints = system.layout, system.hints
    if with_T_start(flat).any():
        return False
    if system.events.owners.size or system.plan.followed or hints.has_role("carrier").any():
        return False
    is_node = np.zeros(layout.size, dtype=bool)
    is_node[layout.primary[hints.is_temperature]] = True
    for margin in system.margins.bounds:
        read = [layout.primary[slots] for slots in margin.inputs if not system.known.mask[slots].all()]
        if not all(is_node[slots].all() and np.array_equal(slots, read[0]) for slots in read):
            return False
    return bool(is_node[system.states].all())


def run_to_limit(flat: FlatNetwork, driven: list[int], resolution: float, options: dict[str, Any]) -> Run:
    """The run up to the first limit or, if there is none, until it has settled."""

    def attempt(met: Met) -> Run:
        system = transient_system(flat, resolution, driven, met=met)
        quiet_from = max([0.0, *system.known.break_times()])
        cycle = _CycleFinder(quiet_from, options["rtol"])
        cycle.run = adaptive = AdaptiveRun(
            system,
            _start_of,
            stop_at_limit=True,
            is_open_ended=True,
            until=cycle,
            on_mesh=cycle.forget,
            **options,
        )
        for horizon in HORIZONS:
            adaptive.advance(quiet_from + horizon)
            trajectory = adaptive.legs[-1]
            if trajectory.crossing or trajectory.failure or cycle.notes:
                break
            if (falling := _still_falling(trajectory)) is None:
                _cut_where_settled(trajectory)
                break
        else:
            raise SolverError(f"The margin of {falling} is still falling after {HORIZONS[-1]:g} s.")
        run = adaptive.run()
        run.notes += cycle.notes
        return run

    return reviewed(with_checked_mesh(attempt), quiet=True)


def _start_of(system: System) -> Start:
    if not system.driven:
        return start_from_rest(system)
    flux = vars(system.flat.components[min(system.driven)])[DEFAULT_LOAD]
    before = Conditions(JUST_BEFORE_START, common_load=preload(flux))
    try:
        vector = initial_vector(system, before, starts=False, T_starts=True)
    except NoSteadySwitches as error:
        note = f"{error} The run starts from the start values, so the lifetime depends on them."
        return Start(initial_vector(system, before, starts=True), None, (note,))
    return Start(vector, fired_already(system, vector), unmet_starts(system, vector))


def _still_falling(trajectory: Trajectory) -> str | None:
    """The component whose margin has fallen most over the last nine tenths of the run, if any has."""
    system, last = trajectory.system, trajectory.last
    earlier = next((s for s in reversed(trajectory.outputs) if s.time <= last.time / 10), trajectory.first)
    before, after = (system.margins(trajectory.vector_of(snapshot)) for snapshot in (earlier, last))
    with np.errstate(invalid="ignore"):
        fall = np.nan_to_num(before - after - STILL_FALLING * np.abs(after) - 1e-9)
    if fall.max(initial=0) <= 0:
        return None
    return str(system.flat.components[system.margins.owners[fall.argmax()]])


def _cut_where_settled(trajectory: Trajectory) -> None:
    system = trajectory.system
    values = np.array([snapshot.values for snapshot in trajectory.outputs])
    distance = np.abs(values - values[-1])
    noise = 1e-5 * system.hints.scale[np.concatenate([system.states, system.unknowns])]
    moving = np.flatnonzero((distance > 1e-3 * distance.max(axis=0, initial=0) + noise).any(axis=1))
    last_event = trajectory.events[-1].time if trajectory.events else 0.0
    times = [snapshot.time for snapshot in trajectory.outputs]
    kept = max(moving[-1] + 2 if moving.size else 2, int(np.searchsorted(times, last_event)) + 1)
    del trajectory.outputs[kept:]
    trajectory.last = trajectory.outputs[-1]


class _CycleFinder:
    """Ends a run that has come to repeat itself, as one under a thermostat does."""

    run: AdaptiveRun

    def __init__(self, quiet_from: float, rtol: float) -> None:
        self._quiet_from, self._tolerance = quiet_from, 10 * rtol
        self.notes: list[str] = []

    def forget(self, system: System, vector: Array) -> None:
        """States on different meshes cannot be compared."""
        self._count = 0
        self._seen: dict[str, list[tuple[Array, Array]]] = {}

    def __call__(self, t: float, vector: Array) -> bool:
        system, events = self.run.system, self.run.legs[-1].events
        if not events or len(events) == self._count or t < self._quiet_from:
            return False
        self._count = len(events)
        seen = self._seen.setdefault(f"{events[-1].component}: {list(events[-1].changes)}", [])
        seen.append((vector[system.states], system.margin_values(vector)))
        if len(seen) < CYCLES_OF_STATES:
            return False
        states, margins = seen[-1]
        size = np.abs(states) + system.hints.scale[system.states]
        for earlier_states, earlier_margins in seen[len(seen) // 2 - 6 : len(seen) // 2]:
            if (np.abs(states - earlier_states) <= self._tolerance * size).all() or (
                len(seen) >= CYCLES_OF_MARGINS
                and (np.abs(margins - earlier_margins) <= self._tolerance).all()
            ):
                self.notes.append(
                    f"The lifetime is taken as infinite because the run repeats itself, with the events of "
                    f"{events[-1].component!r}. It was followed for {with_unit(t, 's')}; a much slower drift "
                    "would not show."
                )
                return True
        return False
