"""Floats or arrays in, the same out: the argument handling that properties and correlations share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import ParameterError, PropertyError

Array: TypeAlias = NDArray[np.float64]
#: Rows with named columns.
Table: TypeAlias = NDArray[Any]
#: A float or an array of floats. A result is a float if all the arguments are.
Values: TypeAlias = Any


def as_array(value: Values, name: str, unit: str) -> Array:
    """`value` as an array of floats; a pint quantity is converted to `unit`."""
    try:
        array = np.asarray(value.m_as(unit) if hasattr(value, "m_as") else value)
        if array.dtype.kind in "fiu":
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise ParameterError(f"{name} must be a number in {unit}, or an array of them, not {value!r}.")


def within(value: Values, low: float, high: float, name: str, unit: str, subject: str) -> Array:
    """`value` as an array, after checking that `subject` has data there."""
    array = as_array(value, name, unit)
    inside = (array >= low) & (array <= high)
    if not inside.all():
        raise PropertyError(
            f"{name} = {array[~inside][0]:.9g} {unit} is outside the range of {subject}, "
            f"{low:.7g} to {high:.7g} {unit}."
        )
    return array


def float_or_array(values: Values) -> Values:
    """A plain float in place of an array without dimensions."""
    return values if np.ndim(values) else float(values)
