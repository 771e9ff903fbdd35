"""The pipe: finite volumes for the balances of mass, momentum and energy."""

from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np
import sympy
from scipy.constants import g

from cryonet.errors import LimitError, ModelError, ParameterError, PropertyError
from cryonet.language import (
    ComponentRecord,
    Energy,
    Eq,
    Hint,
    Lookup,
    Option,
    Parameter,
    Replaceable,
    Setting,
    StartTemperature,
    Switch,
    Variable,
    der,
    maximum,
    minimum,
    output,
)
from cryonet.media import ROUNDED_BOILING_POINT, SidePort
from cryonet.network import Site

from .advection import (
    from_upstream,
    likeness,
    limited_gradient,
    smooth_mean,
    unsimplified,
    upwind_flux,
)
from .channel import FIRST, INNER, LAST, Channel
from .friction import BUNDLE_LAWS, friction_law, friction_option
from .geometry import solids_along
from .in_stream import is_choked
from .superfluid import Side, may_be_superfluid

# In s: without inertia, the least lag of density behind its equilibrium.
SETTLING_TIME = 1e-3
# In those lags: that of the pressure drop by acceleration [ours].
ACCELERATION_LAG = 10
# Of the pressure: the expansion over which the speed of sound at an outlet is taken. The true one jumps
# where a liquid begins to flash.
EXPANSION = 0.02
# Of the scale of enthalpy or pressure: the limiters pass over smaller differences between cells.
NEGLIGIBLE = 1e-4
# The Mach numbers of the initial guess for a gas, and from which a flow counts as supersonic. A choked
# outlet, at 1, must lie clear of that.
GUESSED_MACH, SUPERSONIC = 0.1, 1.05
WAVE_CELLS = 100
CELLS, FACES = Channel.grid, Channel.grid.faces


