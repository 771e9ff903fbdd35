"""An order of evaluation in which few algebraic unknowns, or none, are left to Newton's method.

An unknown is explicit if an equation gives it outright from what is already known, as T = T(H) does. Such
unknowns are found stage by stage, and each stage works out only the views and terms that it reads.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from cryonet.compiler.elimination import single_candidates
from cryonet.compiler.operations import Task
from cryonet.network.flat import Indices

# A longer chain of explicit unknowns, such as the pressures along a pipe, is faster with an LU.
MAX_STAGES = 6

# Views, and the terms that read them.
Work = tuple[list[Task], list[Task]]


class Stage(NamedTuple):
    """After its work, the `unknowns` are `definitions @ vector`."""

    work: Work
    unknowns: Indices
    definitions: csr_array


class Stages:
    """The `explicit` stages come first. The core's `rows` that they leave determine the `implicit` unknowns.

    Of what those rows read, `before` does not change with these unknowns, and `within` does. `after` is the
    work that remains for the rates.
    """

    def __init__(self, core: csr_array, unknowns: Indices, views: list[Task], terms: list[Task]) -> None:
        self._views, self._terms = views, terms
        self._is_ready = np.ones(core.shape[1], dtype=bool)  # Its value follows from what is found so far.
        self._is_ready[unknowns] = False
        self._is_due = np.zeros(core.shape[1], dtype=bool)  # A view or a term that is not worked out yet.
        for task in (*views, *terms):
            for slots in task.target_slots():
                self._is_due[slots] = True
        self._spread_readiness()
        self.rows, self.implicit = np.arange(core.shape[0]), unknowns
        self.explicit: list[Stage] = []
        while self.rows.size and len(self.explicit) < MAX_STAGES and self._add_stage(core[self.rows]):
            self._spread_readiness()
        is_read = self._marked(core[self.rows].indices)
        self.before = self._work_for(is_read & self._is_ready)
        self._is_ready[:] = True
        self.within = self._work_for(is_read)
        self.after = self._work_for(self._is_due)

    def _add_stage(self, equations: csr_array) -> bool:
        rows, columns, pivots = single_candidates(equations, 0, ~self._is_ready)
        is_unknown = ~self._is_due[columns]
        rows, columns, pivots = rows[is_unknown], columns[is_unknown], pivots[is_unknown]
        if not rows.size:
            return False
        definitions = equations[rows]
        definitions.data *= self._is_ready[definitions.indices] / -pivots.repeat(np.diff(definitions.indptr))
        definitions.eliminate_zeros()
        self.explicit.append(Stage(self._work_for(self._marked(definitions.indices)), columns, definitions))
        self._is_ready[columns] = True
        self.rows, self.implicit = np.delete(self.rows, rows), np.setdiff1d(self.implicit, columns)
        return True

    def _spread_readiness(self) -> None:
        for task in (*self._views, *self._terms):
            for result, slots in enumerate(task.target_slots()):
                is_ready = np.ones(task.cells, dtype=bool)
                for place in task.inputs_read([result]):
                    is_ready &= self._is_ready[task.inputs[place]]
                self._is_ready[slots] = is_ready

    def _work_for(self, is_wanted: NDArray[np.bool_]) -> Work:
        """Tasks for the wanted entries that are due. All that they give rightly is then no longer due."""
        is_wanted = is_wanted & self._is_due
        terms = self._parts(self._terms, is_wanted)
        for task in terms:
            for slots in task.inputs:
                is_wanted[slots] = self._is_due[slots]
        views = self._parts(self._views, is_wanted)
        for task in (*views, *terms):
            for slots in task.target_slots():
                self._is_due[slots] &= ~self._is_ready[slots]
        return views, terms

    @staticmethod
    def _parts(tasks: Sequence[Task], is_wanted: NDArray[np.bool_]) -> list[Task]:
        wanted = (np.array([is_wanted[slots] for slots in task.target_slots()]) for task in tasks)
        return [
            task.only(np.flatnonzero(table.any(axis=1)).tolist(), np.flatnonzero(table.any(axis=0)))
            for task, table in zip(tasks, wanted, strict=True)
            if table.any()
        ]

    def _marked(self, entries: Indices) -> NDArray[np.bool_]:
        is_marked = np.zeros_like(self._is_due)
        is_marked[entries] = True
        return is_marked
