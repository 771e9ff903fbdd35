"""The parts of closed loops."""

from .pump import Pump
from .relief import ReliefValve
from .tank import Tank
from .valve import Valve

__all__ = ["Pump", "ReliefValve", "Tank", "Valve"]
