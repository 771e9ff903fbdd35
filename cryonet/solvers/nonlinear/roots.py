"""The zero of one function."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

PRECISION = 1e-13


def first_positive(function: Callable[[float], float], start: float, end: float) -> float:
    """An argument just past the zero of a function that is positive at `end`."""
    if function(start) > 0:
        return start
    if not function(end) > 0:  # It was positive by no more than rounding.
        return end
    root = float(brentq(function, start, end, xtol=1e-15 * (end - start), rtol=PRECISION, disp=False))
    nudge = max(math.ulp(root), 1e-15 * (end - start))
    while root < end and not function(root) > 0:
        root, nudge = min(root + nudge, end), 4 * nudge
    return root
