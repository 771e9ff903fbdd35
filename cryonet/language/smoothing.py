"""Smooth stand-ins, shared by all components, for functions whose kinks would stall a solver."""

from typing import Any

import sympy

from cryonet.language.symbols import Larger, Smaller


def soft_cube_root(x: Any, width: Any) -> sympy.Expr:
    """The cube root of `x`, with a finite derivative within `width` of zero."""
    return x * (x**2 + width**2) ** sympy.Rational(-1, 3)


def soft_abs(x: Any, width: Any) -> sympy.Expr:
    """The magnitude of `x`, rounded within `width` of zero."""
    return sympy.sqrt(x**2 + width**2)


def maximum(a: Any, b: Any) -> sympy.Expr:
    """The larger of two expressions."""
    return Larger(a, b)


def minimum(a: Any, b: Any) -> sympy.Expr:
    """The smaller of two expressions."""
    return Smaller(a, b)


def smooth_step(x: Any) -> sympy.Expr:
    """Exactly 0 below `x = 0` and exactly 1 above `x = 1`, with a continuous derivative."""
    clipped = minimum(maximum(x, 0), 1)
    return clipped**2 * (3 - 2 * clipped)
