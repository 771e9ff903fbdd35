"""Drives the integrator from break to break and from event to event."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import OdeSolver

from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.system import System
from cryonet.errors import LimitError, SolverError
from cryonet.language.curve import Array
from cryonet.progress import report
from cryonet.solvers.continuation.switching import ChatterGuard
from cryonet.solvers.integration.energy_tolerance import EnergyTolerance
from cryonet.solvers.integration.jumps import Jumps
from cryonet.solvers.integration.monitor import Monitor
from cryonet.solvers.integration.ode import Ode
from cryonet.solvers.integration.trajectory import Snapshot, Trajectory
from cryonet.solvers.integration.waypoints import Waypoints

MAX_STEPS = 1_000_000
MAX_STALLS = 2
# A run has stalled if this many steps take it on by less than this share of its time.
STALL_STEPS, STALL_SHARE = 5000, 1e-5
# From this many breaks on, Radau's method is the faster: BDF needs about ten steps to start again.
MANY_BREAKS = 50
# It can crawl on a steep root. After so many steps between two breaks, BDF takes over, for longer each time.
RADAU_STEPS = 100
# In tolerances: the error that its iteration may leave in any state. Above that, BDF repeats the step.
UNCONVERGED = 30


class Integration:
    """One run from the complete state `vector`, which also holds the discrete variables.

    It ends at `t_end`, at a limit if `stop_at_limit`, or when `until(t, vector)` is true. If it leaves a
    range or fails, its trajectory has a `failure`. Events whose conditions hold at the start fire there,
    other than those that `were_true` before. In the vector that `until` is given, the known values, states
    and unknowns are exact; what follows from them may lag.
    """

    def __init__(
        self,
        system: System,
        vector: Array,
        *,
        rtol: float,
        method: str = "BDF",
        t_start: float = 0.0,
        t_eval: Array | None = None,
        stop_at_limit: bool = False,
        seeks_brief_limits: bool = True,
        until: Callable[[float, Array], bool] | None = None,
        longest_step: Callable[[], float] = lambda: math.inf,
        is_open_ended: bool = False,
        is_one_of_many: bool = False,
        were_true: NDArray[np.bool_] | None = None,
    ) -> None:
        self._system, self._ode = system, Ode(system, vector, rtol, is_one_of_many=is_one_of_many)
        self._ode.discretes = tuple(vector[system.known.discretes].tolist()) or None
        self._rtol, self._method, self._until, self._is_open_ended = rtol, method, until, is_open_ended
        self._t_start, self._t_eval, self._next_output = t_start, t_eval, 0
        self._stop_at_limit, self._longest_step = stop_at_limit, longest_step
        self._kept = np.concatenate([system.states, system.unknowns])
        self._atol = np.append(0.1 * rtol * system.hints.scale[system.states], np.full(len(BALANCE), np.inf))
        self._energy_tolerance = EnergyTolerance(self._ode, self._atol[-len(BALANCE) :], 0.1 * rtol)
        self._y = np.append(vector[system.states], np.zeros(len(BALANCE)))
        self.trajectory = Trajectory(system)
        self._monitor = Monitor(self._ode, self.trajectory, stop_at_limit, seeks_brief_limits, were_true)
        self._has_waves = any(component.has_waves() for component in system.flat.components)
        self._is_over = self._has_begun = False
        self._time, self._last_step, self._stalls = t_start, 0.0, 0
        self._checked = (math.nan, 0.0)

    def run(self, t_end: float) -> Trajectory:
        breaks = [t for t in self._system.known.break_times() if self._t_start < t < t_end]
        self._t_end, self._breaks_passed, self._radau_pause = t_end, 0, 1
        self._next_radau = 0 if self._method == "Radau" or len(breaks) >= MANY_BREAKS else math.inf
        guard = ChatterGuard(self._system, self._t_start, None if self._is_open_ended else t_end)
        self._jumps = Jumps(self._ode, self._monitor, self.trajectory, guard)
        self._waypoints = Waypoints(self._system, self._t_start, t_end)
        try:
            with np.errstate(all="ignore"):
                for end in [*breaks, t_end]:
                    while self._time < end and not self._is_over:
                        self._segment(self._time, end)
                    if self._is_over:
                        break
                    self._breaks_passed += 1
        except SolverError as error:
            failure = SolverError(f"The transient failed at t = {self._time:.6g} s: {error}.")
            if not self._has_begun:
                raise failure from None
            self.trajectory.failure = failure
            self.trajectory.add(self.trajectory.last)
        self.trajectory.energy_moved = self._energy_tolerance.moved
        return self.trajectory

    def _segment(self, start: float, end: float) -> None:
        """Integrate until `end`, an event, or the method's giving up."""
        self._start, self._end = start, end
        self._y, has_jumped = self._jumps.enter(start, end, self._y, is_first=not self._has_begun)
        self._monitor.begin(start)
        self._finish_step(0.0, start)
        if not self._has_begun:
            self.trajectory.first, self._has_begun = self.trajectory.last, True
        if self._is_over:
            return
        signals = (signal for signal, _ in self._system.known.signals)
        longest = min([end - start, *(signal.longest_step(start) for signal in signals)])
        solver = self._solver(has_jumped, longest)
        self._take_steps(solver, longest)
        if isinstance(solver, OdeSolver):  # scipy's solvers refer to themselves, so they would pile up.
            vars(solver).clear()

    def _take_steps(self, solver: Any, longest: float) -> None:
        steps_before, was_compiled = self.trajectory.steps, self._ode.is_compiled
        while solver.status == "running" and not (self._is_over or self._monitor.is_due):
            solver.max_step = min(longest, self._waypoints.longest_step(self._time), self._longest_step())
            solver.step()
            if solver.status == "failed":
                self._note_stall(solver.t)
                return
            self._count_step(solver.t)
            if self._is_trying_radau and not self._has_converged(solver):
                self._next_radau = self._breaks_passed + 1
                break
            self._accept(solver)
            is_crawling = self._method != "Radau" and self.trajectory.steps - steps_before > RADAU_STEPS
            if self._is_trying_radau and is_crawling:
                self._next_radau = self._breaks_passed + self._radau_pause
                self._radau_pause *= 2
                break
            if self._ode.is_compiled != was_compiled:  # The compiled integrator takes over.
                break
        self._stalls = 0

    @property
    def _is_trying_radau(self) -> bool:
        return self._breaks_passed >= self._next_radau

    def _has_converged(self, solver: Any) -> bool:
        """Whether a step of Radau's method also solves its equations with the Jacobian at its end.

        It iterates with an earlier one. If that was far stiffer, as a diode's is before it blocks, then every
        correction is tiny and the states seem to have converged where they stood.
        """
        ode, length, back = self._ode, solver.step_size, 1e-5
        slope = (solver.y - solver.dense_output()(solver.t - back * length)) / (back * length)
        error = length / 4 * (ode.rates(solver.t, solver.y) - slope)
        tolerance = UNCONVERGED * (self._atol + self._rtol * np.abs(solver.y))
        if (np.abs(error) > tolerance)[: -len(BALANCE)].any():
            ode.linearise()
            error = ode.factorise(1.0, -length / 4)(error)
        return not (np.abs(error) > tolerance)[: -len(BALANCE)].any()

    def _solver(self, has_jumped: bool, longest: float) -> Any:
        ode, span = self._ode, self._end - self._start
        self._energy_tolerance.begin(self._y, longest)
        method = "Radau" if self._is_trying_radau else "BDF"
        if method == "Radau" and self._last_step and not has_jumped:
            first_step = min(4 * self._last_step, longest)
        else:
            first_step = self._first_step()
        self._last_step = 0.0
        # Above the second order, BDF makes sound waves grow unless its steps are very short.
        options = {"max_order": 2} if self._has_waves and method == "BDF" else {}
        return ode.integrator(
            method, self._y, span, atol=self._atol, first_step=first_step, max_step=longest, **options
        )

    def _first_step(self) -> float:
        """scipy's own estimate takes an explicit trial step, which is far too long for fine cells."""
        rates = self._ode.rates(0.0, self._y)
        if not np.isfinite(rates).all():
            slots = self._system.states[~np.isfinite(rates[: self._system.states.size])]
            names = self._system.flat.names(self._system.layout.owner[slots])
            raise SolverError(f"the equations of {names or 'the energy balance'} are not finite")
        speed = np.abs(rates / (self._atol + self._rtol * np.abs(self._y))).max()
        return min(0.01 * (self._end - self._start), 10 / speed if speed else math.inf)

    def _note_stall(self, elapsed: float) -> None:
        """A fresh start forgets a Jacobian from across a kink, and regains the clock's precision."""
        self._stalls = self._stalls + 1 if elapsed <= 1e-9 * self._start else 0
        self._last_step = 0.0
        if self._ode.fall_back():
            return
        if self._stalls > MAX_STALLS or elapsed == 0:
            raise SolverError(self._ode.last_failure or f"the step size has collapsed{self._fastest()}")

    def _count_step(self, elapsed: float) -> None:
        steps = self.trajectory.steps = self.trajectory.steps + 1
        if steps > MAX_STEPS:
            raise SolverError(f"it took more than the limit of {MAX_STEPS:,} steps")
        if steps % 8 == 0:
            share = (self._time - self._t_start) / (self._t_end - self._t_start)
            report(None if self._is_open_ended else share, f"t = {self._time:.4g} s")
        if steps % STALL_STEPS == 0:
            before, self._checked = self._checked, (self._start, elapsed)
            if before[0] == self._start and elapsed - before[1] < STALL_SHARE * elapsed:
                raise SolverError(f"the step size has collapsed{self._fastest()}")

    def _fastest(self) -> str:
        """Where the states change fastest, as the end of a sentence."""
        states = self._system.states
        rates = self._ode.rates(self._time - self._start, self._y) / (
            self._atol + self._rtol * np.abs(self._y)
        )
        if not states.size:
            return ""
        owner = self._system.layout.owner[states[np.abs(rates[: states.size]).argmax()]]
        return f" at {self._system.flat.components[owner]}"

    def _accept(self, solver: Any) -> None:
        """Take the step, or as much of it as lies before an event or a reason to stop."""
        self._last_step = max(self._last_step, solver.step_size)
        step = _Step(solver)
        elapsed = self._monitor.follow(step.states_at, solver.t_old, solver.t, self._start)
        self._y = step.states_at(elapsed)
        self._energy_tolerance.update(self._y)
        time = self._end if elapsed >= self._end - self._start else min(self._start + elapsed, self._end)
        if self._t_eval is not None and self._record_requested(step, time):
            self._ode.settle(elapsed, self._y)
        self._finish_step(elapsed, time)

    def _finish_step(self, elapsed: float, time: float) -> None:
        trajectory, monitor = self.trajectory, self._monitor
        self._time = time
        if monitor.violation:
            trajectory.failure = LimitError(f"{monitor.violation}. The run stops there, at t = {time:.6g} s.")
        self._is_over = bool(monitor.violation or (self._stop_at_limit and trajectory.crossing))
        if self._until and not self._is_over:
            self._is_over = self._until(time, self._ode.vector)
        is_last = self._is_over or time == self._t_end
        # Just before a jump and at it are two output times, so that it shows as a jump.
        if not is_last and (time == self._end or monitor.is_due):
            time = math.nextafter(time, -math.inf)
        trajectory.last = self._snapshot(time, elapsed, self._y)
        if self._t_eval is None and not (is_last or time != self._time or elapsed == 0):
            trajectory.add_step(trajectory.last)
        elif self._t_eval is None or self._is_over:
            if not trajectory.outputs or time >= trajectory.outputs[-1].time:
                trajectory.add(trajectory.last)
        elif self._next_output < self._t_eval.size and self._t_eval[self._next_output] == time:
            trajectory.add(trajectory.last)
            self._next_output += 1

    def _record_requested(self, step: "_Step", before: float) -> bool:
        """Record the times of `t_eval` that lie within the step. Returns whether there were any."""
        assert self._t_eval is not None
        first = self._next_output
        while self._next_output < self._t_eval.size and (time := self._t_eval[self._next_output]) < before:
            elapsed = time - self._start
            self._ode.settle(elapsed, y := step.states_at(elapsed))
            self.trajectory.add(self._snapshot(float(time), elapsed, y))
            self._next_output += 1
        return self._next_output > first

    def _snapshot(self, time: float, elapsed: float, y: Array) -> Snapshot:
        ode, energies = self._ode, y[-len(BALANCE) :].copy()
        return Snapshot(
            time, ode.conditions(elapsed), ode.vector[self._kept], energies, self._monitor.were_true
        )


class _Step:
    """The states within the solver's last step. The interpolant is made only if it is needed."""

    def __init__(self, solver: Any) -> None:
        self._solver = solver
        self._interpolant: Callable[[float], Array] | None = None

    def states_at(self, elapsed: float) -> Array:
        if elapsed == self._solver.t:
            return self._solver.y
        if self._interpolant is None:
            self._interpolant = self._solver.dense_output()
        return self._interpolant(elapsed)
