import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from cryonet.twofluid import Case, duct, pipe
from cryonet.twofluid.grid import build_grid
from cryonet.twofluid.linear import LinearSystem
from cryonet.twofluid.mesh import Mesh
from cryonet.twofluid.momentum import Momentum
from cryonet.twofluid.tables import Coefficients
from cryonet.twofluid.upwind import LimitedUpwind


@settings(derandomize=True, deadline=None, max_examples=20)
@given(size=st.integers(1, 60), seed=st.integers(0, 1000))
def test_linear_system_matches_a_dense_solve(size, seed):
    random = np.random.default_rng(seed)
    left, right = (sparse.csr_array(random.random((80, size)) < 0.04, dtype=float) for _ in range(2))
    identity = sparse.eye_array(size, format="csr")
    weights, b = random.normal(size=80), random.normal(size=size)
    dense = (left.T @ sparse.diags_array(weights) @ right).toarray()
    diagonal = np.abs(dense).sum(axis=1) + 1
    x = LinearSystem([(left, right), (identity, identity)]).solve([weights, diagonal], b)
    assert x == pytest.approx(np.linalg.solve(dense + np.diag(diagonal), b))


def test_stream_function_conserves_mass_and_can_circle_an_island():
    mesh = Mesh(build_grid(Case(duct([(2, 4), (1, 1, (-1, 1)), (2, 4)], 1), 1.8, cell_size=0.25)))
    v = mesh.stream @ np.random.default_rng(0).normal(size=mesh.stream.shape[1])
    assert np.abs(mesh.divergence @ v).max() < 1e-12
    assert not v[mesh.heated].any()
    through_holes = v[mesh.x_ids[10][mesh.x_ids[10] >= 0]].reshape(2, -1).sum(axis=1)
    assert abs(through_holes[0]) > 1e-3
    assert through_holes.sum() == pytest.approx(0, abs=1e-12)


def acceleration_error(cells):
    """Against the difference of Konishi's equations 8 and 9 as he writes them, for made-up smooth fields."""
    mesh = Mesh(build_grid(Case(duct([(1, 1, 0.5)], 1), 1.8, cell_size=1 / cells, mirror=False)))

    def fraction(x, y):
        return 0.4 + 0.2 * np.sin(x + 2 * y)

    def mean(x, y):  # Without divergence.
        return np.array([np.sin(2 * x) * np.cos(2 * y), -np.cos(2 * x) * np.sin(2 * y)])

    def relative(x, y):
        return np.array([1 + x * y + y**2, np.cos(3 * x) - y])

    def normal(x, y):
        return mean(x, y) + (1 - fraction(x, y)) * relative(x, y)

    def superfluid(x, y):
        return mean(x, y) - fraction(x, y) * relative(x, y)

    def momentum_flux(x, y):
        n, s = normal(x, y), superfluid(x, y)
        return fraction(x, y) * n[:, None] * n + (1 - fraction(x, y)) * s[:, None] * s

    def grad(f, h=1e-4):
        return lambda x, y: np.array([f(x + h, y) - f(x - h, y), f(x, y + h) - f(x, y - h)]) / (2 * h)

    def viscous(x, y):
        second = grad(grad(normal))(x, y)
        return np.einsum("iij...->j...", second) + np.einsum("jii...->j...", second) / 3

    def inertial(x, y):
        advection = np.einsum("i...,ij...->j...", superfluid(x, y), grad(superfluid)(x, y))
        kinetic = fraction(x, y) / 2 * grad(lambda x, y: (relative(x, y) ** 2).sum(axis=0))(x, y)
        return advection - kinetic - np.einsum("iij...->j...", grad(momentum_flux)(x, y))

    ends = [np.array(np.divmod(node, cells + 1)) / cells for node in (mesh.low_node, mesh.high_node)]
    x, y = (ends[0] + ends[1]) / 2

    def on_faces(f):
        return np.where(mesh.handedness > 0, *f(x, y))

    centres = (np.array(np.divmod(np.arange(mesh.cells), cells)) + 0.5) / cells
    at = Coefficients(1 - fraction(x, y), fraction(x, y), 0 * x, 1 + 0 * x)
    momentum = Momentum(mesh)
    forces = momentum.forces(on_faces(mean), momentum.counterflow(on_faces(relative), at), fraction(*centres))
    inside = np.maximum(abs(x - 0.5), abs(y - 0.5)) < 0.35
    pairs = (forces.inertial, on_faces(inertial)), (forces.viscous, on_faces(viscous))
    return np.array([np.abs(ours - exact)[inside].mean() / np.abs(exact).mean() for ours, exact in pairs])


