"""One class's equations, sorted by what the solvers can make of them. This is done once per variant."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from cryonet.compiler.formula import Formula, extent_of, is_constant
from cryonet.compiler.tracing import Variant, stand_in
from cryonet.errors import CryonetError, ModelError
from cryonet.language.statements import Energy, Eq, Hint
from cryonet.language.symbols import (
    Axis,
    Extent,
    Quantity,
    Reference,
    Total,
    has_total,
    quantities,
    symbols_in,
)
from cryonet.language.variables import CoolantNodes, Output, Variable

# The powers that the energy balance integrates. They are the first rows of every system.
BALANCE = ("supplied", "removed", "absorbed")


class Unknown(NamedTuple):
    unit: str
    axes: tuple[Axis, ...]
    role: str  # "potential", "flow" or "inner"
    wetted: bool


@dataclass
class Terms:
    """The terms of one extent. Each belongs to a row: an equation's number, or a name from `BALANCE`."""

    linear: list[tuple[int | str, Reference | None]]  # None marks a term without unknowns.
    coefficients: Formula
    nonlinear: list[int | str]
    remainders: Formula


class Kernel:
    """The equations of a variant, in a steady or a transient study."""

    def __init__(self, variant: Variant, is_steady: bool) -> None:
        self.variant, self.is_steady = variant, is_steady
        self._model = stand_in(variant, is_steady)
        self._outputs: dict[str, Formula | None] = {}
        self.aliases: list[tuple[Reference, Reference, Extent]] = []
        self.prescriptions: list[tuple[Reference, Formula]] = []
        self.rows: list[Extent] = []
        self._pending: dict[Extent, tuple[dict[Any, sympy.Expr], dict[Any, sympy.Expr]]] = {}
        with self._blame():
            equations = [self._sides(equation) for equation in self._model.equations() or ()]
            used = {q.reference.name for sides in equations for side in sides for q in quantities(side)}
            self.unknowns = dict(self._declared_unknowns(used))
            for lhs, rhs in equations:
                self._classify(lhs, rhs)
            self.energy: Energy | None = self._model.energy_terms()
            self._add_balance()
            self.terms = [self._compiled(extent, *parts) for extent, parts in self._pending.items()]
            self.margins = [(margin, _formula(margin.value)) for margin in self._model.margins() or ()]
            self.hints = list(self._hints())
            self.stored = [
                _formula(part)
                for _, part in _addends(sympy.sympify((self.energy or Energy()).stored))
                if part != 0
            ]

    def output(self, name: str) -> Formula | None:
        """The formula of an `output`, if the variant has it."""
        if name not in self._outputs:
            with self._blame():
                is_output = isinstance(self.variant.kind.declarations.get(name), Output)
                expression = getattr(self._model, name) if is_output else None
                self._outputs[name] = None if expression is None else _formula(self._in_mode(expression))
        return self._outputs[name]

    @contextmanager
    def _blame(self) -> Iterator[None]:
        try:
            yield
        except CryonetError as error:
            raise ModelError(f"In the equations of {self.variant.kind.__name__}, {error}") from error
        except (AttributeError, TypeError, ValueError) as error:
            raise ModelError(
                f"The equations of {self.variant.kind.__name__} cannot be read: {error}. They are run on "
                "sympy symbols, so they need sympy's functions, and Piecewise in place of `if`."
            ) from error

    def _declared_unknowns(self, used: set[str]) -> Iterator[tuple[str, Unknown]]:
        kind = self.variant.kind
        for port in kind.ports.values():
            if port.name not in self.variant.absent:
                for role, units in (("potential", port.potentials), ("flow", port.flows)):
                    for name, unit in units.items():
                        yield (
                            f"{port.name}.{name}",
                            Unknown(unit, port.axes, role, port.wetted and name == "T"),
                        )
        for name, variable in kind.declared(Variable).items():
            if name in used or not variable.optional:
                wetted = isinstance(variable, CoolantNodes)
                yield name, Unknown(variable.unit, variable.axes, "potential" if wetted else "inner", wetted)

    def _sides(self, equation: Any) -> tuple[sympy.Expr, sympy.Expr]:
        if not isinstance(equation, Eq | sympy.Eq):
            raise ModelError(f"{equation!r} is no equation: write Eq(left, right).")
        return sympy.sympify(equation.lhs, strict=True), sympy.sympify(equation.rhs, strict=True)

    def _in_mode(self, expression: Any) -> sympy.Expr:
        expression = sympy.sympify(expression)
        rates = [q for q in quantities(expression) if q.reference.rate and self.is_steady]
        return expression.xreplace(dict.fromkeys(rates, sympy.S.Zero)) if rates else expression

    def _classify(self, lhs: sympy.Expr, rhs: sympy.Expr) -> None:
        extent = extent_of(sympy.Tuple(*(_without_totals(side) for side in (lhs, rhs))))
        for one, other in ((lhs, rhs), (rhs, lhs)):
            if self._is_plain(one) and one.reference.extent == extent:
                if self._is_plain(other):
                    self.aliases.append((one.reference, other.reference, extent))
                    return
                if not has_total(other) and all(_is_given(q) for q in quantities(other)):
                    self.prescriptions.append((one.reference, Formula([other], extent)))
                    return
        self.rows.append(extent)
        self._add(len(self.rows) - 1, extent, self._in_mode(lhs - rhs))

    def _is_plain(self, side: sympy.Expr) -> bool:
        if not isinstance(side, Quantity) or side.reference.kind != "variable":
            return False
        return not (
            side.reference.rate or side.reference.view or self.unknowns[side.reference.name].role == "flow"
        )

    def _add_balance(self) -> None:
        if self.energy is None:
            present = (
                port for port in self.variant.kind.ports.values() if port.name not in self.variant.absent
            )
            powers = {"absorbed": sum(getattr(getattr(self._model, p.name), p.energy_flow) for p in present)}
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
                raise ModelError("total() must be a term of a scalar equation, times parameters at most.")
            own = extent_of(addend) if is_total or extent is None else extent
            linear, nonlinear = self._pending.setdefault(own, ({}, {}))
            for factor, part in _expanded(addend):
                if isinstance(part, Quantity) or part == 1:
                    key = row, None if part == 1 else part.reference
                    linear[key] = linear.get(key, 0) + factor
                else:
                    nonlinear[row] = nonlinear.get(row, 0) + factor * part

    @staticmethod
    def _compiled(extent: Extent, linear: dict[Any, sympy.Expr], nonlinear: dict[Any, sympy.Expr]) -> Terms:
        coefficients, remainders = (Formula(list(part.values()), extent) for part in (linear, nonlinear))
        return Terms(list(linear), coefficients, list(nonlinear), remainders)

    def _hints(self) -> Iterator[tuple[str, Reference, Formula]]:
        declared = self.variant.kind.declared(Variable).items()
        hints = [
            Hint(Quantity(Reference("variable", name, v.axes)), start=v.start, guess=v.guess, scale=v.scale)
            for name, v in declared
        ]
        for hint in [*hints, *(self._model.solver_hints() or ())]:
            reference = hint.variable.reference
            for what in ("start", "guess", "scale"):
                if (value := getattr(hint, what)) is not None and reference.name in self.unknowns:
                    yield what, reference, Formula([value], reference.extent)


kernel_of = lru_cache(maxsize=1024)(Kernel)


def _formula(expression: Any) -> Formula:
    expression = sympy.sympify(expression)
    if has_total(expression):
        raise ModelError("total() can stand in equations only.")
    return Formula([expression], extent_of(expression))


def _is_given(quantity: Quantity) -> bool:
    return quantity.reference.kind != "variable" and not quantity.reference.rate


def _without_totals(expression: sympy.Expr) -> sympy.Expr:
    totals = {total: sympy.Dummy() for total in symbols_in(expression) if isinstance(total, Total)}
    return expression.xreplace(totals) if totals else expression


def _addends(expression: sympy.Expr) -> Iterable[tuple[bool, sympy.Expr]]:
    """The terms of a sum, and for each whether it stood in a `total`."""
    for term in sympy.Add.make_args(expression):
        if not has_total(term):
            yield False, term
            continue
        for factor, part in _expanded(term):
            yield isinstance(part, Total), factor * (part.args[0] if isinstance(part, Total) else part)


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
