"""How large a disturbance a conductor survives, and how much room it has."""

import math
from dataclasses import dataclass, field

from cryonet.errors import ParameterError
from cryonet.language.signals import Pulse
from cryonet.language.units import to_positive
from cryonet.network.network import Network
from cryonet.reports import Report, Reported, with_unit
from cryonet.studies.options import Names
from cryonet.studies.quench_trial import BURNT, CERTAIN_ADVANCE, Outcome, Subject
from cryonet.studies.results import Run
from cryonet.studies.review import reviewed

# The first trial, as a multiple of the energy that just brings the heated length to current sharing.
FIRST_TRIAL = 8.0


@dataclass(frozen=True, repr=False)
class QuenchEnergy(Reported):
    """`value` in J, the middle of a `bracket` whose lower end recovers and whose upper end quenches.

    `history` is the run that quenches, and `recovery` the one that recovers, if one had to be made.
    """

    value: float
    bracket: tuple[float, float]
    conductor: str
    transients: int
    reason: str
    history: Run | None
    recovery: Run | None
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
    subject = Subject(network, of, resolution)
    subject.conductor.replace(disturbance_length=length)  # Refuses a pulse that is longer than the conductor.
    scales, name = subject.scales(), subject.conductor.name
    if subject.current == 0:
        return QuenchEnergy(
            math.inf,
            (math.inf, math.inf),
            name,
            0,
            "",
            None,
            None,
            ["Without a current, no pulse can quench it."],
        )
    shape = {
        "disturbance_length": length,
        "resolved_length": length + 2 * (CERTAIN_ADVANCE + 3) * scales.front_length,
    }
    T_operating = subject.trial(disturbance=0.0, **shape).T_operating
    # Less than `low` cannot start any current sharing; `top` leaves the conductor at the end of its data.
    low = scales.area * length * (scales.enthalpy(scales.T_sharing) - scales.enthalpy(T_operating))
    reach = min(length + scales.front_length, subject.conductor.length)
    high = top = reach * (scales.area * scales.enthalpy(BURNT) + scales.most_cooling * duration)
    low, outcomes, count = max(low, 1e-12 * top), dict[bool, Outcome](), 0
    energy = min(FIRST_TRIAL * low * reach / length, math.sqrt(low * top))
    while high > low * (1 + tolerance) or (True not in outcomes and low < top):
        outcome = subject.trial(disturbance=Pulse(energy / duration, duration=duration), **shape).outcome()
        outcomes[outcome.quenches], count = outcome, count + 1
        low, high = (low, energy) if outcome.quenches else (energy, high)
        energy = math.sqrt(low * high) if high > low * (1 + tolerance) else top
    quench, recovery = outcomes.get(True), outcomes.get(False)
    if quench is None:
        notes = [
            f"No pulse quenches it: it recovers even from {with_unit(top, 'J')}, which is enough to take it to "
            f"{BURNT:g} K. At this current it is cryostable."
        ]
        return QuenchEnergy(math.inf, (top, math.inf), name, count, "", None, outcomes[False].history, notes)
    notes = reviewed(quench.history).notes
    return QuenchEnergy(
        math.sqrt(low * high),
        (low, high),
        name,
        count,
        quench.reason,
        quench.history,
        recovery and recovery.history,
        notes,
    )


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
    subject = Subject(network, of, 1.0)
    scales = subject.scales()
    trial = (
        subject.trial(cells=subject.conductor.cells or 20)
        if "cells" in subject.conductor.arguments
        else subject.trial()
    )
    reviewed(trial.run(lambda t, vector: True))
    T = trial.T_operating
    value = scales.T_sharing - T if unit == "K" else scales.enthalpy(scales.T_sharing) - scales.enthalpy(T)
    return ConductorMargin(value, unit, subject.conductor.name, T, scales.T_sharing, scales.critical_current)
