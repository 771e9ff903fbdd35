"""Carries a state over to a system with other parameters, components or meshes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import CellFormula, follow_temperatures
from cryonet.compiler.known import Conditions
from cryonet.compiler.layout import Layout, PlacedBatch
from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.grid import Grid
from cryonet.language.symbols import Reference
from cryonet.mesh import Mesh
from cryonet.network.flat import Indices


class Cells(NamedTuple):
    """One variable of one component: its slots, and the mesh along each of their axes that has one."""

    slots: Indices
    meshes: list[Mesh | None]


def meshes_of(system: System) -> dict[str, Mesh]:
    """The mesh of each component that has a grid, by the component's name."""
    return {
        component.name: settings[name]
        for part in system.layout.parts
        for name in part.batch.variant.kind.declared(Grid)
        for component, settings in zip(part.batch.components, part.batch.settings, strict=True)
        if name in settings
    }


def transfer(old: System, source: Array, new: System, vector: Array) -> NDArray[np.bool_]:
    """Fill in `vector` from the complete `source`, variable by variable. Returns which slots it filled."""
    before = dict(_variables(old))
    pairs = [(before[key], cells) for key, cells in _variables(new) if key in before]
    pairs = [(a, b) for a, b in pairs if a.slots.size and b.slots.size and a.slots.ndim in (0, b.slots.ndim)]
    pairs.sort(key=lambda pair: -pair[1].slots.ndim)  # A port has the last word on the node at its end.
    given = vector[: new.layout.size].copy()
    is_discrete = np.isin(np.arange(given.size), new.known.discretes)
    is_filled = np.zeros(given.size, dtype=bool)
    for was, now in pairs:
        vector[now.slots] = _remapped(source[was.slots], was, now, is_discrete[now.slots.flat[0]])
        is_filled[now.slots] = True
    follow_temperatures(new.layout, vector, np.flatnonzero(is_filled))
    # A coolant's own unknown, such as its enthalpy, is what must be conserved, and says more than T does.
    old_node, new_node = _coolant_numbers(old), _coolant_numbers(new)
    is_same = [
        [a.unknown == b.unknown and a.coolant.has_properties_of(b.coolant) for b in new.layout.wetted]
        for a in old.layout.wetted
    ]
    for was, now in pairs:
        i, j = old_node[was.slots.flat[0]], new_node[now.slots.flat[0]]
        if i >= 0 and j >= 0 and is_same[i][j]:
            vector[new.layout.primary[now.slots]] = _remapped(source[old.layout.primary[was.slots]], was, now)
    is_given = new.known.mask & ~is_discrete
    vector[: given.size][is_given] = given[is_given]
    is_filled[new.layout.primary[is_filled]] = True
    return is_filled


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


def _variables(system: System) -> Iterator[tuple[tuple[str, str, str], Cells]]:
    """By component, name and unit."""
    layout, at_rest = system.layout, system.complete(system.new_vector(Conditions(0.0, share=0.0)))
    for part in layout.parts:
        capacities = _capacities(layout, part, at_rest)
        units = {
            Reference("variable", name, each.axes): each.unit for name, each in part.kernel.unknowns.items()
        }
        for reference, unit in (units | dict.fromkeys(part.batch.variant.discretes, "discrete")).items():
            slots = layout.slots(part, reference, reference.extent)
            for name, cells in _by_instance(part, reference, slots, capacities[layout.primary[slots]]):
                yield (name, reference.name, unit), cells


def _capacities(layout: Layout, part: PlacedBatch, vector: Array) -> Array:
    """The slope of a part's stored energy by what it reads, under each primary slot."""
    capacities = np.zeros(layout.size)
    for formula in (CellFormula(layout, part, stored) for stored in part.kernel.stored):
        with np.errstate(all="ignore"):
            for (_, j), slope in zip(formula.pattern, formula.slopes(vector), strict=True):
                np.add.at(capacities, layout.primary[formula.inputs[j]], np.abs(slope))
    return capacities


