"""The compiled loops of a sparse LU factorisation without pivoting, for a symmetric pattern.

Column j of L and row j of U share the slots `starts[j]` to `starts[j + 1]`, whose other index is `indices`.
Indices are unsigned, which spares numba its test for negative ones.
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray


def fill_pattern(pointers: NDArray, neighbours: NDArray) -> tuple[NDArray, NDArray]:
    """The columns left of the diagonal in each row of L, unsorted, by walks up the elimination tree."""
    size = len(pointers) - 1
    parent, seen = np.full(size, -1), np.full(size, -1)
    row_starts = np.zeros(size + 1, np.int32)
    columns = np.empty(0, np.int32)
    for storing in range(2):  # The first pass only counts.
        count = 0
        for row in range(size):
            seen[row] = row
            for entry in range(pointers[row], pointers[row + 1]):
                column = np.int64(neighbours[entry])
                while column < row and seen[column] != row:
                    seen[column] = row
                    if parent[column] < 0:
                        parent[column] = row
                    if storing:
                        columns[count] = column
                    count += 1
                    column = parent[column]
            row_starts[row + 1] = count
        if not storing:
            columns = np.empty(count, np.int32)
    return row_starts, columns


def factorise(
    row_starts: NDArray,
    columns: NDArray,
    starts: NDArray,
    indices: NDArray,
    pairs: NDArray,
    diagonal: NDArray,
) -> None:
    """Overwrite the matrix with L D U. `pairs[slot]` is an entry below the diagonal and its mirror image."""
    size = len(diagonal)
    work = np.zeros((size, 2), pairs.dtype)
    filled = starts[:-1].copy()
    for row in range(size):
        pivot = diagonal[row]
        for entry in range(row_starts[row], row_starts[row + 1]):
            column = columns[entry]
            slot = filled[column]
            lower, upper = pairs[slot, 0] - work[column, 0], pairs[slot, 1] - work[column, 1]
            work[column, 0] = work[column, 1] = 0.0
            for earlier in range(starts[column], slot):
                target = indices[earlier]
                first, second = pairs[earlier, 0], pairs[earlier, 1]
                work[target, 0] += lower * second
                work[target, 1] += upper * first
            pairs[slot, 0], pairs[slot, 1] = lower * diagonal[column], upper * diagonal[column]
            pivot -= pairs[slot, 0] * upper
            filled[column] += 1
        diagonal[row] = 1 / pivot


def substitute(
    starts: NDArray,
    indices: NDArray,
    pairs: NDArray,
    inverse_pivots: NDArray,
    rows: NDArray,
    columns: NDArray,
    solution: NDArray,
) -> None:
    """`solution` comes in as the right side. `rows` and `columns` are the matrix's, in elimination order."""
    x = np.empty_like(solution)
    for row in range(len(x)):
        x[row] = solution[rows[row]]
    for column in range(len(x)):
        value = x[column]
        for slot in range(starts[column], starts[column + 1]):
            x[indices[slot]] -= pairs[slot, 0] * value
    for row in range(len(x) - 1, -1, -1):
        value = x[row] * inverse_pivots[row]
        for slot in range(starts[row], starts[row + 1]):
            value -= pairs[slot, 1] * x[indices[slot]]
        x[row] = solution[columns[row]] = value


def scatter(
    starts: NDArray, rows: NDArray, data: NDArray, targets: NDArray, scale: NDArray, values: NDArray
) -> NDArray:
    """Copy a matrix in compressed columns to its `targets` in `values`. Return |matrix| `scale`."""
    sizes = np.zeros(len(scale))
    for column in range(len(scale)):
        for entry in range(starts[column], starts[column + 1]):
            values[targets[entry]] = data[entry]
            sizes[rows[entry]] += _size(data[entry]) * scale[column]
    return sizes


def growth(
    starts: NDArray, indices: NDArray, pairs: NDArray, inverse_pivots: NDArray, scale: NDArray, sizes: NDArray
) -> float:
    """The largest ratio of a row of |L| |D U| `scale` to its size in the matrix; inf if one is not finite.

    Times the rounding error, it bounds how far the factors are from being those of the matrix.
    """
    sums, largest = np.zeros(len(scale)), 0.0
    for row in range(len(scale)):
        upper = scale[row]
        for slot in range(starts[row], starts[row + 1]):
            upper += _size(pairs[slot, 1]) * scale[indices[slot]]
        upper /= _size(inverse_pivots[row])
        for slot in range(starts[row], starts[row + 1]):
            sums[indices[slot]] += _size(pairs[slot, 0]) * upper
        ratio = (sums[row] + upper) / sizes[row]
        if not (np.isfinite(ratio) and upper > 0):
            return np.inf
        largest = max(largest, ratio)
    return largest


@register_jitable
def _size(number: complex) -> float:
    """Near enough to the modulus, and much faster."""
    return abs(number.real) + abs(number.imag)
