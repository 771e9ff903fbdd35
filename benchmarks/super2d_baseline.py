"""The scheme of Konishi et al., written from their paper: explicit, compressible, 0.25 mm and 0.4 us.

It solves one half of the duct. The paper leaves out the details, so these are ours: forward-backward steps,
upwind advection of momentum, p = c^2 (rho - rho_bath), and friction divided out face by face, which costs one
division and keeps it stable near the lambda point. It shares no code with `cryonet.twofluid`.

Arrays are flat and have a rim of ghost cells. A face has the index of the cell above it, and masks stand in
for branches, so that the loops vectorise. Run this file for a whole lifetime.
"""

import math
import time

import numpy as np
from numba import njit, uint64

from cryonet.fluids import HeliumII

CELL, TIME_STEP = 0.25e-3, 4e-7  # m, s
FIRST_SOUND = 230.0  # m/s
fast = njit(fastmath=True, error_model="numpy")


@fast
def _properties(rho, entropy, table, s_first, s_step, s, T, normal, friction):
    for i in range(uint64(len(rho))):
        s[i] = entropy[i] / rho[i]
    for i in range(uint64(len(rho))):
        at = min(max((s[i] - s_first) * (1 / s_step), 0.0), len(table) - 1.001)
        row = uint64(int(at))
        share = at - row
        T[i] = table[row, 0] + share * table[row, 3]
        normal[i] = table[row, 1] + share * table[row, 4]
        friction[i] = table[row, 2] + share * table[row, 5]


@fast
def _normal_velocity(a, rim, free, rho, normal, j, v_s, v_n):
    for i in range(rim, uint64(len(rho)) - rim):
        w = (2 * j[i] / (rho[i] + rho[i - a]) - v_s[i]) * 2 / (normal[i] + normal[i - a])
        v_n[i] = free[i] * (v_s[i] + w)


@fast
def _counterflow(a, b, rim, vx_n, vx_s, vy_n, vy_s, w2):
    for i in range(rim, uint64(len(w2)) - rim):
        wx = vx_n[i] - vx_s[i] + vx_n[i + a] - vx_s[i + a]
        wy = vy_n[i] - vy_s[i] + vy_n[i + b] - vy_s[i + b]
        w2[i] = (wx * wx + wy * wy) / 4


@njit(inline="always")
def _upwind(speed, below, here, above):
    return max(speed, 0.0) * (here - below) + min(speed, 0.0) * (above - here)


@fast
def _momentum(
    a, b, rim, free, rho, s, T, normal, friction, w2, j, n, n_across, v, v_across, eta, j_new, v_new
):
    """One direction of equations 8 and 9: `a` steps along it and `b` across; n is v_n and v is v_s."""
    for i in range(rim, uint64(len(rho)) - rim):
        low = i - a
        density, x_n = (rho[i] + rho[low]) / 2, (normal[i] + normal[low]) / 2
        n_side = (n_across[i] + n_across[low] + n_across[i + b] + n_across[low + b]) / 4
        v_side = (v_across[i] + v_across[low] + v_across[i + b] + v_across[low + b]) / 4
        n_advection = _upwind(n[i], n[low], n[i], n[i + a]) + _upwind(n_side, n[i - b], n[i], n[i + b])
        below, above = v[i - b] + (1 - free[i - b]) * v[i], v[i + b] + (1 - free[i + b]) * v[i]  # It slips.
        v_advection = _upwind(v[i], v[low], v[i], v[i + a]) + _upwind(v_side, below, v[i], above)
        spread = n[i + a] - n[low] + n_across[i + b] - n_across[i] + n_across[low + b] - n_across[low]
        conversion = (n[i] - v[i]) * (x_n * spread / 2 + n[i] * (normal[i] - normal[low]))
        shear = 4 / 3 * (n[i + a] + n[low] - 2 * n[i]) + n[i + b] + n[i - b] - 2 * n[i]
        shear += (n_across[i + b] - n_across[i] - n_across[low + b] + n_across[low]) / 3
        pressure = FIRST_SOUND**2 * (rho[i] - rho[low])
        inertia = density * (x_n * n_advection + (1 - x_n) * v_advection + conversion)
        j_new[i] = free[i] * (j[i] + TIME_STEP / CELL * (eta * shear / CELL - pressure - inertia))

        thermal = (s[i] + s[low]) / 2 * (T[i] - T[low]) + x_n / 2 * (w2[i] - w2[low])
        pushed = v[i] + TIME_STEP / CELL * (thermal - pressure / density - v_advection)
        drag = TIME_STEP * (friction[i] + friction[low]) / 2 * ((n[i] - v[i]) ** 2 + (n_side - v_side) ** 2)
        v_new[i] = free[i] * (x_n * density * pushed + drag * j_new[i]) / (density * (x_n + drag))


