"""One class's equations, sorted by what the solvers can make of them. This is done once per variant."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from cryonet.compiler.expressions import Expression, truth_of
from cryonet.compiler.formula import Formula
from cryonet.compiler.terms import addends, expanded, is_conserved, without_nested_totals
from cryonet.compiler.tracing import Trace, trace_of
from cryonet.compiler.variant import Variant, followed_name
from cryonet.errors import ModelError
from cryonet.language.coolant import Coolant
from cryonet.language.ports import PortVariable
from cryonet.language.statements import Energy, Hint, Range, When
from cryonet.language.symbols import (
    Axis,
    Extent,
    Quantity,
    Reference,
    Total,
    extent_of,
    has_total,
    quantities,
    symbols_in,
)
from cryonet.language.variables import CoolantNodes, Discrete, Variable

# The powers that the energy balance integrates. They are the first rows of every system.
BALANCE = ("supplied", "removed", "absorbed")


class Unknown(NamedTuple):
    unit: str
    axes: tuple[Axis, ...]
    kind: str  # "potential" or "flow" of a port; "nodes" of coolant; "inner"; or a hidden "followed".
    role: str | None = None
    wetted: bool = False
    port: str | None = None  # Where it is wetted by the coolant at a port, and not by the component's.


class Event(NamedTuple):
    """A `When`: a number that is positive where it holds, and the new values, all over the same cells."""

    truth: Expression
    changes: list[tuple[Reference, Expression]]


@dataclass
class Terms:
    """The terms of one extent. Each belongs to a row: an equation's number, or a name from `BALANCE`."""

    linear: list[tuple[int | str, Reference | None]]  # None marks a term without unknowns.
    coefficients: Formula
    nonlinear: list[int | str]
    remainders: Formula


