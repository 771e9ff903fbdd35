"""Superconductors in their stabilisers."""

from .conductor import Conductor
from .tape import Tape

__all__ = ["Conductor", "Tape"]
