"""The limit of He II under a head of liquid, and how it follows a saturated bath that is pumped."""

from functools import cache

import numpy as np

from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import P_LAMBDA, T_LAMBDA, T_MIN, saturation_temperature, vapour_pressure
from cryonet.language import Array, Curve


def limit_temperature(helium: HeliumII, p: Array) -> Array:
    """Where He II ends, in K: at the lambda point, or at the boiling point at `p` if that is lower."""
    boiling = np.where(p < P_LAMBDA, saturation_temperature(np.minimum(p, P_LAMBDA)), np.inf)
    return np.minimum(boiling, helium.T_lambda)


@cache
def boiling_curves() -> tuple[Curve, Curve]:
    """The vapour pressure of He II by its temperature, and the inverse."""
    T = np.linspace(T_MIN, T_LAMBDA, 1000)
    p = np.asarray(vapour_pressure(T))
    return Curve(T, p), Curve(p, T)
