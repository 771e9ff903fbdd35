"""The load at which the first margin of a steady system reaches zero, or at which the stable states end.

The continuation goes from trial to trial. Each margin is extrapolated as a power of the load, which gives the
next trial. For a power law with one bath that is exact; elsewhere a bracket keeps it safe.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.margins import Limit
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.arclength import Continuation, Point, ratio
from cryonet.solvers.continuation.equilibrium import solve_steady
from cryonet.solvers.continuation.ramp import Fold, ramp
from cryonet.solvers.nonlinear.newton import Newton

TOLERANCE = 1e-9
# A margin this far below zero at rest is a violation; one nearer is rounding at an exact limit.
VIOLATION = 1e-9
# The state jumps past a limit if it does so within this share of the load, from this share of each margin.
JUMP_TOLERANCE, JUMP_MARGIN = 1e-4, 1e-2
MAX_TRIALS = 200
MAX_FACTOR = 1e3
# In margins at rest. A trial so far past a limit has lost its small differences, and is no initial guess.
FAR_BEYOND = 1e6
# If no margin has run out by this multiple of the first trial, none will.
HORIZON = 1e12
FOLD = "loss of the steady state"


@dataclass
class LimitLoad:
    load: float
    vector: Array
    limit: Limit | None  # None if no margin ever runs out.
    is_jump: bool = False  # The steady state ends, or jumps, before the margin reaches zero.
    discretes: tuple[float, ...] | None = None


class _Trial(NamedTuple):
    point: Point
    margins: Array

    @property
    def load(self) -> float:
        return self.point.load


def find_limit(newton: Newton, conditions: Callable[[float], Conditions], first_trial: float) -> LimitLoad:
    """`conditions` gives those of each load. A margin that is negative at zero load gives a negative load."""
    system = newton.system
    rest = solve_steady(newton, conditions(0.0))
    at_rest = system.margins(rest)
    if not at_rest.size:
        return LimitLoad(math.inf, rest, None)
    if at_rest.min() <= 0:
        return LimitLoad(-1.0 if at_rest.min() < -VIOLATION else 0.0, rest, system.margins.smallest(at_rest))
    return _Search(Continuation(newton, conditions, first_trial, rest), at_rest).run()


class _Search:
    """It keeps the highest safe trial, the one before that, the latest, and the lowest unsafe load."""

    def __init__(self, path: Continuation, at_rest: Array) -> None:
        self._path, self._margins, self._at_rest = path, path.system.margins, at_rest
        self._before = self._safe = self._latest = _Trial(path.origin, at_rest)
        self._unsafe = math.inf

    def run(self) -> LimitLoad:
        load = self._path.typical
        for count in range(MAX_TRIALS):
            try:
                self._go_to(load)
            except SolverError as failure:
                return self._at_end_of_path(failure)
            latest, safe = self._latest, self._safe
            proposal = self._next_load(latest)
            is_at_zero = abs(latest.margins.min()) < 10 * TOLERANCE
            if is_at_zero and abs(proposal - latest.load) <= TOLERANCE * latest.load:
                return LimitLoad(latest.load, latest.point.vector, self._margins.smallest(latest.margins))
            if (
                self._unsafe - safe.load
                <= (JUMP_TOLERANCE if self._has_margin_left else TOLERANCE) * safe.load
            ):
                return self._ended()
            if safe.load > HORIZON * self._path.typical:
                return LimitLoad(math.inf, self._path.origin.vector, None)
            is_slow = count > 6 and count % 2 == 1
            is_inside = safe.load < proposal < self._unsafe
            load = proposal if is_inside and not is_slow else _between(safe.load, self._unsafe)
        raise SolverError(
            f"The search for the limit did not converge; the last safe load was {self._safe.load:g}."
        )

    @property
    def _has_margin_left(self) -> bool:
        return bool((self._safe.margins > JUMP_MARGIN * self._at_rest).all())

    def _go_to(self, load: float) -> None:
        """Back from the latest trial if one step will do, or else up from the safe one while it is safe."""
        path, latest = self._path, self._latest
        is_far = (latest.margins < -FAR_BEYOND * self._at_rest).any()
        if latest is not self._safe and not (is_far or path.branches):
            with suppress(SolverError):
                self._is_safe(path.step_to(latest.point, load))
                return
        if latest is not self._safe:
            path.newton.factors = None
        for point in ramp(path, self._safe.point, load, through_excursions=False):
            if not self._is_safe(point):
                return

    def _is_safe(self, point: Point) -> bool:
        """Note a trial."""
        self._latest = trial = _Trial(point, self._margins(point.vector))
        if trial.margins.min() <= 0:
            self._unsafe = point.load
        elif point is not self._safe.point:
            self._before, self._safe = self._safe, trial
        return bool(trial.margins.min() > 0)

    def _at_end_of_path(self, failure: SolverError) -> LimitLoad:
        safe = self._safe
        if not safe.load:
            raise SolverError(f"No steady state was found under any load: {failure}.") from None
        if self._path.branches and not isinstance(failure, Fold) and self._has_margin_left:
            raise SolverError(
                f"No steady state was found above a load of {safe.load:g}: {failure}."
            ) from None
        return self._ended()

    def _ended(self) -> LimitLoad:
        safe = self._safe
        if not self._has_margin_left:
            return LimitLoad(safe.load, safe.point.vector, self._margins.smallest(safe.margins))
        limit = self._collapsing() if self._path.branches else self._margins.smallest(safe.margins)
        return LimitLoad(safe.load, safe.point.vector, limit._replace(mechanism=FOLD), is_jump=True)

    def _collapsing(self) -> Limit:
        """Just before a fold: the margin that changes fastest, of those whose own flow falls fastest."""
        system, before, last = self._path.system, self._before, self._safe
        slots = system.hints.with_role("carrier")
        earlier, later = np.abs(before.point.vector[slots]), np.abs(last.point.vector[slots])
        fall = np.zeros(len(system.flat.components))
        np.maximum.at(fall, system.layout.owner[slots], 1 - ratio(later, earlier))
        fall = fall[self._margins.owners]
        change = np.abs(last.margins - before.margins) * (fall >= fall.max() / 2)
        return self._margins.limit_at(int(change.argmax()))

    def _next_load(self, trial: _Trial) -> float:
        path, at_rest, step = self._path, self._at_rest, 1e-6
        shifted = trial.point.vector.copy()
        shifted[path.system.unknowns] += step * trial.load * path.derivative(trial.point)
        path.system.known.apply(shifted, path.conditions(trial.load * (1 + step)))
        used = at_rest - trial.margins
        power = ratio((trial.margins - path.system.margin_values(shifted)) / step, used)
        falling = used > 1e-13
        if not falling.any():
            return trial.load * MAX_FACTOR
        # Rounding spoils the derivative of a margin that has hardly moved, so such margins are left out.
        falling &= used / at_rest >= 1e-3 * (used / at_rest).max()
        growth = np.log(at_rest[falling] / used[falling]) / np.clip(power[falling], 0.2, 50)
        return trial.load * math.exp(np.clip(growth.min(), -math.log(MAX_FACTOR), math.log(MAX_FACTOR)))


def _between(low: float, high: float) -> float:
    return 2 * low if math.isinf(high) else math.sqrt(low * high) if low else high / 10
