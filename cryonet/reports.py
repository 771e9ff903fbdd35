"""Short reports, as text for a terminal and as HTML for a notebook."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

MOST_ROWS = 20
_PREFIXES = {-9: "n", -6: "u", -3: "m", 0: "", 3: "k", 6: "M"}


def with_unit(value: float, unit: str) -> str:
    """Four digits and an SI prefix.

    >>> with_unit(7071.3, "W/m2"), with_unit(0.0495, "s"), with_unit(math.inf, "s")
    ('7.071 kW/m2', '49.5 ms', 'infinite')
    """
    if math.isinf(value):
        return "infinite"
    power = min(max(3 * math.floor(math.log10(abs(value)) / 3), -9), 6) if value else 0
    if unit == "s":
        power = min(power, 0)
    return f"{value / 10**power:.4g} {_PREFIXES[power]}{unit}"


@dataclass(frozen=True)
class Report:
    title: str
    rows: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        width = max((len(label) for label, _ in self.rows), default=0)
        notes = (
            textwrap.fill(note, 100, initial_indent="  Note: ", subsequent_indent=" " * 8)
            for note in self.notes
        )
        return "\n".join([self.title, *(f"  {label:<{width}}  {text}" for label, text in self.rows), *notes])

    def html(self) -> str:
        cell = '<td style="text-align: left; white-space: pre-wrap">{}</td>'.format
        rows = "".join(f"<tr>{cell(escape(label))}{cell(escape(text))}</tr>" for label, text in self.rows)
        notes = "".join(f"<p><em>{escape(note)}</em></p>" for note in self.notes)
        return f"<div><strong>{escape(self.title)}</strong><table>{rows}</table>{notes}</div>"


class Reported:
    """Prints as its report."""

    def _report(self) -> Report:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()


class ScalarResult(Reported):
    """The result of a study that answers with one number: a `value` in SI units, which formats as a float."""

    value: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)


def network_report(network: Iterable[Any]) -> Report:
    components = list(network)
    if len(components) > MOST_ROWS:
        rows = [(kind, str(n)) for kind, n in Counter(type(c).__name__ for c in components).most_common()]
    else:
        rows = [(c.name, repr(c).replace(f"{c.name!r}, ", "", 1)) for c in components]
    return Report(f"Network of {len(components)} component{'s' * (len(components) != 1)}", rows)
