"""Components that are made of components."""

from cryonet.language.component import Component
from cryonet.network.network import Network


class Subsystem(Component):
    """A component that declares ports and parameters, and builds its inside in `assemble`.

    Its parts are named by path, as in "pack.duct", and its own ports read like any other.
    """

    def assemble(self, net: Network) -> None:
        """Add the parts to `net`, and join this subsystem's own ports to theirs."""
        raise NotImplementedError(f"{type(self).__name__} must define assemble(self, net).")

    def inside(self) -> Network:
        """The network of its parts, in which it stands itself for the world outside."""
        net = Network(self)
        self.assemble(net)
        return net
