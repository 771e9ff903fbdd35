"""Runs a list of operations on arrays, a few cells at a time, so that intermediate values stay in the cache.

Each instruction is a short loop that the processor vectorises.
"""

import math
from enum import IntEnum, auto
from typing import Any

import numpy as np

from cryonet.native.structs import Addresses, Floats, Ints, Struct, call

# The cells that a register holds.
LANES = 128
# Added to a third of the upper half of a number's bits, it gives its cube root to 3 %.
CUBE_ROOT_BIAS = 715094163
INSTRUCTION_LENGTH = 5


class Opcode(IntEnum):
    """An instruction is an opcode, the register of its result, and three fields a, b and c."""

    GATHER = auto()  # From the work array, at the slots that begin at a.
    LOAD = auto()  # From the constants that begin at a.
    FILL = auto()  # With constant a.
    STORE = auto()  # Register a, to the work array from b on.
    SCATTER = auto()  # Register a, to the work array at the slots that begin at b.
    PRODUCT = auto()  # Sparse rows times the work array. Their pointers begin at a, their columns at b, and
    # their factors at constant c.
    CALL = auto()  # Procedure a, which knows its own registers.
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


class Registers(Struct):
    """They hold `count` cells, from the cell `first` on. A register is named by its offset in `values`."""

    values: Floats
    first: int
    count: int


class Code(Struct):
    block_count: int
    blocks: Ints  # For each: the offsets of its first instruction and of its end, and its cells.
    instructions: Ints
    slots: Ints
    constants: Floats
    procedures: Addresses
    registers: Registers
    work: Floats


def run(code: Code) -> int:
    blocks, instructions, slots, constants = code.blocks, code.instructions, code.slots, code.constants
    r, work = code.registers.values, code.work
    for block in range(0, 3 * code.block_count, 3):
        cells = blocks[block + 2]
        for first in range(0, cells, LANES):
            count = min(LANES, cells - first)
            for line in range(blocks[block], blocks[block + 1], INSTRUCTION_LENGTH):
                opcode, to = instructions[line] + 0, instructions[line + 1] + 0
                a, b, c = instructions[line + 2] + 0, instructions[line + 3] + 0, instructions[line + 4] + 0
                if opcode == Opcode.MULTIPLY:
                    for i in range(count):
                        r[to + i] = r[a + i] * r[b + i]
                elif opcode == Opcode.ADD:
                    for i in range(count):
                        r[to + i] = r[a + i] + r[b + i]
                elif opcode == Opcode.SUBTRACT:
                    for i in range(count):
                        r[to + i] = r[a + i] - r[b + i]
                elif opcode == Opcode.GATHER:
                    for i in range(count):
                        r[to + i] = work[slots[a + first + i]]
                elif opcode == Opcode.LOAD:
                    for i in range(count):
                        r[to + i] = constants[a + first + i]
                elif opcode == Opcode.FILL:
                    constant = constants[a]
                    for i in range(count):
                        r[to + i] = constant
                elif opcode == Opcode.STORE:
                    for i in range(count):
                        work[b + first + i] = r[a + i]
                elif opcode == Opcode.SCATTER:
                    for i in range(count):
                        work[slots[b + first + i]] = r[a + i]
                elif opcode == Opcode.PRODUCT:
                    for i in range(count):
                        entry, end, total = slots[a + first + i] + 0, slots[a + first + i + 1], 0.0
                        while entry < end:  # Rows are too short to gain from a loop that is unrolled.
                            total += constants[c + entry] * work[slots[b + entry]]
                            entry += 1
                        r[to + i] = total
                elif opcode == Opcode.CALL:
                    code.registers.first, code.registers.count = first, count
                    if not call(code.procedures[a]):
                        return 0
                elif opcode == Opcode.CBRT:
                    _cube_root(r, to, a, count)
                else:
                    _arithmetic(opcode, r, to, a, b, c, count)
    return 1


def _arithmetic(opcode: Any, r: Floats, to: int, a: int, b: int, c: int, count: int) -> None:
    if opcode == Opcode.MASKED_MULTIPLY:
        for i in range(count):
            product = r[a + i] * r[b + i]
            r[to + i] = 0.0 if r[a + i] == 0 else product
    elif opcode == Opcode.WHERE:
        for i in range(count):
            x, y = r[b + i], r[c + i]
            r[to + i] = x if r[a + i] != 0 else y
    elif opcode == Opcode.NEGATE:
        for i in range(count):
            r[to + i] = -r[a + i]
    elif opcode == Opcode.RECIPROCAL:
        for i in range(count):
            r[to + i] = 1.0 / r[a + i]
    elif opcode == Opcode.ABS:
        for i in range(count):
            r[to + i] = abs(r[a + i])
    elif opcode == Opcode.SIGN:
        for i in range(count):
            r[to + i] = np.sign(r[a + i])
    elif opcode == Opcode.SQRT:
        for i in range(count):
            r[to + i] = math.sqrt(r[a + i])
    elif opcode == Opcode.POWER:
        for i in range(count):
            r[to + i] = r[a + i] ** r[b + i]
    elif opcode == Opcode.EXP:
        for i in range(count):
            r[to + i] = math.exp(r[a + i])
    elif opcode == Opcode.LOG:
        for i in range(count):
            r[to + i] = math.log(r[a + i])
    elif opcode == Opcode.TANH:
        for i in range(count):
            r[to + i] = math.tanh(r[a + i])
    elif opcode == Opcode.MAXIMUM:
        for i in range(count):
            x, y = r[a + i], r[b + i]
            r[to + i] = x if (x > y) | math.isnan(x) else y
    elif opcode == Opcode.MINIMUM:
        for i in range(count):
            x, y = r[a + i], r[b + i]
            r[to + i] = x if (x < y) | math.isnan(x) else y
    elif opcode == Opcode.LESS:
        for i in range(count):
            r[to + i] = r[a + i] < r[b + i]
    elif opcode == Opcode.LESS_EQUAL:
        for i in range(count):
            r[to + i] = r[a + i] <= r[b + i]
    elif opcode == Opcode.AND:
        for i in range(count):
            r[to + i] = (r[a + i] != 0) & (r[b + i] != 0)
    elif opcode == Opcode.OR:
        for i in range(count):
            r[to + i] = (r[a + i] != 0) | (r[b + i] != 0)


def _cube_root(r: Floats, to: int, a: int, count: int) -> None:
    """Halley's method twice and Newton's once. Unlike the C library's function, this is vectorised."""
    unusual = 0
    for i in range(count):
        x = abs(r[a + i])
        unusual += not (x > 1e-300) & (x < 1e300)
        upper_half = np.uint32(np.float64(x).view(np.uint64) >> np.uint64(32))
        bits = np.uint64(upper_half // np.uint32(3) + np.uint32(CUBE_ROOT_BIAS)) << np.uint64(32)
        y = np.uint64(bits).view(np.float64)
        for _ in range(2):
            cube = y * y * y
            y *= (cube + 2 * x) / (2 * cube + x)
        r[to + i] = math.copysign(y + (x / (y * y) - y) * (1 / 3), r[a + i])
    if unusual:
        for i in range(count):
            if not 1e-300 < abs(r[a + i]) < 1e300:
                r[to + i] = np.cbrt(r[a + i])
