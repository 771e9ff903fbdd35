"""The base of the components that a fluid flows through."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, PropertyError
from cryonet.language import Component, Eq, Hint, Lookup, Range, Replaceable, Setting
from cryonet.media import Stream
from cryonet.network import Site

from .superfluid import FlowingSuperfluid, Side, may_be_superfluid

# A state on the edge of the tables must pass despite the error of interpolation.
EDGE = 1e-3
# In typical flows: the exchange by which open He II holds a port. At 10 kW/m^2 that is 1 microkelvin off.
HOLDING = 1e4
TABLES_END = "the fluid's properties end there"
FROZEN = "it freezes there or, if it is helium, its properties end"


class InStream(Component):
    """The base of components with flow ports. Their `setup` returns `self.stream(site).settings`."""

    specific_volume, temperature, viscosity = Lookup(), Lookup(), Lookup()
    pressure_of, sound_speed, T_min = Lookup(), Lookup(), Lookup()
    p_min, p_max, T_max = Setting("Pa"), Setting("Pa"), Setting("K")
    p_reference, h_reference = Setting("Pa"), Setting("J/kg")
    h_scale, G_scale = Setting("J/kg"), Setting("kg/(m^2*s)")
    superfluid = Replaceable()

    def stream(self, site: Site) -> Stream:
        stream = site.coolant
        if not isinstance(stream, Stream) or stream.fluid is None:
            raise ModelError(f"There is no Inlet or Tank to say which fluid flows through {self}.")
        if math.isinf(stream.p):
            raise ModelError(
                f"No pressure is given in the network of {self}: join an Outlet or a Tank, or give an "
                "Inlet its p. At least one of them must be a number or a signal, and not a Reading."
            )
        return stream

    def superfluid_settings(self, site: Site) -> dict[str, Any]:
        """What `setup` adds, where the part is to conduct as He II does."""
        return {"superfluid": FlowingSuperfluid.of(site.coolant) if may_be_superfluid(site) else None}

    def with_counterflow(self, stream_equation: Eq, port: Any, h: Any, area: Any) -> Eq:
        """The stream equation of a reservoir. One of He II also holds its port at its own temperature.

        `h` is its enthalpy at the port, and `area` about the section of what is joined there.
        """
        if not (self.superfluid and self.superfluid.conducts):
            return stream_equation
        mixing = HOLDING * self.G_scale * area * self.superfluid.share(Side(port.p, h))
        return Eq(stream_equation.lhs, stream_equation.rhs + mixing * (port.h - h))

    def state_hints(self, p: Any, h: Any) -> list[Hint]:
        return [
            Hint(p, guess=self.p_reference, scale=0.1 * self.p_reference),
            Hint(h, guess=self.h_reference, scale=self.h_scale),
        ]

    def state_ranges(self, p: Any, h: Any) -> Iterator[Range]:
        """The ends of the tables, for a transient. A steady state is left to `check_states`."""
        if not self.is_steady:
            # Beyond these the tables hold the pressure, so that there may be no solution to look at.
            low, high = (1 + EDGE) * self.p_min, (1 - EDGE) * self.p_max
            yield Range(p, "its pressure", high=high, unit="Pa", why=TABLES_END)
            yield Range(p, "its pressure", low=low, unit="Pa", why=FROZEN)
            T = self.temperature(p, h)
            yield Range(T, "its fluid", high=(1 + EDGE) * self.T_max, unit="K", why=TABLES_END)
            yield Range(T, "its fluid", low=(1 - EDGE) * self.T_min(p), unit="K", why=FROZEN)

    def check_states(self, site: Site, p: Any, h: Any) -> None:
        """Raise a `PropertyError` that names the component, if a result lies outside the tables."""
        try:
            site.coolant.table.check(p, h)
        except PropertyError as error:
            raise PropertyError(f"{self}: {error}") from None


def is_choked(table: Any, G: Any, p: Any, h: Any) -> bool:
    """Whether the mass flux anywhere reaches the most that homogeneous flow can carry."""
    return bool((np.abs(G) * table.specific_volume(p, h)[0] >= table.sound_speed(p, h)[0]).any())
