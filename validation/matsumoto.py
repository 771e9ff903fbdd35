"""Matsumoto's wire in an upward flow of liquid hydrogen."""

import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np
from CoolProp.CoolProp import PropsSI
from matplotlib.axes import Axes
from rows import Finding, Kind, Row, worst
from separate.boiling import dnb_flux

import cryonet as cn
from cryonet.components import Inlet, Outlet, UpflowChannel
from cryonet.correlations.flow_boiling import dnb_heat_flux

SCATTER = 0.15
PIPE_RANGE = (64, 69)  # kW/m2
NUCLEATE_SUPERHEATS, FILM_SUPERHEATS = {4.32: 0.66, 10.6: 1.10, 58.8: 1.67}, {147: 100}  # K, by kW/m2
# By the channel's diameter in mm, the pressure in kPa, the velocity in m/s and the subcooling in K.
CASES = ((8, 400, 0.5, 0), (8, 400, 15, 5), (8, 700, 5, 0), (8, 700, 5, 5), (8, 1100, 5, 0), (12, 700, 5, 0))


def channel_limit(channel: UpflowChannel, p: float, velocity: float, subcooling: float) -> float:
    inlet = Inlet("inlet", velocity=velocity, subcooling=subcooling)
    return cn.critical_heat_flux(cn.Network().chain(inlet, channel, Outlet("outlet", p=p * 1e3))).value / 1e3


def dnb(diameter: float = 8, p: float = 700, velocity: float = 5, subcooling: float = 0) -> float:
    channel = UpflowChannel("channel", diameter=diameter / 1e3, length=0.2, wire_diameter=0.7e-3)
    return channel_limit(channel, p, velocity, subcooling)


def correlation(diameter: float, p: float, velocity: float, subcooling: float) -> float:
    return (
        float(dnb_heat_flux(diameter / 1e3, 0.2, 0.7e-3, p=p * 1e3, velocity=velocity, subcooling=subcooling))
        / 1e3
    )


def separate_dnb(diameter: float, p: float, velocity: float, subcooling: float) -> float:
    return dnb_flux(diameter / 1e3, 0.2, 0.7e-3, p * 1e3, velocity, subcooling) / 1e3


def pipe_superheat(flux: float) -> float:
    """The mean along the heated pipe, once its wall has settled."""
    pipe = UpflowChannel("pipe", diameter=0.006, length=0.25, heat_flux=flux * 1e3, heat_capacity=100)
    net = cn.Network().chain(Inlet("inlet", velocity=5.53, subcooling=0), pipe, Outlet("outlet", p=4e5))
    if flux < PIPE_RANGE[0]:
        wall = cn.steady(net)["pipe.T_wall"]
    else:
        with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
            wall = cn.simulate(net, t_end=3, stop_at_limit=False)["pipe.T_wall"][-1]
    return wall.mean() - PropsSI("T", "P", 4e5, "Q", 0, "ParaHydrogen")


def named(case: tuple[float, ...]) -> str:
    return "{} mm, {} kPa, {} m/s, {} K".format(*case)


def rows() -> Iterator[Row | Finding]:
    pipe = channel_limit(UpflowChannel("pipe", diameter=0.006, length=0.25), 400, 5.53, 0)
    middle, case = sum(PIPE_RANGE) / 2, "DNB flux of a 6 x 250 mm heated pipe, 400 kPa, 5.53 m/s"
    yield Row(case, Kind.MEASURED, middle, pipe, "kW/m²", PIPE_RANGE[1] / middle - 1)
    for regime, superheats in (("nucleate", NUCLEATE_SUPERHEATS), ("film", FILM_SUPERHEATS)):
        for flux, superheat in superheats.items():
            case = f"the same pipe's superheat in {regime} boiling, {flux} kW/m²"
            yield Row(case, Kind.MEASURED, superheat, pipe_superheat(flux), "K")
    ratio = dnb(velocity=15) / dnb(velocity=0.5)
    yield Finding("DNB flux at 15 over 0.5 m/s", "rises with velocity", ratio, ratio > 1)
    ratio = dnb(subcooling=8) / dnb()
    yield Finding("8 K subcooled over saturated", "rises with subcooling", ratio, ratio > 1)
    ratio = dnb(diameter=12) / dnb()
    yield Finding("12 mm over 8 mm", "higher in the wider channel", ratio, ratio > 1)
    ratio = dnb(diameter=12, subcooling=8) / dnb(subcooling=8)
    yield Finding("12 mm over 8 mm, 8 K subcooled", "similar", ratio, abs(ratio - 1) < SCATTER)
    ratio = dnb(p=1100) / dnb(p=400)
    yield Finding("1100 over 400 kPa", "falls with pressure", ratio, ratio < 1)
    ratio = dnb(p=550, velocity=0.5) / dnb(p=400, velocity=0.5)
    yield Finding("550 over 400 kPa, 0.5 m/s", "falls with pressure", ratio, ratio < 1)

    corners = product((8, 12), (400, 1100), (0.5, 15), (0, 8))
    family = {named(case): (correlation(*case), dnb(*case)) for case in corners}
    yield worst("DNB flux against eqs. 2 to 15", Kind.CORRELATION, family, "kW/m²", 0.03)
    family = {named(case): (separate_dnb(*case), dnb(*case)) for case in CASES}
    yield worst("DNB flux", Kind.SOLVER, family, "kW/m²", 0.03)


def draw(left: Axes, right: Axes) -> None:
    velocities = np.geomspace(0.5, 15, 16)
    for subcooling in (8, 0):
        line = np.array([correlation(8, 700, velocity, subcooling) for velocity in velocities])
        left.fill_between(velocities, (1 - SCATTER) * line, (1 + SCATTER) * line, color="0.88")
        fluxes = np.array([dnb(velocity=velocity, subcooling=subcooling) for velocity in velocities])
        left.plot(velocities, fluxes, label=f"network, {subcooling} K subcooled")
    left.fill_between([], [], color="0.88", label="correlation ± measured scatter")
    left.set(xlabel="velocity, m/s", ylabel="DNB flux at 700 kPa, kW/m²", ylim=(0, None))
    left.legend(loc="upper left")

    pressures = np.linspace(400, 1100, 15)
    for velocity in (0.5, 0.7, 1, 5):
        fluxes = np.array([dnb(p=p, velocity=velocity) for p in pressures])
        right.plot(pressures, fluxes / fluxes[0], label=f"network, {velocity} m/s")
    right.axhline(1, color="k", linestyle="--")
    right.set(xlabel="pressure, kPa", ylabel="saturated DNB flux / that at 400 kPa")
    right.legend(loc="lower left")
