"""Whether the heights of a flow network fit together. Junctions have no height of their own."""

from collections import deque
from collections.abc import Iterator

from cryonet.language import Terminal
from cryonet.media import FlowPort
from cryonet.network import Site

# Of the network's height. A smaller mismatch is usual in a manifold of unequal channels, and is let pass.
GROSS = 0.5


def height_notes(site: Site) -> Iterator[str]:
    """Of all parts that rise or fall, only the first by name walks through the network."""
    first = site.component
    start = Terminal(first, first.ports["port_a"])
    heights, waiting, mismatch = {repr(start): 0.0}, deque([start]), 0.0
    while waiting:
        here = waiting.popleft()
        for there, rise in _steps_from(here, site):
            if rise and there.component.name < first.name:
                return
            height = heights[repr(here)] + rise
            if repr(there) not in heights:
                heights[repr(there)] = height
                waiting.append(there)
            mismatch = max(mismatch, abs(height - heights[repr(there)]))
    if mismatch > GROSS * (max(heights.values()) - min(heights.values())):
        yield (
            f"around a loop of its network, the heights add up to {mismatch:.3g} m, and not to zero. That "
            "drives a flow which is not real. Let all paths between two junctions rise equally."
        )


def _steps_from(terminal: Terminal, site: Site) -> Iterator[tuple[Terminal, float]]:
    """The ports at its junction, and the other flow ports of its component, each with its rise."""
    component, name = terminal.component, terminal.port.name
    for neighbour in site.of(component).neighbours(name):
        yield neighbour, 0.0
    record = site.record_of(terminal)
    for other, port in component.ports.items():
        if other != name and port.signature == FlowPort.signature and not port.axes:
            yield Terminal(component, port), record.rise if other == record.opposite else 0.0
