"""The known values of a run as steps that follow the time, so that compiled code needs no Python for them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from cryonet.compiler.known import KnownValues, unbounded_signal_error
from cryonet.compiler.layout import Layout, joined
from cryonet.compiler.operations import Kind, Product, Step, Task, binary_program, lookup_program
from cryonet.compiler.workspace import Workspace, copy_step, slots_in
from cryonet.language.curve import Array, Curve, Pieces
from cryonet.language.signals import Signal
from cryonet.network.flat import Indices

# The clock of a run: the time, a time just beside it, and one over the difference.
TIME, NEARBY_TIME, PER_TIME_STEP = range(3)


def known_steps(known: KnownValues, layout: Layout, space: Workspace, clock: slice) -> list[Step]:
    """What brings the known values up to the time and the discrete variables. Constants stay as they are."""
    lookups = [_lookup_of(signal, layout, known.signal_slots[places]) for signal, places in known.signals]
    steps = _steps_at(clock.start + TIME, known, lookups, space)
    given = known.differentiated
    if not (known.vary_with_time and given.size):
        return steps
    nearby, per_time = space.reserve(given.size), np.full(given.size, clock.start + PER_TIME_STEP)
    return [
        *_steps_at(clock.start + NEARBY_TIME, known, lookups, space),
        copy_step(given, nearby.start),
        *steps,
        Task(binary_program(Kind.SUBTRACT), given.size, [slots_in(nearby), given], [], [nearby.start]),
        Task(
            binary_program(Kind.MULTIPLY),
            given.size,
            [slots_in(nearby), per_time],
            [],
            [layout.rate_of[given]],
        ),
    ]


def _steps_at(time: int, known: KnownValues, lookups: list[Any], space: Workspace) -> list[Step]:
    values = space.reserve(len(lookups) + 1, 1.0)
    steps: list[Step] = [
        Task(lookup_program(0), 1, [np.array([time])], [lookup], [values.start + i])
        for i, lookup in enumerate(lookups)
    ]
    if lookups:
        places = [places for _, places in known.signals]
        varying, rows = np.unique(joined(places), return_inverse=True)
        columns = np.repeat(np.arange(len(lookups) + 1), [*map(len, places), varying.size])
        factors = np.concatenate([*known.signal_weights, known.constant_parts[varying]])
        sums = coo_array((factors, (np.append(rows, np.arange(varying.size)), columns))).tocsr()
        steps.append(Product(sums, known.signal_slots[varying], values.start))
    if known.clocks.size:
        steps.append(copy_step(np.full(known.clocks.size, time), known.clocks))
    steps += [formula.value_task(0)._replace(targets=[slots]) for slots, formula in known.varying]
    for slots, conversion, T in known.varying_views:
        steps.append(Task(lookup_program(0), slots.size, [T], [conversion], [slots]))
    return steps


def _lookup_of(signal: Signal, layout: Layout, slots: Indices) -> Curve | Callable[[Array], Any]:
    if signal.is_piecewise_linear:
        return _straight_pieces(signal)

    def value_at(times: Array) -> tuple[float, float]:
        if not math.isfinite(value := signal(float(times[0]))):
            raise unbounded_signal_error(layout, slots, times[0])
        return value, 0.0

    return value_at


def _straight_pieces(signal: Signal) -> Curve:
    """Each line runs from the value at one break to that just before the next."""
    breaks = np.unique(np.array([*signal.break_times()] or [0.0], dtype=float))
    reach = 1 + np.abs(breaks).max()
    starts, ends = np.append(breaks[0] - reach, breaks), np.append(breaks, breaks[-1] + reach)
    ends = np.nextafter(ends, -np.inf)
    first, last = signal.values_at(starts), signal.values_at(ends)
    gradients = np.divide(last - first, ends - starts, out=np.zeros(starts.size), where=ends > starts)
    curve = object.__new__(Curve)
    curve.pieces = Pieces(breaks, np.array([starts, 0 * starts, 0 * starts, gradients, first]))
    return curve
