"""scipy's stiff integrators, with their linear algebra replaced by that of a `StepMatrix`.

scipy has no public way to do that, so this file alone knows the attributes `I`, `J`, `jac`, `lu` and
`solve_lu` of its solvers. A test checks that scipy still works through them.
"""

from collections.abc import Callable
from typing import Any, Protocol

from numpy.typing import NDArray
from scipy.integrate import BDF, OdeSolver, Radau
from scipy.sparse import csc_array

from cryonet.language.curve import Array

METHODS = {"BDF": BDF, "Radau": Radau}

Solve = Callable[[NDArray], NDArray]


class StiffProblem(Protocol):
    """y' = rates(t, y), whose slope by y is J."""

    def rates(self, t: float, y: Array, /) -> Array: ...

    def linearise(self, t: float, y: Array, /) -> None:
        """Take J at this point from now on."""

    def factorise(self, a: complex, b: float, /) -> Solve:
        """A function that solves (a I + b J) x = y for x."""


class _Combination:
    """a I + b J. It stands in for scipy's matrices, which then are never formed."""

    __array_ufunc__ = None  # So that a product with one of numpy's numbers comes to `__rmul__`.

    def __init__(self, a: Any, b: Any) -> None:
        self.a, self.b = a, b

    def __rmul__(self, factor: Any) -> "_Combination":
        return _Combination(factor * self.a, factor * self.b)

    def __sub__(self, other: "_Combination") -> "_Combination":
        return _Combination(self.a - other.a, self.b - other.b)


def integrator(method: str, problem: StiffProblem, y: Array, span: float, **options: Any) -> OdeSolver:
    """A solver from the time 0 to `span`. The `options` are scipy's."""

    def linearise(t: float, y: Array, _rates: Array | None = None) -> _Combination:
        problem.linearise(t, y)
        return _Combination(0.0, 1.0)

    solver = METHODS[method](problem.rates, 0.0, y, span, jac=csc_array((y.size, y.size)), **options)
    solver.I, solver.J, solver.jac = _Combination(1.0, 0.0), linearise(0.0, y), linearise
    solver.lu = lambda matrix: problem.factorise(matrix.a, matrix.b.real)
    solver.solve_lu = lambda solve, right_side: solve(right_side)
    return solver
