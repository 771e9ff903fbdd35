"""The heat budget of a state: what enters each sink, and from where."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from cryonet.errors import UnknownNameError, did_you_mean
from cryonet.reports import MOST_ROWS, Report, Reported, with_unit
from cryonet.results.heat_paths import OWN_LOAD, HeatEntry

if TYPE_CHECKING:
    from pandas import DataFrame


class HeatBudget(Reported, Mapping[str, dict[str, float]]):
    """What enters each sink, in W. `budget["cooler"]["support"]` is what one component brings to one sink.

    `totals` has the heat that each sink takes. Its `entries` add up to that: the loads of the components
    that it cools, what supports and links bring from warmer reservoirs, and, as negative numbers, what
    they pass on to other sinks. A load that reaches several sinks is shared among them. A cooler's stages
    are named by their ports, and a stream by its ends.
    """

    def __init__(self, totals: Mapping[str, float], entries: Iterable[HeatEntry]) -> None:
        self.totals = dict(sorted(totals.items(), key=lambda item: -item[1]))
        self._entries: dict[str, list[HeatEntry]] = {sink: [] for sink in self.totals}
        for entry in sorted(entries, key=lambda entry: -abs(entry.heat)):
            self._entries[entry.sink].append(entry)

    @property
    def entries(self) -> list[HeatEntry]:
        """Each has `sink`, `component`, `origin` and `heat`."""
        return [entry for entries in self._entries.values() for entry in entries]

    def __getitem__(self, sink: str) -> dict[str, float]:
        if sink not in self.totals:
            raise UnknownNameError(
                f"The budget has no sink {sink!r}.{did_you_mean(sink, self)} "
                f"Its sinks: {', '.join(map(repr, self)) or 'none'}."
            )
        heat: dict[str, float] = {}
        for entry in self._entries[sink]:
            heat[entry.component] = heat.get(entry.component, 0.0) + entry.heat
        return heat

    def __iter__(self) -> Iterator[str]:
        return iter(self.totals)

    def __len__(self) -> int:
        return len(self.totals)

    def to_dataframe(self) -> "DataFrame":
        """A row for each entry, with its sink, component, origin and heat in W."""
        import pandas

        return pandas.DataFrame(self.entries, columns=HeatEntry._fields)

    def _report(self) -> Report:
        rows = []
        for sink, entries in self._entries.items():
            rows.append((f"into {sink}", with_unit(self.totals[sink], "W")))
            for _, component, origin, heat in entries[:MOST_ROWS]:
                where = origin if origin == OWN_LOAD else f"{'from' if heat > 0 else 'to'} {origin}"
                rows.append((f"  {component}", f"  {with_unit(heat, 'W')}, {where}"))
            if rest := entries[MOST_ROWS:]:
                rows.append((f"  {len(rest)} more", f"  {with_unit(sum(entry.heat for entry in rest), 'W')}"))
        return Report("Heat budget", rows, [] if rows else ["No heat enters any sink."])
