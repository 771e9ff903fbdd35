"""LU factorisations of many matrices that have one pattern, each by the fastest method that is stable."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs
from scipy.sparse import csc_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.linear.factors import Factors, Linearisation, equilibrated

if TYPE_CHECKING:
    from cryonet.native.lu import FixedPattern

# Up to this size, and this many multiplications, LAPACK's LU of a band is faster than SuperLU.
BAND_SIZE, BAND_WORK = 2000, 200_000
# Pivots that have served this many matrices have repaid the work of finding their fill.
REPAID = 10
# A row with more entries than this, and than the root of the matrix's size, is a sum over many cells.
LONG_ROW = 32
# The pivots that depend on such a row's pivot move with it, to this depth.
DEPENDENT_PIVOTS = 8


class Factoriser:
    """A `strong_diagonal` needs little or no pivoting.

    In compiled code the pivots stay fixed, so that their order and fill are found only once. A matrix for
    which they are not stable goes to SuperLU.
    """

    def __init__(self, pattern: csc_array, *, strong_diagonal: bool = False) -> None:
        self._pattern, self._strong_diagonal = pattern, strong_diagonal
        self._fixed: FixedPattern | None = None
        self._served = self._failures = 0
        self._patience = 2

    def __call__(self, data: NDArray, scale: Array, *, is_compiled: bool = False) -> Linearisation:
        """`data` holds the entries in the pattern's order, and `scale` the size of each unknown."""
        if is_compiled:
            return self._with_fixed_pivots(data, scale)
        if self._band is not None:
            return _BandFactors(self._band, *equilibrated(self._pattern, data, scale), scale)
        return Factors(self._matrix(data), scale, strong_diagonal=self._strong_diagonal)

    def _with_fixed_pivots(self, data: NDArray, scale: Array) -> Linearisation:
        from cryonet.native.lu import FixedPattern

        if self._fixed is None:
            rows = None if self._strong_diagonal else self._heaviest_rows(data, scale)
            self._fixed = FixedPattern.in_minimum_degree_order(self._pattern, rows)
        if factors := self._fixed.factorise_if_stable(data, scale):
            self._served, self._failures = self._served + 1, 0
            return factors
        pivoted = Factors(self._matrix(data), scale, strong_diagonal=self._strong_diagonal)
        self._failures += 1
        if self._failures >= self._patience:
            # SuperLU's pivots take the place of those that failed, but ever more rarely if they do not last.
            self._patience = 2 if self._served >= REPAID else 2 * self._patience
            self._fixed = FixedPattern(self._pattern, *self._long_rows_last(*pivoted.pivot_places()))
            self._served = self._failures = 0
        return pivoted

    def _long_rows_last(self, row_places: NDArray, column_places: NDArray) -> tuple[NDArray, NDArray]:
        """A fixed pattern is symmetric, so an early pivot in a long row would fill all that follows it."""
        size = row_places.size
        is_late = np.zeros(size, dtype=bool)
        is_late[row_places] = np.bincount(self._pattern.indices, minlength=size) > max(LONG_ROW, size**0.5)
        rows = row_places[self._pattern.indices]
        columns = column_places.repeat(np.diff(self._pattern.indptr))
        for _ in range(DEPENDENT_PIVOTS):
            is_late[rows[is_late[columns] & (rows > columns)]] = True
        new_places = np.argsort(np.argsort(is_late, kind="stable"))
        return new_places[row_places], new_places[column_places]

    def _heaviest_rows(self, data: NDArray, scale: Array) -> NDArray:
        from cryonet.native.matching import heaviest_rows

        rows = heaviest_rows(self._pattern, np.abs(equilibrated(self._pattern, data, scale)[0]))
        if rows is None:
            raise SolverError("the Jacobian is singular")
        return rows

    def _matrix(self, data: NDArray) -> csc_array:
        return csc_array((data, self._pattern.indices, self._pattern.indptr), shape=self._pattern.shape)

    @cached_property
    def _band(self) -> "_Band | None":
        size = self._pattern.shape[0]
        if not (self._pattern.nnz and size <= BAND_SIZE):
            return None
        band = _Band(self._pattern)
        return band if size * band.below * (band.below + band.above) <= BAND_WORK else None


class _Band:
    """An order of the unknowns that keeps a pattern near its diagonal, and LAPACK's storage for it."""

    def __init__(self, pattern: csc_array) -> None:
        self.order = reverse_cuthill_mckee(pattern).astype(np.intp)
        self.place = np.argsort(self.order)
        rows, columns = self.place[pattern.indices], np.repeat(self.place, np.diff(pattern.indptr))
        self.below, self.above = int((rows - columns).max(initial=0)), int((columns - rows).max(initial=0))
        self.height = 2 * self.below + self.above + 1
        self.targets = columns * self.height + self.below + self.above + rows - columns


class _BandFactors:
    def __init__(self, band: _Band, data: NDArray, row_scale: Array, scale: Array) -> None:
        self.row_scale, self._band, self._scale = row_scale, band, scale
        factorise, self._substitute = get_lapack_funcs(("gbtrf", "gbtrs"), (data,))
        storage = np.zeros(band.height * scale.size, data.dtype)
        storage[band.targets] = data
        self._lu, self._swaps, zero_pivot = factorise(
            storage.reshape(-1, band.height).T, band.below, band.above, overwrite_ab=True
        )
        if zero_pivot:
            raise SolverError("the Jacobian is singular")

    def solve(self, rhs: NDArray) -> NDArray:
        band = self._band
        ordered = (rhs / self.row_scale)[band.order]
        solution, _ = self._substitute(
            self._lu, band.below, band.above, ordered, self._swaps, overwrite_b=True
        )
        return solution[band.place] * self._scale
