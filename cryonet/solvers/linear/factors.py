"""LU factorisation of a Jacobian, scaled so that pivoting does not depend on units."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices

# A network's factors have no dense blocks to speak of, so supernodes would only cost time.
GENERAL_OPTIONS = {"relax": 1, "panel_size": 2}
# With a strong diagonal and a nearly symmetric pattern, this ordering is several times the faster.
SYMMETRIC_OPTIONS = {
    "permc_spec": "MMD_AT_PLUS_A",
    "diag_pivot_thresh": 1e-4,
    "relax": 1,
    "panel_size": 1,
    "options": {"SymmetricMode": True},
}


class Linearisation(Protocol):
    """A factorised matrix. `row_scale` is how far each equation moves if each unknown moves by its scale."""

    row_scale: Array

    def solve(self, rhs: NDArray) -> NDArray: ...


def equilibrated(pattern: csc_array, data: NDArray, scale: Array) -> tuple[NDArray, Array]:
    """The entries of a matrix in which every unknown and every row has the size 1, and its `row_scale`."""
    scaled = data * scale.repeat(pattern.indptr[1:] - pattern.indptr[:-1])
    row_scale: NDArray = np.bincount(pattern.indices, np.abs(scaled), minlength=pattern.shape[0])
    if not (np.isfinite(row_scale).all() and row_scale.all()):
        raise SolverError("the Jacobian is singular or not finite")
    return scaled / row_scale[pattern.indices], row_scale


class Factors:
    """SuperLU's factors. `scale` is the typical magnitude of each unknown."""

    def __init__(self, jacobian: csc_array, scale: Array, *, strong_diagonal: bool = False) -> None:
        scaled, self.row_scale = equilibrated(jacobian, jacobian.data, scale)
        self._scale = scale
        matrix = csc_array((scaled, jacobian.indices, jacobian.indptr), shape=jacobian.shape)
        try:
            self._lu = splu(matrix, **(SYMMETRIC_OPTIONS if strong_diagonal else GENERAL_OPTIONS))
        except RuntimeError as error:
            raise SolverError("the Jacobian is singular") from error

    def pivot_places(self) -> tuple[Indices, Indices]:
        """The place of each row, and of each column, in the order of elimination."""
        return self._lu.perm_r, self._lu.perm_c

    def solve(self, rhs: NDArray) -> NDArray:
        return self._lu.solve(rhs / self.row_scale) * self._scale

    def solve_transposed(self, rhs: Array) -> Array:
        return self._lu.solve(rhs * self._scale, trans="T") / self.row_scale
