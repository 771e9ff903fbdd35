"""Components that are made of components."""

from typing import Any

from cryonet.errors import ParameterError
from cryonet.language.component import Component
from cryonet.language.parameters import Option
from cryonet.network.network import Network


def _pairs(overrides: Any) -> tuple[tuple[str, Any], ...]:
    try:
        return tuple((str(path), value) for path, value in dict(overrides).items())
    except (TypeError, ValueError):
        raise ParameterError(f"give pairs of a path and a value, not {overrides!r}.") from None


class Subsystem(Component):
    """A component that declares ports and parameters, and builds its inside in `assemble`.

    Its parts are named by path, as in "pack.duct", and its own ports read like any other.
    `overrides` are pairs of a part's parameter and a value, as `Network.with_parameters` leaves them.
    """

    overrides = Option(
        (), convert=_pairs, structural=False, description="Values for its parts' parameters, by path."
    )

    def assemble(self, net: Network) -> None:
        """Add the parts to `net`, and join this subsystem's own ports to theirs."""
        raise NotImplementedError(f"{type(self).__name__} must define assemble(self, net).")

    def result_paths(self) -> dict[str, str]:
        """Its own results, each the path of a part's, as in `{"current": "coil.current"}`."""
        return {}

    def inside(self) -> Network:
        """The network of its parts, in which it stands itself for the world outside."""
        net = Network(self)
        self.assemble(net)
        for component in net.with_parameters(dict(self.overrides)) if self.overrides else ():
            if component.name != self.name:
                net.graph.nodes[component.name]["component"] = component
        return net
