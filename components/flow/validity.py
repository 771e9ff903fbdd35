"""A pipe's result in numbers, from which each of its laws tells whether it was used within its range."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cryonet.fluids import P_LAMBDA, T_LAMBDA, lambda_temperature
from cryonet.language import Array

# Of the largest difference between wall and fluid in a run: at a smaller one, the wall's law hardly matters.
NOTABLE = 0.05
# In kg/m^3: lighter helium below the lambda point is vapour, with a mist at most.
MIST = 4.0
# In K and in J/kg: smaller differences are rounding.
ROUNDED_TEMPERATURE, ROUNDED_ENTHALPY = 1e-4, 1.0


@dataclass
class Observed:
    """Arrays have a row for each time, or one row in a steady state, and a column for each cell or face."""

    read: Callable[[str], Any]
    table: Any
    area: float
    diameter: float  # The hydraulic one.
    inclination: float
    is_transient: bool
    is_bundle: bool
    wall_is_real: bool  # If not, a load goes straight into the fluid, and T_wall is only a by-product.

    def __call__(self, name: str) -> Array:
        return np.atleast_2d(self.read(name))

    @cached_property
    def faces(self) -> tuple[Array, Array, Array]:
        """The pressure, the upstream enthalpy and the mass flux toward `port_b`, on every face."""
        h, G = self("h"), self("m_flow") / self.area
        return self("p"), np.where(G > 0, h[:, :-1], h[:, 1:]), G

    def inflow(self, cells: Any) -> tuple[Array, Array, Array]:
        """The same where the fluid enters, at the times at which any of these `cells` is true."""
        times, is_forward = cells.any(axis=1), self.faces[2][:, 0] >= 0
        p, h, G = (np.where(is_forward, x[:, 0], x[:, -1])[times] for x in self.faces)
        return p, h, G

    @cached_property
    def p(self) -> Array:
        return self("p_cell")

    @cached_property
    def T(self) -> Array:
        return self("T")

    @cached_property
    def T_wall(self) -> Array:
        return self("T_wall")

    @cached_property
    def passes_heat(self) -> Any:
        difference = np.abs(self.T_wall - self.T)
        return ~self.is_superfluid & (difference > max(NOTABLE * difference.max(), ROUNDED_TEMPERATURE))

    @cached_property
    def is_superfluid(self) -> Any:
        is_cold = (self.T < T_LAMBDA) & (self.table.fluid.name == "Helium")
        if is_cold.any():
            is_cold &= self.table.specific_volume(self.p, self("h")[:, 1:-1])[0] < 1 / MIST
            is_cold &= lambda_temperature(np.where(is_cold, self.p, P_LAMBDA)) > self.T
        return is_cold

    @cached_property
    def is_subcritical(self) -> Any:
        return self.p < self.table.fluid.p_critical

    @cached_property
    def is_mixture(self) -> Any:
        if not self.is_subcritical.any():
            return self.is_subcritical
        h, liquid, vapour = self("h")[:, 1:-1], self.table.h_l(self.p)[0], self.table.h_v(self.p)[0]
        return self.is_subcritical & (liquid + ROUNDED_ENTHALPY < h) & (h < vapour - ROUNDED_ENTHALPY)


def range_note(correlation: str, messages: list[str]) -> Iterator[str]:
    """One warning for all messages. It has no values, so that parts which stray alike can share it."""
    if text := "; ".join(re.sub(r"is [^,]*, outside", "is outside", message) for message in messages):
        yield f"for {correlation}, {text}."
