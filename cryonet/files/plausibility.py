"""Signs that the numbers in a measured history do not mean what they seem to."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Instruments write 9.9E+37 or the largest float for an overload. No load comes near this.
OVERLOAD = 1e30
# What loggers write for a missing or a saturated reading. These can also be true values.
FILLERS = (-999, -999.25, -999.9, -999.99, -9999, -99999, -999999, -32768, 9999, 99999, 999999, 32767, 65535)
# In s: from 1989 to 2128 in Unix time, which also holds LabVIEW's count from 1904.
UNIX_SECONDS = (6e8, 5e9)


def filler_rows(values: Array) -> NDArray[np.bool_]:
    """The rows that hold a filler far outside the range of the other rows."""
    suspect = np.isin(values, FILLERS)
    others = values[~suspect & (np.abs(values) <= OVERLOAD)]
    if not others.size:
        return np.zeros(values.size, dtype=bool)
    is_too_low = (values < 0) & (values < 10 * others.min())
    is_too_high = (values > 0) & (values > 10 * others.max()) & (others.max() > 0)
    return suspect & (is_too_low | is_too_high)


def is_loaded_before_zero(times: Array, values: Array, unit: str | None) -> bool:
    """Whether the rows before t = 0 hold more than a baseline and its noise."""
    from scipy.integrate import trapezoid

    early = times < 0
    if not early.any():
        return False
    is_heat = unit is None or unit.startswith("W")  # A steady current or temperature is a baseline too.
    load = values if is_heat else values - values[0]
    has_peak = np.abs(load[early]).max() > 0.05 * np.abs(load).max()
    has_energy = abs(trapezoid(load[early], times[early])) > 0.01 * trapezoid(np.abs(load), times)
    return bool(has_peak or has_energy)


def doubts(times: Array, values: Array, is_early: bool) -> Iterator[str]:
    """Warnings about times that do not suit a run from t = 0."""
    if is_early:
        yield (
            f"the load begins before t = 0 (before the trigger), where a run would miss it. All times are "
            f"moved {-times[0]:g} s later. Pass time_origin='first' to confirm this, or time_origin=0 to "
            "keep the file's times."
        )
    span = times[-1] - times[0]
    if times[0] > max(100.0, 10 * span):
        yield (
            f"the times start at {times[0]:g} s and span only {span:g} s, so a run from t = 0 may end before "
            "the load begins. Pass time_origin='first' to count from the first row, or time_origin=0 to keep "
            "them. A spreadsheet's date numbers also need time_unit='d'."
        )
    is_hidden = (times[:-2] == times[2:]) & (values[1:-1] != values[:-2]) & (values[1:-1] != values[2:])
    if is_hidden.any():
        yield (
            f"three or more rows have the time {times[is_hidden.argmax()]:g} s, and only the first and the "
            "last of them act. The times are written with too few digits."
        )
