"""Whether a disturbed conductor recovers or quenches, decided as early as that is certain."""

import math

from cryonet.errors import LimitError
from cryonet.language import Array, peak
from cryonet.media import BURNT
from cryonet.results.solutions import Run
from cryonet.studies.quench.trial import Probe, Trial, Watcher

# In front lengths: a zone that has advanced this far, and still gains heat, will not stop.
CERTAIN_ADVANCE = 6.0
# The same for the free fronts of a long zone, and how far they must retreat while it cools.
FREE_ADVANCE, FREE_RETREAT = 3.0, 1.0
# In front times: warming that has not reached current sharing by then is no longer due to the pulse.
PATIENCE = 1000.0
# A heater or a pulse no longer drives a zone once it gives less than this share of the Joule heat.
HEATER_SHARE = 0.02
# The tolerance of a transient, as a share of the search's, and its least and largest values.
RTOL_SHARE, TIGHTEST_RTOL, LOOSEST_RTOL = 0.025, 1e-4, 1e-3

RECOVERED = "it is below the current-sharing temperature everywhere, and cools"
RETREATS = "the normal zone shrinks while its middle cools"
STAYS = "a normal zone comes to rest and stays"
RUNS_AWAY = f"it passes {BURNT:g} K and goes on heating"


class Verdict(Watcher):
    """Ends a run once its outcome is certain: as a rule, once the loads are constant.

    `has_free_fronts` says that the zone is long, and that it uses up no coolant as it lasts.
    `tolerance` is that of the search which it serves.
    """

    def __init__(self, trial: Trial, has_free_fronts: bool = False, tolerance: float = 0.02) -> None:
        super().__init__(trial)
        self.rtol = min(max(RTOL_SHARE * tolerance, TIGHTEST_RTOL), LOOSEST_RTOL)
        self._zones = [_Zone(trial.probe, has_free_fronts)]
        self._zones += [_Zone(probe, False) for probe in trial.others if probe.conductor.current]
        self.reason, self.left_range = STAYS, False
        self._early = (0.0, math.inf)

    @property
    def quenches(self) -> bool:
        return self.reason not in (RECOVERED, RETREATS)

    @property
    def shared_current(self) -> bool:
        """Whether it was above the current-sharing temperature after the pulse."""
        return self._zones[0].shared_current

    @property
    def doubt(self) -> str:
        """The warning for a result that depends on a run which `left_range`."""
        return (
            f"The true value may be higher, since a run that had to stop counts as a quench. {self.reason}."
        )

    def follow(self) -> Run:
        try:
            return super().follow()
        except LimitError as error:
            if error.run is None:
                raise
            self.reason, self.left_range, self.history = str(error).rstrip("."), True, error.run
            return self.history

    def is_over(self, t: float, vector: Array) -> bool:
        elapsed = t - self.trial.quiet_from
        reason = self._judge(elapsed, vector) if elapsed >= 0 else self._judge_early(t, vector)
        self.reason = reason or self.reason
        return reason is not None

    def _judge(self, elapsed: float, vector: Array) -> str | None:
        reasons = [zone.judge(elapsed, vector) for zone in self._zones]
        for zone, reason in zip(self._zones, reasons, strict=True):
            if reason not in (None, RECOVERED, RETREATS):
                return reason if zone is self._zones[0] else f"in {zone.probe.conductor.name!r}, {reason}"
        return None if None in reasons else reasons[0]

    def _judge_early(self, t: float, vector: Array) -> str | None:
        """While a long pulse lasts, a conductor may be quenching without its help."""
        probe = self.trial.probe
        if peak(probe.conductor.disturbance) < HEATER_SHARE * probe.read("joule_heat", vector).sum():
            reason = self._judge(0.0, vector)
            return None if reason in (RECOVERED, RETREATS) else reason
        if probe.T(vector).max() <= BURNT:
            self._early = (t, math.inf)
            return None
        before, self._early = self._early, (t, probe.read("energy", vector).sum())
        own_gain = self._early[1] - before[1] - peak(probe.conductor.disturbance) * (t - before[0])
        return RUNS_AWAY if own_gain > 0 else None


class _Zone:
    """The normal zone of one conductor, from the end of the pulse on."""

    def __init__(self, probe: Probe, has_free_fronts: bool) -> None:
        self.probe, self._has_free_fronts = probe, has_free_fronts
        self._has_heater = probe.has("heater_heat")
        self._before: tuple[Array, float, Array] | None = None
        self._first, self._shortest = math.inf, math.inf
        self.shared_current = False
        self._closest, self._heat = -math.inf, -math.inf

    def judge(self, elapsed: float, vector: Array) -> str | None:
        probe = self.probe
        T = probe.T(vector)
        excess = T - probe.T_sharing
        closest, self._closest = self._closest, excess.max()
        normal = probe.length_above(excess) if self._closest > 0 else 0.0
        self.shared_current |= normal > 0
        self._shortest = min(self._shortest, normal)
        if self._first == math.inf:
            self._first = normal
        if normal == 0:
            self._before = None
            return (
                RECOVERED if self._has_recovered(elapsed, vector, self._closest <= closest + 1e-9) else None
            )
        energy = probe.read("energy", vector)
        before, self._before = self._before, (energy, normal, probe.x)
        if before is None or before[2] is not probe.x or self._is_driven(vector):
            return None
        return self._judge_growth(T, energy - before[0], normal, before[1])

    def _has_recovered(self, elapsed: float, vector: Array, is_cooling: bool) -> bool:
        """With a power law there is heat below the critical current too, and that must be falling."""
        probe = self.probe
        if probe.scales.heats_below_critical:
            heat, self._heat = self._heat, probe.read("joule_heat", vector).sum()
            is_cooling = is_cooling and self._heat <= heat * (1 + 1e-9)
        if not is_cooling and elapsed < PATIENCE * probe.scales.front_time:
            return False
        return bool((probe.read("T_beside", vector) < probe.T_sharing).all())

    def _is_driven(self, vector: Array) -> bool:
        if not self._has_heater:
            return False
        return bool(
            self.probe.read("heater_heat", vector)[0]
            > HEATER_SHARE * self.probe.read("joule_heat", vector).sum()
        )

    def _judge_growth(self, T: Array, gain: Array, normal: float, normal_before: float) -> str | None:
        scales, hottest = self.probe.scales, T.argmax()
        unit = self.probe.fronts * scales.front_length
        advance, retreat = (normal - self._shortest) / unit, (self._first - normal) / unit
        if T[hottest] > BURNT and gain[hottest] > 0:
            return RUNS_AWAY
        if self._has_free_fronts and retreat > FREE_RETREAT and gain[hottest] <= 0 and gain.sum() < 0:
            return RETREATS
        if T[hottest] < scales.T_no_return:
            return None
        warms_everywhere = gain[hottest] > 0 and gain.min() >= -1e-9 * gain.max()
        if warms_everywhere and (advance > 0.5 or T.min() > scales.T_critical):
            return "it warms everywhere at once"  # By the comparison principle, it then goes on warming.
        if advance <= (FREE_ADVANCE if self._has_free_fronts else CERTAIN_ADVANCE) or normal <= normal_before:
            return None
        # A power law makes little heat just above the critical current, so a zone may spread as it fades.
        if scales.heats_below_critical and gain[hottest] < 0 and T[hottest] < scales.T_critical:
            return None
        return "the normal zone propagates" if gain.sum() > 0 else None
