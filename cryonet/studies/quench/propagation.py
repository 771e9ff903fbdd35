"""How fast a normal zone spreads or shrinks."""

from dataclasses import dataclass, field

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language.curve import Array
from cryonet.network.network import Network
from cryonet.reports import Report, Reported
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.trial import Subject
from cryonet.studies.review import reviewed, warn

# In front lengths: half of the zone that is ignited, and how far its front is then followed.
HALF_ZONE, TRAVEL = 16.0, 12.0
# A conductor with less than this share of the room wanted has no front to speak of.
LEAST_ROOM = 0.15
# In front times: a front that has not gone its way by then is measured where it is.
PATIENCE = 3000.0


@dataclass(frozen=True, repr=False)
class Propagation(Reported):
    """`value` in m/s, of one front: negative when the normal zone shrinks."""

    value: float
    conductor: str
    history: Run
    notes: list[str] = field(default_factory=list)

    def __float__(self) -> float:
        return self.value

    def _report(self) -> Report:
        return Report(f"Propagation velocity of {self.conductor}: {self.value:.4g} m/s", notes=self.notes)


def propagation_velocity(network: Network, of: Names = None, *, resolution: float = 1.0) -> Propagation:
    """The speed of the fronts of a long normal zone, over the last third of their way.

    A current that is a signal is held at its peak.
    """
    subject = Subject(network, of, resolution).settled()
    scales = subject.scales()
    if subject.current == 0:
        raise ParameterError(
            f"{subject.conductor} carries no current, so it has no normal zone to propagate."
        )
    wanted = 2 * (HALF_ZONE + 2 * TRAVEL) * scales.front_length
    length = subject.room_for(scales, wanted)
    unit = scales.front_length * min(length / wanted, 1.0)
    if length < LEAST_ROOM * wanted:
        raise ModelError(
            f"{subject.conductor} is too short for a front to form: "
            f"make it {wanted:.2g} m long, or at least {LEAST_ROOM * wanted:.2g} m."
        )
    resolved = 2 * (HALF_ZONE + TRAVEL + 3) * unit
    trial = subject.trial(
        length=length, resolved_length=resolved, **subject.ignition(scales, 2 * HALF_ZONE * unit)
    )
    level, times, travel = (scales.T_sharing + scales.T_critical) / 2, [], []

    def has_arrived(t: float, vector: Array) -> bool:
        if t >= trial.quiet_from:
            times.append(t)
            travel.append(trial.length_above(trial.T(vector), level) / 2 - HALF_ZONE * unit)
        return bool(travel) and abs(travel[-1]) >= TRAVEL * unit

    history = reviewed(trial.run(has_arrived, trial.quiet_from + PATIENCE * scales.front_time))
    overall, last = (_speed(times, travel, share) for share in (2 / 3, 1 / 3))
    notes = []
    if last < 0 and history[f"{subject.conductor.name}.T"][-1].max() < scales.T_critical:
        notes = [
            "The normal zone cools as a whole, and has no fronts: this is only the rate at which it vanishes."
        ]
    elif abs(last - overall) > 0.03 * abs(last) + 1e-3 * scales.front_length / scales.front_time:
        notes = [
            f"The front does not settle: {overall:.3g} m/s over the last two thirds of its way, "
            f"and {last:.3g} m/s over the last third."
        ]
    warn(notes)
    return Propagation(last, subject.conductor.name, history, history.notes + notes)


def _speed(times: list[float], travel: list[float], share: float) -> float:
    """The mean speed over the last `share` of the way or, if that takes longer, of the time."""
    t, x = np.array([0.0, *times]), np.array([0.0, *travel])
    earlier = np.flatnonzero((np.abs(x - x[-1]) >= share * abs(x[-1])) | (t <= (1 - share) * t[-1]))
    return float((x[-1] - x[earlier[-1]]) / (t[-1] - t[earlier[-1]]))
