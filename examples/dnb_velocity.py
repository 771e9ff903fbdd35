"""Matsumoto's wire in an upflow of liquid hydrogen at 700 kPa: the DNB heat flux against the velocity."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Inlet, Outlet, UpflowChannel

VELOCITIES = (0.5, 0.75, 1, 1.5, 2, 3, 5, 7.5, 10, 12.5, 15)  # m/s
SUBCOOLINGS = (0, 5, 8)  # K
DIAMETERS = (0.008, 0.012)  # m


def wire_in_channel(diameter, subcooling, velocity):
    return cn.Network().chain(
        Inlet("inlet", velocity=velocity, subcooling=subcooling),
        UpflowChannel("channel", diameter=diameter, length=0.2, wire_diameter=0.0007),
        Outlet("outlet", p=7e5),
    )


def main(folder):
    net = wire_in_channel(0.008, subcooling=5, velocity=5)
    print(cn.critical_heat_flux(net), cn.lifetime(net, cn.Exponential(1e4, tau=10)), sep="\n\n")

    fluxes = {
        (D, subcooling): {
            v: cn.critical_heat_flux(wire_in_channel(D, subcooling, v)).value for v in VELOCITIES
        }
        for D in DIAMETERS
        for subcooling in SUBCOOLINGS
    }
    figure, ax = plt.subplots(figsize=(6.5, 4.5), layout="constrained")
    for (D, subcooling), curve in fluxes.items():
        style = f"C{SUBCOOLINGS.index(subcooling)}{'-' if DIAMETERS[0] == D else '--'}"
        label = f"{D * 1e3:g} mm, " + (f"subcooled by {subcooling} K" if subcooling else "saturated")
        ax.plot(VELOCITIES, [q / 1e3 for q in curve.values()], style, label=label)
    ax.set(title="A 0.7 x 200 mm wire in hydrogen at 700 kPa", xlim=(0, 15), ylim=(0, None))
    ax.set(xlabel="inlet velocity, m/s", ylabel="DNB heat flux, kW/m²")
    ax.legend(ncols=2, fontsize="small", loc="lower right")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(path := Path(folder) / "dnb_velocity.png", dpi=100)
    print(f"\nThe plot is in {path}")
    return fluxes


if __name__ == "__main__":
    main("output")
