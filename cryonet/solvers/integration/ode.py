"""A transient system as the ODE that scipy integrates. Algebraic unknowns are solved for within."""

import math
from typing import Any

import numpy as np
from scipy.integrate import OdeSolver

from cryonet.compiler.backend import Backend
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.integration.algebraic import AlgebraicSolver
from cryonet.solvers.integration.integrators import integrator
from cryonet.solvers.integration.step_matrix import StepMatrix
from cryonet.solvers.integration.stiff_problem import Solve

# The algebraic unknowns' tolerance, as a share of the integrator's.
INNER_TOLERANCE = 1e-4


class Ode:
    """The states, followed by the energies of `BALANCE`, between two breaks.

    Time counts from the start of the segment, so that a short step keeps its precision late in a run.
    """

    def __init__(self, system: System, vector: Array, rtol: float, *, is_one_of_many: bool = False) -> None:
        self.system, self.vector = system, vector.copy()
        self._count = system.states.size
        self.size = self._count + len(BALANCE)
        has_flow = bool(system.hints.has_role("carrier").any())
        size = system.states.size + system.unknowns.size
        self._backend = Backend.for_size(size, is_one_of_many or has_flow)
        self.evaluator = system.evaluator(self._backend)
        tolerance = max(INNER_TOLERANCE * rtol, 1e-10)
        self._algebraic = AlgebraicSolver(system, self.evaluator, tolerance) if system.unknowns.size else None
        self._rtol, self._step_matrix = rtol, StepMatrix(system)
        self._conditions: Conditions | None = None
        self._dae_solver: Any = None
        self._may_be_dae: bool | None = None
        self.discretes: tuple[float, ...] | None = None
        self._is_updated, self.last_failure = False, ""

    def begin(self, start: float, end: float, y: Array) -> None:
        """Enter a segment, at whose start the algebraic unknowns may jump."""
        self._start, self._end, self._dae_solver = start, end, None
        self.settle(0.0, y)

    def conditions(self, elapsed: float) -> Conditions:
        # A signal takes its new value at a break, which is not yet this segment's.
        time = min(self._start + elapsed, math.nextafter(self._end, -math.inf))
        span = self._end - self._start
        step = 1e-6 * min(span, max(abs(time), 1e-3))
        return Conditions(time, time_step=step if elapsed < span / 2 else -step, discretes=self.discretes)

    @property
    def is_compiled(self) -> bool:
        return self._backend.is_compiled

    def settle(self, elapsed: float, y: Array) -> Array:
        """The vector for these states, with its unknowns solved for, however hard that is."""
        self._place(elapsed, y)
        if self._algebraic and self._dae_solver and y is self._dae_solver.y:
            self._algebraic.take(self.vector, self._dae_solver.unknowns)
        elif self._algebraic:
            self._algebraic.settle(self.vector)
        return self.vector

    def evaluate(self, elapsed: float, y: Array, implicit: Array) -> Array:
        """The updated vector for these states and implicit unknowns, whether they agree or not."""
        assert self._algebraic
        self._place(elapsed, y)
        self._algebraic.take(self.vector, implicit)
        self._algebraic.finish(self.vector)
        self._is_updated = True
        return self.vector

    def typical_power(self, elapsed: float) -> float:
        """The larger of the powers that the loads supply now and, with the same states, at another time."""
        other = self.vector.copy()
        self.system.known.apply(other, self.conditions(elapsed))
        for vector in (self.vector, other):
            self.evaluator.update(vector)
        return max(abs(self.system.powers(vector)[0]) for vector in (self.vector, other))

    def rates(self, elapsed: float, y: Array) -> Array:
        self._is_updated = self._update(elapsed, y)
        if not self._is_updated:
            return np.full(self.size, np.nan)  # scipy then tries a shorter step.
        return self.system.watched @ self.vector

    def integrator(self, method: str, y: Array, span: float, **options: Any) -> OdeSolver:
        """A solver for this segment, which works like scipy's. The `options` are theirs, but for `rtol`."""
        if method == "BDF" and self._backend.is_compiled:
            from cryonet.solvers.integration.compiled_bdf import CompiledBDF
            from cryonet.solvers.integration.dae import Dae, suits_dae

            options["has_flow"] = bool(self.system.hints.has_role("carrier").any())
            if self._may_be_dae is None:
                self._may_be_dae = suits_dae(self.system)
            if self._may_be_dae:
                self._dae_solver = Dae(self).integrator(y, span, self._rtol, **options)
                return self._dae_solver
            return CompiledBDF(self, y, span, rtol=self._rtol, **options)
        return integrator(method, self, y, span, rtol=self._rtol, **options)

    def fall_back(self) -> bool:
        """After a stall, take a sturdier integrator. Returns whether there is one.

        The compiled BDF copes with rounding that stops scipy's, and an ODE with starts that stop a DAE.
        """
        self._may_be_dae = False
        return self._dae_solver is not None or self._backend.compile_now()

    def linearise(self) -> None:
        """Where there is no Jacobian, the last one stays in use."""
        if self._is_updated:
            try:
                self._step_matrix.linearise(self.vector, self.evaluator.slopes(self.vector))
            except SolverError as error:
                self.last_failure = str(error)
        if not self._step_matrix.is_linearised:
            raise SolverError(self.last_failure)

    def factorise(self, a: complex, b: float, has_implicit: bool = False) -> Solve:
        return self._step_matrix.factorise(a, b, is_compiled=self.is_compiled, has_implicit=has_implicit)

    def _place(self, elapsed: float, y: Array) -> None:
        if self._conditions is None or self.system.known.vary_with_time or self.discretes:
            conditions = self.conditions(elapsed)
            if conditions != self._conditions:
                self.system.known.apply(self.vector, conditions)
                self._conditions = conditions
        self.vector[self.system.states] = y[: self._count]

    def _update(self, elapsed: float, y: Array) -> bool:
        self._place(elapsed, y)
        self._backend.count_evaluation()
        try:
            (self._algebraic or self.evaluator).update(self.vector)
        except SolverError as error:
            self.last_failure = str(error)
            return False
        return True
