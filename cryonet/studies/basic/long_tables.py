"""Prepares the long tables in a network for a run."""

import copy
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from cryonet.language.loads import Combination, Term
from cryonet.language.signals import Signal, Table
from cryonet.network.flat import FlatNetwork
from cryonet.solvers.integration.thinning import thinned

# A table with fewer rows is left as it is.
LONG = 50
# The types of most parameters. A test for these is quick, which counts in a large network.
PLAIN = frozenset({float, int, bool, str, type(None)})


def with_tables_thinned(flat: FlatNetwork, t_start: float, t_end: float) -> tuple[FlatNetwork, list[str]]:
    """The network with fewer rows in its tables between these times, and notes on those that changed."""
    thinner, notes = _Thinner(t_start, t_end), []
    changed: dict[int, Any] = {}
    for i, component in enumerate(flat.components):
        if PLAIN.issuperset(map(type, vars(component).values())):
            continue
        for name, value in vars(component).items():
            if not isinstance(value, Signal | Combination):
                continue
            thinner.remarks.clear()
            if (new := thinner.thinned(value)) is not value:
                # The parameter's checks are left out: its table has passed them, and keeps its bounds.
                changed.setdefault(i, copy.copy(component)).__dict__[name] = new
            notes += [f"{component.name}.{name}: {remark}" for remark in thinner.remarks]
    return flat.replacing(changed) if changed else flat, notes


class _Thinner:
    def __init__(self, t_start: float, t_end: float) -> None:
        self._window = t_start, t_end
        self._done: dict[int, Table] = {}  # Components that share a table go on sharing it.
        self.remarks: list[str] = []

    def thinned(self, value: Any) -> Any:
        """The same object if there is no long table in it."""
        if isinstance(value, Table):
            if id(value) not in self._done:
                self._done[id(value)] = self._table(value)
            return self._done[id(value)]
        if isinstance(value, tuple):
            parts = [self.thinned(part) for part in value]
            if all(new is old for new, old in zip(parts, value, strict=True)):
                return value
            return Term(*parts) if isinstance(value, Term) else tuple(parts)
        if isinstance(value, Signal | Combination) and is_dataclass(value):
            given = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
            new = {name: part for name, old in given.items() if (part := self.thinned(old)) is not old}
            return replace(value, **new) if new else value
        return value

    def _table(self, table: Table) -> Table:
        if len(table.times) < LONG or type(table) is not Table:
            return table
        times, values = np.array(table.times), np.array(table.values)
        first = max(int(np.searchsorted(times, self._window[0])) - 1, 0)
        stop = int(np.searchsorted(times, self._window[1])) + 1
        count = times[first:stop].size
        if count < LONG or (new := thinned(times[first:stop], values[first:stop])).times.size == count:
            return table
        if new.deviation > 1e-3 * np.ptp(values):
            self.remarks.append(
                f"the noise in its {count:,} rows was averaged, which keeps its integral and its spikes and "
                f"changes no row by more than {new.deviation:.2g}. every_row=True follows each row."
            )
        times, values = (
            np.concatenate([old[:first], within, old[stop:]])
            for old, within in ((times, new.times), (values, new.values))
        )
        return replace(table, times=times, values=values)  # type: ignore[arg-type]
