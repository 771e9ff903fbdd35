"""One channel of a LabVIEW measurement file (.lvm), rewritten as a plain table with the same line numbers.

A file is a series of segments. In each, every channel has its own unit, time stamp, X0 and Delta_X.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from cryonet.errors import FileError
from cryonet.files.column_units import Unit, parse_heading, parse_unit
from cryonet.files.columns import choose_columns
from cryonet.files.numerals import parse_number
from cryonet.files.plausibility import UNIX_SECONDS
from cryonet.files.sheet import MAX_LINES, Line, Row, Sheet, TableText, trimmed
from cryonet.files.time_stamps import StampError, elapsed_seconds

X = "X_Value"


@dataclass(frozen=True)
class Segment:
    source: str
    decimal: str
    header: Row
    tags: dict[str, list[str]]
    rows: list[Row] = field(default_factory=list)

    def error(self, message: str) -> FileError:
        return FileError(f"{self.source}, line {self.header.line}: {message}")

    def channels(self) -> dict[tuple[str, int], int]:
        """The column of each channel that has data, by its name and the number of its namesakes before it."""
        names = self.header.cells
        return {
            (name, names[:column].count(name)): column
            for column, name in enumerate(names)
            if name not in (X, "Comment") and any(row.cell(column) for row in self.rows)
        }

    def tag(self, name: str, column: int) -> str:
        """A channel's entry. It stands above the channel, unless the entries skip the columns of times."""
        cells, names = self.tags.get(name, []), self.header.cells
        if any(cell and heading == X for cell, heading in zip(cells[1:], names[1:], strict=False)):
            column -= names[1:column].count(X)
        return Row(0, cells).cell(column)

    def number(self, name: str, column: int) -> float | None:
        return parse_number(self.tag(name, column), self.decimal)

    def samples(self, column: int) -> list[Row]:
        """The rows up to a channel's last value. Longer channels leave its cells empty from there on."""
        return self.rows[: len(trimmed([row.cell(column) for row in self.rows]))]

    def times(self, column: int) -> list[float]:
        """A channel's X values, in s."""
        if (dimension := self.tag("X_Dimension", column)) not in ("", "Time"):
            raise self.error(f"X_Value holds {dimension[:40]!r}, not time.")
        label = self.tag("X_Unit_Label", column) or "s"
        if not (unit := parse_unit(label, time=True)):
            raise self.error(f"X_Unit_Label is {label[:40]!r}, which is not a unit of time.")
        written = max(place for place, name in enumerate(self.header.cells[:column]) if name == X)
        start, interval = self.number("X0", column), self.number("Delta_X", column)
        # A column of times belongs to the channel after it, and serves the others that were sampled alike.
        is_shared = all(
            own in (None, self.number(name, written + 1))
            for name, own in (("X0", start), ("Delta_X", interval))
        )
        times = []
        for count, row in enumerate(self.samples(column)):
            if is_shared and row.cell(written):
                time = parse_number(row.cell(written), self.decimal)
            else:
                time = None if start is None or interval is None else start + count * interval
            if time is None:
                raise FileError(
                    f"{self.source}, line {row.line}: neither X_Value nor X0 and Delta_X give a time."
                )
            times.append(time * unit.scale)
        return times


def is_labview(text: str) -> bool:
    return text.lstrip().startswith("LabVIEW Measurement") and "***End_of_Header***" in text


def labview_table(
    source: str, text: str, time: str | int | None, value: str | int | None, unit: Unit | None
) -> TableText:
    """The chosen channel's times and values from all segments, in the unit of the first."""
    segments = list(_segments(source, text))
    if not any(segment.channels() for segment in segments):
        raise FileError(f"{source} is a LabVIEW file without data under a line that begins with X_Value.")
    clock, channel = _choose(segments, time, value)
    parts = [(segment, segment.channels()[channel]) for segment in segments if channel in segment.channels()]
    value_heading, values = _channel_cells(parts, unit, time=False)
    if clock:
        if lacking := [segment for segment, _ in parts if clock not in segment.channels()]:
            raise lacking[0].error(f"this segment has no channel {clock[0]!r}.")
        time_heading, times = _channel_cells([(s, s.channels()[clock]) for s, _ in parts], None, time=True)
    else:
        time_heading, times = f"{X} (s)", dict(_time_cells(parts))
    lines = {line: f"{times.get(line, '')}\t{cell}" for line, cell in values.items()}
    lines[parts[0][0].header.line] = f"{time_heading}\t{value_heading}"
    table = "\n".join(lines.get(line, "") for line in range(1, max(lines) + 1))
    return TableText(table, "\t", segments[0].decimal, is_chosen=True)


