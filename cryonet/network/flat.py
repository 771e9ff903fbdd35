"""A network flattened for the compiler: subsystems opened, components copied and put in order of name."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cryonet.errors import ModelError, SizeError, UnknownNameError, did_you_mean
from cryonet.language.component import Component
from cryonet.language.parameters import StartTemperature
from cryonet.language.ports import Port, Terminal
from cryonet.mesh import Mesh
from cryonet.network.collector import collector_paused
from cryonet.network.limiters import limiters_of
from cryonet.network.network import Network, adjacency, check_joinable
from cryonet.network.subsystem import Subsystem

Indices = NDArray[np.intp]
MAX_COMPONENTS = 1_000_000
MAX_NESTING = 32


def cluster_labels(size: int, first: ArrayLike, second: ArrayLike) -> Indices:
    """A label for each of `size` items, shared by those that the pairs link, in order of appearance."""
    first, second = np.asarray(first, dtype=np.intp), np.asarray(second, dtype=np.intp)
    links = coo_array((np.ones(first.size, dtype=bool), (first, second)), shape=(size, size))
    return connected_components(links, directed=False)[1].astype(np.intp)


def listing(names: Iterable[object], most: int = 8) -> str:
    """The distinct names as a phrase for a message."""
    distinct = list(dict.fromkeys(map(str, names)))
    if len(distinct) > most:
        return f"{', '.join(distinct[:most])} and {len(distinct) - most} more"
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def named_by(terminal: Terminal, components: Mapping[str, Component]) -> list[Terminal]:
    """The ports that a port `joins` by their components' names. Names in its own subsystem come first."""
    owner, port, found = terminal.component, terminal.port, []
    scopes = owner.name.split(".")[:-1]
    for name in vars(owner)[str(port.joins)]:
        paths = (".".join([*scopes[:depth], name]) for depth in range(len(scopes), -1, -1))
        other = next((components[path] for path in paths if path in components), None)
        if other is None:
            parts = [path for path in components if path.startswith(f"{name}.")]
            hint = (
                f" Name one of its parts: {listing(map(repr, parts))}."
                if parts
                else did_you_mean(name, components)
            )
            raise UnknownNameError(
                f"{owner} names {name!r} in its {port.joins}, which is no component.{hint}"
            )
        ports = [each for each in other.ports.values() if each.signature == port.signature and not each.joins]
        if not ports:
            raise ModelError(
                f"{owner} names {other} in its {port.joins}, but that has no {port.domain} port."
            )
        found.append(Terminal(other, ports[0]))
    return found


def _takes_T_start(component: Component) -> bool:
    declared = component.arguments.get("T_start")
    if declared is None or vars(component)["T_start"] is not None:
        return False
    return not isinstance(declared, StartTemperature) or declared.applies(component)


class HeldMesh(NamedTuple):
    """The meshes and the mesh feedback, by component, that a network's runs or steady states must keep."""

    transient: bool
    meshes: Mapping[str, Mesh]
    met: Mapping[str, Mapping[str, Any]]


