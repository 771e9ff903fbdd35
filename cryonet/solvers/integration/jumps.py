"""What happens in no time: signals jump, and events fire."""

import math

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.equilibrium import solve_from
from cryonet.solvers.integration.chatter import ADVICE, ChatterGuard
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.loops.crossings import Crossings
from cryonet.solvers.integration.trajectory import Event
from cryonet.solvers.nonlinear.newton import Newton

SUPPLIED, REMOVED = (BALANCE.index(name) for name in ("supplied", "removed"))
# Of events that set each other off at one moment.
MOST_ROUNDS = 100


class Jumps:
    """`conditions` follows the events' conditions, and `log` takes the events that fire."""

    def __init__(self, dae: Dae, conditions: Crossings, log: list[Event], t_start: float) -> None:
        self._dae, self._conditions, self._log = dae, conditions, log
        self._system = system = dae.system
        self.guard = ChatterGuard(system, t_start)
        known, layout = system.known, system.layout
        self._given_states = layout.differentiated[known.mask[layout.differentiated]]
        self._sinks = known.prescribed[system.hints.is_temperature[known.prescribed]]
        self._stored, self._new_values = dae.work[dae.equations.stored], dae.work[dae.equations.new_values]

    def enter(self, due: NDArray[np.bool_] | None, is_first: bool, is_booked: bool) -> None:
        """Bring the DAE to its present time, and fire the events that are `due` and all that follow.

        It ends with a consistent x, and its complete vector.
        """
        dae, events = self._dae, self._system.events
        dae.complete()
        if due is None:
            self._jump(None, is_first, is_booked)
        recent: list[NDArray[np.bool_]] = []
        for _ in range(MOST_ROUNDS + events.owners.size):
            if due is None:
                due = note_values(self._conditions, self._conditions.source)
                if not due.any():
                    return
            if (due := due & events.would_change(dae.vector, values=self._new_values)).any():
                recent = [*recent[-5:], due]
                self._jump(due)
            else:
                self._jump()
            due = None
        names = self._system.flat.names(events.owners[np.any(recent, axis=0)])
        raise SolverError(f"the events of {names} chatter: they set each other off without end. {ADVICE}")

    def _jump(
        self, due: NDArray[np.bool_] | None = None, is_first: bool = False, is_booked: bool = True
    ) -> None:
        """From a complete vector to the next. The energy that the jump takes is booked."""
        dae, system, vector = self._dae, self._system, self._dae.vector
        stored, sinks, given = self._stored.copy(), vector[self._sinks], vector[self._given_states]
        if due is not None:
            self._fire(due)
        if is_first:  # The start was found under other loads, and constants do not follow the time.
            system.known.apply(vector, Conditions(float(dae.data.time), discretes=dae.discretes))
        dae.set_time(0.0)
        dae.make_consistent()
        if system.constraints and (steps := vector[self._given_states] - given).any():
            dae.states += self._impulse(steps)
            dae.make_consistent()
        dae.complete()
        if is_booked and (gain := math.fsum(self._stored - stored)):
            # A fixed temperature that jumps pays at once for the capacities on its node.
            if gain < 0 or not np.allclose(sinks, vector[self._sinks], rtol=1e-9, atol=0):
                dae.energies[REMOVED] -= gain
            else:
                dae.energies[SUPPLIED] += gain
            dae.complete()

    def _fire(self, due: NDArray[np.bool_]) -> None:
        system, dae, time = self._system, self._dae, float(self._dae.data.time)
        self.guard.note(time, due)
        for owner, changes in system.events.changes(due, self._new_values).items():
            self._log.append(Event(time, system.flat.components[owner].name, changes))
        dae.discretes = system.events.fire(dae.vector, due, values=self._new_values) or None
        dae.states[:] = dae.vector[system.states]

    def _impulse(self, steps: Array) -> Array:
        """How the states jump with given values, as those of two capacitors in series do with a voltage.

        Their rates are linear in the given rates, so a jump acts as such a rate does over a short time.
        """
        system, instant, rates = self._system, 1e-6, []
        for extra in (0.0, steps / instant):
            vector = self._dae.complete().copy()
            vector[system.layout.rate_of[self._given_states]] += extra
            if system.unknowns.size:
                vector = solve_from(Newton(system), vector)
            rates.append((system.watched @ system.complete(vector))[: system.states.size])
        return (rates[1] - rates[0]) * instant


def note_values(functions: Crossings, values: Array) -> NDArray[np.bool_]:
    """Take values that need not follow smoothly from the last. Returns which have become positive."""
    was_positive = functions.is_positive
    crossed = (values > 0) & ~was_positive
    was_positive[:] = crossed | (was_positive & (values > -functions.slack))
    functions.before[:], functions.has_derivatives = values, False
    return crossed
