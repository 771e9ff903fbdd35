"""What the 2-D studies return."""

import math
from dataclasses import dataclass

from cryonet.reports import Report, ScalarResult, with_unit
from cryonet.twofluid.field import Field


@dataclass(frozen=True)
class EnergyBalance:
    """Heat from the heaters, through the open ends and into the helium: W if steady, J in a transient."""

    supplied: float
    released: float
    stored: float = 0.0
    initial: float = 0.0  #: The heat by which a transient's start differed from the bath.

    @property
    def error(self) -> float:
        """The heat that is unaccounted for, as a share of the largest of these."""
        largest = max(abs(self.supplied), abs(self.released), abs(self.stored), self.initial)
        return (self.supplied - self.released - self.stored) / largest if largest else 0.0


@dataclass(frozen=True, repr=False, kw_only=True)
class _Result(ScalarResult):
    value: float
    heat_flux: float  #: W/m2 on the heaters.
    model: str
    field: Field
    energy: EnergyBalance
    cells: int  #: How many were solved: half of the helium's, if it was mirrored.
    grid_error: float | None = None  #: The estimated relative error, if `check_grid` asked for it.
    notes: tuple[str, ...] = ()

    def _rows(self, unit: str, checked: str) -> list[tuple[str, str]]:
        energy = (
            f"{with_unit(self.energy.supplied, unit)} supplied, {abs(self.energy.error):.3%} unaccounted for"
        )
        error = "" if self.grid_error is None else f", error in {checked} about {self.grid_error:.1%}"
        return [("model", self.model), ("energy", energy), ("grid", f"{self.cells} cells{error}")]


@dataclass(frozen=True, repr=False, kw_only=True)
class _Settled(_Result):
    equivalent_length: float  #: m: the heater's mean of the integral of k dT from the bath, over q^3.
    peak_equivalent_length: float  #: m: the same at the heater's hottest point, which sets the CHF.
    fluctuation: float  #: The relative scatter of the latter if the result is a mean; else zero.

    def _titled(self, title: str, checked: str) -> Report:
        lengths = f"{self.equivalent_length:.4g} m, {self.peak_equivalent_length:.4g} m at the hottest point"
        note = (
            "The jets do not come to rest, so the result and its field are means. "
            f"The equivalent length scatters by {self.fluctuation:.2%}."
        )
        rows = [("equivalent length", lengths), *self._rows("W", checked)]
        return Report(title, rows, [*self.notes, note] if self.fluctuation else self.notes)


@dataclass(frozen=True, repr=False, kw_only=True)
class Steady(_Settled):
    """`value` is the helium's highest temperature on the heater in K; `grid_error` is the length's."""

    def _report(self) -> Report:
        title = f"Steady state at {with_unit(self.heat_flux, 'W/m2')}: helium up to {self.value:.4f} K"
        return self._titled(title, "the equivalent length")


@dataclass(frozen=True, repr=False, kw_only=True)
class CriticalHeatFlux(_Settled):
    """`value` is the flux in W/m2 at which the helium on the heater reaches its limit."""

    def _report(self) -> Report:
        return self._titled(f"Critical heat flux: {with_unit(self.value, 'W/m2')}", "the flux")


@dataclass(frozen=True, repr=False, kw_only=True)
class Lifetime(_Result):
    """`value` is in s, and `field` is that moment's. Below the CHF it is infinite and the field steady."""

    steps: int

    def _report(self) -> Report:
        rows = self._rows("W" if math.isinf(self.value) else "J", "the lifetime")
        title = f"Lifetime at {with_unit(self.heat_flux, 'W/m2')}: {with_unit(self.value, 's')}"
        return Report(title, rows, self.notes)
