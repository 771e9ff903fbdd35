"""How fast a normal zone spreads or shrinks."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from cryonet.errors import LimitError, ModelError, ParameterError
from cryonet.language import Array
from cryonet.media import BURNT
from cryonet.network.network import Network
from cryonet.progress import shows_progress
from cryonet.reports import Report, with_unit
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.result import QuenchResult, Remark, studied
from cryonet.studies.quench.subject import Subject
from cryonet.studies.quench.trial import Trial, Watcher

# In front lengths: half of the zone that is ignited, and how far its front is then followed.
HALF_ZONE, TRAVEL = 16.0, 12.0
# A conductor with less than this share of the room wanted has no front to speak of.
LEAST_ROOM = 0.15
# In front times: a front that has not gone its way by then is measured where it is.
PATIENCE = 3000.0
# In K: a run ends here, so that its last step is still within the materials' data.
HOTTEST = 0.95 * BURNT


@dataclass(frozen=True, repr=False)
class Propagation(QuenchResult):
    """`value` in m/s, of one front: negative when the normal zone shrinks."""

    value: float
    conductor: str
    _run: Callable[[], Run] = field(compare=False)

    @cached_property
    def history(self) -> Run:
        """The run in which the fronts were followed."""
        return self._run()

    def _report(self) -> Report:
        return self._report_with(f"Propagation velocity of {self.conductor}", [], "m/s")


@shows_progress("Propagation velocity")
def propagation_velocity(network: Network, of: Names = None, *, resolution: float = 1.0) -> Propagation:
    """The speed of the fronts of a long normal zone, over the last third of their way.

    The current and the field are held at their peaks. A field that varies along the conductor is taken at
    its `disturbance_position` or, without one, where it is highest.
    """
    return studied(Subject(network, of, resolution).settled(), _velocity)


def _velocity(subject: Subject) -> Propagation:
    subject = subject.uniform()
    scales = subject.scales()
    if subject.current == 0:
        raise ParameterError(f"{subject} carries no current, so it has no normal zone to propagate.")
    wanted = 2 * (HALF_ZONE + 2 * TRAVEL) * scales.front_length
    length = subject.room_for(scales, wanted)
    if length < LEAST_ROOM * wanted:
        raise ModelError(
            f"{subject} is too short for a front to form: "
            f"make it {wanted:.2g} m long, or at least {LEAST_ROOM * wanted:.2g} m."
        )
    unit = scales.front_length * min(length / wanted, 1.0)
    whole = subject.with_changes(
        length=length,
        resolved_length=2 * (HALF_ZONE + TRAVEL + 3) * unit,
        **subject.ignition(scales, 2 * HALF_ZONE * unit),
    )
    followed = whole.halved(scales)
    front = followed.followed_by(partial(_Front, unit=unit))
    history = front.history
    history.notes += front.review() + front.doubts()
    if subject.assembly is not None:
        history.notes.append(
            Remark(
                "Its expanding coolant pushes the front, so the speed changes as the zone grows. This is the "
                f"speed {with_unit(history.t[-1], 's')} after {with_unit(2 * HALF_ZONE * unit, 'm')} were "
                "made normal. hot_spot_temperature follows a whole quench."
            )
        )
    run = partial(_history, whole, unit, history if followed is whole else None)
    return Propagation(
        front.speed(1 / 3), subject.name, run, notes=history.notes, figures=subject.figures(history)
    )


def _history(subject: Subject, unit: float, known: Run | None) -> Run:
    """If only half of the conductor was followed, the whole run is made when it is asked for."""
    if known is not None:
        return known
    front = subject.followed_by(partial(_Front, unit=unit))
    front.history.notes += front.review()
    return front.history


class _Front(Watcher):
    """Notes how far a front has gone, until that is far enough or the conductor behind it burns."""

    def __init__(self, trial: Trial, unit: float) -> None:
        self._scales, self._unit = trial.probe.scales, unit
        super().__init__(trial, trial.quiet_from + PATIENCE * self._scales.front_time)
        self._times, self._travel, self._hottest = [0.0], [0.0], 0.0

    def is_over(self, t: float, vector: Array) -> bool:
        if t < self.trial.quiet_from:
            return False
        probe, scales = self.trial.probe, self._scales
        T = probe.T(vector)
        normal = probe.length_above(T - (scales.T_sharing + scales.T_critical) / 2)
        self._times.append(t)
        self._travel.append(normal / probe.fronts - HALF_ZONE * self._unit)
        self._hottest = T.max()
        return abs(self._travel[-1]) >= TRAVEL * self._unit or self._hottest > HOTTEST

    def speed(self, share: float) -> float:
        """The mean speed over the last `share` of the way or, if that takes longer, of the time."""
        t, x = np.array(self._times), np.array(self._travel)
        earlier = np.flatnonzero((np.abs(x - x[-1]) >= share * abs(x[-1])) | (t <= (1 - share) * t[-1]))
        return float((x[-1] - x[earlier[-1]]) / (t[-1] - t[earlier[-1]]))

    def doubts(self) -> list[str]:
        scales, overall, last = self._scales, self.speed(2 / 3), self.speed(1 / 3)
        if self._hottest > HOTTEST and self._travel[-1] < self._unit:
            raise LimitError(
                f"{self.trial.probe.conductor} passes {HOTTEST:g} K before a front has formed. "
                f"Its data end at {BURNT:g} K."
            )
        if last < 0 and self._hottest < scales.T_critical:
            return [
                "The normal zone cools as a whole, and has no fronts: "
                "this is only the rate at which it vanishes."
            ]
        if abs(last - overall) > 0.03 * abs(last) + 1e-3 * scales.front_length / scales.front_time:
            return [
                f"The front does not settle: {overall:.3g} m/s over the last two thirds of its way, "
                f"and {last:.3g} m/s over the last third."
            ]
        return []
