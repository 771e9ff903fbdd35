"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable

_PLAIN_SIGNS = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
_PLAIN_SIGNS |= {code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}  # Full-width signs and digits.


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
OTHER_MARK = {".": ",", ",": "."}


def parse_number(cell: str, decimal: str) -> float | None:
    """The value of a cell with this decimal mark, and perhaps groups of thousands; None if it has none."""
    numeral = plain_numeral(cell, decimal)
    return None if numeral is None else float(numeral)


def plain_numeral(cell: str, decimal: str) -> str | None:
    """The number in a cell, as Python writes it."""
    match = _NUMBER[decimal].fullmatch(cell if cell.isascii() else cell.translate(_PLAIN_SIGNS))
    if not match:
        return None
    digits = match[0].replace(match[1], "") if match[1] else match[0]
    return digits.replace(",", ".").lower().replace("d", "e")


def is_number(cell: str) -> bool:
    return not cell.endswith(",") and any(parse_number(cell, decimal) is not None for decimal in ".,")


def proven_decimal(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way: 0,5 can, and 1,234 cannot."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [decimal for decimal in ".," if parse_number(cell, decimal) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def plain_numbers(cells: list[str], decimal: str) -> list[float] | None:
    """The values of a column without groups of thousands or gaps, quickly; None for any other column."""
    text = "\n".join(cells)
    if not re.fullmatch(rf"[-+0-9eE\n{decimal}]*", text):
        return None
    try:
        return list(map(float, text.replace(",", ".").split("\n")))
    except ValueError:
        return None
