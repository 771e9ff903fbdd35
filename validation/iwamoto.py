"""Iwamoto's tilted plate in boiling helium, and the other values for a wall in a bath."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from rows import Finding, Kind, Row, worst
from separate.boiling import zuber_flux

import cryonet as cn
from cryonet.components import Bath, HeatedSurface
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.correlations.pool_boiling import film_coefficient

ATM = 101325
MEASURED_CHF = 6900
FILM_SUPERHEAT = 1.5


def chf(angle: float = 0, fluid: str = "Helium") -> float:
    plate = HeatedSurface("plate", length=0.076, width=0.018, angle=angle)
    return cn.critical_heat_flux(cn.Network().chain(plate, Bath("bath", fluid=fluid))).value


def kapitza_resistance(T: float, flux: float) -> float:
    plate = HeatedSurface("plate", length=0.04, width=0.01, heat_flux=flux)
    state = cn.steady(cn.Network().chain(plate, Bath("bath", T=T)))
    return (state["plate.T_wall"] - state["plate.T_coolant"]) / flux


def vertical_curve() -> BoilingCurve:
    return BoilingCurve("Helium", p=ATM, angle=90)


def rows() -> Iterator[Row | Finding]:
    upward, vertical, hydrogen = chf(), chf(90), chf(fluid="ParaHydrogen") / 1e3
    yield Row("helium's CHF facing up", Kind.MEASURED, MEASURED_CHF, upward, "W/m²")
    curve = vertical_curve()
    least = curve.T_minimum - curve.T_sat
    yield Finding("least superheat of a film, 90°", "1.5 K or less", least, least <= FILM_SUPERHEAT, "K")
    case = "Kapitza resistance of copper in He II, 1.78 K, 5 kW/m²"
    yield Row(case, Kind.MEASURED, 1.03, kapitza_resistance(1.78, 5e3) * 1e4, "cm² K/W", 0.2)

    family = {f"{angle}°": (np.cos(np.radians(angle)) ** 0.25, chf(angle) / upward) for angle in (30, 45, 60)}
    yield worst("CHF over that at 0°, against eq. 2", Kind.CORRELATION, family, "", 0.01)
    yield Row(
        "CHF at 85° over that at 0°, where eq. 2 fails",
        Kind.CORRELATION,
        np.cos(np.radians(85)) ** 0.25,
        chf(85) / upward,
    )
    family = {
        f"{angle}°": (np.sin(np.radians(angle)) ** 0.25, chf(angle) / vertical) for angle in (120, 150, 170)
    }
    yield worst("CHF over that at 90°, against eq. 3", Kind.CORRELATION, family, "", 0.01)
    film = {
        angle: float(film_coefficient("Helium", ATM, FILM_SUPERHEAT, angle=angle)) for angle in (30, 90, 160)
    }
    family = {f"{angle}°": (np.sin(np.radians(angle)) ** 0.25, film[angle] / film[90]) for angle in (30, 160)}
    yield worst("film coefficient over that at 90°, against eq. 4", Kind.CORRELATION, family, "", 0.01)

    yield Row("hydrogen's CHF facing up, 1 atm", Kind.QUOTED, 110, hydrogen, "kW/m²")
    yield Row("Zuber's CHF for helium", Kind.SOLVER, zuber_flux("Helium", ATM), upward, "W/m²", 0.01)
    yield Row(
        "Zuber's CHF for hydrogen",
        Kind.SOLVER,
        zuber_flux("ParaHydrogen", ATM) / 1e3,
        hydrogen,
        "kW/m²",
        0.01,
    )


def draw(left: Axes, right: Axes) -> None:
    angles, up, down = np.arange(0, 181, 2.5), np.linspace(0, 89.9, 200), np.linspace(90, 179.9, 200)
    left.plot(angles, [chf(angle) / 1e3 for angle in angles], label="network")
    left.plot(
        up, MEASURED_CHF / 1e3 * np.cos(np.radians(up)) ** 0.25, "k--", label="eq. 2, from the measured CHF"
    )
    left.plot(down, chf(90) / 1e3 * np.sin(np.radians(down)) ** 0.25, "k:", label="eq. 3, from ours at 90°")
    left.plot(0, MEASURED_CHF / 1e3, "ko", label="measured")
    left.set(xlabel="angle, degrees", ylabel="CHF, kW/m²", ylim=(0, 7.5), xticks=range(0, 181, 30))
    left.legend(loc="upper right")

    curve = vertical_curve()
    peak, least = curve.T_chf - curve.T_sat, curve.T_minimum - curve.T_sat
    wetted, film = np.geomspace(0.08, peak), np.geomspace(least, 60)
    right.loglog(wetted, curve.wetted_flux(curve.T_sat + wetted) / 1e3, label="nucleate")
    right.plot([peak, least], [curve.chf / 1e3, curve.minimum_flux / 1e3], ":", label="transition [ours]")
    right.plot(film, curve.film_flux(curve.T_sat + film) / 1e3, label="film")
    right.axvline(FILM_SUPERHEAT, color="k", linestyle="--", label="a film was measured here")
    right.set(xlabel="wall superheat at 90°, K", ylabel="heat flux, kW/m²")
    right.legend(loc="lower right")
