"""Loaded ducts, narrow ducts and the chimney of a saturated bath, against closed forms and design rules."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst
from scipy.constants import g
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, Duct, HeatSource
from cryonet.fluids import HeliumII, vapour_pressure

AREA = 1e-4  # m2
DEPTHS = (0.05, 0.2, 1.0)  # m


def limit_flux(duct: Duct, **bath: object) -> float:
    net = cn.Network().chain(HeatSource("source", power=duct.section), duct, Bath("bath", **bath))
    return cn.critical_load(net, "source.power").value / duct.section


def chimney(depth: float, T: float) -> float:
    return limit_flux(
        Duct("duct", length=depth, area=AREA), T=T, saturated=True, depth=depth, conductivity="nist"
    )


def exact_chimney(depth: float, T: float) -> float:
    p = vapour_pressure(T)
    helium = HeliumII(p + HeliumII(p).density(T) * g * depth, "nist")
    return (helium.conductivity_integral(T) / depth) ** (1 / 3)


def slit(gap: float) -> float:
    return limit_flux(Duct("duct", length=0.01, width=1.0, gap=gap), T=1.9)


def exact_slit(gap: float) -> float:
    """The flux for which the integral of dT over the gradient, up to the lambda point, is 10 mm."""
    helium = HeliumII()
    edges = np.linspace(1.9, helium.T_lambda, 4001)
    T = (edges[:-1] + edges[1:]) / 2
    k = helium.conductivity_function(T)
    laminar = 12 * helium.viscosity(T) / (helium.density(T) * helium.entropy(T) * gap) ** 2 / T
    return brentq(lambda q: np.sum(np.diff(edges) / (q**3 / k + laminar * q)) - 0.01, 1.0, 1e6)


def bon_mardion(length: float, T: float) -> float:
    """A fit to measured channels at 1 atm, q^3.4 L = 520 (...) in W and cm. It is from memory."""
    return 1e4 * (520 * (1 - math.exp(-((3 * (2.16 - T)) ** 2.5))) / (100 * length)) ** (1 / 3.4)


def rows() -> Iterator[Row]:
    for length in (0.01, 1.0, 10.0):
        flux = limit_flux(Duct("duct", length=length, area=AREA), T=1.8)
        case = f"channel of {length:g} m at 1.8 K (Bon Mardion's fit, from memory)"
        yield Row(case, Kind.QUOTED, bon_mardion(length, 1.8), flux, "W/m²")
    yield Row(
        "chimney of 20 cm at 2 K (design rule, from memory)", Kind.QUOTED, 1.4e4, chimney(0.2, 2.0), "W/m²"
    )
    family = {f"{T} K, {h} m": (exact_chimney(h, T), chimney(h, T)) for T in (1.8, 2.0, 2.1) for h in DEPTHS}
    yield worst("chimney's limit against depth", Kind.EXACT, family, "W/m²", 1e-4)
    loaded = cn.Network().chain(Duct("duct", length=10, area=AREA, heat_load=1), Bath("bath", T=1.9))
    exact = AREA * (4 * HeliumII().conductivity_integral(1.9) / 10**4) ** (1 / 3)
    found = cn.critical_load(loaded, "duct.heat_load").value
    yield Row("evenly loaded duct with a closed end", Kind.EXACT, exact, found, "W/m", 1e-4)
    family = {f"{gap * 1e6:g} µm": (exact_slit(gap), slit(gap)) for gap in (1e-7, 1e-6, 1e-5)}
    yield worst("narrow slit with the laminar term", Kind.EXACT, family, "W/m²", 0.006)


def draw(left: Axes, right: Axes) -> None:
    depths = np.geomspace(0.02, 2, 9)
    for T in (1.8, 2.0, 2.1):
        (line,) = left.semilogx(depths, [exact_chimney(h, T) / 1e4 for h in depths], label=f"{T} K, exact")
        left.plot(depths, [chimney(h, T) / 1e4 for h in depths], "o", color=line.get_color())
    left.set(xlabel="depth of the chimney, m", ylabel="limit, W/cm²", ylim=(0, None))
    gaps = np.geomspace(1e-7, 1e-4, 10)
    right.loglog(1e6 * gaps, [exact_slit(gap) / 1e3 for gap in gaps], label="exact")
    right.plot(1e6 * gaps, [slit(gap) / 1e3 for gap in gaps], "C0o", label="network")
    right.set(xlabel="gap of a slit 10 mm long, µm", ylabel="limit at 1.9 K, kW/m²")
    left.legend()
    right.legend()
