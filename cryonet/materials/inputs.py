"""Checks on the numbers that materials are built from and asked about."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import CryonetError, ParameterError, PropertyError, did_you_mean

Array = NDArray[np.float64]
# A float for float arguments and an array for arrays.
Values = Any


def as_array(name: str, value: Any, unit: str, error: type[CryonetError] = PropertyError) -> Array:
    """Finite SI values from a number, an array or a pint quantity."""
    try:
        array = np.asarray(value.m_as(unit) if hasattr(value, "m_as") else value)
    except (TypeError, ValueError):
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise error(f"{name} must be a finite number{f' in {unit}' if unit else ''}, not {value!r}.")
    return array.astype(float)


def as_number(name: str, value: Any, unit: str = "", *, above: float = 0.0) -> float:
    """One finite SI number that exceeds `above`."""
    array = as_array(name, value, unit, ParameterError)
    if array.ndim or not array > above:
        raise ParameterError(f"{name} must be one number above {above:g}, not {value!r}.")
    return float(array)


def as_temperature(T: Any) -> Array:
    array = as_array("The temperature", T, "K")
    if (array <= 0).any():
        raise PropertyError(f"The temperature must be above 0 K, not {array.min():g} K.")
    return array


def as_field(B: Any) -> Array:
    """The field's magnitude: no property depends on its sign."""
    return np.abs(as_array("The field", B, "T"))


def as_state(T: Any, B: Any) -> tuple[Array, Array]:
    T, B = np.broadcast_arrays(as_temperature(T), as_field(B))
    return T, B


def as_result(array: Any) -> Values:
    return array if np.ndim(array) else float(array)


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        options = " or ".join(map(repr, choices))
        raise ParameterError(f"{name} must be {options}, not {value!r}.{did_you_mean(value, choices)}")


def outside_range(what: str, values: Array, limits: tuple[float, float], unit: str) -> Iterator[str]:
    """A message if any of the values is outside the limits."""
    low, high = limits
    outside = values[(values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))]
    if outside.size:
        worst = outside.max() if outside.max() > high else outside.min()
        span = f"from {low:g} {unit} up" if np.isinf(high) else f"from {low:g} to {high:g} {unit}"
        yield f"{what} holds {span}, but is used at {worst:g} {unit}."
