"""A conductor in the steady state of its network, and one run from there."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.errors import LimitError
from cryonet.language import Array
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.media import ConductorAssembly, ConductorScales, Quenchable
from cryonet.network.flat import FlatNetwork, Indices
from cryonet.network.site import Plan
from cryonet.results.readings import Readings
from cryonet.results.solutions import Run, State
from cryonet.solvers.initialisation.initial import initial_vector, settled
from cryonet.solvers.integration.transient import Integration
from cryonet.studies.basic.runs import finished, transient_system
from cryonet.studies.review import reviewed

# In s. A zone that is still normal by then has come to rest.
HORIZON = 1e5
# For a conductor without fronts, whose coolant may differ along it.
EVEN_CELLS = 20
# A review reads about this many of the steps of a long run.
REVIEWED_STEPS = 100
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
    if not scales.is_alone and any(component.has_waves() for component in plan.flat.components):
        # The flow that a pulse induces may cool a zone that has grown, and cool it better after a larger one.
        scales = replace(scales, has_several_margins=True, T_no_return=2 * scales.T_critical)
    assembly = assembly_of(plan.flat, index)
    return scales if assembly is None else replace(assembly.adjusted_scales(scales), is_alone=False)


class Probe:
    """Reads one conductor from the vectors of a run."""

    def __init__(self, trial: "Trial", index: int) -> None:
        self.conductor = cast("Quenchable", trial.system.flat.components[index])
        self.scales, self._trial = scales_of(trial.system.plan, index), trial
        self.T, self.T_beside, self.energy, self.joule_heat = map(
            self.reader, ("T", "T_beside", "energy", "joule_heat")
        )
        self.x = self.reader("x")(trial.start)
        self.dx = np.diff(self.x)
        along = self.scales.sharing_along
        self.T_sharing = np.full(self.x.size, self.scales.T_sharing) if along is None else along(self.x)

    def reader(self, result: str) -> Reader:
        return self._trial.readings.reader(f"{self.conductor.name}.{result}")

    def has(self, result: str) -> bool:
        return result in self._trial.readings.names(self.conductor.name)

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
        self.start = system.complete(initial_vector(system, Conditions(JUST_BEFORE_START), starts=False))
        self.readings = Readings(system, list, 0)
        if self._is_persistent(index):
            self.start = settled(system, initial_vector(system, Conditions(JUST_BEFORE_START), starts=True))
        self.probe = Probe(self, index)
        self.others = [Probe(self, i) for i in conductors_in(flat) if i != index]
        self.quiet_from = max([0.0, *system.known.break_times()])

    def _is_persistent(self, index: int) -> bool:
        """Whether only a start value can give it a current, as in a closed loop with an inductor."""
        conductor = cast("Quenchable", self.system.flat.components[index])
        if conductor.current is not None or not self.system.hints.is_start_stated.any():
            return False
        return bool(abs(self.at_start(f"{conductor.name}.transport_current")[0]) < 1e-9)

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

    rtol, longest_step = 1e-4, math.inf
    history: Run

    def __init__(self, trial: Trial, t_end: float = math.inf) -> None:
        self.trial, self.t_end = trial, t_end

    def is_over(self, t: float, vector: Array) -> bool:
        raise NotImplementedError

    def kept(self, t: Array) -> Indices:
        """The indices of those of these output times that the history keeps."""
        return np.arange(t.size)

    def follow(self) -> Run:
        trial, is_open_ended = self.trial, self.t_end == math.inf
        integration = Integration(
            trial.system,
            trial.start,
            rtol=self.rtol,
            until=self.is_over,
            longest_step=lambda: self.longest_step,
            seeks_brief_limits=False,
            is_open_ended=is_open_ended,
            is_one_of_many=True,
        )
        t_end = trial.quiet_from + HORIZON if is_open_ended else self.t_end
        self._trajectory = integration.run(t_end)
        outputs = self._trajectory.outputs
        self._trajectory.outputs = [outputs[i] for i in self.kept(np.array([each.time for each in outputs]))]
        self.history = finished(self._trajectory)
        return self.history

    def review(self) -> list[str]:
        """The warnings about a run that changes slowly from step to step."""
        outline, steps = copy.copy(self._trajectory), self._trajectory.outputs
        outline.outputs = steps[:: -max(len(steps) // REVIEWED_STEPS, 1)][::-1]
        return reviewed(Run(outline), quiet=True).notes
