"""What a vessel is open to."""

from dataclasses import dataclass, field

from cryonet.language import Component, PortRecord
from cryonet.media import FlowPort
from cryonet.network import Site


@dataclass
class Surroundings:
    """All that fluid reaches from a vessel without passing a shut valve."""

    is_sealed: bool = True  # Whether no inlet or outlet is among it.
    holders: dict[Component, PortRecord] = field(default_factory=dict)  # What holds fluid, the vessel too.
    may_be_cooled: bool = False


def surroundings_of(site: Site) -> Surroundings:
    found = Surroundings()
    # Each component, with whether it has been reached through the fluid alone.
    waiting, seen = [(site.component, True)], {site.component}
    while waiting:
        waiting.sort(key=lambda entry: entry[1])
        component, is_wetted = waiting.pop()
        there = site.of(component)
        for name, port in component.ports.items():
            is_open = is_wetted and isinstance(port, FlowPort) and not port.axes
            if is_open:
                record = component.describe_port(name, there)
                if record.is_shut:
                    continue
                found.is_sealed &= not record.is_reservoir
                if record.charge or record.volume:
                    found.holders[component] = record
            found.may_be_cooled |= not is_wetted and len(component.ports) == 1
            for neighbour in there.neighbours(name):
                if neighbour.component not in seen:
                    seen.add(neighbour.component)
                    waiting.append(
                        (neighbour.component, is_open or (is_wetted and isinstance(port, FlowPort)))
                    )
    return found
