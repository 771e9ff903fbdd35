"""A fluid's properties in a CoolProp state, with the user's own in place of CoolProp's."""

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import PropertyError
from cryonet.fluids.arrays import Array
from cryonet.fluids.coolprop_states import COOLPROP_ERRORS, State, coolprop, one_phase_state, read_output
from cryonet.fluids.given_properties import PHASES

if TYPE_CHECKING:
    from cryonet.fluids.cryogen import Cryogen

#: In words, by CoolProp's names.
TRANSPORT = {"conductivity": "thermal conductivity", "viscosity": "viscosity"}
_BEYOND_ROWS = 0.02  # Of a temperature: how far a user's table serves beyond its ends.


class Reader:
    """`missing` has the words for the transport properties that neither CoolProp nor the user gives."""

    def __init__(self, fluid: "Cryogen") -> None:
        self._name, self._given = fluid.name, {given.name: given for given in fluid.given}
        state, self.missing = one_phase_state(fluid.name), set(TRANSPORT.values())
        state.update(coolprop().DmassT_INPUTS, state.rhomass_critical() / 100, 2 * state.T_critical())
        for output, words in TRANSPORT.items():
            with suppress(*COOLPROP_ERRORS):
                self.output(state, output)
                self.missing.remove(words)

    def output(self, state: Any, output: str) -> float:
        if output in self._given:
            return self._given[output](state.T(), state.rhomass() / state.rhomass_critical())
        return read_output(state, output)

    def state(self, state: Any) -> State:
        """What is missing is given as 1."""
        k = 1.0 if "thermal conductivity" in self.missing else self.output(state, "conductivity")
        mu = 1.0 if "viscosity" in self.missing else self.output(state, "viscosity")
        return State(state.T(), state.rhomass(), read_output(state, "hmass"), state.cpmass(), k, mu)

    def check_rows(self, T: Array, is_liquid: NDArray[np.bool_]) -> None:
        """Raise PropertyError if these states lie beyond the user's rows of a viscosity or a conductivity."""
        for given in (given for name, given in self._given.items() if name in TRANSPORT):
            for phase, met in zip(PHASES, (T[is_liquid], T[~is_liquid]), strict=True):
                low, high = getattr(given, phase).span
                outside = met[(met < low * (1 - _BEYOND_ROWS)) | (met > high * (1 + _BEYOND_ROWS))]
                if outside.size:
                    raise PropertyError(
                        f"{self._name} {phase} reaches {outside[0]:.4g} K, but its {given.name} is given "
                        f"only from {low:.4g} to {high:.4g} K."
                    )


reader_of = cache(Reader)
