"""The points of a `Table` or a `Profile`, from lists, numpy, pandas or pint."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import ParameterError
from cryonet.language.units import is_quantity, magnitude_in

Array = NDArray[np.float64]

# Instruments write 9.9E+37, or the largest float, for an overload.
OVERLOAD = 1e36


def as_one_quantity(column: Any, what: str) -> Any:
    """A list or a pandas column of pint quantities as one that holds an array; anything else as it is."""
    if hasattr(column, "iloc") and len(column) and is_quantity(column.iloc[0]):
        column = list(column)
    if not isinstance(column, list | tuple) or not column or not is_quantity(column[0]):
        return column
    if not all(map(is_quantity, column)):
        raise ParameterError(f"{what} mixes quantities with plain numbers. Give every one a unit.")
    unit = column[0].units
    return type(column[0])(np.array([magnitude_in(item, unit, what) for item in column]), unit)


def in_seconds(times: Any) -> Any:
    """Time differences in s, and dates in s from the first; anything else as it is."""
    if getattr(getattr(times, "dtype", None), "tz", None):  # pandas would make an object of each.
        times = np.asarray(times, dtype="datetime64[ns]")
    try:
        array = np.asanyarray(times)
    except ValueError:
        return times
    first = array.flat[0] if array.size else None
    try:
        if isinstance(first, np.datetime64 | datetime):
            array = array - np.ma.compressed(array)[0]
            first = array.flat[0]
        if array.dtype.kind == "m":
            return array / np.timedelta64(1, "s")
        if isinstance(first, timedelta):
            return np.array([item.total_seconds() for item in array])
    except (TypeError, AttributeError):
        raise ParameterError("Table: times mixes dates, time differences or numbers.") from None
    return array


def checked_points(kind: str, axis: str, places: Any, values: Any) -> tuple[Array, Array]:
    """Two read-only arrays, without the rows that are masked. `kind` and `axis` name them in errors."""
    both = f"{kind}: {axis} and values"
    try:
        columns = [_floats(column) for column in (places, values)]
    except (TypeError, ValueError, OverflowError) as error:
        raise ParameterError(f"{both} must be sequences of real numbers.") from error
    if columns[0].ndim != 1 or columns[0].shape != columns[1].shape or not columns[0].size:
        raise ParameterError(
            f"{both} must be sequences of the same length, not empty, "
            f"but have the shapes {columns[0].shape} and {columns[1].shape}."
        )
    rows = np.flatnonzero(~(np.ma.getmaskarray(columns[0]) | np.ma.getmaskarray(columns[1])))
    if not rows.size:
        raise ParameterError(f"{kind}: every row is masked.")
    x, y = (np.ma.getdata(column)[rows] for column in columns)
    if (bad := ~(np.isfinite(x) & (np.abs(y) < OVERLOAD))).any():
        i = bad.argmax()
        raise ParameterError(
            f"{both} must be finite, and no instrument's mark for an overload, but row {rows[i]} has "
            f"{x[i]:g} and {y[i]:g}. Drop or mask such rows."
        )
    if (backward := x[1:] < x[:-1]).any():
        i = backward.argmax()
        raise ParameterError(f"{kind}: {axis} must not decrease, but {x[i + 1]:g} follows {x[i]:g}.")
    x.flags.writeable = y.flags.writeable = False
    return x, y


def interpolate(places: Array, values: Array, x: Array) -> Array:
    """Straight lines through the points. At a repeated place it has the last of the values."""
    after = np.searchsorted(places, x, side="right")
    left, right = np.maximum(after - 1, 0), np.minimum(after, places.size - 1)
    width = places[right] - places[left]
    share = np.divide(x - places[left], width, out=np.zeros(np.shape(x)), where=width > 0)
    return values[left] + (values[right] - values[left]) * share


def _floats(column: Any) -> Any:
    array = np.asanyarray(column)
    if array.dtype.kind in "cmM":  # numpy would drop the imaginary part, or count ticks of any length.
        raise TypeError(array.dtype)
    return array.astype(float)
