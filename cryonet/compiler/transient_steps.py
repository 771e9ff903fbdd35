"""All that a run evaluates, as lists of steps in one work array."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, vstack

from cryonet.compiler.evaluation import CellExpression, CellFormula, views_of
from cryonet.compiler.jacobian import Jacobian
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.layout import joined
from cryonet.compiler.operations import Product, Step, Task
from cryonet.compiler.signal_steps import known_steps
from cryonet.compiler.stages import Work
from cryonet.compiler.system import System
from cryonet.compiler.watched import WatchedOutputs
from cryonet.compiler.workspace import Workspace, slots_in
from cryonet.network.flat import Indices


class TransientSteps:
    """The semi-explicit DAE y' = f(y, z), 0 = g(y, z), and what is looked at along its solution.

    y holds the states and then the energies of `BALANCE`, and z the implicit unknowns. Both lie in `slots`.
    Each list of steps needs `known` to have been taken, and leaves its results at the places that are noted.
    """

    def __init__(self, system: System, indicators: Sequence[CellExpression] = ()) -> None:
        self._system, self.space = system, Workspace(system.size)
        space, stages = self.space, system.stages
        self.clock, self.energies = space.reserve(3), space.reserve(len(BALANCE))
        self.slots = joined([system.states, slots_in(self.energies), stages.implicit])
        self.known = known_steps(system.known, system.layout, space, self.clock)
        self._explicit: list[Step] = []
        for stage in stages.explicit:
            self._explicit += [*_in_order(stage.work), Product(stage.definitions, stage.unknowns)]
        self._terms = [
            task for work in (stages.before, stages.within, stages.after) for task in _in_order(work)
        ]
        self._recovery = system.elimination.recovery_steps()
        self.f_and_g = space.reserve(self.slots.size)
        self.equations = [
            *self._explicit,
            *self._terms,
            Product(system.watched, self.f_and_g.start),
            Product(system.core[stages.rows], self.f_and_g.start + system.watched.shape[0]),
        ]
        self._lay_out_jacobian()
        self._lay_out_observation(indicators)
        self._lay_out_completion()

    def _lay_out_jacobian(self) -> None:
        """It follows `equations`. The rates and the core are its rows, states and unknowns its columns."""
        system, space, count = self._system, self.space, self._system.states.size
        self.columns = np.concatenate([system.states, system.unknowns])
        rows = csr_array(vstack([system.watched[:count], system.core], format="csr"))
        self.matrix = Jacobian(rows, system.derivatives, self.columns, diagonal=count)
        self.power_matrix = Jacobian(system.watched[count:], system.derivatives, self.columns)
        derivatives = space.reserve(system.derivatives.entry.size, 1.0)
        self.entries = space.reserve(self.matrix.fill.shape[0])
        self.power_entries = space.reserve(self.power_matrix.fill.shape[0])
        first = derivatives.start
        self.jacobian = system.derivatives.steps(first)
        self.jacobian.append(Product(self.matrix.fill, self.entries.start, first))
        self.jacobian.append(Product(self.power_matrix.fill, self.power_entries.start, first))

    def _lay_out_observation(self, indicators: Sequence[CellExpression]) -> None:
        system, space, ranges = self._system, self.space, self._system.ranges
        groups: list[Sequence[CellFormula | CellExpression]] = [
            system.events.conditions,
            system.margins.bounds,
            ranges.expressions,
            WatchedOutputs(system.layout).expressions,
            indicators,
        ]
        places, steps = zip(*map(space.values_of, groups), strict=True)
        self.conditions, self.margins, self.range_values, self.watched, self.indicators = places
        self._conditions = steps[0]
        lows, highs = (slots_in(space.reserve(ends.size, ends)) for ends in ranges.temperature_bounds)
        stated = slots_in(self.range_values).reshape(3, -1)
        self.ranges: Indices = np.hstack([[ranges.temperatures, lows, highs], stated])
        is_read = np.zeros(system.layout.size, dtype=bool)
        is_read[ranges.temperatures] = True
        for each in (each for group in groups for each in group):
            is_read[joined(each.inputs) if isinstance(each, CellFormula) else each.inputs] = True
        needs: list[Step] = [view.task(0) for view in views_of(system.layout, is_read & ~system.known.mask)]
        if system.elimination.is_eliminated[: is_read.size][is_read].any():
            needs = [*self._terms, *needs, *self._recovery]
        self.observation = [*self._explicit, *needs, *(step for group in steps for step in group)]

    def _lay_out_completion(self) -> None:
        """The complete vector, with what an event needs: conditions, new values and stored energies."""
        system = self._system
        self.new_values, changes = self.space.values_of(system.events.new_values)
        self.stored, stored = self.space.values_of(system.stored_formulas)
        views = [view.task(0) for view in (*system.evaluator.views, *system.evaluator.other_views)]
        self.rest_of_vector: list[Step] = [*views, *system.assembly.terms, *self._recovery]
        self.completion: list[Step] = [*self._explicit, *self.rest_of_vector, *self._conditions]
        self.completion += [*changes, *stored]


def _in_order(work: Work) -> list[Task]:
    return [*work[0], *work[1]]
