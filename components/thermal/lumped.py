"""Lumped solids. They join each other, and any node of coolant."""

import copy
from collections.abc import Iterator
from numbers import Real
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language import (
    REQUIRED,
    Component,
    ComponentRecord,
    Energy,
    Eq,
    Hint,
    Load,
    Option,
    Parameter,
    Range,
    Setting,
    StartTemperature,
    Variable,
    der,
    initial_value,
    output,
    peak,
)
from cryonet.media import HeatPort, solid_material, solid_tables
from cryonet.network import Site

from .latent import StoresHeat
from .material_ranges import material_warnings, within_tables

STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m2 K4)


class FixedTemperature(Component):
    """A sink at the temperature `T`, which may be a signal."""

    port = HeatPort(description="The node that it holds.")
    T = Parameter("K", positive=True, signal=True, description="The temperature.")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.T, self.T)

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.Q)

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(rest_temperature=initial_value(self.T))


class HeatSource(Component):
    """Puts `power` into its node."""

    port = HeatPort(description="The node that it heats.")
    power = Load("W", REQUIRED, description="The heat, which may be a signal or a Reading.")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.Q, -self.power)

    def energy_terms(self) -> Energy:
        return Energy(supplied=self.power)

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(peak_heat=peak(self.power))


class ThermalMass(StoresHeat):
    """A body at one temperature: C dT/dt = Q.

    C is a constant `capacity`, or `mass` times the specific heat of `material` at T, in zero field.
    """

    port = HeatPort(description="The body.")
    capacity = Parameter("J/K", None, positive=True, description="A constant heat capacity.")
    T_start = StartTemperature()
    mass = Parameter("kg", None, positive=True, description="The mass, in place of capacity.")
    material = Option(None, convert=solid_material, structural=False, description="A material, or its name.")
    volume = Setting("m^3")
    lagged_enthalpy = Variable(
        "J/m^3", optional=True, description="Only with a latent peak: it limits the step."
    )

    def equations(self) -> Iterator[Eq]:
        capacity = self.capacity if self.mass is None else self.volume * self.heat_capacity(self.T)
        yield Eq(capacity * der(self.T), self.port.Q)
        yield from self.latent_equations()

    def energy_terms(self) -> Energy:
        return Energy(
            stored=self.capacity * self.T if self.mass is None else self.volume * self.enthalpy(self.T)
        )

    def ranges(self) -> Iterator[Range]:
        if self.mass is not None:
            yield within_tables(self.T)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.port.T, start=self.T_start)

    @output("K", watched=True)
    def T(self) -> Any:
        """Its temperature."""
        return self.port.T

    @output("1/K", watched=True)
    def inverse_T(self) -> Any:
        """1/T, for a material. Its peak gives the lowest temperature of a run."""
        return None if self.mass is None else 1 / self.T

    def check_parameters(self) -> None:
        if (self.capacity is None) == (self.mass is None) or (self.mass is None) != (self.material is None):
            raise ParameterError(f"{self} needs capacity, or else mass and material.")

    def setup(self, site: Site) -> dict[str, Any]:
        if self.mass is None:
            return {}
        tables, volume = solid_tables(self.material), self.mass / self.material.density
        return {
            "volume": volume,
            "heat_capacity": tables.heat_capacity,
            "enthalpy": tables.enthalpy,
            "has_latent_peak": tables.has_latent_peak,
        }

    def review_result(self, read: Any, site: Site) -> list[str]:
        if self.mass is None or not site.transient:
            return []
        return material_warnings(solid_tables(self.material), read, ["heat_capacity"])


class _PositiveOrSwitched(Parameter):
    """As a number it is positive, so that a search varies its logarithm. A signal may fall to zero."""

    def accept(self, value: Any, component: object) -> Any:
        if isinstance(value, Real):
            return super().accept(value, component)
        relaxed = copy.copy(self)
        relaxed.positive = False
        return Parameter.accept(relaxed, value, component)


class ThermalConductor(Component):
    """Q = conductance (Ta - Tb). With a signal or a Reading for its conductance, it is a heat switch."""

    port_a = HeatPort(description="One end.")
    port_b = HeatPort(description="The other end.")
    conductance = _PositiveOrSwitched(
        "W/K",
        positive=True,
        minimum=0,
        signal=True,
        description="The heat per kelvin of difference. It may be a signal.",
    )

    def equations(self) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        yield Eq(a.Q, self.conductance * (a.T - b.T))
        yield Eq(a.Q + b.Q, 0)

    def energy_terms(self) -> Energy:
        return Energy()


class Radiation(Component):
    """Thermal radiation between two grey surfaces: Q = sigma emissivity area (Ta^4 - Tb^4).

    For an inner surface a inside b, 1/emissivity = 1/e_a + (A_a/A_b)(1/e_b - 1), and `area` is A_a.
    """

    port_a = HeatPort(description="One surface.")
    port_b = HeatPort(description="The other surface.")
    area = Parameter("m^2", positive=True, description="The area that the emissivity refers to.")
    emissivity = Parameter("", positive=True, maximum=1, description="The effective emissivity of the pair.")

    def equations(self) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        yield Eq(a.Q, STEFAN_BOLTZMANN * self.emissivity * self.area * (a.T**4 - b.T**4))
        yield Eq(a.Q + b.Q, 0)

    def energy_terms(self) -> Energy:
        return Energy()
