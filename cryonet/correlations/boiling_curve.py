"""The boiling curve of one wall in one bath, put together from the correlations of `pool_boiling`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.correlations.checks import checked, in_si, plain, warn_once
from cryonet.correlations.pool_boiling import (
    MINIMUM_FILM_CONSTANT,
    Array,
    checked_angle,
    convection_terms,
    film_formula,
    jeschar_formula,
    orientation_factor,
    pool_range_messages,
    subcooling_formula,
    zuber_formula,
)
from cryonet.errors import ParameterError, PropertyError
from cryonet.fluids.cryogen import Cryogen

__all__ = ["BoilingCurve"]

_MINIMUM_FLUX_CAP = 0.75  # Of the CHF.
_CONVECTION_FLOOR = 1e-3  # K: the coefficient levels off below this temperature difference.
_FILM_T_MAX = 1000.0  # K
_SUBCOOLING_EXCESS = 1.15  # About the scatter of a CHF.


@dataclass(frozen=True, init=False)
class BoilingCurve:
    """Both branches of the boiling curve of one wall in one bath, in W/m2 and K.

    Without `T_bath` the bath is saturated. Without a `diameter` the wall is flat; a wire faces every way and
    takes no angle. The argument `chf` is a measured q0, facing up in a saturated bath; the attribute `chf` is
    this wall's own CHF, which a `channel_chf` may lower. `minimum_film_constant` is that of
    `minimum_film_flux`. Each branch is C1, zero at T_bath and strictly increasing at every temperature.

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
        *,
        channel_chf: float | None = None,
        minimum_film_constant: float = MINIMUM_FILM_CONSTANT,
        warn: bool = True,
    ) -> None:
        fluid, pressure = Cryogen.of(fluid), checked("p", p)
        p, angle = float(pressure), float(checked_angle(angle))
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
        upward = zuber_formula(fluid, pressure) if q0 is None else q0
        chf = float(upward * orientation_factor(angle) * subcooling_formula(fluid, pressure, T_sat - T_bath))
        if channel_chf is not None:
            chf = min(chf, float(checked("channel_chf", channel_chf)))
        constant = checked("minimum_film_constant", minimum_film_constant)
        minimum = min(float(jeschar_formula(fluid, pressure, constant)), _MINIMUM_FLUX_CAP * chf)
        vars(self).update(fluid=fluid, p=p, T_bath=T_bath, angle=angle, diameter=diameter, q0=q0)
        vars(self).update(T_sat=T_sat, chf=chf, minimum_flux=minimum)
        if warn:
            warn_once("Pool boiling", self.range_messages())

    def range_messages(self) -> list[str]:
        """What the curve warns of when it is made, unless `warn` is false."""
        messages = pool_range_messages(self.fluid, self.p)
        if self.wetted_flux(self.T_sat) >= self.chf:
            messages.append(
                f"natural convection alone passes the CHF, {self.chf:.4g} W/m2, before the wall boils; "
                "the real CHF is higher"
            )
        elif self.diameter is not None and self._film_flux_at_crisis() > self.chf:
            messages.append(
                "the wire is so thin that the film's law passes the CHF before the crisis, so the cooling "
                "past the crisis is too good"
            )
        if self.T_bath < self.T_sat and self._subcooling_excess() > _SUBCOOLING_EXCESS:
            messages.append(
                "the subcooling is so deep that the specific heat at saturation overstates it, so the CHF is "
                "probably too high"
            )
        return messages

    def _film_flux_at_crisis(self) -> float:
        superheat = np.asarray(self.T_chf - self.T_sat)
        return float(superheat * film_formula(self.fluid, np.asarray(self.p), superheat, 90, self.diameter))

    def _subcooling_excess(self) -> float:
        """`subcooling_factor`, over what it would be with the true difference in enthalpy."""
        liquid, subcooling = self.fluid.saturation(self.p), self.T_sat - self.T_bath
        factor = float(subcooling_formula(self.fluid, np.asarray(self.p), subcooling))
        true_share = (liquid.h_l - self.fluid.enthalpy(self.p, self.T_bath)) / (liquid.cp_l * subcooling)
        return factor / (1 + (factor - 1) * true_share)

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
        return plain(self._wetted(np.asarray(in_si("T_wall", T_wall), dtype=float))[0])

    def wetted_slope(self, T_wall: ArrayLike) -> Any:
        """The derivative of `wetted_flux`, W/(m2 K)."""
        return plain(self._wetted(np.asarray(in_si("T_wall", T_wall), dtype=float))[1])

    def film_flux(self, T_wall: ArrayLike) -> Any:
        """`film_coefficient` times the superheat. Far below `T_minimum` [ours] it bends to zero at T_bath."""
        return plain(self._film(np.asarray(in_si("T_wall", T_wall), dtype=float))[0])

    def film_slope(self, T_wall: ArrayLike) -> Any:
        """The derivative of `film_flux`, W/(m2 K)."""
        return plain(self._film(np.asarray(in_si("T_wall", T_wall), dtype=float))[1])

    @cached_property
    def _convection(self) -> tuple[Any, Any]:
        return convection_terms(self.fluid, self.p, (self.T_bath + self.T_sat) / 2, self.diameter)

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
            return superheat * film_formula(self.fluid, np.asarray(self.p), superheat, angle, self.diameter)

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


def _temperature_at(flux: float, branch: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return brentq(lambda T: branch(T) - flux, low, high, xtol=1e-13)
