"""A transient under each component's own load."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.language.signals import JUST_BEFORE_START
from cryonet.language.units import magnitude_in, to_positive
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.reports import with_unit
from cryonet.results.solutions import Run
from cryonet.solvers.initial import initial_vector
from cryonet.solvers.transient import Integration, Trajectory
from cryonet.studies.options import checked_resolution, integrator_options
from cryonet.studies.review import check_physical, reviewed


def simulate(
    network: Network,
    t_end: float,
    *,
    t_eval: ArrayLike | None = None,
    start: str = "rest",
    stop_at_limit: bool = False,
    resolution: float = 1.0,
    rtol: float = 1e-6,
    method: str = "BDF",
) -> Run:
    """Follow the network from t = 0 to `t_end`, in s.

    With `start="rest"` it begins with all heat loads off and every `T_start` in force; with "steady", in
    the steady state under the loads just before t = 0. It reports at `t_eval`, or else at every step. A
    limit that is crossed is reported and warned of, and ends the run only if `stop_at_limit`.
    """
    t_end = to_positive(t_end, "s", "t_end")
    if start not in ("rest", "steady"):
        raise ParameterError(f"start must be 'rest' or 'steady', not {start!r}.")
    options = integrator_options(rtol, method)
    options["t_eval"] = _output_times(t_eval, t_end)
    system = transient_system(FlatNetwork.of(network), resolution)
    conditions = Conditions(JUST_BEFORE_START, share=float(start == "steady"))
    vector = initial_vector(system, conditions, starts=start == "rest")
    run = finished(Integration(system, vector, stop_at_limit=stop_at_limit, **options).run(t_end))
    crossed = (
        f"{run.limited_by!r} crossed its limit ({run.mechanism}) at {with_unit(run.limit_time, 's')}. "
        "The models of what follows, such as film boiling and recovery, are rougher."
    )
    return reviewed(run, [crossed] * bool(run.limited_by and not stop_at_limit))


def transient_system(flat: FlatNetwork, resolution: float, driven: Any = ()) -> System:
    plan = Plan(flat, transient=True, resolution=checked_resolution(resolution))
    system = System(plan, is_steady=False, driven=driven)
    system.check_structure()
    return system


def finished(trajectory: Trajectory) -> Run:
    check_physical(trajectory.system, trajectory.last_vector)
    return Run(trajectory)


def _output_times(t_eval: ArrayLike | None, t_end: float) -> Array | None:
    if t_eval is None:
        return None
    given = magnitude_in(t_eval, "s", "t_eval")
    try:
        times = np.array(given, dtype=float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise ParameterError("t_eval must be a sequence of times.") from error
    if times.ndim != 1 or not (
        times.size and times[0] >= 0 and times[-1] <= t_end and (np.diff(times) > 0).all()
    ):
        raise ParameterError(f"t_eval must be increasing times from 0 to t_end, {t_end:g} s.")
    return times
