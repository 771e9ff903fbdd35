"""How much faster 200 lifetimes run on two cores than on one."""

import multiprocessing
import time
from concurrent.futures import Executor, ProcessPoolExecutor

import numpy as np
from grids import best_time, show

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, Orifice

CASES = {"orifice.width": np.linspace(0.004, 0.013, 10), "heat_flux": np.geomspace(2.5e4, 1e5, 20)}


def orifice_duct() -> cn.Network:
    return cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04),
        Duct("first", length=0.048, width=0.04, gap=0.01),
        Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
        Duct("second", length=0.048, width=0.04, gap=0.01),
        Bath("bath", T=1.8),
    )


def wall_time(executor: Executor | None, repeats: int) -> float:
    elapsed, table = best_time(
        lambda: cn.sweep(orifice_duct(), CASES, cn.lifetime, executor=executor, progress=False),
        repeats,
        time.perf_counter,
    )
    if not np.isfinite(table["value"]).all():
        raise RuntimeError(f"Some cases have no finite lifetime:\n{table}")
    return elapsed


def run() -> list[tuple[str, float, str]]:
    one_core = wall_time(None, repeats=2)
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        new, running = wall_time(pool, repeats=1), wall_time(pool, repeats=2)
    return [
        ("200 lifetimes, one core against a running pool of two", one_core / running, "at least 1.7"),
        ("the same, with the time to spawn the pool", one_core / new, "at least 1.7"),
        ("on one core, in s", one_core, ""),
    ]


if __name__ == "__main__":
    show(run())
