"""Heat transfer and friction in single-phase pipe flow.

The `*_formula` functions are bare arithmetic, for numbers, numpy arrays and sympy expressions alike. The
others check their arguments and warn outside the range.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cryonet.correlations.checks import checked, outside, plain, warn_once

__all__ = [
    "dittus_boelter",
    "dittus_boelter_formula",
    "dittus_boelter_range_messages",
    "friction_factor",
    "friction_reynolds",
    "friction_reynolds_formula",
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


def _roughness(relative_roughness: ArrayLike) -> NDArray[np.float64]:
    roughness = checked("relative_roughness", relative_roughness, zero_allowed=True)
    warn_once("Churchill's friction factor", outside("the relative roughness", roughness, 0, 0.05), 4)
    return roughness
