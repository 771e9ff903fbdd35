"""A run that moves to a new mesh whenever a component asks for one, and goes on from there."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.mesh import SolutionSoFar
from cryonet.mesh.feedback import Feedback
from cryonet.network.site import Plan
from cryonet.results.history import History, finest_meshes
from cryonet.results.readings import Readings
from cryonet.results.solutions import Run
from cryonet.solvers.initialisation.axes import meshes_of
from cryonet.solvers.initialisation.initial import Start
from cryonet.solvers.initialisation.transfer import transfer, transfer_truth
from cryonet.solvers.integration.trajectory import FEWEST_OUTPUTS, Trajectory
from cryonet.solvers.integration.transient import Integration
from cryonet.studies.basic.indicators import Indicators
from cryonet.studies.basic.output_times import thinned, with_outputs
from cryonet.studies.basic.runs import MOST_MESHES, finished

# Without t_eval, a run on several meshes reports at about this many nodes times output times.
MOST_VALUES = 2_000_000


class AdaptiveRun:
    """Integrates `system` from `start_of(system)`, for as long as `advance` is called.

    When an error indicator passes its limit, the component's `adapt_mesh` is asked. If it wants other cells,
    the state is remapped to them conservatively, and a new leg of the run begins. `on_mesh(system, vector)`
    is told of each new mesh. The other options are those of `Integration`.
    """

    def __init__(
        self,
        system: System,
        start_of: Callable[[System], Start],
        *,
        t_start: float = 0.0,
        t_eval: Array | None = None,
        until: Callable[[float, Array], bool] | None = None,
        on_mesh: Callable[[System, Array], None] | None = None,
        **options: Any,
    ) -> None:
        self._start_of, self._t_eval, self._until, self._on_mesh = start_of, t_eval, until, on_mesh
        self._options, self.t = options, t_start
        self.legs: list[Trajectory] = []
        self._first_meshes = 1
        vector, were_true, self.notes = start_of(system)
        self._begin(system, vector, were_true)

    @property
    def system(self) -> System:
        """The system on the present mesh."""
        return self.legs[-1].system

    @property
    def vector(self) -> Array:
        """The complete vector of `system` at the time `t`."""
        leg = self.legs[-1]
        return leg.vector_of(leg.last) if hasattr(leg, "last") else self._first_vector

    def advance(self, t_end: float) -> None:
        """Go on to `t_end`, or to a limit, a failure or the end that `until` sets."""
        while True:
            self._is_paused = False
            leg = self._integration.run(t_end)
            self.t = leg.last.time
            if not self._is_paused or leg.failure or self.t >= t_end:
                return
            if self._t_eval is not None and self.t not in self._t_eval:
                leg.outputs.pop()
            self._adapt(t_end)

    def run(self, most_outputs: int | None = None) -> Run:
        """The run so far. If it has left a range or failed, that error is raised, with this as its `run`."""
        legs = [with_outputs(leg, list(leg.outputs)) for leg in self.legs]
        if most_outputs:
            legs = thinned(legs, most_outputs)
        elif len(legs) > 1 and self._t_eval is None:
            nodes = max((mesh.x.size for mesh in finest_meshes(legs).values()), default=1)
            legs = thinned(legs, max(MOST_VALUES // nodes, FEWEST_OUTPUTS))
        run = finished(*legs)
        run.notes += self.notes
        return run

    def _begin(
        self, system: System, vector: Array, were_true: NDArray[np.bool_] | None, is_new: bool = True
    ) -> None:
        t_eval = self._t_eval
        if self.legs and t_eval is not None:
            t_eval = t_eval[t_eval > self.t]
        elif self.legs:  # The new leg reports at this time too.
            self.legs[-1].outputs[:] = [each for each in self.legs[-1].outputs if each.time < self.t]
        if is_new:
            self._indicators, self._first_vector = Indicators(system), vector
            if self.legs:
                self._indicators.tolerate(vector)
            if self._on_mesh:
                self._on_mesh(system, vector)
        self._integration = Integration(
            system,
            vector,
            t_start=self.t,
            t_eval=t_eval,
            were_true=were_true,
            until=self._pauses if self._indicators.expressions else self._until,
            **self._options,
        )
        self.legs.append(self._integration.trajectory)

    def _pauses(self, t: float, vector: Array) -> bool:
        if self._until and self._until(t, vector):
            return True
        if self.legs[-1].steps and not (self._options.get("stop_at_limit") and self.legs[-1].crossing):
            self._is_paused = bool(self._indicators.exceeding(self.system.complete(vector.copy())))
        return self._is_paused

    def _adapt(self, t_end: float) -> None:
        leg, old, source = self.legs[-1], self.system, self.vector
        feedback = self._feedback(source, t_end)
        if not feedback:
            self._indicators.tolerate(source)
            self._begin(old, source, leg.last.were_true, is_new=False)
        elif len(self.legs) == 1 and leg.steps <= 1 and self._first_meshes < MOST_MESHES:
            # The first step has shown that the start itself needs other cells, as at a jump in temperature.
            self._first_meshes += 1
            self.legs, self.t = [], leg.first.time
            vector, were_true, self.notes = self._start_of(
                system := _remeshed(old, feedback, keeps_nodes=False)
            )
            self._begin(system, vector, were_true)
        else:
            system = _remeshed(old, feedback)
            conditions = replace(leg.last.conditions, discretes=None)
            vector = system.new_vector(conditions)
            transfer(old, source, system, vector, is_same_network=True)
            system.known.apply(
                vector, replace(conditions, discretes=tuple(vector[system.known.discretes].tolist()))
            )
            system.complete(vector)
            self._begin(system, vector, transfer_truth(old, leg.last.were_true, system, vector))

    def _feedback(self, vector: Array, t_end: float) -> Feedback:
        """What the components want whose indicators exceed their limits."""
        system, feedback = self.system, Feedback()
        now, history = Readings(system, lambda: [vector], 1), History(self.legs, system)
        interval = self._shortest_interval(t_end)
        for i in self._indicators.exceeding(vector):
            component = system.flat.components[i]

            def read(name: str, owner: str = component.name) -> Any:
                return now[f"{owner}.{name}"][0]

            def peak(name: str, owner: str = component.name) -> Any:
                highest = history.watched(f"{owner}.{name}")
                return read(name) if highest is None else highest

            solution = SolutionSoFar(read, peak, self.t, interval)
            if (values := component.adapt_mesh(solution, system.plan.site(i))) is not None:
                feedback[component.name] = values
        return feedback

    def _shortest_interval(self, t_end: float) -> float:
        t_start = self.legs[0].first.time
        breaks = [t for t in self.system.known.break_times() if t_start < t < t_end]
        times = np.array([t_start, *breaks, math.inf if self._options.get("is_open_ended") else t_end])
        return float(np.diff(times)[times[1:] >= self.t].min())


def _remeshed(system: System, feedback: Feedback, keeps_nodes: bool = True) -> System:
    before = system.plan
    plan = Plan(
        before.flat,
        transient=True,
        resolution=before.resolution,
        met={**before.met, **{name: {**before.met.get(name, {}), **new} for name, new in feedback.items()}},
        earlier={
            name: mesh for name, mesh in before.earlier.items() if not (keeps_nodes and name in feedback)
        },
        replaced=meshes_of(system) if keeps_nodes else None,
    )
    return System(plan, is_steady=False, driven=system.driven, load=system.load)
