"""A transient system as the ODE that scipy integrates. Algebraic unknowns are solved for within."""

import math

import numpy as np
from scipy.sparse import coo_array, csc_array

from cryonet.compiler.givens import Conditions
from cryonet.compiler.jacobian import Jacobian
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.network.circuit import cluster_labels
from cryonet.solvers.equilibrium import solve_from
from cryonet.solvers.newton import Newton

# Up to this many states, dense algebra is the faster.
DENSE_SIZE = 70
INNER_ITERATIONS = 15
INNER_TOLERANCE = 1e-10


class Ode:
    """The states, followed by the energies of `BALANCE`, between two breaks.

    Time counts from the start of the segment, so that a short step keeps its precision late in a run.
    """

    def __init__(self, system: System, vector: Array) -> None:
        self.system, self.vector = system, vector.copy()
        self._count = system.states.size
        self.size = self._count + len(BALANCE)
        self._newton = Newton(system, INNER_TOLERANCE) if system.unknowns.size else None
        self._by_states = Jacobian(system.watched, system.slopes, system.states)
        if self._newton:
            self._by_unknowns = Jacobian(system.watched, system.slopes, system.unknowns)
            self._response = _CoreResponse(system)
        self._last_jacobian: csc_array | Array | None = None
        self._conditions: Conditions | None = None
        self.last_failure = ""

    def begin(self, start: float, end: float, y: Array) -> None:
        """Enter a segment, at whose start the algebraic unknowns may jump."""
        self._start, self._end = start, end
        self.settle(0.0, y)

    def conditions(self, elapsed: float) -> Conditions:
        # A signal takes its new value at a break, which is not yet this segment's.
        time = min(self._start + elapsed, math.nextafter(self._end, -math.inf))
        span = self._end - self._start
        step = 1e-6 * min(span, max(abs(time), 1e-3))
        return Conditions(time, time_step=step if elapsed < span / 2 else -step)

    def settle(self, elapsed: float, y: Array) -> Array:
        """The vector for these states, with its unknowns solved for, however hard that is."""
        self._place(elapsed, y)
        if self._newton:
            self.vector = solve_from(self._newton, self.vector)
        return self.vector

    def typical_power(self, elapsed: float) -> float:
        """The larger of the powers that the loads supply now and, with the same states, at another time."""
        other = self.vector.copy()
        self.system.givens.apply(other, self.conditions(elapsed))
        self.system.update(other)
        return max(abs(self.system.powers(vector)[0]) for vector in (self.vector, other))

    def rates(self, elapsed: float, y: Array) -> Array:
        if not self._update(elapsed, y):
            return np.full(self.size, np.nan)  # scipy then tries a shorter step.
        return self.system.watched @ self.vector

    def jacobian(self, elapsed: float, y: Array) -> csc_array | Array:
        if self._update(elapsed, y):
            try:
                self._last_jacobian = self._jacobian_here()
            except SolverError as error:
                self.last_failure = str(error)
        if self._last_jacobian is None:
            raise SolverError(self.last_failure)
        return self._last_jacobian

    def _jacobian_here(self) -> csc_array | Array:
        slopes = self.system.slopes(self.vector)
        matrix = self._by_states(slopes)
        if self._newton:
            matrix = csc_array(
                matrix + self._by_unknowns(slopes) @ self._response(self._newton, self.vector, slopes)
            )
        if not np.isfinite(matrix.data).all():
            raise SolverError("the Jacobian is not finite")
        starts = np.append(matrix.indptr, np.full(len(BALANCE), matrix.indptr[-1]))
        square = csc_array((matrix.data, matrix.indices, starts), shape=(self.size, self.size))
        return square.toarray() if self.size <= DENSE_SIZE else square

    def _place(self, elapsed: float, y: Array) -> None:
        if self._conditions is None or self.system.givens.signals:
            conditions = self.conditions(elapsed)
            if conditions != self._conditions:
                self.system.givens.apply(self.vector, conditions)
                self._conditions = conditions
        self.vector[self.system.states] = y[: self._count]

    def _update(self, elapsed: float, y: Array) -> bool:
        self._place(elapsed, y)
        if self._newton is None:
            self.system.update(self.vector)
            return True
        known = self.vector[self.system.unknowns]
        for damped in (False, True):
            try:
                self._newton.solve(self.vector, damped=damped, iterations=INNER_ITERATIONS)
            except SolverError as error:
                self.vector[self.system.unknowns], self.last_failure = known, str(error)
            else:
                return True
        return False


class _CoreResponse:
    """The slope of the unknowns by the states, kept sparse.

    The core falls into independent blocks, and one right-hand side serves a state of each of them.
    """

    def __init__(self, system: System) -> None:
        self._coupling = Jacobian(system.core, system.slopes, system.states)
        size, states = self._coupling.shape
        core, coupling = system.jacobian.pattern().tocoo(), self._coupling.pattern().tocoo()
        block = cluster_labels(2 * size, core.row, size + core.col)
        pairs, pair = np.unique(block[coupling.row] * max(states, 1) + coupling.col, return_inverse=True)
        pair_block, pair_state = np.divmod(pairs, max(states, 1))
        side = np.arange(pairs.size) - np.searchsorted(pair_block, pair_block)
        self._rhs_places, self._sides = (coupling.row, side[pair]), int(side.max(initial=0)) + 1
        members = coo_array((np.ones(size), (np.arange(size), block[size:])), shape=(size, block.max() + 1))
        reach = members.tocsc()[:, pair_block].tocoo()
        self._rows, self._columns, self._side = reach.row, pair_state[reach.col], side[reach.col]

    def __call__(self, newton: Newton, vector: Array, slopes: Array) -> csc_array:
        rhs = np.zeros((self._coupling.shape[0], self._sides))
        rhs[self._rhs_places] = -self._coupling(slopes).data
        solution = newton.factorise(vector).solve(rhs)
        return csc_array(
            (solution[self._rows, self._side], (self._rows, self._columns)), shape=self._coupling.shape
        )
