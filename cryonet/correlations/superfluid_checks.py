"""The checks of arguments and of ranges that the He II correlations share."""

import numpy as np

from cryonet.errors import ParameterError, warn
from cryonet.fluids.arrays import Array, Values, as_array, within
from cryonet.fluids.helium import P_NEAR_ATMOSPHERIC, HeliumII
from cryonet.fluids.helium_lines import P_LAMBDA

_TESTED_BATHS = (1.8, 2.14)
_SUBCOOLED_KPA = (P_LAMBDA / 1e3, P_NEAR_ATMOSPHERIC / 1e3)


def positive(value: Values, name: str, unit: str, or_zero: bool = False) -> Array:
    array = as_array(value, name, unit)
    sound = np.isfinite(array) & (array >= 0 if or_zero else array > 0)
    if not sound.all():
        least = "zero or positive" if or_zero else "positive"
        raise ParameterError(f"{name} must be finite and {least}, not {array[~sound][0]:g} {unit}.")
    return array


def checked_bath(T_bath: Values, helium: HeliumII | None) -> tuple[HeliumII, Array]:
    helium = HeliumII() if helium is None else helium
    if not isinstance(helium, HeliumII):
        raise ParameterError(f"helium must be a HeliumII, such as HeliumII(p=101325), not {helium!r}.")
    T = positive(T_bath, "T_bath", "K")
    if (np.max(T, initial=0) + 1e-12) >= helium.T_limit:  # The margin is the rounding of the boiling point.
        cause = (
            "the lambda point"
            if helium.T_limit == helium.T_lambda
            else "the boiling point (include the liquid's head in the pressure)"
        )
        raise ParameterError(
            f"T_bath = {T.max():g} K must be below {helium.T_limit:.6g} K: at {helium.p:g} Pa, {cause}."
        )
    return helium, within(T, helium.T_min, helium.T_limit, "T_bath", "K", "He II")


def tested_bath(correlation: str, T_bath: Values, helium: HeliumII | None) -> tuple[HeliumII, Array]:
    helium, T = checked_bath(T_bath, helium)
    check_range(correlation, "baths", T, *_TESTED_BATHS, " K")
    check_range(correlation, "subcooled baths at pressures", helium.p / 1e3, *_SUBCOOLED_KPA, " kPa")
    return helium, T


def check_size(correlation: str, what: str, size: Values, low: float, high: float) -> None:
    check_range(correlation, what, 1e3 * as_array(size, what, "m"), 1e3 * low, 1e3 * high, " mm")


def check_range(correlation: str, what: str, value: Values, low: float, high: float, unit: str = "") -> None:
    value = np.asarray(value)
    outside = (value < low * (1 - 1e-9)) | (value > high * (1 + 1e-9))
    if outside.any():
        warn(
            f"The {correlation} correlation for He II holds for {what} of {low:g} to {high:g}{unit}, "
            f"but is used at {value[outside][0]:g}{unit}."
        )
