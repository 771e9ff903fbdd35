"""A boiling liquid as a coolant."""

from dataclasses import dataclass

from cryonet.fluids.cryogen import Cryogen
from cryonet.language import Coolant
from cryonet.media.walls import BoilingWall, Surface, boiling_wall_law
from cryonet.network import Site

__all__ = ["Pool"]


@dataclass(frozen=True)
class Pool(Coolant):
    """A liquid at rest, other than He II, at the pressure `p` of the walls in it."""

    fluid: Cryogen
    p: float
    T_bath: float

    def __str__(self) -> str:
        name = "He I" if self.fluid.name == "Helium" else self.fluid.name
        return f"{name} at {self.T_bath:.4g} K and {self.p:.6g} Pa"

    def temperature_at_rest(self) -> float:
        return self.T_bath

    def wall_law(self, surface: Surface, site: Site) -> BoilingWall:
        return boiling_wall_law(self, surface, site)
