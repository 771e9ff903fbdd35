"""He II as a network's coolant: one unknown per node, seen as T, Phi or H.

Phi is the unknown of steady studies, in which it makes the problem convex, and it runs on past the lambda
point so that a limit is a simple root. H is the state of transients, since cp diverges.
"""

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from cryonet.correlations import shiotsu_lifetime
from cryonet.errors import ValidityWarning
from cryonet.fluids import HeliumII
from cryonet.language import Coolant
from cryonet.media.superfluid_tables import SuperfluidTables, shared_tables

__all__ = ["Superfluid"]

# Baths whose pressures differ by more would drive a flow of their own, which the model does not have.
PRESSURE_MISMATCH = 0.02
# In s. Shiotsu's two branches cross here, and the Gorter-Mellink law fails in shorter times.
SHORTEST_LIFETIME = 1.2e-3
# In K: where the table of helium past its limit ends.
HOTTEST = 1000.0
# Of He I, in Pa and K, up to its critical point. They are CoolProp's, which takes too long to load for this.
BOILING_POINTS = (
    (5041.8, 2.177),
    (1e4, 2.489),
    (2e4, 2.880),
    (5e4, 3.551),
    (101325, 4.224),
    (1.5e5, 4.667),
    (228323, 5.195),
)


@dataclass(frozen=True)
class Superfluid(Coolant):
    """He II at one pressure. Phi and H count from `T_bath`, the temperature of the warmest bath."""

    helium: HeliumII
    T_bath: float
    T_coldest: float
    provisional: bool = False

    label: ClassVar = "He II"
    views: ClassVar = {"Phi": "W^3/m^5", "H": "J/m^3"}

    def __str__(self) -> str:
        return f"He II at {self.T_bath:.4g} K and {self.helium.p:.6g} Pa"

    def unknown(self, is_steady: bool) -> str:
        return "Phi" if is_steady else "H"

    def conversion(self, wanted: str, given: str, is_steady: bool) -> Callable[..., Any]:
        if (wanted, given) == ("Phi", "T") and not is_steady:
            return self.tables.held_Phi_of_T
        return getattr(self.tables, f"{wanted}_of_{given}")

    def scale(self, view: str) -> float:
        return self.Phi_scale if view == "Phi" else self.H_scale

    def temperature_range(self, is_steady: bool) -> tuple[float, float]:
        return self.helium.T_min, math.inf if is_steady else HOTTEST

    def temperature_at_rest(self) -> float:
        return self.T_bath

    def limited_step(self, unknown: Any, target: Any) -> Any:
        return self.tables.safe_step(unknown, target)

    def unknowns_from(self, other: Any, unknown: Any) -> Any:
        # T hangs on Phi's distance from the lambda point, which is far less than any nudge moves it.
        return unknown * (self.Phi_lambda / other.Phi_lambda)

    def merged_with(self, other: Coolant) -> "Superfluid | None":
        if not isinstance(other, Superfluid) or other.helium.conductivity != self.helium.conductivity:
            return None
        lower, higher = sorted([self.helium, other.helium], key=lambda helium: helium.p)
        T_bath = max(self.T_bath, other.T_bath)
        if higher.p > lower.p * (1 + PRESSURE_MISMATCH) or T_bath >= lower.T_lambda:
            return None
        return Superfluid(lower, T_bath, min(self.T_coldest, other.T_coldest), self.provisional)

    def has_properties_of(self, other: Coolant) -> bool:
        return isinstance(other, Superfluid) and other.helium == self.helium

    def review(self) -> Iterable[str]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            self.helium.check_range(self.T_coldest)
        yield from (str(warning.message) for warning in caught)
        if self.Phi_limit <= 0:
            yield (
                "The He II bath is saturated and no depth is given, so any heat boils it at once. "
                "Give the Bath's depth: the head of liquid is all the margin that it has."
            )

    def lifetime_correlation(self, heat_flux: float) -> float | None:
        if heat_flux <= 0 or self.Phi_limit <= 0:
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # It is only shown, and nothing rests on it.
            return float(shiotsu_lifetime(heat_flux, self.T_bath, self.helium))

    def lifetime_notes(self, lifetime: float) -> Iterable[str]:
        if 0 < lifetime < SHORTEST_LIFETIME:
            yield (
                f"The Gorter-Mellink law does not hold below about {SHORTEST_LIFETIME * 1e3:g} ms, where "
                "measured lifetimes follow Shiotsu's correlation."
            )

    @cached_property
    def settings(self) -> dict[str, float | str]:
        """The constants that a component in this coolant hands on from its `setup`."""
        names = ("Phi_lambda", "Phi_limit", "Phi_scale", "H_lambda", "H_limit", "mechanism")
        return {name: getattr(self, name) for name in names}

    @property
    def mechanism(self) -> str:
        return "boiling" if self.helium.T_limit < self.helium.T_lambda else "lambda transition"

    @cached_property
    def T_vapour(self) -> float:
        """The temperature below which a wall can hold up no vapour: the boiling point, in K.

        Above the critical pressure it is the critical temperature, and it is never below the lambda point.
        """
        pressures, temperatures = zip(*BOILING_POINTS, strict=True)
        return float(np.interp(np.log(self.helium.p), np.log(pressures), temperatures))

    @cached_property
    def Phi_lambda(self) -> float:
        return float(self.helium.conduction_to_lambda(self.T_bath))

    @cached_property
    def H_lambda(self) -> float:
        return float(self.helium.heat_to_lambda(self.T_bath))

    @cached_property
    def Phi_limit(self) -> float:
        return self.Phi_lambda - float(self.helium.conduction_to_lambda(self._T_limit))

    @cached_property
    def H_limit(self) -> float:
        return self.H_lambda - float(self.helium.heat_to_lambda(self._T_limit))

    @cached_property
    def Phi_scale(self) -> float:
        """The difference in Phi that matters: that up to the limit, kept clear of rounding error."""
        return max(self.Phi_limit, 1e-4 * float(self.helium.conduction_to_lambda(self.T_coldest)))

    @cached_property
    def H_scale(self) -> float:
        return max(self.H_limit, 1e-4 * self.H_lambda)

    @property
    def _T_limit(self) -> float:
        saturated = self.helium.T_limit < self.T_bath + 1e-9
        return self.T_bath if saturated else self.helium.T_limit

    @cached_property
    def tables(self) -> SuperfluidTables:
        build = SuperfluidTables if callable(self.helium.conductivity) else shared_tables
        return build(self.helium, self.T_bath)
