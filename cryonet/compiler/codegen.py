"""From sympy expressions to numpy functions."""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
import scipy.special
import sympy
from sympy.printing.numpy import SciPyPrinter

from cryonet.errors import ModelError
from cryonet.language.symbols import Call, Extent, Item, Quantity, Reference, quantities


def is_constant(expression: sympy.Expr) -> bool:
    """Whether the expression holds parameters and settings only."""
    return all(s.reference.kind == "constant" for s in expression.free_symbols if isinstance(s, Quantity))


def extent_of(expression: sympy.Expr) -> Extent:
    """The cells over which an expression ranges. Arrays broadcast by the names of their dimensions."""
    sizes: dict[str, tuple[int, Quantity]] = {}
    for quantity in quantities(expression):
        for dimension, extra in quantity.reference.extent:
            known, other = sizes.setdefault(dimension, (extra, quantity))
            if known != extra:
                raise ModelError(
                    f"the arrays {other.reference.name!r} and {quantity.reference.name!r} meet with "
                    f"{dimension}{known:+d} and {dimension}{extra:+d} entries."
                )
    return tuple(sorted((dimension, extra) for dimension, (extra, _) in sizes.items()))


class Formula:
    """Expressions of one extent, as functions of arrays.

    `values` and `slopes` take the `inputs`, then what `prepare` makes of the `constants`, then the
    `lookups`. Whatever depends on constants alone is in `prepare`, and so is worked out once per study.
    """

    def __init__(self, expressions: Sequence[Any], extent: Extent) -> None:
        self.extent, self.size = extent, len(expressions)
        self._hoisted: dict[sympy.Expr, sympy.Symbol] = {}
        self._expressions = [self._hoist(sympy.sympify(expression)) for expression in expressions]
        everything = sympy.Tuple(*expressions)
        self._inputs = quantities(sympy.Tuple(*self._expressions))
        self._constants = quantities(sympy.Tuple(*self._hoisted))
        self._lookups = sorted({call.args[0] for call in everything.atoms(Call)}, key=str)
        for stray in everything.free_symbols - {*self._inputs, *self._constants, *self._lookups}:
            raise ModelError(f"the symbol {stray} is none of its parameters or variables.")
        self.inputs: list[Reference] = [quantity.reference for quantity in self._inputs]
        self.constants: list[Reference] = [quantity.reference for quantity in self._constants]
        self.lookups = [str(symbol) for symbol in self._lookups]

    @cached_property
    def prepare(self) -> Callable[..., list[Any]]:
        return _function([*self._constants, *self._lookups], list(self._hoisted))

    @cached_property
    def values(self) -> Callable[..., list[Any]]:
        return _function(self._arguments, self._expressions)

    @cached_property
    def pattern(self) -> list[tuple[int, int]]:
        """Which expression and which input each of the `slopes` belongs to."""
        used = [expression.free_symbols for expression in self._expressions]
        return [(i, j) for i, symbols in enumerate(used) for j, x in enumerate(self._inputs) if x in symbols]

    @cached_property
    def slopes(self) -> Callable[..., list[Any]]:
        return _function(
            self._arguments, [_slope(self._expressions[i], self._inputs[j]) for i, j in self.pattern]
        )

    @property
    def _arguments(self) -> list[sympy.Symbol]:
        return [*self._inputs, *self._hoisted.values(), *self._lookups]

    def _hoist(self, node: sympy.Basic) -> sympy.Basic:
        if not any(isinstance(symbol, Quantity) for symbol in node.free_symbols):
            return node
        if isinstance(node, sympy.Expr) and is_constant(node):
            return self._hoisted.setdefault(node, sympy.Symbol(f"|{len(self._hoisted)}", real=True))
        if node.is_Add or node.is_Mul:
            fixed, varying = sympy.sift(node.args, is_constant, binary=True)
            return node.func(self._hoist(node.func(*fixed)), *map(self._hoist, varying))
        return _rebuilt(node, [self._hoist(argument) for argument in node.args])


def _rebuilt(node: sympy.Basic, arguments: list[sympy.Basic]) -> sympy.Basic:
    if isinstance(node, sympy.Max | sympy.Min):
        return node.func(*arguments, evaluate=False)
    return node.func(*arguments) if arguments else node


class _Where(sympy.Function):
    """`numpy.where(a > b, c, d)`, which sympy leaves alone."""