def test_accelerations_converge_to_the_papers_equations():
    coarse, fine = acceleration_error(60), acceleration_error(120)
    assert fine.max() < 0.01
    assert np.log2(coarse / fine) == pytest.approx([2, 2], abs=0.2)


def ring_vortex_errors(cells):
    """Of advection and of the viscous term round an axis, for the stream function r^2 sin(2x) e^-r^2."""
    mesh = Mesh(build_grid(Case(pipe([(1, 2)]), 1.8, cell_size=1 / cells)), axisymmetric=True)
    ends = [np.array(np.divmod(node, cells + 1)) / cells for node in (mesh.low_node, mesh.high_node)]
    x, r = (ends[0] + ends[1]) / 2

    def velocity(x, r):
        return 2 * np.exp(-(r**2)) * np.array([(1 - r**2) * np.sin(2 * x), -r * np.cos(2 * x)])

    h, here = 1e-4, velocity(x, r)
    ahead, behind, outer, inner = (velocity(x + a, r + b) for a, b in ((h, 0), (-h, 0), (0, h), (0, -h)))
    d_dx, d_dr = (ahead - behind) / (2 * h), (outer - inner) / (2 * h)
    laplacian = (ahead + behind + outer + inner - 4 * here) / h**2 + d_dr / r - [[0], [1]] * here / r**2
    v, advection, viscous = (
        np.where(mesh.handedness > 0, *vector)
        for vector in (here, here[0] * d_dx + here[1] * d_dr, laplacian)
    )

    momentum, one = Momentum(mesh), np.ones(mesh.faces)
    at_rest = momentum.counterflow(0 * one, Coefficients(one, one, one, one))
    flow, jumps = mesh.link_flow @ v, mesh.link_difference @ v
    upwinding = np.abs(flow) / 2 * jumps - flow * mesh.link_upwind.correction(jumps, flow)
    pairs = (
        (mesh.share @ (flow * jumps) + mesh.exchange @ upwinding, advection),
        (momentum.forces(v, at_rest, np.ones(mesh.cells)).viscous, viscous),
    )
    inside = (abs(x - 0.5) < 0.35) & (r < 0.85)
    return np.array([np.average(abs(a - b)[inside], weights=mesh.volume[inside]) for a, b in pairs])


def test_advection_and_viscosity_round_an_axis_converge_at_second_order():
    assert np.log2(ring_vortex_errors(30) / ring_vortex_errors(60)) == pytest.approx([2, 2], abs=0.25)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(seed=st.integers(0, 1000))
def test_limited_upwinding_is_exact_on_a_line_and_makes_no_new_extremum(seed):
    random, index = np.random.default_rng(seed), np.arange(20)
    widths = np.cumprod(random.uniform(0.8, 1.25, 21))
    centres, flow = np.cumsum(widths) - widths / 2, random.normal(size=20)
    upwind = LimitedUpwind(index, index + 1, 0 * index, widths[:-1] / 2, widths[1:] / 2)

    def between(values):
        return np.where(flow > 0, values[:-1], values[1:]) + upwind.correction(np.diff(values), flow)

    assert between(centres)[1:-1] == pytest.approx(np.cumsum(widths)[1:-2])
    values = random.normal(size=21)
    assert ((between(values) - values[:-1]) * (between(values) - values[1:]) <= 0).all()
