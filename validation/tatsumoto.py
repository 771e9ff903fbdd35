"""Tatsumoto's duct with a heater in one wall, in He II."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from rows import Finding, Kind, Row, worst
from separate import superfluid

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedDuct, Mouth
from cryonet.correlations import side_heated_duct_chf
from cryonet.fluids import HeliumII

BATHS = (1.8, 1.9, 2.0, 2.1)
SCATTER = 0.13
WIDE_PLATE_FACTOR = 78.0  # 1/m
GAPS = (2, 3, 5, 10, 15, 20)  # mm


def chf(gap: float, T: float = 1.8) -> float:
    section, bath = {"width": 0.04, "gap": gap / 1e3}, Bath("bath", T=T)
    net = cn.Network().chain(
        bath,
        Mouth("left mouth", **section),
        Duct("left", length=0.045, **section),
        HeatedDuct("heater", length=0.01, **section),
        Duct("right", length=0.045, **section),
        Mouth("right mouth", **section),
        bath,
    )
    return cn.critical_heat_flux(net).value / 1e3


def correlation(gap: float, T: float = 1.8) -> float:
    flux = side_heated_duct_chf(
        heated_length=0.01, unheated_length=0.045, width=0.04, gap=gap / 1e3, T_bath=T
    )
    return float(flux) / 1e3


def separate_chf(gap: float) -> float:
    return superfluid.critical_flux(superfluid.side_heated_length(0.01, 0.045, 0.04, gap / 1e3), 1.8) / 1e3


def flux_at_unit_factor(T: float) -> float:
    return float(HeliumII().conductivity_integral(T)) ** (1 / 3) / 1e3


def rows() -> Iterator[Row | Finding]:
    chfs = {(gap, T): chf(gap, T) for gap, T in product(GAPS, (1.8, 2.1))}
    ratio, plate = chfs[5, 1.8] / chfs[2, 1.8], WIDE_PLATE_FACTOR ** (1 / 3) * flux_at_unit_factor(1.8)
    yield Row("CHF at a 5 mm gap over 2 mm", Kind.MEASURED, 5 / 2, ratio, "", SCATTER)
    case = "CHF at a 20 mm gap against an endlessly wide plate's, 1.8 K"
    yield Row(case, Kind.MEASURED, plate, chfs[20, 1.8], "kW/m²", SCATTER)
    cold, warm = ((chfs[5, T] / flux_at_unit_factor(T)) ** 3 for T in (1.8, 2.1))
    case = "geometric factor at 1.8 K over 2.1 K, 5 mm gap"
    yield Finding(case, "independent of the bath", cold / warm, abs(cold / warm - 1) < SCATTER)
    family = {f"{gap} mm, {T} K": (correlation(gap, T), value) for (gap, T), value in chfs.items()}
    yield worst("CHF against eqs. 1 to 6 [restored]", Kind.CORRELATION, family, "kW/m²", 0.01)
    family = {f"{gap} mm": (separate_chf(gap), chfs[gap, 1.8]) for gap in GAPS}
    yield worst("CHF at 1.8 K", Kind.SOLVER, family, "kW/m²", 0.01)


def draw(left: Axes, right: Axes) -> None:
    gaps = np.geomspace(2, 20, 16)
    chfs = {T: np.array([chf(gap, T) for gap in gaps]) for T in BATHS}
    for T in (1.8, 2.0, 2.1):
        line = np.array([correlation(gap, T) for gap in gaps])
        left.fill_between(gaps, (1 - SCATTER) * line, (1 + SCATTER) * line, color="0.88")
        left.plot(gaps, chfs[T], label=f"network, {T} K")
    left.fill_between([], [], color="0.88", label="correlation ± measured scatter")
    left.plot(GAPS, [separate_chf(gap) for gap in GAPS], "k+", label="separate solver")
    left.set(xlabel="gap, mm", ylabel="CHF, kW/m²", ylim=(0, 115))
    left.legend(loc="upper left")

    for T, marker in zip(BATHS, ("o", "x", "+", "."), strict=True):
        right.loglog(gaps, (chfs[T] / flux_at_unit_factor(T)) ** 3, marker, label=f"network, {T} K")
    right.axhline(WIDE_PLATE_FACTOR, color="k", linestyle="--", label="endlessly wide plate")
    right.set(xlabel="gap, mm", ylabel="geometric factor, 1/m")
    right.legend(loc="lower right")
