"""A closed vessel of fluid."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy

from cryonet.errors import LimitError, ModelError, ParameterError, PropertyError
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
    PortRecord,
    Range,
    Reading,
    Setting,
    Switch,
    Variable,
    When,
    der,
    output,
    time,
)
from cryonet.media import FlowPort, Stream
from cryonet.network import Site

from ..flow.in_stream import InStream
from .surroundings import Surroundings, surroundings_of

# Of the charge, per second: a steady tank that gives more than this is being emptied.
NEGLIGIBLE_FLOW = 1e-7


class Tank(InStream):
    """A rigid vessel of well-mixed fluid: $dM/dt = \\dot m$ and $d(M e)/dt = \\dot m h + Q$.

    A run begins at `p_start` and `T_start`. In a steady state nothing flows in or out. If its loop is sealed,
    the pressure is then the one at which the loop holds its charge: `loop_charge`, or else the mass with
    which a run would begin.
    """

    port = FlowPort(description="Its one opening.")
    volume = Parameter("m^3", positive=True, description="The volume of the fluid.")
    fluid = Option(
        convert=lambda name: Cryogen(name).name, structural=False, description="Its name in CoolProp."
    )
    p_start = Parameter("Pa", positive=True, description="The pressure as a run begins.")
    T_start = Parameter("K", positive=True, description="The temperature as a run begins.")
    power = Load("W", description="Heat into the fluid.")
    loop_charge = Parameter(
        "kg", None, positive=True, description="For a steady state: the mass in the whole sealed loop."
    )

    p = Variable("Pa", description="The pressure.")
    h = Variable("J/kg", description="The enthalpy.")
    density = Variable("kg/m^3", description="The density.")
    energy_density = Variable("J/m^3", optional=True, description="Counted from the stream's enthalpy.")
    kept_charge = Discrete("kg", description="In a steady state: the mass that its sealed loop must hold.")
    h_start, density_start = Setting("J/kg"), Setting("kg/m^3")
    held_in_loop, held_at_start = Input("kg"), Input("kg")
    duty = Switch()

    def equations(self) -> Iterator[Eq]:
        port, p, h, density = self.port, self.p, self.h, self.density
        yield Eq(port.p, p)
        if self.is_steady:
            yield from self._steady_equations()
            return
        yield port.upwind(h)
        yield Eq(self.volume * der(density), port.m_flow)
        gain = port.H_flow - self.h_reference * port.m_flow + self.power
        yield Eq(self.volume * der(self.energy_density), gain)
        energy = self.h_reference + self.energy_density / density
        yield Eq(p, self.pressure_of(density, energy))
        yield Eq(h, energy + p / density)

    def _steady_equations(self) -> Iterator[Eq]:
        port, p, h, density = self.port, self.p, self.h, self.density
        yield Eq(density * self.specific_volume(p, h), 1)
        # It has been compressed from its start without heat: dh = v dp, with v falling as a power of p.
        middle = (p + self.p_start) / 2, (h + self.h_start) / 2
        mean_volume = (1 / density + 4 * self.specific_volume(*middle) + 1 / self.density_start) / 6
        yield Eq(h, self.h_start + mean_volume * (p - self.p_start))
        yield Eq(port.h, h) if self.duty == "fills the loop" else port.upwind(h)
        if self.duty == "follows":
            yield Eq(port.m_flow, 0)
        elif self.duty == "keeps the charge":
            kept = (self.held_in_loop + self.charge) / self.kept_charge - 1
            yield Eq(sympy.Piecewise((kept, self.kept_charge > 0), (p / self.p_start - 1, True)), 0)
        else:
            yield Eq(p, self.p_start)

    def events(self) -> Iterator[When]:
        if self.duty == "keeps the charge" and self.loop_charge is None:
            at_start = self.held_at_start + self.volume * self.density_start
            yield When((time < 0) & (self.kept_charge <= 0), {self.kept_charge: at_start})

    def energy_terms(self) -> Energy:
        if self.is_steady:
            return Energy(removed=self.port.H_flow)
        stored = self.volume * (self.energy_density + self.h_reference * self.density)
        return Energy(supplied=self.power, stored=stored)

    def ranges(self) -> Iterator[Range]:
        return self.state_ranges(self.p, self.h)

    def solver_hints(self) -> Iterator[Hint]:
        density = self.density_start
        yield from self.state_hints(self.port.p, self.port.h)
        yield Hint(self.p, guess=self.p_start, scale=0.1 * self.p_start)
        yield Hint(self.h, guess=self.h_start, scale=self.h_scale)
        yield Hint(self.density, start=density, scale=density)
        energy = density * (self.h_start - self.h_reference) - self.p_start
        yield Hint(self.energy_density, start=energy, scale=self.p_start)
        yield Hint(self.kept_charge, start=self.loop_charge)
        yield Hint(self.port.m_flow, scale=1e-3)

    @output("K")
    def T(self) -> Any:
        """The temperature."""
        return self.temperature(self.p, self.h)

    @output("kg")
    def charge(self) -> Any:
        """The mass of fluid in it."""
        return self.volume * self.density

    def check_parameters(self) -> None:
        try:
            stream = self.supplied_coolant()
            stream.table.check(self.p_start, stream.h)
        except PropertyError as error:
            raise ParameterError(f"{self}: {error}") from None
        except ModelError as error:
            raise ParameterError(str(error)) from None

    def supplied_coolant(self) -> Stream:
        return Stream.at(str(self), self.fluid, self.p_start, self.T_start)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return PortRecord(volume=self.volume, charge="charge", start_charge=self.volume * self._start()[1])

    def setup(self, site: Site) -> dict[str, Any]:
        h, density = self._start()
        settings = self.stream(site).settings | {"h_start": h, "density_start": density}
        around = surroundings_of(site)
        vessels = [part for part, record in around.holders.items() if record.start_charge is not None]
        is_first = around.is_sealed and self.name == min(vessel.name for vessel in vessels)
        if self.loop_charge is not None and not is_first:
            cause = "an earlier tank by name keeps it" if around.is_sealed else "its loop is not sealed"
            raise ModelError(f"{self} cannot have a loop_charge, because {cause}.")
        if site.transient:  # The network comes to rest around it, before the run.
            is_alone = around.is_sealed and len(vessels) == 1 and not around.may_be_cooled
            return settings | {"duty": "fills the loop" if is_alone else "holds its start"}
        if not is_first:
            return settings | {"duty": "follows"}
        return settings | {"duty": "keeps the charge"} | self._charges(around)

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        self.check_states(site, read("p"), read("h"))
        if site.transient:
            if self.loop_charge is not None:
                yield "a run begins at its p_start and T_start, whatever its loop_charge."
            return
        if read("power"):
            raise ModelError(f"{self} is heated, and nothing flows through it, so it has no steady state.")
        if abs(read("port.m_flow")) > NEGLIGIBLE_FLOW * (read("charge") + 1):
            raise LimitError(
                f"The loop of {self} cannot keep its charge: at {read('p'):.4g} Pa it loses fluid through a "
                "valve. simulate() shows how much."
            )
        if site.settings_of(self)["duty"] == "keeps the charge" and not read("kept_charge"):
            yield "its loop has no state at rest, so it is held at p_start. Give its loop_charge."

    def _start(self) -> tuple[float, float]:
        """The enthalpy and the density as a run begins."""
        stream = self.supplied_coolant()
        return stream.h, 1 / float(stream.table.specific_volume(self.p_start, stream.h)[0])

    def _charges(self, around: Surroundings) -> dict[str, Any]:
        """The mass in the rest of the loop: now, and as a run begins if it is read at rest."""
        now: Any = 0.0
        at_start: Any = 0.0
        for part, record in around.holders.items():
            if record.charge is None:
                raise ModelError(f"{self} must count its loop's charge, but the record of {part} names none.")
            if part.name != self.name:
                reading = Reading(f"{part.name}.{record.charge}")
                now, at_start = now + reading, at_start + (record.start_charge or reading)
        return {"held_in_loop": now, "held_at_start": at_start}
