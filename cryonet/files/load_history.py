"""Reading a measured load history from delimited text, a LabVIEW file or an Excel workbook."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import ParameterError, warn
from cryonet.files import instruments, labview, workbook
from cryonet.files.column_units import Unit, names_counter, names_time
from cryonet.files.columns import cells_of, choose_columns
from cryonet.files.numerals import (
    OTHER_MARK,
    is_number,
    parse_number,
    plain_numbers,
    plain_numeral,
    proven_decimal,
)
from cryonet.files.plausibility import OVERLOAD, UNIX_SECONDS, doubts, filler_rows, is_loaded_before_zero
from cryonet.files.sheet import Sheet, TableText, parse_sheet
from cryonet.files.stated_units import check_capitals, column_unit, given_unit, heading_of
from cryonet.files.text import FilePath, decoded, read_bytes
from cryonet.files.time_stamps import StampError, elapsed_seconds, stamp_form
from cryonet.language.units import to_float, to_positive

MAX_BYTES = 20_000_000
Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """Times in s, which never decrease, and values in the SI `unit`: None if none was stated.

    `has_offset` says that they were converted from a scale such as degrees Celsius.
    """

    times: Array
    values: Array
    unit: str | None
    has_offset: bool = False


def read_load_history(
    path: FilePath,
    *,
    time: str | int | None = None,
    value: str | int | None = None,
    time_unit: str | None = None,
    unit: str | None = None,
    time_origin: Any = 0.0,
    sample_interval: float | None = None,
    skip_invalid: bool = False,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> LoadHistory:
    """Read a column of times and a column of values, converting the units that the header states.

    `time`, `value` and `sheet` choose by name or by index from 0. `time_origin` is the time in s that
    becomes zero, "first" for the first row's, or "auto" to move only a load that a run would miss.
    `sample_interval`, in s, is for a column that counts samples. `skip_invalid` drops the rows whose value
    is missing or is an instrument's overload. The other options say what a file leaves open.

    A file that is ambiguous, damaged, or larger than 20 MB or 500,000 lines raises FileError.
    """
    _check_options({"time": time, "value": value, "sheet": sheet}, decimal, delimiter)
    origin = _checked_origin(time_origin)
    interval = None if sample_interval is None else to_positive(sample_interval, "s", "sample_interval")
    seconds, load_unit = given_unit(time_unit, time=True), given_unit(unit, time=False)
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(workbook.SIGNATURE):
        source = workbook.workbook_table(str(path), data, sheet)
    elif sheet is not None:
        raise ParameterError(f"sheet= is for an .xlsx workbook, and {path} is not one.")
    elif labview.is_labview(text := decoded(path, data, encoding, western=True)):
        source = labview.labview_table(str(path), text, time, value, load_unit)
    else:
        source = TableText(instruments.plain_table(str(path), text, counts_samples=bool(interval)))
    table = parse_sheet(str(path), source.text, source.delimiter or delimiter)
    columns = (0, 1) if source.is_chosen else choose_columns(table, time, value)
    workbook.check_computed(table, source, columns)
    time_cells, value_cells = cells_of(table, *columns)
    marks = _DecimalMarks(
        decimal or source.decimal, proven_decimal(time_cells) or proven_decimal(value_cells)
    )
    if stamp_form(time_cells[0]):
        times = _stamped_times(table, time_cells, seconds, interval)
    else:
        times = _numeric_times(table, columns[0], time_cells, marks, seconds, interval, origin)
        if not (seconds or interval):
            workbook.check_days(table, source, columns[0], times)
    _check_order(table, times, time_cells)
    values = marks.numbers(table, value_cells, allow_gaps=skip_invalid)
    valid = _valid_rows(table, values, skip_invalid)
    table = replace(table, data=[line for line, is_valid in zip(table.data, valid, strict=True) if is_valid])
    if len(table.data) < 2:
        line = table.data[0].number if table.data else 1
        raise table.error(line, "there are too few rows of numbers. A history needs at least two.")
    load_unit = column_unit(table, columns[1], load_unit, time=False)
    if unit is None:
        check_capitals(table, *columns)
    values = _in_si(table, values[valid], load_unit)
    history = LoadHistory(
        times[valid], values, load_unit.si if load_unit else None, bool(load_unit and load_unit.offset)
    )
    return _from_origin(str(path), history, origin)


def _check_options(choices: dict[str, object], decimal: object, delimiter: object) -> None:
    for name, column in choices.items():
        if isinstance(column, bool) or not isinstance(column, str | Integral | None):
            raise ParameterError(f"{name} must be a name or index, not {column!r}.")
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


def _checked_origin(origin: Any) -> float | str:
    if not isinstance(origin, str):
        return to_float(origin, "s", "time_origin")
    if origin not in ("first", "auto"):
        raise ParameterError(f"time_origin must be a time in s, 'first' or 'auto', not {origin!r}.")
    return origin


@dataclass(frozen=True)
class _DecimalMarks:
    """The decimal mark that the user or the format gives, and the one that the file's numbers show."""

    given: str | None
    shown: str | None

    def numbers(self, table: Sheet, cells: list[str], *, allow_gaps: bool = False) -> Array:
        decimal, doubtful = self.of_column(table, cells)
        if decimal not in doubtful and (plain := plain_numbers(cells, decimal)):
            return np.array(plain)
        numbers = []
        for line, cell in zip(table.data, cells, strict=True):
            number = parse_number(cell, decimal)
            if number is None and allow_gaps and (cell.startswith("#") or not any(map(str.isdigit, cell))):
                number = math.nan
            elif number is None:
                problem = f"{cell[:40]!r} is not a number" if cell else "a number is missing"
                if is_number(cell):
                    problem += f" with {decimal!r} as the decimal mark"
                raise table.error(
                    line.number,
                    f"{problem}. Write a plain number there, or begin the line with #. "
                    "skip_invalid=True drops the rows that have no value.",
                )
            elif doubtful and any(mark in cell for mark in doubtful):
                raise table.error(
                    line.number, f"{cell!r} may hold decimals or thousands. Pass decimal='.' or decimal=','."
                )
            numbers.append(number)
        return np.array(numbers)

    def of_column(self, table: Sheet, cells: list[str]) -> tuple[str, str]:
        """The decimal mark, and the marks that would leave a number in doubt."""
        # 1.234 is a decimal where the file shows that mark, but thousands only where its column does.
        if certain := self.given or proven_decimal(cells):
            return certain, ""
        if likely := self.shown or ("." if table.delimiter in ", " else None):
            return likely, OTHER_MARK[likely]
        return ".", ".,"


