"""The wall of a tube with supercritical parahydrogen, heated far past the pseudo-critical temperature."""

import math
import warnings
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row

import cryonet as cn
from cryonet.components import Inlet, Outlet, Pipe

# Hendricks, Graham, Hsu and Friedman, NASA TN D-3095, run 24-1027: x in mm, and the bulk and the wall in K.
X = np.array([50.8, 88.9, 127, 165.1, 203.2, 254, 292.1, 330.2, 406.4])
BULK = np.array([35.72, 38.44, 40.94, 43.28, 45.44, 48.33, 50.56, 52.89, 58.11])
WALL = np.array([275, 346, 380, 377, 360, 312, 290, 277, 256])
BORE, T_INLET = 5.588e-3, 31.39


@cache
def along_tube(wall_exponent: float | None = None) -> tuple[np.ndarray, ...]:
    """x in mm, the bulk and the wall."""
    load, flow = 4.766e6 * math.pi * BORE, 2741 * math.pi / 4 * BORE**2
    tube = Pipe(
        "tube", length=0.4572, diameter=BORE, inclination=90, heat_load=load, wall_exponent=wall_exponent
    )
    net = cn.Network().chain(Inlet("inlet", T=T_INLET, mass_flow=flow), tube, Outlet("outlet", p=4.611e6))
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        state = cn.steady(net)
    return 1e3 * state["tube.x"], state["tube.T"], state["tube.T_wall"]


def rows() -> Iterator[Row]:
    x, *temperatures = along_tube()
    bulk, wall = (np.interp(X, x, T) for T in temperatures)
    for i in (0, 2, 5, 8):
        yield Row(
            f"wall above the bulk at {X[i]:g} mm", Kind.MEASURED, WALL[i] - BULK[i], wall[i] - bulk[i], "K"
        )
    yield Row(
        f"warming of the bulk at {X[-1]:g} mm", Kind.QUOTED, BULK[-1] - T_INLET, bulk[-1] - T_INLET, "K", 0.05
    )


def draw(left: Axes, right: Axes) -> None:
    x, bulk, wall = along_tube()
    left.plot(x, wall, label="cryonet")
    left.plot(x, along_tube(0)[2], "--", label="with no correction")
    left.plot(X, WALL, "ks", label="measured")
    left.set(xlabel="distance, mm", ylabel="wall, K", ylim=(0, None))
    left.legend(loc="lower left")
    right.plot(x, bulk)
    right.plot(X, BULK, "ks")
    right.set(xlabel="distance, mm", ylabel="bulk, K")
