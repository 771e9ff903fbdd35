"""What a component states about itself: equations, events, limits, energy terms and hints for the solvers."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class Eq:
    """An acausal equation: either side may hold any unknown."""

    lhs: Any
    rhs: Any


@dataclass(frozen=True)
class Margin:
    """A limit, as an expression that is about 1 at rest and reaches zero at the limit.

    Where several components share a limiting node, one that is not `passive` is named.
    """

    value: Any
    mechanism: str
    _: KW_ONLY
    passive: bool = False


@dataclass(frozen=True)
class Range:
    """Where a law or a property holds. A study stops with a `LimitError` when `value` leaves it.

    `what` names the value and `why` the source of the range, as in "its temperature" and "the data of
    copper end there".
    """

    value: Any
    what: str
    _: KW_ONLY
    low: Any = -math.inf
    high: Any = math.inf
    unit: str = ""
    why: str = ""


@dataclass(frozen=True)
class When:
    """An event: at the moment when `condition` becomes true, each key of `changes` takes its new value.

    A key is a `Discrete` or a state. A condition that is true at the start of a run fires there.
    """

    condition: Any
    changes: Mapping[Any, Any]


@dataclass(frozen=True, kw_only=True)
class Energy:
    """A component's terms in the energy balance. Arrays are summed.

    `supplied` (W) is its load, `removed` (W) leaves the network through it, and `stored` is in J.
    """

    supplied: Any = 0
    removed: Any = 0
    stored: Any = 0


@dataclass(frozen=True)
class Hint:
    """What the solvers should know of a variable, as numbers or expressions of parameters.

    `start` is a state's initial condition, and `default_start` one that gives way to the rest of the network.
    Without either, it takes the start value of the variable `start_like`, if that has one. `guess` is only
    the initial guess of Newton's method, and `scale` is a typical magnitude, which sets tolerances and the
    length of steps.

    A start that `is_established` has held since long before the run, as the current of a magnet's supply
    has. What is joined to it then begins in the steady state, and not at a `default_start`, temperatures
    aside.
    """

    variable: Any
    _: KW_ONLY
    start: Any = None
    default_start: Any = None
    start_like: Any = None
    is_established: bool = False
    guess: Any = None
    scale: Any = None
