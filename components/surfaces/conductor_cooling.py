"""How a conductor's surface gives its heat to whatever its port is joined to."""

import math
from collections.abc import Iterator
from typing import Any

from cryonet.components.superfluid.baths import room_to_spread
from cryonet.components.superfluid.ducts import Duct
from cryonet.components.superfluid.mesh import Layer
from cryonet.components.surfaces.boiling import BoilingWall
from cryonet.components.surfaces.wall_layers import WallLayers
from cryonet.correlations.superfluid import SPREADING
from cryonet.errors import ModelError
from cryonet.language import CoolantPort, Eq, Margin, Parameter, Setting, Switch, Variable
from cryonet.media.pool import Pool
from cryonet.media.quenchable import BURNT
from cryonet.network import Site

# The first cell of He II, as a share of the diameter: it then holds under 1 % of a quench energy.
FIRST_LAYER = 2e-4
# The same, where only what takes milliseconds counts.
SETTLED_FIRST_LAYER = 2e-2
# The layer grows faster than a heater's, since it is repeated at every node.
LAYER_GROWTH = 0.5
# The share of a duct's helium that stores heat as the layer beside the conductor in it [ours].
LAYER_SHARE = 0.5
# In K: a wall this hot holds enough heat to take the He II beside it past its limit.
FILM_FORMING_TEMPERATURE = 20.0
# In W/(m^2 K) and K: typical of nucleate boiling in a channel, and of its minimum film superheat.
CHANNEL_COEFFICIENT, CHANNEL_FILM_SUPERHEAT = 5e4, 30.0
# In W/m^2: twice the highest DNB flux of Matsumoto's range.
CHANNEL_FLUX = 1e6
_STEADY_BOILING = "boiling follows the steady curve here, without the liquid's transient conduction"
# What each regime's laws leave out of brief events.
CAVEATS = {
    "superfluid": "the Gorter-Mellink law does not hold for so short a time",
    "boiling": _STEADY_BOILING,
    "channel": _STEADY_BOILING,
}


class CooledSurface(WallLayers, BoilingWall):
    """The base of conductors' surfaces, with `cells + 1` nodes along them.

    A `heat_transfer_coefficient` takes the place of the coolant's own laws.
    """

    port = CoolantPort(WallLayers.cells + 1, optional=True)
    wetted_fraction = Parameter("", 1.0, minimum=0, maximum=1)
    heat_transfer_coefficient = Parameter("W/(m^2*K)", None, positive=True)
    first_layer = Parameter("m", None, positive=True)  # The depth of the first cell of He II.
    film = Variable("", WallLayers.cells + 1, scale=1, optional=True)
    wall_area = Setting("m^2", WallLayers.cells + 1)
    regime = Switch()  # "dry", "coefficient", "channel", "boiling" or "superfluid".
    # A film cuts the flux off, and the finest cells would then hang on the cube root's steepest part.
    negligible_drop = 1e-4

    def cooling_settings(
        self, site: Site, diameter: float, perimeter: float, length: float, T_rest: float
    ) -> dict[str, Any]:
        """Besides what the equations need, it gives the scales of the cooling.

        They are the `best_coefficient`, a temperature `T_film` past the coolant's limit, and the `most_flux`
        that the coolant can take for long from a surface below `BURNT`.
        """
        if self.wetted_fraction == 0:
            return {"regime": "dry", "best_coefficient": 0.0, "most_flux": 0.0, "T_film": T_rest}
        if not site.is_joined("port"):
            raise ModelError(
                f"{self} is wetted, but its port is joined to nothing: "
                "join a Bath, or pass wetted_fraction=0."
            )
        if any(n.port.axes and not n.port.wetted for n in site.neighbours("port")):
            if self.heat_transfer_coefficient is not None:
                raise ModelError(f"{self} lies in a channel, which has its own heat transfer coefficient.")
            return {
                "regime": "channel",
                "best_coefficient": CHANNEL_COEFFICIENT,
                "most_flux": CHANNEL_FLUX,
                "T_film": T_rest + CHANNEL_FILM_SUPERHEAT,
            }
        if self.heat_transfer_coefficient is not None:
            return {
                "regime": "coefficient",
                "best_coefficient": self.heat_transfer_coefficient,
                "most_flux": self.heat_transfer_coefficient * BURNT,
                "T_film": T_rest,
            }
        if isinstance(site.coolant, Pool):
            curve = self.pool_curve(site.coolant, diameter=diameter)
            return self.boiling_settings(curve, site.transient) | {
                "regime": "boiling",
                "best_coefficient": curve.chf / (curve.T_chf - curve.T_bath),
                "most_flux": max(2 * curve.chf, float(curve.film_flux(BURNT))),
                "T_film": 1.2 * max(curve.T_minimum, curve.T_chf),
            }
        return self._superfluid_settings(site, diameter, perimeter, length)

    def _superfluid_settings(
        self, site: Site, diameter: float, perimeter: float, length: float
    ) -> dict[str, Any]:
        coolant, open_length = self.superfluid(site), diameter / SPREADING
        ducts = [
            n.component for n in site.neighbours("port") if isinstance(n.component, Duct) and n.port.axes
        ]
        if ducts:
            layer = Layer.spreading_into(open_length, LAYER_SHARE * ducts[0].section / perimeter).truncated()
        else:
            layer = Layer.spreading_into(open_length, room_to_spread(site, "port") / (perimeter * length))
        lengths, volumes = layer.cells(
            (self.first_layer or FIRST_LAYER * diameter) / site.resolution,
            LAYER_GROWTH / site.resolution,
            self.layers or (None if site.transient else 1),
        )
        settings = self.layer_settings(coolant, lengths, volumes)
        kapitza = settings["kapitza_factor"] * math.pow(coolant.T_vapour, settings["kapitza_power"] - 1)
        return settings | {
            "regime": "superfluid",
            "best_coefficient": kapitza,
            "most_flux": max(2 * (coolant.Phi_scale / open_length) ** (1 / 3), self.film_coefficient * BURNT),
            "T_film": FILM_FORMING_TEMPERATURE,
            "helium_section": perimeter * volumes[:-1].sum(),
        }

    def surface_heat(self, T_surface: Any) -> Any:
        """What leaves each node's surface, in W."""
        if self.regime == "dry":
            return 0
        if self.regime == "channel":
            return -self.port.Q
        if self.regime == "coefficient":
            return self.wall_area * self.heat_transfer_coefficient * (T_surface - self.port.T)
        if self.regime == "boiling":
            return self.wall_area * self.boiling_flux(T_surface)
        return self.wall_area * self.layer_flux[:, 0]

    def surface_equations(self, T_surface: Any) -> Iterator[Eq]:
        if self.regime == "channel":
            yield Eq(self.port.T, T_surface)
        elif self.regime == "superfluid":
            beside = self.layer[:, 0]
            yield from self.film_equations(T_surface, beside, self.film)
            yield from self.layer_equations(self.wall_flux(T_surface, beside, self.film), self.port)
            yield Eq(self.port.Q, -self.wall_area * self.layer_flux[:, -1])
        elif self.port is not None:
            yield Eq(self.port.Q, -self.surface_heat(T_surface))

    def surface_margins(self, T_surface: Any) -> Iterator[Margin]:
        if self.regime == "superfluid":
            yield self.helium_margin(self.layer[:, 0])
        elif self.regime == "boiling":
            yield self.crisis_margin(T_surface, self.port.T)

    def surface_energy(self) -> Any:
        return self.layer_energy(self.wall_area) if self.regime == "superfluid" else 0
