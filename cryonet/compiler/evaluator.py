"""A system's views, terms and slopes, on either back end."""

from collections.abc import Callable, Sequence

import numpy as np

from cryonet.compiler.backend import Backend, Routine
from cryonet.compiler.elimination import Elimination
from cryonet.compiler.evaluation import CellExpression, CellFormula, View, views_of
from cryonet.compiler.jacobian import Slopes
from cryonet.compiler.layout import Layout, joined
from cryonet.compiler.operations import Task
from cryonet.language.curve import Array

Watch = Callable[[Array], Array]


class Evaluator:
    """Compiled code has work space, so each run needs an evaluator of its own: `System.evaluator`.

    `views` are those that the equations read, and `other_views` the rest of those that are not known.
    """

    def __init__(
        self,
        backend: Backend,
        layout: Layout,
        views: Sequence[View],
        other_views: Sequence[View],
        terms: Sequence[Task],
        slopes: Slopes,
        elimination: Elimination,
    ) -> None:
        self.backend, self._layout, self._slopes, self._elimination = backend, layout, slopes, elimination
        self._view_slots = joined([view.slots for view in (*views, *other_views)])
        self._update = Routine(backend, _view_tasks(views), terms)
        self._other_views = Routine(backend, _view_tasks(other_views))
        self._fill_slopes = Routine(backend, slopes.tasks)

    def update(self, vector: Array) -> None:
        """Work out the views and terms that the core and the rates read."""
        self._update(vector, vector)

    def complete(self, vector: Array) -> Array:
        """Work out every entry that follows from the known values, states and unknowns."""
        with np.errstate(all="ignore"):
            self._update(vector, vector)
            self._other_views(vector, vector)
        self._elimination.recover(vector)
        return vector

    def slopes(self, vector: Array) -> Array:
        return self._slopes(vector, self._fill_slopes)

    def watch(self, formulas: Sequence[CellFormula | CellExpression]) -> Watch:
        """A function of a vector that gives the values of these formulas, end to end.

        The vector needs only its known values, states and unknowns. What else the formulas read is filled in.
        """
        starts = np.cumsum([0, *(formula.owners.size for formula in formulas)]).tolist()
        tasks, with_sums = [], []
        is_read = np.zeros(self._layout.size, dtype=bool)
        for formula, start in zip(formulas, starts, strict=False):
            is_read[joined(formula.inputs) if isinstance(formula, CellFormula) else formula.inputs] = True
            if (task := formula.value_task(start)) is None:
                with_sums.append((formula, slice(start, start + formula.owners.size)))
            else:
                tasks.append(task)
        reads_eliminated = self._elimination.is_eliminated[: is_read.size][is_read].any()
        is_wanted = np.zeros_like(is_read)
        is_wanted[self._view_slots] = is_read[self._view_slots]
        views = Routine(self.backend, _view_tasks(views_of(self._layout, is_wanted)))
        routine = Routine(self.backend, tasks)

        def values_at(vector: Array) -> Array:
            values = np.empty(starts[-1])
            with np.errstate(all="ignore"):
                if reads_eliminated:
                    self.complete(vector)
                else:
                    views(vector, vector)
                routine(vector, values)
            for formula, place in with_sums:
                values[place] = formula(vector)
            return values

        return values_at


def _view_tasks(views: Sequence[View]) -> list[Task]:
    return [view.task(0) for view in views]
