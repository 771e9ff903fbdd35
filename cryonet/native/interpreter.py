"""Runs a list of operations on arrays, a few cells at a time, so that intermediate values stay in the cache.

Each instruction is a short loop that the processor vectorises. Indices are unsigned, which spares numba
its test for negative ones.
"""

from collections.abc import Callable
from enum import IntEnum, auto
from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from cryonet.native.jit import compiled

# The cells that a register holds.
LANES = 128
# Added to a third of the upper half of a number's bits, it gives its cube root to 3 %.
CUBE_ROOT_BIAS = 715094163
# One of numba's integers, signed or not.
Index = Any


class Opcode(IntEnum):
    """An instruction is an opcode, the register of its result, and four fields a, b, c and d."""

    GATHER = auto()  # From the vector, at the slots that begin at a.
    LOAD = auto()  # From the constants that begin at a.
    FILL = auto()  # With constant a.
    STORE = auto()  # Register a, to the output from b on.
    SCATTER = auto()  # Register a, to the output at the slots that begin at b.
    CURVE = auto()  # Of register a, with its slope to register b. Its pieces begin at c, and its hints at d.
    CURVE_2D = auto()  # Of registers a and b, with its slopes to d and d + 1. Its constants begin at c.
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    MASKED_MULTIPLY = auto()
    NEGATE = auto()
    RECIPROCAL = auto()
    ABS = auto()
    SIGN = auto()
    SQRT = auto()
    CBRT = auto()
    POWER = auto()
    EXP = auto()
    LOG = auto()
    TANH = auto()
    MAXIMUM = auto()
    MINIMUM = auto()
    LESS = auto()
    LESS_EQUAL = auto()
    AND = auto()
    OR = auto()
    WHERE = auto()


def interpreter() -> Callable[..., int]:
    arrays = "u4[:, ::1], u4[:, ::1], u4[::1], f8[::1], f8[:, ::1], u4[::1], f8[:, ::1], f8[::1], f8[::1]"
    return compiled(_run, f"i8({arrays})")


def _run(
    blocks: NDArray,
    code: NDArray,
    slots: NDArray,
    constants: NDArray,
    pieces: NDArray,
    hints: NDArray,
    registers: NDArray,
    vector: NDArray,
    output: NDArray,
) -> int:
    """Run each block (first instruction, end, cells). Return -1, or the first piece of a curve that ended."""
    for block in range(len(blocks)):
        cells = np.int64(blocks[block, 2])
        for first_cell in range(0, cells, LANES):
            start, count = np.uint64(first_cell), np.uint64(min(LANES, int(cells - first_cell)))
            for line in range(blocks[block, 0], blocks[block, 1]):
                opcode, to = np.int64(code[line, 0]), code[line, 1]
                a, b, c, d = code[line, 2], code[line, 3], code[line, 4], code[line, 5]
                if opcode == Opcode.GATHER:
                    for i in range(count):
                        registers[to, i] = vector[slots[a + start + i]]
                elif opcode == Opcode.LOAD:
                    for i in range(count):
                        registers[to, i] = constants[a + start + i]
                elif opcode == Opcode.FILL:
                    constant = constants[a]
                    for i in range(count):
                        registers[to, i] = constant
                elif opcode == Opcode.STORE:
                    for i in range(count):
                        output[b + start + i] = registers[a, i]
                elif opcode == Opcode.SCATTER:
                    for i in range(count):
                        output[slots[b + start + i]] = registers[a, i]
                elif opcode == Opcode.CURVE:
                    if not _curve(registers, to, a, b, count, pieces, c, hints, d + start):
                        return c
                elif opcode == Opcode.CURVE_2D:
                    _curve_2d(registers, to, a, b, d, count, constants, np.int64(c))
                elif opcode == Opcode.CBRT:
                    _cube_root(registers, to, a, count)
                else:
                    _arithmetic(opcode, registers, to, a, b, c, count)
    return -1


@register_jitable(_nrt=False, error_model="numpy")
def _arithmetic(opcode: Index, r: NDArray, to: int, a: int, b: int, c: int, count: Index) -> None:
    if opcode == Opcode.MULTIPLY:
        for i in range(count):
            r[to, i] = r[a, i] * r[b, i]
    elif opcode == Opcode.ADD:
        for i in range(count):
            r[to, i] = r[a, i] + r[b, i]
    elif opcode == Opcode.SUBTRACT:
        for i in range(count):
            r[to, i] = r[a, i] - r[b, i]
    elif opcode == Opcode.MASKED_MULTIPLY:
        for i in range(count):
            product = r[a, i] * r[b, i]
            r[to, i] = 0.0 if r[a, i] == 0 else product
    elif opcode == Opcode.WHERE:
        for i in range(count):
            x, y = r[b, i], r[c, i]
            r[to, i] = x if r[a, i] != 0 else y
    elif opcode == Opcode.NEGATE:
        for i in range(count):
            r[to, i] = -r[a, i]
    elif opcode == Opcode.RECIPROCAL:
        for i in range(count):
            r[to, i] = 1.0 / r[a, i]
    elif opcode == Opcode.ABS:
        for i in range(count):
            r[to, i] = abs(r[a, i])
    elif opcode == Opcode.SIGN:
        for i in range(count):
            r[to, i] = np.sign(r[a, i])
    elif opcode == Opcode.SQRT:
        for i in range(count):
            r[to, i] = np.sqrt(r[a, i])
    elif opcode == Opcode.POWER:
        for i in range(count):
            r[to, i] = r[a, i] ** r[b, i]
    elif opcode == Opcode.EXP:
        for i in range(count):
            r[to, i] = np.exp(r[a, i])
    elif opcode == Opcode.LOG:
        for i in range(count):
            r[to, i] = np.log(r[a, i])
    elif opcode == Opcode.TANH:
        for i in range(count):
            r[to, i] = np.tanh(r[a, i])
    elif opcode == Opcode.MAXIMUM:
        for i in range(count):
            x, y = r[a, i], r[b, i]
            r[to, i] = x if (x > y) | np.isnan(x) else y
    elif opcode == Opcode.MINIMUM:
        for i in range(count):
            x, y = r[a, i], r[b, i]
            r[to, i] = x if (x < y) | np.isnan(x) else y
    elif opcode == Opcode.LESS:
        for i in range(count):
            r[to, i] = r[a, i] < r[b, i]
    elif opcode == Opcode.LESS_EQUAL:
        for i in range(count):
            r[to, i] = r[a, i] <= r[b, i]
    elif opcode == Opcode.AND:
        for i in range(count):
            r[to, i] = (r[a, i] != 0) & (r[b, i] != 0)
    elif opcode == Opcode.OR:
        for i in range(count):
            r[to, i] = (r[a, i] != 0) | (r[b, i] != 0)


