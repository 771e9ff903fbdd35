"""A conductor behind an orifice: a brief pulse does not feel where it is, but a slow one does.

It warns, as expected: the wire is thicker than those that were measured in He II.
"""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Bath, Conductor, Duct, Orifice

PLACES = (0.005, 0.02, 0.08)  # m from the conductor
DURATIONS = (0.01, 0.1, 1.0, 10.0)  # s
LENGTH = 0.04  # m, across the closed end of Konishi's duct


def behind_orifice(L1):
    # Disturbed all along its length, it has no front to resolve.
    wire = Conductor("wire", length=LENGTH, diameter=1e-3, copper_ratio=1.65, field=8, current=300, cells=1)
    return cn.Network().chain(
        wire,
        Duct("first", length=L1, width=0.04, gap=0.01),
        Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
        Duct("second", length=0.096 - L1, width=0.04, gap=0.01),
        Bath("bath", T=1.8),
    )


def main(folder, durations=DURATIONS, tolerance=0.02):
    figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
    print("Quench energy in J, for a pulse of", *(f"{t:7g}" for t in durations), " s")
    energies = {}
    for L1 in PLACES:
        net, label = behind_orifice(L1), f"orifice at {L1 * 1e3:g} mm"
        energies[L1] = [
            cn.minimum_quench_energy(net, LENGTH, duration, tolerance=tolerance).value
            for duration in durations
        ]
        print(f"{label:>34}", *(f"{energy:7.3g}" for energy in energies[L1]))
        ax.semilogx(
            durations, [e / t for e, t in zip(energies[L1], durations, strict=True)], "o-", label=label
        )
    ax.set(xlabel="duration of the pulse, s", ylabel="least power that quenches, W", ylim=0)
    ax.legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "conductor_behind_orifice.png", dpi=100)
    return energies


if __name__ == "__main__":
    main("output")
