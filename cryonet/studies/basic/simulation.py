"""A run that is driven from outside."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from cryonet.errors import ParameterError, collected_warnings, warn
from cryonet.language.held import Held
from cryonet.language.loads import Varying, held_at
from cryonet.language.parameters import Parameter
from cryonet.language.signals import Signal
from cryonet.language.units import to_positive
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.progress import shows_progress
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import Run, State
from cryonet.solvers.initialisation.axes import meshes_of
from cryonet.solvers.integration.steppers import Method
from cryonet.studies.basic.adaptive import AdaptiveRun
from cryonet.studies.basic.continuation import continued, with_earlier_loads
from cryonet.studies.basic.runs import transient_system
from cryonet.studies.basic.simulate import RTOL, RunSetup, crossing_notes, start_of
from cryonet.studies.review import reviewed

NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?( [numkM]?(?=[A-Zs]))?")


class Simulation(Reported):
    """A run that you take on step by step, and whose loads you may change in between.

    It suits a controller of your own, or a coupling to another program. The arguments are those of
    `simulate`. `sim["stage.T"]` reads a result at the time `t`, and `run` is the history up to then.
    """

    def __init__(
        self,
        network: Network,
        *,
        start: str | Run | State = "rest",
        T_start: float | None = None,
        resolution: float = 1.0,
        rtol: float = RTOL,
        method: Method = "BDF",
    ) -> None:
        self._setup = RunSetup(network, start, T_start, resolution, rtol, method)
        self._network = network.copy()
        self._held: dict[str, Held] = {}
        self._time = Fraction(repr(self._setup.t_start))  # Exact, so that ten steps of 0.1 s end at 1 s.
        self._state: State | None = None
        self._warned: set[str] = set()
        with collected_warnings() as messages:
            self._run = self._started(self._network)
        self._warn_once([*messages, *self._run.notes])

    @property
    def t(self) -> float:
        """The present time, in s."""
        return self._run.t

    def __getitem__(self, path: str) -> Any:
        return self.state[path]

    @property
    def state(self) -> State:
        """The state at the time `t`, with all that has been set."""
        if self._state is None:
            self._run.advance(self.t)
            self._state = self._present_state()
        return self._state

    @property
    def run(self) -> Run:
        """The run so far, at every step."""
        self._run.advance(self.t)
        run = self._run.run()
        reviewed(run, crossing_notes(run), quiet=True)
        self._warn_once(run.notes)
        return run

    def set(self, values: Mapping[str, Any]) -> None:
        """From now on, give these values to loads, or to other parameters that take a signal.

        A number holds until it is set again. A signal counts its time from the start of the run. If a value
        is refused, nothing changes.
        """
        if not isinstance(values, Mapping):
            raise ParameterError(f"set takes a mapping such as {{'heater.power': 2.0}}, not {values!r}.")
        accepted = {path: self._accepted(path, value) for path, value in values.items()}
        numbers = {path: value for path, value in accepted.items() if isinstance(value, float)}
        new = {path: value for path, value in accepted.items() if not self._can_hold(path, value)}
        if new:
            self._rebuild(new | {path: self._holder(path, numbers[path]) for path in numbers.keys() & new})
        for path, value in numbers.items():
            if self._held[path](self.t) != value:
                self._held[path].hold(value, self.t)
                self._run.note_changed_signals()
        self._state = None

    @shows_progress("Run")
    def advance(self, duration: float) -> None:
        """Go on for this many seconds. If that fails, the error's `run` is the run up to then."""
        end = self._time + Fraction(repr(to_positive(duration, "s", "duration")))
        self._state = None
        try:
            self._run.advance(float(end))
        finally:
            self._time = end if self.t == float(end) else Fraction(repr(self.t))
        leg = self._run.legs[-1]
        if leg.failure:
            self._run.run()
        with collected_warnings() as messages:
            reviewed(self.state)
            if leg.crossing and "crossing" not in self._warned:
                self._warned.add("crossing")
                warn(crossing_notes(self._run.run()))
        self._warn_once(messages)

    def _present_state(self) -> State:
        last = self._run.legs[-1].last
        return State(self._run.system, self._run.vector, last.conditions, self.t, last.were_true)

    def _accepted(self, path: str, value: Any) -> Any:
        owner, _, name = str(path).rpartition(".")
        part = self._network.part(owner or name)
        accepted = vars(part.replace(**{name: value}))[name]
        declared = part.arguments[name]
        if not (isinstance(declared, Parameter) and declared.signal) or accepted is None:
            raise ParameterError(
                f"{path} cannot change during a run, since it takes no signal. "
                "simulate(changed_network, t_end, start=sim.run) goes on with other hardware."
            )
        return accepted

    def _can_hold(self, path: str, value: Any) -> bool:
        """Parts build their cells and tables for the bounds of their loads, so these must not be passed."""
        held = self._held.get(path)
        return isinstance(value, float) and held is not None and held.low <= value <= held.high

    def _holder(self, path: str, value: float) -> Held:
        """A signal with room for this value. It still has the present one."""
        owner, _, name = path.rpartition(".")
        given = vars(self._network.part(owner))[name]
        if isinstance(given, Varying) or given is None:
            return Held(value, value, [value])
        now = held_at(given, self.t) if isinstance(given, Signal) else given
        reached = [value, now, *(given.bounds() if isinstance(given, Held) else ())]
        return Held(min(reached), max(reached), [now])

    def _rebuild(self, changes: dict[str, Any]) -> None:
        network = self._network.with_parameters(changes)
        if self._state is None and not hasattr(self._run.legs[-1], "last"):
            self._run = self._started(network)
        else:
            state = self.state
            flat = with_earlier_loads(FlatNetwork.of(network).started_like(state._system.flat), state)
            plan = state._system.plan
            system = transient_system(flat, plan.resolution, met=plan.met, earlier=meshes_of(state._system))
            self._run.change_to(system, continued(state, system))
        self._network = network
        self._held = {path: held for path, held in (self._held | changes).items() if isinstance(held, Held)}

    def _started(self, network: Network) -> AdaptiveRun:
        setup = self._setup
        system = setup.system(setup.flattened(network), setup.earlier_feedback())
        return AdaptiveRun(
            system, partial(start_of, origin=setup.origin), is_open_ended=True, **setup.options
        )

    def _warn_once(self, messages: Iterable[str]) -> None:
        """A warning that differs from an earlier one only in its figures is not given again."""
        for message in messages:
            if (wording := NUMBER.sub("", message)) not in self._warned:
                self._warned.add(wording)
                warn(message)

    def _report(self) -> Report:
        return Report(f"Simulation at {with_unit(self.t, 's')}", self.state._report().rows)
