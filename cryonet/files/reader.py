"""A network from the lists that its file holds."""

import reprlib
from typing import Any

from cryonet.errors import did_you_mean
from cryonet.files.catalogue import Catalogue
from cryonet.files.strict_json import Fault, check_keys, expect, whole
from cryonet.files.values import Codec, attempt, leading_key
from cryonet.language.component import Component
from cryonet.language.parameters import Argument, Dimension
from cryonet.language.ports import Terminal
from cryonet.network.network import Network, check_joinable


class Reader:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._network = Network()
        self._components: dict[str, Component] = {}
        self._joined: set[str] = set()
        self._shared: list[Any] = []
        self._decoded: dict[int, Any] = {}

    def network(self, sections: dict[str, Any]) -> Network:
        check_keys(sections, ["components", "junctions"], ["shared"])
        self._shared = expect(sections.get("shared", []), list, "'shared'")
        for section, read in (("components", self._component), ("junctions", self._junction)):
            for i, entry in enumerate(expect(sections[section], list, repr(section))):
                try:
                    read(expect(entry, dict, "it"))
                except Fault as fault:
                    name = entry.get("name") if type(entry) is dict else None
                    label = f" ({name[:100]!r})" if type(name) is str else ""
                    raise fault.at(f"{section}[{i}]{label}") from fault.__cause__
        return self._network

    def _component(self, entry: dict[str, Any]) -> None:
        key = leading_key(entry, ("class", "user_class"))
        check_keys(entry, ("name", key), ("arguments",))
        kind, name = self._catalogue.find(key, entry[key]), expect(entry["name"], str, "'name'")
        if not issubclass(kind, Component):
            raise Fault(f"{kind.__name__} is no component.")
        if name in self._components:
            raise Fault("an earlier component has the same name.")
        stored, arguments = expect(entry.get("arguments", {}), dict, "'arguments'"), {}
        check_keys(stored, (), kind.arguments)
        for argument, value in stored.items():
            try:
                arguments[argument] = self._value(value, kind.arguments[argument])
            except Fault as fault:
                raise fault.at(argument) from fault.__cause__
        self._components[name] = component = build_component(kind, name, arguments)
        self._network.graph.add_node(name, component=component)

    def _value(self, stored: Any, declaration: Argument) -> Any:
        if type(stored) not in (list, dict):
            return whole(stored) if isinstance(declaration, Dimension) else stored
        codec = Codec(self._catalogue)
        if type(stored) is list or "shared" not in stored:
            return codec.decode(stored)
        check_keys(stored, ["shared"])
        index = expect(stored["shared"], int, "'shared'")
        if not 0 <= index < len(self._shared):
            raise Fault(f"the file has no shared[{index}].")
        if index not in self._decoded:
            try:
                self._decoded[index] = codec.decode(self._shared[index])
            except Fault as fault:
                raise fault.at(f"shared[{index}]") from fault.__cause__
        return self._decoded[index]

    def _junction(self, entry: dict[str, Any]) -> None:
        check_keys(entry, ("ports",), ("pos",))
        terminals = [self._terminal(path) for path in expect(entry["ports"], list, "'ports'")]
        if not terminals:
            raise Fault("'ports' is empty.")
        attempt(check_joinable, terminals)
        graph = self._network.graph
        junction = len(graph) - len(self._components)
        for terminal in terminals:
            graph.add_edge(terminal.component.name, junction, terminal.port.name)
        if "pos" in entry:
            pair = expect(entry["pos"], list, "'pos'")
            if len(pair) != 2 or not all(type(x) in (int, float) for x in pair):
                raise Fault(f"'pos' must be two numbers, not {reprlib.repr(pair)}.")
            graph.nodes[junction]["pos"] = tuple(pair)

    def _terminal(self, path: Any) -> Terminal:
        name, _, port = expect(path, str, "a port").partition(".")
        if name not in self._components:
            nearest = did_you_mean(name[:100], self._components)
            raise Fault(f"the file has no component {name[:100]!r}.{nearest}")
        component = self._components[name]
        if port not in component.ports:
            raise Fault(f"{component} has no port {port[:100]!r}. It has: {', '.join(component.ports)}.")
        if path in self._joined:
            raise Fault(f"the port {path!r} is listed twice.")
        self._joined.add(path)
        return Terminal(component, component.ports[port])


def build_component(kind: type[Component], name: str, arguments: dict[str, Any]) -> Component:
    # A default is kept as declared, neither checked nor converted, so it must come back the same way.
    def build() -> Component:
        given = {key: v for key, v in arguments.items() if not _identical(v, kind.arguments[key].default)}
        return kind(name, **(given if kind.__init__ is Component.__init__ else arguments))

    return attempt(build)


def _identical(value: Any, default: Any) -> bool:
    # repr tells apart what == does not: 0.0 and -0.0, or (1,) and (True,).
    return value is default or (
        type(value) is type(default) and value == default and repr(value) == repr(default)
    )
