"""The exact states of a fluid along the isobars of a StateTable, from CoolProp's equation of state."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cryonet.fluids.coolprop_states import (
    State,
    coolprop,
    move_to,
    one_phase_state,
    read_output,
    shared_state,
)
from cryonet.fluids.reader import reader_of
from cryonet.fluids.state_table.splines import Array

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

_DOME_TOP = 0.9999  # Of the critical pressure.
_FLOOR = 0.99  # Of the lowest temperature: it leaves the cold side a width at the triple point.
#: The most that ln p changes from one row to the next.
ROW_STEP = 0.2


class Isobar(NamedTuple):
    """The states on the cold and the warm edge, and the enthalpies at the cold side's u = 1, 2, ..."""

    p: float
    edges: tuple[State, State]
    floors: tuple[float, ...]


class Isobars:
    """The `pressures` of a table's rows, the `cold_knots` along them, and the states on them."""

    def __init__(self, fluid: "Cryogen", p_max: float) -> None:
        self.fluid, self._cp, self._reader = fluid, coolprop(), reader_of(fluid)
        self.pressures, self._dome_top = _pressures(fluid.p_triple, fluid.p_critical, p_max)
        # Graded towards the edge, where cp peaks, and towards the floor, where helium's does.
        self.cold_knots = 1 - np.cos(np.linspace(0, math.pi / 2, 37)) ** 2.8
        self.triple_point = self._saturated(fluid.p_triple)

    def isobar(self, row: int, p: float) -> Isobar:
        """The isobar at `p`, which is this row's pressure or very near it."""
        h_floor = read_output(self._floor(p), "hmass")
        return Isobar(p, self._edges(row, p), (h_floor,))

    def is_explicit(self, row: int, isobar: Isobar, h: float) -> bool:
        """Whether `state` needs no initial guess."""
        return False

    def state(self, row: int, isobar: Isobar, h: float, start: State) -> State:
        """Newton's method in (rho, T), which unlike CoolProp's flash is regular at the critical point."""
        state, cp, rho, T = one_phase_state(self.fluid.name), self._cp, start.rho, start.T
        derivative, iP, iH, iD, iT = state.first_partial_deriv, cp.iP, cp.iHmass, cp.iDmass, cp.iT
        for _ in range(50):
            state.update(cp.DmassT_INPUTS, rho, T)
            dp, dh = isobar.p - state.p(), h - read_output(state, "hmass")
            d_rho = derivative(iD, iP, iH) * dp + derivative(iD, iH, iP) * dh
            d_T = derivative(iT, iP, iH) * dp + derivative(iT, iH, iP) * dh
            size = max(abs(d_rho) / rho, abs(d_T) / T)
            damping = 0.2 / max(size, 0.2)
            rho, T = rho + damping * d_rho, T + damping * d_T
            if size < 1e-7:  # Convergence is quadratic, so this last step has reached round-off.
                return self.at(rho, T)
        raise ValueError(f"no state was found at {h:.6g} J/kg")

    def at(self, rho: float, T: float) -> State:
        state = one_phase_state(self.fluid.name)
        state.update(self._cp.DmassT_INPUTS, rho, T)
        return self._read(state)

    def _floor(self, p: float) -> Any:
        return move_to(self.fluid.name, p, _FLOOR * self.fluid.T_min(p), self.triple_point[0].rho)

    def _read(self, state: Any) -> State:
        return self._reader.state(state)

    def _edges(self, row: int, p: float) -> tuple[State, State]:
        if self.pressures[row] < self._dome_top:
            return self._saturated(p)
        cold, warm = (self._on_isochore(p, *top) for top in self._saturated_points(self._dome_top))
        return cold, warm

    def _saturated(self, p: float) -> tuple[State, State]:
        liquid, vapour = (self.at(*point) for point in self._saturated_points(p))
        return liquid, vapour

    def _saturated_points(self, p: float) -> list[tuple[float, float]]:
        """The density and the temperature of both phases."""
        flash, cp = shared_state(self.fluid.name), self._cp
        flash.update(cp.PQ_INPUTS, p, 0)
        reads = flash.saturated_liquid_keyed_output, flash.saturated_vapor_keyed_output
        return [(read(cp.iDmass), flash.T()) for read in reads]

    def _on_isochore(self, p: float, rho: float, T: float) -> State:
        state, cp = one_phase_state(self.fluid.name), self._cp
        for _ in range(50):
            state.update(cp.DmassT_INPUTS, rho, T)
            step = (p - state.p()) / state.first_partial_deriv(cp.iP, cp.iT, cp.iDmass)
            if abs(step) < 1e-13 * T:
                return self._read(state)
            T += step
        raise ValueError("no state was found on the critical isochore")


def _pressures(lowest: float, critical: float, highest: float) -> tuple[Array, float]:
    """Pressures that close in geometrically on the critical one from both sides, and the dome's top."""
    first, last = math.log(lowest / (critical - lowest)), math.log(_DOME_TOP / (1 - _DOME_TOP))
    below = critical / (1 + np.exp(-np.linspace(first, last, math.ceil((last - first) / ROW_STEP))))
    below[0] = lowest
    first, last = math.log((1 - _DOME_TOP) * critical), math.log(highest - below[-1])
    above = below[-1] + np.exp(np.linspace(first, last, math.ceil((last - first) / ROW_STEP)))
    above[-1] = highest
    return np.concatenate([below, above]), float(below[-1])
