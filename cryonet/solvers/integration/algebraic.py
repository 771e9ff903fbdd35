"""The algebraic unknowns of a transient, for given states."""

import numpy as np

from cryonet.compiler.backend import Routine
from cryonet.compiler.evaluator import Evaluator
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.equilibrium import solve_from
from cryonet.solvers.linear.factors import Linearisation
from cryonet.solvers.nonlinear.newton import Newton

QUICK_ITERATIONS = 15


class AlgebraicSolver:
    """Finds the explicit unknowns by substitution, and the rest by Newton's method. It works in place."""

    def __init__(self, system: System, evaluator: Evaluator, tolerance: float) -> None:
        self._system, stages, backend = system, system.stages, evaluator.backend
        self._explicit = [(Routine(backend, *stage.work), stage) for stage in stages.explicit]
        self._before, self._after = Routine(backend, *stages.before), Routine(backend, *stages.after)
        self._implicit = stages.implicit
        self._newton = _ImplicitNewton(system, evaluator, tolerance) if stages.implicit.size else None

    def settle(self, vector: Array) -> None:
        """Find the unknowns, however hard that is."""
        self._substitute(vector)
        unknowns = self._system.unknowns
        if self._explicit and not (is_finite := np.isfinite(vector[unknowns])).all():
            names = self._system.flat.names(self._system.layout.owner[unknowns[~is_finite]])
            raise SolverError(f"the equations of {names} are not finite")
        if self._newton:
            vector[:] = solve_from(self._newton, vector)

    def update(self, vector: Array) -> None:
        """Find the unknowns, and then all views and terms. If that is hard, raise `SolverError` soon."""
        self._substitute(vector)
        if self._newton:
            try:
                self._try_newton(self._newton, vector, damped=False)
            except SolverError:
                self._try_newton(self._newton, vector, damped=True)
        self._after(vector, vector)

    def take(self, vector: Array, implicit: Array) -> None:
        """Take these values of the implicit unknowns, and find the others."""
        vector[self._implicit] = implicit
        self._find_explicit(vector)

    def finish(self, vector: Array) -> None:
        """After `take`, work out all views and terms."""
        assert self._newton
        self._before(vector, vector)
        self._newton.within(vector, vector)
        self._after(vector, vector)

    def _substitute(self, vector: Array) -> None:
        self._find_explicit(vector)
        self._before(vector, vector)

    def _find_explicit(self, vector: Array) -> None:
        for work, stage in self._explicit:
            work(vector, vector)
            vector[stage.unknowns] = stage.definitions @ vector

    def _try_newton(self, newton: Newton, vector: Array, damped: bool) -> None:
        start = vector[self._implicit]
        try:
            newton.solve(vector, damped=damped, iterations=QUICK_ITERATIONS)
        except SolverError:
            vector[self._implicit] = start
            raise


class _ImplicitNewton(Newton):
    """Newton's method on the implicit unknowns. It works out only what changes with them."""

    def __init__(self, system: System, evaluator: Evaluator, tolerance: float) -> None:
        stages = system.stages
        super().__init__(system.restricted(stages.rows, stages.implicit), tolerance)
        self._evaluator, self.within = evaluator, Routine(evaluator.backend, *stages.within)
        # Where rates are among the unknowns, what the tolerance leaves is noise that shortens every step.
        has_rates = np.isin(system.layout.rate_of[system.states], stages.implicit).any()
        self.takes_last_step = bool(has_rates and not system.hints.has_role("carrier").any())

    def residual(self, vector: Array) -> Array:
        self.within(vector, vector)
        return self.system.core @ vector

    def factorise(self, vector: Array) -> Linearisation:
        entries = self.system.jacobian.entries(self._evaluator.slopes(vector))
        is_compiled = self._evaluator.backend.is_compiled
        self.factors = self._factoriser(entries, self._size(vector), is_compiled=is_compiled)
        return self.factors
