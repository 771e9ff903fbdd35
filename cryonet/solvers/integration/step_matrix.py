"""The linear algebra of an implicit step.

An integrator solves with `a I + b J`, where J is the slope of the rates by the states. With algebraic
unknowns, J = A - B D^-1 C is dense although A, B, C and D are sparse. So it is the bordered matrix
[[a I + b A, b B], [b C, b D]] that is factorised.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from cryonet.compiler.jacobian import Jacobian
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.integration.stiff_problem import Solve
from cryonet.solvers.linear.factoriser import Factoriser

NONE = np.zeros(0, dtype=np.intp)


class StepMatrix:
    """For the states, followed by the energies of `BALANCE`, on which nothing depends."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._states = states = system.states.size
        self._slots = np.concatenate([system.states, system.unknowns])
        self._typical = system.hints.scale[self._slots]
        equations = csr_array(vstack([system.watched[:states], system.core], format="csr"))
        self._bordered = Jacobian(equations, system.slopes, self._slots, diagonal=states)
        self._powers = Jacobian(system.watched[states:], system.slopes, self._slots)
        self._power_places = self._powers.pattern().tocoo().coords
        self._power_slopes = np.zeros(self._powers.shape)
        self._padding = np.zeros(system.unknowns.size)
        self._factoriser = Factoriser(self._bordered.pattern(), strong_diagonal=not system.unknowns.size)
        self._entries: Array | None = None

    @property
    def is_linearised(self) -> bool:
        return self._entries is not None

    @cached_property
    def _implicit_places(self) -> tuple[NDArray, NDArray]:
        stages = self._system.stages
        return self._states + stages.rows, self._states + np.searchsorted(
            self._system.unknowns, stages.implicit
        )

    def linearise(self, vector: Array, slopes: Array) -> None:
        entries = self._bordered.entries(slopes)
        if not np.isfinite(entries).all():
            raise SolverError("the Jacobian is not finite")
        self._entries, self._scale = entries, np.abs(vector[self._slots]) + self._typical
        self._power_slopes[self._power_places] = self._powers.entries(slopes)

    def factorise(
        self, a: complex, b: float, *, is_compiled: bool = False, has_implicit: bool = False
    ) -> Solve:
        """A function that solves (a I + b J) x = y for x.

        If it `has_implicit`, y goes on with the rows of the implicit unknowns, and x with these unknowns.
        """
        assert self._entries is not None
        entries, states = np.multiply(b, self._entries, dtype=type(a)), self._states
        entries[self._bordered.diagonal] += a
        factors = self._factoriser(entries, self._scale, is_compiled=is_compiled)
        power_slopes = b * self._power_slopes

        rows, columns = self._implicit_places if has_implicit else (NONE, NONE)
        end = states + len(power_slopes)

        def solve(right_side: NDArray) -> NDArray:
            bordered = np.concatenate([right_side[:states], self._padding])
            bordered[rows] = right_side[end:]
            solution = factors.solve(bordered)
            energies = (right_side[states:end] - power_slopes @ solution) / a
            return np.concatenate([solution[:states], energies, solution[columns]])

        return solve
