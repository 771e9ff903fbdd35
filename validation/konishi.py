"""Konishi's duct with an orifice, in He II."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from rows import Finding, Kind, Row, worst
from scipy.optimize import brentq
from separate import superfluid

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, Orifice
from cryonet.correlations import orifice_duct_chf, shiotsu_long_lifetime

BATHS = (1.8, 1.9, 2.0, 2.1)
SCATTER = 0.15
# Fluxes are in kW/m2, and the orifice's distance from the heater in mm.
JOINS_THE_LINE = {80: 30, 20: 50, 5: 80}
OPENINGS, PLACES, FLUXES = (0.5, 0.09), (80, 20, 5), (15, 30, 50, 80, 120)


def network(opening: float, L1: float = 48, T: float = 1.8) -> cn.Network:
    return cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04),
        Duct("first", length=L1 / 1e3, width=0.04, gap=0.01),
        Orifice("orifice", length=0.004, width=0.04 * opening, gap=0.01),
        Duct("second", length=0.096 - L1 / 1e3, width=0.04, gap=0.01),
        Bath("bath", T=T),
    )


def chf(opening: float, L1: float = 48, T: float = 1.8) -> float:
    return cn.critical_heat_flux(network(opening, L1, T)).value / 1e3


def correlation(opening: float, T: float = 1.8) -> float:
    flux = orifice_duct_chf(
        first_length=0.048,
        orifice_length=0.004,
        second_length=0.048,
        width=0.04,
        orifice_width=0.04 * opening,
        T_bath=T,
    )
    return float(flux) / 1e3


@cache
def lifetime(L1: float, flux: float) -> float:
    return cn.lifetime(network(0.09, L1), flux * 1e3).value


def stretches(opening: float, L1: float = 48) -> tuple[superfluid.Stretch, ...]:
    orifice = superfluid.orifice(0.004, 0.04 * opening, opening)
    return superfluid.plain(L1 / 1e3), orifice, superfluid.plain(0.096 - L1 / 1e3)


def separate_chf(opening: float, T: float) -> float:
    return superfluid.critical_flux(sum(length for _, _, length in stretches(opening)), T) / 1e3


def separate_lifetime(L1: float, flux: float) -> float:
    return superfluid.lifetime(stretches(0.09, L1), flux * 1e3, 1.8)


def flux_on_shiotsus_line(L1: float, guess: float) -> float:
    def excess(flux: float) -> float:
        return math.log(lifetime(L1, flux) / shiotsu_long_lifetime(flux * 1e3, 1.8))

    return brentq(excess, guess, 1.5 * guess, rtol=1e-3)


def rows() -> Iterator[Row | Finding]:
    place = chf(0.5, L1=5) / chf(0.5, L1=80)
    yield Finding(
        "CHF at L1 = 5 mm over 80 mm, 50 %", "depends little on L1", place, abs(place - 1) < SCATTER
    )
    place = lifetime(5, 15) / lifetime(80, 15)
    yield Finding("lifetime at L1 = 5 mm over 80 mm, 15 kW/m²", "shorter for a shorter L1", place, place < 1)
    chfs = {(opening, T): chf(opening, T=T) for opening, T in product(OPENINGS, BATHS)}
    change = chfs[0.5, 1.8] / chfs[0.09, 1.8] / (chfs[0.5, 2.1] / chfs[0.09, 2.1])
    yield Finding("CHF of 50 % over 9 %, at 1.8 K over 2.1 K", "higher when colder", change, change > 1.01)
    yield Row(
        "CHF over the correlation, 50 %, L1 = 72 mm", Kind.MEASURED, 1.2, chf(0.5, 72) / correlation(0.5)
    )
    for L1, flux in JOINS_THE_LINE.items():
        case = f"flux at which the lifetime meets Shiotsu's line, L1 = {L1} mm"
        yield Row(case, Kind.MEASURED, flux, flux_on_shiotsus_line(L1, flux), "kW/m²")

    names = {(opening, T): f"{100 * opening:g} %, {T} K" for opening, T in chfs}
    family = {names[case]: (correlation(*case), value) for case, value in chfs.items()}
    yield worst("CHF against eq. 1 [restored]", Kind.CORRELATION, family, "kW/m²", 0.01)
    family = {names[case]: (separate_chf(*case), value) for case, value in chfs.items()}
    yield worst("CHF", Kind.SOLVER, family, "kW/m²", 0.01)
    family = {
        f"L1 = {L1} mm, {flux} kW/m²": (separate_lifetime(L1, flux), lifetime(L1, flux))
        for L1, flux in product(PLACES, FLUXES)
    }
    yield worst("lifetime at 1.8 K", Kind.SOLVER, family, "s", 0.03)


def draw(left: Axes, right: Axes) -> None:
    T = np.linspace(1.8, 2.14, 18)
    for opening in OPENINGS:
        line = np.array([correlation(opening, bath) for bath in T])
        left.fill_between(T, (1 - SCATTER) * line, (1 + SCATTER) * line, color="0.88")
        left.plot(T, [chf(opening, T=bath) for bath in T], label=f"network, {100 * opening:g} % open")
        left.plot(BATHS, [separate_chf(opening, bath) for bath in BATHS], "k+")
    left.fill_between([], [], color="0.88", label="correlation ± measured scatter")
    left.plot([], [], "k+", label="separate solver")
    left.set(xlabel="bath temperature, K", ylabel="CHF, kW/m²", ylim=(0, 32))
    left.legend(loc="upper right")

    fluxes, joins = np.geomspace(9, 150, 16), np.array(list(JOINS_THE_LINE.values()))
    for L1 in PLACES:
        right.loglog(fluxes, [lifetime(L1, flux) for flux in fluxes], label=f"network, L1 = {L1} mm")
        right.plot(FLUXES, [separate_lifetime(L1, flux) for flux in FLUXES], "k+")
    right.plot(fluxes, shiotsu_long_lifetime(fluxes * 1e3, 1.8), "k--", label="Shiotsu's line")
    right.scatter(joins, shiotsu_long_lifetime(joins * 1e3, 1.8), c=["C0", "C1", "C2"], zorder=3)
    right.plot([], [], "ko", label="measured to join it")
    right.set(xlabel="heat flux, kW/m²", ylabel="lifetime at 1.8 K, s", ylim=(1e-3, 20))
    right.legend(loc="lower left")
