"""A cryocooled magnet with its shield, supports and leads: the cool-down, and the heat budget at 100 A."""

from pathlib import Path

import matplotlib.pyplot as plt

import cryonet as cn
from cryonet.components import Bar, Contact, FixedTemperature, Radiation, ThermalMass, TwoStageCryocooler

# (Q1, Q2, T1, T2), read by a model from the RDK-415D's capacity map, in Fig. 13 of arXiv:1802.08289.
COLD = [(0, 0, 26.5, 2.8), (40, 0, 45.1, 2.6), (80, 0, 82.1, 2.9), (0, 1.5, 27.6, 4.4), (40, 1.5, 46.6, 4.2)]
COLD += [(80, 1.5, 85.9, 4.4), (0, 20, 35.4, 14.9), (40, 20, 58.9, 13.5), (80, 20, 89.7, 14.8)]
# The map ends there. These points are assumed: a real cool-down needs those of your own cooler.
WARM = [(200, 0, 310, 4), (0, 125, 60, 310), (200, 125, 320, 320)]


def cryostat(current):
    room, cooler = FixedTemperature("room", T=295), TwoStageCryocooler("cooler", points=COLD + WARM)
    shield = ThermalMass("shield", mass=15, material="Al 1100", T_start=295)
    coil = ThermalMass("coil", mass=60, material="copper", T_start=295)
    supports = Bar("supports", length=0.3, area=6e-4, material="G10", T_start=295)
    leads = Bar("leads", length=0.4, area=1.8e-5, material="copper", current=2 * current, T_start=295)
    net = cn.Network().connect(shield, cooler.port_a)
    net.chain(coil, Bar("strap", length=0.15, area=4e-4, material="copper", T_start=295), cooler.port_b)
    net.chain(room, Radiation("blanket", area=2.0, emissivity=0.004), shield)
    net.chain(shield, Radiation("gap", area=1.2, emissivity=0.03), coil)
    net.chain(room, supports, coil)
    net.chain(supports.wall, Contact("intercept", conductance=50, span_a=(0.17, 0.19)), shield)
    net.chain(room, leads, shield)  # Both leads as one. Below the shield they are HTS, and only conduct heat.
    return net.chain(shield, Bar("hts_leads", length=0.2, area=4e-5, material="steel", T_start=295), coil)


def main(folder):
    run = cn.simulate(cryostat(current=0), t_end=30 * 3600, rtol=1e-4)
    state = cn.steady(cryostat(current=100))
    hours = run.t[run["coil.T"] < 4.2][0] / 3600
    print(f"The coil reaches 4.2 K after {hours:.1f} h. At 100 A it is at {state['coil.T']:.2f} K.")
    print(state.heat_budget())

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    for name in ("shield", "coil"):
        left.semilogy(run.t / 3600, run[f"{name}.T"], label=name)
    left.set(xlabel="time, h", ylabel="temperature, K", title="Cool-down")
    for name in ("leads", "supports"):
        right.plot(state[f"{name}.x"], state[f"{name}.T"], label=name)
    right.set(xlabel="distance from the warm end, m", ylabel="temperature, K", title="Steady at 100 A")
    left.legend()
    right.legend()
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "cryocooled_magnet.png", dpi=100)
    return run, state


if __name__ == "__main__":
    main("output")
