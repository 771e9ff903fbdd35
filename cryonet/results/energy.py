"""The energy balance of a state or a run."""

from dataclasses import dataclass

import numpy as np

from cryonet.compiler.kernel import BALANCE
from cryonet.language.curve import Array
from cryonet.reports import with_unit
from cryonet.solvers.integration.trajectory import Trajectory

MOST_SAMPLES, NEGLIGIBLE_ERROR = 50, 1e-4


def throughput(trajectory: Trajectory) -> float:
    """An estimate from below, in J, of the energy that has passed between the parts of a network.

    The terms of a balance are net sums. They hide what one source gives to another, as a rectifier's phases
    do to a battery, and what swings between two stores.
    """
    system, outputs = trajectory.system, trajectory.outputs
    samples = outputs[:: len(outputs) // MOST_SAMPLES + 1]
    terms = abs(system.assembly.matrix[: len(BALANCE)])
    powers, swing, stored = [], 0.0, system.stored_energy(trajectory.vector_of(trajectory.first))
    for vector in map(trajectory.vector_of, samples):
        powers.append((terms @ np.abs(vector)).max())
        before, stored = stored, system.stored_energy(vector)
        swing += np.abs(stored - before).sum()
    passed = np.minimum(powers[:-1], powers[1:]) @ np.diff([sample.time for sample in samples])
    return float(max(passed, swing)) / 2


@dataclass(frozen=True)
class EnergyBalance:
    """Where the heat went: in W for a state, in J for a run.

    `absorbed` went into components that state no energy terms of their own.
    """

    supplied: float
    removed: float
    absorbed: float
    stored: float
    error: float  # What the terms leave unexplained, relative to the heat that moved.
    unit: str

    @classmethod
    def of(cls, terms: Array, changes: Array, moved: float, unit: str) -> "EnergyBalance":
        """From the first three terms, each cell's change in stored energy, and the least that has moved."""
        supplied, removed, absorbed = map(float, terms)
        stored = float(changes.sum())
        scale = max(*np.abs(terms), np.abs(changes).sum(), moved)
        error = abs(supplied - removed - absorbed - stored) / scale if scale else 0.0
        return cls(supplied, removed, absorbed, stored, float(error), unit)

    def __str__(self) -> str:
        terms = {name: getattr(self, name) for name in ("supplied", "removed", "stored", "absorbed")}
        floor = 1e-9 * max(map(abs, terms.values()))
        shown = (
            f"{with_unit(v if abs(v) > floor else 0.0, self.unit)} {name}"
            for name, v in terms.items()
            if abs(v) > floor or name == "supplied"
        )
        return f"{', '.join(shown)}; error {self.error:.0e}"
