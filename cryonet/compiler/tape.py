"""A sympy expression as a list of numpy operations, which is differentiated by running it backward.

Each distinct operation is written once, so the code and the time to derive it grow only as the expression
does. `sympy.diff` followed by `sympy.cse` takes minutes on a boiling channel's equations.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
import scipy.special
import sympy
from sympy.logic.boolalg import Boolean
from sympy.printing.numpy import SciPyPrinter

from cryonet.errors import ModelError
from cryonet.language.symbols import Call, Item, Larger, Smaller

ONE = "1.0"
# How a change in an operation's result passes to one of its operands.
Pull = tuple[str, Callable[[str], str]]
_NAME = re.compile(r"\bx\d+\b")


class Tape:
    """Names values x0, x1, ... Those that follow from `constants` alone are fixed."""

    def __init__(self, inputs: Sequence[sympy.Symbol], constants: Sequence[sympy.Symbol]) -> None:
        self._names: dict[sympy.Basic, str] = {s: f"x{i}" for i, s in enumerate([*inputs, *constants])}
        self.inputs = [self._names[symbol] for symbol in inputs]
        self.constants = [self._names[symbol] for symbol in constants]
        self.varying = set(self.inputs)
        self._lines: dict[str, str] = {}  # name: code
        self._by_code: dict[str, str] = {}
        self._pulls: dict[str, list[Pull]] = {}
        self._masked: set[str] = set()  # What may be zero because a branch is not taken.

    def value(self, node: sympy.Basic) -> str:
        """The name, or the literal, of an expression's value."""
        if node not in self._names:
            self._names[node] = self._record(node)
        return self._names[node]

    def gradient(self, result: str) -> dict[str, str]:
        """The slopes of a value by the inputs that it depends on."""
        slopes = {result: ONE}
        for name in reversed(list(self._lines)):
            for operand, pull in self._pulls.get(name, ()) if name in slopes else ():
                part = pull(slopes[name])
                slopes[operand] = self._emit(f"{slopes[operand]} + {part}") if operand in slopes else part
        return {name: slopes[name] for name in self.inputs if name in slopes}

    def fixed_operands(self, results: Iterable[str]) -> list[str]:
        """The fixed values that the results, and the varying operations behind them, read."""
        results = list(results)
        codes = [*results, *(self._lines[name] for name in self._needed(results, ()) if name in self.varying)]
        return sorted({name for code in codes for name in _NAME.findall(code)} - self.varying)

    def function(self, arguments: Sequence[str], results: Sequence[str]) -> Callable[..., list[Any]]:
        body = [f"    {name} = {self._lines[name]}" for name in self._needed(results, arguments)]
        namespace: dict[str, Any] = {"numpy": np, "scipy": scipy}
        exec(
            "\n".join([f"def formula({', '.join(arguments)}):", *body, f"    return [{', '.join(results)}]"]),
            namespace,
        )
        return namespace["formula"]

    def _needed(self, results: Iterable[str], known: Iterable[str]) -> list[str]:
        wanted, known = set(results), set(known)
        for name in reversed(self._lines):
            if name in wanted and name not in known:
                wanted.update(_NAME.findall(self._lines[name]))
        return [name for name in self._lines if name in wanted and name not in known]

    def _emit(self, code: str, *pulls: Pull) -> str:
        if code not in self._by_code:
            name = self._by_code[code] = f"x{len(self.inputs) + len(self.constants) + len(self._lines)}"
            self._lines[name] = code
            if not self.varying.isdisjoint(_NAME.findall(code)):
                self.varying.add(name)
            if code.startswith("numpy.where") or not self._masked.isdisjoint(_NAME.findall(code)):
                self._masked.add(name)
        name = self._by_code[code]
        self._pulls.setdefault(name, [])
        self._pulls[name] = self._pulls[name] or [pull for pull in pulls if pull[0] in self.varying]
        return name

    def _record(self, node: sympy.Basic) -> str:
        if isinstance(node, sympy.Number | sympy.NumberSymbol):
            number = float(node)
            return (
                f"({number!r})"
                if -np.inf < number < 0
                else repr(number).replace("inf", "numpy.inf").replace("nan", "numpy.nan")
            )
        if isinstance(node, sympy.Symbol):
            raise ModelError(f"the symbol {node} is none of its parameters or variables.")
        if isinstance(node, sympy.Add | sympy.Mul):
            fixed_first = sorted(map(self.value, node.args), key=lambda name: name in self.varying)
            return reduce(self._sum if node.is_Add else self._product, fixed_first)
        if isinstance(node, sympy.Pow):
            return self._power(node)
        if isinstance(node, Larger | Smaller | sympy.Max | sympy.Min):
            is_larger = isinstance(node, Larger | sympy.Max)
            return reduce(lambda a, b: self._extreme(a, b, is_larger), map(self.value, node.args))
        if isinstance(node, sympy.Piecewise):
            result = "numpy.nan"
            for value, condition in reversed(node.args):
                chosen = self.value(value)
                result = (
                    chosen if condition == sympy.true else self._choice(self.value(condition), chosen, result)
                )
            return result
        if isinstance(node, Call):
            return self._emit(f"{self.value(node.args[0])}({', '.join(map(self.value, node.args[1:]))})")
        if isinstance(node, Item):
            return self._item(node)
        if isinstance(node, sympy.Abs):
            # One-sided at zero, where a slope of zero would leave a stopped flow undetermined.
            x = self.value(node.args[0])
            return self._emit(f"abs({x})", (x, lambda d: self._emit(f"numpy.where({x} < 0, -{d}, {d})")))
        return self._function(node)

    def _sum(self, a: str, b: str) -> str:
        for one, other in ((a, b), (b, a)):
            if (code := self._lines.get(other, "")).startswith("-x") and code[2:].isdigit():
                negated = code[1:]
                return self._emit(
                    f"{one} - {negated}", (one, str), (negated, lambda d: self._product("(-1.0)", d))
                )
        return self._emit(f"{a} + {b}", (a, str), (b, str))

    def _product(self, a: str, b: str) -> str:
        if ONE in (a, b):
            return b if a == ONE else a
        code = f"-{b}" if a == "(-1.0)" else f"{a} * {b}"
        return self._emit(code, (a, lambda d: self._scaled(d, b)), (b, lambda d: self._scaled(d, a)))

    def _scaled(self, change: str, slope: str) -> str:
        """Their product, in which a branch that is not taken hides an infinite or undefined slope."""
        if change in self._masked and slope in self.varying:
            return self._emit(f"numpy.where({change} == 0, 0.0, {change} * {slope})")
        return self._product(slope, change)

    def _power(self, node: sympy.Pow) -> str:
        base, exponent = self.value(node.base), node.exp
        if exponent.is_Rational and exponent.q <= 3 and abs(exponent.p) <= 4 and exponent.q > 1:
            root = self._emit(f"numpy.{'sqrt' if exponent.q == 2 else 'cbrt'}({base})")
            slope = f"{1 / exponent.q!r} / {root}" + f" / {root}" * (exponent.q - 2)
            self._pulls[root] = [(base, lambda d: self._scaled(d, self._emit(slope)))] * (
                base in self.varying
            )
            return self._whole_power(root, exponent.p)
        if exponent.is_Integer and abs(exponent) <= 4:
            return self._whole_power(base, int(exponent))
        power = self.value(exponent)
        code = f"numpy.power({base}, {power})"
        return self._emit(
            code,
            (base, lambda d: self._scaled(d, self._emit(f"{power} * numpy.power({base}, {power} - 1)"))),
            (power, lambda d: self._scaled(d, self._emit(f"{self._by_code[code]} * numpy.log({base})"))),
        )

    def _whole_power(self, base: str, power: int) -> str:
        raised = reduce(self._product, [base] * abs(power))
        if power > 0:
            return raised
        code = f"1.0 / {raised}"
        return self._emit(
            code, (raised, lambda d: self._scaled(d, self._emit("-{0} * {0}".format(self._by_code[code]))))
        )

    def _extreme(self, a: str, b: str, is_larger: bool) -> str:
        takes_a = self._emit(f"{a} {'>' if is_larger else '<'} {b}")
        return self._emit(
            f"numpy.{'maximum' if is_larger else 'minimum'}({a}, {b})", *self._branches(takes_a, a, b)
        )

    def _choice(self, condition: str, a: str, b: str) -> str:
        return self._emit(f"numpy.where({condition}, {a}, {b})", *self._branches(condition, a, b))

    def _branches(self, condition: str, a: str, b: str) -> tuple[Pull, Pull]:
        return (
            (a, lambda d: self._emit(f"numpy.where({condition}, {d}, 0.0)")),
            (b, lambda d: self._emit(f"numpy.where({condition}, 0.0, {d})")),
        )

    def _item(self, node: Item) -> str:
        call, entry = node.args
        results = self.value(call)

        def pull(number: int) -> Callable[[str], str]:
            return lambda d: self._scaled(d, self._emit(f"{results}[{number}]"))

        # A lookup's curvature is not known. It could speed Newton's method, but not change a solution.
        pulls = [(self.value(x), pull(i)) for i, x in enumerate(call.args[1:], start=1) if entry == 0]
        return self._emit(f"{results}[{entry}]", *pulls)

    def _function(self, node: sympy.Basic) -> str:
        """Anything else that sympy can print and differentiate."""
        operands = [self.value(argument) for argument in node.args]
        symbols = [
            sympy.Symbol(name, real=not isinstance(a, Boolean) or a.is_Symbol or None)
            for name, a in zip(operands, node.args, strict=True)
        ]
        local = node.func(*(a if a.is_Number else s for a, s in zip(node.args, symbols, strict=True)))

        def pull(symbol: sympy.Symbol) -> Callable[[str], str]:
            return lambda d: self._scaled(d, self._emit(f"numpy.real({_printed(local.diff(symbol))})"))

        is_flat = isinstance(node, Boolean | sympy.sign | sympy.Heaviside | sympy.floor | sympy.ceiling)
        code = f"numpy.real({_printed(local)})" if isinstance(node, sympy.LambertW) else _printed(local)
        return self._emit(code, *((s.name, pull(s)) for s in set(symbols) if not is_flat))


def _printed(expression: sympy.Basic) -> str:
    if isinstance(expression, sympy.And | sympy.Or):
        return f" {'&' if isinstance(expression, sympy.And) else '|'} ".join(map(str, expression.args))
    try:
        return str(SciPyPrinter({"fully_qualified_modules": True, "strict": True}).doprint(expression))
    except (NotImplementedError, ValueError) as error:
        raise ModelError(f"{expression} has no numerical form.") from error
