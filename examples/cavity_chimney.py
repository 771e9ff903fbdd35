"""A superconducting cavity in saturated He II: the heat that its chimney carries before the helium boils."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import Bath, Duct, HeatSource, Mouth, Volume
from cryonet.fluids import saturation_temperature

LENGTH, LEVEL = 0.15, 0.05  # m: the chimney, and the liquid above it in the two-phase pipe
DIAMETERS = np.linspace(0.03, 0.1, 8)  # m


def cavity(diameter=0.055, T=2.0):
    """The vessel and the inlet take the depth of the chimney's foot, and the mouth that of its top."""
    return cn.Network().chain(
        HeatSource("cavity", power=10),
        Volume("vessel", volume=0.023),
        Mouth("inlet", diameter=diameter),
        Duct("chimney", length=LENGTH, diameter=diameter, depth=LENGTH + LEVEL, inclination=90),
        Mouth("mouth", diameter=diameter),
        Bath("pipe", T=T, saturated=True, conductivity="nist"),
    )


def main(folder):
    limit = cn.critical_load(cavity(), "cavity.power")
    print(limit)
    powers = {
        T: [cn.critical_load(cavity(diameter, T), "cavity.power").value for diameter in DIAMETERS]
        for T in (1.8, 2.0, 2.1)
    }

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    depths, helium = LENGTH + LEVEL - limit.state["chimney.x"], cavity()["pipe"].component_record.coolant
    boiling = saturation_temperature([helium.pressure_at(depth) for depth in depths])
    left.plot(limit.state["chimney.T"], 100 * depths, label="helium")
    left.plot(boiling, 100 * depths, "--", label="boiling point")
    left.set(xlabel="temperature, K", ylabel="depth, cm", ylim=(100 * depths.max(), 0))
    left.set_title(f"The 55 mm chimney at its limit, {limit.value:.1f} W")
    left.legend()
    for T, row in powers.items():
        right.plot(1e3 * DIAMETERS, row, "o-", label=f"{T} K")
    right.set(xlabel="diameter of the chimney, mm", ylabel="limit, W", ylim=(0, None))
    right.legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "cavity_chimney.png", dpi=100)
    return limit, powers


if __name__ == "__main__":
    main("output")
