"""What every transient study does: build a system, check its mesh against the run, and finish the run."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from cryonet.compiler.system import System
from cryonet.errors import CryonetError, SolverError
from cryonet.network.flat import FlatNetwork, listing
from cryonet.network.site import Plan
from cryonet.results.solutions import Run, Solution
from cryonet.solvers.integration.trajectory import Trajectory
from cryonet.studies.options import checked_resolution
from cryonet.studies.review import OwnResults, overriding

# By the name of a component: what its `review_mesh` has found.
Met = dict[str, dict[str, Any]]
S = TypeVar("S", bound=Solution)
MOST_MESHES = 8


def transient_system(
    flat: FlatNetwork,
    resolution: float,
    driven: Sequence[int] = (),
    *,
    met: Mapping[str, Mapping[str, Any]] | None = None,
    **plan_options: Any,
) -> System:
    resolution = checked_resolution(resolution)
    plan = Plan(flat, transient=True, resolution=resolution, met=dict(met or {}), **plan_options)
    system = System(plan, is_steady=False, driven=driven)
    system.check_structure()
    return system


def finished(trajectory: Trajectory) -> Run:
    """The run. If it left a range or failed, that error is raised, with the run so far as its `run`."""
    failure, trajectory.failure = trajectory.failure, None
    run = Run(trajectory)
    if failure is None and not np.isfinite(last := trajectory.vector_of(trajectory.last)).all():
        system = trajectory.system
        names = system.flat.names(system.layout.owner[~np.isfinite(last[: system.layout.size])])
        failure = SolverError(f"The solution is not finite at {names or 'some term of its equations'}.")
    if failure is None:
        return run
    if run.limited_by:
        crossed = f"{run.limited_by!r} had crossed its limit ({run.mechanism}) at {run.limit_time:.6g} s."
        failure = type(failure)(f"{failure} {crossed}")
    failure.run = run
    raise failure


def with_checked_mesh(attempt: Callable[[Met], S], met: Met | None = None) -> S:
    """Repeat `attempt(met)` until no component finds that its mesh was built for something else.

    What they find is added to `met`, which a search can keep for its next trial. A run that stopped with an
    error is checked too, since the mesh may be the cause.
    """
    met = {} if met is None else met
    for count in range(1, MOST_MESHES + 1):
        failure = None
        try:
            solution = attempt(met)
        except CryonetError as error:
            if error.run is None:
                raise
            failure, solution = error, error.run
        found = mesh_reviews(solution)
        if not found or count == MOST_MESHES:
            break
        for name, values in found.items():
            met[name] = {**met.get(name, {}), **values}
    if failure:
        raise failure
    if found:
        solution.notes.append(
            f"After {MOST_MESHES} tries, the mesh of {listing(map(repr, found))} is still not fit for the "
            "solution. Compare it with one at a higher resolution."
        )
    return solution


def mesh_reviews(solution: Solution) -> Met:
    """What each component met, where its mesh was not fit for that."""
    system, found = solution._system, {}
    for i in overriding(system, "review_mesh"):
        component = system.flat.components[i]
        peak = OwnResults(solution, component.name).peak
        if (met := component.review_mesh(peak, system.plan.site(i))) is not None:
            found[component.name] = met
    return found
