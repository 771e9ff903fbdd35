"""The linear algebra of an implicit step, in the form that scipy's integrators take.

They factorise `a I - c J`, where J is the slope of the rates by the states. With algebraic unknowns,
J = A - B D^-1 C is dense although A, B, C and D are sparse. So they are handed A, and its factorisation is
replaced by that of the sparse bordered matrix [[a I - c A, -c B], [C, D]].
"""

import numpy as np
from scipy.sparse import block_array, csc_array
from scipy.sparse.linalg import SuperLU, splu

from cryonet.compiler.jacobian import Jacobian
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.linear import Factors

# Up to this many states, and without algebraic unknowns, dense algebra is the faster.
DENSE_SIZE = 100


class StepMatrix:
    """For the states, followed by the energies of `BALANCE`, on which nothing depends."""

    def __init__(self, system: System) -> None:
        self._system, self._size = system, system.states.size + len(BALANCE)
        self._by_states = Jacobian(system.watched, system.slopes, system.states)
        self._is_bordered = bool(system.unknowns.size)
        self.is_dense = self._size <= DENSE_SIZE and not self._is_bordered
        if self._is_bordered:
            by_unknowns = Jacobian(system.watched, system.slopes, system.unknowns)
            self._border_forms = (
                by_unknowns,
                Jacobian(system.core, system.slopes, system.states),
                system.jacobian,
            )

    def jacobian(self, vector: Array) -> csc_array | Array:
        """A, at an updated vector."""
        system = self._system
        slopes = system.slopes(vector)
        A, borders = (
            self._by_states(slopes),
            [form(slopes) for form in self._border_forms] if self._is_bordered else [],
        )
        if not all(np.isfinite(matrix.data).all() for matrix in (A, *borders)):
            raise SolverError("the Jacobian is not finite")
        values, rows, starts = A.data, A.indices, np.append(A.indptr, np.full(len(BALANCE), A.nnz))
        if self._is_bordered:
            slots = np.concatenate([system.states, system.unknowns])
            self._borders, self._scale = borders, np.abs(vector[slots]) + system.hints.scale[slots]
            # A one in the last column, which is empty otherwise, comes back to `factorise` as -c.
            values, rows, starts[-1] = np.append(values, 1.0), np.append(rows, self._size - 2), A.nnz + 1
        square = csc_array((values, rows, starts), shape=(self._size, self._size))
        return square.toarray() if self.is_dense else square

    def factorise(self, matrix: csc_array) -> "SuperLU | _Bordered":
        if self._is_bordered:
            return _Bordered(csc_array(matrix), self._borders, self._scale)
        # A strong diagonal and a nearly symmetric pattern make this ordering several times the faster.
        options = {"SymmetricMode": True}
        try:
            return splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4, relax=1, panel_size=1, options=options
            )
        except RuntimeError as error:
            raise SolverError("the Jacobian is singular") from error


class _Bordered:
    def __init__(self, matrix: csc_array, borders: list[csc_array], scale: Array) -> None:
        B, C, D = borders
        self._states = states = C.shape[1]
        rates = block_array([[matrix[:, :states], matrix[-2, -1] * B]], format="csr")
        self._energies, self._diagonal = rates[states:], matrix[-1, -1]
        self._factors = Factors(block_array([[rates[:states]], [block_array([[C, D]])]], format="csc"), scale)
        self._padding = np.zeros(D.shape[0])

    def solve(self, rhs: Array) -> Array:
        solution = self._factors.solve(np.concatenate([rhs[: self._states], self._padding]))
        energies = (rhs[self._states :] - self._energies @ solution) / self._diagonal
        return np.concatenate([solution[: self._states], energies])
