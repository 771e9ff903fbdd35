"""The Gorter-Mellink law, and the bases of the components that hold He II."""

from collections.abc import Iterator
from typing import Any

from cryonet.errors import ModelError
from cryonet.language import (
    Component,
    CoolantNodes,
    Dimension,
    Eq,
    Hint,
    Margin,
    Setting,
    Superfluid,
    Switch,
    Variable,
    der,
    minimum,
    soft_cube_root,
)
from cryonet.network import Site

# The law turns linear at low flow. In a steady state that is below this share of the component's critical
# flow, which shifts Phi by 1e-15 of its range at most.
STEADY_SMOOTHING = 1e-5
# In a transient it is where a cell's drop in Phi is below `negligible_drop`, and its flow below this share.
TRANSIENT_SMOOTHING = 0.2
# It is also linear where the drop is lost in the integrator's error, which would otherwise stall on the cube
# root. That error is a share of Phi's distance from the bath's, and vanishes where Phi is flat, at the limit.
UNRESOLVED_DROP = 3e-5


def untested(correlation: str, what: str, value: float, low: float, high: float, unit: str = "") -> list[str]:
    """The warning for a value outside a correlation's range. Without the value, many can share it."""
    is_inside = low * (1 - 1e-6) <= value <= high * (1 + 1e-6)
    return [] if is_inside else [f"{correlation} was tested only on {what} of {low:g} to {high:g}{unit}."]


class InSuperfluid(Component):
    """The base of components that can lie in He II, and so can reach its limit."""

    Phi_lambda = Setting("W^3/m^5")
    Phi_limit = Setting("W^3/m^5")
    H_lambda = Setting("J/m^3")
    H_limit = Setting("J/m^3")
    Phi_scale = Setting("W^3/m^5")
    mechanism = Switch()
    negligible_drop = 1e-6  # As a share of the range of Phi.

    def superfluid(self, site: Site) -> Superfluid:
        """The coolant, which must be He II."""
        coolant = site.coolant
        if not isinstance(coolant, Superfluid):
            raise ModelError(
                f"{self} cannot serve in {coolant}: it models He II only. "
                "In a boiling liquid, join heated surfaces straight to the Bath, or use flow channels."
            )
        return coolant

    def helium_margin(self, helium: Any, *, passive: bool = False) -> Margin:
        """The room left below the lambda point or, if that comes first, below boiling."""
        if self.is_steady:
            return Margin((self.Phi_limit - helium.Phi) / self.Phi_lambda, self.mechanism, passive=passive)
        return Margin((self.H_limit - helium.H) / self.H_lambda, self.mechanism, passive=passive)

    def counterflow(
        self, Q: Any, warm: Any, cold: Any, resistance: Any, Q_critical: Any, spread: Any = 0
    ) -> Eq:
        """Phi drops by `resistance * Q**3`. Within the cell, Q may vary by `spread` to either side.

        Newton's method converges on the cube, and an ODE needs the root.
        """
        drop = warm.Phi - cold.Phi
        if self.is_steady:
            return Eq(drop, resistance * Q * (Q**2 + spread**2 + (STEADY_SMOOTHING * Q_critical) ** 2))
        width = minimum(
            self.negligible_drop * self.Phi_scale / resistance, (TRANSIENT_SMOOTHING * Q_critical) ** 3
        )
        level = (warm.Phi + cold.Phi) / 2
        width += (
            UNRESOLVED_DROP
            / resistance
            * (abs(level) + 1e-3 * self.Phi_scale)
            * minimum(1 - level / self.Phi_lambda, 1)
        )
        return Eq(Q, soft_cube_root(drop / resistance, width))


class HeliumColumn(InSuperfluid):
    """A row of He II cells. Each gives half its volume to the node at either end, so storage sums there."""

    cells = Dimension()
    helium = CoolantNodes(cells + 1, optional=True)
    Q = Variable("W", cells + 2, optional=True)  # Into the first node, through each cell, out of the last.
    resistance = Setting("1/m^5", cells)
    node_volume = Setting("m^3", cells + 1)
    Q_critical = Setting("W")

    def column_settings(self, site: Site, resistance: Any, node_volume: Any) -> dict[str, Any]:
        """`resistance` is each cell's length over its area cubed, or a number for a single cell."""
        coolant = self.superfluid(site)
        cells, whole = (
            (1, resistance) if isinstance(resistance, float) else (resistance.size, resistance.sum())
        )
        return {
            "cells": cells,
            "resistance": resistance,
            "node_volume": node_volume,
            "Q_critical": (coolant.Phi_scale / whole) ** (1 / 3),
            **coolant.settings,
        }

    def column(self, Q_in: Any, Q_out: Any, from_walls: Any = 0, spread: Any = 0) -> Iterator[Eq]:
        helium, Q = self.helium, self.Q
        yield Eq(Q[0], Q_in)
        yield Eq(Q[-1], Q_out)
        yield self.counterflow(Q[1:-1], helium[:-1], helium[1:], self.resistance, self.Q_critical, spread)
        yield Eq(self.node_volume * der(helium.H), Q[:-1] - Q[1:] + from_walls)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.Q, scale=self.Q_critical)
