"""The isobars of helium's StateTable, whose cold side runs through the lambda line into He II."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from cryonet.fluids import helium_cold as cold
from cryonet.fluids.coolprop_states import State
from cryonet.fluids.helium import P_MAX
from cryonet.fluids.helium_lines import P_LAMBDA, T_LAMBDA
from cryonet.fluids.state_table.isobars import ROW_STEP, Isobar, Isobars

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

# In ln p, to either side of the lambda point, where the saturated liquid's cp peaks.
_NEAR_LAMBDA = np.array(
    [0, 0.0005, 0.001, 0.002, 0.003, 0.005, 0.011, 0.022, 0.04, 0.07, 0.11, 0.17, 0.25, 0.35]
)
_JOIN_MARGIN = 50.0  # J/kg: more than the two sources differ at 3 K.
_WIDTH_WITHOUT_DATA = 1700.0  # J/kg: that of He II at the highest pressure.


class HeliumIsobars(Isobars):
    """He I fills the cold side up to u = 1, and He II from there to 2.

    Under the lambda point's pressure He I has no width. That pressure is on two rows and u = 1 is on two
    columns, so that each side has derivatives of its own. Above 2.5 MPa NIST's tables end, and u = 1 is
    CoolProp's floor.
    """

    def __init__(self, fluid: "Cryogen", p_max: float) -> None:
        super().__init__(fluid, p_max)
        below, above = P_LAMBDA * np.exp(-_NEAR_LAMBDA[::-1]), P_LAMBDA * np.exp(_NEAR_LAMBDA)
        lowest = np.geomspace(cold.P_LOWEST, below[0], 27)[:-1]
        is_apart = np.abs(np.log(self.pressures / P_MAX)) > ROW_STEP / 2
        kept = self.pressures[is_apart & (self.pressures > above[-1] * math.exp(ROW_STEP / 2))]
        self.pressures = np.sort(np.concatenate([lowest, below, above, kept, [P_MAX]]))
        superfluid = (3 - np.cos(np.linspace(0, math.pi, 49))) / 2
        self.cold_knots = np.append(self.cold_knots, superfluid)

    def isobar(self, row: int, p: float) -> Isobar:
        if self.pressures[row] > P_MAX:
            isobar = super().isobar(row, p)
            return isobar._replace(floors=(isobar.floors[0], isobar.floors[0] - _WIDTH_WITHOUT_DATA))
        edges = cold.saturated_phases(p) if p < cold.joining_pressure() else self._edges(row, p)
        lowest, h_lambda, _ = cold.enthalpy_lines(p)
        return Isobar(p, edges, (min(h_lambda, edges[0].h), lowest))

    def is_explicit(self, row: int, isobar: Isobar, h: float) -> bool:
        if self.pressures[row] > P_MAX:
            return h < isobar.floors[0]
        return h < cold.enthalpy_lines(isobar.p)[2] + _JOIN_MARGIN

    def state(self, row: int, isobar: Isobar, h: float, start: State) -> State:
        if not self.is_explicit(row, isobar, h):
            return super().state(row, isobar, h, start)
        if self.pressures[row] <= P_MAX:
            return cold.liquid(isobar.p).at_enthalpy(h)
        return self._below_floor(isobar, h)

    def _below_floor(self, isobar: Isobar, h: float) -> State:
        """There are no data: an iterate finds T and the volume on their tangents at the floor."""
        state = self._floor(isobar.p)
        expansivity, floor = state.isobaric_expansion_coefficient(), self._read(state)
        rise = (h - floor.h) / floor.cp
        return floor._replace(
            T=floor.T * math.exp(rise / floor.T), rho=floor.rho * (1 - expansivity * rise), h=h
        )

    def _read(self, state: Any) -> State:
        is_cold_vapour = state.T() < T_LAMBDA and state.p() < P_LAMBDA
        return cold.read_vapour(state) if is_cold_vapour else super()._read(state)
