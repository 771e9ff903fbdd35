"""The slope of a limit by every parameter.

The adjoint gives the slope by what the equations see. A parameter reaches them through `setup`, which is
plain Python, so that step alone is taken by nudging: every component at once, one parameter per round.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from cryonet.compiler.layout import PlacedBatch
from cryonet.errors import CryonetError
from cryonet.language.component import Component
from cryonet.language.loads import Varying
from cryonet.language.parameters import Dimension, Parameter
from cryonet.language.signals import Signal
from cryonet.language.variables import Lookup, Switch
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.solvers.continuation.adjoint import Adjoint

NUDGE = 1e-6


class Probe(NamedTuple):
    """One component, and its settings, when a parameter of its own or of a neighbour is nudged."""

    path: str
    step: float
    component: Component
    settings: dict[str, Any]


def parameter_values(component: Component) -> dict[str, float]:
    """The parameters that have a number."""
    return {name: value for name in component.arguments if type(value := vars(component)[name]) is float}


def sensitivities(adjoint: Adjoint, varied: tuple[str, ...]) -> dict[str, float]:
    """The slope of the limiting load by each parameter, in order of path. `varied` names the load itself."""
    system = adjoint.system
    driven = {
        f"{system.flat.components[i].name}.{name}" for name, own in system.known.gains.items() for i in own
    }
    slopes = _MarginSlopes(adjoint).slopes
    # A common flux takes the place of what a subsystem hands on. A named load is shared as it says.
    held = set() if varied else driven
    for subsystem in system.flat.subsystems.values():
        slopes |= dict(_through_parts(subsystem, slopes, held))
    paths = sorted(slopes.keys() - {*driven, *varied})
    return {path: -slopes[path] / adjoint.by_flux + 0.0 for path in paths}


def _nudges(component: Component, name: str) -> Iterator[tuple[float, Component]]:
    """The component with one parameter a little higher, then a little lower, where it allows that."""
    value = vars(component)[name]
    for sign in (1, -1):
        nudged = value + sign * NUDGE * (abs(value) or 1.0)
        try:
            yield nudged - value, component.replace(**{name: nudged})
        except CryonetError:
            continue


class _MarginSlopes:
    def __init__(self, adjoint: Adjoint) -> None:
        self._adjoint, self._plan = adjoint, adjoint.system.plan
        self._flat = self._plan.flat
        self.slopes: dict[str, float] = {}
        self._probes: list[list[Probe]] = [[] for _ in self._flat.components]
        self._shared: dict[tuple[int, type, str], list[int]] = {}
        self._sandbox = self._plan.sandbox()
        parts = adjoint.system.layout.parts
        for part in parts:
            self._collect(part)
        for number, part in enumerate(parts):
            self._evaluate(number, part)
        for (_, _, name), suppliers in self._shared.items():
            self._through_coolant(name, suppliers)

    def _collect(self, part: PlacedBatch) -> None:
        batch = part.batch
        kind = batch.variant.kind
        structure = [*batch.variant.declared(Dimension), *batch.variant.declared(Switch)]
        supplies = any(self._plan.records[i].coolant is not None for i in batch.members.tolist())
        for name in kind.declared(Parameter).keys() - batch.variant.absent:
            direct = self._adjoint.by_signal(part, name).tolist() if name in batch.variant.signals else None
            for instance, (i, component) in enumerate(
                zip(batch.members.tolist(), batch.components, strict=True)
            ):
                if type(vars(component)[name]) is not float:
                    continue
                self.slopes[f"{component.name}.{name}"] = direct[instance] if direct else 0.0
                if supplies and self._changes_properties(component, name):
                    self._shared.setdefault((id(self._plan.coolants[i]), kind, name), []).append(i)
                else:
                    self._probe(i, name, structure)

    @staticmethod
    def _changes_properties(component: Component, name: str) -> bool:
        coolant = component.component_record.coolant
        nudged = next((twin.component_record.coolant for _, twin in _nudges(component, name)), coolant)
        return coolant is not None and nudged is not None and not coolant.has_properties_of(nudged)

    def _probe(self, i: int, name: str, structure: list[str]) -> None:
        component, base = self._flat.components[i], self._plan.settings[i]
        path = f"{component.name}.{name}"
        for step, twin in _nudges(component, name):
            try:
                changed = self._sandbox.settings_with(i, twin, self._plan.readers.get(i, ()))
            except CryonetError:
                continue
            if all(changed[i].get(key) == base.get(key) for key in structure):
                for j, settings in changed.items():
                    self._probes[j].append(
                        Probe(path, step, twin if j == i else self._flat.components[j], settings)
                    )
                return
        del self.slopes[path]  # The limit has no slope here.

    def _evaluate(self, number: int, part: PlacedBatch) -> None:
        batch, base = part.batch, self._adjoint.of_part(number, part)
        lookups = list(batch.variant.declared(Lookup))
        queues = [self._probes[i] for i in batch.members.tolist()]
        rounds: dict[tuple[Any, ...], list[tuple[int, Probe]]] = {}
        for instance, queue in enumerate(queues):
            for turn, probe in enumerate(queue):
                rounds.setdefault((turn, *map(probe.settings.get, lookups)), []).append((instance, probe))
        for (_, *functions), probes in rounds.items():
            components, settings = list(batch.components), list(batch.settings)
            for instance, probe in probes:
                components[instance], settings[instance] = probe.component, probe.settings
            settings[0] = settings[0] | dict(
                zip(lookups, functions, strict=True)
            )  # A batch reads its first's.
            nudged = part._replace(batch=batch.with_constants(components, settings))
            changes = (self._adjoint.of_part(number, nudged) - base).tolist()
            for instance, probe in probes:
                if probe.path in self.slopes:
                    self.slopes[probe.path] += changes[instance] / probe.step

    def _through_coolant(self, name: str, suppliers: list[int]) -> None:
        """Baths that fill one region can only change its pressure together, so they share one slope."""
        components, slope = self._flat.components, None
        for nudges in zip(*(_nudges(components[i], name) for i in suppliers), strict=False):
            try:
                flat = self._flat.replacing({i: twin for i, (_, twin) in zip(suppliers, nudges, strict=True)})
                value = self._adjoint.of_plan(Plan(flat, transient=False, resolution=self._plan.resolution))
            except CryonetError:
                continue
            if value is not None:
                slope = (value - self._adjoint.at_limit) / sum(step for step, _ in nudges)
                break
        for i in suppliers:
            if slope is None:
                del self.slopes[f"{components[i].name}.{name}"]
            else:
                self.slopes[f"{components[i].name}.{name}"] += slope


def _through_parts(
    subsystem: Component, slopes: dict[str, float], held: set[str]
) -> Iterator[tuple[str, float]]:
    """The chain rule from a subsystem's parameters to those that it gives its parts.

    A parameter has no slope if it changes something that has none, such as the height of a profile.
    """

    def values(whole: Component) -> dict[str, Any]:
        parts = FlatNetwork.of(Network(whole)).components
        return {f"{part.name}.{name}": vars(part)[name] for part in parts for name in part.arguments}

    base = values(subsystem)
    for name in parameter_values(subsystem):
        for step, twin in _nudges(subsystem, name):
            if (nudged := values(twin)).keys() != base.keys():
                continue
            numbers = (
                path for path in base.keys() - held if isinstance(base[path], float | Varying | Signal)
            )
            changed = [path for path in numbers if nudged[path] != base[path]]
            if all(path in slopes for path in changed):
                change = math.fsum(slopes[path] * (nudged[path] - base[path]) for path in changed)
                yield f"{subsystem.name}.{name}", change / step
            break
