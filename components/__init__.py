"""The standard library of components. Each is written in the public language, as a user's own would be."""

from . import (
    cables,
    conductors,
    control,
    electrical,
    flow,
    loops,
    superfluid,
    surfaces,
    thermal,
)
from .cables import *
from .conductors import *
from .control import *
from .electrical import *
from .flow import *
from .loops import *
from .superfluid import *
from .surfaces import *
from .thermal import *

__all__: list[str] = []
__all__ += cables.__all__
__all__ += conductors.__all__
__all__ += control.__all__
__all__ += electrical.__all__
__all__ += flow.__all__
__all__ += loops.__all__
__all__ += superfluid.__all__
__all__ += surfaces.__all__
__all__ += thermal.__all__
