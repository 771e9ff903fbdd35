"""The standard library of components. Each is written in the public language, as a user's own would be."""

from cryonet.components.baths import Bath, Volume
from cryonet.components.ducts import Duct, Mouth
from cryonet.components.heated_duct import HeatedDuct
from cryonet.components.heaters import HeatedSurface, HeatedWire
from cryonet.components.orifice import Orifice
from cryonet.components.thermal import FixedTemperature, HeatSource, ThermalConductor, ThermalMass

__all__ = [
    "Bath",
    "Duct",
    "FixedTemperature",
    "HeatSource",
    "HeatedDuct",
    "HeatedSurface",
    "HeatedWire",
    "Mouth",
    "Orifice",
    "ThermalConductor",
    "ThermalMass",
    "Volume",
]
