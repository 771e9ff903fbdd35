"""What all parts with two pins have in common."""

from collections.abc import Iterator
from typing import Any

from cryonet.language import Component, Energy, Eq, output
from cryonet.media import Pin


class TwoPin(Component):
    """A current passes from `pin_a` to `pin_b`. A subclass gives the `law` between it and the voltage."""

    pin_a = Pin(description="Where a positive current enters.")
    pin_b = Pin(description="Where it leaves.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        raise NotImplementedError

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.pin_a.i + self.pin_b.i, 0)
        yield from self.law(self.voltage, self.current)

    def energy_terms(self) -> Energy:
        return Energy(removed=self.power)

    @output("V")
    def voltage(self) -> Any:
        """The potential of `pin_a`, less that of `pin_b`."""
        return self.pin_a.v - self.pin_b.v

    @output("A")
    def current(self) -> Any:
        """The current through it, from `pin_a` to `pin_b`."""
        return self.pin_a.i

    @output("W")
    def power(self) -> Any:
        """The electrical power that it takes. That of a source is negative."""
        return (self.pin_a.v - self.pin_b.v) * self.pin_a.i
