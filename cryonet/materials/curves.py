"""Properties that a user gives as a number, a table or a function of temperature."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from math import inf
from typing import Any

import numpy as np

from cryonet.errors import ParameterError, PropertyError
from cryonet.materials.inputs import Array, as_array, as_number
from cryonet.materials.scatter import Points, without_scatter

Curve = float | Points | Callable[[Any], Any]


def as_curve(name: str, given: Any, unit: str) -> Curve:
    """A positive property in a form that can be hashed."""
    if callable(given):
        return as_function(given)
    if isinstance(given, str) or not np.iterable(given):
        return as_number(name, given, unit)
    points = as_points(name, given, unit)
    for T, value in points:
        if T <= 0 or value <= 0:
            raise ParameterError(f"{name} needs positive temperatures and values, not ({T:g}, {value:g}).")
    if len(dict(points)) < 2:
        raise ParameterError(f"{name} needs at least two (T, value) pairs, or one plain number.")
    return without_scatter(name, points)


def as_function(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return function if isinstance(function, Hashable) else partial(function)


def as_points(name: str, given: Any, unit: str) -> Points:
    """(T, value) pairs in order of temperature."""
    try:
        rows = given.items() if isinstance(given, Mapping) else given
        rows = given.to_numpy() if hasattr(given, "columns") else rows
        pairs = [(T, value) for T, value in rows]
    except (TypeError, ValueError):
        raise ParameterError(f"{name} must be a table of (T, value) pairs, not {given!r}.") from None
    points = sorted(
        (as_number(f"A temperature in {name}", T, "K", above=-inf), as_number(name, value, unit, above=-inf))
        for T, value in pairs
    )
    if not points:
        raise ParameterError(f"{name} must be a table of (T, value) pairs, not {given!r}.")
    return tuple(points)


def call(name: str, function: Callable[[Any], Any], T: Array, unit: str) -> Array:
    """A user's function at each temperature; it need not take arrays."""
    values = np.empty_like(T)
    for index in np.ndindex(T.shape):
        at = float(T[index])
        try:
            value = function(at)
        except (ArithmeticError, ValueError, TypeError) as error:
            raise PropertyError(f"{name} fails at {at:g} K: {error}") from error
        values[index] = as_array(f"{name} at {at:g} K", value, unit)
    return values


def evaluate(name: str, curve: Curve, T: Array, unit: str) -> Array:
    """A table is a power law between its points, as cold properties are, and is level beyond them."""
    if isinstance(curve, tuple):
        return np.exp(np.interp(np.log(T), *np.log(curve).T))
    if not callable(curve):
        return np.full_like(T, curve)
    values = call(name, curve, T, unit)
    if (values <= 0).any():
        raise PropertyError(
            f"{name} must be positive, but is {values.min():g} at {T.flat[values.argmin()]:g} K."
        )
    return values


def knots(curve: Curve | None) -> tuple[float, ...]:
    return tuple(T for T, _ in curve) if isinstance(curve, tuple) else ()


def span(*curves: Curve | None) -> tuple[float, float]:
    """The temperatures that all the tables among `curves` cover."""
    tables = [knots(curve) for curve in curves if knots(curve)]
    return max((T[0] for T in tables), default=0.0), min((T[-1] for T in tables), default=inf)
