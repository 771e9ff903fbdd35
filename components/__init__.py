"""The standard library of components. Each is written in the public language, as a user's own would be."""

from cryonet.components import (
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
from cryonet.components.cables import *
from cryonet.components.conductors import *
from cryonet.components.control import *
from cryonet.components.electrical import *
from cryonet.components.flow import *
from cryonet.components.loops import *
from cryonet.components.superfluid import *
from cryonet.components.surfaces import *
from cryonet.components.thermal import *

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
