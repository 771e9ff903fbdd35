"""What a run looks at after each step: events, ranges, margins and watched outputs."""

import math
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.watched import WatchedOutputs
from cryonet.language.curve import Array
from cryonet.solvers.integration.crossings import Crossings
from cryonet.solvers.integration.ode import Ode
from cryonet.solvers.integration.trajectory import Trajectory

# A margin that starts at exactly zero, as in a saturated bath, is not crossed until it falls by this.
CROSSED = 1e-12
# The halvings of a step that find where it leaves a range.
HALVINGS = 24
# As a share of the time: what the clock can hardly tell from no time at all.
INSTANT = 1e-14


class Sample(NamedTuple):
    margins: Array
    conditions: Array
    ranges: Array
    watched: Array


class Monitor:
    """Notes margins and peaks in the trajectory.

    `due` are the events that are about to fire, and `violation` says which range has been left.
    """

    def __init__(
        self,
        ode: Ode,
        trajectory: Trajectory,
        stop_at_limit: bool,
        seeks_brief_limits: bool,
        were_true: NDArray[np.bool_] | None,
    ) -> None:
        self._ode, self._trajectory, self._stop_at_limit = ode, trajectory, stop_at_limit
        self._system = system = ode.system
        watched = WatchedOutputs(system.layout)
        groups = (
            system.margins.bounds,
            system.events.conditions,
            system.ranges.expressions,
            watched.expressions,
        )
        self._watch = ode.evaluator.watch([formula for group in groups for formula in group])
        sizes = (sum(formula.owners.size for formula in group) for group in groups)
        self._places = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
        self._limits = Crossings(system.margins.owners.size, looks_within=seeks_brief_limits, rounding=1e-9)
        self._events = Crossings(system.events.owners.size)
        if were_true is not None:
            self._events.is_positive = were_true
        self.due = np.zeros(system.events.owners.size, dtype=bool)
        self.is_due = False
        self.violation: str | None = None
        self._elapsed = math.nan  # The time of the last sample, at which the ODE's vector stands.
        trajectory.lowest_margins = np.full(system.margins.owners.size, np.inf)
        trajectory.peaks = np.full(watched.size, -np.inf)

    @property
    def were_true(self) -> NDArray[np.bool_]:
        return self._events.is_positive & ~self.due if self.is_due else self._events.is_positive

    def take_due(self) -> NDArray[np.bool_]:
        """The events to fire now: those that a step has found, or else those that a jump has set off."""
        if self.is_due or not self.due.size:
            self.is_due = False
            return self.due
        return self._events.jump_to(self._sample().conditions)

    def begin(self, time: float) -> None:
        """Look at the start of a segment."""
        sample = self._sample()
        if self._limits.jump_to(-CROSSED - sample.margins).any() and not self._trajectory.crossing:
            self._trajectory.crossing = time, self._system.margins.smallest(sample.margins)
        self.violation = self._system.ranges.violation(self._ode.vector, sample.ranges)
        self._note(sample, is_instant=bool(np.isfinite(self._trajectory.peaks).any()))

    def follow(self, states_at: Callable[[float], Array], start: float, end: float, origin: float) -> float:
        """Look at a step, whose times count from `origin`. Returns how far the run may follow it."""
        self._states_at, self._elapsed = states_at, math.nan
        length = end - start
        event = self._events.first_in(lambda t: self._at(t).conditions, start, end) if self.due.size else None
        end = end if event is None else event
        if violation := self._violation_at(end):
            end, violation = self._left_range(start, end, violation)
        if self._limits.is_positive.size and not self._trajectory.crossing:
            crossed = self._limits.first_in(self._excess_at, start, end)
            if crossed is not None:
                self._note(at_limit := self._at(crossed))
                self._trajectory.crossing = origin + crossed, self._system.margins.smallest(at_limit.margins)
                if self._stop_at_limit:
                    return crossed
        self._note(sample := self._at(end), is_instant=end < INSTANT * origin)
        self.violation = violation
        if event is not None and not violation:
            self.due = self._events.cross(sample.conditions, 1e-9 * length + 4 * math.ulp(origin + end))
            self.is_due = True
        return end

    def _sample(self) -> Sample:
        values = self._watch(self._ode.vector)
        margins, conditions, ranges, watched = self._places
        return Sample(
            self._system.margins.checked(values[margins]), values[conditions], values[ranges], values[watched]
        )

    def _at(self, elapsed: float) -> Sample:
        if elapsed != self._elapsed:
            self._ode.settle(elapsed, self._states_at(elapsed))
            self._elapsed, self._latest = elapsed, self._sample()
        return self._latest

    def _violation_at(self, elapsed: float) -> str | None:
        values = self._at(elapsed).ranges
        return self._system.ranges.violation(self._ode.vector, values)

    def _excess_at(self, elapsed: float) -> Array:
        sample = self._at(elapsed)
        if not self._stop_at_limit:  # A brief dip below zero counts among the lowest margins.
            np.minimum(self._trajectory.lowest_margins, sample.margins, out=self._trajectory.lowest_margins)
        return -CROSSED - sample.margins

    def _left_range(self, inside: float, outside: float, violation: str) -> tuple[float, str]:
        """The last time within the ranges, and what is outside them just after."""
        for _ in range(HALVINGS):
            middle = (inside + outside) / 2
            if found := self._violation_at(middle):
                outside, violation = middle, found
            else:
                inside = middle
        return inside, violation

    def _note(self, sample: Sample, is_instant: bool = False) -> None:
        """A peak that is over in the instant after a jump is none: it would not show in any history."""
        trajectory = self._trajectory
        np.minimum(trajectory.lowest_margins, sample.margins, out=trajectory.lowest_margins)
        if not is_instant:
            np.fmax(trajectory.peaks, sample.watched, out=trajectory.peaks)
