"""What a component may learn, in `setup`, of its place in the network and of the study."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar, overload

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from cryonet import moved
from cryonet.language.component import Component
from cryonet.language.coolant import Coolant
from cryonet.language.ports import Terminal
from cryonet.language.records import PortRecord
from cryonet.mesh import Mesh
from cryonet.mesh.merging import adapted
from cryonet.mesh.shared import shared_mesh
from cryonet.network.collector import collector_paused
from cryonet.network.flat import FlatNetwork, named_by
from cryonet.network.followed import followed_results
from cryonet.network.regions import Regions

# In m: what is counted across a component that has no length. To csgraph a zero would be no edge.
SHORTEST_DISTANCE = 1e-5
R = TypeVar("R", bound=PortRecord)


class Plan:
    """A network made ready for one kind of study: coolants found, and each component's `setup` run."""

    @collector_paused()
    def __init__(
        self,
        flat: FlatNetwork,
        *,
        transient: bool,
        resolution: float = 1.0,
        met: Mapping[str, Mapping[str, Any]] | None = None,
        earlier: Mapping[str, Mesh] | None = None,
        replaced: Mapping[str, Mesh] | None = None,
    ) -> None:
        # Each is by the name of a component.
        self.earlier = earlier or {}  # Meshes that this plan's must be as fine as.
        self.replaced = replaced or {}  # Those that a run leaves. Their nodes are kept where they will do.
        self.held = flat.held_mesh if flat.held_mesh and flat.held_mesh.transient == transient else None
        self.met = self.held.met if self.held else met or {}  # The mesh feedback.
        self.flat, self.transient, self.resolution = flat, transient, resolution
        self.records = [component.component_record for component in flat.components]
        self.regions = Regions(flat, self.records)
        self.coolants, self.rest = self.regions.in_component, self.regions.rest
        self.readers: dict[int, set[int]] = {}  # For each component, those whose `setup` looked at it.
        self._submodels: dict[tuple[int, str], tuple[Any, dict[str, Any]]] = {}
        self._settings: list[dict[str, Any] | None] = [None] * len(flat.components)
        self.settings = [self.settings_of(i) for i in range(len(flat.components))]
        self.followed = followed_results(flat, self.settings)

    def __reduce__(self) -> tuple[Any, ...]:
        meshes: dict[str, Any] = {"met": self.met, "earlier": self.earlier, "replaced": self.replaced}
        return partial(Plan, transient=self.transient, resolution=self.resolution, **meshes), (self.flat,)

    def settings_of(self, index: int) -> dict[str, Any]:
        settings = self._settings[index]
        if settings is None:
            component = self.flat.components[index]
            settings = component.setup(Site(self, index, index))
            for name, place in component._replaceable.items():
                if (submodel := settings.get(name)) is not None:
                    key = id(submodel), place.prefix  # Thousands of components may share one submodel.
                    if key not in self._submodels:
                        self._submodels[key] = submodel, place.settings_of(submodel)
                    settings = self._submodels[key][1] | settings
            self._settings[index] = settings
        return settings

    def sandbox(self) -> "Plan":
        """A copy in which `settings_with` may be tried."""
        twin = object.__new__(Plan)
        vars(twin).update(
            vars(self), flat=self.flat.replacing({}), readers={}, _settings=list(self._settings)
        )
        return twin

    def settings_with(
        self, index: int, stand_in: Component, readers: Iterable[int]
    ) -> dict[int, dict[str, Any]]:
        """The settings of a component and of its `readers`, if another took its place."""
        components, affected = self.flat.components, (index, *readers)
        original, components[index] = components[index], stand_in
        try:
            for i in affected:
                self._settings[i] = None
            return {i: self.settings_of(i) for i in affected}
        finally:
            components[index] = original
            for i in affected:
                self._settings[i] = self.settings[i]

    def site(self, index: int) -> "Site":
        return Site(self, index, index)

    @cached_property
    def heat_at_junctions(self) -> list[float]:
        """The most heat that enters the coolant at each junction; inf where a source cannot tell."""
        flat = self.flat
        peaks = [record.peak_heat for record in self.records]
        known = np.array([math.nan if heat is None else heat for heat in peaks])[flat.owner]
        heat = np.where(np.isnan(known), np.where(flat.wetted, 0.0, np.inf), known)
        heat[flat.degree[flat.junction] == 1] = 0.0
        in_coolant = np.bincount(flat.junction, flat.wetted) > 0
        return np.where(in_coolant, np.bincount(flat.junction, heat), 0.0).tolist()

    @cached_property
    def peak_heat(self) -> float:
        return max((heat for heat in self.heat_at_junctions if heat < math.inf), default=0.0)

    @cached_property
    def distance_to_heat(self) -> list[float]:
        flat, count = self.flat, self.flat.degree.size
        sources = np.flatnonzero(self.heat_at_junctions)
        if not sources.size:
            return [math.inf] * count
        half = np.array([(record.coolant_length or SHORTEST_DISTANCE) / 2 for record in self.records])
        owner, junction = flat.owner[flat.wetted], flat.junction[flat.wetted]
        size = count + half.size
        edges = (junction.astype(np.int32), (count + owner).astype(np.int32))
        graph = coo_array((half[owner], edges), shape=(size, size)).tocsr()
        return dijkstra(graph, directed=False, indices=sources, min_only=True)[:count].tolist()


