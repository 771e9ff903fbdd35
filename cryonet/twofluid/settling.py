"""The steady state, and the root search for the flux at which it touches the limit.

The search is part of the iteration. The potential goes nearly as the cube of the flux, so after every step
the whole state is rescaled to the flux asked for, or to the lower one that puts the heater at the limit.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cryonet.reports import with_unit
from cryonet.twofluid.heat import Balance
from cryonet.twofluid.momentum import Momentum
from cryonet.twofluid.problem import Problem, State
from cryonet.twofluid.progress import Tick, diverged

_MOST_STEPS = 1000
_WINDOW = 20
_MEAN_WINDOW = 40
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
    unused = state.heat  # Heat is neither stored nor carried.
    # From the flux of linear conduction, which has the right sum through every section.
    q = heat.correct(potential, unused, q, Balance(drag=1e6), unused).q
    for _ in range(_MOST_STEPS):
        step = heat.correct(potential, unused, q, Balance(drag=problem.smoothing**2), unused)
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
    step = problem.heat.correct(potential, heat, q, terms, problem.tables.capacity_at(heat))
    state = State(potential + step.potential, heat, step.q, v, pressure_gradient)
    return _rescaled(problem, state, last.heat_flux, step.outflow, wanted)


def settle(problem: Problem, wanted: float, tick: Tick) -> Settled:
    """The steady state at the lower of `wanted` and the CHF; a mean, if the flow stays restless."""
    last = settle_counterflow(problem, wanted, tick)
    if problem.momentum is None:
        return last
    recent: deque[Settled] = deque(maxlen=_MEAN_WINDOW)
    peaks = []
    for count in range(1, _MOST_STEPS + 1):
        last = _relax(problem, problem.momentum, last, wanted)
        recent.append(last)
        peaks.append(last.peak_length)
        tick(count / (count + _MEAN_WINDOW), with_unit(last.heat_flux, "W/m2"))
        if count >= _WINDOW and np.ptp(peaks[-_WINDOW:]) < _TOLERANCE * peaks[-1]:
            return last
        if count >= 2 * _MEAN_WINDOW and count % _WINDOW == 0:
            earlier, later = np.reshape(peaks[-2 * _MEAN_WINDOW :], (2, -1))
            scatter = float(later.std() / later.mean())
            # A mean need hold no stiller than the scatter allows, but a drift must not pass for scatter.
            drift = abs(later.mean() / earlier.mean() - 1)
            if drift < max(2 * _TOLERANCE, scatter / 4) and scatter < _MOST_FLUCTUATION:
                return _mean(recent, wanted, scatter)
    raise diverged(f"after {_MOST_STEPS} steps the resistance has no settled mean")


def _mean(steps: Sequence[Settled], wanted: float, scatter: float) -> Settled:
    flux, mean, peak, outflow = np.mean([step[1:5] for step in steps], axis=0).tolist()
    if all(step.heat_flux == wanted for step in steps):
        flux = wanted
    states = zip(*(step.state for step in steps), strict=True)
    return Settled(State(*(np.mean(values, axis=0) for values in states)), flux, mean, peak, outflow, scatter)
