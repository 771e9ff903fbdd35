"""LU factorisation of a Jacobian, scaled so that pivoting does not depend on units."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import SuperLU, splu

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices

# From this many unknowns on, it pays to take the flows out before factorising.
CONDENSED_SIZE = 2000
# The residual, of a solve with a right-hand side of order one, beyond which that has cost too many digits.
CONDENSED_RESIDUAL = 1e-5

Pivots = tuple[Indices, Indices]


def flow_pivots(pattern: csc_array, is_flow: NDArray[np.bool_]) -> Pivots | None:
    """Rows and columns of the flows that have an equation to themselves, if that is worth knowing."""
    flows = np.flatnonzero(is_flow)
    if pattern.shape[0] < CONDENSED_SIZE or 2 * flows.size < is_flow.size:
        return None
    entries = pattern[:, flows].tocoo()
    alone = np.bincount(entries.row)[entries.row] == 1
    columns, first = np.unique(entries.col[alone], return_index=True)
    return entries.row[alone][first], flows[columns]


class Factors:
    """`scale` is the typical magnitude of each unknown."""

    def __init__(self, jacobian: csc_array, scale: Array, pivots: Pivots | None = None) -> None:
        scaled = jacobian.data * np.repeat(scale, np.diff(jacobian.indptr))
        # How much each equation moves when every unknown moves by its scale.
        self.row_scale = np.bincount(jacobian.indices, np.abs(scaled), minlength=jacobian.shape[0])
        if not (np.isfinite(self.row_scale).all() and self.row_scale.all()):
            raise SolverError("the Jacobian is singular or not finite")
        scaled /= self.row_scale[jacobian.indices]
        self._scale, self._matrix = (
            scale,
            csc_array((scaled, jacobian.indices, jacobian.indptr), shape=jacobian.shape),
        )
        self._lu: SuperLU | _Condensed
        try:
            self._lu = _factorised(self._matrix) if pivots is None else _Condensed(self._matrix, *pivots)
        except SolverError:
            if pivots is None:
                raise
            self._lu = _factorised(self._matrix)

    def solve(self, rhs: Array) -> Array:
        rhs = rhs / self.row_scale
        solution = self._lu.solve(rhs)
        if isinstance(self._lu, _Condensed):
            solution += self._lu.solve(rhs - self._matrix @ solution)
            if not np.abs(self._matrix @ solution - rhs).max() <= CONDENSED_RESIDUAL * np.abs(rhs).max():
                self._lu = _factorised(self._matrix)
                solution = self._lu.solve(rhs)
        return solution * self._scale

    def solve_transposed(self, rhs: Array) -> Array:
        lu = _factorised(self._matrix) if isinstance(self._lu, _Condensed) else self._lu
        return lu.solve(rhs * self._scale, trans="T") / self.row_scale


def _factorised(matrix: csc_array) -> SuperLU:
    try:
        # A network's factors have no dense blocks to speak of, so supernodes would only cost time.
        return splu(matrix, relax=1, panel_size=2)
    except RuntimeError as error:
        raise SolverError("the Jacobian is singular") from error


class _Condensed:
    """Factors of the Schur complement, which in a network of ducts has one unknown for each junction."""

    def __init__(self, matrix: csc_array, rows: Indices, columns: Indices) -> None:
        everything = np.arange(matrix.shape[0])
        self._rows, self._other_rows = rows, np.delete(everything, rows)
        self._columns, self._other_columns = columns, np.delete(everything, columns)
        flows, rest = matrix[:, columns].tocsr(), matrix[:, self._other_columns].tocsr()
        self._pivots = flows[rows].diagonal()
        if not self._pivots.all():
            raise SolverError("a flow is not determined by its own equation")
        self._sums, self._drives = flows[self._other_rows], diags_array(1 / self._pivots) @ rest[rows]
        self._lu = _factorised(csc_array(rest[self._other_rows] - self._sums @ self._drives))

    def solve(self, rhs: Array) -> Array:
        solution, flows = np.empty_like(rhs), rhs[self._rows] / self._pivots
        rest = solution[self._other_columns] = self._lu.solve(rhs[self._other_rows] - self._sums @ flows)
        solution[self._columns] = flows - self._drives @ rest
        return solution
