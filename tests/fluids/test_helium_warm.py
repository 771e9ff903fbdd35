import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.interpolate import PchipInterpolator

from cryonet.fluids import HeliumII

P_CRITICAL = PropsSI("pcrit", "Helium")
P_BOILS_AT_3_K = PropsSI("P", "T", 3, "Q", 0, "Helium")


def assert_is_a_table(p):
    he = HeliumII(p)
    heat, T = he.warm_isobar()
    assert (heat[0], T[0], T[-1]) == (0, he.T_lambda, 1000)
    assert (np.diff(heat) > 0).all()
    assert (np.diff(T) > 0).all()
    assert 200 < len(T) == len(heat) < 500


@pytest.mark.parametrize("p", [5041.8, P_BOILS_AT_3_K, P_CRITICAL])
@pytest.mark.parametrize("offset", [-1e-2, -1e-4, -2e-6, -1e-7, 0, 1e-7, 1e-4, 2e-3, 1e-2])
def test_where_the_isobar_changes_its_kind(p, offset):
    assert_is_a_table(p * (1 + offset))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.one_of(st.floats(1.475, 2.5e6), st.floats(1.475, 3e5)))
def test_any_pressure(p):
    assert_is_a_table(p)


@pytest.mark.parametrize("p", [101325, 2.5e5, 2.5e6])
def test_against_the_integral_of_density_over_enthalpy(p):
    he = HeliumII(p)
    heat, T = he.warm_isobar()
    curve = PchipInterpolator(T, heat)
    assert_allclose(curve([2.2, 2.6, 3]), -he.heat_to_lambda([2.2, 2.6, 3]), rtol=1e-3)
    for low, high in [(3, 4), (4, 6), (6, 20), (20, 1000)]:
        h = PropsSI("H", "P", p, "T", [low, high], "Helium")
        expected = quad(lambda h: PropsSI("D", "P", p, "H", h, "Helium"), *h, epsrel=1e-5)[0]
        assert curve(high) - curve(low) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("p", [1638, 1e4, 101325])
def test_boiling_plateau(p):
    heat, T = HeliumII(p).warm_isobar()
    boiling, density, h = (PropsSI(name, "P", max(p, 5041.8), "Q", [0, 1], "Helium") for name in "TDH")
    expected = (h[1] - h[0]) / (1 / density[1] - 1 / density[0]) * np.log(density[0] / density[1])
    assert np.ptp(heat[np.abs(T - boiling[0]) < 3e-6]) == pytest.approx(expected, rel=1e-3)


def test_result_is_the_callers_own():
    HeliumII().warm_isobar()[0][:] = 0
    assert HeliumII().warm_isobar()[0][-1] > 0
