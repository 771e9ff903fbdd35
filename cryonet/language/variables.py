"""The unknowns, settings and outputs that a component declares."""

from collections.abc import Callable
from typing import Any

from cryonet.language.parameters import Declaration, Dimension, Size
from cryonet.language.symbols import Axis

Shape = Dimension | Size | tuple[Dimension | Size, ...]


class Shaped(Declaration):
    """A scalar, or an array over one or more `Dimension`s."""

    def __init__(self, unit: str = "", shape: Shape = ()) -> None:
        self.unit = unit
        self._shape = (shape,) if isinstance(shape, Dimension | Size) else shape

    @property
    def axes(self) -> tuple[Axis, ...]:
        sizes = (size if isinstance(size, Size) else Size(size, 0) for size in self._shape)
        return tuple(Axis(size.dimension.name, size.extra) for size in sizes)


class Variable(Shaped):
    """An inner unknown. `start`, `guess` and `scale` are those of a `Hint`.

    An `optional` one exists only where the equations use it.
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
    ) -> None:
        super().__init__(unit, shape)
        self.start, self.guess, self.scale, self.optional = start, guess, scale, optional


class CoolantNodes(Variable):
    """Inner nodes of He II, each one unknown that is seen as `.T`, `.Phi` or `.H`."""

    def __init__(self, shape: Shape = (), *, optional: bool = False) -> None:
        super().__init__("K", shape, optional=optional)


class Setting(Shaped):
    """A number or array that `setup` works out, and that the equations use as a constant."""


class Switch(Declaration):
    """A choice that `setup` makes. The equations see its value and are derived once for each."""


class Lookup(Declaration):
    """A numerical function that `setup` supplies and the equations call.

    It takes arrays and returns a tuple: the value, then the slope by each argument. Components that are
    given equal functions are evaluated together.
    """


class Output(Declaration):
    """See `output`."""

    def __init__(self, unit: str, formula: Callable[[Any], Any]) -> None:
        self.unit, self.formula, self.__doc__ = unit, formula, formula.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self.formula(instance) if hasattr(instance, "is_steady") else self


def output(unit: str) -> Callable[[Callable[[Any], Any]], Output]:
    """Declare a method's expression as a result that costs the solvers nothing. It may return None."""
    return lambda formula: Output(unit, formula)
