"""The coolants, their wall laws, and the ports through which components meet them."""

from cryonet.media import pool, ports, quenchable, records, solid, stream, superfluid, walls
from cryonet.media.pool import *
from cryonet.media.ports import *
from cryonet.media.quenchable import *
from cryonet.media.records import *
from cryonet.media.solid import *
from cryonet.media.stream import *
from cryonet.media.superfluid import *
from cryonet.media.walls import *

__all__: list[str] = []
__all__ += pool.__all__
__all__ += ports.__all__
__all__ += quenchable.__all__
__all__ += records.__all__
__all__ += solid.__all__
__all__ += stream.__all__
__all__ += superfluid.__all__
__all__ += walls.__all__
