"""Checks that a model can have a solution, made before any solve and with the culprits named."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from cryonet.compiler.batch import whole
from cryonet.compiler.hints import Hints
from cryonet.compiler.known import KnownValues
from cryonet.compiler.layout import Layout, joined
from cryonet.errors import ModelError
from cryonet.language.symbols import Reference
from cryonet.network.flat import FlatNetwork, Indices, cluster_labels


def check_counts(layout: Layout) -> None:
    """Each component must have one equation for each inner variable and each flow."""
    for batch, kernel, _ in layout.parts:
        stated = [
            *kernel.rows,
            *(alias[2] for alias in kernel.aliases),
            *(f.extent for _, f in kernel.prescriptions),
        ]
        own = [whole(unknown.axes) for unknown in kernel.unknowns.values() if unknown.kind != "potential"]
        none = np.zeros_like(batch.members)
        equations, unknowns = (sum(map(batch.counts, extents), none) for extents in (stated, own))
        wrong = np.flatnonzero(equations != unknowns)
        if wrong.size:
            given, needed = equations[wrong[0]], unknowns[wrong[0]]
            raise ModelError(
                f"{layout.plan.flat.names(batch.members[wrong])}: {'over' if given > needed else 'under'}"
                f"-determined, with {given} equations for {needed} unknowns. A component needs one equation "
                "for each inner variable and for each flow of each port."
            )


def unmatched_parts(pattern: csc_array) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The over-determined rows and the under-determined columns (Dulmage and Mendelsohn's decomposition)."""
    by_row, (rows, columns) = pattern.tocsr(), pattern.shape
    column_of_row = (
        maximum_bipartite_matching(by_row, perm_type="column") if pattern.nnz else np.full(rows, -1)
    )
    matched = np.flatnonzero(column_of_row >= 0)
    if matched.size == rows == columns:
        return np.zeros(rows, dtype=bool), np.zeros(columns, dtype=bool)
    row_of_column = np.full(columns, -1)
    row_of_column[column_of_row[matched]] = matched
    over = _reached(by_row, column_of_row < 0, row_of_column)
    return over, _reached(pattern.T.tocsr(), row_of_column < 0, column_of_row)


def refuse_unmatched(over: Indices, under: Indices, flat: FlatNetwork) -> None:
    """Each unknown must have an equation of its own. `over` and `under` are the components at fault."""
    findings = []
    if over.size:
        findings.append(f"too many equations at {flat.names(over)} (over-determined)")
    if under.size:
        findings.append(f"too few at {flat.names(under)} (under-determined)")
    if findings:
        raise ModelError(
            f"The network has {'; '.join(findings)}. Look for a part with no path to a bath, a flow or a "
            "current that has no path or is fixed twice, or a stored quantity that another equation fixes."
        )


def _reached(neighbours: csr_array, unmatched: NDArray[np.bool_], partner: Indices) -> NDArray[np.bool_]:
    """All that alternating paths reach from the unmatched vertices."""
    reached, frontier = unmatched.copy(), np.flatnonzero(unmatched)
    while frontier.size:
        found = np.unique(partner[neighbours[frontier].indices])
        frontier = found[(found >= 0) & ~reached[found]]
        reached[frontier] = True
    return reached


class Anchoring(NamedTuple):
    """For each piece of the network: whether something holds its temperature, so that it can be steady."""

    held: NDArray[np.bool_]  # By a fixed temperature or pressure.
    possibly_held: NDArray[np.bool_]  # By anything at all, or it needs nothing.
    needs_bath: NDArray[np.bool_]  # It has temperatures or pressures, and none of them is fixed.


def anchored_pieces(layout: Layout, hints: Hints, known: KnownValues) -> Anchoring:
    piece = layout.plan.flat.piece
    is_level = hints.is_potential & (hints.has_role("temperature") | hints.has_role("pressure"))
    held, is_thermal = (np.zeros(piece.max() + 1, dtype=bool) for _ in range(2))
    held[piece[known.prescribers[is_level[known.prescribed]]]] = True
    for part, unknown, _, _ in layout.variables():
        if unknown.role and unknown.kind != "inner":
            is_thermal[piece[part.batch.members]] = True
    possibly = held | ~is_thermal
    for batch, kernel, _ in layout.parts:
        if kernel.energy is None or kernel.energy.removed != 0:
            possibly[piece[batch.members]] = True
    return Anchoring(held, possibly, is_thermal & ~held)


def floating_references(layout: Layout) -> tuple[Indices, Indices]:
    """One node of each circuit that has no ground: its sum of flows, and the slot of its potential.

    All parts of such a circuit pass their flow on. So a link from one node to zero carries nothing, and
    only settles the level of the potentials.
    """
    flat = layout.plan.flat
    found: dict[str, list[Indices]] = {}
    for part, port, junction in layout.ports():
        variables = [*port.potentials.items(), *port.flows.items()]
        if len(variables) != 2 or any(variable.role for _, variable in variables):
            continue
        ports = part.batch.variant.kind.ports.values()
        alike = {p.name for p in ports if p.signature == port.signature} - part.batch.variant.absent
        passes = not port.axes and part.kernel.conserves(
            frozenset(f"{name}.{variables[1][0]}" for name in alike)
        )
        slots = 0 * junction
        if passes:
            slots = layout.slots(part, Reference("variable", f"{port.name}.{variables[0][0]}"), ())
        columns = part.batch.members, junction, slots, np.full(junction.size, passes)
        found.setdefault(port.signature, []).append(np.array(columns))
    sums, potentials = [], []
    for blocks in found.values():
        owner, junction, slots, is_passing = np.hstack(blocks)
        count = len(flat.components)
        circuit = cluster_labels(count + flat.degree.size, owner, count + junction)[owner]
        labels, last = np.unique(circuit[::-1], return_index=True)
        chosen = (circuit.size - 1 - last)[~np.isin(labels, circuit[is_passing == 0])]
        sums.append(np.searchsorted(layout.junction_of_sum, junction[chosen]))
        potentials.append(slots[chosen])
    return joined(sums), joined(potentials)
