"""A helium thermosiphon: how its flow starts from rest, and how it grows with the load up to the limit."""

import math
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import Inlet, Outlet, Pipe

HEIGHT, BORE = 5.0, 0.014


def thermosiphon(heat_load):
    """Liquid sinks from a phase separator, and returns to it through a heated riser."""
    return cn.Network().chain(
        Inlet("separator", fluid="helium", p=1.25e5),
        Pipe("downcomer", length=HEIGHT, diameter=0.03, inclination=-90),
        Pipe("riser", length=HEIGHT, diameter=BORE, inclination=90, heat_load=heat_load),
        Outlet("return", p=1.25e5),
    )


def main(folder):
    limit = cn.critical_load(thermosiphon(1), "riser.heat_load")
    print(limit)
    print(f"That is {limit.value / (math.pi * BORE):.0f} W/m2 on the wall.")
    loads = np.linspace(0.02, 0.98, 15) * limit.value
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):  # It has been given above.
        states = [cn.steady(thermosiphon(load)) for load in loads]
        run = cn.simulate(thermosiphon(4.4), t_end=40, rtol=1e-4)

    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    axes[0].plot(run.t, 1e3 * run["riser.port_a.m_flow"], label="into the riser")
    axes[0].plot(run.t, 1e3 * run["return.port.m_flow"], label="out of it")
    axes[0].set(xlabel="time after 4.4 W/m are switched on, s", ylabel="flow, g/s")
    axes[0].legend()
    axes[1].plot(loads, [1e3 * state["return.port.m_flow"] for state in states])
    axes[1].set(xlabel="load, W/m", ylabel="steady flow, g/s", ylim=(0, None))
    axes[2].plot(loads, [state["riser.quality"][-1] for state in states])
    axes[2].set(xlabel="load, W/m", ylabel="share of vapour at the top, by mass")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "thermosiphon.png", dpi=100)
    return limit, run


if __name__ == "__main__":
    main("output")
