"""A flowing fluid as a coolant."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cryonet.errors import ModelError, PropertyError
from cryonet.fluids.cryogen import Cryogen
from cryonet.language import Coolant
from cryonet.media.stream_counterflow import counterflow_lookups

__all__ = ["ROUNDED_BOILING_POINT", "InletEnthalpy", "Stream"]

# In K. An inlet this little above its boiling point is saturated, with a rounded temperature.
ROUNDED_BOILING_POINT = 0.02
# In m/s: the initial guess of a flow.
GUESSED_VELOCITY = 2.0
# Of the critical pressure: a subcooling is counted from the boiling point at no more than this.
HIGHEST_BOILING = 0.999
FROM_TABLE = (
    "specific_volume",
    "temperature",
    "viscosity",
    "sound_speed",
    "T_min",
    "T_max",
    "p_min",
    "p_max",
)


@dataclass(frozen=True)
class InletEnthalpy:
    """A lookup of h by pressure and by an inlet's state, whose `form` is "subcooling", "T" or "gas"."""

    fluid: Cryogen
    form: str

    def __call__(self, p: Any, state: Any) -> tuple[Any, Any, Any]:
        table = self.fluid.table
        if self.form != "subcooling":
            return (table.enthalpy if self.form == "gas" else table.liquid_enthalpy)(p, state)
        # Counted from the table's own saturation line, so that a saturated inlet lies exactly on it.
        saturated, saturated_by_p = table.h_l(p)
        boiling, boiling_by_p = table.T_sat(p)
        if not np.any(state):
            return saturated, saturated_by_p, np.zeros_like(saturated)
        # Held, so that a solve which needs more can end, and the inlet can then say why it is refused.
        held = np.minimum(p, HIGHEST_BOILING * self.fluid.p_critical)
        h, by_p, by_T = table.liquid_enthalpy(held, boiling - np.maximum(state, 0))
        return h, by_p * (held == p) + by_T * boiling_by_p, -by_T

    def at(self, p: float, state: float) -> float:
        """The enthalpy in J/kg, or a `PropertyError` where the fluid has no such state."""
        fluid = self.fluid
        if self.form == "gas" or (self.form == "T" and p >= fluid.p_critical):
            fluid.check_temperature(p, state)
        else:
            boiling = fluid.boiling_point(p)
            fluid.check_temperature(p, min(state, boiling) if self.form == "T" else boiling - state)
        return float(self(p, state)[0])


@dataclass(frozen=True)
class Stream(Coolant):
    """What inlets, outlets and tanks say of their region: each knows a part. `p` is the lowest given."""

    fluid: Cryogen | None = None
    p: float = math.inf
    inlets: tuple[tuple[str, InletEnthalpy, float, float | None], ...] = ()  # Name, lookup, state, own p.
    is_of_vessel: bool = False  # A vessel's pressure counts before that of a vent.

    @classmethod
    def at(cls, owner: str, fluid: Cryogen | str, p: float, T: float) -> "Stream":
        """What a vessel at this state supplies, be it liquid, gas or supercritical. `owner` is for errors."""
        fluid = Cryogen.of(fluid)
        is_gas = p < fluid.p_min or (
            p < fluid.p_critical and fluid.boiling_point(p) + ROUNDED_BOILING_POINT < T
        )
        return cls(
            fluid, p, ((owner, InletEnthalpy(fluid, "gas" if is_gas else "T"), T, p),), is_of_vessel=True
        )

    def __str__(self) -> str:
        return f"flowing {self.fluid.name if self.fluid else 'fluid'}"

    def merged_with(self, other: Coolant) -> "Stream | None":
        if not isinstance(other, Stream) or (self.fluid and other.fluid and self.fluid != other.fluid):
            return None
        vessels = [stream for stream in (self, other) if stream.is_of_vessel]
        p = min(stream.p for stream in vessels or (self, other))
        return Stream(self.fluid or other.fluid, p, self.inlets + other.inlets, bool(vessels))

    def has_properties_of(self, other: Coolant) -> bool:
        return False  # Channels take their reference enthalpy from the inlets.

    def temperature_at_rest(self) -> float | None:
        return self.T if self.fluid and math.isfinite(self.p) else None

    @cached_property
    def _coldest(self) -> tuple[float, bool]:
        found = []
        for name, enthalpy, state, p in self.inlets:
            try:
                found.append((enthalpy.at(p or self.p, state), p is None and enthalpy.form == "subcooling"))
            except PropertyError as error:
                origin = "" if p else " That pressure is the one that an Outlet or a Tank gives."
                is_supercritical = (
                    enthalpy.form == "subcooling" and (p or self.p) >= enthalpy.fluid.p_critical
                )
                remedy = " Give the inlet its T." if is_supercritical else origin
                raise ModelError(f"{name}: {error}{remedy}") from None
        return min(found)

    @property
    def h(self) -> float:
        """The lowest enthalpy that an inlet gives, as far as it is known before the pressures are."""
        return self._coldest[0]

    @property
    def h_follows_pressure(self) -> bool:
        """Whether that enthalpy is counted from the boiling point at a pressure still to be found."""
        return self._coldest[1]

    @property
    def table(self) -> Any:
        return Cryogen.of(self.fluid or "").table

    @cached_property
    def T(self) -> float:
        return float(self.table.temperature(self.p, self.h)[0])

    @cached_property
    def boils(self) -> bool:
        is_liquid = any(enthalpy.form != "gas" for _, enthalpy, _, _ in self.inlets)
        return is_liquid and self.p < Cryogen.of(self.fluid or "").p_critical

    def counterflow(self, conductivity: Any = "shiotsu") -> dict[str, Any]:
        """The lookups of heat conduction in flowing He II, for this model of `HeliumII`'s conductivity.

        They are `T_lambda(p)`, `conduction_to_lambda(p, below)` and `laminar_factor(p, below)`, where `below`
        is T_lambda - T. The last two are the integral of k dT, and k eta / ((rho s)^2 T); both are 0 in He I.
        """
        return counterflow_lookups(conductivity)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The lookups, limits and scales that every component in the stream takes."""
        table = self.table
        return {
            **{name: getattr(table, name) for name in FROM_TABLE},
            "pressure_of": table.pressure,
            "p_reference": self.p,
            "h_reference": self.h,
            "h_scale": 1e3 * self.T,
            "G_scale": GUESSED_VELOCITY / float(table.specific_volume(self.p, self.h)[0]),
        }
