"""A wire of MgB2 in rising liquid hydrogen: the faster the flow, the more it survives."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Conductor, Inlet, Outlet, UpflowChannel
from cryonet.materials import MgB2

VELOCITIES = (0.7, 4.0, 12.0)  # m/s
# Illustrative: give your own wire's critical current, in A by K, at its working field.
SUPERCONDUCTOR = MgB2(critical_current=[(20, 600), (30, 200)], Tc=35)


def wire_in_channel(velocity):
    wire = Conductor(
        "wire",
        length=0.2,
        diameter=0.7e-3,
        copper_ratio=0.5,
        superconductor=SUPERCONDUCTOR,
        rrr=30,
        field=1,
        current=280,
    )
    channel = UpflowChannel("channel", diameter=8e-3, length=0.2)
    inlet, outlet = Inlet("inlet", velocity=velocity, subcooling=4), Outlet("outlet", p=4.2e5)
    return cn.Network().chain(inlet, channel, outlet).connect(channel.wall, wire.port)


def main(folder, velocities=VELOCITIES, tolerance=0.1, resolution=0.25):
    print(cn.temperature_margin(wire_in_channel(velocities[0])))
    found, rough = [], {"tolerance": tolerance, "resolution": resolution}  # A coarse mesh saves time.
    for velocity in velocities:
        net = wire_in_channel(velocity)
        found.append(cn.minimum_quench_energy(net, length=0.02, duration=0.01, **rough))
        print(f"At {velocity:4g} m/s it survives {found[-1].value * 1e3:.0f} mJ in 20 mm and 10 ms.")

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    left.plot(velocities, [energy.value * 1e3 for energy in found], "o-")
    left.set(xlabel="velocity, m/s", ylabel="minimum quench energy, mJ", xlim=0, ylim=0)
    cn.plots.plot_temperature_map(found[-1].history, "wire", ax=right)
    right.set_title(f"A quench by {found[-1].bracket[1] * 1e3:.0f} mJ, at {velocities[-1]:g} m/s")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "wire_in_hydrogen.png", dpi=100)
    return [energy.value for energy in found]


if __name__ == "__main__":
    main("output")
