"""The examples by job: the title of each, and how to get its network from the names in its script."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import NamedTuple

from cryonet import Network


class Example(NamedTuple):
    name: str
    title: str
    network: Callable[[SimpleNamespace], Network] | None = lambda script: script.network


JOBS = {
    "Heat limits in He II": [
        Example("konishi_duct", "A duct with an orifice", lambda s: s.duct_with_orifice(0.048)),
        Example(
            "winding_pack",
            "The bottleneck of a winding pack",
            lambda s: s.winding_pack(s.LAYOUTS["chimneys"]),
        ),
        Example("cavity_chimney", "A cavity's chimney", lambda s: s.cavity()),
        Example("lhc_cell", "Beam loss in a cell of the LHC", lambda s: s.lhc_cell()),
        Example("quadrupole_cooling_holes", "A quadrupole's cooling holes"),
        Example("two_fluid_orifice", "Orifices in two dimensions", None),
    ],
    "Boiling": [
        Example("boiling_angle", "A tilted plate in He I", lambda s: s.plate_in_bath(0)),
        Example("dnb_velocity", "A wire in flowing hydrogen", lambda s: s.wire_in_channel(0.008, 5, 5)),
        Example("manifold", "Boiling channels in parallel", lambda s: s.manifold(s.LOSSES)),
        Example("thermosiphon", "A helium thermosiphon", lambda s: s.thermosiphon(1)),
    ],
    "Cool-downs and circuits": [
        Example("cryocooled_magnet", "A cryocooled magnet", lambda s: s.cryostat(100)),
        Example("claudet_bath", "A Claudet bath"),
        Example("two_kelvin_circuit", "A 2 K circuit"),
        Example("supercritical_loop", "A loop of supercritical helium", lambda s: s.loop()),
        Example("hydrogen_tank", "A tank of liquid hydrogen"),
    ],
    "Stability": [
        Example("lhc_strand", "A strand's quench energy", lambda s: s.strand(1.9, 1.0)),
        Example("lhc_cable_limit", "A cable's quench limit"),
        Example(
            "conductor_behind_orifice", "A conductor behind an orifice", lambda s: s.behind_orifice(0.02)
        ),
        Example("wire_in_hydrogen", "An MgB2 wire in hydrogen", lambda s: s.wire_in_channel(1)),
        Example("tape_in_hydrogen", "A REBCO tape in hydrogen", lambda s: s.tape_in_channel(100)),
    ],
    "Quench and protection": [
        Example("solenoid_quench", "A solenoid's quench and dump", lambda s: s.solenoid()),
        Example("w7x_quench", "A quench in a cable-in-conduit conductor", lambda s: s.conductor()),
        Example("no_insulation_pancake", "A pancake without insulation"),
    ],
    "Design and measurement": [
        Example("winding_pack_widths", "The best channel widths", lambda s: s.net),
        Example("konishi_design_value", "A design value from uncertain inputs", lambda s: s.net),
        Example("kapitza_fit", "Fitting a Kapitza coefficient", lambda s: s.net),
    ],
}
