"""Tells when an event chatters."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.system import System
from cryonet.errors import SolverError

# An event chatters if its last so many firings took less than this share of the run.
CHATTER = {10: 1e-9, 30: 1e-5, 200: 2e-3}
# It accumulates if each wait is shorter than this share of the one before, down to that share of the first.
SHRINKING, SHRUNK = 0.95, 1e-3
ADVICE = "Give it a hysteresis or a delay, so that it does not undo its own cause at once"


class ChatterGuard:
    """Ends a run in which an event comes ever faster. An open-ended run is as long as it has lasted."""

    def __init__(self, system: System, t_start: float) -> None:
        self._system, self._start = system, t_start
        self.t_end: float | None = None
        self._times: dict[int, deque[float]] = {}

    def note(self, time: float, fired: NDArray[np.bool_]) -> None:
        duration = (time if self.t_end is None else self.t_end) - self._start
        for place in np.flatnonzero(fired).tolist():
            times = self._times.setdefault(place, deque(maxlen=max(CHATTER)))
            times.append(time)
            component = self._system.flat.components[self._system.events.owners[place]]
            for count, share in CHATTER.items():
                if len(times) >= count and time - times[-count] <= share * duration:
                    within = time - times[-count]
                    raise SolverError(
                        f"an event of {component} chatters: it fired {count} times in {within:.2g} s. "
                        f"{ADVICE}"
                    )
            if (limit := _accumulation(times)) < (self.t_end or math.inf):
                raise SolverError(
                    f"an event of {component} chatters: it comes ever faster, and without end by "
                    f"t = {limit:.6g} s. Give it a threshold below which it stops"
                )


def _accumulation(times: Sequence[float]) -> float:
    """The time that a series of ever shorter waits tends to; inf if there is no such series."""
    waits: list[float] = []  # The latest first.
    for back in range(1, len(times)):
        wait = times[-back] - times[-back - 1]
        if waits and not waits[-1] < SHRINKING * wait:
            break
        waits.append(wait)
    if len(waits) < 4 or waits[0] > SHRUNK * waits[-1]:
        return math.inf
    return times[-1] + waits[0] ** 2 / (waits[1] - waits[0])
