"""All instances of one variant, and the index arithmetic that lays their arrays end to end."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cryonet.compiler.formula import Formula
from cryonet.compiler.variant import Variant
from cryonet.errors import ModelError
from cryonet.language.component import Component
from cryonet.language.curve import Array
from cryonet.language.loads import Term, terms_of
from cryonet.language.parameters import Load
from cryonet.language.symbols import Axis, Extent, Reference
from cryonet.network.flat import Indices
from cryonet.network.followed import readings_in


def whole(axes: Sequence[Axis]) -> Extent:
    return tuple(sorted((axis.dimension, axis.extra) for axis in axes))


class Batch:
    """Components that share their equations and lookups. `members` are their indices in the flat network."""

    def __init__(
        self, variant: Variant, members: Indices, components: list[Component], settings: list[dict[str, Any]]
    ) -> None:
        self.variant, self.members, self.components, self.settings = variant, members, components, settings
        self._columns: dict[str, Any] = {}
        self._dimensions: dict[str, Indices] = {}
        self._positions: dict[tuple[tuple[Axis, ...], Extent], Indices] = {}
        self._grids: dict[Extent, tuple[Indices, dict[str, Indices]]] = {}

    def with_constants(self, components: list[Component], settings: list[dict[str, Any]]) -> "Batch":
        """The same cells with other parameters and settings."""
        twin = copy.copy(self)
        twin.components, twin.settings, twin._columns = components, settings, {}
        return twin

    def given(self, name: str) -> list[Any]:
        """Each instance's value of a setting or, failing that, of a parameter."""
        pairs = zip(self.components, self.settings, strict=True)
        values = [
            settings[name] if name in settings else vars(component).get(name) for component, settings in pairs
        ]
        if type(None) in set(map(type, values)):
            lacking = next(c for c, value in zip(self.components, values, strict=True) if value is None)
            raise ModelError(f"{lacking} needs {name!r}, which neither an argument nor its setup gives.")
        return values

    def terms(self, name: str) -> list[list[tuple[Term, Any]]]:
        """For each instance: the terms of a parameter or of a gain, each with its value per node."""
        parameter, _, number = name.partition(" gain ")
        declared: Any = self.variant.declarations[parameter]
        found: list[list[tuple[Term, Any]]] = []
        for value, settings in zip(self.given(parameter), self.settings, strict=True):
            reading = readings_in(value)[int(number)] if number else None
            found.append([])
            for term in (term for term in terms_of(value) if term.reading == reading):
                along: Any = 1.0
                if term.profile:
                    along = term.profile.on(settings[declared.along.name], is_load=isinstance(declared, Load))
                found[-1].append((term, term.factor * along))
        return found

    def dimension(self, name: str) -> Indices:
        if name not in self._dimensions:
            self._dimensions[name] = np.array(self.given(name.rstrip("'")), dtype=np.intp)
        return self._dimensions[name]

    def counts(self, extent: Extent) -> Indices:
        """How many cells each instance has in this extent."""
        counts = np.ones(self.members.size, dtype=np.intp)
        for name, extra in extent:
            counts *= np.maximum(self.dimension(name) + extra, 0)
        return counts

    def grid(self, extent: Extent) -> tuple[Indices, dict[str, Indices]]:
        """For each cell of an extent: its instance, and its place along each dimension."""
        if extent not in self._grids:
            counts = self.counts(extent)
            instance = np.repeat(np.arange(counts.size), counts)
            rest = np.arange(instance.size) - (np.cumsum(counts) - counts)[instance]
            places = {}
            for name, extra in reversed(extent):
                rest, places[name] = np.divmod(rest, self.dimension(name)[instance] + extra)
            self._grids[extent] = instance, places
        return self._grids[extent]

    def owners(self, extent: Extent) -> Indices:
        """Each cell's component."""
        return self.members[self.grid(extent)[0]]

    def cells_within(self, part: Extent, extent: Extent) -> Indices:
        """For each cell of an extent: its cell in a part of that extent, which has fewer dimensions."""
        return self.positions(Reference("constant", "", tuple(Axis(*each) for each in part)), extent)

    def positions(self, reference: Reference, extent: Extent) -> Indices:
        """For each cell of an extent, where its entry lies in the batch's array of that quantity."""
        key = reference.axes, extent
        if key not in self._positions:
            self._positions[key] = self._find_positions(reference, extent)
        return self._positions[key]

    def _find_positions(self, reference: Reference, extent: Extent) -> Indices:
        instance, places = self.grid(extent)
        if not reference.axes:
            return instance
        position = np.zeros_like(instance)
        for axis in reference.axes:
            size = self.dimension(axis.dimension)[instance] + axis.extra
            if axis.point is None:
                place = places[axis.dimension] + axis.start
            else:
                place = np.full_like(size, axis.point) + (size if axis.point < 0 else 0)
                if (short := instance[(place < 0) | (place >= size)]).size:
                    raise ModelError(
                        f"{self.components[short[0]]} has no entry {axis.point} in {reference.name!r}."
                    )
            position = position * size + place
        counts = self.counts(whole(reference.axes))
        return (np.cumsum(counts) - counts)[instance] + position

    def constant(self, reference: Reference, extent: Extent) -> Array:
        if reference.name not in self._columns:
            self._columns[reference.name] = self._column(reference)
        return self._columns[reference.name][self.positions(reference, extent)].astype(float, copy=False)

    def _column(self, reference: Reference) -> Array:
        name = reference.name
        if " gain " in name or name in self.variant.profiles or name in dict(self.variant.readings):
            values = [sum(along for _, along in terms) for terms in self.terms(name)]
        else:
            values = self.given(name)
        counts = self.counts(whole(reference.axes))
        if not {np.ndarray, list, tuple} & set(map(type, values)):
            return np.repeat(np.array(values, dtype=float), counts)
        arrays = [np.ravel(v) if np.ndim(v) else np.full(n, v) for v, n in zip(values, counts, strict=True)]
        for component, array, count in zip(self.components, arrays, counts, strict=True):
            if array.size != count:
                raise ModelError(f"{component} gives {array.size} values of {reference.name!r}, not {count}.")
        return np.concatenate(arrays).astype(float)

    def fixed_arguments(self, formula: Formula) -> list[Any]:
        """What a formula's functions take after their inputs."""
        lookups: list[Callable[..., Any]] = [self.given(name)[0] for name in formula.lookups]
        constants = [self.constant(reference, formula.extent) for reference in formula.constants]
        with np.errstate(all="ignore"):
            return formula.prepare(*constants, *lookups)

    def evaluate_constant(self, formula: Formula) -> list[Array]:
        """The values, cell by cell, of a formula that has no inputs."""
        owners = self.grid(formula.extent)[0]
        if formula.inputs:
            raise ModelError(f"{self.components[0]}: a hint can depend on constant parameters only.")
        values = [
            np.full(owners.size, value, dtype=float)
            for value in formula.values(*self.fixed_arguments(formula))
        ]
        if values and (wrong := owners[~np.isfinite(values).all(axis=0)]).size:
            raise ModelError(
                f"The parameters of {self.components[wrong[0]]} give its equations a non-finite coefficient."
            )
        return values
