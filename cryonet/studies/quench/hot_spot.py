"""How hot a quench becomes while the current is dumped."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from scipy.integrate import quad

from cryonet.errors import LimitError, ParameterError
from cryonet.language import Array, Pulse, Signal, held_at, peak, to_positive
from cryonet.media import ConductorScales
from cryonet.network.network import Network
from cryonet.progress import shows_progress
from cryonet.reports import Report, with_unit
from cryonet.results.solutions import Run
from cryonet.studies.options import Names
from cryonet.studies.quench.margins import Survey
from cryonet.studies.quench.result import QuenchResult, Remark, studied
from cryonet.studies.quench.stability import quench_energy
from cryonet.studies.quench.subject import Subject
from cryonet.studies.quench.trial import Trial, Watcher
from cryonet.studies.quench.verdict import Verdict
from cryonet.studies.review import reviewed

# In front lengths: the zone that is ignited.
ZONE = 16.0
# In K: a little below the end of the conductor's tables.
MELTED = 1300.0
# A run is over when the Joule heat has fallen to this share of its peak or, in a circuit, the current.
LAST_HEAT, LAST_CURRENT = 1e-4, 3e-3
# In a circuit, the current falls by at most this share of its peak in one step.
CURRENT_STEP = 0.002
# The history keeps about this many of the steps.
KEPT_STEPS = 800
# A conductor with a power law is ignited over this many front lengths, by this multiple of its quench energy.
SHORT_ZONE, IGNITION_RESERVE = 4.0, 1.2
# In front times: the pulse that ignites a cable.
SLOW_IGNITION = 10.0
# Of the hot spot: a disturbance that leaves the conductor this far above Tc is a notable part of the result.
HEAD_START = 0.25


@dataclass(frozen=True)
class MagnetEnergy:
    """Where the energy of a circuit went, in J.

    The magnet's `stored` energy, and what the supply gave before it was cut off, are the sources.
    `in_conductor` counts the studied conductor and all others in the circuit.
    """

    stored: float
    supplied: float
    in_resistor: float
    in_conductor: float
    remaining: float

    @property
    def error(self) -> float:
        """What the terms leave unexplained, as a share of the sources."""
        sinks = self.in_resistor + self.in_conductor + self.remaining
        return abs(sinks / (self.stored + self.supplied) - 1)

    def __str__(self) -> str:
        stored, supplied, resistor, conductor = (
            with_unit(energy if abs(energy) > 1e-12 * self.stored else 0.0, "J")
            for energy in (self.stored, self.supplied, self.in_resistor, self.in_conductor)
        )
        sinks = f"{resistor} to the resistor, {conductor} to the conductor"
        return f"{stored}, and {supplied} from the supply: {sinks}"


@dataclass(frozen=True, repr=False)
class HotSpot(QuenchResult):
    """`value` in K: the highest temperature, reached at `time` and at `position`.

    `current_integral` is that of I^2 over the run, in A^2 s, and `miits` is the same in millions.
    With a `DumpCircuit` it also has the `detection_time` (infinite if the quench is never detected), the
    `magnet_energy`, and the `peak_voltage`: the higher of those across the resistor and the normal zone.
    """

    columns: ClassVar = {"miits": "MA^2*s", "detection_time": "s", "peak_voltage": "V"}

    value: float
    time: float
    conductor: str
    history: Run
    position: float = 0.0
    current_integral: float = 0.0
    detection_time: float | None = None
    peak_voltage: float | None = None
    peak_resistive_voltage: float | None = None
    magnet_energy: MagnetEnergy | None = None

    @property
    def miits(self) -> float:
        return self.current_integral / 1e6

    def _report(self) -> Report:
        rows = [("reached at", f"{with_unit(self.time, 's')}, x = {self.position:.4g} m")]
        if self.detection_time is not None:
            is_detected = self.detection_time < math.inf
            rows.append(("detection time", with_unit(self.detection_time, "s") if is_detected else "never"))
        rows.append(("MIITs", f"{self.miits:.4g} MA2 s"))
        if self.peak_voltage is not None and self.peak_resistive_voltage is not None:
            resistive = with_unit(self.peak_resistive_voltage, "V")
            rows.append(
                ("peak voltage", f"{with_unit(self.peak_voltage, 'V')} ({resistive} over the normal zone)")
            )
        if self.magnet_energy is not None:
            rows.append(("magnet's energy", str(self.magnet_energy)))
        return self._report_with(
            f"Hot spot of {self.conductor}", [*rows, ("energy", str(self.history.energy))], "K"
        )


@shows_progress("Hot spot")
def hot_spot_temperature(
    network: Network, of: Names = None, *, t_end: float | None = None, resolution: float = 1.0
) -> HotSpot:
    """The peak temperature of a quench that starts at t = 0, while the current follows its signal or circuit.

    The quench starts at the conductor's `disturbance_position` or, without one, at its weakest place. In a
    circuit, and in a cable, the conductor's own `disturbance` starts it if there is one. Without `t_end`,
    the run lasts until the current has died away.
    """
    end = math.inf if t_end is None else to_positive(t_end, "s", "t_end")
    return studied(Subject(network, of, resolution), partial(_hot_spot, t_end=end))


def _hot_spot(subject: Subject, t_end: float) -> HotSpot:
    if not subject.is_in_circuit:
        subject.unchecked_scales()  # Its own errors come first: it may have both pins and a current.
        _check_current(subject, t_end)
    # The hot spot itself does not feel how fast the fronts run, but a circuit or a confined coolant does.
    follows_fronts = subject.is_in_circuit or subject.assembly is not None
    held = subject.with_changes().settled()
    scales = held.scales()
    if not (follows_fronts and peak(subject.conductor.disturbance)):
        zone = min(ZONE * scales.front_length, subject.conductor.length)
        place = Survey(held).weak_places(zone)[0]
        subject = subject.placed_at(place).with_changes(**_ignition(subject, held.placed_at(place), zone))
        if not follows_fronts:
            subject = subject.with_changes(resolved_length=zone)
    quench = subject.followed_by(partial(_Quench, t_end=t_end))
    history, part = quench.history, subject.conductor.name
    T = history[f"{part}.T"]
    step, node = np.unravel_index(T.argmax(), T.shape)
    figures = _circuit_figures(subject, history) if subject.conductor.current is None else {}
    figures.setdefault("current_integral", _current_integral(subject, history))
    notes = _notes(history.t, T.max(axis=1), quench, scales, figures.get("detection_time"))
    return HotSpot(
        float(T.max()),
        float(history.t[step]),
        subject.name,
        history,
        float(history[f"{part}.x"][step, node]),
        **figures,
        notes=list(reviewed(history, quiet=True).notes) + notes,
        figures=subject.figures(history),
    )


def _check_current(subject: Subject, t_end: float) -> None:
    current = subject.conductor.current
    if subject.current == 0 or (t_end == math.inf and held_at(current, math.inf) != 0):
        raise ParameterError(
            f"{subject} needs a current that is dumped, by a DumpCircuit or as in "
            "Exponential.dump(500, start=0.01, tau=0.1), or else the study needs t_end."
        )
    if held_at(current, 0.0) == 0:
        raise ParameterError(
            f"{subject} carries no current at t = 0, when it quenches. "
            "Exponential.dump holds a current until its decay starts."
        )


def _ignition(subject: Subject, held: Subject, zone: float) -> dict[str, Any]:
    """The disturbance that starts the quench."""
    scales = held.scales()
    if subject.assembly is not None:  # Its coolant may well bring a normal zone back.
        duration = SLOW_IGNITION * scales.front_time
        energy = IGNITION_RESERVE * quench_energy(held, zone, duration, tolerance=0.3).bracket[1]
        if energy < math.inf:
            return {"disturbance": Pulse(energy / duration, duration=duration), "disturbance_length": zone}
    elif subject.is_in_circuit and scales.heats_below_critical:
        # A zone that was made wholly normal would be detected at once, and a real one is slow to appear.
        length, duration = min(SHORT_ZONE * scales.front_length, zone), 0.1 * scales.front_time
        energy = IGNITION_RESERVE * quench_energy(held, length, duration, tolerance=0.1).bracket[1]
        if energy < math.inf:
            return {"disturbance": Pulse(energy / duration, duration=duration), "disturbance_length": length}
    return subject.ignition(scales, zone)


class _Quench(Watcher):
    """Follows a quench until the current has died away."""

    most_outputs = KEPT_STEPS

    def __init__(self, trial: Trial, t_end: float) -> None:
        super().__init__(trial, t_end)
        probe = trial.probe
        self._is_in_circuit = probe.conductor.current is None
        self._drive = "transport_current" if self._is_in_circuit else "joule_heat"
        self._highest, self.has_ended = 0.0, False
        self._before = (0.0, 0.0)
        # Where only its own voltage can set off the dump, a disturbance that recovers is the end of it.
        is_left_alone = self._is_in_circuit and trial.quiet_from <= _end_of_pulse(self)
        self._verdict, self.has_recovered = Verdict(trial) if is_left_alone else None, False
        if not any(record.has_waves for record in trial.system.plan.records):
            self.rtol = 1e-5 if self._is_in_circuit else 1e-4  # A circuit's energy is to balance closely.

    def is_over(self, t: float, vector: Array) -> bool:
        probe = self.trial.probe
        if probe.T(vector).max() > MELTED:
            raise LimitError(
                f"{probe.conductor} passes {MELTED:g} K, and so melts, after {with_unit(t, 's')}."
            )
        drive = np.abs(probe.read(self._drive, vector)).max()
        if self._is_in_circuit:
            self._limit_step(t, drive)
        self._highest = max(self._highest, drive)
        self.has_ended = drive <= (LAST_CURRENT if self._is_in_circuit else LAST_HEAT) * self._highest
        if self._verdict and self._verdict.is_over(t, vector):
            is_detected = any(event.time > 0 for leg in self._run.legs for event in leg.events)
            self.has_recovered = not (self._verdict.quenches or is_detected)
            self._verdict = None
        return (
            self.t_end == math.inf and t >= self.trial.quiet_from and (self.has_ended or self.has_recovered)
        )

    def _limit_step(self, t: float, current: float) -> None:
        """The integrator's error is a mean over all cells, in which the one current hardly counts."""
        (t_before, before), self._before = self._before, (t, current)
        is_falling = current < before - 1e-6 * self._highest and t - t_before > 1e-9 * t
        self.longest_step = (
            CURRENT_STEP * self._highest * (t - t_before) / (before - current) if is_falling else math.inf
        )


