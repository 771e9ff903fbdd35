"""A REBCO tape in flowing liquid hydrogen: its quench energy and its velocity against the current."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Inlet, Outlet, Tape, UpflowChannel
from cryonet.materials import REBCO

CURRENTS = (330.0, 380.0, 430.0)  # A
# Scaled to a SuperPower tape that Wimbush, Strickland and Pantoja measured: 118.8 A per mm of width.
SUPERCONDUCTOR = REBCO().scaled_to(4 * 118.8, area=4e-3 * 1e-6, T=20, B=5)


def tape_in_channel(current):
    tape = Tape("tape", length=0.2, width=4e-3, superconductor=SUPERCONDUCTOR, field=5, current=current)
    channel = UpflowChannel("channel", diameter=8e-3, length=0.2)
    inlet, outlet = Inlet("inlet", velocity=2.0, T=21), Outlet("outlet", p=4e5)
    return cn.Network().chain(inlet, channel, outlet).connect(channel.wall, tape.port)


def main(folder, currents=CURRENTS, tolerance=0.2, resolution=0.3):
    """The coarse mesh saves time. It takes about 1 % from the velocities."""
    energies, speeds = [], []
    for current in currents:
        net = tape_in_channel(current)
        found = cn.minimum_quench_energy(net, duration=1e-3, tolerance=tolerance, resolution=resolution)
        energies.append(found.value)
        speeds.append(cn.propagation_velocity(net, resolution=resolution).value)
        print(
            f"At {current:g} A its margin is {cn.temperature_margin(net).value:.1f} K. It survives "
            f"{energies[-1] * 1e3:.0f} mJ, and a normal zone spreads at {speeds[-1] * 100:.0f} cm/s."
        )

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    left.plot(currents, [energy * 1e3 for energy in energies], "o-")
    left.set(xlabel="current, A", ylabel="minimum quench energy, mJ", ylim=(0, 1.1e3 * max(energies)))
    right.plot(currents, [speed * 100 for speed in speeds], "o-")
    right.set(xlabel="current, A", ylabel="propagation velocity, cm/s", ylim=(0, 110 * max(speeds)))
    figure.suptitle("A 4 mm REBCO tape in 5 T, in hydrogen at 21 K and 2 m/s")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "tape_in_hydrogen.png", dpi=100)
    return energies, speeds


if __name__ == "__main__":
    main("output")
