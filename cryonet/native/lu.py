"""A sparse LU factorisation whose pivots, ordering and fill are found once, for real or complex matrices."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu

from cryonet.native import lu_loops
from cryonet.native.jit import compiled

# Each loop's signature, where T is the type of the entries, and how it may change the rounding.
LOOPS = {
    "fill_pattern": ("(i8[::1], i8[::1])",),
    "factorise": ("(u4[::1], u4[::1], u4[::1], u4[::1], b1[::1], T[::1], T[::1], T[::1])", "contract"),
    "substitute": ("(u4[::1], u4[::1], T[::1], T[::1], T[::1], u4[::1], u4[::1], T[::1])", "contract"),
    "scatter": ("(u4[::1], u4[::1], T[::1], u4[::1], f8[::1], T[::1])",),
    "growth": ("(u4[::1], u4[::1], T[::1], T[::1], T[::1], f8[::1], f8[::1])",),
}
# Factors that have grown by more than this have lost too many digits.
MAX_GROWTH = 1e6


@cache
def _loop(name: str, dtype: Any = float) -> Callable[..., Any]:
    signature, *fastmath = LOOPS[name]
    entry = "c16" if np.dtype(dtype).kind == "c" else "f8"
    return compiled(getattr(lu_loops, name), signature.replace("T", entry), *fastmath)


def minimum_degree_places(pattern: sparse.csc_array) -> NDArray:
    """The place of each row and column of a symmetric pattern in an order that keeps the fill low."""
    # scipy offers SuperLU's ordering only through a factorisation; this is the cheapest.
    dominant = (pattern + sparse.diags_array(pattern.sum(axis=0) + 1)).tocsc()
    options = {"SymmetricMode": True}
    return spilu(
        dominant,
        1,
        1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,
        panel_size=1,
        options=options,
    ).perm_c


def pivot_places(matrix: sparse.csc_array, pivot_rows: NDArray) -> NDArray:
    """The place of each column in minimum-degree order, if its pivot lies in its entry of `pivot_rows`."""
    rows, columns = _entries(matrix)
    return minimum_degree_places(_symmetric(np.argsort(pivot_rows)[rows], columns, pivot_rows.size))


class FixedPattern:
    """The places of the factors of all matrices that have the entries of `matrix`.

    `row_places` and `column_places` give the place of each row and column in the order of elimination.
    """

    def __init__(self, matrix: sparse.csc_array, row_places: NDArray, column_places: NDArray) -> None:
        self._size = size = matrix.shape[0]
        self._matrix = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        self._entries = rows, columns = _entries(matrix)
        self._row_place, self._column_place = row_places.astype(np.int64), column_places.astype(np.int64)
        self.order = np.argsort(row_places).astype(np.uint32), np.argsort(column_places).astype(np.uint32)
        ordered = _symmetric(self._row_place[rows], self._column_place[columns], size)
        starts, filled = _loop("fill_pattern")(
            ordered.indptr.astype(np.int64), ordered.indices.astype(np.int64)
        )
        by_rows = sparse.csr_array((np.ones(len(filled), bool), filled, starts), shape=(size, size))
        by_rows.sort_indices()
        by_columns = by_rows.tocsc()
        self._rows = by_rows.indptr.astype(np.uint32), by_rows.indices.astype(np.uint32)
        self.columns = by_columns.indptr.astype(np.uint32), by_columns.indices.astype(np.uint32)
        first_keys = np.arange(size, dtype=np.int64) * size
        self._keys = np.repeat(first_keys, np.diff(by_columns.indptr)) + by_columns.indices
        self.length = size + 2 * len(filled)  # The diagonal, then what is below it, and then what is above.
        self._begins_panel = _panels(by_columns)

    @classmethod
    def in_minimum_degree_order(cls, matrix: sparse.csc_array, pivot_rows: NDArray | None = None) -> Self:
        """The pivot of each column is in its entry of `pivot_rows`, or else on the diagonal."""
        rows = np.arange(matrix.shape[0]) if pivot_rows is None else pivot_rows
        places = pivot_places(matrix, rows)
        return cls(matrix, places[np.argsort(rows)], places)

    def places(self, rows: NDArray, columns: NDArray) -> NDArray:
        """Where these entries of the matrix lie among the `length` values that `factorise` takes."""
        rows, columns, size = self._row_place[rows], self._column_place[columns], self._size
        slots = np.searchsorted(self._keys, np.minimum(rows, columns) * size + np.maximum(rows, columns))
        return np.where(rows == columns, rows, size + slots + self._keys.size * (rows < columns))

    def factorise(self, values: NDArray) -> "FixedFactors":
        """Overwrite `values` with the factors. Nothing checks that the pivots are good ones."""
        middle = self._size + self._keys.size
        parts = values[self._size : middle], values[middle:], values[: self._size]
        _loop("factorise", values.dtype)(*self._rows, *self.columns, self._begins_panel, *parts)
        return FixedFactors(self, parts)

    def factorise_if_stable(self, data: NDArray, scale: NDArray) -> "FixedFactors | None":
        """`data` holds a matrix's entries in compressed columns, and `scale` the size of each unknown."""
        values = np.zeros(self.length, data.dtype)
        sizes = _loop("scatter", data.dtype)(*self._matrix, data, self._targets, scale, values)
        try:
            factors = self.factorise(values)
        except ZeroDivisionError:  # numba raises it for a complex pivot, where a real one gives inf.
            return None
        factors.row_scale = sizes
        rows, columns = self.order
        growth = _loop("growth", data.dtype)(
            *self.columns, *factors.parts, scale.take(columns), sizes.take(rows)
        )
        return factors if growth <= MAX_GROWTH else None

    @cached_property
    def _targets(self) -> NDArray:
        return self.places(*self._entries).astype(np.uint32)


class FixedFactors:
    row_scale: NDArray  # |matrix| scale, if the factors were checked.

    def __init__(self, pattern: FixedPattern, parts: tuple[NDArray, NDArray, NDArray]) -> None:
        self.parts, self._dtype = parts, parts[0].dtype  # L, U, and the inverse of the pivots.
        self._arguments = *pattern.columns, *parts, *pattern.order
        self._substitute = _loop("substitute", self._dtype)

    def solve(self, right_side: NDArray) -> NDArray:
        solution = np.array(right_side, dtype=self._dtype)
        self._substitute(*self._arguments, solution)
        return solution


def _panels(lower: sparse.csc_array) -> NDArray[np.bool_]:
    """Marks the first of each four columns whose indices below those four are the same."""
    counts, columns = np.diff(lower.indptr), np.arange(lower.shape[1])
    parents = np.append(lower.indices, -1)[lower.indptr[:-1]]
    continues = np.append((parents == columns + 1)[:-1] & (counts[:-1] == counts[1:] + 1), False)
    last = np.minimum.accumulate(np.where(continues, columns.size, columns)[::-1])[::-1]
    return (last - columns) % 4 == 3


def _entries(matrix: sparse.csc_array) -> tuple[NDArray, NDArray]:
    return matrix.indices, np.arange(matrix.shape[1], dtype=np.int32).repeat(np.diff(matrix.indptr))


def _symmetric(rows: NDArray, columns: NDArray, size: int) -> sparse.csc_array:
    both = np.append(rows, columns).astype(np.int32), np.append(columns, rows).astype(np.int32)
    return sparse.csc_array((np.ones(2 * rows.size), both), shape=(size, size))
