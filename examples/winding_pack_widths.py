"""The best widths of a winding pack's He II channels, for a fixed volume of helium."""

from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface

COLUMNS, ROWS = 4, 3
PITCH, WIDTH, GAP = 0.015, 0.004, 0.001  # m

# The turns along the bottom are heated, and the bath is above one corner.
graph = nx.DiGraph(nx.grid_2d_graph(COLUMNS, ROWS).edges())
graph.add_edge((0, ROWS - 1), (0, ROWS))
graph.nodes[0, ROWS]["part"] = Bath("bath", T=1.9)
for column in range(COLUMNS):
    turn = HeatedSurface(f"turn {column}", length=PITCH, width=WIDTH)
    graph.nodes[column, 0]["part"] = turn
ducts = [f"duct {number}" for number in range(len(graph.edges))]
for name, (_, _, edge) in zip(ducts, graph.edges(data=True), strict=True):
    edge["part"] = Duct(name, length=PITCH, width=WIDTH, gap=GAP)
net = cn.Network.from_graph(graph)


def main(folder):
    even = cn.critical_heat_flux(net)
    best = cn.optimize(
        net,
        {f"{name}.width": (1e-3, 0.03) for name in ducts},
        subject_to={"coolant_volume": (None, len(ducts) * PITCH * WIDTH * GAP)},
    )
    print(f"Even widths take {even.value:.0f} W/m2.\n{best}")

    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.8), layout="constrained")
    widths = {name: 1e3 * best.network[name].width for name in ducts}
    best.network.plot(color=widths, color_label="width, mm", ax=left)
    left.set_title(f"{best.value / even.value:.1f} times the heat of even widths")
    best.plot(ax=right).set_ylabel("critical heat flux, W/m²")
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "winding_pack_widths.png", dpi=100)
    return even, best


if __name__ == "__main__":
    main("output")
