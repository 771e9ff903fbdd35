"""Two instruments' text files that are not plain tables, rewritten as such with the same line numbers."""

import csv
import re
from decimal import Decimal

from cryonet.errors import FileError
from cryonet.files.numerals import is_number, plain_numeral
from cryonet.files.sheet import MAX_LINE_LENGTH, MAX_LINES, trimmed

_OSCILLOSCOPE = re.compile(
    r'^[ "]*X[ "]*([,;\t]).*\1[ "]*Start[ "]*\1[ "]*Increment[,;\t "]*\n[\s,;"]*Sequence\b',
    re.MULTILINE | re.IGNORECASE,
)
_DATA_SECTION = re.compile(r'^"?\[Data\]"?[,;\t ]*\n+(?=.*Time Stamp)', re.MULTILINE)


def plain_table(source: str, text: str, *, counts_samples: bool) -> str:
    """The text, rewritten if it has one of those forms. `counts_samples` keeps a column of sample numbers."""
    scope, section = _OSCILLOSCOPE.search(text, 0, MAX_LINE_LENGTH), _DATA_SECTION.search(text)
    if not (scope or section) or text.count("\n") > MAX_LINES:
        return text
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        return text
    if section:
        return "\n".join(_cryostat_lines(lines, text.count("\n", 0, section.end())))
    assert scope
    header = text.count("\n", 0, scope.start())
    return "\n".join(lines[:header] + _oscilloscope_lines(source, lines, header, scope[1], counts_samples))


def _oscilloscope_lines(
    source: str, lines: list[str], header: int, delimiter: str, counts_samples: bool
) -> list[str]:
    """Its rows are numbered, and its second line gives the channels' units, a start time and an increment."""
    rows = [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]
    first, second, *data = (number for number, cells in enumerate(rows) if number >= header and any(cells))
    names, units = trimmed(rows[first]), trimmed(rows[second])
    numerals = [plain_numeral(cell, ".") or plain_numeral(cell, ",") or "" for cell in units[-2:]]
    is_valid = len(units) == len(names) and all(
        numeral and abs(float(numeral)) < 1e12 for numeral in numerals
    )
    if not is_valid or float(numerals[1]) <= 0:
        raise FileError(f"{source}, line {second + 1}: it needs a Start and a positive Increment, in s.")
    start, increment = map(Decimal, numerals)
    decimal = "," if "," in units[-2] + units[-1] else "."
    rows[first] = ["X" if counts_samples else "X (s)", *map("{} ({})".format, names[1:-2], units[1:-2])]
    rows[second] = []
    for number in () if counts_samples else data:
        count = rows[number][0]
        if re.fullmatch(r"\d{1,18}", count):
            rows[number][0] = f"{float(start + int(count) * increment):.16e}".replace(".", decimal)
        elif is_number(count):
            raise FileError(f"{source}, line {number + 1}: {count[:40]!r} is not the number of a sample.")
    return [delimiter.join(cells) for cells in rows[header:]]


def _cryostat_lines(lines: list[str], header: int) -> list[str]:
    """A Quantum Design file, without its settings, its comments and the rows that only log a comment."""
    delimiter = max(",;\t", key=lines[header].count)
    rows = [next(csv.reader([line], delimiter=delimiter), []) for line in lines[header:]]
    names = [name.strip() for name in rows[0]]
    comments = {column for column, name in enumerate(names) if name.startswith("Comment")}
    stamps = {column for column, name in enumerate(names) if name.startswith("Time Stamp")}
    kept = [""] * header + [lines[header]]
    for cells in rows[1:]:
        has_reading = any(
            cell.strip() for i, cell in enumerate(cells) if i not in comments and i not in stamps
        )
        quoted = (
            "" if i in comments else f'"{cell}"' if delimiter in cell else cell
            for i, cell in enumerate(cells)
        )
        kept.append(delimiter.join(quoted) if has_reading else "")
    return kept
