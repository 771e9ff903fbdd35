"""The flow of a real fluid through an ideal nozzle."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cryonet.fluids import Cryogen
from cryonet.language import Array

POINTS, SWEEPS = 200, 8
# Of the upstream pressure: every fluid has choked above this.
LOWEST_THROAT = 0.02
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
        results, is_open = np.zeros((5, p.size)), (lift > 1e-12) & np.isfinite(p + h + back)
        if is_open.any():
            state = np.array([p[is_open], h[is_open], back[is_open]])
            steps = NUDGE * np.array([state[0], np.abs(state[1]) + 1e4, -state[0]])
            nudged = state[:, None] + np.eye(3, 4, 1)[..., None] * steps[:, None]
            value, *others = self.squared_flux(*nudged)
            results[:4, is_open] = [value, *((np.array(others) - value) / steps)]
        return tuple(results)

    def squared_flux(self, p0: Array, h0: Array, back: Array) -> Array:
        """Along the isentrope dh = v dp, which is solved by repeated integration."""
        table = self.fluid.table
        lowest = np.minimum(np.maximum(back, np.maximum(LOWEST_THROAT * p0, table.p_min)), p0)
        p, step = np.linspace(p0, lowest, POINTS, retstep=True)
        fall = np.zeros_like(p)
        for _ in range(SWEEPS):
            volume = table.specific_volume(p, h0 - fall)[0]
            fall[1:] = np.cumsum((volume[1:] + volume[:-1]) / 2 * -step, axis=0)
        return (2 * fall / volume**2).max(axis=0)
