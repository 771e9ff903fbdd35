"""JSON without what its readers disagree on: repeated keys, non-finite numbers and endless nesting."""

import json
import math
import re
import reprlib
from collections.abc import Collection
from typing import Any

from cryonet.errors import FileError, did_you_mean

MAX_DEPTH = 32
MAX_DIGITS = 20
# A short token such as [] costs the parser far more time and memory than its bytes suggest.
MAX_CONTAINERS, MAX_VALUES = 3_000_000, 10_000_000
TOO_DEEP = f"values are nested deeper than the limit of {MAX_DEPTH} levels."

_KINDS = {dict: "an object {...}", list: "a list [...]", str: "text", int: "a whole number"}
_TOKEN = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*:)?|[][{}]|NaN|-?Infinity|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?')
_SLIPS = {
    r"//|/\*|#": "JSON has no comments.",
    r"[]}]": "Look for a comma after the last item.",
    "['\u2018\u2019\u201c\u201d]": 'Text needs straight double quotes (").',
    r"```": "Remove the Markdown fence around it.",
    r"True|False|None": "Write true, false and null.",
    r"<{7}|={7}|>{7}": "This is the mark of an unresolved merge conflict.",
    r"[^\S \t\n]|\u200b|\ufeff": "There is an invisible character, such as a non-breaking space.",
}


class Fault(Exception):
    """A cause, to which each caller on the way out adds its part of the place."""

    def at(self, place: str) -> "Fault":
        self.args = (f"{place}: {self}",)
        return self


def parse(text: str, source: object) -> Any:
    """The value that `text` holds. `source` is named in errors."""
    if not text.strip():
        raise FileError(f"{source} is empty.")
    if excess := too_many(text):
        raise FileError(f"{source} is no network that can be loaded: {excess}")
    try:
        return json.loads(
            text, object_pairs_hook=_object, parse_float=_float, parse_int=_integer, parse_constant=_float
        )
    except json.JSONDecodeError as error:
        raise FileError(
            f"{source}, line {error.lineno}, column {error.colno}: this is not valid JSON. {_explain(error)}"
        ) from None
    except (Fault, RecursionError):
        position, cause = _first_fault(text)
        line = text.count("\n", 0, position) + 1
        raise FileError(f"{source}, line {line}: {cause}") from None


def too_many(text: str) -> str | None:
    """Which limit on the number of items a JSON text exceeds, judged by its brackets and commas."""
    if text.count("[") + text.count("{") > MAX_CONTAINERS:
        return f"it exceeds the limit of {MAX_CONTAINERS:,} lists and objects."
    return f"it exceeds the limit of {MAX_VALUES:,} values." if text.count(",") > MAX_VALUES else None


def expect(value: Any, kind: type, what: str) -> Any:
    value = whole(value) if kind is int else value
    if type(value) is not kind:
        raise Fault(f"{what} must be {_KINDS[kind]}, not {reprlib.repr(value)}.")
    return value


def whole(value: Any) -> Any:
    """12 for 12.0, which other programs write for it. Anything else is left as it is."""
    return int(value) if type(value) is float and value.is_integer() else value


def check_keys(entry: dict[str, Any], required: Collection[str], optional: Collection[str] = ()) -> None:
    for key in entry:
        if key not in required and key not in optional:
            nearest = did_you_mean(key[:100], [*required, *optional])
            raise Fault(f"the key {reprlib.repr(key)} is unknown here.{nearest}")
    for key in required:
        if key not in entry:
            raise Fault(f"the key {key!r} is missing.")


def plain(value: Any, depth: int = 0) -> Any:
    """A copy of `value` as `parse` would return it."""
    if depth > MAX_DEPTH:
        raise Fault(TOO_DEEP)
    if value is None or type(value) in (str, bool):
        return value
    if isinstance(value, float):
        return _float(repr(float(value)))
    if type(value) is int and abs(value) < 10**MAX_DIGITS:
        return value
    if type(value) in (list, tuple):
        return [plain(item, depth + 1) for item in value]
    if type(value) is dict and all(type(key) is str for key in value):
        return {key: plain(item, depth + 1) for key, item in value.items()}
    raise Fault(f"a file cannot hold this {type(value).__name__}.")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry = dict(pairs)
    if len(entry) < len(pairs):
        raise Fault("a key is repeated.")
    return entry


def _float(numeral: str) -> float:
    number = float(numeral)
    if not math.isfinite(number):
        raise Fault(f"{numeral[:30]} is not a finite number.")
    return number


def _integer(numeral: str) -> int:
    if len(numeral.lstrip("-")) > MAX_DIGITS:
        raise Fault(f"a whole number has more than the limit of {MAX_DIGITS} digits.")
    return int(numeral)


def _explain(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :]
    if not rest.strip() or error.msg.startswith("Unterminated"):
        return "It ends too early, as if cut off."
    hint = next((hint for pattern, hint in _SLIPS.items() if re.match(pattern, rest)), "")
    return f"{error.msg.removesuffix(' at')} at {rest[:20]!r}. {hint}".strip()


def _first_fault(text: str) -> tuple[int, str]:
    """Where the parser gave up, and why: its hooks are not told the position."""
    keys: list[set[str]] = []
    for match in _TOKEN.finditer(text):
        token = match[0]
        try:
            if match[2]:
                key = json.loads(match[1])
                if key in keys[-1]:
                    raise Fault(f"the key {reprlib.repr(key)} is repeated.")
                keys[-1].add(key)
            elif token in ("[", "{"):
                keys.append(set())
                if len(keys) > 3 * MAX_DEPTH:  # A value may take two levels, inside the file's own.
                    raise Fault(TOO_DEEP)
            elif token in ("]", "}"):
                keys.pop()
            elif not match[1]:
                (_integer if token.lstrip("-").isdigit() else _float)(token)
        except Fault as fault:
            return match.start(), str(fault)
    return 0, TOO_DEEP
