"""Values that vary along a component or follow a variable, and what they make with signals and numbers."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.points import as_one_quantity, checked_points, interpolate
from cryonet.language.signal_arithmetic import checked_limits, is_number, number_and_unit, reciprocal
from cryonet.language.signals import JUST_BEFORE_START, Product, Signal, Step, Sum
from cryonet.language.units import (
    common_unit,
    has_offset,
    is_quantity,
    magnitude_in,
    product_unit,
    same_unit,
    si_unit,
)
from cryonet.mesh.nodes import Mesh
from cryonet.mesh.spacing import Array

# With more different mixtures of signals along a component than this, its bounds are wider than its values.
MOST_MIXTURES = 200


class Term(NamedTuple):
    """A product of a number, a signal, a profile and a reading. The last three may be missing.

    `unit` is that of the whole product, where it is known.
    """

    factor: float = 1.0
    signal: Signal | None = None
    profile: "Profile | None" = None
    reading: "Reading | ClippedReading | None" = None
    unit: str | None = None

    def times(self, other: "Term") -> "Term":
        for mine, theirs in ((self.profile, other.profile), (self.reading, other.reading)):
            if mine and theirs:
                raise ParameterError(f"One {type(mine).__name__} cannot be multiplied by another.")
        signal = self.signal * other.signal if self.signal and other.signal else self.signal or other.signal
        reading = self.reading or other.reading
        unit = None if reading else product_unit(self.unit, other.unit)
        return Term(self.factor * other.factor, signal, self.profile or other.profile, reading, unit)


class Varying:
    """The base of profiles and readings. They add to and multiply with numbers, signals and each other."""

    __array_ufunc__ = None  # So that a numpy number on the left leaves the arithmetic to this class.
    is_from_offset_scale = False
    terms: Any  # A tuple of `Term`s, whose sum it is.

    def bounds(self) -> tuple[float, float]:
        """The lowest and the highest value, at any place and time. Those of a reading are infinite."""
        if any(term.reading for term in self.terms):
            return -math.inf, math.inf
        # Profiles are straight between their points, so the extremes lie at one of those.
        places = np.unique([0.0, *(x for term in self.terms if term.profile for x in term.profile.x)])
        weights: dict[Signal | None, Any] = defaultdict(lambda: np.zeros(2 * places.size))
        for term in self.terms:
            weights[term.signal] += term.factor * (
                np.ravel(term.profile.sides(places)) if term.profile else 1
            )
        level = weights.pop(None, np.zeros(2 * places.size))
        mixtures, number = np.unique(
            np.transpose([*weights.values(), 0 * level]), axis=0, return_inverse=True
        )
        if len(weights) > 1 and len(mixtures) <= MOST_MIXTURES:
            lows, highs = np.transpose([_mixture_bounds(list(weights), row) for row in mixtures])[
                :, number.ravel()
            ]
        else:
            ranges = [_scaled_bounds(signal.bounds(), weight) for signal, weight in weights.items() if signal]
            lows, highs = sum(ranges, np.zeros((2, level.size)))
        low, high = float((level + lows).min()), float((level + highs).max())
        return (0.0 if math.isfinite(high) and -1e-13 * high < low < 0 else low), high

    def clip(self, minimum: Any = None, maximum: Any = None) -> "ClippedReading":
        """A value that follows readings, kept within these limits."""
        low, high = checked_limits(Step(0.0), minimum, maximum)
        return ClippedReading(self, None if minimum is None else low, None if maximum is None else high)

    def __add__(self, other: Any) -> "Combination":
        return Combination(self.terms + terms_of(other))

    def __mul__(self, other: Any) -> "Combination":
        return Combination(tuple(a.times(b) for a in self.terms for b in terms_of(other)))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Combination":
        return self * -1

    def __sub__(self, other: Any) -> "Combination":
        return self + Combination(terms_of(other)) * -1

    def __rsub__(self, other: Any) -> "Combination":
        return -self + other

    def __truediv__(self, other: Any) -> "Combination":
        if not isinstance(other, Signal) and not is_number(other):
            raise ParameterError(f"A profile or a reading is divided by a number or a signal, not {other!r}.")
        return self * reciprocal(other)


@dataclass(frozen=True)
class Combination(Varying):
    """What arithmetic makes of profiles and readings."""

    terms: tuple[Term, ...]

    def __post_init__(self) -> None:
        kinds = (float | int, Signal | None, Profile | None, Reading | ClippedReading | None, str | None)
        terms = tuple(Term(*term) for term in self.terms)
        if not terms or not all(all(map(isinstance, term, kinds)) for term in terms):
            raise ParameterError("Combination: each term is a number, a signal, a profile and a reading.")
        common_unit([term.unit for term in terms])
        object.__setattr__(self, "terms", terms)


@dataclass(frozen=True)
class Profile(Varying):
    """Straight lines through points along a component, with `x` in m from its start.

    A repeated `x` is a jump. It is level before the first point and after the last. `unit` is that of its
    values where it is known, as from a pint quantity.
    """

    x: tuple[float, ...]
    values: tuple[float, ...]
    unit: str | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        x, values = as_one_quantity(self.x, "Profile: x"), as_one_quantity(self.values, "Profile: values")
        unit = si_unit(values) if self.unit is None and is_quantity(values) else self.unit
        vars(self).update(unit=unit, is_from_offset_scale=has_offset(values))
        x, values = magnitude_in(x, "m", "Profile: x"), magnitude_in(values, unit or "", "Profile: values")
        x, values = checked_points("Profile", "x", x, values)
        vars(self).update(x=tuple(x.tolist()), values=tuple(values.tolist()))

    @property
    def terms(self) -> tuple[Term, ...]:
        return (Term(profile=self, unit=self.unit),)

    def bounds(self) -> tuple[float, float]:
        return min(self.values), max(self.values)

    def __call__(self, x: Any) -> Any:
        """The values at these positions. At a jump, the one of the larger magnitude."""
        before, after = self.sides(np.asarray(magnitude_in(x, "m", "Profile: x"), dtype=float))
        return np.where(np.abs(before) > np.abs(after), before, after)[()]

    def sides(self, x: Array) -> tuple[Array, Array]:
        """The values just before and just after these positions."""
        places, values = np.array(self.x), np.array(self.values)
        return interpolate(-places[::-1], values[::-1], -x), interpolate(places, values, x)

    def means(self, edges: Array) -> Array:
        """The exact mean from each of the rising `edges` to the next."""
        ends = np.union1d(edges, np.clip(self.x, edges[0], edges[-1]))
        middles, widths = (ends[:-1] + ends[1:]) / 2, np.diff(ends)
        cell = np.clip(np.searchsorted(edges, middles) - 1, 0, edges.size - 2)
        sums, lengths = (np.bincount(cell, w, edges.size - 1) for w in (widths * self(middles), widths))
        return np.divide(sums, lengths, out=np.array(self(edges[:-1]), ndmin=1), where=lengths > 0)

    def on(self, mesh: Mesh, *, is_load: bool) -> Array:
        """The value for each node: the mean over its length for a load, which keeps the total exact."""
        return self.means(mesh.edges) if is_load else self(mesh.x)


@dataclass(frozen=True)
class Reading(Varying):
    """The present value of any result, such as "pid.output", "bar.T[3]" or "max bar.T".

    Inside a subsystem, the path is looked for among that subsystem's parts first.
    """

    path: str

    def __post_init__(self) -> None:
        if not isinstance(self.path, str) or "." not in self.path:
            raise ParameterError(f"Reading needs a path such as 'pid.output', but got {self.path!r}.")

    @property
    def terms(self) -> tuple[Term, ...]:
        return (Term(reading=self),)


@dataclass(frozen=True)
class ClippedReading(Varying):
    """What `clip` makes of readings. A limit that is None does not act."""

    value: Varying
    minimum: float | None = None
    maximum: float | None = None

    def __post_init__(self) -> None:
        if any(term.profile for term in terms_of(self.value)):
            raise ParameterError(
                "A Profile cannot be clipped. Clip its values, or the reading that scales it."
            )

    @property
    def terms(self) -> tuple[Term, ...]:
        return (Term(reading=self),)


def terms_of(load: Any) -> tuple[Term, ...]:
    """Any number, signal, profile or reading as a sum of terms."""
    if isinstance(load, Varying):
        return load.terms
    if isinstance(load, Signal):
        return (Term(signal=load, unit=load.unit),)
    if not is_number(load):
        raise ParameterError(f"A profile or a reading combines with numbers and signals, not with {load!r}.")
    number, unit = number_and_unit(load)
    return (Term(number, unit=unit),)


def unwrapped(value: Any) -> Any:
    """pint makes a quantity of `2 * kW * signal`. This makes it a signal in that unit, or a profile."""
    if is_quantity(value) and isinstance(value.magnitude, Signal | Varying):
        return value.magnitude * value.units
    return value


def check_unit(load: Signal | Varying, unit: str, what: str, *, difference: bool = False) -> None:
    """Refuse a load that is known to be in another unit than its parameter."""
    for term in terms_of(load):
        if term.unit is not None and not same_unit(term.unit, unit):
            kind = "profile" if term.profile else "signal"
            raise ParameterError(
                f"{what} needs the dimension of {unit}, and a {kind} in that "
                f"unit, not in {term.unit}. To convert it, multiply it by a pint quantity."
            )
        if difference and any(part and part.is_from_offset_scale for part in (term.signal, term.profile)):
            raise ParameterError(
                f"{what} is a difference, but its values were read as temperatures in degrees Celsius or "
                "Fahrenheit. Give them in K or delta_degC."
            )


def _scaled_bounds(ends: tuple[float, float], weights: Array) -> Array:
    """The lowest and the highest value for each weight. A weight of zero also cancels an infinite end."""
    return np.sort([np.where(weights == 0, 0.0, end) * weights for end in ends], axis=0)


def _mixture_bounds(signals: list[Any], weights: Array) -> tuple[float, float]:
    parts = []
    for signal, weight in zip(signals, weights.tolist(), strict=False):
        # The signals' units differ where the profiles' do, so each is divided by its own.
        parts.append(signal.scaled(weight, product_unit(None, signal.unit, -1)))
    return Sum(tuple(parts)).bounds()


def bounds(load: Any) -> tuple[float, float]:
    """The lowest and the highest value of a load. Those of one that follows a variable are infinite."""
    return load.bounds() if isinstance(load, Signal | Varying) else (load, load)


def peak(load: Any) -> float:
    """The largest magnitude that a load reaches."""
    return max(map(abs, bounds(load)))


def held_at(load: Any, t: float) -> Any:
    """The load with its signals at their values at the time `t`."""
    if not isinstance(load, Varying):
        return load(t) if isinstance(load, Signal) else load
    held = (Term(term.factor * held_at(term.signal or 1.0, t), None, *term[2:]) for term in load.terms)
    return Combination(tuple(held))


def initial_value(load: Any) -> Any:
    """The value of a load as a run begins: a profile's highest, and None if it follows a variable."""
    highest = bounds(held_at(load, JUST_BEFORE_START))[1]
    return None if highest == math.inf else highest


def preload(load: Any) -> float:
    """The level that a signal states as its `initial` one. A number or a table states none."""
    if isinstance(load, Product):
        return math.prod(map(preload, load.factors))
    return sum(map(preload, load.terms)) if isinstance(load, Sum) else getattr(load, "initial", 0.0)
