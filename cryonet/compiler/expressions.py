"""Expressions that are only evaluated, such as outputs and conditions. They may hold sums anywhere."""

from typing import Any

import sympy

from cryonet.compiler.formula import Formula
from cryonet.compiler.terms import without_nested_totals
from cryonet.errors import ModelError
from cryonet.language.smoothing import maximum, minimum
from cryonet.language.symbols import Extent, Quantity, Reference, Total, extent_of, quantities, symbols_in

# What a comparison of values that only jump is worth: so much that it never hides a smooth one.
CERTAIN = 1e30
# What makes `>=` true at equality.
TINY = 1e-300


class Expression:
    """A `formula` among whose inputs are `sums`, each a formula that is added up over an instance's cells."""

    def __init__(self, expression: Any, extent: Extent | None = None) -> None:
        expression = without_nested_totals(sympy.sympify(expression))
        totals = sorted((s for s in symbols_in(expression) if isinstance(s, Total)), key=str)
        symbols = {
            each: Quantity(Reference("signal", f"sum {i}", each.axes)) for i, each in enumerate(totals)
        }
        self.sums = {
            symbol.reference: Formula(each.args[:1], extent_of(each.args[0]))
            for each, symbol in symbols.items()
        }
        outer = expression.xreplace(symbols) if symbols else expression
        self.extent = extent_of(outer) if extent is None else extent
        self.formula = Formula([outer], self.extent)


def truth_of(condition: Any, discretes: set[str]) -> sympy.Expr:
    """A number that is positive where the condition is true, and passes through zero where it changes."""
    if isinstance(condition, sympy.And | sympy.Or):
        combine = minimum if isinstance(condition, sympy.And) else maximum
        first, *others = (truth_of(part, discretes) for part in condition.args)
        for other in others:
            first = combine(first, other)
        return first
    if isinstance(condition, sympy.Not):
        return -truth_of(condition.args[0], discretes)
    if not isinstance(condition, sympy.Rel):
        raise ModelError(
            f"the condition of a When must compare its variables, but is {condition!r}. "
            "Use <, >, & and |; for a Discrete, write `is_on > 0.5` and not `is_on == 1`."
        )
    references = (quantity.reference for quantity in quantities(condition))
    is_smooth = any(r.kind in ("variable", "signal") and r.name not in discretes for r in references)
    if isinstance(condition, sympy.Eq | sympy.Ne) or not is_smooth:
        return sympy.Piecewise((CERTAIN, condition), (-CERTAIN, True))
    excess = condition.gts - condition.lts
    if isinstance(condition, sympy.Lt | sympy.Gt):
        return excess
    return sympy.Piecewise((maximum(excess, TINY), condition), (excess, True))
