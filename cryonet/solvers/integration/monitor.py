"""What a run looks at after each step, and the output that it keeps."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.backend import routine
from cryonet.compiler.expressions import CERTAIN
from cryonet.compiler.known import Conditions
from cryonet.language.curve import Array
from cryonet.native.procedures import procedure
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.jumps import note_values
from cryonet.solvers.integration.loops import crossings, driver
from cryonet.solvers.integration.loops.driver import ROW_VALUES
from cryonet.solvers.integration.steppers import Stepper
from cryonet.solvers.integration.trajectory import Snapshot, Trajectory

# A margin that starts at exactly zero, as in a saturated bath, is not crossed until it falls by this.
CROSSED = 1e-12
# What is taken for rounding in a margin.
MARGIN_NOISE = 1e-9
# The loop reports after about this many steps times unknowns, and at least after so many steps.
WORK_BETWEEN_REPORTS, MOST_STEPS_BETWEEN_REPORTS = 100_000, 500


class Monitor:
    """Fills a trajectory. `data` is what the stepping loop works on, and `advance` runs that loop."""

    def __init__(
        self, dae: Dae, stepper: Stepper, trajectory: Trajectory, report: Callable[[], None]
    ) -> None:
        self._dae, self._trajectory, self._report = dae, trajectory, report
        equations, work, is_compiled = dae.equations, dae.work, dae.is_compiled
        observe = routine(equations.observation, work, is_compiled)
        sampler = driver.Sampler(stepper=stepper.data, interpolate=stepper.interpolate, observe=observe)
        shared = {"stepper": stepper.data, "sample": procedure(driver.sample, sampler, is_compiled)}
        self.events = _crossings(work[equations.conditions], sign=1.0, **shared)
        self.limits = _crossings(work[equations.margins], sign=-1.0, level=CROSSED, **shared)
        self.limits.noise[:] = MARGIN_NOISE
        kept = np.append(equations.columns, equations.slots[dae.states.size : dae.differential])
        self._value_count, row_length = equations.columns.size, ROW_VALUES + kept.size + self.events.count
        between = min(
            max(WORK_BETWEEN_REPORTS // row_length, 1), MOST_STEPS_BETWEEN_REPORTS if is_compiled else 8
        )
        watched, indicators = work[equations.watched], work[equations.indicators]
        trajectory.peaks = np.full(watched.size, -np.inf)
        self.data = driver.Driver(
            sampler=sampler,
            step=stepper.step,
            events=self.events,
            find_event=procedure(crossings.find_first, self.events, is_compiled),
            limits=self.limits,
            find_limit=procedure(crossings.find_first, self.limits, is_compiled),
            seeks_limit=self.limits.count > 0,
            note_limit=self._note_limit,
            range_count=equations.ranges.shape[1],
            range_slots=equations.ranges.ravel(),
            watched_count=watched.size,
            watched=watched,
            peaks=trajectory.peaks,
            indicator_count=indicators.size,
            indicators=indicators,
            indicator_limits=np.ones(indicators.size),
            energy_share=0.1 * dae.data.rtol,
            supply=math.inf,
            kept_count=kept.size,
            kept_slots=kept,
            row_length=row_length,
            last_row=np.zeros(row_length),
            rows=np.zeros(between * row_length),
            most_rows=between,
            steps_between_reports=between,
            report=self._take_rows_and_report,
            **shared,
        )
        self.advance = procedure(driver.advance, self.data, is_compiled)
        self._look_at_start = procedure(driver.look_at_start, self.data, is_compiled)

    def look_at_start(self) -> int:
        """Observe the DAE after a jump. Returns what the loop would."""
        status = self._look_at_start()
        if self.data.seeks_limit and note_values(self.limits, -self.limits.source - CROSSED).any():
            self.data.seeks_limit = False
            self._note_limit(0.0)
            return driver.AT_LIMIT if self.data.stops_at_limit else status
        return status

    def take_due_events(self) -> NDArray[np.bool_]:
        """Those that the loop has just located."""
        events, data = self.events, self._dae.data
        uncertainty = 1e-9 * self.data.stepper.length + 4 * math.ulp(data.time)
        slack = np.abs(events.derivatives) * uncertainty
        events.slack[:] = 0.0
        due = note_values(events, events.after)
        np.copyto(events.slack, slack, where=due & (events.after < CERTAIN))
        return due

    def violation(self) -> str:
        place = self.data.violated
        return self._dae.system.ranges.describe(place, *self._dae.work[self._dae.equations.ranges[:, place]])

    def last_snapshot(self) -> Snapshot:
        return self._snapshots(self.data.last_row[None].copy())[0]

    def take_rows(self) -> None:
        data, trajectory = self.data, self._trajectory
        if not data.row_count:
            return
        rows = data.rows[: data.row_count * data.row_length].reshape(data.row_count, -1).copy()
        data.row_count = 0
        for snapshot, step in zip(self._snapshots(rows), rows[:, driver.ROW_STEP].tolist(), strict=True):
            if data.has_requests:
                trajectory.add(snapshot)
            else:
                trajectory.add_step(snapshot, step)

    def _snapshots(self, rows: Array) -> list[Snapshot]:
        first, end = ROW_VALUES + self._value_count, ROW_VALUES + self.data.kept_count
        discretes, truths = self._dae.discretes, rows[:, end:] != 0
        columns = rows[:, :ROW_VALUES].tolist(), rows[:, ROW_VALUES:first], rows[:, first:end], truths
        return [
            Snapshot(time, Conditions(clock, time_step=nearby - clock, discretes=discretes), *arrays)
            for (time, _, clock, nearby), *arrays in zip(*columns, strict=True)
        ]

    def _take_rows_and_report(self) -> int:
        self.take_rows()
        self._report()
        return 1

    def _note_limit(self, offset: float | None = None) -> int:
        data = self._dae.data
        time = data.time + (data.remainder + (self.limits.found if offset is None else offset))
        self._trajectory.crossing = float(time), self._dae.system.margins.smallest(self.limits.source)
        return 1


def _crossings(source: Array, **fields: object) -> crossings.Crossings:
    count = source.size
    return crossings.Crossings(
        count=count,
        source=source,
        looks_within=True,
        longest=math.inf,
        highest=np.full(count, -np.inf),
        is_positive=np.zeros(count, dtype=bool),
        **{name: np.zeros(count) for name in ("slack", "noise", "before", "within", "after", "derivatives")},
        **fields,
    )
