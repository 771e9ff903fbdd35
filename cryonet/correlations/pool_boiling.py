"""Pool boiling of He I, hydrogen and other cryogens, from natural convection to film boiling.

Properties are at saturation unless stated. Angles are in degrees: 0 faces up, 90 is vertical, 180 faces down.
"Iwamoto" is "Discussion of Heat Transfer to Liquid Helium on Surface Orientation Dependence" (2012). The
boiling correlations come with no pressure range; [ours] they warn above 0.9 of the critical pressure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.correlations.pipe_flow import checked, outside, plain, warn_once
from cryonet.errors import ParameterError, PropertyError
from cryonet.fluids.cryogen import Cryogen

__all__ = [
    "BoilingCurve",
    "film_coefficient",
    "film_orientation_factor",
    "minimum_film_flux",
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
_MINIMUM_FLUX_CAP = 0.75  # Of the CHF.
_CONVECTION_FLOOR = 1e-3  # K: the coefficient levels off below this temperature difference.
_FILM_T_MAX = 1000.0  # K


def zuber_chf(fluid: Cryogen | str, p: ArrayLike) -> Any:
    """The critical heat flux (CHF), W/m2, of a large surface facing up in a saturated bath.

    q0 = (pi/24) rho_v h_fg (sigma g (rho_l - rho_v) / rho_v^2)^(1/4). Source: Zuber, as Iwamoto's equation 1.

    >>> round(zuber_chf("Helium", 101325))
    6118
    """
    return plain(_zuber(*_bath(fluid, p)))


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
    angle, q0 = _angle(angle), checked("q0", q0)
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
    return plain(_subcooling(*_bath(fluid, p), subcooling))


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
    q0 = _zuber(fluid, p) if q0 is None else checked("q0", q0)
    return plain(q0 * orientation_factor(angle, q0, q90, q180) * _subcooling(fluid, p, subcooling))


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
    conduction, buoyancy = _convection_terms(Cryogen.of(fluid), p, T, diameter)
    return plain((conduction + buoyancy * checked("dT", dT, zero_allowed=True) ** (1 / 6)) ** 2)


def film_orientation_factor(angle: ArrayLike) -> Any:
    """The film boiling coefficient at `angle` over that of a vertical wall.

    sin^(1/4), Iwamoto's equation 4. It fails near the horizontal, so [ours] the angle is held within 15 to
    170 degrees. Range: 0 to 180 degrees.

    >>> film_orientation_factor([0, 90, 180]).round(3)
    array([0.713, 1.   , 0.646])
    """
    return plain(np.sin(np.radians(np.clip(_angle(angle), 15, 170))) ** 0.25)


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
    return plain(_film(*_bath(fluid, p), checked("superheat", superheat), angle, diameter))


def minimum_film_flux(fluid: Cryogen | str, p: ArrayLike) -> Any:
    """The flux, W/m2, below which a vapour film collapses.

    0.16 rho_v h_fg [sigma g (rho_l - rho_v) / (rho_l + rho_v)^2]^(1/4). Source: Jeschar, in the form that
    OpenFOAM uses. It knows no angle and can exceed the CHF facing down: see `BoilingCurve.minimum_flux`.

    >>> round(minimum_film_flux("Helium", 101325), -2)
    2600.0
    """
    return plain(_jeschar(*_bath(fluid, p)))


@dataclass(frozen=True, init=False)
class BoilingCurve:
    """Both branches of the boiling curve of one wall in one bath, in W/m2 and K.

    Without `T_bath` the bath is saturated. Without a `diameter` the wall is flat; a wire faces every way and
    takes no angle. The argument `chf` is a measured q0, facing up in a saturated bath; the attribute `chf` is
    this wall's own CHF. Each branch is C1, zero at T_bath and strictly increasing at every temperature.

    >>> curve = BoilingCurve("Helium", 101325, angle=90)
    >>> round(curve.chf), round(curve.T_chf, 2), round(curve.minimum_flux)
    (4439, 4.57, 2584)
    """

    fluid: Cryogen
    p: float
    T_bath: float
    angle: float
    diameter: float | None
    q0: float | None
    T_sat: float
    chf: float
    minimum_flux: float
    """`minimum_film_flux`, but [ours] at most 0.75 of `chf`, so that the hysteresis never closes."""

    def __init__(
        self,
        fluid: Cryogen | str,
        p: float,
        T_bath: float | None = None,
        angle: float = 0,
        diameter: float | None = None,
        chf: float | None = None,
    ) -> None:
        fluid, pressure = _bath(fluid, p)
        p, angle = float(pressure), float(_angle(angle))
        T_sat = fluid.saturation(p).T
        T_bath = T_sat if T_bath is None else float(checked("T_bath", T_bath))
        if T_bath > T_sat * (1 + 1e-6):
            raise PropertyError(
                f"A {fluid.name} bath at {T_bath:.6g} K is vapour: at {p:.6g} Pa it boils at {T_sat:.6g} K."
            )
        T_bath = min(T_bath, T_sat)
        fluid.check_temperature(p, T_bath)
        diameter = None if diameter is None else float(checked("diameter", diameter))
        if diameter is not None and angle:
            raise ParameterError("A wire faces every way: give a boiling curve a diameter or an angle.")
        q0 = None if chf is None else float(checked("chf", chf))
        upward = _zuber(fluid, pressure) if q0 is None else q0
        chf = float(upward * orientation_factor(angle) * _subcooling(fluid, pressure, T_sat - T_bath))
        minimum = min(float(_jeschar(fluid, pressure)), _MINIMUM_FLUX_CAP * chf)
        vars(self).update(fluid=fluid, p=p, T_bath=T_bath, angle=angle, diameter=diameter, q0=q0)
        vars(self).update(T_sat=T_sat, chf=chf, minimum_flux=minimum)
        if self.wetted_flux(T_sat) > chf:
            message = f"natural convection alone passes the CHF, {chf:.4g} W/m2, before the wall boils"
            warn_once("Pool boiling", [f"{message}; the real CHF is higher"])

    @cached_property
    def T_chf(self) -> float:
        """The wall temperature at the boiling crisis."""
        superheat = (self.chf / self.fluid.saturation(self.p).nucleate_coefficient) ** 0.4
        return _temperature_at(self.chf, self.wetted_flux, self.T_bath, self.T_sat + 2 * superheat)

    @cached_property
    def T_minimum(self) -> float:
        """The wall temperature on the film branch at `minimum_flux`."""
        return _temperature_at(self.minimum_flux, self.film_flux, self.T_bath, 1e3 * _FILM_T_MAX)

    def wetted_flux(self, T_wall: ArrayLike) -> Any:
        """Natural convection and nucleate boiling, [ours] joined as (q_convection^4 + q_nucleate^4)^(1/4)."""
        return plain(self._wetted(np.asarray(T_wall, dtype=float))[0])

    def wetted_slope(self, T_wall: ArrayLike) -> Any:
        """The derivative of `wetted_flux`, W/(m2 K)."""
        return plain(self._wetted(np.asarray(T_wall, dtype=float))[1])

    def film_flux(self, T_wall: ArrayLike) -> Any:
        """`film_coefficient` times the superheat. Far below `T_minimum` [ours] it bends to zero at T_bath."""
        return plain(self._film(np.asarray(T_wall, dtype=float))[0])

    def film_slope(self, T_wall: ArrayLike) -> Any:
        """The derivative of `film_flux`, W/(m2 K)."""
        return plain(self._film(np.asarray(T_wall, dtype=float))[1])

    @cached_property
    def _convection(self) -> tuple[Any, Any]:
        return _convection_terms(self.fluid, self.p, (self.T_bath + self.T_sat) / 2, self.diameter)

    def _wetted(self, T_wall: Array) -> tuple[Array, Array]:
        conduction, buoyancy = self._convection
        dT = T_wall - self.T_bath
        drive = np.hypot(dT, _CONVECTION_FLOOR)
        plume = buoyancy * drive ** (1 / 6)
        h = (conduction + plume) ** 2
        convection_slope = h + (conduction + plume) * plume / 3 * (dT / drive) ** 2
        superheat = np.maximum(T_wall - self.T_sat, 0)
        boiling_h = self.fluid.saturation(self.p).nucleate_coefficient * superheat**1.5
        # Joined as coefficients, which unlike the fluxes do not both vanish at T_bath.
        boiling = boiling_h * superheat / np.where(dT > 0, dT, 1)
        total = (h**4 + boiling**4) ** 0.25
        return total * dT, (h / total) ** 3 * convection_slope + (boiling / total) ** 3 * 2.5 * boiling_h

    @cached_property
    def _film_spline(self) -> Any:
        """ln q against ln superheat, from a hundredth of the minimum flux or less to 1000 K."""
        from scipy.interpolate import PchipInterpolator

        def flux(superheat: Array) -> Array:
            angle = self.angle if self.diameter is None else 90
            return superheat * _film(self.fluid, np.asarray(self.p), superheat, angle, self.diameter)

        lowest = np.asarray(0.01 * self.T_sat)
        while flux(lowest) > 0.01 * self.minimum_flux and lowest > 1e-6 * self.T_sat:
            lowest = lowest / 2
        highest = min(_FILM_T_MAX, self.fluid.T_max) - self.T_sat
        superheats = np.geomspace(lowest, highest, math.ceil(8 * math.log(highest / lowest)))
        fluxes = flux(superheats)
        # Close to the critical point the vapour's conductivity can fall fast enough to dent the curve.
        rising = np.append(fluxes[:-1] < np.minimum.accumulate(fluxes[::-1])[-2::-1], True)
        return PchipInterpolator(np.log(superheats[rising]), np.log(fluxes[rising]))

    def _film(self, T_wall: Array) -> tuple[Array, Array]:
        spline = self._film_spline
        first, last = spline.x[1], spline.x[-2:].mean()  # A monotone cubic may be flat at its very ends.
        superheat = np.maximum(T_wall - self.T_sat, math.exp(first))
        x = np.minimum(np.log(superheat), last)
        power = spline(x, 1)
        flux = np.exp(spline(x) + power * (np.log(superheat) - x))
        slope = power * flux / superheat
        # Below the spline, s/(s + m (1 - s)) runs from zero at T_bath to the spline's value and slope.
        span = self.T_sat + math.exp(first) - self.T_bath
        s, m = (T_wall - self.T_bath) / span, slope * span / flux
        inner = np.clip(s, 0, 1)
        bend = inner + m * (1 - inner)
        return np.where(s < 1, flux * s / bend, flux), slope / bend**2


def _bath(fluid: Cryogen | str, p: ArrayLike) -> tuple[Cryogen, Array]:
    fluid, p = Cryogen.of(fluid), checked("p", p)
    fluid.saturated(p)  # Where the fluid cannot boil, the error comes before any warning.
    warn_once("Pool boiling", outside("the pressure over the critical one", p / fluid.p_critical, 0, 0.9), 4)
    return fluid, p


def _angle(angle: ArrayLike) -> Array:
    degrees = checked("angle", angle, zero_allowed=True)
    if np.any(degrees > 180):
        raise ParameterError(f"angle runs from 0 (facing up) to 180 degrees (down), not {degrees.max():g}.")
    return degrees


def _zuber(fluid: Cryogen, p: Array) -> Array:
    rho_l, rho_v, h_fg, sigma = fluid.saturated(p, "rho_l", "rho_v", "h_fg", "sigma")
    return math.pi / 24 * rho_v * h_fg * (sigma * _GRAVITY * (rho_l - rho_v) / rho_v**2) ** 0.25


def _jeschar(fluid: Cryogen, p: Array) -> Array:
    rho_l, rho_v, h_fg, sigma = fluid.saturated(p, "rho_l", "rho_v", "h_fg", "sigma")
    return 0.16 * rho_v * h_fg * (sigma * _GRAVITY * (rho_l - rho_v) / (rho_l + rho_v) ** 2) ** 0.25


def _subcooling(fluid: Cryogen, p: Array, subcooling: ArrayLike) -> Array:
    subcooling = checked("subcooling", subcooling, zero_allowed=True)
    T, rho_l, rho_v, h_fg, cp_l = fluid.saturated(p, "T", "rho_l", "rho_v", "h_fg", "cp_l")
    for pressure, T_bath in np.broadcast(p, T - subcooling):
        fluid.check_temperature(pressure, T_bath)
    return 1 + 0.1 * (rho_l / rho_v) ** 0.75 * cp_l * subcooling / h_fg


def _convection_terms(
    fluid: Cryogen, p: ArrayLike, T: ArrayLike, diameter: ArrayLike | None
) -> tuple[Any, Any]:
    """a and b of Churchill and Chu's form, written as h = (a + b dT^(1/6))^2."""
    k, mu, cp = fluid.conductivity(p, T), fluid.viscosity(p, T), fluid.specific_heat(p, T)
    rayleigh = _GRAVITY * abs(fluid.expansivity(p, T)) * fluid.density(p, T) ** 2 * cp / (mu * k)  # Per K m3.
    prandtl_term = (1 + ((0.492 if diameter is None else 0.559) * k / (cp * mu)) ** (9 / 16)) ** (8 / 27)
    conduction = 0.0 if diameter is None else 0.60 * np.sqrt(k / checked("diameter", diameter))
    return conduction, 0.387 * np.sqrt(k) * rayleigh ** (1 / 6) / prandtl_term


def _film(fluid: Cryogen, p: Array, superheat: Array, angle: ArrayLike, diameter: ArrayLike | None) -> Array:
    T_sat, rho_l, rho_v, h_fg, sigma = fluid.saturated(p, "T", "rho_l", "rho_v", "h_fg", "sigma")
    T = T_sat + np.maximum(superheat / 2, 1e-8 * T_sat)  # On the saturation line the look-ups give liquid.
    buoyancy = _GRAVITY * (rho_l - rho_v)
    capillary = np.sqrt(sigma / buoyancy)
    latent = (h_fg + 0.34 * fluid.specific_heat(p, T) * superheat) ** 2 / h_fg
    vapour = fluid.conductivity(p, T) ** 3 * fluid.density(p, T) / fluid.viscosity(p, T)
    shape = 0.37 if diameter is None else 0.37 + 0.28 * capillary / checked("diameter", diameter)
    vertical = shape * (vapour * buoyancy * latent / (superheat * capillary)) ** 0.25
    return vertical * film_orientation_factor(angle)


def _temperature_at(flux: float, branch: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return brentq(lambda T: branch(T) - flux, low, high, xtol=1e-13)
