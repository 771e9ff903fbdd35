"""How large a disturbance a conductor survives."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import ClassVar

from cryonet.errors import ParameterError
from cryonet.language import Pulse, to_positive
from cryonet.media import BURNT, ConductorScales
from cryonet.media.superfluid import SHORTEST_LIFETIME
from cryonet.network.network import Network
from cryonet.progress import shows_progress
from cryonet.reports import Report, with_unit
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.margins import ConductorMargin, Survey, enthalpy_margin, temperature_margin
from cryonet.studies.quench.result import QuenchResult, Remark, studied
from cryonet.studies.quench.search import Bracket
from cryonet.studies.quench.subject import Subject
from cryonet.studies.quench.trial import Trial
from cryonet.studies.quench.verdict import CERTAIN_ADVANCE, Verdict
from cryonet.studies.review import reviewed

__all__ = [
    "ConductorMargin",
    "QuenchEnergy",
    "enthalpy_margin",
    "minimum_quench_energy",
    "temperature_margin",
]

# The first trial, as a multiple of the energy that just brings the heated length to current sharing.
FIRST_TRIAL = 8.0
# Without cooling, a pulse must warm about this many front lengths, or what it spreads to while it lasts.
DRY_ZONE = 3.0
# That estimate is close, so the next trial is only this multiple of it.
DRY_STRIDE = 1.35
# A power law needs a few times more.
POWER_LAW_STRIDE = 3.5
# The second, as a multiple of the first: seven halvings then bring the bracket to 2 %.
SECOND_TRIAL = 12.0
# The last trial is at most this multiple of the third, which keeps the whole search within twelve.
LAST_STRIDE = 150.0
# Where there may be several margins, the energies below the first are tried at this ratio.
LADDER = 1.4


@dataclass(frozen=True, repr=False)
class QuenchEnergy(QuenchResult):
    """`value` in J, the middle of a `bracket` whose lower end recovers and whose upper end quenches.

    `position` is the middle of the pulse, in m. `transients` counts the runs of the search.
    """

    columns: ClassVar = {"position": "m"}

    value: float
    bracket: tuple[float, float]
    conductor: str
    transients: int
    reason: str = ""
    position: float | None = None
    _quench: Callable[[], Run] | None = field(default=None, compare=False)
    _recovery: Callable[[], Run] | None = field(default=None, compare=False)

    @cached_property
    def history(self) -> Run | None:
        """The run that quenches."""
        return self._quench and self._quench()

    @cached_property
    def recovery(self) -> Run | None:
        """The run that recovers, if one had to be made."""
        return self._recovery and self._recovery()

    def _report(self) -> Report:
        low, high = (with_unit(energy, "J") for energy in self.bracket)
        rows = []
        if self.value < math.inf:
            rows = [
                ("at", f"x = {self.position:.4g} m"),
                ("recovers from", low),
                ("quenches at", f"{high}: {self.reason}"),
                ("transients", str(self.transients)),
            ]
        return self._report_with(f"Minimum quench energy of {self.conductor}", rows, "J")


@shows_progress("Quench energy")
def minimum_quench_energy(
    network: Network,
    length: float = 0.01,
    duration: float = 1e-5,
    of: Names = None,
    *,
    tolerance: float = 0.02,
    resolution: float = 1.0,
) -> QuenchEnergy:
    """The least energy that quenches the conductor, put evenly into `length` over `duration`.

    The pulse lies at the conductor's `disturbance_position` or, without one, at its weakest place. The
    bracket's ends differ by `tolerance` at most. The current and the field are held at their peaks. If no
    pulse quenches, the value is infinite.
    """
    length, duration = to_positive(length, "m", "length"), to_positive(duration, "s", "duration")
    tolerance = to_positive(tolerance, "", "tolerance")
    if tolerance < 1e-4:
        raise ParameterError(
            f"tolerance must be at least 1e-4, the finest of each transient, but got {tolerance:g}."
        )
    search = partial(quench_energy, length=length, duration=duration, tolerance=tolerance)
    return studied(Subject(network, of, resolution).settled(), search)


def quench_energy(subject: Subject, length: float, duration: float, tolerance: float) -> QuenchEnergy:
    subject = subject.with_changes(disturbance=0.0, disturbance_length=length)
    scales = subject.scales()
    if subject.current == 0:
        notes = [Remark("Without a current, no pulse can quench it.")]
        return QuenchEnergy(math.inf, (math.inf, math.inf), subject.name, 0, notes=list(notes))
    survey = Survey(subject)
    first, *others = survey.weak_places(length + scales.front_length)
    best = _Search(subject.placed_at(first), survey.least_enthalpy, duration, tolerance)
    best.find()
    count = best.transients
    for place in others:
        rival = _Search(subject.placed_at(place), survey.least_enthalpy, duration, tolerance)
        if rival.bracket.low < best.bracket.low and rival.bracket.quenches_at(best.bracket.low):
            rival.find()
            best = rival
        count += rival.transients
    result = best.result(count)
    result.notes.extend(survey.warnings())
    return result


class _Search:
    """The search for the quench energy at one place. `margin` is the conductor's least, in J/m^3."""

    def __init__(self, subject: Subject, margin: float, duration: float, tolerance: float) -> None:
        self.duration, self.tolerance, self.transients = duration, tolerance, 0
        self.scales = scales = subject.scales()
        length = subject.conductor.disturbance_length
        if subject.assembly is None:  # An assembly's zone may go far, so its cells follow it.
            subject = subject.with_changes(
                resolved_length=length + 2 * (CERTAIN_ADVANCE + 3) * scales.front_length
            )
        self.subject, self.notes = subject, list[str]()
        self._last_trial: Trial | None = None
        reach = min(length + scales.front_length, subject.conductor.length)
        per_length = scales.area * scales.enthalpy(BURNT) + scales.most_cooling * duration
        self.most = float(reach * (per_length + scales.stored_beside * BURNT / scales.T_ignition))
        # Less than this cannot start any current sharing.
        least = max(scales.area * length * margin, 1e-12 * self.most)
        self.floor = least / (100 if scales.heats_below_critical else 1)
        self.least, self.first = least, _first_trials(subject, scales, least, duration)
        self.bracket = Bracket(partial(self.outcome, subject), self.floor)

    def outcome(self, subject: Subject, energy: float) -> Verdict:
        self.transients += 1
        pulsed = _pulsed(subject, energy, self.duration).halved(self.scales)
        verdict = pulsed.followed_by(partial(Verdict, tolerance=self.tolerance), like=self._last_trial)
        self._last_trial = verdict.trial
        subject.met.update(pulsed.met)
        return verdict

    def find(self) -> None:
        bracket = self.bracket
        bracket.climb(self._rising())
        if bracket.low < self.least < bracket.high:  # With a power law it may be lower, but it rarely is.
            bracket.low = self.least
            bracket.bisect(self.tolerance)
            if bracket.low == self.least and bracket.quenches_at(self.least):
                bracket.low = self.floor
        bracket.bisect(self.tolerance)
        if self.scales.has_several_margins:
            self._look_below()

    def _rising(self) -> Iterator[float]:
        """Energies to be tried until one quenches: gross ones are slow to follow."""
        second = SECOND_TRIAL * self.first[0]
        third = max(math.sqrt(second * self.most), self.most / LAST_STRIDE)
        yield from (energy for energy in (*self.first, second, third) if energy < self.most)
        yield self.most

    def _look_below(self) -> None:
        """Go down from the bracket until a pulse no longer takes it to current sharing."""
        energy, verdict, found = self.bracket.low, self.bracket.recovery, self.bracket.high
        above: tuple[float, Verdict] | None = None  # The lowest quench since the last recovery.
        while verdict is not None and (verdict.quenches or verdict.shared_current) and energy > self.floor:
            energy /= LADDER
            verdict = self.outcome(self.subject, energy)
            if verdict.quenches:
                above = energy, verdict
            elif above:
                self.bracket = Bracket(self.bracket.outcome, energy, above[0], verdict, above[1])
                above = None
        self.bracket.bisect(self.tolerance)
        if self.bracket.high < found:
            self.notes.append(
                "It has several stability margins, since a larger pulse induces a flow that cools it. "
                "This is the lowest that was found. It recovers again from pulses just below "
                f"{with_unit(found, 'J')}."
            )
        else:
            self.notes.append(
                Remark(
                    "Induced flow can give a conductor several margins. Smaller pulses were tried at each "
                    f"factor of {LADDER:g}, and none quenched it."
                )
            )

    def result(self, transients: int) -> QuenchEnergy:
        bracket, subject = self.bracket, self.subject
        quench, recovery = bracket.quench, bracket.recovery
        runs = self._run(bracket.high, quench), self._run(bracket.low, recovery)
        position = subject.conductor.length / 2 if subject.position is None else subject.position
        if quench is None:
            note = Remark(
                f"No pulse quenches it: it recovers even from {with_unit(self.most, 'J')}, which is enough "
                f"to take it to {BURNT:g} K. At this current it is cryostable."
            )
            ends = (self.most, math.inf)
            return QuenchEnergy(math.inf, ends, subject.name, transients, "", position, *runs, notes=[note])
        # The threshold depends on what the recovering run went through, and not on how hot the quench became.
        deciding = (recovery or quench).history
        notes = self.notes + _doubts(self.scales, quench, deciding)
        return QuenchEnergy(
            bracket.middle,
            (bracket.low, bracket.high),
            subject.name,
            transients,
            quench.reason,
            position,
            *runs,
            notes=reviewed(deciding, notes, quiet=True).notes,
            figures=subject.figures(deciding),
        )

    def _run(self, energy: float, verdict: Verdict | None) -> Callable[[], Run] | None:
        """If only half of the conductor was followed, the whole run is made when it is asked for."""
        if verdict is None:
            return None
        if verdict.trial.probe.conductor.length == self.subject.conductor.length:
            return partial(_itself, verdict.history)
        return partial(_whole_run, _pulsed(self.subject, energy, self.duration), self.tolerance)


