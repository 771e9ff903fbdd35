"""Keeps the integrator from stepping over a smooth rise and fall of a load.

A network at rest invites very long steps, and a load that is zero at both ends of one would go unseen. So a
step must end near each turning point of a curved signal, and near the middle of each rise and fall.
"""

import math
from bisect import bisect_right
from itertools import pairwise

import numpy as np

from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.extremes import DELAYS

EVEN_SAMPLES, MOST_ORIGINS = 2000, 20
# For equations that read the time, whose shape is unknown: the steps in a run, and the stride in `DELAYS`.
CLOCK_STEPS, CLOCK_STRIDE = 100, 8
# A step has met a waypoint if it ends within this share of the distance to the nearest other one.
NEAR = 0.25
# Of a signal's value: changes that are taken for rounding.
ROUNDING = 1e-12


class Waypoints:
    def __init__(self, system: System, t_start: float, t_end: float) -> None:
        found = [np.array([t_start, t_end])]
        for signal, _ in system.known.signals:
            if not signal.is_piecewise_linear:
                times = _sample_times(t_start, t_end, signal.break_times())
                with np.errstate(all="ignore"):
                    found.append(_turns_and_middles(times, signal.values_at(times)))
        if system.is_nonlinear[system.known.clocks].any():
            even, delays = np.linspace(t_start, t_end, CLOCK_STEPS + 1), DELAYS[::CLOCK_STRIDE]
            found += [even, t_start + delays[delays < even[1] - t_start]]
        times = np.unique(np.concatenate(found))
        reach = NEAR * np.minimum(np.diff(times)[:-1], np.diff(times)[1:])
        self._earliest: list[float] = (times[1:-1] - reach).tolist()
        self._latest: list[float] = (times[1:-1] + reach).tolist()

    def longest_step(self, time: float) -> float:
        ahead = bisect_right(self._earliest, time)
        return self._latest[ahead] - time if ahead < len(self._latest) else math.inf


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
