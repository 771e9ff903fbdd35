"""The currents up to which a normal zone recovers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from scipy.optimize import brentq

from cryonet.errors import LimitError
from cryonet.language import to_positive
from cryonet.network.network import Network
from cryonet.progress import shows_progress
from cryonet.reports import Report, with_unit
from cryonet.studies.options import Names
from cryonet.studies.quench.result import QuenchResult, Remark, studied
from cryonet.studies.quench.search import Bracket
from cryonet.studies.quench.subject import Subject
from cryonet.studies.quench.trial import EVEN_CELLS
from cryonet.studies.quench.verdict import CERTAIN_ADVANCE, FREE_ADVANCE, Verdict

# In front lengths: half of the zone that is ignited.
HALF_ZONE = 8.0
# The search begins at this share of the critical current.
LOWEST_SHARE = 1e-3


@dataclass(frozen=True, repr=False)
class RecoveryCurrent(QuenchResult):
    """`value` in A: up to it, a long normal zone recovers from its cold ends (Maddock's criterion).

    Up to `stekly`, the conductor recovers even if all of it is normal.
    """

    columns: ClassVar = {"stekly": "A"}

    value: float
    stekly: float
    critical_current: float
    conductor: str

    def _report(self) -> Report:
        rows = [
            ("without cold ends (Stekly)", with_unit(self.stekly, "A")),
            ("critical current", with_unit(self.critical_current, "A")),
        ]
        return self._report_with(f"Cold-end recovery current of {self.conductor}", rows, "A")


@shows_progress("Recovery current")
def recovery_current(
    network: Network, of: Names = None, *, tolerance: float = 0.005, resolution: float = 1.0
) -> RecoveryCurrent:
    """The highest currents at which a normal zone recovers, each found to `tolerance` from transients.

    A field that varies is taken as in `propagation_velocity`. One that follows the current does so here too.
    """
    tolerance = max(to_positive(tolerance, "", "tolerance"), 1e-4)
    return studied(Subject(network, of, resolution).settled(), partial(_recovery, tolerance=tolerance))


def _recovery(subject: Subject, tolerance: float) -> RecoveryCurrent:
    subject = subject.uniform()
    rest, critical = subject.carrying(0.0).scales(), _critical_current(subject)
    if rest.most_cooling == 0:
        note = Remark("Without cooling, no normal zone recovers.")
        return RecoveryCurrent(0.0, 0.0, critical, subject.name, notes=[note])
    lowest, highest = LOWEST_SHARE * critical, critical * (1 - tolerance)

    def value_of(bracket: Bracket) -> float:
        return critical if bracket.high == highest else 0.0 if bracket.low == lowest else bracket.middle

    # A current matters several times more than the energy of a pulse does.
    judge = partial(Verdict, tolerance=4 * tolerance)
    whole = Bracket(partial(_ignited, subject, judge=judge, has_cold_ends=False), lowest, highest)
    whole.bisect(tolerance)
    zone = Bracket(partial(_ignited, subject, judge=judge, has_cold_ends=True), whole.low, highest)
    zone.bisect(tolerance)
    stekly = value_of(whole)
    recovery = zone.recovery or whole.recovery
    notes = recovery.review() if recovery else []
    if zone.quench and zone.quench.left_range:
        notes.append(zone.quench.doubt)
    if zone.high == highest:
        notes.append(Remark("It recovers at every current up to the critical one."))
    return RecoveryCurrent(max(value_of(zone), stekly), stekly, critical, subject.name, notes=notes)


def _critical_current(subject: Subject) -> float:
    """On the load line, if the field follows the current."""

    def spare(current: float) -> float:
        return subject.carrying(current).unchecked_scales().critical_current - current

    highest = spare(0.0)
    return highest if spare(highest) >= 0 else float(brentq(spare, 0, highest, rtol=1e-6))


def _ignited(
    subject: Subject, current: float, judge: Callable[..., Verdict], has_cold_ends: bool
) -> Verdict | None:
    """What becomes of a long normal zone or, without cold ends, of a conductor that is normal all along."""
    subject, conductor = subject.carrying(current), subject.conductor
    try:
        scales = subject.scales()
        if not has_cold_ends:
            mesh = conductor.coarsening(2 if scales.is_alone else EVEN_CELLS)
            return subject.with_changes(**mesh, **subject.ignition(scales, conductor.length)).followed_by(
                judge
            )
        # Fronts that are not free may turn around, so they are followed all the way.
        reach = FREE_ADVANCE + 1 if scales.is_alone else CERTAIN_ADVANCE + 2
        resolved = 2 * (HALF_ZONE + reach) * scales.front_length
        length = subject.room_for(scales, 1.5 * resolved)
        ignition = subject.ignition(scales, min(2 * HALF_ZONE * scales.front_length, length / 2))
        zone = subject.with_changes(
            length=length, resolved_length=resolved, **conductor.coarsening(None), **ignition
        )
        return zone.halved(scales).followed_by(partial(judge, has_free_fronts=scales.is_alone))
    except LimitError:  # Other loads have used up this current's margin.
        return None
