"""A layer of solid on a wall: insulation, a coating, or the glue under a heater."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.language import Dimension, Eq, Hint, Lookup, Mesh, Setting, Submodel, Variable, der
from cryonet.media.solid import SolidTables
from cryonet.mesh import GROWTH

# In s: the cell at either face is as deep as heat diffuses in this time.
SHORTEST_TIME = 1e-6
# The layer is repeated at each node of a conductor, so its cells grow this many times faster than others.
COARSENESS = 4
# As a share of the thickness: the cells at the faces are at least and at most this deep.
FINEST_CELL, COARSEST_CELL = 1e-4, 0.2


def mesh_through(
    tables: SolidTables, thickness: float, T: float, resolution: float = 1.0, cells: int | None = None
) -> Mesh:
    """Cells through a solid at about this temperature, which are fine at both faces."""
    diffusivity = float(tables.mean("conductivity", T) / tables.mean("heat_capacity", T))
    first = min(
        max(math.sqrt(diffusivity * SHORTEST_TIME), FINEST_CELL * thickness), COARSEST_CELL * thickness
    )
    first /= resolution
    return Mesh.graded(thickness, first, first, COARSENESS * GROWTH / resolution, cells)


class SolidLayer(Submodel):
    """Conduction and storage through its depth, from a body at `T_inner` to its own outer face.

    Fluxes and energies are per area of that face. Each cell has its node at its outer end.
    """

    depths = Dimension()
    enthalpy = Variable("J/m^3", depths, guess=0, description="At each depth, from the inner face outward.")
    inflow = Variable("W/m^2", depths, description="The flux into each node from the inner side.")
    resistance = Setting("m", depths)  # The thickness of a flat cell with the same resistance.
    volume = Setting("m", depths)
    enthalpy_scale = Setting("J/m^3")
    temperature, conduction = Lookup(), Lookup()

    @classmethod
    def of(
        cls,
        tables: SolidTables,
        thickness: float,
        T_warm: float,
        *,
        radius: float | None = None,
        resolution: float = 1.0,
        cells: int | None = None,
    ) -> "SolidLayer":
        """A flat layer or, around a body of this `radius`, a tube. `T_warm` is typical of a run."""
        T_warm = max(T_warm, 1.05 * tables.T_rest)
        x = mesh_through(tables, thickness, T_warm, resolution, cells).x
        faces = np.concatenate([[0.0], (x[1:-1] + x[2:]) / 2, [thickness]])
        if radius is None:
            resistance, volume = np.diff(x), np.diff(faces)
        else:
            outer = radius + thickness
            resistance = outer * np.diff(np.log1p(x / radius))
            volume = np.diff(faces * (radius + faces / 2)) / outer
        return cls(
            depths=volume.size,
            resistance=resistance,
            volume=volume,
            enthalpy_scale=float(tables.mean("heat_capacity", T_warm)) * (T_warm - tables.T_rest),
            temperature=tables.temperature,
            conduction=tables.conduction,
        )

    def H_outer(self) -> Any:
        return self.enthalpy[..., -1]

    def T_outer(self) -> Any:
        return self.temperature(self.H_outer())

    def flux_in(self, T_inner: Any) -> Any:
        """What it takes from the body."""
        return (self.conduction(T_inner) - self._integral(self.enthalpy[..., 0])) / self.resistance[0]

    def equations(self, T_inner: Any, flux_out: Any) -> Iterator[Eq]:
        H, inflow = self.enthalpy, self.inflow
        drop = self._integral(H[..., :-1]) - self._integral(H[..., 1:])
        yield Eq(inflow[..., 0], self.flux_in(T_inner))
        yield Eq(inflow[..., 1:], drop / self.resistance[1:])
        yield Eq(self.volume[:-1] * der(H[..., :-1]), inflow[..., :-1] - inflow[..., 1:])
        yield Eq(self.volume[-1] * der(H[..., -1]), inflow[..., -1] - flux_out)

    def stored_energy(self) -> Any:
        """In J/m^2."""
        return self.volume * self.enthalpy

    def hints(self) -> Iterator[Hint]:
        yield Hint(self.enthalpy, scale=self.enthalpy_scale)

    def _integral(self, H: Any) -> Any:
        return self.conduction(self.temperature(H))
