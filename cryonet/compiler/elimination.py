"""Gaussian elimination of the unknowns that appear only linearly: port flows above all, and rates.

What it leaves is the implicit core. If every node stores heat, a transient has none, and is a plain ODE.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from cryonet.compiler.operations import Product
from cryonet.language.curve import Array
from cryonet.network.flat import Indices

# Longer chains of substitutions would fill the matrix in, so they are left to Newton's method.
MAX_ROUNDS = 16


class Elimination:
    """Eliminates from `matrix` what it can of each group of `candidates`, the earlier groups first.

    The first `watched` rows are no equations: they are only rewritten in terms of what remains.
    """

    def __init__(self, matrix: csr_array, watched: int, candidates: list[NDArray[np.bool_]]) -> None:
        self.rounds: list[tuple[Indices, csr_array]] = []
        self.is_eliminated = np.zeros(matrix.shape[1], dtype=bool)
        rows = np.arange(matrix.shape[0])
        for is_candidate in candidates:
            for _ in range(MAX_ROUNDS):
                pivot_rows, columns, pivots = single_candidates(matrix, watched, is_candidate)
                if not columns.size:
                    break
                keep = np.ones(rows.size, dtype=bool)
                keep[pivot_rows] = False
                definitions, matrix, rows = matrix[pivot_rows], matrix[keep], rows[keep]
                definitions.data /= np.repeat(pivots, np.diff(definitions.indptr))
                matrix = matrix - matrix @ _placed(definitions, columns)
                self.rounds.append((columns, definitions))
                self.is_eliminated[columns] = True
        self.watched, self.core, self.core_rows = matrix[:watched], matrix[watched:], rows[watched:]

    def recover(self, vector: Array) -> None:
        """Fill in the eliminated slots."""
        for columns, definitions in reversed(self.rounds):
            vector[columns] = 0.0
            vector[columns] = 0.0 - definitions @ vector

    def substituted(self, rows: csr_array) -> csr_array:
        """The rows in terms of the slots that remain."""
        for columns, definitions in self.rounds:
            rows = rows - rows @ _placed(definitions, columns)
        return rows

    def recovery_steps(self) -> list[Product]:
        """The steps that do the same."""
        steps = []
        for columns, definitions in reversed(self.rounds):
            others = -definitions
            others.data[others.indices == columns.repeat(np.diff(others.indptr))] = 0.0
            others.eliminate_zeros()
            steps.append(Product(others, columns))
        return steps


def single_candidates(
    matrix: csr_array, watched: int, is_candidate: NDArray[np.bool_]
) -> tuple[Indices, Indices, Array]:
    """Rows that hold a single candidate, and so define it; of several, the shortest."""
    entries = np.flatnonzero(is_candidate[matrix.indices])
    lengths = np.diff(matrix.indptr)
    rows = np.repeat(np.arange(lengths.size), lengths)[entries]
    alone = (np.bincount(rows)[rows] == 1) & (rows >= watched)
    entries, rows = entries[alone], rows[alone]
    order = np.argsort(lengths[rows], kind="stable")
    columns, first = np.unique(matrix.indices[entries[order]], return_index=True)
    return rows[order[first]], columns, matrix.data[entries[order[first]]]


def _placed(definitions: csr_array, columns: Indices) -> csr_array:
    """A square matrix that has each definition in the row of the column that it defines."""
    size = definitions.shape[1]
    lengths = np.zeros(size + 1, dtype=definitions.indptr.dtype)
    lengths[columns + 1] = np.diff(definitions.indptr)
    return csr_array(
        (definitions.data, definitions.indices, np.cumsum(lengths, dtype=lengths.dtype)), shape=(size, size)
    )
