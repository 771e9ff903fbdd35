"""Dates, clock times and durations, as loggers write them."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

DAY = 86_400
NANOSECONDS = 10**9  # Times are counted in whole nanoseconds, since a float would round a date's fraction.

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = r"(?P<date>\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(?:\d{4}|\d\d)|\d\d?[- ][a-z]{3}[- ]\d{4})"
_CLOCK = (
    r"(?P<clock>\d{1,4}:[0-5]\d(?::[0-5]\d)?)(?:[.,](?P<fraction>\d+))?(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?))?"
)
_STAMP = re.compile(
    rf"(?:{_DATE}|(?P<days>-?\d+) days?)?(?:(?:^|[t_]|,? +\+?){_CLOCK})?", re.IGNORECASE | re.ASCII
)


class StampError(Exception):
    """The cell in this `row` of a column cannot be read as a time."""

    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


class StampForm(NamedTuple):
    has_date: bool
    has_clock: bool


def stamp_form(cell: str) -> StampForm | None:
    """What a cell holds of a date and a clock time; None if it is no time stamp."""
    match = _STAMP.fullmatch(cell) if cell else None
    return StampForm(bool(match["date"] or match["days"]), bool(match["clock"])) if match else None


def elapsed_seconds(cells: Sequence[str], first_field: float | None = None) -> list[float]:
    """The time from the first cell to each. Durations such as "0 days 00:00:05" keep their own zero.

    `first_field` is the length in s of the first field's unit in a time such as "12:30".
    """
    matches = [_matched(row, cell) for row, cell in enumerate(cells)]
    for row, match in enumerate(matches):
        for part, name in (("date", "a date"), ("zone", "a time zone")):
            if bool(match[part]) != bool(matches[0][part]):
                raise StampError(row, f"only one of {cells[0]!r} and {cells[row]!r} has {name}.")
    clocks = [_clock(row, match, first_field) for row, match in enumerate(matches)]
    if matches[0]["days"]:
        days = [int(match["days"] or 0) for match in matches]
        return [day * DAY + clock / NANOSECONDS for day, clock in zip(days, clocks, strict=True)]
    days = _days([match["date"] for match in matches]) if matches[0]["date"] else _midnights_passed(clocks)
    times = [day * DAY * NANOSECONDS + clock for day, clock in zip(days, clocks, strict=True)]
    return [(time - times[0]) / NANOSECONDS for time in times]


def _matched(row: int, cell: str) -> re.Match[str]:
    if not cell or not (match := _STAMP.fullmatch(cell)):
        raise StampError(row, f"{cell[:40]!r} is not a date or a clock time, as the first row's is.")
    return match


def _clock(row: int, match: re.Match[str], first_field: float | None) -> int:
    """Nanoseconds since midnight, in universal time if a zone is given."""
    if not match["clock"]:
        return 0
    fields = [int(field) for field in match["clock"].split(":")]
    if len(fields) == 2:
        is_time_of_day = match["date"] or match["half"] or match["zone"]
        if not (is_time_of_day or match["fraction"] or first_field in (60, 3600)):
            raise StampError(
                row,
                f"{match[0]!r} may be hours and minutes, or minutes and seconds. "
                "Pass time_unit='h' or time_unit='min'.",
            )
        begins_with_hours = not match["fraction"] and (is_time_of_day or first_field == 3600)
        fields = [*fields, 0] if begins_with_hours else [0, *fields]
    hours, minutes, seconds = fields
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "p" else 0)
    if (zone := (match["zone"] or "z").replace(":", ""))[0] in "+-":
        minutes -= int(zone[:3]) * 60 + int(zone[0] + (zone[3:] or "0"))
    fraction = int((match["fraction"] or "")[:9].ljust(9, "0"))
    return (hours * 3600 + minutes * 60 + seconds) * NANOSECONDS + fraction


def _midnights_passed(clocks: Sequence[int]) -> list[int]:
    """A clock that goes back by over 18 hours has passed midnight. A smaller step back is a fault."""
    days = [0]
    for before, after in pairwise(clocks):
        days.append(days[-1] + (before - after > 0.75 * DAY * NANOSECONDS))
    return days


def _days(dates: Sequence[str]) -> list[int]:
    """Days since the first date. Where day and month could be swapped, the dates must show which is which."""
    readings: list[dict[str, int]] = []
    for is_day_first in (True, False):
        ordinals = {text: _ordinal(text, is_day_first) for text in dict.fromkeys(dates)}
        if all(ordinals.values()):
            readings.append({text: day - ordinals[dates[0]] for text, day in ordinals.items()})
    if not readings:
        row = next((i for i, text in enumerate(dates) if not _ordinal(text, True)), 0)
        raise StampError(row, f"{dates[row]!r} is not a date in the same form as the others.")
    rising = [days for days in readings if list(days.values()) == sorted(days.values())] or readings[:1]
    if rising[0] != rising[-1]:
        row = next(i for i, text in enumerate(dates) if rising[0][text] != rising[-1][text])
        raise StampError(
            row, f"{dates[row]!r} may begin with the day or with the month. Write dates as 2024-05-31."
        )
    return [rising[0][text] for text in dates]


def _ordinal(text: str, is_day_first: bool) -> int:
    """The number of a day, or 0 if there is no such day."""
    first, middle, last = re.split(r"[-/. ]", text.lower())
    if len(first) == 4:
        year, month, day = first, middle, last
    elif is_day_first or "." in text or middle.isalpha():
        year, month, day = last, middle, first
    else:
        year, month, day = last, first, middle
    try:
        number = _MONTHS.index(month) + 1 if month.isalpha() else int(month)
        return date(int(year) + (2000 if len(year) == 2 else 0), number, int(day)).toordinal()
    except ValueError:
        return 0
