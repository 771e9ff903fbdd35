"""The nodes along a component, as its equations see them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy

from cryonet.language.parameters import Declaration, Dimension, Size
from cryonet.language.symbols import Quantity, quantities, total
from cryonet.language.variables import Setting
from cryonet.mesh import Mesh


class Grid(Declaration):
    """A row of `cells` with a node at each end of each or, if it is `centred`, in the middle of each.

    As a shape, it stands for its `nodes`. `links` lie between the nodes, and `faces` around them: before
    the first, between them, and after the last. It gives the component the settings `x`, `dx` and
    `node_length`, whose values `setup` returns with `self.grid.settings(mesh)`. Those of any further grid
    have its name in front, as `across_x` has.
    """

    prefix = ""

    def __init__(self, cells: Dimension, *, centred: bool = False) -> None:
        self.cells = cells
        self.nodes = Size(cells, 0 if centred else 1)
        self.links, self.faces = Size(cells, self.nodes.extra - 1), Size(cells, self.nodes.extra + 1)

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type | None = None) -> Any: ...

    def __set_name__(self, owner: type, name: str) -> None:
        if "name" not in vars(self):  # Another class may take over a grid that is declared already.
            earlier = (
                each for base in owner.__mro__ for each in vars(base).values() if isinstance(each, Grid)
            )
            if any(vars(each).get("name", name) != name and not each.prefix for each in earlier):
                self.prefix = f"{name}_"
        super().__set_name__(owner, name)

    def members(self) -> dict[str, Declaration]:
        shapes = {"x": self.nodes, "dx": self.links, "node_length": self.nodes}
        members: dict[str, Declaration] = {
            self.prefix + n: Setting("m", shape) for n, shape in shapes.items()
        }
        for name, member in members.items():
            member.name = name
        return members

    def settings(self, mesh: Mesh) -> dict[str, Any]:
        """What `setup` returns for this mesh."""
        return {
            self.name: mesh,
            self.cells.name: mesh.x.size - self.nodes.extra,
            f"{self.prefix}x": mesh.x,
            f"{self.prefix}dx": mesh.dx,
            f"{self.prefix}node_length": mesh.node_length,
        }


@dataclass(frozen=True)
class GridSymbols:
    """A `Grid` in the equations. Its methods take any expression of arrays over the grid, or of scalars."""

    dimension: str
    x: Quantity
    dx: Quantity
    node_length: Quantity

    def before(self, values: Any) -> sympy.Expr:
        """All but the last: for node values, the one at the start of each link."""
        return self.at(values, slice(None, -1))

    def after(self, values: Any) -> sympy.Expr:
        """All but the first."""
        return self.at(values, slice(1, None))

    def drop(self, values: Any) -> sympy.Expr:
        """Each value less the next: the drop along each link or, for flows on faces, each node's gain."""
        return self.before(values) - self.after(values)

    def gradient(self, values: Any) -> sympy.Expr:
        """The derivative of node values along each link."""
        return -self.drop(values) / self.dx

    def mean(self, values: Any) -> sympy.Expr:
        """The mean of each value and the next."""
        return (self.before(values) + self.after(values)) / 2

    def integral(self, values: Any) -> sympy.Expr:
        """The integral of node values over the length."""
        return total(self.node_length * values)

    def at(self, values: Any, index: int | slice) -> sympy.Expr:
        """The expression with each of its arrays indexed along the grid."""
        expression = sympy.sympify(values)
        return expression.xreplace(
            {q: Quantity(q.reference.along(self.dimension, index)) for q in quantities(expression)}
        )
