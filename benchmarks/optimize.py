"""What it costs to share a fixed volume of helium among 1,000 ducts, in solves of their CHF."""

import time
import warnings

import networkx as nx
import numpy as np
from grids import best_time, show

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface

DUCTS, LENGTH, WIDTH, GAP = 1000, 0.01, 0.01, 0.002


def tree(parents: list[int]) -> cn.Network:
    """Duct k leads from a heater at node k to node `parents[k - 1]`. The bath is node 0."""
    graph = nx.DiGraph()
    graph.add_node(0, part=Bath("bath", T=1.9))
    for node, parent in enumerate(parents, start=1):
        graph.add_node(node, part=HeatedSurface(f"heater {node}", length=0.002, width=WIDTH))
        graph.add_edge(node, parent, part=Duct(f"duct {node}", length=LENGTH, width=WIDTH, gap=GAP))
    return cn.Network.from_graph(graph)


def best_gain(parents: list[int]) -> float:
    """The closed form of the best CHF over that of even widths.

    With the volume V, a subtree's least drop is c^4 / V^3. In series the c add, and in parallel the c^(4/3).
    """
    heat, below, even = np.ones(DUCTS + 1), np.zeros(DUCTS + 1), np.zeros(DUCTS + 1)
    for node, parent in reversed(list(enumerate(parents, start=1))):
        heat[parent] += heat[node]
        below[parent] += (heat[node] ** 0.75 + below[node] ** 0.75) ** (4 / 3)
        even[parent] = max(even[parent], even[node] + heat[node] ** 3)
    return DUCTS * even[0] ** (1 / 3) / below[0]


def measure(name: str, parents: list[int]) -> list[tuple[str, float, str]]:
    net = tree(parents)
    one, even = best_time(lambda: cn.critical_heat_flux(net), 5, time.process_time)
    bounds = {f"duct {k}.width": (1e-5, 10.0) for k in range(1, DUCTS + 1)}
    volume = {"coolant_volume": (None, DUCTS * LENGTH * WIDTH * GAP)}
    cost, best = best_time(lambda: cn.optimize(net, bounds, subject_to=volume), 1, time.process_time)
    shortfall = 1 - best.value / even.value / best_gain(parents)
    return [
        (f"{name}: the cost, in CHFs", cost / one, "at most 300"),
        (f"{name}: trials", best.trials, ""),
        (f"{name}: below the closed form, in %", 100 * shortfall, ""),
    ]


def run() -> list[tuple[str, float, str]]:
    warnings.filterwarnings("ignore", ".*smaller than the ducts")  # The closed form leaves that out too.
    return [
        *measure("a chain, with one limit", list(range(DUCTS))),
        *measure("a binary tree, with 500 limits", [k // 2 for k in range(1, DUCTS + 1)]),
    ]


if __name__ == "__main__":
    show(run())
