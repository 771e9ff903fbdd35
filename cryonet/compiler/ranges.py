"""Whether a state lies within the ranges of its properties and laws."""

import numpy as np

from cryonet.compiler.evaluation import CellExpression
from cryonet.compiler.hints import Hints
from cryonet.compiler.layout import Layout, joined
from cryonet.language.curve import Array

# The share of a bound by which a solver may leave a value that is held at that bound.
ROUNDING = 1e-6
ABOVE_ZERO = 1e-300


class Ranges:
    """Those of the `temperatures`, and those that components state.

    `expressions` are the values of the stated ranges, then their low ends, then their high ends.
    """

    def __init__(self, layout: Layout, hints: Hints) -> None:
        self._layout = layout
        low, high = np.full(layout.size, ABOVE_ZERO), np.full(layout.size, np.inf)
        is_checked = hints.is_temperature.copy()
        for node in layout.wetted:
            least, high[node.T] = node.coolant.temperature_range(layout.is_steady)
            low[node.T], is_checked[node.T] = max(least, ABOVE_ZERO), True
        self.temperatures = np.flatnonzero(is_checked)
        self.temperature_bounds = low[is_checked], high[is_checked]
        stated = [
            (statement, [CellExpression(layout, part, expression) for expression in expressions])
            for part in layout.parts
            for statement, expressions in part.kernel.ranges
        ]
        self.expressions = [parts[i] for i in range(3) for _, parts in stated]
        self._owners = joined([parts[0].owners for _, parts in stated])
        self._statements = [statement for statement, _ in stated]
        self._ends = np.cumsum([parts[0].owners.size for _, parts in stated])

    def violation(self, vector: Array) -> str | None:
        """What is outside its range in a complete vector, as a sentence without a full stop; or None."""
        stated = np.concatenate([np.zeros(0), *(expression(vector) for expression in self.expressions)])
        table = np.hstack([[vector[self.temperatures], *self.temperature_bounds], stated.reshape(3, -1)])
        value, low, high = table
        is_outside = (value < low - ROUNDING * abs(low)) | (value > high + ROUNDING * abs(high))
        if not is_outside.any():
            return None
        place = int(is_outside.argmax())
        if place < self.temperatures.size:  # The one that is farthest outside.
            place = int(np.nanargmax(np.maximum(low - value, value - high)[: self.temperatures.size]))
        return self.describe(place, *table[:, place])

    def describe(self, place: int, value: float, low: float, high: float) -> str:
        """The sentence for one range. The temperatures come before the stated ones."""
        layout, cell = self._layout, place - self.temperatures.size
        if cell < 0:
            where = layout.plan.flat.names(layout.owner[self.temperatures[[place]]])
            if value > high:
                return f"The coolant at {where} is above {high:g} K, where its properties end"
            return (
                f"More heat is drawn from {where} than can reach there: the temperature would have to fall "
                f"below {low if low > ABOVE_ZERO else 0:.2g} K"
            )
        statement = self._statements[self._ends.searchsorted(cell, "right")]
        component = layout.plan.flat.components[self._owners[cell]]
        side, bound = ("below", low) if value < low else ("above", high)
        message = f"{component}: {statement.what} is {side} {bound:.4g} {statement.unit}".rstrip()
        return f"{message}, and {statement.why}" if statement.why else message
