"""What all two-ports full of He II have in common: a section, a row of nodes, and a check of their mesh."""

import math
from collections.abc import Iterator
from typing import Any

from cryonet.correlations import SPREADING
from cryonet.errors import ParameterError
from cryonet.language import (
    Component,
    CoolantNodes,
    CoolantRecord,
    Dimension,
    Energy,
    Grid,
    Hint,
    Parameter,
    Replaceable,
    Setting,
    StartTemperature,
    Switch,
    Variable,
    error_indicator,
    maximum,
    output,
)
from cryonet.media import CoolantPort, first_width
from cryonet.mesh import SolutionSoFar
from cryonet.network import Site

ENDS = ("port_a", "port_b")
# Sections that differ by less are equal but for rounding, or for a sensitivity's nudge.
SAME_SIZE = 1 + 1e-5
# In m: in a narrower gap, the laminar term always counts.
NARROW_GAP = 0.99e-4
# The error in Phi that the cell at an end may have, as a share of its range. At a source of heat it is eight
# times what the mesh is built for. Where another duct brings the heat, the flux changes gently.
ERROR_AT_SOURCE, ERROR_DOWNSTREAM = 4e-3, 5e-2


def meets_open_helium(site: Site, port: str) -> bool:
    """Whether a bath or a volume lies at this port."""
    return any(
        record.is_reservoir or (record.volume and not record.length)
        for record in site.records(port, CoolantRecord)
    )


class Passage(Component):
    """A row of He II cells between two ports. A free port is a closed end.

    Each cell gives half its volume to the node at either end, so storage sums where passages meet.
    """

    port_a = CoolantPort(description="The end at x = 0.")
    port_b = CoolantPort(description="The other end.")
    width = Parameter("m", None, positive=True, description="One side of a rectangular section.")
    gap = Parameter("m", None, positive=True, description="The other side of a rectangular section.")
    diameter = Parameter("m", None, positive=True, description="The diameter of a round section.")
    area = Parameter("m^2", None, positive=True, description="The area of a section of any other shape.")
    T_start = StartTemperature()
    cells = Dimension(description="A fixed number of cells, in place of the automatic mesh.")

    grid = Grid(cells)
    helium = CoolantNodes(grid, description="The helium at each node.")
    Q = Variable("W", grid.faces, description="The heat into port_a, through each cell, and out of port_b.")
    law = Replaceable(grid)
    flow_area = Setting("m^2")
    path = Setting("m", grid.links)  # Each cell's length or, if heat spreads in it, its equivalent length.
    node_volume = Setting("m^3", grid)
    q_critical = Setting("W/m^2")
    checks_mesh, open_ends = Switch(), Switch()

    def check_parameters(self) -> None:
        ways = (self.width is not None) + (self.diameter is not None) + (self.area is not None)
        if ways != 1 or (self.width is None) != (self.gap is None):
            raise ParameterError(
                f"{self} needs its section in one way: width with gap, or diameter, or area."
            )

    @property
    def section(self) -> float:
        """The area through which heat passes, in m^2."""
        return self.area or (self.width * self.gap if self.width else math.pi / 4 * self.diameter**2)

    @property
    def spreading_length(self) -> float:
        """The equivalent length, in m, of the open helium beyond an end: that of a plate of this section."""
        if self.width:
            return self.width * self.gap / (self.width + self.gap) / SPREADING
        return (self.diameter or math.sqrt(self.area)) / 2 / SPREADING

    def energy_terms(self) -> Energy:
        return Energy(stored=self.node_volume * self.helium.H)

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.Q, scale=self.q_critical * self.flow_area)
        first, last = (end in (self.open_ends or ()) for end in ENDS)
        yield Hint(self.helium.T[1 if first else None : -1 if last else None], default_start=self.T_start)

    def start_settings(self, site: Site) -> dict[str, Any]:
        """For `setup`: with these, its `T_start` leaves alone a volume that shares the node at an end."""
        if self.T_start is None:
            return {}
        return {"open_ends": tuple(end for end in ENDS if meets_open_helium(site, end))}

    @output("K")
    def T(self) -> Any:
        """The helium's temperature at each node."""
        return self.helium.T

    @output("W^3/m^6")
    def mesh_error_a(self) -> Any:
        """By how much the gradient of Phi in each cell differs from that on its side toward port_a."""
        return self._change_in_gradient(self.Q[:-2])

    @output("W^3/m^6")
    def mesh_error_b(self) -> Any:
        """The same, toward port_b."""
        return self._change_in_gradient(self.Q[2:])

    @error_indicator
    def error_at_a(self) -> Any:
        """The error in Phi of the cell at port_a, over what is allowed at a source of heat."""
        return self._error_in_cell(0)

    @error_indicator
    def error_at_b(self) -> Any:
        """The same at port_b."""
        return self._error_in_cell(-1)

    def _error_in_cell(self, cell: int) -> Any:
        if self.mesh_error_a is None:
            return None
        error = self.path * maximum(self.mesh_error_a, self.mesh_error_b)
        return self.grid.at(error, cell) / (ERROR_AT_SOURCE * self.law.Phi_scale)

    def _change_in_gradient(self, Q_beside: Any) -> Any:
        if self.is_steady or not self.checks_mesh:
            return None
        change = (Q_beside**3 - self.Q[1:-1] ** 3) / self.flow_area**3
        return maximum(change, -change)

    def adapt_mesh(self, solution: SolutionSoFar, site: Site) -> dict[str, Any] | None:
        """The flux for which an end must be meshed anew; inf where its temperature jumped."""
        settings = site.settings_of(self)
        if not settings.get("checks_mesh"):
            return None
        toward_a, toward_b, path = solution["mesh_error_a"], solution["mesh_error_b"], settings["path"]
        feedback = {}
        for port, i, outer, inner in (("port_a", 0, toward_a, toward_b), ("port_b", -1, toward_b, toward_a)):
            if path[i] * max(outer[i], inner[i]) < ERROR_AT_SOURCE * settings["Phi_scale"]:
                continue
            allowed = self._allowed_error(site, port) * settings["Phi_scale"] / path[i]
            flux = outer[i] ** (1 / 3) if outer[i] > allowed else math.inf
            is_coarse = first_width(site.coolant, flux, path.sum()) < site.resolution * path[i] / 2
            if max(outer[i], inner[i]) > allowed and is_coarse and flux != site.mesh_feedback.get(port):
                feedback[port] = flux
        return feedback or None

    def _allowed_error(self, site: Site, port: str) -> float:
        if not site.is_joined(port):
            return math.inf
        is_downstream = all(record.opposite for record in site.records(port, CoolantRecord))
        return (
            ERROR_DOWNSTREAM if is_downstream and site.distance_to_heat(port) < math.inf else ERROR_AT_SOURCE
        )
