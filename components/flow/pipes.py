"""Unheated parts of flow networks, and the base of all channels."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy
from scipy.constants import g

from cryonet.components.flow.in_stream import InStream
from cryonet.components.superfluid.mesh import Array, positions
from cryonet.correlations.pipe_flow import friction_reynolds_formula
from cryonet.errors import LimitError, PropertyError
from cryonet.language import (
    Dimension,
    Energy,
    Eq,
    FlowPort,
    Hint,
    Lookup,
    Parameter,
    Setting,
    Switch,
    Variable,
    der,
    maximum,
    output,
    soft_abs,
)
from cryonet.network import Site

STEADY_CELLS = 10
TRANSIENT_CELLS = 20
# Below this share of the typical flow, a face sees both of its neighbours.
STAGNANT = 1e-4
# In s: the lag of density behind enthalpy [ours]. Without one, cold liquid collapses vapour infinitely fast.
SETTLING_TIME = 1e-3
# A transient warns where a pressure changes by more than this share.
PRESSURE_SWING = 0.2


def as_written(formula: Callable[..., Any], *arguments: Any, floor: float = 0, **keywords: Any) -> Any:
    """A formula's value, if above `floor`, which sympy neither simplifies nor looks into.

    Its attempts on fractional powers take longer than a whole solve.
    """
    with sympy.evaluate(False):
        return maximum(formula(*arguments, **keywords), floor)


def flow_size(flow: Any, scale: Any) -> Any:
    """The flow's magnitude, rounded where it stops."""
    return as_written(soft_abs, flow, STAGNANT * scale)


def from_upstream(m_flow: Any, scale: Any, forward: Any, backward: Any) -> Any:
    """`forward` for a positive flow and `backward` for a negative one, blended where it stops."""
    return (forward + backward + m_flow / flow_size(m_flow, scale) * (forward - backward)) / 2


def is_choked(table: Any, G: Any, p: Any, h: Any) -> bool:
    """Whether the mass flux anywhere reaches the most that homogeneous flow can carry."""
    return bool((G**2 * table.specific_volume(p, h)[1] <= -1).any())


class Channel(InStream):
    """Cells of homogeneous fluid, with pressure and flows on the faces between them.

    Momentum is quasi-steady: that leaves out pressure waves, which would otherwise set the time step.
    """

    port_a = FlowPort()
    port_b = FlowPort()
    length = Parameter("m", positive=True)
    diameter = Parameter("m", positive=True)
    roughness = Parameter("m", 0.0, minimum=0)
    cells = Dimension()

    h = Variable("J/kg", cells + 2)  # That of each cell, between those of the two junctions.
    p = Variable("Pa", cells + 1)
    m_flow = Variable("kg/s", cells + 1)
    H_flow = Variable("W", cells + 1)
    density = Variable("kg/m^3", cells, optional=True)
    resisting = Variable("Pa/m", cells + 1)
    momentum_flux = Variable("Pa", cells + 1)

    x = Setting("m", cells)  # Each cell's distance from `port_a`.
    dx = Setting("m", cells)
    flow_area = Setting("m^2")
    hydraulic_diameter = Setting("m")
    gravity = Setting("m/s^2")  # Against the flow from a to b.
    temperature = Lookup()
    viscosity = Lookup()
    stores = Switch()

    def channel_settings(self, site: Site, dx: Array | None = None) -> dict[str, Any]:
        stream = self.stream(site)
        if dx is None:
            cells = self.cells or math.ceil(
                (TRANSIENT_CELLS if site.transient else STEADY_CELLS) * site.resolution
            )
            dx = np.full(cells, self.length / cells)
        settings = {"cells": dx.size, "dx": dx, "x": positions(dx)[1:] - dx / 2, **stream.settings}
        lookups = {"temperature": stream.table.temperature, "viscosity": stream.table.viscosity}
        return settings | lookups | {"stores": site.transient}

    def flow_equations(self, heat: Any = 0) -> Iterator[Eq]:
        """`heat` is what each cell takes from its wall, in W."""
        a, b, h, p, m, E = self.port_a, self.port_b, self.h, self.p, self.m_flow, self.H_flow
        for port, end, inward in ((a, 0, 1), (b, -1, -1)):
            yield Eq(p[end], port.p)
            yield Eq(h[end], port.h)
            yield Eq(port.m_flow, inward * m[end])
            yield Eq(port.H_flow, inward * E[end])
        # Upwinded, but with some mixing where the flow stops, so that still fluid has an enthalpy.
        exchange = flow_size(m, self.G_scale * self.flow_area)
        yield Eq(E, (m * (h[:-1] + h[1:]) + exchange * (h[:-1] - h[1:])) / 2)
        yield from self._momentum()
        cell, volume, gained, warmed = h[1:-1], self.flow_area * self.dx, 0, 0
        if self.stores:
            settling = (1 / self.specific_volume(self.cell_pressure(), cell) - self.density) / SETTLING_TIME
            yield Eq(der(self.density), settling)
            gained, warmed = volume * settling, volume * self.density * der(cell)
        yield Eq(gained, m[:-1] - m[1:])
        yield Eq(gained * cell + warmed, E[:-1] - E[1:] + heat)

    def _momentum(self) -> Iterator[Eq]:
        p, D = self.p, self.hydraulic_diameter
        G = self.m_flow / self.flow_area
        h = from_upstream(G, self.G_scale, self.h[:-1], self.h[1:])
        volume, viscosity = self.specific_volume(p, h), self.viscosity(p, h)
        reynolds, roughness = sympy.Abs(G) * D / viscosity, self.roughness / D
        f_Re = as_written(friction_reynolds_formula, reynolds, roughness, log=sympy.log, maximum=maximum)
        # Weight is of second order on the faces, but in a transient it must not jump as the flow turns.
        on_faces, in_cells = (0, self.gravity * self.density) if self.stores else (self.gravity / volume, 0)
        yield Eq(self.resisting, f_Re * viscosity * G * volume / (2 * D**2) + on_faces)
        yield Eq(self.momentum_flux, G**2 * volume)
        resisted = self.dx * ((self.resisting[:-1] + self.resisting[1:]) / 2 + in_cells)
        yield Eq(p[:-1] - p[1:], resisted + self.momentum_flux[1:] - self.momentum_flux[:-1])

    def stored_in_fluid(self) -> Any:
        return self.flow_area * self.dx * self.density * self.h[1:-1] if self.stores else 0

    def cell_pressure(self) -> Any:
        return (self.p[:-1] + self.p[1:]) / 2

    def solver_hints(self) -> Iterator[Hint]:
        yield from self.state_hints(self.p, self.h)
        density = 1 / self.specific_volume(self.p_reference, self.h_reference)
        yield Hint(self.density, guess=density, scale=density)
        yield Hint(self.m_flow, guess=self.G_scale * self.flow_area, scale=self.G_scale * self.flow_area)

    @output("K")
    def T(self) -> Any:
        return self.temperature(self.cell_pressure(), self.h[1:-1])

    def coolant_length(self) -> float:
        return self.length

    def coolant_volume(self) -> float:
        return math.pi / 4 * self.diameter**2 * self.length

    def read_faces(self, read: Callable[[str], Any], site: Site) -> tuple[Array, Array, Array]:
        """The pressure, the upstream enthalpy and the mass flux of a result, on every face."""
        h, G = read("h"), read("m_flow") / site.settings_of(self)["flow_area"]
        return read("p"), np.where(G > 0, h[..., :-1], h[..., 1:]), G

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        (p, h, G), table = self.read_faces(read, site), site.coolant.table
        try:
            table.check(p, h)
        except PropertyError as error:
            unlimited = " Above the critical pressure, no boiling crisis limits the load."
            raise PropertyError(
                f"{self}: {error}{unlimited * bool(p.min() > table.fluid.p_critical)}"
            ) from None
        if is_choked(table, G, p, h):
            raise LimitError(
                f"{self} is choked: its flow would have to pass the speed of sound, which is low in a "
                "boiling liquid. Lower the flow or the drop in pressure, or widen it."
            )
        if p.ndim > 1 and (p.max(axis=0) > (1 + PRESSURE_SWING) * p.min(axis=0)).any():
            yield (
                f"the pressure changes by more than {PRESSURE_SWING:.0%}, and the work of compression "
                "is left out of the fluid's energy."
            )


