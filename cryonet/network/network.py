"""The network that a user assembles."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

import networkx as nx

from cryonet.errors import ModelError, UnknownNameError, did_you_mean, warn
from cryonet.language.component import Component
from cryonet.language.ports import Terminal
from cryonet.network.collector import collector_paused
from cryonet.reports import Report, Reported, network_report

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Network(Reported):
    """Components and the connections between their ports.

    `graph` is a `networkx.MultiGraph` with two kinds of node: each component under its name, with the
    attribute "component", and each junction under an integer. An edge joins a component to a junction,
    and its key is the port's name. The compiler reads nothing else.
    """

    def __init__(self, *components: Component) -> None:
        self.graph = nx.MultiGraph()
        self._junctions_made = 0
        self.add(*components)

    def add(self, *components: Component) -> Self:
        """Add components without joining them."""
        self._check_new(components)
        self.graph.add_nodes_from((component.name, {"component": component}) for component in components)
        return self

    def connect(self, *ports: Terminal | Component) -> Self:
        """Join any number of ports, and add their components. A one-port component stands for its port."""
        if len(ports) < 2:
            raise ModelError(f"connect() needs at least two ports, but got {len(ports)}.")
        return self._join([[_terminal(port, "port") for port in ports]])

    def chain(self, *components: Component | Terminal) -> Self:
        """Add the components and join each to the next, `port_b` to `port_a`. A port may stand at an end."""
        if len(components) == 1 and isinstance(components[0], Component):
            return self.add(components[0])
        return self._join(_links(components))

    @classmethod
    @collector_paused()
    def from_graph(cls, graph: nx.Graph) -> Self:
        """A network with a junction for each node of a networkx graph.

        Any attribute of a node or an edge may hold a component or a list of them. Those on a node join it
        by their `port`. Those on an edge `(u, v)` are chained from `u` to `v`. Only a directed graph
        remembers which of the two is which.
        """
        if not isinstance(graph, nx.Graph):
            raise ModelError(f"from_graph() needs a networkx graph, but got {type(graph).__name__}.")
        at_node: dict[Hashable, list[Terminal]] = {
            node: [_terminal(component, "port") for component in _components_in(attributes)]
            for node, attributes in graph.nodes(data=True)
        }
        inner: list[list[Terminal]] = []
        ambiguous = []
        for u, v, attributes in graph.edges(data=True):
            parts = _components_in(attributes)
            if not (parts and _is_two_port(parts[0]) and _is_two_port(parts[-1])):
                raise ModelError(f"The edge from {u!r} to {v!r} needs a two-port component as an attribute.")
            at_node[u].append(_terminal(parts[0], "port_a"))
            at_node[v].append(_terminal(parts[-1], "port_b"))
            if len(parts) > 1:
                inner += _links(parts)
            if not graph.is_directed() and _has_direction(parts):
                ambiguous.append(f"{parts[0].name!r} is put at the node {u!r}")
        if ambiguous:
            warn(
                f"An undirected graph forgets the direction of an edge, and it matters on {len(ambiguous)} "
                f"of these: {ambiguous[0]}, which may be the wrong end. Use a networkx.DiGraph."
            )
        used = [node for node, terminals in at_node.items() if terminals]
        network = cls()._join([at_node[node] for node in used] + inner)
        for node in used:
            position = graph.nodes[node].get("pos", node)
            if isinstance(position, tuple) and len(position) == 2:
                network.graph.nodes[network._junction_of(at_node[node][0])]["pos"] = position
        return network

    def with_parameters(self, changes: Mapping[str, Any]) -> Self:
        """A copy in which parameters, named as in `{"orifice.width": 0.004}`, have other values."""
        changed: dict[str, dict[str, Any]] = {}
        for path, value in changes.items():
            owner, _, parameter = str(path).rpartition(".")
            changed.setdefault(owner or parameter, {})[parameter] = value
        replacements: dict[str, Any] = {}
        for owner, new in sorted(changed.items()):
            part = self.part(owner).replace(**new)
            name, _, inner = owner.partition(".")
            if inner:
                host = replacements.get(name) or self[name]
                part = host.replace(
                    overrides=dict(host.overrides) | {f"{inner}.{key}": vars(part)[key] for key in new}
                )
            replacements[name] = part
        return self.with_components(*replacements.values())

    def part(self, path: str) -> Any:
        """A copy of a component, which may lie inside a subsystem, as "pack.duct" does."""
        name, _, inner = path.partition(".")
        if inner and not hasattr(self[name], "inside"):
            raise UnknownNameError(f"{self[name]} has no part {inner!r}: only a subsystem has parts.")
        return self[name].inside().part(inner) if inner else self[name].__copy__()

    def with_components(self, *replacements: Component) -> Self:
        """A copy in which these components take the places of those with the same names."""
        twin = self.copy()
        for component in replacements:
            if self[component.name].ports.keys() - component.ports.keys():
                raise ModelError(f"{component} lacks some of the ports of {self[component.name]}.")
            twin.graph.nodes[component.name]["component"] = component
        return twin

    def copy(self) -> Self:
        """A network with copies of the components."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), graph=self.graph.copy())
        for component in self:
            twin.graph.nodes[component.name]["component"] = component.__copy__()
        return twin

    __copy__ = copy

    def plot(self, result: Any = None, **options: Any) -> "Axes":
        """Draw the schematic; see `cryonet.plots.plot_network`."""
        from cryonet.plots import plot_network

        return plot_network(self, result, **options)

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            nearest = did_you_mean(name, (component.name for component in self))
            raise UnknownNameError(f"The network has no component {name!r}.{nearest}")
        return self.graph.nodes[name]["component"]

    def __contains__(self, name: object) -> bool:
        return name in self.graph and "component" in self.graph.nodes[name]

    def __iter__(self) -> Iterator[Component]:
        return (component for _, component in self.graph.nodes(data="component") if component is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _report(self) -> Report:
        return network_report(self)

    def _check_new(self, components: Sequence[Component]) -> dict[str, Component]:
        """Those of the components that the network does not have yet."""
        new: dict[str, Component] = {}
        for component in components:
            if not isinstance(component, Component):
                raise ModelError(f"A network takes components, but got {component!r}.")
            name = component.name
            known = self[name] if name in self.graph else new.setdefault(name, component)
            if known is not component:
                raise ModelError(
                    f"The name {name!r} is repeated: {known!r} has it, and so has {component!r}."
                )
        return new

    def _join(self, groups: list[list[Terminal]]) -> Self:
        # All checks come first, so that a refused call changes nothing.
        new = self._check_new([terminal.component for group in groups for terminal in group])
        for group in groups:
            check_joinable(group)
        self.graph.add_nodes_from((name, {"component": component}) for name, component in new.items())
        for group in groups:
            self._join_group(group)
        return self

    def _join_group(self, group: list[Terminal]) -> None:
        graph = self.graph
        present = sorted({self._junction_of(terminal) for terminal in group} - {None})
        if not present:
            while self._junctions_made in graph:
                self._junctions_made += 1
            present = [self._junctions_made]
        junction, *absorbed = present
        for other in absorbed:
            graph.add_edges_from(
                [(name, junction, port, {}) for _, name, port in graph.edges(other, keys=True)]
            )
            graph.remove_node(other)
        for terminal in group:
            graph.add_edge(terminal.component.name, junction, terminal.port.name)

    def _junction_of(self, terminal: Terminal) -> Any:
        for junction, ports in adjacency(self.graph)[terminal.component.name].items():
            if terminal.port.name in ports:
                return junction
        return None


def adjacency(graph: nx.MultiGraph) -> Mapping[Any, Mapping[Any, Mapping[str, Any]]]:
    """`graph.adj` without its read-only wrappers, which triple the cost of building a large network."""
    return getattr(graph, "_adj", None) or graph.adj


def check_joinable(terminals: Sequence[Terminal]) -> None:
    first = terminals[0]
    for other in terminals:
        if other.port.signature != first.port.signature:
            raise ModelError(
                f"{first.component} cannot be joined to {other.component}: {first!r} is a "
                f"{first.port.domain} port and {other!r} a {other.port.domain} port. Only ports of one kind "
                f"can be joined, and {other.component} has {_port_listing(other.component)}."
            )


def _port_listing(component: Component) -> str:
    return ", ".join(f"{name} ({port.domain})" for name, port in component.ports.items())


def _terminal(item: Any, preferred: str) -> Terminal:
    if isinstance(item, Component) and preferred in item.ports:  # The usual case, and a quick one.
        return Terminal(item, item.ports[preferred])
    return _candidates(item, preferred)[0]


def _candidates(item: Any, preferred: str) -> list[Terminal]:
    """The ports that a component can stand for, best first. For "port_a", any name in "_a" will do."""
    if isinstance(item, Terminal):
        return [item]
    if not isinstance(item, Component):
        raise ModelError(f"Expected a component or one of its ports, but got {item!r}.")
    ports = item.ports
    names = [name for name in (preferred, "port") if name in ports]
    names += [
        name for name in ports if len(ports) == 1 or name.endswith(preferred.removeprefix("port") or ".")
    ]
    if not names:
        raise ModelError(f"{item} has no {preferred!r}: name one of its ports ({', '.join(ports)}).")
    return [Terminal(item, ports[name]) for name in names]


def _link(before: Any, after: Any) -> list[Terminal]:
    pairs = [[a, b] for a in _candidates(before, "port_b") for b in _candidates(after, "port_a")]
    return next(([a, b] for a, b in pairs if a.port.signature == b.port.signature), pairs[0])


def _is_two_port(part: Component) -> bool:
    return "port_b" in part.ports or ("port" not in part.ports and any(n.endswith("_b") for n in part.ports))


def _has_direction(parts: Sequence[Component]) -> bool:
    if len(parts) == 1:
        return parts[0].component_record.has_direction
    kinds = [(type(part), part.given_arguments()) for part in parts]
    return kinds != kinds[::-1] or any(part.component_record.has_direction for part in parts)


def _links(items: Sequence[Any]) -> list[list[Terminal]]:
    passed: set[int] = set()
    # A ring may end where it began.
    for item in items[: -1 if len(items) > 2 and items[-1] is items[0] else None]:
        if isinstance(item, Component) and _is_two_port(item):
            if id(item) in passed:
                raise ModelError(
                    f"{item} stands twice in one chain, which would join it to itself: make two."
                )
            passed.add(id(item))
    return [_link(before, after) for before, after in pairwise(items)]


def _components_in(attributes: Mapping[str, Any]) -> list[Component]:
    found: list[Component] = []
    for value in attributes.values():
        if isinstance(value, Component):
            found.append(value)
        elif isinstance(value, list | tuple):
            found += [item for item in value if isinstance(item, Component)]
    return found
