"""The plate between a bath of He I and the pressurised He II below it."""

from collections.abc import Callable, Iterator
from typing import Any

from cryonet.errors import ModelError, ParameterError
from cryonet.language import Component, Eq, Lookup, Option, Parameter, Range, Setting, output, soft_cube_root
from cryonet.media import CoolantPort, HeatPort, Superfluid, normal_material, solid_tables
from cryonet.network import Site

# The law of the leaks turns linear where the He II is within this share of the range of Phi from its end.
SMOOTHING = 1e-6


class LambdaPlate(Component):
    """A plate with He I above and He II below. It stores no heat.

    Heat passes through the solid, (area / thickness) times the integral of k dT, and through the He II in its
    leaks, leak_area ((Phi_lambda - Phi_b) / thickness)^(1/3). The top of a leak is taken to be at the lambda
    point, and the faces at the temperatures of the liquids, so the heat is an upper bound.
    """

    port_a = HeatPort(description="The upper face, in He I.")
    port_b = CoolantPort(description="The lower face, in He II.")
    area = Parameter("m^2", positive=True, description="The area of the plate.")
    thickness = Parameter("m", positive=True, description="Its thickness, and the length of its leaks.")
    material = Option("G10", convert=normal_material, structural=False, description="What it is made of.")
    leak_area = Parameter("m^2", 0.0, minimum=0, description="The section of all gaps at seals and holes.")
    conduction = Lookup()
    Phi_lambda = Setting("W^3/m^5")
    T_lambda = Setting("K")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port_a.Q, self.Q_solid + self.Q_leak)
        yield Eq(self.port_a.Q + self.port_b.Q, 0)

    @output("W")
    def Q_solid(self) -> Any:
        """The heat through the solid."""
        return self.area / self.thickness * (self.conduction(self.port_a.T) - self.conduction(self.port_b.T))

    @output("W")
    def Q_leak(self) -> Any:
        """The heat through the leaks."""
        gradient = (self.Phi_lambda - self.port_b.Phi) / self.thickness
        return self.leak_area * soft_cube_root(gradient, SMOOTHING * self.Phi_lambda / self.thickness)

    def ranges(self) -> Iterator[Range]:
        why = "there must be He I above a lambda plate"
        yield Range(self.port_a.T, "its upper face", low=self.T_lambda, unit="K", why=why)

    def check_parameters(self) -> None:
        if self.leak_area > self.area:
            raise ParameterError(f"{self}: leak_area is {self.leak_area:g} m^2, more than the plate's area.")

    def setup(self, site: Site) -> dict[str, Any]:
        below = site.coolant_at("port_b")
        if not isinstance(below, Superfluid) or isinstance(site.coolant_at("port_a"), Superfluid):
            raise ModelError(f"{self} needs He I at port_a, its upper face, and He II at port_b.")
        return {
            "conduction": solid_tables(normal_material(self.material)).conduction,
            "Phi_lambda": below.Phi_lambda,
            "T_lambda": below.helium.T_lambda,
        }

    def review_result(self, read: Callable[[str], Any], site: Site) -> list[str]:
        faces = [read("port_a.T"), read("port_b.T")]
        return solid_tables(normal_material(self.material)).range_messages(faces, ["conductivity"])
