"""The unknowns, settings and outputs that a component declares."""

from collections.abc import Callable
from typing import Any

from cryonet.language.parameters import Declaration, Dimension, Size
from cryonet.language.symbols import Axis

# A `Dimension`, a `Size` such as `cells + 1`, a `Grid`, or a tuple of them.
Shape = Any


class Shaped(Declaration):
    """A scalar, or an array over one or more `Dimension`s."""

    def __init__(self, unit: str = "", shape: Shape = (), *, description: str = "") -> None:
        self.unit, self.description = unit, description
        self.grid: Any = shape if hasattr(shape, "nodes") else None
        parts = (shape,) if isinstance(shape, Declaration | Size) else shape
        sizes = (getattr(part, "nodes", part) for part in parts)
        self.sizes: tuple[Any, ...] = tuple(
            Size(size, 0) if isinstance(size, Dimension) else size for size in sizes
        )

    @property
    def axes(self) -> tuple[Axis, ...]:
        names = [size.dimension.name for size in self.sizes]
        primed = (name + "'" * names[:i].count(name) for i, name in enumerate(names))
        return tuple(Axis(name, size.extra) for name, size in zip(primed, self.sizes, strict=True))


class Variable(Shaped):
    """An inner unknown. `start`, `guess` and `scale` are those of a `Hint`.

    An `optional` one exists only where the equations use it. Its `role` is like that of a port's variable.
    """

    def __init__(
        self,
        unit: str = "",
        shape: Shape = (),
        *,
        start: float | None = None,
        guess: float | None = None,
        scale: float | None = None,
        optional: bool = False,
        role: str | None = None,
        description: str = "",
    ) -> None:
        super().__init__(unit, shape, description=description)
        self.start, self.guess, self.scale, self.optional = start, guess, scale, optional
        self.role = role


class CoolantNodes(Variable):
    """Inner nodes of coolant, each one unknown that is seen as `.T` or as one of the coolant's views.

    They hold the component's coolant or, for a `separate` one, that at `port`.
    """

    def __init__(
        self, shape: Shape = (), *, optional: bool = False, port: str | None = None, description: str = ""
    ) -> None:
        super().__init__("K", shape, optional=optional, description=description)
        self.port = port


class Discrete(Shaped):
    """A variable that keeps its value, `start` at first, until a `When` gives it another.

    It needs no equation. A `Hint` can give it a start that depends on parameters. With `start=None`, the
    component's `initial_equations` find its value, also in a steady study: there they hold in the steady
    state without loads.
    """

    def __init__(
        self, unit: str = "", shape: Shape = (), *, start: float | None = 0, description: str = ""
    ) -> None:
        super().__init__(unit, shape, description=description)
        self.start = start


class Setting(Shaped):
    """A number or array that `setup` works out, and that the equations use as a constant.

    In a `Submodel`, one that is `repeated` has a value for each place at which the submodel is used.
    """

    def __init__(
        self, unit: str = "", shape: Shape = (), *, repeated: bool = False, description: str = ""
    ) -> None:
        super().__init__(unit, shape, description=description)
        self.repeated = repeated


class Input(Declaration):
    """A number that `setup` supplies, and that may be a sum of `Reading`s of other components."""

    def __init__(self, unit: str = "") -> None:
        self.unit = unit


class Switch(Declaration):
    """A choice that `setup` makes. The equations see its value and are derived once for each."""


class Lookup(Declaration):
    """A numerical function that `setup` supplies and the equations call.

    It takes arrays and returns a tuple: the value, then the derivative by each argument. Components that are
    given equal functions are evaluated together.
    """


class Output(Declaration):
    """See `output`."""

    def __init__(self, unit: str, formula: Callable[[Any], Any], watched: bool = False) -> None:
        self.unit, self.formula, self.watched = unit, formula, watched
        self.__doc__ = self.description = formula.__doc__ or ""

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self.formula(instance) if hasattr(instance, "is_steady") else self


def output(unit: str, *, watched: bool = False) -> Callable[[Callable[[Any], Any]], Output]:
    """Declare a method's expression as a result that costs the solvers nothing. It may return None.

    A run keeps the highest value that a `watched` one has at any step, in each cell, for `Run.peak`.
    """
    return lambda formula: Output(unit, formula, watched)
