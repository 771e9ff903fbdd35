"""The critical heat flux (CHF) of a boiling pipe, at which its wall departs from nucleate boiling (DNB)."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cryonet.correlations import (
    dnb_formula,
    dnb_range_messages,
    pool_chf,
    tube_chf_formula,
    tube_chf_range_messages,
)
from cryonet.fluids import Cryogen
from cryonet.language import Eq, Lookup, Setting, Submodel, Switch, Variable, maximum, minimum
from cryonet.media import Stream

from .advection import STAGNANT, as_written, unsimplified
from .boiling import HIGHEST_BOILING
from .validity import Observed, range_note

# In W/m^2: keeps ratios of fluxes finite with no load.
TINY_FLUX = 1e-3
# Of the enthalpy's scale: a smaller gain is no heat from upstream.
ROUNDING = 1e-6
# In heated diameters: up to this length the CHF is a property of the whole pipe, and beyond it of each cell.
SHORT = 50
# Of the CHF: at a lower flux, not even a correlation far outside its data would hide a departure.
NEAR = 0.2
# In degrees: a steeper pipe counts as vertical, for the choice of its correlation.
STEEP = 45
# Of the CHF: a smaller gain by a term that is from memory deserves no warning.
NOTABLE_GAIN = 0.05
# Of the liquid's density: above this, Katto and Ohno's correlation is from memory.
DENSE_VAPOUR = 0.15


class Inflow(NamedTuple):
    """What enters a pipe, at whichever end, as symbols."""

    G: Any
    p: Any
    h: Any
    mean_pressure: Any
    follows_channel: Any  # 1 if it comes straight from a heated channel, else 0.
    heat_flux: Any  # The flux on the pipe's wall, if it is evenly heated.


class CriticalFlux(Submodel):
    """The base of the correlations, each of which is for even heating from a liquid inlet."""

    crisis_flux = Variable("W/m^2", guess=1e5, scale=1e5, optional=True, description="The flux of DNB.")
    short_flux = Variable("W/m^2", guess=1e5, scale=1e5, optional=True, description="That of a short piece.")
    heated_length, heated_diameter, flow_diameter = Setting("m"), Setting("m"), Setting("m")
    pool_limit, slowest_tested = Setting("W/m^2"), Setting("kg/(m^2*s)")
    p_reference, h_reference, h_scale = Setting("Pa"), Setting("J/kg"), Setting("J/kg")
    supply_follows_pressure = Setting()
    h_l, h_v, rho_l, rho_v, sigma = Lookup(), Lookup(), Lookup(), Lookup(), Lookup()
    is_evenly_heated, is_local = Switch(), Switch()
    scatter: ClassVar[dict[str, float]] = {}

    def correlation(self, G: Any, length: Any, **state: Any) -> Any:
        """The CHF for the saturation properties and the `subcooling_enthalpy` in `state`."""
        raise NotImplementedError

    def equations(self, inflow: Inflow) -> Iterator[Eq]:
        """They spare each cell the work of the correlation."""
        yield Eq(self.crisis_flux, self.of_pipe(inflow))
        if self.is_local:
            yield Eq(self.short_flux, self._of_length(SHORT * self.heated_diameter, inflow))

    @unsimplified
    def of_pipe(self, inflow: Inflow) -> Any:
        """Under an even load, heat taken upstream counts as more length at this flux [ours].

        So a channel cut in two departs as the whole one does.
        """
        length = self.heated_length
        if self.is_evenly_heated:
            taken = maximum(inflow.h - self._origin(inflow) - ROUNDING * self.h_scale, 0)
            length += taken * inflow.G * self.heated_diameter / (4 * (inflow.heat_flux + TINY_FLUX))
        return self._of_length(length, inflow)

    @unsimplified
    def in_cells(self, h: Any, inflow: Inflow, is_solved: bool) -> Any:
        """The CHF where the fluid has the enthalpy `h`. With `is_solved`, the `equations` are in force.

        A long pipe's CHF is low because its fluid has taken much heat by its end. So [ours] that of a cell
        falls linearly with the heat that its fluid has taken, from a short pipe's to the whole one's.
        """
        whole = maximum(self.crisis_flux, TINY_FLUX) if is_solved else self.of_pipe(inflow)
        if not self.is_local:
            return whole
        short_length = SHORT * self.heated_diameter
        short = maximum(self.short_flux if is_solved else self._of_length(short_length, inflow), whole)
        per_heat = 4 / (maximum(inflow.G, self.slowest_tested) * self.heated_diameter)
        last = per_heat * whole * self.heated_length
        first = minimum(per_heat * short * short_length, 0.8 * last)  # Equal ones would make a jump.
        share = minimum(maximum((h - self._origin(inflow) - first) / (last - first), 0), 1)
        return short + share * (whole - short)

    def _origin(self, inflow: Inflow) -> Any:
        """The enthalpy at which the heating began. Heat from afar counts only if it has made vapour."""
        saturated = self.h_l(inflow.p)
        if not self.is_evenly_heated:
            return minimum(inflow.h, saturated)
        supplied = self.h_reference + self.supply_follows_pressure * (saturated - self.h_l(self.p_reference))
        return minimum(inflow.h, saturated + inflow.follows_channel * minimum(supplied - saturated, 0))

    def _of_length(self, length: Any, inflow: Inflow) -> Any:
        """A correlation would fall to zero with the flow, but a still channel boils as a pool.

        So [ours] it keeps its value at the slowest tested flow, as far as a pool could take that.
        """
        p, tested = inflow.mean_pressure, maximum(inflow.G, self.slowest_tested)
        flux = as_written(
            self.correlation,
            tested,
            length,
            floor=TINY_FLUX,
            rho_l=self.rho_l(p),
            rho_v=self.rho_v(p),
            h_fg=self.h_v(p) - self.h_l(p),
            sigma=self.sigma(p),
            subcooling_enthalpy=self.h_l(inflow.p) - self._origin(inflow),
            minimum=minimum,
            maximum=maximum,
        )
        return minimum(flux, maximum(self.pool_limit, flux * inflow.G / tested))

    # On numbers.

    def notes(self, seen: Observed) -> Iterator[str]:
        """Warnings, where a flux comes near the CHF outside the correlation's range."""
        is_near = (seen("chf_ratio") > NEAR) & (seen.T_wall > seen.table.T_sat(seen.p)[0])
        if not is_near.any():
            return
        p, h, G = seen.inflow(is_near)
        if (G * np.sign(seen.inclination)).min() < -STAGNANT * self.slowest_tested:
            yield (
                "it is heated while its flow runs downward, and the CHF correlation is one of upflow. If "
                "that is not meant, see that all paths between two junctions rise by the same height."
            )
        yield from self._range_notes(seen, p, h, np.abs(G))

    def _range_notes(self, seen: Observed, p: Any, h: Any, G: Any) -> Iterator[str]:
        raise NotImplementedError


