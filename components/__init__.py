"""The standard library of components. Each is written in the public language, as a user's own would be."""

from cryonet.components.baths import Bath, Volume
from cryonet.components.conductor import Conductor
from cryonet.components.ducts import Duct, Mouth
from cryonet.components.flow_ends import Inlet, Outlet
from cryonet.components.heated_duct import HeatedDuct
from cryonet.components.heaters import HeatedSurface, HeatedWire
from cryonet.components.orifice import Orifice
from cryonet.components.pipes import Pipe, Restriction
from cryonet.components.thermal import FixedTemperature, HeatSource, ThermalConductor, ThermalMass
from cryonet.components.upflow import UpflowChannel

__all__ = [
    "Bath",
    "Conductor",
    "Duct",
    "FixedTemperature",
    "HeatSource",
    "HeatedDuct",
    "HeatedSurface",
    "HeatedWire",
    "Inlet",
    "Mouth",
    "Orifice",
    "Outlet",
    "Pipe",
    "Restriction",
    "ThermalConductor",
    "ThermalMass",
    "UpflowChannel",
    "Volume",
]
