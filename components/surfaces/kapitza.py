"""The boundary between a wall and He II: Kapitza conductance, and the vapour film past the limit."""

from collections.abc import Iterator
from typing import Any

import sympy

from cryonet.components.superfluid.counterflow import InSuperfluid
from cryonet.correlations.kapitza import KAPITZA
from cryonet.errors import ParameterError, did_you_mean
from cryonet.language import Eq, Option, Parameter, Setting, Superfluid, der, maximum, smooth_step
from cryonet.language.units import to_positive

# In s: how quickly a film forms or collapses [ours].
FILM_TIME = 1e-5
# The film starts to form at the limit, and does so at full speed this share of H_lambda beyond it.
ONSET_WIDTH = 0.02
SEED_COVER = 0.03
# In K, the same for the wall's temperature around the boiling point.
REWETTING_WIDTH = 0.2


def surface_option(surface: Any) -> Any:
    if isinstance(surface, str) and surface.lower() in KAPITZA:
        return surface.lower()
    if isinstance(surface, tuple | list) and len(surface) == 2:
        return tuple(to_positive(value, "", name) for value, name in zip(surface, "an", strict=True))
    raise ParameterError(
        f"give {', '.join(map(repr, KAPITZA))} or a pair (a, n), not {surface!r}."
        + did_you_mean(surface, KAPITZA)
    )


class KapitzaWall(InSuperfluid):
    """The base of walls in He II: q = a (T_wall^n - T_helium^n), with a and n of the `surface`.

    Under a film, q = `film_coefficient` (T_wall - T_helium).
    """

    surface = Option("copper", convert=surface_option, structural=False)
    film_coefficient = Parameter("W/(m^2*K)", 250.0, positive=True)
    kapitza_factor = Setting()
    kapitza_power = Setting()
    T_limit = Setting("K")
    T_rewetting = Setting("K")

    def kapitza_surface(self) -> Any:
        return self.surface

    def wall_settings(self, coolant: Superfluid) -> dict[str, Any]:
        factor, power = KAPITZA.get(self.kapitza_surface(), self.kapitza_surface())
        return {
            "kapitza_factor": factor,
            "kapitza_power": power,
            "T_limit": coolant.helium.T_limit,
            "T_rewetting": coolant.T_vapour,
            **coolant.settings,
        }

    def kapitza_flux(self, T_wall: Any, helium: Any) -> Any:
        return self.kapitza_factor * (T_wall**self.kapitza_power - helium.T**self.kapitza_power)

    def wall_flux(self, T_wall: Any, helium: Any, film: Any) -> Any:
        """The flux from a wall of which the share `film` is covered."""
        return (1 - film) * self.kapitza_flux(T_wall, helium) + film * self.film_coefficient * (
            T_wall - helium.T
        )

    def film_equations(self, T_wall: Any, helium: Any, film: Any) -> Iterator[Eq]:
        """A film forms where the helium has passed its limit, and stays while the wall can boil it."""
        if self.is_steady:
            yield Eq(film, 0)
            return
        is_past = smooth_step((helium.H - self.H_limit) / (ONSET_WIDTH * self.H_lambda))
        is_hot = smooth_step((T_wall - self.T_rewetting) / REWETTING_WIDTH)
        # A film that has begun spreads by itself, although it relieves the helium at once.
        is_forming = maximum(is_past, smooth_step(film / SEED_COVER - 1))
        yield Eq(FILM_TIME * der(film), (1 - film) * is_forming * is_hot - film * (1 - is_hot))

    def massless_wall_temperature(self, flux: Any, helium: Any) -> Any:
        wetted = (helium.T**self.kapitza_power + flux / self.kapitza_factor) ** (1 / self.kapitza_power)
        if self.is_steady:
            return wetted
        is_past = self.H_limit + 1e-6 * self.H_lambda < helium.H
        return sympy.Piecewise((self.T_limit + flux / self.film_coefficient, is_past), (wetted, True))
