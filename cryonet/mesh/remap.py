"""Values on one mesh, carried to another. Places count as shares of each mesh's length."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from cryonet.mesh.nodes import Mesh
from cryonet.mesh.spacing import Array

# At nodes, a quantity in one of these units is an amount for the node's whole length.
EXTENSIVE_UNITS = ("J", "W", "kg", "kg/s")
# A state in one of these rises with the heat that is stored, and holds no mass.
THERMAL_UNITS = ("K", "J/m^3")


class Remap:
    """From `old_count` values along one mesh to `new_count` along another, on the first axis of an array.

    The values lie at the nodes, on the links between them, on the faces around them, or at the nodes and
    both ends, as their counts show. Without a mesh, the cells count as equal.
    """

    def __init__(self, old: Mesh | None, old_count: int, new: Mesh | None, new_count: int) -> None:
        self._from, self._to = _places(old, old_count), _places(new, new_count)
        self.is_identity = old_count == new_count and np.allclose(self._from, self._to, rtol=1e-14, atol=0)
        self._edges: tuple[Array, Array] | None = None
        if old and new and (old.x.size, new.x.size) == (old_count, new_count):
            self._edges = old.edges / old.length, new.edges / new.length

    def nearest(self, values: Array) -> Array:
        return values[_nearest(self._to, self._from)]

    def linear(self, values: Array, unit: str = "") -> Array:
        """Interpolated or, if the `unit` is that of an amount, shared out by overlap."""
        if self._edges and unit in EXTENSIVE_UNITS:
            running = np.cumsum(np.concatenate([np.zeros_like(values[:1]), values]), axis=0)
            return np.diff(_interpolated(self._edges[1], self._edges[0], running), axis=0)
        return _interpolated(self._to, self._from, values)

    def highest(self, values: Array, unit: str = "") -> Array:
        """As `linear`, but each column's highest value is kept, at the nearest place."""
        remapped = self.linear(values, unit)
        if not (self._edges and unit in EXTENSIVE_UNITS):
            columns = np.indices(values.shape[1:])
            remapped[(_nearest(self._from, self._to)[values.argmax(axis=0)], *columns)] = values.max(axis=0)
        return remapped

    def conserving(self, values: Array, unit: str = "") -> tuple[Array, Array]:
        """Values with the same integral over each stretch whose cells have changed; other cells keep theirs.

        A monotone cubic is laid through the old values. What its integral lacks is added where it varies and
        has room within its extremes. The second array is a shape for further corrections. Neither changes
        the ends, whose nodes may be shared with neighbours.
        """
        if not self._edges or unit in EXTENSIVE_UNITS or values.shape[0] < 2 or not np.isfinite(values).all():
            return (remapped := self.linear(values, unit)), np.zeros_like(remapped)
        with np.errstate(all="ignore"):
            remapped = PchipInterpolator(self._from, values)(np.clip(self._to, *self._from[[0, -1]]))
        shape, (old_lengths, new_lengths) = np.zeros_like(remapped), map(np.diff, self._edges)
        steps = np.abs(np.diff(remapped, axis=0, prepend=remapped[:1], append=remapped[-1:]))
        variation = steps[:-1] + steps[1:]
        for was, now in self._changed_stretches():
            near = values[max(was.start - 1, 0) : was.stop + 1]
            low, high = near.min(axis=0), near.max(axis=0)
            spread = np.maximum(high - low, 1e-12 * np.abs(high) + 1e-200)
            missing = _integral(old_lengths[was], values[was]) - _integral(new_lengths[now], remapped[now])
            level = np.clip((remapped[now] - low) / spread, 0, 1)
            weights = (variation[now] + 1e-9 * spread) * (np.where(missing > 0, 1 - level, level) + 1e-9)
            is_end = (self._to[now] == 0) | (self._to[now] > 1 - 1e-14)
            weights[is_end & ~is_end.all()] = 0.0
            remapped[now] += weights / _integral(new_lengths[now], weights) * missing
            shape[now] = (variation[now] + 1e-9 * spread) * (weights > 0)
        return remapped, shape

    def _changed_stretches(self) -> list[tuple[slice, slice]]:
        """The old and the new nodes of each stretch between two nodes that have stayed as they were."""
        assert self._edges
        (old, new), twin = self._edges, _nearest(self._to, self._from)
        shift = np.abs(new[:-1] - old[twin]) + np.abs(new[1:] - old[twin + 1])
        kept = np.flatnonzero(shift <= 1e-9 * np.diff(new))
        now, was = np.r_[-1, kept, new.size - 1], np.r_[-1, twin[kept], old.size - 1]
        gaps = np.flatnonzero(np.diff(now) > 1)
        return [(slice(was[i] + 1, was[i + 1]), slice(now[i] + 1, now[i + 1])) for i in gaps]


def _places(mesh: Mesh | None, count: int) -> Array:
    if mesh is None or not -1 <= count - mesh.x.size <= 2:
        return (np.arange(count) + 0.5) / count
    x = mesh.x
    places = ((x[:-1] + x[1:]) / 2, x, mesh.edges, np.r_[0, x, mesh.length])
    return places[count - x.size + 1] / mesh.length


def _nearest(x: Array, among: Array) -> NDArray[np.intp]:
    return np.interp(x, among, np.arange(among.size)).round().astype(np.intp)


def _interpolated(x: Array, known: Array, values: Array) -> Array:
    number = np.interp(x, known, np.arange(known.size))
    before = number.astype(np.intp)
    share = (number - before).reshape(-1, *[1] * (values.ndim - 1))
    with np.errstate(invalid="ignore"):
        return values[before] + share * (values[np.minimum(before + 1, known.size - 1)] - values[before])


def _integral(lengths: Array, values: Array) -> Array:
    return np.tensordot(lengths, values, 1)
