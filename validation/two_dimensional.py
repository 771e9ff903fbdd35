"""The 2-D two-fluid solver."""

import math
from collections.abc import Iterator
from functools import cache

import konishi
import numpy as np
import shiotsu
import tatsumoto
from matplotlib.axes import Axes
from rows import Finding, Kind, Row, worst
from separate import orifice, superfluid

import cryonet as cn
from cryonet import twofluid
from cryonet.components import Bath, Duct, HeatedSurface, Orifice
from cryonet.errors import collected_warnings
from cryonet.fluids import HeliumII
from cryonet.twofluid import Case, Geometry, Rectangle, Segment, SideHeater, duct, konishi_duct, pipe

HELIUM = HeliumII()
STRAIGHT = Case(duct([(0.1, 0.04)], gap=0.01), 1.8)
# Recorded from an explicit two-fluid program that was not kept.
RECORDED_LENGTH = 0.1785  # m, for the 50 % orifice at 48 mm
RECORDED_LIFETIMES = {(5, 30): 0.049, (20, 50): 0.076}  # s, by mm and kW/m2
SHIOTSU_FACTOR = 0.58
HOLES = ((10, 4), (4, 0.5), (20, 1))  # The diameter and the plate's thickness, in mm.


@cache
def refined_chf(opening: float, L1: float = 48, T: float = 1.8) -> float:
    return cn.critical_heat_flux(cn.refine(konishi.network(opening, L1, T), progress=False)).value / 1e3


@cache
def wall_chf(geometry: Geometry, model: str = "two-fluid") -> float:
    with collected_warnings():  # The warning on side walls quotes these rows.
        return twofluid.critical_heat_flux(Case(geometry, 1.8), model, progress=False).value / 1e3


def side_heated_chf(gap: float, model: str = "two-fluid") -> float:
    geometry = duct([(0.1, gap / 1e3)], gap=0.04, heater=SideHeater(0.045, 0.01), open_ends=("start", "end"))
    return wall_chf(geometry, model)


def with_shiotsus_factor(gap: float) -> float:
    """The side-heated CHF with the mouths added, and the solver's own spreading divided by 0.58^3."""
    narrowing = (5 / gap) ** 3
    along = narrowing * (0.005 / 4 + 0.045)
    mouths = narrowing * superfluid.plate_length(gap / 1e3, 0.04)
    whole = HELIUM.conductivity_integral(1.8) / (1e3 * side_heated_chf(gap, "gorter-mellink")) ** 3
    return superfluid.critical_flux(along + mouths + (whole - along) / SHIOTSU_FACTOR**3, 1.8) / 1e3


def radial_chf(inner: float, outer: float) -> float:
    """Between two discs, from a heated rim to an open one."""
    rims = ([Segment(0, radius, inner, radius)] for radius in (inner, outer))
    return wall_chf(Geometry([Rectangle(0, inner, inner, outer - inner)], *rims, axisymmetric=True))


def spreading_from_a_wall() -> Iterator[Row]:
    wire = superfluid.critical_flux(1e-4 / (2 * SHIOTSU_FACTOR**3), 1.8) / 1e3
    yield Row(
        "CHF of a 0.2 mm wire, against Shiotsu", Kind.CORRELATION, wire, radial_chf(1e-4, 3e-3), "kW/m²"
    )
    family = {f"{gap} mm": (tatsumoto.correlation(gap), with_shiotsus_factor(gap)) for gap in tatsumoto.GAPS}
    yield worst(
        "side-heated CHF with Shiotsu's factor on the spreading",
        Kind.CORRELATION,
        family,
        "kW/m²",
        tatsumoto.SCATTER,
    )


