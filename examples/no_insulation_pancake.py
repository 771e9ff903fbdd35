"""The sudden discharge of a no-insulation pancake of 30 turns.

When the supply is cut, each turn's current closes through its contact to the next turn.
All of the stored energy then heats the winding. The tape stays superconducting.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet import components as parts
from cryonet.correlations import inductance_matrix, winding_field

TAPE = {"width": 4e-3, "thickness": 1e-4}
RADII = 0.03 + TAPE["thickness"] * (np.arange(30) + 0.5)
MATRIX = inductance_matrix(RADII, 0.0, **TAPE)
CONTACTS = 7e-9 / (2 * np.pi * RADII * TAPE["width"])  # 70 micro-ohm cm2 is typical.

supply = parts.CurrentSource("supply", current=cn.Step(0.0, initial=50.0))
winding = parts.ThermalMass("winding", mass=0.021, material="copper", T_start=20)
turns = [parts.Inductor(f"turn{k}", inductance=MATRIX[k, k]) for k in range(30)]
network = cn.Network().chain(supply, *turns, supply)
network.add(parts.MutualInductance("flux", inductors=turns, inductance=MATRIX))
for turn, resistance in zip(turns, CONTACTS, strict=True):
    contact = parts.Resistor(f"{turn.name} contact", resistance=resistance)
    network.chain(turn.pin_a, contact, turn.pin_b).connect(contact.heat_port, winding)


def main(folder):
    run = cn.simulate(network, t_end=2, start="steady")
    currents = np.transpose([run[f"{turn.name}.current"] for turn in turns])
    per_ampere = [winding_field(a, 0, **TAPE, current=1, r=0, z=0)[1] for a in RADII]
    field, tau = currents @ per_ampere, MATRIX.sum() / CONTACTS.sum()
    print(f"L = {MATRIX.sum() * 1e6:.1f} uH, L/R = {tau:.4f} s")
    print(f"{field[0] * 1e3:.2f} mT and {MATRIX.sum() * 50**2 / 2:.4f} J at the start")

    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    axes[0].semilogy(run.t, field * 1e3, label="30 turns")
    axes[0].semilogy(run.t, field[0] * 1e3 * np.exp(-run.t / tau), "k:", label="lumped")
    axes[0].set(xlabel="time, s", ylabel="field at the centre, mT")
    for t in (0, 0.02, 0.1, 0.4):
        profile = [np.interp(t, run.t, current) for current in currents.T]
        axes[1].plot(range(1, 31), profile, ".-", label=f"{t} s")
    axes[1].set(xlabel="turn, from the inside", ylabel="current along the tape, A")
    axes[2].plot(run.t, run["winding.T"])
    axes[2].set(xlabel="time, s", ylabel="temperature of the winding, K")
    axes[0].legend()
    axes[1].legend(loc=(0.35, 0.2), ncols=2)
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "no_insulation_pancake.png", dpi=100)
    return run, field


if __name__ == "__main__":
    main("output")
