"""Superconductors in their stabilisers."""

from cryonet.components.conductors.conductor import Conductor

__all__ = ["Conductor"]
