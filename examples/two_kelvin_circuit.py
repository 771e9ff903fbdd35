"""A 2 K circuit: exchanger, Joule-Thomson valve, separator and pumping line.

No controller holds the level, so each state warns that this level drifts.
"""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Contact, Inlet, Outlet, Pipe, Tank, Valve

plant = Inlet("plant", fluid="Helium", p=3e5, T=4.5)
supply = Pipe("supply", length=4, diameter=0.004, cells=16)
valve = Valve("valve", kv=0.0065)
bath = Tank("separator", volume=0.05, fluid="Helium", p_start=6000, fill=0.5, power=20)
vapour = Pipe("return", length=4, diameter=0.025, heat_transfer_coefficient=300)
line = Pipe("pumping line", length=30, diameter=0.03, heat_load=0.5, cells=8)

network = cn.Network().chain(plant, supply, valve, bath.port)
network.chain(bath.top, vapour, line, Outlet("pumps", p=2800))
network.chain(supply.wall, Contact("wall", conductance=4, reverse=True), vapour.wall)


def main(folder):
    states = {}
    for load in (20, 30, 40, 50):
        changes = {"separator.power": load, "valve.kv": 0.0065 * load / 20}
        state = states[load] = cn.steady(network.with_parameters(changes))
        T, flow = state["separator.T"], state["valve.m_flow"]
        print(f"{load} W: {1e3 * flow:.2f} g/s, and a bath at {T:.3f} K")

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
    state = states[20]
    left.plot(state["supply.x"], state["supply.T"], label="supply, at 3 bar")
    left.plot(4 - state["return.x"], state["return.T"], label="returning vapour")
    left.set(title="The exchanger at 20 W", xlabel="distance, m", ylabel="T, K")
    left.legend()
    right.plot(list(states), [state["separator.T"] for state in states.values()], "o-")
    right.set(title="The pumping line sets the bath", xlabel="load, W", ylabel="T, K")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "two_kelvin_circuit.png", dpi=100)
    return states


if __name__ == "__main__":
    main("output")
