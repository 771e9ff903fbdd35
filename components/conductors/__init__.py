"""Superconductors in their stabilisers."""

from .conductor import Conductor
from .quench_heater import QuenchHeater
from .tape import Tape

__all__ = ["Conductor", "QuenchHeater", "Tape"]
