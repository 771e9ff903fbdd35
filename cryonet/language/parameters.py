"""The arguments that a component takes after its name."""

import math
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cryonet.errors import ModelError, ParameterError, did_you_mean
from cryonet.language.loads import Varying, check_unit, unwrapped
from cryonet.language.signals import Signal
from cryonet.language.units import to_float

REQUIRED: Any = object()
MAX_CELLS = 100_000
# The load that a study varies unless it is told another.
DEFAULT_LOAD = "heat_flux"


class Declaration:
    """Anything that a component's class body declares."""

    name: str
    description = ""  # What it means, for `help()` and the reference.

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def members(self) -> dict[str, "Declaration"]:
        """Further declarations that come with it."""
        return {}

    if TYPE_CHECKING:
        # An instance holds a number under this name, and a symbol while its equations are read.
        def __get__(self, instance: object, owner: type | None = None) -> Any: ...
        def __set__(self, instance: object, value: Any) -> None: ...


def declarations_in(kind: type) -> dict[str, Declaration]:
    """All that a class and its bases declare."""
    members = {name: member for base in reversed(kind.__mro__) for name, member in vars(base).items()}
    own = {name: member for name, member in members.items() if isinstance(member, Declaration)}
    further: dict[str, Declaration] = {}
    for declared in dict.fromkeys(own.values()):
        if twice := further.keys() & declared.members().keys():
            raise ModelError(
                f"{kind.__name__} inherits {min(twice)!r} twice: declare {declared.name!r} anew."
            )
        further |= declared.members()
    return own | {name: member for name, member in further.items() if name not in members}


class Argument(Declaration):
    default: Any = REQUIRED
    is_argument = True

    def accept(self, value: Any, component: object) -> Any:
        """The value to keep for what the user gave. `component` is named in errors."""
        raise NotImplementedError


class Parameter(Argument):
    """A number in `unit`. With `default=None` it may be left out.

    One without bounds also takes a signal or a `Reading`; `signal=` overrides that. One that lies `along`
    a `Grid` also takes a `Profile`, and the equations then see an array over the nodes. A `difference`,
    such as a subcooling, reads 3 degC as 3 K.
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
        along: Any = None,
        difference: bool = False,
        description: str = "",
    ) -> None:
        self.along, self.difference, self.description = along, difference, description
        self.unit, self.positive, self.minimum, self.maximum = unit, positive, minimum, maximum
        self.default = float(default) if isinstance(default, int) else default
        bounded = positive or math.isfinite(minimum) or math.isfinite(maximum)
        self.signal = not bounded if signal is None else signal

    def accept(self, value: Any, component: object) -> Any:
        if type(value) is float and self._admits(value) and math.isfinite(value):
            return value
        if value is None and self.default is None:
            return None
        what, value = f"{component}: {self.name}", unwrapped(value)
        extremes: tuple[float, ...]
        if isinstance(value, Varying):
            self._check_form(value, what)
            check_unit(value, self.unit, what, difference=self.difference)
            extremes = () if any(term.reading for term in value.terms) else value.bounds()
        elif isinstance(value, Signal) and self.signal:
            check_unit(value, self.unit, what, difference=self.difference)
            extremes = value.bounds()
        elif (
            self.signal and isinstance(value, str) and value.replace(".", "_").isidentifier() and "." in value
        ):
            raise ParameterError(f"{what} must be a number. To follow a result, give Reading({value!r}).")
        else:
            value = to_float(value, self.unit, what, difference=self.difference)
            extremes = (value, value)
        for extreme in extremes:
            if not self._admits(extreme):
                message = f"{what} must be {self._range()}, but got {extreme:g} {self.unit}".strip() + "."
                if isinstance(value, Signal) and extreme < self.minimum:
                    message += (
                        f" To cut off a baseline that dips below that, use signal.clip({self.minimum:g})."
                    )
                raise ParameterError(message)
        return value

    def _check_form(self, value: Varying, what: str) -> None:
        if self.along is None and any(term.profile for term in value.terms):
            raise ParameterError(f"{what} is the same all along, so it takes no Profile.")
        if not self.signal and any(term.signal or term.reading for term in value.terms):
            raise ParameterError(f"{what} cannot change with time, so it takes no signal and no Reading.")

    def _admits(self, value: float) -> bool:
        return self.minimum <= value <= self.maximum and (value > 0 or not self.positive)

    def _range(self) -> str:
        limits = ["positive"] if self.positive else []
        if math.isfinite(self.minimum):
            limits.append(f"at least {self.minimum:g}")
        if math.isfinite(self.maximum):
            limits.append(f"at most {self.maximum:g}")
        return " and ".join(limits)


class StartTemperature(Parameter):
    """A part's `T_start`. Left out, it is that of the study, if that gives one and `applies(component)`."""

    def __init__(
        self,
        applies: Callable[[Any], bool] = lambda component: True,
        *,
        description: str = "Its temperature as a run begins. By default, that of the steady state.",
    ) -> None:
        super().__init__("K", None, positive=True, description=description)
        self.applies = applies


class Load(Parameter):
    """A heat load: a number or a signal, which is off until a run begins.

    One named `heat_flux` is what `critical_heat_flux` and `lifetime` vary.
    """

    def __init__(
        self,
        unit: str,
        default: Any = 0.0,
        *,
        minimum: float = -math.inf,
        along: Any = None,
        description: str = "",
    ) -> None:
        super().__init__(unit, default, minimum=minimum, signal=True, along=along, description=description)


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
        if isinstance(value, np.generic):
            value = value.item()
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
    """A number of cells. The user may give it, if it `is_argument`, and `setup` has the last word."""

    def __init__(
        self, default: int | None = None, *, is_argument: bool = True, description: str = ""
    ) -> None:
        self.default, self.is_argument, self.description = default, is_argument, description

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
