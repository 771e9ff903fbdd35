"""Linear systems whose pattern never changes, so that ordering and fill are worked out once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cryonet.twofluid.blocks import Array

_PIECE = 50_000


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
        from cryonet.native.lu import FixedPattern

        size = terms[0][0].shape[1]
        entries = sparse.csr_array((size, size))
        for left, right in terms:
            entries += abs(left).T @ abs(right)
        self._pattern = FixedPattern.in_minimum_degree_order(entries.tocsc())
        parts = []
        for left, right in terms:
            # In pieces, because the products take several times the memory of the factors.
            for first in range(0, left.shape[0], _PIECE):
                piece = slice(first, first + _PIECE)
                parts.append(self._scatter(left[piece], right[piece]))
        #: From the coefficients to the values that are factorised.
        self._assemble = sparse.hstack(parts, format="csc")

    def _scatter(self, left: sparse.csr_array, right: sparse.csr_array) -> sparse.csc_array:
        source, rows, columns, weights = _products(left, right)
        indices = self._pattern.places(rows, columns).astype(np.int32), source.astype(np.int32)
        return sparse.csc_array((weights, indices), shape=(self._pattern.length, left.shape[0]))

    def solve(self, coefficients: Sequence[Array], right_side: Array) -> Array:
        return self._pattern.factorise(self._assemble @ np.concatenate(coefficients)).solve(right_side)
