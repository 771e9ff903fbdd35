"""A row for each column of a sparse matrix, such that the product of these entries is the largest.

This is Duff and Koster's method of shortest augmenting paths. scipy's `min_weight_full_bipartite_matching`
does the same job, but on the matrices of some flow networks it never returns.
"""

import heapq

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from cryonet.native.jit import compiled


def heaviest_rows(pattern: csc_array, sizes: NDArray) -> NDArray | None:
    """`sizes` are the entries' magnitudes, none above 1. None if every choice has a zero in it."""
    with np.errstate(divide="ignore"):
        costs = np.maximum(-np.log(sizes), 0)
    cheapest_rows = compiled(_cheapest_rows, "(i8[::1], i8[::1], f8[::1])")
    rows = cheapest_rows(pattern.indptr.astype(np.int64), pattern.indices.astype(np.int64), costs)
    return None if (rows < 0).any() else rows


def _cheapest_rows(starts: NDArray, rows: NDArray, costs: NDArray) -> NDArray:
    size = len(starts) - 1
    row_of, column_of, came_from = np.full(size, -1), np.full(size, -1), np.full(size, -1)
    # No cost is below the sum of its row's and its column's price, and a chosen one equals it.
    row_price, column_price = np.zeros(size), np.zeros(size)
    distance, reached_by, settled_by = np.zeros(size), np.full(size, -1), np.full(size, -1)
    for column in range(size):
        column_price[column] = costs[starts[column] : starts[column + 1]].min()
    for first in range(size):
        queue, settled = [(0.0, -1)], [0][:0]  # A first entry tells numba the type.
        column, row, way = first, -1, queue.pop()[0]
        while column >= 0:  # Dijkstra's search for the nearest row that is free.
            for entry in range(starts[column], starts[column + 1]):
                row = rows[entry]
                further = way + costs[entry] - row_price[row] - column_price[column]
                is_nearer = further < (distance[row] if reached_by[row] == first else np.inf)
                if is_nearer and settled_by[row] != first:
                    distance[row], reached_by[row], came_from[row] = further, first, column
                    heapq.heappush(queue, (further, row))
            while queue and settled_by[queue[0][1]] == first:
                heapq.heappop(queue)
            if not queue:
                return row_of
            way, row = heapq.heappop(queue)
            settled_by[row], column = first, column_of[row]
            settled.append(row)
        column_price[first] += way
        for passed in settled[:-1]:
            row_price[passed] -= way - distance[passed]
            column_price[column_of[passed]] += way - distance[passed]
        while row >= 0:
            column = came_from[row]
            column_of[row] = column
            row, row_of[column] = row_of[column], row
    return row_of
