"""The checks of arguments and of ranges that the boiling and flow correlations share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.errors import ParameterError, warn
from cryonet.fluids.arrays import as_array

__all__ = ["untested"]

# By the name of the argument. Any other is a pure number.
UNITS = {
    **dict.fromkeys(("diameter", "wire_diameter", "length", "gap"), "m"),
    **dict.fromkeys(("T", "T_bath", "T_wall", "dT", "subcooling", "superheat"), "K"),
    **dict.fromkeys(("chf", "channel_chf", "q0", "q90", "q180"), "W/m^2"),
    "p": "Pa",
    "angle": "degree",
    "velocity": "m/s",
    "mass_flux": "kg/(m^2*s)",
}


def in_si(name: str, value: Any) -> Any:
    """The magnitude of a pint quantity, in the unit of the argument of this name; else the value itself."""
    return as_array(value, name, UNITS.get(name, "dimensionless")) if hasattr(value, "m_as") else value


def checked(name: str, value: ArrayLike, *, zero_allowed: bool = False) -> NDArray[np.float64]:
    """The argument as an array of floats; ParameterError unless it is finite and positive."""
    try:
        array = np.asarray(in_si(name, value), dtype=float)
    except ParameterError:
        raise
    except (TypeError, ValueError):
        raise ParameterError(f"{name} must be a number or an array of numbers, not {value!r}.") from None
    bad = ~(np.isfinite(array) & ((array >= 0) if zero_allowed else (array > 0)))
    if bad.any():
        sign = "not negative" if zero_allowed else "positive"
        raise ParameterError(f"{name} must be finite and {sign}, not {array[bad][0]:.6g}.")
    return array


def plain(value: Any) -> Any:
    """A float in the place of a numpy scalar; an array as it is."""
    return float(value) if np.ndim(value) == 0 else value


def outside(
    name: str, value: ArrayLike, low: float, high: float, unit: str = "", slack: float = 0
) -> list[str]:
    """A message, in a list, if any value is outside the range by more than the fraction `slack`."""
    values = np.asarray(value, dtype=float)
    bad = values[(values < low * (1 - slack)) | (values > high * (1 + slack))]
    if not bad.size:
        return []
    worst = bad[np.argmax(np.maximum(low - bad, bad - high))]
    span = f"{low:g}{unit} and above" if high == np.inf else f"{low:g} to {high:g}{unit}"
    return [f"{name} is {worst:.4g}{unit}, outside the range {span}"]


def warn_once(correlation: str, messages: Iterable[str]) -> None:
    """One ValidityWarning that carries all the messages, if there are any."""
    if text := "; ".join(messages):
        warn(f"{correlation}: {text}.")


def untested(correlation: str, what: str, value: float, low: float, high: float, unit: str = "") -> list[str]:
    """The warning, in a list, for a value outside a correlation's range.

    It leaves the value out, so that many components can share one warning.
    """
    is_inside = low * (1 - 1e-6) <= value <= high * (1 + 1e-6)
    return [] if is_inside else [f"{correlation} was tested only on {what} of {low:g} to {high:g}{unit}."]
