"""Formulas bound to a layout, so that they read a system's vector."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.sparse import csr_array

from cryonet.compiler.expressions import Expression
from cryonet.compiler.formula import Formula
from cryonet.compiler.layout import CoolantSlots, Layout, PlacedBatch, joined
from cryonet.compiler.operations import Product, Program, Step, Task, chain_rule_program, lookup_program
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array, value_of
from cryonet.network.flat import Indices


class Block(Protocol):
    """Nonlinear terms: some expressions, each in `cells` cells. `pattern` is that of a `Formula`."""

    cells: int
    inputs: list[Indices]

    @property
    def pattern(self) -> list[tuple[int, int]]: ...
    def value_task(self, start: int) -> Task: ...
    def derivative_task(self, start: int) -> Task: ...


class CellFormula:
    """A formula in every cell of every instance of a batch."""

    def __init__(self, layout: Layout, part: PlacedBatch, formula: Formula) -> None:
        self.formula = formula
        self.owners = part.batch.owners(formula.extent)
        self.cells = self.owners.size
        self.inputs = [layout.slots(part, reference, formula.extent) for reference in formula.inputs]
        self._fixed = part.batch.fixed_arguments(formula)

    @property
    def pattern(self) -> list[tuple[int, int]]:
        return self.formula.pattern

    def values(self, vector: Array) -> list[Any]:
        return self.formula.values(*[vector[slots] for slots in self.inputs], *self._fixed)

    def derivatives(self, vector: Array) -> list[Any]:
        return self.formula.derivatives(*[vector[slots] for slots in self.inputs], *self._fixed)

    def jacobian(self, vector: Array) -> csr_array:
        """The derivative of a single expression in each cell, by each entry of the vector."""
        with np.errstate(all="ignore"):
            derivatives = self.derivatives(vector)
        by_inputs = (picking(self.inputs[j], vector.size) for _, j in self.pattern)
        return _chained(derivatives, by_inputs, (self.cells, vector.size))

    def value_task(self, start: int) -> Task:
        return _task(self.formula.value_program, self.cells, self.inputs, self._fixed, start)

    def derivative_task(self, start: int) -> Task:
        return _task(self.formula.derivative_program, self.cells, self.inputs, self._fixed, start)

    def __call__(self, vector: Array) -> Array:
        """The value of a single expression, cell by cell."""
        with np.errstate(all="ignore"):
            value = self.values(vector)[0]
        return value if np.ndim(value) else np.full(self.cells, float(value))


class _Sum(NamedTuple):
    addend: CellFormula
    size: int  # The number of sums.
    into: Indices  # For each cell of the addend: the sum that it goes into.
    back: Indices  # For each cell of the expression: the sum that it reads.


class CellExpression:
    """An `Expression` in every cell of every instance of a batch. `inputs` are the slots that it reads."""

    def __init__(self, layout: Layout, part: PlacedBatch, expression: Expression) -> None:
        batch, self._formula = part.batch, expression.formula
        self.owners = batch.owners(expression.extent)
        self._fixed = batch.fixed_arguments(self._formula)
        self._sources: list[Any] = []
        read = []
        for reference in self._formula.inputs:
            if addend := expression.sums.get(reference):
                into, back = (
                    batch.cells_within(reference.extent, e) for e in (addend.extent, expression.extent)
                )
                count = int(batch.counts(reference.extent).sum())
                self._sources.append(_Sum(CellFormula(layout, part, addend), count, into, back))
                read += self._sources[-1].addend.inputs
            else:
                self._sources.append(layout.slots(part, reference, expression.extent))
                read.append(self._sources[-1])
        self.inputs = joined(read)

    def __call__(self, vector: Array) -> Array:
        with np.errstate(all="ignore"):
            (value,) = self._formula.values(*[self._read(s, vector) for s in self._sources], *self._fixed)
        return value if np.ndim(value) else np.full(self.owners.size, float(value))

    def jacobian(self, vector: Array) -> csr_array:
        """The derivative in each cell, by each entry of the vector."""
        with np.errstate(all="ignore"):
            derivatives = self._formula.derivatives(
                *[self._read(s, vector) for s in self._sources], *self._fixed
            )
        by_inputs = (
            picking(s.back, s.size) @ picking(s.into, s.size).T @ s.addend.jacobian(vector)
            if isinstance(s, _Sum)
            else picking(s, vector.size)
            for s in (self._sources[j] for _, j in self._formula.pattern)
        )
        return _chained(derivatives, by_inputs, (self.owners.size, vector.size))

    def steps(self, start: int, reserve: Callable[[int], slice]) -> list[Step]:
        """What puts its values in a work array from `start` on. `reserve` gives room there for its sums."""
        steps: list[Step] = []
        inputs = []
        for source in self._sources:
            if isinstance(source, _Sum):
                addend, count, into, back = source
                addends, sums = reserve(addend.cells), reserve(count)
                entries = np.ones(addend.cells), (into, np.arange(addend.cells))
                summation = csr_array(entries, shape=(count, addend.cells))
                steps += [addend.value_task(addends.start), Product(summation, sums.start, addends.start)]
                source = sums.start + back
            inputs.append(source)
        return [*steps, _task(self._formula.value_program, self.owners.size, inputs, self._fixed, start)]

    def _read(self, source: Any, vector: Array) -> Any:
        if not isinstance(source, _Sum):
            return vector[source]
        return np.bincount(source.into, source.addend(vector), source.size)[source.back]


class View:
    """One way of seeing some nodes of coolant, as a function of their primary unknown."""

    def __init__(self, node: CoolantSlots, name: str, is_steady: bool, chosen: Any) -> None:
        self.slots: Indices = node.views[name][chosen]
        self.primary: Indices = node.primary[chosen]
        self.function = node.coolant.conversion(name, node.unknown, is_steady)

    def update(self, vector: Array) -> None:
        vector[self.slots] = value_of(self.function, vector[self.primary])

    def task(self, entry: int) -> Task:
        """What puts the value (0) or the derivative (1) in the view's slots."""
        return Task(lookup_program(entry), self.slots.size, [self.primary], [self.function], [self.slots])


