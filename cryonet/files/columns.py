"""Choosing the column of times and the column of values in a table, and reading their cells."""

from itertools import islice

from cryonet.errors import did_you_mean
from cryonet.files.column_units import names_counter, names_time, normalise, parse_heading
from cryonet.files.numerals import is_number
from cryonet.files.sheet import Sheet, trimmed
from cryonet.files.stated_units import heading_of
from cryonet.files.time_stamps import StampForm, stamp_form

DATE_ONLY, CLOCK_ONLY = StampForm(True, False), StampForm(False, True)


def choose_columns(sheet: Sheet, time: str | int | None, value: str | int | None) -> tuple[int, int]:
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
        stamped = [column for column in others if stamp_form(sample[0].cell(column))]
        with_clock = [column for column in stamped if stamp_form(sample[0].cell(column)) != DATE_ONLY]
        counters = [column for column in others if names and names_counter(names[column])]
        found = _time_columns(
            sheet, [c for c in others if not (with_clock and c in stamped) or c in with_clock]
        )
        if not found and (names or others[:1] == stamped[:1] or len(filled) == 2):
            found = with_clock or stamped or counters
        found = found or (others[:1] if len(filled) == 2 or not names else [])
        if len(found) != 1:
            raise sheet.error(line, f"which column holds the times? Pass time=; the columns are {listing}.")
        time_column = found[0]
    if value_column is None:
        found = [column for column in filled if column != time_column]
        if len(found) > 1:  # Leave out remarks and row counters, but no column that states a unit.
            found = [
                column
                for column in found
                if (not names or (names[column] and not names_counter(names[column])))
                and (
                    any(is_number(row.cell(column)) for row in sample)
                    or heading_of(sheet, column, False)[1].unit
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
    return [column for column in found if heading_of(sheet, column, True)[1].unit] or found


def cells_of(sheet: Sheet, time_column: int, value_column: int) -> tuple[list[str], list[str]]:
    """The cells of the two columns. A clock time is joined to its date, if another column has that."""
    first_row = next(sheet.rows())
    first = first_row.cells
    dates = [column for column, cell in enumerate(first) if stamp_form(cell) == DATE_ONLY]
    has_separate_date = len(dates) == 1 and stamp_form(first_row.cell(time_column)) == CLOCK_ONLY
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
        time = row.cell(time_column)
        times.append(f"{row.cell(dates[0])} {time}" if has_separate_date else time)
        values.append(row.cell(value_column))
    return times, values
