"""A boiling curve as tables for a wall's equations."""

from functools import lru_cache

import numpy as np

from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.language import Curve
from cryonet.media.walls.law import HOTTEST_WALL


@lru_cache(maxsize=256)
def wetted_branch(curve: BoilingCurve) -> Curve:
    """Convection and nucleate boiling, continued past the crisis so that a steady solve can overshoot."""
    T = _wetted_temperatures(curve, curve.T_sat + 3 * abs(curve.T_chf - curve.T_sat))
    return Curve(T, curve.wetted_flux(T), curve.wetted_slope(T))


@lru_cache(maxsize=256)
def whole_curve(curve: BoilingCurve) -> Curve:
    """The flux at every wall temperature: up to the CHF, down to the minimum film flux, and up again.

    The falling part is a straight line in logarithms [ours]. A heated wall cannot rest on it, and that
    is all the hysteresis there is: it jumps at the peak, and returns at the trough.
    """
    wetted = _wetted_temperatures(curve, curve.T_chf)
    # The spline is level at the peak, and this point keeps that from bending the branch before it.
    wetted = np.insert(wetted, -1, 0.1 * wetted[-2] + 0.9 * wetted[-1])
    peak = curve.T_chf - curve.T_bath
    # On a very thin wire the film is so good that its minimum would lie below the peak.
    trough = max(curve.T_minimum - curve.T_bath, peak + abs(curve.T_chf - curve.T_sat) / 2)
    film = curve.T_bath + np.geomspace(trough, max(HOTTEST_WALL, 2 * trough), 200)
    falling = curve.T_bath + np.geomspace(peak, trough, 30)[1:-1]
    film_flux = curve.film_flux(film)
    fluxes = [curve.wetted_flux(wetted), np.geomspace(curve.chf, film_flux[0], 30)[1:-1], film_flux]
    return Curve(np.concatenate([wetted, falling, film]), np.concatenate(fluxes))


@lru_cache(maxsize=256)
def film_branch(curve: BoilingCurve) -> tuple[Curve, Curve]:
    """The flux through a film by the wall's superheat, and the superheat by the flux."""
    superheat = np.append(0.0, np.geomspace(1e-2, HOTTEST_WALL, 200))
    flux = curve.film_flux(curve.T_sat + superheat)
    return Curve(superheat, flux), Curve(flux, superheat)


def _wetted_temperatures(curve: BoilingCurve, highest: float) -> np.ndarray:
    crowded = np.linspace(0, 1, 300) ** 2
    onset = curve.T_sat if curve.T_bath + 1e-6 < curve.T_sat < highest else curve.T_bath
    convection = curve.T_bath + (onset - curve.T_bath) * crowded
    colder = curve.T_bath * (1 - crowded[::10] / 2)
    return np.unique(np.concatenate([colder, convection[:-1], onset + (highest - onset) * crowded]))
