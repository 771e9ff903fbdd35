"""The events of all components as one array."""

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import CellExpression, follow_temperatures
from cryonet.compiler.layout import Layout, joined
from cryonet.errors import ModelError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices


class Events:
    """One entry for each cell of each `When`. `inputs` are the slots that the conditions read."""

    def __init__(self, layout: Layout, states: Indices, discretes: Indices) -> None:
        self._layout, self._discretes = layout, discretes
        self._conditions: list[CellExpression] = []
        self._changes: list[tuple[slice, Indices, CellExpression]] = []
        count = 0
        for part in layout.parts:
            for truth, changes in part.kernel.events:
                self._conditions.append(CellExpression(layout, part, truth))
                cells = slice(count, count := count + self._conditions[-1].owners.size)
                for reference, value in changes:
                    slots = layout.slots(part, reference, value.extent)
                    can_change = np.isin(slots, discretes) | np.isin(layout.primary[slots], states)
                    if can_change.all():
                        self._changes.append((cells, slots, CellExpression(layout, part, value)))
                    elif not layout.is_steady or reference.kind != "variable":
                        owner = layout.plan.flat.names(self._conditions[-1].owners[~can_change])
                        raise ModelError(
                            f"An event of {owner} changes {reference.name!r}, which is neither a Discrete "
                            "nor a state that is free to jump."
                        )
        self.owners = joined([condition.owners for condition in self._conditions])
        self.inputs = joined([condition.inputs for condition in self._conditions])

    def __call__(self, vector: Array) -> Array:
        """Numbers that are positive where a condition holds, and rise through zero as it becomes true."""
        return np.concatenate([np.zeros(0), *(condition(vector) for condition in self._conditions)])

    def fire(self, vector: Array, chosen: NDArray[np.bool_]) -> tuple[float, ...]:
        """Make the changes of the chosen events in a complete vector, and return all discrete variables.

        Every new value is worked out from the values before the event.
        """
        new = [(slots[chosen[cells]], value(vector)[chosen[cells]]) for cells, slots, value in self._changes]
        for slots, values in new:
            vector[slots] = values
        follow_temperatures(self._layout, vector, joined([slots for slots, _ in new]))
        return tuple(vector[self._discretes].tolist())
