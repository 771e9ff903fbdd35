"""The lattice of a StateTable, and the exact states at its nodes.

Two edges divide the (p, h) plane into a cold side, a middle and a warm side. Up to just under the critical
pressure they are the saturation lines. From there they go on as two isochores, about 3 % apart, so that one
scheme covers every pressure. A side's coordinate u is zero on its edge:

    cold    u = (h_cold - h) / (h_cold - h_floor), where h_floor lies just below the lowest temperature
    He II   u = 1 + (h_floor - h) / (h_floor - h_lowest): helium's h_floor is the lambda line
    warm    u = ln(1 + (h - h_warm) / h_scale)

A node that needs an initial guess takes the one before it, so no node depends on the order of look-ups.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from cryonet.errors import PropertyError
from cryonet.fluids.coolprop_states import State, property_errors, shared_state
from cryonet.fluids.reader import reader_of
from cryonet.fluids.state_table.helium_isobars import HeliumIsobars
from cryonet.fluids.state_table.isobars import Isobar, Isobars
from cryonet.fluids.state_table.splines import Array

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

COLD, WARM = 0, 1
PROPERTIES = ("temperature", "specific volume", "specific heat", "thermal conductivity", "viscosity")

_NUDGE = 1e-3  # Of a cell: the step of the differences that give a node's derivatives.
_STEEPEST = np.array([[math.inf, _NUDGE], [_NUDGE, _NUDGE**2]])[..., None]  # A factor of e across a cell.


class Lattice:
    """Knots in ln p (`rows`) and in each side's u (`columns`), and the data at them.

    Where a knot is doubled, the first belongs to the cell before it and the second to the cell after it.
    """

    def __init__(self, fluid: "Cryogen") -> None:
        self.fluid, state = fluid, shared_state(fluid.name)
        self.p_min = fluid.p_min
        self.p_max = min(fluid.p_max, max(30e6, 2 * fluid.p_critical))
        self.T_max = min(fluid.T_max, 1000.0)
        self.h_scale = 0.5 * state.gas_constant() / state.molar_mass() * fluid.T_critical
        with property_errors(f"a table of {fluid.name}"):
            self._source = source = (HeliumIsobars if fluid.name == "Helium" else Isobars)(fluid, self.p_max)
            vapour = source.triple_point[WARM]
            u_max = math.log1p(1.05 * (source.at(vapour.rho, self.T_max).h - vapour.h) / self.h_scale)
        self.pressures, self.rows = source.pressures, np.log(source.pressures)
        warm = np.concatenate([[0, 0.02, 0.05, 0.1], np.linspace(0.17, u_max, math.ceil(u_max / 0.1))])
        self.columns = (source.cold_knots, warm)
        self.missing = reader_of(fluid).missing
        self._isobars: dict[int, tuple[Isobar, Isobar]] = {}
        self._nodes: dict[tuple[int, int, int], tuple[State, Array]] = {}

    def nudge(self, row: int) -> float:
        """The step in ln p that gives derivatives on this row."""
        return _nudge(self.rows, row)

    def enthalpies(self, row: int) -> Array:
        """h_cold, h_warm, h_floor and, for helium, h_lowest, above their derivatives by ln p."""
        here, near = (np.array([i.edges[0].h, i.edges[1].h, *i.floors]) for i in self._isobar_pair(row))
        return np.array([here, (near - here) / self.nudge(row)])

    def node(self, side: int, row: int, column: int) -> Array:
        """The logarithms of PROPERTIES, indexed by [order in ln p, order in u, property]."""
        with property_errors(f"a table of {self.fluid.name} at {self.pressures[row]:.6g} Pa"):
            return self._node(side, row, column)[1]

    def _node(self, side: int, row: int, column: int) -> tuple[State, Array]:
        if (key := (side, row, column)) not in self._nodes:
            isobar = self._isobar_pair(row)[0]
            h = self._enthalpy(isobar, side, column, 0.0)
            needs_guess = column and not self._source.is_explicit(row, isobar, h)
            start = self._node(side, row, column - 1)[0] if needs_guess else isobar.edges[side]
            self._nodes[key] = self._build_node(side, row, column, start)
        return self._nodes[key]

    def _enthalpy(self, isobar: Isobar, side: int, column: int, du: float) -> float:
        knots = self.columns[side]
        u = float(knots[column])
        if side == WARM:
            return isobar.edges[WARM].h + self.h_scale * math.expm1(u + du)
        zone = int(column > 0 and knots[column - 1] >= 1)
        top, bottom = (isobar.edges[COLD].h, *isobar.floors)[zone : zone + 2]
        return top + (u - zone + du) * (bottom - top)

    def _build_node(self, side: int, row: int, column: int, state: State) -> tuple[State, Array]:
        du, values = _nudge(self.columns[side], column), np.empty((2, 2, len(PROPERTIES)))
        for i, isobar in enumerate(self._isobar_pair(row)):
            for j, step in enumerate((0.0, du)):
                h, edge = self._enthalpy(isobar, side, column, step), isobar.edges[side]
                state = edge if h == edge.h else self._source.state(row, isobar, h, state)
                values[i, j] = self._properties(state)
        values = np.log(values)
        values[1] -= values[0]
        values[:, 1] -= values[:, 0]
        # CoolProp's transport fits have small jumps, and cp a pole: a derivative there would ruin a cell.
        values[..., 2:] = np.clip(values[..., 2:], -_STEEPEST, _STEEPEST)
        values[1] /= self.nudge(row)
        values[:, 1] /= du
        return state, values

    def _properties(self, state: State) -> list[float]:
        values = [state.T, 1 / state.rho, state.cp, state.k, state.mu]
        for name, value in zip(PROPERTIES, values, strict=True):
            if not 0 < value < math.inf:
                raise PropertyError(
                    f"CoolProp gives a {name} of {value:.6g} for {self.fluid.name} at {state.T:.6g} K and "
                    f"{state.rho:.6g} kg/m3."
                )
        return values

    def _isobar_pair(self, row: int) -> tuple[Isobar, Isobar]:
        if row not in self._isobars:
            p, isobar = float(self.pressures[row]), self._source.isobar
            with property_errors(f"a table of {self.fluid.name} at {p:.6g} Pa"):
                self._isobars[row] = isobar(row, p), isobar(row, p * math.exp(self.nudge(row)))
        return self._isobars[row]


def _nudge(knots: Array, i: int) -> float:
    """A small step into the cell after this knot, or into that before it if it has none."""
    has_cell_after = i + 1 < len(knots) and knots[i + 1] > knots[i]
    return _NUDGE * float(knots[i + 1 if has_cell_after else i - 1] - knots[i])
