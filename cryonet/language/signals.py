"""Loads that change with time.

A signal is continuous from the right and declares its break times. The integrator restarts at each,
since it would otherwise step over a short pulse unawares.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.units import is_quantity, magnitude_in, same_unit, to_float, to_positive

JUST_BEFORE_START = -1e-300


@dataclass(frozen=True)
class Signal(ABC):
    """A function of time. `unit` is that of its values where it is known, as from a pint quantity."""

    unit: str | None = field(default=None, kw_only=True, repr=False)

    @abstractmethod
    def __call__(self, t: float) -> float:
        """The value at time `t`; at `math.inf`, the value that it tends to."""

    @abstractmethod
    def break_times(self) -> tuple[float, ...]:
        """The times at which the value or its slope jumps."""

    def bounds(self) -> tuple[float, float]:
        """The lowest and the highest value, for a signal that is monotonic between its breaks."""
        times = [-math.inf, math.inf, *self.break_times()]
        values = [self(t) for t in times] + [self(math.nextafter(t, -math.inf)) for t in times[2:]]
        return min(values), max(values)

    def longest_step(self, t: float) -> float:
        """A bound on the integrator's steps between the break at or before `t` and the next."""
        return math.inf

    def __add__(self, other: Any) -> "Signal":
        return Sum((self, _as_signal(other))) if _is_operand(other) else NotImplemented

    def __mul__(self, other: Any) -> "Signal":
        return Product((self, _as_signal(other))) if _is_operand(other) else NotImplemented

    __radd__, __rmul__ = __add__, __mul__

    def _store(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _in_si(self, name: str) -> Any:
        """The magnitude of a field that holds values, whose unit becomes the signal's."""
        value = getattr(self, name)
        if is_quantity(value) and self.unit is None:
            self._store("unit", str(value.to_base_units().units))
        return magnitude_in(value, self.unit or "", f"{type(self).__name__}: {name}")


@dataclass(frozen=True)
class _Change(Signal):
    """A signal that is `initial` until `start`."""

    value: float
    start: float = 0.0
    initial: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        kind = type(self).__name__
        for name in ("value", "initial"):
            self._store(name, to_float(self._in_si(name), "", f"{kind}: {name}"))
        self._store("start", to_float(self.start, "s", f"{kind}: start"))

    def break_times(self) -> tuple[float, ...]:
        return (self.start,)


@dataclass(frozen=True)
class Step(_Change):
    """`value` from `start` on."""

    def __call__(self, t: float) -> float:
        return self.value if t >= self.start else self.initial


@dataclass(frozen=True)
class _TimedChange(_Change):
    duration: float = None  # type: ignore[assignment]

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


@dataclass(frozen=True)
class Ramp(_TimedChange):
    """A straight line that leaves `initial` at `start`, reaches `value` after `duration` and stays there."""

    def __call__(self, t: float) -> float:
        progress = min(max((t - self.start) / self.duration, 0.0), 1.0)
        return self.initial + (self.value - self.initial) * progress


@dataclass(frozen=True)
class Exponential(_Change):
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

    def longest_step(self, t: float) -> float:
        return self.tau if self.tau > 0 and t >= self.start else math.inf


@dataclass(frozen=True)
class Table(Signal):
    """Straight lines through measured points, level before the first and after the last.

    A repeated time is a jump.
    """

    times: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        for name in ("times", "values"):
            self._store(name, _as_one_quantity(getattr(self, name), name))
        columns = magnitude_in(self.times, "s", "Table: times"), self._in_si("values")
        try:
            times, values = (np.array(column, dtype=float) for column in columns)
        except (TypeError, ValueError, OverflowError) as error:
            raise ParameterError("Table: times and values must be sequences of numbers.") from error
        if times.ndim != 1 or times.shape != values.shape or not times.size:
            raise ParameterError("Table: times and values must be sequences of the same length, not empty.")
        if not (np.isfinite(times).all() and np.isfinite(values).all()):
            raise ParameterError("Table: times and values must be finite.")
        if (times[1:] < times[:-1]).any():
            raise ParameterError("Table: times must not decrease.")
        self._store("times", tuple(times.tolist()))
        self._store("values", tuple(values.tolist()))

    def __call__(self, t: float) -> float:
        after = bisect_right(self.times, t)
        if after in (0, len(self.times)):
            return self.values[max(after - 1, 0)]
        (t0, t1), (v0, v1) = self.times[after - 1 : after + 1], self.values[after - 1 : after + 1]
        return v0 + (v1 - v0) * (t - t0) / (t1 - t0)

    def break_times(self) -> tuple[float, ...]:
        return self.times

    def bounds(self) -> tuple[float, float]:
        return min(self.values), max(self.values)

    @classmethod
    def from_csv(cls, path: str | PathLike[str], **options: Any) -> "Table":
        """Read a measured history, converting the units in its header to SI.

        The options `time`, `value`, `time_unit`, `unit`, `decimal`, `delimiter` and `encoding` settle what
        the file leaves open.
        """
        from cryonet.files.load_history import read_load_history

        history = read_load_history(path, **options)
        return cls(tuple(history.times), tuple(history.values), unit=history.unit)


@dataclass(frozen=True)
class Sum(Signal):
    """What `+` makes of signals."""

    terms: tuple[Signal, ...]

    def __post_init__(self) -> None:
        if not self.terms or not all(isinstance(term, Signal) for term in self.terms):
            raise ParameterError("Sum: the terms must be signals.")
        terms = [part for term in self.terms for part in (term.terms if isinstance(term, Sum) else [term])]
        units = [term.unit for term in terms if term.unit is not None]
        if not all(same_unit(units[0], unit) for unit in units):
            raise ParameterError(f"Signals in {' and '.join(sorted(set(units)))} cannot be added.")
        self._store("terms", tuple(terms))
        self._store("unit", units[0] if units else None)

    def __call__(self, t: float) -> float:
        return sum(term(t) for term in self.terms)

    def break_times(self) -> tuple[float, ...]:
        return tuple(sorted({t for term in self.terms for t in term.break_times()}))

    def longest_step(self, t: float) -> float:
        return min(term.longest_step(t) for term in self.terms)


@dataclass(frozen=True)
class Product(Signal):
    """What `*` makes of signals."""

    factors: tuple[Signal, ...]

    def __call__(self, t: float) -> float:
        return math.prod(factor(t) for factor in self.factors)

    def break_times(self) -> tuple[float, ...]:
        return tuple(sorted({t for factor in self.factors for t in factor.break_times()}))

    def longest_step(self, t: float) -> float:
        return min(factor.longest_step(t) for factor in self.factors)


def _is_operand(value: Any) -> bool:
    return isinstance(value, Signal | Real) or is_quantity(value)


def _as_signal(value: Any) -> Signal:
    return value if isinstance(value, Signal) else Step(value, initial=value)


def _as_one_quantity(column: Any, name: str) -> Any:
    """A list of pint quantities as one that holds an array; anything else as it is."""
    if not isinstance(column, list | tuple) or not column or not all(map(is_quantity, column)):
        return column
    unit = column[0].units
    return type(column[0])(np.array([magnitude_in(item, unit, f"Table: {name}") for item in column]), unit)
