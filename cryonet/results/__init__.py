"""What the studies return."""

from cryonet.reports import ScalarResult
from cryonet.results.solutions import EnergyBalance, Run, State

__all__ = ["EnergyBalance", "Run", "ScalarResult", "State"]
