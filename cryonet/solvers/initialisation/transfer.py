"""Carries a state over to a system with other parameters, components or meshes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import follow_temperatures
from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.symbols import Extent, Reference
from cryonet.mesh.remap import THERMAL_UNITS, Remap
from cryonet.network.flat import Indices
from cryonet.solvers.initialisation.axes import remaps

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


def transfer(old: System, source: Array, new: System, vector: Array) -> NDArray[np.bool_]:
    """Fill in `vector` from the complete `source`, variable by variable. Returns which slots it filled."""
    return transfer_pairs(pairs_of(old, new, is_same_size=False), old, source, new, vector)[0]


def transfer_pairs(
    pairs: list[Pair], old: System, source: Array, new: System, vector: Array
) -> tuple[NDArray[np.bool_], Array]:
    """Returns the slots that it filled, and the shape that a correction of the stored heat should have."""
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
    return is_filled, correction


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


def pairs_of(old: System, new: System, is_same_size: bool) -> list[Pair]:
    """The variables that both have. Scalars come last: a port has the last word on the node at its end."""
    before, pairs = dict(_variables(old)), []
    for key, (now, extent) in _variables(new):
        if key in before and (was := before[key].slots).size and now.size and was.ndim in (0, now.ndim):
            axes = remaps(key[0], extent, (old, was.shape), (new, now.shape), is_same_size)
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
