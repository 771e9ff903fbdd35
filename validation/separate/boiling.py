"""Zuber's and Matsumoto's formulas, written from their sources, on CoolProp's properties."""

import math

from CoolProp.CoolProp import PropsSI

GRAVITY = 9.80665


def saturation(fluid: str, p: float) -> tuple[float, float, float, float]:
    """The densities of liquid and vapour, the latent heat and the surface tension."""
    liquid, vapour = (PropsSI("D", "P", p, "Q", quality, fluid) for quality in (0, 1))
    latent = PropsSI("H", "P", p, "Q", 1, fluid) - PropsSI("H", "P", p, "Q", 0, fluid)
    return liquid, vapour, latent, PropsSI("I", "P", p, "Q", 0, fluid)


def zuber_flux(fluid: str, p: float) -> float:
    liquid, vapour, latent, tension = saturation(fluid, p)
    return math.pi / 24 * latent * vapour**0.5 * (tension * GRAVITY * (liquid - vapour)) ** 0.25


def dnb_flux(
    diameter: float, length: float, wire: float, p: float, velocity: float, subcooling: float
) -> float:
    """Matsumoto's equations 2 to 15 for parahydrogen, with no pressure drop."""
    fluid = "ParaHydrogen"
    liquid, vapour, latent, tension = saturation(fluid, p)
    T_inlet = PropsSI("T", "P", p, "Q", 0, fluid) - subcooling
    inlet = ("P", p, "T", T_inlet) if subcooling else ("P", p, "Q", 0)
    G = velocity * PropsSI("D", *inlet, fluid)
    Sc = (PropsSI("H", "P", p, "Q", 0, fluid) - PropsSI("H", *inlet, fluid)) / latent
    slenderness, hydraulic = length * wire / (diameter**2 - wire**2), diameter - wire

    weber = G**2 * hydraulic / (liquid * tension)
    is_fast = weber**-0.45 <= 0.086 * slenderness**-0.3 - 0.0034
    F = 0.29 * weber**-0.45 + 0.001 if is_fast else 0.025 * slenderness**-0.3
    saturated = G * latent * (vapour / liquid) ** 0.43 * slenderness**-0.35 * F
    E = hydraulic / math.sqrt(tension / (GRAVITY * (liquid - vapour)))
    A = 1.4 * (vapour / liquid) ** -0.43 * E**-0.1 * slenderness**0.25
    B = 4 * slenderness / (G * latent)
    return saturated * max(1, (1 + A * Sc) / (1 + A * B * saturated))
