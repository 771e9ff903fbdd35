"""The steady states that a slow ramp of the load passes through.

At a fold the network jumps. The path leads there through unstable states, which the ramp leaves out.
"""

from collections.abc import Iterator

import numpy as np

from cryonet.errors import SolverError
from cryonet.solvers.continuation.arclength import Bifurcation, Continuation, Point
from cryonet.solvers.continuation.circulation import first_circulation

# A jump in which a flow falls by more than this share is a flow excursion. Smaller ones are harmless, as when
# a thermosiphon begins to flash, or come from the mesh, as boiling spreads cell by cell.
EXCURSION = 0.2
# The share of the load to which a fold is located, and by which the ramp lands beyond it.
FOLD_TOLERANCE = 1e-6
# A path that falls to this share of a fold's load is not coming back.
LOST = 1e-2


class Fold(SolverError):
    """The stable states end at the last point that the ramp gave."""


def ramp(path: Continuation, point: Point, target: float, *, through_excursions: bool) -> Iterator[Point]:
    """The points up to the load `target`, each at a higher load than the one before."""
    if point.load == 0 and (started := first_circulation(path, target)):
        yield (point := started)
    while point.load < target:
        try:
            for after in path.follow(point, target):
                if after.direction < 0:
                    break
                yield (point := after)
            else:
                return
        except Bifurcation as error:
            raise Fold(str(error)) from None
        point, after = located_fold(path, point, after, target)
        yield point
        if point.load < target:
            landing = min((1 + 10 * FOLD_TOLERANCE) * max(point.load, after.load), target)
            yield (point := _after_jump(path, point, after, landing, through_excursions))


def is_excursion(path: Continuation, before: Point, after: Point) -> bool:
    """Whether a flow has collapsed between the two."""
    flows = before.vector[path.monitored_slots]
    fall = np.sign(flows) * (flows - after.vector[path.monitored_slots]) / path.sizes(before)
    return path.branches and bool(fall.max() > EXCURSION)


def located_fold(path: Continuation, before: Point, after: Point, target: float) -> tuple[Point, Point]:
    """The points on either side of the fold between these two, by bisection of the arclength."""
    length = path.distance(before, after)
    while before.load < target and length / path.speed(before) > FOLD_TOLERANCE * before.load:
        length /= 2
        try:
            middle = path.step(before, length, target)
        except SolverError:
            continue
        before, after = (middle, after) if middle.direction > 0 else (before, middle)
    return before, after


def _after_jump(
    path: Continuation, fold: Point, point: Point, load: float, through_excursions: bool
) -> Point:
    """Where the path next rises to this load."""
    unstable = point
    try:
        for point in path.follow(unstable, load):
            if point.load < LOST * load or (not through_excursions and is_excursion(path, fold, point)):
                break
        else:
            return point
    except SolverError:
        pass
    raise Fold(f"the state of {path.changing_most(fold, point)} runs away under a higher load")
