"""A 2-D case from a chain of a network's components."""

import math
from collections.abc import Sequence
from typing import Any

from cryonet.errors import ModelError
from cryonet.language.component import Component
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.twofluid.case import Case
from cryonet.twofluid.geometry import SideHeater, duct


def from_network(network: Network, names: Sequence[str] | None = None, **options: Any) -> Case:
    """The case of a network that is one chain, or of the chain with these `names`, in order.

    A chain is rectangular ducts and orifices between baths, closed ends and one heater: a `HeatedSurface`
    that fills an end, or a `HeatedDuct`. All must have one gap or all one width, which is the depth that the
    plane leaves out. `options` go to `Case`.
    """
    from cryonet.components import Bath, Duct, HeatedDuct, HeatedSurface, Orifice

    flat = FlatNetwork.of(network)
    order = _in_order(flat) if names is None else [i for name in names for i in flat.select(name)]
    chain: list[Any] = [flat.components[i] for i in order]
    ends = {
        end: part
        for end, part in (("start", chain[0]), ("end", chain[-1]))
        if isinstance(part, Bath | HeatedSurface)
    }
    passages = chain["start" in ends : len(chain) - ("end" in ends)]
    for part in passages:
        if not isinstance(part, Duct | Orifice | HeatedDuct) or part.width is None:
            raise ModelError(
                f"{part} has no place in a 2-D case, which takes ducts and orifices with a width and a gap."
            )
    baths = {end: part for end, part in ends.items() if isinstance(part, Bath)}
    heaters = [part for part in chain if isinstance(part, HeatedSurface | HeatedDuct)]
    if len(heaters) != 1 or not passages or len({bath.rest_temperature() for bath in baths.values()}) != 1:
        raise ModelError(
            f"A 2-D case needs one heater, a duct and a path to one bath temperature, "
            f"but has {flat.names(order)}."
        )
    # A side heater spans the width, so its plane is that of the gap.
    planes = (
        [("gap", "width")] if isinstance(heaters[0], HeatedDuct) else [("width", "gap"), ("gap", "width")]
    )
    for across, depth in planes:
        if len({getattr(part, depth) for part in passages}) == 1:
            geometry = duct(
                [(part.length, getattr(part, across)) for part in passages],
                getattr(passages[0], depth),
                _heater(heaters[0], ends, passages),
                list(baths),
            )
            coolant = Plan(flat, transient=False).site(flat.index[passages[0].name]).coolant
            return Case(geometry, next(iter(baths.values())).rest_temperature(), coolant.helium, **options)
    raise ModelError(
        f"{flat.names(order)} do not lie in a plane: they differ in {' and in '.join(d for _, d in planes)}."
    )


def _heater(heater: Any, ends: dict[str, Component], passages: list[Any]) -> str | SideHeater:
    if heater in passages:
        return SideHeater(sum(part.length for part in passages[: passages.index(heater)]), heater.length)
    end = "start" if ends.get("start") is heater else "end"
    passage = passages[0 if end == "start" else -1]
    if not math.isclose(heater.heated_area(), passage.section, rel_tol=1e-6):
        raise ModelError(f"In a 2-D case {heater} must fill the end of {passage}, but their areas differ.")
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
    order = [min(tips, key=lambda i: "heat_flux" not in flat.components[i].arguments)]
    while len(order) < len(links):
        order.append(next(j for j in links[order[-1]] if j not in order[-2:]))
    return order
