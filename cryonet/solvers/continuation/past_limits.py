"""A slow ramp of the load that goes on past the limits, into the states that only a transient can have.

The steady equations stay on the near side of each limit. So this continuation is of the transient equations,
with their rates at zero. Where a film forms or the path folds, a pseudo-transient makes the jump.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.arclength import LONGEST_STEP, Continuation, Point
from cryonet.solvers.continuation.dynamics import Dynamics
from cryonet.solvers.continuation.pseudo_transient import settling
from cryonet.solvers.continuation.ramp import located_fold
from cryonet.solvers.nonlinear.newton import Newton

# The share of the load by which a jump goes beyond the end of the path.
BRIDGE = 1e-3
# Of the residual, and of the load at which a margin runs out.
TOLERANCE, ROOT_TOLERANCE = 1e-11, 1e-8
MAX_JUMPS = 200


class Stage(NamedTuple):
    """A complete vector on the ramp. During a jump, `departure` is the last steady one.

    A jump `is_far` once it has changed the state by more than a step of the continuation would.
    """

    load: float
    vector: Array
    departure: "Stage | None" = None
    is_far: bool = False


class RampPastLimits:
    """Of a transient system, from a vector that is steady under `load`. `typical` is a load that counts."""

    def __init__(self, system: System, vector: Array, load: float, typical: float) -> None:
        self._system, self._dynamics, self._typical = system, Dynamics(system), typical
        self._start = Stage(load, vector)

    def stages(self, target: float, is_watched: Callable[[int], bool]) -> Iterator[Stage]:
        """Up to the load `target`. One lies just past the zero of each margin whose place `is_watched`."""
        stage = self._start
        for _ in range(MAX_JUMPS):
            departure = stage
            for departure in self._smooth_stages(stage, target, is_watched):
                yield departure
            if departure.load >= target:
                return
            for stage in self._jump(departure):
                yield stage
            yield (stage := Stage(stage.load, stage.vector))
        raise SolverError(f"the state has jumped {MAX_JUMPS} times by a load of {stage.load:g}")

    def _smooth_stages(
        self, start: Stage, target: float, is_watched: Callable[[int], bool]
    ) -> Iterator[Stage]:
        """Until the path folds, ends, or sets off an event."""
        system = self._system
        discretes = tuple(start.vector[system.known.discretes].tolist())
        path = Continuation(
            Newton(self._dynamics.without_rates(start.vector), TOLERANCE),
            lambda load: Conditions(common_load=load, discretes=discretes),
            self._typical,
            start.vector,
            has_hysteresis=True,
        )
        with suppress(SolverError):
            point = path.point(start.load, start.vector.copy())
            while point.load < target and not self._due(point.vector).any():
                for after in path.follow(point, target):
                    if is_fold := after.direction < 0:
                        after = located_fold(path, point, after, target)[0]
                    first = self._first_zero(path, point, after, is_watched)
                    yield Stage(first.load, (point := first).vector)
                    if first is not after or self._due(point.vector).any():
                        break
                    if is_fold:
                        return

    def _first_zero(
        self, path: Continuation, before: Point, after: Point, is_watched: Callable[[int], bool]
    ) -> Point:
        """The point just past the first watched margin or event between the two, or else `after`."""
        system = self._system
        margins, events = system.margins, system.events
        places = [i for i in np.flatnonzero(margins(after.vector) <= 0).tolist() if is_watched(i)]
        places = [i for i, value in zip(places, margins(before.vector)[places], strict=True) if value > 0]
        due = self._due(after.vector)
        if not (places or due.any()) or after.load - before.load <= ROOT_TOLERANCE * after.load:
            return after
        nearest = [before, after]

        def lowest(load: float) -> float:
            known = next((point for point in nearest if point.load == load), None)
            point = known or path.step_to(nearest[0], load)
            value = float(np.append(margins(point.vector)[places], -events(point.vector)[due]).min())
            nearest[value <= 0] = point
            return value or -np.finfo(float).tiny

        try:
            brentq(lowest, before.load, after.load, xtol=ROOT_TOLERANCE * after.load)
        except SolverError:  # The path may end at the zero itself.
            if nearest[0] is not before:
                return nearest[0]
            closer = next(path.follow(before, (before.load + after.load) / 2))
            if closer.direction < 0:
                raise
            return self._first_zero(path, before, closer, is_watched)
        return nearest[1]

    def _due(self, vector: Array) -> NDArray[np.bool_]:
        events = self._system.events
        return (events(vector) > 0) & events.would_change(vector, only_discretes=True)

    def _jump(self, departure: Stage) -> Iterator[Stage]:
        dynamics, vector = self._dynamics, departure.vector.copy()
        load = departure.load + BRIDGE * (departure.load or BRIDGE * self._typical)
        self._system.events.fire(vector, self._due(vector), only_discretes=True)
        dynamics.apply(vector, Conditions(common_load=load))
        is_nonlinear, sizes = self._system.is_nonlinear[dynamics.slots], dynamics.sizes(vector)
        for vector in settling(dynamics, vector):  # noqa: B020
            change = np.abs((vector - departure.vector)[dynamics.slots] / sizes)[is_nonlinear]
            yield Stage(load, vector, departure, bool(change.max(initial=0) > LONGEST_STEP))