def _segments(source: str, text: str) -> Iterator[Segment]:
    if text.count("\n", 0, -1) >= MAX_LINES:
        raise FileError(f"{source} exceeds {MAX_LINES:,} lines. Keep only the part that you need.")
    separator = "," if re.search(r"^Separator.Comma", text, re.MULTILINE) else "\t"
    declared = re.search(r"^Decimal_Separator.([.,])", text, re.MULTILINE)
    decimal = (
        declared[1] if declared else "," if separator == "\t" and re.search(r"\t-?\d+,\d", text) else "."
    )
    tags: dict[str, list[str]] = {}
    segment, is_special = None, False
    for number, line in enumerate(text.split("\n"), start=1):
        cells = [cell.strip() for cell in line.split(separator)]
        if is_special or cells[0] == "***Start_Special***":
            is_special = cells[0] != "***End_Special***"
        elif cells[0] == X:
            yield (segment := Segment(source, decimal, Row(number, trimmed(cells)), dict(tags)))
        elif cells[0][:1].isalpha() or cells[0].startswith("***"):
            tags[cells[0]] = cells
        elif segment and any(cells) and not cells[0].startswith("#"):
            segment.rows.append(Row(number, cells))


def _choose(
    segments: list[Segment], time: str | int | None, value: str | int | None
) -> tuple[tuple[str, int] | None, tuple[str, int]]:
    """The channel of the times, or None for the X values, and the channel of the load."""
    first = segments[0]
    names = first.header.cells
    keys = [(name, names[:column].count(name)) for column, name in enumerate(names)]
    filled = dict.fromkeys(key for segment in segments for key in segment.channels())
    keys += [key for key in filled if key not in keys]
    headings = [f"{X} (s)", *("" if name == X else name for name, _ in keys[1:])]
    sample = Line(first.header.line, "\t".join(["0", *("0" if key in filled else "" for key in keys[1:])]))
    sheet = Sheet(first.source, "\t", [], Row(first.header.line, headings), None, [sample])
    clock, channel = (keys[column] for column in choose_columns(sheet, time, value))
    if channel not in filled:
        raise first.error(
            f"the column {channel[0][:40]!r} holds no channel's data. Choose another with value=."
        )
    if not isinstance(value, str):
        for segment in segments:
            if segment.channels() and channel not in segment.channels():
                raise segment.error(f"this segment has no channel {channel[0][:40]!r}. Give value= a name.")
    return None if clock[0] == X else clock, channel


def _channel_cells(
    parts: list[tuple[Segment, int]], given: Unit | None, *, time: bool
) -> tuple[str, dict[int, str]]:
    """A channel's heading, and its cells by line."""
    name = parts[0][0].header.cells[parts[0][1]]
    # The label wins over the name, unless the caller confirms the name's unit: LabVIEW's default is Volts.
    is_named = given is not None and parse_heading(name, time=time).unit == given
    labels = ["" if is_named else segment.tag("Y_Unit_Label", column) for segment, column in parts]
    headings = [f"{'time' if time else 'load'} [{label}]" if label else name for label in labels]
    first, cells = parse_heading(headings[0], time=time).unit, dict[int, str]()
    for (segment, column), heading, label in zip(parts, headings, labels, strict=True):
        cells |= {row.line: row.cell(column) for row in segment.samples(column)}
        if heading == headings[0]:
            continue
        unit = parse_heading(heading, time=time).unit
        if not (first and unit and first.si == unit.si):
            raise segment.error(
                f"the unit of {name[:40]!r} changes from {labels[0][:40]!r} to {label[:40]!r}."
            )
        for row in segment.samples(column):
            if (number := parse_number(row.cell(column), segment.decimal)) is not None:
                converted = (number * unit.scale + unit.offset - first.offset) / first.scale
                cells[row.line] = repr(converted).replace(".", segment.decimal)
    return headings[0], cells


def _time_cells(parts: list[tuple[Segment, int]]) -> Iterator[tuple[int, str]]:
    """The times by line. X values count from their segment's time stamp, unless they run on with it."""
    stamps = [
        f"{segment.tag('Date', column)} {segment.tag('Time', column)}".strip() for segment, column in parts
    ]
    origin = None
    for (segment, column), stamp in zip(parts, stamps, strict=True):
        times = segment.times(column)
        origin = times[0] if origin is None else origin
        try:
            delay = 0.0 if stamp == stamps[0] else elapsed_seconds([stamps[0], stamp])[1]
        except StampError as error:
            raise segment.error(f"the segment's start time cannot be read: {error}") from None
        if origin > UNIX_SECONDS[0] or abs(times[0] - origin - delay) < 0.1 * delay:
            delay = 0.0
        for row, time in zip(segment.rows, times, strict=False):
            yield row.line, repr(time + delay).replace(".", segment.decimal)
