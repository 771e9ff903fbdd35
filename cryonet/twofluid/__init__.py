"""The 2-D two-fluid model of He II in plane or axisymmetric ducts made of rectangles."""

from cryonet.twofluid.case import Case, konishi_duct
from cryonet.twofluid.chain import from_network
from cryonet.twofluid.field import Field
from cryonet.twofluid.geometry import Geometry, Rectangle, Section, Segment, SideHeater, duct, pipe
from cryonet.twofluid.grid import MAX_CELLS
from cryonet.twofluid.refinement import Refinement
from cryonet.twofluid.results import CriticalHeatFlux, EnergyBalance, Lifetime, Steady
from cryonet.twofluid.studies import critical_heat_flux, lifetime, steady
from cryonet.twofluid.transient import Transient

__all__ = [
    "MAX_CELLS",
    "Case",
    "CriticalHeatFlux",
    "EnergyBalance",
    "Field",
    "Geometry",
    "Lifetime",
    "Rectangle",
    "Refinement",
    "Section",
    "Segment",
    "SideHeater",
    "Steady",
    "Transient",
    "critical_heat_flux",
    "duct",
    "from_network",
    "konishi_duct",
    "lifetime",
    "pipe",
    "steady",
]
