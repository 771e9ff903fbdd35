"""Programs as instructions for the compiled interpreter. Importing this module imports numba.

What the interpreter cannot do, such as a lookup that is a plain Python function, is computed by numpy first
and handed to it like a constant.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cryonet.compiler.numpy_backend import numpy_function
from cryonet.compiler.operations import Kind, Program, Task, Value
from cryonet.language.curve import Array, Curve2D, Pieces, is_tabulated
from cryonet.native.interpreter import LANES, Opcode, interpreter


class CompiledTasks:
    """Runs tasks that do not read each other's results. It holds work space, so each run needs its own."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self._tasks, self._run = [task for task in tasks if task.cells], interpreter()
        self._encode()

    def __call__(self, vector: Array, output: Array) -> None:
        for function, task, places in self._encoding.left_to_numpy:
            results = function(*[vector[slots] for slots in task.inputs], *task.fixed)
            for place, result in zip(places, results, strict=True):
                self._constants[place : place + task.cells] = result
        ended = self._run(*self._arrays, vector, output)
        if ended >= 0:
            self._encoding.curves[ended].extend()
            self._encode()
            self(vector, output)

    def _encode(self) -> None:
        self._encoding = encoding = _Encoding()
        blocks = []
        for task in self._tasks:
            first = len(encoding.code)
            _TaskEncoder(encoding, task).encode()
            blocks.append((first, len(encoding.code), task.cells))
        self._constants = encoding.constants.joined(float)
        self._arrays = (
            np.array(blocks, dtype=np.uint32).reshape(-1, 3),
            np.array(encoding.code, dtype=np.uint32).reshape(-1, 6),
            encoding.slots.joined(np.uint32),
            self._constants,
            encoding.pieces.joined(float).reshape(-1, 8),
            encoding.hints.joined(np.uint32),
            np.zeros((encoding.registers, LANES)),
        )


class _Pool:
    """Arrays that are laid end to end."""

    def __init__(self) -> None:
        self._arrays: list[Any] = []
        self.length = 0

    def add(self, array: Any) -> int:
        self._arrays.append(array)
        self.length += len(array)
        return self.length - len(array)

    def joined(self, dtype: Any) -> Any:
        return np.concatenate(
            [np.zeros(0, dtype), *map(np.ravel, self._arrays)], dtype=dtype, casting="unsafe"
        )


class _Encoding:
    """The instructions of several tasks, and the data that they read."""

    def __init__(self) -> None:
        self.code: list[tuple[int, ...]] = []
        self.slots, self.constants, self.pieces, self.hints = _Pool(), _Pool(), _Pool(), _Pool()
        self.curves: dict[int, Any] = {}  # By their first piece.
        self._surfaces: dict[Curve2D, int] = {}
        self.left_to_numpy: list[tuple[Any, Task, list[int]]] = []
        self.registers = 0

    def emit(self, opcode: Opcode, *fields: int) -> None:
        self.code.append((opcode, *fields, 0, 0, 0, 0)[:6])

    def first_piece(self, curve: Any) -> int:
        for first, known in self.curves.items():
            if known is curve:
                return first
        first = self.pieces.add(_piece_rows(curve.pieces, self.pieces.length))
        self.curves[first] = curve
        return first

    def first_constant(self, table: Curve2D) -> int:
        if table not in self._surfaces:
            parts = [table.x.size, table.y.size], table.x, table.y, table.patches.ravel()
            self._surfaces[table] = self.constants.add(np.concatenate(parts))
        return self._surfaces[table]


def _piece_rows(pieces: Pieces, first: int) -> Array:
    edges, cubics, valid_to = pieces
    last = np.full(edges.size + 1, first + edges.size)
    return np.column_stack([np.append(-np.inf, edges), np.append(edges, valid_to), *cubics, last])


