"""Heat transfer and friction in single-phase pipe flow.

The `*_formula` functions are bare arithmetic, for numbers, numpy arrays and sympy expressions alike. The
others check their arguments and warn outside the range.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.correlations.checks import checked, outside, plain, warn_once
from cryonet.errors import ParameterError

__all__ = [
    "darcy_forchheimer_friction",
    "darcy_forchheimer_reynolds_formula",
    "dittus_boelter",
    "dittus_boelter_formula",
    "dittus_boelter_range_messages",
    "friction_factor",
    "friction_reynolds",
    "friction_reynolds_formula",
    "katheder_friction",
    "katheder_reynolds_formula",
    "wall_temperature_ratio",
]


def dittus_boelter_formula(Re: Any, Pr: Any, exponent: Any = 0.4) -> Any:
    """Nu = 0.023 Re^0.8 Pr^exponent, unchecked; see `dittus_boelter`."""
    return 0.023 * Re**0.8 * Pr**exponent


def dittus_boelter_range_messages(Re: ArrayLike, Pr: ArrayLike) -> list[str]:
    """One message for each quantity outside the range of `dittus_boelter`."""
    return outside("the Reynolds number", Re, 1e4, np.inf) + outside("the Prandtl number", Pr, 0.6, 160)


def dittus_boelter(Re: ArrayLike, Pr: ArrayLike, heating: bool = True) -> Any:
    """The Nusselt number of developed turbulent flow, on the hydraulic diameter.

    Nu = 0.023 Re^0.8 Pr^n, with n = 0.4 where the wall heats the fluid and 0.3 where it cools it.

    Range: Re from 10,000, Pr from 0.6 to 160. Source: Dittus and Boelter, in McAdams' form [textbook].

    >>> round(dittus_boelter(Re=1e5, Pr=1.2), 1)
    247.4
    """
    Re, Pr = checked("Re", Re, zero_allowed=True), checked("Pr", Pr)
    warn_once("Dittus-Boelter", dittus_boelter_range_messages(Re, Pr))
    return plain(dittus_boelter_formula(Re, Pr, 0.4 if heating else 0.3))


def wall_temperature_ratio(rise: ArrayLike, exponent: ArrayLike) -> Any:
    """T_wall/T, where the coefficient of convection falls as (T/T_wall)^exponent at a hot wall.

    `rise` is the flux over T and over the uncorrected coefficient, so the ratio r solves
    r - 1 = rise r^exponent. A cooled wall is not corrected. The exponent must be below 1.

    Taylor (NASA TN D-4332, read at second hand) has 0.57 - 1.59 D/x for gases at the distance x from the
    entrance. Giarratano has 0.716 for supercritical helium [from memory].

    >>> round(wall_temperature_ratio(rise=1.5, exponent=0.5), 6)
    4.0
    """
    rise, exponent = np.asarray(rise, dtype=float), np.asarray(exponent, dtype=float)
    heating = np.maximum(rise, 0)
    # The residual is convex, so Newton's method descends to the root from this upper bound.
    ratio = (1 + heating) ** (1 / (1 - exponent))
    for _ in range(30):
        corrected = heating * ratio**exponent
        step = (ratio - 1 - corrected) / (1 - exponent * corrected / ratio)
        ratio = ratio - step
        if not (np.abs(step) > 1e-9 * ratio).any():
            break
    return plain(ratio + np.minimum(rise, 0))


def friction_reynolds_formula(
    Re: Any, relative_roughness: Any = 0, *, log: Callable = np.log, maximum: Callable = np.maximum
) -> Any:
    """Churchill's f Re, unchecked; see `friction_reynolds`.

    For sympy pass `log=sympy.log, maximum=sympy.Max`. Nothing overflows for Re from 0 to 1e15.
    """
    Re = maximum(Re, 100)  # Below this the turbulent part is under 1e-48 of the whole: holding it is exact.
    A = (2.457 * log((7 / Re) ** 0.9 + 0.27 * relative_roughness)) ** 16
    B = (37530.0 / Re) ** 16
    return 64 * (1 + (Re / 8 * (A + B) ** -0.125) ** 12) ** (1 / 12)


def friction_reynolds(Re: ArrayLike, relative_roughness: ArrayLike = 0) -> Any:
    """The Darcy friction factor times the Reynolds number: 64 at zero flow, where f itself is infinite.

    The pressure gradient is (f Re) mu G / (2 rho D^2). Formula, range and source: see `friction_factor`.

    >>> friction_reynolds(0)
    64.0
    """
    return plain(
        friction_reynolds_formula(checked("Re", Re, zero_allowed=True), _roughness(relative_roughness))
    )


def friction_factor(Re: ArrayLike, relative_roughness: ArrayLike = 0) -> Any:
    """The Darcy friction factor of a round pipe, smooth from laminar through turbulent flow.

    f = 8 [(8/Re)^12 + (A + B)^-1.5]^(1/12), with A = [2.457 ln((7/Re)^0.9 + 0.27 e/D)]^16, B = (37530/Re)^16.

    Range: any Re; e/D to 0.05. Source: Churchill, "Friction-factor equation spans all fluid-flow regimes"
    (1977) [textbook].

    >>> round(friction_factor(Re=1e5, relative_roughness=1e-4), 5)
    0.01846
    """
    Re = checked("Re", Re)
    return plain(friction_reynolds_formula(Re, _roughness(relative_roughness)) / Re)


def katheder_reynolds_formula(Re: Any, void_fraction: Any) -> Any:
    """Katheder's f Re, unchecked; see `katheder_friction`."""
    return void_fraction**-0.72 * (19.5 * Re**0.12 + 0.051 * Re)


