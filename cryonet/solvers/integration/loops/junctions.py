"""Keeps the mixture at a junction bounded where its flows stop or turn.

Its equation is the flows times differences of what they carry. So the mixture jumps as a flow passes zero,
and the equation shrinks with the flows. Neither matters to the states, for which only the product counts.
"""

from cryonet.native.structs import Floats, Ints, Struct

# The Jacobian serves while the flows differ by less than this share from those at which it was taken.
MOST_DRIFT = 0.4
# Of the flows' scale: below the first, a mixture matters ever less, and the second is no flow at all.
STAGNANT, NO_FLOW = 1e-3, 1e-12


class Junctions(Struct):
    """The flow through each port is a sparse row times the work array."""

    count: int
    places: Ints  # Of the mixtures, in x.
    first_ports: Ints
    first_entries: Ints
    factors: Floats
    slots: Ints
    flows: Floats
    factored_flows: Floats
    scale: Floats  # For each junction, like the next three.
    total: Floats  # The sum of the flows' magnitudes.
    drift: Floats
    last_mixture: Floats

    # The junctions' balances, each with its derivatives by the flows among the entries of the Newton matrix.
    balance_count: int
    first_derivatives: Ints
    derivatives: Ints
    flow_slots: Ints
    flow_scales: Floats


def measure_flows(junctions: Junctions, work: Floats) -> bool:
    """Returns whether they have drifted too far from those of the Jacobian."""
    has_drifted = False
    for j in range(junctions.count):
        total = factored_total = NO_FLOW * junctions.scale[j]
        change = 0.0
        for port in range(junctions.first_ports[j], junctions.first_ports[j + 1]):
            flow = 0.0
            for entry in range(junctions.first_entries[port], junctions.first_entries[port + 1]):
                flow += junctions.factors[entry] * work[junctions.slots[entry]]
            junctions.flows[port] = flow
            total, factored_total = total + abs(flow), factored_total + abs(junctions.factored_flows[port])
            change += abs(flow - junctions.factored_flows[port])
        junctions.total[j], junctions.drift[j] = total, change / factored_total
        has_drifted |= change > MOST_DRIFT * factored_total
    return has_drifted


def note_factored(junctions: Junctions) -> None:
    for j in range(junctions.count):
        junctions.drift[j] = 0.0
        for port in range(junctions.first_ports[j], junctions.first_ports[j + 1]):
            junctions.factored_flows[port] = junctions.flows[port]


def lag_stagnant(junctions: Junctions, work: Floats, entries: Floats) -> None:
    """Where nothing flows, let the mixture follow the flows one iteration later, as in Picard's method.

    Its derivative by them is all but infinite there, and would keep a valve that opens from passing any.
    """
    for balance in range(junctions.balance_count):
        first, end = junctions.first_derivatives[balance], junctions.first_derivatives[balance + 1]
        excess = 0.0
        for k in range(first, end):
            excess += abs(work[junctions.flow_slots[k]]) - STAGNANT * junctions.flow_scales[k]
        for k in range(first, end if excess < 0 else first):
            entries[junctions.derivatives[k]] = 0.0


def hold_stagnant(junctions: Junctions, x: Floats) -> None:
    """A mixture that may have jumped is not extrapolated."""
    for j in range(junctions.count):
        if junctions.total[j] < STAGNANT * junctions.scale[j]:
            x[junctions.places[j]] = junctions.last_mixture[j]


def damp_stagnant(junctions: Junctions, correction: Floats) -> None:
    """Such a mixture need not converge, so an old Jacobian must not take it past its sources."""
    for j in range(junctions.count):
        if junctions.total[j] < STAGNANT * junctions.scale[j]:
            correction[junctions.places[j]] /= 1 + junctions.drift[j]


def importance(junctions: Junctions, j: int) -> float:
    """The factor on a mixture's weight."""
    return (junctions.total[j] / (junctions.total[j] + STAGNANT * junctions.scale[j])) ** 2
