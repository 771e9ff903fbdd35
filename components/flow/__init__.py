"""Parts through which a fluid flows."""

from cryonet.components.flow.ends import Inlet, Outlet
from cryonet.components.flow.pipes import Pipe, Restriction
from cryonet.components.flow.upflow import UpflowChannel

__all__ = ["Inlet", "Outlet", "Pipe", "Restriction", "UpflowChannel"]
