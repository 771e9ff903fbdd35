"""The steady state under each component's own load."""

import math
from dataclasses import replace

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import LimitError, SolverError
from cryonet.language.signals import Signal
from cryonet.language.units import to_float
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.results.solutions import State
from cryonet.solvers.equilibrium import require_a_bath, solve_steady
from cryonet.solvers.limit_load import find_limit
from cryonet.solvers.newton import Newton
from cryonet.studies.basic.critical import FIRST_TRIAL
from cryonet.studies.options import checked_resolution
from cryonet.studies.review import check_physical, reviewed

# A load that is the critical one, give or take rounding, still has its steady state.
AT_LIMIT = 1e-7


def steady(network: Network, *, t: float | None = None, resolution: float = 1.0) -> State:
    """The steady state, with signals held at their values at time `t`, or else at their final values.

    A load beyond a limit raises `LimitError`, which gives the critical heat flux.
    """
    conditions = Conditions(math.inf if t is None else to_float(t, "s", "t"))
    plan = Plan(FlatNetwork.of(network), transient=False, resolution=checked_resolution(resolution))
    system = System(plan, is_steady=True)
    require_a_bath(system)
    try:
        vector = solve_steady(Newton(system), conditions)
    except SolverError as failure:
        raise _overload(system, conditions) or failure from None
    margins = system.margins(vector)
    if margins.min(initial=0) < -AT_LIMIT:
        limit = system.margins.smallest(margins)
        culprit = f"{system.flat.components[limit.component]} is past its limit ({limit.mechanism})."
        raise _overload(system, conditions) or LimitError(culprit)
    check_physical(system, vector)
    return reviewed(State(system, vector, conditions))


def _overload(system: System, conditions: Conditions) -> LimitError | None:
    """The error that says by how much the loads are too large, if they are."""
    try:
        found = find_limit(Newton(system), lambda share: replace(conditions, share=share), 0.1)
        if found.limit is None or found.load >= 1:
            return None
        message = (
            f"There is no steady state: {system.flat.components[found.limit.component]} is past its limit "
        )
        if found.load < 0:
            return LimitError(message + f"({found.limit.mechanism}) even without a load.")
        message += f"({found.limit.mechanism}), which it reaches at {100 * found.load:.4g} % of the loads."
        return LimitError(message + _critical_flux(system, conditions))
    except SolverError:
        return None


def _critical_flux(system: System, conditions: Conditions) -> str:
    fluxes = (vars(component).get("heat_flux") for component in system.flat.components)
    loaded = np.flatnonzero(
        [flux(conditions.time) if isinstance(flux, Signal) else flux or 0 for flux in fluxes]
    ).tolist()
    if not loaded:
        return ""
    newton = Newton(System(system.plan, is_steady=True, driven=loaded))
    flux = find_limit(newton, lambda flux: replace(conditions, common_load=flux), FIRST_TRIAL).load
    if not 0 <= flux < math.inf:
        return ""
    return f" The critical heat flux of {system.flat.names(loaded)} is {flux:.0f} W/m2."
