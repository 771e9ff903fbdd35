"""The method of scipy's `BDF`, with its loops in compiled code. Importing this module imports numba.

The formulas are the numerical differentiation formulas of Shampine and Reichelt, as scipy has them. With
compiled rates and factors, scipy's own array operations would take most of a step's time.
"""

import math
from collections.abc import Callable

import numpy as np

from cryonet.language.curve import Array
from cryonet.native import bdf_loops
from cryonet.native.jit import compiled
from cryonet.solvers.integration.stiff_problem import NEWTON_TOLERANCE, Solve, StiffProblem

MAX_ORDER, NEWTON_ITERATIONS = 5, 4
# Of Newton's tolerance: a correction that is rounding, and says nothing of the rate of convergence.
# Flows have much of it. Elsewhere, to accept as much would let a steep root ring from step to step.
NOISE, FLOW_NOISE = 1e-4, 0.03
# Of a step's tolerance: if the corrections stop shrinking and none is larger, they are rounding too.
STALLED = 1e-3
# The error that Newton's method leaves may span a steep root, across which it then swings at every step.
# So when its failures outnumber half of its successes by this many, its tolerance is cut to a tenth.
MOST_FAILURES, TIGHTEST_NEWTON = 15, 1e-3 * NEWTON_TOLERANCE
MIN_FACTOR, MAX_FACTOR = 0.2, 10.0
# By order: Shampine and Reichelt's constants, and the coefficients that follow from them.
KAPPA = np.array([0, -0.1850, -1 / 9, -0.0823, -0.0415, 0])
GAMMA = np.append(0, np.cumsum(1 / np.arange(1, MAX_ORDER + 1)))
ALPHA = ((1 - KAPPA) * GAMMA).tolist()
ERROR_CONSTANT = (KAPPA * GAMMA + 1 / np.arange(1, MAX_ORDER + 2)).tolist()
WEIGHTS = {order: GAMMA[1 : order + 1] / ALPHA[order] for order in range(1, MAX_ORDER + 1)}

_predict = compiled(bdf_loops.predict, "(f8[:, ::1], f8[::1], f8[::1], f8[::1])")
_defect = compiled(bdf_loops.defect, "(f8[::1], f8, f8[::1], f8[::1])", "reassoc")
_correct = compiled(bdf_loops.correct, "(f8[::1], f8[::1], f8[::1], f8[::1], f8)", "reassoc")
_norm = compiled(bdf_loops.norm, "(f8[::1], f8[::1], f8[::1], f8)", "reassoc")
_advance = compiled(bdf_loops.advance, "(f8[:, ::1], i8, f8[::1])")
_rescale = compiled(bdf_loops.rescale, "(f8[:, ::1], i8, f8)")


