"""A strand of the LHC dipole: what it survives dry, in He I and in He II.

In He II it warns, as expected: the strand is thicker than the wires that were measured.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import Bath, Conductor

CURRENT = 11850 / 28  # A, at 7 TeV
FIELD = 8.6  # T
# At 4.2 K the strand could not carry that current in that field, so the coolants are compared in a lower one.
COMPARED_FIELD, CURRENTS = 6.0, (300, 400, 550)
COOLINGS = {"dry, 1.9 K": (1.9, 0.0), "He I, 4.2 K": (4.2, 1.0), "He II, 1.9 K": (1.9, 1.0)}


def strand(T, wetted_fraction, field=FIELD):
    wire = Conductor(
        "strand",
        length=0.1,
        diameter=1.065e-3,
        copper_ratio=1.65,
        superconductor="NbTi",
        rrr=70,
        field=field,
        current=CURRENT,
        wetted_fraction=wetted_fraction,
    )
    return cn.Network().chain(wire, Bath("bath", T=T))


def main(folder, currents=CURRENTS, tolerance=0.1):
    dry = strand(1.9, 0.0)
    energy, velocity = cn.minimum_quench_energy(dry, length=0.01, duration=1e-5), cn.propagation_velocity(dry)
    print("Dry, at 7 TeV:", cn.temperature_margin(dry), cn.enthalpy_margin(dry), energy, velocity, sep="\n")
    dump = cn.Exponential.dump(CURRENT, start=0.04, tau=0.2)
    print(cn.hot_spot_temperature(dry.with_parameters({"strand.current": dump})))

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    pulse = cn.Pulse(energy.bracket[1] / 1e-5, duration=1e-5)
    times = np.linspace(0, 1.2e-3, 61)
    quench = cn.simulate(dry.with_parameters({"strand.disturbance": pulse}), 1.2e-3, t_eval=times, rtol=1e-3)
    cn.plots.plot_temperature_map(quench, "strand", ax=left)
    left.set_title(f"Dry, after {energy.bracket[1] * 1e6:.0f} µJ")
    for label, cooling in COOLINGS.items():
        net = strand(*cooling, COMPARED_FIELD)
        cn.plots.plot_quench_energy(net, currents, label=label, ax=right, tolerance=tolerance)
    right.set_title(f"10 mm for 10 µs, in {COMPARED_FIELD:g} T")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "lhc_strand.png", dpi=100)
    return energy.value, {line.get_label(): line.get_ydata() for line in right.lines}


if __name__ == "__main__":
    main("output")
