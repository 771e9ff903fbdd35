"""Where fluid enters and leaves a flow network."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError, PropertyError
from cryonet.fluids import T_LAMBDA, Cryogen
from cryonet.language import (
    ComponentRecord,
    Energy,
    Eq,
    Hint,
    Lookup,
    Option,
    Parameter,
    PortRecord,
    Range,
    Setting,
    bounds,
    initial_value,
    maximum,
    minimum,
    output,
)
from cryonet.media import ROUNDED_BOILING_POINT, FlowPort, FlowRecord, InletEnthalpy, Stream
from cryonet.network import Site

from .advection import upwind_flux
from .in_stream import InStream

# In m^2: the section whose flow sets the scale where no channel is near.
TYPICAL_SECTION = 1e-5
# In K.
ROOM = 293.0
# Of the critical pressure: a subcooling is counted from the boiling point at no more than this.
HIGHEST_BOILING = 0.999


def _sections(site: Site) -> list[float | None]:
    """Those of the parts that are joined to an end, other ends aside."""
    return [record.section for record in site.records("port", FlowRecord) if not record.is_reservoir]


class FlowEnd(InStream):
    """The base of inlets and outlets."""

    port = FlowPort(description="Where it joins the network.")
    flow_area = Setting("m^2")
    p: Any
    T: Any

    def supply(self) -> Stream:
        """What it knows of the stream."""
        raise NotImplementedError

    def describe_component(self) -> ComponentRecord:
        # Pipes learn from the rest temperature that they may come to hold He II.
        coldest = bounds(self.T or math.inf)[0]
        rest = coldest if 0 < coldest < T_LAMBDA else None
        return super().describe_component().replace(coolant=self.supply(), rest_temperature=rest)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        return FlowRecord(is_reservoir=True, pressure=self.p and initial_value(self.p))

    def end_settings(self, site: Site) -> dict[str, Any]:
        area = sum(filter(None, _sections(site))) or TYPICAL_SECTION
        return self.stream(site).settings | self.superfluid_settings(site) | {"flow_area": area}

    def open_end(self, h: Any) -> Eq:
        """The stream equation of a reservoir of this enthalpy.

        In a steady state, still fluid mixes with it as between cells. That shows which way heat drives it.
        """
        port = self.port
        if not self.is_steady:
            return port.upwind(h)
        return Eq(port.H_flow, upwind_flux(port.m_flow, self.G_scale * self.flow_area, port.h, h))

    def ranges(self) -> Iterator[Range]:
        return self.state_ranges(self.port.p, self.port.h)

    def review_result(self, read: Callable[[str], Any], site: Site) -> tuple[str, ...]:
        self.check_states(site, read("port.p"), read("port.h"))
        return ()

    def energy_terms(self) -> Energy:
        return Energy(removed=self.port.H_flow)

    def port_hints(self, direction: int) -> Iterator[Hint]:
        yield from self.state_hints(self.port.p, self.port.h)
        flow = self.G_scale * self.flow_area
        yield Hint(self.port.m_flow, guess=direction * flow, scale=flow)

    @output("K")
    def T_fluid(self) -> Any:
        """The temperature of the fluid that passes, once it has come to rest at the port's pressure."""
        return self.temperature(self.port.p, self.port.h)


