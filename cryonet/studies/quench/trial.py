"""One disturbance of a conductor, followed until its outcome is certain."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.errors import LimitError, ModelError
from cryonet.language.curve import Array
from cryonet.language.loads import peak
from cryonet.language.signals import JUST_BEFORE_START, Pulse, Signal
from cryonet.media.quenchable import BURNT, ConductorScales, Quenchable
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.results.readings import Readings
from cryonet.results.solutions import Run, State
from cryonet.solvers.initial import initial_vector
from cryonet.solvers.transient import Integration
from cryonet.studies.basic.simulate import finished, transient_system
from cryonet.studies.options import Names, checked_resolution

RTOL = 1e-4
# In front lengths: a zone that has advanced this far, and still gains heat, will not stop.
CERTAIN_ADVANCE = 6.0
# The same for the free fronts of a long zone, and how far they must retreat while it cools.
FREE_ADVANCE, FREE_RETREAT = 3.0, 1.0
# In s. A zone that is still normal by then has come to rest.
HORIZON = 1e5
# For a conductor without fronts, whose coolant may differ along it.
EVEN_CELLS = 20


class Subject:
    """The conductor that a study disturbs, in its network."""

    def __init__(self, network: Network, of: Names, resolution: float) -> None:
        self.flat, self.resolution = FlatNetwork.of(network), checked_resolution(resolution)
        named = range(len(self.flat.components)) if of is None else self.flat.select(of)
        conductors = [i for i in named if isinstance(self.flat.components[i], Quenchable)]
        if len(conductors) != 1:
            found = (
                f"there are {self.flat.names(conductors)}: choose with of=" if conductors else "there is none"
            )
            raise ModelError(f"This study needs one conductor, but {found}.")
        self.index = conductors[0]
        self.conductor = cast("Quenchable", self.flat.components[self.index])
        self.current = peak(self.conductor.current)

    def settled(self) -> "Subject":
        """Hold every signal but the conductor's current at its final value, as a steady study does."""
        held = {}
        for i, component in enumerate(self.flat.components):
            signals = {n: v for n, v in vars(component).items() if isinstance(v, Signal)}
            finals = {n: v(math.inf) for n, v in signals.items() if (i, n) != (self.index, "current")}
            if finals:
                held[i] = component.replace(**finals)
        self.flat = self.flat.replacing(held)
        self.conductor = cast("Quenchable", self.flat.components[self.index])
        return self

    def changed(self, **changes: Any) -> FlatNetwork:
        return self.flat.replacing({self.index: self.conductor.replace(**changes)})

    def scales(self, current: float | None = None) -> ConductorScales:
        """The scales at this current, or at the conductor's own. It must be superconducting at rest."""
        current = self.current if current is None else current
        flat = self.changed(current=current, disturbance=0.0)
        conductor = cast("Quenchable", flat.components[self.index])
        scales = conductor.scales(Plan(flat, transient=False).site(self.index))
        scales.require_superconducting(conductor, current)
        return scales

    def trial(self, **changes: Any) -> "Trial":
        return Trial(self.changed(**{"current": self.current, **changes}), self.index, self.resolution)

    def ignition(self, scales: ConductorScales, zone: float) -> dict[str, Any]:
        """The disturbance that makes this length normal at once, with its coolant past its limit."""
        duration = 1e-3 * scales.front_time
        energy = scales.area * zone * scales.enthalpy(scales.T_ignition)
        return {"disturbance": Pulse(energy / duration, duration=duration), "disturbance_length": zone}

    def room_for(self, scales: ConductorScales, length: float) -> float:
        """The length to study: the conductor's own, or more if nothing else would notice."""
        return max(length, self.conductor.length) if scales.is_alone else self.conductor.length


