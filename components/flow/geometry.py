"""What a pipe learns of its surroundings: the solids in its bore, the pipes before it, and their heights."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from cryonet.errors import ParameterError
from cryonet.language import Component, Terminal
from cryonet.media import FlowPort, FlowRecord, WallRecord
from cryonet.network import Site

# Of the network's height. A smaller mismatch is usual in a manifold of unequal channels, and is let pass.
GROSS = 0.5


class Section(NamedTuple):
    """A channel's cross-section, in m^2 and m."""

    area: float
    hydraulic_diameter: float
    perimeter: float  # That through which `wall` gives its heat.
    heated_diameter: float  # Four times the area over the perimeter of the heated thing.

    @classmethod
    def around(cls, solids: list[WallRecord], diameter: float, length: float, owner: object) -> "Section":
        """What these solids leave of a round bore."""
        bore, taken = math.pi / 4 * diameter**2, sum(solid.solid_section or 0.0 for solid in solids)
        if taken >= bore:
            raise ParameterError(
                f"{owner} has a bore of {bore:.4g} m^2, but what lies in it takes {taken:.4g} m^2: its "
                "diameter must be larger."
            )
        area, around = bore - taken, sum(solid.perimeter or 0.0 for solid in solids)
        heated = around or math.pi * diameter
        wetted = wetted_perimeter(solids, length) or heated
        return cls(area, 4 * area / (math.pi * diameter + around), wetted, 4 * area / heated)


def wetted_perimeter(solids: list[WallRecord], length: float) -> float:
    return sum((solid.heated_area or 0.0) / length or solid.perimeter or 0.0 for solid in solids)


def solids_at(site: Site, port: str) -> list[WallRecord]:
    """The records of what lies in a channel, and is joined to this port."""
    return [record for record in site.records(port, WallRecord) if record.solid_section and record.perimeter]


def solids_along(site: Site, port: str) -> list[Component]:
    """What shares the nodes of this port, with no link between."""
    return [neighbour.component for neighbour in site.neighbours(port) if neighbour.port.grid]


def heated_before(site: Site, port: str, reach: float) -> float:
    """The length of the heated channels that lead straight to this port, counted until it passes `reach`."""
    length, seen = 0.0, set()
    while length <= reach:
        others = [(other, site.record_of(other, FlowRecord)) for other in site.neighbours(port)]
        # At a fork, a channel that is joined by the same end lies beside this one.
        before = [
            (other, record)
            for other, record in others
            if record.heated_area and record.opposite and (len(others) == 1 or other.port.name != port)
        ]
        if not before or before[0][0].component.name in seen:
            return length
        other, record = before[0]
        seen.add(other.component.name)
        length += record.length or 0.0
        site, port = site.of(other.component), str(record.opposite)
    return length


def height_notes(site: Site) -> Iterator[str]:
    """Junctions have no height, so the rises may not add up. Only the first part by name checks that."""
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
    record = site.record_of(terminal, FlowRecord)
    for other, port in component.ports.items():
        if other != name and port.signature == FlowPort.signature and not port.axes:
            yield Terminal(component, port), record.rise if other == record.opposite else 0.0
