"""The steady state, and the root search for the flux at which it touches the limit.

The search is part of the iteration. The potential goes nearly as the cube of the flux, so after every step the
whole state is rescaled to the flux asked for, or to the lower one that puts the heater at the limit.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from cryonet.reports import with_unit
from cryonet.twofluid.heat import Balance
from cryonet.twofluid.momentum import Momentum
from cryonet.twofluid.problem import Problem, State
from cryonet.twofluid.progress import Tick, diverged

_MOST_STEPS = 400
_WINDOW = 20
#: The heater's potential is settled when it varies by less than this share over a window of steps.
_TOLERANCE = 2e-4
#: A mean is not reported of a flow that goes on varying by more than this share.
_MOST_FLUCTUATION = 0.05
#: The flow's pseudo-time step, in the times that it takes to cross a cell.
_COURANT = 20.0


class Settled(NamedTuple):
    state: State
    heat_flux: float
    mean_length: float  # The heater's potential over the cube of its flux.
    peak_length: float
    outflow: float  # As a share of the heater's power.
    fluctuation: float = 0.0


def _rescaled(problem: Problem, state: State, flux: float, outflow: float, wanted: float) -> Settled:
    wall = problem.wall_potential(state)
    peak = float(wall.max()) / flux**3
    if not 0 < peak < math.inf:
        raise diverged("the heater's temperature is no longer finite and above the bath's")
    mean = float(np.average(wall, weights=problem.mesh.area[problem.mesh.heated])) / flux**3
    new_flux = min(wanted, (problem.tables.limit / peak) ** (1 / 3))
    factor = new_flux / flux
    potential = state.potential * factor**3
    state = State(
        potential,
        problem.tables.heat_at(potential),
        state.q * factor,
        state.v * factor,
        state.pressure_gradient,
    )
    return Settled(state, new_flux, mean, peak, outflow / (flux * problem.heat.heated_area))


def settle_counterflow(problem: Problem, wanted: float, tick: Tick) -> Settled:
    """The Gorter-Mellink limit. It has no scale of its own, so it is solved for a flux of one."""
    heat, state = problem.heat, problem.at_rest()
    potential, q = state.potential, heat.with_flux(state.q, 1.0)
    # From the flux of linear conduction, which has the right sum through every section.
    q = heat.correct(potential, state.heat, q, Balance(drag=1e6), None).q
    for _ in range(_MOST_STEPS):
        step = heat.correct(potential, state.heat, q, Balance(drag=problem.smoothing**2), None)
        potential, q = potential + step.potential, step.q
        change = np.abs(step.potential).max() / np.abs(potential).max()
        tick(0.0, "starting state")
        if change < 1e-6:
            return _rescaled(problem, state._replace(potential=potential, q=q), 1.0, step.outflow, wanted)
        if not np.isfinite(change):
            break
    raise diverged("the Gorter-Mellink equation found no solution")


def _relax(problem: Problem, momentum: Momentum, last: Settled, wanted: float) -> Settled:
    """One step in pseudo-time, in which the helium stores no heat and each face keeps its own pace."""
    mesh, (potential, heat, q, v, _) = problem.mesh, last.state
    at, normal_fraction = problem.properties(heat)
    speed = np.abs(v) + np.sqrt(at.normal * at.superfluid) * np.abs(q)
    pace = 2 * (mesh.share @ np.abs(mesh.link_flow @ speed)) / _COURANT
    v, pressure_gradient = momentum.step(v, q, at, pace)
    forces = momentum.forces(v, q, at, normal_fraction)
    inertia = at.drive * at.superfluid * forces.rate
    terms = Balance(
        drag=inertia,
        push=inertia * q + at.drive * (forces.inertial + forces.viscous),
        supply=problem.tables.density * (mesh.to_cells @ (at.normal * q * forces.inertial)),
        v=v,
    )
    step = problem.heat.correct(potential, heat, q, terms, None)
    state = State(potential + step.potential, heat, step.q, v, pressure_gradient)
    return _rescaled(problem, state, last.heat_flux, step.outflow, wanted)


def settle(problem: Problem, wanted: float, tick: Tick) -> Settled:
    """The steady state at the lower of `wanted` and the critical heat flux; a mean, if the flow stays restless."""
    last = settle_counterflow(problem, wanted, tick)
    if problem.momentum is None:
        return last
    figures: deque[tuple[float, ...]] = deque(maxlen=_MOST_STEPS // 2)
    sums = list(problem.at_rest())
    for count in range(1, _MOST_STEPS + 1):
        before, last = last, _relax(problem, problem.momentum, last, wanted)
        figures.append(last[1:5])
        tick(count / _MOST_STEPS, with_unit(last.heat_flux, "W/m2"))
        recent = np.array(figures)[-_WINDOW:, 1:3]
        if count >= _WINDOW and (np.ptp(recent, axis=0) < _TOLERANCE * recent[-1]).all():
            return last
        if count > _MOST_STEPS // 2:
            sums = [total + values for total, values in zip(sums, last.state, strict=True)]
    flux, mean, peak, outflow = map(float, np.mean(figures, axis=0))
    fluctuation = float(np.std(figures, axis=0)[2] / peak)
    if fluctuation > _MOST_FLUCTUATION:
        raise diverged(f"after {_MOST_STEPS} steps the resistance still varies by {fluctuation:.0%}")
    state = State(*(total / len(figures) for total in sums))
    return Settled(state, min(flux, wanted), mean, peak, outflow, fluctuation)
