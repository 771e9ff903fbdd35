"""Writes docs/validation.md, the pages under it and their plots: python validation/page.py [SECTION ...]

Sections that are not named stay as they are. A section is a module with `rows()` and `draw(left, right)`, its
prose in text/, and its entries in summary.py.
"""

import importlib
import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import summary
from matplotlib import rc_context
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from rows import Finding, Row, read_table, table

HERE = Path(__file__).resolve().parent
DOCS = HERE.parent / "docs"
PAGE = DOCS / "validation.md"
SECTIONS = tuple(summary.SUBJECTS)
STYLE: dict[Any, Any] = {"font.size": 9, "legend.fontsize": 8, "legend.frameon": False, "lines.markersize": 4}


def section_page(name: str) -> Path:
    return DOCS / "validation" / f"{name}.md"


def label_plainly(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def save_plot(section: ModuleType) -> str:
    path = f"images/validation_{section.__name__}.png"
    with rc_context(STYLE):
        figure = Figure(figsize=(8.6, 3.2), layout="constrained")
        section.draw(*figure.subplots(1, 2))
        for axis in figure.findobj(Axis):
            if axis.get_scale() == "log":
                label_plainly(axis)
        figure.savefig(DOCS / path, dpi=95, metadata={"Software": None})
    return path


def prose(name: str, **fields: str) -> str:
    """The text with its {fields} filled in. Other braces, such as an equation's, stay."""
    text = (HERE / "text" / f"{name}.md").read_text(encoding="utf-8")
    text = re.sub(r"\{(\w+)\}", lambda field: fields.get(field[1], field[0]), text)
    return f"{text}\n<!-- Written by validation/page.py from validation/text/{name}.md. Do not edit. -->\n"


def section_text(section: ModuleType, rows: list[Row | Finding]) -> str:
    return prose(section.__name__, table=table(rows), plot=f"../{save_plot(section)}")


def summary_text() -> str:
    tables = {name: read_table(section_page(name).read_text(encoding="utf-8")) for name in SECTIONS}
    return prose("page", **summary.figures(tables))


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in SECTIONS]:
        sys.exit(f"There is no section {unknown[0]!r}. There are: {', '.join(SECTIONS)}.")
    exceeded = []
    for name in SECTIONS:
        if not names or name in names or not section_page(name).exists():
            print(name, flush=True)
            section = importlib.import_module(name)
            rows = list(section.rows())
            section_page(name).write_text(section_text(section, rows), encoding="utf-8")
            exceeded += [f"{name}: {row.case}" for row in rows if not row.passes]
    PAGE.write_text(summary_text(), encoding="utf-8")
    print(f"Wrote {PAGE}")
    if exceeded:
        sys.exit("\n  ".join(["Outside their tolerance:", *exceeded]))


if __name__ == "__main__":
    main(sys.argv[1:])
