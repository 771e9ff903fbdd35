"""Time steps of the second-order backward difference formula, with their size controlled by its error."""

import math
from typing import NamedTuple

import numpy as np

from cryonet.twofluid.blocks import Array
from cryonet.twofluid.heat import Balance
from cryonet.twofluid.problem import Problem, State
from cryonet.twofluid.progress import diverged
from cryonet.twofluid.results import EnergyBalance

_MOST_NEWTON_STEPS = 8
_MOST_RETRIES = 30
_MOST_GROWTH = 1.6


class Moment(NamedTuple):
    time: float
    state: State
    u: Array  # v - v_s
    heat_in: float  # J/m, since the start
    heat_out: float


class Stepper:
    """`tolerance` bounds a step's departure from a straight line, as a share of the most heat held so far.

    `least_heat`, in J/m, is added to that heat, so that the first moments of a long run can pass quickly.
    """

    def __init__(self, problem: Problem, start: State, tolerance: float, least_heat: float = 1e-30) -> None:
        self.problem, self.tolerance, self._least_heat = problem, tolerance, least_heat
        self.now = self.before = Moment(0.0, start, np.zeros(problem.mesh.faces), 0.0, 0.0)
        self.steps = 0
        self._most_heat = 0.0
        self._initial_heat = start.heat
        self._heat_flux = math.nan
        self._next = math.inf
        self._initial_total = self._total(np.abs(start.heat))
        low, high = problem.mesh.sides(start.potential)
        #: The scale of the Gorter-Mellink law's smoothing: the start's largest flux, then the heater's.
        self._flux_scale = max(float(np.cbrt(np.abs(high - low) / problem.mesh.span).max()), 1e-9)

    def _total(self, heat: Array) -> float:
        return float(self.problem.mesh.cell_volume @ heat)

    def energy(self, share: float = 1.0) -> EnergyBalance:
        """The balance from the start until this share of the last step."""
        before, now = (
            np.array([moment.heat_in, moment.heat_out, self._total(moment.state.heat - self._initial_heat)])
            for moment in (self.before, self.now)
        )
        figures = np.append(before + share * (now - before), self._initial_total)
        return EnergyBalance(*(self.problem.depth * figures).tolist())

    @property
    def margin(self) -> float:
        """How much more heat per volume the cells on the heater can take before it is at the limit."""
        problem, state = self.problem, self.now.state
        most = problem.tables.heat_at(problem.tables.limit - problem.heat.wall_step(state.q))
        return float((most - state.heat[problem.mesh.heated_cells]).min())

    def step(self, heat_flux: float, longest: float, left: float = math.inf) -> None:
        """One step of at most `longest`, sized so that the time `left` ends on a step."""
        if heat_flux != self._heat_flux:
            self._restart(heat_flux)
        for _ in range(_MOST_RETRIES):
            dt = min(self._next, longest, left)
            if left < 4 * dt:
                dt = left / math.ceil(left / dt - 1e-9)
            if dt <= 1e-14 * self.now.time:
                break
            moment, error = self._attempt(dt)
            self._next = dt * min(max(0.9 / math.sqrt(error + 1e-9), 0.25), _MOST_GROWTH)
            if error < 2:
                self.before, self.now = self.now, moment
                self.steps += 1
                self._most_heat = max(self._most_heat, self._total(np.abs(moment.state.heat)))
                return
        raise diverged(f"no time step succeeds at t = {self.now.time:.4g} s")

    def _restart(self, heat_flux: float) -> None:
        """Forget the past, and begin with a step in which the heater barely warms its cells."""
        problem = self.problem
        self._heat_flux, self.before = heat_flux, self.now
        if heat_flux:
            self._flux_scale = heat_flux
            thinnest = problem.mesh.span[problem.mesh.heated].min()
            self._next = min(self._next, 0.05 * problem.tables.heat_limit * thinnest / heat_flux)

    def _attempt(self, dt: float) -> tuple[Moment, float]:
        """The next moment, and its error in units of the tolerance."""
        problem, now, before = self.problem, self.now, self.before
        mesh, tables, momentum, state = problem.mesh, problem.tables, problem.momentum, now.state
        ratio = dt / (now.time - before.time) if now is not before else 0.0
        # dy/dt = rate (y - base), where base = y_now + memory (y_now - y_before).
        rate, memory = (1 + 2 * ratio) / (1 + ratio) / dt, ratio**2 / (1 + 2 * ratio)
        gained = state.heat - before.state.heat
        heat = predicted = state.heat + ratio * gained
        q = problem.heat.with_flux(state.q, self._heat_flux)
        supply = rate * (state.heat + memory * gained)
        v, pressure_gradient, u = state.v, state.pressure_gradient, now.u
        if momentum is None:
            terms = Balance((problem.smoothing * self._flux_scale) ** 2, 0.0, rate, supply)
        else:
            at, normal_fraction = problem.properties(predicted)
            counterflow = momentum.counterflow(q, at)
            v, pressure_gradient = momentum.step(v, counterflow, 1 / dt)
            forces = momentum.forces(v, counterflow, normal_fraction)
            u_base = now.u + memory * (now.u - before.u)
            drag = at.drive * at.superfluid * (rate + forces.rate)
            push = rate * u_base + forces.rate * at.superfluid * q + forces.inertial + forces.viscous
            terms = Balance(drag, at.drive * push, rate, supply, v)

        for _ in range(_MOST_NEWTON_STEPS * (8 if now is before else 1)):
            if momentum is not None:
                unbalanced = forces.inertial - rate * (at.superfluid * q - u_base)
                work = tables.density * (mesh.to_cells @ (at.normal * q * unbalanced))
                terms = terms._replace(supply=supply + work)
            capacity = tables.capacity_at(heat)
            step = problem.heat.correct(tables.potential_at(heat), heat, q, terms, capacity)
            change = capacity * step.potential
            q_change = mesh.volume @ np.abs(step.q - q)
            heat, q = heat + change, step.q
            allowed = self.tolerance * (max(self._total(np.abs(heat)), self._most_heat) + self._least_heat)
            if not math.isfinite(allowed):
                return now, math.inf
            flux_allowed = 0.05 * (mesh.volume @ (np.abs(q) + 1e-3 * problem.smoothing * self._flux_scale))
            if self._total(np.abs(change)) <= 0.3 * allowed and q_change <= flux_allowed:
                break
        else:
            return now, math.inf

        if momentum is not None:
            u = at.superfluid * q
        power = self._heat_flux * problem.heat.heated_area
        heat_out = now.heat_out + memory * (now.heat_out - before.heat_out) + step.outflow / rate
        state = State(tables.potential_at(heat), heat, q, v, pressure_gradient)
        moment = Moment(now.time + dt, state, u, now.heat_in + power * dt, heat_out)
        if now is before:  # There is no line to depart from yet.
            allowed += 2 * power * dt
        return moment, self._total(np.abs(heat - predicted)) / allowed
