"""The lattice of a StateTable, and the exact states at its nodes.

Two edges divide the (p, h) plane into a cold side, a middle and a warm side. Up to just under the critical
pressure they are the saturation lines. From there they go on as two isochores, about 3 % apart, so that one
scheme covers every pressure. A side's coordinate u is zero on its edge:

    cold    u = (h_cold - h) / (h_cold - h_floor), where h_floor lies just below the lowest temperature
    warm    u = ln(1 + (h - h_warm) / h_scale)

Each node is solved from the one before it on its isobar, so no node depends on the order of look-ups.
"""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cryonet.errors import PropertyError
from cryonet.fluids.coolprop_states import coolprop, property_errors, read_output, shared_state
from cryonet.fluids.state_table.splines import Array

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

COLD, WARM = 0, 1
PROPERTIES = ("temperature", "specific volume", "specific heat", "thermal conductivity", "viscosity")

_TRANSPORT = {"thermal conductivity": "conductivity", "viscosity": "viscosity"}
_DOME_TOP = 0.9999  # Of the critical pressure.
_FLOOR = 0.99  # Of the lowest temperature: it leaves the cold side a width at the triple point.
_NUDGE = 1e-3  # Of a cell: the step of the differences that give a node's slopes.
_STEEPEST = np.array([[math.inf, _NUDGE], [_NUDGE, _NUDGE**2]])[..., None]  # A factor of e across a cell.


class _Point(NamedTuple):
    rho: float
    T: float
    h: float


class _Isobar(NamedTuple):
    p: float
    edges: tuple[_Point, _Point]
    h_floor: float


