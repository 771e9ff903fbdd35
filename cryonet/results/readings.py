"""Reading a solution by path, as in "duct.port_a.Q"."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cryonet.compiler.backend import Runner
from cryonet.compiler.batch import whole
from cryonet.compiler.evaluation import CellExpression, picking
from cryonet.compiler.layout import PlacedBatch
from cryonet.compiler.system import System
from cryonet.compiler.watched import WatchedOutputs
from cryonet.compiler.workspace import Workspace
from cryonet.errors import ModelError, UnknownNameError, did_you_mean
from cryonet.language.curve import Array
from cryonet.language.indicator import Indicator
from cryonet.language.parameters import Dimension, Parameter
from cryonet.language.symbols import VIEW_UNITS, Extent, Reference
from cryonet.language.variables import Discrete, Output, Setting
from cryonet.network.flat import Indices

# A history of more numbers than this is worked out anew for each component, and not kept.
MOST_KEPT = 20_000_000
# From this many on, it pays to evaluate an output in compiled code.
MANY_VECTORS = 20


class Source(NamedTuple):
    """One quantity of a whole batch."""

    read: Callable[[Array], Array]
    extent: Extent
    unit: str
    jacobian: Callable[[Array], csr_array] | None = None  # By the entries of the vector.


class Description(NamedTuple):
    """One result of one component. One that `is_of_mesh`, such as `x`, is fixed by the choice of cells."""

    component: str
    extent: Extent
    shape: tuple[int, ...]
    unit: str
    is_of_mesh: bool


class Readings:
    """The values in `count` complete vectors, which `vectors` yields. Each has time as its first axis."""

    def __init__(
        self, system: System, vectors: Callable[[], Iterable[Array]], count: int, is_compiled: bool = False
    ) -> None:
        self._system, self._vectors, self._count = system, vectors, count
        self._is_compiled = is_compiled and count >= MANY_VECTORS
        self._sources: dict[tuple[int, str], tuple[Source, Array] | None] = {}
        self._kept_vectors: list[Array] = []
        self._kept: dict[tuple[int, str], Array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Readings, (self._system, self._vectors, self._count, self._is_compiled)

    def __getitem__(self, path: str) -> Array:
        return self.with_unit(path)[0]

    def with_unit(self, path: str) -> tuple[Array, str]:
        owner, name = self.split(path)
        if owner in self._system.flat.subsystems:
            return self._of_subsystem(owner, name)
        number, instance, source, cells = self.locate(owner, name)
        batch = self._system.layout.parts[number].batch
        if (number, name) not in self._kept and batch.grid(source.extent)[0].size * self._count <= MOST_KEPT:
            read = self._for_many_vectors(source)
            self._kept[number, name] = np.array([read(vector).copy() for vector in self._all_vectors()])
        if (number, name) in self._kept:
            values = self._kept[number, name][:, cells].copy()
        else:
            read = self._for_many_vectors(source)
            values = np.array([read(vector)[cells].copy() for vector in self._vectors()])
        return values.reshape(self._count, *self._shape(number, instance, source)), source.unit

    def _for_many_vectors(self, source: Source) -> Callable[[Array], Array]:
        if not (self._is_compiled and isinstance(source.read, CellExpression)):
            return source.read
        space = Workspace(self._system.size)
        place, steps = space.values_of([source.read])
        return np.errstate(all="ignore")(Runner(steps, True, place, space.size))

    def reader(self, path: str) -> Callable[[Array], Array]:
        """The function that reads one component's quantity from any vector of the system."""
        _, _, source, cells = self.locate(*self.split(path))
        return lambda vector: source.read(vector)[cells]

    def watched(self, path: str, peaks: Array) -> Array | None:
        """One component's part of the `peaks` of all watched outputs; None if the path is not among them."""
        owner, name = self.split(path)
        if owner in self._system.flat.subsystems:
            return None
        number, instance, source, cells = self.locate(owner, name)
        if (place := self._watched_places.get((number, name))) is None:
            return None
        return peaks[place][cells].reshape(self._shape(number, instance, source)).copy()

    def describe(self, path: str) -> Description | None:
        """None for a scalar of a subsystem. The cells of its port are those of the port's first member."""
        owner, name = self.split(path)
        if owner in self._system.flat.subsystems:
            port, _, field = name.partition(".")
            members = self._system.flat.exposed.get(f"{owner}.{port}")
            return self.describe(f"{members[0]}.{field}") if members else None
        number, instance, source, _ = self.locate(owner, name)
        declared = self._system.layout.parts[number].batch.variant.declarations.get(name)
        is_of_mesh = isinstance(declared, Dimension) or (
            isinstance(declared, Setting) and bool(source.extent)
        )
        shape = tuple(self._shape(number, instance, source))
        return Description(owner, source.extent, shape, source.unit, is_of_mesh)

    def everywhere(self, names: Iterable[str], unit: str, vector: Array) -> list[tuple[Indices, Array]]:
        """The components and values of all cells of the results that have these names and this unit."""
        found = []
        for number, part in enumerate(self._system.layout.parts):
            for name in names:
                if (located := self._source(number, name)) and located[0].unit == unit:
                    found.append((part.batch.owners(located[0].extent), located[0].read(vector)))
        return found

    @cached_property
    def _watched_places(self) -> dict[tuple[int, str], slice]:
        return WatchedOutputs(self._system.layout).places

    def _shape(self, number: int, instance: int, source: Source) -> list[int]:
        batch = self._system.layout.parts[number].batch
        return [batch.dimension(dimension)[instance] + extra for dimension, extra in source.extent]

    def _all_vectors(self) -> Iterable[Array]:
        if not self._kept_vectors and self._system.size * self._count <= MOST_KEPT:
            self._kept_vectors = [vector.copy() for vector in self._vectors()]
        return self._kept_vectors or self._vectors()

    def locate(self, owner: str, name: str) -> tuple[int, int, Source, slice]:
        flat = self._system.flat
        number, instance = self._system.layout.places[flat.index[owner]].tolist()
        if (found := self._source(number, name)) is None:
            known = [*self.names(owner), *flat.components[flat.index[owner]].arguments]
            path = f"{owner}.{name}"
            nearest = did_you_mean(path, (f"{owner}.{name}" for name in known))
            raise UnknownNameError(
                f"There is no result {path!r}.{nearest} {owner!r} has: {', '.join(self.names(owner))}."
            )
        source, ends = found
        return number, instance, source, slice(ends[instance], ends[instance + 1])

    def names(self, component: str) -> list[str]:
        """What the solution holds for one component, parameters aside."""
        number = int(self._system.layout.places[self._system.flat.index[component], 0])
        part = self._system.layout.parts[number]
        variant = part.batch.variant
        names = [name for name, unknown in part.kernel.unknowns.items() if unknown.kind != "followed"]
        outputs = (name for name, each in variant.declared(Output).items() if not isinstance(each, Indicator))
        names += [*variant.declared(Discrete), *filter(part.kernel.output, outputs)]
        return [*names, "margin"] if part.kernel.margins else names

    def paths(self) -> Iterator[str]:
        for component in self._system.flat.components:
            yield from (f"{component.name}.{name}" for name in self.names(component.name))
        for owner, subsystem in self._system.flat.subsystems.items():
            yield from (f"{owner}.{name}" for name in subsystem.result_paths())

    def split(self, path: str) -> tuple[str, str]:
        flat, words = self._system.flat, str(path).split(".")
        if found := flat.split(flat.inner_path(str(path))):
            return found
        nearest = did_you_mean(path, (".".join([name, *words[name.count(".") + 1 :]]) for name in flat.index))
        raise UnknownNameError(
            f"There is no result {path!r}: the network has no component {words[0]!r}.{nearest}"
        )

    def _of_subsystem(self, owner: str, name: str) -> tuple[Array, str]:
        flat = self._system.flat
        subsystem, (port, _, field) = flat.subsystems[owner], name.partition(".")
        if members := flat.exposed.get(f"{owner}.{port}"):
            values, unit = self.with_unit(f"{members[0]}.{field}")
            if field in subsystem.ports[port].flows:
                values = np.hstack([self[f"{m}.{field}"].reshape(self._count, -1) for m in members]).sum(
                    axis=1
                )
            return values, unit
        if isinstance(value := vars(subsystem).get(name), float):
            return np.full(self._count, value), subsystem.declared(Parameter)[name].unit
        inside = (path for path in self.paths() if path.startswith(f"{owner}."))
        raise UnknownNameError(
            f"There is no result '{owner}.{name}'.{did_you_mean(f'{owner}.{name}', inside)}"
        )

    def _source(self, number: int, name: str) -> tuple[Source, Array] | None:
        if (number, name) not in self._sources:
            part = self._system.layout.parts[number]
            try:
                source = self.source_in(part, name)
            except ModelError:  # Such as a view that this coolant lacks, or a setting that is not in use.
                source = None
            self._sources[number, name] = source and (
                source,
                np.append(0, np.cumsum(part.batch.counts(source.extent))),
            )
        return self._sources[number, name]

    def source_in(self, part: PlacedBatch, name: str) -> Source | None:
        return self._variable(part, name) or self._derived(part, name) or self._constant(part, name)

    def _variable(self, part: PlacedBatch, name: str) -> Source | None:
        stem, _, view = name.rpartition(".")
        unknowns, variant = part.kernel.unknowns, part.batch.variant
        declared: Any = variant.declarations.get(name)
        if name in variant.signals and name not in dict(variant.readings):
            reference, unit = variant.parameter(name), declared.unit
        elif isinstance(declared, Discrete):
            reference, unit = Reference("signal", name, declared.axes), declared.unit
        elif name in unknowns:
            reference, unit = Reference("variable", name, unknowns[name].axes), unknowns[name].unit
        elif view in ("T", *VIEW_UNITS) and (
            base := next((n for n in (stem, f"{stem}.T") if n in unknowns), None)
        ):
            reference = Reference("variable", base, unknowns[base].axes, view if view in VIEW_UNITS else "")
            unit = VIEW_UNITS.get(view, unknowns[base].unit)
        else:
            return None
        slots = self._system.layout.slots(part, reference, reference.extent)
        return Source(lambda vector: vector[slots], reference.extent, unit, lambda v: picking(slots, v.size))

    def _derived(self, part: PlacedBatch, name: str) -> Source | None:
        if expression := part.kernel.output(name):
            declared: Any = part.batch.variant.declarations[name]
            output = CellExpression(self._system.layout, part, expression)
            return Source(output, expression.extent, declared.unit, output.jacobian)
        if name != "margin" or not part.kernel.margins:
            return None
        margins = self._system.margins
        return Source(lambda vector: margins.by_component(margins(vector))[part.batch.members], (), "")

    @staticmethod
    def _constant(part: PlacedBatch, name: str) -> Source | None:
        declared = part.batch.variant.declarations.get(name)
        if not isinstance(declared, Parameter | Setting | Dimension):
            return None
        axes = declared.axes if isinstance(declared, Setting) else part.batch.variant.parameter(name).axes
        values = part.batch.constant(Reference("constant", name, axes), whole(axes))
        return Source(lambda _: values, whole(axes), getattr(declared, "unit", ""))
