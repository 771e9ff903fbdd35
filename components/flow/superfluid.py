"""What He II adds to a stream: counterflow along it, Kapitza's conductance at its walls, and its limit."""

from typing import Any, NamedTuple, Self

import sympy

from cryonet.fluids import T_LAMBDA
from cryonet.language import Eq, Lookup, Margin, Setting, Submodel, maximum, minimum, smooth_step, soft_abs
from cryonet.media import Stream, counterflow_flux
from cryonet.network import Site

from .advection import blend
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
# In kg/(m^2 s): a slower flow may be no more than the swelling of helium that is heated.
STILL = 1.0


class Side(NamedTuple):
    """The fluid's state on one side of a face."""

    p: Any
    h: Any


class FlowingSuperfluid(Submodel):
    """Heat flows relative to the fluid by the Gorter-Mellink law, as in a `Duct`: -dPhi/dx = q^3 + m q."""

    T_lambda, conduction_to_lambda, laminar_factor = Lookup(), Lookup(), Lookup()
    temperature, specific_volume = Lookup(), Lookup()
    Phi_scale, T_range = Setting("W^3/m^5"), Setting("K")

    @classmethod
    def of(cls, stream: Stream) -> Self:
        lookups = stream.counterflow()
        below = max(float(lookups["T_lambda"](stream.p)[0]) - stream.T, 0.1)
        return cls(
            Phi_scale=float(lookups["conduction_to_lambda"](stream.p, below)[0]), T_range=below, **lookups
        )

    def across(self, flux: Any, before: Side, after: Side, p: Any, distance: Any, diameter: Any) -> Eq:
        """The `flux` through a face at the pressure `p`, between two states that are a `distance` apart."""
        below = [self.T_lambda(p) - self.temperature(*side) for side in (before, after)]
        gradient = (
            self.conduction_to_lambda(p, below[1]) - self.conduction_to_lambda(p, below[0])
        ) / distance
        laminar = 32 / diameter**2 * self.laminar_factor(p, sum(below) / 2)
        if self.is_steady:  # Newton's method converges on the cube, and an integrator needs the root.
            return Eq(gradient, flux * (flux**2 + laminar + NEGLIGIBLE_FLUX**2))
        return Eq(flux, counterflow_flux(gradient, NEGLIGIBLE_DROP * self.Phi_scale / distance, laminar))

    def open_share(self, before: Side, after: Side) -> Any:
        """The share of a face through which liquid joins its two sides."""
        return minimum(self._liquid_share(before), self._liquid_share(after))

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

    def margin(self, bulk: Bulk, a: Side, b: Side, G: Any) -> Margin:
        """The room below the lambda line, for the states at the ends and the mass flux G from `a` to `b`.

        It counts if He II enters or, where nothing flows, lies at either end. He I that enters has no limit.
        """
        heading = G / soft_abs(G, STILL)
        is_watched = maximum(self.share(a) * minimum(1 + heading, 1), self.share(b) * minimum(1 - heading, 1))
        room = (self.T_lambda(bulk.p) - bulk.T - NEAR_LAMBDA / 2) / self.T_range
        return Margin(blend(smooth_step(2 * is_watched - 0.2), room, 1), "lambda transition")

    def _liquid_share(self, state: Side) -> Any:
        share = (1 / self.specific_volume(*state) - VAPOUR_DENSITY) / (LIQUID_DENSITY - VAPOUR_DENSITY)
        return minimum(maximum(share, 0), 1)


def may_be_superfluid(site: Site) -> bool:
    """Whether the stream is helium, and anything near it gives a state below the lambda point."""
    stream = site.coolant
    if not isinstance(stream, Stream) or not stream.fluid or stream.fluid.name != "Helium":
        return False
    return stream.p < stream.fluid.p_triple or (site.rest_temperature or T_LAMBDA) < T_LAMBDA
