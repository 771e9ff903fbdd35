"""What drives a circuit."""

import math
from collections.abc import Iterator
from typing import Any

from cryonet.errors import ModelError
from cryonet.language import REQUIRED, Energy, Eq, Hint, Load, Parameter, Setting, der, initial_value, peak
from cryonet.network import Site

from .two_pin import TwoPin

# In H: that of a supply which is off. It keeps the current a state, whatever lies beside the magnet.
# It is so small that a switch cuts its current within the integrator's instant, and with no spike.
STRAY_INDUCTANCE = 1e-20
# Of the highest setpoint: the scale of its current.
SMALL_CURRENT = 0.01


class VoltageSource(TwoPin):
    """Holds `pin_a` above `pin_b` by its voltage. Like a heat load, it is off until a run begins."""

    voltage = Load("V", REQUIRED, description="The voltage that it holds.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        yield Eq(self.pin_a.v - self.pin_b.v, v)

    def energy_terms(self) -> Energy:
        return Energy(supplied=-self.power)


class CurrentSource(TwoPin):
    """Drives its current out of `pin_b`, and so along a chain. It is off until a run begins."""

    current = Load("A", REQUIRED, description="The current that it drives.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        yield Eq(self.pin_a.i, i)

    def energy_terms(self) -> Energy:
        return Energy(supplied=-self.power)


class PowerSupply(TwoPin):
    """A magnet's supply. While it is on it regulates the current out of `pin_b`, also before a run.

    When it is off it has no voltage, and lets the magnet's current pass.
    """

    setpoint = Parameter("A", description="The current that it regulates to.")
    is_on = Parameter("", 1.0, description="1 or 0: a number, a signal or a Reading.")
    response_time = Parameter("s", 1e-3, positive=True, description="How long the current lags the setpoint.")
    first_setpoint, current_scale = Setting("A"), Setting("A")

    def setup(self, site: Site) -> dict[str, Any]:
        for pin in ("pin_a", "pin_b"):
            if not site.is_joined(pin):
                raise ModelError(f"There is no current path through {self}: its {pin} is joined to nothing.")
        highest = peak(self.setpoint)
        return {
            "first_setpoint": initial_value(self.setpoint) or 0.0,
            "current_scale": SMALL_CURRENT * highest if math.isfinite(highest) else 0.0,
        }

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        regulated = self.response_time * der(i) + i - self.setpoint
        yield Eq(self.is_on * regulated + (1 - self.is_on) * (v - STRAY_INDUCTANCE * der(i)), 0)

    def energy_terms(self) -> Energy:
        return Energy(supplied=-self.power)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.pin_a.i, start=self.first_setpoint, is_established=True, scale=self.current_scale)
