"""The critical heat flux (CHF) of a boiling flow: departure from nucleate boiling (DNB), or dryout.

The `dnb_*` functions are for hydrogen in vertical upflow. Their source, whose equation numbers they give, is
Matsumoto et al., "DNB heat flux in forced convection of liquid hydrogen for a wire set in central axis of
vertically mounted flow channel" (2017). `tube_chf` is for any fluid.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.correlations.checks import checked, outside, plain, warn_once
from cryonet.errors import ParameterError
from cryonet.fluids.cryogen import Cryogen

__all__ = [
    "dnb_formula",
    "dnb_heat_flux",
    "dnb_range_messages",
    "equivalent_diameters",
    "tube_chf",
    "tube_chf_formula",
    "tube_chf_range_messages",
]

_GRAVITY = 9.80665
_TESTED_FLUIDS = ("ParaHydrogen", "Hydrogen")
_SLACK = 0.02  # A channel's own pressure drop must not put the paper's own conditions outside its range.
# Of length over heated diameter: Matsumoto's wires have 1 and 2.2, and Tatsumoto's pipe 42.
_SLENDERNESS = (1, 42)


def equivalent_diameters(diameter: Any, wire_diameter: Any = None) -> tuple[Any, Any]:
    """The heated and the hydraulic diameter, D_H = (D^2 - d^2)/d and D_W = D - d; both D for a heated pipe.

    >>> equivalent_diameters(3.0, 1.0)
    (8.0, 2.0)
    """
    if wire_diameter is None:
        return diameter, diameter
    return (diameter**2 - wire_diameter**2) / wire_diameter, diameter - wire_diameter


def dnb_formula(
    *,
    mass_flux: Any,
    length: Any,
    heated_diameter: Any,
    hydraulic_diameter: Any,
    rho_l: Any,
    rho_v: Any,
    h_fg: Any,
    sigma: Any,
    subcooling_enthalpy: Any = 0,
    minimum: Callable = np.minimum,
    maximum: Callable = np.maximum,
) -> Any:
    """Matsumoto's DNB flux, W/m2, from saturation properties, unchecked; see `dnb_heat_flux`.

    It takes numbers and arrays, and sympy expressions with `minimum=sympy.Min, maximum=sympy.Max`.
    `mass_flux` is the flow's magnitude and `subcooling_enthalpy` is h_l - h at the inlet. The result is zero
    at zero flow, with a finite slope.
    """
    slenderness = length / heated_diameter
    density_term = (rho_v / rho_l) ** 0.43
    # The offset only keeps the high-Weber branch finite at zero flow, where the other one holds.
    weber = mass_flux**2 * hydraulic_diameter / (rho_l * sigma) + 1e-12  # (6)
    F_b = minimum(0.29 * weber**-0.45 + 0.001, 0.025 * slenderness**-0.3)  # (3), (4)
    boiling_number = density_term * slenderness**-0.35 * F_b  # (2), over G h_fg
    E = hydraulic_diameter * (_GRAVITY * (rho_l - rho_v) / sigma) ** 0.5  # (9)
    A = 1.4 / density_term * E**-0.1 * slenderness**0.25  # (8)
    gain = (1 + A * subcooling_enthalpy / h_fg) / (1 + 4 * A * slenderness * boiling_number)  # (13) to (15)
    return mass_flux * h_fg * boiling_number * maximum(gain, 1)


def dnb_range_messages(
    *,
    p: ArrayLike,
    velocity: ArrayLike,
    subcooling: ArrayLike = 0,
    fluid: Cryogen | str = "ParaHydrogen",
    slenderness: ArrayLike = 1,
) -> list[str]:
    """One message for each condition more than 2 % outside those that Matsumoto tested.

    `slenderness` is the length over the heated diameter. Only a few shapes were tested, so [ours] it may lie
    outside theirs by a factor of 2.

    >>> dnb_range_messages(p=2e5, velocity=5)
    ['the pressure is 200 kPa, outside the range 400 to 1100 kPa']
    """
    name = Cryogen.of(fluid).name
    return [
        *([] if name in _TESTED_FLUIDS else [f"the fluid is {name}, but only hydrogen was tested"]),
        *outside("the pressure", np.asarray(p, float) / 1e3, 400, 1100, " kPa", _SLACK),
        *outside("the velocity", velocity, 0.5, 15, " m/s", _SLACK),
        # Rounded, since a solved saturated inlet may be superheated by round-off.
        *outside("the subcooling", np.asarray(subcooling, float).round(3), 0, 8, " K", _SLACK),
        *_far_outside("the length over the heated diameter", slenderness, *_SLENDERNESS),
    ]


def dnb_heat_flux(
    diameter: ArrayLike,
    length: ArrayLike,
    wire_diameter: ArrayLike | None = None,
    *,
    p: ArrayLike,
    velocity: ArrayLike | None = None,
    mass_flux: ArrayLike | None = None,
    subcooling: ArrayLike = 0,
    fluid: Cryogen | str = "ParaHydrogen",
) -> Any:
    """The DNB heat flux, W/m2, of a wire on a channel's axis or, without a wire, of a heated pipe.

    Give the inlet's `velocity` or its `mass_flux` G, and its `subcooling` in K.

        q_sat = G h_fg (rho_v/rho_l)^0.43 (L/D_H)^-0.35 F_b
        F_b = min(0.29 We^-0.45 + 0.001, 0.025 (L/D_H)^-0.3),    We = G^2 D_W / (rho_l sigma)
        q = q_sat max(1, (1 + A Sc) / (1 + 4 A (L/D_H) q_sat / (G h_fg)))
        A = 1.4 (rho_v/rho_l)^-0.43 E^-0.1 (L/D_H)^0.25,    E = D_W / sqrt(sigma / (g (rho_l - rho_v)))

    [ours] G is the inlet density times the inlet velocity; Sc = (h_l - h_inlet)/h_fg; and q is never below
    q_sat. The Weber branches change where they cross: the paper's equation 5 is that crossing with rounded
    constants, which would leave a step of about 0.2 %.

    Range: hydrogen, 400 to 1100 kPa, 0.5 to 15 m/s, subcooling to 8 K, L/D_H from 1 to 42; the scatter is
    15 %.

    >>> round(dnb_heat_flux(0.008, 0.2, 0.0007, p=7e5, velocity=5, subcooling=5), -3)
    249000.0
    """
    if (velocity is None) == (mass_flux is None):
        raise ParameterError("The DNB heat flux needs either velocity or mass_flux, and not both.")
    diameter, length, p = checked("diameter", diameter), checked("length", length), checked("p", p)
    subcooling = checked("subcooling", subcooling, zero_allowed=True)
    if wire_diameter is not None:
        wire_diameter = checked("wire_diameter", wire_diameter)
        if np.any(wire_diameter >= diameter):
            raise ParameterError("wire_diameter must be smaller than the channel's diameter.")

    fluid = Cryogen.of(fluid)
    T, rho_l, rho_v, h_l, h_fg, sigma = fluid.saturated(p, "T", "rho_l", "rho_v", "h_l", "h_fg", "sigma")
    rho_inlet = fluid.density(p, T - subcooling)
    if mass_flux is not None:
        mass_flux = checked("mass_flux", mass_flux, zero_allowed=True)
    elif velocity is not None:
        mass_flux = rho_inlet * checked("velocity", velocity, zero_allowed=True)
    heated, hydraulic = equivalent_diameters(diameter, wire_diameter)
    messages = dnb_range_messages(
        p=p, velocity=mass_flux / rho_inlet, subcooling=subcooling, fluid=fluid, slenderness=length / heated
    )
    warn_once("Matsumoto's DNB correlation", messages)
    flux = dnb_formula(
        mass_flux=mass_flux,
        length=length,
        heated_diameter=heated,
        hydraulic_diameter=hydraulic,
        rho_l=rho_l,
        rho_v=rho_v,
        h_fg=h_fg,
        sigma=sigma,
        subcooling_enthalpy=h_l - fluid.enthalpy(p, T - subcooling),
    )
    return plain(flux)


def tube_chf_formula(
    *,
    mass_flux: Any,
    length: Any,
    diameter: Any,
    rho_l: Any,
    rho_v: Any,
    h_fg: Any,
    sigma: Any,
    subcooling_enthalpy: Any = 0,
    levelness: Any = None,
    minimum: Callable = np.minimum,
    maximum: Callable = np.maximum,
) -> Any:
    """Katto and Ohno's CHF, W/m2, from saturation properties, unchecked; see `tube_chf`.

    It takes what `dnb_formula` takes, but the flow must not be zero. `levelness` is the cosine of the tube's
    inclination, or None for a vertical tube.
    """

    def ramp(value: Any, start: float, stop: float) -> Any:
        return minimum(maximum((value - start) / (stop - start), 0), 1)

    R, Z, W = rho_v / rho_l, length / diameter, sigma * rho_l / (mass_flux**2 * length)
    b1 = (0.25 + 0.09 * ramp(Z, 50, 150)) * W**0.043 / Z
    b2 = 0.10 * R**0.133 * W ** (1 / 3) / (1 + 0.0031 * Z)
    b3 = 0.098 * R**0.133 * W**0.433 * Z**0.27 / (1 + 0.0031 * Z)
    b4 = 0.0384 * R**0.6 * W**0.173 / (1 + 0.28 * W**0.233 * Z)
    b5 = 0.234 * R**0.513 * W**0.433 * Z**0.27 / (1 + 0.0031 * Z)
    K1 = 1.043 / (4 * b1 * Z)
    K2 = 5 / 6 * (0.0124 + 1 / Z) / (R**0.133 * W ** (1 / 3))
    K3 = 1.12 * (1.52 * W**0.233 + 1 / Z) / (R**0.6 * W**0.173)
    subcooling = maximum(subcooling_enthalpy / h_fg, 0)
    light = minimum(b1, minimum(b2, b3)) * (1 + maximum(K1, K2) * subcooling)
    dense = minimum(b1, maximum(b4, b5)) * (1 + maximum(K1, minimum(K2, K3)) * subcooling)
    boiling_number = light + (dense - light) * ramp(R, 0.14, 0.16)
    if levelness is None:
        return mass_flux * h_fg * boiling_number

    quality = 4 * Z * boiling_number - subcooling
    froude = mass_flux**2 / (rho_l**2 * _GRAVITY * diameter)
    vapour_froude = (
        maximum(quality, 0.04) * mass_flux / (_GRAVITY * diameter * rho_v * (rho_l - rho_v)) ** 0.5
    )
    bubbly, stratified = minimum(0.725 * froude**0.082, 1), minimum(0.64 * vapour_froude**0.15, 1)
    level = bubbly + (stratified - bubbly) * ramp(quality, 0.04, 0.06)
    return mass_flux * h_fg * boiling_number * (1 + levelness * (level - 1))


def tube_chf_range_messages(
    *, mass_flux: ArrayLike, slenderness: ArrayLike, density_ratio: ArrayLike
) -> list[str]:
    """One message for each quantity outside the data of `tube_chf`, whose range is [from memory]."""
    return [
        *outside("the mass flux", mass_flux, 10.5, 8800, " kg/(m^2 s)", _SLACK),
        *outside("the length over the heated diameter", slenderness, 5, 880, "", _SLACK),
        *outside("the vapour's density over the liquid's", density_ratio, 3e-4, 0.41, "", _SLACK),
    ]


def tube_chf(
    fluid: Cryogen | str,
    p: ArrayLike,
    *,
    diameter: ArrayLike,
    length: ArrayLike,
    mass_flux: ArrayLike,
    subcooling: ArrayLike = 0,
    inclination: ArrayLike = 90,
) -> Any:
    """The CHF, W/m2, of an evenly heated tube, for a `subcooling` in K and an `inclination` in degrees.

    With R = rho_v/rho_l, Z = L/D and W = sigma rho_l/(G^2 L), q = b G (h_fg + K (h_l - h_inlet)), where

        b1 = C W^0.043/Z,    C = 0.25 + 0.0009 (Z - 50), within 0.25 to 0.34
        b2 = 0.10 R^0.133 W^(1/3)/(1 + 0.0031 Z)       b3 = 0.098 R^0.133 W^0.433 Z^0.27/(1 + 0.0031 Z)
        b4 = 0.0384 R^0.6 W^0.173/(1 + 0.28 W^0.233 Z)  b5 = 0.234 R^0.513 W^0.433 Z^0.27/(1 + 0.0031 Z)
        K1 = 1.043/(4 C W^0.043)    K2 = (5/6) (0.0124 + 1/Z)/(R^0.133 W^(1/3))
        K3 = 1.12 (1.52 W^0.233 + 1/Z)/(R^0.6 W^0.173)
        R < 0.15:  b = min(b1, b2, b3),       K = max(K1, K2)
        R > 0.15:  b = min(b1, max(b4, b5)),  K = max(K1, min(K2, K3))

    A level tube takes the factor min(1, 0.725 Fr^0.082), with Fr = G^2/(rho_l^2 g D), up to a critical
    quality x of 0.05. Above that it is min(1, 0.64 (x G/sqrt(g D rho_v (rho_l - rho_v)))^0.15).

    [ours] The lowest branch counts, where the source picks one by pairs and so may jump. The two sides of
    R = 0.15 and of x = 0.05 are joined over 0.01 each way, and the factor goes with the inclination's cosine.

    Range: see `tube_chf_range_messages`. Source: Katto and Ohno (1984), and Shah (2015) for the level tube,
    both read at second hand. b4, b5 and every K are [from memory].

    >>> round(tube_chf("Nitrogen", 2e5, diameter=0.01, length=0.5, mass_flux=300), -2)
    137600.0
    """
    fluid, p, G = Cryogen.of(fluid), checked("p", p), checked("mass_flux", mass_flux)
    diameter, length = checked("diameter", diameter), checked("length", length)
    subcooling = checked("subcooling", subcooling, zero_allowed=True)
    T, rho_l, rho_v, h_l, h_fg, sigma = fluid.saturated(p, "T", "rho_l", "rho_v", "h_l", "h_fg", "sigma")
    messages = tube_chf_range_messages(
        mass_flux=G, slenderness=length / diameter, density_ratio=rho_v / rho_l
    )
    warn_once("Katto and Ohno's CHF correlation", messages)
    flux = tube_chf_formula(
        mass_flux=G,
        length=length,
        diameter=diameter,
        rho_l=rho_l,
        rho_v=rho_v,
        h_fg=h_fg,
        sigma=sigma,
        subcooling_enthalpy=h_l - fluid.enthalpy(p, T - subcooling),
        levelness=np.cos(np.radians(checked("inclination", inclination, zero_allowed=True).clip(max=90))),
    )
    return plain(flux)


def _far_outside(name: str, value: ArrayLike, low: float, high: float) -> list[str]:
    """As `outside`, but only beyond a factor of 2."""
    values = np.asarray(value, dtype=float)
    return outside(name, values[(values < low / 2) | (values > 2 * high)], low, high)
