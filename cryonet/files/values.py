"""The values of arguments, to and from JSON's types."""

import dataclasses
import inspect
import math
import re
import reprlib
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import Any

import numpy as np

from cryonet.errors import CryonetError
from cryonet.files.catalogue import Catalogue, is_record
from cryonet.files.strict_json import MAX_DEPTH, TOO_DEEP, Fault, check_keys, expect, plain
from cryonet.language.loads import Profile, Term
from cryonet.language.signals import Signal
from cryonet.materials import Solid

_EXPONENT = re.compile(r"((\^|\*\*) ?-?\d\d?(\.\d+)?|⁻?[¹²³⁴])(?= ?($|[)/·]|\*(?!\*)|[A-Za-z]))")
_UNIT_WITHOUT_EXPONENTS = re.compile(r"(1 ?/)?([A-Za-z_µμΩ°% /·()]|\*(?!\*))*")


class Codec:
    """Writes and reads values."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue

    def encode(self, value: Any, depth: int = 0) -> Any:
        if depth > MAX_DEPTH:
            raise Fault(TOO_DEEP)
        kind = type(value)
        if isinstance(value, np.generic):
            return plain(value.item())
        if value is None or kind in (float, int, str, bool):
            return plain(value)
        if kind is tuple and all(type(item) is float and math.isfinite(item) for item in value):
            return list(value)  # Quickly, for a table of many rows.
        if kind in (tuple, list):
            items = [self.encode(item, depth + 1) for item in value]
            return items if kind is tuple else {"list": items}
        if kind is dict and all(type(key) is str for key in value):
            return {"dict": self._each(self.encode, value, depth)}
        if _has_dict_form(kind):
            reference = self._catalogue.reference("class", kind)
            return reference | {"data": plain(attempt(value.to_dict), depth)}
        if isinstance(value, Signal | Solid) or is_record(kind):
            arguments = attempt(_constructor_arguments, value)
            check_constructor(kind, arguments)
            reference = self._catalogue.reference("class", kind)
            return reference | {"arguments": self._each(self.encode, arguments, depth)}
        if callable(value):
            return self._catalogue.reference("function", value)
        raise Fault(
            f"a file cannot hold this {kind.__name__}. Use numbers, text and tuples, a frozen dataclass, "
            "or a class that has to_dict() and from_dict()."
        )

    def decode(self, stored: Any, depth: int = 0) -> Any:
        if depth > MAX_DEPTH:
            raise Fault(TOO_DEEP)
        if type(stored) is list:
            return tuple([item if type(item) is float else self.decode(item, depth + 1) for item in stored])
        if type(stored) is not dict:
            return stored
        key = leading_key(stored, ("class", "user_class", "function", "user_function", "list", "dict"))
        if key.endswith("class"):
            return self._instance(self._catalogue.find(key, stored[key]), stored, key, depth)
        check_keys(stored, [key])
        if key == "list":
            return list(self.decode(expect(stored[key], list, "'list'"), depth))
        if key == "dict":
            return self._each(self.decode, expect(stored[key], dict, "'dict'"), depth)
        return self._catalogue.find(key, stored[key])

    def _instance(self, kind: Any, stored: dict[str, Any], key: str, depth: int) -> Any:
        if _has_dict_form(kind):
            check_keys(stored, [key, "data"])
            return attempt(kind.from_dict, plain(stored["data"], depth))
        if not (issubclass(kind, Signal | Solid) or is_record(kind)):
            raise Fault(f"{kind.__name__} is no signal, material or frozen dataclass, and lacks from_dict().")
        check_keys(stored, [key], ["arguments"])
        arguments = self._each(self.decode, expect(stored.get("arguments", {}), dict, "'arguments'"), depth)
        if issubclass(kind, Signal | Profile | Term) and arguments.get("unit") is not None:
            _check_unit(expect(arguments["unit"], str, "a signal's unit"))
        return attempt(lambda: kind(**arguments))

    @staticmethod
    def _each(convert: Callable[[Any, int], Any], values: dict[str, Any], depth: int) -> dict[str, Any]:
        converted = {}
        for name, value in values.items():
            try:
                converted[name] = convert(value, depth + 1)
            except Fault as fault:
                raise fault.at(reprlib.repr(name)) from fault.__cause__
        return converted


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call code that was not written with damaged files in mind, and so may raise anything."""
    try:
        return function(*arguments)
    except CryonetError as error:
        raise Fault(str(error)) from None
    except Exception as error:
        raise Fault(f"its class refuses it ({type(error).__name__}: {error}).") from error


def leading_key(entry: dict[str, Any], choices: Collection[str]) -> str:
    """The key that says what kind of thing an object is."""
    for key in choices:
        if key in entry:
            return key
    raise Fault(f"it needs one of the keys {', '.join(map(repr, choices))}.")


def check_constructor(kind: type, saved: Collection[str]) -> None:
    """Refuse a class whose constructor takes something that would be lost."""
    for name in _named_parameters(kind):
        if name not in saved:
            raise Fault(
                f"{kind.__name__}() takes {name!r}, which would be lost. Declare it: as a Parameter or "
                "Option of a component, or as a dataclass field of a signal or material."
            )


@lru_cache(maxsize=256)
def _named_parameters(kind: type) -> tuple[str, ...]:
    parameters = inspect.signature(kind).parameters.values()
    return tuple(p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL))


def _has_dict_form(kind: type) -> bool:
    return hasattr(kind, "to_dict") and hasattr(kind, "from_dict")


def _constructor_arguments(value: Any) -> dict[str, Any]:
    if isinstance(value, Solid):
        return value.arguments()
    if isinstance(value, tuple):
        return value._asdict()  # type: ignore[attr-defined]
    if not isinstance(value, Signal):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.init}
    fields = sorted(dataclasses.fields(value), key=lambda field: field.name == "unit")
    # Without a unit, a constructor need not take one. Any other field must go back in, or saving fails.
    kept = (field.name for field in fields if field.init)
    takes_unit = value.unit is not None or "unit" in _named_parameters(value.__class__)
    return {name: getattr(value, name) for name in kept if name != "unit" or takes_unit}


def _check_unit(unit: str) -> None:
    # pint works out the arithmetic in a unit, and would never finish "m**9**9**9".
    if len(unit) > 200 or not _UNIT_WITHOUT_EXPONENTS.fullmatch(_EXPONENT.sub(" ", unit)):
        raise Fault(f"{reprlib.repr(unit)} is not a plain unit, such as 'W/m^2'.")
