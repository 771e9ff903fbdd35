"""Names the shut part that leaves a network with no steady state."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import eye_array, vstack
from scipy.sparse.linalg import lsqr

from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.grid import Grid
from cryonet.solvers.continuation.equilibrium import solve_steady
from cryonet.solvers.continuation.switching import with_steady_switches
from cryonet.solvers.nonlinear.newton import Newton

# In Pa: far beyond any fluid's tables. A flow that takes more to pass a part does not pass it.
ABSURD_PRESSURE = 1e9
# Of the largest given flow: a smaller mismatch in the balances is rounding.
ROUNDING = 1e-6


def shut_parts(system: System) -> list[int]:
    """The lumped components whose records say that no fluid passes them."""
    flat, plan = system.flat, system.plan
    with_flow = np.unique(system.layout.owner[system.hints.with_role("carrier")]).tolist()
    lumped = ((i, flat.components[i]) for i in with_flow if not flat.components[i].declared(Grid))
    return [i for i, part in lumped if any(part.describe_port(p, plan.site(i)).is_shut for p in part.ports)]


def refuse_blocked_flow(system: System, conditions: Conditions) -> None:
    """Raise if a given flow has no way but through a shut part, and that does not open under its pressure."""
    if not (shut := shut_parts(system)):
        return
    drivers, blockers = _in_conflict(system, conditions, shut)
    if not blockers:
        return
    at_rest = replace(conditions, share=0.0, common_load=conditions.common_load and 0.0)
    with suppress(SolverError):
        vector, _ = with_steady_switches(system, lambda tried: solve_steady(Newton(system), tried), at_rest)
        if np.abs(vector[system.hints.with_role("pressure")]).max() < ABSURD_PRESSURE:
            return
    raise ModelError(
        f"There is no steady state: {system.flat.names(blockers)} is shut, and the flow that "
        f"{system.flat.names(drivers)} drives has no other way."
    )


def _in_conflict(system: System, conditions: Conditions, shut: list[int]) -> tuple[list[int], list[int]]:
    """The givers of flows and the shut parts that the linear mass balances cannot satisfy together."""
    layout, equations = system.layout, system.assembly.matrix[len(BALANCE) :]
    is_flow, is_given = np.zeros(system.size, dtype=bool), np.zeros(system.size, dtype=bool)
    is_given[: layout.size], is_given[-1] = system.known.mask, True
    is_flow[: layout.size] = system.hints.has_role("carrier") & ~system.known.mask
    rows = np.flatnonzero(np.diff(equations[:, ~(is_flow | is_given)].indptr) == 0)
    given = equations[rows] @ (system.new_vector(conditions) * is_given)
    owners = layout.owner[np.flatnonzero(is_flow)]
    closed = np.flatnonzero(np.isin(owners, shut))
    balances = vstack([equations[rows][:, is_flow], eye_array(owners.size, format="csr")[closed]])
    wanted = np.append(-given, np.zeros(closed.size))
    mismatch = np.abs(
        balances @ lsqr(balances, wanted, 0, 1e-12, 1e-12, iter_lim=10 * owners.size)[0] - wanted
    )
    is_off = mismatch > ROUNDING * np.abs(given).max(initial=0)
    drivers = system.assembly.row_owner[len(BALANCE) + rows[is_off[: rows.size] & (given != 0)]]
    return drivers.tolist(), owners[closed[is_off[rows.size :]]].tolist()
