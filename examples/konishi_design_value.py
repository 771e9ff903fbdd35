"""A design value for Konishi's duct: the heat flux that 95 % of such ducts take."""

from pathlib import Path

import matplotlib.pyplot as plt
from scipy.stats import norm, uniform

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, Orifice

net = cn.Network().chain(
    HeatedSurface("heater", length=0.01, width=0.04),
    Duct("first", length=0.048, width=0.04, gap=0.01),
    Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
    Duct("second", length=0.048, width=0.04, gap=0.01),
    Bath("bath", T=1.8),
)
# The tolerances are typical, and not those of the experiment.
TOLERANCES = {
    "orifice.width": uniform(3.6e-3, 4e-4),  # From 3.6 to 4 mm.
    "orifice.length": norm(4e-3, 1e-4),
    "second.length": norm(0.048, 2e-3),
}


def main(folder):
    nominal = cn.critical_heat_flux(net).value
    spread = cn.uncertainty(net, TOLERANCES, samples=128, scatter=True)
    design = spread.quantile(0.05)
    print(spread)
    print(f"Design value: {design:.0f} +- {design.error:.0f} W/m2, of {nominal:.0f}.")

    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.8), layout="constrained")
    spread.plot(ax=left)
    cn.plots.plot_importance(spread, ax=right)
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "konishi_design_value.png", dpi=100)
    return nominal, spread


if __name__ == "__main__":
    main("output")
