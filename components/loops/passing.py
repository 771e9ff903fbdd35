"""The base of the parts that fluid passes without being stored."""

from collections.abc import Callable, Iterator
from typing import Any

from cryonet.language import Energy, Eq, Hint, Range, output
from cryonet.media import FlowPort
from cryonet.network import Site

from ..flow.in_stream import InStream

# Of the pressure. Below this drop a valve's flow is linear in it: a square root has no derivative at zero,
# and would turn the integrator's error in the pressures into flows.
LINEAR_DROP = 1e-5


class Passing(InStream):
    """Conserves mass and energy between two flow ports. A subclass adds the law of its flow."""

    port_a = FlowPort(description="Where a positive flow enters.")
    port_b = FlowPort(description="Where it leaves.")

    def balances(self, power: Any = 0) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        yield a.upwind(b.h)
        yield Eq(a.m_flow + b.m_flow, 0)
        yield Eq(a.H_flow + b.H_flow + power, 0)

    def energy_terms(self) -> Energy:
        return Energy()

    def ranges(self) -> Iterator[Range]:
        for port in (self.port_a, self.port_b):
            yield from self.state_ranges(port.p, port.h)

    def flow_hints(self, guess: Any, scale: Any) -> Iterator[Hint]:
        for port in (self.port_a, self.port_b):
            yield from self.state_hints(port.p, port.h)
        yield Hint(self.port_a.m_flow, guess=guess, scale=scale)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        for port in self.ports:
            self.check_states(site, read(f"{port}.p"), read(f"{port}.h"))
        yield from ()

    @output("kg/s")
    def m_flow(self) -> Any:
        """The flow from `port_a` to `port_b`."""
        return self.port_a.m_flow
