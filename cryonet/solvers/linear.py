"""LU factorisation of a Jacobian, scaled so that pivoting does not depend on units."""

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from cryonet.errors import SolverError
from cryonet.language.curve import Array


class Factors:
    """`scale` is the typical magnitude of each unknown."""

    def __init__(self, jacobian: csc_array, scale: Array) -> None:
        scaled = jacobian.data * np.repeat(scale, np.diff(jacobian.indptr))
        # How much each equation moves when every unknown moves by its scale.
        self.row_scale = np.bincount(jacobian.indices, np.abs(scaled), minlength=jacobian.shape[0])
        if not (np.isfinite(self.row_scale).all() and self.row_scale.all()):
            raise SolverError("the Jacobian is singular or not finite")
        self._scale = scale
        scaled /= self.row_scale[jacobian.indices]
        try:
            self._lu = splu(csc_array((scaled, jacobian.indices, jacobian.indptr), shape=jacobian.shape))
        except RuntimeError as error:
            raise SolverError("the Jacobian is singular") from error

    def solve(self, rhs: Array) -> Array:
        return self._lu.solve(rhs / self.row_scale) * self._scale

    def solve_transposed(self, rhs: Array) -> Array:
        return self._lu.solve(rhs * self._scale, trans="T") / self.row_scale
