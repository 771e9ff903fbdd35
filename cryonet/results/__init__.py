"""What the studies return."""

from cryonet.reports import ScalarResult
from cryonet.results.budget import HeatBudget
from cryonet.results.energy import EnergyBalance
from cryonet.results.solutions import Run, State
from cryonet.solvers.integration.trajectory import Event, Statistics

__all__ = ["EnergyBalance", "Event", "HeatBudget", "Run", "ScalarResult", "State", "Statistics"]
