"""What a normal zone does once it is there: spread, shrink, or heat up."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from cryonet.errors import LimitError, ModelError, ParameterError
from cryonet.language.curve import Array
from cryonet.language.signals import Signal
from cryonet.language.units import to_positive
from cryonet.network.network import Network
from cryonet.reports import Report, Reported, with_unit
from cryonet.studies.options import Names
from cryonet.studies.quench_trial import CERTAIN_ADVANCE, HORIZON, Subject
from cryonet.studies.results import Run
from cryonet.studies.review import reviewed, warn

# In front lengths: half of the zone that is ignited, and how far its front is then followed.
HALF_ZONE, TRAVEL = 16.0, 12.0
RECOVERY_HALF_ZONE = 8.0
# A conductor with less than this share of the room wanted has no front to speak of.
LEAST_ROOM = 0.15
# In front times: a front that has not gone its way by then is measured where it is.
PATIENCE = 3000.0
# In K: where the conductor's tables end.
MELTED = 1300.0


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
    subject = Subject(network, of, resolution)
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
            f"{subject.conductor} is too short for a front to form: make it {wanted:.2g} m long, or at least {LEAST_ROOM * wanted:.2g} m."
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
            f"The front does not settle: {overall:.3g} m/s over the last two thirds of its way, and {last:.3g} m/s over the last third."
        ]
    warn(notes)
    return Propagation(last, subject.conductor.name, history, history.notes + notes)


def _speed(times: list[float], travel: list[float], share: float) -> float:
    """The mean speed over the last `share` of the way or, if that takes longer, of the time."""
    t, x = np.array([0.0, *times]), np.array([0.0, *travel])
    earlier = np.flatnonzero((np.abs(x - x[-1]) >= share * abs(x[-1])) | (t <= (1 - share) * t[-1]))
    return float((x[-1] - x[earlier[-1]]) / (t[-1] - t[earlier[-1]]))


@dataclass(frozen=True, repr=False)
class RecoveryCurrent(Reported):
    """`value` in A: up to it, a long normal zone recovers from its cold ends (Maddock's criterion).

    Up to `stekly`, the conductor recovers even if all of it is normal.
    """

    value: float
    stekly: float
    critical_current: float
    conductor: str
    notes: list[str] = field(default_factory=list)

    def __float__(self) -> float:
        return self.value

    def _report(self) -> Report:
        rows = [
            ("without cold ends (Stekly)", with_unit(self.stekly, "A")),
            ("critical current", with_unit(self.critical_current, "A")),
        ]
        return Report(
            f"Cold-end recovery current of {self.conductor}: {with_unit(self.value, 'A')}", rows, self.notes
        )


def recovery_current(
    network: Network, of: Names = None, *, tolerance: float = 0.005, resolution: float = 1.0
) -> RecoveryCurrent:
    """The highest currents at which a normal zone recovers, each found to `tolerance` from transients."""
    tolerance = max(to_positive(tolerance, "", "tolerance"), 1e-4)
    subject = Subject(network, of, resolution)
    rest, name = subject.scales(0.0), subject.conductor.name
    critical, histories = rest.critical_current, []
    if rest.most_cooling == 0:
        return RecoveryCurrent(0.0, 0.0, critical, name, ["Without cooling, no normal zone recovers."])

    def recovers(current: float, has_cold_ends: bool) -> bool:
        scales = subject.scales(current)
        length = zone = subject.conductor.length
        mesh = (
            {"cells": subject.conductor.cells or (2 if scales.is_alone else 20)}
            if "cells" in subject.conductor.arguments
            else {}
        )
        if has_cold_ends:
            resolved = 2 * (RECOVERY_HALF_ZONE + CERTAIN_ADVANCE + 2) * scales.front_length
            length, mesh = subject.room_for(scales, 1.5 * resolved), {"resolved_length": resolved}
            zone = min(2 * RECOVERY_HALF_ZONE * scales.front_length, length / 2)
        try:
            outcome = subject.trial(
                current=current, length=length, **mesh, **subject.ignition(scales, zone)
            ).outcome()
        except LimitError:  # Other loads have used up this current's margin.
            return False
        if not outcome.quenches:
            histories[:] = [outcome.history]
        return not outcome.quenches

    highest = critical * (1 - tolerance)
    stekly = _highest(lambda current: recovers(current, False), 1e-3 * critical, highest, tolerance)
    cold_end = (
        _highest(lambda current: recovers(current, True), stekly or 1e-3 * critical, highest, tolerance)
        or stekly
    )
    notes = [note for history in histories for note in reviewed(history).notes]
    notes += ["It recovers at every current up to the critical one."] * (cold_end == highest)
    cold_end, stekly = (critical if current == highest else current for current in (cold_end, stekly))
    return RecoveryCurrent(cold_end, stekly, critical, name, notes)


def _highest(holds: Callable[[float], bool], lowest: float, highest: float, tolerance: float) -> float:
    """Where a test stops holding: 0 if it was never seen to hold, and `highest` if never seen to fail."""
    low, high = lowest, highest
    while high > low * (1 + tolerance):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if holds(middle) else (low, middle)
    return highest if high == highest else 0.0 if low == lowest else math.sqrt(low * high)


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
            f"{subject.conductor} needs a current that is dumped, such as Exponential.dump(500, start=0.01, tau=0.1), "
            "or else the study needs t_end."
        )
    zone = min(2 * RECOVERY_HALF_ZONE * scales.front_length, subject.conductor.length)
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
    notes = history.notes + recovered * bool(peaks.max() <= 1.01 * scales.T_ignition)
    return HotSpot(
        float(peaks.max()), float(history.t[peaks.argmax()]), subject.conductor.name, history, notes
    )
