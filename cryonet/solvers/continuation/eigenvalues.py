"""Linear stability: the eigenvalue of the linearised DAE that has the largest real part."""

import math
from typing import NamedTuple

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs, splu

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.dynamics import Dynamics

# Up to this many states, all eigenvalues are found. Beyond, Arnoldi's method finds so many near each shift.
DENSE_SIZE, NEAR_EACH_SHIFT = 500, 24
SHIFTS = 6
# Of the terms that it is the sum of: a smaller eigenvalue is a zero, and belongs to something conserved.
ROUNDING = 1e-12


class Mode(NamedTuple):
    eigenvalue: complex  # In 1/s.
    shape: NDArray  # Over the states, each relative to its size.


def rightmost_eigenvalue(system: System, vector: Array, conditions: Conditions) -> complex:
    """At a complete vector of a steady or a transient system."""
    if not system.layout.is_steady:
        return rightmost_mode(Dynamics(system), vector.copy()).eigenvalue
    dynamics = Dynamics.behind(system)
    return rightmost_mode(dynamics, dynamics.settled_like(system, vector, conditions)).eigenvalue


def rightmost_mode(dynamics: Dynamics, vector: Array) -> Mode:
    """What is conserved, such as a sealed loop's charge, neither grows nor decays, and is left out.

    With nothing else the eigenvalue is zero, and without any state it is minus infinity.
    """
    if not dynamics.states:
        return Mode(complex(-math.inf), np.zeros(0))
    sizes = dynamics.sizes(vector)
    jacobian = dynamics.linearised(vector)[1] @ diags_array(sizes)
    sizes[dynamics.states :] = abs(jacobian).sum(axis=1)[dynamics.states :]
    jacobian = csc_array(diags_array(1 / sizes) @ jacobian)
    if not np.isfinite(jacobian.data).all():
        raise SolverError("The Jacobian of the transient equations is not finite in this state.")
    try:
        solve = _all_modes if dynamics.states <= DENSE_SIZE else _slow_modes
        values, shapes = solve(jacobian, dynamics)
    except RuntimeError as error:
        raise SolverError("The Jacobian of the transient equations is singular in this state.") from error
    if not values.size:
        return Mode(0j, np.zeros(dynamics.states))
    return Mode(complex(values[values.real.argmax()]), shapes[:, values.real.argmax()])


def _all_modes(jacobian: csc_array, dynamics: Dynamics) -> tuple[NDArray, NDArray]:
    """Those of the Schur complement, from which the algebraic unknowns have been eliminated."""
    n = dynamics.states
    matrix = jacobian[:n, :n].toarray()
    terms = np.abs(matrix)
    if n < jacobian.shape[0]:
        followers = splu(jacobian[n:, n:]).solve(jacobian[n:, :n].toarray())
        matrix -= jacobian[:n, n:] @ followers
        terms += abs(jacobian[:n, n:]) @ np.abs(followers)
    values, left, right = scipy.linalg.eig(matrix, left=True)
    # A defective eigenvalue, as of equal cells in a row, has orthogonal vectors, and is no zero for that.
    overlap = np.maximum(np.abs((left.conj() * right).sum(axis=0)), 1 / n)
    moves = np.abs(values) * overlap > ROUNDING * (np.abs(left) * (terms @ np.abs(right))).sum(axis=0)
    return values[moves], right[:, moves]


def _slow_modes(jacobian: csc_array, dynamics: Dynamics) -> tuple[NDArray, NDArray]:
    """By shift and invert, at shifts that go up the imaginary axis from the origin."""
    n, size = dynamics.states, jacobian.shape[0]
    zero = ROUNDING * np.median(abs(jacobian[:n]).sum(axis=1))
    shift, found = complex(1e3 * zero), []
    for _ in range(SHIFTS):
        lu = splu(csc_array(jacobian - shift * dynamics.mass))
        inverse = LinearOperator(
            (n, n), lambda x, lu=lu: lu.solve(np.append(x, np.zeros(size - n)))[:n], dtype=complex
        )
        start = np.random.default_rng(0).standard_normal(n)
        try:
            inverted, shapes = eigs(inverse, NEAR_EACH_SHIFT, v0=start, tol=1e-8, maxiter=10)
        except ArpackNoConvergence as partly:
            inverted, shapes = partly.eigenvalues, partly.eigenvectors
        values = shift + 1 / inverted
        found.append((values[abs(values) > zero], shapes[:, abs(values) > zero]))
        shift = 1j * max(3 * shift.imag, shift.imag + 1.5 * np.abs(1 / inverted).max(initial=zero))
    return np.concatenate([values for values, _ in found]), np.hstack([shapes for _, shapes in found])
