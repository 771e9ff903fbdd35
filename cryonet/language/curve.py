"""A fast tabulated function of one variable, in the form that a `Lookup` takes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator, PPoly

Array = NDArray[np.float64]


class Curve:
    """Cubic pieces through points, continued as straight lines. Without `slopes` it keeps monotony."""

    def __init__(self, x: Array, y: Array, slopes: Array | None = None) -> None:
        spline = PchipInterpolator(x, y) if slopes is None else CubicHermiteSpline(x, y, slopes)
        if slopes is None:
            slopes = np.diff(y) / np.diff(x)
        reach = x[-1] - x[0]
        before = [0, 0, slopes[0], y[0] - slopes[0] * reach]
        after = [0, 0, slopes[-1], y[-1]]
        pieces = np.column_stack([before, spline.c, after])
        knots = np.concatenate([[x[0] - reach], x, [x[-1] + reach]])
        self.value = PPoly(pieces, knots)
        slope_pieces = np.vstack([np.zeros(pieces.shape[1]), self.value.derivative().c])
        self._value_and_slope = PPoly(np.stack([pieces, slope_pieces], axis=-1), knots)

    def __call__(self, x: ArrayLike) -> tuple[Array, Array]:
        both = self._value_and_slope(x)
        return both[..., 0], both[..., 1]
