"""The laws by which a wall gives heat to a coolant."""

from cryonet.media.walls.boiling import BoilingWall, TransientBoilingWall, boiling_wall_law
from cryonet.media.walls.boiling_tables import film_branch
from cryonet.media.walls.choice import DirectContact, FixedCoefficient, Insulated, wall_law_at
from cryonet.media.walls.law import CoolingScales, WallLaw
from cryonet.media.walls.solid_layer import SolidLayer, mesh_through
from cryonet.media.walls.spreading import GROWTH, Layer, first_width, level_records, room_to_spread
from cryonet.media.walls.superfluid import KapitzaWall, LayeredWall
from cryonet.media.walls.superfluid_setup import layered_wall, open_length, superfluid_wall_law
from cryonet.media.walls.surface import Surface, TransientCooling, surface_option, transient_cooling_option

__all__ = [
    "GROWTH",
    "BoilingWall",
    "CoolingScales",
    "DirectContact",
    "FixedCoefficient",
    "Insulated",
    "KapitzaWall",
    "Layer",
    "LayeredWall",
    "SolidLayer",
    "Surface",
    "TransientBoilingWall",
    "TransientCooling",
    "WallLaw",
    "boiling_wall_law",
    "film_branch",
    "first_width",
    "layered_wall",
    "level_records",
    "mesh_through",
    "open_length",
    "room_to_spread",
    "superfluid_wall_law",
    "surface_option",
    "transient_cooling_option",
    "wall_law_at",
]
