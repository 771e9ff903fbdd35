"""The adjoint of a steady state: one solve tells how every equation bears on a result.

With weights w such that `result - w . residuals` is stationary in the unknowns, the result's total derivative
by any parameter is that of this Lagrangian at fixed unknowns, which costs no further solve.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from cryonet.compiler.evaluation import CellFormula, views_of
from cryonet.compiler.jacobian import Derivatives, Jacobian
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions
from cryonet.compiler.layout import PlacedBatch
from cryonet.compiler.margins import Limit
from cryonet.compiler.system import System
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array
from cryonet.network.flat import Indices
from cryonet.solvers.linear.factors import Factors

# Cell by cell: a row, the instance that adds to it, and the value that it adds.
Addends = tuple[Indices, Indices, Array]


class Adjoint:
    """The equations, linearised at a solution. `jacobian` is that of the assembly's rows, by every slot."""

    def __init__(self, system: System, vector: Array, conditions: Conditions) -> None:
        self.system, self.vector, self.conditions = system, vector, conditions
        layout, size = system.layout, system.layout.size
        slots = np.arange(size)
        self._free = np.flatnonzero((layout.primary == slots) & ~system.known.mask)
        derivatives = Derivatives(
            layout.primary, views_of(layout, np.ones(size, dtype=bool)), system.assembly.blocks
        )
        with np.errstate(all="ignore"):
            values = derivatives(vector)
        self.jacobian = Jacobian(system.assembly.matrix, derivatives, slots)(values)
        self._chain = csr_array((values[:size], (slots, layout.primary)), shape=(vector.size, size))
        scale = np.abs(vector[self._free]) + 1e-3 * system.hints.scale[self._free]
        equations = self.jacobian[len(BALANCE) :, self._free]
        self._factors = Factors(equations, scale) if self._free.size else None

    def by_primary(self, gradients: csr_array) -> csr_array:
        """Gradients by the entries of the vector, as gradients by the slots that those follow from."""
        gradients.eliminate_zeros()
        return gradients @ self._chain

    def weights(self, gradient: Array) -> Array:
        """The weight of each row, for a result with this gradient by the primary slots."""
        weights = self._factors.solve_transposed(gradient[self._free]) if self._factors else np.zeros(0)
        return np.append(np.zeros(len(BALANCE)), weights)

    @cached_property
    def load_response(self) -> Array:
        """The derivative of each primary slot by the driven load."""
        loaded, load = self.vector.copy(), self.conditions.common_load or 0
        self.system.known.apply(loaded, replace(self.conditions, common_load=load + 1))
        response = (loaded - self.vector)[: self.system.layout.size]
        if self._factors:
            response[self._free] = -self._factors.solve((self.jacobian @ response)[len(BALANCE) :])
        return response

    def shares(self, limit: Limit) -> Array:
        """How the fall of a margin with the load divides among the components' drops in potential."""
        system, response = self.system, self.load_response
        direct = csr_array(system.margins.gradient(limit.place, self.vector)[None])
        gradient = self.by_primary(direct).toarray()[0]
        potentials = np.where(system.hints.is_flow_like | system.known.mask, 0.0, response)
        drops = (self.weights(gradient) * (self.jacobian @ potentials))[len(BALANCE) :]
        shares = np.bincount(system.assembly.row_owner[len(BALANCE) :], drops, len(system.flat.components))
        shares[limit.component] += gradient @ (response - potentials)
        return shares / (gradient @ response) + 0.0

    def residual_addends(self, number: int, part: PlacedBatch) -> Iterator[Addends]:
        """What a part adds to the assembly's rows, where `part` is the system's with other constants."""
        layout, vector, batch = self.system.layout, self.vector, part.batch
        for terms in part.kernel.terms:
            extent = terms.remainders.extent
            instance = batch.grid(extent)[0]
            if not instance.size:
                continue
            with np.errstate(all="ignore"):
                remainders = CellFormula(layout, part, terms.remainders).values(vector)
            addends = list(zip(terms.nonlinear, remainders, strict=True))
            factors = batch.evaluate_constant(terms.coefficients)
            for (row, reference), factor in zip(terms.linear, factors, strict=True):
                values = vector[layout.slots(part, reference, extent)] if reference else 1
                addends.append((row, factor * values))
            for row, values in addends:
                if not isinstance(row, str):  # The rows of the energy balance have no weight.
                    rows = self.system.assembly.rows_of(number, row, extent)
                    yield rows, instance, np.broadcast_to(values, instance.shape)

    def prescribed_addends(self, part: PlacedBatch) -> Iterator[Addends]:
        """The values that such a part prescribes, linearised as values of primary slots."""
        layout = self.system.layout
        for reference, formula in part.kernel.prescriptions:
            slots = layout.slots(part, reference, formula.extent)
            values = CellFormula(layout, part, formula)(self.vector) * self._primary_by_prescribed[slots]
            yield layout.primary[slots], part.batch.grid(formula.extent)[0], values

    def vector_of(self, other: System) -> Array:
        """The same unknowns in a system that differs only in its coolants' properties."""
        vector = np.append(self.vector[:-1], 0.0)
        for old, new in zip(self.system.layout.wetted, other.layout.wetted, strict=True):
            vector[old.primary] = new.coolant.unknowns_from(old.coolant, vector[old.primary])
        other.known.apply(vector, self.conditions)
        with np.errstate(all="ignore"):
            for view in views_of(other.layout, ~other.known.mask):
                view.update(vector)
            other.assembly.update_terms(vector)
        return vector

    @cached_property
    def _primary_by_prescribed(self) -> Array:
        derivatives = np.ones(self.system.layout.size)
        for node in self.system.layout.wetted:
            held = node.only(self.system.known.mask[node.T])
            if node.unknown != Coolant.potential and held.T.size:
                conversion = node.coolant.conversion(node.unknown, Coolant.potential, True)
                derivatives[held.T] = conversion(self.vector[held.T])[1]
        return derivatives