class Pipe(Channel):
    """A channel of any section and inclination, for a liquid, a gas, a supercritical fluid or a boiling one.

    For the mass flux G = rho u, the height z and the heat q' per length, it solves

        d(rho)/dt + dG/dx = 0
        dG/dt + d(G u + p)/dx = -f G|G| / (2 D rho) - rho g dz/dx
        d(rho H - p)/dt + d(G H)/dx = q'/A,    H = h + u^2/2 + g z

    Without `inertia` it leaves out dG/dt, and so pressure waves. Two phases are a homogeneous mixture in
    equilibrium. A wall convects, boils or condenses. Its limits are departure from nucleate boiling (DNB) and
    dryout. An outlet may choke.
    """

    roughness = Parameter("m", 0.0, minimum=0, description="The wall's roughness, for Churchill's friction.")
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
    inertia = Option(False, choices=(False, True), structural=False, description="Whether it carries waves.")
    T_start = StartTemperature()
    side = SidePort(
        CELLS, optional=True, description="The fluid in each cell, for flow through a porous wall."
    )

    total_h = Variable("J/kg", Channel.cells + 2, description="The same with kinetic and potential energy.")
    H_flow = Variable("W", FACES, description="The energy that this flow carries.")
    density = Variable("kg/m^3", CELLS, optional=True, description="In a transient, that of each cell.")
    energy_density = Variable("J/m^3", CELLS, optional=True, description="Counted from the stream's state.")
    counterflow = Variable("W/m^2", FACES, scale=1e3, optional=True, description="The flux in He II.")
    # Without inertia.
    h_face = Variable("J/kg", FACES, optional=True, description="The enthalpy that crosses each face.")
    resisting = Variable("Pa/m", FACES, optional=True, description="Friction, and a steady weight.")
    v_face = Variable("m^3/kg", FACES, optional=True, description="The specific volume that crosses.")
    acceleration_drop = Variable("Pa", CELLS, optional=True, description="Over each cell.")
    # With inertia.
    momentum = Variable("kg/s", FACES, optional=True, description="Per length, around each face.")
    p_centre = Variable("Pa", CELLS, optional=True, description="The pressure in each cell.")
    push_a = Variable("Pa", FACES, optional=True, description="On each face, from the side of port_a.")
    push_b = Variable("Pa", FACES, optional=True, description="On each face, from the side of port_b.")
    net_push = Variable("Pa/m", FACES, optional=True, description="What accelerates the fluid there.")

    spacing = Setting("m", FACES)  # From the middle of one cell to that of the next, or to a port.
    gravity = Setting("m/s^2")  # Against the flow from a to b.
    liquid_volume = Setting("m^3/kg")  # That of the saturated liquid, or zero where nothing boils.
    impedance = Setting("Pa*s/kg")  # Of a sound wave.
    friction_law = Replaceable()
    stores, has_inertia, damps_waves = Switch(), Switch(), Switch()
    has_start = Switch()
    start_temperature, start_enthalpy, highest_pressure = Setting("K"), Lookup(), Setting("Pa")
    is_second_order = True

    def equations(self) -> Iterator[Eq]:
        """The states are what the cells store, so mass and energy are conserved exactly.

        What is advected is the total enthalpy H, with z counted from `port_a`. A port's `h` is h + u^2/2.
        """
        grid, volume = self.grid, self.flow_area * self.node_length
        heat = yield from self.heat_from_walls()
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
            else:
                yield Eq(self.acceleration_drop, self._steady_acceleration())

    # Momentum.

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
        """Returns the gain in the flux of momentum over each cell, in Pa."""
        drop = self._steady_acceleration() if self.is_steady else -self.grid.drop(self.momentum_flux)
        # A gas that cools or condenses regains pressure. Without a lag, the flows could have no solution.
        lag = ACCELERATION_LAG * self._settling_time()
        yield Eq(der(self.acceleration_drop), (drop - self.acceleration_drop) / lag)
        return self.acceleration_drop

    def _steady_acceleration(self) -> Any:
        """The same for equal flows. While they are unequal, it leads Newton's method less astray."""
        grid, G = self.grid, self.m_flow / self.flow_area
        return -maximum(grid.before(G) * grid.after(G), 0) * grid.drop(self.v_face)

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

    def _subsonic_share(self, p: Any, h: Any, G: Any) -> Any:
        """The balance also has a supersonic root. To keep a solve from it, the volume counts less there."""
        return 1 / maximum((self._mach_number(p, h, G) / SUPERSONIC) ** 2, 1)

    @unsimplified
    def _mach_number(self, p: Any, h: Any, G: Any) -> Any:
        p = maximum(p, (1 + 2 * EXPANSION) * self.p_min)  # Below its table, the fluid would seem rigid.
        volume, fall = self.specific_volume(p, h), EXPANSION * p
        swelling = self.specific_volume(p - fall, h - volume * fall) - volume
        return G * sympy.sqrt(maximum(swelling / fall, 1e-30))

    # Energy, and the state of the fluid.

    def _advection(self) -> Iterator[Eq]:
        scale, total = self.G_scale * self.flow_area, self.total_h
        conducted = yield from self._conduction()
        parts = (FIRST, INNER, LAST) if self.is_second_order or self.superfluid else (slice(None),)
        for faces, heat in zip(parts, conducted, strict=False):
            m, forward, backward = self.m_flow[faces], total[:-1][faces], total[1:][faces]
            rise, fall = self._reconstruction() if faces == INNER and self.is_second_order else (0, 0)
            flux = upwind_flux(m, scale, forward, backward) + maximum(m, 0) * rise + minimum(m, 0) * fall
            yield Eq(self.H_flow[faces], flux + heat)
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

    def _conduction(self) -> Generator[Eq, None, Any]:
        """Returns the heat, in W, that He II conducts across the first, the inner and the last faces."""
        if not (self.superfluid and self.superfluid.conducts):
            return 0, 0, 0
        # With its kinetic energy, as at a port: fluid that enters does not cool by gaining speed.
        grid, p, h = self.grid, self.cell_pressure(), self.total_h[INNER] - self._potential()
        a, b = (Side(self.p[end], self.h[end]) for end in (FIRST, LAST))
        first, last = (Side(grid.at(p, end), grid.at(h, end)) for end in (FIRST, LAST))
        sides = (
            (a, first),
            (Side(grid.before(p), grid.before(h)), Side(grid.after(p), grid.after(h))),
            (last, b),
        )
        heat = []
        for faces, (before, after) in zip((FIRST, INNER, LAST), sides, strict=True):
            flux, law = self.counterflow[faces], self.superfluid
            yield law.across(flux, before, after, self.p[faces], self.spacing[faces], self.flow_diameter)
            heat.append(self.flow_area * flux)
        return heat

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
        if self.is_steady:
            return SETTLING_TIME
        void = maximum(1 - self.density * self.liquid_volume, 0) * sympy.sign(self.liquid_volume)
        return sympy.sqrt(
            SETTLING_TIME**2 + self.node_length**2 * void * maximum(self.density, 0) / self.p_reference
        )

    def _flow_through_side(self) -> Generator[Eq, None, tuple[Any, Any]]:
        """Returns the mass and the energy that each cell gains there."""
        side = self.side
        if side is None:
            return 0, 0
        yield Eq(side.p, self.cell_pressure())
        yield Eq(side.coefficient, self.heat_transfer.coefficient(self.bulk))
        yield Eq(side.h, self.total_h[INNER] - self._potential())
        return side.m_flow, side.H_flow + self._potential() * side.m_flow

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

    def cell_pressure(self) -> Any:
        return self.p_centre if self.has_inertia else super().cell_pressure()

    def face_flow(self) -> Any:
        return self.momentum if self.has_inertia else self.m_flow

    def _potential(self) -> Any:
        return self.gravity * self.grid.mean(self.x_face)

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

    def solver_hints(self) -> Iterator[Hint]:
        yield from super().solver_hints()
        for p, h in ((self.p_centre, self.total_h), (self.push_a, self.h_face)):
            yield from self.state_hints(p, h)
        density = 1 / self.specific_volume(self.p_reference, self.h_reference)
        yield Hint(self.density, guess=density, scale=density)
        yield Hint(self.v_face, guess=1 / density, scale=1 / density)
        yield Hint(self.acceleration_drop, scale=0.1 * self.p_reference)
        yield Hint(self.net_push, scale=0.1 * self.p_reference / self.spacing)
        yield Hint(self.energy_density, scale=density * self.h_scale)
        yield Hint(self.momentum, guess=self.G_scale * self.flow_area, scale=self.G_scale * self.flow_area)
        if self.has_start:  # From above, a flow reaches a choked outlet without passing the speed of sound.
            yield Hint(self.p[INNER], guess=self.highest_pressure)
        if self.has_start and not self.is_steady:  # Initial guesses, nearer than the steady state.
            h = self.start_enthalpy(self.p_reference, self.start_temperature)
            density = 1 / self.specific_volume(self.p_reference, h)
            yield from (Hint(self.density, start=density), Hint(self.acceleration_drop, start=0))
            yield from (Hint(enthalpy[INNER], start=h) for enthalpy in (self.h, self.total_h))
            yield from (Hint(self.h_face[1:], start=h), Hint(self.v_face[1:], start=1 / density))
            flux = minimum(self.G_scale, GUESSED_MACH * density * self.sound_speed(self.p_reference, h))
            yield from (Hint(flow, start=flux * self.flow_area) for flow in (self.m_flow, self.momentum))
            yield Hint(self.energy_density, start=density * (h - self.h_reference))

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

    # Setting up, on numbers.

    def check_parameters(self) -> None:
        super().check_parameters()
        if self.friction in BUNDLE_LAWS and self.void_fraction is None:
            raise ParameterError(f"{self} needs a void_fraction for the friction law {self.friction!r}.")
        if self.roughness and self.friction != "churchill":
            raise ParameterError(f"{self} has a roughness, which only Churchill's friction law would use.")

    def is_bundle(self) -> bool:
        return self.void_fraction is not None

    def wanted_cells(self, site: Site) -> int | None:
        return WAVE_CELLS if self.inertia else super().wanted_cells(site)

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(has_waves=self.inertia)

    def setup(self, site: Site) -> dict[str, Any]:
        settings, stream = super().setup(site), site.coolant
        return settings | {
            **self._start_settings(site, can_boil=settings["chf_law"] is not None),
            "spacing": np.convolve(settings["node_length"], [0.5, 0.5]),
            "gravity": g * self.rise() / self.length,
            "liquid_volume": 1 / float(stream.table.rho_l(stream.p)[0]) if stream.boils else 0.0,
            "impedance": float(stream.table.sound_speed(stream.p, stream.h)[0]) / settings["flow_area"],
            "friction_law": friction_law(self.friction, self.roughness, self.void_fraction),
            "stores": site.transient or self.inertia,
            "has_inertia": self.inertia,
            # A bundle's own friction damps them.
            "damps_waves": self.inertia and site.transient and not self.is_bundle(),
        }

    def _start_settings(self, site: Site, can_boil: bool) -> dict[str, Any]:
        """Without a `T_start` it takes that of a solid along its wall, if liquid cannot wet that."""
        stream, fluid, T = site.coolant, site.coolant.fluid, self.T_start
        solids = (solid for name in self._joined_walls(site) for solid in solids_along(site, name))
        warmest = max((solid.component_record.rest_temperature or 0.0 for solid in solids), default=0.0)
        if T is None and can_boil and warmest > (self.T_rewetting or fluid.T_critical):
            T = warmest
        if T is None or not site.transient:
            return {"has_start": False}
        try:
            fluid.check_temperature(stream.p, T)
        except PropertyError as error:
            raise ModelError(f"{self} cannot start at {T:g} K: {error}") from None
        T_sat = stream.table.T_sat(stream.p)[0] if stream.p < fluid.p_critical else 0.0
        is_liquid = T_sat + ROUNDED_BOILING_POINT > T
        is_above_lambda = may_be_superfluid(site) and not fluid.is_superfluid(stream.p, T)
        return {
            "has_start": True,
            "starts_warm": (can_boil and not is_liquid) or is_above_lambda,
            "start_temperature": T,
            "highest_pressure": max(p or stream.p for *_, p in stream.inlets),
            "start_enthalpy": stream.table.liquid_enthalpy if is_liquid else stream.table.enthalpy,
        }

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        seen = self.observed(read, site)
        p, h, G = seen.faces
        yield from site.settings_of(self)["friction_law"].notes(seen)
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
        if self.inertia and site.transient and seen.is_mixture.any():
            yield "it holds two phases, whose waves are those of a homogeneous mixture. That is untested."
