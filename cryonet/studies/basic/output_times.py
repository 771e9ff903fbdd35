"""Fewer output times for a run that has taken more steps than are worth reading."""

import copy
from collections.abc import Sequence

import numpy as np

from cryonet.solvers.integration.trajectory import Snapshot, Trajectory


def with_outputs(leg: Trajectory, outputs: list[Snapshot]) -> Trajectory:
    twin = copy.copy(leg)
    twin.outputs = outputs
    return twin


def thinned(legs: Sequence[Trajectory], count: int) -> list[Trajectory]:
    """The legs with about `count` output times: half evenly in steps, half evenly in time, and each jump."""
    t = np.array([snapshot.time for leg in legs for snapshot in leg.outputs])
    if t.size <= count:
        return list(legs)
    is_kept = np.zeros(t.size, dtype=bool)
    is_kept[np.linspace(0, t.size - 1, count // 2).round().astype(int)] = True
    is_kept[np.searchsorted(t, np.linspace(t[0], t[-1], count // 2))] = True
    jumps = np.flatnonzero(np.diff(t) <= 1e-12 * t[1:])
    is_kept[jumps] = is_kept[jumps + 1] = True
    of_legs = np.split(is_kept, np.cumsum([len(leg.outputs) for leg in legs])[:-1])
    return [
        with_outputs(leg, [leg.outputs[i] for i in np.flatnonzero(kept)])
        for leg, kept in zip(legs, of_legs, strict=True)
    ]
