"""The alloys of cryostats, with NIST's fits of the conductivity. docs/materials.md gives each source."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cryonet.errors import PropertyError
from cryonet.materials.forms import (
    Piecewise,
    log_polynomial,
    nist_fit,
    piecewise,
    polynomial,
    power_law,
    tabulated,
)
from cryonet.materials.inputs import Array, as_number
from cryonet.materials.metals import Aluminium, Copper, PureMetal
from cryonet.materials.structural import StructuralSolid

_LORENZ_NUMBER = 2.44e-8  # W ohm/K^2
_BRASS_FIT = log_polynomial(0.021035, -1.01835, 4.54083, -5.03374, 3.20536, -1.12933, 0.174057, -0.0038151)
_BRASS_TEMPERATURES = (2, 3, 4.2, 6, 8, 10, 15, 20, 25, 30, 40, 50, 60, 77, 100, 150, 200, 250, 300)
_BRASS_HEAT_CAPACITY = (
    2971, 3148, 3361, 3680, 4500, 7247, 3.265e4, 9.762e4,
    2.048e5, 3.461e5, 6.873e5, 1.048e6, 1.387e6, 1.874e6, 2.35e6, 2.901e6, 3.129e6, 3.234e6, 3.293e6,
)  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class Alloy(StructuralSolid):
    """An alloy, whose resistivity is a residual one plus that of its pure base metal (Matthiessen's rule).

    Unless `residual_resistivity` is given, the Wiedemann-Franz law estimates it from the cold conductivity.
    """

    residual_resistivity: float | None = None

    _CONDUCTIVITY: ClassVar[Piecewise]
    _BASE_METAL: ClassVar[PureMetal]

    def __post_init__(self) -> None:
        if self.residual_resistivity is not None:
            name = f"{self.name}'s residual_resistivity"
            self._set(residual_resistivity=as_number(name, self.residual_resistivity, "ohm*m"))

    def _conductivity(self, T: Array, B: Array) -> Array:
        return self._CONDUCTIVITY(T)

    def _resistivity(self, T: Array, B: Array) -> Array:
        cold, base = self.T_range[0], self._BASE_METAL
        residual = self.residual_resistivity or _LORENZ_NUMBER * cold / self.conductivity(cold)
        return residual + base.resistivity(T, warn=False) - base.resistivity(cold)


@dataclass(frozen=True, eq=False, repr=False)
class Aluminium6061(Alloy):
    """The aluminium alloy 6061-T6, from 4 to 300 K.

    >>> round(Aluminium6061().conductivity(77), 1)
    83.5
    """

    name = "Al 6061"
    density = 2700.0
    T_range = (4.0, 300.0)
    _BASE_METAL = Aluminium()
    _CONDUCTIVITY = nist_fit(
        0.07918, 1.0957, -0.07277, 0.08084, 0.02803, -0.09464, 0.04179, -0.00571, down_to=4.0, exponent=1
    )
    _SPECIFIC_HEAT = nist_fit(
        46.6467, -314.292, 866.662, -1298.3, 1162.27, -637.795, 210.351, -38.3094, 2.96344,
        down_to=4.0, exponent=1.3,
    )  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class Aluminium1100(Alloy):
    """Commercially pure aluminium, 1100, from 4 to 300 K. Its specific heat is that of pure aluminium.

    >>> round(Aluminium1100().conductivity(77))
    290
    """

    name = "Al 1100"
    density = 2710.0
    T_range = (4.0, 300.0)
    _BASE_METAL = Aluminium()
    _CONDUCTIVITY = nist_fit(
        23.39172, -148.5733, 422.1917, -653.6664, 607.0402, -346.152, 118.4276, -22.2781, 1.770187,
        down_to=4.0, exponent=1,
    )  # fmt: skip
    _SPECIFIC_HEAT = Aluminium._SPECIFIC_HEAT


@dataclass(frozen=True, eq=False, repr=False)
class Brass(Alloy):
    """Cartridge brass, C26000. Its conductivity holds from 5 to 110 K, and its other properties to 300 K.

    Above 110 K the conductivity follows a power law to 110 W/(m K) at 300 K, with a warning.

    >>> round(Brass().conductivity(77), 1)
    39.8
    """

    name = "brass"
    density = 8530.0
    T_range = (5.0, 110.0)
    _BASE_METAL = Copper()
    _CONDUCTIVITY = piecewise(
        (5.0, power_law(_BRASS_FIT, 5.0, 1)),
        (110.0, _BRASS_FIT),
        (300.0, power_law(_BRASS_FIT, 110.0, 0.776)),
    )
    _SPECIFIC_HEAT = tabulated(_BRASS_TEMPERATURES, np.divide(_BRASS_HEAT_CAPACITY, density), exponent=1)

    def valid_range(self, quantity: str) -> tuple[float, float]:
        return self.T_range if quantity == "conductivity" else (5.0, 300.0)


def _warm_titanium_specific_heat(T: Array) -> Array:
    return (
        -20.2555084 * T / (1 + T / 307.498376) ** 8.61469954
        + 0.29234465 * T**2 / (1 + T / 59.346198) ** 2.62878227
        + 103.66234 * T**3 / (1 + T / 1.15298171) ** 2.88408921
        + 19.2186704 * T**4 / (1 + T / 2.40601976) ** 8.7579746
    )


@dataclass(frozen=True, eq=False, repr=False)
class Ti6Al4V(Alloy):
    """The titanium alloy Ti-6Al-4V. Its conductivity holds from 23 to 300 K, and is proportional to T below.

    Its specific heat is that of pure titanium. It carries current only if `residual_resistivity` is given,
    which then holds at all temperatures.

    >>> round(Ti6Al4V().conductivity(77), 2)
    3.47
    """

    name = "Ti-6Al-4V"
    density = 4430.0
    T_range = (23.0, 300.0)
    _CONDUCTIVITY = nist_fit(
        -5107.8774, 19240.422, -30789.064, 27134.756, -14226.379, 4438.2154, -763.07767, 55.796592,
        down_to=23.0, exponent=1,
    )  # fmt: skip
    _SPECIFIC_HEAT = piecewise(
        (20.5360584, polynomial(0.04795678, 0.00238309, 0.02173058, -0.00239383, 0.00016843, -2.9575e-6)),
        (1000.0, _warm_titanium_specific_heat),
    )

    @property
    def is_conductor(self) -> bool:
        return self.residual_resistivity is not None

    def valid_range(self, quantity: str) -> tuple[float, float]:
        return self.T_range if quantity == "conductivity" else (1.8, 300.0)

    def _resistivity(self, T: Array, B: Array) -> Array:
        # The lattice carries most of the heat, so the Wiedemann-Franz law would give far too little.
        if self.residual_resistivity is None:
            raise PropertyError("Ti-6Al-4V has no resistivity data. Give Ti6Al4V(residual_resistivity=...).")
        return np.full_like(T, self.residual_resistivity)
