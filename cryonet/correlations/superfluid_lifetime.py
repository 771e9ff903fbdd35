"""Correlations for the lifetime of an endless duct of He II under a step in heat flux.

Arguments, ranges and sources are as in `cryonet.correlations.superfluid`.
"""

from typing import Any

import numpy as np

from cryonet.correlations.superfluid_checks import (
    checked_bath,
    positive,
    tested_bath,
)
from cryonet.fluids.arrays import Array, Values, float_or_array
from cryonet.fluids.helium import HeliumII

__all__ = [
    "constant_property_lifetime",
    "shiotsu_lifetime",
    "shiotsu_long_lifetime",
    "shiotsu_short_lifetime",
]

LONG_BRANCH_FACTOR = 1.16**-4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def shiotsu_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The time in s from a step in heat flux to the lambda transition, at the end of an endless duct.

    It is the larger of `shiotsu_long_lifetime` and `shiotsu_short_lifetime`, which cross near 1 ms (Shiotsu
    et al., as equations 4 and 5 of Konishi et al.). It knows nothing of a duct's length, so it is finite even
    below the CHF. Compared with measurements at 1.8 to 2.14 K and 1 atm.

    >>> round(shiotsu_lifetime(5e4, T_bath=1.8), 3)
    0.112
    """
    q = positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = tested_bath("lifetime", T_bath, helium)
    helium.check_range(T)
    return float_or_array(np.maximum(_long_factor(T, helium) / q**4, _short_factor(T, helium) / q**2))


def shiotsu_long_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The Gorter-Mellink branch of `shiotsu_lifetime`, in s, which holds above about 1 ms.

    t = 1.16^-4 <rho cp> <k> dT^2 / q^4, where dT = T_limit - T_bath and <> is the mean over that range.

    >>> round(shiotsu_long_lifetime(5e4, T_bath=1.9), 4)
    0.0649
    """
    q = positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = tested_bath("lifetime", T_bath, helium)
    helium.check_range(T)
    return float_or_array(_long_factor(T, helium) / q**4)


def shiotsu_short_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The high-flux branch of `shiotsu_lifetime`, in s, which holds below about 1 ms.

    t = <rho cp> <s^2 T/8000> dT^2 / q^2 [restored: Konishi et al. print s^3, which is no conductivity].

    >>> round(shiotsu_short_lifetime(3e5, T_bath=1.8), 6)
    0.000316
    """
    q = positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = tested_bath("lifetime", T_bath, helium)
    return float_or_array(_short_factor(T, helium) / q**2)


def constant_property_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The lifetime in s of an endless duct if rho cp and k are constant, at their means from bath to limit.

    t = 1.44183 rho cp k dT^2 / q^4, the exact similarity solution of the Gorter-Mellink law. It is no
    estimate for real He II, which at 1.8 to 2.1 K reaches the lambda point in 63 to 47 % of this time.

    >>> round(constant_property_lifetime(5e4, T_bath=1.8), 3)
    0.292
    """
    q = positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = checked_bath(T_bath, helium)
    helium.check_range(T)
    return float_or_array(1.44183 * _heat_to_limit(T, helium) * helium.conductivity_integral(T) / q**4)


def _heat_to_limit(T: Array, helium: HeliumII) -> Values:
    return helium.heat_to_lambda(T) - helium.heat_to_lambda(helium.T_limit)


def _long_factor(T: Array, helium: HeliumII) -> Values:
    return LONG_BRANCH_FACTOR * _heat_to_limit(T, helium) * helium.conductivity_integral(T)


def _short_factor(T: Array, helium: HeliumII) -> Values:
    return short_branch_constant(helium, T, helium.T_limit) ** 2


def short_branch_constant(helium: HeliumII, T_bath: Values, T_limit: float) -> Any:
    """C in `shiotsu_short_lifetime`'s t = (C/q)^2, in W s^0.5/m2. It checks nothing."""
    T = np.asarray(T_bath, dtype=float)
    half = (T_limit - T) / 2
    nodes = T[..., None] + half[..., None] * (1 + _NODES)
    heat = helium.heat_to_lambda(T) - helium.heat_to_lambda(T_limit)
    return float_or_array(np.sqrt(heat * half * ((helium.entropy(nodes) ** 2 * nodes / 8000) @ _WEIGHTS)))
