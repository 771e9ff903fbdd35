"""What a run looks at after each step: events, ranges, margins and watched outputs."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.layout import joined
from cryonet.compiler.watched import WatchedOutputs
from cryonet.language.curve import Array
from cryonet.solvers.crossings import Crossings
from cryonet.solvers.ode import Ode
from cryonet.solvers.trajectory import Trajectory

# A margin that starts at exactly zero, as in a saturated bath, is not crossed until it falls by this.
CROSSED = 1e-12
# The halvings of a step that find where it leaves a range.
HALVINGS = 24


class Monitor:
    """It notes margins and peaks in the trajectory. `due` are the events that are about to fire, and
    `violation` says which range has been left."""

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
        self._watched = WatchedOutputs(system.layout)
        self._limits = Crossings(system.margins.owners.size, looks_within=seeks_brief_limits, rounding=1e-9)
        self._events = Crossings(system.events.owners.size)
        if were_true is not None:
            self._events.is_positive = were_true
        parts = (system.margins, system.events, system.ranges, self._watched)
        self._reads_more = not system.is_current(joined([part.inputs for part in parts]))
        self.due = np.zeros(system.events.owners.size, dtype=bool)
        self.violation: str | None = None
        self._elapsed = math.nan  # The time at which the vector stands.
        trajectory.lowest_margins = np.full(system.margins.owners.size, np.inf)
        trajectory.peaks = np.full(self._watched.size, -np.inf)

    @property
    def were_true(self) -> NDArray[np.bool_]:
        return self._events.is_positive & ~self.due if self.due.size else self.due

    def refresh(self) -> Array:
        """The vector, once it has been settled, with all that is looked at."""
        return self._system.complete(self._ode.vector) if self._reads_more else self._ode.vector

    def take_due(self) -> NDArray[np.bool_]:
        """The events to fire now: those that a step has found, or else those that a jump has set off."""
        due, self.due = self.due, np.zeros_like(self.due)
        if due.size and not due.any():
            return self._events.jump_to(self._system.events(self.refresh()))
        return due

    def begin(self, time: float) -> None:
        """Look at the start of a segment."""
        vector = self.refresh()
        margins = self._system.margins(vector)
        if self._limits.jump_to(-CROSSED - margins).any() and not self._trajectory.crossing:
            self._trajectory.crossing = time, self._system.margins.smallest(margins)
        self.violation = self._system.ranges.violation(vector)
        self._note(vector, margins)

    def follow(self, states_at: Callable[[float], Array], start: float, end: float, origin: float) -> float:
        """Look at a step, whose times count from `origin`. Returns how far the run may follow it."""
        self._states_at, self._elapsed = states_at, math.nan
        system, length = self._system, end - start
        event = self._events.first_in(self._conditions_at, start, end) if self.due.size else None
        end = end if event is None else event
        if violation := system.ranges.violation(self._at(end)):
            end, violation = self._left_range(start, end, violation)
        margins = system.margins(self._at(end))
        if margins.size and not self._trajectory.crossing:
            crossed = self._limits.first_in(self._excess_at, start, end, -CROSSED - margins)
            if crossed is not None:
                at_limit = system.margins(self._at(crossed))
                self._trajectory.crossing = origin + crossed, system.margins.smallest(at_limit)
                self._note(self._at(crossed), at_limit)
                if self._stop_at_limit:
                    return crossed
        self.violation = violation
        if event is not None and not violation:
            uncertainty = 1e-9 * length + 4 * math.ulp(origin + end)
            self.due = self._events.cross(self._conditions_at(end), uncertainty)
        self._note(self._at(end), margins)
        return end

    def _at(self, elapsed: float) -> Array:
        if elapsed != self._elapsed:
            self._ode.settle(elapsed, self._states_at(elapsed))
            self.refresh()
            self._elapsed = elapsed
        return self._ode.vector

    def _conditions_at(self, elapsed: float) -> Array:
        return self._system.events(self._at(elapsed))

    def _excess_at(self, elapsed: float) -> Array:
        margins = self._system.margins(self._at(elapsed))
        if not self._stop_at_limit:
            np.minimum(self._trajectory.lowest_margins, margins, out=self._trajectory.lowest_margins)
        return -CROSSED - margins

    def _left_range(self, inside: float, outside: float, violation: str) -> tuple[float, str]:
        """The last time within the ranges, and what is outside them just after."""
        for _ in range(HALVINGS):
            middle = (inside + outside) / 2
            if found := self._system.ranges.violation(self._at(middle)):
                outside, violation = middle, found
            else:
                inside = middle
        return inside, violation

    def _note(self, vector: Array, margins: Array) -> None:
        trajectory = self._trajectory
        np.minimum(trajectory.lowest_margins, margins, out=trajectory.lowest_margins)
        if self._watched.size:
            np.fmax(trajectory.peaks, self._watched(vector), out=trajectory.peaks)
