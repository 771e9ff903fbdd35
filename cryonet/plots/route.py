"""The way that heat or coolant takes through a network, from one named component to another."""

from itertools import pairwise
from typing import Any

import networkx as nx

from cryonet.errors import ModelError, ParameterError
from cryonet.language.ports import Port
from cryonet.network.flat import FlatNetwork

# In m. A way through a wall is taken only where no way leads from end to end.
WALL_DISTANCE = 1e9


def route_through(flat: FlatNetwork, names: list[Any]) -> list[int]:
    """The components on the shortest way that passes through the named ones in order."""
    if not names:
        raise ParameterError("A profile needs the name of at least one component.")
    stops = [_one(flat, name) for name in names]
    graph = nx.Graph()
    for index, component in enumerate(flat.components):
        graph.add_node(index)
        for along, distance in (
            (True, WALL_DISTANCE),
            (False, component.component_record.coolant_length + 1e-9),
        ):
            for junction in junctions(flat, index, along=along).values():
                graph.add_edge(index, ("junction", junction), weight=distance)
    route = stops[:1]
    for a, b in pairwise(stops):
        try:
            route += nx.shortest_path(graph, a, b, weight="weight")[2::2]
        except nx.NetworkXNoPath:
            raise ModelError(
                f"No path for heat or coolant leads from {flat.components[a]} to {flat.components[b]}."
            ) from None
    return route


def junctions(flat: FlatNetwork, index: int, *, along: bool = False) -> dict[str, int]:
    """The junction at each port for heat or coolant: those at the ends, or those `along` the component."""
    return {
        name: int(flat.junction[flat.terminal(index, name)])
        for name, port in flat.components[index].ports.items()
        if _is_thermal(port) and bool(port.axes) == along
    }


def is_reversed(flat: FlatNetwork, route: list[int], place: int) -> bool:
    """Whether the route passes through a component against the order of its ports."""

    def touched(other: int) -> set[int]:
        if not 0 <= other < len(route):
            return set()
        return {j for along in (False, True) for j in junctions(flat, route[other], along=along).values()}

    before, after = touched(place - 1), touched(place + 1)
    own = list(junctions(flat, route[place]).values())
    if len(own) == 1:  # A heater's own profile runs from its wall to its port.
        return own[0] in before
    own = own or list(junctions(flat, route[place], along=True).values())
    return bool(own) and (own[-1] in before) + (own[0] in after) > (own[0] in before) + (own[-1] in after)


def _is_thermal(port: Port) -> bool:
    return port.wetted or "T" in port.potentials


def _one(flat: FlatNetwork, name: Any) -> int:
    index, *others = flat.select(name)
    if others:
        raise ParameterError(
            f"{name!r} has several parts. Name one of them, such as {flat.components[index].name!r}."
        )
    return index
