"""Three layouts of the cooling holes in a quadrupole's section.

Beam losses heat the He II in the annulus around the beam pipe. The heat crosses the
coil's pole through radial holes, and runs along the yoke's bore to a heat exchanger
at one end. `Pores` stand for the 200 holes. The sizes are only illustrative.
"""

import math
from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Bath, Duct, Pores

LENGTH = 4.0  # m
HOLES = 200 * math.pi / 4 * 0.002**2  # m2, the same in each layout
LOSSES = cn.Profile([0, 1, 3, LENGTH], [1.0, 1.0, 3.0, 7.0])  # W/m
# The stretch of the magnet that has the holes, in m from the heat exchanger.
LAYOUTS = {"all along": (0, LENGTH), "near half": (0, 2), "far half": (2, LENGTH)}


def quadrupole(span):
    annulus = Duct("annulus", length=LENGTH, width=0.45, gap=1.5e-3, heat_load=LOSSES)
    bore = Duct("yoke bore", length=LENGTH, diameter=0.077)
    area = HOLES / (span[1] - span[0])
    holes = Pores("holes", area=area, path=0.06, span_a=span, span_b=span)
    net = cn.Network().chain(Bath("exchanger", T=1.9), bore)
    return net.chain(annulus.wall, holes, bore.wall)


network = quadrupole(LAYOUTS["all along"])


def main(folder):
    figure, ax = plt.subplots(layout="constrained")
    limits = {}
    for name, span in LAYOUTS.items():
        net = quadrupole(span)
        limit = cn.critical_load(net, "annulus.heat_load")
        limits[name] = limit.state["holes.Q"]
        print(f"{name}: the lambda point is reached at {limits[name]:.1f} W")
        state = cn.steady(net)
        label = f"holes: {name}; limit {limits[name]:.0f} W"
        ax.plot(state["annulus.x"], 1e3 * (state["annulus.T"] - 1.9), label=label)
    ax.set(xlabel="distance from the heat exchanger, m")
    ax.set(ylabel="annulus above 1.9 K, mK", title="The same losses of 10 W")
    ax.legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "quadrupole_cooling_holes.png", dpi=110)
    return limits


if __name__ == "__main__":
    main("output")
