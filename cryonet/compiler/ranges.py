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
    """`inputs` are the slots that the components' ranges read. The rest needs only states and unknowns."""

    def __init__(self, layout: Layout, hints: Hints) -> None:
        self._layout = layout
        self._temperatures = np.flatnonzero(hints.is_temperature & (layout.primary == np.arange(layout.size)))
        self._stated = [
            (statement, [CellExpression(layout, part, expression) for expression in expressions])
            for part in layout.parts
            for statement, expressions in part.kernel.ranges
        ]
        self.inputs = joined([part.inputs for _, parts in self._stated for part in parts])

    def violation(self, vector: Array) -> str | None:
        """What is outside its range and where, as a sentence without a full stop; None if nothing is."""
        for node in self._layout.wetted:
            if message := self._of_coolant(node, vector):
                return message
        if (too_cold := self._temperatures[vector[self._temperatures] <= 0]).size:
            return self._too_cold(too_cold, 0.0)
        for statement, parts in self._stated:
            value, low, high = (part(vector) for part in parts)
            outside = np.flatnonzero(
                (value < low - ROUNDING * abs(low)) | (value > high + ROUNDING * abs(high))
            )
            if outside.size:
                i = outside[0]
                side, bound = ("below", low[i]) if value[i] < low[i] else ("above", high[i])
                component = self._layout.plan.flat.components[parts[0].owners[i]]
                message = f"{component}: {statement.what} is {side} {bound:.4g} {statement.unit}".rstrip()
                return f"{message}, and {statement.why}" if statement.why else message
        return None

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
