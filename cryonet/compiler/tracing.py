"""What a component class states, read on a stand-in that holds symbols."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache, reduce
from inspect import isfunction
from typing import Any

import sympy

from cryonet.compiler.variant import Variant, followed_name, gain_name, reading_name
from cryonet.errors import CryonetError, ModelError, did_you_mean
from cryonet.language.grid import Grid, GridSymbols
from cryonet.language.parameters import Dimension, Option, Parameter
from cryonet.language.ports import Port
from cryonet.language.statements import Energy, Eq
from cryonet.language.submodel import Replaceable
from cryonet.language.symbols import (
    Axis,
    Call,
    CoolantState,
    Item,
    Larger,
    Quantity,
    Reference,
    Smaller,
    Total,
    extent_of,
    quantities,
    symbols_in,
    time,
)
from cryonet.language.variables import (
    CoolantNodes,
    Discrete,
    Input,
    Lookup,
    Output,
    Setting,
    Switch,
    Variable,
)
from cryonet.network.followed import Cell


class Trace:
    """The statements of a variant. Two traces are equal if they state the same."""

    def __init__(self, variant: Variant, is_steady: bool) -> None:
        self.variant, self.is_steady = variant, is_steady
        self._outputs: dict[str, sympy.Expr | None] = {}
        self._model = model = _stand_in(variant, is_steady)
        with self.blame():
            self.equations = [_sides(equation) for equation in model.equations() or ()]
            has_open_start = any(each.start is None for each in variant.declared(Discrete).values())
            initial = model.initial_equations() if has_open_start or not is_steady else ()
            self.initial_equations = [_sides(equation) for equation in initial or ()]
            self.energy: Energy | None = model.energy_terms()
            ports = (getattr(model, name) for name in variant.kind.ports if name not in variant.absent)
            self.inflow = sum(port.power() for port in ports)
            self.margins, self.ranges = list(model.margins() or ()), list(model.ranges() or ())
            self.events, self.hints = list(model.events() or ()), list(model.solver_hints() or ())
        self.running_extremes: list[Reference] = []
        for result, cell in variant.followed:
            variable = Quantity(Reference("variable", followed_name(result, cell)))
            self.equations.append((variable, self._followed(result, cell)))

    def output(self, name: str) -> sympy.Expr | None:
        """The expression of an `output`, or of a parameter that follows variables."""
        if name not in self._outputs:
            with self.blame():
                expression = self._result(name)
                self._outputs[name] = None if expression is None else sympy.sympify(expression)
        return self._outputs[name]

    @contextmanager
    def blame(self) -> Iterator[None]:
        try:
            yield
        except CryonetError as error:
            raise ModelError(f"In the equations of {self.variant.kind.__name__}, {_plain(error)}") from error
        except (AttributeError, TypeError, ValueError) as error:
            raise ModelError(
                f"The equations of {self.variant.kind.__name__} cannot be read: {_plain(error)}. They are "
                "run on sympy symbols, so they need sympy's functions, and Piecewise in place of `if`."
            ) from error

    def _result(self, name: str) -> Any:
        variant = self.variant
        if name in dict(variant.readings) or isinstance(variant.kind.declarations.get(name), Output):
            return getattr(self._model, name)
        for place, submodel in variant.submodels:
            own_name = name.removeprefix(variant.kind._replaceable[place].prefix)
            if name not in variant.kind.declarations and isinstance(
                submodel.declarations.get(own_name), Output
            ):
                return getattr(getattr(self._model, place), own_name)
        return None

    def _followed(self, result: str, cell: Cell) -> sympy.Expr:
        kind, expression = self.variant.kind.__name__, self.output(result)
        if expression is None and result.partition(".")[0] in self.variant.declarations:
            expression = reduce(lambda part, name: getattr(part, name, None), result.split("."), self._model)
        if not isinstance(expression, sympy.Expr):
            nearest = did_you_mean(result, self.variant.declarations.keys() - {result})
            raise ModelError(f"A Reading follows {result!r}, but a {kind} has no such result.{nearest}")
        extent = extent_of(expression)
        if not extent and not isinstance(cell, int):
            return expression
        if cell is None or len(extent) != 1:
            advice = (
                f"is an array: choose one entry, as in '{result}[0]' or 'max {result}'"
                if extent
                else "is no array"
            )
            raise ModelError(f"A Reading follows one number, but {result!r} of a {kind} {advice}.")
        if isinstance(cell, int):
            return _part_of(expression, extent[0][0], cell)
        # Each entry is the extreme of the cells up to its own, so the last is that of all.
        running = Quantity(Reference("variable", f"running {cell} of {result}", (Axis(*extent[0]),)))
        first, rest = (_part_of(expression, extent[0][0], index) for index in (0, slice(1, None)))
        extreme = (Larger if cell == "max" else Smaller)(running[:-1], rest)
        self.running_extremes.append(running.reference)
        self.equations += [(running[0], first), (running[1:], extreme)]
        return running[-1]

    @cached_property
    def reads_time(self) -> bool:
        parts = [side for sides in (*self.equations, *self.initial_equations) for side in sides]
        parts += [part for event in self.events for part in (event.condition, *event.changes.values())]
        parts += [value for limit in (*self.margins, *self.ranges) for value in vars(limit).values()]
        return any(isinstance(part, sympy.Basic) and time in symbols_in(part) for part in parts)

    @cached_property
    def _content(self) -> tuple[Any, ...]:
        outputs = []
        for name in self.variant.declared(Output):
            try:
                outputs.append(self.output(name))
            except ModelError:  # It is raised again if the output is ever read.
                outputs.append(None)
        statements = [self.energy or Energy(), *self.margins, *self.ranges, *self.hints]
        events = [(event.condition, *event.changes.items()) for event in self.events]
        fields = [tuple(vars(statement).values()) for statement in statements]
        equations = tuple(self.equations), tuple(self.initial_equations)
        return (self.variant, self.is_steady, self.inflow, *equations, *fields, *events, *outputs)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Trace) and self._content == other._content)

    def __hash__(self) -> int:
        return hash((self.variant, self.is_steady, *self.equations))


def trace_of(variant: Variant, is_steady: bool) -> Trace:
    """Code outside this package is read anew for each study, since it may use globals that have changed."""
    kinds = (variant.kind, *(submodel for _, submodel in variant.submodels))
    bases = [base for kind in kinds for base in kind.__mro__[:-1]]
    methods = tuple(member for base in bases for member in vars(base).values() if isfunction(member))
    if all(each.__module__.startswith("cryonet.") for each in (*bases, *methods)):
        return _kept_trace(variant, is_steady, tuple(method.__code__ for method in methods))
    return Trace(variant, is_steady)


@lru_cache(maxsize=1024)
def _kept_trace(variant: Variant, is_steady: bool, code: tuple[Any, ...]) -> Trace:
    return Trace(variant, is_steady)


def _part_of(array: sympy.Expr, dimension: str, index: int | slice) -> sympy.Expr:
    chosen = {q: Quantity(q.reference.along(dimension, index)) for q in quantities(array)}
    whole_sums = {s: s for s in symbols_in(array) if isinstance(s, Total) and dimension in s.summed}
    return array.xreplace(chosen | whole_sums)


def _sides(equation: Any) -> tuple[sympy.Expr, sympy.Expr]:
    if not isinstance(equation, Eq | sympy.Eq):
        raise ModelError(f"{equation!r} is no equation: write Eq(left, right).")
    return sympy.sympify(equation.lhs, strict=True), sympy.sympify(equation.rhs, strict=True)


def _stand_in(variant: Variant, is_steady: bool) -> Any:
    """An instance of the class that holds symbols where a real one holds numbers."""
    values: dict[str, Any] = dict(variant.choices)
    for name, declared in variant.declarations.items():
        if name in variant.absent or isinstance(declared, Option | Switch | Replaceable):
            values.setdefault(name, None)
        elif (symbol := _symbol(variant, name, declared)) is not None:
            values[name] = symbol
    for name, grid in variant.declared(Grid).items():
        values[name] = GridSymbols(grid.cells.name, *(values[member] for member in grid.members()))
    for place, kind in variant.submodels:
        prefix = variant.kind._replaceable[place].prefix
        own = (name for name, declared in kind.declarations.items() if not isinstance(declared, Output))
        values[place] = _holding(kind, {name: values[prefix + name] for name in own}, is_steady)
    return _holding(variant.kind, values | {"name": variant.kind.__name__}, is_steady)


def _holding(kind: type, values: dict[str, Any], is_steady: bool) -> Any:
    instance: Any = object.__new__(kind)
    vars(instance).update(values, is_steady=is_steady)
    return instance


def _symbol(variant: Variant, name: str, declared: Any) -> Any:
    if isinstance(declared, Parameter | Input):
        value = Quantity(variant.parameter(name))
        for number in range(dict(variant.readings).get(name, 0)):
            gain = Quantity(variant.parameter(gain_name(name, number)))
            value += gain * Quantity(Reference("variable", reading_name(name, number)))
        return value
    if isinstance(declared, Dimension):
        return Quantity(Reference("constant", name))
    if isinstance(declared, Setting):
        return Quantity(Reference("constant", name, declared.axes))
    if isinstance(declared, Discrete):
        return Quantity(Reference("signal", name, declared.axes))
    if isinstance(declared, Variable):
        quantity = Quantity(Reference("variable", name, declared.axes))
        return CoolantState(quantity) if isinstance(declared, CoolantNodes) else quantity
    if isinstance(declared, Port):
        return declared.symbols()
    return _caller(name) if isinstance(declared, Lookup) else None


def _caller(name: str) -> Callable[..., sympy.Expr]:
    return lambda *arguments: Item(Call(Quantity(Reference("lookup", name)), *arguments), 0)


def _plain(error: Exception) -> str:
    """The message, without the tags that keep the names of our symbols apart."""
    return re.sub(r"\|[^\s|]*\|[^\s|]*\|\w*", "", str(error))
