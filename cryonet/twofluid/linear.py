"""Linear systems whose pattern never changes, so that ordering and fill are worked out once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu

from cryonet.twofluid.blocks import Array


def _products(left: sparse.csr_array, right: sparse.csr_array) -> tuple[NDArray, NDArray, NDArray, Array]:
    """Every left[k, i] * right[k, j], as (k, i, j, value)."""
    entries = left.tocoo()
    partners = right[entries.row].tocoo()
    picked = partners.row
    return entries.row[picked], entries.col[picked], partners.col, entries.data[picked] * partners.data


class LinearSystem:
    """The sum over `terms` of left.T @ diag(coefficients) @ right.

    There is no pivoting: the matrix must be diagonally dominant or have a positive definite symmetric part.
    """

    def __init__(self, terms: Sequence[tuple[sparse.csr_array, sparse.csr_array]]) -> None:
        from cryonet.twofluid import kernels

        self._kernels = kernels
        size = terms[0][0].shape[1]
        offsets = np.cumsum([0, *(left.shape[0] for left, _ in terms)])
        parts = [_products(left, right) for left, right in terms]
        source = np.concatenate([part[0] + offset for part, offset in zip(parts, offsets, strict=False)])
        rows, columns, weights = (np.concatenate([part[n] for part in parts]) for n in (1, 2, 3))

        pattern = sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
        pattern = (pattern + pattern.T).tocsc()
        # scipy offers SuperLU's minimum degree ordering only through a factorisation; this is the cheapest.
        dominant = (pattern + sparse.diags_array(2 * pattern.sum(axis=0) + 1)).tocsc()
        self._place = spilu(
            dominant,
            drop_tol=1,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        ).perm_c.astype(np.int64)
        self._order = np.argsort(self._place)
        ordered = pattern[self._order][:, self._order].tocsr()
        row_starts, filled = kernels.fill_pattern(
            ordered.indptr.astype(np.int64), ordered.indices.astype(np.int64)
        )
        by_rows = sparse.csr_array((np.ones(len(filled), bool), filled, row_starts), shape=(size, size))
        by_rows.sort_indices()
        by_columns = by_rows.tocsc()
        self._rows = by_rows.indptr.astype(np.uint32), by_rows.indices.astype(np.uint32)
        self._columns = by_columns.indptr.astype(np.uint32), by_columns.indices.astype(np.uint32)

        rows, columns = self._place[rows], self._place[columns]
        keys = np.repeat(np.arange(size) * size, np.diff(by_columns.indptr)) + by_columns.indices
        slots = np.searchsorted(keys, np.minimum(rows, columns) * size + np.maximum(rows, columns))
        targets = np.where(rows == columns, rows, size + 2 * slots + (rows < columns))
        self._assemble = sparse.csc_array(
            (weights, (targets, source)), shape=(size + 2 * len(keys), offsets[-1])
        )

    def solve(self, coefficients: Sequence[Array], right_side: Array) -> Array:
        values = self._assemble @ np.concatenate(coefficients)
        diagonal, pairs = values[: len(right_side)], values[len(right_side) :].reshape(-1, 2)
        self._kernels.factorise(*self._rows, *self._columns, pairs, diagonal)
        x = right_side[self._order]
        self._kernels.substitute(*self._columns, pairs, diagonal, x)
        return x[self._place]
