"""The quench of a small NbTi solenoid: from a pulse, through its detection, to the dump."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Conductor, Contact, DumpCircuit

TURN, TURNS = 0.15, 5  # The five inner turns, each 0.15 m long, where the field is highest.
LENGTH = TURN * TURNS


def solenoid():
    wire = Conductor(
        "wire",
        length=LENGTH,
        diameter=0.8e-3,
        copper_ratio=1.5,
        field=cn.Profile([0, LENGTH / 2, LENGTH], [4.6, 5.0, 4.6]),
        field_follows_current=True,
        wetted_fraction=0,
        T_start=4.2,
        disturbance=cn.Pulse(1.0, duration=1e-4),
    )
    dump = DumpCircuit("dump", current=250, inductance=0.1, resistance=1.0, threshold=0.05, delay=0.02)
    turns = Contact("turns", conductance=0.5, span_a=(0, LENGTH - TURN), span_b=(TURN, LENGTH))
    net = cn.Network().connect(dump.pin_a, wire.pin_a).connect(wire.pin_b, dump.pin_b)
    return net.chain(wire.wall, turns, wire.wall)


def main(folder, resolution=0.35):
    quench = cn.hot_spot_temperature(solenoid(), resolution=resolution)
    print(quench)
    run, ms = quench.history, quench.history.t * 1e3

    figure, axes = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
    axes[0].plot(ms, run["dump.current"])
    axes[0].set(xlabel="time, ms", ylabel="current, A")
    axes[1].plot(ms, run["wire.voltage"])
    axes[1].plot(quench.detection_time * 1e3, 0.05, "o", label="detected")
    axes[1].set(xlabel="time, ms", ylabel="voltage over the normal zone, V", xscale="log", xlim=(0.1, ms[-1]))
    axes[1].legend()
    for t in (0.001, quench.detection_time, 0.004, 0.015, run.t[-1]):
        step = run.t.searchsorted(t)
        axes[2].plot(run["wire.x"][0], run["wire.T"][step], label=f"{ms[step]:.3g} ms")
    axes[2].set(xlabel="position along the wire, m", ylabel="temperature, K")
    axes[2].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "solenoid_quench.png", dpi=100)
    return quench


if __name__ == "__main__":
    main("output")
