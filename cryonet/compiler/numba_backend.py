"""Steps as instructions for the compiled interpreter."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cryonet.compiler.compiled_lookups import lookup_procedure, python_procedure
from cryonet.compiler.numpy_backend import sympy_function
from cryonet.compiler.operations import Kind, Product, Program, Step, Task, Value
from cryonet.language.curve import Array
from cryonet.native.interpreter import INSTRUCTION_LENGTH, LANES, Code, Opcode, Registers, run
from cryonet.native.procedures import Compiled
from cryonet.native.structs import Procedure, ProcedureList


def compiled_routine(steps: Sequence[Step], work: Array) -> Procedure:
    """The procedure that takes the steps, one after the other, in the array `work`."""
    return _Encoder([step for step in steps if step.cells], work).procedure


class _Call(NamedTuple):
    """A lookup, by its place among the program's arguments, or else a `function` of sympy's."""

    line: int
    lookup: int | None
    function: Any
    arguments: list[int]
    results: list[int]


class _Template:
    """A program's instructions, but for where their data lie. A value has a register until its last use."""

    def __init__(self, program: Program) -> None:
        self._operations = operations = program.operations
        self._places = {value: place for place, value in enumerate(program.arguments)}
        self._registers: dict[Value, int] = {}
        self._free: list[int] = []
        self.length = 0  # Of all its registers.
        self.lines: list[list[int]] = []
        self.numbers: list[float] = []
        self.number_lines: list[int] = []
        self.argument_lines: list[tuple[int, int]] = []
        self.calls: list[_Call] = []
        steps = [v for v in program.steps() if operations[v].kind not in (Kind.NUMBER, Kind.ITEM)]
        items, results = program.items_read(program.steps()), set(program.results)
        last_use = {operand: value for value in steps for operand in operations[value].operands}
        for value in steps:
            self._add(value, items.get(value, {}))
            for operand in set(operations[value].operands) - results:
                if last_use[operand] == value and operand in self._registers:
                    self._free.append(self._registers.pop(operand))
        self.results = [self._register(result) for result in program.results]
        self.code = np.array(self.lines, dtype=np.int32).reshape(-1, INSTRUCTION_LENGTH)

    def _add(self, value: Value, items: dict[int, Value]) -> None:
        kind, operands, detail = self._operations[value]
        sources = [self._register(operand) for operand in operands[kind is Kind.CALL :]]
        # A register of its own, since loops over arrays that overlap are not vectorised.
        results = [self._new_register() for _ in range(len(operands) if kind is Kind.CALL else 1)]
        if kind is Kind.CALL:
            self.calls.append(
                _Call(self._emit(Opcode.CALL), self._places[operands[0]], None, sources, results)
            )
            self._registers |= {item: results[entry] for entry, item in items.items()}
            self._free += [register for entry, register in enumerate(results) if entry not in items]
            return
        self._registers[value] = results[0]
        if kind is Kind.FUNCTION:
            self.calls.append(_Call(self._emit(Opcode.CALL), None, detail, sources, results))
        else:
            self._emit(Opcode[kind.name], *results, *sources)

    def _emit(self, opcode: Opcode, *fields: int) -> int:
        self.lines.append([opcode, *fields, 0, 0, 0, 0][:INSTRUCTION_LENGTH])
        return len(self.lines) - 1

    def _register(self, value: Value) -> int:
        """The register that holds a value. An argument or a number is loaded when it is first asked for."""
        if value not in self._registers:
            self._registers[value] = self._new_register()
            line = self._emit(Opcode.FILL, self._registers[value])
            if value in self._places:
                self.argument_lines.append((line, self._places[value]))
            else:
                self.number_lines.append(line)
                self.numbers.append(self._operations[value].detail)
        return self._registers[value]

    def _new_register(self) -> int:
        if self._free:
            return self._free.pop()
        self.length += LANES
        return self.length - LANES


_template = lru_cache(maxsize=4096)(_Template)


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
        return np.concatenate([np.zeros(0, dtype), *self._arrays], dtype=dtype, casting="unsafe")


class _Encoder:
    def __init__(self, steps: Sequence[Step], work: Array) -> None:
        self._instructions, self._slots, self._constants = _Pool(), _Pool(), _Pool()
        self._procedures: list[Procedure] = []
        templates = [_template(step.program) if isinstance(step, Task) else None for step in steps]
        length = max([LANES, *(template.length for template in templates if template)])
        self._registers, blocks = Registers(values=np.zeros(length)), []
        for step, template in zip(steps, templates, strict=True):
            first = self._instructions.length
            if isinstance(step, Product):
                self._add_product(step)
            elif template:
                self._add_task(step, template)
            blocks += [first, self._instructions.length, step.cells]
        procedures = ProcedureList(self._procedures)
        code = Code(
            block_count=len(steps),
            blocks=blocks,
            instructions=self._instructions.joined(np.int32),
            slots=self._slots.joined(np.int32),
            constants=self._constants.joined(float),
            procedures=procedures.addresses,
            registers=self._registers,
            work=work,
        )
        vars(code)["callees"] = procedures  # They must live as long as their addresses do.
        self.procedure = Compiled(run, code)

    def _add_product(self, step: Product) -> None:
        matrix = step.matrix
        pointers, columns = self._slots.add(matrix.indptr), self._slots.add(matrix.indices + step.source)
        self._instructions.add([Opcode.PRODUCT, 0, pointers, columns, self._constants.add(matrix.data)])
        self._store(0, step.target)

    def _add_task(self, task: Task, template: _Template) -> None:
        code, inputs = template.code.copy(), len(task.inputs)
        code[template.number_lines, 2] = self._constants.add(template.numbers) + np.arange(
            len(template.numbers)
        )
        for line, place in template.argument_lines:
            if place < inputs:
                code[line, 0], code[line, 2] = Opcode.GATHER, self._slots.add(task.inputs[place])
            else:
                numbers = np.ravel(task.fixed[place - inputs])
                is_uniform = numbers.size == 1 or (numbers == numbers[0]).all()
                code[line, 0] = Opcode.FILL if is_uniform else Opcode.LOAD
                code[line, 2] = self._constants.add(numbers[:1] if is_uniform else numbers)
        for call in template.calls:
            code[call.line, 2] = len(self._procedures)
            self._procedures.append(self._procedure_of(call, task))
        self._instructions.add(code.ravel())
        for register, target in zip(template.results, task.targets, strict=True):
            self._store(register, target)

    def _procedure_of(self, call: _Call, task: Task) -> Procedure:
        if call.lookup is not None:
            lookup = task.fixed[call.lookup - len(task.inputs)]
            return lookup_procedure(lookup, self._registers, call.arguments, call.results, task.cells)
        function = sympy_function(call.function, len(call.arguments))
        return python_procedure(lambda *x: [function(*x)], self._registers, call.arguments, call.results)

    def _store(self, register: int, target: Any) -> None:
        if isinstance(target, np.ndarray):
            self._instructions.add([Opcode.SCATTER, 0, register, self._slots.add(target), 0])
        else:
            self._instructions.add([Opcode.STORE, 0, register, target, 0])
