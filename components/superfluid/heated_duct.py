"""A He II duct that is heated from one side."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.components.superfluid.counterflow import untested
from cryonet.components.superfluid.mesh import Layer, duct_widths, node_shares, positions
from cryonet.components.superfluid.old_passage import Passage
from cryonet.components.surfaces.wall_layers import WallLayers
from cryonet.correlations.superfluid import SPREADING
from cryonet.language import Component, Energy, Eq, Hint, Load, Margin, Parameter, Setting, output, peak
from cryonet.language.ports import Terminal
from cryonet.network import Site

CORRELATION = "Tatsumoto's side-heated duct correlation"
# A steady state is exact at the nodes, and its peak between them is so flat that these find it to 1e-6.
CELLS = 24
# The share of the gap, at most, that stores heat as the wall's layer [ours].
LAYER_SHARE = 0.9


class HeatedDuct(Passage, WallLayers):
    """A duct of `width` and `gap`, one of whose wide walls has an even `heat_flux`.

    Between the wall and the stream of heat along the duct lies the equivalent length `length / 0.78`.
    """

    length = Parameter("m", positive=True)
    width = Parameter("m", positive=True)
    gap = Parameter("m", positive=True)
    heat_flux = Load("W/m^2", minimum=0)
    wall_area = Setting("m^2", Passage.cells + 1)
    cell_area = Setting("m^2", Passage.cells)

    @property
    def section(self) -> float:
        return self.width * self.gap

    def setup(self, site: Site) -> dict[str, Any]:
        coolant, widths = self.superfluid(site), self._widths(site)
        equivalent_length = self.length / SPREADING
        layer = Layer(equivalent_length, min(equivalent_length, LAYER_SHARE * self.gap))
        lengths, volumes = layer.cells_for(site, peak(self.heat_flux), self.layers)
        wall_area = self.width * node_shares(widths)
        return {
            **self.column_settings(
                site, widths / self.section**3, wall_area * (self.gap - volumes[:-1].sum())
            ),
            **self.layer_settings(coolant, lengths, volumes),
            "wall_area": wall_area,
            "cell_area": self.width * widths,
            "x": positions(widths),
        }

    def equations(self) -> Iterator[Eq]:
        yield from self.layer_equations(self.heat_flux, self.helium)
        yield from self.passage(
            self.wall_area * self.layer_flux[:, -1], spread=self.heat_flux * self.cell_area / 2
        )

    def margins(self) -> Iterator[Margin]:
        yield self.helium_margin(self.layer[:, 0])
        yield from super().margins()

    def energy_terms(self) -> Energy:
        stored = self.node_volume * self.helium.H + self.layer_energy(self.wall_area)
        return Energy(supplied=self.heat_flux * self.length * self.width, stored=stored)

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield self.layer_hint()

    @output("K")
    def T_wall(self) -> Any:
        return self.massless_wall_temperature(self.heat_flux, self.layer[:, 0])

    def peak_heat(self) -> float:
        return peak(self.heat_flux) * self.length * self.width

    def coolant_length(self) -> float:
        return self.length

    def coolant_volume(self) -> float:
        return self.length * self.section

    def stated_scatter(self, site: Site) -> dict[str, float]:
        return {CORRELATION: 0.13}

    def review_result(self, read: Callable[[str], Any], site: Site) -> list[str]:
        return untested(CORRELATION, "ratios of gap to heated length", self.gap / self.length, 0.2, 2)

    def missing_parts(self, site: Site) -> Iterator[tuple[Terminal, Component]]:
        return self.mouths_needed(site, width=self.width, gap=self.gap)

    def _widths(self, site: Site) -> Any:
        """Even cells, and finer ones toward an end at which heat is put in."""
        cells = self.cells or math.ceil(CELLS * site.resolution)
        neighbours = [n for port in ("port_a", "port_b") for n in site.neighbours(port)]
        sources = [
            n
            for n in neighbours
            if not isinstance(n.component, Passage) and (n.component.peak_heat() or not n.port.wetted)
        ]
        if self.cells or not (site.transient and sources):
            return np.full(cells, self.length / cells)
        graded = duct_widths(site, self.length, self.section, None)
        pieces = np.ceil(graded * cells / self.length).astype(int)
        return np.repeat(graded / pieces, pieces)
