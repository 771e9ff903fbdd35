"""The steady and the transient quench limit of an LHC cable.

Beam losses heat a dipole's inner cable at 7 TeV. The heat passes to the He II between
its strands, and leaves through the pores of its insulation and through the polyimide.
The cable's sizes are the LHC's, but those of the insulation are only illustrative.
"""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import Bath, Conductor, Contact, Duct, Pores

AREA = 25e-6  # m2 of metal
UNIT = 1e3 * AREA  # The load of 1 mW/cm3, in W/m.
strands = {"area": AREA, "perimeter": 0.094, "copper_ratio": 1.65, "cells": 2}
cable = Conductor("cable", length=0.1, wetted_fraction=0.5, current=11850, field=8.6, **strands)
helium, bath = Duct("helium", length=0.1, area=1.3e-6, cells=2), Bath("bath", T=1.9)
network = cn.Network().connect(cable.port, helium.wall)
network.chain(helium.wall, Pores("pores", area=1e-5, path=0.005, gap=1e-5), bath)
network.chain(cable.wall, Contact("polyimide", conductance=0.3), bath)


def time_to_quench(loss, T_sharing):
    """The current makes no heat before the quench, so the run leaves it out."""
    net = network.with_parameters({"cable.heat_load": loss * UNIT, "cable.current": 0})
    with warnings.catch_warnings():  # It is meant to pass the lambda point.
        warnings.filterwarnings("ignore", ".*lambda transition")
        run = cn.simulate(net, 200 / loss, rtol=1e-3)
    return np.interp(T_sharing, run["cable.T"].max(axis=1), run.t, right=np.nan)


def main(folder):
    limit = cn.quench_limit(network, "cable.heat_load")
    steady, first = limit.value / UNIT, limit.earlier_limits[0].value / UNIT
    losses = steady * np.array([1.5, 3, 10, 40, 200])
    times = [time_to_quench(loss, limit.state["cable.T"].max()) for loss in losses]
    print(limit)
    figure, ax = plt.subplots(layout="constrained")
    ax.loglog(times, losses, "o-", label="transient quench limit")
    ax.axhline(steady, color="C3", label=f"steady quench limit, {steady:.0f} mW/cm³")
    ax.axhline(first, color="C2", ls="--", label=f"lambda point, {first:.0f} mW/cm³")
    ax.set(xlabel="duration of the loss, s", ylabel="loss, mW/cm³ of metal")
    ax.legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "lhc_cable_limit.png", dpi=110)
    return first, steady, dict(zip(losses, times, strict=True))


if __name__ == "__main__":
    main("output")
