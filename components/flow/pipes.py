"""The pipe: finite volumes for the balances of mass, momentum and energy."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cached_property, reduce
from itertools import product
from typing import Any

import numpy as np
import sympy
from scipy.constants import g

from cryonet.errors import LimitError, ModelError, ParameterError, PropertyError
from cryonet.language import (
    Dimension,
    Discrete,
    Energy,
    Eq,
    Grid,
    Hint,
    Load,
    Lookup,
    Margin,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Profile,
    Range,
    Replaceable,
    Setting,
    StartTemperature,
    Switch,
    Variable,
    When,
    bounds,
    der,
    maximum,
    minimum,
    output,
    peak,
    terms_of,
    total,
)
from cryonet.media import ROUNDED_BOILING_POINT, FlowPort, HeatPort, SidePort
from cryonet.network import Site

from .advection import (
    as_written,
    blend,
    from_upstream,
    likeness,
    limited_gradient,
    smooth_mean,
    unsimplified,
    upwind_flux,
)
from .boiling import DRYING, TRACE, FlowBoiling, boiling_values
from .convection import LAMINAR_NUSSELT, Bulk, Convection, convection_values
from .critical_flux import Inflow, critical_flux_law
from .friction import BUNDLE_LAWS, friction_law, friction_option
from .geometry import Section, heated_before, height_notes, solids_along, solids_at, wetted_perimeter
from .in_stream import InStream, is_choked
from .mesh import cell_widths, loaded_length, plain_cells
from .validity import Observed

# In s: without inertia, the least lag of density behind its equilibrium.
SETTLING_TIME = 1e-3
# In those lags: that of the pressure drop by acceleration, where there may be two phases [ours].
ACCELERATION_LAG = 10
# In s: the time in which a film forms or collapses, on a wall that stores no heat [ours].
FILM_TIME = 1e-4
# Of the pressure: the expansion over which the speed of sound at an outlet is taken. The true one jumps
# where a liquid begins to flash.
EXPANSION = 0.02
# Of the scale of enthalpy or pressure: the limiters pass over smaller differences between cells.
NEGLIGIBLE = 1e-4
# Of the CHF: a chill-down is over once the flux has fallen below this everywhere.
CHILLED = 0.5
# The Mach numbers of the initial guess for a gas, and from which a flow counts as supersonic. A choked
# outlet, at 1, must lie clear of that.
GUESSED_MACH, SUPERSONIC = 0.1, 1.05
HEATED_CELLS, WAVE_CELLS = 50, 100
# In diameters: a boiling flow feels no entrance that is farther away.
ENTRANCE_DIAMETERS = 50
FIRST, INNER, LAST = 0, slice(1, -1), -1
ENDS = {"port_a": "port_b", "port_b": "port_a"}
WALLS = ("wall", "outer_wall", "inner_wall")


class Pipe(InStream):
    """A channel of any section and inclination, for a liquid, a gas, a supercritical fluid or a boiling one.

    For the mass flux G = rho u, the height z and the heat q' per length, it solves

        d(rho)/dt + dG/dx = 0
        dG/dt + d(G u + p)/dx = -f G|G| / (2 D rho) - rho g dz/dx
        d(rho H - p)/dt + d(G H)/dx = q'/A,    H = h + u^2/2 + g z

    Without `inertia` the flow is quasi-steady, with no pressure waves: dG/dt + d(G u)/dx becomes
    G^2 d(1/rho)/dx. Two phases are a homogeneous mixture in equilibrium. A wall convects, boils or condenses.
    Its limits are departure from nucleate boiling (DNB) and dryout. An outlet may choke.
    """

    port_a = FlowPort(description="The end at x = 0.")
    port_b = FlowPort(description="The end at x = length.")
    length = Parameter("m", positive=True, description="The length along the flow.")
    roughness = Parameter("m", 0.0, minimum=0, description="The wall's roughness, for Churchill's friction.")
    cells = Dimension(description="A number of equal cells, in place of the mesh that it would choose.")
    grid = Grid(cells, centred=True)

    diameter = Parameter(
        "m", None, positive=True, description="The bore; a conductor in it takes its own area."
    )
    area = Parameter("m^2", None, positive=True, description="The fluid's own section, in place of diameter.")
    hydraulic_diameter = Parameter("m", None, positive=True, description="For friction and convection.")
    inclination = Parameter(
        "degree", 0.0, minimum=-90, maximum=90, description="From port_a: 0 is level, 90 up and -90 down."
    )
    heat_load = Load("W/m", along=grid, description="Heat into the fluid: a number, a signal or a Profile.")
    inertia = Option(False, choices=(False, True), structural=False, description="Whether it carries waves.")
    friction = Option(
        "churchill",
        convert=friction_option,
        structural=False,
        description='Darcy\'s factor: a number, a function of Re, pairs of (Re, f), "churchill", '
        '"katheder" or "darcy-forchheimer".',
    )
    void_fraction = Parameter(
        "", None, positive=True, maximum=0.99, description="The fluid's share of a bundle of strands."
    )

    perimeter = Parameter(
        "m", None, positive=True, description="That of wall; by default a conductor's, or else its own."
    )
    outer_perimeter = Parameter("m", None, positive=True, description="The same for outer_wall.")
    inner_perimeter = Parameter("m", None, positive=True, description="The same for inner_wall.")
    heat_transfer_coefficient = Parameter(
        "W/(m^2*K)", None, positive=True, description="A constant in place of convection and boiling."
    )
    wall_exponent = Parameter(
        "",
        None,
        minimum=0,
        maximum=0.9,
        description="n in the factor (T/T_wall)^n on convection; 0 for none.",
    )
    laminar_nusselt = Parameter("", LAMINAR_NUSSELT, minimum=0, description="The lowest Nusselt number.")
    transient_cooling = Option(
        False,
        choices=(False, True),
        structural=False,
        description="Whether heating that begins at t = 0 also passes through a growing boundary layer.",
    )
    T_start = StartTemperature()
    measured_chf = Parameter(
        "W/m^2", None, positive=True, description="A critical heat flux in place of the correlation's."
    )
    T_rewetting = Parameter(
        "K", None, positive=True, description="Below it, liquid wets the wall. By default, the critical one."
    )

    wall = HeatPort(grid, optional=True, description="The wetted surface, along the length.")
    outer_wall = HeatPort(grid, optional=True, description="A second wetted surface, such as a jacket.")
    inner_wall = HeatPort(grid, optional=True, description="A third, such as a central channel's tube.")
    side = SidePort(
        grid, optional=True, description="The fluid in each cell, for flow through a porous wall."
    )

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
    v_face = Variable("m^3/kg", grid.faces, optional=True, description="The specific volume that crosses.")
    acceleration_drop = Variable("Pa", grid, optional=True, description="Over each cell, with two phases.")
    # With inertia.
    momentum = Variable("kg/s", grid.faces, optional=True, description="Per length, around each face.")
    p_centre = Variable("Pa", grid, optional=True, description="The pressure in each cell.")
    push_a = Variable("Pa", grid.faces, optional=True, description="On each face, from the side of port_a.")
    push_b = Variable("Pa", grid.faces, optional=True, description="On each face, from the side of port_b.")
    net_push = Variable("Pa/m", grid.faces, optional=True, description="What accelerates the fluid there.")

    # Where it may boil.
    wet_share = Variable("", grid, guess=1, scale=1, optional=True, description="Of a wall without storage.")
    outer_wet_share = Variable("", grid, guess=1, scale=1, optional=True, description="Of outer_wall.")
    inner_wet_share = Variable("", grid, guess=1, scale=1, optional=True, description="Of inner_wall.")
    is_chilled = Discrete(start=1, description="After a warm start, 0 until liquid has wetted all of it.")

    x_face = Setting("m", grid.faces)
    spacing = Setting("m", grid.faces)  # From the middle of one cell to that of the next, or to a port.
    flow_area, flow_diameter = Setting("m^2"), Setting("m")  # The diameter is the hydraulic one.
    gravity = Setting("m/s^2")  # Against the flow from a to b.
    liquid_volume = Setting("m^3/kg")  # That of the saturated liquid, or zero where nothing boils.
    impedance = Setting("Pa*s/kg")  # Of a sound wave.
    wall_perimeter, outer_wall_perimeter, inner_wall_perimeter = Setting("m"), Setting("m"), Setting("m")
    heated_before_a, heated_before_b = Setting("m"), Setting("m")  # In the channels that it continues.
    friction_law, heat_transfer, chf_law = Replaceable(), Replaceable(), Replaceable()
    stores, has_inertia, damps_waves = Switch(), Switch(), Switch()
    has_start, starts_warm, bare_walls, has_two_phases = Switch(), Switch(), Switch(), Switch()
    start_temperature, start_enthalpy = Setting("K"), Lookup()
    is_second_order = True

    def equations(self) -> Iterator[Eq]:
        """The states are what the cells store, so mass and energy are conserved exactly.

        What is advected is the total enthalpy H, with z counted from `port_a`. A port's `h` is h + u^2/2.
        """
        grid, volume = self.grid, self.flow_area * self.node_length
        heat = yield from self._heat_from_walls()
        side_mass, side_energy = yield from self._flow_through_side()

        # Mass.
        gained_mass = grid.drop(self.m_flow) + side_mass
        yield Eq(volume * der(self.density) if self.stores else 0, gained_mass)

        # Momentum.
        if self.has_inertia:
            yield Eq(self.spacing / self.flow_area * der(self.momentum), self.push_a - self.push_b)
            yield from self._pushes()
        else:
            resistance = yield from self._friction_and_weight()
            acceleration = yield from self._acceleration()
            yield Eq(grid.drop(self.p), acceleration + self.node_length * resistance)

        # Energy.
        gained_energy = grid.drop(self.H_flow) + heat + side_energy
        if self.stores:
            yield Eq(volume * der(self.energy_density), gained_energy - self.h_reference * gained_mass)
        else:
            yield Eq(0, gained_energy)

        yield from self._advection()
        yield from self._state_of_cells()
        yield from self._ports()

    def initial_equations(self) -> Iterator[Eq]:
        """The fluid is at the start temperature, and flows steadily."""
        if self.has_start and not self.is_steady:
            yield Eq(self.h[INNER], self.start_enthalpy(self.cell_pressure(), self.start_temperature))
            yield Eq(der(self.density), 0)
            if self.has_inertia:
                yield Eq(der(self.momentum), 0)
            elif self.has_two_phases:
                yield Eq(der(self.acceleration_drop), 0)

    def _heat_from_walls(self) -> Generator[Eq, None, Any]:
        """Returns the heat, in W, that the load and the walls give to each cell."""
        fluxes = yield from self.wall_fluxes()
        for (port, perimeter), flux in zip(self._walls(), fluxes, strict=True):
            yield Eq(port.Q, perimeter * self.node_length * flux)
        return self.heat_load * self.node_length + sum(port.Q for port, _ in self._walls())

    def _flow_through_side(self) -> Generator[Eq, None, tuple[Any, Any]]:
        """Returns the mass and the energy that each cell gains there."""
        side = self.side
        if side is None:
            return 0, 0
        yield Eq(side.p, self.cell_pressure())
        yield Eq(side.coefficient, self.heat_transfer.coefficient(self.bulk))
        yield Eq(side.h, self.total_h[INNER] - self._potential())
        return side.m_flow, side.H_flow + self._potential() * side.m_flow

    def _friction_and_weight(self) -> Generator[Eq, None, Any]:
        """Returns their sum in each cell, in Pa/m."""
        grid, G = self.grid, self.m_flow / self.flow_area
        volume = self.specific_volume(self.p, self.h_face) * self._subsonic_share(self.p, self.h_face, G)
        # Weight is of second order on the faces, but in a transient it must not jump as the flow turns.
        on_faces, in_cells = (0, self.gravity * self.density) if self.stores else (self.gravity / volume, 0)
        yield Eq(self.resisting, self._drag(G, volume, self.viscosity(self.p, self.h_face)) * G + on_faces)
        yield Eq(self.v_face, volume)
        return grid.mean(self.resisting) + in_cells

    def _acceleration(self) -> Generator[Eq, None, Any]:
        """Returns G^2 times the gain in specific volume over each cell, in Pa."""
        grid = self.grid
        # A face's volume jumps as its flow turns, so G^2 must vanish with the flow on either face.
        G_squared = maximum(grid.before(self.m_flow) * grid.after(self.m_flow), 0) / self.flow_area**2
        drop = -G_squared * grid.drop(self.v_face)
        if not self.has_two_phases:
            return drop
        # Vapour that condenses regains pressure. Without a lag, the flows could then have no solution.
        lag = ACCELERATION_LAG * self._settling_time() if self.stores else 1
        yield Eq(der(self.acceleration_drop), (drop - self.acceleration_drop) / lag)
        return self.acceleration_drop

    def _pushes(self) -> Iterator[Eq]:
        """Each cell pushes on its two faces with its pressure and its momentum, less half of its losses."""
        grid, p, half, G = self.grid, self.p_centre, self.node_length / 2, self.momentum / self.flow_area
        G_cell, volume, weight = grid.mean(G), 1 / self.density, self.gravity * self.density
        if self.is_steady:
            volume *= self._subsonic_share(p, self.h[INNER], G_cell)
        drag = self._drag(G_cell, volume, self.viscosity(p, self.h[INNER]))
        carried = volume * (maximum(G_cell, 0) * grid.before(G) + minimum(G_cell, 0) * grid.after(G))
        yield Eq(self.push_a[1:], p + carried - half * (drag * grid.after(G) + weight))
        yield Eq(self.push_b[:-1], p + carried + half * (drag * grid.before(G) + weight))
        yield Eq(self.push_a[FIRST], self.p[FIRST] + grid.at(G, FIRST) ** 2 * grid.at(volume, FIRST))
        yield Eq(self.push_b[LAST], self.p[LAST] + grid.at(G, LAST) ** 2 * grid.at(volume, LAST))
        force, leak = self.push_a - self.push_b, 0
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
        for faces in (FIRST, INNER, LAST) if self.is_second_order else (slice(None),):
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
        gradient = -grid.drop(self.total_h) / self.spacing
        behind, across, ahead = (grid.at(gradient, part) for part in (slice(None, -2), INNER, slice(2, None)))
        negligible = NEGLIGIBLE * self.h_scale / self.spacing[INNER]
        rise = grid.before(half) * limited_gradient(behind, across, negligible)
        fall = -grid.after(half) * limited_gradient(ahead, across, negligible)
        if self.has_inertia or self.is_steady:
            return rise, fall
        # A port's enthalpy jumps as its flow turns, so a gradient counts only if the flow comes along it.
        m, scale = self.m_flow, self.G_scale * self.flow_area
        return rise * likeness(m[:-2], m[INNER], scale), fall * likeness(m[2:], m[INNER], scale)

    def _state_of_cells(self) -> Iterator[Eq]:
        p, h, total, density = self.cell_pressure(), self.h[INNER], self.total_h[INNER], self.density
        volume = 1 / density if self.stores else self.specific_volume(p, h)
        # Liquid that rushes into a cell of gas has the mass flux of a very fast gas, but not its speed.
        on_faces = self.m_flow / self.flow_area * self.v_face
        speed = self.cell_flux() * volume if self.has_inertia else self.grid.mean(on_faces)
        mechanical = speed**2 / 2 + self._potential()
        yield Eq(h, total - mechanical)
        if not self.stores:
            return
        total_energy = self.h_reference + (self.energy_density - self.p_reference) * volume
        # Without inertia, no work goes into a change of speed with time. So no kinetic energy is stored.
        yield Eq(total if self.has_inertia else h + self._potential(), total_energy + p * volume)
        if self.has_inertia and not self.is_steady:
            yield Eq(p, self.pressure_of(density, total_energy - mechanical))
        else:
            yield Eq(der(density), (1 / self.specific_volume(p, h) - density) / self._settling_time())

    def _settling_time(self) -> Any:
        """The lag of density behind its equilibrium [ours], without which vapour could collapse at once.

        With vapour in a cell, it is at least the time that sound takes to cross that: c^2 = p/(void rho).
        """
        void = maximum(1 - self.density * self.liquid_volume, 0) * sympy.sign(self.liquid_volume)
        return sympy.sqrt(SETTLING_TIME**2 + self.node_length**2 * void * self.density / self.p_reference)

    def _ports(self) -> Iterator[Eq]:
        for port, end, inward in ((self.port_a, FIRST, 1), (self.port_b, LAST, -1)):
            potential = 0 if end == FIRST else self.gravity * self.length
            # Fluid leaves at the speed of sound at most. Its pressure there is then above the port's.
            p, h = self.p[end], self.h[INNER][end] if self.has_inertia else self.h_face[end]
            yield Eq(
                p, maximum(port.p, p * self._mach_number(p, h, -inward * self.m_flow[end] / self.flow_area))
            )
            yield Eq(self.h[end], port.h)
            yield Eq(self.total_h[end], port.h + potential)
            yield Eq(port.m_flow, inward * self.m_flow[end])
            yield Eq(port.H_flow, inward * (self.H_flow[end] - potential * self.m_flow[end]))

    def _subsonic_share(self, p: Any, h: Any, G: Any) -> Any:
        """The balance also has a supersonic root. To keep a solve from it, the volume counts less there."""
        return 1 / maximum((self._mach_number(p, h, G) / SUPERSONIC) ** 2, 1)

    @unsimplified
    def _mach_number(self, p: Any, h: Any, G: Any) -> Any:
        p = maximum(p, (1 + 2 * EXPANSION) * self.p_min)  # Below its table, the fluid would seem rigid.
        volume, fall = self.specific_volume(p, h), EXPANSION * p
        swelling = self.specific_volume(p - fall, h - volume * fall) - volume
        return G * sympy.sqrt(maximum(swelling / fall, 1e-30))

    def cell_pressure(self) -> Any:
        return self.p_centre if self.has_inertia else self.grid.mean(self.p)

    def cell_flux(self) -> Any:
        """The mass flux in each cell, in kg/(m^2 s)."""
        return self.grid.mean(self.momentum if self.has_inertia else self.m_flow) / self.flow_area

    def _potential(self) -> Any:
        return self.gravity * self.grid.mean(self.x_face)

    # The walls and their limits.

    def _walls(self) -> list[tuple[Any, Any]]:
        """Those that are joined, each with its perimeter."""
        walls = ((getattr(self, name), getattr(self, f"{name}_perimeter")) for name in WALLS)
        return [(port, perimeter) for port, perimeter in walls if port is not None]

    def wall_temperatures(self) -> list[Any]:
        """Those of the surfaces that have one of their own."""
        return [port.T for port, _ in self._walls()]

    def load_flux(self) -> Any:
        """The heat flux of its own load, in W/m^2."""
        return self.heat_load / self.wall_perimeter

    def wall_fluxes(self) -> Generator[Eq, None, list[Any]]:
        """Returns the flux from each of the `wall_temperatures`. In a steady study the walls stay wet."""
        law, temperatures = self.heat_transfer, self.wall_temperatures()
        if temperatures and self.chf_law:
            yield from self.chf_law.equations(self._inflow)
            if not self.is_steady:
                return (yield from self._boiling_curves())
        return [law.flux(T, self.bulk) for T in temperatures]

    def _boiling_curves(self) -> Generator[Eq, None, list[Any]]:
        law, critical, fluxes = self.heat_transfer, self._critical_flux(), []
        lagging = self.wet_share, self.outer_wet_share, self.inner_wet_share
        for T, is_bare, share in zip(self.wall_temperatures(), self.bare_walls, lagging, strict=False):
            wet = law.wet_share(T, critical, self.bulk)
            if is_bare:  # Without storage, its temperature would have to jump where the curve falls.
                yield Eq(FILM_TIME * der(share), wet - share)
            fluxes.append(law.whole_curve(T, critical, share if is_bare else wet, self.bulk))
        return fluxes

    def wetted_fluxes(self) -> list[Any]:
        """The flux from each surface, if it stays wet. A load adds to the first, on the safe side."""
        first, *others = [self.heat_transfer.flux(T, self.bulk) for T in self.wall_temperatures()] or [0]
        return [first + self.load_flux(), *others]

    @cached_property
    def bulk(self) -> Bulk:
        G, p, h = self.cell_flux(), self.cell_pressure(), self.h[INNER]
        behind = self.heated_before_a + self.x, self.heated_before_b + self.length - self.x
        distance = from_upstream(G, self.G_scale, *behind)
        pressures = self.p_centre if self.has_inertia else self.p
        lowest = minimum(pressures[FIRST], pressures[LAST])
        return Bulk(maximum(p, self.p_min), h, self.T, sympy.Abs(G), self.flow_diameter, distance, lowest)

    @cached_property
    def _inflow(self) -> Inflow:
        a, b, flow = self.port_a, self.port_b, self.momentum if self.has_inertia else self.m_flow
        G = maximum(maximum(flow[FIRST], -flow[LAST]), 0) / self.flow_area
        mean_flux = (flow[FIRST] + flow[LAST]) / 2 / self.flow_area
        continues = sympy.sign(self.heated_before_a), sympy.sign(self.heated_before_b)
        p, h, follows_channel = (
            from_upstream(mean_flux, self.G_scale, *ends) for ends in ((a.p, b.p), (a.h, b.h), continues)
        )
        heat_flux = maximum(self.load_flux(), 0)
        if self.chf_law.is_evenly_heated:  # A surface still gives heat after its load has ended.
            for T, end in product(self.wall_temperatures(), (FIRST, LAST)):
                cell = self.bulk._make(self.grid.at(value, end) for value in self.bulk)
                heat_flux = maximum(heat_flux, as_written(self.heat_transfer.wetted_flux, T[end], cell))
        return Inflow(G, p, h, (a.p + b.p) / 2, follows_channel, heat_flux)

    def _critical_flux(self) -> Any:
        """In each cell. A wall below the boiling point cannot depart, whatever the correlation says."""
        correlated = self.chf_law.in_cells(self.h[INNER], self._inflow, bool(self.wall_temperatures()))
        return maximum(correlated, self.heat_transfer.onset_flux(self.bulk))

    @unsimplified
    def _if_watched(self, value: Any, otherwise: Any) -> Any:
        """The limits are those of a liquid. Vapour that enters has none."""
        law, inflow = self.heat_transfer, self._inflow
        quality = law.quality(self.bulk._replace(p=inflow.p, h=inflow.h))
        has_liquid = law.if_subcritical(self.bulk, maximum(sympy.sign(1 - TRACE - quality), 0), 0)
        return blend(has_liquid * self.is_chilled if self.starts_warm else has_liquid, value, otherwise)

    def margins(self) -> Iterator[Margin]:
        if self.chf_law:
            yield Margin(1 - self.chf_ratio, "departure from nucleate boiling")
            vapour, liquid = (
                self.heat_transfer.h_v(self.cell_pressure()),
                self.heat_transfer.h_l(self.p_reference),
            )
            room = (vapour - self.h[INNER]) / (vapour - minimum(self.h_reference, liquid))
            yield Margin(self._if_watched(room, 1), "dryout")

    def events(self) -> Iterator[When]:
        """A warm pipe begins past its limits. They count from when it has first been within all of them."""
        if self.starts_warm:
            excess = maximum(self._chf_ratio() - CHILLED, 0) + maximum(self.quality - DRYING, 0)
            yield When(total(excess) < 1e-9, {self.is_chilled: 1})

    def _chf_ratio(self) -> Any:
        return reduce(maximum, self.wetted_fluxes()) / self._critical_flux()

    def energy_terms(self) -> Energy:
        # Junctions know no heights, so the potential energy of what leaves is removed.
        lifting = self.gravity * self.length * self.m_flow[LAST]
        lowering = 0 if self.side is None else self._potential() * self.side.m_flow
        stored = self.flow_area * self.node_length * (self.energy_density + self.h_reference * self.density)
        return Energy(
            supplied=self.wall_perimeter * self.node_length * self.load_flux(),
            removed=lifting - lowering,
            stored=stored if self.stores else 0,
        )

    def ranges(self) -> Iterator[Range]:
        yield from self.state_ranges(self.cell_pressure(), self.h[INNER])

    def solver_hints(self) -> Iterator[Hint]:
        ports = ((port.p, port.h) for port in (self.port_a, self.port_b))
        for p, h in (*ports, (self.p, self.h), (self.p_centre, self.total_h), (self.push_a, self.h_face)):
            yield from self.state_hints(p, h)
        density = 1 / self.specific_volume(self.p_reference, self.h_reference)
        yield Hint(self.density, guess=density, scale=density)
        yield Hint(self.v_face, guess=1 / density, scale=1 / density)
        yield Hint(self.acceleration_drop, scale=0.1 * self.p_reference)
        yield Hint(self.net_push, scale=0.1 * self.p_reference / self.spacing)
        yield Hint(self.energy_density, scale=density * self.h_scale)
        for flow in (self.m_flow, self.momentum):
            yield Hint(flow, guess=self.G_scale * self.flow_area, scale=self.G_scale * self.flow_area)
        if self.starts_warm:
            yield Hint(self.is_chilled, start=0)
        if self.has_start and not self.is_steady:  # Initial guesses, nearer than the steady state.
            h = self.start_enthalpy(self.p_reference, self.start_temperature)
            density = 1 / self.specific_volume(self.p_reference, h)
            yield Hint(self.density, start=density)
            yield from (Hint(enthalpy[INNER], start=h) for enthalpy in (self.h, self.total_h))
            yield from (Hint(self.h_face[1:], start=h), Hint(self.v_face[1:], start=1 / density))
            flux = minimum(self.G_scale, GUESSED_MACH * density * self.sound_speed(self.p_reference, h))
            yield from (Hint(flow, start=flux * self.flow_area) for flow in (self.m_flow, self.momentum))
            yield Hint(self.energy_density, start=density * (h - self.h_reference))

    # Results.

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

    @output("Pa")
    def momentum_flux(self) -> Any:
        """G^2 / density on each face, without inertia."""
        return None if self.has_inertia else (self.m_flow / self.flow_area) ** 2 * self.v_face

    @output("kg")
    def charge(self) -> Any:
        """The mass of fluid that it holds."""
        density = (
            self.density if self.stores else 1 / self.specific_volume(self.cell_pressure(), self.h[INNER])
        )
        return self.grid.integral(self.flow_area * density)

    @output("K")
    def T_wall(self) -> Any:
        """The temperature of the heated surface."""
        if temperatures := self.wall_temperatures():
            return temperatures[0]
        if self.heat_transfer is None:
            return None
        law, bulk, flux = self.heat_transfer, self.bulk, self.load_flux()
        wetted = law.wall_temperature(flux, bulk)
        if self.is_steady or not self.chf_law:
            return wetted
        has_film = as_written(sympy.sign, flux - (1 + 1e-6) * self._critical_flux())
        return blend(has_film, law.film_temperature(flux, bulk), wetted)

    @output("")
    def quality(self) -> Any:
        """The share of vapour by mass; negative where the liquid is subcooled. Only where it can boil."""
        return self.chf_law and self.heat_transfer.quality(self.bulk)

    @output("W/m^2")
    def q_dnb(self) -> Any:
        """The flux of departure from nucleate boiling, at the flow and the inlet state that it has."""
        if not self.chf_law:
            return None
        can_boil = self.bulk.lowest_pressure < self.heat_transfer.p_critical
        return sympy.Piecewise((self.chf_law.of_pipe(self._inflow), can_boil), (sympy.oo, True))

    @output("")
    def chf_ratio(self) -> Any:
        """In each cell, the flux of a wetted wall over the critical one. DNB is at 1."""
        if not self.chf_law:
            return None
        return self._if_watched(self._chf_ratio(), 0)

    # Setting up, on numbers.

    def check_parameters(self) -> None:
        if (self.diameter is None) == (self.area is None):
            raise ParameterError(f"{self} needs either its diameter, or its area and hydraulic_diameter.")
        if self.area is not None and self.hydraulic_diameter is None and self.perimeter is None:
            raise ParameterError(f"{self} has an area, and so needs its hydraulic_diameter too.")
        if self.friction in BUNDLE_LAWS and self.void_fraction is None:
            raise ParameterError(f"{self} needs a void_fraction for the friction law {self.friction!r}.")
        if self.transient_cooling and self.heat_transfer_coefficient is not None:
            raise ParameterError(f"{self} takes transient_cooling or a heat_transfer_coefficient, not both.")
        if self.roughness and self.friction != "churchill":
            raise ParameterError(f"{self} has a roughness, which only Churchill's friction law would use.")

    def section(self, site: Site) -> Section:
        if self.diameter is None:
            area, diameter = self.area, self.hydraulic_diameter or 4 * self.area / self.perimeter
        else:
            solids = [solid for name in WALLS for solid in solids_at(site, name)]
            area, diameter, _, _ = Section.around(solids, self.diameter, self.length, self)
            diameter = self.hydraulic_diameter or diameter
        own = 4 * area / diameter if self.diameter is None else math.pi * self.diameter
        perimeter = self.perimeter or wetted_perimeter(solids_at(site, "wall"), self.length) or own
        return Section(area, diameter, perimeter, 4 * area / perimeter)

    def is_heated(self, site: Site) -> bool:
        return bool(peak(self.heat_load)) or any(map(site.is_joined, (*WALLS, "side")))

    def has_real_wall(self, site: Site) -> bool:
        """Whether its heat passes through a wall, and not straight into the fluid."""
        return bool(self._joined_walls(site))

    def rise(self) -> float:
        """How much higher `port_b` lies than `port_a`."""
        return self.length * math.sin(math.radians(self.inclination))

    def wire(self, site: Site) -> float | None:
        """The diameter of a heated wire in the flow, for the film around it."""
        return None

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port not in ENDS:
            return PortRecord(has_wall_law=port in WALLS, mesh=self._own_mesh(site))
        section = self.section(site)
        return PortRecord(
            section=section.area,
            volume=section.area * self.length,
            charge="charge",
            length=self.length,
            opposite=ENDS[port],
            rise=self.rise() if port == "port_a" else -self.rise(),
            heated_area=section.perimeter * self.length if self.is_heated(site) else None,
        )

    def _own_mesh(self, site: Site) -> Mesh:
        if self.cells or not (self.inertia or self.is_heated(site)):
            mesh = plain_cells(self.length, self.cells, site)
        else:
            count = WAVE_CELLS if self.inertia else HEATED_CELLS
            mesh = Mesh.of_cells(cell_widths(self.length, count, self._profiles(), site.resolution))
        if not any(other.port.grid for port in (*WALLS, "side") for other in site.neighbours(port)):
            return mesh
        # What shares these nodes has one at each of its ends.
        shared = Mesh.of_nodes(np.append(mesh.edges[:-1], self.length))
        return shared.fixed() if mesh.is_fixed else shared

    def _profiles(self) -> list[Profile]:
        return [term.profile for term in terms_of(self.heat_load) if term.profile]

    def setup(self, site: Site) -> dict[str, Any]:
        stream, section, mesh = self.stream(site), self.section(site), site.shared_mesh()
        reach = ENTRANCE_DIAMETERS * section.hydraulic_diameter if stream.boils else math.inf
        return {
            **stream.settings,
            **self.grid.settings(mesh),
            **(laws := self._wall_laws(site, section)),
            **self._start_settings(site, can_boil=laws["chf_law"] is not None),
            "bare_walls": tuple(not solids_along(site, name) for name in self._joined_walls(site))
            or (False,),
            "x_face": mesh.edges,
            "spacing": np.convolve(mesh.node_length, [0.5, 0.5]),
            "flow_area": section.area,
            "flow_diameter": section.hydraulic_diameter,
            "gravity": g * self.rise() / self.length,
            "liquid_volume": 1 / float(stream.table.rho_l(stream.p)[0]) if stream.boils else 0.0,
            "impedance": float(stream.table.sound_speed(stream.p, stream.h)[0]) / section.area,
            "wall_perimeter": section.perimeter,
            "outer_wall_perimeter": self.outer_perimeter or self._default_perimeter(site, "outer_wall"),
            "inner_wall_perimeter": self.inner_perimeter or self._default_perimeter(site, "inner_wall"),
            "heated_before_a": heated_before(site, "port_a", reach),
            "heated_before_b": heated_before(site, "port_b", reach),
            "friction_law": friction_law(self.friction, self.roughness, self.void_fraction),
            "has_two_phases": stream.boils,
            "stores": site.transient or self.inertia,
            "has_inertia": self.inertia,
            # A bundle's own friction damps them.
            "damps_waves": self.inertia and site.transient and self.void_fraction is None,
        }

    def _start_settings(self, site: Site, can_boil: bool) -> dict[str, Any]:
        """Without a `T_start` it takes that of a solid along its wall, if liquid cannot wet that."""
        stream, fluid, T = site.coolant, site.coolant.fluid, self.T_start
        solids = (solid for name in self._joined_walls(site) for solid in solids_along(site, name))
        warmest = max((solid.rest_temperature() or 0.0 for solid in solids), default=0.0)
        if T is None and can_boil and warmest > (self.T_rewetting or fluid.T_critical):
            T = warmest
        if T is None or not site.transient:
            return {"has_start": False, "starts_warm": False}
        try:
            fluid.check_temperature(stream.p, T)
        except PropertyError as error:
            raise ModelError(f"{self} cannot start at {T:g} K: {error}") from None
        T_sat = stream.table.T_sat(stream.p)[0] if stream.p < fluid.p_critical else 0.0
        is_liquid = T_sat + ROUNDED_BOILING_POINT > T
        return {
            "has_start": True,
            "starts_warm": can_boil and not is_liquid,
            "start_temperature": T,
            "start_enthalpy": stream.table.liquid_enthalpy if is_liquid else stream.table.enthalpy,
        }

    def _wall_laws(self, site: Site, section: Section) -> dict[str, Any]:
        stream, given, profiles = site.coolant, self.heat_transfer_coefficient, self._profiles()
        if self.transient_cooling and (stream.boils or stream.fluid.name != "Helium"):
            raise ModelError(f"{self} has transient_cooling, which holds only for helium that does not boil.")
        if not self.is_heated(site):
            return {"heat_transfer": None, "chf_law": None}
        has_layer = self.transient_cooling and site.transient
        values = convection_values(stream, given, self.wall_exponent, self.laminar_nusselt, has_layer)
        if given is not None or not self._may_have_two_phases(site):
            return {"heat_transfer": Convection(**values), "chf_law": None}
        height, wire = max(abs(self.rise()), section.hydraulic_diameter), self.wire(site)
        has_neighbour = bool(self._joined_walls(site))
        is_confined = profiles and len(profiles) == len(terms_of(self.heat_load)) and not has_neighbour
        return {
            "heat_transfer": FlowBoiling(
                **values, **boiling_values(stream.fluid, height, wire, self.T_rewetting)
            ),
            "chf_law": critical_flux_law(
                stream,
                length=(is_confined and loaded_length(self.length, profiles)) or self.length,
                heated_diameter=section.heated_diameter,
                hydraulic_diameter=section.hydraulic_diameter,
                inclination=self.inclination,
                is_evenly_heated=not profiles and not has_neighbour,
                is_wire=bool(wire),
                measured=self.measured_chf,
            ),
        }

    def _may_have_two_phases(self, site: Site) -> bool:
        """A liquid may boil. A gas may condense, if anything near it is cold enough."""
        stream, fluid = site.coolant, site.coolant.fluid
        is_cold = (site.rest_temperature or math.inf) < fluid.T_critical or bounds(self.heat_load)[0] < 0
        return stream.boils or (fluid.p_min < stream.p < fluid.p_critical and is_cold)

    def _joined_walls(self, site: Site) -> list[str]:
        return [name for name in WALLS if name in self.ports and site.is_joined(name)]

    def _default_perimeter(self, site: Site, port: str) -> float:
        """A conductor's, or else that of a round tube around the fluid."""
        tube = math.pi * self.diameter if self.diameter else math.sqrt(4 * math.pi * self.area)
        return wetted_perimeter(solids_at(site, port) if port in self.ports else [], self.length) or tube

    def rest_temperature(self) -> float | None:
        return self.T_start

    def coolant_length(self) -> float:
        return self.length

    def coolant_volume(self) -> float:
        return (self.area or math.pi / 4 * self.diameter**2) * self.length

    def has_direction(self) -> bool:
        return bool(self.inclination) or super().has_direction()

    def has_waves(self) -> bool:
        return self.inertia

    def stated_scatter(self, site: Site) -> dict[str, float]:
        law = site.settings_of(self)["chf_law"]
        return dict(law.scatter) if law else {}

    def missing_limit(self, site: Site) -> str | None:
        stream = site.coolant
        held = (record.pressure or 0.0 for port in ENDS for record in site.records(port))
        fluid, p = stream.fluid, max([stream.p, *held])
        if p >= fluid.p_critical:
            return (
                f"{fluid.name} cannot boil at {p:.6g} Pa, above its critical pressure of "
                f"{fluid.p_critical:.6g} Pa"
            )
        return None if stream.boils else "its fluid is a gas, which does not boil"

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        settings = site.settings_of(self)
        seen = Observed(
            read,
            site.coolant.table,
            area=settings["flow_area"],
            diameter=settings["flow_diameter"],
            inclination=self.inclination,
            is_transient=site.transient,
            is_bundle=self.void_fraction is not None,
            wall_is_real=self.has_real_wall(site),
        )
        p, h, G = seen.faces
        self.check_states(site, p, h)
        if not site.transient and is_choked(seen.table, G[:, 1:-1], p[:, 1:-1], h[:, 1:-1]):
            raise LimitError(
                f"{self} is choked before its outlet: its flow would have to pass the speed of sound, which "
                "is low in a boiling liquid. Lower the flow or the drop in pressure, or widen it."
            )
        if (p[:, [FIRST, LAST]] > 1.001 * np.vstack([seen("port_a.p"), seen("port_b.p")]).T).any():
            yield (
                "its outlet is choked, so the pressure there is above that at its port. Two phases choke as "
                "a homogeneous mixture in equilibrium: measured flows are 1.25 to 2.6 times as large."
                if seen.is_mixture.any()
                else "its outlet is choked, so the pressure there is above that at its port."
            )
        for law in filter(None, (settings[name] for name in ("friction_law", "heat_transfer", "chf_law"))):
            yield from law.notes(seen)
        if self.rise():
            yield from height_notes(site)
        if self.inertia and site.transient and seen.is_mixture.any():
            yield "it holds two phases, whose waves are those of a homogeneous mixture. That is untested."
        count = max((len(solids_at(site, name)) for name in self._joined_walls(site)), default=0)
        if count > 1 and self.heat_transfer_coefficient is None:
            yield (
                f"the {count} things that lie along one of its walls share one surface temperature, as if "
                "they touched perfectly. To keep them apart, join them to the different walls of a Pipe."
            )
