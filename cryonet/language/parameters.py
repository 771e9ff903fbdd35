"""The arguments that a component takes after its name."""

import math
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from cryonet.errors import ParameterError, did_you_mean
from cryonet.language.signals import Signal
from cryonet.language.units import same_unit, to_float

REQUIRED: Any = object()
MAX_CELLS = 100_000


class Declaration:
    """Anything that a component's class body declares."""

    name: str
    description = ""  # What it means, for `help()` and the reference.

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    if TYPE_CHECKING:
        # An instance holds a number under this name, and a symbol while its equations are read.
        def __get__(self, instance: object, owner: type | None = None) -> Any: ...
        def __set__(self, instance: object, value: Any) -> None: ...


class Argument(Declaration):
    default: Any = REQUIRED

    def accept(self, value: Any, component: object) -> Any:
        """The value to keep for what the user gave. `component` is named in errors."""
        raise NotImplementedError


class Parameter(Argument):
    """A number in `unit`. With `default=None` it may be left out.

    One without bounds also takes a signal; `signal=` overrides that.
    """

    def __init__(
        self,
        unit: str = "",
        default: Any = REQUIRED,
        *,
        positive: bool = False,
        minimum: float = -math.inf,
        maximum: float = math.inf,
        signal: bool | None = None,
        description: str = "",
    ) -> None:
        self.description = description
        self.unit, self.positive, self.minimum, self.maximum = unit, positive, minimum, maximum
        self.default = float(default) if isinstance(default, int) else default
        bounded = positive or math.isfinite(minimum) or math.isfinite(maximum)
        self.signal = not bounded if signal is None else signal

    def accept(self, value: Any, component: object) -> Any:
        if type(value) is float and self._admits(value) and math.isfinite(value):
            return value
        if value is None and self.default is None:
            return None
        what = f"{component}: {self.name}"
        if isinstance(value, Signal) and self.signal:
            if value.unit is not None and not same_unit(value.unit, self.unit):
                raise ParameterError(
                    f"{what} needs the dimension of {self.unit}, and a signal in that unit, "
                    f"not in {value.unit}."
                )
            extremes = value.bounds()
        else:
            value = to_float(value, self.unit, what)
            extremes = (value, value)
        for extreme in extremes:
            if not self._admits(extreme):
                raise ParameterError(
                    f"{what} must be {self._range()}, but got {extreme:g} {self.unit}".strip() + "."
                )
        return value

    def _admits(self, value: float) -> bool:
        return self.minimum <= value <= self.maximum and (value > 0 or not self.positive)

    def _range(self) -> str:
        limits = ["positive"] * self.positive
        limits += [f"at least {self.minimum:g}"] * math.isfinite(self.minimum)
        limits += [f"at most {self.maximum:g}"] * math.isfinite(self.maximum)
        return " and ".join(limits)


class Load(Parameter):
    """A heat load: a number or a signal, which is off until a run begins.

    A component with a parameter named `heat_flux` counts as heated.
    """

    def __init__(
        self, unit: str, default: Any = 0.0, *, minimum: float = -math.inf, description: str = ""
    ) -> None:
        super().__init__(unit, default, minimum=minimum, signal=True, description=description)


class Option(Argument):
    """An argument that is no number: one of `choices`, or whatever `convert` lets through.

    The equations see its value and are derived anew for each, unless `structural` is false.
    """

    def __init__(
        self,
        default: Any = REQUIRED,
        *,
        choices: Sequence[Any] = (),
        convert: Callable[[Any], Any] | None = None,
        structural: bool = True,
        description: str = "",
    ) -> None:
        self.description = description
        self.default, self.choices, self.convert, self.structural = default, choices, convert, structural

    def accept(self, value: Any, component: object) -> Any:
        if value is None and self.default is None:
            return None
        if self.choices and not any(type(value) is type(c) and value == c for c in self.choices):
            raise ParameterError(
                f"{component}: {self.name} must be one of {', '.join(map(repr, self.choices))}, "
                f"not {value!r}." + did_you_mean(value, map(str, self.choices))
            )
        try:
            return self.convert(value) if self.convert else value
        except ParameterError as error:
            raise ParameterError(f"{component}: {self.name}: {error}") from None


class Size(NamedTuple):
    """The length of an array's axis: `cells + 1`, say."""

    dimension: "Dimension"
    extra: int


class Dimension(Argument):
    """A number of cells. The user may give it, and `setup` has the last word."""

    def __init__(self, default: int | None = None, *, description: str = "") -> None:
        self.default, self.description = default, description

    def accept(self, value: Any, component: object) -> int | None:
        if value is None and self.default is None:
            return None
        if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= MAX_CELLS:
            raise ParameterError(
                f"{component}: {self.name} must be a whole number from 1 to {MAX_CELLS}, but got {value!r}."
            )
        return int(value)

    def __add__(self, extra: int) -> Size:
        return Size(self, extra)

    def __sub__(self, fewer: int) -> Size:
        return Size(self, -fewer)
