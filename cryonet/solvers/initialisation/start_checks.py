"""Whether a run really begins at the start values that were given."""

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import views_of
from cryonet.compiler.layout import joined
from cryonet.compiler.starts import Priority
from cryonet.compiler.system import System
from cryonet.errors import ModelError, SolverError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices, listing
from cryonet.solvers.initialisation.initial_problem import settled, with_initial_equations

# A coolant's temperature comes back from its tables only to within the second of these.
ROUNDING, TABLE_ERROR = 1e-9, 1e-3
# In s: a state that takes longer to move by its scale counts as at rest.
SETTLED_TIME = 1.0


def check_starts(system: System, vector: Array, started: Indices, solved: Indices) -> None:
    """Raise `ModelError` if the network does not let a state begin where it was told to.

    Initial equations have set the `solved` slots. They may replace their own component's start values.
    """
    layout, starts = system.layout, system.hints.starts
    is_replaced = (
        np.isin(layout.primary[started], solved) & with_initial_equations(system)[starts.giver[started]]
    )
    slots = started[~is_replaced]
    held = _with_temperatures(system, vector, slots)
    slots = slots[_misses(system, held, slots, starts.value[slots])]
    for slot in slots.tolist():
        giver, value = system.flat.components[starts.giver[slot]], starts.value[slot]
        if layout.primary[slot] != slot and not system.known.mask[slot]:
            coolant = next(node.coolant for node in layout.wetted if slot in node.T)
            low, high = coolant.temperature_range(is_steady=False)
            raise ModelError(
                f"{giver} cannot start a node of {coolant.label or coolant} at {value:g} K, since its "
                f"properties hold from {low:.4g} to {high:.4g} K. Put a link between them."
            )
        if starts.is_stated[slot] and (holders := _holders(system, slot, solved)) is not None:
            raise ModelError(
                f"{giver} is to start at {value:g}, but {system.flat.names(holders) or 'the network'} holds "
                f"its node at {held[slot]:g}."
            )


def unmet_starts(system: System, vector: Array) -> tuple[str, ...]:
    """A warning for the components whose own start temperature holds in none of their cells."""
    slots, values, owners, priorities = system.hints.starts.given
    has_T_start = np.array(
        [vars(component).get("T_start") is not None for component in system.flat.components]
    )
    is_checked = (priorities == Priority.STATED) | ((priorities == Priority.DEFAULT) & has_T_start[owners])
    is_checked &= system.hints.has_role("temperature")[slots] & ~with_initial_equations(system)[owners]
    slots, values, owners = slots[is_checked], values[is_checked], owners[is_checked]
    stores = system.layout.rate_of[system.layout.primary[slots]] >= 0
    is_met = stores & ~_misses(system, _with_temperatures(system, vector, slots), slots, values)
    unmet = [system.flat.components[i] for i in np.setdiff1d(owners, owners[is_met])]
    if not unmet:
        return ()
    return (
        f"{listing(unmet, 3)}: its start temperature has no effect, since what it is joined to sets its "
        "temperature. Put a link between them, or give them the same T_start.",
    )


def weak_defaults(system: System, is_running: NDArray[np.bool_] | bool) -> NDArray[np.bool_]:
    """The slots whose default starts give way to a state of rest, temperatures aside.

    They are those of the components that `is_running` marks, and of subnetworks with an established start.
    """
    flat, starts = system.flat, system.hints.starts
    founders = joined([part.batch.members for part in system.layout.parts if part.kernel.is_established])
    is_running = is_running | np.isin(flat.piece, flat.piece[founders])
    return (
        (starts.priority == Priority.DEFAULT)
        & ~system.hints.has_role("temperature")
        & is_running[starts.giver]
    )


def unsettled_defaults(system: System, vector: Array, is_steady_start: bool) -> tuple[str, ...]:
    """A warning for the states that should be at rest, but move from their default start values."""
    starts, states = system.hints.starts, system.states
    slots = states[weak_defaults(system, is_steady_start)[states] & (vector[states] == starts.value[states])]
    if not slots.size:
        return ()
    try:
        rates = settled(system, vector.copy())[system.layout.rate_of[slots]]
    except SolverError:  # The run says so itself.
        return ()
    moving = slots[np.abs(rates) * SETTLED_TIME > system.hints.scale[slots]]
    if not moving.size:
        return ()
    return (
        f"{system.flat.names(starts.giver[moving])}: the circuit has no single steady state to begin in, "
        "so the run begins at the default start value. Give the right one, such as i_start.",
    )


def _with_temperatures(system: System, vector: Array, slots: Indices) -> Array:
    """A copy in which those of these slots that are views of a coolant follow from its unknown."""
    is_wanted, held = np.zeros(system.layout.size, dtype=bool), vector.copy()
    is_wanted[slots] = True
    for view in views_of(system.layout, is_wanted & ~system.known.mask):
        view.update(held)
    return held


def _misses(system: System, held: Array, slots: Indices, values: Array) -> NDArray[np.bool_]:
    is_view = (system.layout.primary[slots] != slots) & ~system.known.mask[slots]
    return ~np.isclose(held[slots], values, rtol=np.where(is_view, TABLE_ERROR, ROUNDING))


def _holders(system: System, slot: int, solved: Indices) -> Indices | None:
    """The components that fix a slot. None if it stores nothing, so that its start was only a guess."""
    if system.known.mask[slot]:
        return system.known.prescribers[system.known.prescribed == slot]
    for constraint in system.constraints:
        if constraint.demoted == slot:
            return system.layout.owner[constraint.slots[constraint.slots != slot]]
    return (
        np.flatnonzero(with_initial_equations(system)) if slot in system.states and slot in solved else None
    )
