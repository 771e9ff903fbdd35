"""The typed operations that equations are made of. Both back ends are generated from them."""

from collections.abc import Iterable, Sequence
from enum import IntEnum, auto
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

# A value is named by the place of its operation in a list.
Value = int


class Kind(IntEnum):
    ARGUMENT = auto()
    NUMBER = auto()  # Its detail is the number.
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    MASKED_MULTIPLY = auto()  # Zero where the first operand is zero, even if the second is not finite.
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
    WHERE = auto()  # Its operands are a condition, the value where it holds, and the value elsewhere.
    CALL = auto()  # Its operands are a lookup and its arguments. It gives the value and then the derivatives.
    ITEM = auto()  # Its detail says which result of a call.
    FUNCTION = auto()  # Its detail is any other sympy expression, in the symbols a0, a1, ... of the operands.


class Operation(NamedTuple):
    kind: Kind
    operands: tuple[Value, ...] = ()
    detail: Any = None


class Program(NamedTuple):
    """How to compute `results` from `arguments`."""

    operations: tuple[Operation, ...]
    arguments: tuple[Value, ...]
    results: tuple[Value, ...]

    def steps(self) -> list[Value]:
        """The operations that the task needs, in order."""
        known, wanted = set(self.arguments), set(self.results)
        for value in range(max(wanted, default=-1), -1, -1):
            if value in wanted and value not in known:
                wanted.update(self.operations[value].operands)
        return sorted(wanted - known)

    def values_read(self) -> set[Value]:
        """The results, and the operands of all steps."""
        return set(self.results).union(*(self.operations[value].operands for value in self.steps()))

    def items_read(self, steps: Iterable[Value]) -> dict[Value, dict[int, Value]]:
        """For each call: which of its results these steps read, and under which names."""
        items: dict[Value, dict[int, Value]] = {}
        for value in steps:
            kind, operands, entry = self.operations[value]
            if kind is Kind.ITEM:
                items.setdefault(operands[0], {})[entry] = value
        return items


class Task(NamedTuple):
    """A program in a number of cells.

    Its arguments are a vector's entries at the slots of `inputs`, and then the `fixed` values. Each result
    has a target in the output: the slots to fill, or the first of consecutive ones.
    """

    program: Program
    cells: int
    inputs: Sequence[NDArray[np.intp]]
    fixed: Sequence[Any]
    targets: Sequence[int | NDArray[np.intp]]

    def target_slots(self) -> list[NDArray[np.intp]]:
        return [t if isinstance(t, np.ndarray) else np.arange(t, t + self.cells) for t in self.targets]

    def inputs_read(self, results: Sequence[int]) -> list[int]:
        """The places of the inputs on which the results at these places depend."""
        return [place for place in _arguments_read(self._program_for(results)) if place < len(self.inputs)]

    def only(self, results: Sequence[int], cells: NDArray[np.intp]) -> "Task":
        """The task of some results in some cells."""
        places, program = self.inputs_read(results), self._program_for(results)
        arguments = (*(program.arguments[place] for place in places), *program.arguments[len(self.inputs) :])
        targets = self.targets if cells.size == self.cells else [s[cells] for s in self.target_slots()]
        return Task(
            program._replace(arguments=arguments),
            cells.size,
            [self.inputs[place][cells] for place in places],
            [value[cells] if isinstance(value, np.ndarray) and value.ndim else value for value in self.fixed],
            [targets[result] for result in results],
        )

    def _program_for(self, results: Sequence[int]) -> Program:
        return self.program._replace(results=tuple(self.program.results[result] for result in results))


class Product(NamedTuple):
    """A sparse matrix times the entries of an array from `source` on, none of which is in its `target`."""

    matrix: csr_array
    target: int | NDArray[np.intp]
    source: int = 0

    @property
    def cells(self) -> int:
        return self.matrix.shape[0]


Step = Task | Product


@lru_cache(maxsize=4096)
def _arguments_read(program: Program) -> tuple[int, ...]:
    read = program.values_read()
    return tuple(place for place, argument in enumerate(program.arguments) if argument in read)


def lookup_program(entry: int) -> Program:
    """A lookup's value (0) or derivative (1). The arguments are the lookup's own, and then the lookup."""
    arguments = [Operation(Kind.ARGUMENT, detail=place) for place in range(2)]
    operations = (*arguments, Operation(Kind.CALL, (1, 0)), Operation(Kind.ITEM, (2,), entry))
    return Program(operations, (0, 1), (3,))


def chain_rule_program() -> Program:
    """The rate of a lookup's value. The arguments are the rate of its own, its own, and then the lookup."""
    arguments = [Operation(Kind.ARGUMENT, detail=place) for place in range(3)]
    derivative = [Operation(Kind.CALL, (2, 1)), Operation(Kind.ITEM, (3,), 1)]
    return Program((*arguments, *derivative, Operation(Kind.MULTIPLY, (4, 0))), (0, 1, 2), (5,))


def binary_program(kind: Kind) -> Program:
    """One operation on two arguments."""
    arguments = [Operation(Kind.ARGUMENT, detail=place) for place in range(2)]
    return Program((*arguments, Operation(kind, (0, 1))), (0, 1), (2,))
