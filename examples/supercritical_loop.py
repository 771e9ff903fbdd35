"""A sealed loop of supercritical helium: an ITER conductor takes a heat pulse, and a relief valve opens."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import CableInConduit, Contact, FixedTemperature, Pipe, Pump, ReliefValve, Tank

ITER_TF = {"strand_area": 754e-6, "copper_ratio": 2.08, "superconductor": "Nb3Sn", "wetted_perimeter": 3.73}
ITER_TF |= {"helium_area": 370e-6, "channel_diameter": 8e-3, "jacket_area": 307e-6}


def loop():
    pump = Pump("pump", mass_flow=0.008, efficiency=0.7)
    exchanger = Pipe("exchanger", length=10, diameter=0.012)
    pulse = cn.Pulse(8.0, start=10, duration=30)  # In W/m: AC loss and nuclear heating.
    cable = CableInConduit(
        "cable", length=100, current=0, field=11.8, heat_load=pulse, inertia=False, **ITER_TF
    )
    buffer = Tank("buffer", volume=0.02, fluid="helium", p_start=6e5, T_start=4.5)
    relief = ReliefValve("relief", diameter=0.002, set_pressure=1e6)

    net = cn.Network().chain(pump, exchanger, cable, pump)
    net.chain(exchanger.wall, Contact("tube_wall", conductance=60), FixedTemperature("bath", T=4.3))
    return net.connect(pump.port_a, buffer.port, relief.port_a)


def main(folder):
    run = cn.simulate(loop(), t_end=1200, rtol=1e-4)
    vented, p = 1e3 * run["relief.vented"][-1], run["buffer.p"] / 1e5
    print(f"The strands reach {run['cable.T'].max():.2f} K, and the pump's inlet {p.max():.1f} bar.")
    print(f"The relief valve vents {vented:.0f} g, so the loop ends at {p[-1]:.1f} bar.")

    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    axes[0].plot(run.t, run["cable.T"].max(axis=1), label="hottest strands")
    axes[0].plot(run.t, run["cable.T_helium"][:, 0], label="helium at the inlet")
    axes[0].legend()
    axes[1].plot(run.t, p)
    axes[2].plot(run.t, run["bath.port.Q"])
    for ax, label in zip(axes, ("temperature, K", "pressure, bar", "heat into the bath, W"), strict=True):
        ax.set(xlabel="time, s", ylabel=label)
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "supercritical_loop.png", dpi=100)
    return run


if __name__ == "__main__":
    main("output")
