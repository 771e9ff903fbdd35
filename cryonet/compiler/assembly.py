"""Every equation of a layout as a row of one sparse matrix.

A system's vector holds the slots, then the value of each nonlinear term, then 1. Each equation is linear
in that vector, which is what lets flows be eliminated without touching a symbol.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from cryonet.compiler.constraints import Constraint
from cryonet.compiler.evaluation import Block, CellFormula, ViewRate, views_of
from cryonet.compiler.kernel import BALANCE, Terms
from cryonet.compiler.layout import Layout, joined
from cryonet.compiler.numpy_backend import NumpyTasks
from cryonet.compiler.structure import floating_references
from cryonet.language.curve import Array
from cryonet.language.symbols import Extent
from cryonet.network.flat import Indices


class InitialConditions(NamedTuple):
    in_force: NDArray[np.bool_]  # For each component: whether its initial equations hold.
    resting: Indices  # The states whose rates are zero.


class Assembly:
    """`matrix` has the rows of `BALANCE`, then the equations. `row_owner` is a component for each.

    With `initial`, its last rows are initial conditions, from `first_initial_row` on.
    """

    def __init__(
        self,
        layout: Layout,
        is_given: NDArray[np.bool_],
        constraints: Sequence[Constraint] = (),
        initial: InitialConditions | None = None,
    ) -> None:
        self._layout = layout
        self.blocks: list[tuple[Block, int]] = []  # Each with the place of its first term.
        self._entries: list[tuple[Indices, Indices, Array]] = []
        self._owners = [np.zeros(len(BALANCE), dtype=np.intp)]
        self._rows, self._columns = len(BALANCE), layout.size
        self._first_rows: list[list[int]] = []
        for number, part in enumerate(layout.parts):
            self._first_rows.append([])
            self._add_equations(number, part.kernel.rows, part.kernel.terms)
        self._add_junctions()
        self._add_view_rates(is_given)
        for constraint in constraints:
            row = self._new_rows(layout.owner[[constraint.demoted]])
            self._enter(
                np.full(constraint.slots.size, row), layout.rate_of[constraint.slots], constraint.weights
            )
        self.first_initial_row = self._rows
        if initial is not None:
            self._add_initial_conditions(initial)
        self.row_owner = joined(self._owners)
        rows, columns, values = (np.concatenate(column) for column in zip(*self._entries, strict=True))
        columns[columns < 0] = self._columns
        self.matrix = coo_array((values, (rows, columns)), shape=(self._rows, self._columns + 1)).tocsr()
        self.matrix.eliminate_zeros()
        self._entries.clear()
        self.terms = [block.value_task(start) for block, start in self.blocks]

    def update_terms(self, vector: Array) -> None:
        NumpyTasks(self.terms)(vector, vector)

    def rows_of(self, number: int, row: int | str, extent: Extent) -> Indices:
        """The row to which each cell of a term adds, in the layout's part of this `number`."""
        batch, kernel, _ = self._layout.parts[number]
        if isinstance(row, str):
            return np.full(batch.counts(extent).sum(), BALANCE.index(row))
        own = [*kernel.rows, *kernel.initial_rows][row]
        cells = np.arange(batch.counts(own).sum()) if own == extent else batch.cells_within(own, extent)
        return self._first_rows[number][row] + cells

    def _add_equations(self, number: int, rows: list[Extent], all_terms: list[Terms]) -> None:
        part = self._layout.parts[number]
        batch, rows_of = part.batch, partial(self.rows_of, number)
        self._first_rows[number] += [self._new_rows(batch.owners(extent)) for extent in rows]
        for terms in all_terms:
            extent = terms.remainders.extent
            if not batch.counts(extent).any():
                continue
            coefficients = batch.evaluate_constant(terms.coefficients)
            for (row, reference), values in zip(terms.linear, coefficients, strict=True):
                slots = (
                    np.full(values.size, -1)
                    if reference is None
                    else self._layout.slots(part, reference, extent)
                )
                self._enter(rows_of(row, extent), slots, values)
            if terms.nonlinear:
                self._add_block(
                    CellFormula(self._layout, part, terms.remainders),
                    [rows_of(r, extent) for r in terms.nonlinear],
                )

    def _add_initial_conditions(self, initial: InitialConditions) -> None:
        layout = self._layout
        for number, (batch, kernel, _) in enumerate(layout.parts):
            if initial.in_force[batch.members].any():
                self._add_equations(number, kernel.initial_rows, kernel.initial_terms)
        first = self._new_rows(layout.owner[initial.resting])
        self._enter(first + np.arange(initial.resting.size), layout.rate_of[initial.resting], 1.0)

    def _add_junctions(self) -> None:
        layout, flat = self._layout, self._layout.plan.flat
        a_member = np.zeros_like(flat.degree)
        a_member[flat.junction] = flat.owner
        first = self._new_rows(a_member[layout.junction_of_sum])
        self._enter(first + layout.flow_sum, layout.flow_slots, 1.0)
        sums, potentials = floating_references(layout)
        self._enter(first + sums, potentials, 1.0)

    def _add_view_rates(self, is_given: NDArray[np.bool_]) -> None:
        layout = self._layout
        for view in views_of(layout, (layout.rate_of >= 0) & ~is_given):
            rows = self._new_rows(layout.owner[view.slots]) + np.arange(view.slots.size)
            self._enter(rows, layout.rate_of[view.slots], -1.0)
            self._add_block(ViewRate(view, layout), [rows])

    def _add_block(self, block: Block, rows: list[Indices]) -> None:
        self.blocks.append((block, self._columns))
        self._enter(joined(rows), self._columns + np.arange(block.cells * len(rows)), 1.0)
        self._columns += block.cells * len(rows)

    def _new_rows(self, owners: Indices) -> int:
        self._owners.append(owners)
        self._rows += owners.size
        return self._rows - owners.size

    def _enter(self, rows: Indices, columns: Indices, values: Any) -> None:
        self._entries.append((rows, columns, np.broadcast_to(values, rows.shape)))
