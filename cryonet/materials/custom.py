"""A user's own solid."""

from dataclasses import dataclass
from typing import Any

from cryonet.errors import ParameterError
from cryonet.materials.curves import Curve, as_curve, evaluate, knots, span
from cryonet.materials.inputs import Array, as_number
from cryonet.materials.solid import Solid


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Material(Solid):
    """A solid whose properties are each a number, a table of (T, value) pairs or a function of T.

    They are the values at the working field. Without a resistivity it is an insulator.

    >>> epoxy = Material("epoxy", 1200, specific_heat=[(2, 0.2), (8, 12.8)], conductivity=0.05)
    >>> round(epoxy.specific_heat(4), 3)
    1.6
    """

    name: str = ""
    density: float = 0.0
    specific_heat_: Curve = 0.0
    conductivity_: Curve = 0.0
    resistivity_: Curve | None = None

    def __init__(
        self, name: str, density: float, specific_heat: Any, conductivity: Any, resistivity: Any = None
    ) -> None:
        if not isinstance(name, str) or not name:
            raise ParameterError(f"A Material's first argument is its name, not {name!r}.")
        if resistivity is not None:
            resistivity = as_curve(f"{name}'s resistivity", resistivity, "ohm*m")
        self._set(
            name=name,
            density=as_number(f"{name}'s density", density, "kg/m^3"),
            specific_heat_=as_curve(f"{name}'s specific_heat", specific_heat, "J/kg/K"),
            conductivity_=as_curve(f"{name}'s conductivity", conductivity, "W/m/K"),
            resistivity_=resistivity,
        )

    @property
    def T_range(self) -> tuple[float, float]:
        return span(self.specific_heat_, self.conductivity_, self.resistivity_)

    @property
    def is_conductor(self) -> bool:
        return self.resistivity_ is not None

    def valid_range(self, quantity: str) -> tuple[float, float]:
        transport = {"conductivity": self.conductivity_, "resistivity": self.resistivity_}
        return span(transport.get(quantity, self.specific_heat_))

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return knots(self.specific_heat_)

    def table_temperatures(self) -> tuple[float, ...]:
        return (*knots(self.specific_heat_), *knots(self.conductivity_), *knots(self.resistivity_))

    def _specific_heat(self, T: Array, B: Array) -> Array:
        return evaluate(f"{self.name}'s specific_heat", self.specific_heat_, T, "J/kg/K")

    def _conductivity(self, T: Array, B: Array) -> Array:
        return evaluate(f"{self.name}'s conductivity", self.conductivity_, T, "W/m/K")

    def _resistivity(self, T: Array, B: Array) -> Array:
        if self.resistivity_ is None:
            return super()._resistivity(T, B)
        return evaluate(f"{self.name}'s resistivity", self.resistivity_, T, "ohm*m")
