"""Walls that give heat to a still coolant."""

from cryonet.components.surfaces.heaters import HeatedSurface, HeatedWire

__all__ = ["HeatedSurface", "HeatedWire"]
