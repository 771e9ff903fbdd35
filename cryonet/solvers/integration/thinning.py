"""Fewer rows for a long measured table: its noise is averaged, and whatever stands out of the noise stays.

The table is replaced by its least-squares fit with straight lines between some of its rows. That fit has
the same integral. Rows are added to it until what it leaves out looks like noise at every scale.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_banded

from cryonet.language.curve import Array
from cryonet.network.flat import Indices

# A table with more corners than this is fitted, with at least `FEWEST_PIECES` lines.
MOST_EXACT_ROWS, FEWEST_PIECES = 2000, 250
# For the mean over so many rows: by how many of its standard deviations it must stand out to be kept.
STANDS_OUT = {1: 7.0, 8: 5.5, 64: 5.0}
# The rows over which the noise is estimated.
BLOCK = 256
# Of the local value: the largest ripple that counts as noise although it lasts for several rows.
SLOW_NOISE = 0.02
# The error allowed without noise, relative to the local value and to the table's span.
LOCAL_ERROR, SPAN_ERROR = 1e-4, 1e-6
# The error allowed in the integral up to any time, relative to that of the whole table.
INTEGRAL_ERROR = 5e-5


class Thinned(NamedTuple):
    times: Array
    values: Array
    deviation: float = 0.0  # The most by which it differs from any row.


def thinned(times: Array, values: Array) -> Thinned:
    """The table with as few rows as it needs. The first and the last stay as they are."""
    corners = _corners(times, values)
    exact = Thinned(times[corners], values[corners])
    if exact.times.size <= MOST_EXACT_ROWS:
        return exact
    allowed = _allowed_errors(values)
    allowed_integral = INTEGRAL_ERROR * _integral(times, np.abs(values))[-1]
    jumps = np.flatnonzero(np.diff(times) == 0)
    even = np.linspace(0, times.size - 1, FEWEST_PIECES + 1).round().astype(np.intp)
    sharp = 1 + np.flatnonzero(np.abs(np.diff(values, 2)) > 1.5 * allowed[0][1:-1])  # Spikes and edges.
    knots = np.unique(np.concatenate([even, jumps, jumps + 1, sharp - 1, sharp, sharp + 1]))
    while 2 * knots.size < exact.times.size:
        at_knots, at_rows = _fit(times, values, knots)
        errors = values - at_rows
        excess = np.abs(_integral(times, errors)) / allowed_integral
        for width, limit in zip(STANDS_OUT, allowed, strict=True):
            np.maximum(excess, np.abs(_moving_mean(errors, width)) / limit, out=excess)
        if excess.max() <= 1:
            return Thinned(
                np.concatenate([times[:1], times[knots], times[-1:]]),
                np.concatenate([values[:1], at_knots, values[-1:]]),
                float(np.abs(errors).max()),
            )
        refined = _refined(knots, excess)
        if refined.size == knots.size:
            break
        knots = refined
    return exact


def _corners(times: Array, values: Array) -> NDArray[np.bool_]:
    """The rows that do not lie on the straight line between their neighbours."""
    with np.errstate(all="ignore"):
        slopes = np.diff(values) / np.diff(times)
        is_straight = np.abs(np.diff(slopes)) <= 1e-9 * np.minimum(np.abs(slopes[1:]), np.abs(slopes[:-1]))
    corners = np.ones(times.size, dtype=bool)
    corners[1:-1] = ~(is_straight & np.isfinite(slopes[1:]) & np.isfinite(slopes[:-1]))
    return corners


def _allowed_errors(values: Array) -> list[Array]:
    """For each width in `STANDS_OUT`: how far the mean of the errors around each row may be from zero."""
    span, steps = np.ptp(values), np.abs(np.diff(values))
    floor = LOCAL_ERROR * np.minimum(np.abs(values), span) + SPAN_ERROR * span + 1e-300
    white = _deviation(values, order=2, lag=1)
    resolution = steps[steps > 0].min(initial=np.inf)
    if resolution < 0.01 * span and (steps == 0).mean() > 0.2:  # A converter that flickers in its last digit.
        floor += resolution
    slow = np.minimum(_deviation(values, order=4, lag=8), SLOW_NOISE * _local_median(np.abs(values)))
    slow[slow < 1.5 * white] = 0.0
    return [floor + n * np.maximum(white / np.sqrt(width), slow) for width, n in STANDS_OUT.items()]


def _deviation(values: Array, order: int, lag: int) -> Array:
    """The noise's standard deviation near each row, from differences in which a smooth curve cancels."""
    differences = values
    for _ in range(order):
        differences = differences[lag:] - differences[:-lag]
    gain = np.linalg.norm(np.poly(np.ones(order)))
    median_of_normal = 0.6745
    return _local_median(np.pad(np.abs(differences), order * lag // 2, "reflect")) / (gain * median_of_normal)


def _local_median(values: Array) -> Array:
    """The highest median of each row's block and the two beside it, since noise may set in within one."""
    blocks = np.pad(values, (0, -values.size % BLOCK), "reflect").reshape(-1, BLOCK)
    medians = np.pad(np.median(blocks, axis=1), 1)
    return np.repeat(np.max([medians[:-2], medians[1:-1], medians[2:]], axis=0), BLOCK)[: values.size]


def _integral(times: Array, values: Array) -> Array:
    return np.append(0.0, np.cumsum(np.diff(times) * (values[:-1] + values[1:]) / 2))


def _moving_mean(values: Array, width: int) -> Array:
    sums = np.cumsum(np.pad(values, (width // 2 + 1, (width - 1) // 2)))
    return (sums[width:] - sums[:-width]) / width


def _fit(times: Array, values: Array, knots: Indices) -> tuple[Array, Array]:
    """The best straight lines between the rows `knots`: their values there, and at every row."""
    piece = np.repeat(np.arange(knots.size - 1), np.diff(knots))
    lengths = np.diff(times[knots])
    origin, length = times[knots][piece], np.where(lengths > 0, lengths, 1.0)[piece]
    start, end = (times[:-1] - origin) / length, (times[1:] - origin) / length
    steps, first, second = np.diff(times), values[:-1], values[1:]
    whole = np.bincount(piece, steps * (first + second) / 2)
    rising = np.bincount(piece, steps * (first * (2 * start + end) + second * (start + 2 * end)) / 6)
    before, after = np.append(0.0, lengths), np.append(lengths, 0.0)
    bands = np.array([before / 6, (before + after) / 3, after / 6])
    moments = np.append(whole - rising, 0.0) + np.append(0.0, rising)
    is_alone = bands[1] == 0
    bands[1, is_alone], moments[is_alone] = 1.0, values[knots[is_alone]]
    at_knots = np.clip(solve_banded((1, 1), bands, moments), values.min(), values.max())
    return at_knots, np.append(at_knots[piece] + np.diff(at_knots)[piece] * start, at_knots[-1])


def _refined(knots: Indices, excess: Array) -> Indices:
    """Halve each piece that fits too badly."""
    worst = np.maximum(np.maximum.reduceat(excess[:-1], knots[:-1]), excess[knots[1:]])
    return np.union1d(knots, (knots[:-1] + knots[1:])[worst > 1] // 2)
