"""What a component states about itself: equations, margins, energy terms and hints for the solvers."""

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

    `start` is a state's initial condition. `guess` is only where Newton's method sets out, and `scale`
    is a typical magnitude, which sets tolerances and the length of steps.
    """

    variable: Any
    _: KW_ONLY
    start: Any = None
    guess: Any = None
    scale: Any = None
