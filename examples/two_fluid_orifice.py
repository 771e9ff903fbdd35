"""A slit and a round hole in He II, solved in two dimensions.

The slit's place in Konishi's duct hardly moves the CHF, but it sets the lifetime.
"""

from pathlib import Path

import matplotlib.pyplot as plt

from cryonet import twofluid
from cryonet.plots import plot_field

PLACES = (0.005, 0.02, 0.08)  # m from the heater
STEP = 6.5e4  # W/m2, as in the paper's figure 6
DRILLED = twofluid.pipe([(0.05, 0.04), (0.004, 0.01), (0.05, 0.04)])  # length, diameter


def main(folder):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)

    slit = twofluid.critical_heat_flux(twofluid.konishi_duct(L1=0.048, opening=0.5))
    hole = twofluid.critical_heat_flux(twofluid.Case(DRILLED, T_bath=1.8))
    vortices, axes = plt.subplots(2, figsize=(10, 8), layout="constrained")
    names = ("50 % slit", "10 mm round hole")
    for name, chf, ax in zip(names, (slit, hole), axes, strict=True):
        print(f"{name}\n{chf}\n")
        plot_field(chf.field, ax, isotherm_step=0.005)
        ax.set_title(f"{name} at its CHF, {chf.value / 1e3:.1f} kW/m2", loc="left")
    vortices.savefig(folder / "two_fluid_vortices.png", dpi=110)

    print(f"9 % slit\nL1, mm  CHF, kW/m2  lifetime at {STEP / 1e3:g} kW/m2, ms")
    steps, axes = plt.subplots(len(PLACES), figsize=(9, 10.5), layout="constrained")
    lifetimes = []
    for L1, ax in zip(PLACES, axes, strict=True):
        case = twofluid.konishi_duct(L1, opening=0.09)
        chf = twofluid.critical_heat_flux(case, model="gorter-mellink")
        life = twofluid.lifetime(case, STEP)
        lifetimes.append(life.value)
        print(f"{L1 * 1e3:6g}  {chf.value / 1e3:10.2f}  {life.value * 1e3:8.1f}")
        plot_field(life.field, ax, density=0.6)
        ax.set_title(f"L1 = {L1 * 1e3:g} mm, at {life.value * 1e3:.1f} ms", loc="left")
    steps.savefig(folder / "two_fluid_lifetimes.png", dpi=110)
    return slit.value, lifetimes


if __name__ == "__main__":
    main("output")
