"""A heater that is glued to a conductor."""

from collections.abc import Iterator
from typing import Any

from cryonet.language import Eq, Setting, Variable
from cryonet.media import SolidLayer


class Glue(SolidLayer):
    """The glue from the metal to a heater without mass. A `cover` on the heater is adiabatic outside."""

    T_metal = Variable("K", description="The metal's mean temperature under the heater.")
    area = Setting("m^2")

    def heater_equations(self, T_metal: Any, power: Any, cover: SolidLayer | None) -> Iterator[Eq]:
        into_cover = 0 if cover is None else cover.flux_in(self.T_outer())
        yield Eq(self.T_metal, T_metal)
        yield from self.equations(self.T_metal, into_cover - power / self.area)
        if cover is not None:
            yield from cover.equations(self.T_outer(), 0)

    def heat_into_metal(self) -> Any:
        return -self.area * self.flux_in(self.T_metal)
