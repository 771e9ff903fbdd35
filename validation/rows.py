"""One comparison with a reference, and how a table of them is written to the page and read back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

HEADER = "| case | kind of reference | reference | cryonet | difference | tolerance |"
WORST = "; worst of "


class Kind(StrEnum):
    """In the order of a table's rows. What precedes the colon is the class that the summary counts."""

    MEASURED = "**measured**"
    MEASURED_FIT = "**measured**: fit"
    CORRELATION = "correlation"
    TABLE = "correlation: table"
    QUOTED = "quoted"
    PUBLISHED = "computed: published"
    EXACT = "computed: exact"
    ESTIMATE = "computed: estimate"
    SOLVER = "computed: separate solver"
    RECORDED = "computed: recorded, cannot be rerun"


class Cells(NamedTuple):
    """A row as it is printed."""

    case: str
    kind: str
    reference: str
    value: str
    difference: str
    tolerance: str

    @property
    def name(self) -> str:
        """The case, whichever of its family is the worst."""
        return self.case.partition(WORST)[0]


@dataclass(frozen=True)
class Row:
    """A number against a number. The difference is a share of `scale`, by default the reference."""

    case: str
    kind: Kind
    reference: float
    value: float
    unit: str = ""
    tolerance: float | None = None
    scale: float | None = None

    @property
    def difference(self) -> float:
        return (self.value - self.reference) / (self.scale or self.reference)

    @property
    def passes(self) -> bool:
        return self.tolerance is None or abs(self.difference) <= self.tolerance

    def cells(self) -> Cells:
        tolerance = "none" if self.tolerance is None else f"{100 * self.tolerance:.2g} %"
        return Cells(
            self.case,
            self.kind,
            f"{self.reference:.4g} {self.unit}".strip(),
            f"{self.value:#.4g}".rstrip(".") + f" {self.unit}".rstrip(),
            percent(self.difference),
            tolerance + ("" if self.passes else ", **exceeded**"),
        )


@dataclass(frozen=True)
class Finding:
    """A number against what a paper says in words of its measurements."""

    case: str
    words: str
    value: float
    agrees: bool
    unit: str = ""
    kind = Kind.MEASURED
    passes = True

    def cells(self) -> Cells:
        verdict = "agrees" if self.agrees else "**disagrees**"
        return Cells(
            self.case, self.kind, self.words, f"{self.value:#.3g} {self.unit}".strip(), verdict, "none"
        )


def percent(share: float) -> str:
    digits = 0 if abs(share) >= 0.0995 else 1 if abs(share) >= 0.00995 else 2
    rounded = round(100 * share, digits)
    return f"{rounded:+.{digits}f} %" if rounded else "0.00 %"


def worst(
    case: str, kind: Kind, family: Mapping[str, tuple[float, float]], unit: str, tolerance: float | None
) -> Row:
    """The largest difference in a `family`, which maps each member's name to its reference and our value."""
    rows = (
        Row(f"{case}{WORST}{len(family)}: {name}", kind, reference, value, unit, tolerance)
        for name, (reference, value) in family.items()
    )
    # Rounded, so that noise does not choose among equals.
    return min(rows, key=lambda row: (row.passes, -round(abs(row.difference), 4)))


def table(rows: Iterable[Row | Finding]) -> str:
    ordered = sorted(rows, key=lambda row: list(Kind).index(row.kind))
    return "\n".join([HEADER, "|---" * 6 + "|", *(f"| {' | '.join(row.cells())} |" for row in ordered)])


def read_table(text: str) -> dict[str, Cells]:
    """The rows of the table on a page, by name."""
    lines = text.partition(HEADER)[2].partition("\n\n")[0].splitlines()[2:]
    rows = (Cells(*line[2:-2].split(" | ")) for line in lines)
    return {cells.name: cells for cells in rows}
