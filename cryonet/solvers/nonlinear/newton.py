"""Newton's method on a system's implicit core, with a non-monotone line search.

Full steps cross kinks and narrow valleys at which a line search would crawl, so a few may raise the residual.
After too many, the iteration returns to the iterate before the first of them, and backtracks in every step.
This is the watchdog technique of Chamberlain, Powell, Lemarechal and Pedersen.
"""

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.linear.condensed import network_factoriser
from cryonet.solvers.linear.factors import Linearisation

# The residual allowed, relative to what the unknowns contribute to each equation.
TOLERANCE = 1e-12
# If it gets no lower than this, the rest is taken for noise, such as a tiny step between a table's pieces.
NOISE = 1e-8
# Below this share of its scale, an unknown counts as zero.
NEGLIGIBLE = 1e-3
# No step multiplies a nonlinear unknown by more, or divides a temperature by more.
MAX_GROWTH = 10.0
# Old factors are used again for as long as each step shrinks the residual by this much.
GOOD_CONTRACTION = 0.03
# They are made anew once an unknown has become this many times smaller.
MOST_SHRINKING = 3e3
MAX_ITERATIONS = 80
SHORTEST_STEP = 1e-6
# The watchdog: how many full steps may raise the residual. As many that backtrack may then stagnate.
RELAXED_STEPS, STAGNATION = 8, 0.99
# Where the Jacobian is singular: the share of its scale by which a guess moves, or of a step that is kept.
PERTURBATION = 0.1


class Newton:
    """Solves for the `unknowns` in a vector, in place. It keeps its last factors for the next solve."""

    def __init__(self, system: System, tolerance: float = TOLERANCE) -> None:
        self._tolerance = tolerance
        self.system, self._slots = system, system.unknowns
        self._scale = system.hints.scale[self._slots]
        self._is_nonlinear = system.is_nonlinear[self._slots]
        self._is_temperature = system.hints.is_temperature[self._slots] & self._is_nonlinear
        is_read = np.isin(self._slots, system.read_as_temperature)
        wetted = (
            (node.coolant, np.flatnonzero(is_read & np.isin(self._slots, node.primary)))
            for node in system.layout.wetted
        )
        is_limited = is_read.any() and system.layout.is_steady
        self._coolants = (
            [(coolant, places) for coolant, places in wetted if places.size] if is_limited else []
        )
        self._factoriser = network_factoriser(
            system.jacobian.pattern(), system.hints.is_flow_like[self._slots]
        )
        self.factors: Linearisation | None = None
        self._factored_size: Array | float = 0.0

    def solve(self, vector: Array, *, iterations: int = MAX_ITERATIONS) -> None:
        """Raise `SolverError` if there is no convergence."""
        with np.errstate(all="ignore"):
            try:
                self._iterate(vector, iterations)
            except SolverError:
                self.factors = None
                raise

    def residual(self, vector: Array) -> Array:
        self.system.update(vector)
        return self.system.core @ vector

    def factorise(self, vector: Array) -> Linearisation:
        """Factors of the Jacobian at an updated vector."""
        entries = self.system.jacobian.entries(self.system.derivatives(vector))
        self.factors = self._factoriser(entries, self._size(vector))
        return self.factors

    def _size(self, vector: Array) -> Array:
        return np.abs(vector[self._slots]) + NEGLIGIBLE * self._scale

    def _iterate(self, vector: Array, iterations: int) -> None:
        residual = self.residual(vector)
        if not residual.any():
            return
        # Old factors also hold the old sizes of the equations, by which the residual would seem small.
        is_stale = bool((self._factored_size > MOST_SHRINKING * self._size(vector)).any())
        relaxed, checkpoint, before = 0, None, None
        for _ in range(iterations):
            is_fresh, backtracks = self.factors is None or is_stale, relaxed > RELAXED_STEPS
            try:
                factors = self._factors_at(vector, residual, is_fresh)
            except SolverError:
                residual, is_fresh = self._off_singularity(vector, before), True
                factors = self._factors_at(vector, residual, is_fresh)
            error = np.abs(residual / factors.row_scale)
            if error.max() <= self._tolerance:
                return
            before, step = vector[self._slots], -factors.solve(residual)
            if not np.isfinite(step).all():
                raise SolverError("the Jacobian is singular")
            is_last = is_fresh and (np.abs(step) <= 10 * self._tolerance * self._size(vector)).all()
            after = self._advance(
                vector, step, factors, error if backtracks and is_fresh and not is_last else None
            )
            if is_last:
                return
            contraction = np.abs(after / factors.row_scale).max() / error.max()
            is_stale = not contraction < GOOD_CONTRACTION
            if is_fresh and backtracks:
                residual, relaxed = after, relaxed + (not contraction < STAGNATION)
                if relaxed > 2 * RELAXED_STEPS:
                    break
            elif contraction < 1:
                residual = after
            elif is_fresh:
                relaxed, checkpoint = relaxed + 1, before if checkpoint is None else checkpoint
                if relaxed > RELAXED_STEPS and error.max() > NOISE:
                    vector[self._slots] = checkpoint
                    after = self.residual(vector)
                residual = after
            else:  # Old factors led astray.
                vector[self._slots] = before
                residual = self.residual(vector)
        if is_fresh and np.abs(residual / factors.row_scale).max() <= NOISE:
            return
        raise SolverError(f"Newton's method does not converge at {self.culprits(error >= 0.3 * error.max())}")

    def _off_singularity(self, vector: Array, before: Array | None) -> Array:
        """Take back most of the last step or, at the initial guess, move aside, as from the zero of x**3."""
        if before is None:
            vector[self._slots] += PERTURBATION * self._scale * self._is_nonlinear
        else:
            vector[self._slots] = before + PERTURBATION * (vector[self._slots] - before)
        return self.residual(vector)

    def _factors_at(self, vector: Array, residual: Array, is_fresh: bool) -> Linearisation:
        if not np.isfinite(residual).all():
            raise SolverError(f"the equations of {self.culprits(~np.isfinite(residual))} are not finite")
        if self.factors is not None and not is_fresh:
            return self.factors
        self._factored_size = self._size(vector)
        return self.factorise(vector)

    def _advance(self, vector: Array, step: Array, factors: Linearisation, error: Array | None) -> Array:
        """Take as much of the step as is safe and, if `error` is given, as lowers it."""
        start = vector[self._slots]
        reach = np.where(self._is_nonlinear, MAX_GROWTH * (np.abs(start) + self._scale), np.inf)
        lowest = np.where(self._is_temperature, start / MAX_GROWTH - start, -reach)
        length = 1.0
        while True:
            target = start + np.clip(length * step, lowest, reach)
            for coolant, places in self._coolants:
                target[places] = coolant.limited_step(start[places], target[places])
            vector[self._slots] = target
            residual = self.residual(vector)
            if error is None and np.isfinite(residual).all():
                return residual
            if error is not None and np.linalg.norm(residual / factors.row_scale) < np.linalg.norm(error):
                return residual
            if length < SHORTEST_STEP:
                return residual
            length /= 2

    def culprits(self, rows: NDArray[np.bool_]) -> str:
        """The names of the components in these equations."""
        return self.system.flat.names(self.system.components_in(rows))
