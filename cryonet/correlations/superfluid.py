"""Correlations for He II: critical heat flux (CHF), lifetime under a heat step, and Kapitza conductance.

Every CHF is q = (I/L_eq)^(1/3), where I is the integral of the conductivity function from the bath
temperature to the helium's `T_limit`, and L_eq is the geometry's equivalent length. `helium=None` means
`HeliumII()`: 1 atm, with the conductivity that the constants were fitted with. Numbers may be arrays.

The experiments behind the constants cover, between them, subcooled baths of 1.8 to 2.14 K at 1 atm. Other
baths and untested sizes give a `ValidityWarning`. The equivalent lengths are pure geometry and never warn.

Sources:

- Shiotsu, Hata, Takeuchi and Hama, "Critical Heat Flux on a Flat Plate in Subcooled He II at Atmospheric
  Pressure".
- Tatsumoto, Hata, Hama, Shirai and Shiotsu, "Critical Heat Flux on a Flat Plate at the Middle of a Duct
  Containing Pressurized He II".
- Konishi, Fujita, Okamura, Shirai and Shiotsu, "Effect of Orifice Location on Heat Transfer in a Duct Filled
  With Pressurized He II" (2004).
"""

import warnings

import numpy as np

from cryonet.errors import ParameterError, ValidityWarning, did_you_mean
from cryonet.fluids.helium import P_NEAR_ATMOSPHERIC, HeliumII
from cryonet.fluids.helium_arrays import Array, Values, as_array, float_or_array, within
from cryonet.fluids.helium_lines import P_LAMBDA, T_LAMBDA

#: The measured CHF of a wire over that of the Gorter-Mellink solution.
SHIOTSU_K = 0.58
#: c in the spreading lengths: 0.78.
SPREADING = 4 * SHIOTSU_K**3
#: (a, n) in q = a (T_wall^n - T_helium^n): copper after Van Sciver (second-hand), Kapton after Baudouy.
KAPITZA: dict[str, tuple[float, float]] = {"copper": (460, 3.46), "kapton": (23.7, 4)}

_TESTED_BATHS = (1.8, 2.14)
_SUBCOOLED_KPA = (P_LAMBDA / 1e3, P_NEAR_ATMOSPHERIC / 1e3)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def wire_equivalent_length(*, diameter: Values) -> Values:
    """The equivalent length in m of a wire of radius r in a bath: r / (2 K^3), K = 0.58 (Shiotsu et al.).

    >>> round(wire_equivalent_length(diameter=2e-4), 7)
    0.0002563
    """
    return float_or_array(_positive(diameter, "diameter", "m") / (4 * SHIOTSU_K**3))


def plate_equivalent_length(*, length: Values, width: Values) -> Values:
    """The equivalent length in m of an immersed plate or a duct's mouth.

    L_eq = L w / (c (L + w)), from equation 2 of Shiotsu et al.

    >>> round(plate_equivalent_length(length=0.04, width=0.0103), 6)
    0.010495
    """
    length, width = _positive(length, "length", "m"), _positive(width, "width", "m")
    return float_or_array(length * width / (SPREADING * (length + width)))


def side_heated_duct_equivalent_length(
    *, heated_length: Values, unheated_length: Values, width: Values, gap: Values
) -> Values:
    """The equivalent length in m of a duct, open at both ends, with a heater in the middle of one wall.

    L_eq = l1^4/(4 d^3) + (l1/d)^3 [l2 + d w/(c (d + w))] + l/c, where l is `heated_length`, l1 = l/2, l2 is
    the `unheated_length` on each side, d the `gap` and w the `width`. Restored from Tatsumoto et al.

    >>> duct = dict(heated_length=0.01, unheated_length=0.045, width=0.04, gap=0.005)
    >>> round(side_heated_duct_equivalent_length(**duct), 5)
    0.06476
    """
    half = _positive(heated_length, "heated_length", "m") / 2
    unheated = _positive(unheated_length, "unheated_length", "m", or_zero=True)
    gap, width = _positive(gap, "gap", "m"), _positive(width, "width", "m")
    mouth = plate_equivalent_length(length=gap, width=width)
    return float_or_array((half / gap) ** 3 * (half / 4 + unheated + mouth) + 2 * half / SPREADING)


