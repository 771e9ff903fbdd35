"""A composite superconductor, cooled along its length."""

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy

from cryonet.components.conductors.composite import Blend, blend_of, critical_current_curve
from cryonet.components.conductors.mesh import FrontMesh, middle_shares
from cryonet.components.superfluid.baths import meets_bath
from cryonet.components.superfluid.mesh import Array, node_shares
from cryonet.components.surfaces.conductor_cooling import CAVEATS, SETTLED_FIRST_LAYER, CooledSurface
from cryonet.components.surfaces.kapitza import surface_option
from cryonet.errors import ModelError, ParameterError, ValidityWarning
from cryonet.language import (
    Energy,
    Eq,
    Hint,
    Lookup,
    Margin,
    Option,
    Parameter,
    Setting,
    Variable,
    der,
    maximum,
    output,
    peak,
)
from cryonet.materials import Copper, Solid, Superconductor, by_name
from cryonet.media.quenchable import ConductorScales, Quenchable
from cryonet.network import Site

EVEN_CELLS = 10
DEFAULT_DISTURBANCE_LENGTH = 0.01


def _normal_material(material: Any) -> Solid:
    solid = by_name(material) if isinstance(material, str) else material
    if not isinstance(solid, Solid) or isinstance(solid, Superconductor):
        raise ParameterError(f"{material!r} is not a normal material.")
    return solid


def _superconductor(material: Any) -> Superconductor:
    solid = by_name(material) if isinstance(material, str) else material
    if not isinstance(solid, Superconductor):
        raise ParameterError(f"{material!r} is not a superconductor.")
    return solid


