"""The base class of signals, and what sums, products and limits make of them."""

import math
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.extremes import Array, extremes
from cryonet.language.units import (
    common_unit,
    has_offset,
    is_quantity,
    magnitude_in,
    product_unit,
    si_unit,
    to_float,
)


def _is_built_in(kind: type) -> bool:
    return kind.__module__.startswith(f"{__package__}.")


@dataclass(frozen=True)
class Signal(ABC):
    """A function of time. `unit` is that of its values where it is known, as from a pint quantity.

    Signals add, subtract, multiply and divide, with each other and with numbers.
    """

    unit: str | None = field(default=None, kw_only=True, repr=False)
    is_piecewise_linear: ClassVar[bool] = False  # Whether it is straight between its breaks.
    __array_ufunc__ = None  # So that a numpy number on the left leaves the arithmetic to this class.

    def __init_subclass__(cls) -> None:
        # A class that changes the formula of a built-in shape must not inherit what follows from it.
        if "__call__" in vars(cls) and not _is_built_in(cls):
            for name in ("values_at", "bounds", "clip", "scaled", "is_piecewise_linear"):
                if _is_built_in(next(base for base in cls.__mro__ if name in vars(base))):
                    setattr(cls, name, vars(Signal)[name])

    @abstractmethod
    def __call__(self, t: float) -> float:
        """The value at time `t`; at `math.inf`, the value that it tends to."""

    @abstractmethod
    def break_times(self) -> tuple[float, ...]:
        """The times at which the value or its derivative jumps."""

    def values_at(self, times: Array) -> Array:
        """The values at many times. They are NaN where the signal's formula overflows or has no value."""
        values = np.full(len(times), math.nan)
        for i, t in enumerate(np.asarray(times).tolist()):
            with suppress(ArithmeticError, ValueError):
                values[i] = self(t)
        return values

    def bounds(self) -> tuple[float, float]:
        """The lowest and the highest value. A peak between two breaks is found by a search."""
        return extremes(self.values_at, np.unique(np.array(self.break_times(), float)), self._curve_origins())

    def scaled(self, factor: float, unit: str | None = None) -> "Signal":
        """The signal times a factor in `unit`. A built-in shape keeps its class, and with it its preload."""
        return Product((self, Step(factor, initial=factor, unit=unit)))

    def clip(self, minimum: Any = None, maximum: Any = None) -> "Signal":
        """The signal kept within these limits. `clip(0)` cuts off a baseline that dips below zero."""
        low, high = checked_limits(self, minimum, maximum)
        return Clipped(self, None if minimum is None else low, None if maximum is None else high)

    @property
    def is_from_offset_scale(self) -> bool:
        """Whether its values were given on a scale such as degrees Celsius, and read as temperatures."""
        return vars(self).get("_is_from_offset_scale", False)

    def longest_step(self, t: float) -> float:
        """A bound on the integrator's steps between the break at or before `t` and the next."""
        return math.inf

    def __add__(self, other: Any) -> "Signal":
        return Sum((self, _as_signal(other))) if _is_operand(other) else NotImplemented

    def __mul__(self, other: Any) -> "Signal":
        if isinstance(other, Signal):
            return Product((self, other))
        return self.scaled(*number_and_unit(other)) if is_number(other) else NotImplemented

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Signal":
        return self.scaled(-1.0)

    def __sub__(self, other: Any) -> "Signal":
        return self + -_as_signal(other) if _is_operand(other) else NotImplemented

    def __rsub__(self, other: Any) -> "Signal":
        return -self + other

    def __truediv__(self, other: Any) -> "Signal":
        return self * reciprocal(other) if _is_operand(other) else NotImplemented

    def __rtruediv__(self, other: Any) -> "Signal":
        return Reciprocal(self) * other if is_number(other) else NotImplemented

    def _curve_origins(self) -> set[float]:
        """The times from which `bounds` looks for peaks."""
        if self.is_piecewise_linear:
            return set()
        breaks = self.break_times()
        return {0.0, *breaks[:: len(breaks) // 8 + 1]}

    def _with_values(self, unit: str | None, **values: Any) -> "Signal":
        """A copy with values that were multiplied by a factor in `unit`."""
        twin = replace(self, unit=product_unit(self.unit, unit), **values)
        twin._store("_is_from_offset_scale", self.is_from_offset_scale)
        return twin

    def _store(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _in_si(self, name: str) -> Any:
        """The magnitude of a field that holds values, whose unit becomes the signal's."""
        value = getattr(self, name)
        if is_quantity(value) and self.unit is None:
            self._store("unit", si_unit(value))
        if has_offset(value):
            self._store("_is_from_offset_scale", True)
        return magnitude_in(value, self.unit or "", f"{type(self).__name__}: {name}")


@dataclass(frozen=True)
class Change(Signal):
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

    def scaled(self, factor: float, unit: str | None = None) -> Signal:
        return self._with_values(unit, value=factor * self.value, initial=factor * self.initial)


@dataclass(frozen=True)
class Step(Change):
    """`value` from `start` on."""

    is_piecewise_linear = True

    def values_at(self, times: Array) -> Array:
        return np.where(times >= self.start, self.value, self.initial)

    def __call__(self, t: float) -> float:
        return self.value if t >= self.start else self.initial


@dataclass(frozen=True)
class _Composite(Signal):
    """A signal that is made of others."""

    @abstractmethod
    def parts(self) -> tuple[Signal, ...]: ...

    @property
    def is_from_offset_scale(self) -> bool:
        return any(part.is_from_offset_scale for part in self.parts())

    def break_times(self) -> tuple[float, ...]:
        return tuple(np.unique(np.concatenate([part.break_times() for part in self.parts()])).tolist())

    def longest_step(self, t: float) -> float:
        return min(part.longest_step(t) for part in self.parts())

    def bounds(self) -> tuple[float, float]:
        if "_bounds" not in vars(self):
            self._store("_bounds", super().bounds())
        return vars(self)["_bounds"]

    def _curve_origins(self) -> set[float]:
        origins = set().union(*(part._curve_origins() for part in self.parts()))
        return origins if origins or self.is_piecewise_linear else {0.0}

    def _flatten(self, name: str) -> tuple[Signal, ...]:
        """Check the parts in a field, and open those of the same class."""
        given = getattr(self, name)
        if not isinstance(given, tuple | list) or not given or not all(isinstance(p, Signal) for p in given):
            raise ParameterError(f"{type(self).__name__}: the {name} must be signals.")
        groups = (part.parts() if type(part) is type(self) else [part] for part in given)
        self._store(name, tuple(part for group in groups for part in group))
        return getattr(self, name)


@dataclass(frozen=True)
class Sum(_Composite):
    """What `+` and `-` make of signals."""

    terms: tuple[Signal, ...]

    def __post_init__(self) -> None:
        self._store("unit", common_unit([self.unit, *(term.unit for term in self._flatten("terms"))]))

    def parts(self) -> tuple[Signal, ...]:
        return self.terms

    def scaled(self, factor: float, unit: str | None = None) -> Signal:
        if unit is not None:  # A term without a unit has that of the sum, so this one goes on the whole.
            return super().scaled(factor, unit)
        return Sum(tuple(term.scaled(factor) for term in self.terms), unit=self.unit)

    @property
    def is_piecewise_linear(self) -> bool:  # type: ignore[override]
        return all(term.is_piecewise_linear for term in self.terms)

    def __call__(self, t: float) -> float:
        return sum(term(t) for term in self.terms)

    def values_at(self, times: Array) -> Array:
        return reduce(np.add, (term.values_at(times) for term in self.terms))


@dataclass(frozen=True)
class Product(_Composite):
    """What `*` makes of signals. It is zero wherever a factor is, even if another grows without end."""

    factors: tuple[Signal, ...]

    def __post_init__(self) -> None:
        self._store("unit", reduce(product_unit, [factor.unit for factor in self._flatten("factors")]))

    def parts(self) -> tuple[Signal, ...]:
        return self.factors

    @property
    def is_piecewise_linear(self) -> bool:  # type: ignore[override]
        sloping = [factor for factor in self.factors if type(factor) is not Step]
        return len(sloping) < 2 and all(factor.is_piecewise_linear for factor in sloping)

    def __call__(self, t: float) -> float:
        values = [factor(t) for factor in self.factors]
        return math.prod(values) if all(values) else 0.0

    def values_at(self, times: Array) -> Array:
        values = np.array([factor.values_at(times) for factor in self.factors])
        return np.where(values.all(axis=0), values, 0.0).prod(axis=0)


@dataclass(frozen=True)
class Reciprocal(_Composite):
    """What `/` makes of a signal that is never zero."""

    signal: Signal

    def __post_init__(self) -> None:
        low, high = self.signal.bounds()
        if low <= 0 <= high:
            raise ParameterError(
                f"Cannot divide by a signal that reaches zero: it runs from {low:g} to {high:g}."
            )
        self._store("unit", product_unit(None, self.signal.unit, -1))

    def parts(self) -> tuple[Signal, ...]:
        return (self.signal,)

    def __call__(self, t: float) -> float:
        return 1 / self.signal(t)

    def values_at(self, times: Array) -> Array:
        return 1 / self.signal.values_at(times)


@dataclass(frozen=True)
class Clipped(_Composite):
    """What `Signal.clip` makes. A limit that is None does not act."""

    signal: Signal
    minimum: float | None = None
    maximum: float | None = None

    def __post_init__(self) -> None:
        self._store("_range", checked_limits(self.signal, self.minimum, self.maximum))
        self._store("unit", self.signal.unit)

    def parts(self) -> tuple[Signal, ...]:
        return (self.signal,)

    def __call__(self, t: float) -> float:
        low, high = vars(self)["_range"]
        return min(max(self.signal(t), low), high)

    def values_at(self, times: Array) -> Array:
        return self.signal.values_at(times).clip(*vars(self)["_range"])


def is_number(value: Any) -> bool:
    """Whether it is a plain number, a pint quantity that holds one, or a pint unit."""
    if is_quantity(value):
        return isinstance(value.magnitude, Real)
    return isinstance(value, Real) or hasattr(value, "dimensionality")


def number_and_unit(value: Any) -> tuple[float, str | None]:
    """A number that takes part in arithmetic, in SI units."""
    value = 1.0 * value if hasattr(value, "dimensionality") and not is_quantity(value) else value
    if has_offset(value):
        raise ParameterError(f"In arithmetic, {value.units:D} may be a temperature or a difference. Use K.")
    unit = si_unit(value) if is_quantity(value) else None
    return to_float(value, unit or "", "A number that is combined with a signal or a profile"), unit


def reciprocal(value: Any) -> Any:
    """1 / value, for a signal, a number or a quantity."""
    if isinstance(value, Signal):
        return Reciprocal(value)
    if not number_and_unit(value)[0]:
        raise ParameterError("A signal or a profile cannot be divided by zero.")
    return 1 / value


def _as_signal(value: Any) -> Signal:
    if isinstance(value, Signal):
        return value
    number, unit = number_and_unit(value)
    return Step(number, initial=number, unit=unit)


def _is_operand(value: Any) -> bool:
    return isinstance(value, Signal) or is_number(value)


def checked_limits(signal: Signal, minimum: Any, maximum: Any) -> tuple[float, float]:
    low, high = (
        endless if limit is None else to_float(limit, signal.unit or _si_unit_of(limit), "clip: a limit")
        for limit, endless in ((minimum, -math.inf), (maximum, math.inf))
    )
    if low > high:
        raise ParameterError(f"clip: the minimum, {low:g}, lies above the maximum, {high:g}.")
    return low, high


def _si_unit_of(value: Any) -> str:
    return si_unit(value) if is_quantity(value) else ""