def _current_integral(subject: Subject, run: Run) -> float:
    current = subject.conductor.current
    if not isinstance(current, Signal):
        values = run[f"{subject.conductor.name}.transport_current"] if subject.is_in_circuit else current
        squares = np.broadcast_to(np.square(values), run.t.shape)
        return float(np.diff(run.t) @ (squares[:-1] + squares[1:]) / 2)
    ends = np.unique(np.clip([0.0, *current.break_times(), run.t[-1]], 0, run.t[-1]))
    return sum(quad(lambda t: current(t) ** 2, *span)[0] for span in pairwise(ends))


def _circuit_figures(subject: Subject, run: Run) -> dict[str, Any]:
    """A dump circuit is known by its results, so a user's own serves as well."""
    flat, part = subject.flat, subject.conductor.name
    resistive = float(np.abs(run[f"{part}.voltage"]).max())
    figures: dict[str, Any] = {
        "current_integral": float(run[f"{part}.current_integral"][-1]),
        "peak_voltage": resistive,
        "peak_resistive_voltage": resistive,
    }
    circuit = subject.circuit()
    for name, subsystem in flat.subsystems.items():
        if "dumped_energy" in subsystem.result_paths() and circuit.intersection(flat.select(name)):
            detected, stored = run[f"{name}.detection_time"][-1], run[f"{name}.magnet_energy"]
            losses = (f"{flat.components[i].name}.joule_energy" for i in circuit)
            figures["detection_time"] = float(detected) if detected >= 0 else math.inf
            figures["peak_voltage"] = max(resistive, float(np.abs(run[f"{name}.voltage"]).max()))
            figures["magnet_energy"] = MagnetEnergy(
                stored=float(stored[0]),
                supplied=float(run[f"{name}.supplied_energy"][-1]),
                in_resistor=float(run[f"{name}.dumped_energy"][-1]),
                in_conductor=float(sum(run[path][-1] for path in losses if path in run)),
                remaining=float(stored[-1]),
            )
            return figures
    voltages = (f"{flat.components[i].name}.voltage" for i in circuit)
    figures["peak_voltage"] = max(float(np.abs(run[path]).max()) for path in voltages if path in run)
    return figures


