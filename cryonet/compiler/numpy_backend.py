"""A program as a Python function of numpy arrays. This back end costs nothing to start."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy.special
import sympy
from sympy.printing.numpy import SciPyPrinter

from cryonet.compiler.operations import Kind, Operation, Product, Program, Step
from cryonet.errors import ModelError
from cryonet.language.curve import Array, value_of

CODE = {
    Kind.ADD: "{0} + {1}",
    Kind.SUBTRACT: "{0} - {1}",
    Kind.MULTIPLY: "{0} * {1}",
    Kind.MASKED_MULTIPLY: "numpy.where({0} == 0, 0.0, {0} * {1})",
    Kind.NEGATE: "-{0}",
    Kind.RECIPROCAL: "1.0 / {0}",
    Kind.ABS: "abs({0})",
    Kind.SIGN: "numpy.sign({0})",
    Kind.SQRT: "numpy.sqrt({0})",
    Kind.CBRT: "numpy.cbrt({0})",
    Kind.POWER: "numpy.power({0}, {1})",
    Kind.EXP: "numpy.exp({0})",
    Kind.LOG: "numpy.log({0})",
    Kind.TANH: "numpy.tanh({0})",
    Kind.MAXIMUM: "numpy.maximum({0}, {1})",
    Kind.MINIMUM: "numpy.minimum({0}, {1})",
    Kind.LESS: "{0} < {1}",
    Kind.LESS_EQUAL: "{0} <= {1}",
    Kind.AND: "{0} & {1}",
    Kind.OR: "{0} | {1}",
    Kind.WHERE: "numpy.where({0}, {1}, {2})",
}


class NumpyTasks:
    """Takes steps, one after the other. Each reads `vector` and writes to `output`, which may be the same."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = steps

    def __call__(self, vector: Array, output: Array) -> None:
        for function, targets in self._prepared:
            for target, result in zip(targets, function(vector), strict=True):
                output[target] = result

    @cached_property
    def _prepared(self) -> list[tuple[Callable[[Array], list[Any]], list[Any]]]:
        return [(_function_of(step), _indices(step)) for step in self._steps if step.cells]


def _function_of(step: Step) -> Callable[[Array], list[Any]]:
    if isinstance(step, Product):
        matrix, source = step.matrix, slice(step.source, step.source + step.matrix.shape[1])
        return lambda vector: [matrix @ vector[source]]
    function, inputs, fixed = numpy_function(step.program), step.inputs, step.fixed
    return lambda vector: function(*[vector[slots] for slots in inputs], *fixed)


def _indices(step: Step) -> list[Any]:
    targets = [step.target] if isinstance(step, Product) else step.targets
    return [t if isinstance(t, np.ndarray) else slice(t, t + step.cells) for t in targets]


@lru_cache(maxsize=4096)
def numpy_function(program: Program) -> Callable[..., list[Any]]:
    """A function that takes the program's arguments and returns a list of its results."""
    namespace: dict[str, Any] = {"numpy": np, "value_of": value_of}
    steps = program.steps()
    items = program.items_read(steps)
    lines = [f"def formula({', '.join(f'x{value}' for value in program.arguments)}):"]
    for value in steps:
        operation = program.operations[value]
        if operation.kind is Kind.NUMBER:
            namespace[f"x{value}"] = operation.detail
        elif operation.kind is Kind.FUNCTION:
            namespace[f"f{value}"] = sympy_function(operation.detail, len(operation.operands))
            lines.append(f"    x{value} = f{value}({', '.join(_names(operation))})")
        elif operation.kind is Kind.CALL and items[value].keys() == {0}:
            lines.append(f"    x{value} = [value_of({', '.join(_names(operation))})]")
        else:
            lines.append(f"    x{value} = {_code(operation)}")
    lines.append(f"    return [{', '.join(f'x{value}' for value in program.results)}]")
    exec("\n".join(lines), namespace)
    return namespace["formula"]


@lru_cache(maxsize=1024)
def sympy_function(expression: sympy.Basic, operands: int) -> Callable[..., Any]:
    """The real part of an expression in a0, a1, ..., as numpy and scipy compute it."""
    try:
        code = SciPyPrinter({"fully_qualified_modules": True, "strict": True}).doprint(expression)
    except (NotImplementedError, ValueError) as error:
        raise ModelError(f"{expression.func} has no numerical form.") from error
    arguments = ", ".join(f"a{i}" for i in range(operands))
    return eval(f"lambda {arguments}: numpy.real({code})", {"numpy": np, "scipy": scipy})


def _names(operation: Operation) -> list[str]:
    return [f"x{operand}" for operand in operation.operands]


def _code(operation: Operation) -> str:
    names = _names(operation)
    if operation.kind is Kind.CALL:
        return f"{names[0]}({', '.join(names[1:])})"
    if operation.kind is Kind.ITEM:
        return f"{names[0]}[{operation.detail}]"
    return CODE[operation.kind].format(*names)
