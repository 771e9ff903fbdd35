"""Departure from nucleate boiling (DNB) of liquid hydrogen in vertical upflow.

Source: Matsumoto et al., "DNB heat flux in forced convection of liquid hydrogen for a wire set in central
axis of vertically mounted flow channel" (2017). Equation numbers are the paper's.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cryonet.correlations.checks import checked, outside, plain, warn_once
from cryonet.errors import ParameterError
from cryonet.fluids.cryogen import Cryogen

__all__ = ["dnb_formula", "dnb_heat_flux", "dnb_range_messages", "equivalent_diameters"]

_GRAVITY = 9.80665
_TESTED_FLUIDS = ("ParaHydrogen", "Hydrogen")
_SLACK = 0.02  # A channel's own pressure drop must not put the paper's own conditions outside its range.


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
    *, p: ArrayLike, velocity: ArrayLike, subcooling: ArrayLike = 0, fluid: Cryogen | str = "ParaHydrogen"
) -> list[str]:
    """One message for each inlet condition more than 2 % outside those that Matsumoto tested.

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

    Range: hydrogen, 400 to 1100 kPa, 0.5 to 15 m/s, subcooling to 8 K; the scatter is 15 %.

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
    messages = dnb_range_messages(p=p, velocity=mass_flux / rho_inlet, subcooling=subcooling, fluid=fluid)
    warn_once("Matsumoto's DNB correlation", messages)

    heated, hydraulic = equivalent_diameters(diameter, wire_diameter)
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
