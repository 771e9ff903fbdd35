"""Loads that change with time.

A signal is continuous from the right and declares its break times. The integrator restarts at each,
since it would otherwise step over a short pulse unawares.
"""

import math
from bisect import bisect_right
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.extremes import Array
from cryonet.language.points import as_one_quantity, checked_points, in_seconds, interpolate
from cryonet.language.signal_arithmetic import (
    Change,
    Clipped,
    Product,
    Reciprocal,
    Signal,
    Step,
    Sum,
    checked_limits,
)
from cryonet.language.units import (
    magnitude_in,
    to_float,
    to_positive,
)

__all__ = [
    "Clipped",
    "Exponential",
    "Product",
    "Pulse",
    "Ramp",
    "Reciprocal",
    "Signal",
    "Step",
    "Sum",
    "Table",
]

JUST_BEFORE_START = -1e-300


@dataclass(frozen=True)
class _TimedChange(Change):
    duration: float = None  # type: ignore[assignment]
    is_piecewise_linear = True

    def __post_init__(self) -> None:
        super().__post_init__()
        what = f"{type(self).__name__}: duration"
        self._store("duration", to_positive(self.duration, "s", what))
        if abs((self.start + self.duration - self.start) / self.duration - 1) > 1e-4:
            raise ParameterError(f"{what} of {self.duration:g} s is lost in rounding at {self.start:g} s.")

    def break_times(self) -> tuple[float, ...]:
        return (self.start, self.start + self.duration)


@dataclass(frozen=True)
class Pulse(_TimedChange):
    """`value` for `duration` from `start`."""

    def __call__(self, t: float) -> float:
        return self.value if self.start <= t < self.start + self.duration else self.initial

    def values_at(self, times: Array) -> Array:
        is_on = (self.start <= times) & (times < self.start + self.duration)
        return np.where(is_on, self.value, self.initial)


@dataclass(frozen=True)
class Ramp(_TimedChange):
    """A straight line that leaves `initial` at `start`, reaches `value` after `duration` and stays there."""

    def __call__(self, t: float) -> float:
        progress = min(max((t - self.start) / self.duration, 0.0), 1.0)
        return self.initial + (self.value - self.initial) * progress

    def values_at(self, times: Array) -> Array:
        return self.initial + (self.value - self.initial) * np.clip(
            (times - self.start) / self.duration, 0, 1
        )


@dataclass(frozen=True)
class Exponential(Change):
    """`value * exp((t - start) / tau)` from `start` on. A negative `tau` decays."""

    _: KW_ONLY
    tau: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store("tau", to_float(self.tau, "s", "Exponential: tau"))
        if self.tau == 0:
            raise ParameterError("Exponential: tau must not be zero.")

    @classmethod
    def dump(cls, value: float, start: float = 0.0, *, tau: float) -> "Exponential":
        """`value` until `start`, and then a decay with the time constant `tau`."""
        return cls(value, start, initial=value, tau=-to_positive(tau, "s", "Exponential.dump: tau"))

    def __call__(self, t: float) -> float:
        if t < self.start:
            return self.initial
        exponent = (t - self.start) / self.tau
        return self.value * (math.exp(exponent) if exponent < 700 else math.inf) if self.value else 0.0

    def values_at(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            after = self.value * np.exp((times - self.start) / self.tau) if self.value else 0.0
        return np.where(times < self.start, self.initial, after)

    def bounds(self) -> tuple[float, float]:
        values = self.initial, self.value, self(math.inf)
        return min(values), max(values)

    def longest_step(self, t: float) -> float:
        return self.tau if self.tau > 0 and t >= self.start else math.inf


@dataclass(frozen=True, repr=False)
class Table(Signal):
    """Straight lines through measured points, level before the first and after the last.

    A repeated time is a jump. Times may be time differences, or dates, which count from the first.
    Masked rows are dropped.
    """

    times: tuple[float, ...]
    values: tuple[float, ...]
    is_piecewise_linear = True

    def __post_init__(self) -> None:
        for name in ("times", "values"):
            self._store(name, as_one_quantity(getattr(self, name), f"Table: {name}"))
        seconds = in_seconds(magnitude_in(self.times, "s", "Table: times"))
        times, values = checked_points("Table", "times", seconds, self._in_si("values"))
        self._store("_arrays", (times, values))
        self._store("times", tuple(times.tolist()))
        self._store("values", tuple(values.tolist()))

    @property
    def arrays(self) -> tuple[Array, Array]:
        """The times and the values as read-only arrays."""
        return vars(self)["_arrays"]

    def __call__(self, t: float) -> float:
        after = bisect_right(self.times, t)
        if after in (0, len(self.times)):
            return self.values[max(after - 1, 0)]
        (t0, t1), (v0, v1) = self.times[after - 1 : after + 1], self.values[after - 1 : after + 1]
        return v0 + (v1 - v0) * (t - t0) / (t1 - t0)

    def values_at(self, times: Array) -> Array:
        return interpolate(*self.arrays, np.asarray(times, dtype=float))

    def break_times(self) -> tuple[float, ...]:
        return self.times

    def bounds(self) -> tuple[float, float]:
        return float(self.arrays[1].min()), float(self.arrays[1].max())

    def clip(self, minimum: Any = None, maximum: Any = None) -> "Table":
        """The table with the value in each row kept within these limits."""
        times, values = self.arrays
        return Table(times, values.clip(*checked_limits(self, minimum, maximum)), unit=self.unit)  # type: ignore[arg-type]

    def scaled(self, factor: float, unit: str | None = None) -> Signal:
        return self._with_values(unit, times=self.arrays[0], values=factor * self.arrays[1])

    def __hash__(self) -> int:
        stride = len(self.times) // 16 + 1  # Some rows are enough, and keep a long table cheap as a key.
        return hash((self.times[::stride], self.values[::stride]))

    def __repr__(self) -> str:
        if len(self.times) <= 50:
            return f"Table(times={self.times}, values={self.values})"
        return f"<Table of {len(self.times):,} rows from {self.times[0]:g} to {self.times[-1]:g} s>"

    @classmethod
    def from_csv(cls, path: str | PathLike[str], **options: Any) -> "Table":
        """Read a measured history from a text, LabVIEW or Excel file, and convert its units to SI.

        The options are those of `cryonet.files.read_load_history`. By default, the times of a load that
        a run from t = 0 would miss count from the first row.
        """
        from cryonet.files.load_history import read_load_history

        options.setdefault("time_origin", "auto")
        history = read_load_history(path, **options)
        table = cls(history.times, history.values, unit=history.unit)  # type: ignore[arg-type]
        table._store("_is_from_offset_scale", history.has_offset)
        return table
