"""Cables that are assembled from the other parts."""

from .cable import CableInConduit
from .perforated import PerforatedWall

__all__ = ["CableInConduit", "PerforatedWall"]
