"""Factorisations of a large network's Jacobian from which the flows are taken out first.

What is left, the Schur complement, has one unknown for each junction of a network of ducts.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from cryonet.compiler.backend import may_compile
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices
from cryonet.solvers.linear.factoriser import Factoriser
from cryonet.solvers.linear.factors import Factors, Linearisation, equilibrated

# From this many unknowns on, it pays to take the flows out before factorising.
CONDENSED_SIZE = 2000
# From this many junctions on, a few compiled factorisations repay the loading of numba.
COMPILED_JUNCTIONS = 5000
# The residual, of a solve with a right-hand side of order one, beyond which that has cost too many digits.
CONDENSED_RESIDUAL = 1e-5


def network_factoriser(pattern: csc_array, is_flow: NDArray[np.bool_]) -> "Factoriser | Condenser":
    """A `Condenser` if the matrix is large and most of its unknowns are flows."""
    flows = np.flatnonzero(is_flow)
    if pattern.shape[0] < CONDENSED_SIZE or 2 * flows.size < is_flow.size:
        return Factoriser(pattern)
    entries = pattern[:, flows].tocoo()
    alone = np.bincount(entries.row)[entries.row] == 1
    columns, first = np.unique(entries.col[alone], return_index=True)
    if not 0 < columns.size < is_flow.size:
        return Factoriser(pattern)
    return Condenser(pattern, entries.row[alone][first], flows[columns])


class Condenser:
    """Each of the `rows` is an equation that one of the flows in `columns` has to itself."""

    def __init__(self, pattern: csc_array, rows: Indices, columns: Indices) -> None:
        self.pattern, everything = pattern, np.arange(pattern.shape[0])
        self.rows, self.other_rows = rows, np.delete(everything, rows)
        self.columns, self.other_columns = columns, np.delete(everything, columns)
        # Each block holds the places of its entries among the matrix's, counted from 1.
        places = csc_array((np.arange(1, pattern.nnz + 1), pattern.indices, pattern.indptr), pattern.shape)
        flows, rest = places[:, columns].tocsr(), places[:, self.other_columns].tocsr()
        self.pivots, self.sums, self.drives = flows[rows].diagonal() - 1, flows[self.other_rows], rest[rows]
        direct, sums = rest[self.other_rows].tocoo(), self.sums.tocoo()
        through = self.drives[sums.col].tocoo()  # A path for each flow in a sum and each of its drives.
        self._direct = direct.data - 1
        self._paths = sums.data[through.row] - 1, self.pivots[sums.col[through.row]], through.data - 1
        size = self.other_rows.size
        rows, columns = np.append(direct.row, sums.row[through.row]), np.append(direct.col, through.col)
        keys, self._targets = np.unique(columns.astype(np.int64) * size + rows, return_inverse=True)
        complement = csc_array((np.ones(keys.size), (keys % size, keys // size)), shape=(size, size))
        self._factoriser = Factoriser(complement)
        self._is_compiled = size >= COMPILED_JUNCTIONS and may_compile()

    def __call__(self, data: Array, scale: Array, *, is_compiled: bool = False) -> Linearisation:
        scaled, row_scale = equilibrated(self.pattern, data, scale)
        try:
            complement = self._complement(scaled, is_compiled or self._is_compiled)
        except SolverError:
            return Factors(_filled(self.pattern, data), scale)
        return _CondensedFactors(self, scaled, row_scale, scale, complement)

    def _complement(self, scaled: Array, is_compiled: bool) -> Linearisation:
        if not scaled[self.pivots].all():
            raise SolverError("a flow is not determined by its own equation")
        sums, pivots, drives = (scaled[places] for places in self._paths)
        entries = np.bincount(self._targets, np.append(scaled[self._direct], -sums * drives / pivots))
        return self._factoriser(entries, np.ones(self.other_rows.size), is_compiled=is_compiled)


class _CondensedFactors:
    """Each solve is refined once and checked. If it fails the check, the whole matrix is factorised."""

    def __init__(
        self, form: Condenser, scaled: Array, row_scale: Array, scale: Array, complement: Linearisation
    ) -> None:
        self.row_scale, self._scale, self._form, self._complement = row_scale, scale, form, complement
        self._matrix, self._pivots = _filled(form.pattern, scaled), scaled[form.pivots]
        self._sums, self._drives = (_filled(part, scaled[part.data - 1]) for part in (form.sums, form.drives))
        self._whole: Factors | None = None

    def solve(self, rhs: Array) -> Array:
        rhs = rhs / self.row_scale
        if self._whole is None:
            solution = self._substitute(rhs)
            solution += self._substitute(rhs - self._matrix @ solution)
            if np.abs(self._matrix @ solution - rhs).max() <= CONDENSED_RESIDUAL * np.abs(rhs).max():
                return solution * self._scale
            self._whole = Factors(self._matrix, np.ones(rhs.size))
        return self._whole.solve(rhs) * self._scale

    def _substitute(self, rhs: Array) -> Array:
        form, solution = self._form, np.empty_like(rhs)
        flows = rhs[form.rows] / self._pivots
        rest = self._complement.solve(rhs[form.other_rows] - self._sums @ flows)
        solution[form.other_columns] = rest
        solution[form.columns] = flows - self._drives @ rest / self._pivots
        return solution


def _filled(pattern: csc_array | csr_array, data: Array) -> csc_array | csr_array:
    return type(pattern)((data, pattern.indices, pattern.indptr), shape=pattern.shape)
