"""A 2-D case from a chain of a network's components."""

import math
from collections.abc import Sequence
from typing import Any

from cryonet.errors import ModelError, warn
from cryonet.fluids import HeliumII
from cryonet.language.component import Component
from cryonet.language.parameters import DEFAULT_LOAD
from cryonet.media import StillRecord
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan, Site
from cryonet.twofluid.case import Case
from cryonet.twofluid.geometry import Geometry, SideHeater, duct, pipe

#: The length and the diameter, in diameters of a round hole, of the pipe that stands for the bath beyond it.
_BATH_SIZE = 10.0


def from_network(network: Network, names: Sequence[str] | None = None, **options: Any) -> Case:
    """The case of a network that is one chain, or of the chain with these `names`, in order.

    A chain is ducts and orifices between baths, closed ends and one heater: a `HeatedSurface` that fills an
    end, or a `HeatedDuct`. `options` go to `Case`.

    If any part is round, the case is axisymmetric. A duct of another shape then becomes a pipe of equal area,
    and the bath beyond a hole a large pipe; both warn. Otherwise all parts must have one gap or all one
    width, which is the depth that the plane leaves out.
    """
    flat = FlatNetwork.of(network)
    order = _in_order(flat) if names is None else [i for name in names for i in flat.select(name)]
    plan = Plan(flat, transient=False)
    chain = [_Link(flat.components[i], plan.site(i)) for i in order]
    ends = {end: link for end, link in (("start", chain[0]), ("end", chain[-1])) if link.is_end}
    passages = chain["start" in ends : len(chain) - ("end" in ends)]
    for link in passages:
        link.check_passage()
    baths = {end: link.component for end, link in ends.items() if link.record.is_reservoir}
    heaters = [link for link in chain if link.is_heater]
    temperatures = {bath.component_record.rest_temperature for bath in baths.values()}
    if len(heaters) != 1 or not passages or len(temperatures) != 1:
        raise ModelError(
            f"A 2-D case needs one heater, a duct and a path to one bath temperature, "
            f"but has {flat.names(order)}."
        )
    for bath in baths.values():
        if bath.component_record.peak_heat:
            raise ModelError(f"A 2-D case needs a bath at a constant temperature, which {bath} is not.")
    build = _axisymmetric if any(link.record.diameter for link in passages) else _plane
    geometry = build(passages, _heater(heaters[0], ends, passages), list(baths))
    T_bath: Any = temperatures.pop()
    return Case(geometry, T_bath, passages[0].helium(), **options)


class _Link:
    """A component of the chain, known by the record of its first port."""

    def __init__(self, component: Component, site: Site) -> None:
        self.component, self._site = component, site
        self.record = record = StillRecord.of(component.describe_port(next(iter(component.ports)), site))
        self.length = record.length or 0.0
        self.is_end = record.opposite is None and (record.is_reservoir or record.heated_area is not None)
        self.is_heater = DEFAULT_LOAD in component.arguments
        self.is_orifice = "refinement" in component.arguments

    @property
    def section(self) -> float:
        record = self.record
        if record.diameter:
            return math.pi / 4 * record.diameter**2
        return record.section or (record.width or 0.0) * (record.gap or 0.0)

    def check_passage(self) -> None:
        record, start = self.record, f"{self.component} has no place in a 2-D case, which"
        if not (record.opposite and record.length and self.section):
            raise ModelError(f"{start} takes ducts, and orifices with a diameter or a width and a gap.")
        if record.pressure is not None:
            raise ModelError(f"{start} has one pressure everywhere: leave its depth out.")
        if self.component.component_record.peak_heat and not self.is_heater:
            raise ModelError(f"{start} has no load but its heater's: leave this one's load out.")

    def helium(self) -> HeliumII:
        helium = getattr(self._site.coolant, "helium", None)
        if not isinstance(helium, HeliumII):
            raise ModelError(f"A 2-D case is one of He II, which {self.component} does not hold.")
        return helium


def _plane(passages: list[_Link], heater: str | SideHeater, open_ends: list[str]) -> Geometry:
    for link in passages:
        if not link.record.width:
            raise ModelError(f"{link.component} has no place in a plane case, which needs its width and gap.")
    # A side heater spans the width, so its plane is that of the gap.
    planes = [("gap", "width")] if isinstance(heater, SideHeater) else [("width", "gap"), ("gap", "width")]
    for across, depth in planes:
        if len({getattr(link.record, depth) for link in passages}) == 1:
            sections = [(link.length, getattr(link.record, across)) for link in passages]
            return duct(sections, getattr(passages[0].record, depth), heater, open_ends)
    names = ", ".join(str(link.component) for link in passages)
    raise ModelError(
        f"{names} do not lie in a plane: they differ in {' and in '.join(d for _, d in planes)}."
    )


def _axisymmetric(passages: list[_Link], heater: str | SideHeater, open_ends: list[str]) -> Geometry:
    sections, notes = [], []
    for link in passages:
        diameter = link.record.diameter or math.sqrt(4 / math.pi * link.section)
        sections.append((link.length, diameter))
        if link.record.diameter:
            continue
        if link.is_orifice or link.is_heater:
            raise ModelError(f"{link.component} is not round, so it has no place in a case with round parts.")
        notes.append(f"{link.component} is not round, and is taken as a pipe of equal area.")
    for end in open_ends:
        link = passages[0 if end == "start" else -1]
        if link.is_orifice:
            size = _BATH_SIZE * (link.record.diameter or 0.0)
            sections.insert(0 if end == "start" else len(sections), (size, size))
            notes.append(
                f"The bath beyond {link.component} is taken as a large pipe, {size:g} m wide and long."
            )
    warn(notes)
    return pipe(sections, heater, open_ends)


def _heater(heater: _Link, ends: dict[str, _Link], passages: list[_Link]) -> str | SideHeater:
    if heater in passages:
        return SideHeater(sum(link.length for link in passages[: passages.index(heater)]), heater.length)
    end = "start" if ends.get("start") is heater else "end"
    passage = passages[0 if end == "start" else -1]
    area = heater.record.heated_area or 0.0
    # A heater's sides give a round section only to the digits that were typed.
    if not math.isclose(area, passage.section, rel_tol=5e-3 if passage.record.diameter else 1e-6):
        raise ModelError(
            f"In a 2-D case {heater.component} must fill the end of {passage.component}, "
            f"but their areas differ: {area:g} against {passage.section:g} m^2."
        )
    return end


def _in_order(flat: FlatNetwork) -> list[int]:
    """The components from one end of the chain to the other, beginning at a heater if one is at an end."""
    links = [
        [j for port in part.ports for j, _ in flat.neighbours(i, port)]
        for i, part in enumerate(flat.components)
    ]
    tips = [i for i, linked in enumerate(links) if len(linked) == 1]
    if len(tips) != 2 or flat.degree.max() > 2 or flat.piece.any():
        raise ModelError("The network is not a single chain: name the components of the chain that is meant.")
    order = [min(tips, key=lambda i: DEFAULT_LOAD not in flat.components[i].arguments)]
    while len(order) < len(links):
        order.append(next(j for j in links[order[-1]] if j not in order[-2:]))
    return order
