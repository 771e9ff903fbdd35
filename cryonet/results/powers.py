"""The energy balance of each component by itself, in one complete vector."""

from typing import NamedTuple

import numpy as np

from cryonet.compiler.evaluation import CellExpression, CellFormula
from cryonet.compiler.expressions import Expression
from cryonet.compiler.kernel import BALANCE
from cryonet.compiler.system import System
from cryonet.language.curve import Array


class Powers(NamedTuple):
    """In W: the terms of `BALANCE` for each component, and what enters through each terminal."""

    supplied: Array
    removed: Array
    absorbed: Array
    inflow: Array

    @classmethod
    def of(cls, system: System, vector: Array) -> "Powers":
        terms = _balance_terms(system, vector)
        return cls(**terms, inflow=_inflows(system, vector))


def _balance_terms(system: System, vector: Array) -> dict[str, Array]:
    layout = system.layout
    sums = {name: np.zeros(len(system.flat.components)) for name in BALANCE}
    for part in layout.parts:
        for terms in part.kernel.terms:
            extent = terms.remainders.extent
            if not (owners := part.batch.owners(extent)).size:
                continue
            coefficients = part.batch.evaluate_constant(terms.coefficients)
            for (row, reference), factor in zip(terms.linear, coefficients, strict=True):
                if isinstance(row, str):
                    values = 1.0 if reference is None else vector[layout.slots(part, reference, extent)]
                    np.add.at(sums[row], owners, factor * values)
            if any(isinstance(row, str) for row in terms.nonlinear):
                with np.errstate(all="ignore"):
                    remainders = CellFormula(layout, part, terms.remainders).values(vector)
                for row, values in zip(terms.nonlinear, remainders, strict=True):
                    if isinstance(row, str):
                        np.add.at(sums[row], owners, values)
    return sums


def _inflows(system: System, vector: Array) -> Array:
    inflow = np.zeros(len(system.flat.ports))
    for part, port, _ in system.layout.ports():
        power = CellExpression(system.layout, part, Expression(port.symbols().power()))
        terminals = system.flat.first_terminal[power.owners] + part.batch.variant.kind.port_numbers[port.name]
        np.add.at(inflow, terminals, power(vector))
    return inflow
