"""Warnings about a channel's result, where it lies outside the ranges of the laws of its walls."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cryonet.correlations import dittus_boelter_range_messages, dnb_range_messages
from cryonet.language import Array
from cryonet.media import Stream

from .advection import STAGNANT

DOWNFLOW = (
    "it is heated while its flow runs downward, and the DNB correlation is one of upflow. If that is not "
    "meant, see that all paths between two junctions rise by the same height."
)
# Of T_wall/T. Taylor's correction was fitted up to the first; we trust no correction past the second where
# the fluid is colder than NEAR_CRITICAL times its critical temperature.
HOTTEST_GAS_WALL, HOTTEST_DENSE_WALL, NEAR_CRITICAL = 23.0, 3.0, 2.0


class Inflow(NamedTuple):
    """What enters a channel, at each time that counts. `G` is positive toward `port_b`."""

    p: Array
    h: Array
    G: Array

    @classmethod
    def of_faces(cls, p: Array, h: Array, G: Array, times: Any = True) -> "Inflow":
        ends = (np.atleast_1d(np.where(G[..., 0] >= 0, x[..., 0], x[..., -1])) for x in (p, h, G))
        return cls(*(values[np.broadcast_to(times, values.shape)] for values in ends))


def convection_notes(stream: Stream, inflow: Inflow, diameter: float) -> Iterator[str]:
    table = stream.table
    viscosity, specific_heat, conductivity = (
        lookup(inflow.p, inflow.h)[0] for lookup in (table.viscosity, table.specific_heat, table.conductivity)
    )
    reynolds, prandtl = abs(inflow.G) * diameter / viscosity, specific_heat * viscosity / conductivity
    return _range_note("Dittus-Boelter", dittus_boelter_range_messages(reynolds, prandtl))


def hot_wall_notes(stream: Stream, T_wall: Array, T: Array) -> Iterator[str]:
    """For a fluid that does not boil."""
    ratio, is_dense = T_wall / T, NEAR_CRITICAL * stream.table.fluid.T_critical > T
    if (ratio[is_dense] > HOTTEST_DENSE_WALL).any():
        yield (
            f"the wall is over {HOTTEST_DENSE_WALL:g} times as hot as a fluid near its critical point. That "
            "is outside the range of the correction for the wall's temperature: in supercritical hydrogen "
            "the measured rise was up to 1.6 times the computed one."
        )
    elif (ratio > HOTTEST_GAS_WALL).any():
        yield (
            f"the wall is over {HOTTEST_GAS_WALL:g} times as hot as the fluid, which is outside the range "
            "of the correction for the wall's temperature."
        )


def boiling_notes(stream: Stream, inflow: Inflow, inclination: float) -> Iterator[str]:
    table, (p, h, G) = stream.table, inflow
    if abs(inclination) < 90:
        yield "it boils and is not vertical, and the DNB correlation is untested where vapour can stratify."
    if (G * np.sign(inclination)).min() < -STAGNANT * stream.settings["G_scale"]:
        yield DOWNFLOW
    subcooling = np.maximum(table.T_sat(p)[0] - table.temperature(p, h)[0], 0)
    velocity = abs(G) * np.minimum(table.specific_volume(p, h)[0], 1 / table.rho_l(p)[0])
    messages = dnb_range_messages(p=p, velocity=velocity, subcooling=subcooling, fluid=table.fluid)
    yield from _range_note("Matsumoto's DNB correlation", messages)


def shared_surface_notes(count: int) -> Iterator[str]:
    if count > 1:
        yield (
            f"the {count} things that lie along one of its walls share one surface temperature, as if they "
            "touched perfectly. To keep them apart, join them to the different walls of a Pipe."
        )


def _range_note(correlation: str, messages: list[str]) -> Iterator[str]:
    # Without the values, so that channels which stray in the same way share one warning.
    if text := "; ".join(re.sub(r"is [^,]*, outside", "is outside", message) for message in messages):
        yield f"for {correlation}, {text}."
