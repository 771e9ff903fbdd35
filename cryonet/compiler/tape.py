"""A sympy expression as a list of operations, which is differentiated by running it backward.

Each distinct operation is written once, so the list and the time to derive it grow only as the expression
does. `sympy.diff` followed by `sympy.cse` takes minutes on a boiling channel's equations.
"""

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from cryonet.compiler.numpy_backend import sympy_function
from cryonet.compiler.operations import Kind, Operation, Program, Value
from cryonet.errors import ModelError
from cryonet.language.symbols import Call, Item, Larger, Smaller

# The sympy classes that are one operation, applied from the left if they have more than two arguments.
SIMPLE = {
    sympy.Abs: Kind.ABS,
    sympy.sign: Kind.SIGN,
    sympy.exp: Kind.EXP,
    sympy.log: Kind.LOG,
    sympy.tanh: Kind.TANH,
    sympy.Max: Kind.MAXIMUM,
    Larger: Kind.MAXIMUM,
    sympy.Min: Kind.MINIMUM,
    Smaller: Kind.MINIMUM,
    sympy.And: Kind.AND,
    sympy.Or: Kind.OR,
}
STEPWISE = (Boolean, sympy.Heaviside, sympy.floor, sympy.ceiling)


class Tape:
    """Values that follow from `constants` alone are fixed, and the others are `varying`."""

    def __init__(self, inputs: Sequence[sympy.Symbol], constants: Sequence[sympy.Symbol]) -> None:
        self.operations: list[Operation] = []
        self.varying: set[Value] = set()
        self._places: dict[Operation, Value] = {}
        self._masked: set[Value] = set()  # What may be zero because a branch is not taken.
        self._values = {s: self._emit(Kind.ARGUMENT, detail=i) for i, s in enumerate([*inputs, *constants])}
        self.inputs = [self._values[symbol] for symbol in inputs]
        self.constants = [self._values[symbol] for symbol in constants]
        self.varying.update(self.inputs)
        self._zero, self._one, self._minus_one = self._number(0), self._number(1), self._number(-1)

    def value(self, node: sympy.Basic) -> Value:
        if node not in self._values:
            self._values[node] = self._record(node)
        return self._values[node]

    def gradient(self, result: Value) -> dict[Value, Value]:
        """The derivatives of a value by the inputs that it depends on."""
        derivatives = {result: self._one}
        for value in range(result, -1, -1):
            if value not in derivatives:
                continue
            for place, operand in enumerate(self._moved_by(value)):
                if operand in self.varying:
                    part = self._passed_back(derivatives[value], value, place)
                    derivatives[operand] = (
                        self._sum(derivatives[operand], part) if operand in derivatives else part
                    )
        return {value: derivatives[value] for value in self.inputs if value in derivatives}

    def fixed_operands(self, results: Iterable[Value]) -> list[Value]:
        """The fixed values, other than numbers, that the results and the varying operations read."""
        read = set(results)
        for value in Program(tuple(self.operations), (), tuple(read)).steps():
            if value in self.varying:
                read.update(self.operations[value].operands)
        return sorted(v for v in read - self.varying if self.operations[v].kind is not Kind.NUMBER)

    def _emit(self, kind: Kind, *operands: Value, detail: Any = None) -> Value:
        operation = Operation(kind, operands, detail)
        if operation not in self._places:
            value = self._places[operation] = len(self.operations)
            self.operations.append(operation)
            if not self.varying.isdisjoint(operands):
                self.varying.add(value)
            if kind is Kind.WHERE or not self._masked.isdisjoint(operands):
                self._masked.add(value)
        return self._places[operation]

    def _number(self, number: Any) -> Value:
        return self._emit(Kind.NUMBER, detail=float(number))

    def _record(self, node: sympy.Basic) -> Value:
        if isinstance(node, sympy.Number | sympy.NumberSymbol):
            return self._number(node)
        if isinstance(node, sympy.Symbol):
            raise ModelError(f"the symbol {node} is none of its parameters or variables.")
        if isinstance(node, sympy.Add | sympy.Mul):
            fixed_first = sorted(map(self.value, node.args), key=lambda value: value in self.varying)
            return reduce(self._sum if node.is_Add else self._product, fixed_first)
        if isinstance(node, sympy.Pow):
            return self._power(node)
        if type(node) in SIMPLE:
            emit, operands = partial(self._emit, SIMPLE[type(node)]), list(map(self.value, node.args))
            return emit(*operands) if len(operands) == 1 else reduce(emit, operands)
        if isinstance(node, sympy.Lt | sympy.Gt | sympy.Le | sympy.Ge):
            kind = Kind.LESS if isinstance(node, sympy.Lt | sympy.Gt) else Kind.LESS_EQUAL
            return self._emit(kind, self.value(node.lts), self.value(node.gts))
        if isinstance(node, sympy.Piecewise):
            return self._piecewise(node)
        if isinstance(node, Call):
            return self._emit(Kind.CALL, *map(self.value, node.args))
        if isinstance(node, Item):
            return self._emit(Kind.ITEM, self.value(node.args[0]), detail=int(node.args[1]))
        # Anything else that sympy can print and differentiate.
        arguments = [a if a.is_Number else _operand_symbol(i, a) for i, a in enumerate(node.args)]
        return self._function(node.func(*arguments), list(map(self.value, node.args)))

    def _sum(self, a: Value, b: Value) -> Value:
        for one, other in ((a, b), (b, a)):
            if self.operations[other].kind is Kind.NEGATE:
                return self._emit(Kind.SUBTRACT, one, *self.operations[other].operands)
        return self._emit(Kind.ADD, a, b)

    def _product(self, a: Value, b: Value) -> Value:
        for one, other in ((a, b), (b, a)):
            if one == self._one:
                return other
            if one == self._minus_one:
                return self._negated(other)
        return self._emit(Kind.MULTIPLY, a, b)

    def _negated(self, value: Value) -> Value:
        kind, operands, number = self.operations[value]
        if kind is Kind.NUMBER:
            return self._number(-number)
        return operands[0] if kind is Kind.NEGATE else self._emit(Kind.NEGATE, value)

    def _power(self, node: sympy.Pow) -> Value:
        base, exponent = self.value(node.base), node.exp
        if not (exponent.is_Rational and exponent.q <= 3 and abs(exponent.p) <= 4):
            return self._emit(Kind.POWER, base, self.value(exponent))
        if exponent.q > 1:
            base = self._emit(Kind.SQRT if exponent.q == 2 else Kind.CBRT, base)
        raised = reduce(self._product, [base] * abs(exponent.p), self._one)
        return raised if exponent.p > 0 else self._emit(Kind.RECIPROCAL, raised)

    def _piecewise(self, node: sympy.Piecewise) -> Value:
        result = self._number("nan")
        for expression, condition in reversed(node.args):
            if condition == sympy.true:
                result = self.value(expression)
            else:
                result = self._emit(Kind.WHERE, self.value(condition), self.value(expression), result)
        return result

    def _function(self, expression: sympy.Basic, operands: Sequence[Value]) -> Value:
        sympy_function(expression, len(operands))  # It refuses now what could not be computed later.
        return self._emit(Kind.FUNCTION, *operands, detail=expression)

    def _moved_by(self, value: Value) -> tuple[Value, ...]:
        """The values by which an operation has a derivative."""
        kind, operands, detail = self.operations[value]
        if kind is Kind.ITEM:
            # A lookup's curvature is not known. It could speed Newton's method, but not change a solution.
            return self.operations[operands[0]].operands[1:] if detail == 0 else ()
        if kind is Kind.SIGN or (kind is Kind.FUNCTION and isinstance(detail, STEPWISE)):
            return ()
        return operands[1:] if kind is Kind.WHERE else operands

    def _passed_back(self, change: Value, value: Value, place: int) -> Value:
        """What a change in a value contributes to the derivative by one of those that move it."""
        kind, operands, _ = self.operations[value]
        if kind in (Kind.ADD, Kind.SUBTRACT, Kind.NEGATE):
            is_negated = kind is Kind.NEGATE or (kind is Kind.SUBTRACT and place == 1)
            return self._negated(change) if is_negated else change
        if kind is Kind.ABS:
            # One-sided at zero, where a derivative of zero would leave a stopped flow undetermined.
            is_negative = self._emit(Kind.LESS, operands[0], self._zero)
            return self._emit(Kind.WHERE, is_negative, self._negated(change), change)
        if kind in (Kind.WHERE, Kind.MINIMUM, Kind.MAXIMUM):
            rising = operands if kind is Kind.MINIMUM else operands[::-1]
            takes_first = operands[0] if kind is Kind.WHERE else self._emit(Kind.LESS, *rising)
            branches = (change, self._zero) if place == 0 else (self._zero, change)
            return self._emit(Kind.WHERE, takes_first, *branches)
        derivative = self._derivative(value, place)
        if change in self._masked and derivative in self.varying:
            # A branch that is not taken hides an infinite or undefined derivative.
            return self._emit(Kind.MASKED_MULTIPLY, change, derivative)
        return self._product(derivative, change)

    def _derivative(self, value: Value, place: int) -> Value:
        kind, operands, detail = self.operations[value]
        match kind:
            case Kind.MULTIPLY:
                return operands[1 - place]
            case Kind.RECIPROCAL:
                return self._negated(self._product(value, value))
            case Kind.SQRT:
                return self._product(self._number(1 / 2), self._emit(Kind.RECIPROCAL, value))
            case Kind.CBRT:
                inverse = self._emit(Kind.RECIPROCAL, value)
                return self._product(self._number(1 / 3), self._product(inverse, inverse))
            case Kind.POWER if place == 0:
                lowered = self._emit(Kind.SUBTRACT, operands[1], self._one)
                return self._product(operands[1], self._emit(Kind.POWER, operands[0], lowered))
            case Kind.POWER:
                return self._product(value, self._emit(Kind.LOG, operands[0]))
            case Kind.EXP:
                return value
            case Kind.LOG:
                return self._emit(Kind.RECIPROCAL, operands[0])
            case Kind.TANH:
                return self._emit(Kind.SUBTRACT, self._one, self._product(value, value))
            case Kind.ITEM:
                return self._emit(Kind.ITEM, operands[0], detail=place + 1)
            case _:
                return self._function(detail.diff(sympy.Symbol(f"a{place}", real=True)), operands)


def _operand_symbol(place: int, operand: sympy.Basic) -> sympy.Symbol:
    is_condition = isinstance(operand, Boolean) and not operand.is_Symbol
    return sympy.Symbol(f"a{place}", real=None if is_condition else True)
