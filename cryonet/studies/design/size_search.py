"""A search along one coordinate for a target, where the function may be infinite or refuse to answer."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

from scipy.optimize import brentq

from cryonet.errors import LimitError, ModelError, ParameterError, PropertyError, SolverError

REFUSALS = (LimitError, ModelError, ParameterError, PropertyError, SolverError)
FIRST_STEP = 0.1
# How closely the edge of what is refused, and a peak between two trials, are found.
EDGE_WIDTH = 1e-7
PEAK_WIDTH = 1e-3
CLOSE_ENOUGH = 1e-8
# A transient's result is noisy. Within this miss, the search ends after so many trials that come no closer.
NOISE, MOST_STALLS = 3e-4, 3


class Search:
    """Looks for `function(u) == target` between `low` and `high`, where a step of 1 in u is a large one.

    `values` and `refusals` hold the outcome of every trial.
    """

    def __init__(self, function: Callable[[float], float], target: float, low: float, high: float) -> None:
        self._function, self._target, self._low, self._high = function, target, low, high
        self.values: dict[float, float] = {}
        self.refusals: dict[float, Exception] = {}
        self.scale = abs(target)

    def solve(self, start: float) -> float | None:
        """The place nearest to `start` at which the function was seen to pass the target, if any."""
        start = self._accepted_start(start)
        trials = self._trials(start)
        while not (brackets := self._brackets()):
            if next(trials, None) is None:
                return None
        a, b = min(brackets, key=lambda ends: min(abs(u - start) for u in ends))
        return a if a == b else self._close_in(a, b)

    def values_across(self, root: float) -> list[float]:
        """The values at a root and at the nearest trial on the other side of the target, in order."""
        is_above = self.values[root] > self._target
        across = (u for u, value in self.values.items() if (value > self._target) != is_above)
        return [self.values[u] for u in sorted([root, min(across, key=lambda u: abs(u - root))])]

    def _close_in(self, a: float, b: float) -> float:
        best, stalls = min(a, b, key=lambda u: abs(self._miss(u))), 0

        def miss(u: float) -> float:
            nonlocal best, stalls
            if abs(self._miss(u)) < abs(self._miss(best)):
                best = u
            elif u not in (a, b) and abs(self._miss(best)) < NOISE / 2:
                stalls += 1
            return 0.0 if stalls >= MOST_STALLS else self._miss(u)

        root = float(brentq(miss, a, b, xtol=1e-11, maxiter=500))
        return best if stalls >= MOST_STALLS else root

    def _try(self, u: float) -> bool:
        if u not in self.values and u not in self.refusals:
            try:
                value = self.values[u] = self._function(u)
            except REFUSALS as refusal:
                self.refusals[u] = refusal
            else:
                self.scale = self.scale or (abs(value) if math.isfinite(value) else 0.0)
        return u in self.values

    def _miss(self, u: float) -> float:
        """The distance from the target, squeezed into -1 to 1 so that an infinite value has one too."""
        if not self._try(u):
            raise self.refusals[u]
        miss = (self.values[u] - self._target) / (self.scale or 1.0)
        if math.isinf(miss):
            return math.copysign(1.0, miss)
        return miss / (2 + abs(miss)) if abs(miss) > CLOSE_ENOUGH else 0.0

    def _brackets(self) -> list[tuple[float, float]]:
        misses = {u: self._miss(u) for u in self.values}
        neighbours = pairwise(sorted([*self.values, *self.refusals]))
        return [(u, u) for u, miss in misses.items() if miss == 0] or [
            (a, b) for a, b in neighbours if misses.get(a, 0) * misses.get(b, 0) < 0
        ]

    def _accepted_start(self, start: float) -> float:
        """The start or, if that is refused, some place that is not."""
        offsets = [0.0, *(sign * FIRST_STEP * 2**n for n in range(9) for sign in (-1, 1))]
        for offset in offsets:
            if self._try(u := min(max(start + offset, self._low), self._high)):
                return u
        raise self.refusals[start]

    def _trials(self, start: float) -> Iterator[float]:
        """Walk outward, always on the side that is nearer to the target, and then look between the steps."""
        walks = [self._walk(start, self._high), self._walk(start, self._low)]
        fronts = dict.fromkeys(walks, start)
        while fronts:
            walk = min(fronts, key=lambda walk: (abs(self._miss(fronts[walk])), abs(fronts[walk] - start)))
            if (reached := next(walk, None)) is None:
                del fronts[walk]
            else:
                fronts[walk] = reached
                yield reached
        yield from self._around_best()

    def _walk(self, u: float, end: float) -> Iterator[float]:
        step = math.copysign(FIRST_STEP, end - u)
        while u != end:
            ahead = end if abs(step) >= abs(end - u) else u + step
            if not self._try(ahead):
                yield from self._to_edge(u, ahead)
                return
            u, step = ahead, math.copysign(min(2 * abs(step), 1.0), step)
            yield u

    def _to_edge(self, accepted: float, refused: float) -> Iterator[float]:
        while abs(refused - accepted) > EDGE_WIDTH:
            if self._try(middle := (accepted + refused) / 2):
                accepted = middle
                yield accepted
            else:
                refused = middle

    def _around_best(self) -> Iterator[float]:
        while True:
            tried = sorted([*self.values, *self.refusals])
            best = min(self.values, key=lambda u: abs(self._miss(u)))
            place = tried.index(best)
            farther = max(tried[max(place - 1, 0) : place + 2], key=lambda u: abs(u - best))
            if abs(farther - best) < PEAK_WIDTH:
                return
            self._try(middle := (best + farther) / 2)
            yield middle
