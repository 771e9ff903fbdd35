"""Fields and inductances of turns, against published values and Biot and Savart's law."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import mu_0
from scipy.linalg import eigh

import cryonet as cn
from cryonet.correlations import (
    inductance_matrix,
    loop_field,
    loop_mutual_inductance,
    solenoid_central_field,
    turn_inductance,
    winding_field,
)

PANCAKE = 0.03 + 1e-4 * (np.arange(30) + 0.5)
ANGLES = np.linspace(0, 2 * np.pi, 4000, endpoint=False)


def mlec():
    """CERN's solenoid MLEC, from the package steam-nb-api: 14 layers of 121 turns."""
    radii, positions = np.meshgrid(0.09175 + 1.05e-3 * (np.arange(14) + 0.5), 1.65e-3 * np.arange(-60, 61))
    return radii.ravel(), positions.ravel(), 1.65e-3, 1.05e-3


def test_the_values_of_cfsem_and_pysoleno_for_two_loops():
    assert loop_field(0.1, 1, 0.05, 0.03) == approx((1.638712e-6, 6.035865e-6), rel=1e-6)
    assert loop_mutual_inductance(0.1, 0.15, 0.05) == approx(118.4650e-9, rel=1e-6, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_a_loop_obeys_biot_and_savart_and_neumann(seed):
    a, r, z = np.random.default_rng(seed).uniform([0.05, 0.01, -0.2], [0.2, 0.4, 0.2])
    distance = np.sqrt(a**2 + r**2 + z**2 - 2 * a * r * np.cos(ANGLES))
    field = [
        np.mean(mu_0 * a / 2 * part / distance**3) for part in (z * np.cos(ANGLES), a - r * np.cos(ANGLES))
    ]
    assert loop_field(a, 1, r, z) == approx(field, rel=1e-8, abs=0)
    neumann = np.mean(mu_0 * np.pi * a * r * np.cos(ANGLES) / distance)
    assert loop_mutual_inductance(a, r, z) == approx(neumann, rel=1e-8, abs=0)


def test_nothing_cancels_on_the_axis_or_far_away():
    Br, Bz = loop_field(0.1, 2, np.array([0, 1e-17]), 0.1)
    assert Br == approx(0, abs=1e-20) and Bz == approx(mu_0 * 0.01 / 0.02**1.5)
    assert loop_mutual_inductance(1e-3, 1e-3, 1e3) == approx(mu_0 * np.pi / 2 * 1e-21, rel=1e-9, abs=0)


def test_the_solenoid_mlec_against_pysoleno():
    Br, Bz = winding_field(*mlec(), current=100, r=[0, 0.05, 0.09175], z=[0, 0.08, 0])
    assert Br == approx([0, 0.12310, 0], abs=2e-5)
    assert Bz == approx([0.75685, 0.59984, 0.8626], rel=3e-4)
    assert solenoid_central_field(0.09175, 0.10645, 0.19965, 100 / 1.65e-3 / 1.05e-3) == approx(
        Bz[0], rel=1e-9
    )


@pytest.mark.slow
def test_the_inductance_of_mlec_against_pysoleno():
    assert inductance_matrix(*mlec()).sum() == approx(0.35884, rel=1e-3)


def test_the_field_within_a_long_winding_falls_evenly_to_zero():
    r = np.array([0.0, 0.01, 0.0113, 0.015, 0.02, 0.03])
    Bz = winding_field(0.015, 0, width=100, thickness=0.01, current=1e6, r=r, z=0)[1]
    assert Bz == approx(mu_0 * 1e4 * np.array([1, 1, 0.87, 0.5, 0, 0]), abs=1e-8)


def test_the_pancake_of_30_turns():
    matrix = inductance_matrix(PANCAKE, 0, 4e-3, 1e-4)
    assert matrix.sum() == approx(109.9e-6, rel=1e-3)
    assert np.diag(matrix) == approx(turn_inductance(PANCAKE, 4e-3, 1e-4), rel=2e-3)
    contacts = np.diag(7e-9 / (2 * np.pi * PANCAKE * 4e-3))
    assert eigh(matrix, contacts, eigvals_only=True)[-2:] == approx([0.0380, 0.4153], rel=5e-3)


def test_a_turn_cut_into_pieces_keeps_its_inductance():
    radii, positions = np.meshgrid(0.1 + 1e-4 * (np.arange(5) - 2), 2e-4 * (np.arange(30) - 14.5))
    pieces = inductance_matrix(radii.ravel(), positions.ravel(), 2e-4, 1e-4)
    assert pieces.mean() == approx(inductance_matrix(0.1, 0, 6e-3, 5e-4).item(), rel=3e-4)


@pytest.mark.parametrize("seed", range(5))
def test_close_tapes_have_a_positive_definite_matrix(seed):
    rng = np.random.default_rng(seed)
    bore, width, thickness = rng.uniform([0.01, 2e-3, 2e-5], [0.3, 12e-3, 2e-4])
    radii, positions = np.meshgrid(bore + thickness * np.arange(60), width * rng.uniform(1, 2) * np.arange(3))
    assert np.linalg.eigvalsh(inductance_matrix(radii.ravel(), positions.ravel(), width, thickness))[0] > 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: loop_field(0.1, 1, 0.1, 0), "infinite on itself"),
        (lambda: loop_field(-0.1, 1, 0, 0), "radius"),
        (lambda: loop_field(0.1, np.nan, 0, 0), "current"),
        (lambda: loop_mutual_inductance(0.1, 0.1, 0), "turn_inductance"),
        (lambda: turn_inductance(1e-3, 4e-3, 1e-4), "small beside its radius"),
        (lambda: inductance_matrix(PANCAKE, 0, width=1e-4, thickness=4e-3), "0 and 1 overlap"),
        (lambda: inductance_matrix(PANCAKE, [0, 1], 4e-3, 1e-4), "one for each turn"),
        (lambda: winding_field(PANCAKE, 0, 4e-3, 1e-4, current=[1, 2], r=0, z=0), "30 turns"),
        (lambda: solenoid_central_field(0.2, 0.1, 1, 1), "outer_radius"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(cn.ParameterError, match=cause):
        call()
