"""The thermal contact between things that run along each other."""

from collections.abc import Iterator
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language import (
    Eq,
    Lookup,
    Option,
    Parameter,
    Range,
    maximum,
    minimum,
    output,
)
from cryonet.media import HeatPort, normal_material, solid_tables
from cryonet.network import Site

from .line_link import SIDE_A, SIDE_B, LineLink
from .material_ranges import material_warnings, within_tables


class Contact(LineLink):
    """Passes heat between two things along their length, whatever their meshes. It stores no heat.

    Per length, the heat from side a to side b is `conductance` (Ta - Tb). Through a layer of `material`, it
    is (`perimeter`/`thickness`) times the integral of the conductivity from Tb to Ta.

    Each port joins a `wall`. Both may join the same one, and one may join a plain port. The two stretches
    must be equally long, unless both are given: then `conductance` and `perimeter` are per length of side a.
    """

    conductance = Parameter("W/(m*K)", None, positive=True, description="The conductance per length.")
    perimeter = Parameter("m", None, positive=True, description="The width of the layer.")
    thickness = Parameter("m", None, positive=True, description="The thickness of the layer.")
    material = Option(
        None, convert=normal_material, structural=False, description="The layer's material, or its name."
    )
    conduction = Lookup()
    lumped_kind = "ThermalConductor"

    port_a = HeatPort(SIDE_A, nodes=LineLink.nodes_a, description="Side a: a wall, or a plain port.")
    port_b = HeatPort(SIDE_B, nodes=LineLink.nodes_b, description="Side b: a wall, or a plain port.")

    def equations(self) -> Iterator[Eq]:
        if self.conductance is not None:
            yield Eq(self.q, self.conductance * (self.T_a - self.T_b))
        else:
            drop = self.conduction(self.T_a) - self.conduction(self.T_b)
            yield Eq(self.q, self.perimeter / self.thickness * drop)
        yield from self.port_equations()

    def ranges(self) -> Iterator[Range]:
        if self.conductance is None:
            yield within_tables(self.port_a.T)
            yield within_tables(self.port_b.T)

    @output("K", watched=True)
    def T(self) -> Any:
        """The temperature of a layer's warmer face."""
        return maximum(self.T_a, self.T_b) if self.conductance is None else None

    @output("1/K", watched=True)
    def inverse_T(self) -> Any:
        """1/T of a layer's colder face. Its peak gives the lowest temperature of a run."""
        return 1 / minimum(self.T_a, self.T_b) if self.conductance is None else None

    def check_parameters(self) -> None:
        layer = [value is not None for value in (self.perimeter, self.thickness, self.material)]
        if any(layer) if self.conductance is not None else not all(layer):
            raise ParameterError(f"{self} needs either conductance, or perimeter, thickness and material.")

    def setup(self, site: Site) -> dict[str, Any]:
        conduction = solid_tables(self.material).conduction if self.material else None
        return super().setup(site) | {"conduction": conduction}

    def review_result(self, read: Any, site: Site) -> list[str]:
        return material_warnings(solid_tables(self.material), read, ["conductivity"]) if self.material else []
