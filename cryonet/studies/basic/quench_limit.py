"""The steady load at which a conductor quenches."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.margins import Limit
from cryonet.compiler.system import System
from cryonet.errors import LimitError, ModelError, ParameterError, SolverError, warn
from cryonet.language.signals import Step
from cryonet.media import Quenchable
from cryonet.network.flat import FlatNetwork, listing
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.progress import shows_progress
from cryonet.reports import Report, ScalarResult, with_unit
from cryonet.results.solutions import State
from cryonet.solvers.continuation.past_limits import RampPastLimits, Stage
from cryonet.solvers.initialisation.initial import initial_vector
from cryonet.studies.basic.critical import CriticalLoad, first_limit
from cryonet.studies.basic.driven_load import DrivenLoad, Paths
from cryonet.studies.options import checked_flag, checked_resolution
from cryonet.studies.review import reviewed

SHARING, RUNAWAY = "current sharing", "thermal runaway"
# The ramp past the first limit begins at this share of it.
START = 0.9
# The network is built for this multiple of the load, and again whenever the ramp gets there.
HEADROOM = 4.0
# As a multiple of the load that was given, or of the first limit: the ramp ends there.
HORIZON = 1e6
# The steady and the transient equations may disagree by this share on where a limit lies.
SAME_LIMIT = 0.02


class EarlierLimit(NamedTuple):
    """A margin that ran out on the way: at which load, whose it is, and how."""

    value: float
    limited_by: str
    mechanism: str


@dataclass(frozen=True, repr=False)
class QuenchLimit(ScalarResult):
    """The `value` of the load, in its `unit`, at which the conductor `limited_by` quenches.

    `state` is the last steady state, and `power`, in W, is what all loads supply there. `earlier_limits` are
    those that were passed on the way, in order.
    """

    value: float
    unit: str
    limited_by: str
    mechanism: str
    state: State
    earlier_limits: list[EarlierLimit]
    paths: tuple[str, ...]
    notes: list[str] = field(default_factory=list)

    @property
    def power(self) -> float:
        return self.state.energy.supplied

    def _report(self) -> Report:
        rows = [("limited by", f"{self.limited_by} ({self.mechanism})")]
        rows += [
            (f"at {_shown(value, self.unit)}", f"{name} ({how})") for value, name, how in self.earlier_limits
        ]
        title = f"Quench limit of {listing(self.paths, 3)}: {_shown(self.value, self.unit)}"
        return Report(title, [*rows, ("energy", str(self.state.energy))], self.notes)


@shows_progress("Quench limit")
def quench_limit(
    network: Network, load: Paths, *, proportional: bool = False, resolution: float = 1.0
) -> QuenchLimit:
    """The steady value of a load, such as "cable.heat_load", at which a conductor begins to share current.

    The load rises slowly from zero, past the lambda point and into film boiling. `load` and `proportional`
    are as in `critical_load`. If the load is a current, it rises on above the critical current, until the
    conductor's cooling reaches its limit, as at DNB, or its temperature runs away.
    """
    driven = DrivenLoad(network, load, checked_flag(proportional, "proportional"))
    resolution = checked_resolution(resolution)
    if not _conductors(FlatNetwork.of(network)):
        raise ModelError(
            "The network has no conductor that could quench. critical_load() finds its first limit."
        )
    if driven.is_current:
        return _Ramp(driven, resolution, None).result()
    first = first_limit(driven, resolution)
    plan = first.state._system.plan
    if uncooled := [i for i in driven.gains if plan.settings[i].get("is_isolated")]:
        raise ModelError(f"Any steady load quenches {plan.flat.names(uncooled)}, since nothing cools it.")
    if first.limited_by is None:
        raise _never_quenches(driven, "no margin runs out, however large it is")
    if first.mechanism != SHARING:
        return _Ramp(driven, resolution, first).result()
    notes = reviewed(first.state).notes
    return QuenchLimit(
        first.value, first.unit, first.limited_by, SHARING, first.state, [], driven.paths, notes
    )


class _Ramp:
    """The search beyond the `first` limit or, for a current, from zero."""

    def __init__(self, driven: DrivenLoad, resolution: float, first: CriticalLoad | None) -> None:
        self._driven, self._resolution, self._first = driven, resolution, first
        self._typical = (first and first.value) or driven.first_trial
        self._earlier: list[EarlierLimit] = []

    def result(self) -> QuenchLimit:
        top = self._typical
        while top < HORIZON * self._typical:
            top *= max(HEADROOM, top / self._typical)
            if found := self._up_to(top):
                return found
        raise _never_quenches(self._driven, f"nothing has by {_shown(top, self._driven.unit)}")

    def _up_to(self, top: float) -> QuenchLimit | None:
        first, self._system = self._first, (system := self._built_for(top))
        start = START * first.value if first else 0.0
        vector = initial_vector(system, Conditions(common_load=start), starts=False)
        self._earlier = (
            [EarlierLimit(first.value, str(first.limited_by), str(first.mechanism))] if first else []
        )
        stage = Stage(start, system.complete(vector))
        ramp = RampPastLimits(system, stage.vector, start, self._typical)
        try:
            for stage in ramp.stages(top, self._is_new):
                if found := self._quench_at(stage):
                    return found
                if violation := system.ranges.violation(stage.vector):
                    at = _shown(stage.load, self._driven.unit)
                    raise _never_quenches(self._driven, f"at {at} the model ends first. {violation}")
        except SolverError as failure:
            at = _shown(stage.load, self._driven.unit)
            raise SolverError(f"No steady state was found above a load of {at}: {failure}.") from None
        return None

    def _built_for(self, top: float) -> System:
        driven = self._driven
        if driven.is_current:  # A field that follows the current is given for the current at the start.
            initial = driven.first_trial if self._field_follows() else 0.0
            flat = driven.flat_at(Step(top, start=1.0, initial=initial))
        else:
            flat = driven.flat_at(top)
        flat = flat.replacing({i: c.replace(**c.coarsening(None)) for i, c in _conductors(flat).items()})
        plan = Plan(flat, transient=True, resolution=self._resolution)
        system = System(plan, is_steady=False, driven=driven.gains, load=driven.parameters)
        system.check_structure()
        return system

    def _field_follows(self) -> bool:
        flat = self._driven.flat_at(self._typical)
        following = [i for i in _conductors(flat) if vars(flat.components[i]).get("field_follows_current")]
        if in_circuit := [i for i in following if vars(flat.components[i])["current"] is None]:
            raise ParameterError(
                f"The field of {flat.names(in_circuit)} follows a current that starts at zero here. "
                "Give its field as a Reading of the current, times a factor."
            )
        return bool(following)

    def _named(self, limit: Limit) -> tuple[str, str]:
        return self._system.flat.components[limit.component].name, limit.mechanism

    def _is_new(self, place: int) -> bool:
        named = self._named(self._system.margins.limit_at(place))
        return all(named != earlier[1:] for earlier in self._earlier)

    def _quench_at(self, stage: Stage) -> QuenchLimit | None:
        """The result, if this stage is the quench. Any other limit that it has passed is noted."""
        margins = self._system.margins
        values = margins(stage.vector)
        passed = [margins.limit_at(i) for i in np.argsort(values)[: (values <= 0).sum()].tolist()]
        sharing = next((limit for limit in passed if limit.mechanism == SHARING), None)
        steady = stage.departure or stage
        if sharing and self._driven.is_current and not stage.load:
            raise LimitError(f"{self._system.flat.components[sharing.component]} is normal with no current.")
        if sharing and self._driven.is_current and stage.is_far:
            return self._result(steady, sharing._replace(mechanism=RUNAWAY), is_jump=False)
        for limit in passed:
            if self._driven.is_current and limit.mechanism != SHARING:
                return self._result(steady, limit, is_jump=False)
            if (self._driven.is_current or limit.mechanism != SHARING) and self._is_new(limit.place):
                self._earlier.append(EarlierLimit(steady.load, *self._named(limit)))
        if sharing and not self._driven.is_current:
            return self._result(steady, sharing, is_jump=stage.is_far)
        return None

    def _result(self, stage: Stage, limit: Limit, is_jump: bool) -> QuenchLimit:
        system, value, driven = self._system, stage.load, self._driven
        if self._first and abs(value / self._first.value - 1) < SAME_LIMIT and is_jump:
            value = self._first.value
        discretes = tuple(stage.vector[system.known.discretes].tolist())
        state = State(system, stage.vector, Conditions(common_load=stage.load, discretes=discretes))
        notes = list(reviewed(state, quiet=True).notes)
        warn(notes)
        if is_jump:
            notes.append("At this load the state jumps past current sharing. `state` is the one before that.")
        earlier = sorted(each._replace(value=min(each.value, value)) for each in self._earlier)
        return QuenchLimit(value, driven.unit, *self._named(limit), state, earlier, driven.paths, notes)


def _conductors(flat: FlatNetwork) -> dict[int, Quenchable]:
    return {i: part for i, part in enumerate(flat.components) if isinstance(part, Quenchable)}


def _never_quenches(driven: DrivenLoad, cause: str) -> LimitError:
    return LimitError(f"The load {listing(driven.paths, 3)} never quenches a conductor: {cause}.")


def _shown(value: float, unit: str) -> str:
    return with_unit(value, unit.replace("^", "")) if unit and math.isfinite(value) else f"{value:.4g}"