class Kernel:
    """The equations of a variant, in a steady or a transient study."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self.variant, self.is_steady = trace, trace.variant, trace.is_steady
        self._outputs: dict[str, Expression | None] = {}
        self.aliases: list[tuple[Reference, Reference, Extent]] = []
        self.prescriptions: list[tuple[Reference, Formula]] = []
        self.rows: list[Extent] = []
        self._scalar_residuals: list[sympy.Expr] = []
        self._conserved: dict[frozenset[str], bool] = {}
        self._sums: dict[Total, Quantity] = {}
        self._pending: dict[Extent, tuple[dict[Any, sympy.Expr], dict[Any, sympy.Expr]]] = {}
        self.energy, self.reads_time = trace.energy, trace.reads_time
        with trace.blame():
            used = {q.reference.name for sides in trace.equations for side in sides for q in quantities(side)}
            self.unknowns = dict(self._declared_unknowns(used))
            for sides in trace.equations:
                self._classify(*self._with_named_sums(sides))
            initial = [self._with_named_sums(sides) for sides in trace.initial_equations]
            self._add_balance()
            self.terms = self._compiled_terms()
            self.initial_rows = [self._initial_row(*each) for each in enumerate(initial)]
            self.initial_terms = self._compiled_terms()
            self.margins = [(margin, _formula(margin.value)) for margin in trace.margins]
            self.ranges = [self._range(statement) for statement in trace.ranges]
            self.events = [self._event(statement) for statement in trace.events]
            self.hints = list(self._hints())
            self.starts_like = [
                (hint.variable.reference, hint.start_like.reference)
                for hint in trace.hints
                if hint.start_like is not None and hint.variable.reference.name in self.unknowns
            ]
            self.is_established = any(hint.is_established for hint in trace.hints)
            stored = addends(without_nested_totals(sympy.sympify((self.energy or Energy()).stored)))
            self.stored = [_formula(part) for _, part in stored if part != 0]

    def output(self, name: str) -> Expression | None:
        """An `output`, or a parameter that follows variables, if the variant has it."""
        if name not in self._outputs:
            expression = self._trace.output(name)
            with self._trace.blame():
                self._outputs[name] = None if expression is None else Expression(self._in_mode(expression))
        return self._outputs[name]

    def _declared_unknowns(self, used: set[str]) -> Iterator[tuple[str, Unknown]]:
        variant = self.variant
        for port in variant.kind.ports.values():
            if port.name in variant.absent:
                continue
            for kind, variables in (("potential", port.potentials), ("flow", port.flows)):
                for name, variable in variables.items():
                    wetted = port.wetted and name == Coolant.potential
                    unknown = Unknown(variable.unit, port.axes, kind, variable.role, wetted, port.name)
                    yield f"{port.name}.{name}", unknown
        for name, inner in variant.declared(Variable).items():
            if inner.optional and name not in used:
                continue
            role = inner.role or PortVariable.roles_by_unit.get(inner.unit)
            if isinstance(inner, CoolantNodes):
                yield name, Unknown(inner.unit, inner.axes, "nodes", role, True, inner.port)
            else:
                yield name, Unknown(inner.unit, inner.axes, "inner", role)
        for result, cell in variant.followed:
            yield followed_name(result, cell), Unknown("", (), "followed")
        for running in self._trace.running_extremes:
            yield running.name, Unknown("", running.axes, "followed")

    def _range(self, statement: Range) -> tuple[Range, list[Expression]]:
        parts = [self._in_mode(part) for part in (statement.value, statement.low, statement.high)]
        extent = extent_of(sympy.Tuple(*parts))
        return statement, [Expression(part, extent) for part in parts]

    def _event(self, statement: When) -> Event:
        truth = truth_of(statement.condition, set(self.variant.declared(Discrete)))
        for key in statement.changes:
            if not isinstance(key, Quantity) or key.reference.rate or key.reference.kind == "constant":
                raise ModelError("a When can change only a Discrete or a state.")
        changes = {key: self._in_mode(value) for key, value in statement.changes.items()}
        extent = extent_of(sympy.Tuple(truth, *changes, *changes.values()))
        return Event(
            Expression(self._in_mode(truth), extent),
            [(key.reference, Expression(value, extent)) for key, value in changes.items()],
        )

    def _in_mode(self, expression: Any) -> sympy.Expr:
        expression = sympy.sympify(expression)
        rates = [q for q in quantities(expression) if q.reference.rate and self.is_steady]
        return expression.xreplace(dict.fromkeys(rates, sympy.S.Zero)) if rates else expression

    def _classify(self, lhs: sympy.Expr, rhs: sympy.Expr) -> None:
        extent = extent_of(sympy.Tuple(lhs, rhs))
        for one, other in ((lhs, rhs), (rhs, lhs)):
            if self._is_plain(one) and one.reference.extent == extent:
                if self._is_plain(other):
                    self.aliases.append((one.reference, other.reference, extent))
                    return
                if not has_total(other) and all(_is_given(q) for q in quantities(other)):
                    self.prescriptions.append((one.reference, Formula([other], extent)))
                    return
        self.rows.append(extent)
        residual = self._in_mode(lhs - rhs)
        self._add(len(self.rows) - 1, extent, residual)
        if not extent:
            self._scalar_residuals.append(residual)

    def conserves(self, flows: frozenset[str]) -> bool:
        """Whether its equations imply that the sum of these flows is zero."""
        if flows not in self._conserved:
            equal = [Quantity(one) - Quantity(other) for one, other, extent in self.aliases if not extent]
            self._conserved[flows] = is_conserved(flows, self._scalar_residuals + equal)
        return self._conserved[flows]

    def _with_named_sums(self, sides: tuple[sympy.Expr, ...]) -> tuple[sympy.Expr, ...]:
        """The sides of an equation, with an unknown for each sum whose terms cannot be added to its rows."""
        if not any(map(has_total, sides)):
            return sides
        indices = {name for name, _ in extent_of(sympy.Tuple(*sides))}
        awkward = [part for _, part in addends(sides[0] - sides[1], indices) if has_total(part)]
        sums = {each for part in awkward for each in symbols_in(part) if isinstance(each, Total)}
        for each in sorted(sums - self._sums.keys(), key=lambda each: (len(symbols_in(each)), str(each))):
            self._sums[each] = Quantity(Reference("variable", f"sum {len(self._sums)}", each.axes))
            self.unknowns[self._sums[each].reference.name] = Unknown("", each.axes, "followed")
            self._classify(self._sums[each], Total(each.args[0].xreplace(self._sums), *each.args[1:]))
        return tuple(side.xreplace({each: self._sums[each] for each in sums}) for side in sides)

    def _initial_row(self, number: int, sides: tuple[sympy.Expr, ...]) -> Extent:
        """The initial equations are numbered on from the others."""
        extent = extent_of(sympy.Tuple(*sides))
        self._add(len(self.rows) + number, extent, self._in_mode(sides[0] - sides[1]))
        return extent

    def _is_plain(self, side: sympy.Expr) -> bool:
        if not isinstance(side, Quantity) or side.reference.kind != "variable":
            return False
        reference, unknown = side.reference, self.unknowns.get(side.reference.name)
        return not (reference.rate or reference.view or unknown is None or unknown.kind == "flow")

    def _add_balance(self) -> None:
        if self.energy is None:
            powers = {"absorbed": self._trace.inflow}
        else:
            powers = {"supplied": self.energy.supplied, "removed": self.energy.removed}
        for name, power in powers.items():
            self._add(name, None, without_nested_totals(self._in_mode(power)))

    def _add(self, row: int | str, extent: Extent | None, residual: sympy.Expr) -> None:
        """File each addend under its extent. With `extent=None`, arrays are summed."""
        for is_total, addend in addends(residual):
            if addend == 0:
                continue
            if has_total(addend):
                raise ModelError("in a term of the energy balance, a sum can only be a factor.")
            own = tuple(sorted({*extent_of(addend), *(extent or ())})) if is_total or not extent else extent
            linear, nonlinear = self._pending.setdefault(own, ({}, {}))
            for factor, part in expanded(addend):
                if isinstance(part, Quantity) or part == 1:
                    key = row, None if part == 1 else part.reference
                    linear[key] = linear.get(key, 0) + factor
                else:
                    nonlinear[row] = nonlinear.get(row, 0) + factor * part

    def _compiled_terms(self) -> list[Terms]:
        """The terms that have been filed since the last call."""
        terms = []
        for extent, (linear, nonlinear) in self._pending.items():
            coefficients, remainders = (Formula(list(part.values()), extent) for part in (linear, nonlinear))
            terms.append(Terms(list(linear), coefficients, list(nonlinear), remainders))
        self._pending = {}
        return terms

    def _hints(self) -> Iterator[tuple[str, Reference, Formula]]:
        hints = [
            Hint(Quantity(Reference("variable", name, v.axes)), start=v.start, guess=v.guess, scale=v.scale)
            for name, v in self.variant.declared(Variable).items()
        ]
        discretes = self.variant.declared(Discrete)
        hints += [Hint(Quantity(r), start=discretes[r.name].start) for r in self.variant.discretes]
        for hint in [*hints, *self._trace.hints]:
            reference = hint.variable.reference
            for what in ("start", "default_start", "guess", "scale"):
                if (value := getattr(hint, what)) is None:
                    continue
                if reference.name in self.unknowns:
                    yield what, reference, Formula([value], reference.extent)
                elif reference.name in discretes and what == "start":
                    yield "discrete", reference, Formula([value], reference.extent)


kept_kernel = lru_cache(maxsize=1024)(Kernel)


def kernel_of(variant: Variant, is_steady: bool) -> Kernel:
    return kept_kernel(trace_of(variant, is_steady))


def _formula(expression: Any) -> Formula:
    expression = sympy.sympify(expression)
    if has_total(expression):
        raise ModelError("total() cannot stand in a margin.")
    return Formula([expression], extent_of(expression))


def _is_given(quantity: Quantity) -> bool:
    return quantity.reference.kind != "variable" and not quantity.reference.rate
