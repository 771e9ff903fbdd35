"""A quench in the cable-in-conduit conductor of Wendelstein 7-X, beside THEA's result. It takes a minute."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import CableInConduit, Inlet, Outlet
from cryonet.materials import Material, NbTi

# The conductor's data and THEA's result are from L. D'Angelo's (IPP) fork of OPENSC2.
T = [4, 6, 10, 15, 20, 30, 40, 60, 80, 100, 120, 150]
SPECIFIC_HEAT = [0.259, 0.505, 1.43, 3.84, 8.85, 32.1, 76.6, 213, 359, 484, 581, 687]
CONDUCTIVITY = [14.8, 23.5, 41.9, 65.3, 87.8, 128, 159, 198, 216, 223, 224, 222]
RESISTIVITY = 1e-9 * np.array([8.2, 8.2, 8.2, 8.2, 8.21, 8.3, 8.59, 9.78, 11.6, 13.7, 16, 19.6])
AL_6063 = Material(
    "Al 6063", 2560, *(np.column_stack([T, y]) for y in (SPECIFIC_HEAT, CONDUCTIVITY, RESISTIVITY))
)
NBTI = NbTi(fit={"C0": 1.68512e11, "alpha": 1, "beta": 1.54, "gamma": 2.1, "Tc0": 9.03, "Bc20": 14.61})
THEA_TIMES = [0.2, 0.5, 1, 2, 3, 4, 5, 7, 10]
THEA = {
    "strands at 80.24 m, K": [21.6, 40.6, 59.6, 87.3, 106.7, 119.9, 127.9, 135.3, 137.7],
    "pressure there, MPa": [0.791, 1.039, 1.445, 1.812, 1.864, 1.779, 1.62, 1.302, 0.932],
    "voltage, V": [0.073, 0.254, 0.749, 1.917, 2.758, 2.992, 2.701, 1.96, 1.035],
}


def conductor():
    strands = {"strand_area": 62e-6, "copper_ratio": 2.6, "rrr": 160, "superconductor": NBTI, "n_value": 25}
    helium = {"helium_area": 37.458e-6, "hydraulic_diameter": 0.37641e-3, "void_fraction": 0.375}
    cooling = {"wetted_perimeter": 0.3626, "laminar_nusselt": 0, "transient_cooling": True}
    jacket = {"jacket_area": 151.08e-6, "jacket_material": AL_6063, "jacket_carries_current": True}
    jacket |= {"jacket_perimeter": 0.03541, "jacket_contact": 1.771}
    insulation = {"insulation_area": 38.4e-6, "insulation_contact": 30.3}
    dump = cn.Table([0.895, 4.615, 5, 6, 7, 8, 9, 10], [15320, 7400, 6697, 5305, 4202, 3329, 2637, 2089])
    drive = {"current": dump, "field": 5.64, "field_follows_current": True}
    pulse = {
        "disturbance": cn.Pulse(20, duration=0.1),
        "disturbance_length": 0.1,
        "disturbance_position": 80.05,
    }
    parts = strands | helium | cooling | jacket | insulation | drive | pulse
    cable = CableInConduit("cable", length=146, friction="darcy-forchheimer", **parts)
    return cn.Network().chain(
        Inlet("inlet", fluid="helium", p=362e3, T=4.1), cable, Outlet("outlet", p=326e3)
    )


def main(folder, t_end=10, resolution=0.5):
    times = np.linspace(0, t_end, 101)
    run = cn.simulate(conductor(), t_end, t_eval=times, start="steady", resolution=resolution)
    probe = np.abs(run["cable.x"][0] - 80.24).argmin()
    ours = run["cable.T"][:, probe], run["cable.p"][:, probe] / 1e6, run["cable.voltage"]
    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    for ax, values, (label, theirs) in zip(axes, ours, THEA.items(), strict=True):
        print(f"Highest {label}: {values.max():.4g}; THEA has {max(theirs):.4g}")
        ax.plot(run.t, values, THEA_TIMES, theirs, "s")
        ax.set(xlabel="time, s", ylabel=label)
    axes[0].legend(["cryonet", "THEA"])
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "w7x_quench.png", dpi=100)
    return ours


if __name__ == "__main__":
    main("output")
