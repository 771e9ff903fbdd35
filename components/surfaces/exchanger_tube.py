"""The tube of saturated He II that cools an accelerator magnet."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy
from scipy.constants import R

from cryonet.correlations import KAPITZA
from cryonet.errors import ModelError, ParameterError
from cryonet.fluids import T_LAMBDA, HeliumII, vapour_pressure
from cryonet.language import (
    Component,
    ComponentRecord,
    Dimension,
    Energy,
    Eq,
    Grid,
    Hint,
    Lookup,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Setting,
    StartTemperature,
    Variable,
    bounds,
    der,
    initial_value,
    output,
    peak,
    terms_of,
    total,
)
from cryonet.media import CoolantPort, Superfluid, normal_material, solid_material, solid_tables
from cryonet.mesh import GROWTH
from cryonet.network import Site

from . import arguments

TYPICAL_TEMPERATURE = 1.8  # In K: the initial guess, where `T` follows a variable.
MOLAR_MASS = 4.002602e-3  # Of helium, in kg/mol.
# In m/s: faster vapour sweeps the liquid along. It is from memory, and was not checked against print.
STRATIFIED_VELOCITY = 5.0
# Heat that enters at an end of the duct leaves it soon, so the cells there are this share of the length.
END_CELL = 1e-4


class ExchangerTube(Component):
    """A tube in which saturated He II at `T` evaporates. Its `wall` joins that of a duct of He II.

    Heat passes Kapitza's q = a (T_warm^n - T_cold^n) on the outer face, the metal, and the same law on the
    inner face. All three count the `wetted_fraction` of the perimeter only, which is on the safe side. The
    liquid is supplied as fast as it evaporates, and the vapour's pressure drop is left out.
    """

    cells = Dimension(description="The number of cells along it. Normally left out.")
    grid = Grid(cells)
    wall = CoolantPort(grid, description="The He II outside the tube.")
    length = Parameter("m", positive=True, description="That of the tube, and of the duct that it lies in.")
    diameter = Parameter("m", positive=True, description="The inner diameter.")
    thickness = Parameter("m", positive=True, description="That of the tube's wall.")
    T = Parameter(
        "K", positive=True, signal=True, description="The temperature of the saturated He II in it."
    )
    wetted_fraction = Parameter(
        "",
        minimum=0,
        maximum=1,
        along=grid,
        description="The share of the inner perimeter that lies under liquid. It may be a Profile.",
    )
    material = Option(
        solid_material("copper"), convert=normal_material, structural=False, description="That of the tube."
    )
    surface = arguments.kapitza_surface()
    latent_heat = Parameter(
        "J/kg", 23.2e3, positive=True, description="The default is within 2 % from 1.6 to 2.1 K."
    )
    T_start = StartTemperature()

    T_outer = Variable("K", grid, description="The temperature of the wetted part's outer face.")
    T_inner = Variable("K", grid, description="The temperature of its inner face.")
    heat = Variable("W", description="All the heat that the liquid takes.")
    wetted_length = Setting("m", grid)  # Each node's length, times its mean wetted fraction.
    kapitza_factor, kapitza_power = Setting(), Setting()
    face_capacity = Setting("J/(m*K)")  # Half of the tube's. It is so small that one temperature's serves.
    conduction = Lookup()

    def equations(self) -> Iterator[Eq]:
        """Heat flows are per length of a tube that is wetted all around."""
        outer_diameter = self.diameter + 2 * self.thickness
        entering = math.pi * outer_diameter * self._kapitza_flux(self.wall.T, self.T_outer)
        shape_factor = 2 * math.pi / sympy.log(outer_diameter / self.diameter)
        through = shape_factor * (self.conduction(self.T_outer) - self.conduction(self.T_inner))
        leaving = math.pi * self.diameter * self._kapitza_flux(self.T_inner, self.T)
        yield Eq(self.wall.Q, self.wetted_length * entering)
        yield Eq(self.face_capacity * der(self.T_outer), entering - through)
        yield Eq(self.face_capacity * der(self.T_inner), through - leaving)
        yield Eq(self.heat, total(self.wetted_length * leaving))

    def energy_terms(self) -> Energy:
        capacity = self.wetted_length * self.face_capacity
        return Energy(removed=self.heat, stored=capacity * (self.T_outer + self.T_inner))

    def solver_hints(self) -> Iterator[Hint]:
        yield from (Hint(face, start=self.T_start) for face in (self.T_outer, self.T_inner))
        yield Hint(self.T_outer, scale=0.01)
        yield Hint(self.T_inner, scale=0.01)

    @output("kg/s")
    def evaporated_flow(self) -> Any:
        """The liquid that must be supplied, and the vapour that must be pumped away."""
        return self.heat / self.latent_heat

    def _kapitza_flux(self, T_warm: Any, T_cold: Any) -> Any:
        return self.kapitza_factor * (T_warm**self.kapitza_power - T_cold**self.kapitza_power)

    def check_parameters(self) -> None:
        if peak(self.wetted_fraction) == 0:
            raise ParameterError(
                f"{self} is dry all along, so it takes no heat: give a wetted_fraction above 0."
            )
        coldest, warmest = bounds(self.T)
        if math.isfinite(warmest) and not HeliumII().T_min <= coldest <= warmest < T_LAMBDA:
            raise ParameterError(
                f"{self}: T must be that of saturated He II, from {HeliumII().T_min:g} K to below "
                f"{T_LAMBDA:g} K, but got {warmest if warmest >= T_LAMBDA else coldest:g} K."
            )

    @property
    def _T_rest(self) -> float:
        return initial_value(self.T) or TYPICAL_TEMPERATURE

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(rest_temperature=self._T_rest, peak_heat=0.0)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if self.cells:
            return PortRecord(mesh=Mesh.even(self.length, self.cells).fixed())
        end = END_CELL * self.length / site.resolution
        return PortRecord(mesh=Mesh.graded(self.length, end, end, GROWTH / site.resolution))

    def setup(self, site: Site) -> dict[str, Any]:
        outside = site.coolant_at("wall")
        if outside is not None and not isinstance(outside, Superfluid):
            raise ModelError(f"{self} cannot serve in {outside}: its outer face must lie in He II.")
        tables, (factor, power) = solid_tables(self.material), KAPITZA.get(self.surface, self.surface)
        section = math.pi * self.thickness * (self.diameter + self.thickness)
        mesh = site.shared_mesh()
        wetted = sum(
            term.factor * (term.profile.means(mesh.edges) if term.profile else 1.0)
            for term in terms_of(self.wetted_fraction)
        )
        return self.grid.settings(mesh) | {
            "wetted_length": wetted * mesh.node_length,
            "kapitza_factor": factor,
            "kapitza_power": power,
            "face_capacity": section / 2 * float(tables.mean("heat_capacity", self._T_rest)),
            "conduction": tables.conduction,
        }

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        T = read("T")
        density = vapour_pressure(T) * MOLAR_MASS / (R * T)
        velocity = np.max(read("evaporated_flow") / density) / (math.pi / 4 * self.diameter**2)
        if velocity > STRATIFIED_VELOCITY:
            yield (
                f"its vapour leaves at {velocity:.3g} m/s. Above about {STRATIFIED_VELOCITY:g} m/s it sweeps "
                "the liquid along, and its pressure drop, which is left out, warms the far end."
            )
        if np.max(read("wall.T")) > T_LAMBDA:
            yield "what lies outside it is above the lambda point, where the Kapitza law does not hold."
        yield from solid_tables(self.material).range_messages(read("T_outer"), ["conductivity"])
