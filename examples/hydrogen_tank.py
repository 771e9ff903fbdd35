"""A tank of liquid hydrogen chills a warm line, and then feeds a heated coil."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Bar, Outlet, Pipe, Pump, Tank

tank = Tank("tank", volume=0.01, height=1, fluid="ParaHydrogen", p_start=2e5, fill=0.9)
# The pump takes the liquid above its critical pressure, so the pipes do not boil.
pump = Pump("pump", mass_flow=0.003, efficiency=0.6)
bore = {"diameter": 0.008, "T_start": 295, "heat_transfer_coefficient": 2000}
line = Pipe("line", length=5, cells=10, **bore)
tube = Bar("tube", length=5, area=1.4e-5, material="steel", T_start=295)
coil = Pipe("coil", length=4, cells=5, heat_load=cn.Step(150, start=25), **bore)

network = cn.Network().chain(tank.bottom, pump, line, coil, Outlet("return", p=2e6))
network.connect(line.wall, tube.wall)


def main(folder):
    run = cn.simulate(network, t_end=40, t_eval=[i / 4 for i in range(161)])
    chilled = run.t[run["tube.T"].max(axis=1) < 40][0]
    fill, p = run["tank.fill"][-1], run["tank.p"][-1]
    print(f"The line is cold after {chilled:.0f} s.")
    print(f"The tank ends {fill:.0%} full, at {p / 1e5:.2f} bar.")

    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    for node, place in ((0, "inlet"), (-1, "outlet")):
        axes[0].plot(run.t, run["tube.T"][:, node], label=f"tube at its {place}")
    axes[0].legend()
    axes[1].plot(run.t, run["coil.T"][:, -1])
    axes[2].plot(run.t, run["tank.level"])
    labels = "temperature, K", "outlet of the coil, K", "level in the tank, m"
    for ax, label in zip(axes, labels, strict=True):
        ax.set(xlabel="time, s", ylabel=label)
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "hydrogen_tank.png", dpi=100)
    return run


if __name__ == "__main__":
    main("output")
