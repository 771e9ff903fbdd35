"""Cryocoolers, from the points of their capacity curves."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.language import Component, Energy, Eq, Hint, Lookup, Option, Setting, output
from cryonet.media import HeatPort
from cryonet.network import Site

from .capacity import as_capacity, as_map_points, base_temperature, capacity_curve, capacity_map
from .material_ranges import extremes

# A solver leaves a cooler that works at one of its outermost points this far outside them.
TOLERANCE = 1e-3


class Cryocooler(Component):
    """A cold head that removes the heat Q(T) of its capacity curve. It stores no heat.

    The curve passes through the points, in monotone cubic pieces. Beyond them it goes on as a straight line,
    with a warning. Below the temperature of no capacity, the head gives heat.
    """

    port = HeatPort(description="The cold head.")
    capacity = Option(convert=as_capacity, structural=False, description="The curve, as pairs (T in K, W).")
    heat_removed = Lookup()

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.Q, self.heat_removed(self.port.T))

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.Q)

    @output("K", watched=True)
    def T(self) -> Any:
        """The temperature of the cold head."""
        return self.port.T

    @output("1/K", watched=True)
    def inverse_T(self) -> Any:
        """1/T. Its peak gives the lowest temperature of a run."""
        return 1 / self.port.T

    @output("W")
    def Q(self) -> Any:
        """The heat that it removes."""
        return self.port.Q

    def rest_temperature(self) -> float:
        return base_temperature(self.capacity)

    def setup(self, site: Site) -> dict[str, Any]:
        return {"heat_removed": capacity_curve(self.capacity)}

    def review_result(self, read: Any, site: Site) -> Iterator[str]:
        (first, _), (last, _) = self.capacity[0], self.capacity[-1]
        coldest, warmest = extremes(read)
        covered = f"its capacity is given from {first:g} to {last:g} K"
        if coldest < first * (1 - TOLERANCE):
            yield f"{covered}, but is extrapolated to {coldest:.4g} K."
        if warmest > last * (1 + TOLERANCE):
            yield f"{covered}, but is extrapolated to {warmest:.4g} K, where it is probably too high."


class TwoStageCryocooler(Component):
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
        yield Eq(self.T1, self.first_stage(self.Q1, self.Q2))
        yield Eq(self.T2, self.second_stage(self.Q1, self.Q2))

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
        return self.distance(self.Q1, self.Q2)

    def rest_temperature(self) -> float:
        return min(row[3] for row in self.points)

    def setup(self, site: Site) -> dict[str, Any]:
        chart, highest = capacity_map(self.points), np.max(self.points, axis=0)
        return {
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