class Matsumoto(CriticalFlux):
    """For hydrogen in a vertical channel."""

    scatter: ClassVar[dict[str, float]] = {"Matsumoto's DNB correlation": 0.15}

    def correlation(self, G: Any, length: Any, **state: Any) -> Any:
        diameters = {"heated_diameter": self.heated_diameter, "hydraulic_diameter": self.flow_diameter}
        return dnb_formula(mass_flux=G, length=length, **diameters, **state)

    def _range_notes(self, seen: Observed, p: Any, h: Any, G: Any) -> Iterator[str]:
        table = seen.table
        if abs(seen.inclination) < 90:
            yield "it boils and is not vertical, and the DNB correlation is untested where phases stratify."
        messages = dnb_range_messages(
            p=p,
            velocity=G * np.minimum(table.specific_volume(p, h)[0], 1 / table.rho_l(p)[0]),
            subcooling=np.maximum(table.T_sat(p)[0] - table.temperature(p, h)[0], 0),
            # A short one may be a piece of a longer channel.
            slenderness=max(self.heated_length / self.heated_diameter, 1),
        )
        yield from range_note("Matsumoto's DNB correlation", messages)


class KattoOhno(CriticalFlux):
    """For any fluid, with Shah's factor where the pipe is not vertical."""

    levelness, is_vertical = Setting(), Switch()

    def correlation(self, G: Any, length: Any, **state: Any) -> Any:
        levelness = None if self.is_vertical else self.levelness
        return tube_chf_formula(
            mass_flux=G, length=length, diameter=self.heated_diameter, levelness=levelness, **state
        )

    def _range_notes(self, seen: Observed, p: Any, h: Any, G: Any) -> Iterator[str]:
        state = {key: getattr(self, key)(p)[0] for key in ("rho_l", "rho_v", "sigma")}
        state |= {"h_fg": self.h_v(p)[0] - self.h_l(p)[0], "mass_flux": np.maximum(G, self.slowest_tested)}
        length, diameter, density_ratio = (
            self.heated_length,
            self.heated_diameter,
            state["rho_v"] / state["rho_l"],
        )
        messages = tube_chf_range_messages(
            mass_flux=G, slenderness=length / diameter, density_ratio=density_ratio
        )
        if not self.is_vertical:
            messages.append("the pipe is not vertical, and Shah's factor has no cryogen among its data")
        if "Hydrogen" in seen.table.fluid.name:
            messages.append("the fluid is hydrogen, for which it lay 20 % above a measurement")
        saturated, subcooled = (
            tube_chf_formula(length=length, diameter=diameter, subcooling_enthalpy=below, **state)
            for below in (0, self.h_l(p)[0] - h)
        )
        gain, ratio = (subcooled / saturated).max(), seen("chf_ratio").max()
        if (gain > 1 + NOTABLE_GAIN and gain * ratio > 1) or (density_ratio > DENSE_VAPOUR).any():
            messages.append("terms that are from memory decide the limit, which measured_chf can replace")
        yield from range_note("Katto and Ohno's CHF correlation", messages)


