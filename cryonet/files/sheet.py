"""Finding the delimiter, the header and the data in a delimited text file."""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from types import MappingProxyType
from typing import NamedTuple

from cryonet.errors import FileError
from cryonet.files.column_units import names_time, parse_heading
from cryonet.files.numerals import is_number
from cryonet.files.time_stamps import stamp_form

MAX_LINES = 500_000
MAX_LINE_LENGTH = 10_000
# The data must begin within these, which bounds the costly search for a header.
_SEARCHED_LINES = 500
_SEARCHED_CHARACTERS = 50_000

# A spreadsheet's #N/A, #REF! or ##### stands for a lost number, and is no comment.
_COMMENT = re.compile(r"\s*\"?(?!#N/?[AV]\b|#[A-Z/0]+[!?]|#{3,}\s*[,;\t]\s*[-+\d])(#+|%+|//|!)")
# After a row's last number, or between spaces. "Heater #1", "Sample # Time" and "5 %" have no comment.
_END_COMMENT = re.compile(
    r"(?:(?<=[\d.\"])[,;\s]*(?:#(?!N/?[AV]\b|[A-Z/0]+[!?]|#{2}|\d)|//|[%!](?= *[^\W\d]))"
    r"|(?<!(?i:sample))(?<!(?i:scan))\s(?:#|//) +(?=[^\s,;|]))"
)
_ONLY_NUMBERS = re.compile(r"-?\d[-+\d.,;eE\t ]*")
_BLANK = re.compile(r"[\s,;|\"]*|[-=_+|,;\s]{3,}|```\w*\s*")
_SPACED_CELL = re.compile(r'"[^"]*"|\S+')
_SPACED_HEADING = re.compile(
    r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+(?: (?:\([^()]*\)|\[[^\[\]]*\]|/ \S+))?'
)


class TableText(NamedTuple):
    """A table as delimited text, with what the file's format fixes or reveals.

    Attributes:
        is_chosen: Whether it holds only the column of times and the column of values that were asked for.
        uncomputed: By column, the first line that holds a formula without its value.
        rounded: The columns whose fractions a spreadsheet hides, as it does those of days from pandas.
    """

    text: str
    delimiter: str | None = None
    decimal: str | None = None
    is_chosen: bool = False
    uncomputed: Mapping[int, int] = MappingProxyType({})
    rounded: frozenset[int] = frozenset()


class Line(NamedTuple):
    number: int
    text: str
    comment: bool = False
    at_end: bool = False


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A file's parts. `notes` are the titles and comments; `units` is a second header row."""

    source: str
    delimiter: str
    notes: list[Line]
    header: Row | None
    units: Row | None
    data: list[Line]

    def rows(self) -> Iterator[Row]:
        return (Row(line.number, _split(line.text, self.delimiter)) for line in self.data)

    def error(self, line: int, message: str) -> FileError:
        return _error(self.source, line, message)


def parse_sheet(source: str, text: str, delimiter: str | None) -> Sheet:
    lines = list(_lines(source, text))
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0].text, re.IGNORECASE)):
        delimiter, lines = delimiter or declared[1], lines[1:]
    if not lines:
        raise FileError(f"{source} is empty. It needs a column of times and a column of values.")
    ends = accumulate(len(line.text) for line in lines[:_SEARCHED_LINES])
    searched = lines[: sum(end <= _SEARCHED_CHARACTERS for end in ends)]
    top = [line for line in searched if not line.comment]
    delimiter = delimiter or _find_delimiter(top)
    start = _first_data_line(top, delimiter)
    if start is None:
        shown = next((line for line in top if re.match(r'[\s"]*[-+]?\d', line.text)), lines[0])
        raise _error(
            source,
            shown.number,
            f"found {shown.text[:60]!r}, and no row of data with two numbers. Give times and values "
            f"in two columns, near the top of the file, or pass delimiter=.",
        )
    above = [line for line in lines if line.number < start.number]
    whole_lines = [line for line in above if not line.at_end]
    header, units = _find_header(source, whole_lines, delimiter, _split(start.text, delimiter))
    used = {row.line for row in (header, units) if row}
    notes = [
        line
        for line in lines
        if line.at_end or (line.number not in used and (line.comment or line.number < start.number))
    ]
    data = [line for line in lines[len(above) :] if not line.comment]
    return Sheet(source, delimiter, notes, header, units, data)


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that spreadsheets pad rows with."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _error(source: str, line: int, message: str) -> FileError:
    return FileError(f"{source}, line {line}: {message}")


