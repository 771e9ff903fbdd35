"""scipy's stiff integrators, with their linear algebra replaced by that of a `StepMatrix`.

scipy has no public way to do that, so this file alone knows the attributes `I`, `J`, `jac`, `lu`,
`solve_lu`, `newton_tol` and `error_const` of its solvers. A test checks that scipy still works through them.
"""

from functools import partial
from typing import Any

from numpy.typing import NDArray
from scipy.integrate import BDF, OdeSolver, Radau
from scipy.sparse import csc_array

from cryonet.language.curve import Array
from cryonet.solvers.integration.stiff_problem import NEWTON_TOLERANCE, Solve, StiffProblem

METHODS = {"BDF": BDF, "Radau": Radau}


class _Combination:
    """a I + b J. It stands in for scipy's matrices, which then are never formed."""

    __array_ufunc__ = None  # So that a product with one of numpy's numbers comes to `__rmul__`.

    def __init__(self, a: Any, b: Any) -> None:
        self.a, self.b = a, b

    def __rmul__(self, factor: Any) -> "_Combination":
        return _Combination(factor * self.a, factor * self.b)

    def __sub__(self, other: "_Combination") -> "_Combination":
        return _Combination(self.a - other.a, self.b - other.b)


class _FreshFactors:
    """Factors that are made at the first solve, which follows the rates at the predicted end of a step."""

    def __init__(self, problem: StiffProblem, matrix: _Combination) -> None:
        self._problem, self._matrix = problem, matrix
        self._solve: Solve | None = None

    def __call__(self, right_side: NDArray) -> NDArray:
        if self._solve is None:
            self._problem.linearise()
            self._solve = self._problem.factorise(self._matrix.a, self._matrix.b)
        return self._solve(right_side)


def integrator(
    method: str, problem: StiffProblem, y: Array, span: float, max_order: int = 5, **options: Any
) -> OdeSolver:
    """A solver from the time 0 to `span`. `max_order` is for BDF, and the `options` are scipy's."""

    def jacobian(t: float, y: Array, _rates: Array) -> _Combination:
        problem.rates(t, y)
        problem.linearise()
        return solver.J

    solver = METHODS[method](problem.rates, 0.0, y, span, jac=csc_array((y.size, y.size)), **options)
    solver.I, solver.J = _Combination(1.0, 0.0), _Combination(0.0, 1.0)
    solver.solve_lu = lambda solve, right_side: solve(right_side)
    if method == "BDF":
        # J costs less than its factors, so each factorisation takes a new one, and scipy never has to ask.
        solver.lu = partial(_FreshFactors, problem)
        solver.error_const[max_order + 1 :] = 1e100  # So that a higher order never looks better.
        solver.newton_tol = max(solver.newton_tol, NEWTON_TOLERANCE)
    else:
        solver.lu = lambda matrix: problem.factorise(matrix.a, matrix.b.real)
        solver.jac = jacobian
        jacobian(0.0, y, solver.f)
    return solver