def _notes(
    t: Array, peaks: Array, quench: _Quench, scales: ConductorScales, detected: float | None
) -> list[str]:
    notes, ignited = [], np.interp(_end_of_pulse(quench), t, peaks)
    if not (quench.has_ended or quench.has_recovered) and peaks[-1] > 1.0001 * np.interp(
        0.95 * t[-1], t, peaks
    ):
        notes.append("It is still heating at t_end, so its peak comes later and is higher.")
    if quench.has_recovered or (detected == math.inf and peaks[-1] < scales.T_sharing):
        notes.append(
            "It recovers from its disturbance, so nothing is dumped: this is not the hot spot of a quench. "
            "Without a disturbance of its own, the study starts one."
        )
    elif detected == math.inf:
        notes.append("The voltage has not reached the threshold, so the quench is not detected.")
    elif peaks.max() <= 1.01 * scales.T_ignition:
        notes.append(Remark("It never grows hotter than the disturbance that starts the quench leaves it."))
    elif ignited > scales.T_critical + HEAD_START * peaks.max():
        notes.append(Remark(f"The disturbance that starts the quench heats it to {ignited:.3g} K."))
    return notes


def _end_of_pulse(quench: _Quench) -> float:
    pulse = quench.trial.probe.conductor.disturbance
    return max(pulse.break_times(), default=0.0) if isinstance(pulse, Signal) else 0.0
