"""A case made ready to solve, and the state that the solvers advance."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from cryonet.errors import ParameterError, did_you_mean
from cryonet.twofluid.blocks import Array
from cryonet.twofluid.case import Case
from cryonet.twofluid.field import Field
from cryonet.twofluid.grid import build_grid
from cryonet.twofluid.heat import Heat
from cryonet.twofluid.mesh import Mesh
from cryonet.twofluid.momentum import Momentum
from cryonet.twofluid.tables import Coefficients, Tables

MODELS = ("two-fluid", "gorter-mellink")


class State(NamedTuple):
    potential: Array  # In cells, W^3/m^5 above the bath.
    heat: Array  # In cells, J/m3 above the bath.
    q: Array  # On faces: the counterflow's heat flux.
    v: Array  # On faces: the mean velocity.
    pressure_gradient: Array  # On faces, divided by the density.


def check_arguments(case: Case, model: str) -> None:
    if not isinstance(case, Case):
        raise ParameterError(f"A 2-D study takes a Case(geometry, T_bath), not {type(case).__name__}.")
    if not isinstance(model, str) or model not in MODELS:
        raise ParameterError(
            f"model must be {' or '.join(map(repr, MODELS))}, not {model!r}.{did_you_mean(model, MODELS)}"
        )


class Problem:
    """`heat_flux` is the largest that a transient will meet; the grid resolves the layer that it heats."""

    def __init__(self, case: Case, model: str, heat_flux: float = 0.0, coarsening: float = 1.0) -> None:
        check_arguments(case, model)
        self.tables = Tables(case.helium, case.T_bath, viscous=model == "two-fluid")
        layer = self.tables.limit / heat_flux**3 if heat_flux else math.inf
        self.mesh = Mesh(build_grid(case, layer, coarsening), case.geometry.axisymmetric)
        self.heat = Heat(self.mesh)
        self.momentum = Momentum(self.mesh) if model == "two-fluid" else None
        #: From the mesh's areas and volumes to the whole geometry's.
        gap = case.geometry.gap
        self.depth = 2 * math.pi if gap is None else gap * (2 if self.mesh.grid.is_half else 1)
        # Below this share of the heater's flux, the Gorter-Mellink law is made linear.
        self.smoothing = 1e-3 * min(self.heat.heated_area / self.mesh.largest_section, 1)

    def check_heated_layer(self, heat_flux: float, remedy: str) -> None:
        """Raise unless five cells fit into the layer that this flux takes from the bath to the limit."""
        layer, cell = self.tables.limit / heat_flux**3, 2 * self.mesh.span[self.mesh.heated].max()
        if cell > layer / 5:
            raise ParameterError(
                f"The grid is too coarse for {heat_flux:g} W/m2, which heats a layer of only {layer:.3g} m: "
                f"the cells on the heater are {cell:.3g} m thick and may be {layer / 5:.3g} m. {remedy}"
            )

    def at_rest(self) -> State:
        cells, faces = np.zeros(self.mesh.cells), np.zeros(self.mesh.faces)
        return State(cells, cells, faces, faces, faces)

    def wall_potential(self, state: State) -> Array:
        return state.potential[self.mesh.heated_cells] + self.heat.wall_step(state.q)

    def properties(self, heat: Array) -> tuple[Coefficients, Array]:
        """The coefficients on the faces, and rho_n/rho in the cells."""
        rise = self.tables.rise_at(heat)
        return self.tables.coefficients_at(self.mesh.to_faces @ rise), self.tables.normal_fraction_at(rise)

    def field(self, state: State) -> Field:
        mesh, tables, grid = self.mesh, self.tables, self.mesh.grid
        at, _ = self.properties(state.heat)

        def on_grid(values: Array, parity: int = 1) -> Array:
            whole = np.zeros(grid.helium.shape)
            whole[grid.helium] = values
            return np.hstack([parity * whole[:, ::-1], whole]) if grid.is_half else whole

        def vector(values: Array) -> Array:
            return np.array([on_grid(mesh.to_cells @ (values * (mesh.handedness == s)), s) for s in (1, -1)])

        return Field(
            x=grid.x,
            y=np.r_[2 * grid.y[0] - grid.y[:0:-1], grid.y] if grid.is_half else grid.y,
            solid=on_grid(np.ones(mesh.cells)) == 0,
            T=tables.T_bath + on_grid(tables.rise_at(state.heat)),
            normal_velocity=vector(state.v + at.normal * state.q),
            superfluid_velocity=vector(state.v - at.superfluid * state.q),
            pressure=on_grid(tables.density * self._integrated(state.pressure_gradient)),
        )

    def _integrated(self, gradient: Array) -> Array:
        """The cell values that have this gradient, and a mean of zero on the open ends."""
        mesh = self.mesh
        values = np.zeros(mesh.cells)
        if gradient.any():
            operator = mesh.gradient[:, 1:]
            weighted = operator.T @ sparse.diags_array(mesh.volume)
            values[1:] = spsolve(
                (weighted @ operator).tocsc(), weighted @ gradient, permc_spec="MMD_AT_PLUS_A"
            )
        at_faces = mesh.to_faces @ values - mesh.inward * mesh.span * gradient
        return values - np.average(at_faces[mesh.open], weights=mesh.area[mesh.open])
