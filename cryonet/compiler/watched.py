"""The outputs whose highest values a run keeps, as one array."""

import numpy as np

from cryonet.compiler.evaluation import CellExpression
from cryonet.compiler.layout import Layout, joined
from cryonet.language.curve import Array
from cryonet.language.variables import Output


class WatchedOutputs:
    """`places` gives the cells of each, by the number of its part and its name. They read `inputs`."""

    def __init__(self, layout: Layout) -> None:
        self.expressions: list[CellExpression] = []
        self.places: dict[tuple[int, str], slice] = {}
        self.size = 0
        for number, part in enumerate(layout.parts):
            for name, output in part.batch.variant.declared(Output).items():
                if output.watched and (expression := part.kernel.output(name)):
                    self.expressions.append(CellExpression(layout, part, expression))
                    self.places[number, name] = slice(self.size, self.size + self.expressions[-1].owners.size)
                    self.size = self.places[number, name].stop
        self.inputs = joined([expression.inputs for expression in self.expressions])

    def __call__(self, vector: Array) -> Array:
        return np.concatenate([np.zeros(0), *(expression(vector) for expression in self.expressions)])
