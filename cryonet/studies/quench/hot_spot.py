"""How hot a quench becomes while the current is dumped."""

import math
from dataclasses import dataclass, field

import numpy as np

from cryonet.errors import LimitError, ParameterError
from cryonet.language.curve import Array
from cryonet.language.signals import Signal
from cryonet.language.units import to_positive
from cryonet.network.network import Network
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.trial import HORIZON, Subject
from cryonet.studies.review import reviewed, warn

# In front lengths: the zone that is ignited.
ZONE = 16.0
# In K: where the conductor's tables end.
MELTED = 1300.0


@dataclass(frozen=True, repr=False)
class HotSpot(Reported):
    """`value` in K: the highest temperature, reached at `time`."""

    value: float
    time: float
    conductor: str
    history: Run
    notes: list[str] = field(default_factory=list)

    def __float__(self) -> float:
        return self.value

    def _report(self) -> Report:
        rows = [("reached at", with_unit(self.time, "s")), ("energy", str(self.history.energy))]
        return Report(f"Hot spot of {self.conductor}: {self.value:.4g} K", rows, self.notes)


def hot_spot_temperature(
    network: Network, of: Names = None, *, t_end: float | None = None, resolution: float = 1.0
) -> HotSpot:
    """The peak temperature of a quench that starts at t = 0, while the current follows its signal.

    Without `t_end`, the run lasts until the current has died away, as it does in `Exponential.dump`.
    """
    subject = Subject(network, of, resolution)
    scales, current = subject.scales(), subject.conductor.current
    final = current(math.inf) if isinstance(current, Signal) else current
    if subject.current == 0 or (t_end is None and final != 0):
        raise ParameterError(
            f"{subject.conductor} needs a current that is dumped, such as "
            "Exponential.dump(500, start=0.01, tau=0.1), or else the study needs t_end."
        )
    if isinstance(current, Signal) and current(0.0) == 0:
        raise ParameterError(
            f"{subject.conductor} carries no current at t = 0, when it quenches. "
            "Exponential.dump holds a current until its decay starts."
        )
    zone = min(ZONE * scales.front_length, subject.conductor.length)
    # The hot spot does not feel how fast the fronts run, so they are not resolved.
    trial = subject.trial(current=current, resolved_length=zone, **subject.ignition(scales, zone))
    most = 0.0

    def is_over(t: float, vector: Array) -> bool:
        nonlocal most
        if trial.T(vector).max() > MELTED:
            raise LimitError(
                f"{subject.conductor} passes {MELTED:g} K, and so melts, after {with_unit(t, 's')}."
            )
        heat = trial.joule_heat(vector).max()
        most = max(most, heat)
        return t_end is None and t >= trial.quiet_from and heat <= 1e-4 * most

    history = reviewed(
        trial.run(is_over, trial.quiet_from + HORIZON if t_end is None else to_positive(t_end, "s", "t_end"))
    )
    peaks = history[f"{subject.conductor.name}.T"].max(axis=1)
    recovered = ["It never grows hotter than the disturbance that starts the quench leaves it."]
    unfinished = ["It is still heating at t_end, so its peak comes later and is higher."]
    unfinished *= bool(
        t_end is not None and peaks[-1] > 1.0001 * np.interp(0.95 * history.t[-1], history.t, peaks)
    )
    warn(unfinished)
    notes = history.notes + unfinished + recovered * bool(peaks.max() <= 1.01 * scales.T_ignition)
    return HotSpot(
        float(peaks.max()), float(history.t[peaks.argmax()]), subject.conductor.name, history, notes
    )
