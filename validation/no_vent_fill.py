"""The final pressure of closed, evacuated tanks that NASA filled with liquid hydrogen."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from CoolProp.CoolProp import PropsSI
from matplotlib.axes import Axes
from rows import Kind, Row

import cryonet as cn
from cryonet.components import Inlet, Pump, Tank, ThermalConductor, ThermalMass


class Fill(NamedTuple):
    volume: float
    wall_mass: float
    T_wall: float
    T_inlet: float
    kg_per_hour: float
    fill: float
    kPa: float


# Taylor and Chato, NASA TM-106018, table I; Chato, NASA TM-106293, table 1.
LARGE, SMALL = (4.96, 149.63), (2.0105, 110.2)
FILLS = {
    "Fill18": Fill(*LARGE, 21.7, 22.2, 495.0, 0.94, 177.0),
    "Fill20": Fill(*LARGE, 126.1, 22.4, 337.7, 0.94, 257.0),
    "K2091": Fill(*LARGE, 18.1, 23.4, 442.2, 0.94, 204.0),
    "324": Fill(*SMALL, 86.4, 20.56, 397.8, 0.97, 204.8),
    "326": Fill(*SMALL, 84.1, 17.33, 493.1, 0.94, 57.2),
    "328": Fill(*SMALL, 84.7, 17.11, 749.3, 0.93, 55.2),
}
# In Pa: just above the triple point. In W/K: enough for the wall to end at the temperature of the liquid.
EVACUATED, WALL_CONDUCTANCE = 7.2e3, 500.0


@cache
def filling(test: Fill) -> tuple[np.ndarray, np.ndarray]:
    """The fill and the pressure in kPa, up to the fill at which the test ended."""
    p, density = (PropsSI(wanted, "T", test.T_inlet, "Q", 0, "ParaHydrogen") for wanted in "PD")
    flow = test.kg_per_hour / 3600
    tank = Tank("tank", volume=test.volume, fluid="ParaHydrogen", p_start=EVACUATED, fill=0, stratification=1)
    wall = ThermalMass("wall", mass=test.wall_mass, material="Al 6061", T_start=test.T_wall)
    net = cn.Network().chain(Inlet("supply", p=p), Pump("feed", mass_flow=flow), tank.bottom)
    net.chain(wall, ThermalConductor("film", conductance=WALL_CONDUCTANCE), tank.coolant)
    run = cn.simulate(net, 1.005 * test.fill * test.volume * density / flow)
    fill = np.linspace(0.01, test.fill, 100)
    return fill, np.interp(fill, run["tank.fill"], run["tank.p"] / 1e3)


def rows() -> Iterator[Row]:
    for name, test in FILLS.items():
        case = f"final pressure of test {name}: wall at {test.T_wall:g} K, inlet at {test.T_inlet:g} K"
        yield Row(case, Kind.MEASURED, test.kPa, filling(test)[1][-1], "kPa")


def draw(left: Axes, right: Axes) -> None:
    for name, test in FILLS.items():
        axes = left if test.volume == LARGE[0] else right
        (line,) = axes.plot(*filling(test), label=name)
        axes.plot(test.fill, test.kPa, "s", color=line.get_color())
        axes.set(xlabel="fill", ylabel="pressure, kPa", title=f"{test.volume:.3g} m³; squares are measured")
        axes.legend()
