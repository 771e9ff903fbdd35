"""A run that moves to a new mesh whenever a component asks for one, and goes on from there."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.kernel import BALANCE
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
from cryonet.solvers.initialisation.remeshing import remeshed
from cryonet.solvers.initialisation.transfer import transfer_truth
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
        on_mesh: Callable[[System, Array], None] | None = None,
        **options: Any,
    ) -> None:
        self._start_of, self._t_eval, self._on_mesh = start_of, t_eval, on_mesh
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
        return self._integration.vector

    def advance(self, t_end: float) -> None:
        """Go on to `t_end`, or to a limit, a failure or the end that `until` sets."""
        while True:
            leg = self._integration.run(t_end)
            self.t = self._integration.time
            if not leg.needs_mesh:
                return
            self._adapt(t_end)

    def note_changed_signals(self) -> None:
        self._integration.note_changed_signals()

    def change_to(self, system: System, start: Start) -> None:
        """Go on with other signals, from a `start` that still has the old ones."""
        before = self.legs[-1]
        if before.failure is None:
            before.mark_jump()
            self._begin(system, start.vector, start.were_true, books_first_jump=True)

    def __getstate__(self) -> dict[str, Any]:
        """Compiled code cannot be pickled, so the copy begins a leg of its own."""
        self.advance(self.t)
        state = {
            name: value for name, value in vars(self).items() if name not in ("_integration", "_indicators")
        }
        return state | {"_last_vector": self.vector}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vector = state.pop("_last_vector")
        vars(self).update(state)
        self._begin(self.system, vector, self.legs[-1].last.were_true)
        self.advance(self.t)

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
        self, system: System, vector: Array, were_true: NDArray[np.bool_] | None, **options: Any
    ) -> None:
        """Begin a leg at the time `t`."""
        t_eval, indicators = self._t_eval, Indicators(system)
        if self.legs and t_eval is not None:
            t_eval = t_eval[sum(len(leg.outputs) for leg in self.legs) :]
        elif self.legs:  # The new leg reports at this time too.
            self.legs[-1].outputs[:] = [each for each in self.legs[-1].outputs if each.time < self.t]
        if self._on_mesh:
            self._on_mesh(system, vector)
        self._indicators, self._integration = (
            indicators,
            Integration(
                system,
                vector,
                t_start=self.t,
                t_eval=t_eval,
                were_true=were_true,
                indicators=indicators.expressions,
                **self._options,
                **options,
            ),
        )
        self.legs.append(self._integration.trajectory)

    def _adapt(self, t_end: float) -> None:
        leg, old, source, limits = self.legs[-1], self.system, self.vector, self._integration.indicator_limits
        feedback = self._feedback(source, t_end)
        if not feedback:
            self._indicators.tolerate(source, limits)
        elif len(self.legs) == 1 and leg.steps <= 1 and self._first_meshes < MOST_MESHES:
            # The first step has shown that the start itself needs other cells, as at a jump in temperature.
            self._first_meshes += 1
            self.legs, self.t = [], leg.first.time
            vector, were_true, self.notes = self._start_of(
                system := _on_new_mesh(old, feedback, keeps_nodes=False)
            )
            self._begin(system, vector, were_true)
        else:
            system = _on_new_mesh(old, feedback)
            vector, supplied = remeshed(old, source, system, leg.last.conditions)
            booked = supplied * (np.array(BALANCE) == "removed")
            leg.last = leg.last._replace(energies=leg.last.energies - booked)
            self._begin(system, vector, transfer_truth(old, leg.last.were_true, system, vector))
            at_once = sum(each.first.time == self.t for each in self.legs[-MOST_MESHES - 1 : -1])
            if at_once == MOST_MESHES or _has_same_cells(system, old):  # Asking again would not help.
                self._indicators.tolerate(vector, self._integration.indicator_limits)

    def _feedback(self, vector: Array, t_end: float) -> Feedback:
        """What the components want whose indicators exceed their limits."""
        system, feedback = self.system, Feedback()
        now, history = Readings(system, lambda: [vector], 1), History(self.legs, system)
        interval = self._shortest_interval(t_end)
        for i in self._indicators.exceeding(vector, self._integration.indicator_limits):
            component = system.flat.components[i]

            def read(name: str, owner: str = component.name) -> Any:
                return now[f"{owner}.{name}"][0]

            def peak(name: str, owner: str = component.name) -> Any:
                highest = history.watched(f"{owner}.{name}")
                return read(name) if highest is None else np.fmax(highest, read(name))

            solution = SolutionSoFar(read, peak, self.t, interval)
            if (values := component.adapt_mesh(solution, system.plan.site(i))) is not None:
                feedback[component.name] = values
        return feedback

    def _shortest_interval(self, t_end: float) -> float:
        t_start = self.legs[0].first.time
        breaks = [t for t in self.system.known.break_times() if t_start < t < t_end]
        times = np.array([t_start, *breaks, math.inf if self._options.get("is_open_ended") else t_end])
        return float(np.diff(times)[times[1:] >= self.t].min())


def _on_new_mesh(system: System, feedback: Feedback, keeps_nodes: bool = True) -> System:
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


def _has_same_cells(one: System, other: System) -> bool:
    meshes = meshes_of(other)
    is_same = (np.array_equal(mesh.x, meshes[name].x) for name, mesh in meshes_of(one).items())
    return one.size == other.size and all(is_same)
