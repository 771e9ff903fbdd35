"""A transient under each component's own load."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.compiler.system import System
from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.language.units import magnitude_in, to_float, to_positive
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.progress import shows_progress
from cryonet.reports import with_unit
from cryonet.results.solutions import Run, State
from cryonet.solvers.initialisation.axes import meshes_of
from cryonet.solvers.initialisation.initial import (
    Start,
    start_from_rest,
    steady_start,
)
from cryonet.solvers.integration.steppers import Method
from cryonet.studies.basic.adaptive import AdaptiveRun
from cryonet.studies.basic.continuation import continued, with_earlier_loads
from cryonet.studies.basic.long_tables import with_tables_thinned
from cryonet.studies.basic.runs import Met, transient_system, with_checked_mesh
from cryonet.studies.options import checked_flag, integrator_options, with_start_temperature
from cryonet.studies.review import reviewed

# Of the run's end time: output times may lie this far outside the run, as rounding leaves them.
ROUNDING = 1e-9
# The default tolerances. Waves are followed at second order, at which a finer one costs far more.
RTOL, RTOL_OF_WAVES = 1e-6, 1e-4


@shows_progress("Run")
def simulate(
    network: Network,
    t_end: float,
    *,
    t_eval: ArrayLike | None = None,
    start: str | Run | State = "rest",
    T_start: float | None = None,
    stop_at_limit: bool = False,
    resolution: float = 1.0,
    rtol: float = RTOL,
    method: Method = "BDF",
    every_row: bool = False,
) -> Run:
    """Follow the network in time, up to `t_end` in s.

    With `start="rest"` it begins at t = 0 with all loads off and every `T_start` in force; with "steady",
    in the steady state under the loads just before t = 0. `start` may also be a steady state, or a run,
    which it continues from `run.t[-1]`. The network may have changed since. `T_start`, in K, goes with
    "rest", and is for each part that has none of its own.

    It reports at `t_eval`, or else at every step. A limit that is crossed is reported and warned of, and
    ends the run only if `stop_at_limit`. A state outside the range of its properties raises `LimitError`,
    whose `run` is the run so far. The noise in a long table is averaged, unless `every_row`.

    `method` is "BDF", which takes scipy's for a small network of solids and He II, and otherwise our own;
    "DAE", for our own in any case; "Radau"; or one of scipy's solver classes.
    `rtol` is 1e-6 by default, and 1e-4 with pressure waves. A run of so many cells and steps that it would
    fill the memory reports only at every second step, or every fourth, and so on.
    """
    t_end, setup = (
        to_positive(t_end, "s", "t_end"),
        RunSetup(network, start, T_start, resolution, rtol, method),
    )
    if t_end <= setup.t_start:
        raise ParameterError(
            f"t_end must lie after the end of start, {setup.t_start:g} s, but got {t_end:g} s. "
            "The clock goes on from the earlier run."
        )
    options: dict[str, Any] = setup.options | {"t_eval": _output_times(t_eval, setup.t_start, t_end)}
    options["stop_at_limit"] = checked_flag(stop_at_limit, "stop_at_limit")
    flat, remarks = setup.flat, list[str]()
    if not checked_flag(every_row, "every_row"):
        flat, remarks = with_tables_thinned(flat, setup.t_start, t_end)

    def attempt(met: Met) -> Run:
        run = AdaptiveRun(setup.system(flat, met), partial(start_of, origin=setup.origin), **options)
        run.advance(t_end)
        return run.run()

    run = with_checked_mesh(attempt, setup.earlier_feedback())
    reviewed(run, [] if stop_at_limit else crossing_notes(run))
    run.notes += remarks
    return run


class RunSetup:
    """The arguments that say how a run begins and how it is integrated, checked."""

    def __init__(
        self, network: Network, start: Any, T_start: Any, resolution: float, rtol: float, method: Method
    ) -> None:
        self.origin = origin = _checked_start(start)
        if T_start is not None and origin != "rest":
            raise ParameterError("T_start and start each say how the run begins: give only one of them.")
        self._earlier = origin if isinstance(origin, State) and origin.t is not None else None
        self.t_start = float(self._earlier.t or 0.0) if self._earlier else 0.0
        self._T_start, self._resolution = T_start, resolution
        self.flat = self.flattened(network)
        is_default = rtol is RTOL
        if is_default and any(component.component_record.has_waves for component in self.flat.components):
            rtol = RTOL_OF_WAVES
        self.options: dict[str, Any] = integrator_options(rtol, method) | {"t_start": self.t_start}

    def flattened(self, network: Network) -> FlatNetwork:
        return with_start_temperature(FlatNetwork.of(network), self._T_start)

    def earlier_feedback(self) -> Met:
        known = self._earlier._system.plan.met if self._earlier else {}
        return {name: dict(values) for name, values in known.items()}

    def system(self, flat: FlatNetwork, met: Met) -> System:
        if isinstance(self.origin, State):
            flat = with_earlier_loads(flat.started_like(self.origin._system.flat), self.origin)
        meshes = meshes_of(self._earlier._system) if self._earlier else None
        return transient_system(flat, self._resolution, met=met, earlier=meshes)


def crossing_notes(run: Run) -> list[str]:
    """The models of a coolant past its limit are rough. A dry conductor's hold through its quench."""
    if not run.limited_by or run._system.margins.mechanisms == {"current sharing"}:
        return []
    flat, plan = run._system.flat, run._system.plan
    index = flat.index[run.limited_by]
    note = f"{run.limited_by!r} crossed its limit ({run.mechanism}) at {with_unit(run.limit_time, 's')}."
    if any(plan.coolants[i] for i in np.flatnonzero(flat.piece == flat.piece[index])):
        return [f"{note} The models of what follows, such as film boiling and recovery, are rougher."]
    return [note]


def _checked_start(start: Any) -> str | State:
    if isinstance(start, Run):
        return start.state_at()
    if isinstance(start, State) or (isinstance(start, str) and start in ("rest", "steady")):
        return start
    given = repr(start) if isinstance(start, str) else f"a {type(start).__name__}"
    raise ParameterError(f"start must be 'rest', 'steady', a run or a steady state, not {given}.")


def start_of(system: System, origin: str | State) -> Start:
    if isinstance(origin, State):
        return continued(origin, system)
    return start_from_rest(system) if origin == "rest" else steady_start(system)


def _output_times(t_eval: ArrayLike | None, t_start: float, t_end: float) -> Array | None:
    if t_eval is None:
        return None
    given = magnitude_in(t_eval, "s", "t_eval")
    try:
        if isinstance(given, list | tuple) or np.asarray(given).dtype.kind in "mMO":
            # Its items may be time differences or quantities.
            given = [to_float(time, "s", "t_eval") for time in given]
        times = np.array(given, dtype=float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise ParameterError("t_eval must be a sequence of times.") from error
    within = np.clip(times, t_start, t_end)
    is_inside = times.size and (np.abs(within - times) <= ROUNDING * t_end).all()
    if times.ndim != 1 or not (is_inside and (np.diff(within) > 0).all()):
        raise ParameterError(f"t_eval must be increasing times from {t_start:g} to t_end, {t_end:g} s.")
    return within
