"""Expressions of one extent as functions of arrays."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import sympy

from cryonet.compiler.numpy_backend import numpy_function
from cryonet.compiler.operations import Program
from cryonet.compiler.tape import Tape
from cryonet.language.symbols import Extent, Quantity, quantities, symbols_in


def is_constant(expression: sympy.Expr) -> bool:
    """Whether the expression holds parameters and settings only."""
    return all(
        s.reference.kind in ("constant", "lookup") for s in symbols_in(expression) if isinstance(s, Quantity)
    )


class Formula:
    """`values` and `derivatives` take the `inputs`, then what `prepare` makes of `constants` and `lookups`.

    Whatever depends on those alone is in `prepare`, and so is worked out once per study. `pattern` says
    which expression and which input each of the derivatives belongs to.
    """

    def __init__(self, expressions: Sequence[Any], extent: Extent) -> None:
        self.extent = extent
        everything = sympy.Tuple(*expressions)
        inputs, constants, lookups = (
            [q for q in quantities(everything) if q.reference.kind in kinds]
            for kinds in (("variable", "signal"), ("constant",), ("lookup",))
        )
        self.inputs = [quantity.reference for quantity in inputs]
        self.constants = [quantity.reference for quantity in constants]
        self.lookups = [quantity.reference.name for quantity in lookups]
        tape = Tape(inputs, constants + lookups)
        values = [tape.value(expression) for expression in everything]
        gradients = [tape.gradient(value) for value in values]
        self.pattern = [(i, tape.inputs.index(x)) for i, gradient in enumerate(gradients) for x in gradient]
        derivatives = [derivative for gradient in gradients for derivative in gradient.values()]
        fixed = tape.fixed_operands(values + derivatives)
        operations, arguments = tuple(tape.operations), (*tape.inputs, *fixed)
        self._preparation = Program(operations, tuple(tape.constants), tuple(fixed))
        self.value_program = Program(operations, arguments, tuple(values))
        self.derivative_program = Program(operations, arguments, tuple(derivatives))

    @cached_property
    def prepare(self) -> Callable[..., list[Any]]:
        return numpy_function(self._preparation)

    @cached_property
    def values(self) -> Callable[..., list[Any]]:
        return numpy_function(self.value_program)

    @cached_property
    def derivatives(self) -> Callable[..., list[Any]]:
        return numpy_function(self.derivative_program)