class FlatNetwork:
    """A snapshot of a network, whose numbering does not depend on the order in which it was built.

    Terminals, the components' ports, are numbered component by component. `junction` holds each one's
    junction; an unconnected port has one of its own.
    """

    T_start: float | None = None  # In K: the study's, for the parts that have none of their own.
    held_mesh: HeldMesh | None = None
    started_by_study: tuple[int, ...] = ()  # The components whose `T_start` was set to that.

    def __init__(
        self,
        components: list[Component],
        junction: Indices,
        subsystems: Mapping[str, Subsystem],
        exposed: Mapping[str, list[str]],
    ) -> None:
        self.components, self.junction, self.subsystems = components, junction, subsystems
        self.exposed = exposed  # A subsystem's port, by path: the ports of the parts that it stands for.
        self.ports: list[Port] = [port for component in components for port in component.ports.values()]
        counts = np.array([len(component.ports) for component in components], dtype=np.intp)
        self.first_terminal = np.cumsum(counts) - counts
        self.owner = np.repeat(np.arange(len(components)), counts)
        self.degree = np.bincount(junction)
        # As lists, which each component's `setup` reads faster than arrays.
        self.is_joined: list[bool] = (self.degree[junction] > 1).tolist()
        self._first_terminals: list[int] = self.first_terminal.tolist()
        self._neighbours: dict[int, list[tuple[int, Port]]] = {}

    @classmethod
    @collector_paused()
    def of(cls, network: Network) -> "FlatNetwork":
        if not isinstance(network, Network):
            raise ModelError(f"A study needs a Network, but got {network!r}.")
        walk = _Walk()
        walk.open(network, None, "")
        if not walk.leaves:
            raise ModelError("The network is empty.")
        leaves = [walk.leaves[path] for path in sorted(walk.leaves)]
        walk.join_by_name()
        merged = cluster_labels(walk.count, *np.reshape(walk.passages, (-1, 2)).T)
        labels = merged[np.array([number for _, numbers in leaves for number in numbers], dtype=np.intp)]
        _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
        junction = np.argsort(np.argsort(first))[inverse]
        flat = cls([component for component, _ in leaves], junction, walk.subsystems, walk.exposed)
        flat.held_mesh = network.graph.graph.get(HeldMesh)
        flat._check_domains()
        return flat

    def replacing(self, replacements: Mapping[int, Component]) -> "FlatNetwork":
        """The same network with some components exchanged for others with the same ports."""
        twin = copy.copy(self)
        twin.components = [replacements.get(i, component) for i, component in enumerate(self.components)]
        return twin

    def starting_at(self, T_start: float) -> "FlatNetwork":
        """The same network, in which each part that has no `T_start` has this one."""
        started = {i: c.replace(T_start=T_start) for i, c in enumerate(self.components) if _takes_T_start(c)}
        twin = self.replacing(started)
        twin.T_start, twin.started_by_study = T_start, tuple(started)
        return twin

    def started_like(self, earlier: "FlatNetwork") -> "FlatNetwork":
        """For a run that goes on: the parts keep the `T_start` that the earlier study gave them.

        Their coolant, and the zero of their enthalpy, may rest on it.
        """
        kept = {}
        for old in (earlier.components[i] for i in earlier.started_by_study):
            i = self.index.get(old.name)
            if i is not None and type(self.components[i]) is type(old) and _takes_T_start(self.components[i]):
                kept[i] = self.components[i].replace(T_start=vars(old)["T_start"])
        twin = self.replacing(kept)
        twin.started_by_study = tuple(kept)
        return twin

    def inserting(self, parts: Sequence[tuple[Terminal, Component]]) -> "FlatNetwork":
        """The network with two-ports put between some ports and their junctions."""
        junction, added = self.junction.copy(), []
        for new_junction, (terminal, _) in enumerate(parts, start=self.degree.size):
            number = self.terminal(self.index[terminal.component.name], terminal.port.name)
            added += [new_junction, junction[number]]
            junction[number] = new_junction
        components = self.components + [part for _, part in parts]
        return FlatNetwork(components, np.append(junction, added), self.subsystems, self.exposed)

    @cached_property
    def index(self) -> dict[str, int]:
        return {component.name: i for i, component in enumerate(self.components)}

    def select(self, names: str | Component | Iterable[str | Component]) -> list[int]:
        """The components with these names. A subsystem's name stands for all its parts."""
        chosen: list[int] = []
        for item in names if isinstance(names, Iterable) and not isinstance(names, str) else [names]:
            name = item.name if isinstance(item, Component) else item
            if name in self.subsystems:
                chosen += [i for path, i in self.index.items() if path.startswith(f"{name}.")]
            elif name in self.index:
                chosen.append(self.index[name])
            else:
                raise UnknownNameError(
                    f"The network has no component {name!r}.{did_you_mean(name, self.index)}"
                )
        return sorted(set(chosen))

    def split(self, path: str) -> tuple[str, str] | None:
        """The component or subsystem that a result's path names, and the rest of that path."""
        words = path.split(".")
        for count in range(len(words), 0, -1):
            if (owner := ".".join(words[:count])) in self.index or owner in self.subsystems:
                return owner, ".".join(words[count:])
        return None

    def inner_path(self, path: str) -> str:
        """The path of the part's result that a subsystem's own result stands for. Others stay as they are."""
        owner, _, name = path.rpartition(".")
        inner = self.subsystems[owner].result_paths().get(name) if owner in self.subsystems else None
        return self.inner_path(f"{owner}.{inner}") if inner else path

    def terminal(self, component: int, port: str) -> int:
        return self._first_terminals[component] + self.components[component].port_numbers[port]

    def neighbours(self, component: int, port: str) -> list[tuple[int, Port]]:
        """The components, with their ports, that are joined to this port."""
        own = self.terminal(component, port)
        if own not in self._neighbours:
            terminals = self.terminals_at(self.junction[own])
            self._neighbours[own] = [(int(self.owner[t]), self.ports[t]) for t in terminals if t != own]
        return self._neighbours[own]

    def terminals_at(self, junction: int) -> list[int]:
        order, ends = self._terminals_by_junction
        return order[ends[junction] - int(self.degree[junction]) : ends[junction]]

    @cached_property
    def _terminals_by_junction(self) -> tuple[list[int], list[int]]:
        return np.argsort(self.junction, kind="stable").tolist(), np.cumsum(self.degree).tolist()

    @cached_property
    def wetted(self) -> NDArray[np.bool_]:
        return np.array([port.wetted for port in self.ports], dtype=bool)

    @cached_property
    def piece(self) -> Indices:
        """Each component's connected piece of the network."""
        count = len(self.components)
        return cluster_labels(count + self.degree.size, self.owner, count + self.junction)[:count]

    def names(self, components: Iterable[int]) -> str:
        return listing(self.components[i] for i in components)

    def _check_domains(self) -> None:
        """The network checks each connection, but its graph may have been edited since."""
        numbers: dict[str, int] = {}
        domains = np.array([numbers.setdefault(port.signature, len(numbers)) for port in self.ports])
        of_junction = np.zeros_like(self.degree)
        of_junction[self.junction] = domains
        mixed = self.junction[of_junction[self.junction] != domains]
        if mixed.size:
            terminals = self.terminals_at(mixed[0])
            check_joinable([Terminal(self.components[self.owner[t]], self.ports[t]) for t in terminals])


