"""The lowest and the highest value of a function of time that is smooth between known break times."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# In s, 5 % apart. A sum of exponentials has no feature narrower than that, at any distance from its start.
DELAYS = np.geomspace(1e-12, 1e12, 1100)
MOST_SAMPLES = 400_000
MOST_PEAKS = 8
ZOOMS = 12


def extremes(
    function: Callable[[Array], Array], breaks: Array, origins: Iterable[float]
) -> tuple[float, float]:
    """Both are values that the function takes or tends to, so a limit that it keeps is never passed.

    `origins` are the times from which curved parts start. Without any, it is straight between its breaks.
    """
    starts = np.array(sorted(origins))
    times = [np.array([-np.inf, np.inf]), breaks, np.nextafter(breaks, -np.inf)]
    if starts.size:
        shares = np.linspace(0, 1, np.clip(MOST_SAMPLES // max(breaks.size, 1), 3, 1000))[1:-1]
        times += [(breaks[:-1, None] + np.diff(breaks)[:, None] * shares).ravel(), starts[0] - DELAYS]
        times.append((starts[:, None] + DELAYS[:: 1 + starts.size * DELAYS.size // MOST_SAMPLES]).ravel())
    samples = np.unique(np.concatenate(times))
    with np.errstate(all="ignore"):
        values = function(samples)
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if starts.size:
            high = max(high, _highest_peak(function, samples, values))
            low = min(low, -_highest_peak(lambda t: -function(t), samples, -values))
    # Terms that cancel leave a rounding error, which must not make a load negative.
    rounding = 1e-13 * max((abs(value) for value in (low, high) if np.isfinite(value)), default=0.0)
    return (0.0 if -rounding < low < 0 else low), (0.0 if 0 < high < rounding else high)


def _highest_peak(function: Callable[[Array], Array], times: Array, values: Array) -> float:
    """Close in on the highest of the samples that stand above their neighbours."""
    inner = np.arange(2, times.size - 2)
    peaks = inner[(values[inner] > values[inner - 1]) & (values[inner] >= values[inner + 1])]
    peaks = peaks[np.argsort(values[peaks])[-MOST_PEAKS:]]
    left, right, highest = times[peaks - 1], times[peaks + 1], -np.inf
    for _ in range(ZOOMS if peaks.size else 0):
        grid = np.linspace(left, right, 17, axis=1)
        found = function(grid.ravel()).reshape(grid.shape)
        found = np.where(np.isnan(found), -np.inf, found)
        rows, best = np.arange(peaks.size), found.argmax(axis=1)
        left, right = grid[rows, np.maximum(best - 1, 0)], grid[rows, np.minimum(best + 1, 16)]
        highest = max(highest, float(found.max()))
    return highest
