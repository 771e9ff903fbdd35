"""How building and compiling grow with the network, and the memory that a CHF of 100,000 components takes."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from grids import best_time, duct_grid, peak_memory, show

import cryonet as cn
from cryonet.compiler.system import System
from cryonet.network.flat import FlatNetwork
from cryonet.network.site import Plan

SMALL, LARGE = 72, 225  # Sides of grids with 10,226 and 100,802 components.


def seconds_per_component(side):
    def build():
        return System(Plan(FlatNetwork.of(duct_grid(side)), transient=False), is_steady=True)

    seconds, system = best_time(build, 2)
    return seconds / len(system.flat.components)


def large_chf():
    seconds, _ = best_time(lambda: cn.critical_heat_flux(duct_grid(LARGE)), 1)
    return seconds, peak_memory() / 1e9


def run():
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        seconds, gigabytes = fresh.submit(large_chf).result()
    small, large = seconds_per_component(SMALL), seconds_per_component(LARGE)
    return [
        ("building and compiling, per component, at 100,000 over that at 10,000", large / small, "about 1"),
        ("the same at 100,000, in us per component", large * 1e6, ""),
        ("CHF of 100,000 components, building included, in s", seconds, ""),
        ("its peak memory, in GB", gigabytes, "under 2"),
    ]


if __name__ == "__main__":
    show(run())
