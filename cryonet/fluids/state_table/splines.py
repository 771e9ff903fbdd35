"""Cubic Hermite interpolation on a fixed lattice whose cells are filled when first used."""

import threading

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

BUILDING = threading.RLock()  # Cells are built from mutable CoolProp states.


def hermite(width: float) -> Array:
    """The matrix from (value, derivative) at both ends of a cell to the coefficients of 1, s, s^2, s^3."""
    w = width
    return np.array(
        [
            [1, 0, 0, 0],
            [0, 1, 0, 0],
            [-3 / w**2, -2 / w, 3 / w**2, -1 / w],
            [2 / w**3, w**-2, -2 / w**3, w**-2],
        ]
    )
