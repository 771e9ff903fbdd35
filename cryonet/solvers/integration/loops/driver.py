"""Takes steps from one jump to the next, and looks at events, ranges, margins and outputs after each."""

import math

import numpy as np

from cryonet.compiler.ranges import ROUNDING
from cryonet.compiler.signal_steps import NEARBY_TIME, TIME
from cryonet.native.structs import Flags, Floats, Ints, Procedure, Struct, call
from cryonet.solvers.integration.loops.bdf import Stepper
from cryonet.solvers.integration.loops.corrector import place, set_time
from cryonet.solvers.integration.loops.crossings import NONE, Crossings

# Why the loop has returned.
FAILED, AT_STOP, AT_EVENT, AT_LIMIT, OUT_OF_RANGE, NEEDS_MESH, TOLD_TO_END = range(7)
# The halvings of a step that find where it leaves a range.
HALVINGS = 24
# A row of output begins with its time, its step (-1 if it was asked for), and the clock of its signals.
ROW_TIME, ROW_STEP, ROW_CLOCK, ROW_NEARBY_CLOCK, ROW_VALUES = range(5)


class Sampler(Struct):
    stepper: Stepper
    interpolate: Procedure
    observe: Procedure
    sampled: float  # The offset at which the work array stands.


class Driver(Struct):
    sampler: Sampler
    stepper: Stepper
    step: Procedure
    sample: Procedure
    steps: int

    stops: Floats  # Each step ends at the next of these at the latest,
    is_jump: Flags  # and the loop returns if this is true of it.
    stop: int

    events: Crossings
    find_event: Procedure
    limits: Crossings
    find_limit: Procedure
    seeks_limit: bool
    stops_at_limit: bool
    note_limit: Procedure

    range_count: int
    range_slots: Ints  # Those of the values, then of the low ends, then of the high ends.
    violated: int

    watched_count: int
    watched: Floats
    peaks: Floats
    indicator_count: int
    indicators: Floats
    indicator_limits: Floats
    has_until: bool
    goes_on: Procedure

    # The tolerance of the energies is a share of the most that has moved, or of a floor.
    energy_share: float
    energy_floor: float
    energy_moved: float
    supply: float  # A short pulse counts even where it is small beside what is stored.

    has_requests: bool
    requests: Floats  # The output times, and then inf.
    request: int
    kept_count: int
    kept_slots: Ints
    row_length: int
    last_row: Floats
    rows: Floats
    row_count: int
    most_rows: int
    steps_between_reports: int
    report: Procedure  # Takes the rows away. Python also sees Ctrl-C then.


def sample(sampler: Sampler) -> int:
    """Bring the work array to the stepper's `offset`."""
    offset, dae = sampler.stepper.offset, sampler.stepper.dae
    if offset == sampler.sampled:
        return 1
    if not (set_time(dae, offset) and call(sampler.interpolate)):
        return 0
    place(dae)
    sampler.sampled = offset
    return call(sampler.observe)


def advance(run: Driver) -> int:
    stepper, dae = run.stepper, run.stepper.dae
    while True:
        stop = run.stops[run.stop]
        stepper.limit = (stop - dae.time) - dae.remainder
        if not call(run.step):
            return FAILED
        run.steps += 1
        run.sampler.sampled = math.nan
        end, outside, status = _follow(run)
        is_at_stop = end >= stepper.limit
        time = stop if is_at_stop else min(dae.time + (dae.remainder + end), stop)
        while status != FAILED and run.has_requests and run.requests[run.request] < time:
            requested = run.requests[run.request]
            if not _sample_at(run, max((requested - dae.time) - dae.remainder, 0.0)):
                return FAILED
            _write_row(run, requested, -1)
            if not _keep_row(run):
                return FAILED
            run.request += 1
        if status == FAILED or not (_sample_at(run, end) and note(run)):
            return FAILED
        _write_row(run, time, run.steps)
        if status == OUT_OF_RANGE:
            _sample_at(run, outside)  # So that the message can tell what is outside.
            _is_outside(run)
        dae.time, dae.remainder = time, 0.0 if time == stop else (dae.time - time) + (dae.remainder + end)
        if status <= AT_EVENT and run.has_until and not call(run.goes_on):
            return TOLD_TO_END
        if time == stop:
            if run.is_jump[run.stop]:
                return status
            run.stop += 1
            enter_interval(run)
        if status != AT_STOP:
            return status
        if not run.has_requests or run.requests[run.request] == time:
            run.request += run.has_requests
            if not _keep_row(run):
                return FAILED
        for i in range(run.indicator_count):
            if run.indicators[i] > run.indicator_limits[i]:
                return NEEDS_MESH
        if run.steps % run.steps_between_reports == 0 and not call(run.report):
            return FAILED