@register_jitable(_nrt=False, error_model="numpy")
def _cube_root(r: NDArray, to: int, a: int, count: Index) -> None:
    """Halley's method twice and Newton's once. Unlike the C library's function, this is vectorised."""
    unusual = 0
    for i in range(count):
        x = abs(r[a, i])
        unusual += not (x > 1e-300) & (x < 1e300)
        upper_half = np.uint32(np.float64(x).view(np.uint64) >> np.uint64(32))
        bits = np.uint64(upper_half // np.uint32(3) + np.uint32(CUBE_ROOT_BIAS)) << np.uint64(32)
        y = np.uint64(bits).view(np.float64)
        for _ in range(2):
            cube = y * y * y
            y *= (cube + 2 * x) / (2 * cube + x)
        r[to, i] = np.copysign(y + (x / (y * y) - y) * (1 / 3), r[a, i])
    if unusual:
        for i in range(count):
            if not 1e-300 < abs(r[a, i]) < 1e300:
                r[to, i] = np.cbrt(r[a, i])


@register_jitable(_nrt=False, error_model="numpy")
def _curve(
    r: NDArray,
    to: int,
    a: int,
    slope: int,
    count: Index,
    pieces: NDArray,
    first: int,
    hints: NDArray,
    at: int,
) -> bool:
    """Whether every argument is within the curve. Each cell's hint is the piece that it met last.

    A piece is its start, its end, its origin, four factors, and the place of its curve's last piece.
    """
    for i in range(count):
        x, piece = r[a, i], np.uint64(hints[at + i])
        if x < pieces[piece, 0] or x >= pieces[piece, 1]:
            low, high = np.int64(first), np.int64(pieces[first, 7])
            if x > pieces[high, 1]:
                return False
            while low < high:
                middle = (low + high) >> 1
                if x >= pieces[middle, 1]:
                    low = middle + 1
                else:
                    high = middle
            piece = np.uint64(low)
            hints[at + i] = piece
        r[to, i], r[slope, i] = _horner(
            pieces[piece, 3], pieces[piece, 4], pieces[piece, 5], pieces[piece, 6], x - pieces[piece, 2]
        )
    return True


@register_jitable(_nrt=False, error_model="numpy")
def _curve_2d(
    r: NDArray, to: int, a: int, b: int, slopes: int, count: Index, table: NDArray, at: Index
) -> None:
    """The table holds the numbers of knots along x and y, the knots, and then the patches of a `Curve2D`."""
    rows, columns = np.int64(table[at]), np.int64(table[at + 1])
    row = column = 0
    for i in range(count):
        row, s = _piece_and_offset(table, at + 2, rows, r[a, i], row)
        column, t = _piece_and_offset(table, at + 2 + rows, columns, r[b, i], column)
        patch = at + 2 + rows + columns + 16 * (row * (columns + 1) + column)
        value = by_x = by_y = 0.0
        for k in range(patch, patch + 4):
            factor, factor_by_x = _horner(table[k], table[k + 4], table[k + 8], table[k + 12], s)
            value, by_x, by_y = value * t + factor, by_x * t + factor_by_x, by_y * t + value
        r[to, i], r[slopes, i], r[slopes + 1, i] = value, by_x, by_y


@register_jitable(_nrt=False, error_model="numpy")
def _piece_and_offset(table: NDArray, first: Index, knots: Index, x: float, hint: int) -> tuple[int, float]:
    """The `hint` is the piece of the cell before, which is most often this one's too."""
    if 0 < hint < knots and table[first + hint - 1] <= x < table[first + hint]:
        return hint, x - table[first + hint - 1]
    low, high = 0, knots
    while low < high:
        middle = (low + high) >> 1
        if x >= table[first + middle]:
            low = middle + 1
        else:
            high = middle
    return low, x - table[first + max(low - 1, 0)]


@register_jitable(_nrt=False, error_model="numpy")
def _horner(a: float, b: float, c: float, d: float, s: float) -> tuple[float, float]:
    highest = a * s
    quadratic = highest + b
    linear = quadratic * s + c
    return linear * s + d, (highest + quadratic) * s + linear
