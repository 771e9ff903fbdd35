"""Linear constraints between states, such as that of two inductors in series.

Each is differentiated once, and one of its states becomes an algebraic unknown: the method of Mattsson and
Söderlind, "Index reduction in differential-algebraic equations using dummy derivatives".
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space
from scipy.sparse import coo_array, csr_array, vstack

from cryonet.compiler.hints import Hints
from cryonet.compiler.layout import Layout
from cryonet.language.curve import Array
from cryonet.network.flat import Indices, cluster_labels

# Of the largest weight in a constraint: what is smaller is rounding error.
NEGLIGIBLE = 1e-12
# Among more rows than this, only those are searched that the pattern shows to be over-determined.
LARGEST_BLOCK = 400
MAX_ROUNDS = 20


class Constraint(NamedTuple):
    """`weights @ vector[slots] + constant` is zero. It determines the state `demoted`."""

    slots: Indices
    weights: Array
    constant: float
    demoted: int


def find_constraints(
    core: csr_array,
    is_surplus: NDArray[np.bool_],
    layout: Layout,
    hints: Hints,
    states: Indices,
    is_known: NDArray[np.bool_],
) -> list[Constraint]:
    """The combinations of the core's rows that hold nothing but states and known values.

    `is_surplus` marks the rows that the pattern alone shows to be over-determined.
    """
    is_state = np.isin(layout.primary, states)
    is_state_column, is_open = np.zeros(core.shape[1], dtype=bool), np.ones(core.shape[1], dtype=bool)
    is_state_column[: layout.size] = is_state
    is_open[: layout.size] = ~(is_state | is_known)
    is_open[layout.rate_of[layout.differentiated]] = True
    is_open[-1] = False
    found = []
    for rows in _blocks(core, _cancellable(core, is_open), is_open):
        block = core[rows if rows.size <= LARGEST_BLOCK else rows[is_surplus[rows]]]
        columns = np.unique(block.indices)
        if is_state_column[columns].any():
            combined = coo_array(_free_of(block[:, columns].toarray(), is_open[columns]))
            shape = combined.shape[0], core.shape[1]
            found.append(csr_array((combined.data, (combined.row, columns[combined.col])), shape=shape))
    if not found:
        return []
    matrix = csr_array(vstack(found))
    constraints: list[Constraint] = []
    for rows in _blocks(matrix, np.arange(matrix.shape[0]), is_state_column):
        columns = np.unique(matrix[rows].indices)
        constraints += _pivoted(matrix[rows][:, columns].toarray(), columns, layout, hints, is_state)
    return constraints


def _cancellable(matrix: csr_array, is_open: NDArray[np.bool_]) -> Indices:
    """The rows that are left when each that is alone in holding some open column has been dropped."""
    rows = np.arange(matrix.shape[0])
    for _ in range(MAX_ROUNDS):
        entries = matrix[rows].tocoo()
        is_alone = is_open & (np.bincount(entries.col, minlength=is_open.size) == 1)
        dropped = np.unique(entries.row[is_alone[entries.col]])
        if not dropped.size:
            break
        rows = np.delete(rows, dropped)
    return rows


def _blocks(matrix: csr_array, rows: Indices, is_link: NDArray[np.bool_]) -> list[Indices]:
    """The rows in groups that share none of the marked columns."""
    if not rows.size:
        return []
    links = matrix[rows][:, np.flatnonzero(is_link)].tocoo()
    labels = cluster_labels(rows.size + links.shape[1], links.row, rows.size + links.col)[: rows.size]
    return np.split(rows[np.argsort(labels, kind="stable")], np.cumsum(np.bincount(labels))[:-1])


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
        unstarted = np.where(hints.starts.is_stated[slots], 0.0, sizes)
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