def _lines(source: str, text: str) -> Iterator[Line]:
    """The lines that are not blank, rules or Markdown fences."""
    if text.count("\n", 0, -1) >= MAX_LINES:
        raise FileError(f"{source} exceeds {MAX_LINES:,} lines. Keep only the part that you need.")
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if len(line) > MAX_LINE_LENGTH:
            raise _error(
                source, index + 1, f"longer than {MAX_LINE_LENGTH:,} characters. Give each time a line."
            )
        if _ONLY_NUMBERS.fullmatch(line):  # Most lines need none of the searches below.
            yield Line(index + 1, line)
        elif comment := _COMMENT.match(line):
            yield Line(index + 1, line[comment.end() :], comment=True)
        elif line and (line[0].isdigit() or not _BLANK.fullmatch(line)):
            # A quoted cell may run on, as when a unit stands under its name.
            for below in range(index + 1, min(index + 9, len(lines))):
                if not (
                    line.count('"') % 2 and lines[below].count('"') and re.search(r'(^|[,;\t])"[^"]*$', line)
                ):
                    break
                line, lines[below] = f"{line} {lines[below][: MAX_LINE_LENGTH + 1]}", ""
                if len(line) > MAX_LINE_LENGTH:
                    raise _error(source, index + 1, "a quoted cell is too long. Close its quotation mark.")
            yield from _without_end_comment(index + 1, line)


def _without_end_comment(number: int, text: str) -> Iterator[Line]:
    found = _END_COMMENT.search(text) if any(mark in text for mark in ("#", "//", "%", "!")) else None
    if found is None or text.count('"', 0, found.start()) % 2:
        yield Line(number, text)
    else:
        yield Line(number, text[: found.start()])
        yield Line(number, text[found.end() :], comment=True, at_end=True)


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in _SPACED_CELL.findall(text)]
    cells = text.split(delimiter)
    if '"' in text and not text.count('"') % 2:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _count_numbers(cells: list[str]) -> int:
    """Dates and clock times count too, but alone they count as one: they may be a title."""
    numbers = sum(map(is_number, cells[:100]))
    stamps = sum(stamp_form(cell) is not None for cell in cells[:100])
    return numbers + stamps if numbers else min(stamps, 1)


def _find_delimiter(lines: list[Line]) -> str:
    def score(delimiter: str) -> float:
        rows = ([cell for cell in _split(line.text, delimiter)[:100] if cell] for line in lines)
        return sum(count / len(cells) for cells in rows if (count := _count_numbers(cells)) > 1)

    scores = {delimiter: score(delimiter) for delimiter in "\t;|, "}
    best = max(scores, key=scores.__getitem__)
    # Commas and spaces also occur within numbers, so the other delimiters have the benefit of the doubt.
    return next((delimiter for delimiter in "\t;|" if scores[delimiter] > scores[best] / 2), best)


def _first_data_line(lines: list[Line], delimiter: str) -> Line | None:
    """The first line with two numbers, passing over settings such as "Range;0;10" above a header."""
    labelled, below_header = None, False
    for line in lines:
        cells = [cell for cell in _split(line.text, delimiter) if cell]
        numbers = _count_numbers(cells)
        if numbers > 1:
            if is_number(cells[0]) or below_header:
                return labelled or line
            labelled = labelled or line
        elif not numbers and len(cells) > 1 and not below_header and any(map(names_time, cells[:100])):
            labelled, below_header = None, True
    return labelled


def _split_heading(text: str, delimiter: str, width: int) -> list[str]:
    if delimiter != " ":
        return trimmed(_split(text, delimiter))
    text = text.strip()
    for cells in (re.split(r"\s{2,}|\t", text), _SPACED_HEADING.findall(text), _split(text, " ")):
        if len(cells) == width:
            return [cell.strip('"') for cell in cells]
    return [text]


def _is_units_row(row: Row) -> bool:
    """Whether a row holds a unit of time with no name before it."""
    headings = (parse_heading(cell, time=True) for cell in row.cells)
    return any(heading.stated and not heading.name for heading in headings)


def _starts_like_data(row: Row) -> bool:
    return is_number(row.cell(0)) or (len(row.cells) > 1 and stamp_form(row.cell(0)) == (True, True))


def _find_header(
    source: str, above: list[Line], delimiter: str, first: list[str]
) -> tuple[Row | None, Row | None]:
    """The row of names and the row of units, each if there is one."""
    width = len(trimmed(first))
    rows = []
    for line in above:
        row = Row(line.number, _split_heading(line.text, delimiter, width))
        # numpy and gnuplot write the header as a comment.
        if not line.comment or (len(row.cells) == width and any(map(names_time, row.cells))):
            rows.append(row)
    if not rows:
        return None, None
    *earlier, last = rows
    named = next(
        (row for row in reversed(earlier) if len(row.cells) > 1 and any(map(names_time, row.cells))), None
    )
    is_header = len(last.cells) > 1 and any(map(names_time, last.cells))
    if not is_header:
        # Passing over such a line as a title would silently drop a point, or the units above it.
        stray = named and (named is not earlier[-1] or len(last.cells) < 2)
        numeric = next((row for row in reversed(rows) if _count_numbers(row.cells)), None)
        is_short_row = numeric is last and (len(last.cells) > 1 or is_number(last.cell(0)))
        if stray or is_short_row or (numeric and _starts_like_data(numeric)):
            shown = last if stray or not numeric else numeric
            raise _error(
                source,
                shown.line,
                f"{delimiter.join(shown.cells)[:60]!r} is neither a header nor a row of numbers. "
                "Give it a plain number in each column, or begin the line with #.",
            )
    if len(last.cells) < 2:
        return None, None
    if (
        earlier
        and len(earlier[-1].cells) >= len(last.cells)
        and (_is_units_row(last) or (named and not is_header))
    ):
        return earlier[-1], last
    return last, None
