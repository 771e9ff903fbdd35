"""A sparse LU factorisation with threshold pivoting, for many matrices of one pattern.

It is the left-looking method of Gilbert and Peierls, "Sparse partial pivoting in time proportional to
arithmetic operations". Each matrix takes the pivots and the fill of the last for as long as they are stable.
"""

import math

from cryonet.native.structs import Floats, Ints, Procedure, Struct, call

# Of the largest candidate in its column: a pivot is chosen above the first, and kept above the second.
CHOSEN_PIVOT, KEPT_PIVOT = 1e-2, 1e-3
FAILED, DONE, OUT_OF_SPACE = 0, 1, 2


class LinearSystem(Struct):
    """A square matrix in compressed columns, and a right side that a solve may overwrite."""

    size: int
    starts: Ints
    rows: Ints
    entries: Floats
    column_scale: Floats  # The typical magnitude of each unknown.
    row_scale: Floats  # Found with the factors: how far each row moves if each unknown moves by its scale.
    right_side: Floats
    solution: Floats


class PivotingLU(LinearSystem):
    """A column of L begins with its pivot's inverse. L has the matrix's rows, and U those of the pivots."""

    order: Ints  # The columns, in the order of elimination.
    preferred_rows: Ints  # In the same order: the pivots for which that order keeps the fill low.
    reorder: Procedure  # Sets those two and the `capacity` anew, for the present entries.
    capacity: int
    known_columns: int  # So many have their pattern from the last matrix.
    pivot_of_row: Ints
    lower_starts: Ints
    lower_rows: Ints
    lower: Floats
    upper_starts: Ints
    upper_rows: Ints
    upper: Floats
    column: Floats  # Work space, like the next three. It is zero between calls.
    visited: Ints
    path: Ints
    next_entry: Ints


def factorise(lu: PivotingLU) -> int:
    if not _scale_rows(lu):
        return FAILED
    status = OUT_OF_SPACE if lu.capacity == 0 else _eliminate(lu)
    while status == OUT_OF_SPACE:
        if not call(lu.reorder):
            return FAILED
        lu.known_columns = 0
        status = _eliminate(lu)
    return status


def solve(lu: PivotingLU) -> int:
    b, y, solution, order = lu.right_side, lu.column, lu.solution, lu.order
    starts, rows, values, row_scale = lu.lower_starts, lu.lower_rows, lu.lower, lu.row_scale
    for row in range(lu.size):
        b[row] /= row_scale[row]
    for k in range(lu.size):
        y[k] = value = b[rows[starts[k]]]
        for entry in range(starts[k] + 1, starts[k + 1]):
            b[rows[entry]] -= values[entry] * value
    upper_starts, upper_rows, upper = lu.upper_starts, lu.upper_rows, lu.upper
    for k in range(lu.size - 1, -1, -1):
        solution[order[k]] = value = y[k] * values[starts[k]]
        y[k] = 0.0
        for entry in range(upper_starts[k], upper_starts[k + 1]):
            y[upper_rows[entry]] -= upper[entry] * value
    return DONE


def _scale_rows(lu: PivotingLU) -> bool:
    starts, rows, entries, row_scale = lu.starts, lu.rows, lu.entries, lu.row_scale
    for row in range(lu.size):
        row_scale[row] = 0.0
    for column in range(lu.size):
        scale = lu.column_scale[column]
        for entry in range(starts[column], starts[column + 1]):
            row_scale[rows[entry]] += abs(entries[entry]) * scale
    is_regular = True
    for row in range(lu.size):
        is_regular &= 0 < row_scale[row] < math.inf
    return is_regular


def _eliminate(lu: PivotingLU) -> int:
    x, starts, rows, lower = lu.column, lu.lower_starts, lu.lower_rows, lu.lower
    upper_starts, upper_rows, upper = lu.upper_starts, lu.upper_rows, lu.upper
    for row in range(lu.size):
        lu.pivot_of_row[row] = lu.visited[row] = -1
    for k in range(lu.size):
        is_known = k < lu.known_columns
        if not is_known and not _find_pattern(lu, k):
            return OUT_OF_SPACE
        column = lu.order[k]
        for entry in range(lu.starts[column], lu.starts[column + 1]):
            x[lu.rows[entry]] = lu.entries[entry] / lu.row_scale[lu.rows[entry]]
        for place in range(upper_starts[k + 1] - 1, upper_starts[k] - 1, -1):
            first, end = starts[upper_rows[place]], starts[upper_rows[place] + 1]
            upper[place] = value = x[rows[first]]
            x[rows[first]] = 0.0
            if value != 0:
                for entry in range(first + 1, end):
                    x[rows[entry]] -= lower[entry] * value
        first, largest = starts[k], 0.0
        for entry in range(first, starts[k + 1]):
            lower[entry] = x[rows[entry]]
            x[rows[entry]] = 0.0
            largest = max(largest, abs(lower[entry]))
        if not 0 < largest < math.inf:
            lu.known_columns = min(lu.known_columns, k)
            return FAILED
        if not (is_known and abs(lower[first]) >= KEPT_PIVOT * largest):
            _choose_pivot(lu, k, largest)
            lu.known_columns = k + 1
        lu.pivot_of_row[rows[first]] = k
        lower[first] = inverse = 1 / lower[first]
        for entry in range(first + 1, starts[k + 1]):
            lower[entry] *= inverse
    return DONE


def _choose_pivot(lu: PivotingLU, k: int, largest: float) -> None:
    """Move the preferred row, or else the largest, to the top of column k."""
    rows, lower = lu.lower_rows, lu.lower
    chosen = first = lu.lower_starts[k] + 0
    for entry in range(first, lu.lower_starts[k + 1]):
        if rows[entry] == lu.preferred_rows[k] and abs(lower[entry]) >= CHOSEN_PIVOT * largest:
            chosen = entry
            break
        if abs(lower[entry]) == largest:
            chosen = entry
    rows[first], rows[chosen] = rows[chosen], rows[first]
    lower[first], lower[chosen] = lower[chosen], lower[first]


def _find_pattern(lu: PivotingLU, k: int) -> bool:
    """The rows that column k reaches through L, by a depth-first search. U gets them in reverse order."""
    starts, rows, pivot_of_row = lu.lower_starts, lu.lower_rows, lu.pivot_of_row
    path, next_entry, visited = lu.path, lu.next_entry, lu.visited
    lower_end, upper_end, column = starts[k] + 0, lu.upper_starts[k] + 0, lu.order[k]
    if max(lower_end, upper_end) + lu.size > lu.capacity:
        return False
    for entry in range(lu.starts[column], lu.starts[column + 1]):
        row, depth = lu.rows[entry], -1
        while True:
            if visited[row] != k:
                visited[row] = k
                if pivot_of_row[row] < 0:
                    rows[lower_end] = row
                    lower_end += 1
                else:
                    depth += 1
                    path[depth], next_entry[depth] = pivot_of_row[row], starts[pivot_of_row[row]] + 1
            while depth >= 0 and next_entry[depth] == starts[path[depth] + 1]:
                lu.upper_rows[upper_end] = path[depth]
                upper_end += 1
                depth -= 1
            if depth < 0:
                break
            row = rows[next_entry[depth]]
            next_entry[depth] += 1
    starts[k + 1], lu.upper_starts[k + 1] = lower_end, upper_end
    return True
