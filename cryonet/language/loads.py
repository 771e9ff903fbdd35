"""Values that vary along a component or follow a variable, and what they make with signals and numbers."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.mesh import Array, Mesh
from cryonet.language.signals import JUST_BEFORE_START, Signal, Sum, Table


class Term(NamedTuple):
    """A product of a number, a signal, a profile and a reading. The last three may be missing."""

    factor: float = 1.0
    signal: Signal | None = None
    profile: "Profile | None" = None
    reading: "Reading | None" = None

    def times(self, other: "Term") -> "Term":
        for mine, theirs in ((self.profile, other.profile), (self.reading, other.reading)):
            if mine and theirs:
                raise ParameterError(f"One {type(mine).__name__} cannot be multiplied by another.")
        signal = self.signal * other.signal if self.signal and other.signal else self.signal or other.signal
        return Term(
            self.factor * other.factor, signal, self.profile or other.profile, self.reading or other.reading
        )

    def bounds(self) -> tuple[float, float]:
        if self.reading:
            return -math.inf, math.inf
        in_time, along = (part.bounds() if part else (1.0,) for part in (self.signal, self.profile))
        corners = [self.factor * a * b if a and b and self.factor else 0.0 for a in in_time for b in along]
        return min(corners), max(corners)


class Varying:
    """The base of profiles and readings. They add to and multiply with numbers, signals and each other."""

    __array_ufunc__ = None  # So that a numpy number on the left leaves the arithmetic to this class.
    terms: Any  # A tuple of `Term`s, whose sum it is.

    def bounds(self) -> tuple[float, float]:
        """A range that holds all its values."""
        lows, highs = zip(*(term.bounds() for term in self.terms), strict=True)
        return sum(lows), sum(highs)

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

    def __truediv__(self, number: float) -> "Combination":
        return self * (1 / number)


@dataclass(frozen=True)
class Combination(Varying):
    """What arithmetic makes of profiles and readings."""

    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Profile(Varying):
    """Straight lines through points along a component, with `x` in m from its start.

    A repeated `x` is a jump. It is level before the first point and after the last.
    """

    x: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        try:
            table = Table(self.x, self.values)
        except ParameterError as error:
            raise ParameterError(str(error).replace("Table", "Profile").replace("times", "x")) from None
        object.__setattr__(self, "x", table.times)
        object.__setattr__(self, "values", table.values)

    @property
    def terms(self) -> tuple[Term, ...]:
        return (Term(profile=self),)

    def bounds(self) -> tuple[float, float]:
        return min(self.values), max(self.values)

    def __call__(self, x: Any) -> Any:
        """The values at these positions. At a jump, the one of the larger magnitude."""
        before, after = (np.interp(np.nextafter(x, side), self.x, self.values) for side in (-np.inf, np.inf))
        return np.where(np.abs(before) > np.abs(after), before, after)[()]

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
    """The present value of any result, such as "pid.output" or "bar.T[3]".

    Inside a subsystem, the path is looked for among that subsystem's parts first.
    """

    path: str

    def __post_init__(self) -> None:
        if not isinstance(self.path, str) or "." not in self.path:
            raise ParameterError(f"Reading needs a path such as 'pid.output', but got {self.path!r}.")

    @property
    def terms(self) -> tuple[Term, ...]:
        return (Term(reading=self),)


def terms_of(load: Any) -> tuple[Term, ...]:
    """Any number, signal, profile or reading as a sum of terms."""
    if isinstance(load, Varying):
        return load.terms
    if isinstance(load, Signal):
        return (Term(signal=load),)
    if isinstance(load, bool) or not isinstance(load, Real) or not math.isfinite(load):
        raise ParameterError(f"A profile or a reading combines with numbers and signals, not with {load!r}.")
    return (Term(float(load)),)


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
    return sum(map(preload, load.terms)) if isinstance(load, Sum) else getattr(load, "initial", 0.0)