class Trial:
    """A conductor in the steady state of its network, about to be disturbed."""

    def __init__(self, flat: FlatNetwork, index: int, resolution: float) -> None:
        self._system = system = transient_system(flat, resolution)
        self.conductor = cast("Quenchable", flat.components[index])
        self.scales = self.conductor.scales(system.plan.site(index))
        self._start = system.complete(initial_vector(system, Conditions(JUST_BEFORE_START), starts=False))
        margins = system.margins(self._start)
        if margins.min() < -1e-9:
            limit = system.margins.smallest(margins)
            culprit = flat.components[limit.component]
            raise LimitError(f"{culprit} is past its limit ({limit.mechanism}) before any disturbance.")
        readings = Readings(system, list, 0)
        names = ("x", "T", "T_beside", "energy", "joule_heat")
        x, self.T, self.T_beside, self.energy, self.joule_heat = (
            readings.reader(f"{self.conductor.name}.{n}") for n in names
        )
        self.x = x(self._start)
        self.T_operating = float(self.T(self._start).max())
        self.quiet_from = max([0.0, *system.known.break_times()])

    def at_rest(self) -> State:
        return State(self._system, self._start, Conditions(JUST_BEFORE_START))

    def run(self, until: Callable[[float, Array], bool], t_end: float = HORIZON) -> Run:
        return finished(
            Integration(self._system, self._start, rtol=RTOL, until=until, seeks_brief_limits=False).run(
                t_end
            )
        )

    def length_above(self, T: Array, level: float) -> float:
        """The length over which the temperature, taken as straight between the nodes, is above a level."""
        low, high = np.minimum(T[:-1], T[1:]), np.maximum(T[:-1], T[1:])
        return float(np.diff(self.x) @ np.clip((high - level) / (high - low + 1e-300), 0, 1))

    def outcome(self, *, has_free_fronts: bool = False) -> "Outcome":
        """`has_free_fronts` says that the zone is long, and that it uses up no coolant as it lasts."""
        verdict = _Verdict(self, has_free_fronts)
        history = self.run(verdict, self.quiet_from + HORIZON)
        return Outcome(verdict.reason not in (RECOVERED, RETREATS), verdict.reason, history)


@dataclass(frozen=True)
class Outcome:
    quenches: bool
    reason: str
    history: Run


RECOVERED = "it is below the current-sharing temperature everywhere, and so makes no more heat"
RETREATS = "the normal zone shrinks while its middle cools"
RUNS_AWAY = f"it passes {BURNT:g} K and goes on heating"


class _Verdict:
    """Ends a run once the conductor's fate is sealed: as a rule, once the loads are constant."""

    def __init__(self, trial: Trial, has_free_fronts: bool) -> None:
        self._trial, self._has_free_fronts = trial, has_free_fronts
        self.reason = "a normal zone comes to rest and stays"
        self._before: tuple[Array, float] | None = None
        self._early = (0.0, math.inf)
        self._first, self._shortest = math.inf, math.inf

    def __call__(self, t: float, vector: Array) -> bool:
        reason = self._judge(vector) if t >= self._trial.quiet_from else self._judge_early(t, vector)
        self.reason = reason or self.reason
        return bool(reason)

    def _judge_early(self, t: float, vector: Array) -> str | None:
        """While a long pulse lasts, a conductor may be burning up without its help."""
        trial = self._trial
        before, self._early = self._early, (t, trial.energy(vector).sum())
        own_gain = self._early[1] - before[1] - peak(trial.conductor.disturbance) * (t - before[0])
        return RUNS_AWAY if own_gain > 0 and trial.T(vector).max() > BURNT else None

    def _judge(self, vector: Array) -> str | None:
        trial, scales = self._trial, self._trial.scales
        T, energy = trial.T(vector), trial.energy(vector)
        if max(T.max(), trial.T_beside(vector).max()) < scales.T_sharing:
            return RECOVERED
        normal = trial.length_above(T, scales.T_sharing)
        self._shortest = min(self._shortest, normal)
        before, self._before = self._before, (energy, normal)
        if before is None:
            self._first = normal
        if before is None or normal == 0:
            return None
        gain = energy - before[0]
        advance, retreat = (
            change / 2 / scales.front_length for change in (normal - self._shortest, self._first - normal)
        )
        warms_everywhere = gain.max() > 0 and gain.min() >= -1e-9 * gain.max()
        if warms_everywhere and (advance > 0.5 or T.min() > scales.T_critical):
            return "it warms everywhere at once"  # By the comparison principle, it then goes on warming.
        certain = FREE_ADVANCE if self._has_free_fronts else CERTAIN_ADVANCE
        if gain.sum() > 0 and normal > before[1] and advance > certain:
            return "the normal zone propagates"
        if T.max() > BURNT and gain[T.argmax()] > 0:
            return RUNS_AWAY
        if self._has_free_fronts and retreat > FREE_RETREAT and gain.sum() < 0 and gain[T.argmax()] <= 0:
            return RETREATS
        return None
