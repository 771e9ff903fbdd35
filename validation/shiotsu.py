"""Shiotsu's plates and wires in a bath of He II, and his lifetime correlation."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst
from separate import superfluid

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, HeatedWire, HeatSource, Volume
from cryonet.correlations import plate_chf, shiotsu_lifetime, shiotsu_long_lifetime, wire_chf

BATHS = (1.8, 1.9, 2.0, 2.1)
SCATTER = 0.10
OWN_PLATE, KOBAYASHIS_PLATE = (0.04, 0.0103), (0.025, 0.005)
AREA = 0.04 * 0.01
PLATE_BATHS = (1.9, 2.0, 2.1)
SHORT_DUCT_FLUXES = (40, 50, 100)  # kW/m2


def end_wall() -> HeatedSurface:
    return HeatedSurface("heater", length=0.01, width=0.04)


def duct(length: float, T: float) -> cn.Network:
    return cn.Network().chain(end_wall(), Duct("duct", length=length, area=AREA), Bath("bath", T=T))


def immersed_chf(heater: cn.Component, T: float) -> float:
    return cn.critical_heat_flux(cn.Network().chain(heater, Bath("bath", T=T))).value / 1e3


def plate(size: tuple[float, float], T: float) -> float:
    return immersed_chf(HeatedSurface("plate", length=size[0], width=size[1]), T)


def correlation(size: tuple[float, float], T: float) -> float:
    return float(plate_chf(length=size[0], width=size[1], T_bath=T)) / 1e3


def heat_to_lambda(T: float) -> float:
    """In kJ/m3: the seconds for which a closed litre takes a watt."""
    net = cn.Network().chain(HeatSource("source", power=1), Volume("litre", volume=1e-3, T_start=T))
    return cn.lifetime(net).value


def separate_plate(T: float) -> float:
    return superfluid.critical_flux(superfluid.plate_length(*OWN_PLATE), T) / 1e3


def separate_lifetime(length: float, flux: float, T: float = 1.8) -> float:
    return superfluid.lifetime((superfluid.plain(length),), flux * 1e3, T)


def against_the_separate_solver(plates: dict[float, float], endless: list[float]) -> Iterator[Row]:
    family = {f"{T} K": (separate_plate(T), value) for T, value in plates.items()}
    yield worst("CHF of the plate", Kind.SOLVER, family, "kW/m²", 0.01)
    family = {
        f"{T} K": (superfluid.critical_flux(1, T) / 1e3, cn.critical_heat_flux(duct(1, T)).value / 1e3)
        for T in BATHS
    }
    yield worst("CHF of a 1 m duct", Kind.SOLVER, family, "kW/m²", 0.01)
    family = {f"{T} K": (superfluid.heat_to_lambda(T) / 1e3, heat_to_lambda(T)) for T in BATHS}
    yield worst("heat that takes a closed volume to the lambda point", Kind.SOLVER, family, "kJ/m³", 0.01)
    family = {
        f"{T} K": (separate_lifetime(100, 50, T), value) for T, value in zip(BATHS, endless, strict=True)
    }
    yield worst("endless duct's lifetime, 50 kW/m²", Kind.SOLVER, family, "s", 0.03)
    family = {
        f"{flux} kW/m²": (separate_lifetime(0.1, flux), cn.lifetime(duct(0.1, 1.8), flux * 1e3).value)
        for flux in SHORT_DUCT_FLUXES
    }
    yield worst("100 mm duct's lifetime, 1.8 K", Kind.SOLVER, family, "s", 0.03)


def rows() -> Iterator[Row]:
    ratio = plate(KOBAYASHIS_PLATE, 1.9) / plate(OWN_PLATE, 1.9)
    yield Row("CHF of a 5 x 25 mm plate over a 10.3 x 40 mm one", Kind.MEASURED, 1.12, ratio)

    plates = {T: plate(OWN_PLATE, T) for T in PLATE_BATHS}
    family = {f"{T} K": (correlation(OWN_PLATE, T), value) for T, value in plates.items()}
    yield worst("CHF of the plate against eq. 2", Kind.CORRELATION, family, "kW/m²", 0.01)
    family = {
        f"{1e3 * diameter:g} mm": (
            float(wire_chf(diameter=diameter, T_bath=1.9)) / 1e3,
            immersed_chf(HeatedWire("wire", diameter=diameter, length=0.05), 1.9),
        )
        for diameter in (0.08e-3, 0.7e-3)
    }
    yield worst("CHF of a wire at 1.9 K against eq. 1", Kind.CORRELATION, family, "kW/m²", 0.01)
    endless = [cn.lifetime(duct(100, T), 5e4).value for T in BATHS]
    for T, value in zip(BATHS, endless, strict=True):
        case = f"endless duct's lifetime against the q⁻⁴ branch, 50 kW/m², {T} K"
        yield Row(case, Kind.CORRELATION, 1e3 * float(shiotsu_long_lifetime(5e4, T)), 1e3 * value, "ms")
    short = cn.lifetime(duct(100, 1.8), 3e5)
    case = "the same against the q⁻² branch [restored], 300 kW/m², 1.8 K"
    yield Row(case, Kind.CORRELATION, 1e3 * float(shiotsu_lifetime(3e5, 1.8)), 1e3 * short.value, "ms")
    yield from against_the_separate_solver(plates, endless)


def draw(left: Axes, right: Axes) -> None:
    T = np.linspace(1.8, 2.14, 18)
    for size, name in ((KOBAYASHIS_PLATE, "5 x 25 mm"), (OWN_PLATE, "10.3 x 40 mm")):
        line = np.array([correlation(size, bath) for bath in T])
        left.fill_between(T, (1 - SCATTER) * line, (1 + SCATTER) * line, color="0.88")
        left.plot(T, [plate(size, bath) for bath in T], label=f"network, {name}")
    left.fill_between([], [], color="0.88", label="correlation ± measured scatter")
    left.plot(PLATE_BATHS, [separate_plate(bath) for bath in PLATE_BATHS], "k+", label="separate solver")
    left.set(xlabel="bath temperature, K", ylabel="plate's CHF, kW/m²", ylim=(0, None))
    left.legend(loc="lower left")

    fluxes = np.geomspace(15, 400, 24)
    for bath in BATHS:
        ratios = [cn.lifetime(duct(100, bath), q).value / shiotsu_lifetime(q, bath) for q in fluxes * 1e3]
        right.semilogx(fluxes, ratios, label=f"{bath} K")
    right.axhline(1, color="k", linestyle="--")
    right.text(48, 1.04, "unsafe above")
    right.set(xlabel="heat flux, kW/m²", ylabel="endless duct's lifetime / correlation", ylim=(0, 1.8))
    right.legend(loc="lower left")
