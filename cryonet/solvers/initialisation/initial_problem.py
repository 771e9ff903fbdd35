"""The equations of the start: those of the model, and one initial condition for each state."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from cryonet.compiler.assembly import InitialConditions
from cryonet.compiler.jacobian import Jacobian
from cryonet.compiler.known import Conditions
from cryonet.compiler.layout import NONE, joined
from cryonet.compiler.starts import Priority
from cryonet.compiler.structure import unmatched_parts
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.language.variables import Discrete
from cryonet.network.flat import Indices
from cryonet.solvers.continuation.equilibrium import solve_from, solve_steady
from cryonet.solvers.nonlinear.newton import Newton


def settled(system: System, vector: Array) -> Array:
    """The complete vector with the same states."""
    return system.complete(solve_from(Newton(system), vector) if system.unknowns.size else vector)


def with_initial_equations(system: System) -> NDArray[np.bool_]:
    """For each component: whether it has any."""
    has_any = np.zeros(len(system.flat.components), dtype=bool)
    has_any[joined([part.batch.members for part in system.layout.parts if part.kernel.initial_rows])] = True
    return has_any


def open_discretes(system: System) -> Indices:
    """The slots of the discrete variables that have no start value, so that initial equations give it."""
    return joined(
        [
            system.layout.slots(part, reference, reference.extent)
            for part in system.layout.parts
            for reference in part.batch.variant.discretes
            if part.batch.variant.declared(Discrete)[reference.name].start is None
        ]
    )


def with_initial_discretes(system: System, conditions: Conditions) -> Conditions:
    """For a steady study: the conditions, with the discrete variables that initial equations give.

    Those equations hold in the steady state without loads, just before t = 0.
    """
    authors = with_initial_equations(system)
    if conditions.discretes is not None or not authors.any():
        return conditions
    at_rest = Conditions(JUST_BEFORE_START, share=0.0, common_load=conditions.common_load and 0.0)
    try:
        vector = solve_steady(Newton(initial_problem(system, InitialConditions(authors, NONE))), at_rest)
    except SolverError as error:
        names = system.flat.names(np.flatnonzero(authors))
        raise SolverError(f"The start of {names} must be a steady state without loads. {error}") from None
    return replace(conditions, discretes=tuple(vector[system.known.discretes].tolist()))


def initial_problem(system: System, initial: InitialConditions) -> System:
    """The system with these initial conditions, in which one state has become an unknown for each of them.

    A matching of the equations to the unknowns chooses those states. The others keep their values.
    """
    extended = system.with_initial_conditions(initial)
    candidates, costs = _candidates(system, initial)
    columns = np.concatenate([extended.unknowns, candidates])
    costs = np.concatenate([np.ones(extended.unknowns.size), costs])
    pattern = Jacobian(extended.core, extended.derivatives, columns).pattern()
    if (surplus := unmatched_parts(pattern)[0]).any():
        owners = extended.assembly.row_owner[extended.core_rows[surplus]]
        authors = owners[with_initial_equations(system)[owners]]
        raise ModelError(
            f"The initial equations of {system.flat.names(authors if authors.size else owners)} "
            "over-determine the start: each needs a state that no other equation fixes."
        )
    pattern.data = np.repeat(costs, np.diff(pattern.indptr))
    matched = min_weight_full_bipartite_matching(csr_array(pattern))[1]
    return extended.restricted(np.arange(extended.core_rows.size), np.sort(columns[matched]))


def _candidates(system: System, initial: InitialConditions) -> tuple[Indices, Indices]:
    """The slots that may become unknowns, and a cost for each: the cheapest are taken first.

    Those are the states of the equations' own authors, and among them those with the weakest start values.
    """
    layout, is_author = system.layout, with_initial_equations(system) & initial.in_force
    is_own = np.zeros(layout.size, dtype=bool)
    for part, _, reference, slots in layout.variables():
        is_own[layout.primary[slots[is_author[part.batch.owners(reference.extent)]]]] = True
    discretes = open_discretes(system)
    discretes = discretes[is_author[layout.owner[discretes]]]
    priority = np.zeros(layout.size, dtype=np.intp)
    np.maximum.at(priority, layout.primary, system.hints.starts.priority)
    costs = 3 + priority + len(Priority) * ~is_own
    costs[initial.resting] = costs[discretes] = 2
    candidates = joined([system.states, discretes])
    return candidates, costs[candidates]
