"""Parts that either conduct or block."""

import math
from collections.abc import Iterator
from typing import Any

from sympy import Piecewise

from cryonet.language import Eq, Parameter, Variable, maximum, output
from cryonet.network import Site

from .two_pin import TwoPin

# In V: no real part blocks as much, so only its leak can have carried the current.
HIGHEST_VOLTAGE = 1e6


class Blocking(TwoPin):
    """A part that may block. It warns if a current is forced through it even so."""

    @output("V^2", watched=True)
    def voltage_squared(self) -> Any:
        """Its peak gives the highest voltage of a run, in either direction."""
        return self.voltage**2

    def review_result(self, read: Any, site: Site) -> Iterator[str]:
        if (voltage := math.sqrt(read.peak("voltage_squared"))) > HIGHEST_VOLTAGE:
            yield (
                f"a current is forced through it while it blocks, at {voltage:.2g} V. "
                "Give that current another path, such as a resistor or a diode."
            )


class Diode(Blocking):
    """Conducts from `pin_a` to `pin_b` above its forward voltage. Its curve is two straight lines."""

    forward_voltage = Parameter("V", 0.0, minimum=0, description="The voltage at which it begins to conduct.")
    on_resistance = Parameter("ohm", 1e-6, positive=True, description="Its slope while it conducts.")
    off_conductance = Parameter("S", 1e-6, positive=True, description="Its leak while it blocks.")
    position = Variable(description="The place along its curve: in A while it conducts, else in V.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        # Neither v nor i alone would follow both the steep line and the flat one accurately.
        passed = maximum(self.position, 0)
        blocked = self.position - passed  # So that one of the two has a slope at the corner itself.
        yield Eq(v, self.forward_voltage + blocked + self.on_resistance * passed)
        yield Eq(i, passed + self.off_conductance * (self.forward_voltage + blocked))


class Breaker(Blocking):
    """A switch without an arc. An inductor's current needs another path when it opens."""

    is_open = Parameter("", description="It is open while this is above 0.5: a signal or a Reading.")
    on_resistance = Parameter("ohm", 1e-12, minimum=0, description="Its resistance while it is closed.")
    off_conductance = Parameter("S", 1e-9, minimum=0, description="Its leak while it is open.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        opened, closed = i - self.off_conductance * v, v - self.on_resistance * i
        yield Eq(Piecewise((opened, self.is_open > 0.5), (closed, True)), 0)