class Pipe(Channel):
    """An unheated round pipe. From `port_a` it rises by `inclination`: 0 is level, 90 up and -90 down."""

    inclination = Parameter("degree", 0.0, minimum=-90, maximum=90)

    def setup(self, site: Site) -> dict[str, Any]:
        return self.channel_settings(site) | {
            "flow_area": math.pi / 4 * self.diameter**2,
            "hydraulic_diameter": self.diameter,
            "gravity": g * math.sin(math.radians(self.inclination)),
        }

    def equations(self) -> Iterator[Eq]:
        return self.flow_equations()

    def energy_terms(self) -> Energy:
        return Energy(stored=self.stored_in_fluid())


class Restriction(InStream):
    """A local loss of `loss_coefficient` velocity heads, reckoned in a bore of `diameter`.

    The default is that of a sharp-edged hole, whose discharge coefficient is 0.61.
    """

    port_a = FlowPort()
    port_b = FlowPort()
    diameter = Parameter("m", positive=True)
    loss_coefficient = Parameter("", 2.7, positive=True)

    def setup(self, site: Site) -> dict[str, Any]:
        return self.stream(site).settings

    def equations(self) -> Iterator[Eq]:
        a, b = self.port_a, self.port_b
        G = a.m_flow / self._bore()
        volume = self.specific_volume(
            *(from_upstream(G, self.G_scale, *ends) for ends in ((a.p, b.p), (a.h, b.h)))
        )
        yield Eq(a.p - b.p, self.loss_coefficient * volume * G * flow_size(G, self.G_scale) / 2)
        yield a.upwind(b.h)
        yield Eq(a.m_flow + b.m_flow, 0)
        yield Eq(a.H_flow + b.H_flow, 0)

    def energy_terms(self) -> Energy:
        return Energy()

    def solver_hints(self) -> Iterator[Hint]:
        for port in (self.port_a, self.port_b):
            yield from self.state_hints(port.p, port.h)
        yield Hint(self.port_a.m_flow, guess=self.G_scale * self._bore(), scale=self.G_scale * self._bore())

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        G = read("port_a.m_flow") / (math.pi / 4 * self.diameter**2)
        p = np.minimum(read("port_a.p"), read("port_b.p"))
        if is_choked(site.coolant.table, G, p, np.where(G > 0, read("port_a.h"), read("port_b.h"))):
            yield "the flow may choke in the bore, and would then be less than the loss coefficient gives."

    def _bore(self) -> Any:
        return sympy.pi / 4 * self.diameter**2
