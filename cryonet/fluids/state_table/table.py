"""Fast properties of (p, h), with derivatives, for the Newton solves of flow networks."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.errors import PropertyError
from cryonet.fluids.helium_cold import T_LOWEST
from cryonet.fluids.reader import reader_of
from cryonet.fluids.saturation import lack_of
from cryonet.fluids.state_table import loops
from cryonet.fluids.state_table.nodes import COLD, PROPERTIES, WARM, Lattice
from cryonet.fluids.state_table.splines import BUILDING, Array, hermite
from cryonet.native.array_calls import ArrayCall
from cryonet.native.lookups import LookupCall
from cryonet.native.procedures import Compiled
from cryonet.native.structs import Procedure

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

__all__ = ["StateTable"]

_HOLD = 0.998  # Of the critical pressure: saturation functions are constant from the next knot up.
_CHECK_TOLERANCE = 1e-3  # In T: a state on the boundary must pass despite the error of interpolation.
# By the name of its method: what each function of two arguments asks of the table,
_WANTED = {
    "temperature": PROPERTIES.index("temperature"),
    "specific_volume": PROPERTIES.index("specific volume"),
    "specific_heat": PROPERTIES.index("specific heat"),
    "conductivity": PROPERTIES.index("thermal conductivity"),
    "viscosity": PROPERTIES.index("viscosity"),
    "sound_speed": loops.SOUND_SPEED,
    "pressure": loops.PRESSURE,
    "enthalpy": loops.ENTHALPY,
    "liquid_enthalpy": loops.LIQUID_ENTHALPY,
}
# and the functions of pressure, in groups that are filled together.
_CURVES: tuple[tuple[str, ...], ...] = (
    ("T_sat", "rho_l", "rho_v", "h_l", "h_v"),
    ("sigma",),
    ("nucleate_coefficient",),
    ("T_min",),
)

WithDerivative = tuple[Array, Array]
WithDerivatives = tuple[Array, Array, Array]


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
        # Cells are filled on first use. The last column of `_ready` stands for the row's lines.
        rows, columns, count = len(lattice.rows) - 1, sum(map(len, lattice.columns)), len(PROPERTIES)
        self._lines = np.zeros((rows, loops.LINES, 4))
        self._patches = np.zeros((rows, columns, count, 4, 4))
        self._ready = np.zeros((rows, columns), dtype=bool)
        self.p_min, self.p_max, self.T_max = lattice.p_min, lattice.p_max, lattice.T_max
        self._hold = int(lattice.pressures.searchsorted(_HOLD * fluid.p_critical))
        self._table = loops.Table(
            p_min=lattice.p_min,
            p_max=lattice.p_max,
            h_scale=lattice.h_scale,
            p_critical=fluid.p_critical,
            knots=np.concatenate([lattice.rows, *lattice.columns]),
            cold_knots=len(lattice.rows),
            warm_knots=len(lattice.rows) + len(lattice.columns[COLD]),
            knot_count=len(lattice.rows) + columns,
            columns=columns,
            lines=self._lines,
            patches=self._patches,
            ready=self._ready,
        )
        self._cubics = {group: np.zeros((len(group), rows, 4)) for group in _CURVES}
        self._has_cubic = {group: np.zeros(rows, dtype=bool) for group in _CURVES}
        names = (*_WANTED, *(name for group in _CURVES for name in group))
        self._calls: dict[str, Any] = {name: ArrayCall(partial(self._procedure, name)) for name in names}

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.fluid, "table")

    def temperature(self, p: ArrayLike, h: ArrayLike) -> WithDerivatives:
        """Temperature, K."""
        return self._calls["temperature"](p, h)

    def specific_volume(self, p: ArrayLike, h: ArrayLike) -> WithDerivatives:
        """Specific volume, m3/kg."""
        return self._calls["specific_volume"](p, h)

    def specific_heat(self, p: ArrayLike, h: ArrayLike) -> WithDerivatives:
        """Specific heat at constant pressure, J/(kg K); of two phases, their mean by mass."""
        return self._calls["specific_heat"](p, h)

    def conductivity(self, p: ArrayLike, h: ArrayLike) -> WithDerivatives:
        """Thermal conductivity, W/(m K); of two phases, their mean by mass."""
        return self._calls["conductivity"](p, h)

    def viscosity(self, p: ArrayLike, h: ArrayLike) -> WithDerivatives:
        """Viscosity, Pa s; of two phases, McAdams' 1/mu = x/mu_v + (1 - x)/mu_l."""
        return self._calls["viscosity"](p, h)

    def sound_speed(self, p: ArrayLike, h: ArrayLike) -> WithDerivatives:
        """Speed of sound, m/s; of two phases, that in equilibrium. Its derivatives are given as zero."""
        return self._calls["sound_speed"](p, h)

    def pressure(self, density: ArrayLike, energy: ArrayLike) -> WithDerivatives:
        """Pressure, Pa, by density and specific internal energy: the inverse of `specific_volume`."""
        return self._calls["pressure"](density, energy)

    def enthalpy(self, p: ArrayLike, T: ArrayLike) -> WithDerivatives:
        """Enthalpy, J/kg, by pressure and temperature: the inverse of `temperature`."""
        return self._calls["enthalpy"](p, T)

    def liquid_enthalpy(self, p: ArrayLike, T: ArrayLike) -> WithDerivatives:
        """The same, but that of the saturated liquid above the boiling point."""
        return self._calls["liquid_enthalpy"](p, T)

    def T_min(self, p: ArrayLike) -> WithDerivative:
        """The lowest temperature with data, K, to about 0.1 %."""
        return self._calls["T_min"](p)

    def T_sat(self, p: ArrayLike) -> WithDerivative:
        """Saturation temperature, K. Every saturation function is constant from 0.999 p_critical up."""
        return self._calls["T_sat"](p)

    def rho_l(self, p: ArrayLike) -> WithDerivative:
        """Density of the saturated liquid, kg/m3."""
        return self._calls["rho_l"](p)

    def rho_v(self, p: ArrayLike) -> WithDerivative:
        """Density of the saturated vapour, kg/m3."""
        return self._calls["rho_v"](p)

    def h_l(self, p: ArrayLike) -> WithDerivative:
        """Enthalpy of the saturated liquid, J/kg."""
        return self._calls["h_l"](p)

    def h_v(self, p: ArrayLike) -> WithDerivative:
        """Enthalpy of the saturated vapour, J/kg."""
        return self._calls["h_v"](p)

    def sigma(self, p: ArrayLike) -> WithDerivative:
        """Surface tension, N/m."""
        return self._calls["sigma"](p)

    def nucleate_coefficient(self, p: ArrayLike) -> WithDerivative:
        """Kutateladze's C in q = C dT^2.5, W/(m2 K^2.5)."""
        return self._calls["nucleate_coefficient"](p)

    def check(self, p: ArrayLike, h: ArrayLike) -> None:
        """Raise PropertyError if any of these states lies outside the data."""
        lattice, name = self._lattice, self.fluid.name
        p, h = (np.ravel(a) for a in np.broadcast_arrays(np.asarray(p, float), np.asarray(h, float)))
        outside = ~((p >= lattice.p_min) & (p <= lattice.p_max))
        if outside.any():
            end = f"vapour pressure at {T_LOWEST} K" if name == "Helium" else "triple point, where it freezes"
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
        if self.fluid.given:
            reader_of(self.fluid).check_rows(T, h < (self.h_l(p)[0] + self.h_v(p)[0]) / 2)

    def compiled_lookup(self, method: Any, call: LookupCall, cells: int) -> Procedure | None:
        """How the stepping loop calls one of the methods above."""
        return self._procedure(method.__name__, call, cells) if method.__name__ in self._calls else None

    def _procedure(self, name: str, call: LookupCall, cells: int = 0) -> Procedure:
        if name not in _WANTED:
            return self._curve_procedure(name, call)
        wanted = _WANTED[name]
        if wanted < len(PROPERTIES) and PROPERTIES[wanted] in self._lattice.missing:
            raise lack_of(PROPERTIES[wanted], self.fluid.name)
        at = loops.TableCall(
            call=call, table=self._table, wanted=wanted, cells=cells, last_pressures=np.zeros(cells)
        )

        def fill() -> int:
            with BUILDING:
                self._fill(*divmod(at.missing, self._ready.shape[1]))
            return 1

        at.fill = fill
        return Compiled(loops.look_up, at)

    def _curve_procedure(self, name: str, call: LookupCall) -> Procedure:
        group = next(group for group in _CURVES if name in group)
        at = loops.CurveCall(
            call=call,
            table=self._table,
            p_max=self.p_max if name == "T_min" else self._lattice.pressures[self._hold],
            is_logarithm=not name.startswith("h_"),
            cubics=self._cubics[group][group.index(name)],
            ready=self._has_cubic[group],
        )

        def fill() -> int:
            with BUILDING:
                self._fill_curves(group, at.missing)
            return 1

        at.fill = fill
        return Compiled(loops.look_up_curve, at)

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

    def _fill_curves(self, group: tuple[str, ...], row: int) -> None:
        lattice = self._lattice
        width = lattice.rows[row + 1] - lattice.rows[row]
        if group == ("T_min",):  # A straight line, since it has corners.
            low, high = np.log(
                [self.fluid.T_min(min(p, self.p_max)) for p in lattice.pressures[row : row + 2]]
            )
            self._cubics[group][0, row] = low, (high - low) / width, 0.0, 0.0
        else:
            nodes = np.concatenate([self._saturation_node(group, each) for each in (row, row + 1)])
            self._cubics[group][:, row] = (hermite(width) @ nodes).T
        self._has_cubic[group][row] = True

    def _saturation_node(self, names: tuple[str, ...], row: int) -> Array:
        """The values, and their derivatives by ln p. All but the enthalpies are logarithms."""
        lattice, row = self._lattice, min(row, self._hold)
        p = lattice.pressures[row] * np.exp([0, lattice.nudge(row)])
        values = np.array(self.fluid.saturated(p, *(name.removesuffix("_sat") for name in names)))
        is_positive = np.array([not name.startswith("h_") for name in names])
        values[is_positive] = np.log(values[is_positive])
        here, above = values.T
        return np.array([here, (above - here) / lattice.nudge(row) * (row < self._hold)])
