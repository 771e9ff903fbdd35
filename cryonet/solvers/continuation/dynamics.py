"""The transient equations behind a steady state, for its stability and for the pseudo-transient."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, eye_array, vstack
from scipy.sparse.linalg import spsolve

from cryonet.compiler.jacobian import Jacobian
from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.network.site import Plan
from cryonet.solvers.initialisation.transfer import transfer
from cryonet.solvers.linear.factors import Factors

ITERATIONS, TOLERANCE = 12, 1e-7
# In s: an implicit step this long removes what a change of mesh has disturbed, and keeps what is conserved.
SETTLING_STEP = 1e3
# In s: far longer than any time constant.
ENDLESS_STEP = 1e10


class Dynamics:
    """A transient system as the DAE x' = f(x, y), 0 = g(x, y). Its `slots` are those of x, then of y."""

    def __init__(self, system: System) -> None:
        self.system, self.states = system, system.states.size
        self.slots = np.append(system.states, system.unknowns)
        self._rows = csr_array(vstack([system.watched[: self.states], system.core], format="csr"))
        self._jacobian = Jacobian(self._rows, system.derivatives, self.slots)

    @classmethod
    def behind(cls, steady: System) -> "Dynamics":
        """Those of a steady system's network, with the cells and the storage that a run would have."""
        plan = steady.plan
        if not plan.transient:
            plan = Plan(plan.flat, transient=True, resolution=plan.resolution, met=plan.met)
        system = System(plan, is_steady=False, driven=steady.driven, load=steady.load)
        system.check_structure()
        return cls(system)

    @cached_property
    def mass(self) -> csc_array:
        """The matrix that multiplies the rates."""
        return csc_array(diags_array(1.0 * (np.arange(self.slots.size) < self.states)))

    def sizes(self, vector: Array) -> Array:
        return np.abs(vector[self.slots]) + self.system.hints.scale[self.slots]

    def linearised(self, vector: Array) -> tuple[Array, csc_array]:
        """The values of f and g, and their Jacobian."""
        with np.errstate(all="ignore"):
            self.system.update(vector)
            return self._rows @ vector, self._jacobian(self.system.derivatives(vector))

    def apply(self, vector: Array, conditions: Conditions) -> None:
        """Change the loads, but not the discrete variables."""
        discretes = tuple(vector[self.system.known.discretes].tolist())
        self.system.known.apply(vector, replace(conditions, discretes=discretes))

    def without_rates(self, vector: Array) -> System:
        """The equations of a steady state, as those of one implicit step from `vector` that hardly ends.

        Its length keeps what is conserved, and what has latched, as it is in `vector`.
        """
        system, count = self.system, self.states
        rows, columns = (
            np.tile(np.arange(count), 2),
            np.append(system.states, np.full(count, system.size - 1)),
        )
        change = np.append(np.ones(count), -vector[system.states]) / ENDLESS_STEP
        steady = system.restricted(np.arange(system.core_rows.size), self.slots)
        steady.core = self._rows - csr_array((change, (rows, columns)), shape=self._rows.shape)
        steady.jacobian = Jacobian(steady.core, system.derivatives, self.slots)
        # For the names in errors, the row of a state is any that its owner has.
        a_row_of = np.zeros(len(system.flat.components), dtype=np.intp)
        a_row_of[system.assembly.row_owner] = np.arange(system.assembly.row_owner.size)
        steady.core_rows = np.append(a_row_of[system.layout.owner[system.states]], system.core_rows)
        return steady

    def vector_like(self, steady: System, source: Array, conditions: Conditions) -> Array:
        """The vector that stands for a complete one of the steady system.

        What only a transient has, such as the density in a cell, is fitted to the rest by Gauss-Newton.
        """
        vector = self.system.new_vector(replace(conditions, discretes=None))
        missing = np.flatnonzero(~transfer(steady, source, self.system, vector)[self.slots])
        self.apply(vector, conditions)
        for _ in range(ITERATIONS if missing.size else 0):
            residual, jacobian = self.linearised(vector)
            sizes = self.sizes(vector)
            jacobian = jacobian @ diags_array(sizes)
            weights = 1 / np.maximum(abs(jacobian).sum(axis=1), np.finfo(float).tiny ** 0.5)
            columns = diags_array(weights) @ jacobian[:, missing]
            normal = csc_array(columns.T @ columns + 1e-14 * eye_array(missing.size))
            if not (np.isfinite(normal.data).all() and np.isfinite(residual).all()):
                raise SolverError("the transient equations are not finite in the steady state")
            step = -spsolve(normal, columns.T @ (weights * residual))
            vector[self.slots[missing]] += self._damping(step) * step * sizes[missing]
            if np.abs(step).max() < TOLERANCE**0.5:
                break
        return vector

    def settled_like(self, steady: System, source: Array, conditions: Conditions) -> Array:
        """The same for a solution, made steady on this system's own mesh."""
        return self.implicit_euler(self.vector_like(steady, source, conditions), SETTLING_STEP)

    def implicit_euler(self, start: Array, step: float) -> Array:
        """The vector after one step, in s."""
        vector, errors = start.copy(), []
        for _ in range(2 * ITERATIONS if self.slots.size else 0):
            residual, jacobian = self.linearised(vector)
            residual -= self.mass @ (vector - start)[self.slots] / step
            sizes = self.sizes(vector)
            change = -Factors(csc_array(jacobian - self.mass / step), sizes).solve(residual)
            errors.append(np.abs(change / sizes).max())
            if not errors[-1] < max(errors[-4:-1] if errors[4:] else [np.inf]):  # It diverges, or cycles.
                break
            vector[self.slots] += self._damping(change / sizes) * change
            if errors[-1] < TOLERANCE:
                return vector
        if self.slots.size:
            raise SolverError("Newton's method does not converge on the transient equations")
        return vector

    @staticmethod
    def _damping(relative_step: Array) -> float:
        """The share of a step to take, so that no unknown grows without bound."""
        return 1 / max(1.0, float(np.abs(relative_step).max()) / 10)
