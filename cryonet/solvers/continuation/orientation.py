"""Test functions that tell whether a singular Jacobian lies between two steady states."""

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.linear.factors import GENERAL_OPTIONS, equilibrated

ARNOLDI_STEPS = 8


class Orientation:
    """The factors of the Jacobian at an updated vector, and the `sign` of its determinant."""

    def __init__(self, system: System, vector: Array) -> None:
        self._jacobian = jacobian = system.jacobian(system.derivatives(vector))
        size = system.unknowns.size
        self._scale = system.hints.scale[system.unknowns]
        scaled, self._row_scale = equilibrated(jacobian, jacobian.data, self._scale)
        matrix = csc_array((scaled, jacobian.indices, jacobian.indptr), shape=jacobian.shape)
        try:
            self._lu = lu = splu(matrix, **GENERAL_OPTIONS)
        except RuntimeError as error:
            raise SolverError("the Jacobian is singular") from error
        permutation = csr_array((np.ones(size), (lu.perm_r, lu.perm_c)))
        swaps = size - connected_components(permutation, directed=False)[0]
        self.sign = -1 if (swaps + (lu.U.diagonal() < 0).sum()) % 2 else 1

    def solve(self, rhs: Array) -> Array:
        return self._lu.solve(rhs / self._row_scale) * self._scale

    def crossings_to(self, other: "Orientation") -> int:
        """How many eigenvalues pass through zero on the way: 0, 1 for an odd number, or 2 for an even one.

        Like channels turn unstable together, which may keep the determinant's sign. But each eigenvalue that
        crosses gives K, one Jacobian times the inverse of the other, a negative eigenvalue. In K + 1/K
        that is -2 or less, and most others are near 2, so a few steps of Arnoldi's method find it.
        """
        if self.sign != other.sign:
            return 1
        basis, hessenberg = (
            np.zeros((ARNOLDI_STEPS + 1, self._scale.size)),
            np.zeros((ARNOLDI_STEPS + 1,) * 2),
        )
        start = np.random.default_rng(0).standard_normal(self._scale.size)
        basis[0] = start / np.linalg.norm(start)
        for count in range(1, ARNOLDI_STEPS + 1):
            last = basis[count - 1] * self._scale
            image = (other.solve(self._jacobian @ last) + self.solve(other._jacobian @ last)) / self._scale
            for _ in range(2):
                weights = basis @ image
                image -= weights @ basis
                hessenberg[:, count - 1] += weights
            hessenberg[count, count - 1] = remainder = np.linalg.norm(image)
            if remainder < 1e-9:
                break
            basis[count] = image / remainder
        values, vectors = np.linalg.eig(hessenberg[:count, :count])
        errors = remainder * np.abs(vectors[-1]) + np.abs(values.imag)
        return 2 * bool((values.real + errors < 0).any())
