"""What the studies return."""

from cryonet.results.scalar import ScalarResult
from cryonet.results.solutions import EnergyBalance, Run, State

__all__ = ["EnergyBalance", "Run", "ScalarResult", "State"]
