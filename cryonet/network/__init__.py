"""Networks as users build them, and as the compiler reads them."""

from cryonet.network.network import Network
from cryonet.network.site import Site
from cryonet.network.subsystem import Subsystem

__all__ = ["Network", "Site", "Subsystem"]
