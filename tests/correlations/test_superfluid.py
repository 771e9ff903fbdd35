"""The reference values are computed by separate solvers, at 1 atm with the shiotsu model."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from cryonet import correlations as co
from cryonet.errors import ParameterError, PropertyError, ValidityWarning
from cryonet.fluids import HeliumII

pytestmark = pytest.mark.filterwarnings("error::cryonet.errors.ValidityWarning")

BATHS = np.array([1.8, 1.9, 2.0, 2.1])
PLATE = {"length": 0.04, "width": 0.0103}
SIDE = {"heated_length": 0.01, "unheated_length": 0.045, "width": 0.04}
ORIFICE = {"first_length": 0.048, "orifice_length": 0.004, "second_length": 0.048, "width": 0.04}
CALLS = [
    (co.duct_chf, {"length": 0.1}),
    (co.wire_chf, {"diameter": 2e-4}),
    (co.plate_chf, PLATE),
    (co.side_heated_duct_chf, {**SIDE, "gap": 0.005}),
    (co.orifice_duct_chf, {**ORIFICE, "orifice_width": 0.02}),
    (co.shiotsu_lifetime, {"heat_flux": 5e4}),
    (co.shiotsu_long_lifetime, {"heat_flux": 5e4}),
    (co.shiotsu_short_lifetime, {"heat_flux": 5e4}),
    (co.constant_property_lifetime, {"heat_flux": 5e4}),
]


def test_conductivity_integral_and_heat():
    assert_allclose(co.duct_chf(length=1, T_bath=BATHS), [16150, 14314, 10651, 4506], rtol=1e-3)
    assert_allclose(HeliumII().heat_to_lambda(BATHS), [300.8e3, 250.4e3, 183.3e3, 91.6e3], rtol=3e-3)


def test_plate():
    assert_allclose(co.plate_chf(**PLATE, T_bath=BATHS[1:]), [65378, 48650, 20582], rtol=1e-3)


def test_wire_in_the_papers_form():
    expected = 0.58 * (2 / 1e-4) ** (1 / 3) * 14314
    assert co.wire_chf(diameter=2e-4, T_bath=1.9) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0.5, [23298, 20649, 15366, 6501]), (0.09, [7071, 6267, 4664, 1973])]
)
def test_orifice(ratio, expected):
    assert_allclose(co.orifice_duct_chf(**ORIFICE, orifice_width=ratio * 0.04, T_bath=BATHS), expected, 1e-3)


def test_side_heated_duct():
    chf = co.side_heated_duct_chf(**SIDE, gap=np.array([2, 3, 5, 10, 15, 20]) * 1e-3, T_bath=1.8)
    assert_allclose(chf, [17593, 25863, 40217, 59621, 65421, 67326], rtol=1e-3)


def test_limiting_geometries():
    assert co.orifice_duct_equivalent_length(**ORIFICE, orifice_width=0.04) == pytest.approx(0.1)
    # Tatsumoto et al. give 1/L_eq = 78.0 per metre for a wide gap: that of an endless strip.
    assert 1 / co.side_heated_duct_equivalent_length(**SIDE, gap=10) == pytest.approx(78.0, rel=1e-3)
    assert 1 / co.plate_equivalent_length(length=0.01, width=1e3) == pytest.approx(78.0, rel=1e-3)


def test_long_lifetime():
    assert_allclose(co.shiotsu_long_lifetime(5e4, BATHS), [0.1120, 0.0649, 0.01958, 0.000741], rtol=3e-3)


def test_exact_lifetimes_against_the_closed_forms():
    exact = np.array([0.1856, 0.0978, 0.02662, 0.000917])
    assert_allclose((exact / co.shiotsu_long_lifetime(5e4, BATHS))[[0, -1]], [1.66, 1.24], atol=0.005)
    assert_allclose((exact / co.constant_property_lifetime(5e4, BATHS))[[0, -1]], [0.63, 0.47], atol=0.005)


def test_short_lifetime():
    he = HeliumII()
    conduction = quad(lambda T: he.entropy(T) ** 2 * T / 8000, 1.8, 2.168)[0]
    assert co.shiotsu_short_lifetime(3e5, 1.8) == pytest.approx(300.8e3 * conduction / 3e5**2, rel=1e-3)


def test_lifetime_is_the_larger_branch_and_they_cross_near_1_2_ms():
    q = np.geomspace(1e4, 1e6, 2001)
    long, short = co.shiotsu_long_lifetime(q, 1.8), co.shiotsu_short_lifetime(q, 1.8)
    assert_allclose(co.shiotsu_lifetime(q, 1.8), np.maximum(long, short), rtol=1e-14)
    assert long[np.argmax(short > long)] == pytest.approx(1.2e-3, rel=0.05)


def test_constant_property_lifetime_against_the_similarity_solution():
    """With unit properties and flux, T = sqrt(t) y(x/sqrt(t)), and y and the flux w vanish together."""

    def slopes(z, state):
        y, w = state
        return -(w**3), -(y + z * w**3) / 2

    def too_warm(z, state):
        return state[1]

    def too_cold(z, state):
        return state[0]

    too_warm.terminal = too_cold.terminal = True
    low, high = 0.5, 1.0
    for _ in range(24):
        wall = (low + high) / 2
        shot = solve_ivp(slopes, (0, 1e6), [wall, 1], events=[too_warm, too_cold], rtol=1e-10, atol=1e-13)
        low, high = (low, wall) if shot.t_events[0].size else (wall, high)
    he = HeliumII(conductivity=lambda T: 1e13)
    expected = he.heat_to_lambda(1.8) * 1e13 * (2.168 - 1.8) / 5e4**4 / wall**2
    assert co.constant_property_lifetime(5e4, 1.8, he) == pytest.approx(expected, rel=1e-5)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.floats(1e-3, 1e3), st.floats(1.7, 2.16), st.floats(1e10, 1e14))
def test_duct_with_constant_conductivity(length, T, k):
    chf = co.duct_chf(length=length, T_bath=T, helium=HeliumII(conductivity=lambda _: k))
    assert chf**3 == pytest.approx(k * (2.168 - T) / length)


def test_boiling_limits_a_weakly_subcooled_bath():
    he = HeliumII(2299)  # It boils at 1.9 K.
    assert co.duct_chf(length=1, T_bath=1.8, helium=he) ** 3 == pytest.approx(
        quad(he.conductivity_function, 1.8, 1.9)[0]
    )
    with pytest.warns(ValidityWarning, match="subcooled"):
        co.plate_chf(**PLATE, T_bath=1.8, helium=he)
    with pytest.raises(ParameterError, match="boiling point"):
        co.duct_chf(length=1, T_bath=1.9, helium=he)


def test_kapitza():
    assert co.kapitza_flux(2.5, 1.8) == pytest.approx(460 * (2.5**3.46 - 1.8**3.46))
    assert co.kapitza_flux(3, 2, "kapton") == co.kapitza_flux(3, 2, (23.7, 4)) == pytest.approx(23.7 * 65)
    assert co.kapitza_flux(1.8, 2) == -co.kapitza_flux(2, 1.8)
    with pytest.warns(ValidityWarning, match="He II"):
        co.kapitza_flux(5, 4.2)
    with pytest.raises(ParameterError, match="Did you mean 'copper'"):
        co.kapitza_flux(2, 1.8, "coper")
    for surface in (460, (460, -1), (1, 2, 3), None):
        with pytest.raises(ParameterError, match="surface"):
            co.kapitza_flux(2, 1.8, surface)


@pytest.mark.parametrize(("function", "arguments"), CALLS)
def test_bad_arguments_are_named(function, arguments):
    good = {**arguments, "T_bath": 1.8}
    assert type(function(**good)) is float
    for name in good:
        for bad in (-1, math.nan, math.inf, "1"):
            with pytest.raises(ParameterError, match=name):
                function(**{**good, name: bad})
    with pytest.raises(ParameterError, match="lambda point"):
        function(**arguments, T_bath=2.168)
    with pytest.raises(PropertyError, match=r"0\.8"):
        function(**arguments, T_bath=0.5)
    with pytest.raises(ParameterError, match="HeliumII"):
        function(**good, helium=101325)


def test_orifice_wider_than_its_duct():
    with pytest.raises(ParameterError, match="wider than its duct"):
        co.orifice_duct_chf(**ORIFICE, orifice_width=0.05, T_bath=1.8)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (co.wire_chf, {"diameter": 1e-3}, "0.08 to 0.7 mm"),
        (co.plate_chf, {"length": 0.04, "width": 0.02}, "0.7 to 10.3 mm"),
        (co.plate_chf, {"length": 0.005, "width": 0.1}, "20 to 40 mm"),
        (co.side_heated_duct_chf, {**SIDE, "gap": 1e-3}, "0.2 to 2"),
        (co.orifice_duct_chf, {**ORIFICE, "orifice_width": 1e-3}, "0.09 to 0.5"),
        (co.shiotsu_lifetime, {"heat_flux": 5e4, "T_bath": 1.75}, "1.8 to 2.14 K"),
        (co.wire_chf, {"diameter": 2e-4, "helium": HeliumII(1e6, "nist")}, "200 kPa"),
        (co.duct_chf, {"length": 0.1, "T_bath": 1.5}, "nist"),
    ],
)
def test_warnings_give_the_range(function, arguments, message):
    with pytest.warns(ValidityWarning, match=message):
        function(**{"T_bath": 1.8, **arguments})
