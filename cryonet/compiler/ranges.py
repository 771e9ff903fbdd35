"""Whether a state lies within the ranges of its properties and laws."""

import numpy as np

from cryonet.compiler.evaluation import CellExpression
from cryonet.compiler.hints import Hints
from cryonet.compiler.layout import CoolantSlots, Layout, joined
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array, value_of
from cryonet.network.flat import Indices

# The share of a bound by which a solver may leave a value that is held at that bound.
ROUNDING = 1e-6


class Ranges:
    """`expressions` are the values of the components' ranges, then their low ends, then their high ends."""

    def __init__(self, layout: Layout, hints: Hints) -> None:
        self._layout = layout
        self._temperatures = np.flatnonzero(hints.is_temperature & (layout.primary == np.arange(layout.size)))
        stated = [
            (statement, [CellExpression(layout, part, expression) for expression in expressions])
            for part in layout.parts
            for statement, expressions in part.kernel.ranges
        ]
        self.expressions = [parts[i] for i in range(3) for _, parts in stated]
        self._owners = joined([parts[0].owners for _, parts in stated])
        self._statements = [statement for statement, parts in stated for _ in range(parts[0].owners.size)]
        # For each coolant: the lowest and the highest unknown that has been found to be within its range.
        self._found_inside = [(np.inf, -np.inf)] * len(layout.wetted)

    def violation(self, vector: Array, values: Array | None = None) -> str | None:
        """What is outside its range and where, as a sentence without a full stop; None if nothing is.

        With the `values` of the expressions, the vector need not be complete.
        """
        for i, node in enumerate(self._layout.wetted):
            unknowns, (least, most) = vector[node.primary], self._found_inside[i]
            lowest, highest = unknowns.min(), unknowns.max()
            if lowest < least or highest > most:
                if message := self._of_coolant(node, vector):
                    return message
                self._found_inside[i] = min(lowest, least), max(highest, most)
        if self._temperatures.size and (T := vector[self._temperatures]).min() <= 0:
            return self._too_cold(self._temperatures[T <= 0], 0.0)
        if not self.expressions:
            return None
        if values is None:
            values = np.concatenate([expression(vector) for expression in self.expressions])
        value, low, high = values.reshape(3, -1)
        if not ((value < low) | (value > high)).any():
            return None
        is_outside = (value < low - ROUNDING * abs(low)) | (value > high + ROUNDING * abs(high))
        if not is_outside.any():
            return None
        i = int(is_outside.argmax())
        statement, component = self._statements[i], self._layout.plan.flat.components[self._owners[i]]
        side, bound = ("below", low[i]) if value[i] < low[i] else ("above", high[i])
        message = f"{component}: {statement.what} is {side} {bound:.4g} {statement.unit}".rstrip()
        return f"{message}, and {statement.why}" if statement.why else message

    def _of_coolant(self, node: CoolantSlots, vector: Array) -> str | None:
        layout, values = self._layout, vector[node.primary]
        places = [values.argmin(), values.argmax()]
        T = values[places]
        if node.unknown != Coolant.potential:
            T = value_of(node.coolant.conversion(Coolant.potential, node.unknown, layout.is_steady), T)
        low, high = node.coolant.temperature_range(layout.is_steady)
        if T.min() < low * (1 - ROUNDING):
            return self._too_cold(node.T[places][[T.argmin()]], low)
        if T.max() > high * (1 + ROUNDING):
            where = layout.plan.flat.names(layout.owner[node.T[places][[T.argmax()]]])
            return f"The coolant at {where} is above {high:g} K, where its properties end"
        return None

    def _too_cold(self, slots: Indices, floor: float) -> str:
        names = self._layout.plan.flat.names(self._layout.owner[slots])
        return (
            f"More heat is drawn from {names} than can reach there: the temperature would have to fall "
            f"below {floor:.2g} K"
        )
