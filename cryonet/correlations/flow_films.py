"""Films on the wall of a tube: of vapour past the critical heat flux, and of condensate.

The functions are bare arithmetic, for numbers, numpy arrays and sympy expressions alike. Each returns a heat
transfer coefficient in W/(m2 K), on the difference between the wall and the boiling point. All are in SI
units: `mass_flux` G is that of both phases, and `quality` x the vapour's share of it.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.correlations.checks import outside
from cryonet.correlations.pipe_flow import dittus_boelter_formula

__all__ = [
    "dispersed_film_formula",
    "falling_film_formula",
    "flow_condensation_formula",
    "inverted_annular_formula",
    "inverted_annular_range_messages",
]

_GRAVITY = 9.80665
# In m: the longest that the vapour film grows before it is renewed.
_RENEWAL_LENGTH = 0.101
_SLACK = 0.1


def inverted_annular_formula(*, liquid_velocity: Any, diameter: Any, distance: Any, film_group: Any) -> Any:
    """Film boiling around a core of liquid, at the `distance` z from the inlet, which is at least D.

        h = 15.8 (k^2 rho cp u/(D Le))^(1/3),    1/Le = 1/z + 1/(0.101 m)

    `liquid_velocity` is u = G (1 - x)/rho_l, and `film_group` is k^2 rho cp of the vapour at the mean of the
    wall's temperature and the boiling point. It has no buoyancy, so a pool's film betters a slow flow's.

    Range: nitrogen in one tube of 11.68 mm, G from 12 to 700, 90 to 770 kPa, 40 to 220 K of superheat, and x
    mostly below 0.05; the scatter is 24 %. Source: Rising, a manuscript that is not yet reviewed, with its
    archive "chilldown-correlation-data" (CC BY 4.0); read at second hand.

    >>> round(inverted_annular_formula(liquid_velocity=0.4, diameter=0.01, distance=0.15, film_group=1.5))
    158
    """
    return 15.8 * (film_group * liquid_velocity / diameter * (1 / distance + 1 / _RENEWAL_LENGTH)) ** (1 / 3)


def inverted_annular_range_messages(
    *, fluid: str, mass_flux: ArrayLike, p: ArrayLike, superheat: ArrayLike
) -> list[str]:
    """One message for each quantity more than 10 % outside the data of `inverted_annular_formula`.

    A low superheat gives none, since every film passes through that on its way to rewetting.
    """
    return [
        *([] if fluid == "Nitrogen" else [f"the fluid is {fluid}, but only nitrogen was tested"]),
        *outside("the mass flux", mass_flux, 12, 700, " kg/(m^2 s)", _SLACK),
        *outside("the pressure", np.asarray(p, float) / 1e3, 90, 770, " kPa", _SLACK),
        *outside("the superheat", np.maximum(superheat, 40), 40, 220, " K", _SLACK),
    ]


def dispersed_film_formula(
    *,
    mass_flux: Any,
    quality: Any,
    diameter: Any,
    density_ratio: Any,
    viscosity: Any,
    conductivity: Any,
    wall_prandtl: Any,
    maximum: Callable = np.maximum,
) -> Any:
    """Film boiling of vapour that carries droplets. The `density_ratio` R is rho_v/rho_l.

        h D/k = 0.023 [(G D/mu) (x + (1 - x) R)]^0.8 Pr_wall^0.8 Y,    Y = 1 - 0.1 ((1/R - 1) (1 - x))^0.4

    `viscosity` and `conductivity` are the saturated vapour's. Y would turn negative at a low quality and
    pressure, and is held at zero. Source: Miropolskii (1963), read at second hand.

    >>> vapour = {"density_ratio": 0.037, "viscosity": 1.13e-6, "conductivity": 0.0197, "wall_prandtl": 0.7}
    >>> round(dispersed_film_formula(mass_flux=40, quality=0.3, diameter=0.0102, **vapour))
    259
    """
    reynolds = mass_flux * diameter / viscosity * (quality + (1 - quality) * density_ratio)
    droplets = maximum(1 - 0.1 * ((1 / density_ratio - 1) * (1 - quality)) ** 0.4, 0)
    return dittus_boelter_formula(reynolds, wall_prandtl, 0.8) * droplets * conductivity / diameter


def flow_condensation_formula(*, liquid_coefficient: Any, quality: Any, reduced_pressure: Any) -> Any:
    """Condensation in a tube. `liquid_coefficient` is Dittus and Boelter's, with all of the flow as liquid.

        h = h_liquid [(1 - x)^0.8 + 3.8 x^0.76 (1 - x)^0.04/(p/p_critical)^0.38]

    Range: p/p_critical up to 0.44 [from memory]. It is not compared with a cryogen here. Source: Shah (1979),
    read at second hand in the library ht.

    >>> round(flow_condensation_formula(liquid_coefficient=1000, quality=0.5, reduced_pressure=0.1))
    5810
    """
    x = quality
    return liquid_coefficient * ((1 - x) ** 0.8 + 3.8 * x**0.76 * (1 - x) ** 0.04 / reduced_pressure**0.38)


def falling_film_formula(
    *, subcooling: Any, height: Any, rho_l: Any, rho_v: Any, h_fg: Any, viscosity: Any, conductivity: Any
) -> Any:
    """Condensation of still vapour on a wall of this `height`, which is `subcooling` below the boiling point.

        h = 0.943 [g rho_l (rho_l - rho_v) k^3 h_fg/(mu height subcooling)]^(1/4)

    `viscosity` and `conductivity` are the liquid's. Range: a laminar film. Source: Nusselt [textbook].

    >>> nitrogen = {"rho_l": 777, "rho_v": 8.7, "h_fg": 1.9e5, "viscosity": 1.27e-4, "conductivity": 0.132}
    >>> round(falling_film_formula(subcooling=0.5, height=0.05, **nitrogen), -2)
    5000.0
    """
    weight = _GRAVITY * rho_l * (rho_l - rho_v)
    return 0.943 * (weight * conductivity**3 * h_fg / (viscosity * height * subcooling)) ** 0.25
