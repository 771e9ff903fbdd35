"""What the studies return."""

from cryonet.results.solutions import EnergyBalance, Run, State

__all__ = ["EnergyBalance", "Run", "State"]
