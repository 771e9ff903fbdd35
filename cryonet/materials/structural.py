"""Structural, insulating and heater materials. docs/materials.md gives each fit's source."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.typing import ArrayLike

from cryonet.errors import warn as warn_validity
from cryonet.materials.forms import Piecewise, log_polynomial, nist_fit, piecewise, polynomial, tabulated
from cryonet.materials.inputs import (
    Array,
    Values,
    as_result,
    as_temperature,
    check_choice,
    outside_range,
)
from cryonet.materials.solid import Solid

_STEEL_CONDUCTIVITY = nist_fit(
    -1.4087, 1.3982, 0.2543, -0.626, 0.2334, 0.4256, -0.4658, 0.165, -0.0199, down_to=1.0, exponent=1
)
_STEEL_SPECIFIC_HEAT = piecewise(
    (4.5, polynomial(0, 0.46437387, 0, 3.5157e-4)),
    (300.0, log_polynomial(22.0061, -127.5528, 303.647, -381.0098, 274.0328, -112.9212, 24.7593, -2.239153)),
)
_G10_CONDUCTIVITY = {
    "normal": nist_fit(
        -4.1236, 13.788, -26.068, 26.272, -14.663, 4.4954, -0.6905, 0.0397, down_to=4.0, exponent=1.5
    ),
    "warp": nist_fit(
        -2.64827, 8.80228, -24.8998, 41.1625, -39.8754, 23.1778, -7.95635, 1.48806, -0.11701,
        down_to=4.0, exponent=1.5,
    ),
}  # fmt: skip
_G10_SPECIFIC_HEAT = nist_fit(
    -2.4083, 7.6006, -8.2982, 7.3301, -4.2386, 1.4294, -0.24396, 0.015236, down_to=4.0, exponent=3
)
_POLYIMIDE_CONDUCTIVITY = piecewise(
    (4.3, polynomial(0.00378, 0.00161)),
    (300.0, log_polynomial(5.73101, -39.5199, 79.9313, -83.8572, 50.9157, -17.9835, 3.42413, -0.27133)),
)
_POLYIMIDE_SPECIFIC_HEAT = nist_fit(
    -1.3684, 0.65892, 2.8719, 0.42651, -3.0088, 1.9558, -0.51998, 0.051574, down_to=4.0, exponent=3
)
_STYCAST_CONDUCTIVITY = tabulated((4, 6, 8, 20, 77, 300), (0.07, 0.11, 0.15, 0.35, 0.8, 1.2), exponent=2)
_MANGANIN_CONDUCTIVITY = nist_fit(-1.07748, 0.81948, 1.16879, -0.78402, 0.13595, down_to=1.1, exponent=1)


class StructuralSolid(Solid):
    """A solid whose properties do not depend on the field."""

    _SPECIFIC_HEAT: ClassVar[Piecewise]

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return self._SPECIFIC_HEAT.joins

    def _specific_heat(self, T: Array, B: Array) -> Array:
        return self._SPECIFIC_HEAT(T)


@dataclass(frozen=True, eq=False, repr=False)
class StainlessSteel(StructuralSolid):
    """Austenitic stainless steel: 304, 304L or 316.

    >>> round(StainlessSteel().conductivity(77), 2)
    7.92
    """

    name = "steel"
    density = 7800.0
    _SPECIFIC_HEAT = _STEEL_SPECIFIC_HEAT

    def _conductivity(self, T: Array, B: Array) -> Array:
        return _STEEL_CONDUCTIVITY(T)

    def _resistivity(self, T: Array, B: Array) -> Array:
        return (4.7589144 + 0.0099003 * T**0.95536674) * 1e-7


@dataclass(frozen=True, eq=False, repr=False)
class G10(StructuralSolid):
    """Glass-epoxy laminate, conducting through the sheet ("normal") or along its fibres ("warp")."""

    direction: str = "normal"

    name = "G10"
    density = 1900.0
    _SPECIFIC_HEAT = _G10_SPECIFIC_HEAT

    def __post_init__(self) -> None:
        check_choice("G10's direction", self.direction, _G10_CONDUCTIVITY)

    def _conductivity(self, T: Array, B: Array) -> Array:
        return _G10_CONDUCTIVITY[self.direction](T)


@dataclass(frozen=True, eq=False, repr=False)
class Polyimide(StructuralSolid):
    """Polyimide film (Kapton)."""

    name = "polyimide"
    density = 1380.0
    _SPECIFIC_HEAT = _POLYIMIDE_SPECIFIC_HEAT

    def _conductivity(self, T: Array, B: Array) -> Array:
        return _POLYIMIDE_CONDUCTIVITY(T)


@dataclass(frozen=True, eq=False, repr=False)
class Stycast(StructuralSolid):
    """Stycast, a filled epoxy, from values at 4, 6 and 8 K.

    Outside that range the values are rough estimates, and they come with a warning.

    >>> round(Stycast().conductivity(6), 2)
    0.11
    """

    name = "Stycast"
    density = 2400.0
    T_range = (4.0, 8.0)
    _SPECIFIC_HEAT = tabulated((4, 6, 8, 20, 77, 300), (0.44, 1.70, 3.70, 22, 170, 900), exponent=3)

    def _conductivity(self, T: Array, B: Array) -> Array:
        return _STYCAST_CONDUCTIVITY(T)


def manganin_conductivity(T: ArrayLike, *, warn: bool = True) -> Values:
    """Manganin's thermal conductivity in W/(m K): our fit to measurements from 1.1 to 295 K, rms 10 %.

    There is no fit for its specific heat, so it is no `Solid`.

    >>> round(manganin_conductivity(4.2), 2)
    0.52
    """
    T = as_temperature(T)
    if warn:
        warn_validity(outside_range("The conductivity of Manganin", T, (1.1, 295.0), "K"))
    return as_result(_MANGANIN_CONDUCTIVITY(T))
