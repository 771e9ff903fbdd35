"""Where the cells of each component's arrays lie, so that values can pass from one system to another."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from cryonet.compiler.batch import whole
from cryonet.compiler.evaluation import CellFormula
from cryonet.compiler.known import Conditions
from cryonet.compiler.layout import PlacedBatch
from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.language.grid import Grid
from cryonet.language.symbols import Extent, Reference
from cryonet.language.variables import Setting
from cryonet.mesh import Mesh
from cryonet.mesh.remap import Remap

# By the names of a component and of one of its dimensions.
Axes = dict[tuple[str, str], Mesh]
_axes_of: WeakKeyDictionary[System, Axes] = WeakKeyDictionary()


def meshes_of(system: System) -> dict[str, Mesh]:
    """The mesh of each component that has a grid, by the component's name."""
    return {name: mesh for part in system.layout.parts for (name, _), mesh in _grids(part).items()}


def remaps(
    component: str,
    extent: Extent,
    old: tuple[System, tuple[int, ...]],
    new: tuple[System, tuple[int, ...]],
    is_same_size: bool = True,
) -> list[tuple[int, Remap]]:
    """Each axis along which an array's cells differ between two systems, in which it has these shapes."""
    found = []
    for axis, (dimension, _) in enumerate(extent[: len(old[1])]):
        was, now = (axes_of(system).get((component, dimension)) for system in (old[0], new[0]))
        if was and now and is_same_size:
            was, now = (_extended(mesh, max(was.length, now.length)) for mesh in (was, now))
        if not (remap := Remap(was, old[1][axis], now, new[1][axis])).is_identity:
            found.append((axis, remap))
    return found


def axes_of(system: System) -> Axes:
    """A `Grid`'s mesh; else cells as long as they store heat, as in a wall's layers; else those at `x`."""
    if system not in _axes_of:
        axes: Axes = {}
        at_rest = system.complete(system.new_vector(Conditions(0.0, share=0.0)))
        for part in system.layout.parts:
            grids = _grids(part)
            axes |= _by_position(part) | _by_capacity(system, part, at_rest, grids) | grids
        _axes_of[system] = axes
    return _axes_of[system]


def _grids(part: PlacedBatch) -> Axes:
    return {
        (component.name, grid.cells.name): settings[name]
        for name, grid in part.batch.variant.kind.declared(Grid).items()
        for component, settings in zip(part.batch.components, part.batch.settings, strict=True)
        if name in settings
    }


def _by_position(part: PlacedBatch) -> Axes:
    declared, axes = part.batch.variant.declarations.get("x"), Axes()
    if isinstance(declared, Setting) and len(declared.axes) == 1:
        for component, settings in zip(part.batch.components, part.batch.settings, strict=True):
            x = np.ravel(settings.get("x", ()))
            if x.size > 1 and x[0] > 0 and (np.diff(x) > 0).all():
                edges = np.r_[0, (x[:-1] + x[1:]) / 2, x[-1] + (x[-1] - x[-2]) / 2]
                axes[component.name, declared.axes[0].dimension] = Mesh(x, np.diff(x), np.diff(edges))
    return axes


def _by_capacity(system: System, part: PlacedBatch, vector: Array, known: Axes) -> Axes:
    layout, batch, axes = system.layout, part.batch, Axes()
    capacities = None
    for name, unknown in part.kernel.unknowns.items():
        extent = whole(unknown.axes)
        if all((each.name, dimension) in known for dimension, _ in extent for each in batch.components):
            continue
        capacities = _capacities(system, part, vector) if capacities is None else capacities
        slots = layout.slots(part, Reference("variable", name, unknown.axes), extent)
        each_one = np.split(capacities[layout.primary[slots]], np.cumsum(batch.counts(extent))[:-1])
        for i, (component, own) in enumerate(zip(batch.components, each_one, strict=True)):
            own = own.reshape([max(batch.dimension(dimension)[i] + extra, 0) for dimension, extra in extent])
            for axis, (dimension, _) in enumerate(extent):
                lengths = own.sum(axis=tuple(other for other in range(own.ndim) if other != axis))
                if lengths.size > 1 and (lengths[1:-1] > 0).all() and 0 < lengths.sum() < np.inf:
                    x = np.r_[0, (np.cumsum(lengths) - lengths / 2)[1:-1], lengths.sum()]
                    if (np.diff(x) > 0).all():
                        axes.setdefault((component.name, dimension), Mesh(x, np.diff(x), lengths))
    return axes


def _capacities(system: System, part: PlacedBatch, vector: Array) -> Array:
    """The derivative of a part's stored energy by what it reads, under each primary slot."""
    layout = system.layout
    capacities = np.zeros(layout.size)
    for formula in (CellFormula(layout, part, stored) for stored in part.kernel.stored):
        with np.errstate(all="ignore"):
            for (_, j), derivative in zip(formula.pattern, formula.derivatives(vector), strict=True):
                np.add.at(capacities, layout.primary[formula.inputs[j]], np.abs(derivative))
    return capacities


def _extended(mesh: Mesh, length: float) -> Mesh:
    """Layers of different fineness do not quite reach equally far, so the last one makes up for that."""
    if (extra := length - mesh.length) < 1e-9 * length:
        return mesh
    last = extra * (np.arange(mesh.x.size) == mesh.x.size - 1)
    return replace(mesh, x=mesh.x + last, node_length=mesh.node_length + last)
