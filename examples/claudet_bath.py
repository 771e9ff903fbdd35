"""A Claudet bath: its cool-down from 4.2 to 1.8 K, and a quench to the relief valve."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet import components as parts

QUENCH = 4 * 3600  # s. The magnet then gives 50 kW to the helium, for 20 s.

heat = 2.0 + cn.Pulse(50e3, start=QUENCH, duration=20)
start = {"fluid": "Helium", "p_start": 1.2e5, "T_start": 4.2, "stratification": 1}
bath = parts.Tank("bath", volume=0.3, power=heat, **start)
# The helium shrinks as it cools, and draws liquid through a leaky lambda plate.
reservoir = parts.Inlet("reservoir", fluid="Helium", p=1.2e5, T=4.2)
plate = parts.Valve("plate", kv=0.02)
exchanger = parts.ThermalConductor("exchanger", conductance=200)
pumped = parts.FixedTemperature("pumped", T=cn.Ramp(1.79, duration=1e4, initial=4.2))
relief = parts.ReliefValve("relief", diameter=0.01, set_pressure=17e5)

network = cn.Network().chain(reservoir, plate, bath.port)
network.chain(bath.coolant, exchanger, pumped)
network.chain(bath.port, relief, parts.Outlet("vent", p=1.2e5, T=20))


def main(folder):
    times = np.append(np.linspace(0, QUENCH, 200), QUENCH + np.arange(0.05, 25, 0.05))
    run = cn.simulate(network, times[-1], t_eval=times)
    t, T, p, cooling = run.t, run["bath.T"], run["bath.p"], run.t <= QUENCH
    print(f"At {T[cooling][-1]:.3f} K it holds {run['bath.charge'].max():.1f} kg.")
    print(f"The relief valve opens after {run.events[0].time - QUENCH:.1f} s.")

    figure, axes = plt.subplots(1, 3, figsize=(11, 3.4), layout="constrained")
    axes[0].plot(t[cooling] / 3600, T[cooling])
    axes[0].set(title="Cool-down", xlabel="time, h", ylabel="temperature, K")
    axes[1].plot(t[~cooling] - QUENCH, T[~cooling])
    axes[1].set(title="Quench", xlabel="time, s", ylabel="temperature, K")
    axes[2].plot(t[~cooling] - QUENCH, p[~cooling] / 1e5)
    axes[2].set(title="Quench", xlabel="time, s", ylabel="pressure, bar")
    for panel in axes[:2]:
        panel.axhline(2.166, color="grey", linestyle=":", label="lambda point")
    axes[0].legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "claudet_bath.png", dpi=100)
    return run


if __name__ == "__main__":
    main("output")
