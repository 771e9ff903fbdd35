"""The questions that a user asks of a network."""

from cryonet.studies.basic.critical import CriticalHeatFlux, CriticalLoad
from cryonet.studies.basic.lifetime import Lifetime
from cryonet.studies.quench.stability import ConductorMargin, QuenchEnergy

__all__ = ["ConductorMargin", "CriticalHeatFlux", "CriticalLoad", "Lifetime", "QuenchEnergy"]
