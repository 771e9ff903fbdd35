"""A row for each column of a sparse matrix, such that the product of these entries is the largest.

This is Duff and Koster's method of shortest augmenting paths. scipy's `min_weight_full_bipartite_matching`
does the same job, but on the matrices of some flow networks it never returns.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from cryonet.native.procedures import Compiled
from cryonet.native.structs import Floats, Ints, Struct


class Matching(Struct):
    """No cost is below the sum of its row's and its column's price, and a chosen one equals it."""

    size: int
    starts: Ints
    rows: Ints
    costs: Floats
    row_price: Floats
    column_price: Floats
    row_of: Ints
    column_of: Ints
    # For Dijkstra's search. Each is marked with the column from which that search began.
    distance: Floats
    came_from: Ints
    reached_by: Ints
    settled_by: Ints
    settled: Ints
    heap_size: int
    heap_distances: Floats
    heap_rows: Ints


def heaviest_rows(pattern: csc_array, sizes: NDArray) -> NDArray | None:
    """`sizes` are the entries' magnitudes, none above 1. None if every choice has a zero in it."""
    size = pattern.shape[0]
    with np.errstate(divide="ignore"):
        costs = np.maximum(-np.log(sizes), 0)
    if not np.diff(pattern.indptr).all():
        return None
    marks = ("row_of", "column_of", "came_from", "reached_by", "settled_by", "settled")
    matching = Matching(
        size=size,
        starts=pattern.indptr,
        rows=pattern.indices,
        costs=costs,
        row_price=np.zeros(size),
        column_price=np.minimum.reduceat(costs, pattern.indptr[:-1]),
        distance=np.zeros(size),
        heap_distances=np.zeros(costs.size),
        heap_rows=np.zeros(costs.size),
        **{name: np.full(size, -1) for name in marks},
    )
    return matching.row_of.astype(np.intp) if Compiled(_match, matching)() else None


def _match(m: Matching) -> int:
    for first in range(m.size):
        m.heap_size, count, column, row, path = 0, 0, first, -1, 0.0
        while column >= 0:  # Until the nearest row is a free one.
            for entry in range(m.starts[column], m.starts[column + 1]):
                row = m.rows[entry]
                further = path + m.costs[entry] - m.row_price[row] - m.column_price[column]
                is_nearer = further < (m.distance[row] if m.reached_by[row] == first else math.inf)
                if is_nearer and m.settled_by[row] != first:
                    m.distance[row], m.reached_by[row], m.came_from[row] = further, first, column
                    _push(m, further, row)
            row = -1
            while row < 0 or m.settled_by[row] == first:
                if m.heap_size == 0:
                    return 0
                row = _pop(m)
            path, column = m.distance[row], m.column_of[row]
            m.settled_by[row], m.settled[count] = first, row
            count += 1
        m.column_price[first] += path
        for k in range(count - 1):
            passed = m.settled[k]
            m.row_price[passed] -= path - m.distance[passed]
            m.column_price[m.column_of[passed]] += path - m.distance[passed]
        while row >= 0:
            column = m.came_from[row]
            m.column_of[row] = column
            row, m.row_of[column] = m.row_of[column], row
    return 1


def _push(m: Matching, distance: float, row: int) -> None:
    """A binary heap. numba takes seconds to compile Python's own."""
    place = m.heap_size
    m.heap_size += 1
    while place > 0 and m.heap_distances[(place - 1) >> 1] > distance:
        parent = (place - 1) >> 1
        m.heap_distances[place], m.heap_rows[place] = m.heap_distances[parent], m.heap_rows[parent]
        place = parent
    m.heap_distances[place], m.heap_rows[place] = distance, row


def _pop(m: Matching) -> int:
    distances, rows, nearest, place = m.heap_distances, m.heap_rows, m.heap_rows[0], 0
    m.heap_size = last = m.heap_size - 1
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += child + 1 < last and distances[child + 1] < distances[child]
        if distances[child] >= distances[last]:
            break
        distances[place], rows[place], place = distances[child], rows[child], child
    distances[place], rows[place] = distances[last], rows[last]
    return nearest
