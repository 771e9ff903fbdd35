"""A conductor's cross-section: its materials, and their tables for equations."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cryonet.language import Array, Curve, Curve2D, Lookup, Submodel, maximum
from cryonet.materials import Solid, Superconductor
from cryonet.media import BURNT, SolidTables, blend_tables

# In K: the ends of the tables.
COLDEST, HOTTEST = 0.8, 1500.0
# Tables in the field have their knots this far apart in its square root, in T^0.5.
FIELD_STEP = 0.15


@dataclass(frozen=True)
class Section:
    """A superconductor and normal `metals`, each with its area. `radius` is None unless it is round."""

    superconductor: Superconductor
    superconductor_area: float
    metals: tuple[tuple[Solid, float], ...]
    perimeter: float
    radius: float | None = None

    @property
    def area(self) -> float:
        return self.superconductor_area + sum(area for _, area in self.metals)

    def outer_perimeter(self, coating: float) -> float:
        return self.perimeter + 2 * math.pi * coating

    def outer_area(self, coating: float) -> float:
        return self.area + coating * (self.perimeter + math.pi * coating)

    def tables(self, B: float, T_rest: float) -> SolidTables:
        parts = (*self.metals, (self.superconductor, self.superconductor_area))
        return blend_tables([(solid, area / self.area) for solid, area in parts], B, T_rest)

    def critical_current(self, T: Array | float, B: float) -> Any:
        return self.superconductor.critical_current(T, B, self.superconductor_area, warn=False)

    def range_messages(self, T: Array, B: float, has_current: bool) -> list[str]:
        """Where its properties are used outside their ranges."""
        coldest = round(float(T.min()), 6)
        tables, used = self.tables(B, coldest), ("heat_capacity", "conductivity", "resistivity")
        messages = tables.range_messages(np.minimum(T, BURNT), used)
        # Nearly all data end at the same temperature, so one message serves for all.
        if T.max() > BURNT and (hot := [m for m in tables.range_messages(T, used) if m not in messages]):
            messages.append(hot[0] + (" So are other properties of its materials." if hot[1:] else ""))
        if has_current:
            messages += self.superconductor.range_messages(coldest, B, ["critical_current"])
        return messages


@lru_cache(maxsize=1024)
def sharing_temperature(section: Section, current: float, B: float) -> float:
    area = section.superconductor_area
    return float(section.superconductor.sharing_temperature(current, B, area, warn=False))


@lru_cache(maxsize=1024)
def critical_temperature(section: Section, B: float) -> float:
    return float(section.superconductor.critical_temperature(B))


def field_knots(lowest: float, highest: float) -> Array:
    """Fields at which to tabulate. They are closer at low field, where the critical current is steep."""
    ends = math.sqrt(lowest), math.sqrt(highest)
    return np.linspace(*ends, max(math.ceil((ends[1] - ends[0]) / FIELD_STEP), 4) + 1) ** 2


class Composite(Submodel):
    """The properties of a section in one constant field. Enthalpy and conductivity are means over it."""

    temperature_table, conduction_table = Lookup(), Lookup()
    resistivity_table, current_table = Lookup(), Lookup()

    def temperature(self, H: Any, B: Any) -> Any:
        return self.temperature_table(H)

    def conduction(self, T: Any, B: Any) -> Any:
        """The integral of the conductivity."""
        return self.conduction_table(T)

    def resistivity(self, T: Any, B: Any) -> Any:
        """That of the normal metals in parallel, referred to the whole section."""
        return self.resistivity_table(T)

    def critical_current(self, T: Any, B: Any) -> Any:
        return self.current_table(T)


class CompositeInVaryingField(Composite):
    """The same, with the field as a second argument of each table."""

    transition_table = Lookup()

    def temperature(self, H: Any, B: Any) -> Any:
        return self.temperature_table(H, B)

    def conduction(self, T: Any, B: Any) -> Any:
        return self.conduction_table(T, B)

    def resistivity(self, T: Any, B: Any) -> Any:
        return self.resistivity_table(T, B)

    def critical_current(self, T: Any, B: Any) -> Any:
        # By T/Tc, so that the kink at Tc lies on a line of the table.
        return maximum(self.current_table(T / self.transition_table(B), B), 0)


@lru_cache(maxsize=64)
def composite(section: Section, lowest_field: float, highest_field: float, T_rest: float) -> Composite:
    """The tables for these fields. The enthalpy is zero at `T_rest`, in any field."""
    if lowest_field < highest_field:
        return _in_varying_field(section, field_knots(lowest_field, highest_field), T_rest)
    tables, Tc = section.tables(highest_field, T_rest), _transition(section, highest_field)
    T = np.concatenate([np.linspace(COLDEST, Tc, 2000), [1.001 * Tc, HOTTEST]])
    return Composite(
        temperature_table=tables.temperature,
        conduction_table=tables.conduction,
        resistivity_table=tables.resistivity,
        current_table=Curve(T, section.critical_current(T, highest_field)),
    )


def _in_varying_field(section: Section, fields: Array, T_rest: float) -> Composite:
    tables = [section.tables(B, T_rest) for B in fields]
    T = tables[-1].temperatures
    H, Tc = tables[-1].enthalpy.value(T), np.array([_transition(section, B) for B in fields])
    reduced = np.concatenate([np.linspace(0.005, 1, 400), [1.001, 1.1]])
    currents = [section.critical_current(reduced * T_end, B) for T_end, B in zip(Tc, fields, strict=True)]
    return CompositeInVaryingField(
        temperature_table=Curve2D(H, fields, np.column_stack([t.temperature.value(H) for t in tables])),
        conduction_table=Curve2D(T, fields, np.column_stack([t.conduction.value(T) for t in tables])),
        resistivity_table=Curve2D(T, fields, np.column_stack([t.resistivity.value(T) for t in tables])),
        current_table=Curve2D(reduced, fields, np.column_stack(currents)),
        transition_table=Curve(fields, Tc),
    )


def _transition(section: Section, B: float) -> float:
    return max(critical_temperature(section, B), 2 * COLDEST)
