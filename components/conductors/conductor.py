"""A composite superconductor, cooled along its length."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import sympy

from cryonet.language import (
    Energy,
    Eq,
    Hint,
    Lookup,
    Margin,
    PortRecord,
    Range,
    Replaceable,
    Setting,
    Switch,
    Variable,
    When,
    der,
    error_indicator,
    maximum,
    minimum,
    output,
    total,
)
from cryonet.media import ConductorScales
from cryonet.mesh import SolutionSoFar
from cryonet.network import Site

from .arguments import ConductorArguments
from .section import HOTTEST
from .setup import Setup

# An end's port lies this share of a cell beyond the last node, so that it can join a part that stores heat.
END_GAP = 1e-3
# The conductance per length from a round wire's mean temperature to its surface, over its conductivity.
ACROSS_WIRE = 8 * math.pi


class Conductor(ConductorArguments):
    """A superconductor in a stabiliser, with one temperature over its section A.

        A dH/dt = d/dx (k A dT/dx) + E I + loads - P_wetted q

    The enthalpy H and the conductivity k are means over the section. The electric field E is that of the
    current which the superconductor leaves to the normal metal: all that exceeds Ic(T, B) or, with an
    `n_value`, as much as makes E = `electric_field` (I_s/Ic)^n. The flux q follows the coolant's own law.

    It has no current redistribution between strands, no AC loss and no self-field.
    """

    grid = ConductorArguments.grid

    H = Variable("J/m^3", grid, description="The enthalpy, which is zero at rest.")
    Q = Variable("W", grid.faces, description="The heat that is conducted along it.")

    composite, sharing, field_law, circuit = Replaceable(), Replaceable(), Replaceable(), Replaceable()
    cooling, coat = Replaceable(grid, port="port"), Replaceable(grid, prefix="insulation_")
    heater, heater_cover = Replaceable(prefix="glue_"), Replaceable(prefix="cover_")

    section, disturbed_share, jacket_resistivity = Setting("m^2"), Setting("", grid), Lookup()
    coat_area = Setting("m^2", grid)
    H_scale, current_scale, field_limit = Setting("J/m^3"), Setting("A"), Setting("T")
    holding_conductance, T_rest = Setting("W/(m*K)"), Setting("K")
    has_known_current, has_known_field, checks_mesh = Switch(), Switch(), Switch()
    allowed_step, coarseness, meshed_current = Setting(), Setting("", grid.links), Setting("A")
    is_held, is_isolated, touches_store = Switch(), Switch(), Switch()
    starts_warm = Switch()  # Whether its T_start is above the temperature from which its enthalpy counts.

    def equations(self) -> Iterator[Eq]:
        grid, T, Q = self.grid, self.T, self.Q
        drop = self._conduction_drop(grid.before(T), grid.after(T), grid.mean(self.B))
        yield Eq(Q[1:-1], self.section * drop / self.dx)

        gain = grid.drop(Q) + self.joule_heat + self._loads() + self._touching_heat() - self._cooling_heat()
        yield self._balance(self.section * self.node_length * der(self.H), gain)

        yield from self._end_equations(self.end_a, Q[0], 0)
        yield from self._end_equations(self.end_b, -Q[-1], -1)
        yield from self._surface_equations()
        if self.circuit is not None:
            voltage = grid.integral(self.electric_field_along)
            yield from self.circuit.equations(self.pin_a, self.pin_b, voltage, total(self.joule_heat))
        if self.jacket is not None:
            in_jacket = self.electric_field_along**2 / self._jacket_resistance()
            yield Eq(self.jacket.Q, -self.node_length * in_jacket)
        if self.heater is not None:
            T_under = total(self.disturbed_share * T)
            yield from self.heater.heater_equations(T_under, self.disturbance, self.heater_cover)

    def initial_equations(self) -> Iterator[Eq]:
        if self.starts_warm:
            yield Eq(self.T, self.T_start)
            for layer in (self.coat, self.heater, self.heater_cover):
                if layer is not None:
                    yield Eq(layer.temperature(layer.enthalpy), self.T_start)

    def _balance(self, storage: Any, gain: Any) -> Eq:
        if self.is_steady and self.is_isolated:
            # Any even temperature would be steady, so it takes that of what it is joined to.
            return Eq(self.H, 0) if self.port is None else Eq(self.T, self.port.T)
        if self.is_steady and self.is_held:
            # A run starts from its stated temperature, although a power law would warm it in the long run.
            holding = self.holding_conductance * self.node_length * (self.T - self.T_rest)
            return Eq(gain - self.joule_heat, holding)
        return Eq(storage, gain)

    def _conduction_drop(self, T_from: Any, T_to: Any, B: Any) -> Any:
        return self.composite.conduction(T_from, B) - self.composite.conduction(T_to, B)

    def _end_equations(self, end: Any, entering: Any, node: int) -> Iterator[Eq]:
        if end is None:
            yield Eq(entering, 0)
            return
        drop = self._conduction_drop(end.T, self.grid.at(self.T, node), self.grid.at(self.B, node))
        yield Eq(entering, end.Q)
        yield Eq(end.Q, self.section * drop / (END_GAP * self.dx[node]))

    def _surface_equations(self) -> Iterator[Eq]:
        flux = self.cooling.flux(self.T_surface, self.port)
        yield from self.cooling.equations(self.T_surface, flux, self.port)
        if self.coat is not None:
            yield from self.coat.equations(self.T, flux)
        if self.wall is not None and self.touches_store:
            drop = self._conduction_drop(self.wall.T, self.T, self.B)
            yield Eq(self.wall.Q, ACROSS_WIRE * self.node_length * drop)
        elif self.wall is not None:
            yield Eq(self.wall.T, self.T)

    def _metal_resistance(self) -> Any:
        """In ohm/m: all the normal metal in parallel."""
        own = self.composite.resistivity(self.T, self.B) / self.section
        return own if self.jacket is None else 1 / (1 / own + 1 / self._jacket_resistance())

    def _jacket_resistance(self) -> Any:
        return self.jacket_resistivity(self.jacket.T) / self.jacket_area

    def _resistance_per_length(self) -> Any:
        return self._metal_resistance() * self.metal_share

    def _loads(self) -> Any:
        pulse = self.disturbance if self.heater is None else self.heater_heat
        return self.disturbed_share * pulse + self.node_length * self.heat_load

    def _touching_heat(self) -> Any:
        return sum(port.Q for port in (self.wall, self.jacket) if port is not None)

    def _cooling_heat(self) -> Any:
        if self.coat is None:
            return self.cooling.wall_area * self.cooling.flux(self.T, self.port)
        return self.coat_area * self.coat.flux_in(self.T)

    def events(self) -> Iterator[When]:
        yield from self.field_law.events(self.transport_current)

    def margins(self) -> Iterator[Margin]:
        spare_current = self.critical_current - sympy.Abs(self.transport_current)
        yield Margin(spare_current / self.current_scale, "current sharing")
        yield from self.cooling.margins(self.T_surface, self.port)

    def ranges(self) -> Iterator[Range]:
        yield Range(self.T, "its temperature", low=0, high=HOTTEST, unit="K", why="its metal melts")
        if not self.has_known_field:
            yield Range(
                self.B, "its field", low=-1e-6, high=self.field_limit, unit="T", why="its tables end there"
            )
        yield from self.cooling.ranges(self.T_surface, self.port)

    def energy_terms(self) -> Energy:
        stored = self.energy + self.cooling.stored_energy()
        if self.coat is not None:
            stored += self.coat_area * self.coat.stored_energy()
        for layer in (self.heater, self.heater_cover):
            if layer is not None:
                stored += self.heater.area * layer.stored_energy()
        loads = self.disturbance + self.node_length * self.heat_load
        # Through pins, the Joule heat comes from the circuit, which accounts for it.
        supplied = loads + (self.joule_heat if self.pin_a is None else 0)
        removed = loads + self.joule_heat if self.is_steady and self.is_isolated else 0
        return Energy(supplied=supplied, removed=removed, stored=stored)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.H, scale=self.H_scale, start=None if self.T_start is None else 0)
        for part in (self.circuit, self.cooling, self.coat, self.heater, self.heater_cover):
            if part is not None:
                yield from part.hints()

    @output("K", watched=True)
    def T(self) -> Any:
        """The metal's temperature."""
        return self.composite.temperature(self.H, self.B)

    @output("K")
    def T_surface(self) -> Any:
        """The temperature outside the insulation."""
        return self.T if self.coat is None else self.coat.T_outer()

    @output("K")
    def T_beside(self) -> Any:
        """The warmest of the surface, the coolant beside it and a heater."""
        T = maximum(self.T_surface, self.cooling.coolant_temperature(self.port))
        if self.heater is None:
            return T
        return sympy.Piecewise((maximum(T, self.heater.T_outer()), self.disturbed_share > 0), (T, True))

    @output("J/m^3")
    def H_insulation(self) -> Any:
        """The insulation's enthalpy at its outer face."""
        return None if self.coat is None else self.coat.H_outer()

    @output("W/m")
    def Phi(self) -> Any:
        """The integral of the conductivity, from the temperature at rest."""
        return self.composite.conduction(self.T, self.B)

    @output("J")
    def energy(self) -> Any:
        """The heat that each node's metal has gained."""
        return self.section * self.node_length * self.H

    @output("A")
    def transport_current(self) -> Any:
        """The current, whether it is given or comes through the pins."""
        return self.current if self.pin_a is None else self.pin_a.i

    @output("T")
    def B(self) -> Any:
        """The magnetic field."""
        return self.field * self.field_law.share(self.transport_current)

    @output("A")
    def critical_current(self) -> Any:
        """At each node's temperature and field."""
        return self.composite.critical_current(self.T, self.B)

    @output("")
    def metal_share(self) -> Any:
        """The share of the current that flows in the normal metal."""
        current, critical = self.transport_current, self.critical_current
        if self.is_steady:  # A steady solve stays superconducting, so that it can show where the margin ends.
            critical = maximum(critical, sympy.Abs(current))
        return self.sharing.metal_share(current, critical, self._metal_resistance())

    @output("V/m")
    def electric_field_along(self) -> Any:
        """The voltage per length at each node."""
        return self._resistance_per_length() * self.transport_current

    @output("ohm")
    def resistance(self) -> Any:
        """The voltage over the current."""
        return self.grid.integral(self._resistance_per_length())

    @output("V")
    def voltage(self) -> Any:
        """The resistive voltage over the whole length."""
        return self.resistance * self.transport_current

    @output("W")
    def joule_heat(self) -> Any:
        """The electrical power at each node, with the jacket's share."""
        return self.node_length * self.electric_field_along * self.transport_current

    @output("W")
    def heater_heat(self) -> Any:
        """What passes from the heater's glue into the metal."""
        return None if self.heater is None else self.heater.heat_into_metal()

    @output("")
    def front_step(self) -> Any:
        """The change in `metal_share` across each cell, which shows where a front is."""
        return sympy.Abs(self.grid.drop(self.metal_share)) if self.checks_mesh else None

    @error_indicator
    def front_in_coarse_cell(self) -> Any:
        """Above 1 where a front is near cells that are too wide. A higher current steepens fronts."""
        if not self.checks_mesh:
            return None
        steepening = maximum(sympy.Abs(self.transport_current) / self.meshed_current, 1)
        return minimum(self.front_step / self.allowed_step, steepening * self.coarseness)

    @output("A", watched=True)
    def current_magnitude(self) -> Any:
        """The magnitude of a current that only the network knows."""
        return None if self.has_known_current else sympy.Abs(self.transport_current)

    def setup(self, site: Site) -> dict[str, Any]:
        return Setup(self, site).settings()

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return Setup(self, site).record(port)

    def scales(self, site: Site) -> ConductorScales:
        return site.settings_of(self)["setup"].placement.scales

    def adapt_mesh(self, solution: SolutionSoFar, site: Site) -> dict[str, Any] | None:
        setup = site.settings_of(self)["setup"]
        return setup.cells.adapted(setup.mesh, solution)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        return site.settings_of(self)["setup"].warnings(read)
