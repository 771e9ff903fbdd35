"""A straight passage full of He II."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Array,
    ComponentRecord,
    Energy,
    Eq,
    LimitRecord,
    Load,
    Lookup,
    Margin,
    Mesh,
    Parameter,
    Setting,
    Switch,
    der,
    peak,
)
from cryonet.media import (
    GROWTH,
    CoolantPort,
    StillRecord,
    Superfluid,
    counterflow_flux,
    level_records,
    superfluid_in,
)
from cryonet.network import Site

from .duct_mesh import corners_of, graded_widths, width_near_heat
from .mouth import missing_mouths
from .passage import ENDS, NARROW_GAP, SAME_SIZE, Passage, meets_open_helium

# The fewest cells where heat enters along the duct, or where its limit varies with depth.
CELLS = 48
# In a duct that is not narrow, the laminar term counts where it is this share of the other term at the
# critical flux. Elsewhere it would change that flux by less than 0.1 %.
LAMINAR_SHARE = 3e-3
# From this share on, the term needs fine cells at both ends, since it vanishes at the lambda point.
STRONG_LAMINAR_SHARE, LAMINAR_FIRST_CELL, WEAK_LAMINAR_CELLS = 0.05, 1e-3, 8
# A section that is known by its area alone gets no such term, and warns from this share on.
UNKNOWN_SHAPE_SHARE = 0.03
# Of the range of Phi: this much more drop lowers a CHF by 5 %.
NOTEWORTHY_DROP = 0.17
# Of a duct's length. With less spreading than this at each end, its own drop leads by far.
LEAST_SPREADING = 0.11
# With more than this at each of two open ends, the spreading is most of the drop.
HOLE_SPREADING = 0.5
# The share of a node's helium that a neighbour may store in its place.
MOST_DISPLACED = 0.99


class Duct(Passage):
    """A straight duct of He II, which carries heat by the Gorter-Mellink law: -dPhi/dx = q^3 + m q.

    Phi is the integral of the conductivity function k dT, and q the flux through the helium's section. The
    laminar term has m = 12 k eta / ((rho s gap)^2 T), with 32 and the diameter for a round bore. It counts in
    narrow ducts whose shape is given. Past the lambda point, the helium conducts as a fluid at rest.
    """

    length = Parameter("m", positive=True, description="The distance between the ports.")
    heat_load = Load(
        "W/m", None, along=Passage.grid, description="Heat that enters the helium along the duct."
    )
    depth = Parameter(
        "m", None, minimum=0, description="How far port_a lies below the surface of a saturated bath."
    )
    inclination = Parameter(
        "degree", 0.0, minimum=-90, maximum=90, description="The slope from port_a, with a depth: 90 is up."
    )
    wall = CoolantPort(
        Passage.grid, optional=True, description="The helium along the duct, for whatever lies in it."
    )
    is_narrow = Switch()
    laminar_shape = Setting("1/m^2")
    laminar_factor = Lookup()

    def equations(self) -> Iterator[Eq]:
        grid, helium, Q = self.grid, self.helium, self.Q
        yield Eq(helium[0].T, self.port_a.T)
        yield Eq(helium[-1].T, self.port_b.T)
        yield Eq(Q[0], self.port_a.Q)
        yield Eq(Q[-1], -self.port_b.Q)

        load = 0 if self.heat_load is None else self.heat_load
        heat = load * grid.node_length
        if self.wall is not None:
            yield Eq(self.wall.T, helium.T)
            heat += self.wall.Q
        yield Eq(self.node_volume * der(helium.H), grid.drop(Q) + heat)

        q, gradient = Q[1:-1] / self.flow_area, grid.drop(helium.Phi) / self.path
        laminar = self.laminar_shape * self.laminar_factor(grid.mean(helium.Phi)) if self.is_narrow else 0
        smoothing = self.law.smoothing(grid.mean(helium.Phi), self.path, self.q_critical)
        if self.is_steady:  # Newton's method converges on the cube, and an ODE needs the root.
            spread = grid.mean(load) * grid.dx / 2 / self.flow_area  # With it, q^3 is the cell's exact mean.
            yield Eq(gradient, q * (q**2 + spread**2 + laminar + smoothing))
        else:
            conduction = grid.drop(helium.Theta) / self.path
            yield Eq(q, counterflow_flux(gradient, smoothing, laminar) + conduction)

    def margins(self) -> Iterator[Margin]:
        yield self.law.margin(self.helium, passive=self.heat_load is None)

    def energy_terms(self) -> Energy:
        supplied = 0 if self.heat_load is None else self.heat_load * self.grid.node_length
        return Energy(supplied=supplied, stored=self.node_volume * self.helium.H)

    def check_parameters(self) -> None:
        super().check_parameters()
        if self.inclination and self.depth is None:
            raise ParameterError(f"{self} has an inclination, so it needs the depth of its port_a.")
        if self.inclination and self._rise > self.depth * SAME_SIZE:
            raise ParameterError(
                f"{self} rises {self._rise:g} m from a depth of {self.depth:g} m, and so out of the liquid."
            )

    def equivalent_length(self, site: Site) -> float:
        """The length, in m, of a plain duct of this section that resists as much."""
        return self.length

    def setup(self, site: Site) -> dict[str, Any]:
        coolant, area, path = superfluid_in(self, site), self.section, self.equivalent_length(site)
        laminar = 0.0 if self.area else self._laminar_term(coolant, path)
        is_plain = self.heat_load is None and not (laminar or coolant.has_head or site.is_joined("wall"))
        if is_plain and (self.cells or (None if site.transient else 1)) == 1:
            # One cell is exact in a steady state, and numbers are quicker than arrays in a large network.
            settings = {"cells": 1, "x": (0.0, self.length), "dx": self.length, "path": path}
            settings["node_volume"], settings["law"] = area * self.length / 2, coolant.law
        else:
            mesh = self._mesh_with_neighbours(site) if site.is_joined("wall") else self._own_mesh(site)
            settings = self.grid.settings(mesh) | {
                "law": coolant.law_along(mesh.x / self.length, *self._end_pressures(site)),
                "path": mesh.dx * (path / self.length),
                "node_volume": self._node_volumes(site, area * mesh.node_length),
                "checks_mesh": site.transient and not self.cells,
            }
        settings["flow_area"] = area
        settings |= self.start_settings(site)
        gradient = settings["law"].Phi_scale / path
        settings["q_critical"] = gradient ** (1 / 3)
        if laminar:
            settings["q_critical"] = min(gradient ** (1 / 3), gradient / laminar)
            settings["is_narrow"], settings["laminar_shape"] = True, self._laminar_shape
            settings["laminar_factor"] = coolant.tables.laminar_factor
        return settings

    def describe_port(self, port: str, site: Site) -> StillRecord:
        shape = {"section": self.section, "width": self.width, "gap": self.gap, "diameter": self.diameter}
        if port == "wall":
            return StillRecord(
                **shape, volume=self.component_record.coolant_volume, mesh=self._own_mesh(site)
            )
        depth = self.depth if port == "port_a" or self.depth is None else max(self.depth - self._rise, 0.0)
        return StillRecord(
            **shape,
            volume=self.component_record.coolant_volume,
            length=self.length,
            opposite="port_b" if port == "port_a" else "port_a",
            pressure=None if depth is None else superfluid_in(self, site).pressure_at(depth),
        )

    def describe_component(self) -> ComponentRecord:
        record = super().describe_component()
        heat = 0.0 if self.heat_load is None else peak(self.heat_load) * self.length
        return record.replace(
            coolant_volume=self.length * self.section,
            coolant_length=self.length,
            peak_heat=heat if self.T_start is None else math.inf,  # Its temperature may jump at the ends.
            has_direction=record.has_direction or bool(self.inclination),
        )

    def describe_limits(self, site: Site) -> LimitRecord:
        return LimitRecord(missing_parts=missing_mouths(self, site))

    def review_result(self, read: Callable[[str], Any], site: Site) -> list[str]:
        settings = site.settings_of(self)
        messages = [*settings["law"].review(), *self._review_shape(read, site)]
        if self.depth is not None:
            messages += site.coolant.review_depth()
        if "is_narrow" in settings:
            messages += site.coolant.review_viscosity()
        elif (
            self.area
            and self._laminar_term(site.coolant, self.length)
            > UNKNOWN_SHAPE_SHARE * settings["q_critical"] ** 2
        ):
            messages.append(
                "it is so narrow that laminar flow matters, which depends on its shape and is left out. "
                "Give its width and gap, or its diameter, in place of its area."
            )
        return messages

    def _review_shape(self, read: Callable[[str], Any], site: Site) -> Iterable[str]:
        """A connection adds no resistance, so a step in section leaves out the spreading beyond it."""
        if self.spreading_length < LEAST_SPREADING * self.length:
            return []
        noteworthy = NOTEWORTHY_DROP * site.settings_of(self)["Phi_scale"]
        fluxes = np.abs(np.atleast_2d(read("Q"))[:, [0, -1]]).max(axis=0) / self.section
        drops = self.spreading_length * fluxes**3
        if drops.sum() < noteworthy:
            return []
        if self.spreading_length > HOLE_SPREADING * self.length and all(
            meets_open_helium(site, port) for port in ENDS
        ):
            return [
                "it is a short hole between two bodies of helium, and the spreading of heat at its ends is "
                "left out, so it seems to carry more heat than it can. Make it an Orifice."
            ]
        widest = [
            max([self.section, *(r.section or 0.0 for r in site.records(port, StillRecord))]) for port in ENDS
        ]
        if drops @ np.tanh(5 * (np.divide(widest, self.section) - 1)) < noteworthy:
            return []
        return [
            "it opens into a wider duct, and the spreading of heat at that step in section is left out, so "
            "it seems to carry more heat than it can. Make it an Orifice, or add a Mouth at the step."
        ]

    @property
    def _rise(self) -> float:
        return self.length * math.sin(math.radians(self.inclination))

    @property
    def _laminar_shape(self) -> float:
        """The pressure gradient of Poiseuille flow over eta v. A round bore has the least for its area."""
        if not self.width:
            return 8 * math.pi / self.section
        narrow, wide = (self.gap, self.width) if self.gap < self.width else (self.width, self.gap)
        # The bracket is the first term of the series for a rectangle, and is good to 0.7 % for a square.
        return 12 / narrow**2 / (1 - 0.6274 * narrow / wide * math.tanh(math.pi / 2 * wide / narrow))

    def _laminar_term(self, coolant: Superfluid, path: float) -> float:
        """The highest value of m in this duct, or 0 if the term is negligible."""
        shape = self._laminar_shape
        highest = shape * coolant.highest_laminar_factor
        is_negligible = highest < LAMINAR_SHARE * (coolant.Phi_scale / path) ** (2 / 3)
        return 0.0 if is_negligible and shape < 12 / NARROW_GAP**2 else highest

    def _end_pressures(self, site: Site) -> list[float | None]:
        """What it states for its ends or else, in a saturated bath, what its neighbours do."""
        if not site.coolant.has_head:
            return [None, None]
        if self.depth is None:
            return [site.coolant.pressure_beside(level_records(site, port)) for port in ENDS]
        return [Duct.describe_port(self, port, site).pressure for port in ENDS]

    def _own_mesh(self, site: Site) -> Mesh:
        """It is built on the equivalent length, and then shrunk to the real one."""
        coolant, path, resolution = superfluid_in(self, site), self.equivalent_length(site), site.resolution
        laminar = 0.0 if self.area else self._laminar_term(coolant, path)
        p_a, p_b = self._end_pressures(site)
        at_a, at_b, fewest = math.inf, math.inf, 1
        if site.transient:
            at_a, at_b = (width_near_heat(site, port, path, self.section, laminar) for port in ENDS)
        if laminar > STRONG_LAMINAR_SHARE * (coolant.Phi_scale / path) ** (2 / 3):
            at_a, at_b = (min(width, LAMINAR_FIRST_CELL * path / resolution) for width in (at_a, at_b))
        elif laminar:
            fewest = math.ceil(WEAK_LAMINAR_CELLS * resolution)
        if self.heat_load is not None or p_a != p_b or site.is_joined("wall"):
            fewest = 2 * math.ceil(CELLS / 2 * resolution)
        if self.cells:
            widths = Mesh.graded(path, at_a, at_b, GROWTH / resolution, self.cells).dx
        else:
            corners = [] if self.heat_load is None else corners_of(self.heat_load, self.length)
            along_path = tuple(x * path / self.length for x in corners)
            widths = graded_widths(path, (at_a, at_b), along_path, path / fewest, resolution)
        return Mesh.of_widths(widths * (self.length / widths.sum()))

    def _mesh_with_neighbours(self, site: Site) -> Mesh:
        if mesh := site.imposed_mesh("wall"):
            return mesh
        for neighbour in site.neighbours("wall"):
            record = site.record_of(neighbour, StillRecord)
            if record.mesh is None and not record.is_link:
                raise ModelError(
                    f"The wall of {self} takes a conductor that runs along it, a tube or a Contact, and not "
                    f"{neighbour.component}. For heat along the duct, give it a heat_load."
                )
        return site.shared_mesh()

    def _node_volumes(self, site: Site, volumes: Array) -> Array:
        """A neighbour may store the helium at an end in this duct's place, as a refined orifice does."""
        for port, nodes in zip(ENDS, (volumes, volumes[::-1]), strict=True) if site.transient else ():
            if displaced := max(
                (record.displaced_volume for record in site.records(port, StillRecord)), default=0.0
            ):
                nodes -= np.diff(np.minimum(MOST_DISPLACED * np.cumsum(nodes), displaced), prepend=0.0)
        return volumes
