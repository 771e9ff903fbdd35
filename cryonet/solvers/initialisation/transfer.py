"""Carries a state over to a system with other parameters, components or meshes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import follow_temperatures
from cryonet.compiler.layout import joined
from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.symbols import Extent, Reference
from cryonet.mesh.remap import THERMAL_UNITS, Remap
from cryonet.network.flat import Indices, cluster_labels
from cryonet.solvers.initialisation.axes import remaps

# Newton's method restores the stored energy in at most this many iterations, to this share of it.
ENERGY_ITERATIONS, ENERGY_ROUNDING = 8, 1e-13
# In place of a unit.
DISCRETE = "discrete"


class Cells(NamedTuple):
    """One variable of one component."""

    slots: Indices
    extent: Extent


class Pair(NamedTuple):
    """A variable's slots in two systems, and the axes along which its cells differ."""

    was: Indices
    now: Indices
    unit: str
    axes: list[tuple[int, Remap]]

    def remapped(self, values: Array) -> tuple[Array, Array]:
        """The new values, and the shape that a correction of them should have."""
        shape = np.zeros_like(values)
        for axis, remap in self.axes:
            values, shape = np.moveaxis(values, axis, 0), np.moveaxis(shape, axis, 0)
            if self.unit == DISCRETE:
                values, shape = remap.nearest(values), remap.nearest(shape)
            else:
                values, more = remap.conserving(values, self.unit)
                shape = remap.linear(shape) + more
            values, shape = np.moveaxis(values, 0, axis), np.moveaxis(shape, 0, axis)
        return values, shape


def transfer(
    old: System, source: Array, new: System, vector: Array, is_same_network: bool = False
) -> NDArray[np.bool_]:
    """Fill in `vector` from the complete `source`, variable by variable. Returns which slots it filled.

    Each variable keeps its integral along its component. If the systems differ only in their meshes, the
    energy that each component stores is kept too, although that need not be linear in its variables.
    """
    pairs = _pairs(old, new, is_same_network)
    given = vector[: new.layout.size].copy()
    is_filled, correction = np.zeros(given.size, dtype=bool), np.zeros(vector.size)
    for pair in pairs:
        vector[pair.now], shape = pair.remapped(source[pair.was])
        is_filled[pair.now], correction[pair.now] = True, shape * (pair.unit in THERMAL_UNITS)
    follow_temperatures(new.layout, vector, np.flatnonzero(is_filled))
    # A coolant's own unknown, such as its enthalpy, is what must be conserved, and says more than T does.
    old_node, new_node = _coolant_numbers(old), _coolant_numbers(new)
    is_same = [
        [a.unknown == b.unknown and a.coolant.has_properties_of(b.coolant) for b in new.layout.wetted]
        for a in old.layout.wetted
    ]
    for pair in pairs:
        i, j = old_node[pair.was.flat[0]], new_node[pair.now.flat[0]]
        if i >= 0 and j >= 0 and is_same[i][j]:
            slots = new.layout.primary[pair.now]
            vector[slots], correction[slots] = pair.remapped(source[old.layout.primary[pair.was]])
    is_given = new.known.mask.copy()
    is_given[new.known.discretes] = False
    vector[: given.size][is_given] = given[is_given]
    is_filled[new.layout.primary[is_filled]] = True
    if is_same_network:
        correction[~np.isin(np.arange(vector.size), new.states)] = 0.0
        _restore_energy(new, vector, correction, stored_by_component(old, source))
    return is_filled


def stored_by_component(system: System, vector: Array) -> Array:
    """The energy that each component stores, in J, in a complete vector."""
    owners = [part.batch.owners(each.extent) for part in system.layout.parts for each in part.kernel.stored]
    return np.bincount(joined(owners), system.stored_energy(vector), len(system.flat.components))


def _restore_energy(system: System, vector: Array, correction: Array, wanted: Array) -> None:
    """Add a multiple of the correction, one for each set of components whose heat lies in the same nodes."""
    layout, count = system.layout, wanted.size
    owners, slots = [], []
    for part, _, reference, own in layout.variables():
        is_corrected = correction[layout.primary[own]] != 0
        owners.append(part.batch.owners(reference.extent)[is_corrected])
        slots.append(layout.primary[own][is_corrected])
    labels = cluster_labels(count + vector.size, joined(owners), count + joined(slots))
    group, corrected = labels[:count], np.flatnonzero(correction)

    def excess(trial: Array) -> Array:
        return np.bincount(group, stored_by_component(system, system.complete(trial)) - wanted)

    is_open = np.isin(np.arange(group.max() + 1), labels[count + corrected])
    for _ in range(ENERGY_ITERATIONS):
        error = excess(vector)
        is_open &= np.abs(error) > ENERGY_ROUNDING * np.bincount(group, np.abs(wanted))
        if not is_open.any():
            return
        derivative = (excess(vector + 1e-4 * correction) - error) / 1e-4
        steps = np.divide(-error, derivative, out=np.zeros(error.size), where=is_open & (derivative > 0))
        vector[corrected] += steps[labels[count + corrected]] * correction[corrected]


def transfer_truth(
    old: System, were_true: NDArray[np.bool_], new: System, vector: Array
) -> NDArray[np.bool_]:
    """Which conditions of events held before. Those of a new component did not."""
    truth = np.zeros(new.events.owners.size, dtype=bool)
    for owner in np.unique(new.events.owners):
        is_own = new.events.owners == owner
        before = were_true[old.events.owners == old.flat.index.get(new.flat.components[owner].name)]
        if before.size:
            truth[is_own] = before if before.size == is_own.sum() else new.events(vector)[is_own] > 0
    return truth


def _coolant_numbers(system: System) -> Indices:
    numbers = np.full(system.layout.size, -1)
    for number, node in enumerate(system.layout.wetted):
        numbers[node.T] = number
    return numbers


def _pairs(old: System, new: System, is_same_network: bool) -> list[Pair]:
    """The variables that both have. Scalars come last: a port has the last word on the node at its end."""
    before, pairs = dict(_variables(old)), []
    for key, (now, extent) in _variables(new):
        if key in before and (was := before[key].slots).size and now.size and was.ndim in (0, now.ndim):
            axes = remaps(key[0], extent, (old, was.shape), (new, now.shape), is_same_network)
            pairs.append(Pair(was, now, key[2], axes))
    return sorted(pairs, key=lambda pair: -pair.now.ndim)


def _variables(system: System) -> Iterator[tuple[tuple[str, str, str], Cells]]:
    """By component, name and unit."""
    for part in system.layout.parts:
        batch = part.batch
        units = {
            Reference("variable", name, each.axes): each.unit for name, each in part.kernel.unknowns.items()
        }
        for reference, unit in (units | dict.fromkeys(batch.variant.discretes, DISCRETE)).items():
            extent = reference.extent
            slots = system.layout.slots(part, reference, extent)
            ends = np.append(0, np.cumsum(batch.counts(extent))).tolist()
            for i, component in enumerate(batch.components):
                shape = [max(batch.dimension(dimension)[i] + extra, 0) for dimension, extra in extent]
                own = slots[ends[i] : ends[i + 1]].reshape(shape)
                yield (component.name, reference.name, unit), Cells(own, extent)