class _TaskEncoder:
    """Gives each value of one task a register, from its first use to its last."""

    def __init__(self, encoding: _Encoding, task: Task) -> None:
        self._encoding, self._task, self._operations = encoding, task, task.program.operations
        arguments = task.program.arguments
        self._slots = dict(zip(arguments, task.inputs, strict=False))
        self._fixed = dict(zip(arguments[len(task.inputs) :], task.fixed, strict=True))
        self._places: dict[Value, int] = {}  # In the constants, of the values that numpy computes.
        self._registers: dict[Value, int] = {}
        self._free: list[int] = []
        self._count = 0

    def encode(self) -> None:
        program = self._without_foreign_steps()
        steps = [v for v in program.steps() if self._operations[v].kind not in (Kind.NUMBER, Kind.ITEM)]
        items = program.items_read(program.steps())
        last_use = {operand: value for value in steps for operand in self._operations[value].operands}
        for value in steps:
            kind, operands, _ = self._operations[value]
            if kind is Kind.CALL:
                self._encode_lookup(operands, items[value])
            else:
                sources = [self._register(operand) for operand in operands]
                # A register of its own, since loops over arrays that overlap are not vectorised.
                self._registers[value] = self._new_register()
                self._encoding.emit(Opcode[kind.name], self._registers[value], *sources)
            for operand in set(operands) - set(program.results):
                if last_use[operand] == value and operand in self._registers:
                    self._free.append(self._registers.pop(operand))
        for result, target in zip(program.results, self._task.targets, strict=True):
            if isinstance(target, np.ndarray):
                self._encoding.emit(
                    Opcode.SCATTER, 0, self._register(result), self._encoding.slots.add(target)
                )
            else:
                self._encoding.emit(Opcode.STORE, 0, self._register(result), target)
        self._encoding.registers = max(self._encoding.registers, self._count)

    def _without_foreign_steps(self) -> Program:
        """The program with what numpy must compute among its arguments."""
        task, whole = self._task, self._task.program
        foreign = [value for value in whole.steps() if self._is_foreign(value)]
        program = whole._replace(arguments=(*whole.arguments, *foreign))
        read = program.values_read()
        self._places = {v: self._encoding.constants.add(np.zeros(task.cells)) for v in foreign if v in read}
        if self._places:
            function = numpy_function(whole._replace(results=tuple(self._places)))
            self._encoding.left_to_numpy.append((function, task, list(self._places.values())))
        return program

    def _is_foreign(self, value: Value) -> bool:
        kind, operands, _ = self._operations[value]
        if kind is Kind.ITEM:
            lookup, *arguments = self._operations[operands[0]].operands
            table = self._fixed[lookup]
            return not is_tabulated(table) or len(arguments) != (2 if isinstance(table, Curve2D) else 1)
        return kind is Kind.FUNCTION

    def _encode_lookup(self, operands: Sequence[Value], items: dict[int, Value]) -> None:
        encoding, table = self._encoding, self._fixed[operands[0]]
        sources, value = [self._register(operand) for operand in operands[1:]], self._new_register()
        if isinstance(table, Curve2D):
            slopes = [self._count, self._count + 1]
            self._count += 2
            encoding.emit(Opcode.CURVE_2D, value, *sources, encoding.first_constant(table), slopes[0])
        else:
            first, slopes = encoding.first_piece(table), [self._new_register()]
            hints = encoding.hints.add(np.full(self._task.cells, first))
            encoding.emit(Opcode.CURVE, value, *sources, *slopes, first, hints)
        for entry, register in enumerate([value, *slopes]):
            if entry in items:
                self._registers[items[entry]] = register
            else:
                self._free.append(register)

    def _register(self, value: Value) -> int:
        """The register that holds a value. An argument or a number is loaded when it is first asked for."""
        if value not in self._registers:
            self._registers[value] = self._new_register()
            opcode, place = self._source(value)
            self._encoding.emit(opcode, self._registers[value], place)
        return self._registers[value]

    def _source(self, value: Value) -> tuple[Opcode, int]:
        if value in self._slots:
            return Opcode.GATHER, self._encoding.slots.add(self._slots[value])
        if value in self._places:
            return Opcode.LOAD, self._places[value]
        numbers = np.ravel(self._fixed.get(value, self._operations[value].detail))
        if numbers.size == 1 or (numbers == numbers[0]).all():
            return Opcode.FILL, self._encoding.constants.add(numbers[:1])
        return Opcode.LOAD, self._encoding.constants.add(numbers)

    def _new_register(self) -> int:
        if self._free:
            return self._free.pop()
        self._count += 1
        return self._count - 1