def katheder_friction(Re: ArrayLike, void_fraction: ArrayLike) -> Any:
    """The Darcy friction factor of a bundle of strands, on its hydraulic diameter.

    f = v^-0.72 (19.5/Re^0.88 + 0.051), for the void fraction v.

    Source: Katheder's, read at second hand in the program OPENSC2. That has the exponent +0.72, which would
    give 0.031 below, where `darcy_forchheimer_friction` gives 0.139. That decides the sign.

    >>> round(katheder_friction(Re=3743, void_fraction=0.36), 4)
    0.1356
    """
    Re = checked("Re", Re)
    return plain(katheder_reynolds_formula(Re, _void(void_fraction)) / Re)


def darcy_forchheimer_reynolds_formula(Re: Any, void_fraction: Any, diameter: Any) -> Any:
    """The f Re of a porous bundle, unchecked; see `darcy_forchheimer_friction`."""
    v = void_fraction
    permeability, drag = 19.6e-9 * v**3 / (1 - v) ** 2, 2.42 / v**5.8
    return 2 * diameter**2 * v / permeability + 2 * diameter * v**2 * drag * Re


def darcy_forchheimer_friction(Re: ArrayLike, void_fraction: ArrayLike, diameter: ArrayLike) -> Any:
    """The Darcy friction factor of a bundle of strands as a porous medium, with its hydraulic `diameter`.

    f = 2 D^2 v/(K Re) + 2 D v^2 J, with K = 19.6e-9 v^3/(1 - v)^2 m^2 and J = 2.42/v^5.8 1/m.

    Source: read at second hand in the program OPENSC2.

    >>> round(darcy_forchheimer_friction(Re=3000, void_fraction=0.313, diameter=0.32676e-3), 3)
    0.148
    """
    Re, diameter = checked("Re", Re), checked("diameter", diameter)
    return plain(darcy_forchheimer_reynolds_formula(Re, _void(void_fraction), diameter) / Re)


def _void(void_fraction: ArrayLike) -> NDArray[np.float64]:
    void = checked("void_fraction", void_fraction)
    if (void >= 1).any():
        raise ParameterError(f"void_fraction must be below 1, not {void.max():g}.")
    return void


def _roughness(relative_roughness: ArrayLike) -> NDArray[np.float64]:
    roughness = checked("relative_roughness", relative_roughness, zero_allowed=True)
    warn_once("Churchill's friction factor", outside("the relative roughness", roughness, 0, 0.05))
    return roughness
