"""Correlations for the critical heat flux (CHF) in He II.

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

import numpy as np

from cryonet.correlations.superfluid_checks import (
    check_range,
    check_size,
    checked_bath,
    positive,
    tested_bath,
)
from cryonet.errors import ParameterError
from cryonet.fluids.arrays import Values, as_array, float_or_array
from cryonet.fluids.helium import HeliumII

__all__ = [
    "SHIOTSU_K",
    "SPREADING",
    "duct_chf",
    "orifice_duct_chf",
    "orifice_duct_equivalent_length",
    "plate_chf",
    "plate_equivalent_length",
    "side_heated_duct_chf",
    "side_heated_duct_equivalent_length",
    "wire_chf",
    "wire_equivalent_length",
]

#: The measured CHF of a wire over that of the Gorter-Mellink solution.
SHIOTSU_K = 0.58
#: c in the spreading lengths: 0.78.
SPREADING = 4 * SHIOTSU_K**3


def wire_equivalent_length(*, diameter: Values) -> Values:
    """The equivalent length in m of a wire of radius r in a bath: r / (2 K^3), K = 0.58 (Shiotsu et al.).

    >>> round(wire_equivalent_length(diameter=2e-4), 7)
    0.0002563
    """
    return float_or_array(positive(diameter, "diameter", "m") / (4 * SHIOTSU_K**3))


def plate_equivalent_length(*, length: Values, width: Values) -> Values:
    """The equivalent length in m of an immersed plate or a duct's mouth.

    L_eq = L w / (c (L + w)), from equation 2 of Shiotsu et al.

    >>> round(plate_equivalent_length(length=0.04, width=0.0103), 6)
    0.010495
    """
    length, width = positive(length, "length", "m"), positive(width, "width", "m")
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
    half = positive(heated_length, "heated_length", "m") / 2
    unheated = positive(unheated_length, "unheated_length", "m", or_zero=True)
    gap, width = positive(gap, "gap", "m"), positive(width, "width", "m")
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
    first = positive(first_length, "first_length", "m", or_zero=True)
    second = positive(second_length, "second_length", "m", or_zero=True)
    orifice = positive(orifice_length, "orifice_length", "m")
    opening = positive(orifice_width, "orifice_width", "m")
    ratio = opening / positive(width, "width", "m")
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
    helium, T = checked_bath(T_bath, helium)
    helium.check_range(T)
    return float_or_array(np.cbrt(helium.conductivity_integral(T) / positive(length, "length", "m")))


def wire_chf(*, diameter: Values, T_bath: Values, helium: HeliumII | None = None) -> Values:
    """The CHF in W/m2 of a horizontal wire of radius r in a bath.

    q = 0.58 (2 I/r)^(1/3) (Shiotsu et al., equation 1). Tested on diameters of 0.08 to 0.7 mm.

    >>> round(wire_chf(diameter=2e-4, T_bath=1.9), -3)
    225000.0
    """
    length = wire_equivalent_length(diameter=diameter)
    check_size("wire", "diameters", diameter, 0.08e-3, 0.7e-3)
    helium, T = tested_bath("wire", T_bath, helium)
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
    check_size("plate", "shorter sides", np.minimum(*sides), 0.7e-3, 10.3e-3)
    check_size("plate", "longer sides", np.maximum(*sides), 20e-3, 40e-3)
    helium, T = tested_bath("plate", T_bath, helium)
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
    check_range("side-heated duct", "ratios of gap to heated length", ratio, 0.2, 2)
    helium, T = tested_bath("side-heated duct", T_bath, helium)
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
    check_range("orifice", "open area ratios", ratio, 0.09, 0.5)
    helium, T = tested_bath("orifice", T_bath, helium)
    return duct_chf(length=length, T_bath=T, helium=helium)
