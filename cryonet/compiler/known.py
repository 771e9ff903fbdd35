"""The slots that no solver has to find: signals, and potentials that a component prescribes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cryonet.compiler.evaluation import CellFormula
from cryonet.compiler.layout import Layout, joined
from cryonet.errors import ModelError, ParameterError
from cryonet.language.curve import Array
from cryonet.language.parameters import Load
from cryonet.language.signals import Signal
from cryonet.language.symbols import Reference


@dataclass(frozen=True)
class Conditions:
    """When, and under which loads, a system is evaluated."""

    time: float = math.inf
    share: float = 1.0  # The factor on every component's own heat load.
    common_load: float | None = None  # Takes the place of the driven components' heat flux.
    time_step: float = 0.0  # A short signed step without a break, over which given rates are taken.


class KnownValues:
    """Fills the given slots of a vector. `driven` are the components that take a common flux."""

    def __init__(self, layout: Layout, driven: list[int]) -> None:
        self._layout = layout
        self._gather_signals(driven)
        self._prescriptions = [
            (layout.slots(part, reference, formula.extent), CellFormula(layout, part, formula))
            for part in layout.parts
            for reference, formula in part.kernel.prescriptions
        ]
        self.prescribed = joined([slots for slots, _ in self._prescriptions])
        self.prescribers = joined([bound.owners for _, bound in self._prescriptions])
        self._refuse_conflicts()
        self.mask = np.zeros(layout.size, dtype=bool)
        self.mask[self._slots] = self.mask[self.prescribed] = True
        self._held = [node.only(self.mask[node.T]) for node in layout.wetted]
        for _, _, Phi, H in self._held:
            self.mask[Phi] = self.mask[H] = True
        self._differentiated = layout.differentiated[self.mask[layout.differentiated]]
        self.mask[layout.rate_of[self._differentiated]] = True
        self.potentials_vary = any(bound.inputs for _, bound in self._prescriptions)

    def break_times(self) -> list[float]:
        return sorted({t for signal, _ in self.signals for t in signal.break_times()})

    def apply(self, vector: Array, conditions: Conditions) -> None:
        self._fill(vector, conditions)
        if conditions.time_step and self.signals and self._differentiated.size:
            later = vector.copy()
            self._fill(later, replace(conditions, time=conditions.time + conditions.time_step))
            change = later[self._differentiated] - vector[self._differentiated]
            vector[self._layout.rate_of[self._differentiated]] = change / conditions.time_step

    def _fill(self, vector: Array, conditions: Conditions) -> None:
        values = self._values.copy()
        for signal, places in self.signals:
            values[places] = signal(conditions.time)
        if conditions.share != 1:
            values[self._is_load] = conditions.share and conditions.share * values[self._is_load]
        if conditions.common_load is not None:
            values[self._is_driven] = conditions.common_load
        if not np.isfinite(values).all():
            names = self._layout.plan.flat.names(self._layout.owner[self._slots[~np.isfinite(values)]])
            raise ParameterError(
                f"A signal of {names} grows without bound: it has no value at t = {conditions.time:g} s."
            )
        vector[self._slots] = values
        # The last slot is 1 in a vector that has been filled before.
        if self.potentials_vary or vector[-1] != 1:
            self._prescribe(vector)
            vector[-1] = 1

    def _prescribe(self, vector: Array) -> None:
        for slots, bound in self._prescriptions:
            vector[slots] = bound(vector)
        for coolant, T, Phi, H in self._held:
            # In a transient, helium past the lambda point drives no more counterflow than at it.
            top = np.inf if self._layout.is_steady else coolant.Phi_lambda
            vector[Phi] = np.minimum(coolant.tables.Phi_of_T(vector[T])[0], top)
            vector[H] = coolant.tables.H_of_T.value(vector[T])

    def _gather_signals(self, driven: list[int]) -> None:
        slots, is_load, is_flux, given = [], [], [], []
        for part in self._layout.parts:
            for name in sorted(part.batch.variant.signals):
                slots.append(self._layout.slots(part, Reference("signal", name), ()))
                declared = part.batch.variant.kind.arguments[name]
                is_flux += [name == "heat_flux"] * slots[-1].size
                is_load += [name == "heat_flux" or isinstance(declared, Load)] * slots[-1].size
                given += part.batch.given(name)
        self._slots, self._is_load = joined(slots), np.array(is_load, dtype=bool)
        self._is_driven = np.array(is_flux, dtype=bool) & np.isin(self._layout.owner[self._slots], driven)
        self._values = np.array([0.0 if isinstance(value, Signal) else value for value in given])
        places: dict[int, tuple[Signal, list[int]]] = {}
        for place, value in enumerate(given):
            if isinstance(value, Signal):
                places.setdefault(id(value), (value, []))[1].append(place)
        self.signals = [(signal, np.array(where)) for signal, where in places.values()]

    def _refuse_conflicts(self) -> None:
        for slot in np.flatnonzero(np.bincount(self.prescribed) > 1)[:1]:
            names = self._layout.plan.flat.names(self.prescribers[self.prescribed == slot])
            raise ModelError(
                f"{names} each fix the same node, which over-determines it. "
                "Put something with a resistance between them, such as a duct."
            )