def orifice_duct_equivalent_length(
    *,
    first_length: Values,
    orifice_length: Values,
    second_length: Values,
    width: Values,
    orifice_width: Values,
) -> Values:
    """The equivalent length in m of a duct heated at one end, with an orifice that spans its gap.

    L_eq = L1 + L3 + [L2 + (w/c) tanh(5 (1/r - 1))] / r^3, where L1 is `first_length`, L2 `orifice_length`,
    L3 `second_length`, w `orifice_width` and r = `orifice_width`/`width`. Restored from Konishi et al., whose
    way of blending the spreading term with L3 is illegible; other readings move the CHF by up to 11 %.

    >>> lengths = dict(first_length=0.048, orifice_length=0.004, second_length=0.048)
    >>> round(orifice_duct_equivalent_length(**lengths, width=0.04, orifice_width=0.02), 4)
    0.333
    """
    first = _positive(first_length, "first_length", "m", or_zero=True)
    second = _positive(second_length, "second_length", "m", or_zero=True)
    orifice = _positive(orifice_length, "orifice_length", "m")
    opening = _positive(orifice_width, "orifice_width", "m")
    ratio = opening / _positive(width, "width", "m")
    if (ratio > 1 + 1e-12).any():
        raise ParameterError(f"The orifice is wider than its duct: orifice_width/width = {ratio.max():g}.")
    spreading = opening / SPREADING * np.tanh(5 * (1 / ratio - 1))
    return float_or_array(first + second + (orifice + spreading) / ratio**3)


