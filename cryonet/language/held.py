"""A signal that is set from outside while a run goes on."""

from bisect import bisect_right
from dataclasses import dataclass, field

import numpy as np

from cryonet.language.extremes import Array
from cryonet.language.signal_arithmetic import Signal


@dataclass(frozen=True, eq=False)
class Held(Signal):
    """It keeps each of its `values` until the next of its `times`, and stays from `low` to `high`."""

    low: float
    high: float
    values: list[float] = field(repr=False)
    times: list[float] = field(repr=False, default_factory=list)

    def hold(self, value: float, t: float) -> None:
        """Take this value from the time `t` on."""
        self.times.append(t)
        self.values.append(value)

    def __call__(self, t: float) -> float:
        return self.values[bisect_right(self.times, t)]

    def values_at(self, times: Array) -> Array:
        first = bisect_right(self.times, np.min(times, initial=np.inf))
        return np.array(self.values[first:])[np.searchsorted(self.times[first:], times, side="right")]

    def break_times(self) -> tuple[float, ...]:
        """Only the last, since the run has passed the others."""
        return tuple(self.times[-1:])

    def bounds(self) -> tuple[float, float]:
        return self.low, self.high

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)
