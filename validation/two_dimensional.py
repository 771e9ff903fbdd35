"""The 2-D two-fluid solver."""

import warnings
from collections.abc import Iterator
from functools import cache

import konishi
import numpy as np
import shiotsu
import tatsumoto
from matplotlib.axes import Axes
from rows import Finding, Kind, Row, worst
from separate import orifice

import cryonet as cn
from cryonet import twofluid
from cryonet.fluids import HeliumII
from cryonet.twofluid import Case, SideHeater, duct, konishi_duct

HELIUM = HeliumII()
STRAIGHT = Case(duct([(0.1, 0.04)], gap=0.01), 1.8)
# Recorded from an explicit two-fluid program that was not kept.
RECORDED_LENGTH = 0.1785  # m, for the 50 % orifice at 48 mm
RECORDED_LIFETIMES = {(5, 30): 0.049, (20, 50): 0.076}  # s, by mm and kW/m2


@cache
def refined_chf(opening: float, L1: float = 48, T: float = 1.8) -> float:
    return cn.critical_heat_flux(cn.refine(konishi.network(opening, L1, T), progress=False)).value / 1e3


@cache
def side_heated_chf(gap: float) -> float:
    geometry = duct([(0.1, gap / 1e3)], gap=0.04, heater=SideHeater(0.045, 0.01), open_ends=("start", "end"))
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):  # It quotes these rows.
        return twofluid.critical_heat_flux(Case(geometry, 1.8), progress=False).value / 1e3


def pulse_speed(time: float = 2e-3) -> float:
    case = Case(duct([(0.06, 0.004)], 0.01), 1.8, cell_size=(5e-4, 1e-3))
    run = twofluid.Transient(case, initial_temperature=lambda x, y: 1.8 + 1e-5 * np.exp(-((x / 0.005) ** 2)))
    field = run.advance(time)
    peak = field.T[:, 0].argmax()
    around = slice(peak - 1, peak + 2)
    curvature, slope, _ = np.polyfit(field.centres[0][around], field.T[around, 0] - 1.8, 2)
    return -slope / (2 * curvature) / time


