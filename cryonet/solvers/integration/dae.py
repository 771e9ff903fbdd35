"""A transient system as a DAE, for networks through which a fluid flows.

Their flows follow from small differences of pressure. States that are only predicted give flows that are far
off, so that solving for these within each evaluation is slow, and often fails. Here they are predicted and
corrected together with the states.
"""

from typing import Any

import numpy as np

from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.ports import Terminal
from cryonet.solvers.integration.compiled_bdf import CompiledBDF
from cryonet.solvers.integration.stiff_problem import Solve

# The tolerance of the implicit unknowns in Newton's method, in multiples of rtol times their scales.
LOOSENESS = 10.0


def suits_dae(system: System) -> bool:
    """Whether it has flows, and a passage at each of their junctions.

    Where a flow stops at any other junction, what it would carry is all but free, and a prediction drifts.
    """
    if not (system.hints.has_role("carrier").any() and system.unknowns.size and system.stages.implicit.size):
        return False
    for i, component in enumerate(system.flat.components):
        site = system.plan.site(i)
        for name, port in component.ports.items():
            carries = any(potential.role == "carried" for potential in port.potentials.values())
            if carries and not port.grid and site.is_joined(name):
                records = [site.record_of(Terminal(component, port)), *site.records(name)]
                if not any(record.length for record in records):
                    return False
    return True


class Dae:
    """The variables of an `Ode`, followed by its implicit unknowns."""

    def __init__(self, ode: Any) -> None:
        self._ode, system = ode, ode.system
        self._implicit, self._equations = system.stages.implicit, system.core[system.stages.rows]

    def integrator(self, y: Array, span: float, rtol: float, **options: Any) -> CompiledBDF:
        unknowns = self._ode.settle(0.0, y)[self._implicit]
        tolerances = LOOSENESS * rtol * self._ode.system.hints.scale[self._implicit]
        return CompiledBDF(
            self, np.append(y, unknowns), span, rtol=rtol, algebraic_atol=tolerances, **options
        )

    def rates(self, elapsed: float, y: Array) -> Array:
        """The rates, followed by the residuals."""
        vector = self._ode.evaluate(elapsed, y, y[self._ode.size :])
        return np.concatenate([self._ode.system.watched @ vector, self._equations @ vector])

    def linearise(self) -> None:
        self._ode.linearise()

    def factorise(self, a: complex, b: float) -> Solve:
        return self._ode.factorise(a, b, has_implicit=True)
