"""Three unequal hydrogen channels in parallel: the narrow one starves, until the others are throttled."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import Inlet, Outlet, Restriction, UpflowChannel

DIAMETERS = {"narrow": 0.006, "middle": 0.008, "wide": 0.012}  # m
LOSSES = {"middle": 0.6, "wide": 1.3}  # velocity heads
MASS_FLOW = 0.04  # kg/s


def manifold(losses):
    """Each channel has a heated wire on its axis. Those named in `losses` have a throttle before them."""
    net, inlet, outlet = cn.Network(), Inlet("inlet", mass_flow=MASS_FLOW, T=26), Outlet("outlet", p=7e5)
    for name, diameter in DIAMETERS.items():
        loss = losses.get(name)
        throttle = [Restriction(f"{name} throttle", diameter=diameter, loss_coefficient=loss)] if loss else []
        channel = UpflowChannel(name, diameter=diameter, length=0.2, wire_diameter=0.0007)
        net.chain(inlet, *throttle, channel, outlet)
    return net


def main(folder):
    results = {
        "open": cn.critical_heat_flux(manifold({})),
        "throttled": cn.critical_heat_flux(manifold(LOSSES)),
    }
    for layout, chf in results.items():
        print(f"{layout}: {chf}\n")

    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
    cn.plots.plot_network(manifold({}), results["open"], color="margin", ax=left)
    left.set_title("Open, at its critical heat flux")
    places = np.arange(len(DIAMETERS))
    for i, (layout, chf) in enumerate(results.items()):
        flows, limits = (
            [chf.state[f"{name}.{what}"] for name in DIAMETERS] for what in ("port_a.m_flow", "q_dnb")
        )
        middle.bar(places + 0.4 * i - 0.2, 1e3 * np.array(flows), 0.4, label=layout)
        right.bar(places + 0.4 * i - 0.2, np.array(limits) / 1e3, 0.4)
        right.axhline(chf.value / 1e3, color=f"C{i}", linestyle="--")
    middle.set(title="Share of the flow", ylabel="mass flow, g/s", xticks=places, xticklabels=DIAMETERS)
    middle.legend()
    right.set(
        title="Each channel's limit", ylabel="DNB heat flux, kW/m²", xticks=places, xticklabels=DIAMETERS
    )
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(path := Path(folder) / "manifold.png", dpi=100)
    print(f"The plot is in {path}")
    return results


if __name__ == "__main__":
    main("output")
