"""The algebraic forms that several fits share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from cryonet.materials.inputs import Array

Fit = Callable[[Array], Any]


def polynomial(*coefficients: float) -> Fit:
    """sum a_i x^i."""
    return lambda x: polyval(x, coefficients)


def log_polynomial(*coefficients: float) -> Fit:
    """10^(sum a_i log10(x)^i), the form of the NIST fits."""
    return lambda x: 10 ** polyval(np.log10(x), coefficients)


def power_law(fit: Fit, join: float, exponent: float) -> Fit:
    """The power law that meets `fit` at `join`."""
    return lambda x: fit(np.asarray(join)) * (x / join) ** exponent


def hust(T: Array, residual: Any, *P: float) -> Array:
    """Hust's sum of a residual, an intrinsic and a mixed resistivity, electrical or thermal."""
    P1, P2, P3, P4, P5, P6, P7 = P
    intrinsic = P1 * T**P2 / (1 + P1 * P3 * T ** (P2 + P4) * np.exp(-((P5 / T) ** P6)))
    return residual + intrinsic + P7 * intrinsic * residual / (intrinsic + residual)


@dataclass(frozen=True)
class Piecewise:
    """Fits, each given with the value up to which it is used. Beyond the last, the result stays level."""

    pieces: tuple[tuple[float, Fit], ...]

    @property
    def joins(self) -> tuple[float, ...]:
        return tuple(end for end, _ in self.pieces)

    def __call__(self, x: Array) -> Array:
        x = np.asarray(np.minimum(x, self.joins[-1]))
        index = np.searchsorted(self.joins, x)
        # Each fit sees only its own range: several have poles or overflow outside it.
        return np.piecewise(x, [index == i for i in range(len(self.pieces))], [fit for _, fit in self.pieces])


def piecewise(*pieces: tuple[float, Fit]) -> Piecewise:
    return Piecewise(pieces)


def nist_fit(*coefficients: float, down_to: float, exponent: float) -> Piecewise:
    """A NIST fit up to 300 K, continued below `down_to` as a power law, since the polynomials diverge."""
    fit = log_polynomial(*coefficients)
    return piecewise((down_to, power_law(fit, down_to, exponent)), (300.0, fit))
