"""Which coolant fills each component, and from which temperature the solvers set out there."""

import numpy as np

from cryonet.errors import ModelError
from cryonet.fluids import HeliumII
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array
from cryonet.language.superfluid import Superfluid
from cryonet.network.circuit import Circuit


def rest_temperatures(circuit: Circuit) -> Array:
    """For each component, the lowest temperature that its piece of the network names; inf if none."""
    named = np.array([component.rest_temperature() or np.inf for component in circuit.components])
    lowest = np.full(circuit.piece.max() + 1, np.inf)
    np.minimum.at(lowest, circuit.piece, named)
    return lowest[circuit.piece]


def coolants(circuit: Circuit, rest: Array) -> list[Coolant | None]:
    """For each component, the coolant of its region: all that is joined to it through wetted ports."""
    region = circuit.clusters(circuit.wetted)
    supplies: dict[int, list[tuple[int, Coolant]]] = {
        int(r): [] for r in np.unique(region[circuit.owner[circuit.wetted]])
    }
    for i, component in enumerate(circuit.components):
        if (supply := component.supplied_coolant()) is not None:
            supplies.setdefault(int(region[i]), []).append((i, supply))
    filled = {
        r: _merged(circuit, given) if given else _assumed(circuit, np.flatnonzero(region == r).tolist(), rest)
        for r, given in supplies.items()
    }
    return [filled.get(r) for r in region.tolist()]


def _merged(circuit: Circuit, supplies: list[tuple[int, Coolant]]) -> Coolant:
    (first, coolant), *others = [s for s in supplies if not s[1].provisional] or supplies
    for i, other in others:
        merged = coolant.merged_with(other)
        if merged is None:
            raise ModelError(
                f"{circuit.components[first]} ({coolant}) is joined to {circuit.components[i]} ({other}). "
                "What is joined through coolant must hold one fluid, at one pressure and with one property "
                "model; a solid link may pass heat between different ones."
            )
        coolant = merged
    return coolant


def _assumed(circuit: Circuit, members: list[int], rest: Array) -> Coolant | None:
    """Closed He II at 1 atm, where solids alone set the temperature. Other regions are left empty."""
    helium, T = HeliumII(), float(rest[members[0]])
    still = all(port.domain == "heat" for port in circuit.components[members[0]].ports.values())
    return (
        Superfluid(helium, T, T, provisional=True) if still and helium.T_min <= T < helium.T_lambda else None
    )
