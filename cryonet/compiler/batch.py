"""All instances of one variant, and the index arithmetic that lays their arrays end to end."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cryonet.compiler.formula import Formula
from cryonet.compiler.tracing import Variant
from cryonet.errors import ModelError
from cryonet.language.component import Component
from cryonet.language.curve import Array
from cryonet.language.parameters import Load, Option, Parameter
from cryonet.language.signals import Signal
from cryonet.language.symbols import Axis, Extent, Reference
from cryonet.language.variables import Lookup, Switch
from cryonet.network.flat import Indices
from cryonet.network.site import Plan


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

    def dimension(self, name: str) -> Indices:
        if name not in self._dimensions:
            self._dimensions[name] = np.array(self.given(name), dtype=np.intp)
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
                for i in instance[(place < 0) | (place >= size)][:1]:
                    raise ModelError(f"{self.components[i]} has no entry {axis.point} in {reference.name!r}.")
            position = position * size + place
        counts = self.counts(whole(reference.axes))
        return (np.cumsum(counts) - counts)[instance] + position

    def constant(self, reference: Reference, extent: Extent) -> Array:
        if reference.name not in self._columns:
            self._columns[reference.name] = self._column(reference)
        return self._columns[reference.name][self.positions(reference, extent)].astype(float, copy=False)

    def _column(self, reference: Reference) -> Array:
        values = self.given(reference.name)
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
        for i in owners[~np.isfinite(values).all(axis=0)][:1] if values else ():
            raise ModelError(
                f"The parameters of {self.components[i]} give its equations a non-finite coefficient."
            )
        return values


def batches_of(plan: Plan) -> list[Batch]:
    """Sort the components of a plan into batches, in a reproducible order."""
    by_kind: dict[type[Component], list[int]] = {}
    for i, component in enumerate(plan.flat.components):
        by_kind.setdefault(type(component), []).append(i)
    return [batch for kind, members in by_kind.items() for batch in _batches_of_kind(plan, kind, members)]


def _batches_of_kind(plan: Plan, kind: type[Component], members: list[int]) -> list[Batch]:
    flat = plan.flat
    values = [vars(flat.components[i]) for i in members]
    settings = [plan.settings[i] for i in members]
    parameters = kind.declared(Parameter)
    # What each instance is asked, column by column, since most columns tell no two instances apart.
    forms = {
        name: [type(v[name]) for v in values]
        for name, p in parameters.items()
        if not isinstance(p, Load) or p.default is None
    }
    choices = {
        name: [v[name] for v in values] for name, option in kind.declared(Option).items() if option.structural
    }
    choices |= {name: [s.get(name) for s in settings] for name in kind.declared(Switch)}
    lookups = [[s.get(name) for s in settings] for name in kind.declared(Lookup)]
    free = {
        name: (flat.degree[flat.junction[flat.first_terminal[members] + offset]] == 1).tolist()
        for offset, (name, port) in enumerate(kind.ports.items())
        if port.optional
    }
    groups: dict[tuple[Any, ...], list[int]] = {}
    try:
        for key in zip(
            range(len(members)), *forms.values(), *choices.values(), *lookups, *free.values(), strict=True
        ):
            groups.setdefault(key[1:], []).append(key[0])
    except TypeError as error:
        raise ModelError(
            f"The options, switches and lookups of {kind.__name__} must be hashable: {error}."
        ) from error
    batches = []
    for group in groups.values():
        first = group[0]
        given = {name: values[first][name] for name in parameters}
        absent = {name for name, value in given.items() if value is None} | {
            n for n in free if free[n][first]
        }
        signals = {
            n for n, value in given.items() if isinstance(value, Signal) or isinstance(parameters[n], Load)
        }
        if "heat_flux" in given:
            signals.add("heat_flux")  # Studies vary it, however it was declared.
        variant = Variant(
            kind,
            frozenset(signals - absent),
            frozenset(absent),
            tuple((n, c[first]) for n, c in choices.items()),
        )
        indices = [members[i] for i in group]
        instances = [flat.components[i] for i in indices]
        batches.append(Batch(variant, np.array(indices), instances, [settings[i] for i in group]))
    return batches
