"""Electrical circuits."""

from .coupling import MutualInductance
from .dump import DumpCircuit
from .passive import Capacitor, Ground, Inductor, Resistor
from .sources import CurrentSource, PowerSupply, VoltageSource
from .switches import Breaker, Diode
from .two_pin import TwoPin

__all__ = [
    "Breaker",
    "Capacitor",
    "CurrentSource",
    "Diode",
    "DumpCircuit",
    "Ground",
    "Inductor",
    "MutualInductance",
    "PowerSupply",
    "Resistor",
    "TwoPin",
    "VoltageSource",
]