def _slope(node: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """`node.diff(x)` by the chain rule, with the one-sided slopes of kinks and without asking sympy to
    prove anything real, which is slow."""
    if x not in node.free_symbols:
        return sympy.S.Zero
    if node == x:
        return sympy.S.One
    arguments = node.args
    if node.is_Add:
        return sympy.Add(*(_slope(term, x) for term in arguments))
    if node.is_Mul:
        varying = (i for i, factor in enumerate(arguments) if x in factor.free_symbols)
        return sympy.Add(
            *(sympy.Mul(*arguments[:i], _slope(arguments[i], x), *arguments[i + 1 :]) for i in varying)
        )
    if node.is_Pow:
        base, power = arguments
        slope = power * base ** (power - 1) * _slope(base, x)
        return slope + node * sympy.log(base) * _slope(power, x) if x in power.free_symbols else slope
    if isinstance(node, Item):
        call = arguments[0]
        return sympy.Add(*(Item(call, i) * _slope(a, x) for i, a in enumerate(call.args[1:], start=1)))
    if isinstance(node, sympy.Abs):
        return _Where(0, arguments[0], -1, 1) * _slope(arguments[0], x)
    if isinstance(node, sympy.Max | sympy.Min):
        first, rest = arguments[0], _rebuilt(node, list(arguments[1:])) if arguments[2:] else arguments[1]
        contest = (first, rest) if isinstance(node, sympy.Max) else (rest, first)
        return _Where(*contest, _slope(first, x), _slope(rest, x))
    if isinstance(node, sympy.Piecewise):
        return sympy.Piecewise(*((_slope(value, x), condition) for value, condition in arguments))
    if isinstance(node, sympy.sign | sympy.Heaviside | sympy.floor | sympy.ceiling):
        return sympy.S.Zero
    if isinstance(node, sympy.Function):
        varying = (i for i, argument in enumerate(arguments) if x in argument.free_symbols)
        return sympy.Add(*(node.fdiff(i + 1) * _slope(arguments[i], x) for i in varying))
    return node.diff(x)


class _Printer(SciPyPrinter):
    """Prints the forms that numpy evaluates fastest."""

    def __init__(self, names: dict[sympy.Symbol, str]) -> None:
        super().__init__({"fully_qualified_modules": True, "strict": True, "order": "none"})
        self._names = names

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return self._names[symbol]

    _print_Quantity = _print_Dummy = _print_Symbol

    def _print_Float(self, number: sympy.Float) -> str:
        return repr(float(number))

    def _print_Pow(self, power: sympy.Pow, rational: bool = False) -> str:
        base, exponent = self._print(power.base), power.exp
        if exponent.is_Rational and exponent.q == 3:
            base, exponent = f"numpy.cbrt({base})", sympy.Integer(exponent.p)
        if exponent.is_Integer and abs(exponent) <= 4:
            raised = f"{['', '', 'numpy.square', 'cube', 'fourth'][abs(exponent)]}({base})"
            return raised if exponent > 0 else f"(1.0/{raised})"
        return (
            f"numpy.power({base}, {self._print(sympy.Float(exponent) if exponent.is_Number else exponent)})"
        )

    def _print_Call(self, call: Call) -> str:
        return f"{self._print(call.args[0])}({', '.join(map(self._print, call.args[1:]))})"

    def _print_Item(self, item: Item) -> str:
        return f"{self._print(item.args[0])}[{item.args[1]}]"

    def _print__Where(self, where: _Where) -> str:
        return "numpy.where({} > {}, {}, {})".format(*map(self._print, where.args))

    def _print_Max(self, node: sympy.Expr) -> str:
        function = "numpy.maximum" if isinstance(node, sympy.Max) else "numpy.minimum"
        return reduce(lambda a, b: f"{function}({a}, {b})", map(self._print, node.args))

    _print_Min = _print_Max

    def _print_Piecewise(self, node: sympy.Piecewise) -> str:
        code = "numpy.nan"
        for value, condition in reversed(node.args):
            chosen = self._print(value)
            code = (
                chosen
                if condition == sympy.true
                else f"numpy.where({self._print(condition)}, {chosen}, {code})"
            )
        return code


_NAMESPACE = {"numpy": np, "scipy": scipy, "cube": lambda x: x * x * x, "fourth": lambda x: np.square(x * x)}


def _function(
    arguments: Sequence[sympy.Symbol], expressions: Sequence[sympy.Expr]
) -> Callable[..., list[Any]]:
    shared, results = sympy.cse(list(expressions), symbols=sympy.numbered_symbols("|s"), order="none")
    names = {symbol: f"x{i}" for i, symbol in enumerate([*arguments, *(symbol for symbol, _ in shared)])}
    printer = _Printer(names)
    try:
        lines = [f"def formula({', '.join(names[argument] for argument in arguments)}):"]
        lines += [f"    {names[symbol]} = {printer.doprint(value)}" for symbol, value in shared]
        lines.append(f"    return [{', '.join(map(printer.doprint, results))}]")
    except (NotImplementedError, ValueError) as error:
        raise ModelError(f"An equation has no numerical form: {str(error).splitlines()[0]}") from error
    namespace: dict[str, Any] = dict(_NAMESPACE)
    exec("\n".join(lines), namespace)
    return namespace["formula"]