class _Walk:
    """Reads the graphs of a network and of its subsystems, and numbers their junctions."""

    def __init__(self) -> None:
        self.leaves: dict[str, tuple[Component, list[int]]] = {}
        self.subsystems: dict[str, Subsystem] = {}
        self.exposed: dict[str, list[str]] = {}
        self.passages: list[tuple[int, int]] = []  # The junctions on either side of a subsystem's port.
        self.count = 0

    def open(self, network: Network, host: Subsystem | None, prefix: str) -> list[int]:
        """Read one level, and return the inner junctions of its host's ports."""
        neighbours, nodes = adjacency(network.graph), network.graph.nodes(data="component")
        components = [(name, component) for name, component in nodes if component is not None]
        if len(self.leaves) + len(components) > MAX_COMPONENTS:
            raise SizeError(f"The network has more than the limit of {MAX_COMPONENTS:,} components.")
        number = {node: i for i, node in enumerate((n for n, c in nodes if c is None), start=self.count)}
        self.count += len(number)
        host_junctions: list[int] = []
        for name, component in components:
            joined = {port: number.get(node) for node, ports in neighbours[name].items() for port in ports}
            if None in joined.values() or not joined.keys() <= component.ports.keys():
                raise ModelError(
                    f"In the graph, each edge of {component} must join one of its ports to a junction."
                )
            junctions = [self._new_junction() if (j := joined.get(p)) is None else j for p in component.ports]
            if component is host:
                host_junctions = junctions
                self._expose(network, host, prefix)
                continue
            twin = component.__copy__()
            twin.__dict__["name"] = path = prefix + name
            if isinstance(component, Subsystem):
                if path.count(".") >= MAX_NESTING:
                    raise SizeError(f"{component} nests deeper than the limit of {MAX_NESTING} levels.")
                self.subsystems[path] = cast(Subsystem, twin)
                self.passages += zip(
                    junctions, self.open(component.inside(), component, f"{path}."), strict=True
                )
            else:
                self.leaves[path] = twin, junctions
                if twin._varying:
                    self.leaves |= {limiter.name: (limiter, []) for limiter in limiters_of(twin)}
        return host_junctions

    def join_by_name(self) -> None:
        """Join each port that `joins` other components to theirs."""
        kinds = {type(component) for component, _ in self.leaves.values()}
        if not any(port.joins for kind in kinds for port in kind.ports.values()):
            return
        components = {path: component for path, (component, _) in self.leaves.items()}
        for component, junctions in self.leaves.values():
            for port, junction in zip(component.ports.values(), junctions, strict=True):
                for other in named_by(Terminal(component, port), components) if port.joins else ():
                    theirs = self.leaves[other.component.name][1]
                    self.passages.append((junction, theirs[other.component.port_numbers[other.port.name]]))

    def _new_junction(self) -> int:
        self.count += 1
        return self.count - 1

    def _expose(self, inside: Network, host: Subsystem, prefix: str) -> None:
        for _, junction, port in inside.graph.edges(host.name, keys=True):
            members = inside.graph.edges(junction, keys=True)
            self.exposed[prefix + port] = [
                f"{prefix}{name}.{key}" for _, name, key in members if name != host.name
            ]
