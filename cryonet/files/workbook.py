"""A sheet of an Excel workbook (.xlsx), rewritten as a plain table with a line for each row."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from cryonet.errors import FileError, did_you_mean
from cryonet.files.sheet import MAX_LINES, Sheet, TableText, trimmed
from cryonet.files.stated_units import heading_of
from cryonet.files.time_stamps import DAY, NANOSECONDS

SIGNATURE = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 200_000_000
MAX_COLUMNS = 200
# An empty cell packs into almost nothing, but costs the XML parser as much as a full one.
MAX_TAGS, MAX_TAGS_IN_A_ROW, MAX_CELLS = 12_000_000, 100_000, 30_000_000
_STYLES = "xl/styles.xml"

Place = tuple[int, int]  # A row and a column, from 0.


def workbook_table(source: str, data: bytes, sheet: str | int | None) -> TableText:
    """The sheet with this name or index or, by default, the only one with a table of numbers."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles and extensions.
            return _table(source, data, sheet)
    except FileError:
        raise
    except Exception as error:  # The zip and XML readers raise many kinds.
        raise FileError(
            f"{source} is a damaged workbook, or another kind of zip archive ({type(error).__name__}). "
            "Save it as .xlsx or as CSV."
        ) from error


def check_computed(table: Sheet, source: TableText, columns: Iterable[int]) -> None:
    if lines := [source.uncomputed[column] for column in columns if column in source.uncomputed]:
        raise table.error(
            min(lines),
            "a formula has no cached value: the program that wrote the workbook did not compute it. "
            "Open the workbook in a spreadsheet program and save it, or write numbers.",
        )


def check_days(table: Sheet, source: TableText, column: int, times: Any) -> None:
    """pandas writes a time difference as days, in a cell that shows a whole number."""
    unit = heading_of(table, column, time=True)[1].unit
    if column in source.rounded and (not unit or (unit.scale != DAY and abs(times).max() < unit.scale / 2)):
        raise table.error(
            table.data[0].number,
            "the times may be days: their cells hide their fractions, as those of time differences from "
            "pandas do. Pass time_unit='d' for those, with no other unit in the heading, or else their unit.",
        )


def _table(source: str, data: bytes, sheet: str | int | None) -> TableText:
    awaits_calculation = _survey(source, data)
    written = _sheets(data, data_only=False)
    name = _chosen(source, written, sheet)
    rows, formulas, rounded = list[list[Any]](), list[Place](), set[int]()
    for i, cells in enumerate(_cells(source, written[name])):
        rows.append([cell.value for cell in cells])
        formulas += [(i, j) for j, cell in enumerate(cells) if cell.data_type == "f"]
        rounded.update(j for j, cell in enumerate(cells) if _hides_fraction(cell))
    uncomputed = []
    if formulas:
        cached = list(_cells(source, _sheets(data, data_only=True)[name]))
        for i, j in formulas:
            rows[i][j] = cached[i][j].value
        uncomputed = [(i, j) for i, j in formulas if rows[i][j] is None and cached[i][j].data_type == "n"]
        if awaits_calculation and not any(rows[i][j] for i, j in formulas):  # XlsxWriter caches zeros.
            uncomputed = formulas
        for i, j in uncomputed:
            rows[i][j] = 0  # So that the row counts as data, and its column can be chosen.
    has_fractions = any(isinstance(cell, float) for row in rows for cell in row)
    _restore_fine_times(source, data, name, rows)
    return TableText(
        "\n".join("\t".join(trimmed([_text(cell) for cell in row])) for row in rows),
        "\t",
        "." if has_fractions else None,
        uncomputed={j: i + 1 for i, j in reversed(uncomputed)},
        rounded=frozenset(rounded),
    )


