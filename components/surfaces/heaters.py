"""Heated plates and wires, in whichever coolant their port is joined to."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.components.superfluid.baths import meets_bath, room_to_spread
from cryonet.components.superfluid.counterflow import HeliumColumn, untested
from cryonet.components.superfluid.ducts import PLATE_SCATTER, Passage
from cryonet.components.superfluid.mesh import Layer
from cryonet.components.surfaces.boiling import BoilingWall
from cryonet.components.surfaces.kapitza import KapitzaWall
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.correlations.superfluid import SPREADING
from cryonet.language import (
    CoolantPort,
    Energy,
    Eq,
    Hint,
    Load,
    Margin,
    Parameter,
    Setting,
    Switch,
    Variable,
    der,
    output,
    peak,
)
from cryonet.media.pool import Pool
from cryonet.network import Site

# In J/(m^2 K). A boiling wall needs some inertia to tell the two branches apart; this is a nanometre's.
TOKEN_CAPACITY = 1e-3
# Of the range of Phi: this much more drop lowers a CHF by 5 %.
NOTEWORTHY_DROP = 0.17


class Heater(HeliumColumn, KapitzaWall, BoilingWall):
    """The base of walls with an even `heat_flux`, and `heat_capacity` per area if they have any."""

    port = CoolantPort()
    heat_flux = Load("W/m^2", minimum=0)
    heat_capacity = Parameter("J/(m^2*K)", None, positive=True)
    wall = Variable("K", optional=True)
    film = Variable(scale=1, optional=True)
    wetted_area = Setting("m^2")
    regime = Switch()  # "boiling" in a pool; in He II, "spreading" or "end wall".

    def heated_area(self) -> float:
        raise NotImplementedError

    def spreading_length(self, site: Site) -> float | None:
        """The equivalent length of the He II between the wall and its port, if there is any."""
        raise NotImplementedError

    def own_curve(self, pool: Pool) -> BoilingCurve:
        raise NotImplementedError

    def setup(self, site: Site) -> dict[str, Any]:
        coolant, area = site.coolant, self.heated_area()
        if isinstance(coolant, Pool):
            return {
                "regime": "boiling",
                "wetted_area": area,
                **self.boiling_settings(self.own_curve(coolant), site.transient),
            }
        settings = {"regime": "end wall", "wetted_area": area, **self.wall_settings(self.superfluid(site))}
        if (equivalent_length := self.spreading_length(site)) is not None:
            layer = Layer.spreading_into(equivalent_length, room_to_spread(site, "port") / area)
            lengths, volumes = layer.cells_for(site, peak(self.heat_flux), self.cells)
            settings |= self.column_settings(site, lengths / area**3, volumes * area) | {
                "regime": "spreading"
            }
        return settings

    def peak_heat(self) -> float:
        return peak(self.heat_flux) * self.heated_area()

    def equations(self) -> Iterator[Eq]:
        flux = self.heat_flux
        if self._capacity() is not None:
            if self.regime == "boiling":
                leaving = self.boiling_flux(self.wall)
            else:
                leaving = self.wall_flux(self.wall, self._beside(), self.film)
                yield from self.film_equations(self.wall, self._beside(), self.film)
            yield Eq(self._capacity() * der(self.wall), flux - leaving)
            flux = flux if self.is_steady else leaving
        if self.regime == "spreading":
            yield Eq(self.helium[-1].T, self.port.T)
            yield from self.column(self.wetted_area * flux, -self.port.Q)
        else:
            yield Eq(self.port.Q, -self.wetted_area * flux)

    def margins(self) -> Iterator[Margin]:
        if self.regime != "boiling":
            yield self.helium_margin(self._beside())
        elif self.is_steady or self.heat_capacity is None:
            yield Margin(1 - self.heat_flux / self.q_crisis, "boiling crisis")
        else:
            yield self.crisis_margin(self.wall, self.port.T)

    def energy_terms(self) -> Energy:
        in_wall = 0 if self._capacity() is None else self.wetted_area * self._capacity() * self.wall
        in_helium = self.node_volume * self.helium.H if self.regime == "spreading" else 0
        return Energy(supplied=self.wetted_area * self.heat_flux, stored=in_wall + in_helium)

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        if self.regime == "boiling":
            yield Hint(self.wall, scale=0.01 * self.T_crisis)

    @output("K")
    def T_wall(self) -> Any:
        return (
            self.massless_wall_temperature(self.heat_flux, self._beside())
            if self._capacity() is None
            else self.wall
        )

    @output("K")
    def T_coolant(self) -> Any:
        """The coolant's temperature at the wall."""
        return self._beside().T

    def _beside(self) -> Any:
        return self.helium[0] if self.regime == "spreading" else self.port

    def _capacity(self) -> Any:
        return (
            TOKEN_CAPACITY if self.regime == "boiling" and self.heat_capacity is None else self.heat_capacity
        )


