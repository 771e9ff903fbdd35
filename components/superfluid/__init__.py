"""Baths, and the passages through which He II carries heat."""

from cryonet.components.superfluid.baths import Bath, Volume
from cryonet.components.superfluid.ducts import Duct, Mouth
from cryonet.components.superfluid.heated_duct import HeatedDuct
from cryonet.components.superfluid.orifice import Orifice

__all__ = ["Bath", "Duct", "HeatedDuct", "Mouth", "Orifice", "Volume"]
