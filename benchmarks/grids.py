"""The square grid of He II ducts that several benchmarks use, and a clock."""

import gc
import math
import operator
import time
from pathlib import Path

import networkx as nx

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface

T_BATH = 1.8
LENGTH, WIDTH, GAP = 0.01, 0.004, 0.001
HEATER_SIDE = 0.01


def heated_node(side):
    return side // 2, side // 3


def duct_grid(side, heat_flux=0.0, cells=None):
    """`side` x `side` junctions, a bath at one corner and a heater inside."""
    graph = nx.grid_2d_graph(side, side)
    for number, (_, _, edge) in enumerate(graph.edges(data=True)):
        edge["component"] = Duct(f"duct {number}", length=LENGTH, width=WIDTH, gap=GAP, cells=cells)
    graph.nodes[0, 0]["component"] = Bath("bath", T=T_BATH)
    heater = HeatedSurface("heater", length=HEATER_SIDE, width=HEATER_SIDE, heat_flux=heat_flux)
    graph.nodes[heated_node(side)]["component"] = heater
    return cn.Network.from_graph(graph)


def best_time(function, repeats=3, clock=time.process_time):
    """The shortest of several runs, in s of CPU, and the last result."""
    times = []
    for _ in range(repeats):
        result = None
        gc.collect()
        start = clock()
        result = function()
        times.append(clock() - start)
    return min(times), result


def peak_memory():
    """The most memory that this process has held, in bytes. Only Linux tells it: elsewhere it is NaN."""
    status = Path("/proc/self/status")
    if not status.exists():
        return math.nan
    return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])


def is_met(figure, target):
    """`target` is "at least", "at most" or "under", and a number. Any other is left to the reader."""
    words, _, number = target.rpartition(" ")
    compare = {"at least": operator.ge, "at most": operator.le, "under": operator.lt}.get(words)
    return compare is None or compare(figure, float(number))


def show(rows):
    for what, figure, target in rows:
        line = f"{what}: {figure:.4g}"
        if target:
            line += f" (target: {target})" if is_met(figure, target) else f" (MISSED: {target})"
        print(line, flush=True)
