"""The events of all components as one array."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import CellExpression, follow_temperatures
from cryonet.compiler.layout import Layout, joined
from cryonet.errors import ModelError
from cryonet.language.curve import Array
from cryonet.language.symbols import Reference
from cryonet.network.flat import Indices


class Change(NamedTuple):
    """What one `When` does to one variable. `cells` are its places among all events."""

    cells: slice
    slots: Indices
    value: CellExpression
    reference: Reference
    is_discrete: bool


class Events:
    """One entry for each cell of each `When`. `conditions` give their numbers.

    `resets` marks those that change a variable of their own condition, other than a discrete one.
    """

    def __init__(self, layout: Layout, states: Indices, discretes: Indices) -> None:
        self._layout, self._states, self._discretes = layout, states, discretes
        self.conditions: list[CellExpression] = []
        self._changes: list[Change] = []
        resets, count = [np.zeros(0, dtype=bool)], 0
        for part in layout.parts:
            for truth, changes in part.kernel.events:
                self.conditions.append(condition := CellExpression(layout, part, truth))
                cells = slice(count, count := count + condition.owners.size)
                resets.append(np.zeros(condition.owners.size, dtype=bool))
                for reference, value in changes:
                    slots = layout.slots(part, reference, value.extent)
                    is_discrete = bool(np.isin(slots, discretes).all())
                    if not is_discrete:
                        resets[-1] |= np.isin(layout.primary[slots], layout.primary[condition.inputs])
                    if is_discrete or self._can_jump(reference, slots, condition.owners):
                        new = CellExpression(layout, part, value)
                        self._changes.append(Change(cells, slots, new, reference, is_discrete))
        self.resets = np.concatenate(resets)
        self.owners = joined([condition.owners for condition in self.conditions])

    def __call__(self, vector: Array) -> Array:
        """Numbers that are positive where a condition holds, and rise through zero as it becomes true."""
        return np.concatenate([np.zeros(0), *(condition(vector) for condition in self.conditions)])

    def would_change(self, vector: Array, only_discretes: bool = False) -> NDArray[np.bool_]:
        """Which events would change anything in a complete vector."""
        changing = np.zeros(self.owners.size, dtype=bool)
        for change in self._changes:
            if change.is_discrete or not only_discretes:
                changing[change.cells] |= change.value(vector) != vector[change.slots]
        return changing

    def changes(self, vector: Array, chosen: NDArray[np.bool_]) -> dict[int, dict[str, float]]:
        """By component: the new values that the chosen events would give, by name."""
        found: dict[int, dict[str, float]] = {}
        for change in self._changes:
            owners, values = self.owners[change.cells], change.value(vector)
            for cell in np.flatnonzero(chosen[change.cells]):
                name = change.reference.name
                if change.reference.extent:
                    name += f"[{cell - np.argmax(owners == owners[cell])}]"
                found.setdefault(int(owners[cell]), {})[name] = float(values[cell])
        return found

    def fire(
        self, vector: Array, chosen: NDArray[np.bool_], only_discretes: bool = False
    ) -> tuple[float, ...]:
        """Make the changes of the chosen events in a complete vector, and return all discrete variables.

        Every new value is worked out from the values before the event.
        """
        changes = [change for change in self._changes if change.is_discrete or not only_discretes]
        new = [(c.slots[chosen[c.cells]], c.value(vector)[chosen[c.cells]]) for c in changes]
        for slots, values in new:
            if np.isnan(values).any():
                names = self._layout.plan.flat.names(self._layout.owner[slots[np.isnan(values)]])
                raise ModelError(f"An event gives a variable of {names} a value that is not a number.")
            vector[slots] = values
        changed = joined([slots for slots, _ in new])
        follow_temperatures(self._layout, vector, changed)
        return tuple(vector[self._discretes].tolist())

    def _can_jump(self, reference: Reference, slots: Indices, owners: Indices) -> bool:
        """A steady system has no states, so there the change is left out."""
        is_state = np.isin(self._layout.primary[slots], self._states)
        if not is_state.all() and not (self._layout.is_steady and reference.kind == "variable"):
            raise ModelError(
                f"An event of {self._layout.plan.flat.names(owners[~is_state])} changes {reference.name!r}, "
                "which is neither a Discrete nor a state that is free to jump."
            )
        return bool(is_state.all())
