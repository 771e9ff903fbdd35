"""The steady state under each component's own load."""

import math
from dataclasses import replace
from functools import partial

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import LimitError, PropertyError, SolverError
from cryonet.language.curve import Array
from cryonet.language.loads import held_at, peak
from cryonet.language.parameters import DEFAULT_LOAD
from cryonet.language.units import to_float
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.progress import shows_progress
from cryonet.results.solutions import State
from cryonet.solvers.continuation.equilibrium import SteadyState, require_a_bath, steady_state
from cryonet.solvers.continuation.switched_limit import find_switched_limit
from cryonet.solvers.continuation.switching import NoSteadySwitches, with_steady_switches
from cryonet.solvers.nonlinear.newton import Newton
from cryonet.studies.basic.blocked_flow import refuse_blocked_flow, shut_parts
from cryonet.studies.basic.critical import FIRST_TRIAL
from cryonet.studies.basic.instability import excursion_note, instability_notes, stops_at_a_margin
from cryonet.studies.basic.runs import Met, with_checked_mesh
from cryonet.studies.options import checked_resolution
from cryonet.studies.review import check_physical, reviewed

# A load that is the critical one, give or take rounding, still has its steady state.
AT_LIMIT = 1e-7


@shows_progress("Steady state")
def steady(network: Network, *, t: float | None = None, resolution: float = 1.0) -> State:
    """The steady state, with signals held at their values at time `t`, or else at their final values.

    Of several, it is the one that a slow ramp of the loads settles in. It warns if a boiling flow is unstable
    there. Discrete variables take values at which no event would change them; if there are none, it raises
    `ModelError`. A load beyond a limit raises `LimitError`, which gives the critical heat flux.
    """
    conditions = Conditions(math.inf if t is None else to_float(t, "s", "t"))
    flat, resolution = FlatNetwork.of(network), checked_resolution(resolution)
    state = with_checked_mesh(partial(_solved, flat, resolution, conditions))
    system, margins = state._system, state._margins
    if margins.min(initial=0) < -AT_LIMIT:
        limit = system.margins.smallest(margins)
        culprit = f"{system.flat.components[limit.component]} is past its limit ({limit.mechanism})."
        raise _overload(system, conditions) or LimitError(culprit)
    check_physical(system, state._vector)
    try:
        return reviewed(state, instability_notes(state))
    except PropertyError as error:
        shut = shut_parts(system)
        raise PropertyError(f"{error} {system.flat.names(shut)} is shut.") if shut else error from None


def _solved(flat: FlatNetwork, resolution: float, conditions: Conditions, met: Met) -> State:
    system = System(Plan(flat, transient=False, resolution=resolution, met=dict(met)), is_steady=True)
    require_a_bath(system)
    refuse_blocked_flow(system, conditions)
    solutions: list[SteadyState] = []

    def solve(tried: Conditions) -> Array:
        solutions.append(steady_state(Newton(system), tried))
        return solutions[-1].vector

    try:
        state = State(system, *with_steady_switches(system, solve, conditions))
    except SolverError as failure:
        raise _overload(system, conditions) or failure from None
    vector, excursion = solutions[-1]
    if excursion:
        if stops_at_a_margin(system, excursion, vector) and (error := _overload(system, conditions)):
            raise error
        state.notes.append(excursion_note(system, excursion, vector))
    return state


def _overload(system: System, conditions: Conditions) -> LimitError | None:
    """The error that says by how much the loads are too large, if they are."""
    try:
        found = find_switched_limit(system, lambda share: replace(conditions, share=share), 0.1)
        if found.limit is None or found.load >= 1:
            return None
        message = (
            f"There is no steady state: {system.flat.components[found.limit.component]} is past its limit "
        )
        if found.load < 0:
            x = system.margins.position(found.limit)
            where = "" if x is None else f", at x = {x:.4g} m"
            return LimitError(message + f"({found.limit.mechanism}) even without a load{where}.")
        message += f"({found.limit.mechanism}), which it reaches at {100 * found.load:.4g} % of the loads."
        return LimitError(message + _critical_flux(system, conditions))
    except (SolverError, NoSteadySwitches):
        return None


def _critical_flux(system: System, conditions: Conditions) -> str:
    fluxes = (vars(component).get(DEFAULT_LOAD) or 0.0 for component in system.flat.components)
    loaded = [i for i, flux in enumerate(fluxes) if peak(held_at(flux, conditions.time))]
    if not loaded:
        return ""
    driven = System(system.plan, is_steady=True, driven=loaded)
    flux = find_switched_limit(driven, lambda flux: replace(conditions, common_load=flux), FIRST_TRIAL).load
    if not 0 <= flux < math.inf:
        return ""
    return f" The critical heat flux of {system.flat.names(loaded)} is {flux:.0f} W/m2."