class HeatedSurface(Heater):
    """A plate, insulated on its back: a duct's end wall, or immersed when it is joined straight to a `Bath`.

    `angle` is 0 facing up, 90 vertical and 180 facing down. It matters in a boiling bath only.
    """

    length = Parameter("m", positive=True)
    width = Parameter("m", positive=True)
    angle = Parameter("degree", 0.0, minimum=0, maximum=180)

    def heated_area(self) -> float:
        return self.length * self.width

    def spreading_length(self, site: Site) -> float | None:
        return self._plate_length() if meets_bath(site, "port") else None

    def own_curve(self, pool: Pool) -> BoilingCurve:
        return self.pool_curve(pool, angle=self.angle)

    def stated_scatter(self, site: Site) -> dict[str, float]:
        return PLATE_SCATTER if site.settings_of(self)["regime"] == "spreading" else {}

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        if self.stated_scatter(site):
            shorter, longer = sorted([self.length * 1e3, self.width * 1e3])
            yield from untested("Shiotsu's plate correlation", "shorter sides", shorter, 0.7, 10.3, " mm")
            yield from untested("Shiotsu's plate correlation", "longer sides", longer, 20, 40, " mm")
        elif not isinstance(site.coolant, Pool) and self._omitted_drop(read, site) > NOTEWORTHY_DROP:
            yield (
                "it is smaller than the ducts that it ends, and the spreading into them is left out, so it "
                "seems to take more heat than it can. Put a Mouth of its own size between them."
            )

    def _omitted_drop(self, read: Callable[[str], Any], site: Site) -> float:
        """The share of the range of Phi that spreading into wider ducts would take, as behind an orifice."""
        parts = [terminal.component for terminal in site.neighbours("port")]
        section = sum(part.section for part in parts if isinstance(part, Passage))
        area = self.heated_area() + sum(
            part.heated_area() for part in parts if isinstance(part, HeatedSurface)
        )
        length = self._plate_length() * math.tanh(5 * max(section / area - 1, 0))
        return length and length * float(np.max(read("heat_flux"))) ** 3 / site.coolant.Phi_scale

    def _plate_length(self) -> float:
        return self.heated_area() / (self.length + self.width) / SPREADING


class HeatedWire(Heater):
    """A round wire, from which heat spreads on all sides."""

    diameter = Parameter("m", positive=True)
    length = Parameter("m", positive=True)

    def heated_area(self) -> float:
        return math.pi * self.diameter * self.length

    def spreading_length(self, site: Site) -> float:
        return self.diameter / SPREADING

    def own_curve(self, pool: Pool) -> BoilingCurve:
        return self.pool_curve(pool, diameter=self.diameter)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        if not isinstance(site.coolant, Pool):
            yield from untested(
                "Shiotsu's wire correlation", "diameters", self.diameter * 1e3, 0.08, 0.7, " mm"
            )
