"""A layer of He II across each node of a long wall, between it and the helium that carries heat away."""

from collections.abc import Iterator
from typing import Any

from cryonet.components.superfluid.mesh import Array
from cryonet.components.surfaces.kapitza import KapitzaWall
from cryonet.language import CoolantNodes, Dimension, Eq, Hint, Setting, Superfluid, Variable, der


class WallLayers(KapitzaWall):
    """The base of walls with `cells + 1` nodes along them. The layers' quantities are per area of wall."""

    cells = Dimension()
    layers = Dimension()
    layer = CoolantNodes((cells + 1, layers + 1), optional=True)
    layer_flux = Variable("W/m^2", (cells + 1, layers + 1), optional=True)  # Into each node of the layer.
    layer_length = Setting("m", layers)
    layer_volume = Setting("m", layers)
    q_critical = Setting("W/m^2")

    def layer_settings(self, coolant: Superfluid, lengths: Array, volumes: Array) -> dict[str, Any]:
        """The last of the `volumes` is left out: that node belongs to the helium beyond."""
        return self.wall_settings(coolant) | {
            "layers": lengths.size,
            "layer_length": lengths,
            "layer_volume": volumes[:-1],
            "q_critical": (coolant.Phi_scale / lengths.sum()) ** (1 / 3),
        }

    def layer_equations(self, from_wall: Any, beyond: Any) -> Iterator[Eq]:
        """What passes through to the helium `beyond` is `layer_flux[:, -1]`."""
        layer, flux = self.layer, self.layer_flux
        yield Eq(flux[:, 0], from_wall)
        yield Eq(layer[:, -1].T, beyond.T)
        yield self.counterflow(flux[:, 1:], layer[:, :-1], layer[:, 1:], self.layer_length, self.q_critical)
        yield Eq(self.layer_volume * der(layer[:, :-1].H), flux[:, :-1] - flux[:, 1:])

    def layer_energy(self, wall_area: Any) -> Any:
        return wall_area * self.layer_volume * self.layer[:, :-1].H

    def layer_hint(self) -> Hint:
        return Hint(self.layer_flux, scale=self.q_critical)