class MeasuredFlux(CriticalFlux):
    """The user's own, at any flow."""

    def of_pipe(self, inflow: Inflow) -> Any:
        return self.pool_limit

    def notes(self, seen: Observed) -> Iterator[str]:
        yield from ()


def critical_flux_law(
    stream: Stream,
    *,
    length: float,
    heated_diameter: float,
    hydraulic_diameter: float,
    inclination: float,
    is_evenly_heated: bool,
    is_wire: bool,
    measured: float | None,
) -> CriticalFlux:
    """Matsumoto's for hydrogen in a steep pipe, and Katto and Ohno's for any other."""
    table, fluid = stream.table, stream.table.fluid
    values = {name: getattr(table, name) for name in ("h_l", "h_v", "rho_l", "rho_v", "sigma")} | {
        "heated_length": length,
        "heated_diameter": heated_diameter,
        "flow_diameter": hydraulic_diameter,
        "supply_follows_pressure": float(stream.h_follows_pressure),
        "is_evenly_heated": is_evenly_heated,
        "is_local": not (is_evenly_heated or measured) and length > SHORT * heated_diameter,
        "pool_limit": measured or _pool_limit(fluid, stream.p, is_wire),
    }
    if measured:
        return MeasuredFlux(**values)
    if "Hydrogen" in fluid.name and abs(inclination) > STEEP:
        # 0.5 m/s, less the slack of that range.
        return Matsumoto(slowest_tested=0.49 * float(table.rho_l(stream.p)[0]), **values)
    levelness = math.cos(math.radians(inclination))
    return KattoOhno(slowest_tested=10.5, levelness=levelness, is_vertical=abs(inclination) == 90, **values)


@lru_cache(maxsize=64)
def _pool_limit(fluid: Cryogen, p: float, is_wire: bool) -> float:
    """The CHF of a still pool, at the nearest pressure at which its correlation holds."""
    p = min(max(p, 1.05 * fluid.p_triple), 0.999 * HIGHEST_BOILING * fluid.p_critical)
    return float(pool_chf(fluid, p, angle=0 if is_wire else 90))
