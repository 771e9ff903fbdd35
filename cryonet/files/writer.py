"""A network as the lists that its file holds."""

import json
import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from cryonet.files.catalogue import Catalogue
from cryonet.files.reader import build_component
from cryonet.files.strict_json import Fault, plain
from cryonet.files.values import Codec, attempt, check_constructor
from cryonet.language.component import Component
from cryonet.language.parameters import Argument
from cryonet.network.network import Network, adjacency

# In characters. A longer value, such as a measured history, is written once however many arguments hold it.
LONGEST_REPEATED_VALUE = 400


class Writer:
    """Reads each value back as it goes, so that what could not be loaded is refused now."""

    def __init__(self) -> None:
        self._catalogue = Catalogue()
        self._shared: list[Any] = []
        self._written: dict[tuple[int, Argument], Any] = {}  # By the id of a value, which the network keeps.
        self._repeated: set[int] = set()

    def sections(self, network: Network) -> dict[str, list[Any]]:
        components = []
        for name, component in network.graph.nodes(data="component"):
            try:
                if component is not None:
                    components.append(self._component(name, component))
            except Fault as fault:
                raise fault.at(str(component)) from fault.__cause__
        sections = {"components": components, "junctions": _junctions(network)}
        return sections | {"shared": self._shared} if self._shared else sections

    def _component(self, name: Any, component: Component) -> dict[str, Any]:
        if not isinstance(component, Component) or name != component.name:
            raise Fault(f"the graph's node {name!r} must hold a component of that name.")
        kind, values, arguments = type(component), vars(component), {}
        for key, declaration in kind.arguments.items():
            try:
                arguments[key] = self._argument(values[key], declaration, component)
            except Fault as fault:
                if values[key] is not declaration.default:  # Such a default comes back with its class.
                    raise fault.at(key) from fault.__cause__
        if kind.__init__ is not Component.__init__:
            check_constructor(kind, ["name", *kind.arguments])
            twin = build_component(kind, name, {key: values[key] for key in arguments})
            if any(attempt(_differ, vars(twin)[key], values[key]) for key in arguments):
                raise Fault("its constructor changes its arguments, and would do so again on loading.")
        return {"name": name, **self._catalogue.reference("class", kind), "arguments": arguments}

    def _argument(self, value: Any, declaration: Argument, component: Component) -> Any:
        if value is None or (type(value) is float and not hasattr(declaration, "convert")):
            return plain(value)
        if (id(value), declaration) in self._written:
            return self._share(self._written[id(value), declaration])
        codec = Codec(self._catalogue)
        stored = codec.encode(value)
        restored = codec.decode(stored)
        if value is not declaration.default:
            restored = attempt(declaration.accept, restored, component)
        if codec.encode(restored) != stored:
            raise Fault("it would come back changed. Converting it a second time must leave it as it is.")
        self._written[id(value), declaration] = stored
        return stored

    def _share(self, stored: Any) -> Any:
        if type(stored) is dict and id(stored) not in self._repeated:
            self._repeated.add(id(stored))
            if len(json.dumps(stored)) > LONGEST_REPEATED_VALUE:
                self._shared.append(stored.copy())
                stored.clear()  # In place, since its first holder has it already.
                stored["shared"] = len(self._shared) - 1
        return stored


def _differ(first: Any, second: Any) -> bool:
    return first is not second and bool(first != second)


def _junctions(network: Network) -> list[dict[str, Any]]:
    neighbours, nodes = adjacency(network.graph), dict(network.graph.nodes(data=True))
    members: dict[Any, list[str]] = {node: [] for node in nodes if nodes[node].get("component") is None}
    for component in network:
        joined: set[str] = set()
        for node, ports in neighbours[component.name].items():
            for port in ports:
                if node not in members or port not in component.ports or port in joined:
                    raise Fault(f"in the graph, each edge of {component} must join one port to one junction.")
                joined.add(port)
                members[node].append(f"{component.name}.{port}")
    return [{"ports": sorted(ports), **_position(nodes[node])} for node, ports in members.items() if ports]


def _position(attributes: dict[str, Any]) -> dict[str, Any]:
    """A junction's place in a drawing. A label such as ("row", 3) is none."""
    pair = attributes.get("pos")
    pair = pair.tolist() if isinstance(pair, np.ndarray) else pair
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        return {}
    if not all(isinstance(x, Real) and -math.inf < float(x) < math.inf for x in pair):
        return {}
    return {"pos": plain([int(x) if isinstance(x, Integral) else float(x) for x in pair])}
