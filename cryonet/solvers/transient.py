"""Drives scipy's stiff integrators from break to break, and watches the margins."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq

from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions
from cryonet.compiler.margins import Limit
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.ode import Ode

MAX_STEPS = 1_000_000
# A margin this small is also looked at within each step, where it may dip below zero and return.
NEAR_LIMIT = 0.05
SAMPLES_NEAR_LIMIT = 6
# A margin that starts at exactly zero, as in a saturated bath, is not crossed until it falls by this.
CROSSED = 1e-12
MAX_STALLS = 2
# A run has stalled if this many steps take it on by less than this share of its time.
STALL_STEPS, STALL_SHARE = 5000, 1e-5
SUPPLIED, REMOVED = (BALANCE.index(name) - len(BALANCE) for name in ("supplied", "removed"))


@dataclass
class Trajectory:
    """The states and unknowns at each output time, from which every other value follows."""

    system: System
    times: list[float] = field(default_factory=list)
    conditions: list[Conditions] = field(default_factory=list)
    snapshots: list[Array] = field(default_factory=list)
    energies: Array = field(default_factory=lambda: np.zeros(len(BALANCE)))
    first_vector: Array = field(default_factory=lambda: np.zeros(0))
    last_vector: Array = field(default_factory=lambda: np.zeros(0))
    crossing: tuple[float, Limit] | None = None  # The first time at which a margin reached zero.
    lowest_margins: Array = field(default_factory=lambda: np.zeros(0))
    steps: int = 0

    def vectors(self) -> Iterator[Array]:
        """The complete vector at each output time. Each is overwritten by the next."""
        system, vector = self.system, self.system.new_vector(self.conditions[0])
        slots = np.concatenate([system.states, system.unknowns])
        for conditions, snapshot in zip(self.conditions, self.snapshots, strict=True):
            system.known.apply(vector, conditions)
            vector[slots] = snapshot
            yield system.complete(vector)


class Integration:
    """One run. It ends at `t_end`, at a limit if `stop_at_limit`, or when `until(t, vector)` is true."""

    def __init__(
        self,
        system: System,
        vector: Array,
        *,
        rtol: float,
        method: str = "BDF",
        t_eval: Array | None = None,
        stop_at_limit: bool = False,
        seeks_brief_limits: bool = True,
        until: Callable[[float, Array], bool] | None = None,
    ) -> None:
        self._system, self._ode = system, Ode(system, vector, rtol)
        self._rtol, self._method, self._t_eval = rtol, method, t_eval
        self._stop_at_limit, self._until = stop_at_limit, until
        self._kept = np.concatenate([system.states, system.unknowns])
        self._atol = np.append(0.1 * rtol * system.hints.scale[system.states], np.full(len(BALANCE), np.inf))
        self._y = np.append(vector[system.states], np.zeros(len(BALANCE)))
        self._run = Trajectory(system, lowest_margins=np.full(system.margins.owners.size, np.inf))
        self._is_over, self._seeks_brief_limits = False, seeks_brief_limits
        self._checked = (math.nan, 0.0)

    def run(self, t_end: float) -> Trajectory:
        breaks = [0.0, *(t for t in self._system.known.break_times() if 0 < t < t_end), t_end]
        with np.errstate(all="ignore"):
            for start, end in pairwise(breaks):
                self._segment(start, end, is_last=end == t_end)
                if self._is_over:
                    break
        self._run.energies = self._y[-len(BALANCE) :]
        self._run.last_vector = self._system.complete(self._ode.vector.copy())
        return self._run

    def _segment(self, start: float, end: float, is_last: bool) -> None:
        stalls = 0
        while True:
            self._start, self._end, self._is_last = start, end, is_last
            try:
                self._begin()
                elapsed = self._integrate()
            except SolverError as error:
                raise SolverError(f"The transient failed after t = {start:.6g} s: {error}.") from None
            if elapsed is None or start + elapsed >= end:
                return
            # A fresh start forgets a Jacobian from across a kink, and regains the clock's precision.
            stalls = stalls + 1 if elapsed <= 1e-9 * start else 0
            start += elapsed
            if stalls > MAX_STALLS or elapsed == 0:
                cause = self._ode.last_failure or "the step became too short"
                raise SolverError(f"The transient failed at t = {start:.6g} s: {cause}.")

    def _begin(self) -> None:
        may_jump = self._system.known.potentials_vary and self._run.first_vector.size
        before = self._stored_energy() if may_jump else 0.0
        self._ode.begin(self._start, self._end, self._y)
        if may_jump:  # A fixed temperature that jumps pays at once for the capacities on its node.
            self._y = self._y.copy()
            self._y[REMOVED] -= self._stored_energy() - before

    def _stored_energy(self) -> float:
        return self._system.stored_energy(self._system.complete(self._ode.vector)).sum()

    def _integrate(self) -> float | None:
        """Step to the end of the segment. If the method gives up, return how far it came."""
        ode, run = self._ode, self._run
        if not run.first_vector.size:
            run.first_vector = self._system.complete(ode.vector.copy())
        margins = self._note_margins()
        if run.crossing is None and margins.min(initial=1) < -CROSSED:
            self._cross(0.0, margins)
        if self._is_over or self._t_eval is None or self._start in self._t_eval:
            self._record(0.0)
        if self._is_over:
            return None
        signals, span = self._system.known.signals, self._end - self._start
        longest = min([span, *(signal.longest_step(self._start) for signal, _ in signals)])
        # What is removed follows exactly from the states and from what is supplied, so it needs no tolerance.
        self._atol[SUPPLIED] = 0.1 * self._rtol * ode.typical_power(longest) * longest or math.inf
        solver = ode.integrator(
            self._method, self._y, span, atol=self._atol, first_step=self._first_step(), max_step=longest
        )
        while solver.status == "running" and not self._is_over:
            solver.step()
            if solver.status == "failed":
                return float(solver.t)
            run.steps += 1
            if run.steps > MAX_STEPS:
                raise SolverError(f"it took more than the limit of {MAX_STEPS:,} steps")
            self._accept(solver)
            if run.steps % STALL_STEPS == 0:
                self._check_progress(solver.t)
        return None

    def _check_progress(self, elapsed: float) -> None:
        before, self._checked = self._checked, (self._start, elapsed)
        if before[0] == self._start and elapsed - before[1] < STALL_SHARE * elapsed:
            raise SolverError(f"its steps have become too short to get on, after another {elapsed:.6g} s")

    def _first_step(self) -> float:
        """scipy's own estimate takes an explicit trial step, which is far too long for fine cells."""
        rates = self._ode.rates(0.0, self._y)
        if not np.isfinite(rates).all():
            slots = self._system.states[~np.isfinite(rates[: self._system.states.size])]
            names = self._system.flat.names(self._system.layout.owner[slots])
            raise SolverError(f"the equations of {names} are not finite")
        speed = np.abs(rates / (self._atol + self._rtol * np.abs(self._y))).max()
        return min(0.01 * (self._end - self._start), 10 / speed if speed else math.inf)

    def _accept(self, solver: Any) -> None:
        ode, run, elapsed, self._y = self._ode, self._run, solver.t, solver.y
        ode.settle(elapsed, self._y)
        margins = self._system.margin_values(ode.vector)
        if run.crossing is None and margins.min(initial=1) < NEAR_LIMIT:
            crossed = self._search_step(solver) if self._seeks_brief_limits or margins.min() < 0 else None
            if crossed is not None and self._is_over:
                elapsed, self._y = crossed, solver.dense_output()(crossed)
            margins = self._system.margin_values(ode.settle(elapsed, self._y))
        np.minimum(run.lowest_margins, margins, out=run.lowest_margins)
        if self._until and not self._is_over:
            self._is_over = self._until(self._start + elapsed, ode.vector)
        if self._t_eval is not None:
            self._record_requested(solver, elapsed)
        if self._t_eval is None or self._is_over:
            self._record(elapsed)

    def _search_step(self, solver: Any) -> float | None:
        states_at = solver.dense_output()

        def margins_at(elapsed: float) -> Array:
            return self._system.margin_values(self._ode.settle(elapsed, states_at(elapsed)))

        def room(elapsed: float) -> float:
            return float(margins_at(elapsed).min()) + CROSSED

        for before, after in pairwise(np.linspace(solver.t_old, solver.t, SAMPLES_NEAR_LIMIT + 1)):
            if room(after) < 0:
                if not self._stop_at_limit:
                    self._note_margins()
                crossed = before
                if room(before) > 0:
                    crossed = brentq(room, before, after, xtol=1e-300, rtol=1e-10, disp=False)
                self._cross(crossed, margins_at(crossed))
                return float(crossed)
        return None

    def _note_margins(self) -> Array:
        margins = self._system.margin_values(self._ode.vector)
        np.minimum(self._run.lowest_margins, margins, out=self._run.lowest_margins)
        return margins

    def _cross(self, elapsed: float, margins: Array) -> None:
        self._run.crossing = self._start + float(elapsed), self._system.margins.smallest(margins)
        self._is_over = self._stop_at_limit

    def _record_requested(self, solver: Any, elapsed: float) -> None:
        assert self._t_eval is not None
        relative = self._t_eval - self._start
        due = (relative > solver.t_old) & (relative <= elapsed) & (self._is_last | (self._t_eval < self._end))
        if due.any():
            states_at = solver.dense_output()
            for time, moment in zip(self._t_eval[due], relative[due], strict=True):
                self._ode.settle(moment, states_at(moment))
                self._record(moment, time)
            self._ode.settle(elapsed, self._y)

    def _record(self, elapsed: float, time: float | None = None) -> None:
        """Just before a break and at it are two output times, so that a jump shows as one."""
        run, conditions = self._run, self._ode.conditions(elapsed)
        if time is None:
            time = self._end if self._is_last and elapsed >= self._end - self._start else conditions.time
        if run.times and time <= run.times[-1]:
            for column in (run.times, run.conditions, run.snapshots):
                column.pop()
        run.times.append(float(time))
        run.conditions.append(conditions)
        run.snapshots.append(self._ode.vector[self._kept])
