"""Conversion of users' numbers and pint quantities to SI floats. pint is imported only if it is used."""

import math
from numbers import Real
from typing import Any

from cryonet.errors import ParameterError


def is_quantity(value: object) -> bool:
    return hasattr(value, "to_base_units") and hasattr(value, "magnitude")


def magnitude_in(value: Any, unit: str, what: str) -> Any:
    """The magnitude of a pint quantity in `unit`; anything else is taken to be in that unit already."""
    if not is_quantity(value):
        return value
    try:
        return value.to(unit or "dimensionless").magnitude
    except (TypeError, AttributeError) as error:  # pint's dimension and unknown-unit errors
        raise ParameterError(
            f"{what} needs {f'the dimension of {unit}' if unit else 'a pure number'}, but got {value}."
        ) from error


def to_float(value: Any, unit: str, what: str) -> float:
    """`value` as a finite float in `unit`. `what` names it in errors."""
    number = magnitude_in(value, unit, what)
    if getattr(number, "shape", None) == ():
        number = number.item()
    if isinstance(number, bool) or not isinstance(number, Real):
        raise ParameterError(f"{what} must be a number{f' in {unit}' if unit else ''}, but got {value!r}.")
    try:
        number = float(number)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ParameterError(f"{what} must be finite, but got {number}.")
    return number


def to_positive(value: Any, unit: str, what: str) -> float:
    number = to_float(value, unit, what)
    if number <= 0:
        raise ParameterError(f"{what} must be positive, but got {f'{number:g} {unit}'.strip()}.")
    return number


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings, such as "W" and "kg*m^2/s^3", mean one unit."""
    if first == second:
        return True
    import pint

    registry = pint.get_application_registry()
    try:
        return math.isclose(registry.Quantity(1.0, first).to(second).magnitude, 1.0)
    except Exception:  # pint's parser raises many kinds, and an unreadable unit matches nothing.
        return False
