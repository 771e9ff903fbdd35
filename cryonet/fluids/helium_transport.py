"""The superfluid fraction, viscosity and conductivity models of He II, in x = 1 - T/T_lambda."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.interpolate import PchipInterpolator, PPoly

from cryonet.errors import ParameterError
from cryonet.fluids.arrays import Array, as_array
from cryonet.fluids.helium_lines import T_LAMBDA, T_MIN
from cryonet.fluids.helium_liquid import Liquid

#: The Gorter-Mellink parameter at the lambda point in m s/kg, and the exponent of T/T_lambda.
POWER_LAWS = {"shiotsu": (1150.0, 6.8), "van_sciver": (1450.0, 5.7)}
MODELS = ("shiotsu", "nist", "van_sciver")
#: Fits made at saturation or at 1 atm are taken to hold up to this pressure.
P_NEAR_ATMOSPHERIC = 2e5
_LAMBDA_ENTROPY = 1559.0  # J/(kg K), as in the fits

# Donnelly and Barenghi, "The Observed Properties of Liquid Helium at the Saturated Vapor Pressure" (1998).
VISCOSITY_T = (1.4, 1.56, 1.72, 1.8, 1.88, 1.96, 2.04, 2.12, 2.16, 2.176)
_VISCOSITY_UPA_S = (1.416, 1.319, 1.289, 1.298, 1.333, 1.409, 1.543, 1.936, 2.252, 2.498)
_HE_I_VISCOSITY_T = (2.176, 2.2, 2.25, 2.3, 2.4, 2.5, 2.7, 3.0, 3.5)
_HE_I_VISCOSITY_UPA_S = (2.498, 2.635, 2.840, 2.956, 3.135, 3.259, 3.410, 3.517, 3.509)


def superfluid_fraction(x: Array) -> Array:
    """rho_s/rho, for x >= 0."""
    log = np.log(np.where(x > 0, x, 1.0))
    near = x * (-2.084035690 * log + x * (1.760235312 - 1.469764627 * x))
    return np.where(x < 0.45, near, 1 - 0.02863 * ((1 - x) / 0.55) ** 6)


def viscosity(x: Array) -> Array:
    """The viscosity of the saturated liquid in Pa s; x is negative in He I."""
    return 1e-6 * _viscosity_curve()(T_LAMBDA * (1 - x))


@cache
def _viscosity_curve() -> PPoly:
    cold = PchipInterpolator(VISCOSITY_T, _VISCOSITY_UPA_S)
    warm = PchipInterpolator(_HE_I_VISCOSITY_T, _HE_I_VISCOSITY_UPA_S)
    return PPoly(np.hstack([cold.c, warm.c]), np.append(cold.x, warm.x[1:]))


def conductivity(model: str | Callable, liquid: Liquid, distance: Array) -> Array:
    """k in W^3/(m^5 K), at `distance` K below the lambda point."""
    T_lambda = liquid.T_lambda
    if callable(model):
        # The function need not be defined at the lambda point itself.
        return _own_conductivity(model, np.clip(T_lambda - distance, T_MIN, T_lambda - 1e-14), T_lambda)
    x, density = distance / T_lambda, liquid.cold.density(distance)
    if model in POWER_LAWS:
        friction, exponent = POWER_LAWS[model]
        log_power = exponent * np.log1p(-x)
        shape = -np.exp(log_power) * np.expm1(log_power)
        return density**2 * _LAMBDA_ENTROPY**4 * T_lambda**3 / friction * shape**3
    entropy = liquid.lambda_entropy + liquid.cold.entropy_gain(distance)
    fraction = superfluid_fraction(x)
    normal = density * (1 - fraction)
    friction_far = 383.7 + 10.649 * normal
    # 1/A, which unlike A is finite at the lambda point.
    mobility = np.where(friction_far > 1413 + 12.4 * (density - 160), fraction / 558.9, 1 / friction_far)
    return entropy * (density * fraction * entropy * (T_lambda - distance)) ** 3 * mobility / normal


def _own_conductivity(function: Callable, T: Array, T_lambda: float) -> Array:
    """A user's k(T), which may take only floats, or return one number for all T."""
    flat = T.ravel()
    with np.errstate(all="ignore"):  # What is not finite is reported below.
        try:
            k = as_array(function(flat.copy()), "k", "W^3/(m^5 K)")
        except Exception:  # Calling it point by point tells a scalar-only function from a broken one.
            k = None
        if k is None or k.shape != flat.shape:
            k = np.array([_at_one_point(function, value) for value in flat.tolist()])
    # Rounding may leave a correct function at zero just below the lambda point.
    sound = np.isfinite(k) & ((k > 0) | ((k == 0) & (flat > T_lambda - 1e-3)))
    if not sound.all():
        raise ParameterError(
            f"The conductivity function gives k = {k[~sound][0]:g} at T = {flat[~sound][0]:.9g} K. It must "
            f"be finite and positive from {T_MIN} K up to the lambda point, {T_lambda:.9g} K."
        )
    return k.reshape(T.shape)


def _at_one_point(function: Callable, T: float) -> float:
    try:
        return as_array(function(T), "k", "W^3/(m^5 K)").item()
    except Exception as error:
        raise ParameterError(
            f"The conductivity function gives no single real number at T = {T:.9g} K: {error}"
        ) from error
