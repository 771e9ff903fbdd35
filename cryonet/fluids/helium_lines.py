"""The lambda line, the melting line and the vapour pressure of He II.

The figures are from Arp, McCarty and Friend, "Thermophysical Properties of Helium-4 from 0.8 to 1500 K
with Pressures to 2000 MPa", NIST Technical Note 1334 (1998).
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial
from scipy.interpolate import CubicSpline, PchipInterpolator

from cryonet.fluids.arrays import Array, Table, Values, float_or_array, within

__all__ = ["lambda_temperature", "saturation_temperature", "vapour_pressure"]

ATMOSPHERE = 101325.0
#: The lower lambda point, where the lambda line meets the saturation curve.
P_LAMBDA, T_LAMBDA = 5041.8, 2.1768
#: The coldest tabulated temperature, and the vapour pressure there.
T_MIN, P_MIN = 0.8, 1.475


@cache
def nist_table(name: str) -> Table:
    """The rows of `data/helium_<name>.csv`, indexed by column name."""
    text = (Path(__file__).parent / "data" / f"helium_{name}.csv").read_text(encoding="utf-8")
    header, *rows = (line for line in text.splitlines() if not line.startswith("#"))
    table = np.loadtxt(rows, delimiter=",", dtype=[(column, float) for column in header.split(",")])
    table.flags.writeable = False
    return table


def lambda_temperature(p: Values) -> Values:
    """The temperature in K at which He II turns into He I, at a pressure `p` of 1.475 Pa to 2.6 MPa.

    The line ends at the lower lambda point, 5041.8 Pa; lower pressures get its 2.1768 K.

    >>> lambda_temperature(101325)
    2.168
    """
    p = np.maximum(within(p, P_MIN, 2.6e6, "p", "Pa", "helium's lambda line"), P_LAMBDA)
    return float_or_array(_chord(p) + _bow(p) * _bow_factor()(p))


def vapour_pressure(T: Values) -> Values:
    """The pressure in Pa at which He II boils, at a temperature `T` of 0.8 to 2.1768 K.

    >>> round(vapour_pressure(1.8))
    1638
    """
    T = within(T, T_MIN, T_LAMBDA, "T", "K", "the vapour pressure of He II")
    p = np.clip(np.exp(_log_pressure()(-1 / T)), P_MIN, P_LAMBDA)
    return float_or_array(np.where(T == T_LAMBDA, P_LAMBDA, p))


def saturation_temperature(p: Values) -> Values:
    """The temperature in K at which He II boils, at 1.475 to 5041.8 Pa: the inverse of `vapour_pressure`.

    >>> round(saturation_temperature(3129), 6)
    2.0
    """
    p = within(p, P_MIN, P_LAMBDA, "p", "Pa", "the boiling temperature of He II")
    curve, target = _log_pressure(), np.log(p)
    z = np.interp(target, curve(curve.x), curve.x)
    for _ in range(3):  # The curve is nearly straight, so Newton's method reaches rounding error.
        z = z - (curve(z) - target) / curve(z, 1)
    return float_or_array(np.where(p == P_LAMBDA, T_LAMBDA, np.clip(-1 / z, T_MIN, T_LAMBDA)))


def melting_temperature(p: float) -> float:
    """The temperature in K at which helium freezes at `p` in Pa; 0 where it does not."""
    curve = _melting_line()
    if p < curve.x[0]:
        return 0.0
    return float(curve(p)) if p < curve.x[-1] else _simon_temperature(p)


def _simon_temperature(p: Values) -> Values:
    """Mills and Grilly's fit (Phys. Rev. 99, 480), in which the pressure is in kgf/cm2."""
    return ((p / 98066.5 + 17.80) / 17.31457) ** (1 / 1.555414)


@cache
def _melting_line() -> PchipInterpolator:
    """The foot of the line, which that fit misses: Swenson's two ends of solid on He II, and NIST's row."""
    fitted = np.array([8e6, 9e6, 10e6])
    return PchipInterpolator(
        [25 * ATMOSPHERE, 2.6e6, 3.0033e6, *fitted], [T_MIN, 1.391, 1.755, *_simon_temperature(fitted)]
    )


def _chord(p: Array) -> Array:
    """The straight line through the lower lambda point and the lambda point at 1 atm."""
    share = (p - P_LAMBDA) / (ATMOSPHERE - P_LAMBDA)
    return T_LAMBDA + share * (2.168 - T_LAMBDA)


def _bow(p: Array) -> Array:
    return (p - P_LAMBDA) * (p - ATMOSPHERE)


@cache
def _bow_factor() -> Polynomial:
    """Least squares, since a curve through figures rounded to 1 mK would wiggle."""
    table = nist_table("lambda_line")
    table = table[_bow(table["p_Pa"]) != 0]
    p, T = table["p_Pa"], table["T_lambda_K"]
    return Polynomial.fit(p, (T - _chord(p)) / _bow(p), deg=3, w=np.abs(_bow(p)))


@cache
def _log_pressure() -> CubicSpline:
    """ln p against -1/T."""
    table = nist_table("saturated_liquid")
    table = table[table["T_K"] < T_LAMBDA]
    return CubicSpline(-1 / np.append(table["T_K"], T_LAMBDA), np.log(np.append(table["p_Pa"], P_LAMBDA)))
