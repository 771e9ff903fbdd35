"""A noisy measured load of 100,000 rows against the same curve in 1,000, and the memory of a long run."""

import tracemalloc

import numpy as np
from grids import best_time, show

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface

DURATION, PEAK, NOISE = 1.0, 1.5e4, 0.02  # s, W/m^2, and a share of the peak
LENGTH, WIDTH = 0.01, 0.04


def heated_duct(heat_flux):
    heater = HeatedSurface("heater", length=LENGTH, width=WIDTH, heat_flux=heat_flux)
    return cn.Network().chain(heater, Duct("duct", length=0.1, width=0.04, gap=0.01), Bath("bath", T=1.8))


def curve(rows, noise=0.0):
    t = np.linspace(0, DURATION, rows)
    smooth = 0.2 + 0.8 * np.sin(np.pi * t / DURATION) ** 2
    return t, PEAK * (smooth + noise * np.random.default_rng(0).normal(size=rows))


def simulate(t, q):
    return cn.simulate(heated_duct(cn.Table(t, q)), DURATION)


def peak_memory(t_end):
    """In bytes, under a load that needs steps in proportion to the time."""
    load = cn.Table(np.linspace(0, DURATION, 401), np.resize([0, PEAK], 401))
    tracemalloc.start()
    cn.simulate(heated_duct(load), t_end, t_eval=[t_end])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def run():
    short, _ = best_time(lambda: simulate(*curve(1000)), 2)
    t, q = curve(100_000, NOISE)
    spike = 61_803
    q[spike] = 30 * PEAK
    long, noisy = best_time(lambda: simulate(t, q), 2)
    energy = LENGTH * WIDTH * np.sum((q[1:] + q[:-1]) / 2 * np.diff(t))
    highest = noisy["heater.heat_flux"].max()
    peak_memory(DURATION / 4)  # The first such run also fills caches.
    few, many = peak_memory(DURATION / 4), peak_memory(DURATION)
    return [
        ("100,000 noisy rows, over the time of 1,000 smooth ones", long / short, "at most 10"),
        ("  the same, in s", long, ""),
        ("  the error of the energy supplied", abs(noisy.energy.supplied / energy - 1), "at most 1e-4"),
        ("  the share of a spike of one row that the run meets", highest / q[spike], "at least 0.99"),
        ("peak memory with t_eval, for four times the steps", many / few, "at most 1.1"),
    ]


if __name__ == "__main__":
    show(run())
