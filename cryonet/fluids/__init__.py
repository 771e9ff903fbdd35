"""Properties of the coolants."""

from cryonet.fluids.helium import HeliumII

__all__ = ["HeliumII"]
