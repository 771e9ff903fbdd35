"""What a transient leaves behind."""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.backend import routine
from cryonet.compiler.known import Conditions
from cryonet.compiler.margins import Limit
from cryonet.compiler.system import System
from cryonet.compiler.transient_steps import TransientSteps
from cryonet.errors import CryonetError
from cryonet.language.curve import Array

# Without t_eval, a run keeps at most this many numbers, or else this many output times.
MOST_VALUES, FEWEST_OUTPUTS = 30_000_000, 400


class Event(NamedTuple):
    """At `time`, in s, a `When` of the named `component` gave its variables these new values."""

    time: float
    component: str
    changes: dict[str, float]


class Snapshot(NamedTuple):
    """One output time. All other values follow from the states and unknowns, which are its `values`."""

    time: float
    conditions: Conditions
    values: Array
    energies: Array  # Those of `BALANCE`, since the start.
    were_true: NDArray[np.bool_]  # For each event: whether it has fired, and its condition still holds.


@dataclass(frozen=True)
class Statistics:
    """The work of a run. `evaluations` are those of its equations. Statistics add up."""

    steps: int = 0
    rejected_steps: int = 0
    evaluations: int = 0
    factorisations: int = 0
    meshes: int = 1

    def __add__(self, other: "Statistics") -> "Statistics":
        return Statistics(*map(sum, zip(astuple(self), astuple(other), strict=True)))


@dataclass
class Trajectory:
    system: System
    first: Snapshot = field(init=False)
    last: Snapshot = field(init=False)  # Like `first`, it need not be among the `outputs`.
    outputs: list[Snapshot] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    crossing: tuple[float, Limit] | None = None  # The first time at which a margin reached zero.
    lowest_margins: Array = field(default_factory=lambda: np.zeros(0))
    peaks: Array = field(default_factory=lambda: np.zeros(0))  # Of the watched outputs.
    energy_moved: float = 0.0  # In J: the largest that any term of the balance has been.
    statistics: Statistics = field(default_factory=Statistics)
    stride: int = 1  # The steps from one output to the next, without t_eval.
    failure: CryonetError | None = None  # Why it ended early.
    needs_mesh: bool = False  # Whether it has paused because an error indicator passed its limit.
    is_compiled: bool = False

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "equations"}

    @cached_property
    def equations(self) -> TransientSteps:
        return TransientSteps(self.system)

    @property
    def steps(self) -> int:
        return self.statistics.steps

    def add(self, snapshot: Snapshot) -> None:
        """Output times rise, so of two values at one time the later stays."""
        while self.outputs and snapshot.time <= self.outputs[-1].time:
            self.outputs.pop()
        self.outputs.append(snapshot)

    def mark_jump(self) -> None:
        """Move the last output to just before its time, so that a jump at that time shows as one."""
        if (
            self.outputs
            and self.steps
            and self.outputs[-1].time == self.last.time > self.last.conditions.time
        ):
            self.add(self.outputs.pop()._replace(time=math.nextafter(self.last.time, -math.inf)))

    def add_step(self, snapshot: Snapshot, step: int) -> None:
        """Whenever the outputs grow too large, half of them go, and only half as many steps are kept."""
        if step % self.stride == 0 and snapshot.time >= self.outputs[-1].time:
            self.add(snapshot)
        if len(self.outputs) > max(MOST_VALUES / max(snapshot.values.size, 1), FEWEST_OUTPUTS):
            self.outputs, self.stride = self.outputs[::2], 2 * self.stride

    def vector_of(self, snapshot: Snapshot) -> Array:
        system, vector = self.system, self.system.new_vector(snapshot.conditions)
        vector[np.concatenate([system.states, system.unknowns])] = snapshot.values
        return system.complete(vector)

    def vectors(self) -> Iterator[Array]:
        """The complete vector at each output time. Each is overwritten by the next."""
        system, equations = self.system, self.equations
        work = equations.space.new_array(system.new_vector(self.outputs[0].conditions))
        complete = routine([*equations.known, *equations.rest_of_vector], work, self.is_compiled)
        for _, conditions, values, _, _ in self.outputs:
            step = conditions.time_step
            work[equations.clock] = conditions.time, conditions.time + step, 1 / step if step else 0.0
            work[system.known.discretes] = conditions.discretes or system.known.discrete_starts
            work[equations.columns] = values
            with np.errstate(all="ignore"):
                complete()
            yield work[: system.size]
