"""A conductor's margins, and the stability of one with constant properties.

Without dimensions, that obeys dT/dt = T'' - T + alpha i (i - ic(T)), with heating only where i > ic.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from cryonet.materials import Copper, NbTi


def strand_margins(
    diameter: float, copper_ratio: float, rrr: float, field: float, current: float, T_bath: float
) -> tuple[float, float]:
    """The rise in K, and the heat in J/m3, that take a strand of NbTi and copper to current sharing."""
    share, copper, alloy = 1 / (1 + copper_ratio), Copper(rrr=rrr), NbTi()
    density = current / (share * math.pi * diameter**2 / 4)
    T_sharing = brentq(lambda T: alloy.critical_current_density(T, field, warn=False) - density, T_bath, 9.2)

    def capacity(T: float) -> float:
        return share * alloy.heat_capacity(T, field, warn=False) + (1 - share) * copper.heat_capacity(
            T, field, warn=False
        )

    return T_sharing - T_bath, quad(capacity, T_bath, T_sharing)[0]


def velocity(alpha: float, i: float) -> float:
    """Of a travelling wave with ic = 1 - T, by shooting across the current-sharing zone."""

    def mismatch(v: float) -> float:
        def rate(T: float, square: np.ndarray) -> np.ndarray:
            return 2 * (v * np.sqrt(np.maximum(square, 0)) + T - alpha * i * (T - 1 + i))

        # Outside that zone the wave is exponential, which gives the squares of its slopes at both edges.
        root = math.sqrt(v**2 + 4)
        cold, hot = (root + v) / 2 * (1 - i), (root - v) / 2 * (alpha * i**2 - 1)
        return solve_ivp(rate, (1 - i, 1), [cold**2], rtol=1e-9, atol=1e-12).y[0, -1] - hot**2

    return brentq(mismatch, -5, 10)


def quench_energy(alpha: float, i: float, critical: Sequence[tuple[float, float]], length: float) -> float:
    """Of an instant pulse over `length`, by explicit finite differences. `critical` has points (T, ic)."""
    heated_cells = 4
    dx = length / 2 / heated_cells
    dt, cells, curve = 0.4 * dx**2, round(6 / dx), np.transpose(critical)

    def quenches(energy: float) -> bool:
        T = np.where(np.arange(cells + 2) <= heated_cells, energy / length, 0.0)
        while True:
            T[0] = T[1]  # The mirror plane. The far end stays at 0.
            heating = alpha * i * np.maximum(i - np.interp(T[1:-1], *curve), 0)
            if heating[0] == 0 or heating[cells // 4] > 0:
                return bool(heating[0] > 0)
            T[1:-1] += dt * ((T[2:] - 2 * T[1:-1] + T[:-2]) / dx**2 - T[1:-1] + heating)

    low, high = 0.0, 4.0
    while high - low > 1e-3:
        middle = (low + high) / 2
        low, high = (low, middle) if quenches(middle) else (middle, high)
    return (low + high) / 2
