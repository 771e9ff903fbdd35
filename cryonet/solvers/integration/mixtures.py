"""Finds the junctions at which flows mix."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from cryonet.compiler.layout import joined
from cryonet.compiler.system import System
from cryonet.compiler.transient_steps import TransientSteps
from cryonet.language.curve import Array
from cryonet.language.symbols import Reference
from cryonet.network.flat import Indices
from cryonet.solvers.integration.loops.junctions import Junctions


def junctions_of(system: System, equations: TransientSteps, x: Array) -> Junctions:
    """Those whose mixture is an implicit unknown."""
    mixtures, flows, fluxes = _port_slots(system)
    order = np.flatnonzero(np.isin(mixtures, system.stages.implicit))
    if not order.size:
        return Junctions()
    order = order[np.argsort(mixtures[order], kind="stable")]
    slots, first_ports = np.unique(mixtures[order], return_index=True)
    picker = np.ones(order.size), flows[order], np.arange(order.size + 1)
    ports = system.elimination.substituted(csr_array(picker, shape=(order.size, system.size)))
    scale = np.append(system.hints.scale, np.zeros(system.size - system.layout.size))
    places = x.size - system.stages.implicit.size + np.searchsorted(system.stages.implicit, slots)
    return Junctions(
        count=slots.size,
        places=places,
        first_ports=np.append(first_ports, order.size),
        first_entries=ports.indptr,
        factors=ports.data,
        slots=ports.indices,
        scale=np.maximum.reduceat(abs(ports) @ scale, first_ports) + 1e-100,  # A dead end has no flow at all.
        flows=np.zeros(order.size),
        factored_flows=np.zeros(order.size),
        total=np.zeros(slots.size),
        drift=np.zeros(slots.size),
        last_mixture=x[places],
        **_balances(system, equations, fluxes),
    )


def _balances(system: System, equations: TransientSteps, fluxes: Indices) -> dict[str, Any]:
    """The rows of the core that only add up fluxes, and in which these have all been substituted."""
    is_flux = np.isin(np.arange(system.size), fluxes)
    is_balance = abs(system.assembly.matrix[system.core_rows]) @ ~is_flux == 0
    is_balance &= abs(system.core) @ is_flux == 0
    pattern = equations.matrix.pattern().tocoo()
    slots, rows = equations.columns[pattern.col], pattern.row - system.states.size
    chosen = np.flatnonzero(
        (rows >= 0) & is_balance[np.maximum(rows, 0)] & system.hints.has_role("carrier")[slots]
    )
    chosen = chosen[np.argsort(rows[chosen], kind="stable")]
    firsts = np.unique(rows[chosen], return_index=True)[1]
    return {
        "balance_count": firsts.size,
        "first_derivatives": np.append(firsts, chosen.size),
        "derivatives": chosen,
        "flow_slots": slots[chosen],
        "flow_scales": system.hints.scale[slots[chosen]],
    }


def _port_slots(system: System) -> list[Indices]:
    """For each port that matter flows through: the slots of what is carried, of the flow, and of the flux."""
    found = []
    for part, port, _ in system.layout.ports():
        pairs = zip(port.potentials.items(), port.flows, strict=False)
        carried = [(name, flux) for (name, potential), flux in pairs if potential.role == "carried"]
        carriers = [name for name, flow in port.flows.items() if flow.role == "carrier"]
        for mixture, flux in carried if carriers and not port.axes else ():
            references = (
                Reference("variable", f"{port.name}.{name}") for name in (mixture, carriers[0], flux)
            )
            found.append([system.layout.slots(part, reference, ()) for reference in references])
    return [joined([slots[i] for slots in found]) for i in range(3)]
