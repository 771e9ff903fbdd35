"""A valve that protects against too high a pressure."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy
from scipy.constants import atm

from cryonet.errors import ParameterError
from cryonet.language import (
    Discrete,
    Energy,
    Eq,
    Hint,
    Parameter,
    PortRecord,
    Range,
    Replaceable,
    Variable,
    When,
    der,
    maximum,
    output,
    soft_abs,
)
from cryonet.media import FlowPort, FlowRecord
from cryonet.network import Site

from ..flow.in_stream import InStream
from .nozzle import nozzle_of
from .passing import LINEAR_DROP

RESEAT_SHARE = 0.9
# Below this lift the valve is tight, so the integrator's error in the lift lets nothing through.
SEATED = 1e-3


class ReliefValve(InStream):
    """Opens at `set_pressure`, closes at `reseat_pressure`, and passes no flow backward.

    The flow is $K_d A G$, where G is the highest value of $\\rho \\sqrt{2 (h_0 - h)}$ on the real fluid's
    isentrope down to the back pressure. So it chokes, also in two phases. If `port_b` is left free, it vents
    to the atmosphere. All pressures are absolute.
    """

    port_a = FlowPort(description="The side that it protects.")
    port_b = FlowPort(optional=True, description="The vent.")
    diameter = Parameter("m", positive=True, description="That of its throat.")
    set_pressure = Parameter("Pa", positive=True, description="The pressure at port_a at which it opens.")
    reseat_pressure = Parameter(
        "Pa", None, positive=True, description="That at which it closes. By default 90 % of the set pressure."
    )
    discharge_coefficient = Parameter(
        "", 0.975, positive=True, maximum=1, description="K_d. The default is API 520's, read at second hand."
    )
    stroke_time = Parameter("s", 1e-3, positive=True, description="The time constant of opening and closing.")
    is_open = Discrete(description="1 from the set pressure down to the reseat pressure.")
    lift = Variable(start=0, scale=1, description="The share of the throat that is open.")
    vented = Variable("kg", start=0, scale=0.01, description="The mass that it has passed since a run began.")
    nozzle = Replaceable()

    def check_parameters(self) -> None:
        if self.reseat_pressure is not None and self.reseat_pressure >= self.set_pressure:
            raise ParameterError(f"{self}: reseat_pressure must be below set_pressure, or it would chatter.")

    def setup(self, site: Site) -> dict[str, Any]:
        stream = self.stream(site)
        return stream.settings | {"nozzle": nozzle_of(stream.table.fluid)}

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return FlowRecord(is_shut=True)

    def equations(self) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        yield Eq(self.stroke_time * der(self.lift), self.is_open - self.lift)
        open_share = maximum(self.lift - SEATED, 0) / (1 - SEATED)
        volume, drop = self.specific_volume(a.p, a.h), maximum(a.p - (atm if b is None else b.p), 0)
        squared = self.nozzle.squared_flux(a.p, a.h, volume, drop)
        flux = squared / sympy.sqrt(soft_abs(squared, 2 * LINEAR_DROP * a.p / volume))
        yield Eq(a.m_flow, self.discharge_coefficient * self._throat() * open_share * flux)
        yield Eq(self.vented, 0) if self.is_steady else Eq(der(self.vented), a.m_flow)
        if b is None:
            yield Eq(a.H_flow, a.m_flow * a.h)
            return
        yield a.upwind(b.h)
        yield Eq(a.m_flow + b.m_flow, 0)
        yield Eq(a.H_flow + b.H_flow, 0)

    def events(self) -> Iterator[When]:
        reseat = RESEAT_SHARE * self.set_pressure if self.reseat_pressure is None else self.reseat_pressure
        yield When(self.port_a.p > self.set_pressure, {self.is_open: 1})
        yield When(self.port_a.p < reseat, {self.is_open: 0})

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port_a.H_flow) if self.port_b is None else Energy()

    def ranges(self) -> Iterator[Range]:
        return self.state_ranges(self.port_a.p, self.port_a.h)

    def solver_hints(self) -> Iterator[Hint]:
        for port in filter(None, (self.port_a, self.port_b)):
            yield from self.state_hints(port.p, port.h)
        yield Hint(self.port_a.m_flow, scale=10 * self.G_scale * self._throat())

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        self.check_states(site, read("port_a.p"), read("port_a.h"))
        yield from ()

    @output("kg/s")
    def m_flow(self) -> Any:
        """The flow that it vents."""
        return self.port_a.m_flow

    def _throat(self) -> Any:
        return sympy.pi / 4 * self.diameter**2
