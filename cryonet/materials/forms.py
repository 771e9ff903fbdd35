"""The algebraic forms that several fits share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from scipy.constants import gas_constant
from scipy.integrate import fixed_quad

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


def tabulated(T: Sequence[float], values: ArrayLike, *, exponent: float) -> Piecewise:
    """Power laws between the points, and one of this `exponent` below the first."""

    def table(x: Array) -> Array:
        return np.exp(np.interp(np.log(x), np.log(T), np.log(values)))

    return piecewise((T[0], power_law(table, T[0], exponent)), *((end, table) for end in T[1:]))


def debye_heat(T: Array, debye_temperature: float) -> Array:
    """The heat capacity of a lattice in Debye's model, in J/K per mole of atoms."""
    end = np.minimum(debye_temperature / T, 40.0)  # The integrand is below 1e-10 from there on.

    def integrand(fraction: Array) -> Array:
        x = np.multiply.outer(end, fraction)
        return x**4 / (2 * np.sinh(x / 2)) ** 2

    return 9 * gas_constant * (T / debye_temperature) ** 3 * end * fixed_quad(integrand, 0, 1, n=48)[0]
