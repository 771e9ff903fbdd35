"""The flow of a real fluid through an ideal nozzle."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cryonet.fluids import Cryogen
from cryonet.language import Array

POINTS, SWEEPS = 100, 4
# Of the upstream pressure: every fluid has choked above this.
LOWEST_THROAT = 0.05
NUDGE = 1e-6


@dataclass(frozen=True)
class NozzleFlux:
    """A lookup of the squared mass flux, by the upstream p and h, the back pressure, and the valve's lift.

    It is the highest value of 2 rho^2 (h0 - h) on the isentrope, with two phases in equilibrium. The lift
    only spares the work while the valve is shut.
    """

    fluid: Cryogen

    def __call__(self, *arguments: Any) -> tuple[Array, ...]:
        p, h, back, lift = (np.atleast_1d(a).astype(float) for a in np.broadcast_arrays(*arguments))
        results = np.zeros((5, p.size))
        for i in np.flatnonzero((lift > 0) & np.isfinite(p + h + back)):
            results[:4, i] = _with_slopes(self.fluid, p[i], h[i], back[i])
        return tuple(results)


@lru_cache(maxsize=64)
def _with_slopes(fluid: Cryogen, p: float, h: float, back: float) -> tuple[float, ...]:
    steps = NUDGE * np.array([p, abs(h) + 1e4, -p])
    nudged = np.array([[p], [h], [back]]) + np.eye(3, 4, 1) * steps[:, None]
    value, *others = _squared_flux(fluid, *nudged)
    return value, *((np.array(others) - value) / steps)


def _squared_flux(fluid: Cryogen, p0: Array, h0: Array, back: Array) -> Array:
    """Along the isentrope dh = v dp. Each sweep solves that with v linear in h about the last sweep."""
    table = fluid.table
    lowest = np.minimum(np.maximum(back, np.maximum(LOWEST_THROAT * p0, table.p_min)), p0)
    p, step = np.linspace(p0, lowest, POINTS, retstep=True)

    def integral(values: Array) -> Array:
        return -step * (np.cumsum(values, axis=0) - (values + values[0]) / 2)

    fall = np.zeros_like(p)
    for _ in range(SWEEPS):
        volume, _, by_h = table.specific_volume(p, h0 - fall)
        factor = np.exp(integral(by_h))
        fall = integral(factor * (volume + by_h * fall)) / factor
    return (2 * fall / table.specific_volume(p, h0 - fall)[0] ** 2).max(axis=0)
