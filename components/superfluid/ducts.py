"""Passages full of He II."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.components.superfluid.baths import meets_bath, room_to_spread
from cryonet.components.superfluid.counterflow import HeliumColumn
from cryonet.components.superfluid.mesh import Layer, duct_widths, node_shares, positions
from cryonet.correlations.superfluid import SPREADING
from cryonet.errors import ModelError, ParameterError
from cryonet.language import Component, CoolantPort, Energy, Eq, Margin, Parameter, Setting, output
from cryonet.language.ports import Terminal
from cryonet.network import Site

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


class ShapedPassage(Passage):
    """A passage whose section is given by `width` with `gap`, by `diameter`, or by `area`."""

    width = Parameter("m", None, positive=True)
    gap = Parameter("m", None, positive=True)
    diameter = Parameter("m", None, positive=True)
    area = Parameter("m^2", None, positive=True)

    def check_parameters(self) -> None:
        ways = (self.width is not None) + (self.diameter is not None) + (self.area is not None)
        if ways != 1 or (self.width is None) != (self.gap is None):
            raise ParameterError(
                f"{self} needs its section in one way: width with gap, or diameter, or area."
            )

    @property
    def section(self) -> float:
        return self.area or (self.width * self.gap if self.width else math.pi / 4 * self.diameter**2)


class Duct(ShapedPassage):
    """A straight duct: Phi_a - Phi_b = length * (Q / area)^3.

    `wall` takes a conductor that runs along it.
    """

    length = Parameter("m", positive=True)
    wall = CoolantPort(HeliumColumn.cells + 1, optional=True)

    def equations(self) -> Iterator[Eq]:
        if self.wall is not None:
            yield Eq(self.wall.T, self.helium.T)
        yield from self.passage(0 if self.wall is None else self.wall.Q)

    def setup(self, site: Site) -> dict[str, Any]:
        if not site.is_joined("wall"):
            settings = self.uniform_settings(site, self.length, self.length)
            return (
                self._yielding_to_orifices(site, settings) if site.transient and self.cells != 1 else settings
            )
        x = mesh_along(self, site, "wall")
        taken = sum(site.settings_of(n.component).get("helium_section", 0.0) for n in site.neighbours("wall"))
        widths = np.diff(x)
        return self.column_settings(
            site, widths / self.section**3, (self.section - taken) * node_shares(widths)
        ) | {"x": x}

    def _yielding_to_orifices(self, site: Site, settings: dict[str, Any]) -> dict[str, Any]:
        """A refined orifice may take over the helium at this duct's end; see `Refinement.sheltered_share`."""
        for port, order in (("port_a", slice(None)), ("port_b", slice(None, None, -1))):
            orifices: Iterator[Any] = (
                n for n in site.neighbours(port) if getattr(n.component, "refinement", None)
            )
            if sheltered := max((n.component.sheltered_volume(n.port.name) for n in orifices), default=0.0):
                volumes = settings["node_volume"][order]
                before = np.cumsum(volumes) - volumes
                taken = np.clip(sheltered - before, 0, 0.99 * volumes)
                settings |= {"node_volume": (volumes - taken)[order], f"taken at {port}": taken.sum()}
        return settings

    def coolant_length(self) -> float:
        return self.length

    def coolant_volume(self) -> float:
        return self.length * self.section

    def missing_parts(self, site: Site) -> Iterator[tuple[Terminal, Component]]:
        return self.mouths_needed(
            site, width=self.width, gap=self.gap, diameter=self.diameter, area=self.area
        )


class Mouth(ShapedPassage):
    """The spreading where a duct opens into a bath: that of a plate of the duct's section.

    A section that is given by its `area` is taken to be square.
    """

    def setup(self, site: Site) -> dict[str, Any]:
        self.superfluid(site)
        area = self.section
        rooms = {port: room_to_spread(site, port) for port in ("port_b", "port_a")}
        opening = max(rooms, key=lambda port: rooms[port])
        layer = Layer.spreading_into(self._equivalent_length(), rooms[opening] / area)
        throat = "port_a" if opening == "port_b" else "port_b"
        lengths, volumes = layer.cells_for(
            site, site.peak_heat(throat) / area if site.transient else 0, self.cells
        )
        order = slice(None, None, 1 if throat == "port_a" else -1)
        return self.column_settings(site, lengths[order] / area**3, volumes[order] * area) | {"x": 0.0}

    def stated_scatter(self, site: Site) -> dict[str, float]:
        return PLATE_SCATTER

    def _equivalent_length(self) -> float:
        if self.width:
            return self.section / (self.width + self.gap) / SPREADING
        return (self.diameter or math.sqrt(self.area)) / 2 / SPREADING


def mesh_along(component: Any, site: Site, port: str) -> Any:
    """The nodes of whatever runs along a component, which it adopts so that they meet cell by cell."""
    meshes = [
        site.settings_of(n.component).get("x")
        for n in site.neighbours(port)
        if n.port.axes and n.port.name != port
    ]
    if len(meshes) != len(site.neighbours(port)) or meshes[0] is None:
        raise ModelError(f"The {port} of {component} takes a conductor that runs along it, and nothing else.")
    if not math.isclose(meshes[0][-1], component.length, rel_tol=1e-5):
        raise ModelError(
            f"{component} is {component.length:g} m long and {site.neighbours(port)[0].component} "
            f"{meshes[0][-1]:g} m: what runs along it must have its length."
        )
    return meshes[0]
