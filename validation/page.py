"""Writes docs/validation.md and its plots: python validation/page.py [SECTION ...]

Sections that are not named stay as they are. A section is a module with `rows()` and `draw(left, right)`, and
its prose in text/.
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
PAGE = HERE.parent / "docs" / "validation.md"
SECTIONS = (
    "konishi",
    "shiotsu",
    "tatsumoto",
    "iwamoto",
    "matsumoto",
    "two_dimensional",
    "helium",
    "stability",
    "lhc",
)
STYLE: dict[Any, Any] = {"font.size": 9, "legend.fontsize": 8, "legend.frameon": False, "lines.markersize": 4}


def read_sections() -> dict[str, str]:
    text = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    return dict(re.findall(r"<!-- (\w+) -->\n(.*?)\n<!-- end -->", text, re.DOTALL))


def label_plainly(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def save_plot(section: ModuleType) -> str:
    path = f"images/validation_{section.__name__}.png"
    (PAGE.parent / "images").mkdir(exist_ok=True)
    with rc_context(STYLE):
        figure = Figure(figsize=(8.6, 3.2), layout="constrained")
        section.draw(*figure.subplots(1, 2))
        for axis in figure.findobj(Axis):
            if axis.get_scale() == "log":
                label_plainly(axis)
        figure.savefig(PAGE.parent / path, dpi=95, metadata={"Software": None})
    return path


def prose(name: str, **fields: str) -> str:
    return (HERE / "text" / f"{name}.md").read_text(encoding="utf-8").format(**fields)


def section_text(section: ModuleType, rows: list[Row | Finding]) -> str:
    return prose(section.__name__, table=table(rows), plot=save_plot(section))


def page_text(texts: dict[str, str]) -> str:
    figures = summary.figures({name: read_table(texts[name]) for name in SECTIONS})
    marked = (f"<!-- {name} -->\n{texts[name]}\n<!-- end -->" for name in SECTIONS)
    return prose("page", sections="\n\n".join(marked), **figures)


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in SECTIONS]:
        sys.exit(f"There is no section {unknown[0]!r}. There are: {', '.join(SECTIONS)}.")
    texts, exceeded = read_sections(), []
    for name in SECTIONS:
        if not names or name in names or name not in texts:
            print(name, flush=True)
            section = importlib.import_module(name)
            rows = list(section.rows())
            texts[name] = section_text(section, rows)
            exceeded += [f"{name}: {row.case}" for row in rows if not row.passes]
    PAGE.write_text(page_text(texts), encoding="utf-8")
    print(f"Wrote {PAGE}")
    if exceeded:
        sys.exit("\n  ".join(["Outside their tolerance:", *exceeded]))


if __name__ == "__main__":
    main(sys.argv[1:])
