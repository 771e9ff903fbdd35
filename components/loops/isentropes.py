"""Isentropes from all over a fluid's range."""

import math

import numpy as np
from scipy.special import expit, logit

from cryonet.fluids import Cryogen
from cryonet.language import Array, Curve, Curve2D

# Of the critical pressure: the saturation lines are held from here up.
HELD = 0.998
# The spacing of the isobars in ln p, which narrows toward that pressure, and the liquid states on each.
ISOBAR_STEP, STATES = 0.25, 22


def spaced(low: float, high: float, step: float) -> Array:
    """Equal steps, none longer than `step`."""
    return np.linspace(low, high, math.ceil((high - low) / step) + 1)


class Isentropes:
    """Follows dh = v dp on a coarse chart of v(p, h). To fill the whole of `Cryogen.table` takes seconds.

    Each side of the saturation lines has a table of ln v, by ln p and by the asinh of the distance in h.
    """

    def __init__(self, fluid: Cryogen) -> None:
        self._fluid, self._scale = fluid, 200 * fluid.T_critical
        self.p_min, self.p_max = 1.001 * fluid.table.p_min, 0.999 * fluid.table.p_max
        below = fluid.p_critical * expit(
            spaced(logit(self.p_min / fluid.p_critical), logit(HELD), ISOBAR_STEP)
        )
        above = np.exp(spaced(math.log(fluid.p_critical / HELD), math.log(self.p_max), ISOBAR_STEP))
        p = np.concatenate([below, above])
        edges = fluid.saturated(np.minimum(p, below[-1]), "h_l", "h_v")
        self.h_liquid, self.h_vapour = (Curve(np.log(p), h) for h in edges)
        self.h_min, self.h_max = edges[0][0], fluid.enthalpy(self.p_max, fluid.table.T_max)
        distance = np.linspace(0, 1, 40) ** 1.5 * math.asinh((self.h_max - self.h_min) / self._scale)
        isobars = np.array([self._isobar(distance, *row) for row in zip(p, *edges, strict=True)])
        self._sides = [Curve2D(np.log(p), distance, isobars[:, side]) for side in (0, 1)]

    def follow(self, p: Array, h: Array) -> tuple[Array, Array]:
        """h and v at the pressures along the first axis, by the trapezoidal rule from `h` at the first."""
        enthalpies, volumes = [h], [self._volume(p[0], h)[0]]
        for here, step in zip(p[1:], np.diff(p, axis=0), strict=True):
            predicted = enthalpies[-1] + step * volumes[-1]
            volume, by_h = self._volume(here, predicted)
            correction = step * (volume - volumes[-1]) / (2 - step * np.maximum(by_h, 0))
            enthalpies.append(predicted + correction)
            volumes.append(volume + by_h * correction)
        return np.array(enthalpies), np.array(volumes)

    def _volume(self, p: Array, h: Array) -> tuple[Array, Array]:
        """v, and its derivative by h."""
        log_p = np.log(p)
        h_l, h_v = self.h_liquid.value(log_p), self.h_vapour.value(log_p)
        quality = np.clip((h - h_l) / (h_v - h_l), 0, 1)
        volume, by_h = np.zeros((2, *h.shape))
        for side, sign, edge, share in zip(
            self._sides, (-1, 1), (h_l, h_v), (1 - quality, quality), strict=True
        ):
            present = share > 0
            beyond = np.maximum(sign * (h - edge)[present], 0)
            log_v, _, derivative = side(log_p[present], np.arcsinh(beyond / self._scale))
            volume[present] += share[present] * np.exp(log_v)
            in_one_phase = derivative / np.hypot(self._scale, beyond)
            by_h[present] += (
                sign * np.exp(log_v) * np.where(beyond > 0, in_one_phase, 1 / (h_v - h_l)[present])
            )
        return volume, by_h

    def _isobar(self, distance: Array, p: float, h_l: float, h_v: float) -> list[Array]:
        """ln v at these distances on the cold side and on the warm side. Below the data it is held."""
        fluid = self._fluid
        T_min, T_max = fluid.T_min(p), 0.999 * fluid.table.T_max
        T_edge = fluid.saturation(p).T if p < fluid.p_critical else max(fluid.T_critical, T_min)
        cold = T_edge + np.linspace(1, 0, STATES, endpoint=False) ** 2.5 * min(T_min - T_edge, 0)
        warm = T_edge * (T_max / T_edge) ** (np.linspace(0, 1, 2 * STATES)[1:] ** 2.5)
        T = np.concatenate([cold[cold < 0.9999 * T_edge], warm])
        if p > fluid.p_critical:  # More states where the specific heat peaks.
            wanted = h_l + self._scale * np.linspace(-3, 7, STATES)
            T = np.union1d(T, np.interp(wanted, fluid.enthalpy(p, T), T))
        h, log_v = fluid.enthalpy(p, T), -np.log(fluid.density(p, T))
        found = []
        for sign, edge in ((-1, h_l), (1, h_v)):
            x, y = np.arcsinh(sign * (h - edge) / self._scale), log_v
            if p < fluid.p_critical:
                density = fluid.saturated(p, "rho_l" if sign < 0 else "rho_v")[0]
                x, y = np.append(0, x[x > 0]), np.append(-np.log(density), y[x > 0])
            x, order = np.unique(x, return_index=True)
            x, y = (x, y[order]) if sign > 0 else (np.append(x, x[-1] + 1), y[[*order, order[-1]]])
            found.append(Curve(x, y).value(distance))
        return found
