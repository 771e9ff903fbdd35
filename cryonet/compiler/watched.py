"""The outputs whose highest values a run keeps, as one array."""

from cryonet.compiler.evaluation import CellExpression
from cryonet.compiler.layout import Layout
from cryonet.language.variables import Output


class WatchedOutputs:
    """`places` gives the cells of each, by the number of its part and its name."""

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
