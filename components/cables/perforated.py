"""The wall with openings between two channels that run side by side."""

from collections.abc import Iterator
from typing import Any

from cryonet.errors import ModelError
from cryonet.language import (
    Curve,
    Dimension,
    Energy,
    Eq,
    Grid,
    Hint,
    Lookup,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Variable,
    der,
    soft_abs,
)
from cryonet.materials import by_name
from cryonet.media import SidePort, normal_material, solid_tables
from cryonet.network import Site

from ..flow.in_stream import InStream

# Below this share of the typical mass flux, the openings pass a blend of both fluids.
STAGNANT = 1e-4
# In s: too short to matter, but it makes the flow a state. Else a solver would take it from the difference
# of two predicted pressures, which is far too rough, and need steps a hundred times shorter.
LAG = 1e-8
# In W/(m^2 K): the initial guess.
TYPICAL_COEFFICIENT = 1e3


class PerforatedWall(InStream):
    """Joins the `side` of one `Pipe` to that of another, as the spiral of a cable's central channel does.

    Per length, with the open share s of the perimeter P, and the channels' heat transfer coefficients h:

        mass flow = s P (p_a - p_b) / slip_velocity
        heat      = P (s U + (1 - s) / (1/U + thickness/k)) (T_a - T_b),    1/U = 1/h_a + 1/h_b

    The flow takes its enthalpy with it. An opening's own law goes as the root of the pressure difference,
    which is infinitely steep at zero. This linear one leaves the two pressures as nearly equal.
    The wall stores no heat, and the flow through it carries no momentum.
    """

    cells = Dimension(description="A number of equal cells. By default it takes those of the channels.")
    grid = Grid(cells)
    port_a = SidePort(grid, description="For the `side` of one pipe.")
    port_b = SidePort(grid, description="For the `side` of the other.")

    length = Parameter("m", positive=True, description="That of the two pipes.")
    perimeter = Parameter("m", positive=True, description="The wall's mean perimeter.")
    open_fraction = Parameter("", minimum=0, maximum=1, description="The open share of the perimeter.")
    thickness = Parameter("m", 0.0, minimum=0, description="The thickness of the closed part.")
    material = Option(
        by_name("steel"), convert=normal_material, structural=False, description="Its material."
    )
    heat_transfer_coefficient = Parameter(
        "W/(m^2*K)", None, positive=True, description="A constant from fluid to fluid, over all the wall."
    )
    slip_velocity = Parameter(
        "m/s", 10.0, positive=True, description="The pressure difference over the mass flux in an opening."
    )

    m_flow = Variable("kg/(m*s)", grid, description="The mass flow per length, from side a to side b.")
    q = Variable("W/m", grid, description="The heat per length from side a to side b, that flow's aside.")
    conductivity = Lookup()

    def equations(self) -> Iterator[Eq]:
        a, b, opening = self.port_a, self.port_b, self.open_fraction * self.perimeter
        T_a, T_b = self.temperature(a.p, a.h), self.temperature(b.p, b.h)
        films = 1 / a.coefficient + 1 / b.coefficient
        solid = self.thickness / self.conductivity((T_a + T_b) / 2)
        yield Eq(LAG * der(self.m_flow), opening * (a.p - b.p) / self.slip_velocity - self.m_flow)
        if self.heat_transfer_coefficient is None:
            conductance = opening / films + (self.perimeter - opening) / (films + solid)
        else:
            conductance = self.perimeter * self.heat_transfer_coefficient
        yield Eq(self.q, conductance * (T_a - T_b))

        size = soft_abs(self.m_flow, STAGNANT * self.G_scale * self.perimeter)
        carried = (self.m_flow * (a.h + b.h) + size * (a.h - b.h)) / 2
        for port, inward in ((a, 1), (b, -1)):
            yield Eq(port.m_flow, inward * self.node_length * self.m_flow)
            yield Eq(port.H_flow, inward * self.node_length * (carried + self.q))
            yield Eq(port.no_flow, 0)

    def energy_terms(self) -> Energy:
        return Energy()

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.m_flow, scale=self.G_scale * self.perimeter)
        for port in (self.port_a, self.port_b):
            yield from self.state_hints(port.p, port.h)
            yield Hint(port.coefficient, guess=TYPICAL_COEFFICIENT, scale=TYPICAL_COEFFICIENT)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        mesh = Mesh.even(self.length, self.cells or 1)
        return PortRecord(mesh=mesh.fixed() if self.cells else mesh)

    def setup(self, site: Site) -> dict[str, Any]:
        for port in self.ports:
            if not site.is_joined(port):
                raise ModelError(f"{self} has nothing at its {port}. Join the side of a Pipe.")
        tables = solid_tables(self.material)
        T = tables.temperatures
        return {
            **self.stream(site).settings,
            **self.grid.settings(site.shared_mesh()),
            "conductivity": Curve(T, tables.mean("conductivity", T)),
        }
