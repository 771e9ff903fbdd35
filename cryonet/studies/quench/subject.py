"""The conductor that a study disturbs, in its network."""

import copy
import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, Self, TypeVar, cast

import numpy as np

from cryonet.errors import ModelError
from cryonet.language import Pulse, Signal, held_at, peak, terms_of
from cryonet.language.loads import Varying
from cryonet.media import ConductorAssembly, ConductorScales, Pin, Quenchable, QuenchFigure
from cryonet.network.flat import FlatNetwork, cluster_labels, listing
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.results.solutions import Run
from cryonet.studies.basic.runs import with_checked_mesh
from cryonet.studies.options import Names, checked_resolution
from cryonet.studies.quench.trial import Trial, Watcher, assembly_of, conductors_in, scales_of

W = TypeVar("W", bound=Watcher)


class Subject:
    """A conductor, or an assembly around one. `current` is its highest, or that at which a circuit starts."""

    def __init__(self, network: Network, of: Names, resolution: float) -> None:
        self.flat, self.resolution = FlatNetwork.of(network), checked_resolution(resolution)
        conductors = conductors_in(self.flat)
        if of is not None:
            conductors = sorted(set(conductors) & set(self.flat.select(of)))
        if len(conductors) != 1:
            names = listing(assembly_of(self.flat, i) or self.flat.components[i] for i in conductors)
            found = f"there are {names}: choose with of=" if conductors else "there is none"
            raise ModelError(f"This study needs one conductor, but {found}.")
        self.index = conductors[0]
        self.assembly: ConductorAssembly | None = assembly_of(self.flat, self.index)
        self.name = (self.assembly or self.conductor).name
        self.met: dict[str, Any] = {}  # What the meshes have learnt, which later trials start from.
        self._currents = {i: self._current_of(i) for i in conductors_in(self.flat)}
        self.current = self._currents[self.index]

    def __str__(self) -> str:
        return str(self.assembly or self.conductor)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_start"}

    @property
    def conductor(self) -> Quenchable:
        return cast("Quenchable", self.flat.components[self.index])

    @property
    def is_in_circuit(self) -> bool:
        """Whether the network sets its current."""
        return _is_unknown(self.conductor.current)

    @cached_property
    def _start(self) -> Trial:
        """The network as it was given, before anything happens in it."""
        quiet = {i: self.flat.components[i].replace(disturbance=0.0) for i in conductors_in(self.flat)}
        return Trial(self.flat.replacing(quiet), self.index, self.resolution, {})

    def _read_start(self, index: int, result: str) -> Any:
        return self._start.at_start(f"{self.flat.components[index].name}.{result}")

    def _current_of(self, index: int) -> float:
        conductor = cast("Quenchable", self.flat.components[index])
        if not _is_unknown(conductor.current):
            return peak(conductor.current)
        current = abs(float(self._read_start(index, "transport_current")[0]))
        if current < 1e-9 and index == self.index:
            raise ModelError(
                f"No current flows through {self} as the study begins: there is no current path from a "
                "source through its pins, or the source starts at zero."
            )
        self.met[conductor.name] = {"current": current}
        return current

    def settled(self) -> Self:
        """Hold each conductor at its peak current and field, and other signals at their final values."""
        held = {}
        for i, component in enumerate(self.flat.components):
            changes: dict[str, Any] = {}
            if isinstance(component, Quenchable):
                changes = component.held_at_peak(partial(self._read_start, i))
                changes |= component.replace(**changes).carrying(self._currents[i], self._currents[i])
            for name, value in vars(component).items():
                if isinstance(value, Signal | Varying) and name not in changes:
                    changes[name] = held_at(value, math.inf)
            if changes:
                held[i] = component.replace(**changes)
        self.flat = _with_conductors_bypassed(self.flat).replacing(held)
        return self

    def with_changes(self, **changes: Any) -> Self:
        """The subject with other arguments of its conductor."""
        twin = copy.copy(self)
        twin.flat, twin.met = self._changed(**changes), dict(self.met)
        return twin

    def carrying(self, current: float) -> Self:
        twin = self.with_changes(**self.conductor.carrying(current, self.current))
        twin.current = current
        return twin

    def uniform(self) -> Self:
        """All along as it is at its disturbance or, if that has no position, at its weakest place."""
        return self.with_changes(**self.conductor.made_uniform(self.scales()))

    def with_steady_cooling(self) -> Self | None:
        """The subject without `transient_cooling`; None if it has none."""
        if not vars(self.assembly or self.conductor).get("transient_cooling"):
            return None
        twin, components = self.with_changes(), enumerate(self.flat.components)
        twin.flat = self.flat.replacing(
            {i: c.replace(transient_cooling=False) for i, c in components if vars(c).get("transient_cooling")}
        )
        return twin

    def _changed(self, **changes: Any) -> FlatNetwork:
        return self.flat.replacing({self.index: self.conductor.replace(**changes)})

    @property
    def position(self) -> float | None:
        return vars(self.conductor).get("disturbance_position")

    def placed_at(self, position: float | None) -> Self:
        """With its disturbance at this place, if its conductor lets it be moved."""
        if "disturbance_position" not in self.conductor.arguments:
            return self
        return self.with_changes(disturbance_position=position)

    def unchecked_scales(self) -> ConductorScales:
        flat = self._changed(disturbance=0.0, **self.conductor.coarsening(2))
        return scales_of(Plan(flat, transient=True, met=self.met), self.index)

    def scales(self) -> ConductorScales:
        """Its scales at the disturbance. It must be superconducting at rest, all along."""
        scales = self.unchecked_scales()
        is_elsewhere = scales.position is not None and self.position is not None
        weakest = self.placed_at(None).unchecked_scales() if is_elsewhere else scales
        weakest.require_superconducting(self, self.current)
        return scales

    def ignition(self, scales: ConductorScales, zone: float) -> dict[str, Any]:
        """The disturbance that makes this length normal at once, with its coolant past its limit."""
        duration = 1e-3 * scales.front_time
        energy = zone * (scales.area * float(scales.enthalpy(scales.T_ignition)) + scales.stored_beside)
        return {"disturbance": Pulse(energy / duration, duration=duration), "disturbance_length": zone}

    def room_for(self, scales: ConductorScales, length: float) -> float:
        """The length to study: the conductor's own, or more if nothing else would notice."""
        return max(length, self.conductor.length) if scales.is_alone else self.conductor.length

    def halved(self, scales: ConductorScales) -> Self:
        """One half of it, if the other would only mirror that."""
        half = self.conductor.half() if scales.is_alone else None
        return self if half is None else self.with_changes(**half)

    def trial(self, met: dict[str, Any] | None = None) -> Trial:
        """The conductor at rest, which must be within its limits."""
        trial = Trial(self.flat, self.index, self.resolution, self.met if met is None else met)
        trial.require_margins()
        return trial

    def followed_by(self, make_watcher: Callable[[Trial], W], like: Trial | None = None) -> W:
        """The watcher of a finished run. A trial `like` it, but for the pulse's height, saves work."""
        watchers = []

        def attempt(met: Any) -> Run:
            is_alike = like is not None and like.system.plan.met == met
            watchers.append(
                make_watcher(like.with_other_pulse(self.flat) if like and is_alike else self.trial(met))
            )
            return watchers[-1].follow()

        with_checked_mesh(attempt, self.met)
        self.met.update(watchers[-1].first_feedback)
        return watchers[-1]

    def circuit(self) -> set[int]:
        """The components that are joined to its conductor through pins."""
        flat, count = self.flat, len(self.flat.components)
        is_pin = np.array([isinstance(port, Pin) for port in flat.ports])
        labels = cluster_labels(count + flat.degree.size, flat.owner[is_pin], count + flat.junction[is_pin])
        return set(np.flatnonzero(labels[:count] == labels[self.index]).tolist())

    def figures(self, run: Run) -> list[QuenchFigure]:
        """What its assembly reports of a run."""
        if self.assembly is None:
            return []
        return list(self.assembly.quench_figures(lambda path: run[f"{self.name}.{path}"], run.t))


def _is_unknown(current: Any) -> bool:
    return current is None or any(term.reading for term in terms_of(current))


def _with_conductors_bypassed(flat: FlatNetwork) -> FlatNetwork:
    """The network with each conductor's pins free, and a short circuit where it was."""
    junction, free = flat.junction.copy(), flat.degree.size
    for i in conductors_in(flat):
        ports = flat.components[i].ports
        pins = [flat.terminal(i, name) for name, port in ports.items() if isinstance(port, Pin)]
        if any(flat.is_joined[pin] for pin in pins):
            junction[np.isin(junction, junction[pins])] = junction[pins[0]]
            junction[pins], free = np.arange(free, free + len(pins)), free + len(pins)
    if free == flat.degree.size:
        return flat
    return FlatNetwork(
        flat.components, np.unique(junction, return_inverse=True)[1], flat.subsystems, flat.exposed
    )
