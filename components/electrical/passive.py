"""The ground, and the linear parts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.language import (
    Component,
    Energy,
    Eq,
    Hint,
    Parameter,
    PortRecord,
    Setting,
    Variable,
    der,
    output,
)
from cryonet.media import HeatPort, MagneticPort, MagneticRecord, Pin
from cryonet.network import Site

from .two_pin import TwoPin


class Ground(Component):
    """Holds its node at 0 V. A circuit without one takes one of its nodes as 0 V."""

    pin = Pin(description="The grounded node.")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.pin.v, 0)

    def energy_terms(self) -> Energy:
        return Energy()


class Resistor(TwoPin):
    """Ohm's law, $v = R i$. Its heat goes to `heat_port` if that is joined, or else leaves the network."""

    heat_port = HeatPort(optional=True, description="Takes its heat.")
    resistance = Parameter("ohm", minimum=0, signal=True, description="Its resistance.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        yield Eq(v, self.resistance * i)
        if self.heat_port is not None:
            yield Eq(self.heat_port.Q, -self.power)

    def energy_terms(self) -> Energy:
        return Energy(removed=self.power) if self.heat_port is None else Energy()


class Inductor(TwoPin):
    """A coil without resistance: $v = L \\, di/dt$."""

    inductance = Parameter("H", positive=True, description="Its inductance.")
    i_start = Parameter(
        "A",
        None,
        signal=False,
        description="The current at the start. By default 0, unless the circuit or a PowerSupply sets it.",
    )

    node = Setting()
    magnetic = MagneticPort(optional=True, nodes=node, description="A MutualInductance joins it by itself.")

    def equations(self) -> Iterator[Eq]:
        if self.magnetic is None:
            yield from super().equations()
            return
        yield from (Eq(self.pin_a.i, self.magnetic.i), Eq(self.pin_b.i, -self.magnetic.i))
        yield from self.law(self.voltage + self.magnetic.v, self.magnetic.i)

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        yield Eq(v, self.inductance * der(i))

    def setup(self, site: Site) -> dict[str, Any]:
        return {"node": site.number}

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port != "magnetic":
            return PortRecord()
        return MagneticRecord(coils=(self.name,), inductance=np.array([[self.inductance]]))

    def energy_terms(self) -> Energy:
        return Energy(stored=self.energy)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint((self.magnetic or self.pin_a).i, start=self.i_start, default_start=0)

    @output("J")
    def energy(self) -> Any:
        """The energy in its own field."""
        return self.inductance * self.current**2 / 2


class Capacitor(TwoPin):
    """A store of charge: $i = C \\, dv/dt$."""

    capacitance = Parameter("F", positive=True, description="Its capacitance.")
    v_start = Parameter(
        "V",
        None,
        signal=False,
        description="The voltage at the start. By default 0, unless the circuit or a PowerSupply sets it.",
    )
    voltage = Variable("V", description="The potential of `pin_a`, less that of `pin_b`.")

    def law(self, v: Any, i: Any) -> Iterator[Eq]:
        yield Eq(v, self.pin_a.v - self.pin_b.v)
        yield Eq(i, self.capacitance * der(v))

    def energy_terms(self) -> Energy:
        return Energy(stored=self.energy)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.voltage, start=self.v_start, default_start=0)

    @output("J")
    def energy(self) -> Any:
        """The energy in its field."""
        return self.capacitance * self.voltage**2 / 2