def _stamped_times(table: Sheet, cells: list[str], unit: Unit | None, interval: float | None) -> Array:
    if interval:
        return interval * np.arange(len(cells), dtype=float)
    try:
        return np.array(elapsed_seconds(cells, unit.scale if unit else None))
    except StampError as error:
        raise table.error(table.data[error.row].number, str(error)) from None


def _numeric_times(
    table: Sheet,
    column: int,
    cells: list[str],
    marks: _DecimalMarks,
    given: Unit | None,
    interval: float | None,
    origin: float | str,
) -> Array:
    numbers = marks.numbers(table, cells)
    if interval:
        if heading_of(table, column, time=True)[1].unit or (numbers % 1).any():
            raise table.error(table.data[0].number, "the column holds times, so it takes no sample_interval.")
        return _in_si(table, numbers, Unit("s", interval))
    if not given:
        _refuse_counter(table, column, numbers)
    unit = column_unit(table, column, given, time=True)
    if isinstance(origin, str) and math.isfinite(numbers[0]):
        unit = unit or _unix_unit(numbers[0])
        if numbers[0] * (unit.scale if unit else 1) >= UNIX_SECONDS[0]:
            # Subtracted as written, since a float would round away the fraction of a second.
            decimal = marks.of_column(table, cells)[0]
            exact = [Decimal(plain_numeral(cell, decimal) or 0) for cell in cells]
            if np.isfinite(numbers).all():
                numbers = np.array([float(number - exact[0]) for number in exact])
    return _in_si(table, numbers, unit)


def _unix_unit(first: float) -> Unit | None:
    """The size of a Unix time shows whether it counts milli-, micro- or nanoseconds."""
    scales = (scale for scale in (1e-3, 1e-6, 1e-9) if UNIX_SECONDS[0] <= first * scale < UNIX_SECONDS[1])
    return next((Unit("s", scale) for scale in scales), None)


def _refuse_counter(table: Sheet, column: int, numbers: Array) -> None:
    if not table.header or heading_of(table, column, time=True)[1].unit:
        return
    name = table.header.cell(column)
    counts_rows = numbers.size > 2 and numbers[0] in (0, 1) and (numbers[1:] == numbers[:-1] + 1).all()
    if names_counter(name) or (counts_rows and not names_time(name) and name.lower() not in ("x", "x_value")):
        raise table.error(
            table.header.line,
            f"the column {name[:40]!r} counts samples, and holds no times. Pass sample_interval= in s, "
            "or time_unit= if these numbers are times.",
        )


def _check_order(table: Sheet, times: Array, cells: list[str]) -> None:
    if (backward := times[1:] < times[:-1]).any():
        row = int(backward.argmax())
        raise table.error(
            table.data[row + 1].number,
            f"the time goes back from {cells[row]} to {cells[row + 1]}. "
            "Sort the rows, or choose the column of times with time=.",
        )


def _valid_rows(table: Sheet, values: Array, skip_invalid: bool) -> NDArray[np.bool_]:
    overloads, fillers = ~(np.abs(values) <= OVERLOAD), filler_rows(values)
    if skip_invalid:
        return ~(overloads | fillers)
    advice = "Repair the line, or pass skip_invalid=True to drop such rows."
    if overloads.any():
        row = int(overloads.argmax())
        raise table.error(
            table.data[row].number,
            f"{values[row]:g} is too large for a load: it is an instrument's mark for an overload. {advice}",
        )
    if fillers.any():
        row = int(fillers.argmax())
        doubt = f"{values[row]:g} looks like a mark for an overload or a missing reading. {advice}"
        warn(str(table.error(table.data[row].number, doubt)))
    return ~overloads


def _in_si(table: Sheet, numbers: Array, unit: Unit | None) -> Array:
    with np.errstate(over="ignore"):
        converted = numbers * unit.scale + unit.offset if unit else numbers
    if (infinite := ~np.isfinite(converted)).any():
        line = table.data[int(infinite.argmax())].number
        raise table.error(line, "a number is too large to represent. Repair the line.")
    return converted


def _from_origin(source: str, history: LoadHistory, origin: float | str) -> LoadHistory:
    times, zero = history.times, origin
    if origin == "auto":
        is_early = is_loaded_before_zero(times, history.values, history.unit)
        for doubt in doubts(times, history.values, is_early):
            warn(f"{source}: {doubt}")
        zero = "first" if is_early else 0.0
    return replace(history, times=times - (times[0] if isinstance(zero, str) else zero))