def enter_interval(run: Driver) -> None:
    dae, stop = run.stepper.dae, run.stops[run.stop]
    dae.previous_stop, dae.next_stop = dae.time, stop
    dae.latest = np.nextafter(stop, -math.inf)


def look_at_start(run: Driver) -> int:
    """After a jump: observe x as it stands. Returns OUT_OF_RANGE, AT_STOP or FAILED."""
    if not (call(run.sampler.observe) and note(run)):
        return FAILED
    _write_row(run, run.stepper.dae.time, run.steps)
    return OUT_OF_RANGE if _is_outside(run) else AT_STOP


def note(run: Driver) -> bool:
    """Keep the extremes of a point of the solution. Returns whether its margins are numbers."""
    limits, are_numbers = run.limits, True
    for i in range(limits.count):
        are_numbers &= not math.isnan(limits.source[i])
        limits.highest[i] = max(limits.highest[i], -limits.source[i])
    for i in range(run.watched_count):
        if run.watched[i] > run.peaks[i]:
            run.peaks[i] = run.watched[i]
    set_energy_tolerances(run)
    return are_numbers


def set_energy_tolerances(run: Driver) -> None:
    dae = run.stepper.dae
    for i in range(dae.states, dae.differential):
        run.energy_moved = max(run.energy_moved, abs(dae.x[i]))
    # With no floor, the first trickle of heat into a sink would set a tolerance that no step can meet.
    energy = max(run.energy_floor, run.energy_moved) if run.energy_floor > 0 else math.inf
    for i in range(dae.states, dae.differential):
        dae.atol[i] = run.energy_share * (min(energy, run.supply) if i == dae.states else energy)


def _follow(run: Driver) -> tuple[float, float, int]:
    """How far the run may follow the step, a time just outside a range, and why it goes no further."""
    end = outside = run.stepper.length
    status = AT_STOP
    if run.events.count:
        run.events.end = end
        call(run.find_event)
        if run.events.found != NONE:
            end, status = run.events.found, AT_EVENT
    if not _sample_at(run, end):
        return end, outside, FAILED
    if _is_outside(run):
        end, outside, status = 0.0, end, OUT_OF_RANGE
        for _ in range(HALVINGS):
            middle = (end + outside) / 2
            _sample_at(run, middle)
            end, outside = (end, middle) if _is_outside(run) else (middle, outside)
    if run.seeks_limit:
        run.limits.end = end
        call(run.find_limit)
        if run.limits.found != NONE:
            run.seeks_limit = False
            if not (_sample_at(run, run.limits.found) and note(run) and call(run.note_limit)):
                return end, outside, FAILED
            if run.stops_at_limit:
                return run.limits.found, outside, AT_LIMIT
    return end, outside, status


def _sample_at(run: Driver, offset: float) -> int:
    run.stepper.offset = offset
    return call(run.sample)


def _is_outside(run: Driver) -> bool:
    work, slots, count = run.stepper.dae.work, run.range_slots, run.range_count
    for i in range(count):
        value, low, high = work[slots[i]], work[slots[count + i]], work[slots[2 * count + i]]
        if low <= value <= high:
            continue
        if value < low - ROUNDING * abs(low) or value > high + ROUNDING * abs(high):
            run.violated = i
            return True
    return False


def _write_row(run: Driver, time: float, step: int) -> None:
    row, dae = run.last_row, run.stepper.dae
    row[ROW_TIME], row[ROW_STEP] = time, step
    row[ROW_CLOCK], row[ROW_NEARBY_CLOCK] = dae.clock[TIME], dae.clock[NEARBY_TIME]
    work, slots = dae.work, run.kept_slots
    for i in range(run.kept_count):
        row[ROW_VALUES + i] = work[slots[i]]
    for i in range(run.events.count):
        row[ROW_VALUES + run.kept_count + i] = run.events.is_positive[i]


def _keep_row(run: Driver) -> int:
    rows, row, first = run.rows, run.last_row, run.row_count * run.row_length
    for i in range(run.row_length):
        rows[first + i] = row[i]
    run.row_count += 1
    return 1 if run.row_count < run.most_rows else call(run.report)
