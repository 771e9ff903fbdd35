"""The entropy equation and the counterflow, solved together so that second sound and friction are implicit.

With q = rho_s s T w and the potential Phi = integral of k dT, the equation for u = v - v_s reads

    |q|^2 q + grad(Phi) = k/s (acceleration - du/dt)

and T times the entropy equation, with its production by mutual friction, is for H = integral of rho cp dT

    dH/dt + v.grad(H) + div(q) = rho (v_n - v).(acceleration - du/dt)

The Gorter-Mellink limit is v = 0 with both right-hand sides zero.
"""

from typing import NamedTuple

import numpy as np

from cryonet.twofluid.blocks import Array
from cryonet.twofluid.linear import LinearSystem
from cryonet.twofluid.mesh import Mesh


class Balance(NamedTuple):
    """The terms that stay fixed while Newton's method runs, as in

    |q|^2 q + drag q + grad(Phi) = push,    rate H + v.grad(H) + div(q) = supply
    """

    drag: Array | float
    push: Array | float = 0.0
    rate: float = 0.0
    supply: Array | float = 0.0
    v: Array | None = None
    is_held_at_limit: bool = False  # Whether the state will be rescaled to keep the heater at its limit.


class Correction(NamedTuple):
    potential: Array
    q: Array
    outflow: float  # W/m, through the open ends after the correction


class Heat:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        low, high = mesh.from_low, mesh.from_high
        cells = (low.T @ low + high.T @ high).tocsr().sign()
        self._system = LinearSystem([(cells, cells), (low, low), (low, high), (high, low), (high, high)])
        self._into_low, self._into_high = low.T.tocsr(), high.T.tocsr()
        self._free = np.ones(mesh.faces)
        self._free[mesh.heated] = 0
        self.heated_area = float(mesh.area[mesh.heated].sum())

    def with_flux(self, q: Array, heat_flux: float) -> Array:
        q = q.copy()
        q[self.mesh.heated] = heat_flux * self.mesh.inward[self.mesh.heated]
        return q

    def wall_step(self, q: Array) -> Array:
        """The rise of the potential over the half cell at each heated face."""
        mesh = self.mesh
        normal = np.abs(q[mesh.heated])
        return (normal**2 + (mesh.tangential @ q**2)[mesh.heated]) * normal * mesh.span[mesh.heated]

    def correct(self, potential: Array, heat: Array, q: Array, terms: Balance, capacity: Array) -> Correction:
        """One Newton step. `capacity` is dH/dPhi in the cells. Unless the heater is held at its limit, the
        step conserves heat, converged or not.

        Friction's coupling of a face with those across it is left out of the Jacobian, which keeps it to
        five points; the error at least halves in every step all the same.
        """
        mesh = self.mesh
        squared = q * q
        resistance = squared + mesh.tangential @ squared + terms.drag
        mobility = self._free / (resistance + 2 * squared)
        low, high = mesh.sides(potential)
        q = q + mobility * (terms.push - resistance * q - (high - low) / mesh.span)
        conductance = mobility * mesh.area / mesh.span

        # What each face takes from its low and its high cell, and its derivatives in their potentials.
        from_low = mesh.area * q
        from_high = -from_low
        derivatives = [conductance, -conductance, -conductance, conductance]
        if terms.v is not None:
            flow = mesh.area * terms.v
            heat_low, heat_high = mesh.sides(heat)
            heat_jump = heat_high - heat_low
            on_low, on_high = mesh.sides(capacity)
            if terms.is_held_at_limit:
                # Near the lambda point the capacities differ by orders of magnitude, so a shift of the whole
                # potential would carry much heat. The caller will undo that shift, and a secant ignores it.
                on_low = on_high = np.abs(heat_jump) / (np.abs(high - low) + 1e-300)
            # Central differences as far as conduction keeps them monotone, and upwind beyond.
            most = conductance / (np.abs(flow) * np.maximum(on_low, on_high) + 1e-9 * conductance + 1e-300)
            weight = np.where(flow > 0, np.minimum(mesh.position, most), np.maximum(mesh.position, 1 - most))
            to_low, to_high = flow * weight, flow * (1 - weight)
            from_low, from_high = from_low + to_low * heat_jump, from_high + to_high * heat_jump
            carried = [-to_low * on_low, to_low * on_high, -to_high * on_low, to_high * on_high]
            derivatives = [own + extra for own, extra in zip(derivatives, carried, strict=True)]

        surplus = mesh.cell_volume * (terms.supply - terms.rate * heat)
        surplus -= self._into_low @ from_low + self._into_high @ from_high
        storage = mesh.cell_volume * terms.rate * capacity
        change = self._system.solve([storage, *derivatives], surplus)
        low, high = mesh.sides(change)
        q = q - mobility * (high - low) / mesh.span

        ends = mesh.open
        leaving = (mesh.area * q)[ends]
        if terms.v is not None:
            heat_low, heat_high = (heat_low + on_low * low)[ends], (heat_high + on_high * high)[ends]
            leaving += to_high[ends] * heat_low + to_low[ends] * heat_high
        return Correction(change, q, float(-mesh.inward[ends] @ leaving))
