"""Walls that give heat to a still coolant, or take it from one."""

from .exchanger_tube import ExchangerTube
from .heaters import HeatedSurface, HeatedWire, Heater
from .wall import Wall

__all__ = ["ExchangerTube", "HeatedSurface", "HeatedWire", "Heater", "Wall"]
