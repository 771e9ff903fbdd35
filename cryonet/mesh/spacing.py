"""The cell size that is wanted along a component, and the one routine that lays cells to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# The growth rule: away from where a cell size is asked for, the size rises by this share of the distance.
# So each cell is about this share wider than its neighbour.
GROWTH = 0.1
# In lengths of the component: the size that stands for no wish at all.
UNLIMITED = 1e6


class Stretch(NamedTuple):
    """Cells no wider than `width` from `start` to `stop`, all in m. The two may be the same place."""

    start: float
    stop: float
    width: float


@dataclass(frozen=True, eq=False)
class CellSize:
    """The widest cell that is allowed at each place.

    It is `at_knots` at the `knots`, and at most `between` from each to the next. Within these limits it
    changes by `growth` times the distance.
    """

    knots: Array
    at_knots: Array
    between: Array
    growth: float = GROWTH

    @classmethod
    def of(cls, length: float, stretches: Iterable[Stretch], growth: float = GROWTH) -> "CellSize":
        """The size that suits all the stretches. What overhangs an end counts as lying at that end."""
        start, stop, width = np.array([(0, length, UNLIMITED * length), *stretches], dtype=float).T
        if not (width > 0).all():
            raise ValueError(f"The width of a Stretch must be positive, but got {width.min():g}.")
        start, stop = np.clip(start, 0, length), np.clip(stop, 0, length)
        knots = np.union1d(start, stop)
        at_knots, between = np.full(knots.size, np.inf), np.full(knots.size - 1, np.inf)
        for first, last, widest in zip(*np.searchsorted(knots, [start, stop]), width, strict=True):
            at_knots[first] = min(at_knots[first], widest)
            between[first:last] = np.minimum(between[first:last], widest)
        return cls(knots, at_knots, between, growth)

    def march(self, ends: ArrayLike, cells: ArrayLike) -> Array:
        """The widths of so many `cells` from each of the `ends` to the next, in proportion to the size.

        The `ends` must be among the knots. Widths are integrated, and are no differences of positions, so a
        cell may be far finer than the rounding of its place.
        """
        first, rate, counts = self._segments()
        reached = np.append(0.0, np.cumsum(counts))
        at_ends = reached[3 * np.searchsorted(self.knots, ends)]
        numbers = np.append(0, np.cumsum(cells))
        nodes = np.interp(np.arange(numbers[-1] + 1), numbers, at_ends)
        cuts = np.union1d(nodes, reached)
        segment = np.searchsorted(reached, cuts[:-1], side="right") - 1
        rate, steps = rate[segment], np.diff(cuts)
        size = first[segment] * np.exp(rate * (cuts[:-1] - reached[segment]))
        pieces = size * np.divide(np.expm1(rate * steps), rate, out=steps.copy(), where=rate != 0)
        widths = np.bincount(np.searchsorted(nodes, cuts[:-1], side="right") - 1, pieces)
        return widths * (self.knots[-1] / widths.sum())

    def cell_counts(self, ends: ArrayLike) -> Array:
        """How many cells fit from each of the `ends` to the next: the integral of 1/size."""
        reached = np.append(0.0, np.cumsum(self._segments()[2]))
        return np.diff(reached[3 * np.searchsorted(self.knots, ends)])

    def with_knots_at(self, places: ArrayLike) -> "CellSize":
        """The same size, with further knots."""
        knots = np.union1d(self.knots, places)
        at_knots = np.full(knots.size, np.inf)
        at_knots[np.searchsorted(knots, self.knots)] = self.at_knots
        between = self.between[np.searchsorted(self.knots, knots[:-1], side="right") - 1]
        return CellSize(knots, at_knots, between, self.growth)

    def _segments(self) -> tuple[Array, Array, Array]:
        """Between two knots the size rises, stays and falls. For each of these segments: the size at its
        start, its logarithmic growth per cell, and its number of cells."""
        growth, rises = self.growth, self.growth * np.diff(self.knots)
        sizes = np.minimum(np.append(self.between, np.inf), np.append(np.inf, self.between))
        sizes = _limited(np.minimum(sizes, self.at_knots), rises)
        sizes = _limited(sizes[::-1], rises[::-1])[::-1]
        before, after = sizes[:-1], sizes[1:]
        meeting = (before + after + rises) / 2
        top = np.maximum(np.minimum(self.between, meeting), np.maximum(before, after))
        level = np.maximum(rises - (top - before) - (top - after), 0) / top
        counts = np.column_stack([np.log(top / before), level, np.log(top / after)]) / growth
        rates = np.tile([growth, 0.0, -growth], top.size)
        return np.column_stack([before, top, top]).ravel(), rates, counts.ravel()


def _limited(sizes: Array, rises: Array) -> Array:
    """The sizes, of which each exceeds the one before by its rise at most."""
    steps = zip(sizes[1:].tolist(), rises.tolist(), strict=True)
    limited = accumulate(steps, lambda last, step: min(step[0], last + step[1]), initial=float(sizes[0]))
    return np.array(list(limited))
