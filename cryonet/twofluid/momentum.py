"""The two momentum equations, written for the mean velocity v and for u = v - v_s.

With w = v_n - v_s, m = v_n - v, x_n = rho_n/rho and nu = eta/rho, Konishi's equations 8 and 9 are

    dv/dt + (v.grad) v + div(m u) = -grad(p)/rho + nu (lap(v_n) + grad(div v_n)/3),    div v = 0
    du/dt = acceleration - s grad(T) - A rho_n w^2 w

The second is their difference, so it is free of the pressure. Its `acceleration` is the viscous term and

    -grad(u.v + u.m/2) + w^2/2 grad(x_n) - div(m u) + u x curl(v) + v_s x curl(u)

In this form the terms in w^2 that grow without bound toward the lambda point have already cancelled.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from cryonet.twofluid.blocks import Array
from cryonet.twofluid.linear import LinearSystem
from cryonet.twofluid.mesh import Mesh
from cryonet.twofluid.tables import Coefficients


class Counterflow(NamedTuple):
    """What both equations need of the counterflow."""

    at: Coefficients
    m: Array
    u: Array
    flow: Array  # Of m, through the links.
    jumps: Array  # Of u, across the links.
    stress: Array  # div(m u), by central differences.


class Forces(NamedTuple):
    inertial: Array  # m/s2, on u
    viscous: Array  # m/s2
    rate: Array  # 1/s: how fast these two respond to u on the same face


class Momentum:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        stream = mesh.stream
        low, high = mesh.link_low @ stream, mesh.link_high @ stream
        self._system = LinearSystem([(stream, stream), (low, high - low), (high, high - low)])
        self._circulation = (stream.T @ sparse.diags_array(mesh.volume)).tocsr()
        self._grad_div = (mesh.gradient @ mesh.divergence / 3).tocsr()
        self._face_divergence = (mesh.to_faces @ mesh.divergence).tocsr()

    def counterflow(self, q: Array, at: Coefficients) -> Counterflow:
        mesh = self.mesh
        m, u = at.normal * q, at.superfluid * q
        flow, jumps = mesh.link_flow @ m, mesh.link_difference @ u
        stress = mesh.share @ (flow * jumps) + u * (self._face_divergence @ m)
        return Counterflow(at, m, u, flow, jumps, stress)

    def _viscous(self, v_n: Array, viscosity: Array) -> Array:
        mesh = self.mesh
        shear = viscosity[mesh.link_face] * mesh.link_contact * (mesh.link_difference @ v_n)
        return viscosity * (self._grad_div @ v_n - mesh.hoop * v_n) - mesh.exchange @ shear

    def forces(self, v: Array, counterflow: Counterflow, normal_fraction: Array) -> Forces:
        """The acceleration of u by everything but the temperature gradient and mutual friction."""
        mesh, (at, m, u, flow, jumps, stress) = self.mesh, counterflow
        u_along, v_along = mesh.tangential @ u, mesh.tangential @ v
        v_s_along = v_along - u_along
        spin, u_spin = mesh.curl @ v, mesh.curl @ u
        low, high = u_spin[mesh.low_node], u_spin[mesh.high_node]
        upwind_spin = np.where(v_s_along > 0, low, high) + mesh.node_upwind.correction(high - low, v_s_along)
        lift = u_along * (spin[mesh.low_node] + spin[mesh.high_node]) / 2 + v_s_along * upwind_spin
        w_squared = (m + u) ** 2 + (u_along + mesh.tangential @ m) ** 2
        upwinding = np.abs(flow) / 2
        inertial = (
            mesh.handedness * lift
            - mesh.gradient @ (mesh.to_cells @ (u * (v + m / 2)))
            + w_squared / 2 * (mesh.gradient @ normal_fraction)
            - stress
            - mesh.exchange @ (upwinding * jumps - flow * mesh.link_upwind.correction(jumps, flow))
        )
        diffusivity = at.viscosity * at.normal / at.superfluid
        shear = diffusivity[mesh.link_face] * mesh.link_contact
        rate = 2 * (mesh.share @ (2 * upwinding + np.abs(mesh.link_flow @ v) + 2 * shear))
        rate += mesh.hoop * diffusivity + np.abs(v_s_along) / mesh.width
        return Forces(inertial, self._viscous(v + m, at.viscosity), rate)

    def step(self, v: Array, counterflow: Counterflow, rate: Array | float) -> tuple[Array, Array]:
        """v after an implicit step of length 1/`rate`, and grad(p)/rho.

        The step is taken in the stream function, which keeps div v = 0 exactly and needs no pressure.
        First-order upwinding is implicit, and the limited rest is taken from the old v (deferred correction).
        """
        mesh, viscosity = self.mesh, counterflow.at.viscosity
        flow = mesh.link_flow @ v
        # Helium drawn from the bath starts at rest, which costs it its dynamic pressure.
        intake = np.maximum(mesh.inward * v, 0) / (2 * mesh.span)
        damping = rate + intake + mesh.hoop * viscosity
        diffusion = np.abs(flow) / 2 + viscosity[mesh.link_face] * mesh.link_contact
        force = self._viscous(counterflow.m, viscosity) - counterflow.stress + rate * v
        force += mesh.exchange @ (flow * mesh.link_upwind.correction(mesh.link_difference @ v, flow))
        coefficients = [mesh.volume * damping, flow / 2 - diffusion, flow / 2 + diffusion]
        v = mesh.stream @ self._system.solve(coefficients, self._circulation @ force)
        jumps = mesh.link_difference @ v
        return v, force - damping * v - mesh.share @ (flow * jumps) - mesh.exchange @ (diffusion * jumps)
