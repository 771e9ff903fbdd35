"""A geometry as arrays on a rectangular grid: which cells hold helium, and what each face is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from cryonet.errors import ModelError

Array = NDArray[np.float64]
Box = tuple[float, float, float, float]  # x0, y0, x1, y1

# The kinds of face. Those from INNER on carry heat.
SOLID, WALL, MIRROR, INNER, OPEN, HEATED = range(6)
#: Coordinates closer than this share of the extent are one.
_ROUNDING = 1e-9


def _distinct(values: Array) -> Array:
    values = np.sort(values.ravel())
    return values[np.r_[True, np.diff(values) > _ROUNDING * np.ptp(values)]]


def _plain_faces(helium: NDArray) -> NDArray:
    padded = np.pad(helium, ((1, 1), (0, 0))).astype(int)
    return np.array([SOLID, WALL, INNER])[padded[:-1] + padded[1:]]


@dataclass(frozen=True, eq=False)
class Blocks:
    x: Array  # nx + 1 edges
    y: Array  # ny + 1 edges
    helium: NDArray  # (nx, ny)
    x_faces: NDArray  # (nx + 1, ny): the kinds of the faces normal to x
    y_faces: NDArray  # (nx, ny + 1)

    @classmethod
    def from_boxes(cls, helium: Sequence[Box], heaters: Sequence[Box], open_ends: Sequence[Box]) -> "Blocks":
        corners = np.array([*helium, *heaters, *open_ends])
        x, y = _distinct(corners[:, ::2]), _distinct(corners[:, 1::2])

        def indices(box: Box) -> list[int]:
            return [int(np.abs(edges - at).argmin()) for edges, at in zip((x, y, x, y), box, strict=True)]

        filled = np.zeros((len(x) - 1, len(y) - 1), bool)
        for i0, j0, i1, j1 in map(indices, helium):
            filled[i0:i1, j0:j1] = True
        x_faces, y_faces = _plain_faces(filled), _plain_faces(filled.T).T
        for kind, name, boxes in ((HEATED, "heater", heaters), (OPEN, "open end", open_ends)):
            for box in boxes:
                i0, j0, i1, j1 = indices(box)
                faces = x_faces[i0, j0:j1] if i0 == i1 else y_faces[i0:i1, j0]
                where = "The {} from ({:g}, {:g}) to ({:g}, {:g}) m".format(name, *box)
                if kind == OPEN and (faces == HEATED).any():
                    raise ModelError(f"{where} overlaps a heater.")
                if not faces.size or not np.isin(faces, (WALL, kind)).all():
                    raise ModelError(f"{where} does not lie on the outline of the helium.")
                faces[:] = kind
        return cls(x, y, filled, x_faces, y_faces)

    @property
    def transposed(self) -> "Blocks":
        return Blocks(self.y, self.x, self.helium.T, self.y_faces.T, self.x_faces.T)

    def check(self) -> None:
        """Raise unless the helium is one body that reaches a bath."""
        labels, count = ndimage.label(self.helium)
        across_x, across_y = self.x_faces == OPEN, self.y_faces == OPEN
        at_bath = across_x[:-1] | across_x[1:] | across_y[:, :-1] | across_y[:, 1:]
        for body in range(1, count + 1):
            if not at_bath[labels == body].any():
                i, j = np.argwhere(labels == body)[0]
                raise ModelError(
                    f"The helium at x = {self.x[i]:g} m, y = {self.y[j]:g} m has no path to a bath: "
                    "no open end touches it or any rectangle joined to it."
                )
        if count > 1:
            raise ModelError(f"The rectangles form {count} separate bodies of helium. Solve each by itself.")

    @property
    def can_be_mirrored(self) -> bool:
        """Symmetric about the axis, and without an island, round which the helium could circulate."""
        _, solids = ndimage.label(np.pad(~self.helium, 1, constant_values=True), np.ones((3, 3)))
        widths = np.diff(self.y)
        return (
            solids == 1
            and np.allclose(widths, widths[::-1], rtol=0, atol=4 * _ROUNDING * widths.sum())
            and all(np.array_equal(a, a[:, ::-1]) for a in (self.helium, self.x_faces, self.y_faces))
        )

    def divided(self, x: Array, y: Array) -> "Blocks":
        """The same shape on finer edges, which must include the present ones within their range."""
        i = np.searchsorted(self.x, (x[:-1] + x[1:]) / 2) - 1
        j = np.searchsorted(self.y, (y[:-1] + y[1:]) / 2) - 1
        helium = self.helium[np.ix_(i, j)]

        def faces(coarse: Blocks, edges: Array, rows: NDArray, filled: NDArray) -> NDArray:
            kinds = _plain_faces(filled)
            kinds[np.isin(edges, coarse.x)] = coarse.x_faces[np.isin(coarse.x, edges)][:, rows]
            return kinds

        return Blocks(x, y, helium, faces(self, x, j, helium), faces(self.transposed, y, i, helium.T).T)

    def upper_half(self) -> "Blocks":
        """The part above the axis, which becomes a mirror."""
        middle = len(self.y) // 2
        y = self.y[middle:] if len(self.y) % 2 else np.r_[(self.y[0] + self.y[-1]) / 2, self.y[middle:]]
        return self.divided(self.x, y).with_mirror()

    def with_mirror(self) -> "Blocks":
        if np.isin(self.y_faces[:, 0], (HEATED, OPEN)).any():
            raise ModelError("A heater or an open end lies on the axis, where it has no area.")
        y_faces = self.y_faces.copy()
        y_faces[self.helium[:, 0], 0] = MIRROR
        return Blocks(self.x, self.y, self.helium, self.x_faces, y_faces)

    @property
    def is_half(self) -> bool:
        return bool((self.y_faces[:, 0] == MIRROR).any())

    def runs(self, sizes: Array) -> Array:
        """For each cell, the sum of `sizes` over the unbroken run of helium along x that it lies in."""
        labels, _ = ndimage.label(self.helium, [[0, 1, 0]] * 3)
        sums = np.bincount(labels.ravel(), np.broadcast_to(sizes[:, None], labels.shape).ravel())
        doubled = np.ones(len(sums))
        doubled[labels[0, self.x_faces[0] == MIRROR]] = 2
        return np.where(self.helium, (sums * doubled)[labels], np.inf)
