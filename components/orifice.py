"""A narrowing between He II ducts."""

import math
from typing import Any

from cryonet.components.baths import Bath, Volume
from cryonet.components.ducts import Passage
from cryonet.correlations.superfluid import SPREADING
from cryonet.errors import ModelError
from cryonet.language import Parameter
from cryonet.network import Site

# Sections that differ by less are equal but for rounding, or for a sensitivity's nudge.
SAME_SIZE = 1 + 1e-5


class Orifice(Passage):
    """A short duct whose length is increased by the spreading around it: (width / 0.78) tanh(5 (1/r - 1)).

    r is its section over that of the ducts on its wider side, which it reads from the network.
    """

    length = Parameter("m", positive=True)
    width = Parameter("m", positive=True)
    gap = Parameter("m", positive=True)

    @property
    def section(self) -> float:
        return self.width * self.gap

    def setup(self, site: Site) -> dict[str, Any]:
        return self.uniform_settings(site, self.length, self.equivalent_length(site))

    def equivalent_length(self, site: Site) -> float:
        """The length, in m, of a plain duct of this section that resists as much."""
        return self.correlated_length(site)

    def correlated_length(self, site: Site) -> float:
        widest = max(self._section_beside(site, port) for port in ("port_a", "port_b"))
        return self.length + self.width / SPREADING * math.tanh(5 * max(widest / self.section - 1, 0))

    def coolant_length(self) -> float:
        return self.length

    def coolant_volume(self) -> float:
        return self.length * self.section

    def stated_scatter(self, site: Site) -> dict[str, float]:
        return {"Tatsumoto's orifice correlation": 0.15}

    def _section_beside(self, site: Site, port: str) -> float:
        """Ducts side by side add up. Anything of unknown section counts as wide, which is the safe side."""
        neighbours = [terminal.component for terminal in site.neighbours(port)]
        ducts = [n for n in neighbours if isinstance(n, Passage) and not isinstance(n, Orifice)]
        if not ducts or any(isinstance(n, Bath | Volume) for n in neighbours):
            return math.inf if neighbours else 0.0
        section = sum(duct.section for duct in ducts)
        width = sum(getattr(duct, "width", None) or math.inf for duct in ducts)
        if self.section > SAME_SIZE * section or self.width > SAME_SIZE * width:
            sizes = (
                f"{self.width:g} m against {width:g} m"
                if self.width > width
                else f"{self.section:g} m^2 against {section:g} m^2"
            )
            raise ModelError(
                f"{self} is wider than {' and '.join(map(str, ducts))}: {sizes}. Use a Duct for a widening."
            )
        return section