@dataclass(slots=True)
class Site:
    """One component's surroundings."""

    _plan: Plan
    _index: int
    _reader: int  # The component whose `setup` is looking.

    @property
    def component(self) -> Component:
        """The component that stands here."""
        return self._plan.flat.components[self._index]

    @property
    def number(self) -> int:
        """A whole number that no other component of the network has."""
        return self._index

    @property
    def transient(self) -> bool:
        """Whether the study follows time, and so needs the cells that a steady one can do without."""
        return self._plan.transient

    @property
    def resolution(self) -> float:
        """The factor by which the user has asked for more cells."""
        return self._plan.resolution

    @property
    def coolant(self) -> Any:
        """The `Coolant` that fills the component."""
        coolant: Coolant | None = self._plan.coolants[self._index]
        if coolant is None:
            raise self._plan.regions.no_coolant_error(self._index)
        return coolant

    def coolant_at(self, port: str) -> Any:
        """The `Coolant` of what is joined to a port; None if that is dry."""
        return self._plan.regions.at_junction[self._junction(port)]

    @property
    def mesh_feedback(self) -> Mapping[str, Any]:
        """What its `adapt_mesh` has returned in this study. At first it is empty."""
        return self._plan.met.get(self._plan.flat.components[self._index].name, {})

    met = moved.met

    @property
    def rest_temperature(self) -> float | None:
        """The lowest temperature, in K, that anything joined to the component names."""
        T = float(self._plan.rest[self._index])
        return T if math.inf > T else None

    def neighbours(self, port: str) -> list[Terminal]:
        """The other ports that are joined to this one."""
        flat, readers = self._plan.flat, self._plan.readers
        others = flat.neighbours(self._index, port)
        for neighbour, _ in others:
            readers.setdefault(neighbour, set()).add(self._reader)
        return [Terminal(flat.components[neighbour], their_port) for neighbour, their_port in others]

    def is_joined(self, port: str) -> bool:
        """Whether anything is joined to this port."""
        return self._plan.flat.is_joined[self._plan.flat.terminal(self._index, port)]

    def followed(self) -> set[str]:
        """The results of the component that a `Reading` in any parameter follows."""
        flat = self._plan.flat
        readings = followed_results(flat, [{}] * len(flat.components))
        return {reading.result for reading in readings if reading.source == self._index}

    def named(self, port: str) -> list[Terminal]:
        """The ports that this one `joins` by name, in the order of those names."""
        others = {each.component.name: each.component for each in self.neighbours(port)}
        return named_by(getattr(self.component, port), others)

    @overload
    def records(self, port: str) -> list[PortRecord]: ...
    @overload
    def records(self, port: str, kind: type[R]) -> list[R]: ...
    def records(self, port: str, kind: type[PortRecord] = PortRecord) -> Sequence[PortRecord]:
        """What the other ports that are joined to this one say of themselves, as records of this `kind`."""
        return [self.record_of(neighbour, kind) for neighbour in self.neighbours(port)]

    @overload
    def record_of(self, terminal: Terminal) -> PortRecord: ...
    @overload
    def record_of(self, terminal: Terminal, kind: type[R]) -> R: ...
    def record_of(self, terminal: Terminal, kind: type[PortRecord] = PortRecord) -> PortRecord:
        """What one port of a neighbour says of itself, as a record of this `kind`."""
        return kind.of(terminal.component.describe_port(terminal.port.name, self.of(terminal.component)))

    def of(self, other: Component) -> "Site":
        """Where another component stands."""
        return Site(self._plan, self._plan.flat.index[other.name], self._reader)

    def shared_mesh(self) -> Mesh:
        """The mesh for the component's `Grid`: the one in its port's record, refined to suit what it touches.

        Components whose grids are joined port to port get the same mesh.
        """
        mesh = shared_mesh(self, self.component, self._plan.earlier)
        if self._plan.held and (held := self._plan.held.meshes.get(self.component.name)):
            scale = mesh.length / held.length
            stretched = Mesh(scale * held.x, scale * held.dx, scale * held.node_length)
            return mesh if mesh.is_fixed else stretched.with_nodes_at(mesh.marks)
        replaced = self._plan.replaced.get(self.component.name)
        return mesh if replaced is None else adapted(replaced, mesh)

    def mesh_at(self, port: str) -> Mesh | None:
        """The mesh that the neighbours of a link have taken; None if a plain port makes them one node."""
        others = [neighbour for neighbour in self.neighbours(port) if neighbour.port.nodes is None]
        if not others or not all(neighbour.port.grid for neighbour in others):
            return None
        return self.settings_of(others[0].component)[others[0].port.grid.name]

    def imposed_mesh(self, port: str) -> Mesh | None:
        """The mesh of a neighbour that has no `Grid`, and gives its nodes as the setting `x`."""
        for neighbour in self.neighbours(port):
            has_own_nodes = neighbour.port.axes and not (neighbour.port.grid or neighbour.port.nodes)
            if has_own_nodes and "x" in (settings := self.settings_of(neighbour.component)):
                return Mesh.of_nodes(settings["x"])
        return None

    def settings_of(self, neighbour: Component) -> dict[str, Any]:
        """What a neighbour's `setup` gave. Two components must not ask this of each other."""
        return self._plan.settings_of(self._plan.flat.index[neighbour.name])

    def distance_to_heat(self, port: str) -> float:
        """How far, in m through the coolant, the nearest place is at which heat enters it."""
        return self._plan.distance_to_heat[self._junction(port)]

    def peak_heat(self, port: str) -> float:
        """The most heat, in W, that enters the coolant at this port; inf if that is not known.

        Where none does, it is the most that any one place takes in.
        """
        return self._plan.heat_at_junctions[self._junction(port)] or self._plan.peak_heat

    def _junction(self, port: str) -> int:
        return self._plan.flat.junction[self._plan.flat.terminal(self._index, port)]
