"""What a vessel is open to."""

from dataclasses import dataclass, field

from cryonet.language import Component, Load
from cryonet.media import FlowPort, FlowRecord
from cryonet.network import Site


@dataclass
class Surroundings:
    """All that fluid reaches from a vessel without passing a shut valve."""

    is_sealed: bool = True  # Whether no inlet or outlet is among it.
    holders: dict[Component, FlowRecord] = field(default_factory=dict)  # What holds fluid, the vessel too.
    may_be_cooled: bool = False


def _may_take_heat(component: Component) -> bool:
    """Whether it is a dead end for heat or names a temperature, and is neither a heater nor a store."""
    is_end = len(component.ports) == 1 or component.component_record.rest_temperature is not None
    return is_end and not component.declared(Load) and "T_start" not in component.arguments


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
                record = FlowRecord.of(component.describe_port(name, there))
                if record.is_shut:
                    continue
                found.is_sealed &= not record.is_reservoir
                if record.charge or record.volume:
                    found.holders[component] = record
            found.may_be_cooled |= not is_wetted and _may_take_heat(component)
            for neighbour in there.neighbours(name):
                if neighbour.component not in seen:
                    seen.add(neighbour.component)
                    waiting.append(
                        (neighbour.component, is_open or (is_wetted and isinstance(port, FlowPort)))
                    )
    return found


def vessels_drained_by(site: Site, port: str) -> list[Component]:
    """The vessels with a `fill` whose liquid comes to this port through two-ports."""
    found, waiting, seen = [], site.neighbours(port), {site.component}
    while waiting:
        terminal = waiting.pop()
        if terminal.component in seen:
            continue
        if terminal.port.name == "port_b":
            seen.add(terminal.component)
            waiting += site.of(terminal.component).neighbours("port_a")
        elif terminal.port.name == "bottom" and getattr(terminal.component, "fill", None):
            seen.add(terminal.component)
            found.append(terminal.component)
    return found
