"""Meshes: the cell size that a component wants, the cells that are laid to it, and their change in a run."""

from cryonet.mesh.feedback import SolutionSoFar
from cryonet.mesh.nodes import Mesh
from cryonet.mesh.spacing import GROWTH, CellSize, Stretch

__all__ = ["GROWTH", "CellSize", "Mesh", "SolutionSoFar", "Stretch"]
