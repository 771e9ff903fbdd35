"""How the fluid of a vessel divides into liquid below and vapour above."""

from typing import Any

from cryonet.language import Lookup, Setting, Submodel, maximum, minimum, smooth_step
from cryonet.media import Stream

# Of the volume: as the last of a phase goes, its opening comes to draw the other one [ours].
LAST_OF_A_PHASE = 1e-3
# Of the critical pressure: the phases stop separating between these.
SEPARATE_TO, MIXED_FROM = 0.98, 0.998


class Phases(Submodel):
    """Both phases are saturated. A supercritical fluid counts as liquid while it is cold."""

    h_l, h_v, rho_l, rho_v = Lookup(), Lookup(), Lookup(), Lookup()
    p_critical = Setting("Pa")

    @classmethod
    def of(cls, stream: Stream) -> "Phases":
        table = stream.table
        lines = {name: getattr(table, name) for name in cls.declarations if name != "p_critical"}
        return cls(**lines, p_critical=table.fluid.p_critical)

    def quality(self, p: Any, h: Any) -> Any:
        """The vapour's share of the mass."""
        return minimum(maximum((h - self.h_l(p)) / (self.h_v(p) - self.h_l(p)), 0), 1)

    def fill(self, p: Any, h: Any) -> Any:
        """The liquid's share of the volume."""
        quality = self.quality(p, h)
        liquid = (1 - quality) * self.rho_v(p)
        return liquid / (liquid + quality * self.rho_l(p))

    def enthalpy_at_fill(self, p: Any, fill: Any) -> Any:
        liquid, vapour = fill * self.rho_l(p), (1 - fill) * self.rho_v(p)
        return (liquid * self.h_l(p) + vapour * self.h_v(p)) / (liquid + vapour)

    def enthalpy_of_level(self, p: Any) -> Any:
        """The energy that comes with each kg, as the level rises at a constant pressure."""
        return (self.rho_l(p) * self.h_l(p) - self.rho_v(p) * self.h_v(p)) / (self.rho_l(p) - self.rho_v(p))

    def drawn_liquid(self, p: Any, h: Any) -> Any:
        """The enthalpy of what leaves at the bottom."""
        return h + self._is_separate(p, self.fill(p, h)) * minimum(self.h_l(p) - h, 0)

    def drawn_vapour(self, p: Any, h: Any, p_surface: Any) -> Any:
        """The same at the top."""
        return h + self._is_separate(p, 1 - self.fill(p, h)) * maximum(self.h_v(p_surface) - h, 0)

    def _is_separate(self, p: Any, share: Any) -> Any:
        is_subcritical = smooth_step((MIXED_FROM - p / self.p_critical) / (MIXED_FROM - SEPARATE_TO))
        return is_subcritical * smooth_step(share / LAST_OF_A_PHASE)
