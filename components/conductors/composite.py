"""A conductor's materials, averaged over its section and tabulated for its equations."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cryonet.components.superfluid.mesh import Array
from cryonet.language import Curve
from cryonet.materials import Solid, Superconductor

COLDEST, HOTTEST = 0.8, 1500.0
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Blend:
    """Materials with their shares of a section, in the field `B`. Integrals count from `T_rest`."""

    parts: tuple[tuple[Solid, float], ...]
    B: float
    T_rest: float

    def mean(self, name: str, T: Array | float) -> Array:
        return np.asarray(
            sum(share * getattr(solid, name)(T, self.B, warn=False) for solid, share in self.parts)
        )

    @cached_property
    def temperatures(self) -> Array:
        """Knots that close in on each jump in heat capacity."""
        breaks = np.array([T for solid, _ in self.parts for T in solid.break_temperatures(self.B)])
        T = np.unique(
            np.concatenate([np.geomspace(COLDEST, HOTTEST, 700), breaks, breaks * 0.999, breaks * 1.001])
        )
        T = T[np.append(True, np.diff(T) > 1e-6 * T[1:]) & (np.abs(T / self.T_rest - 1) > 1e-6) & (T > 0)]
        return np.union1d(T, [self.T_rest])

    @cached_property
    def enthalpy(self) -> Curve:
        return Curve(self.temperatures, self._integral("heat_capacity"))

    @cached_property
    def temperature(self) -> Curve:
        """By enthalpy, which is the state since the heat capacity jumps."""
        return Curve(self._integral("heat_capacity"), self.temperatures)

    @cached_property
    def conduction(self) -> Curve:
        """The integral of the conductivity, by temperature."""
        return Curve(self.temperatures, self._integral("conductivity"))

    @cached_property
    def resistivity(self) -> Curve:
        """That of the first part."""
        return Curve(
            self.temperatures, np.asarray(self.parts[0][0].resistivity(self.temperatures, self.B, warn=False))
        )

    def _integral(self, name: str) -> Array:
        T = self.temperatures
        half = np.diff(T) / 2
        pieces = half * (self.mean(name, T[:-1, None] + half[:, None] * (1 + _GAUSS_NODES)) @ _GAUSS_WEIGHTS)
        running = np.append(0.0, np.cumsum(pieces))
        return running - running[np.searchsorted(T, self.T_rest)]


blend_of = lru_cache(maxsize=64)(Blend)


@lru_cache(maxsize=64)
def critical_current_curve(superconductor: Superconductor, B: float, area: float) -> Curve:
    Tc = max(float(superconductor.critical_temperature(B)), 2 * COLDEST)
    T = np.concatenate([np.linspace(COLDEST, Tc, 2000), [1.001 * Tc, HOTTEST]])
    return Curve(T, np.asarray(superconductor.critical_current(T, B, area, warn=False)))
