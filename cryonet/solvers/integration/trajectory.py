"""What a transient leaves behind."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.known import Conditions
from cryonet.compiler.margins import Limit
from cryonet.compiler.system import System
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
    steps: int = 0
    stride: int = 1  # The steps from one output to the next, without t_eval.
    failure: CryonetError | None = None  # Why it ended early.

    def add(self, snapshot: Snapshot) -> None:
        """Output times rise, so of two values at one time the later stays."""
        while self.outputs and snapshot.time <= self.outputs[-1].time:
            self.outputs.pop()
        self.outputs.append(snapshot)

    def add_step(self, snapshot: Snapshot) -> None:
        """Whenever the outputs grow too large, half of them go, and only half as many steps are kept."""
        if self.steps % self.stride == 0 and snapshot.time >= self.outputs[-1].time:
            self.add(snapshot)
        if len(self.outputs) > max(MOST_VALUES / max(snapshot.values.size, 1), FEWEST_OUTPUTS):
            self.outputs, self.stride = self.outputs[::2], 2 * self.stride

    def vector_of(self, snapshot: Snapshot) -> Array:
        return next(self._vectors([snapshot]))

    def vectors(self) -> Iterator[Array]:
        """The complete vector at each output time. Each is overwritten by the next."""
        return self._vectors(self.outputs)

    def _vectors(self, snapshots: list[Snapshot]) -> Iterator[Array]:
        system, vector = self.system, self.system.new_vector(snapshots[0].conditions)
        slots = np.concatenate([system.states, system.unknowns])
        for snapshot in snapshots:
            system.known.apply(vector, snapshot.conditions)
            vector[slots] = snapshot.values
            yield system.complete(vector)
