"""A fast tabulated function of one variable, in the form that a `Lookup` takes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

Array = NDArray[np.float64]


class Pieces(NamedTuple):
    """Cubics that meet at `edges`. A column of `cubics` holds an origin, and the factors from s^3 to 1."""

    edges: Array
    cubics: Array
    valid_to: float = np.inf


class Curve:
    """Cubic pieces through points, continued as straight lines. Without `slopes` it keeps monotony.

    A call returns the values and the slopes. Large studies evaluate a curve in compiled code.
    """

    def __init__(self, x: Array, y: Array, slopes: Array | None = None) -> None:
        spline = PchipInterpolator(x, y) if slopes is None else CubicHermiteSpline(x, y, slopes)
        x, y = spline.x, np.asarray(y, dtype=float)
        ends = np.diff(y) / np.diff(x) if slopes is None else np.asarray(slopes, dtype=float)
        before, after = [x[0], 0, 0, ends[0], y[0]], [x[-1], 0, 0, ends[-1], y[-1]]
        cubics = np.column_stack([before, np.vstack([x[:-1], spline.c]), after])
        self.pieces = Pieces(x.copy(), np.ascontiguousarray(cubics))

    def __call__(self, x: ArrayLike) -> tuple[Array, Array]:
        origin, a, b, c, d = self._cubics_at(x)
        s = x - origin
        highest = a * s
        quadratic = highest + b
        linear = quadratic * s + c
        return linear * s + d, (highest + quadratic) * s + linear

    def value(self, x: ArrayLike) -> Array:
        """The values without the slopes."""
        origin, a, b, c, d = self._cubics_at(x)
        s = x - origin
        return ((a * s + b) * s + c) * s + d

    def _cubics_at(self, x: Any) -> Array:
        edges, cubics, _ = self.pieces
        return cubics.take(edges.searchsorted(x, "right"), axis=1)


class ContinuedCurve(Curve):
    """The `first` curve up to its last point, and then one that is made only when it is needed."""

    def __init__(self, first: Curve, make_rest: Callable[[], Curve]) -> None:
        self.pieces = first.pieces._replace(valid_to=float(first.pieces.edges[-1]))
        self._make_rest = make_rest

    def extend(self) -> None:
        edges, cubics, end = self.pieces
        if end < np.inf:
            rest = self._make_rest().pieces
            first = rest.edges.searchsorted(end, "right")
            self.pieces = Pieces(
                np.append(edges, rest.edges[first:]), np.hstack([cubics[:, :-1], rest.cubics[:, first:]])
            )

    def _cubics_at(self, x: Any) -> Array:
        if self.pieces.valid_to < np.inf and np.greater(x, self.pieces.valid_to).any():
            self.extend()
        return super()._cubics_at(x)


def is_tabulated(lookup: Any) -> bool:
    """Whether a lookup's pieces say all that it does, which a subclass of `Curve` may have changed."""
    return type(lookup) in (Curve, ContinuedCurve)


def value_of(lookup: Any, *arguments: Any) -> Any:
    """A lookup's value, without the work for its slopes where that can be spared."""
    return lookup.value(*arguments) if is_tabulated(lookup) else lookup(*arguments)[0]
