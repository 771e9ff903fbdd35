"""Solids and superconductors from 1.8 to 300 K."""

from cryonet.materials.custom import Material
from cryonet.materials.measured import MeasuredSuperconductor, MgB2
from cryonet.materials.metals import Aluminium, Copper
from cryonet.materials.names import by_name
from cryonet.materials.niobium import Nb3Sn, NbTi
from cryonet.materials.solid import Solid
from cryonet.materials.structural import G10, Polyimide, StainlessSteel, manganin_conductivity
from cryonet.materials.superconductor import Superconductor

__all__ = [
    "G10",
    "Aluminium",
    "Copper",
    "Material",
    "MeasuredSuperconductor",
    "MgB2",
    "Nb3Sn",
    "NbTi",
    "Polyimide",
    "Solid",
    "StainlessSteel",
    "Superconductor",
    "by_name",
    "manganin_conductivity",
]
