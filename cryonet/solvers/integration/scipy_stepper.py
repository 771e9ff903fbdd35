"""One of scipy's solvers as a stepper, through its public interface."""

import inspect
import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import LSODA, OdeSolver
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.native.structs import Procedure
from cryonet.network.flat import Indices
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.loops import bdf

# Up to this many states, dense linear algebra is the faster.
DENSE_SIZE = 150
# In tolerances: the error that a solver's iteration may leave in any state.
UNCONVERGED = 30
# Of the time to the next stop.
SHORTEST_STEP = 1e-40


class ScipyStepper:
    """It solves for z within each evaluation. A solver's time counts from where it was made."""

    def __init__(self, dae: Dae, solver_class: type[OdeSolver]) -> None:
        self._dae, self._class = dae, solver_class
        self._takes_jacobian = "jac" in inspect.signature(solver_class).parameters
        self._is_dense = dae.y.size <= DENSE_SIZE or issubclass(solver_class, LSODA)
        self.data = bdf.Stepper(dae=dae.data)
        self.step: Procedure = self._step
        self.interpolate: Procedure = self._interpolate
        self._solver: Any = None
        self._interpolant: Callable[[float], Array]
        self._last_jacobian: Any = None
        self._start = 0.0  # Of the step.

    def restart(self, first_step: float) -> None:
        self._solver, self._first_step, self._y = None, first_step, self._dae.y.copy()

    def _step(self) -> int:
        if self._solver is None or self._solver.status != "running":
            self._solver = self._new_solver()
        solver, data = self._solver, self.data
        self._start, factorisations = solver.t, solver.nlu
        solver.step()
        self._dae.data.factorisations += int(solver.nlu - factorisations)
        if solver.status == "failed":  # A new solver has the whole precision of its clock.
            return self._step() if self._start > 0 else 0
        self._interpolant = solver.dense_output()
        self._first_step = self._dae.data.time_scale = solver.step_size
        if self._takes_jacobian and not self._has_converged():
            self._solver, self._first_step = None, solver.step_size / 4
            data.rejected_steps += 1
            return self._step() if self._first_step > SHORTEST_STEP * data.limit else 0
        self._y = solver.y.copy()
        data.length = data.limit if solver.status == "finished" else min(solver.t - self._start, data.limit)
        return 1

    def _has_converged(self) -> bool:
        """Whether the step also solves its equations with the Jacobian at its end.

        scipy iterates with an earlier one. If that was far stiffer, as a diode's is before it blocks, then
        every correction is tiny, and the states seem to have converged where they stood.
        """
        dae, solver = self._dae, self._solver
        c, back = solver.step_size / 4, 1e-4 * solver.step_size
        base = solver.y - c * (solver.y - self._interpolant(solver.t - back)) / back
        defect = base + c * self._rates(solver.t, solver.y) - solver.y
        allowed, count, point = UNCONVERGED * dae.tolerances(), dae.states.size, dae.x.copy()
        if (np.abs(defect) <= allowed)[:count].all():
            return True
        dae.data.base[: base.size], dae.data.c = base, c
        is_close = not dae.correct() or (np.abs(dae.y - solver.y) <= allowed)[:count].all()
        dae.x[:] = point
        return bool(is_close)

    def _new_solver(self) -> OdeSolver:
        dae, data, self._start = self._dae, self.data, 0.0
        options = {"rtol": dae.data.rtol, "atol": np.minimum(dae.data.atol[: dae.y.size], 1e300)}
        options |= {"first_step": min(self._first_step, data.limit), "max_step": data.longest}
        if self._takes_jacobian:
            options["jac"] = self._jacobian
        return self._class(self._rates, 0.0, self._y, data.limit, **options)

    def _interpolate(self) -> int:
        y, data = self._y, self.data
        if data.offset < data.length:
            y = self._interpolant(self._start + data.offset)
        self._dae.y[:] = y
        self._dae.solve_for_unknowns()
        return 1

    def _rates(self, t: float, y: Array) -> Array:
        dae = self._dae
        dae.set_time(t - self._start)
        dae.y[:] = y
        try:
            dae.solve_for_unknowns()
        except SolverError:
            return np.full(y.size, math.nan)  # The solver then tries a shorter step.
        dae.evaluate()
        return dae.f.copy()

    def _jacobian(self, t: float, y: Array) -> Any:
        """Where there is none, the last one stays in use."""
        if np.isfinite(self._rates(t, y)).all():
            work, equations = self._dae.work, self._dae.equations
            self._dae.data.update_jacobian()
            if np.isfinite(
                entries := np.append(work[equations.entries], work[equations.power_entries])
            ).all():
                self._last_jacobian = self._without_unknowns(entries)
        if self._last_jacobian is None:
            raise SolverError("the Jacobian is not finite")
        return self._last_jacobian

    def _without_unknowns(self, entries: Array) -> Any:
        """df/dy, through the z and the states that `solve_for_unknowns` finds."""
        size, whole = self._dae.y.size, self._dae.y.size + self._dae.system.unknowns.size
        if whole == size and self._is_dense:
            jacobian = np.zeros((size, size))
            jacobian[self._places] = entries
            return jacobian
        matrix = csc_array((entries, self._places), shape=(whole, whole))
        if whole == size:
            return matrix
        rows, y_places = self._places[0], np.arange(size)
        euler = np.append(np.where(rows < size, -self._dae.instant * entries, entries), np.ones(size))
        places = tuple(np.append(each, y_places) for each in self._places)
        try:
            response = splu(csc_array((euler, places), shape=matrix.shape)).solve(np.eye(whole, size))
        except RuntimeError:
            raise SolverError("the Jacobian is singular") from None
        jacobian = (matrix @ response)[:size]
        return jacobian if self._is_dense else csc_array(jacobian)

    @cached_property
    def _places(self) -> tuple[Indices, Indices]:
        """The row and column of each entry, with the energies between the states and the unknowns."""
        count, equations = self._dae.states.size, self._dae.equations
        matrix, powers = equations.matrix.pattern().tocoo(), equations.power_matrix.pattern().tocoo()
        rows, columns = (
            np.where(places < count, places, places + powers.shape[0])
            for places in (matrix.row, np.append(matrix.col, powers.col))
        )
        return np.append(rows, count + powers.row), columns
