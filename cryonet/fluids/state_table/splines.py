"""Cubic Hermite interpolation on a fixed lattice whose cells are filled when first used."""

import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

BUILDING = threading.RLock()  # Cells are built from mutable CoolProp states.


def hermite(width: float) -> Array:
    """The matrix from (value, slope) at both ends of a cell to the coefficients of 1, s, s^2, s^3."""
    w = width
    return np.array(
        [
            [1, 0, 0, 0],
            [0, 1, 0, 0],
            [-3 / w**2, -2 / w, 3 / w**2, -1 / w],
            [2 / w**3, w**-2, -2 / w**3, w**-2],
        ]
    )


def locate(knots: Array, x: Array) -> tuple[Indices, Array]:
    """The cell that holds each x, and the offset s from its first knot. End cells take what lies beyond."""
    cell = knots[1:-1].searchsorted(x, side="right")
    return cell, x - knots.take(cell)


def cubic(coefficients: Array, s: Array) -> tuple[Array, Array]:
    """Value and slope of cubics whose coefficients run along the first axis."""
    c0, c1, c2, c3 = coefficients
    # Horner's rule for both at once, in place: allocation is most of the cost at these sizes.
    slope = c3 * s
    value = slope + c2
    slope += value
    slope *= s
    value *= s
    value += c1
    slope += value
    value *= s
    value += c0
    return value, slope


class LazyCells:
    """An array of coefficients for each cell, from `build(cell)`, which is called once per cell used."""

    def __init__(self, count: int, shape: tuple[int, ...], build: Callable[[int], Array]) -> None:
        self._build = build
        self._slot = np.full(count, -1, dtype=np.intp)
        self._store = np.empty((*shape, 0))

    def __getitem__(self, cells: Indices) -> Array:
        """The coefficients of these cells, which run along the last axis."""
        slots = self._slot.take(cells)
        if slots.size and slots.min() < 0:
            with BUILDING:
                missing = sorted(set(cells[self._slot.take(cells) < 0].tolist()))
                built = [self._build(cell)[..., None] for cell in missing]
                first = self._store.shape[-1]
                self._store = np.concatenate([self._store, *built], axis=-1)
                self._slot[missing] = np.arange(first, first + len(missing))
            slots = self._slot.take(cells)
        return self._store.take(slots, axis=-1, mode="clip")


class LazyCurves:
    """`columns` C1 curves through `node(i)`, an array of their values and slopes at knot i."""

    def __init__(self, knots: Array, columns: int, node: Callable[[int], Array]) -> None:
        def build(cell: int) -> Array:
            return hermite(knots[cell + 1] - knots[cell]) @ np.concatenate([node(cell), node(cell + 1)])

        self._cells = LazyCells(len(knots) - 1, (4, columns), build)

    def __call__(self, cell: Indices, s: Array) -> tuple[Array, Array]:
        """Values and slopes, one row for each curve."""
        return cubic(self._cells[cell], s)
