"""The friction laws of a channel. Each gives Darcy's factor times the Reynolds number, finite at rest."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from cryonet.correlations import (
    darcy_forchheimer_reynolds_formula,
    friction_reynolds_formula,
    katheder_reynolds_formula,
)
from cryonet.errors import ParameterError, did_you_mean
from cryonet.language import Curve, Lookup, Setting, Submodel, maximum, soft_abs, to_float
from cryonet.materials import without_scatter

from .advection import as_written
from .validity import Observed

Points = tuple[tuple[float, float], ...]

# A function of Re is sampled this many times in each decade from 1 to 1e9.
SAMPLES_PER_DECADE = 40
# Below this Re, a function is followed only for as long as it behaves as a friction law.
TRUSTED_REYNOLDS = 1000.0
ROUGHEST = 0.05
# Cabled strands leave about this void [ours]. Neither law of a bundle becomes a tube's as the void nears 1.
CABLED_VOID = (0.2, 0.5)


class Friction(Submodel):
    """The base of friction laws."""

    def times_reynolds(self, Re: Any, diameter: Any) -> Any:
        """f Re, for a Reynolds number of either sign."""
        raise NotImplementedError

    def notes(self, seen: Observed) -> Iterator[str]:
        """Warnings, where a result lies outside the law's range."""
        yield from ()


class Churchill(Friction):
    roughness = Setting("m")

    def times_reynolds(self, Re: Any, diameter: Any) -> Any:
        relative = self.roughness / diameter
        return as_written(friction_reynolds_formula, sympy.Abs(Re), relative, log=sympy.log, maximum=maximum)

    def notes(self, seen: Observed) -> Iterator[str]:
        if self.roughness > ROUGHEST * seen.diameter:
            yield f"its relative roughness is over {ROUGHEST}, outside the range of Churchill's friction."


class ConstantFriction(Friction):
    friction_factor = Setting()

    def times_reynolds(self, Re: Any, diameter: Any) -> Any:
        return self.friction_factor * _size(Re)


class BundleFriction(Friction):
    void = Setting()

    def notes(self, seen: Observed) -> Iterator[str]:
        low, high = CABLED_VOID
        if not low <= self.void <= high:
            yield f"its friction law is for cabled strands, whose void fraction is {low} to {high}."


class Katheder(BundleFriction):
    def times_reynolds(self, Re: Any, diameter: Any) -> Any:
        return as_written(katheder_reynolds_formula, _size(Re), self.void)


class DarcyForchheimer(BundleFriction):
    def times_reynolds(self, Re: Any, diameter: Any) -> Any:
        return as_written(darcy_forchheimer_reynolds_formula, sympy.Abs(Re), self.void, diameter)


class TabulatedFriction(Friction):
    friction_curve = Lookup()  # ln(f Re) by ln(Re).
    points: Points

    def times_reynolds(self, Re: Any, diameter: Any) -> Any:
        return sympy.exp(self.friction_curve(sympy.log(_size(Re))))

    def notes(self, seen: Observed) -> Iterator[str]:
        """The fastest flow counts, since it makes the drop. Below a laminar first point, the law is exact."""
        (p, h, G), first, last = seen.faces, self.points[0][0], self.points[-1][0]
        fastest = (np.abs(G) * seen.diameter / seen.table.viscosity(p, h)[0]).max()
        if fastest > 1.02 * last or (first > TRUSTED_REYNOLDS and 1 < fastest < 0.98 * first):
            yield (
                f"its Reynolds number lies outside its friction table, which runs from {first:.4g} to "
                f"{last:.4g}. Below that f goes as 1/Re, and above it f is constant."
            )


BUNDLE_LAWS = {"katheder": Katheder, "darcy-forchheimer": DarcyForchheimer}
NAMES = ("churchill", *BUNDLE_LAWS)


def friction_option(friction: Any) -> str | float | Points:
    """A name, a number or pairs of (Re, f). A function becomes pairs, which can be saved and pickled."""
    if isinstance(friction, str):
        name = friction.lower().replace("_", "-").replace(" ", "-")
        if name not in NAMES:
            raise ParameterError(
                f"no law is named {friction!r}.{did_you_mean(name, NAMES)} Give one of {', '.join(NAMES)}, "
                "Darcy's factor as a number, or a function of the Reynolds number."
            )
        return name
    if callable(friction):
        return _sampled(friction)
    if isinstance(friction, list | tuple) or np.ndim(friction):
        return _checked_points(friction)
    factor = to_float(friction, "", "Darcy's factor")
    if factor < 0:
        raise ParameterError(f"Darcy's factor cannot be negative, but is {factor:g}.")
    return factor


def friction_law(friction: str | float | Points, roughness: float, void_fraction: float | None) -> Friction:
    """The law for what `friction_option` has let through."""
    if isinstance(friction, tuple):
        return TabulatedFriction(friction_curve=_curve(friction), points=friction)
    if isinstance(friction, str):
        is_bundle = friction in BUNDLE_LAWS
        return BUNDLE_LAWS[friction](void=void_fraction) if is_bundle else Churchill(roughness=roughness)
    return ConstantFriction(friction_factor=friction)


def _size(Re: Any) -> Any:
    """Rounding the magnitude near Re = 1 leaves every law a linear drop at rest."""
    return as_written(soft_abs, Re, 1)


def _sampled(function: Callable[[float], float]) -> Points:
    """Turbulent formulas have poles at low Re, so the samples end where f Re stops falling with Re."""
    points: list[tuple[float, float]] = []
    for Re in np.geomspace(1e9, 1, 9 * SAMPLES_PER_DECADE + 1).tolist():
        try:
            factor = float(function(Re))
        except (ArithmeticError, ValueError, TypeError) as error:
            if Re < TRUSTED_REYNOLDS:
                break
            raise ParameterError(f"the function fails at Re = {Re:.4g}: {error}") from error
        is_valid = 0 < factor < math.inf
        if Re < TRUSTED_REYNOLDS and not (is_valid and factor * Re <= 1.001 * math.prod(points[-1])):
            break
        if not is_valid:
            raise ParameterError(f"the function must be positive, but gives {factor:g} at Re = {Re:.4g}.")
        points.append((Re, factor))
    return tuple(reversed(points))


def _checked_points(rows: Any) -> Points:
    try:
        points = tuple((float(Re), float(factor)) for Re, factor in rows)
    except (TypeError, ValueError):
        points = ()
    if len(dict(points)) < 2 or not all(0 < x < math.inf for point in points for x in point):
        raise ParameterError("a table needs pairs of (Re, f) at two or more Re, all positive.")
    return without_scatter("A table of friction", points)


@lru_cache(maxsize=64)
def _curve(points: Points) -> Curve:
    """f is a power of Re between the points, laminar before the first, and constant after the last."""
    given = np.log(points).T
    # Between distant points, the curve's cubics must follow a straight line.
    count = math.ceil(SAMPLES_PER_DECADE * np.ptp(given[0]) / math.log(10))
    log_Re = np.union1d(given[0].round(6), np.linspace(given[0, 0], given[0, -1], count + 1).round(6))
    log_f = np.interp(log_Re, *given)
    x = np.concatenate([[log_Re[0] - 1e-3], log_Re, [log_Re[-1] + 1e-3]])
    y = log_f + log_Re
    return Curve(x, np.concatenate([y[:1], y, y[-1:] + 1e-3]))
