"""The slots that no solver has to find: signals, discrete variables, and prescribed potentials."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.evaluation import CellFormula
from cryonet.compiler.grouping import is_load
from cryonet.compiler.layout import Layout, PlacedBatch, joined
from cryonet.errors import ModelError, ParameterError
from cryonet.language.coolant import Coolant
from cryonet.language.curve import Array, value_of
from cryonet.language.loads import Combination, Term, peak
from cryonet.language.parameters import DEFAULT_LOAD
from cryonet.language.signals import Signal
from cryonet.language.symbols import time
from cryonet.network.flat import Indices

# In s: the time in a steady study of the final loads.
VERY_LATE = 1e30
# The name of the driven load or, by the name of each driven parameter, the gain of each component.
DrivenParameters = str | dict[str, dict[int, float]]


@dataclass(frozen=True)
class Conditions:
    """When, and under which loads, a system is evaluated."""

    time: float = math.inf
    share: float = 1.0  # The factor on every component's own heat load.
    common_load: float | None = None  # Takes the place of the driven load, or of the peak of its profile.
    time_step: float = 0.0  # A short signed step without a break, over which given rates are taken.
    discretes: tuple[float, ...] | None = None  # The discrete variables, if not at their start values.


class KnownValues:
    """Fills the given slots of a vector. `driven` has the gain of each component that takes `load`."""

    def __init__(
        self, layout: Layout, driven: dict[int, float], load: DrivenParameters = DEFAULT_LOAD
    ) -> None:
        self.gains = {load: driven} if isinstance(load, str) else load
        self._layout = layout
        self._gather_signals()
        self._gather_discretes()
        timed = (part for part in layout.parts if part.kernel.reads_time)
        self.clocks = joined([layout.slots(part, time.reference, ()) for part in timed])
        self.vary_with_time = bool(self.signals or self.clocks.size)
        self._prescriptions = [
            (layout.slots(part, reference, formula.extent), CellFormula(layout, part, formula))
            for part in layout.parts
            for reference, formula in part.kernel.prescriptions
        ]
        self.prescribed = joined([slots for slots, _ in self._prescriptions])
        self.prescribers = joined([formula.owners for _, formula in self._prescriptions])
        self._refuse_conflicts()
        self.mask = np.zeros(layout.size, dtype=bool)
        self.mask[self.signal_slots] = self.mask[self.discretes] = self.mask[self.prescribed] = True
        self.mask[self.clocks] = True
        self.varying = [(slots, formula) for slots, formula in self._prescriptions if formula.inputs]
        may_change = self.mask.copy()
        may_change[self.prescribed] = False
        may_change[joined([slots for slots, _ in self.varying])] = True
        self._held, self.varying_views = self._views_of(self.mask), self._views_of(may_change)
        self.mask[joined([slots for slots, _, _ in self._held])] = True
        may_change[joined([slots for slots, _, _ in self.varying_views])] = True
        self.differentiated = layout.differentiated[may_change[layout.differentiated]]
        self.mask[layout.rate_of[layout.differentiated[self.mask[layout.differentiated]]]] = True

    def break_times(self) -> list[float]:
        return sorted({t for signal, _ in self.signals for t in signal.break_times()})

    def apply(self, vector: Array, conditions: Conditions) -> None:
        self._fill(vector, conditions)
        if conditions.time_step and self.vary_with_time and self.differentiated.size:
            later = vector.copy()
            self._fill(later, replace(conditions, time=conditions.time + conditions.time_step))
            change = later[self.differentiated] - vector[self.differentiated]
            vector[self._layout.rate_of[self.differentiated]] = change / conditions.time_step

    def _fill(self, vector: Array, conditions: Conditions) -> None:
        values = self.constant_parts.copy()
        for (signal, places), weights in zip(self.signals, self.signal_weights, strict=True):
            values[places] += weights * signal(conditions.time)
        if conditions.share != 1:
            values[self._is_load] = conditions.share and conditions.share * values[self._is_load]
        if conditions.common_load is not None:
            values[self._driven] = conditions.common_load * self._driven_shape
        if not np.isfinite(values).all():
            raise unbounded_signal_error(
                self._layout, self.signal_slots[~np.isfinite(values)], conditions.time
            )
        vector[self.signal_slots] = values
        if self.clocks.size:
            vector[self.clocks] = min(conditions.time, VERY_LATE)
        if self.discretes.size:
            vector[self.discretes] = conditions.discretes or self.discrete_starts
        # The last slot is 1 in a vector that has been filled before.
        is_new = vector[-1] != 1
        for slots, formula in self._prescriptions if is_new else self.varying:
            vector[slots] = formula(vector)
        for slots, conversion, T in self._held if is_new else self.varying_views:
            vector[slots] = value_of(conversion, vector[T])
        vector[-1] = 1

    def _views_of(self, is_chosen: NDArray[np.bool_]) -> list[tuple[Indices, Any, Indices]]:
        """The views of the chosen temperatures of coolant: their slots, their lookup, and those of T."""
        nodes = (node.only(is_chosen[node.T]) for node in self._layout.wetted)
        return [
            (
                node.views[name],
                node.coolant.conversion(name, Coolant.potential, self._layout.is_steady),
                node.T,
            )
            for node in nodes
            if node.T.size
            for name in node.coolant.views
        ]

    def _gather_signals(self) -> None:
        """Each slot's value is a constant, plus signals times their weights."""
        slots, loads, constants = list[Indices](), list[Any](), [np.zeros(0)]
        driven_places, shapes = list[Indices](), [np.zeros(0)]
        weights: dict[int, tuple[Signal, dict[int, float]]] = {}
        count = 0
        for part in self._layout.parts:
            batch = part.batch
            for name in sorted(batch.variant.signals):
                reference = batch.variant.parameter(name)
                slots.append(self._layout.slots(part, reference, reference.extent))
                parameter = batch.variant.declarations[name.partition(" ")[0]]
                loads.append(np.full(slots[-1].size, is_load(parameter)))
                constants.append(_split(part, name, count, weights))
                if driven := self.gains.get(parameter.name):
                    gains = np.array([driven.get(i, 0.0) for i in batch.owners(reference.extent).tolist()])
                    driven_places.append(count + np.flatnonzero(gains))
                    shapes.append((gains * _shape(part, name))[gains != 0])
                count += slots[-1].size
        self.signal_slots, self.constant_parts = joined(slots), np.concatenate(constants)
        self._is_load = np.concatenate([np.zeros(0, dtype=bool), *loads])
        self._driven, self._driven_shape = joined(driven_places), np.concatenate(shapes)
        self.signals = [(signal, np.array(list(where), dtype=np.intp)) for signal, where in weights.values()]
        self.signal_weights = [np.array(list(where.values())) for _, where in weights.values()]

    def _gather_discretes(self) -> None:
        layout = self._layout
        self.discretes = joined(
            [layout.slots(part, r, r.extent) for part in layout.parts for r in part.batch.variant.discretes]
        )
        starts = np.zeros(layout.size if self.discretes.size else 0)
        for part in layout.parts:
            for what, reference, formula in part.kernel.hints:
                if what == "discrete":
                    slots = layout.slots(part, reference, formula.extent)
                    (starts[slots],) = part.batch.evaluate_constant(formula)
        self.discrete_starts: tuple[float, ...] = tuple(starts[self.discretes].tolist())

    def _refuse_conflicts(self) -> None:
        if (twice := np.flatnonzero(np.bincount(self.prescribed) > 1)).size:
            names = self._layout.plan.flat.names(self.prescribers[self.prescribed == twice[0]])
            raise ModelError(
                f"{names} each fix the same node, which over-determines it. "
                "Put something with a resistance between them, such as a duct."
            )


