"""Where the nodes of a schematic go. Neighbours end up about one unit apart."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from scipy.linalg import eigh
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from cryonet.language.curve import Array

Places = dict[Hashable, Array]

LONGEST_ROW = 24
RELAXATIONS = 150
# Along the axes first, so that they win a tie.
DIRECTIONS = np.array([[math.cos(a), math.sin(a)] for a in np.radians([0, 90, 180, 270, 45, 135, 225, 315])])


def place(graph: nx.Graph, pinned: Mapping[Hashable, Any]) -> Places:
    """A point for each node. The pinned ones keep their arrangement, and separate pieces go in rows."""
    order = {node: i for i, node in enumerate(graph)}
    drawn, anchored = [], []
    for members in nx.connected_components(graph):
        nodes = sorted(members, key=order.__getitem__)
        if len({pinned[node] for node in nodes if node in pinned}) > 1:
            anchored += nodes
            continue
        piece = _part(graph, nodes)
        is_chain = nx.is_tree(piece) and max(degree for _, degree in piece.degree) <= 2
        drawn.append(_chain(piece) if is_chain else _mesh(piece))
    if anchored:
        drawn.insert(0, _around_pins(_part(graph, anchored), {n: pinned[n] for n in anchored if n in pinned}))
    return _packed(drawn)


def _part(graph: nx.Graph, nodes: list[Hashable]) -> nx.Graph:
    """Unlike a subgraph, it keeps the order of the nodes, so that a picture is the same in every process."""
    part = nx.Graph()
    part.add_nodes_from(nodes)
    part.add_edges_from((a, b) for a in nodes for b in graph[a] if b in part)
    return part


def _chain(graph: nx.Graph) -> Places:
    """A straight line, folded into rows if it is too long to read."""
    end = next(node for node, degree in graph.degree if degree <= 1)
    row_length = LONGEST_ROW if len(graph) <= LONGEST_ROW else math.ceil(math.sqrt(2.5 * len(graph)))
    places = {}
    for i, node in enumerate(nx.dfs_preorder_nodes(graph, end)):
        row, column = divmod(i, row_length)
        places[node] = np.array([row_length - 1 - column if row % 2 else column, -1.5 * row])
    return places


def _mesh(graph: nx.Graph) -> Places:
    """What hangs on a crossing would be pressed onto one of its lines, so it is placed last."""
    stems = ((node, next(iter(graph[node]))) for node, degree in graph.degree if degree == 1)
    hanging = [(leaf, stem) for leaf, stem in stems if sum(graph.degree[n] > 1 for n in graph[stem]) > 2]
    core = graph.copy()
    core.remove_nodes_from(leaf for leaf, _ in hanging)
    return _hung(_relaxed(core), hanging)


def _relaxed(graph: nx.Graph) -> Places:
    """Distances on paper as near as may be to those in the graph.

    This is Gansner, Koren and North's stress majorisation, which networkx lacks; its Kamada-Kawai layout
    minimises the same stress, but starts from a circle and so leaves large meshes folded.
    """
    count = len(graph)
    hops = shortest_path(nx.to_scipy_sparse_array(graph).toarray(), unweighted=True)
    squares = hops**2 - (hops**2).mean(axis=0)
    values, vectors = eigh(
        squares.mean(axis=1, keepdims=True) - squares, subset_by_index=[count - 2, count - 1]
    )
    points = vectors[:, ::-1] * np.sqrt(np.maximum(values[::-1], 0) / 2)
    points += np.random.default_rng(0).normal(0, 0.05, points.shape)  # Parts twins, such as parallel ducts.
    pull = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.inv(np.diag((pull**2).sum(axis=1)) - pull**2 + 1 / count)
    for _ in range(RELAXATIONS):
        push = pull / np.maximum(cdist(points, points), 1e-9)
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
    points = points @ np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2].T
    # If most lines meet at right angles, turn them onto the axes.
    flat = dict(zip(graph, points @ np.array([1, 1j]), strict=True))
    squareness = np.mean([np.exp(4j * np.angle(flat[a] - flat[b])) for a, b in graph.edges])
    tilt = float(np.angle(squareness)) / 4 if abs(squareness) > 0.6 else 0.0
    points = points @ np.array([[math.cos(tilt), -math.sin(tilt)], [math.sin(tilt), math.cos(tilt)]])
    points *= np.where(points[0] > points.mean(axis=0), [-1, 1], [1, -1])
    return dict(zip(graph, points, strict=True))


def _around_pins(graph: nx.Graph, pinned: Mapping[Hashable, Any]) -> Places:
    """What lies between pins is spread evenly, and what hangs on them points to where there is room."""
    core, hanging = graph.copy(), []
    while leaves := [node for node, degree in core.degree if degree == 1 and node not in pinned]:
        hanging += [(leaf, next(iter(core[leaf]))) for leaf in leaves]
        core.remove_nodes_from(leaves)
    pins: Places = {node: np.array(point, dtype=float) for node, point in pinned.items()}
    places = _between(core, pins)
    step = float(np.median([d for a, b in core.edges if (d := math.dist(places[a], places[b])) > 0] or [1.0]))
    pins, places = ({node: point / step for node, point in points.items()} for points in (pins, places))
    places = _between(core, pins | _hubs_outside(core, pins, places))
    _part_twins(core, places)
    return _hung(places, hanging[::-1])


def _hung(places: Places, hanging: list[tuple[Hashable, Hashable]]) -> Places:
    for leaf, stem in hanging:
        trials = places[stem] + DIRECTIONS
        room = cdist(trials, np.array([point for node, point in places.items() if node != stem])).min(axis=1)
        places[leaf] = trials[np.argmax(room.round(6))]
    return places


def _between(graph: nx.Graph, pins: Places) -> Places:
    free = [node for node in graph if node not in pins]
    if not free:
        return dict(pins)
    laplacian, count = nx.laplacian_matrix(graph, [*free, *pins]).astype(float), len(free)
    points = spsolve(laplacian[:count, :count], -laplacian[:count, count:] @ np.array(list(pins.values())))
    return pins | dict(zip(free, points.reshape(-1, 2), strict=True))


def _hubs_outside(graph: nx.Graph, pins: Places, places: Places) -> Places:
    """A free node that gathers many long lines, as a common bath does, moves out past the nearest side."""
    points = np.array(list(pins.values()))
    low, high = points.min(axis=0), points.max(axis=0)
    hubs = {}
    for node, degree in graph.degree:
        if node in pins or degree < 3:
            continue
        point = places[node].copy()
        if (longest := max(math.dist(point, places[other]) for other in graph[node])) > 1 - 1e-9:
            side = int(np.argmin([*(high - point), *(point - low)]))
            point[side % 2] = high[side] + 2 + longest / 2 if side < 2 else low[side - 2] - 2 - longest / 2
            hubs[node] = point
    return hubs


def _part_twins(graph: nx.Graph, places: Places) -> None:
    """Set nodes that fell on one point, as parallel ducts do, side by side."""
    nodes = list(places)
    for group in nx.connected_components(nx.Graph(list(KDTree(list(places.values())).query_pairs(1e-3)))):
        for rank, i in enumerate(sorted(group)):
            along = [places[other] - places[nodes[i]] for other in graph[nodes[i]]]
            x, y = max(along, key=lambda v: (round(v[0], 6), v[1]), default=DIRECTIONS[0])
            across = np.array([-y, x]) / length if (length := math.hypot(x, y)) else DIRECTIONS[1]
            places[nodes[i]] = places[nodes[i]] + 0.7 * (rank - (len(group) - 1) / 2) * across


def _packed(pieces: list[Places]) -> Places:
    boxes = [np.array(list(piece.values())) for piece in pieces]
    sizes = np.array([np.ptp(box, axis=0) + 1.5 for box in boxes])
    width = max(sizes[:, 0].max(), math.sqrt(1.5 * sizes.prod(axis=1).sum()))
    places: Places = {}
    x = top = row_height = 0.0
    for piece, box, (wide, high) in zip(pieces, boxes, sizes, strict=True):
        if x + wide > width:
            x, top, row_height = 0.0, top - row_height, 0.0
        shift = np.array([x - box[:, 0].min(), top - box[:, 1].max()])
        places |= {node: point + shift for node, point in piece.items()}
        x, row_height = x + wide, max(row_height, high)
    return places