def duct_chf(*, length: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The CHF in W/m2 of a duct that is heated at one end and is at bath temperature at the other.

    q = (I/L)^(1/3). This is the exact solution of the Gorter-Mellink law, so its range is that of the
    conductivity model.

    >>> round(duct_chf(length=0.1, T_bath=1.8), -2)
    34800.0
    """
    helium, T = _bath(T_bath, helium)
    helium.check_range(T)
    return float_or_array(np.cbrt(helium.conductivity_integral(T) / _positive(length, "length", "m")))


def wire_chf(*, diameter: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The CHF in W/m2 of a horizontal wire of radius r in a bath.

    q = 0.58 (2 I/r)^(1/3) (Shiotsu et al., equation 1). Tested on diameters of 0.08 to 0.7 mm.

    >>> round(wire_chf(diameter=2e-4, T_bath=1.9), -3)
    225000.0
    """
    length = wire_equivalent_length(diameter=diameter)
    _check_size("wire", "diameters", diameter, 0.08e-3, 0.7e-3)
    helium, T = _tested_bath("wire", T_bath, helium)
    return duct_chf(length=length, T_bath=T, helium=helium)


def plate_chf(*, length: Values, width: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The CHF in W/m2 of a plate in a bath, insulated on its back.

    q = 0.58 (2 I/X)^(1/3), X = L w / (2 (L + w)) (Shiotsu et al., equation 2). Within 10 % of measurements on
    plates whose shorter side was 0.7 to 10.3 mm and whose longer side was 20 to 40 mm.

    >>> round(plate_chf(length=0.04, width=0.0103, T_bath=1.9), -2)
    65400.0
    """
    equivalent = plate_equivalent_length(length=length, width=width)
    sides = as_array(length, "length", "m"), as_array(width, "width", "m")
    _check_size("plate", "shorter sides", np.minimum(*sides), 0.7e-3, 10.3e-3)
    _check_size("plate", "longer sides", np.maximum(*sides), 20e-3, 40e-3)
    helium, T = _tested_bath("plate", T_bath, helium)
    return duct_chf(length=equivalent, T_bath=T, helium=helium)


def side_heated_duct_chf(
    *,
    heated_length: Values,
    unheated_length: Values,
    width: Values,
    gap: Values,
    T_bath: Values,
    helium: HeliumII | None = None,
) -> Values:
    """The CHF in W/m2 of a heater in the middle of one wall of a duct that is open at both ends.

    q = (I/L_eq)^(1/3) with `side_heated_duct_equivalent_length` [restored]. Within 13 % of what Tatsumoto
    et al. measured on a heater 10 mm long, in a duct 100 mm long and 40 mm wide, with gaps of 2 to 20 mm.
    The warning goes by the ratio of gap to heated length, 0.2 to 2.

    >>> duct = dict(heated_length=0.01, unheated_length=0.045, width=0.04, gap=0.005)
    >>> round(side_heated_duct_chf(**duct, T_bath=1.8), -2)
    40200.0
    """
    length = side_heated_duct_equivalent_length(
        heated_length=heated_length, unheated_length=unheated_length, width=width, gap=gap
    )
    ratio = as_array(gap, "gap", "m") / as_array(heated_length, "heated_length", "m")
    _check("side-heated duct", "ratios of gap to heated length", ratio, 0.2, 2)
    helium, T = _tested_bath("side-heated duct", T_bath, helium)
    return duct_chf(length=length, T_bath=T, helium=helium)


def orifice_duct_chf(
    *,
    first_length: Values,
    orifice_length: Values,
    second_length: Values,
    width: Values,
    orifice_width: Values,
    T_bath: Values,
    helium: HeliumII | None = None,
) -> Values:
    """The CHF in W/m2 of a duct with an orifice, heated at one end.

    q = (I/L_eq)^(1/3) with `orifice_duct_equivalent_length` [restored]. Konishi et al. opened 9 and 50 % of a
    duct of 40 x 10 x 100 mm. They measured within 15 % of their correlation, but 20 % above it with the wider
    orifice near the open end.

    >>> lengths = dict(first_length=0.048, orifice_length=0.004, second_length=0.048)
    >>> round(orifice_duct_chf(**lengths, width=0.04, orifice_width=0.0036, T_bath=1.8), -1)
    7070.0
    """
    length = orifice_duct_equivalent_length(
        first_length=first_length,
        orifice_length=orifice_length,
        second_length=second_length,
        width=width,
        orifice_width=orifice_width,
    )
    ratio = as_array(orifice_width, "orifice_width", "m") / as_array(width, "width", "m")
    _check("orifice", "open area ratios", ratio, 0.09, 0.5)
    helium, T = _tested_bath("orifice", T_bath, helium)
    return duct_chf(length=length, T_bath=T, helium=helium)


def shiotsu_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The time in s from a step in heat flux to the lambda transition, at the end of an endless duct.

    It is the larger of `shiotsu_long_lifetime` and `shiotsu_short_lifetime`, which cross near 1 ms (Shiotsu
    et al., as equations 4 and 5 of Konishi et al.). It knows nothing of a duct's length, so it is finite even
    below the CHF. Compared with measurements at 1.8 to 2.14 K and 1 atm.

    >>> round(shiotsu_lifetime(5e4, T_bath=1.8), 3)
    0.112
    """
    q = _positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = _tested_bath("lifetime", T_bath, helium)
    helium.check_range(T)
    return float_or_array(np.maximum(_long_factor(T, helium) / q**4, _short_factor(T, helium) / q**2))


def shiotsu_long_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The Gorter-Mellink branch of `shiotsu_lifetime`, in s, which holds above about 1 ms.

    t = 1.16^-4 <rho cp> <k> dT^2 / q^4, where dT = T_limit - T_bath and <> is the mean over that range.

    >>> round(shiotsu_long_lifetime(5e4, T_bath=1.9), 4)
    0.0649
    """
    q = _positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = _tested_bath("lifetime", T_bath, helium)
    helium.check_range(T)
    return float_or_array(_long_factor(T, helium) / q**4)


def shiotsu_short_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The high-flux branch of `shiotsu_lifetime`, in s, which holds below about 1 ms.

    t = <rho cp> <s^2 T/8000> dT^2 / q^2 [restored: Konishi et al. print s^3, which is no conductivity].

    >>> round(shiotsu_short_lifetime(3e5, T_bath=1.8), 6)
    0.000316
    """
    q = _positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = _tested_bath("lifetime", T_bath, helium)
    return float_or_array(_short_factor(T, helium) / q**2)


def constant_property_lifetime(heat_flux: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The lifetime in s of an endless duct if rho cp and k are constant, at their means from bath to limit.

    t = 1.44183 rho cp k dT^2 / q^4, the exact similarity solution of the Gorter-Mellink law. It is no
    estimate for real He II, which at 1.8 to 2.1 K reaches the lambda point in 63 to 47 % of this time.

    >>> round(constant_property_lifetime(5e4, T_bath=1.8), 3)
    0.292
    """
    q = _positive(heat_flux, "heat_flux", "W/m^2")
    helium, T = _bath(T_bath, helium)
    helium.check_range(T)
    return float_or_array(1.44183 * _heat_to_limit(T, helium) * helium.conductivity_integral(T) / q**4)


def kapitza_flux(T_wall: Values, T_helium: Values, surface: str | tuple[float, float] = "copper") -> Values:
    """The heat flux in W/m2 from a wall into He II: q = a (T_wall^n - T_helium^n).

    `surface` is a key of `KAPITZA`, or a pair (a, n) in SI units. Surfaces of one material spread by 20 % or
    more. The law holds while liquid He II wets the wall, so `T_helium` above 2.1768 K gives a warning.

    >>> round(kapitza_flux(T_wall=2.5, T_helium=1.8))
    7440
    """
    if isinstance(surface, str) and surface not in KAPITZA:
        raise ParameterError(
            f"surface must be {', '.join(map(repr, KAPITZA))} or a pair (a, n), not {surface!r}."
            + did_you_mean(surface, KAPITZA)
        )
    pair = _positive(
        KAPITZA[surface] if isinstance(surface, str) else surface, "surface's (a, n)", "SI units"
    )
    if pair.shape != (2,):
        raise ParameterError(f"surface must be a name or a pair (a, n), not {surface!r}.")
    a, n = pair
    wall, liquid = _positive(T_wall, "T_wall", "K"), _positive(T_helium, "T_helium", "K")
    if (liquid > T_LAMBDA).any():
        message = f"The Kapitza law is for He II, up to {T_LAMBDA} K; T_helium is {liquid.max():g} K."
        warnings.warn(message, ValidityWarning, stacklevel=2)
    return float_or_array(a * (wall**n - liquid**n))


def _heat_to_limit(T: Array, helium: HeliumII) -> Values:
    return helium.heat_to_lambda(T) - helium.heat_to_lambda(helium.T_limit)


def _long_factor(T: Array, helium: HeliumII) -> Values:
    return _heat_to_limit(T, helium) * helium.conductivity_integral(T) / 1.16**4


def _short_factor(T: Array, helium: HeliumII) -> Values:
    half = (helium.T_limit - T) / 2
    nodes = T[..., None] + half[..., None] * (1 + _NODES)
    return _heat_to_limit(T, helium) * half * ((helium.entropy(nodes) ** 2 * nodes / 8000) @ _WEIGHTS)


def _positive(value: Values, name: str, unit: str, or_zero: bool = False) -> Array:
    array = as_array(value, name, unit)
    sound = np.isfinite(array) & (array >= 0 if or_zero else array > 0)
    if not sound.all():
        least = "zero or positive" if or_zero else "positive"
        raise ParameterError(f"{name} must be finite and {least}, not {array[~sound][0]:g} {unit}.")
    return array


def _bath(T_bath: Values, helium: HeliumII | None) -> tuple[HeliumII, Array]:
    helium = HeliumII() if helium is None else helium
    if not isinstance(helium, HeliumII):
        raise ParameterError(f"helium must be a HeliumII, such as HeliumII(p=101325), not {helium!r}.")
    T = _positive(T_bath, "T_bath", "K")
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


def _tested_bath(correlation: str, T_bath: Values, helium: HeliumII | None) -> tuple[HeliumII, Array]:
    helium, T = _bath(T_bath, helium)
    _check(correlation, "baths", T, *_TESTED_BATHS, " K", stacklevel=4)
    _check(correlation, "subcooled baths at pressures", helium.p / 1e3, *_SUBCOOLED_KPA, " kPa", stacklevel=4)
    return helium, T


def _check_size(correlation: str, what: str, size: Values, low: float, high: float) -> None:
    _check(correlation, what, 1e3 * as_array(size, what, "m"), 1e3 * low, 1e3 * high, " mm", stacklevel=4)


def _check(
    correlation: str, what: str, value: Values, low: float, high: float, unit: str = "", stacklevel: int = 3
) -> None:
    value = np.asarray(value)
    outside = (value < low * (1 - 1e-9)) | (value > high * (1 + 1e-9))
    if outside.any():
        warnings.warn(
            f"The {correlation} correlation for He II holds for {what} of {low:g} to {high:g}{unit}, "
            f"but is used at {value[outside][0]:g}{unit}.",
            ValidityWarning,
            stacklevel=stacklevel,
        )
