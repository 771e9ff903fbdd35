"""LU factorisation of a Jacobian, scaled so that pivoting does not depend on units."""

from typing import Protocol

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


class Linearisation(Protocol):
    """A factorised matrix. `row_scale` is how far each equation moves if each unknown moves by its scale."""

    row_scale: Array

    def solve(self, rhs: NDArray) -> NDArray: ...


def equilibrated(pattern: csc_array, data: NDArray, scale: Array) -> tuple[NDArray, Array]:
    """The entries of a matrix in which every unknown and every row has the size 1, and its `row_scale`."""
    scaled = data * scale.repeat(pattern.indptr[1:] - pattern.indptr[:-1])
    row_scale = np.bincount(pattern.indices, np.abs(scaled), minlength=pattern.shape[0])
    if not (np.isfinite(row_scale).all() and row_scale.all()):
        raise SolverError("the Jacobian is singular or not finite")
    return scaled / row_scale[pattern.indices], row_scale


class Factors:
    """SuperLU's factors. `scale` is the typical magnitude of each unknown."""

    def __init__(
        self,
        jacobian: csc_array,
        scale: Array,
        pivots: Pivots | None = None,
        *,
        strong_diagonal: bool = False,
    ) -> None:
        scaled, self.row_scale = equilibrated(jacobian, jacobian.data, scale)
        self._scale = scale
        self._matrix = csc_array((scaled, jacobian.indices, jacobian.indptr), shape=jacobian.shape)
        self._lu: SuperLU | _Condensed
        if pivots is None:
            self._lu = _factorised(self._matrix, strong_diagonal)
            return
        try:
            self._lu = _Condensed(self._matrix, *pivots)
        except SolverError:
            self._lu = _factorised(self._matrix)

    def pivot_places(self) -> Pivots:
        """The place of each row, and of each column, in the order of elimination."""
        lu = self._whole()
        return lu.perm_r, lu.perm_c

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
        return self._whole().solve(rhs * self._scale, trans="T") / self.row_scale

    def _whole(self) -> SuperLU:
        return _factorised(self._matrix) if isinstance(self._lu, _Condensed) else self._lu


def _factorised(matrix: csc_array, strong_diagonal: bool = False) -> SuperLU:
    try:
        if strong_diagonal:  # With a nearly symmetric pattern, this ordering is several times the faster.
            options = {"SymmetricMode": True}
            return splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4, relax=1, panel_size=1, options=options
            )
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
