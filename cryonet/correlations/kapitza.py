"""Kapitza conductance between a wall and He II."""

from cryonet.correlations.superfluid_checks import (
    positive,
)
from cryonet.errors import ParameterError, did_you_mean, warn
from cryonet.fluids.arrays import Values, float_or_array
from cryonet.fluids.helium_lines import T_LAMBDA

__all__ = ["KAPITZA", "kapitza_flux"]

#: (a, n) in q = a (T_wall^n - T_helium^n): copper after Van Sciver (second-hand), Kapton after Baudouy.
KAPITZA: dict[str, tuple[float, float]] = {"copper": (460, 3.46), "kapton": (23.7, 4)}


def kapitza_flux(T_wall: Values, T_helium: Values, surface: str | tuple[float, float] = "copper") -> Values:
    """The heat flux in W/m2 from a wall into He II: q = a (T_wall^n - T_helium^n).

    `surface` is a key of `KAPITZA`, or a pair (a, n) in SI units. Surfaces of one material spread by 20 % or
    more. The law holds while liquid He II wets the wall, so `T_helium` above 2.1768 K gives a warning.

    >>> round(kapitza_flux(T_wall=2.5, T_helium=1.8))
    7440
    """
    if isinstance(surface, str) and surface not in KAPITZA:
        raise ParameterError(
            f"surface must be {', '.join(map(repr, KAPITZA))} or a pair (a, n), not {surface!r}."
            + did_you_mean(surface, KAPITZA)
        )
    pair = positive(KAPITZA[surface] if isinstance(surface, str) else surface, "surface's (a, n)", "SI units")
    if pair.shape != (2,):
        raise ParameterError(f"surface must be a name or a pair (a, n), not {surface!r}.")
    a, n = pair
    wall, liquid = positive(T_wall, "T_wall", "K"), positive(T_helium, "T_helium", "K")
    if (liquid > T_LAMBDA).any():
        message = f"The Kapitza law is for He II, up to {T_LAMBDA} K; T_helium is {liquid.max():g} K."
        warn(message)
    return float_or_array(a * (wall**n - liquid**n))
