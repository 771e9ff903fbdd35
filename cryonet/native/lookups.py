"""Lookups as the interpreter calls them: from registers to registers."""

from cryonet.native.interpreter import Registers
from cryonet.native.structs import Floats, Ints, Procedure, Struct, call

PIECE_LENGTH = 8


class LookupCall(Struct):
    """The registers of a lookup's one or two arguments, and of its value and derivatives.

    A lookup, or the object whose method it is, may have `compiled_lookup(lookup, call, cells)`. That returns
    the `Procedure` which does the call in machine code, or None.
    """

    registers: Registers
    x: int
    y: int
    value: int
    by_x: int
    by_y: int


class CurveCall(Struct):
    """A piece is its start, its end, its origin, four factors from s^3 to 1, and a spare number."""

    call: LookupCall
    pieces: Floats
    last: int
    hints: Ints  # The piece that each cell met last.
    extend: Procedure  # For an argument beyond the last piece's end.


class SurfaceCall(Struct):
    call: LookupCall
    rows: int
    columns: int
    x: Floats
    y: Floats
    patches: Floats


def curve(table: CurveCall) -> int:
    at, hints, pieces = table.call, table.hints, table.pieces
    r, first = at.registers.values, at.registers.first
    for i in range(at.registers.count):
        x, piece = r[at.x + i], PIECE_LENGTH * hints[first + i]
        if x < pieces[piece] or x >= pieces[piece + 1]:
            if x > pieces[PIECE_LENGTH * table.last + 1]:
                if not call(table.extend):
                    return 0
                pieces = table.pieces
            low, high = 0, table.last
            while low < high:
                middle = (low + high) >> 1
                low, high = (middle + 1, high) if x >= pieces[PIECE_LENGTH * middle + 1] else (low, middle)
            hints[first + i], piece = low, PIECE_LENGTH * low
        r[at.value + i], r[at.by_x + i] = _horner(pieces, piece + 3, 1, x - pieces[piece + 2])
    return 1


def surface(table: SurfaceCall) -> int:
    at, r, patches = table.call, table.call.registers.values, table.patches
    row = column = 0
    for i in range(at.registers.count):
        row, s = _piece_and_offset(table.x, table.rows, r[at.x + i], row)
        column, t = _piece_and_offset(table.y, table.columns, r[at.y + i], column)
        patch = 16 * (row * (table.columns + 1) + column)
        value = by_x = by_y = 0.0
        for k in range(patch, patch + 4):
            factor, factor_by_x = _horner(patches, k, 4, s)
            value, by_x, by_y = value * t + factor, by_x * t + factor_by_x, by_y * t + value
        r[at.value + i], r[at.by_x + i], r[at.by_y + i] = value, by_x, by_y
    return 1


def _piece_and_offset(knots: Floats, count: int, x: float, hint: int) -> tuple[int, float]:
    """The `hint` is the piece of the cell before, which is most often this one's too."""
    if 0 < hint < count and knots[hint - 1] <= x < knots[hint]:
        return hint, x - knots[hint - 1]
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if x >= knots[middle] else (low, middle)
    return low, x - knots[max(low - 1, 0)]


def _horner(factors: Floats, first: int, stride: int, s: float) -> tuple[float, float]:
    highest = factors[first] * s
    quadratic = highest + factors[first + stride]
    linear = quadratic * s + factors[first + 2 * stride]
    return linear * s + factors[first + 3 * stride], (highest + quadratic) * s + linear
