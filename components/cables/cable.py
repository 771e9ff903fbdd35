"""The cable-in-conduit conductor."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language import Array, Load, Option, Parameter, StartTemperature, peak
from cryonet.materials import by_name
from cryonet.media import (
    ConductorAssembly,
    ConductorScales,
    FlowPort,
    HeatPort,
    Pin,
    QuenchFigure,
    normal_material,
)
from cryonet.network import Network

from ..conductors import Conductor
from ..flow import Pipe
from ..flow.friction import friction_option
from ..thermal import Bar, Contact
from .perforated import PerforatedWall

ALONG, STRANDS, HELIUM = Conductor.grid, Conductor.arguments, Pipe.arguments
# The share of the strands' surface that the helium wets. The rest touches other strands.
WETTED_SHARE = 5 / 6
# In J/(m^3 K): the order of cold helium's heat capacity, for the size of a pulse that makes it normal.
DENSE_HELIUM = 5e5
# Of the helium's mass: a smaller loss is rounding.
ROUNDING = 1e-10
# The arguments that pass on to the parts under the same names.
OF_STRANDS = (
    "length",
    "copper_ratio",
    "superconductor",
    "rrr",
    "stabiliser",
    "current",
    "field",
    "field_follows_current",
    "n_value",
    "electric_field",
    "heat_load",
    "disturbance",
    "disturbance_length",
    "disturbance_position",
    "cells",
    "cell_size",
    "T_start",
)
OF_CHANNELS = (
    "length",
    "inertia",
    "inclination",
    "heat_transfer_coefficient",
    "wall_exponent",
    "laminar_nusselt",
    "transient_cooling",
    "T_start",
)
# Each argument with those that mean nothing without it.
NEEDED_BY = {
    "jacket_area": ("jacket_perimeter", "jacket_contact", "jacket_carries_current", "jacket_heat_load"),
    "insulation_area": ("insulation_contact",),
    "channel_diameter": ("spiral_thickness", "open_fraction", "spiral_coefficient", "channel_friction"),
}


class CableInConduit(ConductorAssembly):
    """Superconducting strands in a jacket, through which helium is forced from `port_a` to `port_b`.

    Its parts are the `strands` (a `Conductor`), the `helium` between them (a `Pipe`) and, if their sizes are
    given, a central `channel` (a `Pipe`) behind its `spiral` (a `PerforatedWall`), the `jacket` and the
    `insulation` (each a `Bar`). Each has one temperature over its section.

    Its own results are `x`, `T` (of the strands), `T_helium`, `T_jacket`, `T_insulation`, `p`, `velocity`,
    `voltage` and `resistance`. The strands count as straight, and share their current evenly.
    """

    port_a = FlowPort(description="The helium at x = 0.")
    port_b = FlowPort(description="The helium at x = length.")
    wall = HeatPort(ALONG, optional=True, description="The outermost solid, for a `Contact`.")
    pin_a = Pin(optional=True, description="Where the current enters, if a circuit drives it.")
    pin_b = Pin(optional=True, description="Where it leaves.")

    length = Parameter("m", positive=True, description="The length between the two ends of the helium.")
    strand_area = Parameter("m^2", positive=True, description="The section of all strands, copper ones too.")
    strand_diameter = Parameter("m", None, positive=True, description="That of one strand.")
    wetted_perimeter = Parameter(
        "m", None, positive=True, description="That of the strands. By default 5/6 of their whole perimeter."
    )
    copper_ratio = Parameter("", positive=True, description="All the strands' stabiliser over the rest.")
    superconductor = STRANDS["superconductor"]
    rrr = STRANDS["rrr"]
    stabiliser = STRANDS["stabiliser"]
    n_value = STRANDS["n_value"]
    electric_field = STRANDS["electric_field"]

    helium_area = Parameter("m^2", None, positive=True, description="The helium between the strands.")
    void_fraction = Parameter(
        "", None, positive=True, maximum=0.99, description="Its share of the bundle. Either gives the other."
    )
    hydraulic_diameter = Parameter(
        "m", None, positive=True, description="The bundle's. By default, from the perimeters that are wetted."
    )
    friction = Option(
        "katheder",
        convert=friction_option,
        structural=False,
        description='In the bundle: "katheder", "darcy-forchheimer", Darcy\'s factor, or a function of Re.',
    )
    heat_transfer_coefficient = Parameter(
        "W/(m^2*K)", None, positive=True, description="A constant for all surfaces, in place of convection."
    )
    wall_exponent = Parameter(
        "", 0.0, minimum=0, maximum=0.9, description="n in the factor (T/T_wall)^n on convection."
    )
    laminar_nusselt = HELIUM["laminar_nusselt"]
    transient_cooling = HELIUM["transient_cooling"]
    inertia = Option(
        True, choices=(False, True), structural=False, description="Whether the helium carries waves."
    )
    inclination = HELIUM["inclination"]

    channel_diameter = Parameter("m", None, positive=True, description="The bore of a central channel.")
    spiral_thickness = Parameter("m", 1e-3, minimum=0, description="The steel wall of that channel.")
    open_fraction = Parameter("", 0.25, minimum=0, maximum=1, description="The open share of that wall.")
    spiral_coefficient = Parameter(
        "W/(m^2*K)", None, positive=True, description="A constant for heat from bundle to channel."
    )
    channel_friction = Option(
        None,
        convert=friction_option,
        structural=False,
        description="Darcy's factor on the bore, or a function of Re. By default, that of ITER's spiral.",
    )

    jacket_area = Parameter("m^2", None, positive=True, description="The section of the jacket.")
    jacket_material = Option(
        by_name("steel"), convert=normal_material, structural=False, description="Its material."
    )
    jacket_perimeter = Parameter(
        "m", None, positive=True, description="What the helium wets of it. By default, all of a round bore."
    )
    jacket_contact = Parameter(
        "W/(m*K)", 0.0, minimum=0, description="The conductance per length from the strands to the jacket."
    )
    jacket_carries_current = Option(
        False, choices=(False, True), structural=False, description="Whether it is in parallel with strands."
    )
    insulation_area = Parameter("m^2", None, positive=True, description="The section around the jacket.")
    insulation_material = Option(
        by_name("G10"), convert=normal_material, structural=False, description="Its material."
    )
    insulation_contact = Parameter(
        "W/(m*K)",
        None,
        positive=True,
        description="The conductance per length from the jacket. By default, that of half its thickness.",
    )

    current = STRANDS["current"]
    field = STRANDS["field"]
    field_follows_current = STRANDS["field_follows_current"]
    heat_load = Load("W/m", along=ALONG, description="Heat into the strands, such as AC loss.")
    jacket_heat_load = Load("W/m", along=ALONG, description="Heat into the jacket, such as nuclear heating.")
    disturbance = Load("W", minimum=0, description="Heat into the strands over `disturbance_length`.")
    disturbance_length = Parameter("m", None, positive=True, description="The disturbed length.")
    disturbance_position = STRANDS["disturbance_position"]
    cells = STRANDS["cells"]
    cell_size = STRANDS["cell_size"]
    T_start = StartTemperature()

    def assemble(self, net: Network) -> None:
        strands, helium = self._strands(), self._helium()
        net.connect(strands.wall, helium.wall)
        net.connect(self.pin_a, strands.pin_a).connect(self.pin_b, strands.pin_b)
        net.connect(self.port_a, helium.port_a).connect(self.port_b, helium.port_b)
        if self.channel_diameter is not None:
            self._add_channel(net, helium)
        outermost: Any = strands
        if self.jacket_area is not None:
            outermost = self._add_jacket(net, strands, helium)
        if self.insulation_area is not None:
            outermost = self._add_insulation(net, outermost)
        net.connect(self.wall, outermost.wall)

    def _strands(self) -> Conductor:
        arguments = self._same(OF_STRANDS)
        if self.jacket_carries_current:
            arguments |= self._same(("jacket_area", "jacket_material"))
        # The helium's own law cools them through `wall`, and so `port` stays dry.
        return Conductor(
            "strands", area=self.strand_area, perimeter=self._wetted(), wetted_fraction=0, **arguments
        )

    def _helium(self) -> Pipe:
        area = self._helium_area()
        of_jacket = self._jacket_perimeter() if self.jacket_area else 0.0
        return Pipe(
            "helium",
            area=area,
            hydraulic_diameter=self.hydraulic_diameter or 4 * area / (self._wetted() + of_jacket),
            void_fraction=self.void_fraction or area / (area + self.strand_area),
            friction=self.friction,
            perimeter=self._wetted(),
            outer_perimeter=of_jacket or None,
            **self._same(OF_CHANNELS),
        )

    def _add_channel(self, net: Network, helium: Pipe) -> None:
        bore = self.channel_diameter
        friction = spiral_friction(bore / (bore + 2 * self.spiral_thickness))
        channel = Pipe(
            "channel",
            diameter=bore,
            friction=friction if self.channel_friction is None else self.channel_friction,
            **self._same(OF_CHANNELS),
        )
        spiral = PerforatedWall(
            "spiral",
            length=self.length,
            perimeter=math.pi * (bore + self.spiral_thickness),
            open_fraction=self.open_fraction,
            thickness=self.spiral_thickness,
            heat_transfer_coefficient=self.spiral_coefficient,
        )
        net.chain(helium.side, spiral, channel.side)
        net.connect(self.port_a, channel.port_a).connect(self.port_b, channel.port_b)

    def _add_jacket(self, net: Network, strands: Conductor, helium: Pipe) -> Bar:
        jacket = Bar(
            "jacket",
            length=self.length,
            area=self.jacket_area,
            material=self.jacket_material,
            heat_load=self.jacket_heat_load,
            T_start=self.T_start,
            checks_mesh=bool(peak(self.jacket_heat_load)),
        )
        net.connect(jacket.wall, helium.outer_wall)
        if self.jacket_carries_current:
            net.connect(jacket.wall, strands.jacket)
        if self.jacket_contact:
            net.chain(strands.wall, Contact("to_jacket", conductance=self.jacket_contact), jacket.wall)
        return jacket

    def _add_insulation(self, net: Network, jacket: Bar) -> Bar:
        area, material = self.insulation_area, self.insulation_material
        insulation = Bar(
            "insulation",
            length=self.length,
            area=area,
            material=material,
            checks_mesh=False,
            T_start=self.T_start,
        )
        if self.insulation_contact is None:
            perimeter = _round_perimeter(self._cable_space() + self.jacket_area + area / 2)
            law = {"perimeter": perimeter, "thickness": area / perimeter / 2, "material": material}
        else:
            law = {"conductance": self.insulation_contact}
        net.chain(jacket.wall, Contact("to_insulation", **law), insulation.wall)
        return insulation

    def _same(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    def _wetted(self) -> float:
        return self.wetted_perimeter or WETTED_SHARE * 4 * self.strand_area / self.strand_diameter

    def _helium_area(self) -> float:
        return self.helium_area or self.strand_area * self.void_fraction / (1 - self.void_fraction)

    def _cable_space(self) -> float:
        """The section inside the jacket."""
        spiral = self.channel_diameter + 2 * self.spiral_thickness if self.channel_diameter else 0.0
        return self.strand_area + self._helium_area() + math.pi / 4 * spiral**2

    def _jacket_perimeter(self) -> float:
        return self.jacket_perimeter or _round_perimeter(self._cable_space())

    def check_parameters(self) -> None:
        if self.strand_diameter is None and self.wetted_perimeter is None:
            raise ParameterError(f"{self} needs its strand_diameter or its wetted_perimeter.")
        if self.helium_area is None and self.void_fraction is None:
            raise ParameterError(f"{self} needs its helium_area or its void_fraction.")
        if self.insulation_area is not None and self.jacket_area is None:
            raise ParameterError(f"{self} has insulation, and so needs the jacket_area beneath it.")
        given = self.given_arguments()
        for needed, others in NEEDED_BY.items():
            for name in others:
                if name in given and needed not in given:
                    raise ParameterError(f"{self} has a {name}, and so needs its {needed} too.")

    def result_paths(self) -> dict[str, str]:
        paths = {name: f"strands.{name}" for name in ("x", "T", "voltage", "resistance")}
        paths |= {"T_helium": "helium.T", "p": "helium.p_cell", "velocity": "helium.velocity"}
        for part in ("jacket", "insulation"):
            if getattr(self, f"{part}_area") is not None:
                paths[f"T_{part}"] = f"{part}.T"
        return paths

    def adjusted_scales(self, scales: ConductorScales) -> ConductorScales:
        in_helium = self._helium_area() * DENSE_HELIUM * max(scales.T_critical - scales.T_rest, 0)
        return replace(scales, stored_beside=in_helium)

    def quench_figures(self, read: Callable[[str], Any], t: Array) -> Iterator[QuenchFigure]:
        channels = ("helium", "channel") if self.channel_diameter else ("helium",)
        charge = np.sum([read(f"{channel}.charge") for channel in channels], axis=0)
        yield QuenchFigure("peak_pressure", max(float(np.max(read(f"{c}.p_cell"))) for c in channels), "Pa")
        expelled = float(charge[0] - np.min(charge))
        yield QuenchFigure("helium_expelled", expelled if expelled > ROUNDING * charge[0] else 0.0, "kg")


def spiral_friction(bore_share: float) -> tuple[tuple[float, float], ...]:
    """Pairs of (Re, f) on a spiral's bore, which is this share of its outer diameter.

    On the outer diameter, ITER's spiral of 8 by 10 mm has f = 0.36 Re^-0.038. The flow is laminar below
    the Reynolds number at which a tube of that bore would resist as much.
    """
    factor = 0.36 * bore_share ** (5 - 0.038)
    laminar = (64 / factor) ** (1 / (1 - 0.038))
    return tuple((Re, factor * Re**-0.038) for Re in np.geomspace(laminar, 1e9, 60).tolist())


def _round_perimeter(area: float) -> float:
    return math.sqrt(4 * math.pi * area)
