"""The delays of the protection heaters in two Nb3Sn magnets: the 11 T dipole MBHSP01, and HQ01e."""

import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row

import cryonet as cn
from cryonet.components import Bar, Conductor, Contact, FixedTemperature, QuenchHeater

# Salmi et al., arXiv:1401.3939. The delays, in ms by the current in kA, were read from its plots by a model.
DIPOLE = {  # By the polyimide in um, and the bath in K.
    (76, 1.9): {7.5: 78, 9.9: 43},
    (203, 1.9): {7.5: 207, 9.9: 90.5},
    (76, 4.6): {7.0: 69, 8.5: 47},
    (203, 4.5): {7.0: 158, 8.5: 98},
}
HQ = {1.9: {5: 39.2, 14: 8.0}, 4.4: {5: 33.9, 14: 7.3}}
# In K: from Summers's surface with the authors' constants, through the short-sample current at 1.9 K.
DIPOLE_SHARING = {7.0: 11.43, 7.5: 11.09, 8.5: 10.41, 9.9: 9.45}
# Turns 2 and 7 of HQ: the covered length in m, the share of the peak field, and the authors' Tcs by kA.
HQ_TURNS = ((0.02, 0.75, {5: 14.2, 14: 9.6}), (0.07, 0.66, {5: 14.4, 14: 10.4}))
HQ_PERIOD = 0.12  # m
EDGE = 1e-3  # m: the cable's thickness, which cancels.
PERFECT = 1e3  # W/(m K)


def heated_cable(
    T: float, width: float, filled: float, inner: float, cable: dict[str, Any], heater: dict[str, Any]
) -> cn.Network:
    """A cable without current. G10 fills the share `filled` of it, and lies `inner` thick on its far edge."""
    length, metal = cable["length"], (1 - filled) * width * EDGE
    conductor = Conductor(
        "cable", area=metal, perimeter=EDGE, superconductor="Nb3Sn", current=0, wetted_fraction=0, **cable
    )
    filler = Bar("filler", length=length, area=filled * width * EDGE, material="G10", checks_mesh=False)
    strip, bath = QuenchHeater("heater", width=EDGE, **heater), FixedTemperature("bath", T=T)
    net = cn.Network().connect(strip.wall, conductor.wall)
    net.chain(conductor.wall, Contact("bond", conductance=PERFECT), filler.wall)
    net.chain(conductor.wall, Contact("inner", perimeter=EDGE, thickness=inner, material="G10"), bath)
    return net.chain(strip.back, Contact("outer", conductance=PERFECT), bath)


def discharge(flux: float, tau: float, length: float) -> cn.Signal:
    return cn.Step(flux * EDGE * length) * cn.Exponential.dump(1.0, start=0.0, tau=tau / 2)


def delay(net: cn.Network, T_sharing: float, t_end: float) -> float:
    """In ms. It is infinite if the cable stays below that temperature."""
    t = np.linspace(0, t_end, 501)
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):  # Of the materials' ranges.
        T = cn.simulate(net, t_end, t_eval=t, rtol=1e-4)["cable.T"].max(axis=1)
    return 1e3 * float(np.interp(T_sharing, np.maximum.accumulate(T), t, right=np.inf))


@cache
def dipole_delay(polyimide: float, T: float, current: float, slices: int = 6) -> float:
    field = 0.82 * 0.0023 * (1e3 * current) ** 0.9062
    cable = {"length": 0.1, "copper_ratio": 1.13, "rrr": 100, "field": field}
    layers = {"insulation_thickness": 1e-6 * polyimide, "wrap_thickness": 200e-6, "backing_thickness": 640e-6}
    heater = {"length": 0.1, "power": discharge(18.5e4, 0.025, 0.1), "slices": slices, **layers}
    return delay(heated_cable(T, 14.88e-3, 0.13, 706e-6, cable, heater), DIPOLE_SHARING[current], 0.5)


@cache
def hq_delay(T: float, current: float, slices: int = 6) -> float:
    """That of the turn which quenches first. Half of a period is enough, by symmetry."""
    layers = {"insulation_thickness": 25.4e-6, "wrap_thickness": 90e-6, "backing_thickness": 300e-6}
    delays = []
    for covered, share, T_sharing in HQ_TURNS:
        field = share * 0.00127 * (1e3 * current) ** 0.9505
        cable = {"length": HQ_PERIOD / 2, "copper_ratio": 1.05, "rrr": 190, "field": field}
        power = discharge(50e4, 0.04, covered / 2)
        heater = {"length": covered / 2, "power": power, "backing": "G10", "slices": slices, **layers}
        delays.append(delay(heated_cable(T, 15e-3, 0.12, 708e-6, cable, heater), T_sharing[current], 0.06))
    return min(delays)


def rows() -> Iterator[Row]:
    for (polyimide, T), delays in DIPOLE.items():
        for current, measured in delays.items():
            case = f"dipole, {polyimide} µm of polyimide, {T} K, {current} kA"
            yield Row(case, Kind.MEASURED, measured, dipole_delay(polyimide, T, current), "ms")
    for T, delays in HQ.items():
        for current, measured in delays.items():
            yield Row(f"HQ, {T} K, {current} kA", Kind.MEASURED, measured, hq_delay(T, current), "ms")


def draw(left: Axes, right: Axes) -> None:
    def compare(ax: Axes, label: str, measured: dict[Any, Any], computed: list[float]) -> None:
        (line,) = ax.plot(list(measured), computed, "o-", label=label)
        ax.plot(list(measured), list(measured.values()), "s", color=line.get_color(), fillstyle="none")

    for (polyimide, T), delays in DIPOLE.items():
        compare(left, f"{polyimide} µm, {T} K", delays, [dipole_delay(polyimide, T, i) for i in delays])
    for T, delays in HQ.items():
        compare(right, f"{T} K", delays, [hq_delay(T, current) for current in delays])
    for ax, magnet in ((left, "11 T dipole"), (right, "HQ")):
        ax.set(xlabel="current, kA", ylabel="delay, ms", yscale="log")
        ax.set_ylim(top=1.6 * ax.get_ylim()[1])
        ax.legend(title=f"{magnet}; squares are measured", ncols=2)