class Lattice:
    """Knots in ln p (`rows`) and in each side's u (`columns`), and the data at them."""

    def __init__(self, fluid: "Cryogen") -> None:
        self.fluid = fluid
        self._cp = cp = coolprop()
        state = self._state()

        self.p_min = fluid.p_triple
        self.p_max = min(fluid.p_max, max(30e6, 2 * fluid.p_critical))
        self.T_max = min(fluid.T_max, 1000.0)
        self.h_scale = 0.5 * state.gas_constant() / state.molar_mass() * fluid.T_critical
        self.pressures, self._top = _pressures(self.p_min, fluid.p_critical, self.p_max)
        self.rows = np.log(self.pressures)

        with property_errors(f"a table of {fluid.name}"):
            vapour = self._saturated(self.p_min)[WARM]
            state.update(cp.DmassT_INPUTS, vapour.rho, self.T_max)
            u_max = math.log1p(1.05 * (read_output(state, "hmass") - vapour.h) / self.h_scale)
        # Graded towards the edges, where cp peaks, and towards the floor, where helium's cp is small.
        cold = 1 - np.cos(np.linspace(0, math.pi / 2, 37)) ** 2.8
        warm = np.concatenate([[0, 0.02, 0.05, 0.1], np.linspace(0.17, u_max, math.ceil(u_max / 0.1))])
        self.columns = (cold, warm)

        self.missing = {name for name, output in _TRANSPORT.items() if _fails(state, output)}
        self._isobars: dict[int, tuple[_Isobar, _Isobar]] = {}
        self._nodes: dict[tuple[int, int], list[tuple[_Point, Array]]] = {}

    def nudge(self, row: int) -> float:
        """The step in ln p that gives slopes on this row."""
        cell = min(row, len(self.rows) - 2)
        return _NUDGE * (self.rows[cell + 1] - self.rows[cell])

    def enthalpies(self, row: int) -> Array:
        """h_cold, h_warm and h_floor, above their slopes in ln p."""
        here, above = (np.array([i.edges[0].h, i.edges[1].h, i.h_floor]) for i in self._isobar_pair(row))
        return np.array([here, (above - here) / self.nudge(row)])

    def node(self, side: int, row: int, column: int) -> Array:
        """The logarithms of PROPERTIES, indexed by [order in ln p, order in u, property]."""
        nodes = self._nodes.setdefault((side, row), [])
        while len(nodes) <= column:
            start = nodes[-1][0] if nodes else self._isobar_pair(row)[0].edges[side]
            with property_errors(f"a table of {self.fluid.name} at {self.pressures[row]:.6g} Pa"):
                nodes.append(self._build_node(side, row, len(nodes), start))
        return nodes[column][1]

    def _state(self) -> Any:
        state = shared_state(self.fluid.name, "table")
        # With a phase imposed, a (rho, T) update is one evaluation of the equation of state.
        state.specify_phase(self._cp.iphase_gas)
        return state

    def _build_node(self, side: int, row: int, column: int, point: _Point) -> tuple[_Point, Array]:
        knots = self.columns[side]
        u = float(knots[column])
        du = _NUDGE * float(abs(u - knots[abs(column - 1)]))
        values = np.empty((2, 2, len(PROPERTIES)))
        for i, isobar in enumerate(self._isobar_pair(row)):
            edge = isobar.edges[side]
            for j, at in enumerate((u, u + du)):
                rise = self.h_scale * math.expm1(at) if side == WARM else at * (isobar.h_floor - edge.h)
                point = self._solve(isobar.p, edge.h + rise, point) if at else edge
                values[i, j] = self._properties(point)
        values = np.log(values)
        values[1] -= values[0]
        values[:, 1] -= values[:, 0]
        # CoolProp's transport fits have small jumps, and cp a pole: a slope taken there would ruin a cell.
        values[..., 2:] = np.clip(values[..., 2:], -_STEEPEST, _STEEPEST)
        values[1] /= self.nudge(row)
        values[:, 1] /= du
        return point, values

    def _properties(self, point: _Point) -> list[float]:
        state = self._state()
        state.update(self._cp.DmassT_INPUTS, point.rho, point.T)
        values = [point.T, 1 / point.rho, state.cpmass()]
        for name, output in _TRANSPORT.items():
            values.append(1.0 if name in self.missing else read_output(state, output))
        for name, value in zip(PROPERTIES, values, strict=True):
            if not 0 < value < math.inf:
                raise PropertyError(
                    f"CoolProp gives a {name} of {value:.6g} for {self.fluid.name} at {point.T:.6g} K and "
                    f"{point.rho:.6g} kg/m3."
                )
        return values

    def _isobar_pair(self, row: int) -> tuple[_Isobar, _Isobar]:
        if row not in self._isobars:
            p = float(self.pressures[row])
            with property_errors(f"a table of {self.fluid.name} at {p:.6g} Pa"):
                self._isobars[row] = self._isobar(row, p), self._isobar(row, p * math.exp(self.nudge(row)))
        return self._isobars[row]

    def _isobar(self, row: int, p: float) -> _Isobar:
        if row < self._top:
            cold, warm = self._saturated(p)
        else:
            cold, warm = (self._on_isochore(p, top) for top in self._saturated(self.pressures[self._top]))
        T_floor = _FLOOR * self.fluid.T_min(min(p, self.p_max))
        return _Isobar(p, (cold, warm), self._on_isotherm(p, T_floor).h)

    def _saturated(self, p: float) -> tuple[_Point, _Point]:
        flash, cp = shared_state(self.fluid.name), self._cp
        flash.update(cp.PQ_INPUTS, p, 0)
        offset = read_output(flash, "hmass") - flash.hmass()
        liquid, vapour = (
            _Point(read(cp.iDmass), flash.T(), read(cp.iHmass) + offset)
            for read in (flash.saturated_liquid_keyed_output, flash.saturated_vapor_keyed_output)
        )
        return liquid, vapour

    def _on_isochore(self, p: float, start: _Point) -> _Point:
        state, cp, T = self._state(), self._cp, start.T
        for _ in range(50):
            state.update(cp.DmassT_INPUTS, start.rho, T)
            step = (p - state.p()) / state.first_partial_deriv(cp.iP, cp.iT, cp.iDmass)
            if abs(step) < 1e-13 * T:
                return _Point(start.rho, T, read_output(state, "hmass"))
            T += step
        raise ValueError("no state was found on the critical isochore")

    def _on_isotherm(self, p: float, T: float) -> _Point:
        state, cp = self._state(), self._cp
        rho = self._saturated(self.p_min)[COLD].rho
        for _ in range(50):
            state.update(cp.DmassT_INPUTS, rho, T)
            step = (p - state.p()) / state.first_partial_deriv(cp.iP, cp.iDmass, cp.iT)
            if abs(step) < 1e-13 * rho:
                return _Point(rho, T, read_output(state, "hmass"))
            rho += min(step, 0.1 * rho)
        raise ValueError("no liquid was found at the lowest temperature")

    def _solve(self, p: float, h: float, start: _Point) -> _Point:
        """Newton's method in (rho, T), which unlike CoolProp's flash is regular at the critical point."""
        state, cp, rho, T = self._state(), self._cp, start.rho, start.T
        slope, inputs, iP, iH, iD, iT = (
            state.first_partial_deriv,
            cp.DmassT_INPUTS,
            cp.iP,
            cp.iHmass,
            cp.iDmass,
            cp.iT,
        )
        for _ in range(50):
            state.update(inputs, rho, T)
            dp, dh = p - state.p(), h - read_output(state, "hmass")
            d_rho = slope(iD, iP, iH) * dp + slope(iD, iH, iP) * dh
            d_T = slope(iT, iP, iH) * dp + slope(iT, iH, iP) * dh
            size = max(abs(d_rho) / rho, abs(d_T) / T)
            damping = 0.2 / max(size, 0.2)
            rho, T = rho + damping * d_rho, T + damping * d_T
            if size < 1e-7:  # Convergence is quadratic, so this last step has reached round-off.
                return _Point(rho, T, h)
        raise ValueError(f"no state was found at {h:.6g} J/kg")


def _pressures(lowest: float, critical: float, highest: float) -> tuple[Array, int]:
    """Pressures that close in geometrically on the critical one from both sides, and the dome's top row."""
    first, last = math.log(lowest / (critical - lowest)), math.log(_DOME_TOP / (1 - _DOME_TOP))
    below = critical / (1 + np.exp(-np.linspace(first, last, math.ceil((last - first) / 0.2))))
    below[0] = lowest
    first, last = math.log((1 - _DOME_TOP) * critical), math.log(highest - below[-1])
    above = below[-1] + np.exp(np.linspace(first, last, math.ceil((last - first) / 0.2)))
    return np.concatenate([below, above]), len(below) - 1


def _fails(state: Any, output: str) -> bool:
    try:
        read_output(state, output)
    except ValueError:
        return True
    return False
