"""Formulas bound to a layout, so that they read a system's vector."""

from typing import Any, Protocol

import numpy as np

from cryonet.compiler.formula import Formula
from cryonet.compiler.layout import CoolantSlots, Layout, PlacedBatch
from cryonet.language.curve import Array
from cryonet.network.flat import Indices


class Block(Protocol):
    """Nonlinear terms: some expressions, each in `cells` cells. `pattern` is that of a `Formula`."""

    cells: int
    inputs: list[Indices]

    @property
    def pattern(self) -> list[tuple[int, int]]: ...
    def values(self, vector: Array) -> list[Any]: ...
    def slopes(self, vector: Array) -> list[Any]: ...


class CellFormula:
    """A formula in every cell of every instance of a batch."""

    def __init__(self, layout: Layout, part: PlacedBatch, formula: Formula) -> None:
        self.formula = formula
        self.owners = part.batch.owners(formula.extent)
        self.cells = self.owners.size
        self.inputs = [layout.slots(part, reference, formula.extent) for reference in formula.inputs]
        self._fixed = part.batch.fixed_arguments(formula)

    @property
    def pattern(self) -> list[tuple[int, int]]:
        return self.formula.pattern

    def values(self, vector: Array) -> list[Any]:
        return self.formula.values(*[vector[slots] for slots in self.inputs], *self._fixed)

    def slopes(self, vector: Array) -> list[Any]:
        return self.formula.slopes(*[vector[slots] for slots in self.inputs], *self._fixed)

    def __call__(self, vector: Array) -> Array:
        """The value of a single expression, cell by cell."""
        with np.errstate(all="ignore"):
            value = self.values(vector)[0]
        return value if np.ndim(value) else np.full(self.cells, float(value))


class View:
    """One way of seeing some He II nodes, as a function of their primary unknown."""

    def __init__(self, node: CoolantSlots, name: str, is_steady: bool, chosen: Any) -> None:
        self.slots: Indices = getattr(node, name)[chosen]
        self.primary: Indices = (node.Phi if is_steady else node.H)[chosen]
        self.function = getattr(node.coolant.tables, f"{name}_of_{'Phi' if is_steady else 'H'}")
        self._value = getattr(self.function, "value", None)

    def update(self, vector: Array) -> None:
        primary = vector[self.primary]
        vector[self.slots] = self._value(primary) if self._value else self.function(primary)[0]

    def slope(self, vector: Array) -> Array:
        return self.function(vector[self.primary])[1]


class ViewRate:
    """The chain rule for the rate of a view, which a solid's capacity on a He II node asks for."""

    # The view's curvature is left out: it could speed Newton's method, but not change a solution.
    pattern = [(0, 0)]  # noqa: RUF012

    def __init__(self, view: View, layout: Layout) -> None:
        self._view, self.cells = view, view.slots.size
        self.inputs = [layout.rate_of[view.primary]]

    def values(self, vector: Array) -> list[Any]:
        return [self._view.slope(vector) * vector[self.inputs[0]]]

    def slopes(self, vector: Array) -> list[Any]:
        return [self._view.slope(vector)]


def views_of(layout: Layout, wanted: Any) -> list[View]:
    """The views that fill the slots marked in `wanted`."""
    names = ("T", "H" if layout.is_steady else "Phi")
    chosen = ((node, name, wanted[getattr(node, name)]) for node in layout.wetted for name in names)
    return [View(node, name, layout.is_steady, mask) for node, name, mask in chosen if mask.any()]
