"""The times at which a step must end.

Those are the breaks of the signals, and some waypoints. A network at rest invites very long steps, and a
smooth load that is zero at both ends of one would go unseen. So a step also ends at each turning point of a
curved signal, and in the middle of each rise and fall.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.extremes import DELAYS
from cryonet.language.signals import Signal

EVEN_SAMPLES, MOST_ORIGINS = 2000, 20
# For equations that read the time, whose shape is unknown: the steps in a run, and the stride in `DELAYS`.
CLOCK_STEPS, CLOCK_STRIDE = 100, 8
# Of a signal's value: changes that are taken for rounding.
ROUNDING = 1e-12


def stops_between(system: System, origin: float, start: float, end: float) -> tuple[Array, NDArray[np.bool_]]:
    """The stops from `start` to `end` of a run that began at `origin`, and whether each may be a jump."""
    stops, jumps = [np.array([end])], [np.zeros(0)]
    for signal, _ in system.known.signals:
        breaks = np.array(signal.break_times(), dtype=float)
        stops.append(breaks := breaks[(start < breaks) & (breaks <= end)])
        # Where the rate of a known value is read, a corner is a jump of that rate.
        is_straight = signal.is_piecewise_linear and not system.known.differentiated.size
        jumps.append(_jumps_among(signal, breaks) if is_straight else breaks)
        if not signal.is_piecewise_linear:
            times = _sample_times(start, end, signal.break_times())
            with np.errstate(all="ignore"):
                stops.append(_turns_and_middles(times, signal.values_at(times)))
    if system.is_nonlinear[system.known.clocks].any():
        even, delays = np.linspace(origin, end, CLOCK_STEPS + 1), DELAYS[::CLOCK_STRIDE]
        stops += [even, origin + delays[delays < even[1] - origin]]
    times = np.unique(np.concatenate(stops))
    times = times[(start < times) & (times <= end)]
    return times, np.isin(times, np.concatenate(jumps))


def _jumps_among(signal: Signal, breaks: Array) -> Array:
    before, after = signal.values_at(np.nextafter(breaks, -np.inf)), signal.values_at(breaks)
    return breaks[np.abs(after - before) > ROUNDING * np.abs(np.append(before, after)).max(initial=0)]


def _sample_times(t_start: float, t_end: float, breaks: tuple[float, ...]) -> Array:
    inside = [t for t in breaks if t_start < t < t_end]
    origins = np.array([t_start, *inside[:: len(inside) // MOST_ORIGINS + 1], *inside[-1:]])
    delayed = (origins[:, None] + DELAYS).ravel()
    return np.unique(np.concatenate([np.linspace(t_start, t_end, EVEN_SAMPLES), delayed[delayed < t_end]]))


def _turns_and_middles(times: Array, values: Array) -> Array:
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    changes = np.diff(values)
    moves = np.flatnonzero(np.abs(changes) > ROUNDING * np.maximum(np.abs(values[1:]), np.abs(values[:-1])))
    if not moves.size:
        return np.zeros(0)
    turns = moves[:-1][np.diff(np.sign(changes[moves])) != 0] + 1
    middles = [
        first + np.abs(values[first : last + 1] - (values[first] + values[last]) / 2).argmin()
        for first, last in pairwise([moves[0], *turns, moves[-1] + 1])
    ]
    return times[[*turns, *middles]]
