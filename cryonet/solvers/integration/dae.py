"""A transient system as a differential-algebraic equation, bound to a back end."""

import math

import numpy as np

from cryonet.compiler.backend import routine
from cryonet.compiler.known import Conditions
from cryonet.compiler.signal_steps import NEARBY_TIME, TIME
from cryonet.compiler.system import System
from cryonet.compiler.transient_steps import TransientSteps
from cryonet.language.curve import Array
from cryonet.native.procedures import procedure
from cryonet.solvers.continuation.equilibrium import solve_from
from cryonet.solvers.integration.loops import corrector
from cryonet.solvers.integration.mixtures import junctions_of
from cryonet.solvers.linear.sparse_lu import linear_solver
from cryonet.solvers.nonlinear.newton import Newton

# The absolute tolerances of the states and of the implicit unknowns, in multiples of rtol times their scales.
OF_STATES, OF_UNKNOWNS = 0.1, 10.0
# In those tolerances: the error that Newton's method may leave in a step, and where y is given.
STEP_TOLERANCE, CONSISTENT_TOLERANCE = 0.05, 1e-3
STEP_ITERATIONS, CONSISTENT_ITERATIONS = 8, 30
INSTANT, MOST_INSTANTS = 1e-15, 5
# In tolerances, within an instant.
NEGLIGIBLE_MOVE = 0.1


class Dae:
    """It stands at one point of the solution: `x`, from which the rest of `vector` follows."""

    def __init__(
        self, system: System, equations: TransientSteps, vector: Array, rtol: float, is_compiled: bool
    ) -> None:
        self.system, self.equations, self.is_compiled = system, equations, is_compiled
        self.work = work = equations.space.new_array(vector)
        self.vector, self.x = work[: system.size], work[equations.slots]
        count, stages = system.states.size, system.stages
        self.differential = self.x.size - stages.implicit.size
        self.y, self.f = self.x[: self.differential], work[equations.f_and_g][: self.differential]
        self.states, self.energies = self.y[:count], self.y[count:]
        scale, rates = system.hints.scale, system.layout.rate_of[system.layout.differentiated]
        scales = (
            OF_STATES * scale[system.states],
            np.full(self.energies.size, np.inf),
            OF_UNKNOWNS * scale[stages.implicit],
        )
        matrix, factorise, solve = linear_solver(
            equations.matrix.pattern(), not system.unknowns.size, is_compiled
        )
        powers, y_places = equations.power_matrix.pattern().tocoo(), np.arange(self.differential)
        self.data = corrector.Dae(
            size=self.x.size,
            states=count,
            differential=self.differential,
            x=self.x,
            rtol=rtol,
            atol=rtol * np.concatenate(scales),
            is_rate=np.isin(equations.slots, rates),
            work=work,
            slots=equations.slots,
            clock=work[equations.clock],
            f_and_g=work[equations.f_and_g],
            jacobian_entries=work[equations.entries],
            power_entries=work[equations.power_entries],
            update_known=routine(equations.known, work, is_compiled),
            update_equations=routine(equations.equations, work, is_compiled),
            update_jacobian=routine(equations.jacobian, work, is_compiled),
            matrix=matrix,
            row_of=np.append(y_places, count + stages.rows),
            column_of=np.append(y_places, count + np.searchsorted(system.unknowns, stages.implicit)),
            diagonal=equations.matrix.diagonal,
            column_slots=equations.columns,
            typical=scale[equations.columns],
            power_count=powers.nnz,
            power_rows=powers.row,
            power_columns=powers.col,
            factorise=factorise,
            solve=solve,
            factored_c=-1.0,
            junctions=junctions_of(system, equations, self.x),
            tolerance=STEP_TOLERANCE,
            most_iterations=STEP_ITERATIONS,
            **{name: np.zeros(self.x.size) for name in ("weights", "base", "correction", "last_correction")},
        )
        self.correct = procedure(corrector.correct, self.data, is_compiled)
        self._complete = routine(equations.completion, work, is_compiled)
        self.discretes = tuple(vector[system.known.discretes].tolist()) or None

    def set_time(self, offset: float) -> None:
        corrector.set_time(self.data, offset)

    def conditions(self) -> Conditions:
        time, nearby = self.data.clock[[TIME, NEARBY_TIME]].tolist()
        return Conditions(time, time_step=nearby - time, discretes=self.discretes)

    def evaluate(self) -> None:
        """Find f for x as it is."""
        self.work[self.equations.slots] = self.x
        self.data.evaluations += 1
        self.data.update_equations()

    def complete(self) -> Array:
        """The complete vector for x as it is. Conditions, new values and stored energies are found too."""
        self.work[self.equations.slots] = self.x
        self._complete()
        return self.vector

    def tolerances(self) -> Array:
        return self.data.atol[: self.differential] + self.data.rtol * np.abs(self.y)

    @property
    def instant(self) -> float:
        """In s. Whatever is faster than this counts as a jump."""
        return min(INSTANT, 1e-9 * (self.data.next_stop - self.data.previous_stop))

    def solve_for_unknowns(self) -> None:
        """Find z, from however far away, by a step of the implicit Euler method that lasts an instant.

        That is well conditioned even where z follows from a state through a leak (Sincovec, Erisman, Yip and
        Epton, "Analysis of descriptor systems using numerical algorithms"). Only states that are faster than
        the instant move, as the current of a stray inductance does when a switch cuts it.
        """
        data, start = self.data, self.x.copy()
        if start.size == self.differential:
            return
        data.base[:], data.c = start, self.instant
        data.tolerance, data.most_iterations = CONSISTENT_TOLERANCE, CONSISTENT_ITERATIONS
        has_converged = self.correct()
        data.tolerance, data.most_iterations = STEP_TOLERANCE, STEP_ITERATIONS
        if not has_converged:
            self.x[:], data.factored_c = start, -1.0
            solution = solve_from(Newton(self.system), self.complete().copy())
            self.x[self.differential :] = solution[self.system.stages.implicit]

    def make_consistent(self) -> None:
        """After a jump: let such states complete it, and leave all others exactly as they were."""
        self.data.factored_c = -1.0
        for _ in range(MOST_INSTANTS if self.x.size > self.differential else 0):
            before = self.y.copy()
            self.solve_for_unknowns()
            has_moved = np.abs(self.y - before) > NEGLIGIBLE_MOVE * self.tolerances()
            has_moved[self.states.size :] = False
            np.copyto(self.y, before, where=~has_moved)
            if not has_moved.any():
                return

    def trouble(self) -> str:
        """Why no step can be taken from here, as the end of a sentence."""
        system, data = self.system, self.data
        rows = np.concatenate([system.states, np.full(self.energies.size, -1), system.stages.implicit])
        if not np.isfinite(self.vector).all() and not np.isfinite(data.f_and_g).all():
            terms = np.flatnonzero(~np.isfinite(self.vector))
            owners = system.assembly.row_owner[system.assembly.matrix[:, terms].tocoo().row]
            return f"the equations of {system.flat.names(owners[::-1][:1])} are not finite"
        sizes = np.where(rows >= 0, np.nan_to_num(np.abs(data.correction * data.weights), nan=math.inf), -1.0)
        if not (sizes > 0).any():
            sizes[: self.states.size] = np.abs(self.f / self.tolerances())[: self.states.size]
        if (slot := rows[sizes.argmax()]) < 0:
            return "the step size has collapsed"
        return f"the step size has collapsed at {system.flat.components[system.layout.owner[slot]]}"
