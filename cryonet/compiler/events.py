"""The events of all components as one array."""

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import CellExpression, follow_temperatures
from cryonet.compiler.layout import Layout, joined
from cryonet.errors import ModelError
from cryonet.language.curve import Array
from cryonet.language.symbols import Reference
from cryonet.network.flat import Indices


class Events:
    """One entry for each cell of each `When`. `conditions` give their numbers.

    `resets` marks those that change a variable of their own condition, other than a discrete one.
    `new_values` give what they assign. A method that takes those `values` can also find them itself.
    """

    def __init__(self, layout: Layout, states: Indices, discretes: Indices) -> None:
        self._layout, self._states, self._discretes = layout, states, discretes
        self.conditions: list[CellExpression] = []
        self.new_values: list[CellExpression] = []
        self._names: list[str] = []
        resets, events, targets, count = [np.zeros(0, dtype=bool)], list[Indices](), list[Indices](), 0
        for part in layout.parts:
            for truth, changes in part.kernel.events:
                self.conditions.append(condition := CellExpression(layout, part, truth))
                owners = condition.owners
                cells = np.arange(count, count := count + owners.size)
                resets.append(np.zeros(owners.size, dtype=bool))
                for reference, value in changes:
                    slots = layout.slots(part, reference, value.extent)
                    is_discrete = bool(np.isin(slots, discretes).all())
                    if not is_discrete:
                        resets[-1] |= np.isin(layout.primary[slots], layout.primary[condition.inputs])
                    if is_discrete or self._can_jump(reference, slots, owners):
                        self.new_values.append(CellExpression(layout, part, value))
                        events.append(cells)
                        targets.append(slots)
                        places = np.arange(owners.size) - np.searchsorted(owners, owners)
                        self._names += [reference.name + f"[{i}]" * bool(reference.extent) for i in places]
        self.resets = np.concatenate(resets)
        self.owners = joined([condition.owners for condition in self.conditions])
        self._event, self._slots = joined(events), joined(targets)  # For each assignment.
        self._is_discrete = np.isin(self._slots, discretes)

    def __call__(self, vector: Array) -> Array:
        """Numbers that are positive where a condition holds, and rise through zero as it becomes true."""
        return _evaluated(self.conditions, vector)

    def would_change(
        self, vector: Array, only_discretes: bool = False, values: Array | None = None
    ) -> NDArray[np.bool_]:
        """Which events would change anything in a complete vector."""
        differs = (_evaluated(self.new_values, vector) if values is None else values) != vector[self._slots]
        changing = np.zeros(self.owners.size, dtype=bool)
        changing[self._event[differs & self._is_discrete if only_discretes else differs]] = True
        return changing

    def changes(self, chosen: NDArray[np.bool_], values: Array) -> dict[int, dict[str, float]]:
        """By component: the new values that the chosen events would give, by name."""
        found: dict[int, dict[str, float]] = {}
        for i in chosen[self._event].nonzero()[0].tolist():
            found.setdefault(int(self.owners[self._event[i]]), {})[self._names[i]] = float(values[i])
        return found

    def fire(
        self,
        vector: Array,
        chosen: NDArray[np.bool_],
        only_discretes: bool = False,
        values: Array | None = None,
    ) -> tuple[float, ...]:
        """Make the changes of the chosen events in a complete vector, and return all discrete variables.

        Every new value is worked out from the values before the event.
        """
        is_made = chosen[self._event] & self._is_discrete if only_discretes else chosen[self._event]
        slots = self._slots[is_made]
        new = (_evaluated(self.new_values, vector) if values is None else values)[is_made]
        if np.isnan(new).any():
            names = self._layout.plan.flat.names(self._layout.owner[slots[np.isnan(new)]])
            raise ModelError(f"An event gives a variable of {names} a value that is not a number.")
        vector[slots] = new
        if not self._is_discrete.all():
            follow_temperatures(self._layout, vector, slots)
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


def _evaluated(expressions: list[CellExpression], vector: Array) -> Array:
    return np.concatenate([np.zeros(0), *(expression(vector) for expression in expressions)])