def _survey(source: str, data: bytes) -> bool:
    """Refuse what would take too long to parse. Returns whether the workbook asks to be calculated."""
    tags, awaits_calculation = 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise FileError(f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes.")
        for member in archive.infolist():
            with archive.open(member) as file:
                while chunk := file.read(1_000_000):
                    tags += (count := chunk.count(b"<"))
                    is_one_row = "worksheets/" in member.filename and b"row" not in chunk
                    if tags > MAX_TAGS or (is_one_row and count > MAX_TAGS_IN_A_ROW):
                        raise _too_many_cells(source)
                    awaits_calculation |= b'fullCalcOnLoad="1"' in chunk
    return awaits_calculation


def _too_many_cells(source: str) -> FileError:
    return FileError(f"{source} has too many cells, empty ones included. Keep only the part that you need.")


def _sheets(data: bytes, *, data_only: bool) -> dict[str, Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
    for page in book.worksheets:
        page.reset_dimensions()  # Some programs state a wrong size.
    return {page.title: page for page in book.worksheets}


def _chosen(source: str, sheets: dict[str, Any], sheet: str | int | None) -> str:
    names = list(sheets)
    listing = ", ".join(map(repr, names))
    if sheet is None:
        found = [name for name in names if _has_table(source, sheets[name])] if len(names) > 1 else names
        if len(found) != 1:
            raise FileError(f"{source}: which sheet holds the load? Pass sheet=; the sheets are {listing}.")
        return found[0]
    if not isinstance(sheet, str) and -len(names) <= sheet < len(names):
        return names[sheet]
    if sheet not in sheets:
        raise FileError(f"{source} has no sheet {sheet!r}.{did_you_mean(sheet, names)} It has {listing}.")
    return str(sheet)


def _cells(source: str, page: Any) -> Iterator[tuple[Any, ...]]:
    count = 0
    for row in islice(page.iter_rows(), MAX_LINES + 1):
        if (count := count + len(row)) > MAX_CELLS:
            raise _too_many_cells(source)
        yield row[:MAX_COLUMNS]


def _has_table(source: str, page: Any) -> bool:
    def is_number(cell: Any) -> bool:
        return cell.data_type == "f" or not isinstance(cell.value, str | None)

    return sum(sum(map(is_number, row)) > 1 for row in islice(_cells(source, page), 500)) > 1


def _hides_fraction(cell: Any) -> bool:
    return isinstance(cell.value, float) and not cell.value.is_integer() and cell.number_format == "0"


def _restore_fine_times(source: str, data: bytes, name: str, rows: list[list[Any]]) -> None:
    """openpyxl rounds times to 1 ms. In a copy without styles, it gives the days that the cells hold."""
    kinds = datetime | time | timedelta
    places = [(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if isinstance(cell, kinds)]
    if not places:
        return
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as plain:
        for member in set(archive.namelist()) - {_STYLES}:
            plain.writestr(member, archive.read(member))
    page = _sheets(copy.getvalue(), data_only=True)[name]
    raw = [[cell.value for cell in cells] for cells in _cells(source, page)]
    days = {(i, j): raw[i][j] for i, j in places if isinstance(raw[i][j], float)}
    lost = {(i, j): (day * DAY - _clock(rows[i][j]) + 0.5) % 1 - 0.5 for (i, j), day in days.items()}
    # A cell keeps 15 digits or more, which for a date are some microseconds.
    if any(abs(lost[place]) > 2e-15 * DAY * abs(day) + 1e-9 for place, day in days.items()):
        for (i, j), seconds in lost.items():
            rows[i][j] = _fine_text(rows[i][j], round(seconds, 6 if isinstance(rows[i][j], datetime) else 9))


def _clock(cell: datetime | time | timedelta) -> float:
    """The fraction of a second."""
    return (cell.microseconds if isinstance(cell, timedelta) else cell.microsecond) / 1e6


def _fine_text(cell: datetime | time | timedelta, extra: float) -> str:
    """The cell with `extra` seconds added, to the nanosecond."""
    seconds, nanoseconds = divmod(round((_clock(cell) + extra) * NANOSECONDS), NANOSECONDS)
    shift = timedelta(seconds=seconds - _clock(cell))
    if isinstance(cell, time):
        return f"{_text((datetime.combine(date(2000, 1, 2), cell) + shift).time())}.{nanoseconds:09}"
    return f"{_text(cell + shift)}.{nanoseconds:09}"


def _text(cell: Any) -> str:
    if isinstance(cell, timedelta):
        return f"{cell.days} days {cell - timedelta(cell.days)}"
    if isinstance(cell, date | time):
        return cell.isoformat()
    return "" if cell is None else " ".join(str(cell).replace('"', "'").split())
