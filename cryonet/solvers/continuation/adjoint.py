"""The adjoint of a limit: one solve that tells how every equation bears on the limiting margin.

With weights w such that `margin - w . residuals` is stationary in the unknowns, the margin's total slope by
any parameter is that of this Lagrangian at fixed unknowns, which costs no further solve.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cryonet.compiler.assembly import Assembly
from cryonet.compiler.evaluation import CellFormula, views_of
from cryonet.compiler.jacobian import Jacobian, Slopes
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.known import Conditions, KnownValues
from cryonet.compiler.layout import Layout, PlacedBatch
from cryonet.compiler.margins import Limit, Margins
from cryonet.compiler.system import System
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array
from cryonet.network.site import Plan
from cryonet.solvers.linear.factors import Factors


class Adjoint:
    def __init__(self, system: System, vector: Array, conditions: Conditions, limit: Limit) -> None:
        self.system, self._vector, self._conditions, self._limit = system, vector, conditions, limit
        layout, size = system.layout, system.layout.size
        is_primary = layout.primary == np.arange(size)
        self._free = np.flatnonzero(is_primary & ~system.known.mask)
        slopes = Slopes(layout.primary, views_of(layout, np.ones(size, dtype=bool)), system.assembly.blocks)
        with np.errstate(all="ignore"):
            values = slopes(vector)
        equations = system.assembly.matrix[len(BALANCE) :]
        self._jacobian = Jacobian(equations, slopes, np.arange(size))(values)
        direct = system.margins.gradient(limit.place, vector)[:size]
        chained = np.where(direct, direct * values[:size], 0)
        self._margin_slope = np.bincount(layout.primary, chained, size).astype(float)
        scale = np.abs(vector[self._free]) + 1e-3 * system.hints.scale[self._free]
        self._factors = Factors(self._jacobian[:, self._free], scale)
        weights = self._factors.solve_transposed(self._margin_slope[self._free])
        self._weights = np.append(np.zeros(len(BALANCE)), weights)
        self._by_slot = self._margin_slope - self._jacobian.T @ weights
        loaded = vector.copy()
        system.known.apply(loaded, replace(conditions, common_load=(conditions.common_load or 0) + 1))
        self._load_direction = (loaded - vector)[:size]
        self.by_flux = float(self._by_slot @ self._load_direction)

    def by_signal(self, part: PlacedBatch, name: str) -> Array:
        """The margin's slope by a parameter that may be a signal, for each instance."""
        reference = part.batch.variant.parameter(name)
        slopes = self._by_slot[self.system.layout.slots(part, reference, reference.extent)]
        return np.bincount(part.batch.grid(reference.extent)[0], slopes).astype(float)

    def shares(self) -> Array:
        """How the fall of the margin with the flux divides among the components' drops in potential."""
        system, response = self.system, self._load_direction.copy()
        response[self._free] = -self._factors.solve(self._jacobian @ self._load_direction)
        potentials = np.where(system.hints.is_flow_like | system.known.mask, 0.0, response)
        drops = self._weights[len(BALANCE) :] * (self._jacobian @ potentials)
        shares = np.bincount(system.assembly.row_owner[len(BALANCE) :], drops, len(system.flat.components))
        shares[self._limit.component] += self._margin_slope @ (response - potentials)
        return shares / self.by_flux + 0.0

    def of_part(self, number: int, part: PlacedBatch) -> Array:
        """Each instance's terms of the Lagrangian, where `part` is the system's with other constants."""
        layout, vector, batch = self.system.layout, self._vector, part.batch
        sums = np.zeros(batch.members.size)
        for terms in part.kernel.terms:
            extent = terms.remainders.extent
            instance = batch.grid(extent)[0]
            if not instance.size:
                continue
            with np.errstate(all="ignore"):
                addends = list(
                    zip(
                        terms.nonlinear,
                        CellFormula(layout, part, terms.remainders).values(vector),
                        strict=True,
                    )
                )
            for (row, reference), factor in zip(
                terms.linear, batch.evaluate_constant(terms.coefficients), strict=True
            ):
                addends.append(
                    (row, factor * (vector[layout.slots(part, reference, extent)] if reference else 1))
                )
            for row, values in addends:
                weights = self._weights[self.system.assembly.rows_of(number, row, extent)]
                sums -= np.bincount(instance, weights * values, sums.size)
        for reference, formula in part.kernel.prescriptions:
            slots, values = (
                layout.slots(part, reference, formula.extent),
                CellFormula(layout, part, formula)(vector),
            )
            sums += np.bincount(batch.grid(formula.extent)[0], self._by_prescribed[slots] * values, sums.size)
        source, cell = self.system.margins.locate(self._limit.place)
        for _, formula in part.kernel.margins:
            if formula is source.formula and source.owners[cell] in batch.members:
                sums[batch.grid(formula.extent)[0][cell]] += CellFormula(layout, part, formula)(vector)[cell]
        return sums

    def of_plan(self, plan: Plan) -> float | None:
        """The whole Lagrangian of a slightly different plan; None if its unknowns are not the same."""
        system = self.system
        layout = Layout(plan, is_steady=True)
        known = KnownValues(layout, system.driven, system.load)
        assembly = Assembly(layout, known.mask)
        if assembly.matrix.shape != system.assembly.matrix.shape:
            return None
        vector = np.append(self._vector[:-1], 0.0)
        for old, new in zip(system.layout.wetted, layout.wetted, strict=True):
            vector[old.primary] = new.coolant.unknowns_from(old.coolant, vector[old.primary])
        known.apply(vector, self._conditions)
        with np.errstate(all="ignore"):
            for view in views_of(layout, ~known.mask):
                view.update(vector)
            assembly.update_terms(vector)
        return float(Margins(layout)(vector)[self._limit.place] - self._weights @ (assembly.matrix @ vector))

    @cached_property
    def at_limit(self) -> float:
        """The Lagrangian of the system itself: zero, but for what the solve has left."""
        margin = self.system.margins(self._vector)[self._limit.place]
        return float(margin - self._weights @ (self.system.assembly.matrix @ self._vector))

    @cached_property
    def _by_prescribed(self) -> Array:
        slopes = self._by_slot.copy()
        for node in self.system.layout.wetted:
            held = node.only(self.system.known.mask[node.T])
            if node.unknown != Coolant.potential and held.T.size:
                conversion = node.coolant.conversion(node.unknown, Coolant.potential, True)
                slopes[held.T] = slopes[held.primary] * conversion(self._vector[held.T])[1]
        return slopes
