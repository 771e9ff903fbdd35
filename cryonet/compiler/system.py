"""A compiled network: what the solvers work on."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from cryonet.compiler.assembly import Assembly, InitialConditions
from cryonet.compiler.backend import may_compile
from cryonet.compiler.constraints import Constraint, find_constraints
from cryonet.compiler.elimination import Elimination
from cryonet.compiler.evaluation import CellFormula, views_of
from cryonet.compiler.evaluator import Evaluator
from cryonet.compiler.events import Events
from cryonet.compiler.hints import Hints
from cryonet.compiler.jacobian import Derivatives, Jacobian
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions, DrivenParameters, KnownValues
from cryonet.compiler.layout import Layout, joined
from cryonet.compiler.margins import Margins
from cryonet.compiler.ranges import Ranges
from cryonet.compiler.stages import Stages
from cryonet.compiler.structure import (
    Anchoring,
    anchored_pieces,
    check_counts,
    refuse_unmatched,
    unmatched_parts,
)
from cryonet.language.curve import Array
from cryonet.language.parameters import DEFAULT_LOAD
from cryonet.network.collector import collector_paused
from cryonet.network.flat import Indices
from cryonet.network.site import Plan


class System:
    """The equations `core @ vector = 0` for the `unknowns`, and the rates `watched @ vector` of the `states`.

    It never changes once built: all that varies is in the vectors that its methods are given. The rates
    end with the powers of `BALANCE`. The components that are `driven` share one value of `load`, each
    times its own gain if they come as a mapping. With `pieces`, only those pieces of the network are solved
    for.
    """

    @collector_paused()
    def __init__(
        self,
        plan: Plan,
        *,
        is_steady: bool,
        driven: Sequence[int] | Mapping[int, float] = (),
        load: DrivenParameters = DEFAULT_LOAD,
        pieces: NDArray[np.bool_] | None = None,
    ) -> None:
        self.plan, self.flat = plan, plan.flat
        self.driven = dict(driven) if isinstance(driven, Mapping) else dict.fromkeys(driven, 1.0)
        self.load = load
        self.constraints: list[Constraint] = []
        self._pieces = pieces
        self._lay_out(Layout(plan, is_steady))
        self._sort(pieces)
        if self.states.size and self.core_rows.size:
            self._reduce_index()

    def __reduce__(self) -> tuple[Any, ...]:
        # Generated functions do not pickle, but compiling again gives the same slots.
        return partial(System, is_steady=self.layout.is_steady, driven=self.driven, load=self.load), (
            self.plan,
        )

    def check_structure(self) -> None:
        over, under = self._unmatched
        row_owners = self.assembly.row_owner[self.core_rows[over]]
        refuse_unmatched(row_owners, self.layout.owner[self.unknowns[under]], self.flat)

    def components_in(self, rows: NDArray[np.bool_]) -> Indices:
        """The components whose nonlinear terms are in these rows of the core, then those that own the rows.

        Where flows have been eliminated, a row holds the laws of its owner's neighbours too.
        """
        columns = self.core[rows].indices
        terms = columns[(columns >= self.layout.size) & (columns < self.size - 1)]
        first_rows = self.assembly.matrix[:, terms].tocoo().row
        return self.assembly.row_owner[joined([first_rows, self.core_rows[rows]])]

    def is_current(self, slots: Indices) -> bool:
        """Whether these slots are all known, states or unknowns, so that a vector need not be completed."""
        is_current = self.known.mask.copy()
        is_current[self.states] = is_current[self.unknowns] = True
        return bool(is_current[slots].all())

    @cached_property
    def anchored(self) -> Anchoring:
        return anchored_pieces(self.layout, self.hints, self.known)

    @cached_property
    def events(self) -> Events:
        return Events(self.layout, self.states, self.known.discretes)

    @cached_property
    def ranges(self) -> Ranges:
        return Ranges(self.layout, self.hints)

    @cached_property
    def stages(self) -> Stages:
        return Stages(self.core, self.unknowns, [view.task(0) for view in self._views], self.assembly.terms)

    @cached_property
    def margins(self) -> Margins:
        return Margins(self.layout, list(self.driven))

    def new_vector(self, conditions: Conditions) -> Array:
        """A vector with the guesses and the known values."""
        vector = np.zeros(self.size)
        vector[: self.layout.size] = self.hints.guess
        self.known.apply(vector, conditions)
        return vector

    def update(self, vector: Array) -> None:
        """Work out the views and terms that the core and the rates read."""
        self.evaluator.update(vector)

    def complete(self, vector: Array) -> Array:
        """Work out every entry that follows from the known values, states and unknowns."""
        return self.evaluator.complete(vector)

    def restricted(self, rows: Indices, unknowns: Indices) -> "System":
        """The same system, with only these rows of the core, to be solved for these unknowns."""
        part = object.__new__(System)  # `copy.copy` would compile it again.
        vars(part).update(vars(self))
        part.core, part.core_rows, part.unknowns = self.core[rows], self.core_rows[rows], unknowns
        part.jacobian = Jacobian(part.core, self.derivatives, unknowns)
        return part

    def with_initial_conditions(self, initial: InitialConditions) -> "System":
        """The same slots, with these further rows in the core. Its unknowns are still too few for them."""
        extended = object.__new__(System)
        vars(extended).update(vars(self))
        vars(extended).pop("stages", None)
        extended.assembly = assembly = Assembly(self.layout, self.known.mask, self.constraints, initial)
        is_kept = initial.in_force[assembly.row_owner]
        is_kept[: assembly.first_initial_row] = True
        is_kept[is_kept.size - initial.resting.size :] = True
        assembly.matrix, assembly.row_owner = assembly.matrix[is_kept], assembly.row_owner[is_kept]
        extended.size = assembly.matrix.shape[1]
        extended._sort(self._pieces)
        return extended

    def margin_values(self, vector: Array) -> Array:
        """The margins, without completing the vector if they read nothing but states and unknowns."""
        return self.margins(self.complete(vector) if self._margins_read_more else vector)

    def powers(self, vector: Array) -> Array:
        """The powers of `BALANCE`, in W."""
        return self.watched[self.states.size :] @ vector

    def stored_energy(self, vector: Array) -> Array:
        """The energy in each cell that stores any, in J, in a complete vector."""
        return np.concatenate([np.zeros(0), *(formula(vector) for formula in self.stored_formulas)])

    @cached_property
    def stored_formulas(self) -> list[CellFormula]:
        layout = self.layout
        return [CellFormula(layout, part, formula) for part in layout.parts for formula in part.kernel.stored]

    @cached_property
    def _margins_read_more(self) -> bool:
        return not self.is_current(self.margins.inputs)

    @cached_property
    def _unmatched(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        return unmatched_parts(self.jacobian.pattern())

    def _lay_out(self, layout: Layout) -> None:
        self.layout = layout
        check_counts(layout)
        self.known = KnownValues(layout, self.driven, self.load)
        self.hints = Hints(layout, self.known.mask)
        self.assembly = Assembly(layout, self.known.mask, self.constraints)
        self.size = self.assembly.matrix.shape[1]

    def _sort(self, pieces: NDArray[np.bool_] | None) -> None:
        """Divide the slots into states, unknowns and those that are eliminated."""
        layout = self.layout
        vars(self).pop("_unmatched", None)
        is_free = ~self.known.mask & (layout.primary == np.arange(layout.size))
        is_state = is_free & (layout.rate_of >= 0)
        is_state[[constraint.demoted for constraint in self.constraints]] = False
        self.states = np.flatnonzero(is_state)
        is_free &= ~is_state
        self.is_nonlinear = self._nonlinear_slots()
        self.elimination = self._eliminate(is_free)
        self.watched, self.core = self.elimination.watched, self.elimination.core
        self.unknowns = np.flatnonzero(is_free & ~self.elimination.is_eliminated[: layout.size])
        self.core_rows = self.elimination.core_rows - self.states.size  # As rows of the assembly.
        if pieces is not None:
            kept = pieces[self.flat.piece[self.assembly.row_owner[self.core_rows]]]
            self.core, self.core_rows = self.core[kept], self.core_rows[kept]
            self.unknowns = self.unknowns[pieces[self.flat.piece[layout.owner[self.unknowns]]]]
        is_read = np.zeros(self.size, dtype=bool)
        is_read[joined([self.core.indices, self.watched.indices, *self._block_inputs()])] = True
        self._views = views_of(layout, is_read[: layout.size] & ~self.known.mask)
        self._other_views = views_of(layout, ~is_read[: layout.size] & ~self.known.mask)
        self.read_as_temperature = joined([view.primary for view in self._views])
        self.is_nonlinear[self.read_as_temperature] = True
        # A flowing fluid's laws are long, and its properties have loaded numba already.
        is_compiled = may_compile() and bool(self.hints.has_role("carrier").any())
        self.derivatives = Derivatives(layout.primary, self._views, self.assembly.blocks, is_compiled)
        self.jacobian = Jacobian(self.core, self.derivatives, self.unknowns)
        self.evaluator = Evaluator(
            self._views, self._other_views, self.assembly.terms, self.elimination, is_compiled
        )

    def _reduce_index(self) -> None:
        self.constraints = find_constraints(
            self.core, self._unmatched[0], self.layout, self.hints, self.states, self.known.mask
        )
        if self.constraints:
            slots = joined([constraint.slots for constraint in self.constraints])
            self._lay_out(Layout(self.plan, self.layout.is_steady, slots))
            self._sort(None)

    def _block_inputs(self) -> list[NDArray[np.intp]]:
        return [slots for block, _ in self.assembly.blocks for slots in block.inputs]

    def _nonlinear_slots(self) -> NDArray[np.bool_]:
        is_nonlinear = np.zeros(self.layout.size, dtype=bool)
        is_nonlinear[joined(self._block_inputs())] = True
        return is_nonlinear

    def _eliminate(self, is_free: NDArray[np.bool_]) -> Elimination:
        layout, count = self.layout, self.states.size
        flows, rates = np.zeros(self.size, dtype=bool), np.zeros(self.size, dtype=bool)
        is_linear = is_free & ~self.is_nonlinear
        flows[: layout.size] = is_linear & self.hints.is_flow_like
        rate_slots = layout.rate_of[layout.differentiated]
        rates[rate_slots] = is_linear[rate_slots]
        matrix = self.assembly.matrix
        if count:
            picker = csr_array(
                (np.ones(count), layout.rate_of[self.states], np.arange(count + 1)), shape=(count, self.size)
            )
            matrix = csr_array(vstack([picker, matrix], format="csr"))
        return Elimination(matrix, count + len(BALANCE), [flows, rates])
