"""The staggered grid's difference operators, as sparse matrices.

Scalars live in the cells of helium and vectors on the faces that carry heat, each face holding the component
normal to it. Faces of both directions share one array, so that an equation is written once for both. A *link*
joins two neighbouring parallel faces, through a cell or a node, and is where they exchange momentum.

The *metric* is the depth that the grid leaves out: 1 in a plane, and the radius y round an axis. So areas and
volumes are per metre of gap, or per radian.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cryonet.twofluid.blocks import HEATED, INNER, MIRROR, OPEN, SOLID, Array, Blocks
from cryonet.twofluid.upwind import LimitedUpwind


def matrix(shape: tuple[int, int], *entries: tuple[Any, Any, Any]) -> sparse.csr_array:
    """A sparse matrix from (rows, columns, values), leaving out whatever has an index of -1."""
    flat = [[a.ravel() for a in np.broadcast_arrays(*entry)] for entry in entries]
    rows, columns, values = (np.concatenate(part) for part in zip(*flat, strict=True))
    keep = (rows >= 0) & (columns >= 0)
    result = sparse.csr_array((values[keep].astype(float), (rows[keep], columns[keep])), shape=shape)
    result.eliminate_zeros()
    return result


def _numbered(mask: NDArray, first: int = 0) -> NDArray:
    numbers = np.full(mask.shape, -1)
    numbers[mask] = first + np.arange(mask.sum())
    return numbers


def _sides(values: NDArray, axis: int, outside: float) -> tuple[NDArray, NDArray]:
    """The values below and above each grid line that crosses `axis`."""
    padded = np.pad(values, [(1, 1) if a == axis else (0, 0) for a in (0, 1)], constant_values=outside)
    return (padded[:-1], padded[1:]) if axis == 0 else (padded[:, :-1], padded[:, 1:])


def _with_centres(edges: Array) -> Array:
    return np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)


def _describe(
    grid: Blocks, metric: Array, cells: NDArray, own: NDArray, other: NDArray, nodes: NDArray
) -> dict[str, NDArray]:
    """The faces normal to x and their links; on the transposed grid, those normal to y.

    `metric` has the grid lines at its even indices, and the cell centres at its odd ones.
    """
    dx, dy = np.diff(grid.x)[:, None], np.diff(grid.y)[None, :]
    half_low, half_high = _sides(grid.helium * dx / 2, 0, 0)
    span = half_low + half_high
    low, high = _sides(cells, 0, -1)
    faces = {
        "kind": grid.x_faces,
        "low": low,
        "high": high,
        "span": span,
        "half_low": half_low,
        "width": dy + 0 * span,
        "metric": metric[::2, 1::2],
        "low_node": nodes[:, :-1],
        "high_node": nodes[:, 1:],
        "crossing": np.stack([*_sides(other[:, :-1], 0, -1), *_sides(other[:, 1:], 0, -1)], axis=-1),
    }
    described = {name: values[own >= 0] for name, values in faces.items()}

    # A link is (low face, high face, two faces that carry fluid through it, area/distance, its distances from
    # the low and the high face, whether it is at a node).
    through_cells = np.broadcast_arrays(
        own[:-1], own[1:], own[:-1], own[1:], metric[1::2, 1::2] * dy / dx, dx / 2, dx / 2, 0
    )
    below, above = _sides(own, 1, -1)
    halves = _sides((grid.x_faces != SOLID) * dy / 2, 1, 0)
    distance = np.add(*halves)
    slips = np.logical_or(*_sides(np.isin(grid.y_faces, (MIRROR, OPEN)), 0, False)) & (
        (below < 0) | (above < 0)
    )
    contact = np.maximum(*_sides(span, 1, 0)) * ~slips / np.where(distance > 0, distance, 1)
    through_nodes = np.broadcast_arrays(
        below, above, *_sides(other, 0, -1), metric[::2, ::2] * contact, *halves, 1
    )
    links = np.r_[
        np.stack(through_cells, axis=-1)[grid.helium], np.stack(through_nodes, axis=-1).reshape(-1, 8)
    ]
    return described | {"links": links[links[:, :2].max(axis=1) >= 0]}


class Mesh:
    def __init__(self, grid: Blocks, axisymmetric: bool = False) -> None:
        self.grid = grid
        x, y = np.meshgrid(_with_centres(grid.x), _with_centres(grid.y), indexing="ij")
        metric = y if axisymmetric else np.ones_like(x)
        cells = _numbered(grid.helium)
        self.x_ids = _numbered(grid.x_faces >= INNER)
        x_count = int(self.x_ids.max()) + 1
        self.y_ids = _numbered((grid.y_faces >= INNER).T, x_count).T
        nodes = _numbered(np.ones((len(grid.x), len(grid.y)), bool))
        along_x = _describe(grid, metric, cells, self.x_ids, self.y_ids, nodes)
        along_y = _describe(grid.transposed, metric.T, cells.T, self.y_ids.T, self.x_ids.T, nodes.T)
        face = {name: np.concatenate([along_x[name], along_y[name]]) for name in along_x}

        self.cell_volume: Array = (np.outer(np.diff(grid.x), np.diff(grid.y)) * metric[1::2, 1::2])[
            grid.helium
        ]
        self.cells, self.faces = len(self.cell_volume), len(face["kind"])
        #: The cells on either side of a face; -1 is the outside.
        self.low, self.high = face["low"], face["high"]
        #: A face's extent in the plane, and the distance between the cell centres on its two sides.
        self.width, self.span = face["width"], face["span"]
        self.area = self.width * face["metric"]
        self.volume = self.area * self.span
        self.low_node, self.high_node = face["low_node"], face["high_node"]
        self.handedness = np.where(np.arange(self.faces) < x_count, 1.0, -1.0)
        #: 1/r^2 on radial faces: a ring of fluid that moves outward is stretched.
        self.hoop = (axisymmetric & (self.handedness < 0)) / face["metric"] ** 2
        #: No section through the geometry has a larger area.
        self.largest_section = max(np.ptp(grid.x), np.ptp(grid.y)) * metric.max()
        self.inner = face["kind"] == INNER
        self.open, self.heated = (np.flatnonzero(face["kind"] == kind) for kind in (OPEN, HEATED))
        #: +1 or -1 on the outline, whichever points into the helium; 0 elsewhere.
        self.inward = (self.low < 0) * 1.0 - (self.high < 0)
        self.heated_cells = np.maximum(self.low, self.high)[self.heated]
        #: Where a face lies between the centres of its low cell (0) and its high cell (1).
        self.position = face["half_low"] / self.span

        index, to_faces = np.arange(self.faces), (self.faces, self.cells)
        self.from_low = matrix(to_faces, (index, self.low, 1))
        self.from_high = matrix(to_faces, (index, self.high, 1))
        per_span = self.inner / self.span
        self.gradient = matrix(to_faces, (index, self.low, -per_span), (index, self.high, per_span))
        #: The mean over a face's control volume, which is half of each cell beside it.
        self.to_faces = matrix(
            to_faces, (index, self.low, self.position), (index, self.high, 1 - self.position)
        )
        #: From the products of two vectors' components to their scalar product.
        self.to_cells = ((self.from_low + self.from_high).T / 2).tocsr()
        outflow = matrix(to_faces, (index, self.low, self.area), (index, self.high, -self.area)).T
        self.divergence = (sparse.diags_array(1 / self.cell_volume) @ outflow).tocsr()
        weights = np.stack([self.position, 1 - self.position] * 2, axis=-1) / 2
        #: The component along a face.
        self.tangential = matrix((self.faces, self.faces), (index[:, None], face["crossing"], weights))
        self._build_links(face["links"])
        self._build_vortices(nodes)

    def _build_links(self, links: Array) -> None:
        low, high, first, second = links[:, :4].astype(int).T
        index, shape = np.arange(len(links)), (len(links), self.faces)
        self.link_face = np.maximum(low, high)
        self.link_contact = links[:, 4].copy()
        self.link_low, self.link_high = matrix(shape, (index, low, 1)), matrix(shape, (index, high, 1))
        self.link_difference = self.link_high - self.link_low
        self.link_flow = matrix(shape, *((index, face, self.area[face] / 2) for face in (first, second)))
        #: From the faces to the links.
        self.link_upwind = LimitedUpwind(low, high, links[:, 7].astype(int), links[:, 5], links[:, 6])
        per_volume = sparse.diags_array(1 / self.volume)
        #: From links to faces, per volume: half to either face, or from the low face to the high face.
        self.share = (per_volume @ (self.link_low + self.link_high).T / 2).tocsr()
        self.exchange = (per_volume @ self.link_difference.T).tocsr()

    def _build_vortices(self, nodes: NDArray) -> None:
        grid, index = self.grid, np.arange(self.faces)

        def curl_of(numbers: NDArray, step: Array) -> sparse.csr_array:
            low, high = (index, numbers[self.low_node], -step), (index, numbers[self.high_node], step)
            return matrix((self.faces, max(int(numbers.max()) + 1, 1)), low, high)

        # Vorticity is kept at nodes with helium all round; on the outline the superfluid slips.
        padded = np.pad(grid.helium, 1)
        inside = padded[:-1, :-1] & padded[:-1, 1:] & padded[1:, :-1] & padded[1:, 1:]
        node_area = np.outer(*(np.convolve(np.diff(edges), [0.5, 0.5]) for edges in (grid.x, grid.y)))
        circulation = curl_of(nodes.ravel(), self.handedness * self.span).T
        self.curl = (sparse.diags_array((inside / node_area).ravel()) @ circulation).tocsr()

        #: From the nodes to the faces.
        self.node_upwind = LimitedUpwind(
            self.low_node, self.high_node, (self.handedness < 0).astype(int), self.width / 2, self.width / 2
        )

        # The stream function has one value on each unbroken wall. It is zero on those beside an open end,
        # so that no open end has a net flow of mass; an island's value is unknown.
        x_shut, y_shut = (~np.isin(kinds, (INNER, OPEN)) for kinds in (grid.x_faces, grid.y_faces))
        x_shut, y_shut = x_shut & (grid.x_faces != SOLID), y_shut & (grid.y_faces != SOLID)
        joined = matrix(
            (nodes.size, nodes.size),
            (nodes[:, :-1][x_shut], nodes[:, 1:][x_shut], 1),
            (nodes[:-1][y_shut], nodes[1:][y_shut], 1),
        )
        count, wall = connected_components(joined, directed=False)
        unknown = np.zeros(count, bool)
        unknown[wall[self.low_node]] = unknown[wall[self.high_node]] = True
        at_bath = wall[np.r_[self.low_node[self.open], self.high_node[self.open]]]
        beside = at_bath[np.bincount(wall)[at_bath] > 1]
        unknown[beside if beside.size else at_bath[0]] = False
        #: From the stream function's unknowns to a velocity without divergence.
        self.stream = curl_of(_numbered(unknown)[wall], self.handedness / self.area)

    def sides(self, values: Array, outside: float = 0.0) -> tuple[Array, Array]:
        """A cell quantity on the low and the high side of every face."""
        extended = np.concatenate((values, [outside]))
        return extended[self.low], extended[self.high]
