"""Runs that keep the mesh of an earlier one, so that their difference is that of their parameters alone."""

from typing import Any

from cryonet.network.flat import HeldMesh
from cryonet.network.network import Network
from cryonet.results.history import finest_meshes
from cryonet.results.solutions import Run, Solution
from cryonet.solvers.initialisation.axes import meshes_of


def on_mesh_of(network: Network, result: Any) -> Network:
    """A copy whose studies take the finest mesh that a state or a run has had, and do not adapt it."""
    if not isinstance(result, Solution):
        return network
    is_run = isinstance(result, Run)
    system = result._legs[-1].system if isinstance(result, Run) else result._system
    meshes = finest_meshes(result._legs) if isinstance(result, Run) else meshes_of(system)
    held = network.copy()
    held.graph.graph[HeldMesh] = HeldMesh(is_run, meshes, system.plan.met)
    return held


def cells_of(result: Any) -> int | None:
    """A number that changes if a component chooses its cells without a `Grid`, and takes one more."""
    return result._system.layout.size if hasattr(result, "_system") else None
