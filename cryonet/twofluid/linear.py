"""Linear systems whose pattern never changes, so that ordering and fill are worked out once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu

from cryonet.twofluid.blocks import Array

_PIECE = 50_000


def _products(left: sparse.csr_array, right: sparse.csr_array) -> tuple[NDArray, NDArray, NDArray, Array]:
    """Every left[k, i] * right[k, j], as (k, i, j, value)."""
    entries = left.tocoo()
    partners = right[entries.row].tocoo()
    picked = partners.row
    return entries.row[picked], entries.col[picked], partners.col, entries.data[picked] * partners.data


def _minimum_degree_places(pattern: sparse.csr_array) -> NDArray:
    # scipy offers SuperLU's ordering only through a factorisation; this is the cheapest.
    dominant = (pattern + sparse.diags_array(pattern.sum(axis=0) + 1)).tocsc()
    options = {"SymmetricMode": True}
    return spilu(dominant, 1, 1, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).perm_c


class LinearSystem:
    """The sum over `terms` of left.T @ diag(coefficients) @ right.

    There is no pivoting: the matrix must be diagonally dominant or have a positive definite symmetric part.
    """

    def __init__(self, terms: Sequence[tuple[sparse.csr_array, sparse.csr_array]]) -> None:
        from cryonet.twofluid import kernels

        self._kernels = kernels
        size = terms[0][0].shape[1]
        pattern = sparse.csr_array((size, size))
        for left, right in terms:
            pattern += abs(left).T @ abs(right)
        pattern = (pattern + pattern.T).sign()
        self._place = _minimum_degree_places(pattern).astype(np.int64)
        self._order = np.argsort(self._place)
        ordered = pattern[self._order][:, self._order].tocsr()
        starts, filled = kernels.fill_pattern(
            ordered.indptr.astype(np.int64), ordered.indices.astype(np.int64)
        )
        by_rows = sparse.csr_array((np.ones(len(filled), bool), filled, starts), shape=(size, size))
        by_rows.sort_indices()
        by_columns = by_rows.tocsc()
        self._rows = by_rows.indptr.astype(np.uint32), by_rows.indices.astype(np.uint32)
        self._columns = by_columns.indptr.astype(np.uint32), by_columns.indices.astype(np.uint32)

        keys = np.repeat(np.arange(size) * size, np.diff(by_columns.indptr)) + by_columns.indices
        parts = []
        for left, right in terms:
            # In pieces, because the products take several times the memory of the factors.
            for first in range(0, left.shape[0], _PIECE):
                piece = slice(first, first + _PIECE)
                parts.append(self._scatter(left[piece], right[piece], keys))
        #: From the coefficients to the diagonal and the pairs of entries beside it.
        self._assemble = sparse.hstack(parts, format="csc")

    def _scatter(self, left: sparse.csr_array, right: sparse.csr_array, keys: NDArray) -> sparse.csc_array:
        size = len(self._place)
        source, rows, columns, weights = _products(left, right)
        rows, columns = self._place[rows], self._place[columns]
        slots = np.searchsorted(keys, np.minimum(rows, columns) * size + np.maximum(rows, columns))
        targets = np.where(rows == columns, rows, size + 2 * slots + (rows < columns))
        indices = targets.astype(np.int32), source.astype(np.int32)
        return sparse.csc_array((weights, indices), shape=(size + 2 * len(keys), left.shape[0]))

    def solve(self, coefficients: Sequence[Array], right_side: Array) -> Array:
        values = self._assemble @ np.concatenate(coefficients)
        diagonal, pairs = values[: len(right_side)], values[len(right_side) :].reshape(-1, 2)
        self._kernels.factorise(*self._rows, *self._columns, pairs, diagonal)
        x = right_side[self._order]
        self._kernels.substitute(*self._columns, pairs, diagonal, x)
        return x[self._place]
