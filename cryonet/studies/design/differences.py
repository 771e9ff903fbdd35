"""Derivatives of any study by central differences, with the cases run as those of a sweep are."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.studies.design.sweep.cases import Case
from cryonet.studies.design.sweep.execution import INTERRUPTED, Execution
from cryonet.studies.design.sweep.rows import Row
from cryonet.studies.design.variables import Variables

# Of each value. A run's tolerance then costs about 0.03 % of a derivative, and the curvature far less.
STEP = 3e-3


def finished_rows(job: Callable[[Case], Row], cases: Sequence[Case], executor: Any) -> list[Row]:
    """A row for every case. An interruption, or the loss of a worker, is raised."""
    execution = Execution(job, cases, lambda done: None)
    execution.run(executor)
    if INTERRUPTED in execution.lost.values():
        raise KeyboardInterrupt
    if execution.lost:
        raise SolverError(f"The executor did not finish a case: {next(iter(execution.lost.values()))}")
    return [execution.rows[number] for number in range(len(cases))]


def central_differences(
    job: Callable[[Case], Row], variables: Variables, u: Array, executor: Any, step: float = STEP
) -> Array:
    """The Jacobian of the job's column "values" by the coordinates.

    A difference is one-sided at a bound, and where the case on the other side fails. It is also if only one
    side has the "cells" of the centre, so that it never spans a change of mesh.
    """
    shifts = np.diag(variables.steps(u, step))
    points = [u, *np.clip([*(u - shifts), *(u + shifts)], variables.low, variables.high)]
    rows = finished_rows(job, [variables.case(point) for point in points], executor)
    columns = []
    for j, key in enumerate(variables.keys):
        sides = [1 + j, 1 + j + u.size]
        usable = [k for k in sides if not rows[k].error and points[k][j] != u[j]]
        if rows[0].error or not usable:
            reason = next(rows[k].error for k in (0, *sides) if rows[k].error)
            raise SolverError(f"There is no derivative by {key} at {variables.case(u)[key]:g}. {reason}")
        alike = [k for k in usable if rows[k].columns.get("cells") == rows[0].columns.get("cells")]
        first, second = [*(alike or usable), 0][:2]
        change = rows[first].columns["values"] - rows[second].columns["values"]
        columns.append(change / (points[first][j] - points[second][j]))
    return np.transpose(columns)
