"""Analytic sparse Jacobians, each filled by one product from the derivatives of the nonlinear terms."""

import numpy as np
from scipy.sparse import csc_array, csr_array

from cryonet.compiler.backend import Runner
from cryonet.compiler.evaluation import Block, View
from cryonet.compiler.layout import joined
from cryonet.compiler.operations import Kind, Step, Task, binary_program
from cryonet.language.curve import Array
from cryonet.network.flat import Indices


class Derivatives:
    """The derivative of each entry of a system's vector by the primary slots that it depends on."""

    def __init__(
        self, primary: Indices, views: list[View], blocks: list[tuple[Block, int]], is_compiled: bool = False
    ) -> None:
        self._slots, self._is_compiled = primary.size, is_compiled
        terms = [start + i * b.cells + np.arange(b.cells) for b, start in blocks for i, _ in b.pattern]
        self._inputs = joined([block.inputs[j] for block, _ in blocks for _, j in block.pattern])
        self.entry = joined([np.arange(primary.size), *terms])
        self.by = np.concatenate([primary, primary[self._inputs]])
        self._chained = np.flatnonzero(primary[self._inputs] != self._inputs)  # The terms that read a view.
        # These give the derivatives of the views, and those of the terms by their own inputs.
        self._tasks, start = [view.task(1) for view in views], primary.size
        for block, _ in blocks:
            self._tasks.append(block.derivative_task(start))
            start += block.cells * len(block.pattern)
        self._runner: Runner | None = None

    def steps(self, first: int) -> list[Step]:
        """What puts them in a work array from `first` on, where it must hold ones to begin with."""
        steps: list[Step] = [task._replace(targets=[t + first for t in task.targets]) for task in self._tasks]
        if self._chained.size:
            terms = first + self._slots + self._chained
            factors = [terms, first + self._inputs[self._chained]]
            steps.append(Task(binary_program(Kind.MULTIPLY), terms.size, factors, [], [terms]))
        return steps

    def __call__(self, vector: Array) -> Array:
        if self._runner is None:
            place = slice(vector.size, vector.size + self.entry.size)
            self._runner = Runner(self.steps(place.start), self._is_compiled, place, place.stop)
        return self._runner(vector)


class Jacobian:
    """The derivative of `matrix @ vector` by the slots in `columns`. Its pattern is worked out once.

    The pattern also holds the first `diagonal` entries of the diagonal, at the places in that attribute.
    """

    def __init__(
        self, matrix: csr_array, derivatives: Derivatives, columns: Indices, diagonal: int = 0
    ) -> None:
        self.shape = (matrix.shape[0], columns.size)
        column_of = np.full(matrix.shape[1], -1, dtype=np.int64)  # Rows times columns overflow 32 bits.
        column_of[columns] = np.arange(columns.size)
        relevant = np.flatnonzero(column_of[derivatives.by] >= 0)
        weights = matrix.tocsc()[:, derivatives.entry[relevant]].tocoo()
        source = relevant[weights.col]
        height = max(self.shape[0], 1)
        keys = column_of[derivatives.by[source]] * height + weights.row
        diagonal_keys = np.arange(diagonal, dtype=np.int64) * (height + 1)
        places, place = np.unique(np.append(keys, diagonal_keys), return_inverse=True)
        place, self.diagonal = place[: keys.size], place[keys.size :]
        self.fill = csr_array((weights.data, (place, source)), shape=(places.size, derivatives.entry.size))
        self._rows = (places % height).astype(np.int32)
        column_keys = np.arange(columns.size + 1, dtype=np.int64) * height
        self._starts = np.searchsorted(places, column_keys).astype(np.int32)

    def __call__(self, derivatives: Array) -> csc_array:
        return csc_array((self.entries(derivatives), self._rows, self._starts), shape=self.shape)

    def entries(self, derivatives: Array) -> Array:
        """The values, in the order of the pattern."""
        return self.fill @ derivatives

    def pattern(self) -> csc_array:
        return csc_array((np.ones(self._rows.size), self._rows, self._starts), shape=self.shape)