class ViewRate:
    """The chain rule for the rate of a view, which a solid's capacity on a node of coolant asks for."""

    # The view's curvature is left out: it could speed Newton's method, but not change a solution.
    pattern = [(0, 0)]  # noqa: RUF012

    def __init__(self, view: View, layout: Layout) -> None:
        self._view, self.cells = view, view.slots.size
        self.inputs = [layout.rate_of[view.primary]]

    def value_task(self, start: int) -> Task:
        inputs = [*self.inputs, self._view.primary]
        return Task(chain_rule_program(), self.cells, inputs, [self._view.function], [start])

    def derivative_task(self, start: int) -> Task:
        return self._view.task(1)._replace(targets=[start])


def views_of(layout: Layout, wanted: Any) -> list[View]:
    """The views that fill the slots marked in `wanted`."""
    return [
        View(node, name, layout.is_steady, wanted[slots])
        for node in layout.wetted
        for name, slots in node.views.items()
        if name != node.unknown and wanted[slots].any()
    ]


def follow_temperatures(layout: Layout, vector: Array, changed: Indices | None = None) -> None:
    """Give the coolant's unknowns the values that go with its temperatures: with all, or those `changed`."""
    for node in layout.wetted:
        chosen = node if changed is None else node.only(np.isin(node.T, changed))
        if node.unknown != Coolant.potential and chosen.T.size:
            conversion = node.coolant.conversion(node.unknown, Coolant.potential, layout.is_steady)
            vector[chosen.primary] = value_of(conversion, vector[chosen.T])


def picking(entries: Indices, size: int) -> csr_array:
    """The matrix that takes these entries from a vector."""
    return csr_array((np.ones(entries.size), entries, np.arange(entries.size + 1)), (entries.size, size))


def _chained(derivatives: list[Any], by_inputs: Iterable[csr_array], shape: tuple[int, int]) -> csr_array:
    """The chain rule, from the derivatives by some inputs and the Jacobians of those."""
    jacobian = csr_array(shape)
    for derivative, by_input in zip(derivatives, by_inputs, strict=True):
        jacobian += csr_array(by_input.multiply(np.broadcast_to(derivative, shape[0])[:, None]))
    return jacobian


def _task(program: Program, cells: int, inputs: list[Indices], fixed: list[Any], start: int) -> Task:
    """Its results lie end to end, from `start` on."""
    return Task(program, cells, inputs, fixed, [start + i * cells for i in range(len(program.results))])
