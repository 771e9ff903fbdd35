"""Pool boiling of He I, hydrogen and other cryogens, from natural convection to film boiling.

Properties are at saturation unless stated. Angles are in degrees: 0 faces up, 90 is vertical, 180 faces down.
"Iwamoto" is "Discussion of Heat Transfer to Liquid Helium on Surface Orientation Dependence" (2012). The
boiling correlations come with no pressure range; [ours] they warn above 0.9 of the critical pressure. The
functions outside `__all__` are shared with `boiling_curve`, and do not warn.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.correlations.checks import checked, outside, plain, warn_once
from cryonet.errors import ParameterError, PropertyError
from cryonet.fluids.arrays import as_array
from cryonet.fluids.cryogen import Cryogen

__all__ = [
    "film_coefficient",
    "film_orientation_factor",
    "minimum_film_flux",
    "narrow_channel_chf",
    "natural_convection_coefficient",
    "nucleate_coefficient",
    "nucleate_flux",
    "orientation_factor",
    "pool_chf",
    "subcooling_factor",
    "zuber_chf",
]

Array = NDArray[np.float64]

_GRAVITY = 9.80665
MINIMUM_FILM_CONSTANT = 0.16
_CRITICAL_QUALITY = 0.3  # At the top of a narrow channel. It is from memory.


def zuber_chf(fluid: Cryogen | str, p: ArrayLike) -> Any:
    """The critical heat flux (CHF), W/m2, of a large surface facing up in a saturated bath.

    q0 = (pi/24) rho_v h_fg (sigma g (rho_l - rho_v) / rho_v^2)^(1/4). Source: Zuber, as Iwamoto's equation 1.

    >>> round(zuber_chf("Helium", 101325))
    6118
    """
    return plain(zuber_formula(*_bath(fluid, p)))


def orientation_factor(
    angle: ArrayLike, q0: ArrayLike = 1.0, q90: ArrayLike | None = None, q180: ArrayLike | None = None
) -> Any:
    """The CHF at `angle` over q0, the CHF facing up. Give q0 with any measured q90 or q180.

    Iwamoto's equations 2 and 3: q0 cos^(1/4) up to 90 degrees and q90 sin^(1/4) beyond. Both go to zero, so
    [ours] they are held above q90 and q180. Those default to Vishnev's q0 sqrt((190 - angle)/190) [textbook].

    Range: 0 to 180 degrees.

    >>> orientation_factor([0, 60, 90, 150, 180]).round(3)
    array([1.   , 0.841, 0.725, 0.61 , 0.229])
    """
    angle, q0 = checked_angle(angle), checked("q0", q0)
    down = math.sqrt(10 / 190) if q180 is None else checked("q180", q180) / q0
    side = np.maximum(math.sqrt(100 / 190), down) if q90 is None else checked("q90", q90) / q0
    if q180 is None:
        down = np.minimum(down, side)
    if np.any(side > 1) or np.any(down > side):
        raise ParameterError("The CHF cannot rise as a surface turns downward: give q0 >= q90 >= q180.")
    upward = np.maximum(np.abs(np.cos(np.radians(angle))) ** 0.25, side)
    downward = np.maximum(side * np.abs(np.sin(np.radians(angle))) ** 0.25, down)
    return plain(np.where(angle < 90, upward, downward))


def subcooling_factor(fluid: Cryogen | str, p: ArrayLike, subcooling: ArrayLike) -> Any:
    """The CHF in a bath `subcooling` kelvin below saturation, over that in a saturated one.

    1 + 0.1 (rho_l/rho_v)^0.75 cp_l dT_sub / h_fg. Source: Ivey and Morris [textbook].

    >>> round(subcooling_factor("Helium", 101325, 1.0), 2)
    1.11
    """
    return plain(subcooling_formula(*_bath(fluid, p), subcooling))


def pool_chf(
    fluid: Cryogen | str,
    p: ArrayLike,
    *,
    angle: ArrayLike = 0,
    subcooling: ArrayLike = 0,
    q0: ArrayLike | None = None,
    q90: ArrayLike | None = None,
    q180: ArrayLike | None = None,
) -> Any:
    """The CHF, W/m2: q0 (by default `zuber_chf`) times `orientation_factor` times `subcooling_factor`.

    q0, q90 and q180 are values measured at those angles in a saturated bath at this pressure.

    >>> round(pool_chf("Helium", 101325, angle=90, q0=6900))
    5006
    """
    fluid, p = _bath(fluid, p)
    q0 = zuber_formula(fluid, p) if q0 is None else checked("q0", q0)
    return plain(q0 * orientation_factor(angle, q0, q90, q180) * subcooling_formula(fluid, p, subcooling))


def narrow_channel_chf(
    fluid: Cryogen | str,
    p: ArrayLike,
    *,
    gap: ArrayLike,
    length: ArrayLike,
    quality: float = _CRITICAL_QUALITY,
) -> Any:
    """The CHF, W/m2, of a vertical channel in a saturated bath, open at both ends and heated on both walls.

    It is the lower of two laws, and at most the `pool_chf` of a vertical wall. With the `gap` w, the `length`
    L, the vapour's `quality` x at the top, and b = rho_l/rho_v - 1:

    - Sydoriak and Roberts, in Wilson's form: w rho_l h_fg/(2 sqrt(L)) sqrt((x g/b) [1 - ln(1 + x b)/(x b)]).
    - Lehongre: 1e4/(1.7 + 0.125 (L/(2 w))^0.88).

    Range: helium. Another fluid takes the first law alone, and warns. Both laws and their constants are from
    memory, and were checked against neither print nor a measurement.

    >>> round(narrow_channel_chf("Helium", 101325, gap=1e-3, length=0.1))
    1783
    """
    fluid, p = _bath(fluid, p)
    if checked("quality", quality) > 1:
        raise ParameterError(f"quality is the vapour's share of the mass, so at most 1, not {quality:g}.")
    channel = channel_formula(fluid, p, checked("gap", gap), checked("length", length), quality)
    warn_once("Pool boiling", channel_range_messages(fluid))
    return plain(np.minimum(channel, zuber_formula(fluid, p) * orientation_factor(90)))


def nucleate_coefficient(fluid: Cryogen | str, p: ArrayLike) -> Any:
    """C in the nucleate boiling curve q = C dT^2.5, in W/(m2 K^2.5).

    C = 5.66e-10 k_l cp_l^1.5 rho_l^1.28 p^1.75 / (mu_l^0.625 sigma^0.9 h_fg^1.5 rho_v^1.5).
    Source: Kutateladze, in the form that OpenFOAM uses.

    >>> round(nucleate_coefficient("Helium", 101325), -3)
    65000.0
    """
    fluid, p = _bath(fluid, p)
    return plain(fluid.saturated(p, "nucleate_coefficient")[0])


def nucleate_flux(fluid: Cryogen | str, p: ArrayLike, superheat: ArrayLike) -> Any:
    """The nucleate boiling flux C dT^2.5, W/m2, of a wall `superheat` kelvin above saturation.

    Range: up to the CHF. Source: see `nucleate_coefficient`.

    >>> round(nucleate_flux("Helium", 101325, 0.3), -2)
    3200.0
    """
    fluid, p = _bath(fluid, p)
    superheat = checked("superheat", superheat, zero_allowed=True)
    return plain(fluid.saturated(p, "nucleate_coefficient")[0] * superheat**2.5)


def natural_convection_coefficient(
    fluid: Cryogen | str, p: ArrayLike, T: ArrayLike, dT: ArrayLike, diameter: ArrayLike | None = None
) -> Any:
    """The coefficient, W/(m2 K), of a wall dT kelvin from a still bath, with properties at (p, T).

    Horizontal wire: Nu = (0.60 + 0.387 Ra^(1/6) / [1 + (0.559/Pr)^(9/16)]^(8/27))^2. A flat wall (no
    diameter) takes the turbulent limit of the vertical plate's form, which needs no length: the same without
    0.60, and with 0.492 for 0.559. [ours] That serves at every angle.

    Range: a wire to Ra = 1e12; a flat wall is underestimated below Ra = 1e9, which is on the safe side.
    Source: Churchill and Chu [textbook].

    >>> round(natural_convection_coefficient("Helium", 101325, T=4.0, dT=0.1), -1)
    110.0
    """
    conduction, buoyancy = convection_terms(Cryogen.of(fluid), p, T, diameter)
    return plain((conduction + buoyancy * checked("dT", dT, zero_allowed=True) ** (1 / 6)) ** 2)


def film_orientation_factor(angle: ArrayLike) -> Any:
    """The film boiling coefficient at `angle` over that of a vertical wall.

    sin^(1/4), Iwamoto's equation 4. It fails near the horizontal, so [ours] the angle is held within 15 to
    170 degrees. Range: 0 to 180 degrees.

    >>> film_orientation_factor([0, 90, 180]).round(3)
    array([0.713, 1.   , 0.646])
    """
    return plain(np.sin(np.radians(np.clip(checked_angle(angle), 15, 170))) ** 0.25)


def film_coefficient(
    fluid: Cryogen | str,
    p: ArrayLike,
    superheat: ArrayLike,
    *,
    angle: ArrayLike = 90,
    diameter: ArrayLike | None = None,
) -> Any:
    """The film boiling coefficient, W/(m2 K), of a wall `superheat` kelvin above saturation.

    h = (0.37 + 0.28 Lc/D) [k_v^3 rho_v drho g h' / (mu_v dT Lc)]^(1/4), times `film_orientation_factor`.
    Lc = sqrt(sigma / (g drho)), drho = rho_l - rho_v at saturation, h' = (h_fg + 0.34 cp_v dT)^2 / h_fg, and
    the other vapour properties are at the film's mean temperature. Without a diameter the wall is flat.

    Range: above the minimum film flux; radiation is left out. Source: Breen and Westwater [textbook].

    >>> round(film_coefficient("Helium", 101325, superheat=10), -1)
    270.0
    """
    return plain(film_formula(*_bath(fluid, p), checked("superheat", superheat), angle, diameter))


def minimum_film_flux(fluid: Cryogen | str, p: ArrayLike, *, constant: float = MINIMUM_FILM_CONSTANT) -> Any:
    """The flux, W/m2, below which a vapour film collapses.

    `constant` rho_v h_fg [sigma g (rho_l - rho_v) / (rho_l + rho_v)^2]^(1/4). Source: Jeschar, in the form
    that OpenFOAM uses. The formula also exists with 0.09, which is the safer choice for a recovery. It knows
    no angle and can exceed the CHF facing down: see `BoilingCurve.minimum_flux`.

    >>> round(minimum_film_flux("Helium", 101325), -2)
    2600.0
    """
    return plain(jeschar_formula(*_bath(fluid, p), checked("constant", constant)))


def _bath(fluid: Cryogen | str, p: ArrayLike) -> tuple[Cryogen, Array]:
    fluid, p = Cryogen.of(fluid), checked("p", p)
    refuse_superfluid(fluid, p, *fluid.saturated(p, "T"))  # An error comes before any warning.
    warn_once("Pool boiling", pool_range_messages(fluid, p))
    return fluid, p


def refuse_superfluid(fluid: Cryogen, p: ArrayLike, T: ArrayLike) -> None:
    for pressure, temperature in np.broadcast(p, T):
        if fluid.is_superfluid(pressure, temperature):
            raise PropertyError(
                f"Helium at {pressure:.6g} Pa and {temperature:.6g} K is below the lambda point. He II "
                "neither convects nor boils as other liquids do, and has correlations of its own."
            )


def pool_range_messages(fluid: Cryogen, p: Array | float) -> list[str]:
    return outside("the pressure over the critical one", p / fluid.p_critical, 0, 0.9)


def checked_angle(angle: ArrayLike) -> Array:
    degrees = checked("angle", angle, zero_allowed=True)
    if np.any(degrees > 180):
        raise ParameterError(f"angle runs from 0 (facing up) to 180 degrees (down), not {degrees.max():g}.")
    return degrees


def zuber_formula(fluid: Cryogen, p: Array) -> Array:
    rho_l, rho_v, h_fg, sigma = fluid.saturated(p, "rho_l", "rho_v", "h_fg", "sigma")
    return math.pi / 24 * rho_v * h_fg * (sigma * _GRAVITY * (rho_l - rho_v) / rho_v**2) ** 0.25


def channel_range_messages(fluid: Cryogen) -> list[str]:
    return [] if fluid.name == "Helium" else ["the laws of a narrow channel are for helium only"]


def channel_formula(
    fluid: Cryogen, p: Array, gap: Any, length: Any, quality: float = _CRITICAL_QUALITY
) -> Array:
    rho_l, rho_v, h_fg = fluid.saturated(p, "rho_l", "rho_v", "h_fg")
    expansion = rho_l / rho_v - 1
    mean_void = 1 - np.log1p(quality * expansion) / (quality * expansion)
    wilson = gap * rho_l * h_fg / 2 * np.sqrt(quality * _GRAVITY * mean_void / (expansion * length))
    lehongre = 1e4 / (1.7 + 0.125 * (length / (2 * gap)) ** 0.88)
    return np.minimum(wilson, lehongre) if fluid.name == "Helium" else wilson


def jeschar_formula(fluid: Cryogen, p: Array, constant: Any = MINIMUM_FILM_CONSTANT) -> Array:
    rho_l, rho_v, h_fg, sigma = fluid.saturated(p, "rho_l", "rho_v", "h_fg", "sigma")
    return constant * rho_v * h_fg * (sigma * _GRAVITY * (rho_l - rho_v) / (rho_l + rho_v) ** 2) ** 0.25


def subcooling_formula(fluid: Cryogen, p: Array, subcooling: ArrayLike) -> Array:
    subcooling = checked("subcooling", subcooling, zero_allowed=True)
    T, rho_l, rho_v, h_fg, cp_l = fluid.saturated(p, "T", "rho_l", "rho_v", "h_fg", "cp_l")
    for pressure, T_bath in np.broadcast(p, T - subcooling):
        fluid.check_temperature(pressure, T_bath)
    refuse_superfluid(fluid, p, T - subcooling)
    return 1 + 0.1 * (rho_l / rho_v) ** 0.75 * cp_l * subcooling / h_fg


def convection_terms(
    fluid: Cryogen, p: ArrayLike, T: ArrayLike, diameter: ArrayLike | None
) -> tuple[Any, Any]:
    """a and b of Churchill and Chu's form, written as h = (a + b dT^(1/6))^2."""
    k, mu, cp = fluid.conductivity(p, T), fluid.viscosity(p, T), fluid.specific_heat(p, T)
    refuse_superfluid(fluid, as_array(p, "p", "Pa"), as_array(T, "T", "K"))
    rayleigh = _GRAVITY * abs(fluid.expansivity(p, T)) * fluid.density(p, T) ** 2 * cp / (mu * k)  # Per K m3.
    prandtl_term = (1 + ((0.492 if diameter is None else 0.559) * k / (cp * mu)) ** (9 / 16)) ** (8 / 27)
    conduction = 0.0 if diameter is None else 0.60 * np.sqrt(k / checked("diameter", diameter))
    return conduction, 0.387 * np.sqrt(k) * rayleigh ** (1 / 6) / prandtl_term


def film_formula(
    fluid: Cryogen, p: Array, superheat: Array, angle: ArrayLike, diameter: ArrayLike | None
) -> Array:
    T_sat, rho_l, rho_v, h_fg, sigma = fluid.saturated(p, "T", "rho_l", "rho_v", "h_fg", "sigma")
    T = T_sat + np.maximum(superheat / 2, 1e-8 * T_sat)  # On the saturation line the look-ups give liquid.
    buoyancy = _GRAVITY * (rho_l - rho_v)
    capillary = np.sqrt(sigma / buoyancy)
    latent = (h_fg + 0.34 * fluid.specific_heat(p, T) * superheat) ** 2 / h_fg
    vapour = fluid.conductivity(p, T) ** 3 * fluid.density(p, T) / fluid.viscosity(p, T)
    shape = 0.37 if diameter is None else 0.37 + 0.28 * capillary / checked("diameter", diameter)
    vertical = shape * (vapour * buoyancy * latent / (superheat * capillary)) ** 0.25
    return vertical * film_orientation_factor(angle)
