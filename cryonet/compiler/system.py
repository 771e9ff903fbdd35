"""A compiled network: what the solvers work on."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from cryonet.compiler.assembly import Assembly
from cryonet.compiler.elimination import Elimination
from cryonet.compiler.evaluation import CellFormula, views_of
from cryonet.compiler.hints import Hints
from cryonet.compiler.jacobian import Jacobian, Slopes
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions, KnownValues
from cryonet.compiler.layout import Layout, joined
from cryonet.compiler.margins import Margins
from cryonet.compiler.structure import anchored_pieces, check_counts, check_matching
from cryonet.language.curve import Array
from cryonet.network.site import Plan


class System:
    """The equations `core @ vector = 0` for the `unknowns`, and the rates `watched @ vector` of the `states`.

    It never changes once built: all that varies is in the vectors that its methods are given. The rates
    end with the powers of `BALANCE`. With `pieces`, only those pieces of the network are solved for.
    """

    def __init__(
        self,
        plan: Plan,
        *,
        is_steady: bool,
        driven: Sequence[int] = (),
        pieces: NDArray[np.bool_] | None = None,
    ) -> None:
        self.plan, self.flat = plan, plan.flat
        self.driven = list(driven)
        self.layout = layout = Layout(plan, is_steady)
        check_counts(layout)
        self.known = KnownValues(layout, self.driven)
        self.hints = Hints(layout)
        self.assembly = Assembly(layout, self.known.mask)
        self.size = self.assembly.matrix.shape[1]
        is_free = ~self.known.mask & (layout.primary == np.arange(layout.size))
        self.states = layout.differentiated[is_free[layout.differentiated]]
        is_free[self.states] = False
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
        self.slopes = Slopes(layout.primary, self._views, self.assembly.blocks)
        self.jacobian = Jacobian(self.core, self.slopes, self.unknowns)

    def __reduce__(self) -> tuple[Any, ...]:
        # Generated functions do not pickle, but compiling again gives the same slots.
        return partial(System, is_steady=self.layout.is_steady, driven=self.driven), (self.plan,)

    def check_structure(self) -> None:
        owners = self.assembly.row_owner[self.core_rows], self.layout.owner[self.unknowns]
        check_matching(self.jacobian.pattern(), *owners, self.flat)

    @cached_property
    def anchored(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """For each piece: whether a fixed potential holds it, and whether anything at all might."""
        return anchored_pieces(
            self.layout, self.known.prescribers[self.hints.is_potential[self.known.prescribed]]
        )

    @cached_property
    def margins(self) -> Margins:
        return Margins(self.layout, self.driven)

    def new_vector(self, conditions: Conditions) -> Array:
        """A vector with the guesses and the known values."""
        vector = np.zeros(self.size)
        vector[: self.layout.size] = self.hints.guess
        self.known.apply(vector, conditions)
        return vector

    def update(self, vector: Array) -> None:
        """Work out the views and terms that the core and the rates read."""
        for view in self._views:
            view.update(vector)
        self.assembly.update_terms(vector)

    def complete(self, vector: Array) -> Array:
        """Work out every entry that follows from the known values, states and unknowns."""
        with np.errstate(all="ignore"):
            self.update(vector)
        for view in self._other_views:
            view.update(vector)
        self.elimination.recover(vector)
        return vector

    def margin_values(self, vector: Array) -> Array:
        """The margins, without completing the vector if they read nothing but states and unknowns."""
        return self.margins(self.complete(vector) if self._margins_read_more else vector)

    def powers(self, vector: Array) -> Array:
        """The powers of `BALANCE`, in W."""
        return self.watched[self.states.size :] @ vector

    def stored_energy(self, vector: Array) -> Array:
        """The energy in each cell that stores any, in J, in a complete vector."""
        parts = ((part, formula) for part in self.layout.parts for formula in part.kernel.stored)
        return np.concatenate([np.zeros(0), *(CellFormula(self.layout, *stored)(vector) for stored in parts)])

    @cached_property
    def _margins_read_more(self) -> bool:
        is_current = self.known.mask.copy()
        is_current[self.states] = is_current[self.unknowns] = True
        return not is_current[self.margins.inputs].all()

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
