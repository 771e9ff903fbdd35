"""Solids and superconductors from 1.8 to 300 K."""

from cryonet.materials.alloys import Aluminium1100, Aluminium6061, Brass, Ti6Al4V
from cryonet.materials.custom import Material
from cryonet.materials.measured import MeasuredSuperconductor, MgB2
from cryonet.materials.metals import Aluminium, Copper
from cryonet.materials.names import by_name
from cryonet.materials.niobium import Nb3Sn, NbTi
from cryonet.materials.rebco import REBCO
from cryonet.materials.scatter import set_points, without_scatter
from cryonet.materials.solid import Solid
from cryonet.materials.structural import G10, Polyimide, StainlessSteel, Stycast, manganin_conductivity
from cryonet.materials.superconductor import Superconductor
from cryonet.materials.tabulated import TabulatedSuperconductor
from cryonet.materials.tape_metals import Hastelloy, Silver

__all__ = [
    "G10",
    "REBCO",
    "Aluminium",
    "Aluminium1100",
    "Aluminium6061",
    "Brass",
    "Copper",
    "Hastelloy",
    "Material",
    "MeasuredSuperconductor",
    "MgB2",
    "Nb3Sn",
    "NbTi",
    "Polyimide",
    "Silver",
    "Solid",
    "StainlessSteel",
    "Stycast",
    "Superconductor",
    "TabulatedSuperconductor",
    "Ti6Al4V",
    "by_name",
    "manganin_conductivity",
    "set_points",
    "without_scatter",
]
