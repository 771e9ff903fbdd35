"""Conversion of users' numbers and pint quantities to SI floats. pint is imported only if it is used."""

import math
from datetime import timedelta
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from cryonet.errors import ParameterError

DIMENSIONLESS = "dimensionless"
_BASE_UNITS = {
    "[mass]": "kilogram",
    "[length]": "meter",
    "[time]": "second",
    "[current]": "ampere",
    "[temperature]": "kelvin",
    "[substance]": "mole",
}


def is_quantity(value: object) -> bool:
    return hasattr(value, "to_base_units") and hasattr(value, "magnitude")


def si_unit(quantity: Any) -> str:
    """The SI unit of a quantity in plain text, whatever system and format its registry has."""
    powers = dict(quantity.dimensionality)
    if powers.keys() - _BASE_UNITS.keys() or any(power % 1 for power in powers.values()):
        raise ParameterError(f"The unit {quantity.units:D} has no equivalent in SI.")
    factors = [f"{_BASE_UNITS[name]} ** {int(power)}" for name, power in powers.items()]
    return f"{type(quantity)(1, ' * '.join(factors) or DIMENSIONLESS).units:D}"


def has_offset(value: Any) -> bool:
    """Whether it is a quantity on a scale, such as degrees Celsius, whose zero is not SI's."""
    return is_quantity(value) and type(value)(0.0, value.units).to(si_unit(value)).magnitude != 0


def magnitude_in(value: Any, unit: str, what: str, *, difference: bool = False) -> Any:
    """The magnitude of a pint quantity in `unit`; anything else is taken to be in that unit already.

    A `difference` of 3 degrees Celsius is 3 K.
    """
    if not is_quantity(value):
        return value
    try:
        converted = value - type(value)(0.0, value.units) if difference else value
        return converted.to(unit or DIMENSIONLESS).magnitude
    except (TypeError, AttributeError) as error:  # pint's dimension and unknown-unit errors
        wanted = f"the dimension of {unit}" if unit else "a pure number"
        raise ParameterError(f"{what} needs {wanted}, but got {value.magnitude} {value.units:D}.") from error


def to_float(value: Any, unit: str, what: str, *, difference: bool = False) -> float:
    """`value` as a finite float in `unit`. `what` names it in errors."""
    number = magnitude_in(value, unit, what, difference=difference)
    if isinstance(number, timedelta | np.timedelta64):  # numpy's would pass for a whole number.
        if not same_unit(unit, "s"):
            raise ParameterError(f"{what} is no time, but got {value!r}.")
        number = number.total_seconds() if isinstance(number, timedelta) else number / np.timedelta64(1, "s")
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


def to_positive(value: Any, unit: str, what: str, *, difference: bool = False) -> float:
    number = to_float(value, unit, what, difference=difference)
    if number <= 0:
        raise ParameterError(f"{what} must be positive, but got {f'{number:g} {unit}'.strip()}.")
    return number


@lru_cache(maxsize=256)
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


def common_unit(units: list[str | None]) -> str | None:
    """The unit of a sum. A term whose unit is None takes that of the others."""
    stated = [unit for unit in units if unit is not None]
    if not all(same_unit(stated[0], unit) for unit in stated):
        raise ParameterError(f"Values in {' and '.join(sorted(set(stated)))} cannot be added.")
    return stated[0] if stated else None


@lru_cache(maxsize=256)
def product_unit(first: str | None, second: str | None, power: int = 1) -> str | None:
    """The unit of `first * second**power`. Beside a stated unit, None is that of a pure number."""
    if {first, second} == {DIMENSIONLESS}:
        return DIMENSIONLESS
    first, second = (None if unit == DIMENSIONLESS else unit for unit in (first, second))
    if second is None or (first is None and power == 1):
        return first or second
    import pint

    written = f"{f'({first})' if first else 1} {'*' if power == 1 else '/'} ({second})"
    try:
        one = pint.get_application_registry().Quantity(1.0, written)
    except Exception as error:  # pint's parser raises many kinds.
        raise ParameterError(f"{written!r} is not a unit.") from error
    return si_unit(one) if math.isclose(one.to(si_unit(one)).magnitude, 1.0) else written
