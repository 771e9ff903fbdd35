"""What happens in no time at the start of a segment: signals jump, and events fire."""

import math

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.kernel import BALANCE
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.equilibrium import solve_from
from cryonet.solvers.continuation.switching import ADVICE, MOST_ROUNDS, ChatterGuard
from cryonet.solvers.integration.monitor import Monitor
from cryonet.solvers.integration.ode import Ode
from cryonet.solvers.integration.trajectory import Event, Trajectory
from cryonet.solvers.nonlinear.newton import Newton

SUPPLIED, REMOVED = (BALANCE.index(name) - len(BALANCE) for name in ("supplied", "removed"))


class Jumps:
    def __init__(self, ode: Ode, monitor: Monitor, trajectory: Trajectory, guard: ChatterGuard) -> None:
        self._ode, self._monitor, self._trajectory, self._guard = ode, monitor, trajectory, guard
        self._system = system = ode.system
        known, layout = system.known, system.layout
        self._given = np.flatnonzero(known.mask[: layout.size - layout.differentiated.size])
        self._given_states = layout.differentiated[known.mask[layout.differentiated]]
        self._sinks = known.prescribed[system.hints.is_temperature[known.prescribed]]

    def enter(self, start: float, end: float, y: Array, is_first: bool) -> tuple[Array, bool]:
        """The states after the jumps, and whether anything jumped. The ODE is settled at them."""
        ode, before = self._ode, self._ode.vector.copy()
        ode.begin(start, end, y)
        has_jumped = _differ(before[self._given], ode.vector[self._given])
        if has_jumped:
            y = self._after_jump(before, y, is_booked=not is_first)
        recent: list[NDArray[np.bool_]] = []
        for _ in range(MOST_ROUNDS + self._monitor.due.size):
            was_found = self._monitor.is_due
            if not (due := self._monitor.take_due()).any() and not was_found:
                return y, has_jumped
            before = self._system.complete(ode.vector).copy()
            if (due := due & self._system.events.would_change(before)).any():
                recent, has_jumped = [*recent[-5:], due], True
                y = self._after_jump(before, self._fire(start, due, y))
        names = self._system.flat.names(self._system.events.owners[np.any(recent, axis=0)])
        raise SolverError(f"the events of {names} chatter: they set each other off without end. {ADVICE}")

    def _fire(self, time: float, due: NDArray[np.bool_], y: Array) -> Array:
        system, ode = self._system, self._ode
        self._guard.note(time, due)
        for owner, changes in system.events.changes(ode.vector, due).items():
            self._trajectory.events.append(Event(time, system.flat.components[owner].name, changes))
        ode.discretes = system.events.fire(ode.vector, due) or None
        y = np.append(ode.vector[system.states], y[-len(BALANCE) :])
        ode.settle(0.0, y)
        return y

    def _after_jump(self, before: Array, y: Array, is_booked: bool = True) -> Array:
        """Let the states follow what is tied to them, and book the energy that the jump took."""
        system, ode, y = self._system, self._ode, y.copy()
        steps = ode.vector[self._given_states] - before[self._given_states]
        if system.constraints and steps.any():
            y[: system.states.size] += self._impulse(steps)
            ode.settle(0.0, y)
        if is_booked:
            stored = [system.stored_energy(system.complete(vector)) for vector in (before, ode.vector)]
            gain = math.fsum(stored[1] - stored[0])
            # A fixed temperature that jumps pays at once for the capacities on its node.
            if gain < 0 or _differ(before[self._sinks], ode.vector[self._sinks]):
                y[REMOVED] -= gain
            else:
                y[SUPPLIED] += gain
        return y

    def _impulse(self, steps: Array) -> Array:
        """How the states jump with given values, as those of two capacitors in series do with a voltage.

        Their rates are linear in the given rates, so a jump acts as such a rate does over a short time.
        """
        system, instant, rates = self._system, 1e-6, []
        for extra in (0.0, steps / instant):
            vector = self._ode.vector.copy()
            vector[system.layout.rate_of[self._given_states]] += extra
            if system.unknowns.size:
                vector = solve_from(Newton(system), vector)
            rates.append((system.watched @ system.complete(vector))[: system.states.size])
        return (rates[1] - rates[0]) * instant


def _differ(before: Array, after: Array) -> bool:
    return bool((np.abs(after - before) > 1e-9 * (np.abs(after) + np.abs(before))).any())
