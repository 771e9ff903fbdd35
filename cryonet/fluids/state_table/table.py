"""Fast properties of (p, h), with derivatives, for the Newton solves of flow networks."""

from collections.abc import Callable
from functools import cache, cached_property
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.errors import PropertyError
from cryonet.fluids.state_table.nodes import COLD, PROPERTIES, WARM, Lattice
from cryonet.fluids.state_table.splines import BUILDING, Array, LazyCurves, hermite, locate

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

__all__ = ["StateTable"]

_HOLD = 0.998  # Of the critical pressure: saturation functions are constant from the next knot up.
_CHECK_TOLERANCE = 1e-3  # In T: a state on the boundary must pass despite the error of interpolation.
_REMEMBERED = 32  # Calls: the equations of a network look up a few arrays of states, each several times.

WithSlope = tuple[Array, Array]
WithSlopes = tuple[Array, Array, Array]


class StateTable:
    """A fluid's liquid, homogeneous two-phase, vapour and supercritical states. Get it as `Cryogen.table`.

    Functions of (p, h) return (value, d/dp, d/dh) and functions of p return (value, d/dp), as read-only
    arrays in the shape of the arguments. The derivatives are those of the interpolant, which is C1 within a
    phase. No look-up raises for a state outside the data, as a Newton iterate may be: it extrapolates in h
    and holds p at the table's end. Call `check` on the final state.

    >>> from cryonet.fluids import Cryogen
    >>> table = Cryogen("ParaHydrogen").table
    >>> h_l, h_v = table.h_l(7e5)[0], table.h_v(7e5)[0]
    >>> T, dT_dp, dT_dh = table.temperature(7e5, [h_l - 5e4, (h_l + h_v) / 2, h_v + 5e4])
    >>> T.round(1)
    array([26.1, 29. , 31.5])
    """

    def __init__(self, fluid: "Cryogen") -> None:
        self.fluid = fluid
        self._lattice = lattice = Lattice(fluid)
        self._knots = np.concatenate([lattice.rows, *lattice.columns])
        self._layout = np.cumsum([len(lattice.rows), len(lattice.columns[COLD])], dtype=np.int64)
        self._limits = np.array([lattice.p_min, lattice.p_max, lattice.h_scale, fluid.p_critical])
        # Cells are filled on first use. The last column of `_ready` stands for the row's lines.
        rows, columns, count = len(lattice.rows) - 1, sum(map(len, lattice.columns)), len(PROPERTIES)
        self._lines = np.zeros((rows, 4 + 2 * count, 4))
        self._patches = np.zeros((rows, columns, count, 4, 4))
        self._ready = np.zeros((rows, columns), dtype=bool)
        self.p_min, self.p_max, self.T_max = lattice.p_min, lattice.p_max, lattice.T_max
        self._hold = int(lattice.pressures.searchsorted(_HOLD * fluid.p_critical))
        self._states = _Remembering(self._look_up)
        self._pressures = _Remembering(self._invert)
        self._enthalpies = _Remembering(self._by_temperature)
        self._phases = self._saturation_curves("T", "rho_l", "rho_v", "h_l", "h_v")
        self._sigma = self._saturation_curves("sigma")
        self._nucleate = self._saturation_curves("nucleate_coefficient")

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.fluid, "table")

    def temperature(self, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        """Temperature, K."""
        return self._property("temperature", p, h)

    def specific_volume(self, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        """Specific volume, m3/kg."""
        return self._property("specific volume", p, h)

    def specific_heat(self, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        """Specific heat at constant pressure, J/(kg K); of two phases, their mean by mass."""
        return self._property("specific heat", p, h)

    def conductivity(self, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        """Thermal conductivity, W/(m K); of two phases, their mean by mass."""
        return self._property("thermal conductivity", p, h)

    def viscosity(self, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        """Viscosity, Pa s; of two phases, McAdams' 1/mu = x/mu_v + (1 - x)/mu_l."""
        return self._property("viscosity", p, h)

    def sound_speed(self, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        """Speed of sound, m/s; of two phases, that in equilibrium. Its slopes are given as zero."""
        volume, by_p, by_h = self.specific_volume(p, h)
        speed = volume / np.sqrt(np.abs(by_p + volume * by_h))
        return speed, np.zeros_like(speed), np.zeros_like(speed)

    def pressure(self, density: ArrayLike, energy: ArrayLike) -> WithSlopes:
        """Pressure, Pa, by density and specific internal energy: the inverse of `specific_volume`."""
        return self._pressures(0, density, energy)

    def enthalpy(self, p: ArrayLike, T: ArrayLike) -> WithSlopes:
        """Enthalpy, J/kg, by pressure and temperature: the inverse of `temperature`."""
        return self._enthalpies(0, p, T)

    def liquid_enthalpy(self, p: ArrayLike, T: ArrayLike) -> WithSlopes:
        """The same, but that of the saturated liquid above the boiling point."""
        return self._enthalpies(1, p, T)

    def T_min(self, p: ArrayLike) -> WithSlope:
        """The lowest temperature with data, K, to about 0.1 %. Its slope is given as zero."""
        lowest = np.interp(np.asarray(p, dtype=float), self._lattice.pressures, self._lowest_temperatures)
        return lowest, np.zeros_like(lowest)

    def T_sat(self, p: ArrayLike) -> WithSlope:
        """Saturation temperature, K. Every saturation function is constant from 0.999 p_critical up."""
        return self._phases(0, p)

    def rho_l(self, p: ArrayLike) -> WithSlope:
        """Density of the saturated liquid, kg/m3."""
        return self._phases(1, p)

    def rho_v(self, p: ArrayLike) -> WithSlope:
        """Density of the saturated vapour, kg/m3."""
        return self._phases(2, p)

    def h_l(self, p: ArrayLike) -> WithSlope:
        """Enthalpy of the saturated liquid, J/kg."""
        return self._phases(3, p)

    def h_v(self, p: ArrayLike) -> WithSlope:
        """Enthalpy of the saturated vapour, J/kg."""
        return self._phases(4, p)

    def sigma(self, p: ArrayLike) -> WithSlope:
        """Surface tension, N/m."""
        return self._sigma(0, p)

    def nucleate_coefficient(self, p: ArrayLike) -> WithSlope:
        """Kutateladze's C in q = C dT^2.5, W/(m2 K^2.5)."""
        return self._nucleate(0, p)

    def check(self, p: ArrayLike, h: ArrayLike) -> None:
        """Raise PropertyError if any of these states lies outside the data."""
        lattice, name = self._lattice, self.fluid.name
        p, h = (np.ravel(a) for a in np.broadcast_arrays(np.asarray(p, float), np.asarray(h, float)))
        outside = ~((p >= lattice.p_min) & (p <= lattice.p_max))
        if outside.any():
            end = "lambda point, below which it is He II" if name == "Helium" else "triple point"
            why = f" They begin at its {end}." if p[outside][0] < lattice.p_min else ""
            raise PropertyError(
                f"{name} at {p[outside][0]:.6g} Pa is outside its flow properties, which run from "
                f"{lattice.p_min:.6g} to {lattice.p_max:.6g} Pa.{why}"
            )
        if not np.isfinite(h).all():
            raise PropertyError(f"The enthalpy of {name} is not a finite number.")
        T = self.temperature(p, h)[0]
        if (lattice.T_max * (1 + _CHECK_TOLERANCE) < T).any():
            raise PropertyError(
                f"{name} at {p[T.argmax()]:.6g} Pa and {h[T.argmax()]:.6g} J/kg is hotter than "
                f"{lattice.T_max:.6g} K, where its flow properties end."
            )
        # The lowest temperature rises with pressure, so few states need a look of their own.
        for i in np.flatnonzero(self.fluid.T_min(p.max(initial=lattice.p_min)) > T):
            self.fluid.check_temperature(p[i], T[i] * (1 + _CHECK_TOLERANCE))

    def _property(self, name: str, p: ArrayLike, h: ArrayLike) -> WithSlopes:
        if name in self._lattice.missing:
            raise PropertyError(f"CoolProp has no {name} for {self.fluid.name}.")
        return self._states(PROPERTIES.index(name), p, h)

    @cached_property
    def _lowest_temperatures(self) -> Array:
        return np.array([self.fluid.T_min(min(p, self.p_max)) for p in self._lattice.pressures])

    def _look_up(self, p: Array, h: Array) -> Array:
        """Every property, indexed by [property, value or d/dp or d/dh, state]."""
        return self._run(_loops().state_loop(), len(PROPERTIES), p, h)

    def _invert(self, density: Array, energy: Array) -> Array:
        return self._run(_loops().pressure_loop(), 1, density, energy)

    def _by_temperature(self, p: Array, T: Array) -> Array:
        return self._run(_loops().enthalpy_loop(), 2, p, T)

    def _run(self, loop: Callable[..., tuple[int, int]], count: int, a: Array, b: Array) -> Array:
        """Run a loop over all points, and fill the cells that it finds missing."""
        table = self._limits, self._knots, self._layout, self._lines, self._patches, self._ready
        result, point = np.empty((count, 3, a.size)), 0
        while True:
            point, missing = loop(*table, point, a, b, result)
            if point == a.size:
                return result
            with BUILDING:
                self._fill(*divmod(missing, self._ready.shape[1]))

    def _fill(self, row: int, column: int) -> None:
        lattice = self._lattice
        along_p = hermite(lattice.rows[row + 1] - lattice.rows[row])
        if column == self._ready.shape[1] - 1:
            self._lines[row] = (along_p @ np.vstack([self._line_node(row), self._line_node(row + 1)])).T
        else:
            cold_knots = len(lattice.columns[COLD])
            side, first = (COLD, column) if column < cold_knots else (WARM, column - cold_knots)
            corners = np.empty((4, 4, len(PROPERTIES)))
            for i in (0, 1):
                for j in (0, 1):
                    corners[2 * i : 2 * i + 2, 2 * j : 2 * j + 2] = lattice.node(side, row + i, first + j)
            along_u = hermite(lattice.columns[side][first + 1] - lattice.columns[side][first])
            # By property, power of the offset in u, and power of the offset in ln p.
            self._patches[row, column] = along_u @ corners.T @ along_p.T
        self._ready[row, column] = True

    def _line_node(self, row: int) -> Array:
        """The enthalpies, and both edges' logarithms. 1/mu stands for mu, so that all mix linearly."""
        signs = [-1 if name == "viscosity" else 1 for name in PROPERTIES]
        edges = [self._lattice.node(side, row, 0)[:, 0] * signs for side in (COLD, WARM)]
        enthalpies = self._lattice.enthalpies(row)
        return np.hstack([enthalpies[:, :3], *edges, enthalpies[:, -1:]])

    def _saturation_curves(self, *names: str) -> "_Remembering":
        """A look-up of these attributes of Saturation. Enthalpies come last, and all others are positive."""
        lattice, hold = self._lattice, self._hold
        positive = sum(not name.startswith("h_") for name in names)

        def node(row: int) -> Array:
            row = min(row, hold)
            p = lattice.pressures[row] * np.exp([0, lattice.nudge(row)])
            values = np.array(self.fluid.saturated(p, *names))
            values[:positive] = np.log(values[:positive])
            here, above = values.T
            return np.array([here, (above - here) / lattice.nudge(row) * (row < hold)])

        curves = LazyCurves(lattice.rows, len(names), node)

        def look_up(p: Array) -> Array:
            held = np.minimum(np.maximum(p, lattice.p_min), lattice.pressures[hold])
            values, slopes = curves(*locate(lattice.rows, np.log(held)))
            values[:positive] = np.exp(values[:positive])
            slopes[:positive] *= values[:positive]
            return np.stack([values, slopes * (held == p) / held], axis=1)

        return _Remembering(look_up)


class _Remembering:
    """Calls a function of flat arrays, gives its rows the arguments' shape, and remembers recent calls."""

    def __init__(self, function: Callable[..., Array]) -> None:
        self._function = function
        self._known: dict[Any, Array] = {}

    def __call__(self, row: int, *arguments: ArrayLike) -> Any:
        arrays = [np.asarray(argument, dtype=float) for argument in arguments]
        first, last = arrays[0], arrays[-1]
        key = first.shape, last.shape, first.tobytes(), last.tobytes()  # A solver updates arrays in place.
        result = self._known.get(key)
        if result is None:
            if first.shape != last.shape:
                arrays = list(np.broadcast_arrays(*arrays))
            result = self._function(*[array.flatten() for array in arrays])
            result = result.reshape(result.shape[:2] + arrays[0].shape)
            result.setflags(write=False)
            if len(self._known) >= _REMEMBERED:
                self._known = {}
            self._known[key] = result
        if result.shape[1] == 2:
            return result[row, 0], result[row, 1]
        return result[row, 0], result[row, 1], result[row, 2]


@cache
def _loops() -> ModuleType:
    """The compiled look-ups. numba is slow to import, so it waits for the first of them."""
    from cryonet.fluids.state_table import loops

    return loops
