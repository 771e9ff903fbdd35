"""Lumped solids. They join each other, and any node of coolant."""

from collections.abc import Iterator
from typing import Any

from cryonet.language import (
    Component,
    Energy,
    Eq,
    HeatPort,
    Hint,
    Load,
    Parameter,
    der,
    initial_value,
    output,
    peak,
)
from cryonet.language.parameters import REQUIRED


class FixedTemperature(Component):
    """A sink at the temperature `T`, which may be a signal."""

    port = HeatPort()
    T = Parameter("K", positive=True, signal=True)

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.T, self.T)

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.Q)

    def rest_temperature(self) -> float:
        return initial_value(self.T)


class HeatSource(Component):
    """Puts `power` into its node."""

    port = HeatPort()
    power = Load("W", REQUIRED)

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.Q, -self.power)

    def energy_terms(self) -> Energy:
        return Energy(supplied=self.power)

    def peak_heat(self) -> float:
        return peak(self.power)


class ThermalMass(Component):
    """A constant heat capacity. Without `T_start` it begins as the network at rest has it."""

    port = HeatPort()
    capacity = Parameter("J/K", positive=True)
    T_start = Parameter("K", None, positive=True)

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.capacity * der(self.port.T), self.port.Q)

    def energy_terms(self) -> Energy:
        return Energy(stored=self.capacity * self.port.T)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.port.T, start=self.T_start)

    def rest_temperature(self) -> float | None:
        return self.T_start

    @output("K")
    def T(self) -> Any:
        return self.port.T


class ThermalConductor(Component):
    """A constant conductance."""

    port_a = HeatPort()
    port_b = HeatPort()
    conductance = Parameter("W/K", positive=True)

    def equations(self) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        yield Eq(a.Q, self.conductance * (a.T - b.T))
        yield Eq(a.Q + b.Q, 0)

    def energy_terms(self) -> Energy:
        return Energy()
