"""Reading a measured load history from a CSV or other delimited text file."""

from dataclasses import dataclass
from itertools import islice
from math import isclose
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import ParameterError, did_you_mean
from cryonet.files.column_units import (
    LOAD_UNITS,
    Heading,
    Unit,
    mentioned_unit,
    names_time,
    normalise,
    parse_heading,
    parse_unit,
)
from cryonet.files.numerals import OTHER_MARK, is_number, parse_number, proven_decimal
from cryonet.files.sheet import Sheet, parse_sheet, trimmed
from cryonet.files.text import FilePath, read_text

MAX_BYTES = 20_000_000


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """Times in s, which never decrease, and values in the SI `unit`: None if none was stated."""

    times: NDArray[np.float64]
    values: NDArray[np.float64]
    unit: str | None


def read_load_history(
    path: FilePath,
    *,
    time: str | int | None = None,
    value: str | int | None = None,
    time_unit: str | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> LoadHistory:
    """Read a column of times and a column of values, converting the units that the header states.

    `time` and `value` choose columns by name or by index from 0. The other options say what a file leaves
    open. A file that is ambiguous, damaged, or larger than 20 MB or 500,000 lines raises FileError.
    """
    _check_options(time, value, decimal, delimiter)
    given_time_unit, given_unit = _given_unit(time_unit, time=True), _given_unit(unit, time=False)
    sheet = parse_sheet(str(path), read_text(path, MAX_BYTES, encoding, western=True), delimiter)
    columns = _choose_columns(sheet, time, value)
    time_cells, value_cells = _cells(sheet, *columns)
    proven = proven_decimal(time_cells) or proven_decimal(value_cells)
    times, values = (_numbers(sheet, cells, decimal, proven) for cells in (time_cells, value_cells))
    seconds = _column_unit(sheet, columns[0], given_time_unit, time=True)
    load_unit = _column_unit(sheet, columns[1], given_unit, time=False)
    if not given_unit:
        _check_capitals(sheet, *columns)
    times, values = _in_si(sheet, times, seconds), _in_si(sheet, values, load_unit)
    if len(times) < 2:
        raise sheet.error(
            sheet.data[0].number, "this is the only row of numbers. A history needs at least two."
        )
    for row in np.flatnonzero(times[1:] < times[:-1])[:1]:
        raise sheet.error(
            sheet.data[row + 1].number,
            f"the time goes back from {time_cells[row]} to {time_cells[row + 1]}. "
            "Sort the rows, or choose the column of times with time=.",
        )
    return LoadHistory(times, values, load_unit.si if load_unit else None)


def _check_options(time: object, value: object, decimal: object, delimiter: object) -> None:
    for name, column in (("time", time), ("value", value)):
        if isinstance(column, bool) or not isinstance(column, str | Integral | None):
            raise ParameterError(f"{name} must be a column's name or index, not {column!r}.")
    if decimal not in (None, ".", ","):
        raise ParameterError(f"decimal must be '.' or ',', not {decimal!r}.")
    if delimiter is not None and (
        not isinstance(delimiter, str)
        or len(delimiter) != 1
        or delimiter.isalnum()
        or delimiter in '"\r\n\0.+-'
    ):
        raise ParameterError(
            f"delimiter must be one character such as ',', ';', '\\t' or ' ', not {delimiter!r}."
        )


def _given_unit(text: str | None, *, time: bool) -> Unit | None:
    if text is None:
        return None
    if unit := parse_unit(str(text), time=time):
        return unit
    raise ParameterError(f"{'time_unit' if time else 'unit'}={text!r} is not {_expected(time)}.")


def _expected(time: bool) -> str:
    return (
        "a unit of time (ns, us, ms, s, min, h, d)"
        if time
        else f"a unit that converts to {', '.join(LOAD_UNITS)}"
    )


def _choose_columns(sheet: Sheet, time: str | int | None, value: str | int | None) -> tuple[int, int]:
    sample = list(islice(sheet.rows(), 50))
    names = sheet.header.cells if sheet.header else []
    line = (sheet.header or sample[0]).line
    width = len(names) or len(trimmed(sample[0].cells))
    listing = ", ".join(repr(name[:40]) for name in names[:20]) or f"0 to {width - 1}"

    def find(option: str, wanted: str | int) -> int:
        if isinstance(wanted, str):
            found = _columns_named(names, wanted, time=option == "time")
        else:
            found = [int(wanted) % width] if -width <= wanted < width else []
        if len(found) != 1:
            problem = "several columns; give an index" if found else "no column"
            hint = "" if found else did_you_mean(wanted, names)
            raise sheet.error(
                line, f"{option}={wanted!r} matches {problem}.{hint} The columns are {listing}."
            )
        return found[0]

    value_column = None if value is None else find("value", value)
    filled = [column for column in range(width) if any(row.cell(column) for row in sample)]
    if time is not None:
        time_column = find("time", time)
    else:
        others = [column for column in filled if column != value_column]
        found = _time_columns(sheet, others) or (others[:1] if len(filled) == 2 or not names else [])
        if len(found) != 1:
            raise sheet.error(line, f"which column holds the times? Pass time=; the columns are {listing}.")
        time_column = found[0]
    if value_column is None:
        found = [column for column in filled if column != time_column]
        if len(found) > 1:  # Leave out remarks and an unnamed row index, but no column that states a unit.
            found = [
                column
                for column in found
                if (not names or names[column])
                and (
                    any(is_number(row.cell(column)) for row in sample)
                    or _heading(sheet, column, False)[1].unit
                )
            ]
        if len(found) != 1:
            raise sheet.error(line, f"which column holds the load? Pass value=; the columns are {listing}.")
        value_column = found[0]
    if time_column == value_column:
        raise sheet.error(line, f"time= and value= choose the same column. The columns are {listing}.")
    return time_column, value_column


def _columns_named(names: list[str], wanted: str, *, time: bool) -> list[int]:
    """Matches of the whole heading or else of its name, and in any case only if none has the same."""
    wanted = normalise(wanted)
    forms = [normalise(name) for name in names], [parse_heading(name, time=time).name for name in names]
    for fold in (str, str.casefold):
        for form in forms:
            if found := [column for column, name in enumerate(form) if fold(name) == fold(wanted)]:
                return found
    return []


def _time_columns(sheet: Sheet, columns: list[int]) -> list[int]:
    rows = [row for row in (sheet.header, sheet.units) if row]
    found = [column for column in columns if any(names_time(row.cell(column)) for row in rows)]
    # Beside "t (s)", neither "t (K)" nor a clock's "Time" is meant.
    return [column for column in found if _heading(sheet, column, True)[1].unit] or found


def _cells(sheet: Sheet, time_column: int, value_column: int) -> tuple[list[str], list[str]]:
    first = next(sheet.rows()).cells
    most = len(sheet.header.cells if sheet.header else trimmed(first))
    least = max(column for column, cell in enumerate(first) if is_number(cell)) + 1
    times, values = [], []
    for row in sheet.rows():
        if len(row.cells) < least or any(row.cells[most:]):
            count = len(trimmed(row.cells))
            advice = (
                ""
                if count < least or sheet.delimiter != ","
                else " Decimal commas need ; between the columns."
            )
            raise sheet.error(
                row.line,
                f"expected {least if count < least else most} columns but found {count} in "
                f"{sheet.delimiter.join(row.cells)[:60]!r}. Repair the line, or begin it with #.{advice}",
            )
        times.append(row.cell(time_column))
        values.append(row.cell(value_column))
    return times, values


def _numbers(
    sheet: Sheet, cells: list[str], given: str | None, proven_in_file: str | None
) -> NDArray[np.float64]:
    # 1.234 is read as a decimal where the file shows that mark, but as thousands only where its column does.
    certain = given or proven_decimal(cells)
    decimal = certain or proven_in_file or ("." if sheet.delimiter in ", " else None)
    doubtful = "" if certain else OTHER_MARK[decimal] if decimal else ".,"
    numbers = []
    for line, cell in zip(sheet.data, cells, strict=True):
        number = parse_number(cell, decimal or ".")
        if number is None:
            problem = f"{cell[:40]!r} is not a number" if cell else "a number is missing"
            if is_number(cell):
                problem += f" with {decimal!r} as the decimal mark"
            raise sheet.error(
                line.number, f"{problem}. Write a plain number there, or begin the line with #."
            )
        if doubtful and any(mark in cell for mark in doubtful):
            raise sheet.error(
                line.number, f"{cell!r} may hold decimals or thousands. Pass decimal='.' or decimal=','."
            )
        numbers.append(number)
    return np.array(numbers)


def _heading(sheet: Sheet, column: int, time: bool) -> tuple[int, Heading]:
    """What the header says of a column's unit, and on which line."""
    if not sheet.header:
        return sheet.data[0].number, Heading("")
    named = parse_heading(sheet.header.cell(column), time=time)
    if not sheet.units or (stated := sheet.units.cell(column)).strip("-()[] ") == "":
        return sheet.header.line, named
    unit = parse_unit(stated, time=time) or parse_heading(stated, time=time).unit
    if unit and named.unit and not _agree(named, unit):
        raise sheet.error(
            sheet.units.line, f"{stated!r} contradicts {named.stated!r} above it. Keep one unit."
        )
    return sheet.units.line, Heading(named.name, stated, unit)


def _agree(heading: Heading, unit: Unit) -> bool:
    assert heading.unit
    if heading.stated.isupper() and heading.stated.startswith("M") and heading.unit.si == unit.si != "s":
        return True  # In capitals, M may be milli.
    if heading.unit.si != unit.si:
        return heading.stated in ("A", "C", "K", "T", "V")  # Perhaps a label, as in "heater A".
    return isclose(heading.unit.scale, unit.scale) and isclose(heading.unit.offset, unit.offset)


def _column_unit(sheet: Sheet, column: int, given: Unit | None, *, time: bool) -> Unit | None:
    option = "time_unit=" if time else "unit="
    line, heading = _heading(sheet, column, time)
    if given:
        if heading.unit and not _agree(heading, given):
            raise sheet.error(
                line, f"{option} contradicts the header's {heading.stated!r}. Correct one of them."
            )
        return given
    if heading.unit:
        return heading.unit
    if heading.stated:
        raise sheet.error(
            line, f"{heading.stated[:60]!r} is not {_expected(time)}. Correct the heading, or pass {option}."
        )
    for note in sheet.notes:
        if mentioned := mentioned_unit(note.text, time=time):
            raise sheet.error(
                note.number,
                f"this mentions {mentioned!r}, but the {'time' if time else 'load'} column has no unit. "
                f"Put one in its heading, or pass {option}.",
            )
    return None


def _check_capitals(sheet: Sheet, time_column: int, value_column: int) -> None:
    """Where even the seconds are in capitals, MW may be milliwatts."""
    line, heading = _heading(sheet, value_column, time=False)
    capitals = _heading(sheet, time_column, time=True)[1].stated.isupper()
    if capitals and heading.stated.startswith(("MW", "MA", "MK", "MV", "MT")):
        raise sheet.error(
            line, f"in a header of capitals, {heading.stated!r} may be milli or mega. Pass unit=."
        )


def _in_si(sheet: Sheet, numbers: NDArray[np.float64], unit: Unit | None) -> NDArray[np.float64]:
    with np.errstate(over="ignore"):
        converted = numbers * unit.scale + unit.offset if unit else numbers
    for row in np.flatnonzero(~np.isfinite(converted))[:1]:
        raise sheet.error(sheet.data[row].number, "a number is too large to represent. Repair the line.")
    return converted
