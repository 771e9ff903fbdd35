"""The margins and some results of a system as one array, which can be differentiated."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import csr_array, vstack

from cryonet.compiler.evaluation import CellFormula
from cryonet.compiler.layout import PlacedBatch
from cryonet.compiler.system import System
from cryonet.errors import UnknownNameError
from cryonet.language.curve import Array
from cryonet.network.flat import Indices
from cryonet.results.readings import Readings, Source
from cryonet.solvers.continuation.adjoint import Addends

# A name such as "max coil.T" stands for one number from all the cells and times of a path.
REDUCTIONS = {"max": np.max, "min": np.min}


def split_reduction(name: str) -> tuple[str | None, str]:
    word, _, path = name.partition(" ")
    return (word, path) if word in REDUCTIONS and path else (None, name)


class Outputs:
    """All margins, and then each result that one of the `paths` names, for the whole of its batch."""

    def __init__(self, system: System, vector: Array, paths: Iterable[str] = ()) -> None:
        self._system, self._vector, self.paths = system, vector, tuple(paths)
        self._readings = Readings(system, lambda: [vector], 1)
        self._sources: dict[tuple[int, str], tuple[int, Source]] = {}  # Each with its first row.
        self._blocks = [system.margins(vector)]
        self._rows = {path: self._find(path) for path in self.paths}
        self.values = np.concatenate(self._blocks)

    def selection(self, path: str) -> csr_array:
        """The matrix that takes the path's cells from the `values`."""
        rows = self._rows[path]
        cells = np.repeat(np.arange(rows.shape[0]), rows.shape[1])
        return csr_array((np.ones(rows.size), (cells, rows.ravel())), shape=(len(rows), self.values.size))

    def jacobian(self) -> csr_array:
        """By the entries of the vector."""
        vector = self._vector
        blocks = [csr_array((0, vector.size)), *(b.jacobian(vector) for b in self._system.margins.bounds)]
        for (_, source), values in zip(self._sources.values(), self._blocks[1:], strict=True):
            blocks.append(
                source.jacobian(vector) if source.jacobian else csr_array((values.size, vector.size))
            )
        return csr_array(vstack(blocks))

    def addends(self, number: int, part: PlacedBatch) -> Iterator[Addends]:
        """The values that belong to one part, where `part` is the system's with other constants."""
        layout, batch = self._system.layout, part.batch
        earlier = sum(len(each.kernel.margins) for each in layout.parts[:number])
        first = sum(bound.cells for bound in self._system.margins.bounds[:earlier])
        for _, formula in part.kernel.margins:
            values = CellFormula(layout, part, formula)(self._vector)
            yield first + np.arange(values.size), batch.grid(formula.extent)[0], values
            first += values.size
        for (its_number, name), (first, _) in self._sources.items():
            if its_number == number and (source := self._readings.source_in(part, name)):
                values = source.read(self._vector)
                yield first + np.arange(values.size), batch.grid(source.extent)[0], values

    def _find(self, path: str) -> Indices:
        """For each cell of the path, the rows whose sum it is."""
        flat = self._system.flat
        self._readings.with_unit(path)  # Which refuses an unknown path.
        owner, name = self._readings.split(path)
        if owner in flat.subsystems:
            port, _, field = name.partition(".")
            if not (members := flat.exposed.get(f"{owner}.{port}")):
                raise UnknownNameError(f"{path!r} is a parameter, and no result.")
            if field not in flat.subsystems[owner].ports[port].flows:
                return self._find(f"{members[0]}.{field}")
            return np.concatenate([self._find(f"{member}.{field}").ravel() for member in members])[None]
        if name == "margin":
            own = np.flatnonzero(self._system.margins.owners == flat.index[owner])
            return np.array([[own[self._blocks[0][own].argmin()]]])
        number, _, source, cells = self._readings.locate(owner, name)
        if (number, name) not in self._sources:
            self._sources[number, name] = sum(block.size for block in self._blocks), source
            self._blocks.append(source.read(self._vector))
        return self._sources[number, name][0] + np.arange(cells.start, cells.stop)[:, None]
