"""The opening of a duct into a bath."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from cryonet.language import Eq, Hint, LimitRecord, Margin, PortRecord, Switch, Terminal, der
from cryonet.media import Layer, StillRecord, room_to_spread, superfluid_in
from cryonet.network import Site

from .passage import ENDS, Passage, meets_open_helium


class Mouth(Passage):
    """The spreading of heat where a duct opens into a bath, taken as that from a plate of the duct's section.

    Its equivalent length is w d / (0.78 (w + d)), from Shiotsu et al., "Critical Heat Flux on a Flat Plate in
    Subcooled He II at Atmospheric Pressure", within 10 %. Any other section counts as a square.
    """

    opening = Switch()  # The port toward the open helium, of which its cells are a part.

    def equations(self) -> Iterator[Eq]:
        helium, Q = self.helium, self.Q
        yield Eq(helium[0].T, self.port_a.T)
        yield Eq(helium[-1].T, self.port_b.T)
        yield Eq(Q[0], self.port_a.Q)
        yield Eq(Q[-1], -self.port_b.Q)
        yield self.law.across(Q[1:-1] / self.flow_area, helium[:-1], helium[1:], self.path, self.q_critical)
        yield Eq(self.node_volume * der(helium.H), self.grid.drop(Q))

    def margins(self) -> Iterator[Margin]:
        yield self.law.margin(self.helium, passive=True)

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        yield Hint(self.helium.T, start_like=getattr(self, self.opening).T)

    def setup(self, site: Site) -> dict[str, Any]:
        area = self.section
        throat, opening = sorted(ENDS, key=lambda port: room_to_spread(site, port))
        coolant = superfluid_in(self, site)
        if coolant.has_head:
            stating = [
                port for port in (throat, opening) if coolant.pressure_beside(site.records(port, StillRecord))
            ]
            coolant = coolant.local(site.records(stating[0], StillRecord)) if stating else coolant
        layer = Layer.spreading_into(self.spreading_length, room_to_spread(site, opening) / area)
        flux = site.mesh_feedback.get(throat) or (site.peak_heat(throat) / area if site.transient else 0)
        lengths, volumes = layer.cells_for(site, flux, self.cells)
        order = slice(None, None, 1 if throat == "port_a" else -1)
        return {
            "law": coolant.law,
            "opening": opening,
            **self.start_settings(site),
            "cells": lengths.size,
            "x": 0.0,
            "flow_area": area,
            "path": lengths[order],
            "node_volume": volumes[order] * area,
            "q_critical": (coolant.Phi_scale / lengths.sum()) ** (1 / 3),
            "checks_mesh": site.transient and not self.cells,
        }

    def _allowed_error(self, site: Site, port: str) -> float:
        throat = min(ENDS, key=lambda end: room_to_spread(site, end))
        return super()._allowed_error(site, port) if port == throat else math.inf

    def describe_port(self, port: str, site: Site) -> PortRecord:
        opposite = "port_b" if port == "port_a" else "port_a"
        return StillRecord(
            section=self.section, width=self.width, gap=self.gap, diameter=self.diameter, opposite=opposite
        )

    def describe_limits(self, site: Site) -> LimitRecord:
        return LimitRecord(scatter={"Shiotsu's plate correlation": 0.10})

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        return site.settings_of(self)["law"].review()


def missing_mouths(duct: Passage, site: Site) -> list[tuple[Terminal, Mouth]]:
    """A mouth for each end at which the duct meets open helium."""
    shape = {"width": duct.width, "gap": duct.gap, "diameter": duct.diameter, "area": duct.area}
    return [
        (getattr(duct, port), Mouth(f"{duct.name} {port} mouth".replace(".", " "), **shape))
        for port in ENDS
        if meets_open_helium(site, port)
    ]
