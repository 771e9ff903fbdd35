"""The steady states that a flow network passes through as its load rises slowly.

Where pressures decide the flows, one load may have several steady states, and a long step can land on any.
So each step must keep the flows near their tangent, and must not pass a singular Jacobian, beyond which the
states are unstable. An end of the branch is only reported once such states have been found beside it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.linear.factors import Factors, Linearisation
from cryonet.solvers.nonlinear.newton import Newton

# The shares of itself by which a flow may change in one step, and by which it may miss its tangent.
LONGEST_STEP, LARGEST_MISS = 0.3, 0.1
# Of its scale: a flow counts as no smaller than this.
SLOW_FLOW = 1e-2
# Of the load: where steps have become shorter, a flow takes its place as what is stepped.
SHORTEST_STEP = 1e-5
# The changes of that flow. A fold that is over within them is a ripple of the mesh.
DETOUR = (1e-3, 3e-3, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2)
# Where no flow falls, as when a thermosiphon begins to flash, a fold is a harmless jump to a faster flow.
# These changes follow it, each to at most this multiple of the load.
SURGE, SURGE_RISE = tuple(np.geomspace(0.25, 50, 40).tolist()), 2.0
MAX_STEPS = 1000
# Of its scale: a flow this slow is at rest, and the first point of a circulation has the second.
AT_REST, FIRST_CIRCULATION = 1e-3, 2e-2


class Fold(SolverError):
    """No steady state continues the branch past the last `Point` that was given."""


@dataclass
class Point:
    load: float
    vector: Array
    response: Array  # The slope of the core's unknowns by the load.
    orientation: int
    flow_response: Array  # How the flows answer a fixed disturbance of all equations.

    def is_across_from(self, other: "Point") -> bool:
        """Whether a singular Jacobian lies between the two.

        Like channels turn unstable together. That may keep the determinant's sign, but reverses the response.
        """
        return self.orientation != other.orientation or bool(self.flow_response @ other.flow_response < 0)


def can_branch(system: System) -> bool:
    """Whether any flow is decided by pressures: at a fork, or between two that are given."""
    if not system.hints.has_role("carrier")[system.unknowns].any():
        return False
    return bool(
        system.flat.degree.max() > 2 or system.known.mask[system.hints.has_role("pressure")].sum() > 1
    )


def orientation(system: System, vector: Array) -> int:
    """The sign of the determinant of the Jacobian at an updated vector."""
    matrix = system.jacobian(system.slopes(vector)) @ diags_array(system.hints.scale[system.unknowns])
    try:
        lu = splu((diags_array(1 / abs(matrix).sum(axis=1)) @ matrix).tocsc(), relax=1, panel_size=2)
    except RuntimeError as error:
        raise SolverError("the Jacobian is singular") from error
    count = matrix.shape[0]
    permutation = csr_array((np.ones(count), (lu.perm_r, lu.perm_c)))
    swaps = count - connected_components(permutation, directed=False)[0]
    return -1 if (swaps + (lu.U.diagonal() < 0).sum()) % 2 else 1


class Branch:
    """`conditions` gives those of each load, and `typical` is a load that the network might bear."""

    def __init__(self, newton: Newton, conditions: Callable[[float], Conditions], typical: float) -> None:
        self._newton, self._conditions, self._typical = newton, conditions, typical
        self._system = system = newton.system
        self._flows = np.flatnonzero(system.hints.has_role("carrier")[system.unknowns])
        self._flow_slots = system.unknowns[self._flows]
        self._disturbance = np.random.default_rng(0).standard_normal(system.unknowns.size)

    def point(self, load: float, vector: Array) -> Point:
        """The point of a solution."""
        with np.errstate(all="ignore"):
            factors, _, response = self._linearise(load, vector)
            flow_response = factors.solve(self._disturbance * factors.row_scale)[self._flows]
            sign = orientation(self._system, vector)
        scale = self._system.hints.scale[self._flow_slots]
        return Point(load, self._system.complete(vector), response, sign, flow_response / scale)

    def follow(self, point: Point, target: float) -> Iterator[Point]:
        """The points on the way up to the load `target`. After a detour, the last may lie beyond it."""
        stride, turns = math.inf, False
        if point.load == 0 and (started := self._circulating(point, target)):
            point = started
            yield point
        for _ in range(MAX_STEPS):
            if point.load >= target:
                return
            speed = np.abs(point.response[self._flows] / self._flow_sizes(point)).max()
            stride = min(stride, LONGEST_STEP / speed if speed else math.inf)
            if stride < SHORTEST_STEP * max(point.load, SHORTEST_STEP * self._typical):
                point, stride = self._detour(point, turns), math.inf
            else:
                after = self._step(point, min(point.load + stride, target))
                turns = after is not None and after.is_across_from(point)
                if after is None or turns:
                    stride = min(stride, target - point.load) / 3
                    continue
                point, stride = after, 2 * stride
            yield point
        raise SolverError(f"the steady state could not be followed in {MAX_STEPS} steps")

    def _circulating(self, rest: Point, target: float) -> Point | None:
        """The first point, if the load sets still fluid in motion.

        Such a flow grows as a root of the load, and could also run backward. So it is not stepped to from
        rest: the slope at rest gives its direction, and the load is found that drives a slow flow that way.
        """
        scale = self._system.hints.scale[self._flow_slots]
        is_still = np.abs(rest.vector[self._flow_slots]) < AT_REST * scale
        if not is_still.any():
            return None
        response = self._buoyant_response(rest, is_still)
        speeds = np.where(is_still, response / scale, 0.0)
        fastest = int(np.abs(speeds).argmax())
        if abs(speeds[fastest]) * target < FIRST_CIRCULATION:
            return None
        guess = replace(rest, vector=rest.vector.copy())
        guess.vector[self._flow_slots] += FIRST_CIRCULATION / abs(speeds[fastest]) * response
        try:
            return self._pinned(guess, self._flows[fastest], guess.vector[self._flow_slots[fastest]], target)
        except SolverError:
            return None

    def _buoyant_response(self, rest: Point, is_still: NDArray[np.bool_]) -> Array:
        """The slope of the flows by the load, if they carried nothing along.

        With what they carry, a state of rest may be unstable, and its slope then points the wrong way.
        """
        system, vector = self._system, rest.vector.copy()
        vector[self._flow_slots[is_still]] = 0.0  # Their drift is only an error of the mesh.
        _, _, response = self._linearise(rest.load, vector)
        jacobian = system.jacobian(system.slopes(vector))
        entries = jacobian.tocoo()
        carrier, carried, pressure = (
            system.hints.has_role(role)[system.unknowns][entries.col]
            for role in ("carrier", "carried", "pressure")
        )
        transport = np.setdiff1d(entries.row[carried], entries.row[pressure])
        entries.data = np.where(carrier & np.isin(entries.row, transport), 0.0, entries.data)
        try:
            frozen = Factors(entries.tocsc(), system.hints.scale[system.unknowns])
        except SolverError:
            return response[self._flows]
        return frozen.solve(jacobian @ response)[self._flows]

    def _flow_sizes(self, point: Point) -> Array:
        return np.abs(point.vector[self._flow_slots]) + SLOW_FLOW * self._system.hints.scale[self._flow_slots]

    def _solve(self, near: Point, load: float) -> Point:
        vector = near.vector.copy()
        vector[self._system.unknowns] += (load - near.load) * near.response
        self._system.known.apply(vector, self._conditions(load))
        self._newton.factors = None
        self._newton.solve(vector, iterations=15)
        return self.point(load, vector)

    def _step(self, point: Point, load: float) -> Point | None:
        try:
            after = self._solve(point, load)
        except SolverError:
            return None
        change = (after.vector - point.vector)[self._flow_slots]
        miss = np.abs(change - (load - point.load) * point.response[self._flows]) / self._flow_sizes(point)
        return after if miss.max() <= LARGEST_MISS else None

    def _detour(self, point: Point, turns: bool) -> Point:
        """A point at a higher load, reached by stepping the flow that changes fastest.

        `turns` says whether an unstable state has been found beside `point` already.
        """
        speeds = point.response[self._flows] / self._flow_sizes(point)
        fastest = int(np.abs(speeds).argmax())
        place, reach = self._flows[fastest], math.copysign(self._flow_sizes(point)[fastest], speeds[fastest])
        start, latest = point.vector[self._flow_slots[fastest]], point
        growth = speeds * np.sign(point.vector[self._flow_slots])
        only_grows = growth.min() > -0.01 * growth.max()
        for share in DETOUR + SURGE if only_grows else DETOUR:
            try:
                rise = SURGE_RISE if share in SURGE else 1 + LARGEST_MISS
                highest = rise * max(latest.load, point.load * only_grows) + SHORTEST_STEP * self._typical
                latest = self._pinned(latest, place, start + share * reach, highest)
            except SolverError:
                continue
            if latest.is_across_from(point):
                turns = True
            elif latest.load > (1 + SHORTEST_STEP) * point.load:
                return latest
        owner = self._system.flat.names(self._system.layout.owner[self._flow_slots[[fastest]]])
        if turns:
            raise Fold(f"the flow at {owner} runs away under a higher load")
        raise SolverError(f"the flow at {owner} could not be followed to a higher load")

    def _pinned(self, near: Point, place: int, value: float, highest: float) -> Point:
        """The solution, at a load below `highest`, in which one unknown has a given value."""
        slots, vector, load = self._system.unknowns, near.vector.copy(), near.load
        with np.errstate(all="ignore"):
            for _ in range(20):
                _, step, response = self._linearise(load, vector)
                rise = (value - vector[slots[place]] - step[place]) / response[place]
                step += rise * response
                vector[slots] += step
                load += rise
                if not 0 <= load < highest:
                    break
                if (np.abs(step) <= 1e-8 * (np.abs(vector[slots]) + self._system.hints.scale[slots])).all():
                    return self.point(float(load), vector)
        raise SolverError("no state has that flow")

    def _linearise(self, load: float, vector: Array) -> tuple[Linearisation, Array, Array]:
        """The Jacobian's factors, Newton's step at this load, and the slope by the load."""
        newton, nudge = self._newton, 1e-5 * max(load, 1e-3 * self._typical)
        self._system.known.apply(vector, self._conditions(load + nudge))
        shifted = newton.residual(vector)
        self._system.known.apply(vector, self._conditions(load))
        residual = newton.residual(vector)
        factors = newton.factorise(vector)
        return factors, -factors.solve(residual), -factors.solve(shifted - residual) / nudge
