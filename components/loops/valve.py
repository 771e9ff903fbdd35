"""A control valve."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from cryonet.fluids import Cryogen
from cryonet.language import (
    Curve,
    Eq,
    Hint,
    Lookup,
    Parameter,
    PortRecord,
    Setting,
    Variable,
    held_at,
    maximum,
    minimum,
    smooth_step,
    soft_abs,
)
from cryonet.media import FlowRecord
from cryonet.network import Site

from .passing import LINEAR_DROP, Passing

# In m^2: the flow of Kv = 1 is this times sqrt(density * pressure drop).
AREA_PER_KV = math.sqrt(999.1 / 1e5) / 3600
# The opening of a shut valve, so that what lies behind it has a pressure.
LEAK = 1e-9
# The step in the logarithm of the pressure over which the isentropic exponent is taken.
COMPRESSION = 0.01
# Of the enthalpy's scale: how far past the boiling point the law of a gas takes over.
BLEND = 0.1


@lru_cache(maxsize=16)
def vapour_pressure(fluid: Cryogen) -> Curve:
    """By temperature, up to the critical point."""
    p = np.geomspace(1.01 * fluid.p_min, 0.99 * fluid.p_critical, 30)
    return Curve(np.array([*map(fluid.boiling_point, p), fluid.T_critical]), np.append(p, fluid.p_critical))


class Valve(Passing):
    """A throttle at constant enthalpy, by IEC 60534, which was read at second hand.

    The flow is $(K_v/3600) Y \\sqrt{999.1 \\rho_1 \\Delta p / 10^5}$. In a liquid Y is 1, and the drop that
    counts ends at $F_L^2 (p_1 - F_F p_{sat})$, where the flow flashes. In a gas or a mixture
    $Y = 1 - x / (3 F x_T)$, and $x = \\Delta p / p_1$ ends at $F x_T$, where the flow chokes. There
    $F = \\gamma / 1.4$, with the real fluid's isentropic exponent.
    """

    kv = Parameter(
        "m^3/h", positive=True, description="The flow of water at a drop of 1 bar, when fully open."
    )
    opening = Parameter(
        "", 1.0, minimum=0, maximum=1, signal=True, description="The share of kv that is open."
    )
    recovery_factor = Parameter(
        "", 0.9, positive=True, maximum=1, description="F_L. The default is that of the library fluids."
    )
    choking_ratio = Parameter(
        "", 0.7, positive=True, maximum=1, description="x_T. The default is that of the library fluids."
    )
    flux = Variable("kg/(m^2*s)", description="The flow over the area that kv stands for.")
    p_vapour, h_boiling = Lookup(), Lookup()
    p_critical = Setting("Pa")

    def setup(self, site: Site) -> dict[str, Any]:
        stream = self.stream(site)
        fluid = stream.table.fluid
        own = {
            "p_vapour": vapour_pressure(fluid),
            "h_boiling": stream.table.h_l,
            "p_critical": fluid.p_critical,
        }
        return stream.settings | own

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return FlowRecord(is_shut=held_at(self.opening, math.inf) == 0)

    def equations(self) -> Iterator[Eq]:
        a, b, flux = self.port_a, self.port_b, self.flux
        yield from self.balances()
        yield Eq(a.m_flow, AREA_PER_KV * self.kv * maximum(minimum(self.opening, 1), LEAK) * flux)

        p, drop = maximum(a.p, b.p), a.p - b.p
        h = b.h + (a.h - b.h) * smooth_step(0.5 + drop / (2 * LINEAR_DROP * p))
        density = 1 / self.specific_volume(p, h)
        p_sat = maximum(minimum(self.p_vapour(self.temperature(p, h)), minimum(p, self.p_critical)), 1)
        flashing = self.recovery_factor**2 * (p - (0.96 - 0.28 * sympy.sqrt(p_sat / self.p_critical)) * p_sat)
        choking = self.choking_ratio * p * self._isentropic_exponent(p, h) / 1.4
        liquid_drop, gas_drop = (maximum(minimum(drop, most), -most) for most in (flashing, choking))
        gas_drop *= (1 - sympy.Abs(gas_drop) / (3 * choking)) ** 2
        is_gas = smooth_step((h - self.h_boiling(p)) / (BLEND * self.h_scale))
        driving = density * (is_gas * gas_drop + (1 - is_gas) * liquid_drop)
        # With the drop's own small share, a choked valve still tells the solver which way to go.
        size = sympy.sqrt(soft_abs(flux**2, LINEAR_DROP * p * density))
        yield Eq(flux * size, driving + 1e-6 * density * drop)

    def _isentropic_exponent(self, p: Any, h: Any) -> Any:
        """Over a finite step, since the speed of sound jumps where the last liquid evaporates."""
        volume = self.specific_volume(p, h)
        compressed = self.specific_volume(p * math.exp(COMPRESSION), h + COMPRESSION * p * volume)
        return COMPRESSION / maximum(sympy.log(volume / compressed), 1e-9)

    def solver_hints(self) -> Iterator[Hint]:
        flux = 10 * self.G_scale
        yield Hint(self.flux, guess=flux, scale=flux)
        yield from self.flow_hints(AREA_PER_KV * self.kv * flux, AREA_PER_KV * self.kv * flux)
