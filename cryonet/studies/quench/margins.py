"""How much room a conductor has before it shares its current, and where it has least."""

from dataclasses import dataclass

import numpy as np

from cryonet.language import Array
from cryonet.network.network import Network
from cryonet.reports import Report, ScalarResult, with_unit
from cryonet.studies.options import Names
from cryonet.studies.quench.subject import Subject
from cryonet.studies.quench.trial import EVEN_CELLS
from cryonet.studies.review import reviewed

# Places whose margins differ by less than this share are equally weak.
ALIKE = 0.01
# In s: a conductor that would take this long to quench by itself counts as being at rest.
LONG_ENOUGH = 3600.0


@dataclass(frozen=True, repr=False)
class ConductorMargin(ScalarResult):
    """`value`, in `unit`, between the conductor's weakest place in its network and current sharing.

    `position` is that place, in m. `critical_current` is in A, there and at the bath's temperature `T_rest`.
    """

    value: float
    unit: str
    conductor: str
    T_operating: float
    T_sharing: float
    critical_current: float
    position: float = 0.0
    T_rest: float | None = None

    def _report(self) -> Report:
        rows = [
            ("weakest at", f"x = {self.position:.4g} m"),
            ("operates at", f"{self.T_operating:.4g} K"),
            ("shares current from", f"{self.T_sharing:.4g} K"),
            ("critical current", with_unit(self.critical_current, "A") + self._if_colder()),
        ]
        return Report(f"Margin of {self.conductor}: {with_unit(self.value, self.unit)}", rows)

    def _if_colder(self) -> str:
        return f" at {self.T_rest:.4g} K" if self.T_rest and self.T_rest < 0.999 * self.T_operating else ""


def temperature_margin(network: Network, of: Names = None, *, resolution: float = 1.0) -> ConductorMargin:
    """The current-sharing temperature less the operating one, in K, where that is least."""
    return _margin(network, of, "K", resolution)


def enthalpy_margin(network: Network, of: Names = None, *, resolution: float = 1.0) -> ConductorMargin:
    """The heat, in J/m^3 of metal, that takes the weakest place to current sharing with no cooling."""
    return _margin(network, of, "J/m3", resolution)


def _margin(network: Network, of: Names, unit: str, resolution: float) -> ConductorMargin:
    subject = Subject(network, of, resolution).settled()
    subject.scales()
    survey = Survey(subject)
    reviewed(survey.trial.at_rest(), survey.warnings())
    x, T = survey.probe.x, survey.T
    margins = survey.probe.T_sharing - T if unit == "K" else survey.enthalpy_margins
    node = int(np.argmin(margins))
    scales = subject.placed_at(x[node]).unchecked_scales()
    value = (
        scales.T_sharing - T[node]
        if unit == "K"
        else scales.enthalpy(scales.T_sharing) - scales.enthalpy(T[node])
    )
    position = _middle_of_lowest(x, margins, 1e-6)
    figures = float(T[node]), scales.T_sharing, scales.critical_current, position, scales.T_rest
    return ConductorMargin(float(value), unit, subject.name, *figures)


class Survey:
    """The margins along a conductor at rest."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self.trial = subject.with_changes(**subject.conductor.coarsening(EVEN_CELLS)).trial()
        self.probe = probe = self.trial.probe
        self.T = probe.T(self.trial.start)
        enthalpy = np.vectorize(probe.scales.enthalpy, otypes=[float])
        self.enthalpy_margins = np.maximum(enthalpy(probe.T_sharing) - enthalpy(self.T), 0)

    @property
    def least_enthalpy(self) -> float:
        return float(self.enthalpy_margins.min())

    def weak_places(self, reach: float) -> list[float | None]:
        """Where a disturbance over this `reach` may quench it most easily. None stands for its middle."""
        subject, x, margins = self._subject, self.probe.x, self.enthalpy_margins
        if subject.position is not None or "disturbance_position" not in subject.conductor.arguments:
            return [subject.position]
        if margins.max() <= (1 + ALIKE) * margins.min():
            return [None]
        running = np.append(0.0, np.cumsum(np.diff(x) * (margins[:-1] + margins[1:]) / 2))
        start, stop = np.maximum(x - reach / 2, 0), np.minimum(x + reach / 2, x[-1])
        means = (np.interp(stop, x, running) - np.interp(start, x, running)) / (stop - start)
        places: list[float] = []
        for place in (_middle_of_lowest(x, means, ALIKE), _middle_of_lowest(x, margins, ALIKE)):
            if all(abs(place - other) > reach / 2 for other in places):
                places.append(float(place))
        return list(places)

    def warnings(self) -> list[str]:
        """A power law makes heat at rest, which in the end quenches a conductor that nothing cools."""
        probe = self.probe
        if probe.scales.most_cooling or not probe.scales.heats_below_critical:
            return []
        heat = probe.read("joule_heat", self.trial.start).sum()
        room = probe.scales.area * probe.dx @ (self.enthalpy_margins[:-1] + self.enthalpy_margins[1:]) / 2
        if room >= heat * LONG_ENOUGH:
            return []
        return [
            f"Nothing cools {self._subject}, and its power law makes {with_unit(heat, 'W')} at rest. "
            f"So it quenches by itself, in about {with_unit(room / heat, 's')} or less. "
            "This result holds only for much shorter times."
        ]


def _middle_of_lowest(x: Array, values: Array, share: float) -> float:
    """The middle of the stretch around the lowest value in which the others are within `share` of it."""
    lowest = int(np.argmin(values))
    higher = np.flatnonzero(values > values[lowest] + share * abs(values[lowest]))
    first, last = higher[higher < lowest].max(initial=-1) + 1, higher[higher > lowest].min(initial=x.size) - 1
    return float(x[first] + x[last]) / 2
