"""The mesh of things that run along each other: each is as fine as any that it touches needs."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cryonet.errors import ModelError
from cryonet.mesh.merging import finest
from cryonet.mesh.nodes import Mesh
from cryonet.mesh.spacing import Array

if TYPE_CHECKING:
    from cryonet.language import Component, PortRecord, Terminal


class Bundle(NamedTuple):
    """Components whose grids are joined node by node, with the mesh that each needs, and their links."""

    meshes: dict[Component, Mesh]
    links: list[tuple[Terminal, PortRecord]]

    @property
    def length(self) -> float:
        return next(iter(self.meshes.values())).length

    @property
    def fixed(self) -> Mesh | None:
        return max((m for m in self.meshes.values() if m.is_fixed), key=lambda m: m.x.size, default=None)


def shared_mesh(site: Any, component: Component, earlier: Mapping[str, Mesh]) -> Mesh:
    """It is the same for all members of a bundle, since each walks the links in the same order."""
    own = _bundle(site, component, earlier)
    if own.fixed or (len(own.meshes) == 1 and not own.links):
        return own.fixed or own.meshes[component]
    others: list[Array] = []
    crossed: set[str] = set()
    alongside = dict(own.meshes)  # Those that lie along the whole of it, end by end.
    # Each bundle with its position x here as `offset + stretch * x`, and the part of it that counts.
    queue = deque([(own, 0.0, 1.0, (0.0, own.length))])
    while queue:
        bundle, offset, stretch, reach = queue.popleft()
        for near, record in bundle.links:
            assert record.opposite
            link = site.of(near.component)
            beyond = [t for t in _along(link, record.opposite) if t.port.grid]
            if repr(near) in crossed or not beyond:
                continue
            far = link.record_of(getattr(near.component, record.opposite))
            other = _bundle(site, beyond[0].component, earlier)
            crossed.add(repr(near))
            if other.meshes.keys() != bundle.meshes.keys():  # Coming back would only repeat what is known.
                crossed.add(f"{near.component.name}.{record.opposite}")
            here, there = offset + stretch * _span(record, bundle), _span(far, other)
            start, stop = max(here.min(), reach[0]), min(here.max(), reach[1])
            if stop <= start or there[0] == there[1]:
                continue
            new_stretch = (here[1] - here[0]) / (there[1] - there[0])
            new_offset = here[0] - new_stretch * there[0]
            for mesh in other.meshes.values():
                others.append(_covering(np.sort(new_offset + new_stretch * mesh.cell_ends), start, stop))
            if not other.fixed and _is_alongside(own, other, new_offset, new_stretch, stop - start):
                alongside |= other.meshes
            queue.append((other, new_offset, new_stretch, (start, stop)))
    if len(alongside) == len(own.meshes):
        return finest(list(own.meshes.values()), others)
    # All of these take the very same nodes. Between unequal ones, a link overshoots at a steep front.
    meshes = [alongside[each] for each in sorted(alongside, key=lambda each: each.name)]
    if any(mesh.x[0] == 0 for mesh in meshes):
        meshes = [Mesh.of_nodes([*m.edges[:-1], own.length]) if m.x[0] > 0 else m for m in meshes]
    return finest(meshes, others)


def _is_alongside(own: Bundle, other: Bundle, offset: float, stretch: float, overlap: float) -> bool:
    ratios = other.length / own.length, overlap / own.length, stretch, 1 + offset / own.length
    return all(abs(ratio - 1) < 1e-12 for ratio in ratios)


def _bundle(site: Any, member: Component, earlier: Mapping[str, Mesh]) -> Bundle:
    meshes: dict[Component, Mesh] = {}
    links: dict[str, tuple[Terminal, PortRecord]] = {}
    waiting, seen = [member], {member}
    while waiting:
        component = waiting.pop()
        its_site = site.of(component)
        ports = [port for port in component.ports.values() if port.grid]
        mesh = site.record_of(getattr(component, ports[0].name)).mesh if ports else None
        if mesh is None:
            raise ModelError(f"{component} needs a port on its Grid, and a mesh in that port's record.")
        before = earlier.get(component.name)
        if before and not mesh.is_fixed and math.isclose(before.length, mesh.length):
            mesh = finest([before, mesh])
        meshes[component] = mesh
        for neighbour in (n for port in ports for n in _along(its_site, port.name)):
            if neighbour.port.grid and neighbour.component not in seen:
                seen.add(neighbour.component)
                waiting.append(neighbour.component)
            elif neighbour.port.nodes and (record := site.record_of(neighbour)).is_link:
                links[repr(neighbour)] = neighbour, record
    for component, mesh in meshes.items():
        if not math.isclose(mesh.length, meshes[member].length, rel_tol=1e-5):
            raise ModelError(
                f"{member} is {meshes[member].length:g} m long and {component} {mesh.length:g} m: "
                "what runs along it must have its length. A Contact joins things of different lengths."
            )
    in_order = dict(sorted(meshes.items(), key=lambda item: item[0].name))
    return Bundle(in_order, [links[name] for name in sorted(links)])


def _along(site: Any, port: str) -> list[Terminal]:
    """The neighbours at a port; none if a plain port, such as a bath's, makes them all one node."""
    neighbours = site.neighbours(port)
    return neighbours if all(each.port.grid or each.port.nodes for each in neighbours) else []


def _span(record: PortRecord, bundle: Bundle) -> Array:
    return np.array(record.span or (0.0, bundle.length))[:: -1 if record.is_reversed else 1]


def _covering(ends: Array, start: float, stop: float) -> Array:
    """The ends of the cells that lie between two places, wholly or in part."""
    margin = 1e-12 * (stop - start)
    first = max(int(np.searchsorted(ends, start + margin)) - 1, 0)
    return ends[first : np.searchsorted(ends, stop - margin) + 1]
