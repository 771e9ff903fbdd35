"""The unit of a column, from what its header and the user's options state."""

from math import isclose

from cryonet.errors import ParameterError
from cryonet.files.column_units import LOAD_UNITS, Heading, Unit, mentioned_unit, parse_heading, parse_unit
from cryonet.files.sheet import Sheet


def given_unit(text: str | None, *, time: bool) -> Unit | None:
    if text is None:
        return None
    if unit := parse_unit(str(text), time=time):
        return unit
    raise ParameterError(f"{'time_unit' if time else 'unit'}={text!r} is not {_expected(time)}.")


def column_unit(sheet: Sheet, column: int, given: Unit | None, *, time: bool) -> Unit | None:
    option = "time_unit=" if time else "unit="
    line, heading = heading_of(sheet, column, time)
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


def check_capitals(sheet: Sheet, time_column: int, value_column: int) -> None:
    """Where even the seconds are in capitals, MW may be milliwatts."""
    line, heading = heading_of(sheet, value_column, time=False)
    capitals = heading_of(sheet, time_column, time=True)[1].stated.isupper()
    if capitals and heading.stated.startswith(("MW", "MA", "MK", "MV", "MT")):
        raise sheet.error(
            line, f"in a header of capitals, {heading.stated!r} may be milli or mega. Pass unit=."
        )


def heading_of(sheet: Sheet, column: int, time: bool) -> tuple[int, Heading]:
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


def _expected(time: bool) -> str:
    return (
        "a unit of time (ns, us, ms, s, min, h, d)"
        if time
        else f"a unit that converts to {', '.join(LOAD_UNITS)}"
    )
