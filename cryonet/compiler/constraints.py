"""Linear constraints between states, such as that of two inductors in series.

Each is differentiated once, and one of its states becomes an algebraic unknown: the method of Mattsson and
Söderlind, "Index reduction in differential-algebraic equations using dummy derivatives".
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space
from scipy.sparse import csr_array

from cryonet.compiler.hints import Hints
from cryonet.compiler.layout import Layout
from cryonet.language.curve import Array
from cryonet.network.flat import Indices, cluster_labels

# Of the largest weight in a constraint: what is smaller is rounding error.
NEGLIGIBLE = 1e-12


class Constraint(NamedTuple):
    """`weights @ vector[slots] + constant` is zero. It determines the state `demoted`."""

    slots: Indices
    weights: Array
    constant: float
    demoted: int


def find_constraints(
    rows: csr_array, layout: Layout, hints: Hints, states: Indices, is_known: NDArray[np.bool_]
) -> list[Constraint]:
    """The combinations of some over-determined rows that hold nothing but states and known values."""
    is_state = np.isin(layout.primary, states)
    is_fixed = np.zeros(rows.shape[1], dtype=bool)
    is_fixed[: layout.size] = is_state | is_known
    is_fixed[layout.rate_of[layout.differentiated]] = False
    is_fixed[-1] = True
    # Rows that share an unknown or a state are treated together, as a small dense matrix.
    is_link = ~is_fixed
    is_link[: layout.size] |= is_state
    links, count = rows[:, np.flatnonzero(is_link)].tocoo(), rows.shape[0]
    labels = cluster_labels(count + links.shape[1], links.row, count + links.col)[:count]
    constraints: list[Constraint] = []
    for label in np.unique(labels):
        block = rows[np.flatnonzero(labels == label)]
        columns = np.unique(block.indices)
        dense = block[:, columns].toarray()
        combined = _free_of(dense, ~is_fixed[columns])
        constraints += _pivoted(combined, columns, layout, hints, is_state)
    return constraints


def _free_of(matrix: Array, unwanted: NDArray[np.bool_]) -> Array:
    """The combinations of the rows in which the unwanted columns cancel."""
    if not unwanted.any():
        return matrix
    sizes = np.abs(matrix[:, unwanted]).max(axis=1, keepdims=True)
    matrix = matrix / np.where(sizes > 0, sizes, 1.0)
    factors = null_space((matrix[:, unwanted] / np.abs(matrix[:, unwanted]).max(axis=0)).T).T
    factors[np.abs(factors) < NEGLIGIBLE] = 0.0
    combined = factors @ matrix
    combined[np.abs(combined) < NEGLIGIBLE * (np.abs(factors) @ np.abs(matrix))] = 0.0
    combined[:, unwanted] = 0.0
    return combined


def _pivoted(
    rows: Array, columns: Indices, layout: Layout, hints: Hints, is_state: NDArray[np.bool_]
) -> Iterator[Constraint]:
    """Gauss-Jordan elimination that demotes, where it can, the states with no stated start."""
    is_slot = columns < layout.size
    slots = np.where(is_slot, columns, 0)
    is_candidate = is_slot & is_state[slots]
    pivots = {}
    for i, row in enumerate(rows):
        sizes = np.abs(row) * is_candidate
        if not sizes.any():
            continue
        unstarted = np.where(hints.is_start_stated[slots], 0.0, sizes)
        pivot = pivots[i] = int(np.argmax(unstarted if unstarted.any() else sizes))
        row /= row[pivot]
        change = np.outer(rows[:, pivot] * (np.arange(len(rows)) != i), row)
        rows -= change
        rows[np.abs(rows) < NEGLIGIBLE * np.abs(change)] = 0.0
    for i, pivot in pivots.items():
        used = is_slot & (rows[i] != 0)
        yield Constraint(
            columns[used], rows[i, used], float(rows[i, ~is_slot].sum()), int(layout.primary[columns[pivot]])
        )
