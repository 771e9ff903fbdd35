"""A guess, a scale and, where one is given, a start value for every slot."""

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.layout import CoolantSlots, Layout
from cryonet.compiler.starts import Starts
from cryonet.language.coolant import Coolant
from cryonet.language.curve import value_of
from cryonet.network.flat import Indices

# In K: the initial guess in a piece of the network that names no temperature at all.
LAST_RESORT_TEMPERATURE = 4.2
# For a variable that has no stated scale, which is more likely to be small than large.
UNSTATED_SCALE = 1e-2


class Hints:
    def __init__(self, layout: Layout, is_known: NDArray[np.bool_]) -> None:
        self._layout = layout
        self.guess, self.scale = np.zeros(layout.size), np.full(layout.size, UNSTATED_SCALE)
        self.is_flow_like = np.zeros(layout.size, dtype=bool)  # Safe to eliminate.
        self.is_potential = np.zeros(layout.size, dtype=bool)
        self._roles: dict[str, NDArray[np.bool_]] = {}
        self._read_declarations()
        self._read_hints()
        for node in layout.wetted:
            self._guess_coolant(node)
        self.starts = Starts(layout, self.is_temperature, is_known)
        started = ~np.isnan(self.starts.value) & (layout.primary == np.arange(layout.size))
        started &= ~self.has_role("temperature")
        self.guess[started] = self.starts.value[started]
        self.scale[layout.rate_of[layout.differentiated]] = self.scale[layout.differentiated]

    def has_role(self, role: str) -> NDArray[np.bool_]:
        """Which slots hold a variable with this role. An inner "temperature" may be a difference."""
        if role not in self._roles:
            self._roles[role] = np.zeros(self._layout.size, dtype=bool)
        return self._roles[role]

    def with_role(self, role: str) -> Indices:
        return np.flatnonzero(self.has_role(role))

    def _read_declarations(self) -> None:
        for _, unknown, _, slots in self._layout.variables():
            self.is_flow_like[slots] = True
            self.is_potential[slots] |= unknown.kind in ("potential", "nodes")
            if unknown.role:
                self.has_role(unknown.role)[slots] = True
        is_thermal = self.has_role("temperature")
        self.is_temperature = self.is_potential & is_thermal  # An absolute one, as a port's is.
        self.is_flow_like &= ~(self.is_potential | is_thermal)
        rest = self._layout.plan.rest[self._layout.owner[is_thermal]]
        rest[np.isinf(rest)] = LAST_RESORT_TEMPERATURE
        self.guess[is_thermal] = self.scale[is_thermal] = rest

    def _read_hints(self) -> None:
        arrays = {"guess": self.guess, "scale": self.scale}
        for part in self._layout.parts:
            for what, reference, formula in part.kernel.hints:
                if what in arrays:
                    slots = self._layout.slots(part, reference, formula.extent)
                    (arrays[what][slots],) = part.batch.evaluate_constant(formula)
        self.scale = np.where(self.scale == 0, UNSTATED_SCALE, np.abs(self.scale))

    def _guess_coolant(self, node: CoolantSlots) -> None:
        coolant = node.coolant
        if coolant.views and (T_rest := coolant.temperature_at_rest()):
            self.guess[node.T] = T_rest
        for name in coolant.views:
            conversion = coolant.conversion(name, Coolant.potential, self._layout.is_steady)
            at_rest = self.guess[node.views[name]] = value_of(conversion, self.guess[node.T])
            self.scale[node.views[name]] = coolant.scale(name) or np.abs(at_rest).max() or UNSTATED_SCALE
