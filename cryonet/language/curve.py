"""Fast tabulated functions of one or two variables, in the form that a `Lookup` takes."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

Array = NDArray[np.float64]
# Measured points that lie closer than this share of their coordinate give no derivative, only scatter.
BASELINE = 0.05


class Pieces(NamedTuple):
    """Cubics that meet at `edges`. A column of `cubics` holds an origin, and the factors from s^3 to 1."""

    edges: Array
    cubics: Array
    valid_to: float = np.inf


class Curve:
    """Cubic pieces through points, continued as straight lines. Without `slopes` it keeps monotony.

    A call returns the values and the derivatives. Large studies evaluate a curve in compiled code.
    """

    def __init__(self, x: Array, y: Array, slopes: Array | None = None) -> None:
        spline = PchipInterpolator(x, y) if slopes is None else CubicHermiteSpline(x, y, slopes)
        x, y = spline.x, np.asarray(y, dtype=float)
        ends = np.diff(y) / np.diff(x) if slopes is None else np.asarray(slopes, dtype=float)
        before, after = [x[0], 0, 0, ends[0], y[0]], [x[-1], 0, 0, ends[-1], y[-1]]
        cubics = np.column_stack([before, np.vstack([x[:-1], spline.c]), after])
        self.pieces = Pieces(x.copy(), np.ascontiguousarray(cubics))

    @classmethod
    def measured(
        cls, x: Array, y: Array, *, straight_ends: bool = False, zero_at: float | None = None
    ) -> Self:
        """A monotone curve through measured points, which scatter between close points does not bend.

        With `straight_ends`, the end pieces meet the ends along their chords. With `zero_at`, the straight
        line before the first point is the one that is zero there.
        """
        curve = cls(x, y)
        cubics = curve.pieces.cubics
        for i, width in enumerate(np.diff(x)):
            ends = x[i : i + 2]
            reach = ends + np.array([-BASELINE, BASELINE]) * np.maximum(np.abs(ends), width)
            near = np.concatenate([x[x <= reach[0]][-1:], ends, x[x >= reach[1]][:1]])
            values = np.interp(near, x, y)
            derivatives = PchipInterpolator(near, values)(ends, 1)
            if straight_ends:
                derivatives[ends == near[[0, -1]]] = (y[i + 1] - y[i]) / width
            cubics[1:, i + 1] = CubicHermiteSpline(ends, y[i : i + 2], derivatives).c[:, 0]
        for end in (0, -1):
            distance = np.abs(x - x[end])
            other = np.where(
                distance > BASELINE * abs(x[end]), distance, 2 * distance.max() - distance
            ).argmin()
            cubics[3, end] = (y[other] - y[end]) / (x[other] - x[end])
        if zero_at is not None:
            cubics[3, 0] = y[0] / (x[0] - zero_at)
        return curve

    def __call__(self, x: ArrayLike) -> tuple[Array, Array]:
        origin, a, b, c, d = self._cubics_at(x)
        return _horner((a, b, c, d), x - origin)

    def value(self, x: ArrayLike) -> Array:
        """The values without the derivatives."""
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


class Curve2D:
    """A smooth surface through `values[i, j]` at `x[i]` and `y[j]`, continued linearly beyond the grid.

    It keeps monotony along the lines of the grid. A call returns the values and both partial derivatives.

    >>> [float(number) for number in Curve2D([0, 1], [0, 2], [[0, 0], [0, 2]])(3.0, 1.0)]
    [3.0, 1.0, 3.0]
    """

    def __init__(self, x: ArrayLike, y: ArrayLike, values: ArrayLike) -> None:
        self.x, self.y, values = (np.array(array, dtype=float) for array in (x, y, values))
        by_x, by_y = _knot_derivatives(self.x, values, 0), _knot_derivatives(self.y, values, 1)
        knots = np.array([[values, by_y], [by_x, _knot_derivatives(self.y, by_x, 1)]])
        along_x = _cubics(self.x, knots[0], knots[1], axis=1)
        both = _cubics(self.y, along_x[:, 0], along_x[:, 1], axis=2)
        # Indexed by the pieces along x and y, and then by the factors from s^3 to 1 along each.
        self.patches = np.ascontiguousarray(both.transpose(2, 3, 1, 0))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array, Array]:
        x, y = np.broadcast_arrays(x, y)
        i, j = self.x.searchsorted(x, "right"), self.y.searchsorted(y, "right")
        s, t = x - self.x[np.maximum(i - 1, 0)], y - self.y[np.maximum(j - 1, 0)]
        in_y, in_y_by_x = _horner(np.moveaxis(self.patches[i, j], (-2, -1), (0, 1)), s)
        value, by_y = _horner(in_y, t)
        return value, _horner(in_y_by_x, t)[0], by_y


def is_tabulated(lookup: Any) -> bool:
    """Whether a lookup's arrays say all that it does, which a subclass may have changed."""
    return type(lookup) in (Curve, ContinuedCurve, Curve2D)


def value_of(lookup: Any, *arguments: Any) -> Any:
    """A lookup's value, without the work for its derivatives where that can be spared."""
    return lookup.value(*arguments) if type(lookup) in (Curve, ContinuedCurve) else lookup(*arguments)[0]


def _horner(factors: Any, s: Array) -> tuple[Array, Array]:
    """The value and the derivative of a s^3 + b s^2 + c s + d."""
    a, b, c, d = factors
    highest = a * s
    quadratic = highest + b
    linear = quadratic * s + c
    return linear * s + d, (highest + quadratic) * s + linear


def _knot_derivatives(x: Array, values: Array, axis: int) -> Array:
    return PchipInterpolator(x, values, axis=axis)(x, 1)


def _cubics(x: Array, values: Array, slopes: Array, axis: int) -> Array:
    """The factors of Hermite's cubics, on a new first axis, with a straight piece added at each end."""
    inner = np.moveaxis(CubicHermiteSpline(x, values, slopes, axis=axis).c, 1, axis + 1)
    lines = np.array([0 * values, 0 * values, slopes, values])
    return np.concatenate([lines.take([0], axis + 1), inner, lines.take([-1], axis + 1)], axis + 1)
