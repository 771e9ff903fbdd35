"""Cells are laid to the size that is wanted, by one growth rule."""

import math

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import Bar, Contact, Inlet, Outlet, Pipe
from cryonet.mesh import GROWTH, CellSize, Mesh, Stretch
from cryonet.mesh.merging import adapted, finest


def random_stretches(random, length):
    starts = length * random.random(random.integers(1, 6))
    return [
        Stretch(
            x, x + length * random.choice([0, 0.1 * random.random()]), length * 10 ** random.uniform(-4, -1)
        )
        for x in starts
    ]


@pytest.mark.parametrize("seed", range(20))
def test_cells_are_as_fine_as_wanted_and_no_finer(seed):
    random = np.random.default_rng(seed)
    length, resolution = 10 ** random.uniform(-3, 3), random.choice([0.5, 1, 3])
    stretches = random_stretches(random, length)
    mesh = Mesh.fitted(CellSize.of(length, stretches), resolution)
    x = (mesh.x[:-1] + mesh.x[1:]) / 2
    wanted = np.min([w + GROWTH * np.abs(x - np.clip(x, a, b)) for a, b, w in stretches], axis=0)
    assert mesh.x[[0, -1]].tolist() == [0, length] and np.diff(mesh.x) == approx(mesh.dx, rel=1e-8)
    assert mesh.dx * resolution == approx(wanted, rel=0.1)
    assert np.abs(np.diff(np.log(mesh.dx))).max() <= 1.001 * GROWTH / resolution


@pytest.mark.parametrize("first", [1e-2, 1e-14])
def test_cells_grow_geometrically_from_either_end_however_fine(first):
    forward, backward = Mesh.graded(1, first, math.inf, 0.1), Mesh.graded(1, math.inf, first, 0.1)
    cells = math.ceil(math.log1p(0.1 / first) / 0.1)
    assert forward.dx[1:] / forward.dx[:-1] == approx([(1 + 0.1 / first) ** (1 / cells)] * (cells - 1))
    assert backward.dx[::-1] == approx(forward.dx, rel=1e-9, abs=0)


def test_nodes_lie_where_they_are_asked_for():
    mesh = Mesh.fitted(CellSize.of(1, [Stretch(0, 1, 0.1)]), nodes_at=[0.25])
    assert mesh.dx == approx([0.25 / 3] * 3 + [0.75 / 8] * 8) and 0.25 in mesh.x


def test_a_width_of_zero_is_refused():
    with pytest.raises(ValueError, match="must be positive"):
        CellSize.of(1, [Stretch(0, 1, 0)])


def around(place):
    return Mesh.fitted(CellSize.of(1, [Stretch(0, 1, 0.02), Stretch(place, place, 1e-3)]))


def width_at(mesh, x):
    return mesh.dx[np.searchsorted(mesh.x, x) - 1]


def test_a_merged_mesh_is_as_fine_as_each():
    assert width_at(finest([around(0.2), around(0.6)]), [0.2, 0.6, 0.9]) == approx(
        [1e-3, 1e-3, 0.02], rel=0.1
    )


def test_an_adapted_mesh_moves_its_fine_cells_and_keeps_the_other_nodes():
    old = around(0.1)
    new = adapted(old, around(0.4))
    assert width_at(new, 0.4) < 1.3e-3 and width_at(new, 0.1) > 0.01
    assert np.array_equal(new.x[new.x > 0.65], old.x[old.x > 0.65])
    assert adapted(old, around(0.1001)) is old


def line_of(loads):
    pipes = [Pipe(f"p{i}", length=40 / len(loads), diameter=0.01, heat_load=q) for i, q in enumerate(loads)]
    inlet = Inlet("inlet", fluid="Helium", T=4.5, mass_flow=0.005)
    state = cn.steady(cn.Network().chain(inlet, *pipes, Outlet("outlet", p=5e5)))
    return [state[f"{pipe.name}.x"].size for pipe in pipes], state["inlet.port.p"] - 5e5


def test_twenty_heated_pipes_have_the_cells_of_two_of_the_same_length():
    (few, drop), (many, same_drop) = line_of([1.0] * 2), line_of([1.0] * 20)
    assert sum(few) == sum(many) == 100 and same_drop == approx(drop, rel=1e-4)


def test_the_pipe_that_takes_most_of_the_heat_keeps_its_cells():
    assert line_of([0.01] * 9 + [10.0])[0] == [10] * 9 + [50]


def test_a_mesh_of_centred_cells_keeps_its_length_when_it_is_adapted():
    assert adapted(Mesh.of_cells(np.full(50, 0.02)), around(0.4)).length == approx(1)


def test_a_pipe_and_a_bar_that_touch_all_along_take_the_same_nodes():
    pipe, bar = Pipe("pipe", length=3, diameter=0.01), Bar("bar", length=3, area=1e-4, material="steel")
    inlet = Inlet("inlet", fluid="Helium", T=4.5, mass_flow=0.005)
    net = cn.Network().chain(inlet, pipe, Outlet("outlet", p=5e5))
    state = cn.steady(net.chain(pipe.wall, Contact("glue", conductance=100), bar.wall))
    assert np.array_equal(state["pipe.x"], state["bar.x"])
