"""What a stiff integrator asks of a problem."""

from collections.abc import Callable
from typing import Protocol

from numpy.typing import NDArray

from cryonet.language.curve import Array

# The error that BDF's Newton iteration may leave, as a share of a step's tolerance. CVODE allows 0.1.
NEWTON_TOLERANCE = 0.03

Solve = Callable[[NDArray], NDArray]


class StiffProblem(Protocol):
    """y' = rates(t, y), whose slope by y is J."""

    def rates(self, t: float, y: Array, /) -> Array:
        """A new array, which the integrator may overwrite."""

    def linearise(self) -> None:
        """From now on, take J at the point where the rates were last asked for."""

    def factorise(self, a: complex, b: float, /) -> Solve:
        """A function that solves (a I + b J) x = y for x."""
