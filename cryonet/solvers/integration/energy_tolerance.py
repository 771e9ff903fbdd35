"""How accurately a run integrates the terms of its energy balance."""

import math

import numpy as np

from cryonet.compiler.kernel import BALANCE
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.integration.ode import Ode

SUPPLIED = BALANCE.index("supplied")
# Of what is stored. A load that supplies less at a segment's ends, as a hump does, sets no tolerance.
LOST_IN_ROUNDING = 1e-15


class EnergyTolerance:
    """Keeps `atol`, the integrator's own entries for those terms, at a share of the energy that has moved.

    Until much has moved, it is no finer than the tolerances of the states allow.
    """

    def __init__(self, ode: Ode, atol: Array, share: float) -> None:
        self._ode, self._atol, self._share = ode, atol, share
        self._floor, self._supply = 0.0, math.inf
        self.moved = 0.0  # In J: the largest that any term has been.

    def begin(self, y: Array, span: float) -> None:
        """Enter a segment, at whose start the ODE is settled."""
        self._floor = self._floor or self._stored_by_scales() or self._moved_by_loads(y, span)
        # A short pulse counts even where it is small beside what is stored.
        supply = self._ode.typical_power(span) * span
        self._supply = supply if supply > LOST_IN_ROUNDING * self._floor else math.inf
        self.update(y)

    def update(self, y: Array) -> None:
        self.moved = max(self.moved, *map(abs, y[-len(BALANCE) :].tolist()))
        # With no floor, the first trickle of heat into a sink would set a tolerance that no step can meet.
        energy = max(self._floor, self.moved) if self._floor else math.inf
        self._atol[:] = self._share * energy
        self._atol[SUPPLIED] = self._share * min(energy, self._supply)

    def _stored_by_scales(self) -> float:
        """The energy that it takes to move each state by its scale, judged from a small move."""
        system, move = self._ode.system, 1e-3
        vector = system.complete(self._ode.vector.copy())
        before = system.stored_energy(vector)
        vector[system.states] += move * system.hints.scale[system.states]
        vector[system.unknowns] += move * system.hints.scale[system.unknowns]
        return float(np.nansum(np.abs(system.stored_energy(system.complete(vector)) - before))) / move

    def _moved_by_loads(self, y: Array, span: float) -> float:
        ode, power = self._ode, 0.0
        for elapsed in (span, span / 2, 0.0):
            try:
                ode.evaluator.update(ode.settle(elapsed, y))
            except SolverError:
                continue
            power = max(power, np.abs(ode.system.powers(ode.vector)).max())
        return float(power * span)
