"""The compiled loops of a sparse LU factorisation without pivoting, for a symmetric pattern.

Column j of L and row j of U share the slots `starts[j]` to `starts[j + 1]`, whose other index is `indices`.
Four columns in a row that have the same indices below them are a panel, and are worked on together.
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
    begins_panel: NDArray,
    lower: NDArray,
    upper: NDArray,
    diagonal: NDArray,
) -> None:
    """Overwrite the matrix with L, U and the inverse of D, column by column from the left."""
    size, one = len(diagonal), np.uint64(1)
    below, beside, pivots = np.zeros(size, lower.dtype), np.zeros(size, lower.dtype), np.empty_like(diagonal)
    reached = starts[:-1].astype(np.uint64)  # In each earlier column: the slot of the row that comes next.
    for row in range(size):
        pivot, entry = diagonal[row], np.int64(row_starts[row])
        while entry < row_starts[row + 1]:
            k = np.int64(columns[entry])
            s0 = reached[k]
            u0, l0 = upper[s0] * pivots[k], lower[s0] * pivots[k]
            pivot -= lower[s0] * u0
            width = 4 if begins_panel[k] and k + 3 < row else 1
            if width == 4:
                s1, s2, s3 = reached[k + 1], reached[k + 2], reached[k + 3]
                u1, u2, u3 = upper[s1] * pivots[k + 1], upper[s2] * pivots[k + 2], upper[s3] * pivots[k + 3]
                l1, l2, l3 = lower[s1] * pivots[k + 1], lower[s2] * pivots[k + 2], lower[s3] * pivots[k + 3]
                pivot -= lower[s1] * u1 + lower[s2] * u2 + lower[s3] * u3
                for i in range(one, starts[k + 1] - s0):
                    a, b, c, d, target = s0 + i, s1 + i, s2 + i, s3 + i, indices[s0 + i]
                    below[target] += lower[a] * u0 + lower[b] * u1 + lower[c] * u2 + lower[d] * u3
                    beside[target] += upper[a] * l0 + upper[b] * l1 + upper[c] * l2 + upper[d] * l3
            else:
                for slot in range(s0 + one, starts[k + 1]):
                    below[indices[slot]] += lower[slot] * u0
                    beside[indices[slot]] += upper[slot] * l0
            for column in range(k, k + width):
                reached[column] += one
            entry += width
        pivots[row], inverse = pivot, 1 / pivot
        diagonal[row] = inverse
        for slot in range(starts[row], starts[row + 1]):
            target = indices[slot]
            lower[slot] = (lower[slot] - below[target]) * inverse
            upper[slot] = (upper[slot] - beside[target]) * inverse
            below[target] = beside[target] = 0.0


def substitute(
    starts: NDArray,
    indices: NDArray,
    lower: NDArray,
    upper: NDArray,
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
            x[indices[slot]] -= lower[slot] * value
    for row in range(len(x) - 1, -1, -1):
        value = x[row] * inverse_pivots[row]
        for slot in range(starts[row], starts[row + 1]):
            value -= upper[slot] * x[indices[slot]]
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
    starts: NDArray,
    indices: NDArray,
    lower: NDArray,
    upper: NDArray,
    inverse_pivots: NDArray,
    scale: NDArray,
    sizes: NDArray,
) -> float:
    """The largest ratio of a row of |L| |D U| `scale` to its size in the matrix; inf if one is not finite.

    Times the rounding error, it bounds how far the factors are from being those of the matrix.
    """
    sums, largest = np.zeros(len(scale)), 0.0
    for row in range(len(scale)):
        own = scale[row]
        for slot in range(starts[row], starts[row + 1]):
            own += _size(upper[slot]) * scale[indices[slot]]
        own /= _size(inverse_pivots[row])
        for slot in range(starts[row], starts[row + 1]):
            sums[indices[slot]] += _size(lower[slot]) * own
        ratio = (sums[row] + own) / sizes[row]
        if not (np.isfinite(ratio) and own > 0):
            return np.inf
        largest = max(largest, ratio)
    return largest


@register_jitable
def _size(number: complex) -> float:
    """Near enough to the modulus, and much faster."""
    return abs(number.real) + abs(number.imag)
