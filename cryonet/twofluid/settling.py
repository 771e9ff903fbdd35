"""The steady state, and the root search for the flux at which it touches the limit.

The search is part of the iteration. The potential goes nearly as the cube of the flux, so after every step
the whole state is rescaled to the flux asked for, or to the lower one that puts the heater at the limit.
"""

import math

import numpy as np

from cryonet.reports import with_unit
from cryonet.twofluid.averaging import History, Settled
from cryonet.twofluid.heat import Balance
from cryonet.twofluid.momentum import Momentum
from cryonet.twofluid.problem import Problem, State
from cryonet.twofluid.progress import Tick, diverged

_MOST_STEPS = 1000
_LEAST_BLOCK = 5
#: The flow's pseudo-time step, in the times that it takes to cross a cell.
_COURANT = 20.0
#: A flux within this share of the Gorter-Mellink CHF is solved at the limit, and then scaled. The iteration
#: would otherwise chatter on and off the limit, where the heat capacity has no bound.
_NEAR_LIMIT = 0.01


def _scaled(problem: Problem, state: State, factor: float) -> State:
    potential = state.potential * factor**3
    heat = problem.tables.heat_at(potential)
    return State(potential, heat, state.q * factor, state.v * factor, state.pressure_gradient)


def _rescaled(problem: Problem, state: State, flux: float, outflow: float, wanted: float) -> Settled:
    wall = problem.wall_potential(state)
    peak = float(wall.max()) / flux**3
    if not 0 < peak < math.inf:
        raise diverged("the heater's temperature is no longer finite and above the bath's")
    mean = float(np.average(wall, weights=problem.mesh.area[problem.mesh.heated])) / flux**3
    new_flux = min(wanted, (problem.tables.limit / peak) ** (1 / 3))
    state = _scaled(problem, state, new_flux / flux)
    return Settled(state, new_flux, mean, peak, outflow / (flux * problem.heat.heated_area))


def settle_counterflow(problem: Problem, wanted: float, tick: Tick, tolerance: float = 1e-6) -> Settled:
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
        if change < tolerance:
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
    counterflow = momentum.counterflow(q, at)
    v, pressure_gradient = momentum.step(v, counterflow, pace)
    forces = momentum.forces(v, counterflow, normal_fraction)
    inertia = at.drive * at.superfluid * forces.rate
    terms = Balance(
        drag=inertia,
        push=inertia * q + at.drive * (forces.inertial + forces.viscous),
        supply=problem.tables.density * (mesh.to_cells @ (at.normal * q * forces.inertial)),
        v=v,
        is_held_at_limit=last.heat_flux < wanted,
    )
    step = problem.heat.correct(potential, heat, q, terms, problem.tables.capacity_at(heat))
    state = State(potential + step.potential, heat, step.q, v, pressure_gradient)
    return _rescaled(problem, state, last.heat_flux, step.outflow, wanted)


def settle(problem: Problem, wanted: float, tick: Tick, jets: bool = True) -> Settled:
    """The steady state at the lower of `wanted` and the CHF; a mean, if the flow stays restless.

    Without `jets` only the resistance is waited for, which settles sooner.
    """
    last = settle_counterflow(problem, wanted, tick)
    if problem.momentum is None:
        return last
    limit = (problem.tables.limit / last.peak_length) ** (1 / 3)
    target = math.inf if wanted > (1 - _NEAR_LIMIT) * limit else wanted
    last = _relax_until_settled(problem, problem.momentum, last, target, tick, jets)
    if last.heat_flux <= wanted:
        return last
    return last._replace(state=_scaled(problem, last.state, wanted / last.heat_flux), heat_flux=wanted)


def _relax_until_settled(
    problem: Problem, momentum: Momentum, last: Settled, wanted: float, tick: Tick, jets: bool
) -> Settled:
    # The flow crosses a fixed number of cells in a step, so a finer grid takes more steps.
    block = max(_LEAST_BLOCK, round(math.sqrt(problem.mesh.cells) / 8))
    history, most = History(block), _MOST_STEPS * block // _LEAST_BLOCK
    normal_per_flux = float(problem.tables.coefficients_at(np.zeros(1)).normal[0])
    for count in range(1, most + 1):
        last = _relax(problem, momentum, last, wanted)
        tick(count / (count + 10 * block), with_unit(last.heat_flux, "W/m2"))
        if history.add(last) and history.has_settled_resistance():
            counterflow = normal_per_flux * float(np.abs(last.state.q).max())
            is_known = history.conserves_heat() and (not jets or history.has_settled_jets(counterflow))
            # Jets that wander for ever do not hold back a resistance that has a mean.
            if is_known or count > most / 2:
                return last if history.is_at_rest(counterflow) else history.mean()
    raise diverged(f"after {most} steps the resistance has no settled mean")
