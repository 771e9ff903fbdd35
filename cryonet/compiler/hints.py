"""A guess, a scale and, where one is given, a start value for every slot."""

import numpy as np

from cryonet.compiler.layout import Layout
from cryonet.errors import ModelError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices

# In K: where the solvers set out in a piece of the network that names no temperature at all.
LAST_RESORT_TEMPERATURE = 4.2
# For a variable that has no stated scale, which is more likely to be small than large.
UNSTATED_SCALE = 1e-2


class Hints:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.guess, self.scale = np.zeros(layout.size), np.full(layout.size, UNSTATED_SCALE)
        self.start = np.full(layout.size, np.nan)
        self.starter = np.zeros(layout.size, dtype=np.intp)  # The component that gave each start.
        self.is_temperature = np.zeros(layout.size, dtype=bool)  # An absolute one, as a port's is.
        self.is_flow_like = np.zeros(layout.size, dtype=bool)  # Safe to eliminate.
        self.is_potential = np.zeros(layout.size, dtype=bool)
        self.is_kelvin = np.zeros(layout.size, dtype=bool)
        self._read_declarations()
        self._read_hints()
        for coolant, T, Phi, H in layout.wetted:
            self.guess[T], self.scale[Phi], self.scale[H] = coolant.T_bath, coolant.Phi_scale, coolant.H_scale
        started = ~np.isnan(self.start) & (layout.primary == np.arange(layout.size)) & ~self.is_kelvin
        self.guess[started] = self.start[started]
        self.scale[layout.rate_of[layout.differentiated]] = self.scale[layout.differentiated]

    def _read_declarations(self) -> None:
        for _, unknown, _, slots in self._layout.variables():
            self.is_flow_like[slots] = True
            self.is_potential[slots] |= unknown.role == "potential"
            self.is_kelvin[slots] |= unknown.unit == "K"
        self.is_temperature = self.is_potential & self.is_kelvin
        self.is_flow_like &= ~(self.is_potential | self.is_kelvin)
        rest = self._layout.plan.rest[self._layout.owner[self.is_kelvin]]
        self.guess[self.is_kelvin] = self.scale[self.is_kelvin] = np.where(
            np.isinf(rest), LAST_RESORT_TEMPERATURE, rest
        )

    def _read_hints(self) -> None:
        for part in self._layout.parts:
            for what, reference, formula in part.kernel.hints:
                slots = self._layout.slots(part, reference, formula.extent)
                (values,) = part.batch.evaluate_constant(formula)
                if what == "start":
                    self._set_starts(slots, values, part.batch.owners(formula.extent))
                else:
                    getattr(self, what)[slots] = values
        self.scale = np.where(self.scale == 0, UNSTATED_SCALE, np.abs(self.scale))

    def _set_starts(self, slots: Indices, values: Array, owners: Indices) -> None:
        new = np.isnan(self.start[slots])
        self.start[slots[new]], self.starter[slots[new]] = values[new], owners[new]
        for i in np.flatnonzero(~np.isclose(self.start[slots], values, rtol=1e-12, atol=0))[:1]:
            if not self._layout.is_steady:
                names = self._layout.plan.flat.names([self.starter[slots[i]], owners[i]])
                raise ModelError(
                    f"{names} share a node but start it at {self.start[slots[i]]:g} and at {values[i]:g}."
                )
