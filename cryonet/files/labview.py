"""LabVIEW's measurement files (.lvm), rewritten as a plain table with the same line numbers."""

import re

from cryonet.errors import FileError
from cryonet.files.column_units import parse_heading
from cryonet.files.numerals import parse_number
from cryonet.files.sheet import TableText

SIGNATURE = "LabVIEW Measurement"


def labview_table(source: str, text: str) -> TableText:
    """The data of all segments under one header, which has the channels' units."""
    separator = "," if re.search(r"^Separator.Comma", text, re.MULTILINE) else "\t"
    declared = re.search(r"^Decimal_Separator.([.,])", text, re.MULTILINE)
    decimal = declared[1] if declared else None
    tags: dict[str, list[str]] = {}
    lines: list[str] = []
    names: list[str] = []
    is_special, row_in_segment = False, 0
    for number, line in enumerate(text.split("\n"), start=1):
        cells, kept = [cell.strip() for cell in line.split(separator)], []
        if is_special or cells[0] == "***Start_Special***":
            is_special = cells[0] != "***End_Special***"
        elif cells[0] == "X_Value":
            row_in_segment = 0
            if not names:
                names = [cell for cell in cells if cell]
                kept = _headings(source, number, names, tags)
        elif cells[0][:1].isalpha() or cells[0].startswith("***"):
            tags[cells[0]] = cells
        elif names and any(cells):
            kept = cells[: len(names)]
            if not kept[0]:  # The file gives only the first time and the interval.
                start, interval = (_tag(source, number, tags, name, decimal) for name in ("X0", "Delta_X"))
                kept[0] = repr(start + row_in_segment * interval).replace(".", decimal or ".")
            row_in_segment += 1
        lines.append("\t".join(kept))
    if not names:
        raise FileError(f"{source} is a LabVIEW file without the line that begins with X_Value.")
    return TableText("\n".join(lines), "\t", decimal)


def _headings(source: str, line: int, names: list[str], tags: dict[str, list[str]]) -> list[str]:
    def stated(tag: str, column: int) -> str:
        cells = tags.get(tag, [])
        return cells[column] if column < len(cells) else ""

    if (dimension := stated("X_Dimension", 1)) not in ("", "Time"):
        raise FileError(f"{source}, line {line}: X_Value holds {dimension[:40]!r}, not time.")
    if len(set(filter(None, tags.get("Delta_X", [])[1:]))) > 1:
        raise FileError(f"{source}, line {line}: the channels have different intervals. Save one channel.")
    headings = []
    for column, name in enumerate(names):
        unit = stated("Y_Unit_Label", column)
        if name == "X_Value":
            headings.append("" if column else f"X_Value ({stated('X_Unit_Label', 1) or 's'})")
        else:
            headings.append(f"{name} ({unit})" if unit and not parse_heading(name, time=False).unit else name)
    return headings


def _tag(source: str, line: int, tags: dict[str, list[str]], name: str, decimal: str | None) -> float:
    cells = tags.get(name, [])
    number = parse_number(cells[1], decimal or ".") if len(cells) > 1 else None
    if number is None:
        raise FileError(f"{source}, line {line}: there is no time, and the header gives no {name}.")
    return number
