"""Factorisations against their matrices."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface
from cryonet.native.matching import heaviest_rows
from cryonet.solvers.linear import condensed
from cryonet.solvers.linear.factoriser import Factoriser
from cryonet.solvers.linear.factors import Factors
from cryonet.solvers.linear.sparse_lu import linear_solver


def random_matrix(rng, size):
    """It is not singular, but its large entries lie anywhere, and its rows have very different sizes."""
    strong = sparse.csc_array((rng.uniform(3, 4, size), (rng.permutation(size), np.arange(size))))
    weak = sparse.csc_array((rng.uniform(-1, 1, size), rng.integers(size, size=(2, size))), strong.shape)
    matrix = sparse.csc_array(sparse.diags_array(10 ** rng.uniform(-8, 8, size)) @ (strong + weak))
    matrix.sort_indices()
    return matrix


def assert_solves(factors, pattern, data):
    matrix = sparse.csc_array((data, pattern.indices, pattern.indptr), pattern.shape)
    x = np.linspace(1, 2, pattern.shape[0])
    assert factors.solve(matrix @ x) == approx(x, rel=1e-8)


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("size", [1, 2, 30, 2500])
@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_matrices_of_one_pattern(size, unit, is_compiled):
    rng = np.random.default_rng(size)
    matrix = random_matrix(rng, size)
    factoriser = Factoriser(matrix)
    for _ in range(3):
        data = unit * matrix.data * rng.uniform(0.8, 1.2, matrix.nnz)
        factors = factoriser(data, np.ones(size), is_compiled=is_compiled)
        assert_solves(factors, matrix, data)
        assert not (is_compiled and isinstance(factors, Factors))


@pytest.mark.parametrize("pivot", [0.0, 1e-14, 0j])
def test_pivots_that_fail_give_way_to_pivoting_and_then_to_new_pivots(pivot):
    pattern = sparse.csc_array(np.ones((2, 2)))
    factoriser, data = Factoriser(pattern, strong_diagonal=True), np.array([pivot, 1, 3, pivot])
    is_pivoted = []
    for _ in range(3):
        factors = factoriser(data, np.ones(2), is_compiled=True)
        assert_solves(factors, pattern, data)
        is_pivoted.append(isinstance(factors, Factors))
    assert is_pivoted == [True, True, False]


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("data", [[1, 1, 1, 1], [1, 0, 1, 0], [1, np.nan, 1, 2]])
def test_a_singular_matrix_raises(data, is_compiled):
    with pytest.raises(cn.SolverError, match="singular"):
        Factoriser(sparse.csc_array(np.ones((2, 2))))(
            np.array(data, float), np.ones(2), is_compiled=is_compiled
        )


def duct_grid(side):
    graph = nx.grid_2d_graph(side, side)
    for number, (_, _, edge) in enumerate(graph.edges(data=True)):
        edge["component"] = Duct(f"duct {number}", length=0.01, width=0.004, gap=0.001)
    graph.nodes[0, 0]["component"] = Bath("bath", T=1.8)
    graph.nodes[side // 2, side // 3]["component"] = HeatedSurface("heater", length=0.01, width=0.01)
    return cn.Network.from_graph(graph)


@pytest.mark.parametrize(("junctions", "residual"), [(0, 1e-5), (1000, 1e-5), (1000, -1)])
def test_taking_the_flows_out_changes_no_answer(monkeypatch, junctions, residual):
    whole = cn.critical_heat_flux(duct_grid(6)).value
    monkeypatch.setattr(condensed, "CONDENSED_SIZE", 0)
    monkeypatch.setattr(condensed, "COMPILED_JUNCTIONS", junctions)
    monkeypatch.setattr(condensed, "CONDENSED_RESIDUAL", residual)
    assert cn.critical_heat_flux(duct_grid(6)).value == approx(whole, rel=1e-8)


def test_a_large_grid_where_default_integers_have_32_bits(monkeypatch):
    """As with numpy 1 on Windows. The Jacobian's rows times its columns need more."""

    def narrowed(function):
        def call(*arguments, **options):
            array = function(*arguments, **options)
            return array.astype(np.int32) if array.dtype == np.int64 and "dtype" not in options else array

        return call

    result = cn.critical_heat_flux(duct_grid(75))
    for name in ("arange", "full"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))
    assert sum(result.shares.values()) == approx(1, rel=1e-6)


@pytest.mark.parametrize("size", [1, 2, 12, 30, 2500])
def test_the_steppers_lu_follows_entries_that_change_its_pivots(size):
    rng = np.random.default_rng(size)
    matrix = random_matrix(rng, size)
    system, factorise, solve = linear_solver(matrix, strong_diagonal=False, is_compiled=True)
    x = np.linspace(1, 2, size)
    for decades in (0, 0.1, 6, 6, 0):
        data = matrix.data * 10 ** rng.uniform(-decades, decades, matrix.nnz)
        changed = sparse.csc_array((data, matrix.indices, matrix.indptr), matrix.shape)
        system.entries[:], system.right_side[:] = data, changed @ x
        assert factorise() and solve()
        sizes = abs(changed).sum(axis=1) * np.abs(system.solution).max()  # Pivoting bounds it row by row.
        assert (np.abs(changed @ (system.solution - x)) <= 1e-7 * sizes).all()


@pytest.mark.parametrize("data", [[1, 1, 1, 1], [1, 0, 1, 0], [1, np.nan, 1, 2]])
def test_the_steppers_lu_refuses_a_singular_matrix_and_then_goes_on(data):
    system, factorise, solve = linear_solver(sparse.csc_array(np.ones((2, 2))), False, is_compiled=True)
    system.entries[:] = data
    assert not factorise()
    system.entries[:], system.right_side[:] = [0, 1, 2, 0], [4, 3]
    assert factorise() and solve() and system.solution == approx([3, 2])


@pytest.mark.parametrize("seed", range(20))
def test_the_first_pivots_have_the_largest_product(seed):
    random = np.random.default_rng(seed)
    sizes = 10 ** random.uniform(-12, 0, (40, 40)).round(seed % 3) * (random.random((40, 40)) < 0.1)
    sizes[random.permutation(40), np.arange(40)] = 1e-9
    matrix = sparse.csc_array(sizes)
    rows = heaviest_rows(matrix, matrix.data)
    costs = -np.log(sizes + 1e-300)
    assert sorted(rows) == list(range(40))
    assert costs[rows, np.arange(40)].sum() == pytest.approx(costs[linear_sum_assignment(costs)].sum())


def test_a_singular_pattern_has_no_pivots():
    matrix = sparse.csc_array([[1.0, 1, 1], [0, 0, 1], [0, 0, 1]])
    assert heaviest_rows(matrix, matrix.data) is None
