"""Cryocoolers, from the points of their capacity curves."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sympy import Piecewise

from cryonet.language import (
    Component,
    ComponentRecord,
    Energy,
    Eq,
    Hint,
    Lookup,
    Option,
    Parameter,
    Setting,
    Switch,
    output,
)
from cryonet.media import HeatPort
from cryonet.network import Site

from .capacity import as_capacity, as_map_points, base_temperature, capacity_curve, capacity_map

# A solver leaves a cooler that works at one of its outermost points this far outside them.
TOLERANCE = 1e-3


class Cooler(Component):
    """The base of cold heads. While one is off, no heat passes through it."""

    is_on = Parameter(
        "", 1.0, description="It runs while this is above 0.5: a number, a signal or a Reading."
    )
    may_be_off = Switch()

    def while_on(self, value: Any, otherwise: Any = 0) -> Any:
        return Piecewise((value, self.is_on > 0.5), (otherwise, True)) if self.may_be_off else value

    def setup(self, site: Site) -> dict[str, Any]:
        return {"may_be_off": self.is_on != 1.0}


class Cryocooler(Cooler):
    """A cold head that removes the heat Q(T) of its capacity curve. It stores no heat.

    The curve passes through the points, in monotone cubic pieces. Beyond them it goes on as a straight line,
    with a warning. Below the temperature of no capacity, the head gives heat.
    """

    port = HeatPort(description="The cold head.")
    capacity = Option(convert=as_capacity, structural=False, description="The curve, as pairs (T in K, W).")
    heat_removed = Lookup()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.Q, self.while_on(self.heat_removed(self.port.T)))

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.Q)

    @output("K", watched=True)
    def T(self) -> Any:
        """The temperature of the cold head."""
        return self.port.T

    @output("1/K", watched=True)
    def inverse_T(self) -> Any:
        """1/T while it is on, or else 0. Its peak gives the lowest temperature at which it worked."""
        return self.while_on(1 / self.port.T)

    @output("K", watched=True)
    def working_T(self) -> Any:
        """T while it is on, or else 0."""
        return self.while_on(self.port.T)

    @output("W")
    def Q(self) -> Any:
        """The heat that it removes."""
        return self.port.Q

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(rest_temperature=base_temperature(self.capacity))

    def setup(self, site: Site) -> dict[str, Any]:
        return super().setup(site) | {"heat_removed": capacity_curve(self.capacity)}

    def review_result(self, read: Any, site: Site) -> Iterator[str]:
        (first, _), (last, _) = self.capacity[0], self.capacity[-1]
        if not (warmest := read.peak("working_T")):
            return
        coldest = 1 / read.peak("inverse_T")
        covered = f"its capacity is given from {first:g} to {last:g} K"
        if coldest < first * (1 - TOLERANCE):
            yield f"{covered}, but is extrapolated to {coldest:.4g} K."
        if warmest > last * (1 + TOLERANCE):
            yield f"{covered}, but is extrapolated to {warmest:.4g} K, where it is probably too high."


class TwoStageCryocooler(Cooler):
    """Two cold heads, whose temperatures both depend on both loads, as a maker's capacity map shows.

    The temperatures are linear in the loads between the points, which need not lie on a grid. Beyond them
    the map is extrapolated, with a warning. A cool-down needs points up to room temperature.
    """

    port_a = HeatPort(description="The first stage, which is the warmer.")
    port_b = HeatPort(description="The second stage.")
    points = Option(
        convert=as_map_points,
        structural=False,
        description="The map, as rows (Q1, Q2, T1, T2): the loads in W and the temperatures in K.",
    )
    first_stage, second_stage, distance = Lookup(), Lookup(), Lookup()
    Q1_scale, Q2_scale = Setting("W"), Setting("W")

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.while_on(self.T1 - self.first_stage(self.Q1, self.Q2), self.Q1), 0)
        yield Eq(self.while_on(self.T2 - self.second_stage(self.Q1, self.Q2), self.Q2), 0)

    def energy_terms(self) -> Energy:
        return Energy(removed=self.Q1 + self.Q2)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.Q1, scale=self.Q1_scale)
        yield Hint(self.Q2, scale=self.Q2_scale)

    @output("K")
    def T1(self) -> Any:
        """The temperature of the first stage."""
        return self.port_a.T

    @output("K")
    def T2(self) -> Any:
        """The temperature of the second stage."""
        return self.port_b.T

    @output("W")
    def Q1(self) -> Any:
        """The heat that the first stage removes."""
        return self.port_a.Q

    @output("W")
    def Q2(self) -> Any:
        """The heat that the second stage removes."""
        return self.port_b.Q

    @output("", watched=True)
    def extrapolation(self) -> Any:
        """How far the loads lie outside the map, as a share of its range. It is zero on the map."""
        return self.while_on(self.distance(self.Q1, self.Q2))

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(rest_temperature=min(row[3] for row in self.points))

    def setup(self, site: Site) -> dict[str, Any]:
        chart, highest = capacity_map(self.points), np.max(self.points, axis=0)
        return super().setup(site) | {
            "first_stage": chart.first_stage,
            "second_stage": chart.second_stage,
            "distance": chart.distance,
            "Q1_scale": float(highest[0]),
            "Q2_scale": float(highest[1]),
        }

    def review_result(self, read: Any, site: Site) -> Iterator[str]:
        if (distance := float(read.peak("extrapolation"))) > TOLERANCE:
            low, high = np.min(self.points, axis=0), np.max(self.points, axis=0)
            yield (
                f"its points cover {low[0]:g} to {high[0]:g} W on the first stage and {low[1]:g} to "
                f"{high[1]:g} W on the second, but its loads lie outside them by {distance:.1%} of that "
                "range. The map is extrapolated, and at high loads its capacity is probably too high."
            )
