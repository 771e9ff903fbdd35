"""A solid, or a blend of solids, as tables for equations."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.errors import ParameterError, PropertyError
from cryonet.language.curve import Curve
from cryonet.materials import Solid, Superconductor, by_name

__all__ = ["SolidTables", "blend_tables", "normal_material", "solid_material", "solid_tables"]

Array = NDArray[np.float64]
_COLDEST, _HOTTEST = 0.8, 1500.0
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
# Between two knots, a user's table changes by at most this share.
_STEEPEST = 0.05
# A solver leaves a temperature that is held at the end of a range a little outside it.
_RANGE_TOLERANCE = 1e-3


def solid_material(material: Any) -> Solid:
    """A material, from itself or its name. It serves as the `convert` of an `Option`."""
    solid = by_name(material) if isinstance(material, str) else material
    if not isinstance(solid, Solid):
        raise ParameterError(f"{material!r} is not a material, or the name of one.")
    return solid


def normal_material(material: Any) -> Solid:
    """As `solid_material`, but it refuses a superconductor, which has no thermal conductivity here."""
    solid = solid_material(material)
    if isinstance(solid, Superconductor):
        raise ParameterError(f"{material!r} is not a normal material.")
    return solid


@dataclass(frozen=True)
class SolidTables:
    """Materials side by side, with their shares of a section, in the field `B`.

    Each table is a `Curve` for a `Lookup`. It covers 0.8 to 1500 K and goes on as a straight line.
    The integrals are zero at `T_rest`. `solid_tables` and `blend_tables` make it, and keep it for reuse.
    """

    parts: tuple[tuple[Solid, float], ...]
    B: float
    T_rest: float
    T_range: ClassVar[tuple[float, float]] = (_COLDEST, _HOTTEST)

    def mean(self, quantity: str, T: ArrayLike) -> Array:
        """The "heat_capacity" or "conductivity" of the whole section."""
        return np.asarray(
            sum(share * getattr(solid, quantity)(T, self.B, warn=False) for solid, share in self.parts)
        )

    @cached_property
    def temperatures(self) -> Array:
        """The knots of the tables, which close in on each jump in heat capacity and each steep table."""
        breaks = np.array([T for solid, _ in self.parts for T in solid.break_temperatures(self.B)])
        grid = np.geomspace(_COLDEST, _HOTTEST, 700)
        tables = [_table_knots(solid) for solid, _ in self.parts]
        T = np.unique(np.concatenate([grid, breaks, breaks * 0.999, breaks * 1.001, *tables]))
        T = T[np.append(True, np.diff(T) > 1e-9 * T[1:]) & (np.abs(T / self.T_rest - 1) > 1e-9) & (T > 0)]
        return np.union1d(T, [self.T_rest])

    @cached_property
    def has_latent_peak(self) -> bool:
        """Whether a user's heat capacity has a peak so narrow that a time step could pass over it."""
        T = np.array([T for solid, _ in self.parts for T in solid.table_temperatures()])
        if not T.size:
            return False
        below, at, above = self.mean("heat_capacity", np.outer([0.95, 1, 1.05], T))
        return bool((at > 2 * np.maximum(below, above)).any())

    @cached_property
    def heat_capacity(self) -> Curve:
        """In J/(m3 K), by temperature. It is level beyond the table, so that it stays positive."""
        T = np.concatenate([[0.0], self.temperatures, [2 * self.temperatures[-1]]])
        return Curve(T, np.pad(self.mean("heat_capacity", self.temperatures), 1, mode="edge"))

    @cached_property
    def enthalpy(self) -> Curve:
        """The enthalpy in J/m3, by temperature."""
        return Curve(self.temperatures, self._integral("heat_capacity"))

    @cached_property
    def temperature(self) -> Curve:
        """The temperature, by enthalpy."""
        return Curve(self._integral("heat_capacity"), self.temperatures)

    @cached_property
    def conduction(self) -> Curve:
        """The integral of the conductivity in W/m, by temperature."""
        return Curve(
            self.temperatures, self._integral("conductivity"), self.mean("conductivity", self.temperatures)
        )

    @cached_property
    def resistivity(self) -> Curve:
        """In ohm m of the whole section, by temperature: the normal metals in parallel."""
        T, metals = self.temperatures, [(solid, share) for solid, share in self.parts if solid.is_conductor]
        if not metals:
            names = " and ".join(solid.name for solid, _ in self.parts)
            raise PropertyError(f"There is no resistivity for {names}, so no current can flow there.")
        conductances = [share / solid.resistivity(T, self.B, warn=False) for solid, share in metals]
        return Curve(T, 1 / np.sum(conductances, axis=0))

    def range_messages(
        self, T: ArrayLike, quantities: Iterable[str] = ("heat_capacity", "conductivity")
    ) -> list[str]:
        """Where these properties are used outside their ranges at the temperatures of a result."""
        extremes, messages = np.maximum([np.min(T), np.max(T)], 1e-3), []
        for quantity in quantities:
            for solid, _ in self.parts:
                if quantity != "resistivity" or solid.is_conductor:
                    inside = np.clip(extremes, *solid.valid_range(quantity))
                    used = np.where(np.abs(extremes / inside - 1) < _RANGE_TOLERANCE, inside, extremes)
                    messages += solid.range_messages(used, self.B, [quantity])
        return list(dict.fromkeys(messages))

    def _integral(self, quantity: str) -> Array:
        T = self.temperatures
        half = np.diff(T) / 2
        values = self.mean(quantity, T[:-1, None] + half[:, None] * (1 + _GAUSS_NODES))
        running = np.append(0.0, np.cumsum(half * (values @ _GAUSS_WEIGHTS)))
        return running - running[np.searchsorted(T, self.T_rest)]


def _table_knots(solid: Solid) -> Array:
    """The points of a user's tables, and enough between them for cubics to follow each power law."""
    T = np.unique(solid.table_temperatures())
    if not T.size:
        return T
    quantities = ["heat_capacity", "conductivity", *["resistivity"] * solid.is_conductor]
    values = np.array([getattr(solid, quantity)(T, warn=False) for quantity in quantities])
    changes = np.abs(np.diff(np.log(values[values.all(axis=1)]))).max(axis=0)
    counts = np.ceil(changes / _STEEPEST).astype(int) + 1
    # A knot close on each side of a point keeps its kink from bending the cubics beside it.
    close = np.diff(T) / counts / 100
    between = map(np.geomspace, T[:-1], T[1:], counts)
    return np.concatenate([T, T[:-1] + close, T[1:] - close, *between])


_kept = lru_cache(maxsize=128)(SolidTables)


def blend_tables(
    parts: Iterable[tuple[Solid, float]], B: float = 0.0, T_rest: float = _COLDEST
) -> SolidTables:
    """The tables of several materials, each with its share of the section."""
    return _kept(tuple((solid, float(share)) for solid, share in parts if share), float(B), float(T_rest))


def solid_tables(material: Solid, B: float = 0.0, T_rest: float = _COLDEST) -> SolidTables:
    """The tables of one material. Components with equal arguments share them, and are evaluated together."""
    return blend_tables([(material, 1.0)], B, T_rest)
