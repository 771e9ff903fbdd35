"""Smooth least-squares fits to NIST's rows of liquid helium, for a pressure that varies.

The rows have four digits. A curve through them serves one isobar, but its derivative by pressure would show
the rounding, which under 50 kPa is more than the liquid's whole compression.
"""

from functools import cache

import numpy as np
from numpy.polynomial import polynomial

from cryonet.fluids.arrays import Array, Values
from cryonet.fluids.helium_lines import lambda_temperature, nist_table

_STIFFENING = 1e6  # Pa. The liquid's bulk modulus doubles over about this pressure.
_DEGREE = 5  # In pressure, of the enthalpies and of the density on the lambda line.
_THERMAL_DEGREE = 3  # In pressure, of the density's other terms.
_COLDEST_ROW = 1.2  # K


def enthalpies(p: float) -> tuple[float, float, float]:
    """NIST's enthalpy in J/kg at 1.2 K, on the lambda line, and at 3 K."""
    return tuple((_powers(p) @ _enthalpy_factors()).tolist())


def density(p: float, rise: float, gain: float) -> float:
    """The density in kg/m3, where T is `rise` K and h is `gain` J/kg above the lambda line."""
    return float(_density_terms(p, rise, gain) @ _density_factors())


def _powers(p: Values) -> Array:
    return np.log1p(np.asarray(p) / _STIFFENING)[..., None] ** np.arange(_DEGREE + 1)


@cache
def _enthalpy_factors() -> Array:
    rows = nist_table("isobars")
    rows = rows[np.isin(rows["p_Pa"], rows["p_Pa"][rows["T_K"] == _COLDEST_ROW])]
    lines = rows["T_K"] == _COLDEST_ROW, np.abs(rows["offset_K"]) == 1e-3, rows["T_K"] == 3
    fits = [
        polynomial.polyfit(np.log1p(line["p_Pa"] / _STIFFENING), line["h_J_kg"], _DEGREE)
        for line in (rows[chosen] for chosen in lines)
    ]
    return np.transpose(fits)


def _density_terms(p: Values, rise: Values, gain: Values) -> Array:
    """By Pippard's relations the density is linear in T and h beside the lambda line, peak and all."""
    powers, warm, cold = _powers(p), np.maximum(rise, 0), np.minimum(rise, 0)
    thermal = rise, gain / 1e3, warm**2, warm**3, cold**2, cold**3
    terms = [np.asarray(term)[..., None] * powers[..., : _THERMAL_DEGREE + 1] for term in thermal]
    return np.concatenate([powers, *terms], axis=-1)


@cache
def _density_factors() -> Array:
    isobars, saturated = nist_table("isobars"), nist_table("saturated_liquid")
    columns = "p_Pa", "T_K", "h_J_kg", "rho_kg_m3"
    p, T, h, rho = (np.append(isobars[column], saturated[column]) for column in columns)
    offset = np.append(isobars["offset_K"], np.zeros(len(saturated)))
    rise = np.where(offset != 0, offset, T - lambda_temperature(p))
    terms = _density_terms(p, rise, h - _powers(p) @ _enthalpy_factors()[:, 1])
    used = T >= _COLDEST_ROW
    return np.linalg.lstsq(terms[used], rho[used], rcond=None)[0]