class Inlet(FlowEnd):
    """A source of liquid with a given `velocity`, `mass_flow` or `p`, and a given `subcooling` or `T`.

    Each may be a signal. The velocity is that in the channels joined here, and the subcooling is below the
    boiling point at the inlet's own pressure; without either it or `T`, the liquid is saturated. A vapour
    is refused unless `gas` is true.
    """

    fluid = Option(
        "ParaHydrogen",
        convert=Cryogen.argument,
        structural=False,
        description="A CoolProp name, or a `Cryogen`.",
    )
    velocity = Parameter("m/s", None, description="The mean velocity in the channels joined here.")
    mass_flow = Parameter("kg/s", None, description="The flow that it feeds; a negative one is drawn out.")
    p = Parameter("Pa", None, positive=True, signal=True, description="The pressure that it holds.")
    subcooling = Parameter("K", None, signal=True, difference=True, description="Below the boiling point.")
    T = Parameter("K", None, positive=True, signal=True, description="The temperature of what it feeds.")
    gas = Option(False, choices=(False, True), structural=False, description="Whether it may feed vapour.")
    enthalpy, T_sat, h_l = Lookup(), Lookup(), Lookup()
    p_boiling = Setting("Pa")

    def check_parameters(self) -> None:
        if sum(value is not None for value in (self.velocity, self.mass_flow, self.p)) != 1:
            raise ParameterError(f"{self} needs exactly one of velocity, mass_flow and p.")
        if self.subcooling is not None and self.T is not None:
            raise ParameterError(f"{self} takes subcooling or T, not both.")
        if self.gas and self.T is None:
            raise ParameterError(f"{self} needs the T of its gas.")
        if self.subcooling is not None and -np.inf < bounds(self.subcooling)[0] < 0:
            raise ParameterError(f"{self}: a negative subcooling is vapour, and the inlet must be liquid.")

    def supply(self) -> Stream:
        p = self.p and initial_value(self.p)
        state = initial_value(self.T or self.subcooling or 0.0)
        if state is None:  # It follows a variable, so this is only an initial guess.
            state = ROOM if self.gas else 0.0 if self.T is None else 0.9 * Cryogen.of(self.fluid).T_critical
        return Stream(Cryogen.of(self.fluid), p or np.inf, ((str(self), self._enthalpy(), state, p),))

    def setup(self, site: Site) -> dict[str, Any]:
        settings = self.end_settings(site)
        if self.velocity is not None and not all(_sections(site) or [None]):
            raise ModelError(
                f"{self} has a velocity, but is not joined straight to a channel: give its mass_flow."
            )
        if self.p is not None and self.T is not None and initial_value(self.T) is not None:
            self._refuse_vapour(bounds(self.T)[1], bounds(self.p)[1])
        table = site.coolant.table
        return settings | {
            "enthalpy": table.enthalpy if self.gas else table.liquid_enthalpy,
            "T_sat": table.T_sat,
            "h_l": table.h_l,
            "p_boiling": HIGHEST_BOILING * table.fluid.p_critical,
        }

    def equations(self) -> Iterator[Eq]:
        port = self.port
        if self.T is not None:
            h = self.enthalpy(port.p, self.T)
        elif self.subcooling is None:
            h = self.h_l(port.p)
        else:  # The pressure is held, so that a solve which needs more can end, and the review can say why.
            p = minimum(port.p, self.p_boiling)
            h = self.enthalpy(p, self.T_sat(p) - maximum(self.subcooling, 0))
        yield self.with_counterflow(
            port.upwind(h) if self.p is None else self.open_end(h), port, h, self.flow_area
        )
        if self.p is not None:
            yield Eq(port.p, self.p)
        elif self.mass_flow is not None:
            yield Eq(port.m_flow, -self.mass_flow)
        else:
            yield Eq(port.m_flow, -self.velocity * self.flow_area / self.specific_volume(port.p, h))

    def solver_hints(self) -> Iterator[Hint]:
        return self.port_hints(-1)

    def review_result(self, read: Callable[[str], Any], site: Site) -> tuple[str, ...]:
        if self.T is not None:
            for T, p in np.broadcast(read("T"), read("port.p")):
                self._refuse_vapour(T, p)
        elif (p := np.max(read("port.p"))) >= (critical := site.coolant.fluid.p_critical):
            raise ModelError(
                f"{self} comes to {p:.6g} Pa, above the critical pressure of {critical:.6g} Pa, where "
                f"{site.coolant.fluid.name} has no boiling point to be at or below. Give its T."
            )
        return super().review_result(read, site)

    def _enthalpy(self) -> InletEnthalpy:
        return InletEnthalpy(
            Cryogen.of(self.fluid), "gas" if self.gas else "subcooling" if self.T is None else "T"
        )

    def _refuse_vapour(self, T: float, p: float) -> None:
        fluid = Cryogen.of(self.fluid)
        if not self.gas and p < fluid.p_critical and fluid.boiling_point(p) + ROUNDED_BOILING_POINT < T:
            raise ModelError(
                f"{self} is vapour: {fluid.name} boils at {fluid.boiling_point(p):.4g} K at {p:.6g} Pa, "
                f"and T is {T:g} K. Lower T, or pass gas=True for a flow of gas."
            )


class Outlet(FlowEnd):
    """A reservoir at the pressure `p`. What flows back from it is at `T`, or else as the inlet's fluid."""

    p = Parameter("Pa", positive=True, signal=True, description="The pressure that it holds.")
    T = Parameter("K", None, positive=True, signal=True, description="The temperature of what flows back.")
    enthalpy = Lookup()

    def supply(self) -> Stream:
        return Stream(p=initial_value(self.p) or np.inf)

    def setup(self, site: Site) -> dict[str, Any]:
        settings = self.end_settings(site)
        if self.T is None:
            return settings
        try:
            for T in filter(np.isfinite, bounds(self.T)):
                site.coolant.fluid.check_temperature(initial_value(self.p) or site.coolant.p, T)
        except PropertyError as error:
            raise ModelError(f"{self}: {error}") from None
        return settings | {"enthalpy": site.coolant.table.enthalpy}

    def equations(self) -> Iterator[Eq]:
        yield Eq(self.port.p, self.p)
        if self.T is None:
            yield self.open_end(self.h_reference)
        else:
            h = self.enthalpy(self.p, self.T)
            yield self.with_counterflow(self.open_end(h), self.port, h, self.flow_area)

    def solver_hints(self) -> Iterator[Hint]:
        return self.port_hints(1)
