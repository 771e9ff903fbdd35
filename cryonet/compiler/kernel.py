"""One class's equations, sorted by what the solvers can make of them. This is done once per variant."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from cryonet.compiler.expressions import Expression, truth_of
from cryonet.compiler.formula import Formula, extent_of, is_constant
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
    has_total,
    quantities,
    without_totals,
)
from cryonet.language.variables import CoolantNodes, Discrete, Variable

# The powers that the energy balance integrates. They are the first rows of every system.
BALANCE = ("supplied", "removed", "absorbed")


class Unknown(NamedTuple):
    unit: str
    axes: tuple[Axis, ...]
    kind: str  # "potential" or "flow" of a port; "nodes" of coolant; "inner"; or "followed", for a `Reading`.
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
        self.conserved: list[set[str]] = []  # Flows whose sum an equation says is zero.
        self._pending: dict[Extent, tuple[dict[Any, sympy.Expr], dict[Any, sympy.Expr]]] = {}
        self.energy, self.reads_time = trace.energy, trace.reads_time
        with trace.blame():
            used = {q.reference.name for sides in trace.equations for side in sides for q in quantities(side)}
            self.unknowns = dict(self._declared_unknowns(used))
            for lhs, rhs in trace.equations:
                self._classify(lhs, rhs)
            self._add_balance()
            self.terms = self._compiled_terms()
            self.initial_rows = [self._initial_row(*each) for each in enumerate(trace.initial_equations)]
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
            stored = _addends(sympy.sympify((self.energy or Energy()).stored))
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

    def _range(self, statement: Range) -> tuple[Range, list[Expression]]:
        parts = [self._in_mode(part) for part in (statement.value, statement.low, statement.high)]
        extent = extent_of(without_totals(sympy.Tuple(*parts)))
        return statement, [Expression(part, extent) for part in parts]

    def _event(self, statement: When) -> Event:
        truth = truth_of(statement.condition, set(self.variant.declared(Discrete)))
        for key in statement.changes:
            if not isinstance(key, Quantity) or key.reference.rate or key.reference.kind == "constant":
                raise ModelError("a When can change only a Discrete or a state.")
        changes = {key: self._in_mode(value) for key, value in statement.changes.items()}
        extent = extent_of(without_totals(sympy.Tuple(truth, *changes, *changes.values())))
        return Event(
            Expression(self._in_mode(truth), extent),
            [(key.reference, Expression(value, extent)) for key, value in changes.items()],
        )

    def _in_mode(self, expression: Any) -> sympy.Expr:
        expression = sympy.sympify(expression)
        rates = [q for q in quantities(expression) if q.reference.rate and self.is_steady]
        return expression.xreplace(dict.fromkeys(rates, sympy.S.Zero)) if rates else expression

    def _classify(self, lhs: sympy.Expr, rhs: sympy.Expr) -> None:
        extent = extent_of(without_totals(sympy.Tuple(lhs, rhs)))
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
        factors, parts = zip(
            *(addend.as_coeff_Mul() for addend in sympy.Add.make_args(residual)), strict=True
        )
        if len(set(factors)) == 1 and all(isinstance(part, Quantity) for part in parts):
            self.conserved.append({part.reference.name for part in parts})

    def _initial_row(self, number: int, sides: tuple[sympy.Expr, sympy.Expr]) -> Extent:
        """The initial equations are numbered on from the others."""
        extent = extent_of(without_totals(sympy.Tuple(*sides)))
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
            self._add(name, None, self._in_mode(power))

    def _add(self, row: int | str, extent: Extent | None, residual: sympy.Expr) -> None:
        """File each addend under its extent. With `extent=None`, arrays are summed."""
        for is_total, addend in _addends(residual):
            if addend == 0:
                continue
            if has_total(addend) or (is_total and extent):
                raise ModelError("total() must be a factor in a term of a scalar equation.")
            own = extent_of(addend) if is_total or extent is None else extent
            linear, nonlinear = self._pending.setdefault(own, ({}, {}))
            for factor, part in _expanded(addend):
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


def _addends(expression: sympy.Expr) -> Iterable[tuple[bool, sympy.Expr]]:
    """The terms of a sum, and for each whether it stood in a `total`."""
    for term in sympy.Add.make_args(expression):
        if not has_total(term):
            yield False, term
            continue
        for factor, part in _expanded(term):
            totals, others = sympy.sift(sympy.Mul.make_args(part), has_total, binary=True)
            scalar = sympy.Mul(*others)
            if len(totals) == 1 and isinstance(totals[0], Total) and not extent_of(scalar):
                yield True, factor * scalar * totals[0].args[0]
            else:
                yield False, factor * part


def _expanded(expression: sympy.Expr) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """The expression as a sum of constant factors times varying parts."""
    for term in sympy.Add.make_args(expression):
        fixed, varying = sympy.sift(
            sympy.Mul.make_args(term), lambda f: is_constant(f) and not has_total(f), binary=True
        )
        factor, part = sympy.Mul(*fixed), sympy.Mul(*varying)
        if part.is_Add:
            yield from ((factor * inner_factor, inner) for inner_factor, inner in _expanded(part))
        else:
            yield factor, part
