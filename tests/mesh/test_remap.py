"""Values keep their integral, their bounds and their order of accuracy on another mesh."""

import numpy as np
import pytest
from pytest import approx

from cryonet.mesh import CellSize, Mesh, Stretch
from cryonet.mesh.merging import adapted
from cryonet.mesh.remap import Remap


def around(place, resolution=1):
    return Mesh.fitted(CellSize.of(1, [Stretch(0, 1, 0.03), Stretch(place, place, 2e-3)]), resolution)


def between(old, new):
    return Remap(old, old.x.size, new, new.x.size)


@pytest.mark.parametrize("seed", range(10))
def test_a_front_keeps_its_integral_and_its_bounds(seed):
    before, after, front = np.random.default_rng(seed).random(3)
    old = around(before)
    new = adapted(old, around(after))
    values = np.column_stack([4 + 100 * (old.x < front), np.tanh((old.x - front) / 0.02)])
    remapped, _ = between(old, new).conserving(values)
    assert new.node_length @ remapped == approx(old.node_length @ values, rel=1e-12, abs=1e-13)
    slack = 1e-6 * np.ptp(values, axis=0)
    assert (remapped >= values.min(axis=0) - slack).all() and (remapped <= values.max(axis=0) + slack).all()
    assert remapped[[0, -1]] == approx(values[[0, -1]], rel=1e-12)


def test_cells_that_stay_keep_their_values():
    old = around(0.1)
    new, values = adapted(old, around(0.2)), np.random.default_rng(0).random(old.x.size)
    assert between(old, new).conserving(values)[0][new.x > 0.6] == approx(values[old.x > 0.6], rel=1e-12)


def test_a_smooth_profile_is_remapped_at_second_order():
    def error(resolution):
        old, new = around(0.2, resolution), around(0.7, resolution)
        return np.abs(between(old, new).conserving(np.exp(3 * old.x))[0] - np.exp(3 * new.x)).max()

    assert error(4) < error(1) / 12


def test_amounts_are_shared_out_by_overlap():
    old, new = around(0.2), around(0.7)
    assert between(old, new).linear(3 * old.node_length, "W") == approx(3 * new.node_length)
