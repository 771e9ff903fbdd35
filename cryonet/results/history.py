"""The results of a run over all its times, although its mesh may have changed on the way."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.mesh import Mesh
from cryonet.mesh.merging import finest
from cryonet.network.site import Plan
from cryonet.results.readings import Readings
from cryonet.solvers.initialisation.axes import meshes_of, remaps
from cryonet.solvers.integration.trajectory import Trajectory


class History:
    """Reads the `legs` of a run as one, each leg being its trajectory on one mesh.

    Each is evaluated on its own mesh. Arrays are then carried to that of `system`: by default, the finest.
    """

    def __init__(self, legs: Sequence[Trajectory], system: System | None = None) -> None:
        self._legs, self._chosen = legs, system
        self._of_legs = [Readings(leg.system, leg.vectors, len(leg.outputs), leg.is_compiled) for leg in legs]
        self._count = sum(len(leg.outputs) for leg in legs)

    def __reduce__(self) -> tuple[Any, ...]:
        return History, (self._legs, self._chosen)

    @cached_property
    def system(self) -> System:
        last = self._legs[-1].system
        if self._chosen or all(leg.system is last for leg in self._legs):
            return self._chosen or last
        meshes, plan = finest_meshes(self._legs), last.plan
        if all(mesh is meshes[name] for name, mesh in meshes_of(last).items()):
            return last
        plan = Plan(last.flat, transient=True, resolution=plan.resolution, met=plan.met, earlier=meshes)
        return System(plan, is_steady=False, driven=last.driven, load=last.load)

    @cached_property
    def lowest_margins(self) -> Array:
        """Over the margins of `system`. With several meshes, each is the lowest of its kind in its part."""
        if len(self._legs) == 1:
            return self._legs[0].lowest_margins
        lowest: dict[tuple[int, str], float] = {}
        for leg in self._legs:
            for kind, value in zip(_margin_kinds(leg.system), leg.lowest_margins.tolist(), strict=True):
                lowest[kind] = min(lowest.get(kind, value), value)
        return np.array([lowest.get(kind, np.inf) for kind in _margin_kinds(self.system)])

    def __getitem__(self, path: str) -> Array:
        return self.with_unit(path)[0]

    def paths(self) -> Iterator[str]:
        return self._of_legs[-1].paths()

    def with_unit(self, path: str) -> tuple[Array, str]:
        if len(self._legs) == 1:
            return self._of_legs[0].with_unit(path)
        if (described := self._of_legs[-1].describe(path)) and described.is_of_mesh:
            values, unit = self._target.with_unit(path)
            return np.repeat(values, self._count, axis=0), unit
        parts = []
        for leg, readings in zip(self._legs, self._of_legs, strict=True):
            if leg.outputs:
                values, unit = readings.with_unit(path)
                parts.append(self._carried(path, leg, values))
        return np.concatenate(parts), unit

    def watched(self, path: str) -> Array | None:
        """The highest value at any step, in each cell; None if the path is not that of a watched output."""
        peaks = []
        for leg, readings in zip(self._legs, self._of_legs, strict=True):
            if (values := readings.watched(path, leg.peaks)) is None:
                return None
            peaks.append(self._carried(path, leg, values[None])[0])
        return np.fmax.reduce(peaks)

    @cached_property
    def _target(self) -> Readings:
        return Readings(self.system, partial(list, [np.zeros(self.system.size)]), 1)

    def _carried(self, path: str, leg: Trajectory, values: Array) -> Array:
        """Values with time as their first axis, from a leg's mesh to that of `system`."""
        if values.ndim == 1 or leg.system is self.system or not (described := self._target.describe(path)):
            return values
        component, extent, shape, unit, _ = described
        for axis, remap in remaps(component, extent, (leg.system, values.shape[1:]), (self.system, shape)):
            values = np.moveaxis(remap.highest(np.moveaxis(values, axis + 1, 0), unit), 0, axis + 1)
        return values


def finest_meshes(legs: Sequence[Trajectory]) -> dict[str, Mesh]:
    """For each component that has a grid, a mesh that is as fine as all that it has had."""
    each_leg = [meshes_of(leg.system) for leg in reversed(legs)]
    return {
        name: finest([meshes[name] for meshes in each_leg]) if last.x[0] == 0 else last
        for name, last in each_leg[0].items()
    }


def _margin_kinds(system: System) -> list[tuple[int, str]]:
    limits = map(system.margins.limit_at, range(system.margins.owners.size))
    return [(limit.component, limit.mechanism) for limit in limits]
