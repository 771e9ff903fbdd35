"""What the equations of any body of He II share: its limit, and the Gorter-Mellink law made solvable."""

from collections.abc import Iterator
from typing import Any

import sympy

from cryonet.language import (
    Eq,
    Input,
    Lookup,
    Margin,
    Setting,
    Submodel,
    Switch,
    minimum,
    soft_abs,
    soft_cube_root,
)

# The law turns linear at low flux. In a steady state that is below this share of the critical flux, which
# shifts Phi by 1e-15 of its range at most.
STEADY_SMOOTHING = 1e-5
# In a transient it is where a cell's drop in Phi is below `negligible_drop`, and its flux below this share.
TRANSIENT_SMOOTHING = 0.2
# It is also linear where the drop is lost in the integrator's error, which would otherwise stall on the cube
# root. That error is a share of Phi's distance from the bath's, and vanishes where Phi is flat, at the limit.
UNRESOLVED_DROP = 3e-5


def counterflow_flux(gradient: Any, smoothing: Any, laminar: Any = 0) -> Any:
    """The flux q for which q^3 + laminar q = gradient. It is rounded off within `smoothing` of zero."""
    if laminar == 0:
        return soft_cube_root(gradient, smoothing)
    # Cardano's formula, in a form that loses no digits where the laminar term leads.
    half, third = soft_abs(gradient, smoothing) / 2, laminar / 3
    square = (half + sympy.sqrt(half**2 + third**3)) ** sympy.Rational(2, 3)
    return gradient / (square + third + third**2 / square)


class Counterflow(Submodel):
    """The limit and the scales of a `Superfluid`. Make one with `Counterflow(**coolant.settings)`."""

    Phi_lambda = Setting("W^3/m^5")
    H_lambda = Setting("J/m^3")
    Phi_limit = Setting("W^3/m^5", repeated=True)
    H_limit = Setting("J/m^3", repeated=True)
    Phi_scale = Setting("W^3/m^5")
    mechanism = Switch()
    # In a saturated bath whose temperature varies, the limit follows that and the head of liquid.
    limit_moves = Switch()
    head = Setting("Pa", repeated=True)
    T_of_surface, T_highest = Input("K"), Setting("K")
    boiling_pressure, boiling_temperature = Lookup(), Lookup()
    moving_Phi_limit, moving_H_limit = Lookup(), Lookup()  # By the temperature of the limit.
    negligible_drop = 1e-6  # As a share of the range of Phi.

    def margin(self, helium: Any, *, passive: bool = False) -> Margin:
        """The room left below the lambda point or, if that comes first, below boiling."""
        return Margin(self.room(helium), self.mechanism, passive=passive)

    def room(self, helium: Any) -> Any:
        """The value of that margin: a share of the range from the warmest bath to the lambda point."""
        if self.is_steady and self.limit_moves:
            return (self.moving_Phi_limit(self._moving_T_limit()) - helium.Phi) / self.Phi_lambda
        if self.limit_moves:
            return (self.moving_H_limit(self._moving_T_limit()) - helium.H) / self.H_lambda
        if self.is_steady:
            return (self.Phi_limit - helium.Phi) / self.Phi_lambda
        return (self.H_limit - helium.H) / self.H_lambda

    def _moving_T_limit(self) -> Any:
        boiling = self.boiling_temperature(self.boiling_pressure(self.T_of_surface) + self.head)
        return minimum(boiling, self.T_highest)

    def smoothing(self, Phi: Any, length: Any, q_critical: Any) -> Any:
        """Where the law turns linear, in a cell of this length and mean Phi.

        In a steady state it is a square of the flux, and in a transient a gradient of Phi.
        """
        if self.is_steady:
            return (STEADY_SMOOTHING * q_critical) ** 2
        negligible = minimum(
            self.negligible_drop * self.Phi_scale / length, (TRANSIENT_SMOOTHING * q_critical) ** 3
        )
        unresolved = (abs(Phi) + 1e-3 * self.Phi_scale) * minimum(1 - Phi / self.Phi_lambda, 1)
        return negligible + UNRESOLVED_DROP / length * unresolved

    def across(self, q: Any, warm: Any, cold: Any, length: Any, q_critical: Any, spread: Any = 0) -> Eq:
        """The flux `q` between two nodes that are an equivalent `length` apart, as `Duct` has it.

        Within the cell, q may vary by `spread` to either side.
        """
        drop = warm.Phi - cold.Phi
        smoothing = self.smoothing((warm.Phi + cold.Phi) / 2, length, q_critical)
        if self.is_steady:
            return Eq(drop, length * q * (q**2 + spread**2 + smoothing))
        return Eq(q, counterflow_flux(drop / length, smoothing) + (warm.Theta - cold.Theta) / length)

    def review(self) -> Iterator[str]:
        """Warnings for the component that holds it. It runs on numbers."""
        if not (self.Phi_limit > 0 if isinstance(self.Phi_limit, float) else self.Phi_limit.all()):
            yield (
                "the He II is saturated and no depth is given, so any heat boils it at once. Give the "
                "depth of the Bath or of this part: the head of liquid is all the margin that it has."
            )
