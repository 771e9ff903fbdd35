"""The currents up to which a normal zone recovers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from cryonet.errors import LimitError
from cryonet.language.units import to_positive
from cryonet.network.network import Network
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.trial import CERTAIN_ADVANCE, EVEN_CELLS, FREE_ADVANCE, Outcome, Subject
from cryonet.studies.review import reviewed

# In front lengths: half of the zone that is ignited.
HALF_ZONE = 8.0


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
    subject = Subject(network, of, resolution).settled()
    rest, name = subject.scales(0.0), subject.conductor.name
    critical = rest.critical_current
    histories: list[Run] = []
    if rest.most_cooling == 0:
        return RecoveryCurrent(0.0, 0.0, critical, name, ["Without cooling, no normal zone recovers."])

    def recovers(current: float, has_cold_ends: bool) -> bool:
        try:
            outcome = _ignited(subject, current, has_cold_ends)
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


def _ignited(subject: Subject, current: float, has_cold_ends: bool) -> Outcome:
    """What becomes of a long normal zone or, without cold ends, of a conductor that is normal all along."""
    scales, conductor = subject.scales(current), subject.conductor
    if not has_cold_ends:
        mesh = conductor.coarsening(2 if scales.is_alone else EVEN_CELLS)
        return subject.trial(current=current, **mesh, **subject.ignition(scales, conductor.length)).outcome()
    # Fronts that are not free may turn around, so they are followed all the way.
    reach = FREE_ADVANCE + 1 if scales.is_alone else CERTAIN_ADVANCE + 2
    resolved = 2 * (HALF_ZONE + reach) * scales.front_length
    length = subject.room_for(scales, 1.5 * resolved)
    ignition = subject.ignition(scales, min(2 * HALF_ZONE * scales.front_length, length / 2))
    trial = subject.trial(
        current=current, length=length, resolved_length=resolved, **conductor.coarsening(None), **ignition
    )
    return trial.outcome(has_free_fronts=scales.is_alone)


def _highest(holds: Callable[[float], bool], lowest: float, highest: float, tolerance: float) -> float:
    """Where a test stops holding: 0 if it was never seen to hold, and `highest` if never seen to fail."""
    low, high = lowest, highest
    while high > low * (1 + tolerance):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if holds(middle) else (low, middle)
    return highest if high == highest else 0.0 if low == lowest else math.sqrt(low * high)
