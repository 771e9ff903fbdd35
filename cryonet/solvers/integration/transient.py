"""Drives a stepper from jump to jump."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import CellExpression
from cryonet.compiler.system import System
from cryonet.compiler.transient_steps import TransientSteps
from cryonet.errors import LimitError, SolverError
from cryonet.language.curve import Array
from cryonet.progress import report
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.energy_scales import EnergyScales
from cryonet.solvers.integration.jumps import Jumps
from cryonet.solvers.integration.loops import driver
from cryonet.solvers.integration.monitor import Monitor
from cryonet.solvers.integration.scipy_stepper import ScipyStepper
from cryonet.solvers.integration.steppers import BdfStepper, Method, Stepper, choose_solver
from cryonet.solvers.integration.stops import stops_between
from cryonet.solvers.integration.trajectory import Statistics, Trajectory

# A run has stalled if this many steps take it on by less than this share of its time since the last jump.
STALL_STEPS, STALL_SHARE = 5000, 1e-4
# Of a run that has no given end.
MOST_OPEN_STEPS = 1_000_000
# In tolerances: how far the first step moves the fastest state.
FIRST_MOVE = 100.0
# Of the time: an event that is due this soon after the end of a run was meant to come at its end.
ROUNDING = 1e-12


class Integration:
    """One run from the complete state `vector`, which also holds the discrete variables.

    `run` may be called again to go on. With the present time, it only takes a jump that is due then. The
    energy of the very first jump counts only if `books_first_jump`.

    It ends for good at a limit if `stop_at_limit`, or when
    `until(t, vector)` is true. If it leaves a range or fails, its trajectory has a `failure`. It pauses after
    a step at which one of the `indicators` exceeds its entry of `indicator_limits`.

    Events whose conditions hold at the start fire there, other than those that `were_true` before. In the
    vector that `until` is given, the known values, states and unknowns are exact; the rest may lag.
    """

    def __init__(
        self,
        system: System,
        vector: Array,
        *,
        rtol: float,
        method: Method = "BDF",
        t_start: float = 0.0,
        t_eval: Array | None = None,
        stop_at_limit: bool = False,
        seeks_brief_limits: bool = True,
        until: Callable[[float, Array], bool] | None = None,
        longest_step: Callable[[], float] = lambda: math.inf,
        first_step: float | None = None,
        indicators: Sequence[CellExpression] = (),
        is_open_ended: bool = False,
        is_one_of_many: bool = False,
        were_true: NDArray[np.bool_] | None = None,
        books_first_jump: bool = False,
    ) -> None:
        self._system, self._t_start, self._is_open_ended = system, t_start, is_open_ended
        self._until, self._longest_step, self._first_step = until, longest_step, first_step
        solver_class, is_compiled = choose_solver(system, method, is_one_of_many)
        self.trajectory = trajectory = Trajectory(system, is_compiled=is_compiled)
        trajectory.equations = TransientSteps(system, indicators)
        self._dae = dae = Dae(system, trajectory.equations, vector, rtol, is_compiled)
        dae.data.time = t_start
        self._stepper: Stepper = ScipyStepper(dae, solver_class) if solver_class else BdfStepper(dae)
        self._monitor = monitor = Monitor(dae, self._stepper, trajectory, self._report)
        self._loop = loop = monitor.data
        loop.stops_at_limit, loop.has_until, loop.goes_on = stop_at_limit, until is not None, self._goes_on
        loop.has_requests, loop.requests = (
            t_eval is not None,
            np.append([] if t_eval is None else t_eval, np.inf),
        )
        monitor.limits.looks_within, monitor.limits.keeps_highest = seeks_brief_limits, not stop_at_limit
        if were_true is not None:
            monitor.events.is_positive[:] = were_true
        self._jumps = Jumps(dae, monitor.events, trajectory.events, t_start)
        self._energy_scales = EnergyScales(dae)
        self.indicator_limits: Array = loop.indicator_limits
        self.is_over = self._has_begun = False
        self._books_first_jump, self._has_pending_jump = books_first_jump, True
        self._must_restart = True
        self._t_end = math.nan
        self._signals_step = math.inf

    @property
    def time(self) -> float:
        return float(self._dae.data.time)

    @property
    def vector(self) -> Array:
        """The complete vector at `time`."""
        with np.errstate(all="ignore"):
            return self._dae.complete().copy()

    def note_changed_signals(self) -> None:
        """Make the next `run` begin with a jump."""
        self._must_restart, self._has_pending_jump, self._t_end = True, True, math.nan

    def run(self, t_end: float) -> Trajectory:
        trajectory, loop = self.trajectory, self._loop
        trajectory.needs_mesh, self._steps_before = False, loop.steps
        if t_end != self._t_end and t_end > self.time:
            loop.stops, is_jump = stops_between(self._system, self._t_start, self.time, t_end)
            self._t_end, self._jumps_at_end = t_end, bool(is_jump[-1])
            loop.is_jump, loop.stop = np.append(is_jump[:-1], True), 0
            self._jumps.guard.t_end = None if self._is_open_ended else t_end
            driver.enter_interval(loop)
        try:
            with np.errstate(all="ignore"):
                self._integrate(t_end)
        except SolverError as error:
            failure = SolverError(f"The transient failed at t = {self.time:.6g} s: {error}.")
            if not self._has_begun:
                raise failure from None
            trajectory.failure, self.is_over = failure, True
            self._keep_point()
        finally:
            self._sum_up()
        return trajectory

    def _integrate(self, t_end: float) -> None:
        loop, monitor = self._loop, self._monitor
        due = None
        if t_end == self.time and self._has_pending_jump and not self.is_over:
            data, self._t_end = self._dae.data, math.nan
            data.previous_stop, data.next_stop, data.latest, data.time_scale = t_end, math.inf, math.inf, 1.0
            self._jump(None)
        while self.time < t_end and not (self.is_over or self.trajectory.needs_mesh):
            if self._must_restart:
                self._restart(due)
                if self.is_over:
                    return
                if (loop.indicators > self.indicator_limits).any():
                    self.trajectory.needs_mesh = True
                    return
            self._stepper.data.longest = min(self._signals_step, self._longest_step())
            status = monitor.advance()
            self._note(status)
            is_at_stop = self.time == loop.stops[loop.stop]
            if status == driver.NEEDS_MESH:
                self.trajectory.needs_mesh = True
                monitor.take_rows()
                self.trajectory.last = monitor.last_snapshot()
                return
            due = monitor.take_due_events() if status == driver.AT_EVENT else None
            if self.is_over or self.time == t_end:
                self._finish(due)
                return
            self._keep_point(is_before_jump=True)
            self._must_restart = True
            if is_at_stop:
                loop.stop += 1
            driver.enter_interval(loop)

    def _restart(self, due: NDArray[np.bool_] | None) -> None:
        """Let signals jump and events fire, and start the stepper anew from there."""
        dae, time = self._dae, self.time
        span = dae.data.next_stop - time
        dae.data.time_scale = min(span, self._stepper.data.length or span)
        self._jump(due)
        if self.is_over:
            return
        self._must_restart, self._checked = False, (self._loop.steps, time, time)
        signals = (signal for signal, _ in self._system.known.signals)
        self._signals_step = min((signal.longest_step(time) for signal in signals), default=math.inf)
        if due is None:
            self._energy_scales.update(self._loop, min(span, self._signals_step))
        dae.evaluate()
        if not np.isfinite(dae.f).all():
            raise SolverError(dae.trouble())
        speed = np.abs(dae.f / dae.tolerances()).max()
        self._stepper.restart(self._first_step or min(0.01 * span, FIRST_MOVE / speed))
        self._first_step = None

    def _jump(self, due: NDArray[np.bool_] | None) -> None:
        trajectory = self.trajectory
        if self._has_begun and not self._loop.has_requests:
            trajectory.mark_jump()
        self._jumps.enter(due, not self._has_begun, self._has_begun or self._books_first_jump)
        self._has_pending_jump = False
        self._note(self._monitor.look_at_start())
        if self._until and not self.is_over:
            self.is_over = not self._goes_on()
        self._keep_point()
        if not self._has_begun:
            trajectory.first, self._has_begun = trajectory.last, True
            if self._books_first_jump:
                trajectory.first = trajectory.first._replace(energies=0 * trajectory.first.energies)

    def _finish(self, due: NDArray[np.bool_] | None) -> None:
        """Keep the last point, with the events that are due at it."""
        data, events = self._dae.data, self._monitor.events
        self._must_restart = self._has_pending_jump = self._jumps_at_end
        if not self.is_over and due is None and self._system.known.clocks.size and not self._jumps_at_end:
            data.latest, data.remainder = math.inf, ROUNDING * abs(self.time)
            self._dae.set_time(0.0)
            self._dae.complete()
            if ((events.source > 0) & ~events.is_positive).any():
                events.after[:] = events.source
                due = self._monitor.take_due_events()
        if due is not None and not self.is_over:
            self._keep_point(is_before_jump=True)
            self._jump(due)
            self._must_restart = True
        else:
            self._keep_point()
        data.remainder = 0.0

    def _note(self, status: int) -> None:
        if status == driver.FAILED:
            self._system.margins.checked(self._monitor.limits.source)
            raise SolverError(self._dae.trouble())
        if status == driver.OUT_OF_RANGE:
            message = f"{self._monitor.violation()}. The run stops there, at t = {self.time:.6g} s."
            self.trajectory.failure = LimitError(message)
        self.is_over = status in (driver.OUT_OF_RANGE, driver.AT_LIMIT, driver.TOLD_TO_END)

    def _keep_point(self, is_before_jump: bool = False) -> None:
        """Just before a jump and at it are two output times, so that it shows as a jump."""
        trajectory, loop = self.trajectory, self._loop
        self._monitor.take_rows()
        trajectory.last = last = self._monitor.last_snapshot()
        if is_before_jump:
            last = last._replace(time=math.nextafter(last.time, -math.inf))
        if loop.has_requests and loop.requests[loop.request] == last.time:
            loop.request += 1
        elif loop.has_requests and not self.is_over and not self._is_kept(last.time):
            return
        if not trajectory.outputs or last.time >= trajectory.outputs[-1].time:
            trajectory.add(last)

    def _is_kept(self, time: float) -> bool:
        return bool(self.trajectory.outputs) and self.trajectory.outputs[-1].time == time

    def _goes_on(self) -> int:
        assert self._until
        is_over = self._until(self.time, self._dae.vector)
        self._stepper.data.longest = min(self._signals_step, self._longest_step())
        return not is_over

    def _report(self) -> None:
        time, steps = self.time, self._loop.steps
        share = (time - self._t_start) / (self._t_end - self._t_start)
        report(None if self._is_open_ended else share, f"t = {time:.4g} s")
        if self._is_open_ended and steps - self._steps_before > MOST_OPEN_STEPS:
            raise SolverError(f"it has not come to rest in {MOST_OPEN_STEPS:,} steps")
        steps_before, time_before, last_jump = self._checked
        if steps - steps_before >= STALL_STEPS:
            self._checked = steps, time, last_jump
            if time - time_before <= STALL_SHARE * (time - last_jump):
                raise SolverError(self._dae.trouble())

    def _sum_up(self) -> None:
        trajectory, data = self.trajectory, self._dae.data
        trajectory.energy_moved = float(self._loop.energy_moved)
        trajectory.lowest_margins = -self._monitor.limits.highest
        counts = self._loop.steps, self._stepper.data.rejected_steps, data.evaluations, data.factorisations
        trajectory.statistics = Statistics(*counts)