def _by_instance(
    part: PlacedBatch, reference: Reference, slots: Indices, capacities: Array
) -> Iterator[tuple[str, Cells]]:
    batch, extent = part.batch, reference.extent
    grids = {grid.cells.name: name for name, grid in batch.variant.kind.declared(Grid).items()}
    ends = np.append(0, np.cumsum(batch.counts(extent))).tolist()
    for i, (component, settings) in enumerate(zip(batch.components, batch.settings, strict=True)):
        own = slice(ends[i], ends[i + 1])
        shape = [max(batch.dimension(dimension)[i] + extra, 0) for dimension, extra in extent]
        meshes = [
            settings.get(grids.get(dimension, "")) or _mesh_by_capacity(capacities[own].reshape(shape), axis)
            for axis, (dimension, _) in enumerate(extent)
        ]
        yield component.name, Cells(slots[own].reshape(shape), meshes)


def _mesh_by_capacity(capacities: Array, axis: int) -> Mesh | None:
    """For cells without a grid, such as the layers beside a wall: each is as long as it stores heat."""
    lengths = capacities.sum(axis=tuple(other for other in range(capacities.ndim) if other != axis))
    if lengths.size < 2 or not 0 < lengths.sum() < np.inf:
        return None
    x = np.cumsum(lengths) - lengths / 2
    x[0], x[-1] = 0.0, lengths.sum()
    return Mesh(x, np.diff(x), lengths)


def _remapped(values: Array, was: Cells, now: Cells, is_discrete: bool = False) -> Array:
    for axis, (old, new) in enumerate(zip(was.meshes, now.meshes, strict=False)):
        start, end = _positions(old, values.shape[axis]), _positions(new, now.slots.shape[axis])
        if start.size == end.size and np.allclose(start, end, rtol=1e-12, atol=0):
            continue
        if is_discrete:
            values = values.take(np.interp(end, start, np.arange(start.size)).round().astype(int), axis)
        elif old and new and start.size == old.x.size and end.size == new.x.size:
            values = np.apply_along_axis(_conserving, axis, values, old, new)
        else:
            values = np.apply_along_axis(lambda row, x, xp: np.interp(x, xp, row), axis, values, end, start)
    return values


def _positions(mesh: Mesh | None, count: int) -> Array:
    """Of the nodes, links or faces, as shares of the length. Cells without a mesh count as equal."""
    if mesh is None or abs(count - mesh.x.size) > 1:
        return (np.arange(count) + 0.5) / count
    places = {-1: (mesh.x[:-1] + mesh.x[1:]) / 2, 0: mesh.x, 1: mesh.edges}
    return places[count - mesh.x.size] / mesh.length


def _conserving(values: Array, old: Mesh, new: Mesh) -> Array:
    """Node values on another mesh, with the same mean over the length."""
    x, edges = old.x / old.length, new.edges / new.length
    # The exact mean, over each new node's length, of straight lines through the old nodes.
    cuts = np.union1d(edges, x)
    middles, widths = (cuts[:-1] + cuts[1:]) / 2, np.diff(cuts)
    node = np.clip(np.searchsorted(edges, middles) - 1, 0, new.x.size - 1)
    sums, lengths = (
        np.bincount(node, w, new.x.size) for w in (widths * np.interp(middles, x, values), widths)
    )
    remapped = np.divide(sums, lengths, out=np.interp(new.x / new.length, x, values), where=lengths > 0)
    weights = remapped - min(remapped.min(), values.min())
    if new.x[0] == 0:  # The nodes at the ends may be shared with neighbours, so they keep their values.
        remapped[[0, -1]], weights[[0, -1]] = values[[0, -1]], 0.0
    missing = old.node_length @ values / old.length - new.node_length @ remapped / new.length
    if weights.any():
        remapped += weights * missing / (new.node_length @ weights / new.length)
    return remapped
