"""Reading a solution by path, as in "duct.port_a.Q"."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cryonet.compiler.batch import whole
from cryonet.compiler.evaluation import CellFormula
from cryonet.compiler.layout import PlacedBatch
from cryonet.compiler.system import System
from cryonet.errors import ModelError, UnknownNameError, did_you_mean
from cryonet.language.curve import Array
from cryonet.language.parameters import Dimension, Parameter
from cryonet.language.symbols import Extent, Reference
from cryonet.language.variables import Output, Setting

VIEW_UNITS = {"Phi": "W^3/m^5", "H": "J/m^3"}
# A history of more numbers than this is worked out anew for each component, and not kept.
MOST_KEPT = 20_000_000


class Source(NamedTuple):
    """One quantity of a whole batch."""

    read: Callable[[Array], Array]
    extent: Extent
    unit: str


class Readings:
    """The values in `count` complete vectors, which `vectors` yields. Each has time as its first axis."""

    def __init__(self, system: System, vectors: Callable[[], Iterable[Array]], count: int) -> None:
        self._system, self._vectors, self._count = system, vectors, count
        self._sources: dict[tuple[int, str], tuple[Source, Array] | None] = {}
        self._kept_vectors: list[Array] = []
        self._kept: dict[tuple[int, str], Array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Readings, (self._system, self._vectors, self._count)

    def __getitem__(self, path: str) -> Array:
        return self.with_unit(path)[0]

    def with_unit(self, path: str) -> tuple[Array, str]:
        owner, name = self._split(path)
        if owner in self._system.flat.subsystems:
            return self._of_subsystem(owner, name)
        number, instance, source, cells = self._locate(owner, name)
        batch = self._system.layout.parts[number].batch
        if (number, name) not in self._kept and batch.grid(source.extent)[0].size * self._count <= MOST_KEPT:
            self._kept[number, name] = np.array([source.read(vector) for vector in self._all_vectors()])
        if (number, name) in self._kept:
            values = self._kept[number, name][:, cells].copy()
        else:
            values = np.array([source.read(vector)[cells].copy() for vector in self._vectors()])
        shape = [batch.dimension(dimension)[instance] + extra for dimension, extra in source.extent]
        return values.reshape(self._count, *shape), source.unit

    def reader(self, path: str) -> Callable[[Array], Array]:
        """The function that reads one component's quantity from any vector of the system."""
        _, _, source, cells = self._locate(*self._split(path))
        return lambda vector: source.read(vector)[cells]

    def _all_vectors(self) -> Iterable[Array]:
        if not self._kept_vectors and self._system.size * self._count <= MOST_KEPT:
            self._kept_vectors = [vector.copy() for vector in self._vectors()]
        return self._kept_vectors or self._vectors()

    def _locate(self, owner: str, name: str) -> tuple[int, int, Source, slice]:
        flat = self._system.flat
        number, instance = self._places[flat.index[owner]].tolist()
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
        number = int(self._places[self._system.flat.index[component], 0])
        part = self._system.layout.parts[number]
        outputs = [name for name in part.batch.variant.kind.declared(Output) if part.kernel.output(name)]
        return [*part.kernel.unknowns, *outputs, *["margin"] * bool(part.kernel.margins)]

    def paths(self) -> Iterator[str]:
        for component in self._system.flat.components:
            yield from (f"{component.name}.{name}" for name in self.names(component.name))

    @cached_property
    def _places(self) -> Any:
        places = np.zeros((len(self._system.flat.components), 2), dtype=np.intp)
        for number, (batch, _, _) in enumerate(self._system.layout.parts):
            places[batch.members, 0], places[batch.members, 1] = number, np.arange(batch.members.size)
        return places

    def _split(self, path: str) -> tuple[str, str]:
        flat, words = self._system.flat, str(path).split(".")
        prefixes = [".".join(words[:n]) for n in range(len(words), 0, -1)]
        for owner in prefixes:
            if owner in flat.index or owner in flat.subsystems:
                return owner, str(path)[len(owner) + 1 :]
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
                source = self._variable(part, name) or self._derived(part, name) or self._constant(part, name)
            except ModelError:  # Such as Phi outside He II, or a setting that this regime has not.
                source = None
            self._sources[number, name] = source and (
                source,
                np.append(0, np.cumsum(part.batch.counts(source.extent))),
            )
        return self._sources[number, name]

    def _variable(self, part: PlacedBatch, name: str) -> Source | None:
        stem, _, view = name.rpartition(".")
        unknowns = part.kernel.unknowns
        if name in part.batch.variant.signals:
            reference, unit = (
                Reference("signal", name),
                part.batch.variant.kind.declared(Parameter)[name].unit,
            )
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
        return Source(lambda vector: vector[slots], reference.extent, unit)

    def _derived(self, part: PlacedBatch, name: str) -> Source | None:
        if formula := part.kernel.output(name):
            unit = part.batch.variant.kind.declared(Output)[name].unit
            return Source(CellFormula(self._system.layout, part, formula), formula.extent, unit)
        if name != "margin" or not part.kernel.margins:
            return None
        margins = self._system.margins
        return Source(lambda vector: margins.by_component(margins(vector))[part.batch.members], (), "")

    @staticmethod
    def _constant(part: PlacedBatch, name: str) -> Source | None:
        declared = part.batch.variant.kind.declarations.get(name)
        if not isinstance(declared, Parameter | Setting | Dimension):
            return None
        axes = getattr(declared, "axes", ())
        values = part.batch.constant(Reference("constant", name, axes), whole(axes))
        return Source(lambda _: values, whole(axes), getattr(declared, "unit", ""))