def _first_trials(subject: Subject, scales: ConductorScales, least: float, duration: float) -> list[float]:
    """Estimates from above. They only decide how many trials the search takes."""
    length, whole = subject.conductor.disturbance_length, subject.conductor.length
    spread = DRY_ZONE * scales.front_length * math.sqrt(1 + duration / scales.front_time / 2)
    zone, is_dry = min(math.hypot(length, spread), whole), not scales.most_cooling
    estimate = least * zone / length
    if is_dry and not scales.stored_beside and scales.heats_below_critical:
        estimate = max(POWER_LAW_STRIDE * least, 2 * estimate)
        return [estimate, POWER_LAW_STRIDE * estimate]
    if is_dry and not scales.stored_beside:
        return [estimate, DRY_STRIDE * estimate]
    rough = FIRST_TRIAL * least * min(length + scales.front_length, whole) / length
    if scales.stored_beside or scales.heats_below_critical:
        return [rough]
    return [min(rough, estimate + scales.peak_cooling * zone * (duration + scales.front_time))]


def _pulsed(subject: Subject, energy: float, duration: float) -> Subject:
    return subject.with_changes(disturbance=Pulse(energy / duration, duration=duration))


def _itself(run: Run) -> Run:
    return run


def _whole_run(subject: Subject, tolerance: float) -> Run:
    return reviewed(subject.followed_by(partial(Verdict, tolerance=tolerance)).history, quiet=True)


def _doubts(scales: ConductorScales, quench: Verdict, deciding: Run) -> list[str]:
    doubts = []
    if scales.caveat and deciding.t[-1] < SHORTEST_LIFETIME:
        doubts.append(f"The outcome is decided in a millisecond or less, and {scales.caveat}.")
    if quench.left_range:
        doubts.append(quench.doubt)
    return doubts
