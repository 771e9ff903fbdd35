"""Parts through which a fluid flows."""

from .channel import Channel
from .ends import Inlet, Outlet
from .in_stream import InStream
from .pipes import Pipe
from .restriction import Restriction
from .upflow import UpflowChannel

__all__ = ["Channel", "InStream", "Inlet", "Outlet", "Pipe", "Restriction", "UpflowChannel"]
