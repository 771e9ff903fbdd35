"""A solid that conducts heat along its length."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Dimension,
    Energy,
    Eq,
    Grid,
    Hint,
    Load,
    Lookup,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Range,
    Setting,
    StartTemperature,
    Switch,
    Variable,
    der,
    error_indicator,
    maximum,
    output,
    peak,
)
from cryonet.media import HeatPort, Pin, SolidTables, normal_material, solid_tables
from cryonet.mesh import SolutionSoFar
from cryonet.network import Site

from .along import lumped_wall_notes
from .bar_mesh import (
    LEAST_SPREAD,
    TOO_COARSE,
    TRANSIENT_BEND,
    TYPICAL_TEMPERATURE,
    first_mesh,
    mesh_of_widths,
    needed_widths,
)
from .latent import StoresHeat
from .material_ranges import material_warnings, within_tables


class Bar(StoresHeat):
    """A solid of even section: a support, a strap, a shield or, with a current, a lead.

        A C(T) dT/dt = d/dx (A k(T) dT/dx) + heat_load + rho(T) I^2/A + the heat per length from its wall

    The heat between two nodes is A/dx times the integral of k between their temperatures. So a steady state
    with no current and an even `heat_load` is exact on any mesh. Otherwise the bar checks its mesh against
    the solution, and refines it where needed. It warns outside the range of its material's data.
    """

    length = Parameter("m", positive=True, description="The length from port_a to port_b.")
    area = Parameter("m^2", positive=True, description="The area of the section.")
    material = Option(convert=normal_material, structural=False, description="A material, or its name.")
    cells = Dimension(description="A fixed number of equal cells. By default, the bar chooses its mesh.")
    grid = Grid(cells)
    checks_mesh = Option(
        True,
        choices=(False, True),
        structural=False,
        description="Whether it refines its mesh where needed. If not, it is as fine as what it touches.",
    )
    heat_load = Load("W/m", along=grid, description="The heat per length that is put into it.")
    current = Parameter("A", 0.0, description="The current, unless its pins are joined to a circuit.")
    field = Parameter("T", 0.0, minimum=0, description="The magnetic field, for the material's properties.")
    T_start = StartTemperature()

    port_a = HeatPort(description="The end at x = 0.")
    port_b = HeatPort(description="The end at x = length.")
    wall = HeatPort(grid, optional=True, description="Its side, for a Contact.")
    pin_a = Pin(optional=True, description="The electrical end at x = 0.")
    pin_b = Pin(optional=True, description="The electrical end at x = length.")

    T_node = Variable("K", grid, description="The unknown behind the result T.")
    Q = Variable("W", grid.faces, description="The heat towards port_b: at the ends, and between the nodes.")
    resistance = Variable("ohm", optional=True, description="The electrical resistance, with a current.")
    lagged_enthalpy = Variable(
        "J/m^3", grid, optional=True, description="Only with a latent peak: it limits the step."
    )
    carries_current, adapts = Switch(), Switch()
    least_spread = Setting("W/m")  # Of the conductivity integral: a smaller range is of no concern.
    conduction, resistivity = Lookup(), Lookup()

    def equations(self) -> Iterator[Eq]:
        grid, T, Q = self.grid, self.T, self.Q
        from_wall = 0 if self.wall is None else self.wall.Q
        gain = grid.drop(Q) + self._heating() + from_wall
        if self.is_steady:
            yield Eq(gain, 0)
        else:  # Solved for the rate, which then needs no iteration.
            yield Eq(der(T), gain / (self.area * self.node_length * self.heat_capacity(T)))
        yield from self.latent_equations()
        yield Eq(Q[1:-1], -self.area * grid.gradient(self.conduction(T)))
        yield from (Eq(self.port_a.T, T[0]), Eq(self.port_a.Q, Q[0]))
        yield from (Eq(self.port_b.T, T[-1]), Eq(self.port_b.Q, -Q[-1]))
        if self.wall is not None:
            yield Eq(self.wall.T, T)
        if self.carries_current:
            yield Eq(self.resistance, grid.integral(self.resistivity(T)) / self.area)
        if self.pin_a is not None:
            yield Eq(self.pin_a.v - self.pin_b.v, self.voltage)
            yield Eq(self.pin_a.i + self.pin_b.i, 0)

    def energy_terms(self) -> Energy:
        # With pins, the Joule heat comes from the circuit, whose sources count it.
        supplied = self._heating() if self.pin_a is None else self.node_length * self.heat_load
        return Energy(supplied=supplied, stored=self.area * self.node_length * self.enthalpy(self.T))

    def ranges(self) -> Iterator[Range]:
        yield within_tables(self.T)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.T, default_start=self.T_start)

    @output("K", watched=True)
    def T(self) -> Any:
        """The temperature at each node."""
        return self.T_node

    @output("1/K", watched=True)
    def inverse_T(self) -> Any:
        """1/T. Its peak gives the lowest temperature of a run."""
        return 1 / self.T

    @output("W/m^3")
    def curvature(self) -> Any:
        """The magnitude of d/dx (k dT/dx), by which the bar checks its mesh."""
        return sympy.Abs(self.grid.drop(self.Q)) / (self.area * self.node_length)

    @error_indicator
    def bend(self) -> Any:
        """How far the conductivity integral bends over each cell, against a lower bound of its range."""
        if not self.adapts:
            return None
        Phi, spread = self.conduction(self.T), self.least_spread
        for end in (0, -1):
            spread = maximum(spread, sympy.Abs(Phi - self.grid.at(Phi, end)))
        return self.curvature * self.node_length**2 / (TOO_COARSE**2 * TRANSIENT_BEND * spread)

    @output("V")
    def voltage(self) -> Any:
        """The voltage from x = 0 to the other end."""
        return self.resistance * self._current() if self.carries_current else None

    def _current(self) -> Any:
        return self.current if self.pin_a is None else self.pin_a.i

    def _heating(self) -> Any:
        joule = self.resistivity(self.T) * self._current() ** 2 / self.area if self.carries_current else 0
        return self.node_length * (self.heat_load + joule)

    def check_parameters(self) -> None:
        if peak(self.current):
            self._require_resistivity()

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return PortRecord(mesh=self._own_mesh(site)) if port == "wall" else PortRecord()

    def setup(self, site: Site) -> dict[str, Any]:
        tables, carries_current = self._tables(), self._carries_current(site)
        mesh, T = site.shared_mesh(), site.rest_temperature or TYPICAL_TEMPERATURE
        return self.grid.settings(mesh) | {
            "adapts": self.checks_mesh and not mesh.is_fixed,
            "least_spread": LEAST_SPREAD * float(tables.conduction.value(T)),
            "carries_current": carries_current,
            "heat_capacity": tables.heat_capacity,
            "enthalpy": tables.enthalpy,
            "has_latent_peak": tables.has_latent_peak,
            "conduction": tables.conduction,
            "resistivity": tables.resistivity if carries_current else None,
        }

    def adapt_mesh(self, solution: SolutionSoFar, site: Site) -> dict[str, Any] | None:
        if not (settings := site.settings_of(self))["adapts"]:
            return None
        widths = needed_widths(mesh := settings["grid"], self._tables(), solution)
        if widths is None:
            return None
        return {"places": (mesh.x / self.length).tolist(), "widths": (widths / self.length).tolist()}

    def review_result(self, read: Any, site: Site) -> list[str]:
        used = {
            "conductivity": True,
            "heat_capacity": site.transient,
            "resistivity": self._carries_current(site),
        }
        quantities = [name for name, is_used in used.items() if is_used]
        return [*lumped_wall_notes(site), *material_warnings(self._tables(), read, quantities)]

    def _tables(self) -> SolidTables:
        return solid_tables(self.material, self.field)

    def _own_mesh(self, site: Site) -> Mesh:
        if self.cells:
            return Mesh.even(self.length, self.cells).fixed()
        if site.mesh_feedback:
            x, widths = (self.length * np.array(site.mesh_feedback[name]) for name in ("places", "widths"))
            return mesh_of_widths(x, widths, site.resolution)
        return first_mesh(
            self.length,
            is_transient=site.transient,
            is_loaded=bool(peak(self.heat_load)) or self._carries_current(site),
            has_wall=site.is_joined("wall"),
            resolution=site.resolution,
        )

    def _carries_current(self, site: Site) -> bool:
        has_pins = site.is_joined("pin_a")
        if has_pins != site.is_joined("pin_b"):
            raise ModelError(f"{self} has only one of its pins joined, so no current can pass through it.")
        if has_pins and peak(self.current):
            raise ModelError(f"{self} takes its current from its pins: leave out current.")
        if has_pins:
            self._require_resistivity()
        return has_pins or bool(peak(self.current))

    def _require_resistivity(self) -> None:
        if not self.material.is_conductor:
            raise ParameterError(
                f"{self} cannot carry a current: there is no resistivity for {self.material.name}."
            )
