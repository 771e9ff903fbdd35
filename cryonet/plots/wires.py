"""The lines of a schematic: one for each connection, in the colour of its domain."""

import math
from collections import defaultdict
from collections.abc import Hashable
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
import numpy as np

from cryonet.language.curve import Array
from cryonet.language.ports import Port
from cryonet.network.network import Network
from cryonet.plots.canvas import literal
from cryonet.plots.placement import DIRECTIONS, Places

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {"heat": "0.45", "flow": "tab:blue", "electrical": "tab:orange"}
OTHER_COLOURS = ("tab:green", "tab:purple", "tab:brown", "tab:pink", "tab:olive", "tab:cyan")
POINTS = 20


class Wire(NamedTuple):
    """It joins two nodes, or one to itself. One that `is_along` joins along a length, as a wall does."""

    start: Hashable
    end: Hashable
    domain: str
    is_along: bool


def skeleton(network: Network) -> tuple[nx.Graph, dict[Hashable, tuple[float, float]], list[Wire]]:
    """The graph without the junctions that merely join two parts, the positions it was given, its wires."""
    graph = nx.Graph(network.graph)
    given = ((node, tuple(pos)) for node, pos in graph.nodes(data="pos") if np.shape(pos) == (2,))
    pinned = {n: pos for n, pos in given if all(isinstance(x, Real) and math.isfinite(x) for x in pos)}
    wires = []
    for junction in [node for node in graph if node not in network]:
        joined = [(n, network[n].ports[key]) for _, n, key in network.graph.edges(junction, keys=True)]
        ends = list(graph[junction])
        if junction in pinned or len(ends) > 2:
            wires += [_wire(name, junction, [port]) for name, port in joined]
            continue
        graph.remove_node(junction)
        if len(ends) == 2:
            graph.add_edge(*ends)
        for _ in joined[1:]:
            wires.append(_wire(ends[0], ends[-1], [port for _, port in joined]))
    return graph, pinned, wires


def draw_wires(ax: "Axes", wires: list[Wire], places: Places, width: float) -> Array:
    """Draw them, with a legend if there are several kinds. Return points that lie on them."""
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    between: dict[frozenset[Hashable], list[Wire]] = defaultdict(list)
    for wire in wires:
        between[frozenset(wire[:2])].append(wire)
    wires = [wire for group in between.values() for wire in group]
    paths = [_path(group[0], i, len(group), places) for group in between.values() for i in range(len(group))]
    others = dict.fromkeys(wire.domain for wire in wires if wire.domain not in COLOURS)
    colours = COLOURS | {name: OTHER_COLOURS[i % len(OTHER_COLOURS)] for i, name in enumerate(others)}
    widths = {False: width, True: 3 * width}
    ax.add_collection(
        LineCollection(
            paths,
            colors=[colours[wire.domain] for wire in wires],
            linewidths=[widths[wire.is_along] for wire in wires] or width,
            zorder=1,
        )
    )
    if len(kinds := sorted({wire[2:] for wire in wires})) > 1:
        ax.legend(
            [Line2D([], [], color=colours[domain], linewidth=widths[is_along]) for domain, is_along in kinds],
            [literal(f"{domain} along a length" if is_along else domain) for domain, is_along in kinds],
            loc="upper center",
            bbox_to_anchor=(0.5, 0.04),
            ncols=len(kinds),
            fontsize=8,
            frameon=False,
        )
    return np.reshape(paths, (-1, 2))


def _wire(start: Hashable, end: Hashable, ports: list[Port]) -> Wire:
    return Wire(start, end, ports[0].domain, any(port.axes for port in ports))


def _path(wire: Wire, rank: int, count: int, places: Places) -> Array:
    """A straight line, a bow if `count` wires join the same two nodes, or a loop."""
    start, end, s = places[wire.start], places[wire.end], np.linspace(0, 1, POINTS)[:, None]
    if wire.start == wire.end:
        angle, radius = 2 * np.pi * s, 0.22 + 0.06 * rank
        return start + radius * (np.sin(angle) * DIRECTIONS[0] + (1 - np.cos(angle)) * DIRECTIONS[1])
    across = (end - start)[::-1] * (-1, 1) / (math.dist(start, end) or 1.0)
    return start + s * (end - start) + 1.4 * (rank - (count - 1) / 2) * s * (1 - s) * across