class CompiledBDF:
    """Integrates from the time 0 to `span`, with the attributes of scipy's solvers. `atol` may be edited.

    With `algebraic_atol`, `y` ends with as many `unknowns`, whose rates are residuals that must be zero.
    """

    def __init__(
        self,
        problem: StiffProblem,
        y: Array,
        span: float,
        *,
        rtol: float,
        atol: Array,
        first_step: float,
        max_step: float = math.inf,
        max_order: int = MAX_ORDER,
        algebraic_atol: Array | None = None,
        has_flow: bool = False,
    ) -> None:
        self.t = self.t_old = self.step_size = 0.0
        self._count, self.status = atol.size, "running"
        self.y, self.unknowns = y[: self._count], y[self._count :]
        self._problem, self._span, self.max_step, self._max_order = problem, span, max_step, max_order
        self._atol, self._rtol = atol, rtol
        self._newton_atol = atol if algebraic_atol is None else np.append(atol, algebraic_atol)
        rounding = 10 * math.ulp(1.0) / rtol
        self._newton_tolerance = max(NEWTON_TOLERANCE, rounding)
        self._tightest = self._newton_tolerance if has_flow else max(TIGHTEST_NEWTON, rounding)
        self._noise, self._failures = FLOW_NOISE if has_flow else NOISE, 0.0
        self._length, self._order, self._equal_steps = float(first_step), 1, 0
        self._differences = np.zeros((MAX_ORDER + 3, y.size))
        self._differences[:2] = y, first_step * problem.rates(0.0, y)
        self._differences[1, self._count :] = 0.0
        self._history = np.empty(y.size)
        self._solve: Solve | None = None

    def step(self) -> None:
        shortest = 10 * math.ulp(self.t)
        if not shortest <= self._length <= self.max_step:
            self._set_length(min(max(self._length, shortest), self.max_step))
        while self._length >= shortest:
            if self._try_step():
                self.status = "finished" if self.t == self._span else "running"
                return
        self.status = "failed"

    def dense_output(self) -> Callable[[float], Array]:
        """The states as a function of time within the last step."""
        differences = self._differences[: self._order + 1, : self._count].copy()
        end, length = self.t, self._length

        def states_at(t: float) -> Array:
            basis = [1.0]
            for j in range(len(differences) - 1):
                basis.append(basis[-1] * ((t - end) / length + j) / (j + 1))
            return np.dot(basis, differences)

        return states_at

    def _try_step(self) -> bool:
        """Take a step, or else prepare a better try."""
        t = self.t + self._length
        if t > self._span:
            t, self._solve = self._span, None
            self._set_length(t - self.t)
        self._length, order = t - self.t, self._order
        y, correction = np.empty(self._history.size), np.zeros(self._history.size)
        _predict(self._differences, WEIGHTS[order], y, self._history)
        iterations = self._converge(t, y, correction)
        self._count_failures(iterations is None)
        if iterations is None:
            self._solve = None
            self._set_length(self._length / 2)
            return False
        safety = 0.9 * (2 * NEWTON_ITERATIONS + 1) / (2 * NEWTON_ITERATIONS + iterations)
        gain = self._gain(order, correction, y)
        if gain < 1:
            self._set_length(max(MIN_FACTOR, safety * gain) * self._length)
            return False
        self.t_old, self.t, self.step_size = self.t, t, self._length
        self.y, self.unknowns = y[: self._count], y[self._count :]
        _advance(self._differences, order, correction)
        self._equal_steps += 1
        if self._equal_steps > order:
            self._choose_order_and_length(gain, safety)
        return True

    def _converge(self, t: float, y: Array, correction: Array) -> int | None:
        """Newton's method, in place. Returns its iterations, or None if it fails."""
        factor, last = self._length / ALPHA[self._order], math.nan
        count, is_fresh = self._count, self._solve is None
        self._newton_atol[:count] = self._atol
        for iteration in range(1, NEWTON_ITERATIONS + 1):
            right_side = self._problem.rates(t, y)
            if not _defect(right_side, factor, self._history[:count], correction):
                return None
            if self._solve is None:  # J costs less than its factors, so each factorisation takes a new one.
                self._problem.linearise()
                self._solve = self._problem.factorise(1.0, -factor)
            change = self._solve(right_side)
            size = _correct(change, y, correction, self._newton_atol, self._rtol)
            if size == 0 or (is_fresh and size < self._noise * self._newton_tolerance):
                return iteration
            if iteration > 1:
                rate = size / last
                error = size * rate / (1 - rate) if rate < 1 else math.inf
                if error < self._newton_tolerance:
                    return iteration
                if not rate < 1 or error * rate ** (NEWTON_ITERATIONS - iteration) > self._newton_tolerance:
                    return iteration if is_fresh and size * math.sqrt(y.size) < STALLED else None
            last = size
        return None

    def _count_failures(self, has_failed: bool) -> None:
        self._failures = self._failures + 1 if has_failed else max(self._failures - 0.5, 0.0)
        if self._failures > MOST_FAILURES:
            self._failures, self._newton_tolerance = 0.0, max(self._newton_tolerance / 10, self._tightest)

    def _gain(self, order: int, next_difference: Array, y: Array) -> float:
        """How many times longer the step could have been at this order."""
        error = ERROR_CONSTANT[order] * _norm(next_difference, y[: self._count], self._atol, self._rtol)
        return error ** (-1 / (order + 1)) if error else math.inf

    def _choose_order_and_length(self, gain: float, safety: float) -> None:
        gains = {self._order: gain}
        for order in (self._order - 1, self._order + 1):
            if 1 <= order <= self._max_order:
                gains[order] = self._gain(order, self._differences[order + 1], self.y)
        self._order = max(sorted(gains), key=gains.__getitem__)
        self._set_length(min(MAX_FACTOR, safety * gains[self._order]) * self._length)
        self._solve = None

    def _set_length(self, length: float) -> None:
        _rescale(self._differences, self._order, length / self._length)
        self._length, self._equal_steps = length, 0
