"""The energies by which a run judges the error in the terms of its energy balance."""

import math

import numpy as np

from cryonet.compiler.kernel import BALANCE
from cryonet.errors import SolverError
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.loops import driver

SUPPLIED = BALANCE.index("supplied")
# Of what is stored. A load that supplies less at a stretch's ends, as a hump does, sets no tolerance.
LOST_IN_ROUNDING = 1e-15
# Of each state's scale.
SMALL_MOVE = 1e-3


class EnergyScales:
    """Until much energy has moved, the tolerance is no finer than those of the states allow."""

    def __init__(self, dae: Dae) -> None:
        self._dae = dae

    def update(self, loop: driver.Driver, span: float) -> None:
        """For the stretch of this length that begins at the DAE's time. It leaves x as it was."""
        dae, start = self._dae, self._dae.x.copy()
        loop.energy_floor = loop.energy_floor or self._stored_by_scales()
        dae.x[:] = start
        loop.energy_floor = loop.energy_floor or self._moved_by_loads(span)
        dae.x[:] = start
        supplies = []
        for offset in (span, 0.0):
            dae.set_time(offset)
            dae.evaluate()
            supplies.append(abs(dae.f[dae.states.size + SUPPLIED]) * span)
        supply = max(supplies)
        loop.supply = supply if supply > LOST_IN_ROUNDING * loop.energy_floor else math.inf
        driver.set_energy_tolerances(loop)

    def _stored_by_scales(self) -> float:
        """The energy that it takes to move each state by its scale, judged from a small move."""
        dae, system = self._dae, self._dae.system
        stored, scale = dae.work[dae.equations.stored], system.hints.scale
        dae.complete()
        before = stored.copy()
        dae.states += SMALL_MOVE * scale[system.states]
        dae.x[dae.differential :] += SMALL_MOVE * scale[system.stages.implicit]
        dae.complete()
        return float(np.nansum(np.abs(stored - before))) / SMALL_MOVE

    def _moved_by_loads(self, span: float) -> float:
        dae, power = self._dae, 0.0
        for offset in (span, span / 2, 0.0):
            dae.set_time(offset)
            try:
                dae.make_consistent()
            except SolverError:
                continue
            dae.evaluate()
            power = max(power, np.abs(dae.f[dae.states.size :]).max())
        return float(power * span)