def unbounded_signal_error(layout: Layout, slots: Indices, time: float) -> ParameterError:
    names = layout.plan.flat.names(layout.owner[slots])
    return ParameterError(f"A signal of {names} grows without bound: it has no value at t = {time:g} s.")


def _split(
    part: PlacedBatch, name: str, first: int, weights: dict[int, tuple[Signal, dict[int, float]]]
) -> Array:
    """The constant part of a parameter in each cell. The weights of its signals are added to `weights`."""
    batch = part.batch
    reference = batch.variant.parameter(name)
    if " " not in name and not reference.axes:
        given = batch.given(name)
        if set(map(type, given)) == {float}:
            return np.array(given)
    counts = batch.counts(reference.extent)
    constant = np.zeros(counts.sum())
    for start, count, terms in zip(np.cumsum(counts) - counts, counts, batch.terms(name), strict=True):
        for term, along in terms:
            if term.signal is None:
                constant[start : start + count] += along
                continue
            where = weights.setdefault(id(term.signal), (term.signal, {}))[1]
            for place, weight in enumerate(np.broadcast_to(along, count).tolist(), start=first + start):
                if weight:
                    where[place] = where.get(place, 0.0) + weight
    return constant


def _shape(part: PlacedBatch, name: str) -> Array:
    """What a driven load of 1 is in each cell: its profile, scaled to a peak of 1. It follows no variable."""
    batch = part.batch
    reference = batch.variant.parameter(name)
    counts = batch.counts(reference.extent)
    if " " in name or not reference.axes:
        return np.full(counts.sum(), float(" " not in name))
    shapes = []
    for count, terms in zip(counts, batch.terms(name), strict=True):
        heights = [peak(term.signal) if term.signal else 1.0 for term, _ in terms]
        heights = [height if math.isfinite(height) else 1.0 for height in heights]
        levels = (
            Term(h * term.factor, profile=term.profile) for h, (term, _) in zip(heights, terms, strict=True)
        )
        top = peak(Combination(tuple(levels))) if terms else 0.0
        along = sum(h * values for h, (_, values) in zip(heights, terms, strict=True))
        shapes.append(np.broadcast_to(along / top if top else 1.0, count))
    return np.concatenate(shapes)
