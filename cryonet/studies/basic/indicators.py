"""The error indicators of a system, and the limits at which a run pauses to look at them."""

import numpy as np

from cryonet.compiler.evaluation import CellExpression
from cryonet.compiler.layout import joined
from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.indicator import Indicator

# An indicator that was tolerated may grow by this factor before its component is asked again.
NEXT_LOOK = 2.0
# The other cells of that component may then reach this share of the highest limit.
OTHER_CELLS = 0.05


class Indicators:
    """Their `limits` have one entry for each cell of the `expressions`, end to end."""

    def __init__(self, system: System) -> None:
        self.expressions = [
            CellExpression(system.layout, part, expression)
            for part in system.layout.parts
            for name in part.batch.variant.declared(Indicator)
            if not system.plan.held and (expression := part.kernel.output(name))
        ]
        self._owners = joined([expression.owners for expression in self.expressions])

    def exceeding(self, vector: Array, limits: Array) -> list[int]:
        """The components that have an indicator above its limit, in a complete vector."""
        return np.unique(self._owners[self._values(vector) > limits]).tolist()

    def tolerate(self, vector: Array, limits: Array) -> None:
        """Raise the limits above the present values, with which the components are content."""
        values = self._values(vector)
        values = np.where(values > 1, NEXT_LOOK * values, 0.0)
        highest = np.zeros(self._owners.max(initial=0) + 1)
        np.maximum.at(highest, self._owners, values)
        np.maximum(limits, np.maximum(values, OTHER_CELLS * highest[self._owners]), out=limits)

    def _values(self, vector: Array) -> Array:
        return np.concatenate([np.zeros(0), *(expression(vector) for expression in self.expressions)])
