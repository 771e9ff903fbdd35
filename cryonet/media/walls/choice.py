"""The choice of a surface's law, and the laws that need no properties of a coolant."""

from collections.abc import Iterable, Iterator
from typing import Any

from cryonet.errors import ModelError
from cryonet.language import Eq, Setting
from cryonet.media.records import WallRecord
from cryonet.media.walls.law import WARM_WALL, CoolingScales, WallLaw
from cryonet.media.walls.surface import Surface
from cryonet.network import Site

# In W/(m^2 K) and K: typical of nucleate boiling in a channel, and of its minimum film superheat.
CHANNEL_COEFFICIENT, CHANNEL_FILM_SUPERHEAT = 5e4, 30.0
# In W/m^2: twice the highest DNB flux of Matsumoto's range.
CHANNEL_FLUX = 1e6
STEADY_BOILING = "boiling follows the steady curve here, without the liquid's transient conduction"


class Insulated(WallLaw):
    """A surface of which nothing is wetted. Its port may be free, and is then None."""

    is_dry = True
    scales = CoolingScales(best_coefficient=0.0, most_flux=0.0)

    def flux(self, T_wall: Any, port: Any) -> Any:
        return 0

    def coolant_temperature(self, port: Any) -> Any:
        return 0 if port is None else port.T

    def equations(self, T_wall: Any, flux: Any, port: Any) -> Iterable[Eq]:
        return () if port is None else [Eq(port.Q, 0)]


class FixedCoefficient(WallLaw):
    """Newton's law of cooling, with no limit."""

    wall_coefficient = Setting("W/(m^2*K)")

    def flux(self, T_wall: Any, port: Any) -> Any:
        return self.wall_coefficient * (T_wall - port.T)


class DirectContact(WallLaw):
    """The port is the wall itself, as where a channel works out the heat transfer to its fluid."""

    def flux(self, T_wall: Any, port: Any) -> Any:
        return -port.Q / self.wall_area

    def equations(self, T_wall: Any, flux: Any, port: Any) -> Iterator[Eq]:
        yield Eq(port.T, T_wall)


def wall_law_at(site: Site, surface: Surface) -> WallLaw:
    """The law of a component's surface where it stands. As a rule, the coolant supplies it."""
    law = _law(site, surface)
    law.wall_area = surface.area
    if surface.transient_cooling and site.transient and not (law.has_transient_cooling or law.is_dry):
        law.messages += (
            "transient_cooling has no effect here. It is known for a surface in open He II or in a pool of "
            "He I. For another pool, give both constants in a TransientCooling.",
        )
    if surface.gap and not (law.has_channel or law.is_dry):
        law.messages += (
            "its gap has no effect here, since it makes a channel only in a boiling pool. In He II, make the "
            "channel a Duct or a HeatedDuct.",
        )
    return law


def _law(site: Site, surface: Surface) -> WallLaw:
    component, coefficient = site.component, surface.heat_transfer_coefficient
    if surface.total_area == 0:
        return Insulated()
    if not site.is_joined(surface.port):
        remedy = ", or pass wetted_fraction=0" if "wetted_fraction" in component.arguments else ""
        raise ModelError(
            f"{component} is wetted, but its {surface.port} is joined to nothing: join a Bath{remedy}."
        )
    if any(record.has_wall_law for record in site.records(surface.port, WallRecord)):
        if coefficient is not None:
            raise ModelError(f"{component} lies in a channel, which has its own heat transfer coefficient.")
        scales = CoolingScales(
            best_coefficient=CHANNEL_COEFFICIENT,
            most_flux=CHANNEL_FLUX,
            T_film=(site.rest_temperature or 0.0) + CHANNEL_FILM_SUPERHEAT,
            caveat=STEADY_BOILING,
        )
        return DirectContact(scales=scales)
    if coefficient is not None:
        scales = CoolingScales(best_coefficient=coefficient, most_flux=coefficient * WARM_WALL)
        return FixedCoefficient(wall_coefficient=coefficient, scales=scales)
    coolant = site.coolant_at(surface.port)
    if coolant is None:
        raise ModelError(
            f"There is no bath to give the coolant at the {surface.port} of {component}. "
            "Join a Bath, or give a closed Volume its T_start."
        )
    law = coolant.wall_law(surface, site)
    if law is None:
        raise ModelError(f"{component} cannot serve in {coolant}, which has no law for a wall in it.")
    return law
