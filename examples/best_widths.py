"""Share a fixed volume of He II among the branches of a tree of ducts so that it takes the most heat."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface

GAP = 0.002  # m
LENGTHS = {"stub": 0.05, "branch": 0.1, "limb": 0.15, "trunk": 0.2}  # m, from the far end to the bath
EVEN_WIDTH = 0.01


def collector():
    """Each duct takes in one more heater's load on its way to the bath."""
    parts = []
    for name, length in LENGTHS.items():
        parts += [
            HeatedSurface(f"{name} heater", length=0.01, width=0.01),
            Duct(name, length=length, width=EVEN_WIDTH, gap=GAP),
        ]
    return cn.Network().chain(*parts, Bath("bath", T=1.9))


def main(folder):
    net, paths = collector(), [f"{name}.width" for name in LENGTHS]
    even, lengths = cn.critical_heat_flux(net).value, np.array(list(LENGTHS.values()))

    def loss(relative_widths):
        """The CHF and all its slopes come from one solve."""
        chf = cn.critical_heat_flux(
            net.with_parameters(dict(zip(paths, EVEN_WIDTH * relative_widths, strict=True)))
        )
        return -chf.value / even, [-chf.sensitivities[path] * EVEN_WIDTH / even for path in paths]

    same_volume = {"type": "eq", "fun": lambda widths: lengths @ (widths - 1) / lengths.sum()}
    best = minimize(
        loss,
        np.ones(len(paths)),
        jac=True,
        bounds=[(0.05, 5)] * len(paths),
        constraints=same_volume,
        tol=1e-10,
    )
    widths = EVEN_WIDTH * best.x
    print(
        f"Even widths take {even:.0f} W/m2. The best take {-best.fun * even:.0f}, after {best.nfev} solves:"
    )
    print(
        *(f"  {name:7} {width * 1e3:5.2f} mm" for name, width in zip(LENGTHS, widths, strict=True)), sep="\n"
    )

    figure, ax = plt.subplots(figsize=(6.5, 3.8), layout="constrained")
    for label, layout in (
        ("even widths", net),
        ("best widths", net.with_parameters(dict(zip(paths, widths, strict=True)))),
    ):
        chf = cn.critical_heat_flux(layout)
        cn.plots.plot_profile(chf, "stub heater", "bath", ax=ax, label=f"{label}, {chf.value:.0f} W/m²")
    ax.legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "best_widths.png", dpi=110)
    return widths, -best.fun


if __name__ == "__main__":
    main("output")
