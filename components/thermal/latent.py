"""Keeps a time step from passing over a latent peak in a solid whose state is its temperature."""

from collections.abc import Iterator
from typing import Any

from cryonet.language import Component, Eq, Lookup, Switch, der

# In s. Its value matters little: the lag acts on nothing.
LAG = 1e-3


class StoresHeat(Component):
    """The base of a solid with `T` and an optional variable `lagged_enthalpy` of the same shape.

    Outside a narrow peak of heat capacity, nothing in T shows that it is there. The enthalpy jumps across
    it, so a state that follows the enthalpy puts the peak under the integrator's error control.
    """

    T: Any
    lagged_enthalpy: Any
    heat_capacity, enthalpy = Lookup(), Lookup()
    has_latent_peak = Switch()

    def latent_equations(self) -> Iterator[Eq]:
        if self.has_latent_peak and not self.is_steady:
            yield Eq(der(self.lagged_enthalpy), (self.enthalpy(self.T) - self.lagged_enthalpy) / LAG)

    def initial_equations(self) -> Iterator[Eq]:
        if self.has_latent_peak and not self.is_steady:
            yield Eq(der(self.lagged_enthalpy), 0)