def round_holes() -> Iterator[Row]:
    for diameter, plate in HOLES:
        geometry = pipe([(0.05, 0.04), (plate / 1e3, diameter / 1e3), (0.05, 0.04)])
        lengths = (
            orifice.equivalent_length(
                0.05, diameter / 40, 0.04, plate / 1e3, 0.1 + plate / 1e3, is_round=True
            ),
            twofluid.critical_heat_flux(Case(geometry, 1.8), "gorter-mellink").equivalent_length,
        )
        case = f"equivalent length, gorter-mellink, round hole of {diameter} mm in a plate of {plate} mm"
        yield Row(case, Kind.SOLVER, *lengths, "m", 0.02)
    net = cn.Network().chain(
        HeatedSurface("heater", length=0.04, width=math.pi * 0.01),
        Duct("first", length=0.05, diameter=0.04),
        Orifice("hole", length=0.004, diameter=0.01),
        Duct("second", length=0.05, diameter=0.04),
        Bath("bath", T=1.8),
    )
    rule, refined = (cn.critical_heat_flux(n).value / 1e3 for n in (net, cn.refine(net, progress=False)))
    yield Row(
        "CHF of the round hole of 10 mm, against the network's rule", Kind.CORRELATION, rule, refined, "kW/m²"
    )


def pulse_speed(time: float = 2e-3) -> float:
    case = Case(duct([(0.06, 0.004)], 0.01), 1.8, cell_size=(5e-4, 1e-3))
    run = twofluid.Transient(case, initial_temperature=lambda x, y: 1.8 + 1e-5 * np.exp(-((x / 0.005) ** 2)))
    field = run.advance(time)
    peak = field.T[:, 0].argmax()
    around = slice(peak - 1, peak + 2)
    curvature, slope, _ = np.polyfit(field.centres[0][around], field.T[around, 0] - 1.8, 2)
    return -slope / (2 * curvature) / time


def laminar(
    shape: str, tolerance: float, size: float = 1e-5, flux: float = 10.0, T: float = 1.8
) -> Iterator[Row]:
    geometry, factor = (duct([(0.01, size)], 0.01), 12) if shape == "slit" else (pipe([(0.01, size)]), 32)
    field = twofluid.steady(Case(geometry, T), flux, progress=False).field
    x, entropy = field.centres[0], HELIUM.density(T) * HELIUM.entropy(T)
    london = factor * HELIUM.viscosity(T) * flux / (entropy * T) / size**2
    pressure, temperature = (
        -np.gradient(values[:, 0], x)[x.size // 2] for values in (field.pressure, field.T)
    )
    yield Row(
        f"laminar 10 µm {shape}, London's pressure gradient", Kind.EXACT, london, pressure, "Pa/m", tolerance
    )
    case = f"laminar 10 µm {shape}, temperature gradient"
    yield Row(case, Kind.EXACT, 1e3 * london / entropy, 1e3 * temperature, "mK/m", tolerance)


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
    yield from spreading_from_a_wall()
    exact = (HELIUM.conductivity_integral(1.8) / 0.1) ** (1 / 3)
    found = twofluid.critical_heat_flux(STRAIGHT, progress=False).value
    yield Row("CHF of a straight 100 mm duct", Kind.EXACT, exact / 1e3, found / 1e3, "kW/m²", 0.01)
    found = twofluid.critical_heat_flux(Case(pipe([(0.1, 0.04)]), 1.8), progress=False).value
    yield Row("CHF of a straight 100 mm pipe", Kind.EXACT, exact / 1e3, found / 1e3, "kW/m²", 0.01)
    exact = (HELIUM.conductivity_integral(1.8) / (0.002 / 2 * (1 - 0.1**2))) ** (1 / 3) / 1e3
    case = "CHF of radial flow between discs, 2 to 20 mm"
    yield Row(case, Kind.EXACT, exact, radial_chf(0.002, 0.02), "kW/m²", 0.01)
    sound = HELIUM.second_sound_speed(1.8)
    yield Row("a weak pulse's speed, against second sound", Kind.EXACT, sound, pulse_speed(), "m/s", 0.03)
    yield from laminar("slit", 0.015)
    yield from laminar("round bore", 0.02)
    yield from round_holes()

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
    ratios = [with_shiotsus_factor(gap) / tatsumoto.correlation(gap) for gap in gaps]
    right.plot(gaps, ratios, ".-", label="2-D, with Shiotsu's factor")
    right.set(xlabel="side-heated duct's gap, mm", ylabel="CHF / Tatsumoto's correlation")
    for ax, scatter in ((left, konishi.SCATTER), (right, tatsumoto.SCATTER)):
        ax.axhspan(1 - scatter, 1 + scatter, color="0.88", zorder=0, label="measured scatter")
        ax.axhline(1, color="k", linestyle="--", label="network")
        ax.set_ylim(0.8, 1.65)
        ax.legend(loc="upper left")