def laminar_slit(slit: float = 1e-5, flux: float = 10.0, T: float = 1.8) -> Iterator[Row]:
    field = twofluid.steady(Case(duct([(0.01, slit)], 0.01), T), flux, progress=False).field
    x, entropy = field.centres[0], HELIUM.density(T) * HELIUM.entropy(T)
    london = 12 * HELIUM.viscosity(T) * flux / (entropy * T) / slit**2
    pressure, temperature = (
        -np.gradient(values[:, 0], x)[x.size // 2] for values in (field.pressure, field.T)
    )
    yield Row("laminar 10 µm slit, London's pressure gradient", Kind.EXACT, london, pressure, "Pa/m", 0.015)
    case = "the same, temperature gradient"
    yield Row(case, Kind.EXACT, 1e3 * london / entropy, 1e3 * temperature, "mK/m", 0.015)


def against_the_papers() -> Iterator[Row | Finding]:
    ratio = refined_chf(0.5, 72) / konishi.correlation(0.5)
    yield Row("CHF over the correlation, 50 %, L1 = 72 mm", Kind.MEASURED, 1.2, ratio)
    place = refined_chf(0.5, 5) / refined_chf(0.5, 80)
    case = "CHF at L1 = 5 mm over 80 mm, 50 %"
    yield Finding(case, "depends little on L1", place, abs(place - 1) < konishi.SCATTER)
    cold, warm = (refined_chf(0.5, T=T) / refined_chf(0.09, T=T) for T in (1.8, 2.1))
    case = "CHF of 50 % over 9 %, at 1.8 K over 2.1 K"
    yield Finding(case, "higher when colder", cold / warm, cold / warm > 1.01)
    for opening in (0.5, 0.09):
        case = f"CHF of the {100 * opening:g} % orifice, L1 = 48 mm"
        yield Row(case, Kind.CORRELATION, konishi.correlation(opening), refined_chf(opening), "kW/m²")
    for gap in (2, 5, 10, 20):
        case = f"CHF of Tatsumoto's duct, {gap} mm gap"
        yield Row(case, Kind.CORRELATION, tatsumoto.correlation(gap), side_heated_chf(gap), "kW/m²")


def rows() -> Iterator[Row | Finding]:
    yield from against_the_papers()
    exact = (HELIUM.conductivity_integral(1.8) / 0.1) ** (1 / 3)
    found = twofluid.critical_heat_flux(STRAIGHT, progress=False).value
    yield Row("CHF of a straight 100 mm duct", Kind.EXACT, exact / 1e3, found / 1e3, "kW/m²", 0.01)
    sound = HELIUM.second_sound_speed(1.8)
    yield Row("a weak pulse's speed, against second sound", Kind.EXACT, sound, pulse_speed(), "m/s", 0.03)
    yield from laminar_slit()

    family = {
        f"{flux} kW/m²": (
            shiotsu.separate_lifetime(0.1, flux),
            twofluid.lifetime(STRAIGHT, flux * 1e3, progress=False).value,
        )
        for flux in shiotsu.SHORT_DUCT_FLUXES
    }
    yield worst("straight duct's lifetime, against 1-D", Kind.SOLVER, family, "s", 0.03)
    for opening, L1 in ((0.5, 20), (0.09, 48)):
        result = twofluid.critical_heat_flux(
            konishi_duct(L1 / 1e3, opening), "gorter-mellink", progress=False
        )
        case = f"equivalent length, gorter-mellink, {100 * opening:g} %, L1 = {L1} mm"
        reference = orifice.equivalent_length(L1 / 1e3, opening)
        yield Row(case, Kind.SOLVER, reference, result.equivalent_length, "m", 0.03)
    length = twofluid.critical_heat_flux(konishi_duct(0.048, 0.5), progress=False).peak_equivalent_length
    yield Row(
        "equivalent length, two-fluid, 50 %, L1 = 48 mm", Kind.RECORDED, RECORDED_LENGTH, length, "m", 0.03
    )
    for (L1, flux), reference in RECORDED_LIFETIMES.items():
        life, case = (
            twofluid.lifetime(konishi_duct(L1 / 1e3, 0.09), flux * 1e3, progress=False),
            f"L1 = {L1} mm",
        )
        yield Row(f"lifetime, 9 %, {case}, {flux} kW/m²", Kind.RECORDED, reference, life.value, "s", 0.06)
        accounted = life.energy.stored + life.energy.released
        case = f"heat stored and released against that supplied, 9 %, {case}"
        yield Row(case, Kind.EXACT, life.energy.supplied, accounted, "J", 0.005)


def draw(left: Axes, right: Axes) -> None:
    places, gaps = (5, 10, 20, 48, 72, 80), tatsumoto.GAPS
    for opening in (0.5, 0.09):
        ratios = [refined_chf(opening, L1) / konishi.correlation(opening) for L1 in places]
        left.plot(places, ratios, ".-", label=f"2-D, {100 * opening:g} % open")
    left.plot(72, 1.2, "ko", label="measured, 50 % open")
    left.set(xlabel="orifice's distance L1, mm", ylabel="CHF / Konishi's correlation")
    right.plot(gaps, [side_heated_chf(gap) / tatsumoto.correlation(gap) for gap in gaps], ".-", label="2-D")
    right.set(xlabel="side-heated duct's gap, mm", ylabel="CHF / Tatsumoto's correlation")
    for ax, scatter in ((left, konishi.SCATTER), (right, tatsumoto.SCATTER)):
        ax.axhspan(1 - scatter, 1 + scatter, color="0.88", zorder=0, label="measured scatter")
        ax.axhline(1, color="k", linestyle="--", label="network")
        ax.set_ylim(0.8, 1.65)
        ax.legend(loc="upper left")
