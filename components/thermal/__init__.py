"""Solids, and what heats and cools them."""

from .bar import Bar
from .contact import Contact
from .cryocoolers import Cryocooler, TwoStageCryocooler
from .lumped import FixedTemperature, HeatSource, Radiation, ThermalConductor, ThermalMass

__all__ = [
    "Bar",
    "Contact",
    "Cryocooler",
    "FixedTemperature",
    "HeatSource",
    "Radiation",
    "ThermalConductor",
    "ThermalMass",
    "TwoStageCryocooler",
]
