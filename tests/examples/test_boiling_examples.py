"""The examples of boiling and of hydrogen flow run, draw their plots and give the expected numbers."""

import math

import pytest
from pytest import approx

from cryonet.correlations.flow_boiling import dnb_heat_flux
from cryonet.correlations.pool_boiling import film_coefficient

pytestmark = pytest.mark.filterwarnings("error::cryonet.ValidityWarning")


def test_boiling_angle(run_example):
    by_angle = run_example("boiling_angle")
    assert [by_angle[angle][0] / 6118 for angle in (0, 90, 180)] == approx([1, 0.725, 0.229], abs=1e-3)
    for angle, (_, h) in by_angle.items():
        assert h == approx(film_coefficient("Helium", 101325, superheat=1e4 / h, angle=angle), rel=5e-3)


def test_dnb_velocity(run_example):
    fluxes = run_example("dnb_velocity")
    at_5_m_per_s = [fluxes[case][5] for case in ((0.008, 0), (0.008, 5), (0.012, 0))]
    assert at_5_m_per_s == approx([140510, 249015, 160989], rel=5e-3)


def test_manifold(run_example):
    unthrottled, throttled = run_example("manifold").values()
    G = unthrottled.state["narrow.port_a.m_flow"] / (math.pi / 4 * (0.006**2 - 0.0007**2))
    expected = dnb_heat_flux(0.006, 0.2, 0.0007, p=7e5, mass_flux=G, subcooling=29.014 - 26)
    assert (unthrottled.limited_by, unthrottled.value) == ("narrow", approx(expected, rel=2e-3))
    assert throttled.value > 1.15 * unthrottled.value
