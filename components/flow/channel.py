"""The balances of mass, momentum and energy along a channel."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy
from scipy.constants import g

from cryonet.errors import LimitError
from cryonet.language import (
    Array,
    Dimension,
    Eq,
    Grid,
    Hint,
    Mesh,
    Parameter,
    Range,
    Replaceable,
    Setting,
    Switch,
    Variable,
    der,
    maximum,
    minimum,
    output,
)
from cryonet.media import FlowPort
from cryonet.network import Site

from .advection import from_upstream, limited_slope, smooth_mean, upwind_flux
from .in_stream import InStream

# In s: without inertia, the lag of density behind its equilibrium [ours]. Without one, cold liquid would
# collapse vapour infinitely fast.
SETTLING_TIME = 1e-3
# Of the scale of enthalpy or pressure: the limiters pass over smaller differences between cells.
NEGLIGIBLE = 1e-4
FIRST, INNER, LAST = 0, slice(1, -1), -1
CHOKED = "its flow is choked: lower the flow or the drop in pressure, or widen it"


class Channel(InStream):
    """Cells of homogeneous fluid, with flows on the faces between them.

    The stored quantities are the states, so mass and energy are conserved exactly. What is advected is the
    total enthalpy h + u^2/2 + g z, with z counted from `port_a`; a port's `h` is h + u^2/2.
    """

    port_a = FlowPort(description="The end at x = 0.")
    port_b = FlowPort(description="The end at x = length.")
    length = Parameter("m", positive=True, description="The length along the flow.")
    roughness = Parameter("m", 0.0, minimum=0, description="The wall's roughness, for Churchill's friction.")
    cells = Dimension(description="A number of equal cells, in place of the mesh that it would choose.")
    grid = Grid(cells, centred=True)

    h = Variable("J/kg", cells + 2, description="The enthalpy at port_a, in each cell, and at port_b.")
    total_h = Variable("J/kg", cells + 2, description="The same with kinetic and potential energy.")
    p = Variable("Pa", grid.faces, description="The pressure on each face, at x_face.")
    m_flow = Variable("kg/s", grid.faces, description="The mass flow toward port_b, on each face.")
    H_flow = Variable("W", grid.faces, description="The energy that this flow carries.")
    density = Variable("kg/m^3", grid, optional=True, description="In a transient, that of each cell.")
    energy_density = Variable("J/m^3", grid, optional=True, description="Counted from the stream's state.")
    # Without inertia.
    h_face = Variable("J/kg", grid.faces, optional=True, description="The enthalpy that crosses each face.")
    resisting = Variable("Pa/m", grid.faces, optional=True, description="Friction, and a steady weight.")
    momentum_flux = Variable("Pa", grid.faces, optional=True, description="G^2 / density.")
    # With inertia.
    momentum = Variable("kg/s", grid.faces, optional=True, description="Per length, around each face.")
    p_centre = Variable("Pa", grid, optional=True, description="The pressure in each cell.")
    push_a = Variable("Pa", grid.faces, optional=True, description="On each face, from the side of port_a.")
    push_b = Variable("Pa", grid.faces, optional=True, description="On each face, from the side of port_b.")
    net_push = Variable("Pa/m", grid.faces, optional=True, description="What accelerates the fluid there.")

    x_face = Setting("m", grid.faces)
    spacing = Setting("m", grid.faces)  # From the middle of one cell to that of the next, or to a port.
    flow_area, flow_diameter = Setting("m^2"), Setting("m")  # The diameter is the hydraulic one.
    gravity = Setting("m/s^2")  # Against the flow from a to b.
    impedance = Setting("Pa*s/kg")  # Of a sound wave.
    friction_law = Replaceable()
    stores, has_inertia, is_second_order, damps_waves = Switch(), Switch(), Switch(), Switch()

    def channel_settings(
        self, site: Site, mesh: Mesh, area: float, diameter: float, inclination: float, inertia: bool = False
    ) -> dict[str, Any]:
        stream = self.stream(site)
        return {
            **stream.settings,
            **self.grid.settings(mesh),
            "x_face": mesh.edges,
            "spacing": np.convolve(mesh.node_length, [0.5, 0.5]),
            "flow_area": area,
            "flow_diameter": diameter,
            "gravity": g * math.sin(math.radians(inclination)),
            "impedance": float(stream.table.sound_speed(stream.p, stream.h)[0]) / area,
            "stores": site.transient or inertia,
            "has_inertia": inertia,
            "damps_waves": inertia and site.transient,
        }

    def flow_equations(self, heat: Any = 0, mass: Any = 0) -> Iterator[Eq]:
        """`heat` in W and `mass` in kg/s are what each cell gains other than through its faces."""
        grid, volume = self.grid, self.flow_area * self.node_length
        gained_mass, gained_energy = grid.drop(self.m_flow) + mass, grid.drop(self.H_flow) + heat
        if self.stores:
            yield Eq(volume * der(self.density), gained_mass)
            yield Eq(volume * der(self.energy_density), gained_energy - self.h_reference * gained_mass)
        else:
            yield Eq(0, gained_mass)
            yield Eq(0, gained_energy)
        yield from self._momentum_with_inertia() if self.has_inertia else self._momentum_without_inertia()
        yield from self._advection()
        yield from self._state_of_cells()
        yield from self._ports()

    def _momentum_without_inertia(self) -> Iterator[Eq]:
        grid, G = self.grid, self.m_flow / self.flow_area
        volume = self.specific_volume(self.p, self.h_face)
        # Weight is of second order on the faces, but in a transient it must not jump as the flow turns.
        on_faces, in_cells = (0, self.gravity * self.density) if self.stores else (self.gravity / volume, 0)
        yield Eq(self.resisting, self._drag(G, volume, self.viscosity(self.p, self.h_face)) * G + on_faces)
        yield Eq(self.momentum_flux, G**2 * volume)
        resisted = self.node_length * (grid.mean(self.resisting) + in_cells)
        yield Eq(grid.drop(self.p), resisted - grid.drop(self.momentum_flux))

    def _momentum_with_inertia(self) -> Iterator[Eq]:
        """Each cell pushes on its two faces with its pressure and its momentum, less half of its losses."""
        grid, p, half, G = self.grid, self.p_centre, self.node_length / 2, self.momentum / self.flow_area
        G_cell, volume, weight = grid.mean(G), 1 / self.density, self.gravity * self.density
        drag = self._drag(G_cell, volume, self.viscosity(p, self.h[INNER]))
        carried = volume * (maximum(G_cell, 0) * grid.before(G) + minimum(G_cell, 0) * grid.after(G))
        yield Eq(self.push_a[1:], p + carried - half * (drag * grid.after(G) + weight))
        yield Eq(self.push_b[:-1], p + carried + half * (drag * grid.before(G) + weight))
        yield Eq(self.push_a[FIRST], self.port_a.p + grid.at(G, FIRST) ** 2 / self.density[FIRST])
        yield Eq(self.push_b[LAST], self.port_b.p + grid.at(G, LAST) ** 2 / self.density[LAST])
        force, leak = self.push_a - self.push_b, 0
        yield Eq(self.spacing / self.flow_area * der(self.momentum), force)
        if self.damps_waves:
            yield Eq(self.spacing * self.net_push, force)
            leak = self._jump_in_force() / self.impedance

        yield Eq(self.m_flow[INNER], self.momentum[INNER] + leak)
        yield Eq(self.p[INNER], grid.before(p) + grid.before(half) * -grid.drop(p) / self.spacing[INNER])
        # A port answers at once as a sound wave does. So any flow may be imposed on it, even as a step.
        for end in (FIRST, LAST):
            yield Eq(self.m_flow[end], self.momentum[end] + grid.at(force, end) / self.impedance)

    def _jump_in_force(self) -> Any:
        """The force on each inner face that is not smooth. It leaks, so that a steep wave does not ring."""
        before, here, after = (self.net_push[part] for part in (slice(None, -2), INNER, slice(2, None)))
        negligible = NEGLIGIBLE * self.p_reference / self.spacing[INNER]
        smooth = (smooth_mean(before, here, negligible) + smooth_mean(here, after, negligible)) / 2
        return self.spacing[INNER] * (here - smooth)

    def _drag(self, G: Any, volume: Any, viscosity: Any) -> Any:
        """The pressure gradient of friction over the mass flux: f |G| v / (2 D)."""
        D = self.flow_diameter
        return self.friction_law.times_reynolds(G * D / viscosity, D) * viscosity * volume / (2 * D**2)

    def _advection(self) -> Iterator[Eq]:
        scale, total = self.G_scale * self.flow_area, self.total_h
        for faces in (FIRST, INNER, LAST) if self.is_second_order or self.has_inertia else (slice(None),):
            m, forward, backward = self.m_flow[faces], total[:-1][faces], total[1:][faces]
            rise, fall = self._reconstruction() if faces == INNER else (0, 0)
            flux = upwind_flux(m, scale, forward, backward) + maximum(m, 0) * rise + minimum(m, 0) * fall
            yield Eq(self.H_flow[faces], flux)
            if not self.has_inertia:
                h, arriving = self.h_face[faces], from_upstream(m, scale, forward + rise, backward + fall)
                speed = m / self.flow_area * self.specific_volume(self.p[faces], h)
                yield Eq(h + speed**2 / 2 + self.gravity * self.x_face[faces], arriving)

    def _reconstruction(self) -> tuple[Any, Any]:
        """From the upstream cell to each inner face, the change in total enthalpy for either flow."""
        grid, half = self.grid, self.node_length / 2
        slope = -grid.drop(self.total_h) / self.spacing
        behind, across, ahead = (grid.at(slope, part) for part in (slice(None, -2), INNER, slice(2, None)))
        negligible = NEGLIGIBLE * self.h_scale / self.spacing[INNER]
        return (
            grid.before(half) * limited_slope(behind, across, negligible),
            -grid.after(half) * limited_slope(ahead, across, negligible),
        )

    def _state_of_cells(self) -> Iterator[Eq]:
        p, h, total, density = self.cell_pressure(), self.h[INNER], self.total_h[INNER], self.density
        volume = 1 / density if self.stores else self.specific_volume(p, h)
        mechanical = (self.cell_flux() * volume) ** 2 / 2 + self.gravity * self.grid.mean(self.x_face)
        yield Eq(h, total - mechanical)
        if not self.stores:
            return
        total_energy = self.h_reference + (self.energy_density - self.p_reference) * volume
        yield Eq(total, total_energy + p * volume)
        if self.has_inertia and not self.is_steady:
            yield Eq(p, self.pressure_of(density, total_energy - mechanical))
        else:
            yield Eq(SETTLING_TIME * der(density), 1 / self.specific_volume(p, h) - density)

    def _ports(self) -> Iterator[Eq]:
        for port, end, inward in ((self.port_a, FIRST, 1), (self.port_b, LAST, -1)):
            potential = 0 if end == FIRST else self.gravity * self.length
            yield Eq(self.p[end], port.p)
            yield Eq(self.h[end], port.h)
            yield Eq(self.total_h[end], port.h + potential)
            yield Eq(port.m_flow, inward * self.m_flow[end])
            yield Eq(port.H_flow, inward * (self.H_flow[end] - potential * self.m_flow[end]))

    def cell_pressure(self) -> Any:
        return self.p_centre if self.has_inertia else self.grid.mean(self.p)

    def cell_flux(self) -> Any:
        """The mass flux in each cell, in kg/(m^2 s)."""
        return self.grid.mean(self.momentum if self.has_inertia else self.m_flow) / self.flow_area

    def stored_in_fluid(self) -> Any:
        if not self.stores:
            return 0
        return self.flow_area * self.node_length * (self.energy_density + self.h_reference * self.density)

    def lifting_power(self) -> Any:
        """The potential energy with which the fluid leaves `port_b`. Junctions know no heights."""
        return self.gravity * self.length * self.m_flow[LAST]

    def ranges(self) -> Iterator[Range]:
        yield from self.state_ranges(self.cell_pressure(), self.h[INNER])
        if self.is_steady:
            return
        cells = self.cell_flux(), self.cell_pressure(), self.h[INNER]
        ends = ((self.m_flow[i] / self.flow_area, self.p[i], self.h[INNER][i]) for i in (FIRST, LAST))
        for G, p, h in (cells, *ends):
            mach = sympy.Abs(G) * self.specific_volume(p, h) / self.sound_speed(p, h)
            yield Range(mach, "its Mach number", high=1, why=CHOKED)

    def solver_hints(self) -> Iterator[Hint]:
        for p, h in ((self.p, self.h), (self.p_centre, self.total_h), (self.push_a, self.h_face)):
            yield from self.state_hints(p, h)
        density = 1 / self.specific_volume(self.p_reference, self.h_reference)
        yield Hint(self.density, guess=density, scale=density)
        yield Hint(self.net_push, scale=0.1 * self.p_reference / self.spacing)
        yield Hint(self.energy_density, scale=density * self.h_scale)
        for flow in (self.m_flow, self.momentum):
            yield Hint(flow, guess=self.G_scale * self.flow_area, scale=self.G_scale * self.flow_area)

    @output("K")
    def T(self) -> Any:
        """The fluid's temperature in each cell."""
        return self.temperature(self.cell_pressure(), self.h[INNER])

    @output("Pa")
    def p_cell(self) -> Any:
        """The pressure in each cell, at x."""
        return self.cell_pressure()

    @output("m/s")
    def velocity(self) -> Any:
        """The velocity toward port_b in each cell."""
        return self.cell_flux() * self.specific_volume(self.cell_pressure(), self.h[INNER])

    @output("kg")
    def charge(self) -> Any:
        """The mass of fluid that it holds."""
        density = (
            self.density if self.stores else 1 / self.specific_volume(self.cell_pressure(), self.h[INNER])
        )
        return self.grid.integral(self.flow_area * density)

    def coolant_length(self) -> float:
        return self.length

    def read_faces(self, read: Callable[[str], Any], site: Site) -> tuple[Array, Array, Array]:
        """The pressure, the upstream enthalpy and the mass flux of a result, on every face."""
        h, G = read("h"), read("m_flow") / site.settings_of(self)["flow_area"]
        return read("p"), np.where(G > 0, h[..., :-1], h[..., 1:]), G

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        p, h, G = self.read_faces(read, site)
        self.check_states(site, p, h)
        if is_choked(site.coolant.table, G, p, h):
            raise LimitError(
                f"{self} is choked: its flow would have to pass the speed of sound, which is low in a "
                "boiling liquid. Lower the flow or the drop in pressure, or widen it."
            )
        yield from ()


def is_choked(table: Any, G: Any, p: Any, h: Any) -> bool:
    """Whether the mass flux anywhere reaches the most that homogeneous flow can carry."""
    return bool((np.abs(G) * table.specific_volume(p, h)[0] >= table.sound_speed(p, h)[0]).any())
