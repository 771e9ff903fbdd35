"""The margins of all components as one array."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cryonet.compiler.evaluation import CellFormula
from cryonet.compiler.layout import Layout, joined
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.language.parameters import DEFAULT_LOAD

# A passive margin is named only if it is smaller than every other by this much.
PASSIVE_HANDICAP = 1e-7


class Limit(NamedTuple):
    """Which margin is smallest, and whose it is."""

    place: int
    component: int
    mechanism: str


class Margins:
    def __init__(self, layout: Layout, driven: Sequence[int] = ()) -> None:
        stated = [
            (margin, CellFormula(layout, part, formula))
            for part in layout.parts
            for margin, formula in part.kernel.margins
        ]
        self._margins, self.bounds = [margin for margin, _ in stated], [bound for _, bound in stated]
        self.mechanisms = {margin.mechanism for margin in self._margins}
        cells = np.array([bound.cells for bound in self.bounds], dtype=np.intp)
        self.owners = joined([bound.owners for bound in self.bounds])
        self.inputs = joined([slots for bound in self.bounds for slots in bound.inputs])
        self._flat, self._settings = layout.plan.flat, layout.plan.settings
        self._source = np.repeat(np.arange(cells.size), cells)
        self._handicap = PASSIVE_HANDICAP * np.repeat([margin.passive for margin in self._margins], cells)
        # So is, by less, that of a heater which is off.
        is_off = np.array([vars(c).get(DEFAULT_LOAD) == 0 for c in layout.plan.flat.components])
        is_off[list(driven)] = False
        self._handicap = np.maximum(self._handicap, PASSIVE_HANDICAP / 2 * is_off[self.owners])

    def __call__(self, vector: Array) -> Array:
        return self.checked(np.concatenate([np.zeros(0), *(bound(vector) for bound in self.bounds)]))

    def checked(self, values: Array) -> Array:
        if np.isnan(values).any():
            raise SolverError(
                f"A margin of {self._flat.names(self.owners[np.isnan(values)])} is not a number"
            )
        return values

    def by_component(self, values: Array) -> Array:
        """Each component's lowest margin; inf if it has none."""
        lowest = np.full(len(self._flat.components), np.inf)
        np.minimum.at(lowest, self.owners, values)
        return lowest

    def smallest(self, values: Array) -> Limit:
        return self.limit_at(int(np.argmin(values + self._handicap)))

    def limit_at(self, place: int) -> Limit:
        return Limit(place, int(self.owners[place]), self._margins[self._source[place]].mechanism)

    def position(self, limit: Limit) -> float | None:
        """Where a margin lies, in m, if its component has one like it at each of its nodes `x`."""
        alike = np.flatnonzero((self._source == self._source[limit.place]) & (self.owners == limit.component))
        x = np.ravel(self._settings[limit.component].get("x", ()))
        return float(x[limit.place - alike[0]]) if x.size == alike.size > 1 else None

    def locate(self, place: int) -> tuple[CellFormula, int]:
        """One margin's formula and cell."""
        source = self._source[place]
        return self.bounds[source], place - int(np.searchsorted(self._source, source))

    def gradient(self, place: int, vector: Array) -> Array:
        """The derivative of one margin by each entry of the vector."""
        bound, cell = self.locate(place)
        gradient = np.zeros(vector.size)
        with np.errstate(all="ignore"):
            for (_, j), derivative in zip(bound.pattern, bound.derivatives(vector), strict=True):
                gradient[bound.inputs[j][cell]] += derivative[cell] if np.ndim(derivative) else derivative
        return gradient
