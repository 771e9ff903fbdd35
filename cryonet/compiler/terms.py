"""Takes an equation's residual apart into terms."""

from collections.abc import Iterator, Sequence, Set

import numpy as np
import sympy
from sympy.core.symbol import Str

from cryonet.compiler.formula import is_constant
from cryonet.errors import ModelError
from cryonet.language.symbols import Quantity, Reference, Total, extent_of, has_total, quantities, symbols_in


def expanded(expression: sympy.Expr) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """The expression as a sum of constant factors times varying parts."""
    for term in sympy.Add.make_args(expression):
        fixed, varying = sympy.sift(
            sympy.Mul.make_args(term), lambda f: is_constant(f) and not has_total(f), binary=True
        )
        factor, part = sympy.Mul(*fixed), sympy.Mul(*varying)
        if part.is_Add:
            yield from ((factor * inner_factor, inner) for inner_factor, inner in expanded(part))
        else:
            yield factor, part


def addends(expression: sympy.Expr, indices: Set[str] = frozenset()) -> Iterator[tuple[bool, sympy.Expr]]:
    """The terms of a sum, and for each whether it stood in a `total`, which is then left out.

    A `total` stays where it is no plain factor, or where it runs over one of the equation's own `indices`.
    """
    for term in sympy.Add.make_args(expression):
        if not has_total(term):
            yield False, term
            continue
        for factor, part in expanded(term):
            inner = _sole_total(factor * part)
            if inner is None or inner[1].summed & indices or has_total(inner[1].args[0]):
                yield False, factor * part
            else:
                yield True, inner[0] * inner[1].args[0]


def without_nested_totals(expression: sympy.Expr) -> sympy.Expr:
    """Each sum of a factor times a sum becomes one double sum, as `x @ (M @ x)` does."""
    merged = {}
    for outer in (each for each in symbols_in(expression) if isinstance(each, Total)):
        if has_total(outer.args[0]):
            if (inner := _sole_total(without_nested_totals(outer.args[0]))) is None:
                raise ModelError("outside the equations, a sum within a sum can only be a factor.")
            names = map(Str, sorted(outer.summed | inner[1].summed))
            merged[outer] = Total(inner[0] * inner[1].args[0], *names)
    return expression.xreplace(merged) if merged else expression


def _sole_total(term: sympy.Expr) -> tuple[sympy.Expr, Total] | None:
    """The factor and the sum whose product the term is, if the factor can be taken into the sum."""
    totals, others = sympy.sift(sympy.Mul.make_args(term), has_total, binary=True)
    if len(totals) != 1 or not isinstance(totals[0], Total):
        return None
    factor = sympy.Mul(*others)
    return None if totals[0].summed & dict(extent_of(factor)).keys() else (factor, totals[0])


def is_conserved(flows: Set[str], residuals: Sequence[sympy.Expr]) -> bool:
    """Whether a linear combination of the residuals is the sum of these flows.

    Each nonlinear term counts as an unknown of its own, and each constant as a generic number.
    """
    columns = {Quantity(Reference("variable", name)): i for i, name in enumerate(sorted(flows))}
    generic = np.random.default_rng(0)
    parameters = (q for q in quantities(sympy.Tuple(*residuals)) if q.reference.kind == "constant")
    constants = {q: sympy.Float(generic.uniform(1, 2)) for q in parameters}
    entries = []
    for row, residual in enumerate(residuals):
        for factor, part in expanded(residual):
            if not (
                number := factor.xreplace(constants)
            ).is_Number:  # It holds a lookup, or has no real value.
                number, part = factor.as_coeff_Mul()[0], factor.as_coeff_Mul()[1] * part
            entries.append((columns.setdefault(part, len(columns)), row, float(number)))
    matrix = np.zeros((len(columns), len(residuals)))
    for column, row, number in entries:
        matrix[column, row] += number
    wanted = (np.arange(len(columns)) < len(flows)).astype(float)
    weights = np.linalg.lstsq(matrix, wanted, rcond=None)[0]
    return bool(np.abs(matrix @ weights - wanted).max() < 1e-9)
