"""A local loss of pressure."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy

from cryonet.language import Energy, Eq, Hint, Parameter
from cryonet.media import FlowPort
from cryonet.network import Site

from .advection import flow_size, from_upstream
from .in_stream import InStream, is_choked


class Restriction(InStream):
    """A local loss of `loss_coefficient` velocity heads, reckoned in a bore of `diameter`.

    The drop is K v G|G|/2 at constant enthalpy, with the specific volume v upstream. The default K is that
    of a sharp-edged hole, whose discharge coefficient is 0.61. It does not choke, and warns where it would.
    """

    port_a = FlowPort(description="One side.")
    port_b = FlowPort(description="The other side.")
    diameter = Parameter("m", positive=True, description="The bore.")
    loss_coefficient = Parameter("", 2.7, positive=True, description="K, in velocity heads in the bore.")

    def setup(self, site: Site) -> dict[str, Any]:
        return self.stream(site).settings

    def equations(self) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        G = a.m_flow / self._bore()
        volume = self.specific_volume(
            *(from_upstream(G, self.G_scale, *ends) for ends in ((a.p, b.p), (a.h, b.h)))
        )
        yield Eq(a.p - b.p, self.loss_coefficient * volume * G * flow_size(G, self.G_scale) / 2)
        yield a.upwind(b.h)
        yield Eq(a.m_flow + b.m_flow, 0)
        yield Eq(a.H_flow + b.H_flow, 0)

    def energy_terms(self) -> Energy:
        return Energy()

    def solver_hints(self) -> Iterator[Hint]:
        for port in (self.port_a, self.port_b):
            yield from self.state_hints(port.p, port.h)
        yield Hint(self.port_a.m_flow, guess=self.G_scale * self._bore(), scale=self.G_scale * self._bore())

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        G = read("port_a.m_flow") / (math.pi / 4 * self.diameter**2)
        p = np.minimum(read("port_a.p"), read("port_b.p"))
        h = np.where(G > 0, read("port_a.h"), read("port_b.h"))
        self.check_states(site, p, h)
        if is_choked(site.coolant.table, G, p, h):
            yield "the flow may choke in the bore, and would then be less than the loss coefficient gives."

    def _bore(self) -> Any:
        return sympy.pi / 4 * self.diameter**2
