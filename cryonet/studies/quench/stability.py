"""How large a disturbance a conductor survives, and how much room it has."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from cryonet.errors import ParameterError
from cryonet.language.signals import Pulse
from cryonet.language.units import to_positive
from cryonet.media.quenchable import BURNT
from cryonet.media.superfluid import SHORTEST_LIFETIME
from cryonet.network.network import Network
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.trial import CERTAIN_ADVANCE, EVEN_CELLS, Subject
from cryonet.studies.review import reviewed

# The first trial, as a multiple of the energy that just brings the heated length to current sharing.
FIRST_TRIAL = 8.0
# The second, as a multiple of the first: seven halvings then bring the bracket to 2 %.
SECOND_TRIAL = 12.0
# The last trial is at most this multiple of the third, which keeps the whole search within twelve.
LAST_STRIDE = 150.0


@dataclass(frozen=True, repr=False)
class QuenchEnergy(Reported):
    """`value` in J, the middle of a `bracket` whose lower end recovers and whose upper end quenches.

    `history` is the run that quenches, and `recovery` the one that recovers, if one had to be made.
    """

    value: float
    bracket: tuple[float, float]
    conductor: str
    transients: int
    reason: str = ""
    history: Run | None = None
    recovery: Run | None = None
    notes: list[str] = field(default_factory=list)

    def __float__(self) -> float:
        return self.value

    def _report(self) -> Report:
        low, high = (with_unit(energy, "J") for energy in self.bracket)
        rows = [
            ("recovers from", low),
            ("quenches at", f"{high}: {self.reason}"),
            ("transients", str(self.transients)),
        ]
        title = f"Minimum quench energy of {self.conductor}: {with_unit(self.value, 'J')}"
        return Report(title, rows if self.value < math.inf else [], self.notes)


def minimum_quench_energy(
    network: Network,
    length: float = 0.01,
    duration: float = 1e-5,
    of: Names = None,
    *,
    tolerance: float = 0.02,
    resolution: float = 1.0,
) -> QuenchEnergy:
    """The least energy that quenches the conductor, put evenly into `length` at its middle over `duration`.

    The bracket's ends differ by `tolerance` at most. A current that is a signal is held at its peak. If no
    pulse quenches, the value is infinite.
    """
    length, duration = to_positive(length, "m", "length"), to_positive(duration, "s", "duration")
    tolerance = to_positive(tolerance, "", "tolerance")
    if tolerance < 1e-4:
        raise ParameterError(
            f"tolerance must be at least 1e-4, that of each transient, but got {tolerance:g}."
        )
    subject = Subject(network, of, resolution).settled()
    subject.conductor.replace(disturbance_length=length)  # Refuses a pulse that is longer than the conductor.
    scales, name = subject.scales(), subject.conductor.name
    if subject.current == 0:
        notes = ["Without a current, no pulse can quench it."]
        return QuenchEnergy(math.inf, (math.inf, math.inf), name, 0, notes=notes)
    resolved = length + 2 * (CERTAIN_ADVANCE + 3) * scales.front_length
    disturbed = partial(subject.trial, disturbance_length=length, resolved_length=resolved)
    reach = min(length + scales.front_length, subject.conductor.length)
    most = reach * (scales.area * scales.enthalpy(BURNT) + scales.most_cooling * duration)
    margin = scales.enthalpy(scales.T_sharing) - scales.enthalpy(disturbed(disturbance=0.0).T_operating)
    # Less than `low` cannot start any current sharing.
    low, high = max(scales.area * length * margin, 1e-12 * most), math.inf
    probes, count = _probes(FIRST_TRIAL * low * reach / length, most), 0
    quench = recovery = None
    while high > low * (1 + tolerance) and low < most:
        energy = math.sqrt(low * high) if quench else next(probes)
        outcome = disturbed(disturbance=Pulse(energy / duration, duration=duration)).outcome()
        count += 1
        if outcome.quenches:
            high, quench = energy, outcome
        else:
            low, recovery = energy, outcome.history
    if quench is None:
        notes = [
            f"No pulse quenches it: it recovers even from {with_unit(most, 'J')}, which is enough to take it "
            f"to {BURNT:g} K. At this current it is cryostable."
        ]
        return QuenchEnergy(math.inf, (most, math.inf), name, count, recovery=recovery, notes=notes)
    # The threshold rests on what the recovering run went through, and not on how hot the quench became.
    deciding = recovery or quench.history
    brief = f"The outcome is decided in a millisecond or less, and {scales.caveat}."
    notes = reviewed(deciding, [brief] * bool(scales.caveat and deciding.t[-1] < SHORTEST_LIFETIME)).notes
    return QuenchEnergy(
        math.sqrt(low * high), (low, high), name, count, quench.reason, quench.history, recovery, notes
    )


def _probes(first: float, most: float) -> Iterator[float]:
    """Rising energies, to be tried until one quenches: gross ones are slow to follow."""
    second = SECOND_TRIAL * first
    yield from (
        energy
        for energy in (first, second, max(math.sqrt(second * most), most / LAST_STRIDE))
        if energy < most
    )
    yield most


@dataclass(frozen=True, repr=False)
class ConductorMargin(Reported):
    """`value`, in `unit`, between the conductor's warmest point in its network and current sharing."""

    value: float
    unit: str
    conductor: str
    T_operating: float
    T_sharing: float
    critical_current: float  # In A, at the bath's temperature.

    def __float__(self) -> float:
        return self.value

    def _report(self) -> Report:
        rows = [
            ("operates at", f"{self.T_operating:.4g} K"),
            ("shares current from", f"{self.T_sharing:.4g} K"),
            ("critical current", with_unit(self.critical_current, "A")),
        ]
        return Report(f"Margin of {self.conductor}: {with_unit(self.value, self.unit)}", rows)


def temperature_margin(network: Network, of: Names = None) -> ConductorMargin:
    """The current-sharing temperature less the operating one, in K."""
    return _margin(network, of, "K")


def enthalpy_margin(network: Network, of: Names = None) -> ConductorMargin:
    """The heat, in J/m^3 of metal, that takes the conductor to current sharing with no cooling."""
    return _margin(network, of, "J/m3")


def _margin(network: Network, of: Names, unit: str) -> ConductorMargin:
    subject = Subject(network, of, 1.0).settled()
    scales = subject.scales()
    trial = subject.trial(**subject.conductor.coarsening(EVEN_CELLS))
    reviewed(trial.at_rest())
    T = trial.T_operating
    value = scales.T_sharing - T if unit == "K" else scales.enthalpy(scales.T_sharing) - scales.enthalpy(T)
    return ConductorMargin(value, unit, subject.conductor.name, T, scales.T_sharing, scales.critical_current)
