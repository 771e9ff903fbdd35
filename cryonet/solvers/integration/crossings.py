"""Finds the moment within a step at which one of several functions of time becomes positive."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from cryonet.compiler.expressions import CERTAIN
from cryonet.language.curve import Array

# A stretch is looked into if a function leaves a straight line by more than these shares of its distance
# from zero and of its change. It could then cross zero and come back.
OF_DISTANCE, OF_CHANGE = 0.2, 0.1
# Of a function's largest magnitude so far: what is taken for rounding.
NOISE = 1e-11
MOST_SAMPLES = 400
PRECISION = 1e-13

ValuesAt = Callable[[float], Array]


class Crossings:
    """Follows the functions from step to step. `is_positive` says which have crossed and not come back."""

    def __init__(self, count: int, *, looks_within: bool = True, rounding: float = 0.0) -> None:
        self.is_positive = np.zeros(count, dtype=bool)
        self._looks_within = looks_within
        self._values, self._noise = np.zeros(count), np.full(count, rounding)
        self._slopes: Array | None = None
        # One that was just found at zero must fall by this before it can cross again.
        self._slack = np.zeros(count)
        self._samples_left = 0
        # After a bend, a stretch that is much longer than the last straight one could hide a whole wave.
        self._longest = math.inf

    def jump_to(self, values: Array) -> NDArray[np.bool_]:
        """Take values that do not follow smoothly from the last. Returns which have become positive."""
        self._values, self._slopes = values, None
        return self._note(values)

    def first_in(self, values_at: ValuesAt, start: float, end: float) -> float | None:
        """The first crossing in a step. It is left to `cross` to note it."""
        values = values_at(end)
        if end == start:
            return None
        before, slopes = self._values, self._slopes
        self._values, self._slopes = values, (values - before) / (end - start)
        self._samples_left = MOST_SAMPLES if self._looks_within else 0
        if self._samples_left:
            sizes = np.abs(values)
            np.maximum(self._noise, NOISE * sizes, out=self._noise, where=sizes < CERTAIN)
            is_expected = slopes is not None and self._is_straight(
                (self._slopes - slopes) * (end - start), before, values
            )
            if is_expected and end - start <= self._longest:
                self._samples_left, self._longest = 0, max(self._longest, 2 * (end - start))
        return self._search(values_at, start, before, end, values)

    def cross(self, values: Array, uncertainty: float) -> NDArray[np.bool_]:
        """Note the values at a crossing, whose time has this uncertainty. Returns which have crossed."""
        assert self._slopes is not None
        self._slack[:] = 0.0
        crossed = self._note(values)
        is_smooth = crossed & (np.abs(self._values) < CERTAIN)
        self._slack[is_smooth] = np.minimum(np.abs(self._slopes) * uncertainty, np.abs(self._values))[
            is_smooth
        ]
        return crossed

    def _note(self, values: Array) -> NDArray[np.bool_]:
        crossed = (values > 0) & ~self.is_positive
        self.is_positive = crossed | (self.is_positive & (values > -self._slack))
        return crossed

    def _is_straight(self, deviation: Array, first: Array, last: Array) -> bool:
        allowed = OF_DISTANCE * np.minimum(np.abs(first), np.abs(last)) + OF_CHANGE * np.abs(last - first)
        return not (np.abs(deviation) > allowed + self._noise).any()

    def _search(
        self, values_at: ValuesAt, start: float, first: Array, end: float, last: Array
    ) -> float | None:
        # Off centre, so that a function which is odd about the middle does not look straight.
        share = 0.45
        middle = start + share * (end - start)
        if self._samples_left > 0 and start < middle < end:
            self._samples_left -= 1
            within = values_at(middle)
            is_straight = self._is_straight(within - first - share * (last - first), first, last)
            if is_straight and end - start <= self._longest:
                self._longest = max(self._longest, 2 * (end - start))
            else:
                self._longest = self._longest if is_straight else min(self._longest, end - start)
                found = self._search(values_at, start, first, middle, within)
                return self._search(values_at, middle, within, end, last) if found is None else found
        rising = (last > 0) & ~self.is_positive
        if rising.any():
            return first_positive(lambda t: values_at(t)[rising].max(), start, end)
        if self.is_positive.any():
            self._note(last)
        return None


def first_positive(function: Callable[[float], float], start: float, end: float) -> float:
    """A time just past the zero of a function that is positive at `end`."""
    if function(start) > 0:
        return start
    if not function(end) > 0:  # It was positive by no more than rounding.
        return end
    time = float(brentq(function, start, end, xtol=1e-15 * (end - start), rtol=PRECISION, disp=False))
    nudge = max(math.ulp(time), 1e-15 * (end - start))
    while time < end and not function(time) > 0:
        time, nudge = min(time + nudge, end), 4 * nudge
    return time
