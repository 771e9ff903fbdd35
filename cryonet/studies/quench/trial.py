"""A conductor in the steady state of its network, and one run from there."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.other_signals import with_other_signals
from cryonet.compiler.system import System
from cryonet.errors import LimitError
from cryonet.language import Array
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.media import ConductorAssembly, ConductorScales, Quenchable
from cryonet.network.flat import FlatNetwork
from cryonet.network.site import Plan
from cryonet.results.readings import Readings
from cryonet.results.solutions import Run, State
from cryonet.solvers.initialisation.initial import Start, initial_vector, settled
from cryonet.studies.basic.adaptive import AdaptiveRun
from cryonet.studies.basic.output_times import thinned
from cryonet.studies.basic.runs import transient_system
from cryonet.studies.review import reviewed

# In s. A zone that is still normal by then has come to rest.
HORIZON = 1e5
# For a conductor without fronts, whose coolant may differ along it.
EVEN_CELLS = 20
# A review reads about this many of the steps of a long run.
REVIEWED_STEPS = 100
STEPS_PER_LOOK = 3
Reader = Callable[[Array], Array]


def conductors_in(flat: FlatNetwork) -> list[int]:
    return [i for i, component in enumerate(flat.components) if isinstance(component, Quenchable)]


def assembly_of(flat: FlatNetwork, index: int) -> ConductorAssembly | None:
    """The innermost assembly that a conductor is a part of."""
    path = flat.components[index].name
    while path := path.rpartition(".")[0]:
        if isinstance(assembly := flat.subsystems.get(path), ConductorAssembly):
            return assembly
    return None


def scales_of(plan: Plan, index: int) -> ConductorScales:
    scales = cast("Quenchable", plan.flat.components[index]).scales(plan.site(index))
    if not scales.is_alone and any(record.has_waves for record in plan.records):
        # The flow that a pulse induces may cool a zone that has grown, and cool it better after a larger one.
        scales = replace(scales, has_several_margins=True, T_no_return=2 * scales.T_critical)
    assembly = assembly_of(plan.flat, index)
    return scales if assembly is None else replace(assembly.adjusted_scales(scales), is_alone=False)


class Probe:
    """Reads one conductor from the vectors of a run, on whichever mesh that has reached."""

    def __init__(self, system: System, index: int, vector: Array) -> None:
        self.conductor = cast("Quenchable", system.flat.components[index])
        self.scales = scales_of(system.plan, index)
        self.x = np.zeros(0)
        self.move_to(system, vector)

    def move_to(self, system: System, vector: Array) -> None:
        self._readings, self._readers = Readings(system, list, 0), dict[str, Reader]()
        if np.array_equal(x := self.read("x", vector), self.x):
            return
        self.x, self.dx, along = x, np.diff(x), self.scales.sharing_along
        self.T_sharing = np.full(x.size, self.scales.T_sharing) if along is None else along(x)

    def T(self, vector: Array) -> Array:
        return self.read("T", vector)

    def read(self, result: str, vector: Array) -> Array:
        if result not in self._readers:
            self._readers[result] = self._readings.reader(f"{self.conductor.name}.{result}")
        return self._readers[result](vector)

    def has(self, result: str) -> bool:
        return result in self._readings.names(self.conductor.name)

    @cached_property
    def fronts(self) -> int:
        """How many fronts leave the disturbance: one if it lies at an end."""
        position, half = vars(self.conductor).get("disturbance_position"), self.conductor.length / 2
        reach = (self.conductor.disturbance_length or 0) / 2
        return 1 if position is not None and abs(position - half) + reach >= half * (1 - 1e-9) else 2

    def length_above(self, excess: Array) -> float:
        """The length over which values, taken as straight between the nodes, are positive."""
        before, after = excess[:-1], excess[1:]
        share = np.maximum(before, after) / (np.abs(before - after) + 1e-200)
        return float(self.dx @ np.minimum(np.maximum(share, 0), 1))


class Trial:
    """A network at rest, whose conductor at `index` is about to be disturbed."""

    def __init__(self, flat: FlatNetwork, index: int, resolution: float, met: Mapping[str, Any]) -> None:
        self.system = system = transient_system(flat, resolution, met=met)
        self._index, self.readings = index, Readings(system, list, 0)
        self.start = self._start_of(system)
        self.probe = Probe(system, index, self.start)
        self.others = [Probe(system, i, self.start) for i in conductors_in(flat) if i != index]
        self.quiet_from = max([0.0, *system.known.break_times()])

    def with_other_pulse(self, flat: FlatNetwork) -> "Trial":
        """The trial of a network that differs only in the height of its disturbance, on the same mesh."""
        twin = copy.copy(self)
        twin.system = with_other_signals(self.system, flat)
        twin.probe, *twin.others = map(copy.copy, (self.probe, *self.others))
        twin.probe.conductor = cast("Quenchable", flat.components[self._index])
        return twin

    def start_of(self, system: System) -> Start:
        """On its own mesh or on another."""
        return Start(self.start if system is self.system else self._start_of(system))

    def _start_of(self, system: System) -> Array:
        start = system.complete(initial_vector(system, Conditions(JUST_BEFORE_START), starts=False))
        conductor = cast("Quenchable", system.flat.components[self._index])
        if conductor.current is None and system.hints.starts.is_stated.any():
            current = Readings(system, list, 0).reader(f"{conductor.name}.transport_current")(start)[0]
            if abs(current) < 1e-9:  # Only a start value gives it a current, as in a loop with an inductor.
                return settled(system, initial_vector(system, Conditions(JUST_BEFORE_START), starts=True))
        return start

    def move_probes(self, system: System, vector: Array) -> None:
        for probe in (self.probe, *self.others):
            probe.move_to(system, vector)

    def at_start(self, path: str) -> Array:
        return self.readings.reader(path)(self.start)

    def at_rest(self) -> State:
        return State(self.system, self.start, Conditions(JUST_BEFORE_START), t=0.0)

    def require_margins(self) -> None:
        margins = self.system.margins(self.start)
        if margins.min() >= -1e-9:
            return
        limit, where = self.system.margins.smallest(margins), ""
        culprit = self.system.flat.components[limit.component]
        for probe in (self.probe, *self.others):
            T = probe.T(self.start)
            node = np.argmax(T - probe.T_sharing)
            if probe.conductor is culprit and T[node] > probe.T_sharing[node] - 1e-3:
                where = (
                    f": at x = {probe.x[node]:.4g} m it is at {T[node]:.4g} K, "
                    "where its current is above the critical current"
                )
        raise LimitError(f"{culprit} is past its limit ({limit.mechanism}) before any disturbance{where}.")


class Watcher:
    """Follows a trial step by step, until `is_over`."""

    rtol, longest_step = 5e-4, math.inf
    history: Run
    most_outputs: int | None = None

    def __init__(self, trial: Trial, t_end: float = math.inf) -> None:
        self.trial, self.t_end, self._unseen = trial, t_end, STEPS_PER_LOOK

    def is_over(self, t: float, vector: Array) -> bool:
        raise NotImplementedError

    def _looks(self, t: float, vector: Array) -> bool:
        """A look costs as much as a step, so it skips some. Not the one at which the loads end, though."""
        self._unseen += 1
        if self._unseen < STEPS_PER_LOOK and t != self.trial.quiet_from:
            return False
        self._unseen = 0
        return self.is_over(t, vector)

    def follow(self) -> Run:
        trial, is_open_ended = self.trial, self.t_end == math.inf
        self._run = AdaptiveRun(
            trial.system,
            trial.start_of,
            rtol=self.rtol,
            until=self._looks,
            on_mesh=trial.move_probes,
            longest_step=lambda: self.longest_step,
            seeks_brief_limits=False,
            is_open_ended=is_open_ended,
            is_one_of_many=True,
        )
        self._run.advance(trial.quiet_from + HORIZON if is_open_ended else self.t_end)
        self.history = self._run.run(self.most_outputs)
        return self.history

    @property
    def first_feedback(self) -> Mapping[str, Any]:
        """That of the mesh on which the run began in the end, with which a like trial should begin."""
        return self._run.legs[0].system.plan.met

    def review(self) -> list[str]:
        """The warnings about a run that changes slowly from step to step."""
        return reviewed(Run(*thinned(self._run.legs, REVIEWED_STEPS)), quiet=True).notes
