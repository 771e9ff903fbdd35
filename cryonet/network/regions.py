"""Which coolant fills each component, and from which temperature the solvers set out there."""

import numpy as np

from cryonet.errors import ModelError
from cryonet.fluids import HeliumII
from cryonet.language.component import Component
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array
from cryonet.media.superfluid import Superfluid
from cryonet.network.flat import FlatNetwork


def surroundings(flat: FlatNetwork) -> tuple[list[Coolant | None], Array]:
    """For each component: its coolant, and the lowest temperature that its piece of the network names.

    One coolant fills all that is joined through wetted ports. The temperature is inf if none is named.
    """
    lowest = np.full(flat.piece.max() + 1, np.inf)
    np.minimum.at(lowest, flat.piece, [c.rest_temperature() or np.inf for c in flat.components])
    region = flat.clusters(flat.wetted)
    supplies: dict[int, list[tuple[int, Coolant]]] = {
        int(r): [] for r in np.unique(region[flat.owner[flat.wetted]])
    }
    for i, component in enumerate(flat.components):
        if (supply := component.supplied_coolant()) is not None:
            supplies.setdefault(int(region[i]), []).append((i, supply))
    filled: dict[int, Coolant | None] = {}
    for r, given in supplies.items():
        if given:
            coolant = filled[r] = _merged(flat, given)
            piece = flat.piece[given[0][0]]
            lowest[piece] = min(lowest[piece], coolant.temperature_at_rest() or np.inf)
    first_member = np.unique(region, return_index=True)[1]
    for r in supplies.keys() - filled.keys():
        filled[r] = _assumed(flat.components[first_member[r]], lowest[flat.piece[first_member[r]]])
    return [filled.get(r) for r in region.tolist()], lowest[flat.piece]


def _merged(flat: FlatNetwork, supplies: list[tuple[int, Coolant]]) -> Coolant:
    (first, coolant), *others = [s for s in supplies if not s[1].provisional] or supplies
    for i, other in others:
        merged = coolant.merged_with(other)
        if merged is None:
            raise ModelError(
                f"{flat.components[first]} ({coolant}) is joined to {flat.components[i]} ({other}). "
                "What is joined through coolant must hold one fluid, at one pressure and with one property "
                "model; a solid link may pass heat between different ones."
            )
        coolant = merged
    return coolant


def _assumed(member: Component, T: float) -> Coolant | None:
    """Closed He II at 1 atm, where solids alone set the temperature. Other regions are left empty."""
    helium = HeliumII()
    is_still = all(port.domain == "heat" for port in member.ports.values())
    return (
        Superfluid(helium, float(T), float(T), True)
        if is_still and helium.T_min <= T < helium.T_lambda
        else None
    )
