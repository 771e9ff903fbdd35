"""Konishi's duct in two dimensions: the orifice's place hardly moves the CHF, but it sets the lifetime."""

from pathlib import Path

import matplotlib.pyplot as plt

from cryonet import twofluid
from cryonet.plots import plot_field

PLACES = (0.005, 0.02, 0.08)  # m from the heater
STEP = 6.5e4  # W/m2, as in the paper's figure 6


def main(folder):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)

    chf = twofluid.critical_heat_flux(twofluid.konishi_duct(L1=0.048, opening=0.5))
    print(chf)
    vortices, ax = plt.subplots(figsize=(10, 4.2), layout="constrained")
    plot_field(chf.field, ax, isotherm_step=0.005)
    ax.set_title(f"50 % orifice at its CHF, {chf.value / 1e3:.1f} kW/m2", loc="left")
    vortices.savefig(folder / "two_fluid_vortices.png", dpi=150)

    print(f"\n9 % orifice\nL1, mm  CHF, kW/m2  lifetime at {STEP / 1e3:g} kW/m2, ms")
    steps, axes = plt.subplots(len(PLACES), figsize=(9, 10.5), layout="constrained")
    lifetimes = []
    for L1, ax in zip(PLACES, axes, strict=True):
        case = twofluid.konishi_duct(L1, opening=0.09)
        life = twofluid.lifetime(case, STEP)
        lifetimes.append(life.value)
        print(
            f"{L1 * 1e3:6g}  {twofluid.critical_heat_flux(case).value / 1e3:10.2f}  {life.value * 1e3:8.1f}"
        )
        plot_field(life.field, ax)
        ax.set_title(f"L1 = {L1 * 1e3:g} mm, after {life.value * 1e3:.1f} ms", loc="left")
    steps.savefig(folder / "two_fluid_lifetimes.png", dpi=150)
    return chf.value, lifetimes


if __name__ == "__main__":
    main("output")
