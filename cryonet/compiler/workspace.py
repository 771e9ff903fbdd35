"""The one array in which a run evaluates its equations: a system's vector, followed by work space."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from cryonet.compiler.evaluation import CellExpression, CellFormula
from cryonet.compiler.operations import Product, Step
from cryonet.language.curve import Array
from cryonet.network.flat import Indices


class Workspace:
    """Hands out the places of that array. `one` is the slot that holds 1."""

    def __init__(self, vector_size: int) -> None:
        self.size, self.one = vector_size, vector_size - 1
        self._constants: list[tuple[slice, Any]] = []

    def reserve(self, count: int, values: Any = 0.0) -> slice:
        place = slice(self.size, self.size + count)
        self._constants.append((place, values))
        self.size = place.stop
        return place

    def new_array(self, vector: Array) -> Array:
        work = np.empty(self.size)
        work[: vector.size] = vector
        for place, values in self._constants:
            work[place] = values
        return work

    def values_of(self, expressions: Iterable[CellFormula | CellExpression]) -> tuple[slice, list[Step]]:
        """Where the values of these expressions lie, end to end, and the steps that put them there."""
        expressions = list(expressions)
        place, steps = self.reserve(sum(each.owners.size for each in expressions)), list[Step]()
        start = place.start
        for each in expressions:
            steps += (
                [each.value_task(start)] if isinstance(each, CellFormula) else each.steps(start, self.reserve)
            )
            start += each.owners.size
        return place, steps


def slots_in(place: slice) -> Indices:
    return np.arange(place.start, place.stop)


def copy_step(source: Indices, target: int | Indices) -> Product:
    count = source.size
    shape = count, int(source.max(initial=0)) + 1
    return Product(csr_array((np.ones(count), source, np.arange(count + 1)), shape=shape), target)
