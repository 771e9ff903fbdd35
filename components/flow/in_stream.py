"""The base of the components that a fluid flows through."""

import math
from typing import Any

from cryonet.errors import ModelError
from cryonet.language import Component, Hint, Lookup, Setting
from cryonet.media import Stream
from cryonet.network import Site


class InStream(Component):
    """The base of components with flow ports."""

    specific_volume = Lookup()
    p_reference = Setting("Pa")
    h_reference = Setting("J/kg")
    h_scale = Setting("J/kg")
    G_scale = Setting("kg/(m^2*s)")

    def stream(self, site: Site) -> Stream:
        stream = site.coolant
        if not isinstance(stream, Stream) or stream.fluid is None:
            raise ModelError(f"There is no Inlet to say which fluid flows through {self}.")
        if math.isinf(stream.p):
            raise ModelError(
                f"No pressure is given in the network of {self}: join an Outlet, or give an Inlet its p."
            )
        return stream

    def state_hints(self, p: Any, h: Any) -> list[Hint]:
        return [
            Hint(p, guess=self.p_reference, scale=0.1 * self.p_reference),
            Hint(h, guess=self.h_reference, scale=self.h_scale),
        ]
