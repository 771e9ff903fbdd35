"""A pump or circulator."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from cryonet.errors import ParameterError
from cryonet.language import (
    Curve,
    Energy,
    Eq,
    Hint,
    Input,
    Lookup,
    Option,
    Parameter,
    Range,
    Reading,
    Replaceable,
    Setting,
    Switch,
    maximum,
    output,
    peak,
    to_float,
)
from cryonet.materials import without_scatter
from cryonet.media import FlowRecord
from cryonet.network import Site

from .passing import Passing
from .phases import LAST_OF_A_PHASE, Phases
from .surroundings import vessels_drained_by

Points = tuple[tuple[float, float], ...]
# In m^2: with no other hint, the flow through this section sets the scale.
TYPICAL_SECTION = 1e-4
# Of a curve's highest rise. It falls by this much more, so that a level part of it still determines the flow.
TILT = 1e-7
# Between these qualities it draws a mixture.
BOILING, DRY_VAPOUR = 1e-5, 0.99


def _points(curve: Any) -> Points:
    try:
        pairs = [(to_float(m, "kg/s", "a flow"), to_float(rise, "Pa", "a rise")) for m, rise in curve]
    except (TypeError, ValueError) as error:
        raise ParameterError(f"give pairs of a mass flow and a pressure rise ({error})") from None
    points = without_scatter("A pump's curve", pairs, trend=-1)
    flows, rises = np.reshape(points, (-1, 2)).T
    if len(points) < 2 or (np.diff(flows) <= 0).any() or (np.diff(rises) > 0).any():
        raise ParameterError(
            "give two or more different flows, at which the rise does not grow with the flow."
        )
    return points


@lru_cache(maxsize=64)
def _curve_through(points: Points) -> Curve:
    flows, rises = np.transpose(points)
    return Curve.measured(flows, rises - TILT * abs(rises).max() * flows / abs(flows).max())


class Pump(Passing):
    """Drives a given `mass_flow`, a given `pressure_rise`, or what its `curve` gives, toward `port_b`.

    Its work heats the fluid: $h_2 = h_1 + (h(p_2, s_1) - h_1) / \\eta$. Where the pressure falls across it,
    or the flow runs backward, it does no work and acts as a throttle.
    """

    mass_flow = Parameter("kg/s", None, minimum=0, signal=True, description="The flow that it drives.")
    pressure_rise = Parameter("Pa", None, minimum=0, signal=True, description="The rise that it holds.")
    curve = Option(
        None, convert=_points, structural=False, description="Pairs of (kg/s, Pa) on its characteristic."
    )
    efficiency = Parameter("", 1.0, positive=True, maximum=1, description="The isentropic efficiency.")
    rise_at, has_curve = Lookup(), Switch()
    # Only for a pump that draws liquid from the bottom of a vessel.
    phases, supply_fill = Replaceable(), Input()
    typical_flow = Setting("kg/s")
    # Against a backward flow the rise grows at least as the whole curve falls, even if its top is level.
    backward_resistance = Setting("Pa*s/kg")

    def check_parameters(self) -> None:
        if sum(value is not None for value in (self.mass_flow, self.pressure_rise, self.curve)) != 1:
            raise ParameterError(f"{self} needs exactly one of mass_flow, pressure_rise and curve.")

    def setup(self, site: Site) -> dict[str, Any]:
        settings = self.stream(site).settings
        sections = [
            record.section
            for port in self.ports
            for record in site.records(port, FlowRecord)
            if record.section
        ]
        flow = settings["G_scale"] * min(sections, default=TYPICAL_SECTION)
        if self.curve:
            flows, rises = np.transpose(self.curve)
            first, mean = ((rises[0] - rises[i]) / (flows[i] - flows[0]) for i in (1, -1))
            own = {"rise_at": _curve_through(self.curve), "backward_resistance": max(mean - first, 0.0)}
            settings = settings | own | {"has_curve": True}
        elif self.mass_flow is not None and 0 < peak(self.mass_flow) < np.inf:
            flow = peak(self.mass_flow)
        if fills := [Reading(f"{vessel.name}.fill") for vessel in vessels_drained_by(site, "port_a")]:
            settings = settings | {"phases": Phases.of(self.stream(site)), "supply_fill": sum(fills, 0.0)}
        return settings | {"typical_flow": flow}

    def equations(self) -> Iterator[Eq]:
        yield from self.balances(self.power)
        if self.mass_flow is not None:
            yield Eq(self.port_a.m_flow, self.mass_flow)
        elif self.has_curve:
            flow = self.port_a.m_flow
            yield Eq(self.rise, self.rise_at(flow) + self.backward_resistance * maximum(-flow, 0))
        else:
            yield Eq(self.rise, self.pressure_rise)

    def energy_terms(self) -> Energy:
        return Energy(supplied=self.power)

    def ranges(self) -> Iterator[Range]:
        if self.phases is not None and not self.is_steady:
            inlet, phases = self.port_a, self.phases
            draws_vapour = (
                (inlet.m_flow > 0) & (inlet.p < phases.p_critical) & (inlet.h > phases.h_l(inlet.p))
            )
            fill, why = sympy.Piecewise((self.supply_fill, draws_vapour), (1, True)), "it draws vapour"
            yield Range(fill, "the fill of the tank that feeds it", low=LAST_OF_A_PHASE / 2, why=why)
        yield from super().ranges()

    def solver_hints(self) -> Iterator[Hint]:
        return self.flow_hints(self.typical_flow, self.typical_flow)

    @output("Pa")
    def rise(self) -> Any:
        """The pressure at `port_b`, less that at `port_a`."""
        return self.port_b.p - self.port_a.p

    @output("W")
    def power(self) -> Any:
        """The work that it puts into the fluid."""
        p, h, rise = self.port_a.p, self.port_a.h, maximum(self.rise, 0)
        # One Runge-Kutta step of dh = v dp: good to 1 % up to a pressure ratio of 3 in a gas.
        volumes = [self.specific_volume(p, h)]
        for share in (0.5, 0.5, 1.0):
            volumes.append(self.specific_volume(p + share * rise, h + share * rise * volumes[-1]))
        ideal = rise * (volumes[0] + 2 * volumes[1] + 2 * volumes[2] + volumes[3]) / 6
        return maximum(self.port_a.m_flow, 0) * ideal / self.efficiency

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        table, p, h, flow = site.coolant.table, read("port_a.p"), read("port_a.h"), read("m_flow")
        quality = (h - table.h_l(p)[0]) / (table.h_v(p)[0] - table.h_l(p)[0])
        drawn = np.atleast_1d(quality)[np.atleast_1d((p < table.fluid.p_critical) & (flow > 0))]
        if np.any(drawn > BOILING) and np.any(drawn < DRY_VAPOUR):
            yield "the fluid boils at its inlet, so it draws vapour. A real pump would cavitate."
        if np.max(read("port_b.p") / p) > 3 and np.any(h > table.h_v(p)[0]):
            yield "it compresses a gas by more than 3 times, so its work is inexact. Use several stages."
        if self.curve:
            low, high = self.curve[0][0], self.curve[-1][0]
            if np.min(flow) < low - 1e-3 * high or np.max(flow) > 1.001 * high:
                yield f"its flow leaves its curve, which is given from {low:g} to {high:g} kg/s."
