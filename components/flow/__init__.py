"""Parts through which a fluid flows."""

from .ends import Inlet, Outlet
from .pipes import Pipe
from .restriction import Restriction
from .upflow import UpflowChannel

__all__ = ["Inlet", "Outlet", "Pipe", "Restriction", "UpflowChannel"]
