"""The derivatives of a steady state's margins and results by every parameter.

The adjoint gives the derivative by what the equations see. A parameter reaches them through `setup`, which is
plain Python, so that step alone is taken by nudging: every component at once, one parameter per round.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from cryonet.compiler.layout import PlacedBatch, joined
from cryonet.compiler.system import System
from cryonet.errors import CryonetError
from cryonet.language.component import Component
from cryonet.language.curve import Array
from cryonet.language.loads import Varying
from cryonet.language.parameters import Dimension, Parameter
from cryonet.language.signals import Signal
from cryonet.language.variables import Lookup, Switch
from cryonet.network.collector import collector_paused
from cryonet.network.flat import FlatNetwork, Indices
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.results.outputs import Outputs
from cryonet.solvers.continuation.adjoint import Addends, Adjoint

NUDGE = 1e-6


class Sensitivities:
    """The derivatives of the `outputs`, which hold the `results`, by the parameters in `paths`.

    Those are the `wanted` ones, or else all, as far as they have a derivative. `varied` names the load.
    """

    def __init__(
        self,
        adjoint: Adjoint,
        results: Iterable[str] = (),
        wanted: Collection[str] | None = None,
        varied: Collection[str] = (),
    ) -> None:
        self._adjoint, self._wanted, self._varied = adjoint, wanted, varied
        self.outputs = Outputs(adjoint.system, adjoint.vector, results)
        self._gradients = adjoint.by_primary(self.outputs.jacobian())

    @property
    def paths(self) -> list[str]:
        return self._partial_derivatives[0]

    @cached_property
    def by_load(self) -> Array:
        """The derivative of each output by the driven load."""
        return self._gradients @ self._adjoint.load_response

    def of(self, sums: csr_array) -> Array:
        """A row of derivatives, at a fixed load, for each row of `sums @ outputs.values`."""
        _, of_residuals, of_outputs = self._partial_derivatives
        gradients = (sums @ self._gradients).toarray()
        weights = np.array([self._adjoint.weights(gradient) for gradient in gradients])
        return (sums @ of_outputs).toarray() - weights @ of_residuals + 0.0

    def of_limit(self, place: int) -> dict[str, float]:
        """The derivatives of the load at which this margin is zero."""
        margin = csr_array(([-1 / self.by_load[place]], ([0], [place])), shape=(1, self.by_load.size))
        return dict(zip(self.paths, self.of(margin)[0].tolist(), strict=True))

    @cached_property
    @collector_paused()
    def _partial_derivatives(self) -> tuple[list[str], csr_array, csr_array]:
        """The paths, and the derivatives of the residuals and of the outputs at fixed unknowns."""
        adjoint, system = self._adjoint, self._adjoint.system
        gains = system.known.gains
        driven = {f"{system.flat.components[i].name}.{name}" for name, own in gains.items() for i in own}
        wanted = None if self._wanted is None else set(self._wanted)
        # A common flux takes the place of what a subsystem hands on. A named load is shared as it says.
        held = set() if self._varied else driven
        rates = {
            path: own
            for subsystem in system.flat.subsystems.values()
            for path, own in _rates_in_parts(subsystem, wanted, held)
        }
        nudged = _Nudged(adjoint, self.outputs, wanted and wanted.union(*rates.values()))
        rates |= {path: {path: 1.0} for path in nudged.columns if wanted is None or path in wanted}
        # A parameter has no derivative if it changes something that has none, such as a profile's height.
        paths = sorted(rates.keys() - driven - set(self._varied))
        paths = [path for path in paths if rates[path].keys() <= nudged.columns.keys()]
        entries = [(r, nudged.columns[p], j) for j, path in enumerate(paths) for p, r in rates[path].items()]
        factors, *places = np.reshape(entries, (-1, 3)).T
        chain = csr_array((factors, np.array(places, dtype=np.intp)), shape=(nudged.count, len(paths)))
        residuals, known, outputs = (matrix @ chain for matrix in nudged.matrices())
        return paths, residuals + adjoint.jacobian @ known, outputs + self._gradients @ known


class _Probe(NamedTuple):
    """One component, and its settings, when a parameter of its own or of a neighbour is nudged."""

    column: int
    step: float
    component: Component
    settings: dict[str, Any]


def _nudges(component: Component, name: str) -> Iterator[tuple[float, Component]]:
    """The component with one parameter a little higher, then a little lower, where it allows that."""
    value = vars(component)[name]
    for sign in (1, -1):
        nudged = value + sign * NUDGE * (abs(value) or 1.0)
        try:
            yield nudged - value, component.replace(**{name: nudged})
        except CryonetError:
            continue


class _Nudged:
    """How the residuals, the known slots and the outputs change with the parameters that have `columns`."""

    def __init__(self, adjoint: Adjoint, outputs: Outputs, wanted: set[str] | None) -> None:
        self._adjoint, self._outputs, self._wanted = adjoint, outputs, wanted
        self._plan, self._flat = adjoint.system.plan, adjoint.system.flat
        self.columns: dict[str, int] = {}
        self.count = 0
        # The three matrices are gathered one above the other.
        self._first_slot = adjoint.jacobian.shape[0]
        self._first_output = self._first_slot + adjoint.system.layout.size
        self._entries: list[tuple[Indices, Indices, Array]] = []
        self._probes: list[list[_Probe]] = [[] for _ in self._flat.components]
        self._shared: dict[tuple[int, type, str], list[int]] = {}
        self._sandbox = self._plan.sandbox()
        parts = adjoint.system.layout.parts
        for part in parts:
            self._collect(part)
        for number, part in enumerate(parts):
            self._evaluate(number, part)
        for (_, _, name), suppliers in self._shared.items():
            self._through_coolant(name, suppliers)

    def matrices(self) -> tuple[csr_array, csr_array, csr_array]:
        rows, columns, values = _concatenated(self._entries)
        slots, outputs = self._first_slot, self._first_output
        shape = outputs + self._outputs.values.size, self.count
        matrix = coo_array((values, (rows, columns)), shape=shape).tocsr()
        matrix.eliminate_zeros()
        return matrix[:slots], matrix[slots:outputs], matrix[outputs:]

    def _collect(self, part: PlacedBatch) -> None:
        batch = part.batch
        kind = batch.variant.kind
        structure = [*batch.variant.declared(Dimension), *batch.variant.declared(Switch)]
        reads_margins = any(path.endswith(".margin") for path in self._outputs.paths)
        for name in kind.declared(Parameter).keys() - batch.variant.absent:
            columns = np.full(batch.members.size, -1)
            for instance, (i, component) in enumerate(
                zip(batch.members.tolist(), batch.components, strict=True)
            ):
                path = f"{component.name}.{name}"
                if type(vars(component)[name]) is not float or path not in (self._wanted or [path]):
                    continue
                self.columns[path] = columns[instance] = self.count
                self.count += 1
                if self._changes_properties(i, name):
                    self._shared.setdefault((id(self._plan.coolants[i]), kind, name), []).append(i)
                    columns[instance] = -1
                elif reads_margins and self._plan.records[i].coolant:  # It may set their scale everywhere.
                    self._shared[i, kind, name], columns[instance] = [i], -1
                else:
                    self._probe(i, name, structure)
            if name in batch.variant.signals:
                reference = batch.variant.parameter(name)
                slots = self._adjoint.system.layout.slots(part, reference, reference.extent)
                self._add(self._first_slot + slots, columns[batch.grid(reference.extent)[0]], 1.0)

    def _add(self, rows: Indices, columns: Any, values: Any) -> None:
        """A negative column is none."""
        rows, columns, values = np.broadcast_arrays(rows, columns, values)
        self._entries.append((rows[columns >= 0], columns[columns >= 0], values[columns >= 0]))

    def _changes_properties(self, i: int, name: str) -> bool:
        if (coolant := self._plan.records[i].coolant) is None:
            return False
        twins = _nudges(self._flat.components[i], name)
        nudged = next((twin.component_record.coolant for _, twin in twins), coolant)
        return nudged is not None and not coolant.has_properties_of(nudged)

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
                    stand_in = twin if j == i else self._flat.components[j]
                    self._probes[j].append(_Probe(self.columns[path], step, stand_in, settings))
                return
        del self.columns[path]  # There is no derivative here.

    def _addends(self, number: int, part: PlacedBatch) -> Addends:
        return _concatenated(
            [
                *self._adjoint.residual_addends(number, part),
                *((self._first_slot + r, i, v) for r, i, v in self._adjoint.prescribed_addends(part)),
                *((self._first_output + r, i, v) for r, i, v in self._outputs.addends(number, part)),
            ]
        )

    def _evaluate(self, number: int, part: PlacedBatch) -> None:
        batch = part.batch
        lookups = list(batch.variant.declared(Lookup))
        rounds: dict[tuple[Any, ...], list[tuple[int, _Probe]]] = {}
        for instance, i in enumerate(batch.members.tolist()):
            for turn, probe in enumerate(self._probes[i]):
                rounds.setdefault((turn, *map(probe.settings.get, lookups)), []).append((instance, probe))
        if not rounds:
            return
        rows, instances, base = self._addends(number, part)
        for (_, *functions), probes in rounds.items():
            components, settings = list(batch.components), list(batch.settings)
            columns, steps = np.full(len(components), -1), np.ones(len(components))
            for instance, probe in probes:
                columns[instance], steps[instance], components[instance], settings[instance] = probe
            # A batch reads the lookups of its first.
            settings[0] = settings[0] | dict(zip(lookups, functions, strict=True))
            nudged = self._addends(number, part._replace(batch=batch.with_constants(components, settings)))[2]
            with np.errstate(invalid="ignore"):
                changes = np.where(nudged == base, 0.0, nudged - base)
            self._add(rows, columns[instances], changes / steps[instances])

    def _through_coolant(self, name: str, suppliers: list[int]) -> None:
        """Baths that fill one region can only change its pressure together, so they share one derivative."""
        adjoint, system = self._adjoint, self._adjoint.system
        paths = [f"{self._flat.components[i].name}.{name}" for i in suppliers]
        for nudges in zip(*(_nudges(self._flat.components[i], name) for i in suppliers), strict=False):
            try:
                flat = self._flat.replacing({i: twin for i, (_, twin) in zip(suppliers, nudges, strict=True)})
                plan = Plan(flat, transient=False, resolution=self._plan.resolution, met=self._plan.met)
                other = System(plan, is_steady=True, driven=system.driven, load=system.load)
            except CryonetError:
                continue
            if other.assembly.matrix.shape != system.assembly.matrix.shape:
                continue
            vector = adjoint.vector_of(other)
            residuals = other.assembly.matrix @ vector - system.assembly.matrix @ adjoint.vector
            outputs = Outputs(other, vector, self._outputs.paths).values - self._outputs.values
            changes = np.concatenate([residuals, np.zeros(system.layout.size), outputs])
            for path in paths:
                self._add(np.arange(changes.size), self.columns[path], changes / sum(s for s, _ in nudges))
            return
        for path in paths:
            del self.columns[path]


def _concatenated(entries: list[Addends]) -> Addends:
    first, second = joined([entry[0] for entry in entries]), joined([entry[1] for entry in entries])
    return first, second, np.concatenate([np.zeros(0), *(entry[2] for entry in entries)])


def _rates_in_parts(
    subsystem: Component, wanted: set[str] | None, held: set[str]
) -> Iterator[tuple[str, dict[str, float]]]:
    """For each of a subsystem's parameters: the derivatives by it of those that it gives its parts."""

    def values(whole: Component) -> dict[str, Any]:
        parts = FlatNetwork.of(Network(whole)).components
        return {f"{part.name}.{name}": vars(part)[name] for part in parts for name in part.arguments}

    names = [name for name in subsystem.arguments if type(vars(subsystem)[name]) is float]
    names = [name for name in names if wanted is None or f"{subsystem.name}.{name}" in wanted]
    base = values(subsystem) if names else {}
    numbers = [path for path in base.keys() - held if isinstance(base[path], float | Varying | Signal)]
    for name in names:
        for step, twin in _nudges(subsystem, name):
            if (nudged := values(twin)).keys() != base.keys():
                continue
            changed = [path for path in numbers if nudged[path] != base[path]]
            if all(isinstance(base[path], float) for path in changed):
                yield f"{subsystem.name}.{name}", {p: (nudged[p] - base[p]) / step for p in changed}
            break
