"""Konishi's duct with an orifice: its place does not move the critical heat flux, but sets the lifetime."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, Orifice

PLACES = (0.005, 0.02, 0.08)  # m from the heater
STEPS = (15e3, 30e3, 50e3, 80e3, 120e3)  # W/m2


def duct_with_orifice(L1):
    """100 x 40 x 10 mm, heated at one end and open to He II at the other, with 9 % of it open at L1."""
    return cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04),
        Duct("first", length=L1, width=0.04, gap=0.01),
        Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
        Duct("second", length=0.096 - L1, width=0.04, gap=0.01),
        Bath("bath", T=1.8, p=101325),
    )


def main(folder):
    net = duct_with_orifice(0.048)
    chf = cn.critical_heat_flux(net)
    print(chf, cn.lifetime(net, heat_flux=3e4), sep="\n\n")

    print("\nLifetime in s after a step of", *(f"{q / 1e3:7g}" for q in STEPS), " kW/m2")
    lifetimes = {L1: [cn.lifetime(duct_with_orifice(L1), q).value for q in STEPS] for L1 in PLACES}
    for L1, row in lifetimes.items():
        print(f"{f'orifice at {L1 * 1e3:g} mm':>29}", *(f"{t:7.4f}" for t in row))

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    cn.plots.plot_profile(chf, "heater", "bath", ax=left)
    left.set_title(f"At the critical heat flux, {chf.value / 1e3:.2f} kW/m²")
    for L1 in PLACES:
        cn.plots.plot_lifetime(
            duct_with_orifice(L1), (8e3, 1e4, *STEPS), label=f"orifice at {L1 * 1e3:g} mm", ax=right
        )
    right.set_title("After a step in heat flux")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(path := Path(folder) / "konishi_duct.png", dpi=100)
    print(f"\nThe plot is in {path}")
    return chf.value, lifetimes


if __name__ == "__main__":
    main("output")
