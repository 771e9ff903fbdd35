"""Passages full of He II."""

from collections.abc import Iterator
from typing import Any

from cryonet.components.superfluid.counterflow import HeliumColumn
from cryonet.components.superfluid.mesh import duct_widths, node_shares, positions
from cryonet.language import Component, CoolantPort, Energy, Eq, Margin, Setting, output
from cryonet.language.ports import Terminal
from cryonet.network import Site

from .baths import meets_bath
from .mouth import Mouth

PLATE_SCATTER = {"Shiotsu's plate correlation": 0.10}


class Passage(HeliumColumn):
    """The base of the two-ports through which He II carries heat. A free port is a closed end."""

    port_a = CoolantPort()
    port_b = CoolantPort()
    x = Setting("m", HeliumColumn.cells + 1)  # Each node's distance from `port_a`.

    @property
    def section(self) -> float:
        """The area through which heat passes, in m^2."""
        raise NotImplementedError

    def passage(self, from_walls: Any = 0, spread: Any = 0) -> Iterator[Eq]:
        yield Eq(self.helium[0].T, self.port_a.T)
        yield Eq(self.helium[-1].T, self.port_b.T)
        yield from self.column(self.port_a.Q, -self.port_b.Q, from_walls, spread)

    def equations(self) -> Iterator[Eq]:
        return self.passage()

    def margins(self) -> Iterator[Margin]:
        yield self.helium_margin(self.helium, passive=True)

    def energy_terms(self) -> Energy:
        return Energy(stored=self.node_volume * self.helium.H)

    def uniform_settings(self, site: Site, length: float, equivalent_length: float) -> dict[str, Any]:
        """Cells of one section. What `equivalent_length` adds to `length` resists, but holds no helium."""
        area, cells = self.section, self.cells or (None if site.transient else 1)
        if cells == 1:
            settings = self.column_settings(site, equivalent_length / area**3, area * length / 2)
            settings["x"] = (0.0, length)
            return settings
        self.superfluid(site)
        shares = duct_widths(site, equivalent_length, area, cells) / equivalent_length
        settings = self.column_settings(
            site, shares * equivalent_length / area**3, area * length * node_shares(shares)
        )
        return settings | {"x": length * positions(shares)}

    def mouths_needed(self, site: Site, **section: Any) -> Iterator[tuple[Terminal, Component]]:
        for port in ("port_a", "port_b"):
            if meets_bath(site, port):
                yield getattr(self, port), Mouth(f"{self.name} {port} mouth".replace(".", " "), **section)

    @output("K")
    def T(self) -> Any:
        return self.helium.T
