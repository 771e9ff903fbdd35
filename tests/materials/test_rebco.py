"""The REBCO surface, measured tables of critical current, and users' constants for NbTi and Nb3Sn."""

import pickle

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.materials import REBCO, MeasuredSuperconductor, Nb3Sn, NbTi, TabulatedSuperconductor

# (T, B, angle, A/mm). Wimbush, Strickland and Pantoja, doi:10.6084/m9.figshare.4256624.v3, CC BY 4.0.
MEASURED = [
    *[(20, 1.5, 0, 247.8), (20, 3, 0, 171.3), (20, 5, 0, 118.8), (20, 8, 0, 77.0)],
    *[(20, 1.5, 90, 380.0), (20, 3, 90, 357.5), (20, 5, 90, 340.8)],
    *[(40, 1.5, 0, 113.6), (40, 3, 0, 79.9), (40, 5, 0, 56.5), (40, 8, 0, 35.7)],
    *[(40, 1.5, 90, 145.7), (40, 3, 90, 129.2), (40, 5, 90, 118.2), (40, 8, 90, 106.3)],
]
TABLE = TabulatedSuperconductor(MEASURED, "REBCO")


@pytest.mark.parametrize(
    ("T", "B", "listed"),
    [(4.2, 10, [39.77, 118.1, 229.9]), (20, 20, [13.38, 18.07, 109.2]), (77, 1, [4.652, 4.733, 6.695])],
)
def test_the_surface_against_steam(T, B, listed):
    assert REBCO().critical_current_density(T, B, [0, 80, 90]) / 1e9 == approx(listed, rel=5e-4)
    assert REBCO().critical_current_density(T, B, [180, 100, -90]) / 1e9 == approx(listed, rel=5e-4)


def test_the_surface_is_bounded_at_zero_field_and_ends_at_4_7_tesla_in_nitrogen():
    s = (1 - (77 / 93) ** 1.4) ** 4.45 + 0.1 * (1 - 77 / 93)
    limit = 68.3e12 / 250 * s**0.63  # Of J_ab. J_c would diverge.
    assert REBCO().critical_current_density(77, 0, warn=False) == approx(limit, rel=0.015)
    assert REBCO(90).critical_current_density(77, 4.5) > 0 == REBCO(90).critical_current_density(77, 4.8)


def test_scaling_meets_the_measured_point_at_its_angle():
    tape = REBCO(angle=90).scaled_to(critical_current=600, area=4e-9, T=20, B=5)
    assert tape.critical_current(20, 5, 4e-9) == approx(600)
    assert tape.at_angle(0).scale == tape.scale


@pytest.mark.parametrize("superconductor", [REBCO(), TABLE], ids=["surface", "table"])
def test_the_current_falls_with_temperature_and_sharing_inverts_it(superconductor):
    random = np.random.default_rng(1)
    for B, angle, T in random.uniform((0.2, -90, 21), (15, 180, 55), (12, 3)):
        tape = superconductor.at_angle(angle)
        currents = tape.critical_current(np.linspace(2, 100, 200), B, 4e-9, warn=False)
        assert (np.diff(currents) <= 1e-9).all() and currents[-1] == 0
        current = tape.critical_current(T, B, 4e-9, warn=False)
        assert tape.sharing_temperature(current, B, 4e-9, warn=False) == approx(T, rel=1e-6)


def test_a_table_gives_its_own_points():
    for T, B, angle, current in MEASURED:
        assert TABLE.at_angle(angle).critical_current(T, B) == approx(current)
    assert pickle.loads(pickle.dumps(TABLE)) == TABLE


def test_a_table_follows_the_surface_that_it_was_sampled_from():
    wire = NbTi()
    points = [(T, B, wire.critical_current(T, B, 1e-6)) for T in (2, 3, 4, 5) for B in (3, 4, 5, 6)]
    table = TabulatedSuperconductor(points, wire)
    assert table.critical_current(3.5, 4.5) == approx(wire.critical_current(3.5, 4.5, 1e-6), rel=0.01)
    with pytest.warns(cn.ValidityWarning, match="holds from 2 to 5 K"):
        assert table.critical_current(6, 5) == approx(wire.critical_current(6, 5, 1e-6))


def test_a_table_warns_at_a_hole_and_between_distant_angles():
    with pytest.warns(cn.ValidityWarning, match="1.5 to 5 T"):
        TABLE.at_angle(90).critical_current(20, 8)
    with pytest.warns(cn.ValidityWarning, match="nearest points are at 0 and 90 degrees"):
        TABLE.at_angle(60).critical_current(20, 3)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(20, 100)], "rows of"),
        ([(20, 1, 100), (20, 1, 90)], "two values"),
        ([(20, 1, 100), (30, 1, 110)], "rises with temperature"),
        ([(20, -1, 100)], "B >= 0"),
    ],
)
def test_a_bad_table_is_refused(points, message):
    with pytest.raises(cn.ParameterError, match=message):
        TabulatedSuperconductor(points, "REBCO")


def test_a_straight_line_to_the_critical_temperature_of_rebco_warns():
    tape = MeasuredSuperconductor([(20, 118.8)], Tc=85, heat_capacity=1e5)
    with pytest.warns(cn.ValidityWarning, match="straight line from 20 to 85 K"):
        assert tape.critical_current(40) > 1.4 * 56.5


def test_constants_of_ones_own_give_the_built_in_surfaces():
    own = NbTi(fit={"C0": 7.86e10, "alpha": 0.6, "beta": 1, "gamma": 2, "Tc0": 9.5, "Bc20": 14.5})
    assert own.critical_current_density(4.2, 5) == approx(NbTi().critical_current_density(4.2, 5))
    fit = {"C0": 8.3075e10, "p": 0.593, "q": 2.156, "Tc0": 16.34, "Bc20": 33.24, "Ca1": 50.06, "e0": 0.00312}
    assert Nb3Sn(fit, -0.005).critical_current_density(4.2, 12) == approx(682e6, rel=1e-3)
    with pytest.raises(cn.ParameterError, match="a dict of C0, alpha"):
        NbTi(fit={"C0": 1e10})
