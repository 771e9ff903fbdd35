"""The sympy objects that stand for a component's quantities while its equations are read."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import sympy
from sympy.core.symbol import Str

from cryonet.errors import ModelError

# The dimensions over which an expression ranges, each with its size less that of the dimension.
Extent = tuple[tuple[str, int], ...]
# The unit of each view that a class of `Coolant` declares, and the label of the first such class.
VIEW_UNITS: dict[str, str] = {}
VIEW_COOLANTS: dict[str, str] = {}


class Axis(NamedTuple):
    """One axis of an array, of size `dimension + extra`, and the part of it that is meant.

    Primes after the dimension's name make it another index over the same cells, as in a square matrix.
    """

    dimension: str
    extra: int
    start: int = 0
    stop: int = 0  # Counted from the end, so zero or negative.
    point: int | None = None


@dataclass(frozen=True)
class Reference:
    """What a symbol stands for."""

    kind: Literal["variable", "signal", "constant", "lookup"]
    name: str
    axes: tuple[Axis, ...] = ()
    view: str = ""  # Another way to see the coolant's state at the temperature that `name` names.
    rate: bool = False

    @property
    def extent(self) -> Extent:
        sliced = (axis for axis in self.axes if axis.point is None)
        return tuple(sorted((axis.dimension, axis.extra - axis.start + axis.stop) for axis in sliced))

    def __getitem__(self, index: Any) -> "Reference":
        parts = list(index) if isinstance(index, tuple) else [index]
        if parts and parts[0] is Ellipsis:
            parts[:1] = [slice(None)] * (len(self.extent) - len(parts) + 1)
        if len(parts) != len(self.extent):
            raise ModelError(f"{self.name!r} takes {len(self.extent)} indices, not {len(parts)}.")
        axes = [axis if axis.point is not None else self._narrow(axis, parts.pop(0)) for axis in self.axes]
        return replace(self, axes=tuple(axes))

    def along(self, dimension: str, index: int | slice) -> "Reference":
        """Indexed along one dimension, if it ranges over that."""
        is_meant = [axis.dimension == dimension and axis.point is None for axis in self.axes]
        axes = (self._narrow(a, index) if meant else a for a, meant in zip(self.axes, is_meant, strict=True))
        return replace(self, axes=tuple(axes))

    def renamed(self, dimension: str, new: str) -> "Reference":
        """With another index in the place of this one."""
        axes = (axis._replace(dimension=new) if axis.dimension == dimension else axis for axis in self.axes)
        return replace(self, axes=tuple(axes))

    def _narrow(self, axis: Axis, part: int | slice) -> Axis:
        if isinstance(part, int):
            return axis._replace(point=part + (axis.start if part >= 0 else axis.stop))
        start, stop = part.start or 0, part.stop or 0
        if start < 0 or stop > 0 or part.stop == 0 or part.step is not None:
            raise ModelError(f"Slices of {self.name!r} must trim its ends, as [1:], [:-1] and [1:-1] do.")
        return axis._replace(start=axis.start + start, stop=axis.stop + stop)


class Quantity(sympy.Symbol):
    """A symbol that knows its `Reference`. Arrays take indices, slices and the product `@`."""

    __slots__ = ("reference",)
    _iterable = False

    def __new__(cls, reference: Reference) -> "Quantity":
        # sympy caches by name, so the name must tell apart all that the reference does.
        name = f"{reference.name}|{reference.view}|{'rate' if reference.rate else ''}|{reference.kind[0]}"
        name += "".join(str(tuple(axis)) for axis in reference.axes)
        symbol = sympy.Symbol.__xnew__(cls, name, real=True)
        symbol.reference = reference
        return symbol

    def __getitem__(self, index: Any) -> "Quantity":
        return Quantity(self.reference[index])

    def __matmul__(self, other: Any) -> sympy.Expr:
        return _product(self, sympy.sympify(other), -1)

    def __rmatmul__(self, other: Any) -> sympy.Expr:
        return _product(self, sympy.sympify(other), 0)

    def altered(self, **changes: Any) -> "Quantity":
        return Quantity(replace(self.reference, **changes))


# The time in s, as the equations see it. In a steady study it is the study's `t`, or else very late.
time = Quantity(Reference("signal", "the time"))


def view_of(potential: Quantity, name: str) -> Quantity:
    if name not in VIEW_UNITS:
        raise AttributeError(f"no coolant has the view {name!r}")
    return potential.altered(view=name)


@dataclass(frozen=True)
class CoolantState:
    """Coolant at a node, or at an array of nodes: its temperature `T`, and each view by its name."""

    T: Quantity

    def __getattr__(self, name: str) -> Quantity:
        return view_of(vars(self).get("T"), name)  # type: ignore[arg-type]

    def __getitem__(self, index: Any) -> "CoolantState":
        return CoolantState(self.T[index])


class Call(sympy.Function):
    """A numerical function's result: a tuple of its value and derivatives. The first argument names it."""


class Item(sympy.Function):
    """One entry of a `Call`."""

    is_real = True

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr:
        call = self.args[0]
        return sympy.Add(*(Item(call, i) * x.diff(symbol) for i, x in enumerate(call.args[1:], start=1)))


