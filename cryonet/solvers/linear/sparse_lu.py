"""The two ways to factorise a `LinearSystem`: our compiled LU, and scipy's, which needs no numba."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from cryonet.errors import SolverError
from cryonet.native import pivoting_lu
from cryonet.native.pivoting_lu import LinearSystem, PivotingLU
from cryonet.native.procedures import Compiled
from cryonet.native.structs import Procedure
from cryonet.solvers.linear.factoriser import Factoriser
from cryonet.solvers.linear.factors import Linearisation, equilibrated

# Up to this size the fill does not matter, so the columns are taken as they come.
SMALL = 12
# At first, the room for each factor is so many times the matrix's entries.
FIRST_ROOM = 4


def linear_solver(
    pattern: csc_array, strong_diagonal: bool, is_compiled: bool
) -> tuple[LinearSystem, Procedure, Procedure]:
    """A system with this pattern, and the procedures that factorise and solve it."""
    size = pattern.shape[0]
    arrays = {name: np.ones(size) for name in ("column_scale", "row_scale", "right_side", "solution")}
    arrays |= {"starts": pattern.indptr, "rows": pattern.indices, "entries": np.zeros(pattern.nnz)}
    if not is_compiled:
        solver = _WithScipy(LinearSystem(size=size, **arrays), pattern, strong_diagonal)
        return solver.system, solver.factorise, solver.solve
    lu = PivotingLU(size=size, column=np.zeros(size), **arrays)
    for name in ("pivot_of_row", "visited", "path", "next_entry", "lower_starts", "upper_starts"):
        setattr(lu, name, np.zeros(size + 1))
    lu.reorder = lambda: _reorder(lu, pattern, strong_diagonal)
    return lu, Compiled(pivoting_lu.factorise, lu), Compiled(pivoting_lu.solve, lu)


def _reorder(lu: PivotingLU, pattern: csc_array, strong_diagonal: bool) -> int:
    """Match each column with a large entry, and take these pivots in minimum-degree order."""
    from cryonet.native.lu import pivot_places
    from cryonet.native.matching import heaviest_rows

    rows: Any = np.arange(lu.size)
    order: Any = rows
    if lu.size > SMALL:
        if not strong_diagonal:
            rows = heaviest_rows(pattern, np.abs(equilibrated(pattern, lu.entries, lu.column_scale)[0]))
            if rows is None:
                return 0
        order = np.argsort(pivot_places(pattern, rows))
    capacity = max(2 * lu.capacity, FIRST_ROOM * pattern.nnz + 2 * lu.size, SMALL**2 * 2)
    lu.capacity = 0  # So that after a Ctrl-C in between, compiled code follows none of these pointers.
    lu.order, lu.preferred_rows = order, rows[order]
    for name in ("lower_rows", "lower", "upper_rows", "upper"):
        setattr(lu, name, np.zeros(capacity, np.int32 if name.endswith("rows") else float))
    lu.capacity = capacity
    return 1


class _WithScipy:
    def __init__(self, system: LinearSystem, pattern: csc_array, strong_diagonal: bool) -> None:
        self.system, self._factoriser = system, Factoriser(pattern, strong_diagonal=strong_diagonal)
        self._factors: Linearisation

    def factorise(self) -> int:
        try:
            self._factors = self._factoriser(self.system.entries, self.system.column_scale.copy())
        except SolverError:
            return 0
        self.system.row_scale[:] = self._factors.row_scale
        return 1

    def solve(self) -> int:
        self.system.solution[:] = self._factors.solve(self.system.right_side)
        return 1