@fast
def _scalars(a, b, rim, wet, rho, entropy, T, normal, friction, w2, jx, jy, vx, vy, rho_new, entropy_new):
    """Equations 7 and 10. Cells that are not `wet` keep their values."""
    for i in range(rim, uint64(len(rho)) - rim):
        here = entropy[i]
        outflow = vx[i + a] * (here + entropy[i + a]) - vx[i] * (here + entropy[i - a])
        outflow += vy[i + b] * (here + entropy[i + b]) - vy[i] * (here + entropy[i - b])
        production = friction[i] * rho[i] * (1 - normal[i]) * w2[i] ** 2 / T[i]
        entropy_new[i] = here + wet[i] * TIME_STEP * (production - outflow / (2 * CELL))
        rho_new[i] = rho[i] - wet[i] * TIME_STEP / CELL * (jx[i + a] - jx[i] + jy[i + b] - jy[i])


class Super2D:
    """Konishi's duct with an orifice whose half is `open_cells` wide, at rest at `T_bath`."""

    def __init__(self, L1: float, open_cells: int, heat_flux: float, T_bath: float = 1.8) -> None:
        self.helium, self.heat_flux, self.steps = HeliumII(), heat_flux, 0
        he, first = self.helium, 1 + round(L1 / CELL)
        wet = np.zeros((404, 82))
        wet[2:402, 1:81] = 1
        wet[first + 1 : first + 17, 1 + open_cells :] = 0
        free_x, free_y = wet * np.roll(wet, 1, 0), wet * np.roll(wet, 1, 1)
        free_x[402, 1:81] = 1  # The ghost cells beyond stay at the bath's state.
        self.shape, self.heated = wet.shape, slice(2 * 82 + 1, 2 * 82 + 81)
        self.wet, self.free = wet.ravel(), (free_x.ravel(), free_y.ravel())

        T = np.linspace(T_bath - 0.05, he.T_lambda - 1e-4, 20_000)
        self.s_axis = np.linspace(he.entropy(T[0]), he.entropy(T[-1]), 1000)
        T = np.interp(self.s_axis, he.entropy(T), T)
        superfluid = he.density(T) * he.superfluid_fraction(T)
        friction = superfluid**3 * self.s_axis**4 * T**3 / he.conductivity_function(T)  # A rho_n
        columns = np.stack([T, 1 - he.superfluid_fraction(T), friction], axis=1)
        self.table = np.hstack([columns, np.diff(columns, axis=0, append=columns[-1:])])
        self.eta = he.viscosity(T_bath)

        self.rho = np.full((2, wet.size), he.density(T_bath))  # Now and next.
        self.entropy = self.rho * he.entropy(T_bath)
        self.j, self.v_s = np.zeros((2, 2, 2, wet.size))  # [now or next, direction]
        self.v_n = np.zeros((2, wet.size))
        self.s, self.T, self.normal, self.friction, self.w2 = np.zeros((5, wet.size))

    def step(self) -> None:
        old, new = self.steps % 2, 1 - self.steps % 2
        strides, rim = (np.uint64(82), np.uint64(1)), np.uint64(83)
        rho, entropy, v_n, v_s, j = self.rho[old], self.entropy[old], self.v_n, self.v_s, self.j
        cells = self.s, self.T, self.normal, self.friction
        _properties(rho, entropy, self.table, self.s_axis[0], self.s_axis[1] - self.s_axis[0], *cells)
        # Equation 12, for the momentum equations. The heater's entropy goes straight into its cells.
        at = self.heated
        v_n[0, at] = self.heat_flux / (entropy[at] * self.T[at])
        v_s[old, 0, at] = v_s[old, 0, at.start + 82 : at.stop + 82]
        v_n[0, ::82] = v_n[0, 1::82]  # The axis is a mirror.
        _counterflow(*strides, rim, v_n[0], v_s[old, 0], v_n[1], v_s[old, 1], self.w2)
        for d in (0, 1):
            velocities = j[old, d], v_n[d], v_n[1 - d], v_s[old, d], v_s[old, 1 - d]
            state = self.free[d], rho, *cells, self.w2, *velocities, self.eta
            _momentum(strides[d], strides[1 - d], rim, *state, j[new, d], v_s[new, d])
        for d in (0, 1):
            _normal_velocity(strides[d], rim, self.free[d], rho, self.normal, j[new, d], v_s[new, d], v_n[d])
        state = self.wet, rho, entropy, *cells[1:], self.w2, *j[new], *v_n
        _scalars(*strides, rim, *state, self.rho[new], self.entropy[new])
        self.entropy[new, at] += TIME_STEP / CELL * self.heat_flux / self.T[at]
        self.steps += 1

    def lifetime(self) -> float:
        """Step until the helium on the heater, half a cell beyond a centre, is at the lambda point."""
        while self.steps * TIME_STEP < 3:
            for _ in range(100):
                self.step()
            if self.helium.conduction_to_lambda(self.T[self.heated].max()) < self.heat_flux**3 * CELL / 2:
                return self.steps * TIME_STEP
        return math.inf


if __name__ == "__main__":
    start = time.process_time()
    print(f"L1 = 5 mm, 3.5 mm opening, 30 kW/m2: {Super2D(0.005, 7, 3e4).lifetime():.4f} s")
    print(f"{time.process_time() - start:.0f} s of CPU")
