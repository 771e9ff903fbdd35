"""Electrical circuits."""

from .dump import DumpCircuit
from .passive import Capacitor, Ground, Inductor, Resistor
from .sources import CurrentSource, PowerSupply, VoltageSource
from .switches import Breaker, Diode

__all__ = [
    "Breaker",
    "Capacitor",
    "CurrentSource",
    "Diode",
    "DumpCircuit",
    "Ground",
    "Inductor",
    "PowerSupply",
    "Resistor",
    "VoltageSource",
]
