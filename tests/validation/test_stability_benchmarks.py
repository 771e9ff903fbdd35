"""Conductors in networks against closed forms, a separate solver's values, and Verweij's LHC margins."""

import math

import pytest
from conductors import CRITICAL_CURRENT, ENERGY_UNIT, LENGTH_UNIT, TIME_UNIT, ideal, in_bath, lhc_strand

import cryonet as cn

SPEED_UNIT = LENGTH_UNIT / TIME_UNIT
# As wide as the benchmark's Gaussian of variance 0.002, and all but instant.
POINT_PULSE = {"length": math.sqrt(12 * 0.002) * LENGTH_UNIT, "duration": 1e-4 * TIME_UNIT}


@pytest.mark.parametrize("alpha", [10, 3])
def test_recovery_currents_are_stekly_s_and_maddock_s(alpha):
    found = cn.recovery_current(ideal(0.5, alpha))
    assert found.stekly / CRITICAL_CURRENT == pytest.approx(alpha**-0.5, rel=0.01)
    assert found.value / CRITICAL_CURRENT == pytest.approx(
        (math.sqrt(1 + 8 * alpha) - 1) / (2 * alpha), rel=0.01
    )


@pytest.mark.parametrize(("share", "speed"), [(0.35, -0.77177), (0.5, 0.89175), (0.7, 2.25421)])
def test_velocities_with_current_sharing(share, speed):
    assert cn.propagation_velocity(ideal(share)).value / SPEED_UNIT == pytest.approx(speed, rel=0.02)


@pytest.mark.parametrize("share", [0.35, 0.5, 0.7])
def test_velocities_with_a_step_in_heating(share):
    y = (1 - share / 2) / (10 * share**2)
    found = cn.propagation_velocity(ideal(share, sharing=False)).value / SPEED_UNIT
    assert found == pytest.approx((1 - 2 * y) / math.sqrt(y * (1 - y)), rel=0.02)


def test_a_front_stands_still_at_maddock_s_current():
    assert abs(cn.propagation_velocity(ideal(0.4)).value) < 0.01 * SPEED_UNIT


@pytest.mark.parametrize(("sharing", "energy"), [(True, 1.61), (False, 1.51)])
def test_minimum_quench_energy(sharing, energy):
    found = cn.minimum_quench_energy(ideal(0.5, sharing=sharing), **POINT_PULSE)
    assert found.value / ENERGY_UNIT == pytest.approx(energy, rel=0.05)
    assert found.transients <= 12


@pytest.mark.parametrize(
    ("share", "computed", "published"), [(1.0, (1.79, 2330), (2, 2e3)), (0.5, (5.14, 17600), (5, 16e3))]
)
@pytest.mark.filterwarnings("ignore:.*wire correlation was tested")
def test_lhc_margins(share, computed, published):
    net = in_bath(lhc_strand(current=share * 11850 / 28, field=share * 8.6))
    found = cn.temperature_margin(net).value, cn.enthalpy_margin(net).value
    assert found == pytest.approx(computed, rel=0.005)
    assert found == pytest.approx(published, rel=0.25)


def test_the_dry_lhc_strand_runs_at_the_adiabatic_estimate():
    assert cn.propagation_velocity(in_bath(lhc_strand(wetted_fraction=0))).value == pytest.approx(38, rel=0.1)
