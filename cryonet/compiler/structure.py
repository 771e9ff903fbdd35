"""Checks that a model can have a solution, made before any solve and with the culprits named."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from cryonet.compiler.batch import whole
from cryonet.compiler.layout import Layout
from cryonet.errors import ModelError
from cryonet.network.flat import FlatNetwork, Indices


def check_counts(layout: Layout) -> None:
    """Each component must have one equation for each inner variable and each flow."""
    for batch, kernel, _ in layout.parts:
        stated = [
            *kernel.rows,
            *(alias[2] for alias in kernel.aliases),
            *(f.extent for _, f in kernel.prescriptions),
        ]
        own = [whole(u.axes) for name, u in kernel.unknowns.items() if u.role == "flow" or "." not in name]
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


def check_matching(pattern: csc_array, row_owner: Indices, column_owner: Indices, flat: FlatNetwork) -> None:
    """Each unknown must have an equation of its own (Dulmage and Mendelsohn's decomposition)."""
    by_row = pattern.tocsr()
    column_of_row = (
        maximum_bipartite_matching(by_row, perm_type="column") if pattern.nnz else np.full(row_owner.size, -1)
    )
    matched = np.flatnonzero(column_of_row >= 0)
    if matched.size == row_owner.size == column_owner.size:
        return
    row_of_column = np.full(column_owner.size, -1)
    row_of_column[column_of_row[matched]] = matched
    over = row_owner[_reached(by_row, column_of_row < 0, row_of_column)]
    under = column_owner[_reached(pattern.T.tocsr(), row_of_column < 0, column_of_row)]
    findings = [f"too many equations at {flat.names(over)} (over-determined)"] * bool(over.size)
    findings += [f"too few at {flat.names(under)} (under-determined)"] * bool(under.size)
    raise ModelError(
        f"The network has {'; '.join(findings)}. Look for a part with no path to a bath, a flow that is "
        "fixed twice, or a stored quantity that another equation fixes."
    )


def _reached(neighbours: csr_array, unmatched: NDArray[np.bool_], partner: Indices) -> NDArray[np.bool_]:
    """All that alternating paths reach from the unmatched vertices."""
    reached, frontier = unmatched.copy(), np.flatnonzero(unmatched)
    while frontier.size:
        found = np.unique(partner[neighbours[frontier].indices])
        frontier = found[(found >= 0) & ~reached[found]]
        reached[frontier] = True
    return reached


def anchored_pieces(layout: Layout, prescribers: Indices) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each piece of the network: whether a fixed potential holds it, and whether something else might."""
    piece = layout.plan.flat.piece
    held = np.zeros(piece.max() + 1, dtype=bool)
    held[piece[prescribers]] = True
    possibly = held.copy()
    for batch, kernel, _ in layout.parts:
        if kernel.energy is None or kernel.energy.removed != 0:
            possibly[piece[batch.members]] = True
    return held, possibly