class Larger(sympy.Function):
    """`sympy.Max` of two, without its slow attempts to prove which is the larger."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return sympy.Heaviside(self.args[argindex - 1] - self.args[2 - argindex])


class Smaller(sympy.Function):
    is_real = True

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return sympy.Heaviside(self.args[2 - argindex] - self.args[argindex - 1])


class Total(sympy.Function):
    """See `total`. Any further arguments name the dimensions that are summed. Without them, all are."""

    @classmethod
    def eval(cls, addend: sympy.Expr, *dimensions: Str) -> sympy.Expr | None:
        return addend if addend == 0 else None

    @property
    def summed(self) -> set[str]:
        return {name.name for name in self.args[1:]} or {name for name, _ in extent_of(self.args[0])}

    @property
    def axes(self) -> tuple[Axis, ...]:
        """Those that are left."""
        summed = self.summed
        return tuple(Axis(*each) for each in extent_of(self.args[0]) if each[0] not in summed)


def total(expression: Any, over: Any = None) -> sympy.Expr:
    """The sum of an expression over all its cells, or only `over` one `Dimension` or `Grid`."""
    if over is None:
        return Total(expression)
    expression = sympy.sympify(expression)
    name = over.reference.name if isinstance(over, Quantity) else getattr(over, "dimension", None)
    if name not in dict(extent_of(expression)):
        raise ModelError("total() takes for over= a Dimension or a Grid over which its expression ranges.")
    return Total(expression, Str(name))


def _product(array: Quantity, vector: sympy.Expr, side: int) -> sympy.Expr:
    """The sum over the vector's axis and the array's last (`side` -1) or first (0)."""
    axes, extent = [axis for axis in array.reference.axes if axis.point is None], extent_of(vector)
    if len(axes) == 1 and isinstance(vector, Quantity) and len(extent) == 2:
        return _product(vector, array, -1 - side)
    if len(axes) not in (1, 2) or len(extent) != 1 or axes[side].dimension.rstrip("'") != extent[0][0]:
        raise ModelError(
            f"@ multiplies {array.reference.name!r}, which must be a matrix or a vector, by a vector over "
            "the same dimension."
        )
    used = {axis.dimension for q in (array, *quantities(vector)) for axis in q.reference.axes}
    index = max((name for name in used if name.rstrip("'") == extent[0][0]), key=len) + "'"
    reference = array.reference.renamed(axes[side].dimension, index)
    if len(axes) == 2:
        reference = reference.renamed(left := axes[-1 - side].dimension, left.rstrip("'"))
    return Total(Quantity(reference) * _with_index(vector, extent[0][0], index), Str(index))


def _with_index(expression: sympy.Basic, old: str, new: str) -> sympy.Basic:
    """The expression with its index `old` renamed, but not in sums over that index."""
    symbols = symbols_in(expression)
    changes = {s: s for s in symbols if isinstance(s, Total) and old in s.summed}
    changes |= {s: Quantity(s.reference.renamed(old, new)) for s in symbols if isinstance(s, Quantity)}
    return expression.xreplace(changes)


def der(expression: Any) -> sympy.Expr:
    """The rate of change of a variable, or of any expression of variables."""
    expression = sympy.sympify(expression)
    if sums := {each: sympy.Dummy(real=True) for each in symbols_in(expression) if isinstance(each, Total)}:
        outer = expression.xreplace(sums)
        rates = (outer.diff(s) * Total(der(each.args[0]), *each.args[1:]) for each, s in sums.items())
        return sympy.Add(der(outer), *rates).xreplace({s: each for each, s in sums.items()})
    changing = [q for q in quantities(expression) if q.reference.kind in ("variable", "signal")]
    if any(q.reference.rate for q in changing):
        raise ModelError("der() of a rate needs a Variable of its own for that rate.")
    return sympy.Add(*(expression.diff(q) * q.altered(rate=True) for q in changing))


@lru_cache(maxsize=50_000)
def symbols_in(node: sympy.Basic) -> frozenset[sympy.Basic]:
    """Its symbols and `Total`s. Unlike `free_symbols`, this visits a shared subexpression only once."""
    own = [node] if isinstance(node, sympy.Symbol | Total) else []
    return frozenset(own).union(*map(symbols_in, node.args))


def has_total(expression: sympy.Basic) -> bool:
    return any(isinstance(symbol, Total) for symbol in symbols_in(expression))


def extent_of(expression: sympy.Basic) -> Extent:
    """The cells over which an expression ranges. Arrays broadcast by the names of their dimensions."""
    sums = (each for each in symbols_in(expression) if isinstance(each, Total))
    left = {each: sympy.Dummy() * Quantity(Reference("signal", "a sum", each.axes)) for each in sums}
    sizes: dict[str, tuple[int, Quantity]] = {}
    for quantity in quantities(expression.xreplace(left) if left else expression):
        for dimension, extra in quantity.reference.extent:
            known, other = sizes.setdefault(dimension, (extra, quantity))
            if known != extra:
                raise ModelError(
                    f"the arrays {other.reference.name!r} and {quantity.reference.name!r} meet with "
                    f"{dimension}{known:+d} and {dimension}{extra:+d} entries."
                )
    return tuple(sorted((dimension, extra) for dimension, (extra, _) in sizes.items()))


def quantities(expression: sympy.Expr) -> list[Quantity]:
    """The quantities in an expression, in a reproducible order."""
    return sorted((s for s in symbols_in(expression) if isinstance(s, Quantity)), key=lambda s: s.name)
