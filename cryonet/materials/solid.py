"""The interface that every material offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from cryonet.errors import PropertyError
from cryonet.errors import warn as warn_validity
from cryonet.materials.inputs import (
    Array,
    Values,
    as_result,
    as_state,
    check_choice,
    outside_range,
)

_QUANTITIES = ("specific_heat", "heat_capacity", "conductivity", "resistivity", "critical_current")


class Solid(ABC):
    """A solid's properties, in SI units, at a temperature T and a field B: floats or arrays.

    Outside its `valid_range` a property comes with a ValidityWarning, unless `warn=False` is passed.
    `range_messages` returns the same texts as values. Materials are immutable, and equal when their class
    and arguments are.
    """

    if TYPE_CHECKING:  # Read-only; a subclass gives each as a constant, a field or a property.

        @property
        def name(self) -> str: ...

        @property
        def density(self) -> float: ...

    @property
    def T_range(self) -> tuple[float, float]:
        """The temperatures, in K, between which heat capacity, conductivity and resistivity hold."""
        return 1.8, 300.0

    @property
    def is_conductor(self) -> bool:
        """Whether it has a resistivity."""
        return type(self)._resistivity is not Solid._resistivity

    def valid_range(self, quantity: str) -> tuple[float, float]:
        """The temperatures, in K, between which one property holds. `quantity` is the name of its method."""
        return self.T_range

    def range_messages(
        self, T: ArrayLike, B: ArrayLike = 0.0, quantities: Iterable[str] = ("heat_capacity", "conductivity")
    ) -> list[str]:
        """The warnings that these properties would give at T and B. Each is the name of a method."""
        state, messages = as_state(T, B), list[str]()
        for quantity in [quantities] if isinstance(quantities, str) else quantities:
            check_choice("A quantity", quantity, _QUANTITIES)
            messages.extend(self._range_messages(quantity, *state))
        return list(dict.fromkeys(messages))

    def specific_heat(self, T: ArrayLike, B: ArrayLike = 0.0, *, warn: bool = True) -> Values:
        """Heat capacity per mass, in J/(kg K)."""
        return self._evaluate("specific_heat", self._specific_heat, T, B, warn)

    def heat_capacity(self, T: ArrayLike, B: ArrayLike = 0.0, *, warn: bool = True) -> Values:
        """Heat capacity per volume, in J/(m3 K)."""
        return self._evaluate("heat_capacity", self._heat_capacity, T, B, warn)

    def conductivity(self, T: ArrayLike, B: ArrayLike = 0.0, *, warn: bool = True) -> Values:
        """Thermal conductivity, in W/(m K)."""
        return self._evaluate("conductivity", self._conductivity, T, B, warn)

    def resistivity(self, T: ArrayLike, B: ArrayLike = 0.0, *, warn: bool = True) -> Values:
        """Electrical resistivity, in ohm m."""
        return self._evaluate("resistivity", self._resistivity, T, B, warn)

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        """The temperatures, ascending, at which the heat capacity jumps or kinks."""
        return ()

    def table_temperatures(self) -> tuple[float, ...]:
        """The temperatures of the points of any properties that a user gave as tables."""
        return ()

    def arguments(self) -> dict[str, Any]:
        """The constructor's arguments, so that `type(m)(**m.arguments()) == m`."""
        # A field ends in "_" where its argument has the name of a method.
        return {field.name.removesuffix("_"): getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((type(self).__name__, frozenset(vars(self).items())))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.arguments().items())
        return f"{type(self).__name__}({arguments})"

    @abstractmethod
    def _specific_heat(self, T: Array, B: Array) -> Array: ...

    @abstractmethod
    def _conductivity(self, T: Array, B: Array) -> Array: ...

    def _heat_capacity(self, T: Array, B: Array) -> Array:
        return self.density * self._specific_heat(T, B)

    def _resistivity(self, T: Array, B: Array) -> Array:
        raise PropertyError(f"{self.name} is an insulator: it has no resistivity and can carry no current.")

    def _range_messages(self, quantity: str, T: Array, B: Array) -> Iterator[str]:
        what = f"The {quantity.replace('_', ' ')} of {self.name}"
        return outside_range(what, T, self.valid_range(quantity), "K")

    def _evaluate(
        self, quantity: str, formula: Callable[[Array, Array], Array], T: ArrayLike, B: ArrayLike, warn: bool
    ) -> Values:
        state = as_state(T, B)
        values = formula(*state)
        if warn:
            warn_validity(self._range_messages(quantity, *state))
        return as_result(values)

    def _set(self, **values: Any) -> None:
        """Store checked arguments while a frozen instance is being built."""
        vars(self).update(values)
