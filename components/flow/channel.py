"""What every pipe has: its section, its cells, and walls that convect, boil or condense."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cached_property, reduce
from itertools import product
from typing import Any

import numpy as np
import sympy

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    ComponentRecord,
    Dimension,
    Discrete,
    Eq,
    Grid,
    Hint,
    LimitRecord,
    Load,
    Margin,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Profile,
    Range,
    Replaceable,
    Setting,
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
from cryonet.media import FlowPort, FlowRecord, HeatPort, WallRecord
from cryonet.network import Site

from .advection import (
    as_written,
    blend,
    from_upstream,
    unsimplified,
)
from .boiling import DRYING, TRACE, FlowBoiling, boiling_values
from .convection import LAMINAR_NUSSELT, Bulk, Convection, convection_values
from .critical_flux import Inflow, critical_flux_law
from .geometry import Section, heated_before, height_notes, solids_along, solids_at, wetted_perimeter
from .in_stream import InStream
from .mesh import LineRecord, cell_widths, heated_cells, loaded_length, plain_cells
from .superfluid import may_be_superfluid
from .validity import Observed

# In s: the time in which a film forms or collapses, on a wall that stores no heat [ours].
FILM_TIME = 1e-4
# Of the CHF: a chill-down is over once the flux has fallen below this everywhere.
CHILLED = 0.5
# In diameters: a boiling flow feels no entrance that is farther away.
ENTRANCE_DIAMETERS = 50
FIRST, INNER, LAST = 0, slice(1, -1), -1
ENDS = {"port_a": "port_b", "port_b": "port_a"}
WALLS = ("wall", "outer_wall", "inner_wall")


class Channel(InStream):
    """The base of a pipe: cells of fluid along a flow, with the laws and the limits of their walls.

    A subclass states the balances that give `h`, `p`, `m_flow` and the flows at the two ports. For the heat
    that each cell gains, its equations take `heat = yield from self.heat_from_walls()`.
    """

    port_a = FlowPort(description="The end at x = 0.")
    port_b = FlowPort(description="The end at x = length.")
    length = Parameter("m", positive=True, description="The length along the flow.")
    diameter = Parameter(
        "m", None, positive=True, description="The bore; a conductor in it takes its own area."
    )
    area = Parameter("m^2", None, positive=True, description="The fluid's own section, in place of diameter.")
    hydraulic_diameter = Parameter("m", None, positive=True, description="For friction and convection.")
    inclination = Parameter(
        "degree", 0.0, minimum=-90, maximum=90, description="From port_a: 0 is level, 90 up and -90 down."
    )
    cells = Dimension(description="A number of equal cells, in place of the mesh that it would choose.")
    grid = Grid(cells, centred=True)
    heat_load = Load("W/m", along=grid, description="Heat into the fluid: a number, a signal or a Profile.")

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
    measured_chf = Parameter(
        "W/m^2", None, positive=True, description="A critical heat flux in place of the correlation's."
    )
    T_rewetting = Parameter(
        "K", None, positive=True, description="Below it, liquid wets the wall. By default, the critical one."
    )

    wall = HeatPort(grid, optional=True, description="The wetted surface, along the length.")
    outer_wall = HeatPort(grid, optional=True, description="A second wetted surface, such as a jacket.")
    inner_wall = HeatPort(grid, optional=True, description="A third, such as a central channel's tube.")

    h = Variable("J/kg", cells + 2, description="The enthalpy at port_a, in each cell, and at port_b.")
    p = Variable("Pa", grid.faces, description="The pressure on each face, at x_face.")
    m_flow = Variable("kg/s", grid.faces, description="The mass flow toward port_b, on each face.")
    # Where it may boil.
    wet_share = Variable("", grid, guess=1, scale=1, optional=True, description="Of a wall without storage.")
    outer_wet_share = Variable("", grid, guess=1, scale=1, optional=True, description="Of outer_wall.")
    inner_wet_share = Variable("", grid, guess=1, scale=1, optional=True, description="Of inner_wall.")
    is_chilled = Discrete(start=1, description="After a warm start, 0 until liquid has wetted all of it.")

    x_face = Setting("m", grid.faces)
    flow_area, flow_diameter = Setting("m^2"), Setting("m")  # The diameter is the hydraulic one.
    wall_perimeter, outer_wall_perimeter, inner_wall_perimeter = Setting("m"), Setting("m"), Setting("m")
    heated_before_a, heated_before_b = Setting("m"), Setting("m")  # In the channels that it continues.
    heat_transfer, chf_law = Replaceable(), Replaceable()
    bare_walls, starts_warm = Switch(), Switch()

    def heat_from_walls(self) -> Generator[Eq, None, Any]:
        """Returns the heat, in W, that the load and the walls give to each cell."""
        fluxes = yield from self.wall_fluxes()
        for (port, perimeter), flux in zip(self._walls(), fluxes, strict=True):
            yield Eq(port.Q, perimeter * self.node_length * flux)
        return self.heat_load * self.node_length + sum(port.Q for port, _ in self._walls())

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
        temperatures = self.wall_temperatures()
        if temperatures and self.chf_law:
            yield from self.chf_law.equations(self._inflow)
            if not self.is_steady:
                return (yield from self._boiling_curves())
        return [self.wetted_flux(T) for T in temperatures]

    def _boiling_curves(self) -> Generator[Eq, None, list[Any]]:
        law, critical, fluxes = self.heat_transfer, self._critical_flux(), []
        lagging = self.wet_share, self.outer_wet_share, self.inner_wet_share
        for T, is_bare, share in zip(self.wall_temperatures(), self.bare_walls, lagging, strict=False):
            wet = law.wet_share(T, critical, self.bulk)
            if is_bare:  # Without storage, its temperature would have to jump where the curve falls.
                yield Eq(FILM_TIME * der(share), wet - share)
            flux = law.whole_curve(T, critical, share if is_bare else wet, self.bulk)
            fluxes.append(self._unless_superfluid(flux, T))
        return fluxes

    def wetted_fluxes(self) -> list[Any]:
        """The flux from each surface, if it stays wet. A load adds to the first, on the safe side."""
        first, *others = [self.wetted_flux(T) for T in self.wall_temperatures()] or [0]
        return [first + self.load_flux(), *others]

    def wetted_flux(self, T_wall: Any) -> Any:
        return self._unless_superfluid(self.heat_transfer.flux(T_wall, self.bulk), T_wall)

    def _unless_superfluid(self, flux: Any, T_wall: Any) -> Any:
        if not self.superfluid or self.heat_transfer.has_given_coefficient:
            return flux
        return blend(self.superfluid.wetting(self.bulk), self.superfluid.wall_flux(T_wall, self.T), flux)

    def cell_pressure(self) -> Any:
        return self.grid.mean(self.p)

    def face_flow(self) -> Any:
        """The mass flow that the walls' laws see, on each face."""
        return self.m_flow

    def cell_flux(self) -> Any:
        """The mass flux in each cell, in kg/(m^2 s)."""
        return self.grid.mean(self.face_flow()) / self.flow_area

    @cached_property
    def bulk(self) -> Bulk:
        G, p, h = self.cell_flux(), self.cell_pressure(), self.h[INNER]
        behind = self.heated_before_a + self.x, self.heated_before_b + self.length - self.x
        distance = from_upstream(G, self.G_scale, *behind)
        lowest = minimum(self.grid.at(p, FIRST), self.grid.at(p, LAST))
        return Bulk(maximum(p, self.p_min), h, self.T, sympy.Abs(G), self.flow_diameter, distance, lowest)

    @cached_property
    def _inflow(self) -> Inflow:
        a, b, flow = self.port_a, self.port_b, self.face_flow()
        G = maximum(maximum(flow[FIRST], -flow[LAST]), 0) / self.flow_area
        mean_flux = (flow[FIRST] + flow[LAST]) / 2 / self.flow_area
        continues = sympy.sign(self.heated_before_a), sympy.sign(self.heated_before_b)
        p, h, follows_channel = (
            from_upstream(mean_flux, self.G_scale, *ends) for ends in ((a.p, b.p), (a.h, b.h), continues)
        )
        heat_flux = maximum(self.load_flux(), 0)
        if self.chf_law.is_evenly_heated:  # A surface still gives heat after its load has ended.
            for T, end in product(self.wall_temperatures(), (FIRST, LAST)):
                cell = Bulk(*(self.grid.at(value, end) for value in self.bulk))
                heat_flux = maximum(heat_flux, as_written(self.heat_transfer.wetted_flux, T[end], cell))
        return Inflow(G, p, h, (a.p + b.p) / 2, follows_channel, heat_flux)

    # The limits.

    def _critical_flux(self) -> Any:
        """In each cell. A wall below the boiling point cannot depart, whatever the correlation says."""
        correlated = self.chf_law.in_cells(self.h[INNER], self._inflow, bool(self.wall_temperatures()))
        return maximum(correlated, self.heat_transfer.onset_flux(self.bulk))

    def _chf_ratio(self) -> Any:
        ratio = reduce(maximum, self.wetted_fluxes()) / self._critical_flux()
        return ratio * (1 - self.superfluid.wetting(self.bulk)) if self.superfluid else ratio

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
        if self.superfluid and self.superfluid.is_limited and self.heat_transfer and not self.starts_warm:
            yield self.superfluid.margin(self.bulk)

    def events(self) -> Iterator[When]:
        """A warm pipe begins past its limits. They count from when it has first been within all of them."""
        if self.starts_warm and self.chf_law:
            excess = maximum(self._chf_ratio() - CHILLED, 0) + maximum(self.quality - DRYING, 0)
            yield When(total(excess) < 1e-9, {self.is_chilled: 1})

    def ranges(self) -> Iterator[Range]:
        yield from self.state_ranges(self.cell_pressure(), self.h[INNER])

    def solver_hints(self) -> Iterator[Hint]:
        for p, h in ((self.port_a.p, self.port_a.h), (self.port_b.p, self.port_b.h), (self.p, self.h)):
            yield from self.state_hints(p, h)
        yield Hint(self.m_flow, guess=self.G_scale * self.flow_area, scale=self.G_scale * self.flow_area)
        if self.starts_warm:
            yield Hint(self.is_chilled, start=0)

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

    @output("K")
    def T_wall(self) -> Any:
        """The temperature of the heated surface."""
        if temperatures := self.wall_temperatures():
            return temperatures[0]
        if self.heat_transfer is None:
            return None
        law, bulk, flux = self.heat_transfer, self.bulk, self.load_flux()
        T_wall = law.wall_temperature(flux, bulk)
        if self.chf_law and not self.is_steady:
            has_film = as_written(sympy.sign, flux - (1 + 1e-6) * self._critical_flux())
            T_wall = blend(has_film, law.film_temperature(flux, bulk), T_wall)
        if self.superfluid and not law.has_given_coefficient:
            T_wall = blend(
                self.superfluid.wetting(bulk), self.superfluid.wall_temperature(flux, bulk.T), T_wall
            )
        return T_wall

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
        if self.transient_cooling and self.heat_transfer_coefficient is not None:
            raise ParameterError(f"{self} takes transient_cooling or a heat_transfer_coefficient, not both.")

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
        return bool(peak(self.heat_load)) or bool(self._joined_along(site))

    def has_real_wall(self, site: Site) -> bool:
        """Whether its heat passes through a wall, and not straight into the fluid."""
        return bool(self._joined_walls(site))

    def rise(self) -> float:
        """How much higher `port_b` lies than `port_a`."""
        return self.length * math.sin(math.radians(self.inclination))

    def wire(self, site: Site) -> float | None:
        """The diameter of a heated wire in the flow, for the film around it."""
        return None

    def is_bundle(self) -> bool:
        return False

    def describe_component(self) -> ComponentRecord:
        record = super().describe_component()
        return record.replace(
            coolant_volume=(self.area or math.pi / 4 * self.diameter**2) * self.length,
            coolant_length=self.length,
            has_direction=bool(self.inclination) or record.has_direction,
        )

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port not in ENDS:
            return WallRecord(has_wall_law=port in WALLS, mesh=self._own_mesh(site))
        section, load = self.section(site), peak(self.heat_load)
        return LineRecord(
            section=section.area,
            volume=section.area * self.length,
            charge="charge" if "charge" in self.declarations else None,
            length=self.length,
            opposite=ENDS[port],
            rise=self.rise() if port == "port_a" else -self.rise(),
            heated_area=section.perimeter * self.length if self.is_heated(site) else None,
            heat=load * self.length if load < math.inf and not self._joined_along(site) else None,
        )

    def describe_limits(self, site: Site) -> LimitRecord:
        law, stream = site.settings_of(self)["chf_law"], site.coolant
        held = (record.pressure or 0.0 for port in ENDS for record in site.records(port, FlowRecord))
        fluid, p, missing = stream.fluid, max([stream.p, *held]), None
        if fluid.is_superfluid(stream.p, stream.T):
            return LimitRecord()
        if p >= fluid.p_critical:
            missing = (
                f"{fluid.name} cannot boil at {p:.6g} Pa, above its critical pressure of "
                f"{fluid.p_critical:.6g} Pa"
            )
        elif not stream.boils:
            missing = "its fluid is a gas, which does not boil"
        return LimitRecord(scatter=law.scatter if law else {}, missing_limit=missing)

    def wanted_cells(self, site: Site) -> int | None:
        """The least number of cells, if the fluid changes too much for a plain pipe's."""
        if self.is_heated(site) or (
            may_be_superfluid(site) and site.coolant.p >= site.coolant.fluid.p_triple
        ):
            return heated_cells(LineRecord.of(self.describe_port("port_a", site)), site)
        return None

    def _own_mesh(self, site: Site) -> Mesh:
        if self.cells or not (count := self.wanted_cells(site)):
            mesh = plain_cells(self.length, self.cells, site)
        else:
            mesh = Mesh.of_cells(cell_widths(self.length, count, self._profiles(), site.resolution))
        if not any(solids_along(site, port) for port in self._joined_along(site)):
            return mesh
        # What shares these nodes has one at each of its ends.
        shared = Mesh.of_nodes(np.append(mesh.edges[:-1], self.length))
        return shared.fixed() if mesh.is_fixed else shared

    def _profiles(self) -> list[Profile]:
        return [term.profile for term in terms_of(self.heat_load) if term.profile]

    def setup(self, site: Site) -> dict[str, Any]:
        stream, section, mesh = self.stream(site), self.section(site), site.shared_mesh()
        reach = ENTRANCE_DIAMETERS * section.hydraulic_diameter if stream.boils else math.inf
        is_bare = [not solids_along(site, name) for name in self._joined_walls(site)]
        return {
            **stream.settings,
            **self.grid.settings(mesh),
            **self._wall_laws(site, section),
            **self.superfluid_settings(site),
            "bare_walls": tuple(is_bare or [False]),
            "starts_warm": False,
            "x_face": mesh.edges,
            "flow_area": section.area,
            "flow_diameter": section.hydraulic_diameter,
            "wall_perimeter": section.perimeter,
            "outer_wall_perimeter": self.outer_perimeter or self._default_perimeter(site, "outer_wall"),
            "inner_wall_perimeter": self.inner_perimeter or self._default_perimeter(site, "inner_wall"),
            "heated_before_a": heated_before(site, "port_a", reach),
            "heated_before_b": heated_before(site, "port_b", reach),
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

    def _joined_along(self, site: Site) -> list[str]:
        return [name for name in self.ports if name not in ENDS and site.is_joined(name)]

    def _joined_walls(self, site: Site) -> list[str]:
        return [name for name in self._joined_along(site) if name in WALLS]

    def _default_perimeter(self, site: Site, port: str) -> float:
        """A conductor's, or else that of a round tube around the fluid."""
        tube = math.pi * self.diameter if self.diameter else math.sqrt(4 * math.pi * self.area)
        return wetted_perimeter(solids_at(site, port) if port in self.ports else [], self.length) or tube

    def observed(self, read: Callable[[str], Any], site: Site) -> Observed:
        """A result, as its laws review it."""
        settings = site.settings_of(self)
        return Observed(
            read,
            site.coolant.table,
            area=settings["flow_area"],
            diameter=settings["flow_diameter"],
            inclination=self.inclination,
            is_transient=site.transient,
            is_bundle=self.is_bundle(),
            wall_is_real=self.has_real_wall(site),
        )

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        seen, settings = self.observed(read, site), site.settings_of(self)
        self.check_states(site, *seen.faces[:2])
        for law in filter(None, (settings["heat_transfer"], settings["chf_law"])):
            yield from law.notes(seen)
        if not (settings["superfluid"] and settings["superfluid"].conducts) and seen.is_superfluid.any():
            yield (
                "its helium is superfluid, but carries no heat by counterflow here. For that, the network "
                "must give a temperature below the lambda point, and no pressure below it."
            )
        if self.rise():
            yield from height_notes(site)
        count = max((len(solids_at(site, name)) for name in self._joined_walls(site)), default=0)
        if count > 1 and self.heat_transfer_coefficient is None:
            yield (
                f"the {count} things that lie along one of its walls share one surface temperature, as if "
                "they touched perfectly. To keep them apart, join them to the different walls of a Pipe."
            )
