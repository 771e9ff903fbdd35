"""A coated conductor."""

from cryonet.language import Option, Parameter
from cryonet.materials import Copper, by_name
from cryonet.media import normal_material

from .arguments import superconducting_material
from .conductor import Conductor
from .section import Section


class Tape(Conductor):
    """A `Conductor` that is a flat stack of layers, such as a REBCO tape, with a power law.

    All layers have one temperature, and the metals carry current in parallel. The default layers are typical
    of a commercial tape. The built-in REBCO fit is of one maker's tape, so scale it to a measured critical
    current with `REBCO().scaled_to(...)`, for the area `width * superconductor_thickness`.
    """

    diameter = area = perimeter = copper_ratio = None

    width = Parameter("m", positive=True, description="The width of the tape.")
    superconductor_thickness = Parameter("m", 1e-6, positive=True, description="That of the superconductor.")
    copper_thickness = Parameter(
        "m", 40e-6, minimum=0, description="That of the stabiliser, on both faces together."
    )
    silver_thickness = Parameter("m", 2e-6, minimum=0, description="That of the silver.")
    substrate_thickness = Parameter("m", 50e-6, positive=True, description="That of the substrate.")
    superconductor = Option(
        by_name("REBCO"),
        convert=superconducting_material,
        structural=False,
        description="A material or its name.",
    )
    substrate = Option(
        by_name("Hastelloy"), convert=normal_material, structural=False, description="Its material."
    )
    rrr = Parameter(
        "", None, minimum=1, description="The RRR of the copper. The default, for plating, is 30."
    )
    field_angle = Parameter(
        "degree", None, signal=False, description="From the tape's normal. The default is the material's own."
    )
    n_value = Parameter("", 30.0, minimum=2, description="The exponent of the power law.")
    electric_field = Parameter("V/m", 1e-4, positive=True, description="The criterion of Ic.")

    def cross_section(self) -> Section:
        layers = (
            (self.stabiliser or Copper(rrr=self.rrr or 30.0), self.copper_thickness),
            (by_name("silver"), self.silver_thickness),
            (self.substrate, self.substrate_thickness),
        )
        thickness = self.superconductor_thickness + sum(depth for _, depth in layers)
        return Section(
            self.superconductor
            if self.field_angle is None
            else self.superconductor.at_angle(self.field_angle),
            self.width * self.superconductor_thickness,
            tuple((solid, self.width * depth) for solid, depth in layers if depth),
            2 * (self.width + thickness),
        )

    def check_section(self) -> None:
        """Its layers are valid one by one."""
