"""What He II adds to a stream: counterflow along it, Kapitza's conductance at its walls, and its limit."""

from typing import Any, NamedTuple, Self

import sympy

from cryonet.fluids import T_LAMBDA
from cryonet.language import (
    Eq,
    Lookup,
    Margin,
    Setting,
    Submodel,
    Switch,
    maximum,
    minimum,
    smooth_step,
)
from cryonet.media import Stream, counterflow_flux
from cryonet.network import Site

from .convection import KAPITZA, Bulk

# In kg/m^3: no vapour over He II is denser than the first, and no He II lighter than the second.
VAPOUR_DENSITY, LIQUID_DENSITY = 1.2, 145.0
# Of a cell's volume: this much liquid wets all of its wall, as its film creeps.
WETTING_SHARE = 0.02
# In K below the lambda line: where the laws of He II begin to give way to those of He I.
NEAR_LAMBDA = 1e-3
# Of the whole conductivity integral: below this drop across a face, the law turns linear.
NEGLIGIBLE_DROP = 1e-6
# In W/m^2: the same for a steady flux.
NEGLIGIBLE_FLUX = 1.0


class Side(NamedTuple):
    """The fluid's state on one side of a face."""

    p: Any
    h: Any


class FlowingSuperfluid(Submodel):
    """Heat flows relative to the fluid by the Gorter-Mellink law, as in a `Duct`: -dPhi/dx = q^3 + m q."""

    T_lambda, conduction_to_lambda, laminar_factor = Lookup(), Lookup(), Lookup()
    temperature, specific_volume = Lookup(), Lookup()
    Phi_scale, T_range = Setting("W^3/m^5"), Setting("K")
    conducts = Switch()
    is_limited = Switch()  # Whether all that feeds the stream is He II, so that He I is a failure.

    @classmethod
    def of(cls, stream: Stream) -> Self:
        lookups = stream.counterflow()
        below = max(float(lookups["T_lambda"](stream.p)[0]) - stream.T, 0.1)
        Phi_scale, supplies = float(lookups["conduction_to_lambda"](stream.p, below)[0]), []
        for _, enthalpy, state, p in stream.inlets:
            T = stream.table.temperature(p or stream.p, enthalpy.at(p or stream.p, state))[0]
            supplies.append(enthalpy.form != "gas" and lookups["T_lambda"](p or stream.p)[0] > T)
        conducts = stream.p >= stream.table.fluid.p_triple  # Below that it is saturated, and mostly vapour.
        is_limited = conducts and all(supplies)
        return cls(Phi_scale=Phi_scale, T_range=below, conducts=conducts, is_limited=is_limited, **lookups)

    def across(self, flux: Any, before: Side, after: Side, p: Any, distance: Any, diameter: Any) -> Eq:
        """The `flux` through a face at the pressure `p`, between two states that are a `distance` apart."""
        below = [self.T_lambda(p) - self.temperature(*side) for side in (before, after)]
        gradient = (self._integral(p, below[1]) - self._integral(p, below[0])) / distance
        # The flux is over the whole section, of which only the liquid conducts.
        gradient *= minimum(self._liquid_share(before), self._liquid_share(after)) ** 3
        laminar = 32 / diameter**2 * self.laminar_factor(p, sum(below) / 2)
        if self.is_steady:  # Newton's method converges on the cube, and an integrator needs the root.
            return Eq(gradient, flux * (flux**2 + laminar + NEGLIGIBLE_FLUX**2))
        return Eq(flux, counterflow_flux(gradient, NEGLIGIBLE_DROP * self.Phi_scale / distance, laminar))

    def share(self, state: Side) -> Any:
        """1 for He II, and 0 for He I or vapour."""
        below = self.T_lambda(state.p) - self.temperature(*state)
        return smooth_step(below / NEAR_LAMBDA) * smooth_step(self._liquid_share(state) / WETTING_SHARE)

    def wetting(self, bulk: Bulk) -> Any:
        """The share of a wall that He II wets."""
        return self.share(Side(bulk.p, bulk.h))

    def wall_flux(self, T_wall: Any, T: Any) -> Any:
        return KAPITZA * (T_wall**4 - T**4)

    def wall_temperature(self, flux: Any, T: Any) -> Any:
        return sympy.root(maximum(T**4 + flux / KAPITZA, 0), 4)

    def margin(self, bulk: Bulk) -> Margin:
        """The room below the lambda line. In a steady state it is that in Phi, which goes with the load."""
        below = self.T_lambda(bulk.p) - bulk.T
        room = self._integral(bulk.p, below) / self.Phi_scale if self.is_steady else below / self.T_range
        return Margin(room, "lambda transition")

    def _integral(self, p: Any, below: Any) -> Any:
        """Phi_lambda - Phi. It goes on past a limit, so that a steady solve can overshoot and come back."""
        beyond = (
            self.Phi_scale / self.T_range * minimum(below, 0) if self.is_steady and self.is_limited else 0
        )
        return self.conduction_to_lambda(p, below) + beyond

    def _liquid_share(self, state: Side) -> Any:
        share = (1 / self.specific_volume(*state) - VAPOUR_DENSITY) / (LIQUID_DENSITY - VAPOUR_DENSITY)
        return minimum(maximum(share, 0), 1)


def may_be_superfluid(site: Site) -> bool:
    """Whether the stream is helium, and anything near it gives a state below the lambda point."""
    stream = site.coolant
    if not isinstance(stream, Stream) or not stream.fluid or stream.fluid.name != "Helium":
        return False
    return stream.p < stream.fluid.p_triple or (site.rest_temperature or T_LAMBDA) < T_LAMBDA
