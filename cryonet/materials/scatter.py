"""The scatter of measured tables: repeated points, small reversals, and set points not quite met."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import isotonic_regression

from cryonet.errors import warn as warn_validity

Points = tuple[tuple[float, float], ...]
# Scatter explains a change by this share of a value, plus this share of the table's largest one.
SCATTER, NOISE_FLOOR = 0.04, 0.002


def without_scatter(name: str, pairs: Iterable[Sequence[float]], trend: int = 0) -> Points:
    """Measured (x, y) pairs in order of x, with the values at a repeated x averaged.

    A `trend` of 1 or -1 says that y must not fall, or not rise. Reversals are then levelled by isotonic
    regression. If that would move a value by over 4 %, the pairs are only sorted, for the caller to refuse.
    Any change gives a ValidityWarning, which begins with `name`.

    >>> without_scatter("A table", [(2, 5), (1, 3), (2, 5)])
    ((1.0, 3.0), (2.0, 5.0))
    """
    x, y = np.array(sorted(map(tuple, pairs)), dtype=float).reshape(-1, 2).T
    places, first, place, counts = np.unique(x, return_index=True, return_inverse=True, return_counts=True)
    values = y[first] + np.bincount(place, y - y[first][place]) / counts
    if (trend * np.diff(values) < 0).any():
        values = isotonic_regression(values, weights=counts, increasing=trend > 0).x
    change = np.abs(values[place] - y)
    if trend and (change > SCATTER * np.abs(values[place]) + NOISE_FLOOR * np.abs(y).max(initial=0)).any():
        places, values = x, y
    elif change.any():
        worst = change.argmax()
        what = "repeats a point" if counts[place[worst]] > 1 else "scatters against its trend"
        note = (
            f"{name} {what} at {x[worst]:g}. Such values are averaged: "
            f"{y[worst]:g} becomes {values[place[worst]]:g}, which is the largest change."
        )
        warn_validity([note])
    return tuple(zip(places.tolist(), values.tolist(), strict=True))


def set_points(values: ArrayLike, tolerance: ArrayLike, others: Sequence[Hashable] = ()) -> NDArray[np.intp]:
    """Numbers the set points around which one coordinate of a table's rows scatters, in rising order.

    Rows are split at their widest gap until each group spans at most `tolerance`. `others` are the rows'
    other set points: a group is split further where rows that share those form a sweep.

    >>> set_points([20.01, 40.0, 19.98, 39.97], 0.5).tolist()
    [0, 1, 0, 1]
    """
    x = np.asarray(values, dtype=float)
    tolerances, numbers = np.broadcast_to(tolerance, x.shape), np.zeros(x.size, dtype=np.intp)
    groups, count = [np.argsort(x)], 0
    while groups:
        rows = groups.pop()
        allowed = tolerances[rows[0]]
        if np.ptp(x[rows]) > allowed or (others and _is_sweep(x[rows], [others[i] for i in rows], allowed)):
            groups += reversed(np.split(rows, [np.diff(x[rows]).argmax() + 1]))
        else:
            numbers[rows], count = count, count + 1
    return numbers


def _is_sweep(x: NDArray[np.float64], others: Sequence[Hashable], tolerance: float) -> bool:
    """Whether rows differ in x alone, and not just as a few points do that were measured twice."""
    lines: dict[Hashable, list[float]] = {}
    for other, place in zip(others, x.tolist(), strict=True):
        lines.setdefault(other, []).append(place)
    spreads = np.array([max(line) - min(line) for line in lines.values()])
    return bool(spreads.max() > 0.45 * tolerance or np.mean(spreads > 0) > 0.5)
