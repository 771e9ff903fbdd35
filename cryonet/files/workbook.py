"""A sheet of an Excel workbook (.xlsx), rewritten as a plain table with a line for each row."""

import io
import warnings
import zipfile
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from cryonet.errors import FileError, did_you_mean
from cryonet.files.sheet import MAX_LINES, TableText, trimmed

SIGNATURE = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 200_000_000
MAX_COLUMNS = 200


def workbook_table(source: str, data: bytes, sheet: str | int | None) -> TableText:
    """The sheet with this name or index or, by default, the only one with a table of numbers."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles and extensions.
            rows = _rows(source, data, sheet)
    except FileError:
        raise
    except Exception as error:  # The zip and XML readers raise many kinds.
        raise FileError(
            f"{source} is a damaged workbook, or another kind of zip archive ({type(error).__name__}). "
            "Save it as .xlsx or as CSV."
        ) from error
    text = "\n".join("\t".join(trimmed([_text(cell) for cell in row])) for row in rows)
    has_fractions = any(isinstance(cell, float) for row in rows for cell in row)
    return TableText(text, "\t", "." if has_fractions else None)


def _rows(source: str, data: bytes, sheet: str | int | None) -> list[tuple[Any, ...]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise FileError(f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes.")
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {page.title: page for page in book.worksheets}
    for page in sheets.values():
        page.reset_dimensions()  # Some programs state a wrong size.
    names = list(sheets)
    listing = ", ".join(map(repr, names))
    if sheet is None:
        found = [name for name in names if _has_table(sheets[name])] if len(names) > 1 else names
        if len(found) != 1:
            raise FileError(f"{source}: which sheet holds the load? Pass sheet=; the sheets are {listing}.")
        sheet = found[0]
    elif not isinstance(sheet, str) and -len(names) <= sheet < len(names):
        sheet = names[sheet]
    if sheet not in sheets:
        raise FileError(f"{source} has no sheet {sheet!r}.{did_you_mean(sheet, names)} It has {listing}.")
    rows = islice(sheets[sheet].iter_rows(values_only=True), MAX_LINES + 1)
    return [row[:MAX_COLUMNS] for row in rows]


def _has_table(page: Any) -> bool:
    rows = islice(page.iter_rows(values_only=True), 500)
    return sum(sum(not isinstance(cell, str | None) for cell in row) > 1 for row in rows) > 1


def _text(cell: Any) -> str:
    if isinstance(cell, timedelta):
        return f"{cell.days} days {cell - timedelta(cell.days)}"
    if isinstance(cell, date | time):
        return cell.isoformat()
    return "" if cell is None else " ".join(str(cell).replace('"', "'").split())