class Conductor(Quenchable, CooledSurface):
    """A superconductor in a stabiliser, with adiabatic ends. Its `port` is its wetted surface.

    The section is round, of `diameter`, or has any `area` and `perimeter`. `copper_ratio` is the stabiliser's
    area over the superconductor's; the stabiliser is copper of `rrr` (default 100) unless another is given.
    `current` may be a signal, while `field` stays as it is. Without a bath, it rests at `T_start`.
    """

    diameter = Parameter("m", None, positive=True)
    area = Parameter("m^2", None, positive=True)
    perimeter = Parameter("m", None, positive=True)
    copper_ratio = Parameter("", positive=True)
    superconductor = Option(by_name("NbTi"), convert=_superconductor, structural=False)
    rrr = Parameter("", None, minimum=1)
    stabiliser = Option(None, convert=_normal_material, structural=False)
    field = Parameter("T", minimum=0)
    insulation_thickness = Parameter("m", None, positive=True)
    insulation = Option(by_name("polyimide"), convert=_normal_material, structural=False)
    surface = Option(None, convert=surface_option, structural=False)
    T_start = Parameter("K", None, positive=True)

    H = Variable("J/m^3", CooledSurface.cells + 1)
    H_insulation = Variable("J/m^3", CooledSurface.cells + 1, optional=True)
    Phi = Variable("W/m", CooledSurface.cells + 1)  # The integral of the conductivity.
    Q = Variable("W", CooledSurface.cells + 2)
    x = Setting("m", CooledSurface.cells + 1)
    dx = Setting("m", CooledSurface.cells)
    node_length = Setting("m", CooledSurface.cells + 1)
    disturbed_share = Setting("", CooledSurface.cells + 1)
    section = Setting("m^2")
    H_scale = Setting("J/m^3")
    insulation_scale = Setting("J/m^3")
    current_scale = Setting("A")
    temperature, conduction, resistivity, critical_current = Lookup(), Lookup(), Lookup(), Lookup()
    insulation_temperature, insulation_conduction = Lookup(), Lookup()

    def equations(self) -> Iterator[Eq]:
        Q, leaving = self.Q, self.surface_heat(self.T_surface)
        yield from self.surface_equations(self.T_surface)
        if self._is_insulated():
            drop = self.insulation_conduction(self.T) - self.insulation_conduction(self.T_surface)
            through = self.wall_area * drop / self.insulation_thickness
            yield Eq(self.wall_area * self.insulation_thickness * der(self.H_insulation), through - leaving)
            leaving = through
        yield Eq(self.Phi, self.conduction(self.T))
        yield Eq(Q[0], 0)
        yield Eq(Q[-1], 0)
        yield Eq(Q[1:-1], self.section * (self.Phi[:-1] - self.Phi[1:]) / self.dx)
        if self.is_steady and self.regime == "dry":
            # Any even temperature would be steady, so it takes that of what it is joined to.
            yield Eq(self.H, 0) if self.port is None else Eq(self.T, self.port.T)
        else:
            yield Eq(
                self.section * self.node_length * der(self.H), Q[:-1] - Q[1:] + self._heating() - leaving
            )

    def margins(self) -> Iterator[Margin]:
        yield Margin(
            (self.critical_current(self.T) - sympy.Abs(self.current)) / self.current_scale, "current sharing"
        )
        yield from self.surface_margins(self.T_surface)

    def energy_terms(self) -> Energy:
        insulation = (
            self.wall_area * self.insulation_thickness * self.H_insulation if self._is_insulated() else 0
        )
        return Energy(supplied=self._heating(), stored=self.energy + insulation + self.surface_energy())

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.H, scale=self.H_scale)
        yield Hint(self.H_insulation, scale=self.insulation_scale)
        yield self.layer_hint()

    @output("K")
    def T(self) -> Any:
        return self.temperature(self.H)

    @output("K")
    def T_surface(self) -> Any:
        """Outside the insulation, all of whose heat capacity lies there [ours]."""
        return self.insulation_temperature(self.H_insulation) if self._is_insulated() else self.T

    @output("K")
    def T_beside(self) -> Any:
        """The warmer of the surface and the He II beside it."""
        return maximum(self.T_surface, self.layer[:, 0].T) if self.regime == "superfluid" else self.T_surface

    @output("J")
    def energy(self) -> Any:
        return self.section * self.node_length * self.H

    @output("W")
    def joule_heat(self) -> Any:
        """What exceeds the critical current flows in the stabiliser, and its voltage acts on all of it."""
        current, stabiliser = (
            sympy.Abs(self.current),
            self.section * self.copper_ratio / (1 + self.copper_ratio),
        )
        excess = maximum(current - self.critical_current(self.T), 0)
        return self.node_length / stabiliser * self.resistivity(self.T) * current * excess

    def _heating(self) -> Any:
        return self.joule_heat + self.disturbed_share * self.disturbance

    def _is_insulated(self) -> bool:
        return self.insulation_thickness is not None and self.regime != "dry"

    def check_parameters(self) -> None:
        if (self.diameter is None) == (self.area is None) or (self.area is None) != (self.perimeter is None):
            raise ParameterError(f"{self} needs its section in one way: diameter, or area with perimeter.")
        if self.rrr is not None and self.stabiliser is not None:
            raise ParameterError(f"{self} takes rrr, for copper, or a stabiliser with its own, not both.")
        if (self.disturbance_length or 0) > self.length * (1 + 1e-9):
            raise ParameterError(
                f"{self} is {self.length:g} m long, "
                f"so a disturbance cannot cover {self.disturbance_length:g} m of it."
            )

    def rest_temperature(self) -> float | None:
        return self.T_start

    def peak_heat(self) -> float:
        return math.inf if self.wetted_fraction else 0.0

    def kapitza_surface(self) -> Any:
        return self.surface or ("copper" if self.insulation_thickness is None else "kapton")

    def setup(self, site: Site) -> dict[str, Any]:
        T_rest, (area, perimeter) = self._rest_temperature(site), self._geometry()
        wetted, blend = perimeter * self.wetted_fraction, self._blend(T_rest)
        cooling = self.cooling_settings(site, perimeter / math.pi, wetted, self.length, T_rest)
        scales = self._scales(site, blend, cooling)
        if not site.transient and isinstance(self.current, float) and self.current:
            scales.require_superconducting(self, abs(self.current))
        x, resolved = self._nodes(site, scales, blend, cooling["best_coefficient"] * wetted)
        warm = max(scales.T_sharing, 1.05 * T_rest)
        insulation = blend_of(((self.insulation, 1.0),), self.field, T_rest)
        if self.insulation_thickness is not None:
            cooling |= {
                "insulation_temperature": insulation.temperature,
                "insulation_conduction": insulation.conduction,
            }
        return cooling | {
            "cells": x.size - 1,
            "x": x,
            "dx": np.diff(x),
            "node_length": node_shares(np.diff(x)),
            "wall_area": wetted * node_shares(np.diff(x)),
            "disturbed_share": middle_shares(x, self._disturbance_length()),
            "section": area,
            "H_scale": scales.enthalpy(warm),
            "insulation_scale": float(insulation.mean("heat_capacity", warm)) * (warm - T_rest),
            "current_scale": max(scales.critical_current, peak(self.current)) or 1.0,
            "temperature": blend.temperature,
            "conduction": blend.conduction,
            "resistivity": blend.resistivity,
            "critical_current": critical_current_curve(
                self.superconductor, self.field, area / (1 + self.copper_ratio)
            ),
            # For a channel around it, for the studies and for the review.
            "outer_diameter": perimeter / math.pi,
            "wetted_perimeter": wetted,
            "scales": scales,
            "resolved": resolved,
        }

    def scales(self, site: Site) -> ConductorScales:
        return site.settings_of(self)["scales"]

    def coarsening(self, cells: int | None) -> dict[str, Any]:
        first_layer = self.first_layer or SETTLED_FIRST_LAYER * self._geometry()[1] / math.pi
        return {"cells": self.cells or cells, "first_layer": first_layer}

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        yield from super().review_result(read, site)
        T, settings = read("T"), site.settings_of(self)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            extremes = np.array([T.min(), T.max()]).round(6)
            for solid, _ in self._blend(T.min()).parts:
                solid.heat_capacity(extremes, self.field)
            self._stabiliser().resistivity(extremes, self.field)
            self.superconductor.critical_current(extremes[0], self.field, settings["section"])
        yield from dict.fromkeys(str(warning.message) for warning in caught)
        outside = np.abs(settings["x"] - self.length / 2) > settings["resolved"] / 2 * (1 + 1e-6)
        if site.transient and self.resolved_length is None and read("joule_heat")[..., outside].any():
            yield (
                f"the normal zone left the middle {settings['resolved']:.3g} m, beyond which the cells "
                "are too coarse for its speed to be right. Give a larger resolved_length."
            )

    def _geometry(self) -> tuple[float, float]:
        """The metal's area, and the perimeter outside the insulation."""
        skin = self.insulation_thickness or 0.0
        if self.diameter is None:
            return self.area, self.perimeter + 2 * math.pi * skin
        return math.pi / 4 * self.diameter**2, math.pi * (self.diameter + 2 * skin)

    def _stabiliser(self) -> Solid:
        return self.stabiliser or Copper(rrr=self.rrr or 100.0)

    def _blend(self, T_rest: float) -> Blend:
        share = 1 / (1 + self.copper_ratio)
        return blend_of(((self._stabiliser(), 1 - share), (self.superconductor, share)), self.field, T_rest)

    def _rest_temperature(self, site: Site) -> float:
        is_joined = site.is_joined("port")
        if self.T_start is not None and is_joined:
            raise ModelError(f"{self} takes the temperature of what it is joined to: leave out T_start.")
        T = self.T_start or site.rest_temperature
        if T is None:
            remedy = "give a Volume of its helium a T_start" if is_joined else "give its T_start"
            raise ModelError(f"Nothing gives the temperature of {self}: join a Bath, or {remedy}.")
        return T

    def _scales(self, site: Site, blend: Blend, cooling: dict[str, Any]) -> ConductorScales:
        (area, perimeter), T_rest, current = self._geometry(), blend.T_rest, peak(self.current)
        superconductor, filaments = self.superconductor, area / (1 + self.copper_ratio)
        T_critical = float(superconductor.critical_temperature(self.field))
        T_sharing = float(superconductor.sharing_temperature(current, self.field, filaments, warn=False))
        T_front = max((T_sharing + T_critical) / 2, 1.05 * T_rest)
        joule = float(blend.resistivity.value(T_front)) * current**2 / (area - filaments)
        conducted = area * float(blend.conduction.value(T_front))
        front_length = math.sqrt(conducted / joule) if joule else self.length
        return ConductorScales(
            T_rest=T_rest,
            T_sharing=T_sharing,
            T_critical=T_critical,
            T_ignition=max(T_critical + (T_critical - T_rest) / 2, cooling["T_film"]),
            critical_current=float(
                superconductor.critical_current(T_rest, self.field, filaments, warn=False)
            ),
            area=area,
            front_length=front_length,
            front_time=area * float(blend.enthalpy.value(T_front)) * front_length**2 / conducted,
            enthalpy=lambda T: float(blend.enthalpy.value(T)),
            most_cooling=cooling["most_flux"] * perimeter * self.wetted_fraction,
            is_alone=not site.is_joined("port") or meets_bath(site, "port"),
            caveat=CAVEATS.get(cooling["regime"], ""),
        )

    def _nodes(
        self, site: Site, scales: ConductorScales, blend: Blend, cooling: float
    ) -> tuple[Array, float]:
        """The nodes, and the length in which they resolve a front. `cooling` is in W/(m K)."""
        if self.cells or not (site.transient or peak(self.disturbance)):
            return np.linspace(0, self.length, (self.cells or EVEN_CELLS) + 1), self.length
        conduction = scales.area * float(blend.mean("conductivity", scales.T_critical or scales.T_rest))
        cooled = math.sqrt(conduction / cooling) if cooling else math.inf
        mesh = FrontMesh.resolving(
            self.length, self._disturbance_length(), self.resolved_length, scales.front_length, cooled
        )
        return mesh.nodes(site.resolution, self), 2 * mesh.outer

    def _disturbance_length(self) -> float:
        return self.disturbance_length or min(DEFAULT_DISTURBANCE_LENGTH, self.length)
