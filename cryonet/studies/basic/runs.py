"""What every transient study does: build a system, check its mesh against the run, and finish the run."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from cryonet.compiler.system import System
from cryonet.errors import CryonetError, SolverError
from cryonet.mesh import SolutionSoFar
from cryonet.moved import feedback_of_review_mesh
from cryonet.network.flat import FlatNetwork, listing
from cryonet.network.site import Plan
from cryonet.results.solutions import Run, Solution, State
from cryonet.solvers.integration.trajectory import Trajectory
from cryonet.studies.options import checked_resolution
from cryonet.studies.review import OwnResults, overriding

# By the name of a component: its mesh feedback.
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


def finished(*legs: Trajectory) -> Run:
    """The run. If it left a range or failed, that error is raised, with the run so far as its `run`."""
    trajectory = legs[-1]
    failure, trajectory.failure = trajectory.failure, None
    run = Run(*legs)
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
    """Repeat the steady solve `attempt(met)` until each component finds its mesh fit for the solution.

    Their feedback is added to `met`, which a search can keep for its next trial. A run adapts its mesh as it
    goes, and is repeated only for a component that overrides the released hook `review_mesh`.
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
    """The feedback of each component whose mesh is not fit for the solution."""
    found = feedback_of_review_mesh(solution)
    if not isinstance(solution, State):
        return found
    system = solution._system
    for i in overriding(system, "adapt_mesh"):
        component = system.flat.components[i]
        read = OwnResults(solution, component.name)
        if (values := component.adapt_mesh(SolutionSoFar(read, read), system.plan.site(i))) is not None:
            found[component.name] = values | found.get(component.name, {})
    return found
