"""Pseudo-arclength continuation (Keller) of the steady states in their load.

A step predicts along the tangent and corrects on the hyperplane normal to it, so it passes a fold. A step
that is long, or that ends at a given load, corrects at that load instead.

Where pressures decide the flows, one load may have several steady states, and a long step could land on any.
There a step must keep the flows near the tangent, and the sign of the Jacobian's determinant may change only
at a fold. Elsewhere a step is as long as Newton's method allows.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.orientation import Orientation
from cryonet.solvers.nonlinear.newton import Newton

# Arclength counts the relative change of the fastest monitored unknown, and that of the load times this.
LOAD_WEIGHT = 0.3
LONGEST_STEP, SHORTEST_STEP, CORNER_STEP = 0.3, 1e-6, 1e-3
# The relative error that the predictor may make in a monitored unknown.
PREDICTOR_ERROR = 0.1
# A step that changes the load by more than this share is long.
LONG_STEP = 0.1
# Of its scale, and of the typical load: a flow and the load count as no smaller than this.
SMALL_FLOW, SMALL_LOAD = 1e-2, 1e-6
CORRECTOR_ITERATIONS, CORRECTOR_TOLERANCE = 12, 1e-8
MAX_STEPS = 1000


class Bifurcation(SolverError):
    """Beyond the last point the states are unstable, although the load could go on rising."""


@dataclass
class Point:
    """A steady state. Its `direction` is 1 where the load rises along the path, and -1 where it falls."""

    load: float
    vector: Array
    direction: int = 1
    derivative: Array | None = None  # Of the unknowns by the load, once it has been needed.
    orientation: Orientation | None = None  # Only where the flows can branch.


def can_branch(system: System) -> bool:
    """Whether any flow is decided by pressures: at a fork, or between two that are given."""
    if not system.hints.has_role("carrier")[system.unknowns].any():
        return False
    return bool(
        system.flat.degree.max() > 2 or system.known.mask[system.hints.has_role("pressure")].sum() > 1
    )


class Continuation:
    """The path from the solution `rest` at zero load.

    `conditions` gives those of each load, and `typical` is a load that the network might bear. The
    `monitored` unknowns measure the arclength: the flows if they can branch, or else all nonlinear ones.
    A system that `has_hysteresis` apart from its flows takes short steps too, and all are monitored.
    """

    def __init__(
        self,
        newton: Newton,
        conditions: Callable[[float], Conditions],
        typical: float,
        rest: Array,
        *,
        has_hysteresis: bool = False,
    ) -> None:
        self.newton, self.conditions, self.typical = newton, conditions, typical
        self.system = system = newton.system
        self.branches = can_branch(system)
        self._stays_near = self.branches or has_hysteresis
        self._watches_flows = self.branches and not has_hysteresis
        is_monitored = system.hints.has_role("carrier") if self._watches_flows else system.is_nonlinear
        self.monitored = np.flatnonzero(is_monitored[system.unknowns])
        self.monitored_slots = system.unknowns[self.monitored]
        self._rest = rest
        self._latest: Point | None = None  # The point that Newton's factors belong to.

    @cached_property
    def origin(self) -> Point:
        return self.point(0.0, self._rest.copy())

    def follow(self, point: Point, target: float) -> Iterator[Point]:
        """The points along the path, through any folds, until it rises to the load `target`."""
        length = math.inf
        for _ in range(MAX_STEPS):
            if point.load == target:
                return
            after, length = self._longest_step(point, length, target)
            length = 2 * max(length if point.load else self.distance(after, point), SHORTEST_STEP)
            yield (point := after)
        raise SolverError(f"continuation does not reach the load in {MAX_STEPS} steps")

    def step(self, point: Point, length: float, target: float = math.inf) -> Point:
        """The point at this arclength, or at the load `target` if that comes first. It may fail."""
        change = point.direction * length / self.speed(point)
        if point.load + change >= target:
            return self.step_to(point, target)
        if change > LONG_STEP * point.load:
            return self.step_to(point, point.load + change)
        predicted, normal = self._along_tangent(point, change), self._normal(point)
        after = self.correct(predicted, point.load + change, normal)
        if after.load > target:
            raise SolverError("the step passes its target")
        ascent = normal @ np.append(self.derivative(after)[self.monitored], 1.0)
        after.direction = point.direction if ascent > 0 else -point.direction
        return self._checked(point, predicted, after)

    def step_to(self, point: Point, load: float) -> Point:
        """The point at a given load, on the same side of any fold. It may fail."""
        if self._stays_near:
            predicted, iterations = self._along_tangent(point, load - point.load), CORRECTOR_ITERATIONS
        else:
            predicted, iterations = self._along_power_law(point, load), 5 * CORRECTOR_ITERATIONS
        if point.load and abs(load / point.load - 1) > 0.02:
            self.newton.factors = None
        vector = predicted.copy()
        self.system.known.apply(vector, self.conditions(load))
        self.newton.solve(vector, iterations=iterations)
        after = self.point(load, vector)
        after.direction = point.direction
        return self._checked(point, predicted, after) if self._stays_near else after

    def correct(self, predicted: Array, load: float, normal: Array) -> Point:
        """The solution on a hyperplane through the prediction, by Newton's method with Keller's bordering.

        `normal` has an entry for each monitored unknown, and then one for the load.
        """
        slots, vector, previous = self.system.unknowns, predicted.copy(), math.inf
        with np.errstate(all="ignore"):
            for count in range(CORRECTOR_ITERATIONS):
                residual, by_load = self.residuals(load, vector)
                factors = self.newton.factorise(vector)
                step, derivative = -factors.solve(residual), -factors.solve(by_load)
                rise = -(normal[:-1] @ step[self.monitored]) / (
                    normal[:-1] @ derivative[self.monitored] + normal[-1]
                )
                step += rise * derivative
                error = np.abs(step / (np.abs(vector[slots]) + self.system.hints.scale[slots])).max()
                vector[slots] += step
                load += float(rise)
                if not load > 0 or (count > 3 and not error < previous):
                    break
                if max(error, abs(rise) / load) <= CORRECTOR_TOLERANCE:
                    return self.point(load, vector)
                previous = error
        self.newton.factors = None
        error_by_row = np.nan_to_num(np.abs(residual / factors.row_scale), nan=np.inf)
        culprits = self.newton.culprits(error_by_row >= 0.3 * error_by_row.max())
        raise SolverError(f"Newton's method does not converge at {culprits}")

    def derivative(self, point: Point) -> Array:
        """That of the unknowns by the load."""
        if point.derivative is None:
            point.derivative = np.zeros(0)
            if self.system.unknowns.size:
                with np.errstate(all="ignore"):
                    _, by_load = self.residuals(point.load, vector := point.vector.copy())
                    is_latest = point is self._latest and self.newton.factors is not None
                    factors = self.newton.factors if is_latest else None
                    point.derivative = -(factors or self.newton.factorise(vector)).solve(by_load)
        return point.derivative

    def sizes(self, point: Point) -> Array:
        """What the changes of the monitored unknowns are relative to."""
        floor = (SMALL_FLOW if self._watches_flows else 1.0) * self.system.hints.scale[self.monitored_slots]
        return np.abs(point.vector[self.monitored_slots]) + floor

    def distance(self, point: Point, other: Point) -> float:
        change = (other.vector - point.vector)[self.monitored_slots] / self.sizes(point)
        return math.hypot(np.abs(change).max(initial=0), (other.load - point.load) * self._per_load(point))

    def changing_most(self, point: Point, other: Point) -> str:
        """The name of the component whose monitored unknown differs most between the two."""
        return self._owner(np.abs(other.vector - point.vector)[self.monitored_slots] / self.sizes(point))

    def _longest_step(self, point: Point, length: float, target: float) -> tuple[Point, float]:
        """The next point and the length of the step to it, which is shortened until it succeeds."""
        speed, fastest = self.speed(point), self._fastest(point)
        if point.direction > 0:
            length = min(length, (1 + 1e-9) * (target - point.load) * speed)
        if fastest and (self._stays_near or point.direction * length <= LONG_STEP * point.load * speed):
            length = min(length, LONGEST_STEP * speed / fastest)
        if point.direction < 0:
            length = min(length, point.load * speed / 2)
        failure: SolverError | None = None
        while failure is None or length >= (SHORTEST_STEP if point.load else SMALL_LOAD**0.5):
            try:
                return self.step(point, length, target), length
            except SolverError as error:
                # Beside a singular Jacobian the corrector fails too, which must not hide the cause.
                if length >= CORNER_STEP or not isinstance(failure, Bifurcation):
                    failure = error
            length /= 4
        if self.branches and not isinstance(failure, Bifurcation):
            with suppress(SolverError):
                return self._round_corner(point, target), CORNER_STEP
        raise failure

    def _round_corner(self, point: Point, target: float) -> Point:
        """A step along the tangent just beyond a kink, at which the path turns by more than a right angle."""
        change = point.direction * CORNER_STEP / 10 / self.speed(point)
        beyond = self.point(point.load + change, self._along_tangent(point, change))
        crossings = self._crossings(point, beyond)
        if crossings > 1:
            raise SolverError("several flows turn at once")
        direction = -point.direction if crossings else point.direction
        turned = replace(beyond, load=point.load, vector=point.vector, direction=direction)
        return self.step(turned, CORNER_STEP, target)

    @staticmethod
    def _crossings(point: Point, other: Point) -> int:
        assert point.orientation and other.orientation
        return point.orientation.crossings_to(other.orientation)

    def _checked(self, point: Point, predicted: Array, after: Point) -> Point:
        error = np.abs(after.vector - predicted)[self.monitored_slots] / self.sizes(point)
        if error.max(initial=0) > PREDICTOR_ERROR:
            raise SolverError(f"the steady state jumps at {self._owner(error)}")
        if self.branches and self._crossings(point, after) != (after.direction != point.direction):
            raise Bifurcation(f"the flow at {self.changing_most(point, after)} becomes unstable")
        return after

    def _owner(self, values: Array) -> str:
        return self.system.flat.names(self.system.layout.owner[self.monitored_slots[[values.argmax()]]])

    def point(self, load: float, vector: Array) -> Point:
        """The point of a solution."""
        self._latest = point = Point(load, vector)
        if self.branches:
            with np.errstate(all="ignore"):
                _, by_load = self.residuals(load, vector)
                point.orientation = Orientation(self.system, vector)
                point.derivative = -point.orientation.solve(by_load)
        self.system.complete(vector)
        return point

    def residuals(self, load: float, vector: Array) -> tuple[Array, Array]:
        """The residual and its derivative by the load. The vector is left updated for this load."""
        increment = 1e-6 * max(load, 1e-3 * self.typical * (load == 0))
        self.system.known.apply(vector, self.conditions(load + increment))
        shifted = self.newton.residual(vector)
        self.system.known.apply(vector, self.conditions(load))
        residual = self.newton.residual(vector)
        return residual, (shifted - residual) / increment

    def _per_load(self, point: Point) -> float:
        return LOAD_WEIGHT / (point.load + SMALL_LOAD * self.typical)

    def _rates(self, point: Point) -> Array:
        """The relative change of each monitored unknown for each unit of load."""
        if not point.load and not self._stays_near:  # At rest, a power law has no finite derivative.
            return np.zeros(self.monitored.size)
        return self.derivative(point)[self.monitored] / self.sizes(point)

    def _fastest(self, point: Point) -> float:
        return float(np.abs(self._rates(point)).max(initial=0))

    def speed(self, point: Point) -> float:
        """The arclength for each unit of load."""
        return math.hypot(self._fastest(point), self._per_load(point))

    def _normal(self, point: Point) -> Array:
        """The tangent, with weights by which a flow through many cells counts only once."""
        rates = self._rates(point)
        weight = self._fastest(point) ** 2 / (rates @ rates or 1.0)
        return np.append(weight * rates / self.sizes(point), self._per_load(point) ** 2)

    def _along_tangent(self, point: Point, change: float) -> Array:
        vector = point.vector.copy()
        vector[self.system.unknowns] += change * self.derivative(point)
        return vector

    def _along_power_law(self, point: Point, load: float) -> Array:
        """The tangent in the logarithms of the load and of each unknown's rise: exact for a power law."""
        slots, vector = self.system.unknowns, point.vector.copy()
        if point.load:
            rise = vector[slots] - self._rest[slots]
            power = np.clip(ratio(point.load * self.derivative(point), rise), 0.0, 3.0)
            vector[slots] = self._rest[slots] + rise * (load / point.load) ** power
        return vector


def ratio(numerator: Array, denominator: Array) -> Array:
    """1 where the denominator is zero."""
    return np.divide(numerator, denominator, out=np.ones_like(numerator), where=denominator != 0)
