"""Fast properties of (p, h), with derivatives, for the Newton solves of flow networks."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.errors import PropertyError
from cryonet.fluids.cryogen import Cryogen
from cryonet.fluids.state_table.nodes import COLD, PROPERTIES, WARM, Lattice
from cryonet.fluids.state_table.splines import Array, Indices, LazyCells, LazyCurves, cubic, hermite, locate

__all__ = ["StateTable"]

_HOLD = 0.998  # Of the critical pressure: saturation functions are constant from the next knot up.
_H_LIMIT = 1e12  # J/kg: holding h here keeps the extrapolation from overflowing.
# How far in u each of PROPERTIES follows its tangent below the data; helium's last three are steep there.
_BEND = np.array([[0.05], [0.05], [0.001], [0.001], [0.001]])
_CHECK_TOLERANCE = 1e-3  # In T: a state on the boundary must pass despite the error of interpolation.
_REMEMBERED = 12  # Calls: the equations of a network look up a few arrays of states, each several times.

WithSlope = tuple[Array, Array]
WithSlopes = tuple[Array, Array, Array]


class StateTable:
    """A fluid's liquid, homogeneous two-phase, vapour and supercritical states. Get it as `Cryogen.table`.

    Functions of (p, h) return (value, d/dp, d/dh) and functions of p return (value, d/dp), as read-only
    arrays in the shape of the arguments. The derivatives are those of the interpolant, which is C1 within a
    phase. No look-up raises for a state outside the data, as a Newton iterate may be: it extrapolates in h
    and holds p at the table's end. Call `check` on the final state.

    >>> table = Cryogen("ParaHydrogen").table
    >>> h_l, h_v = table.h_l(7e5)[0], table.h_v(7e5)[0]
    >>> T, dT_dp, dT_dh = table.temperature(7e5, [h_l - 5e4, (h_l + h_v) / 2, h_v + 5e4])
    >>> T.round(1)
    array([26.1, 29. , 31.5])
    """

    def __init__(self, fluid: Cryogen) -> None:
        self.fluid = fluid
        self._lattice = lattice = Lattice(fluid)
        rows, count = lattice.rows, len(PROPERTIES)
        self._enthalpies = LazyCurves(rows, 3, lattice.enthalpies)
        self._edges = LazyCurves(rows, 2 * count, self._edge_node)
        self._sides = [
            LazyCells((len(rows) - 1) * (len(knots) - 1), (4, 4, count), partial(self._patch, side))
            for side, knots in enumerate(lattice.columns)
        ]
        self._hold = int(lattice.pressures.searchsorted(_HOLD * fluid.p_critical))
        self._states = _Remembering(self._look_up)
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

    def T_sat(self, p: ArrayLike) -> WithSlope:
        """Saturation temperature, K. Every saturation function is constant from 0.999 p_critical up."""
        return self._phases(p)[0]

    def rho_l(self, p: ArrayLike) -> WithSlope:
        """Density of the saturated liquid, kg/m3."""
        return self._phases(p)[1]

    def rho_v(self, p: ArrayLike) -> WithSlope:
        """Density of the saturated vapour, kg/m3."""
        return self._phases(p)[2]

    def h_l(self, p: ArrayLike) -> WithSlope:
        """Enthalpy of the saturated liquid, J/kg."""
        return self._phases(p)[3]

    def h_v(self, p: ArrayLike) -> WithSlope:
        """Enthalpy of the saturated vapour, J/kg."""
        return self._phases(p)[4]

    def sigma(self, p: ArrayLike) -> WithSlope:
        """Surface tension, N/m."""
        return self._sigma(p)[0]

    def nucleate_coefficient(self, p: ArrayLike) -> WithSlope:
        """Kutateladze's C in q = C dT^2.5, W/(m2 K^2.5)."""
        return self._nucleate(p)[0]

    def check(self, p: ArrayLike, h: ArrayLike) -> None:
        """Raise PropertyError if any of these states lies outside the data."""
        lattice, name = self._lattice, self.fluid.name
        p, h = (np.ravel(a) for a in np.broadcast_arrays(np.asarray(p, float), np.asarray(h, float)))
        outside = ~((p >= lattice.p_min) & (p <= lattice.p_max))
        if outside.any():
            raise PropertyError(
                f"{name} at {p[outside][0]:.6g} Pa is outside its flow properties, which run from "
                f"{lattice.p_min:.6g} to {lattice.p_max:.6g} Pa."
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
        return self._states(p, h)[PROPERTIES.index(name)]

    def _rows(self, p: Array, p_max: float) -> tuple[Indices, Array, Array]:
        """Each pressure's cell, its offset in ln p, and d(ln p)/dp, which is zero where p is held."""
        held = np.minimum(np.maximum(p, self._lattice.p_min), p_max)
        return *locate(self._lattice.rows, np.log(held)), (held == p) / held

    def _look_up(self, p: Array, h: Array) -> Array:
        """Every property, indexed by [property, value or d/dp or d/dh, state]."""
        row, s, per_pascal = self._rows(p, self._lattice.p_max)
        held = np.minimum(np.maximum(h, -_H_LIMIT), _H_LIMIT)
        enthalpies, slopes = self._enthalpies(row, s)
        cold, warm = held <= enthalpies[COLD], held >= enthalpies[WARM]
        result = np.empty((len(PROPERTIES), 3, len(p)))
        for region, evaluate in ((cold, self._cold), (warm, self._warm), (~(cold | warm), self._mixture)):
            where = _selection(region)
            if where is not None:
                parts = evaluate(row[where], s[where], held[where], enthalpies[:, where], slopes[:, where])
                for order, part in enumerate(parts):
                    result[:, order, where] = part
        result[:, 1] *= per_pascal
        result[:, 2] *= held == h
        return result

    def _cold(self, row: Indices, s: Array, h: Array, enthalpies: Array, slopes: Array) -> WithSlopes:
        (edge, _, floor), (edge_s, _, floor_s) = enthalpies, slopes
        u_h = 1 / (floor - edge)
        u = (h - edge) * u_h
        return self._one_phase(COLD, row, s, u, -(edge_s + u * (floor_s - edge_s)) * u_h, u_h)

    def _warm(self, row: Indices, s: Array, h: Array, enthalpies: Array, slopes: Array) -> WithSlopes:
        rise, scale = h - enthalpies[WARM], self._lattice.h_scale
        u_h = 1 / (scale + rise)
        return self._one_phase(WARM, row, s, np.log1p(rise / scale), -slopes[WARM] * u_h, u_h)

    def _one_phase(self, side: int, row: Indices, s: Array, u: Array, u_s: Array, u_h: Array) -> WithSlopes:
        knots = self._lattice.columns[side]
        column, t = locate(knots, np.minimum(u, knots[-1]))
        in_u, in_u_s = cubic(self._sides[side][row * (len(knots) - 1) + column], s)
        log, log_u = cubic(in_u, t)
        log_s, log_su = cubic(in_u_s, t)
        if u.max() > knots[-1]:
            # The tangent, bent into a power law in h, which neither overflows nor levels off.
            beyond = np.maximum(u - knots[-1], 0)
            reach, reach_u = beyond, np.ones(1)
            if side == COLD:
                reach, reach_u = _BEND * np.arcsinh(beyond / _BEND), 1 / np.hypot(1, beyond / _BEND)
            log, log_s, log_u = log + log_u * reach, log_s + log_su * reach, log_u * reach_u
        value = np.exp(log)
        return value, value * (log_s + log_u * u_s), value * log_u * u_h

    def _mixture(self, row: Indices, s: Array, h: Array, enthalpies: Array, slopes: Array) -> WithSlopes:
        (h_l, h_v, _), (h_l_s, h_v_s, _) = enthalpies, slopes
        x_h = 1 / (h_v - h_l)
        x = (h - h_l) * x_h
        x_s = -(h_l_s + x * (h_v_s - h_l_s)) * x_h
        logs, logs_s = self._edges(row, s)
        edges = np.exp(logs).reshape(2, len(PROPERTIES), -1)
        (liquid, vapour), (liquid_s, vapour_s) = edges, edges * logs_s.reshape(edges.shape)
        jump = vapour - liquid
        value, value_s, value_h = (
            liquid + x * jump,
            liquid_s + x * (vapour_s - liquid_s) + x_s * jump,
            x_h * jump,
        )
        value[-1] = 1 / value[-1]
        value_s[-1] *= -(value[-1] ** 2)
        value_h[-1] *= -(value[-1] ** 2)
        return value, value_s, value_h

    def _edge_node(self, row: int) -> Array:
        """Both edges' logarithms, with 1/mu in the place of mu, so that all of them mix linearly."""
        signs = [-1 if name == "viscosity" else 1 for name in PROPERTIES]
        return np.hstack([self._lattice.node(side, row, 0)[:, 0] * signs for side in (COLD, WARM)])

    def _patch(self, side: int, cell: int) -> Array:
        """A cell's bicubic, indexed by [power of the offset in ln p, power of the offset in u, property]."""
        rows, knots = self._lattice.rows, self._lattice.columns[side]
        row, column = divmod(cell, len(knots) - 1)
        corners = np.empty((4, 4, len(PROPERTIES)))
        for i in (0, 1):
            for j in (0, 1):
                corners[2 * i : 2 * i + 2, 2 * j : 2 * j + 2] = self._lattice.node(side, row + i, column + j)
        along_u = hermite(knots[column + 1] - knots[column]) @ corners
        return (hermite(rows[row + 1] - rows[row]) @ along_u.reshape(4, -1)).reshape(corners.shape)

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
            row, s, per_pascal = self._rows(p, lattice.pressures[hold])
            values, slopes = curves(row, s)
            values[:positive] = np.exp(values[:positive])
            slopes[:positive] *= values[:positive]
            return np.stack([values, slopes * per_pascal], axis=1)

        return _Remembering(look_up)


class _Remembering:
    """Calls a function of flat arrays, gives its rows the arguments' shape, and remembers recent calls."""

    def __init__(self, function: Callable[..., Array]) -> None:
        self._function = function
        self._known: dict[Any, Any] = {}

    def __call__(self, *arguments: ArrayLike) -> Any:
        arrays = [np.asarray(argument, dtype=float) for argument in arguments]
        key = tuple((a.shape, a.tobytes()) for a in arrays)  # By value: a solver updates its arrays in place.
        rows = self._known.get(key)
        if rows is None:
            if arrays[0].shape != arrays[-1].shape:
                arrays = list(np.broadcast_arrays(*arrays))
            result = self._function(*(a.ravel() for a in arrays))
            result = result.reshape(result.shape[:2] + arrays[0].shape)
            result.flags.writeable = False
            rows = [tuple(row) for row in result]
            self._known = dict(list(self._known.items())[1 - _REMEMBERED :]) | {key: rows}
        return rows


def _selection(mask: Any) -> slice | Indices | None:
    """The cheapest index that selects the true entries; None if there are none."""
    (where,) = mask.nonzero()
    if not len(where):
        return None
    return slice(where[0], where[-1] + 1) if where[-1] - where[0] + 1 == len(where) else where
