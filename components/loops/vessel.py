"""The balances of a rigid vessel."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy
from scipy.constants import g

from cryonet.fluids import Cryogen
from cryonet.language import (
    Discrete,
    Energy,
    Eq,
    Hint,
    Input,
    Load,
    Option,
    Parameter,
    Range,
    Replaceable,
    Setting,
    Switch,
    Variable,
    der,
    maximum,
    output,
    started_output,
    time,
)
from cryonet.media import CoolantPort, FlowPort

from ..flow.in_stream import InStream

# In s. A pressure that is held at an opening would fix the vessel's state. So that opening gets a linear
# loss, which is as large as the pressure itself if the whole charge passes in this time.
OPENING_TIME = 0.01
# In kg/s: more than other parts mix and a shut valve leaks, so that an idle port holds the vessel's fluid.
IDLE_MIXING = 1e-10


class Opening(NamedTuple):
    """A flow port that is in use. It lies `depth` below the surface, under the pressure `head`."""

    port: Any
    h_drawn: Any
    depth: Any = 0
    head: Any = 0


class Vessel(InStream):
    """The arguments and the equations of a `Tank`, which adds their set-up."""

    port = FlowPort(description="An opening that draws the mixture of liquid and vapour.")
    top = FlowPort(optional=True, description="An opening that draws vapour, as long as there is any.")
    bottom = FlowPort(optional=True, description="An opening that draws liquid, as long as there is any.")
    coolant = CoolantPort(
        optional=True,
        separate=True,
        supply=lambda vessel: vessel.liquid_at_rest(),
        description="The liquid at the bottom. It takes whatever the port of a Bath takes.",
    )
    volume = Parameter("m^3", positive=True, description="The volume of the fluid.")
    fluid = Option(convert=Cryogen.argument, structural=False, description="Its name in CoolProp.")
    p_start = Parameter("Pa", positive=True, description="The pressure as a run begins.")
    T_start = Parameter(
        "K", None, positive=True, description="The temperature as a run begins, of one phase."
    )
    height = Parameter(
        "m", None, positive=True, description="From bottom to top. Without it there is no level and no head."
    )
    power = Load("W", description="Heat into the fluid.")
    stratification = Parameter(
        "", None, minimum=1, description="In a run: the rise above p_start, over that of well-mixed fluid."
    )
    loop_charge = Parameter(
        "kg", None, positive=True, description="For a steady state: the mass in the whole sealed loop."
    )

    p = Variable("Pa", description="The pressure, at the surface of the liquid.")
    h = Variable("J/kg", description="The mean enthalpy.")
    density = Variable("kg/m^3", description="The mean density.")
    energy_density = Variable("J/m^3", optional=True, description="Counted from the stream's enthalpy.")
    p_mixed = Variable("Pa", optional=True, description="With stratification: the pressure after mixing.")
    kept_charge = Discrete(
        "kg", start=None, description="In a steady state: the mass that its sealed loop must hold."
    )
    phases, following = Replaceable(), Replaceable()
    h_start, density_start, fill_start = Setting("J/kg"), Setting("kg/m^3"), Setting()
    T_coolant, opening_area = Setting("K"), Setting("m^2")
    held_in_loop, held_at_start = Input("kg"), Input("kg")
    held_ports = Switch()
    # What takes the place of its balances in a steady state. See `Tank._steady_role`.
    holds_start, fills_loop, holds_level, keeps_charge, is_idle = (Switch() for _ in range(5))

    def equations(self) -> Iterator[Eq]:
        for port, h_drawn, depth, head in self._openings():
            is_held = port.name in self.held_ports
            loss = OPENING_TIME * self.p_start * port.m_flow / (self.volume * self.density_start)
            yield Eq(port.p, self.p + head + (loss if is_held else 0))
            h = h_drawn + g * depth
            if self.is_steady and self.fills_loop:
                yield Eq(port.h, h)
            else:
                yield self.with_counterflow(port.upwind(h, IDLE_MIXING), port, h, self.opening_area)
        if self.coolant is not None:
            yield self.following.equation(self.coolant, self.T)
        if self.is_steady:
            yield from self._steady_equations()
            return
        inflow, heat = self._gains()
        yield Eq(self.volume * der(self.density), inflow)
        yield Eq(self.volume * der(self.energy_density), heat - self.h_reference * inflow)
        energy, p = self.h_reference + self.energy_density / self.density, self._p_mixed()
        yield Eq(p, self.pressure_of(self.density, energy))
        yield Eq(self.h, energy + p / self.density)
        if self.stratification is not None:
            yield Eq(self.p, p + (self.stratification - 1) * maximum(p - self.p_start, 0))

    def initial_equations(self) -> Iterator[Eq]:
        if self.keeps_charge and self.loop_charge is None:
            yield Eq(self.kept_charge, self.held_at_start + self.volume * self.density_start)

    def _steady_equations(self) -> Iterator[Eq]:
        p, h, (inflow, heat) = self.p, self.h, self._gains()
        yield Eq(self.density * self.specific_volume(p, h), 1)
        if self.holds_start:
            yield Eq(p, self.p_start)
            yield Eq(h, self.h_start)
        elif self.holds_level:
            yield Eq(heat, self.phases.enthalpy_of_level(p) * inflow)
            yield Eq(h, self.phases.enthalpy_at_fill(p, self.fill_start))
        else:
            yield (
                Eq(self.held_in_loop + self.charge, self.kept_charge) if self.keeps_charge else Eq(inflow, 0)
            )
            unheated, balance = h - self._h_if_compressed(), heat - self.h_reference * inflow
            # The charge is counted before t = 0, when no heat has reached the vessel yet.
            yield Eq(unheated if self.is_idle else sympy.Piecewise((unheated, time < 0), (balance, True)), 0)

    def _h_if_compressed(self) -> Any:
        """From the start and without heat, dh = v dp + (h_drawn - h) d ln(density), by Simpson's rule."""
        middle = (self.p + self.p_start) / 2, (self.h + self.h_start) / 2
        mean_volume = (1 / self.density + 4 * self.specific_volume(*middle) + 1 / self.density_start) / 6
        exchanged = (self._openings()[-1].h_drawn - self.h) * sympy.log(self.density / self.density_start)
        return self.h_start + mean_volume * (self.p - self.p_start) + exchanged

    def _openings(self) -> list[Opening]:
        p, h, phases = self._p_mixed(), self.h, self.phases
        height = 0 if self.height is None else self.height
        weight, quality = g * height * self.density, phases.quality(p, h)
        openings = [Opening(self.port, h)]
        if self.top is not None:
            # The vapour's weight counts only against the bottom, so that a vent at p_start is at rest.
            column = (0, 0) if self.bottom is None else ((self.fill - 1) * height, -quality * weight)
            openings.append(Opening(self.top, phases.drawn_vapour(p, h, self.p), *column))
        if self.bottom is not None:
            drawn = phases.drawn_liquid(p, h)
            openings.append(Opening(self.bottom, drawn, self.fill * height, (1 - quality) * weight))
        return openings

    def _gains(self) -> tuple[Any, Any]:
        """The mass and the energy that the fluid gains in each second."""
        ports = [opening.port for opening in self._openings()]
        return sum(port.m_flow for port in ports), sum(
            port.H_flow for port in ports
        ) + self.heat - self._lifting()

    def _lifting(self) -> Any:
        """The power that takes what enters up to the surface."""
        return sum(g * opening.depth * opening.port.m_flow for opening in self._openings())

    def _p_mixed(self) -> Any:
        return self.p if self.is_steady or self.stratification is None else self.p_mixed

    def energy_terms(self) -> Energy:
        if self.is_steady:
            return Energy(supplied=self.power, removed=self._gains()[1] + self._lifting())
        stored = self.volume * (self.energy_density + self.h_reference * self.density)
        return Energy(supplied=self.power, removed=self._lifting(), stored=stored)

    def ranges(self) -> Iterator[Range]:
        return self.state_ranges(self._p_mixed(), self.h)

    def solver_hints(self) -> Iterator[Hint]:
        density = self.density_start
        for opening in self._openings():
            yield from self.state_hints(opening.port.p, opening.port.h)
            yield Hint(opening.port.m_flow, scale=1e-3)
        for p in (self.p, self.p_mixed):
            yield Hint(p, guess=self.p_start, scale=0.1 * self.p_start)
        yield Hint(self.h, guess=self.h_start, scale=self.h_scale)
        yield Hint(self.density, start=density, scale=density)
        energy = density * (self.h_start - self.h_reference) - self.p_start
        yield Hint(self.energy_density, start=energy, scale=self.p_start)
        charge = self.volume * density
        yield Hint(self.kept_charge, start=self.loop_charge, scale=charge)
        if self.coolant is not None:
            yield Hint(self.coolant.T, default_start=self.T_coolant)

    @output("K")
    def T(self) -> Any:
        """The temperature. With stratification, that of the bulk of the liquid."""
        return self.temperature(self._p_mixed(), self.h)

    @output("kg")
    def charge(self) -> Any:
        """The mass of fluid in it."""
        return self.volume * self.density

    @started_output("", minimum=0, maximum=1)
    def fill(self) -> Any:
        """The liquid's share of the volume. Given in place of T_start, a run begins saturated at p_start."""
        return self.phases.fill(self._p_mixed(), self.h)

    @output("m")
    def level(self) -> Any:
        """The height of the liquid's surface above the bottom, for a section that is the same throughout."""
        return None if self.height is None else self.fill * self.height

    @output("W")
    def heat(self) -> Any:
        """The heat into the fluid: its power, and what comes in at the coolant port."""
        return self.power + (0 if self.coolant is None else self.coolant.Q)
