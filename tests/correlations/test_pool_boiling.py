import pickle
import warnings

import numpy as np
import pint
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

from cryonet.correlations import pool_boiling as pool
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.errors import ParameterError, PropertyError, ValidityWarning
from cryonet.fluids.cryogen import Cryogen

pytestmark = pytest.mark.filterwarnings("error::cryonet.errors.ValidityWarning")
ATM, G = 101325, 9.80665


def saturated(output, quality):
    return PropsSI(output, "P", ATM, "Q", quality, "Helium")


@pytest.mark.parametrize("factor", [pool.orientation_factor, pool.film_orientation_factor])
def test_orientation_is_finite_and_continuous(factor):
    values = factor(np.linspace(0, 180, 180001))
    assert values.min() > 0.2 and values.max() == 1 and abs(np.diff(values)).max() < 1e-3


def test_measured_values_are_met_at_their_angles():
    chf = pool.pool_chf("Helium", ATM, angle=[0, 90, 180], q0=8000, q90=5000, q180=1500)
    assert chf == pytest.approx([8000, 5000, 1500])


def test_subcooling_by_hand():
    h_fg = saturated("H", 1) - saturated("H", 0)
    gain = 0.1 * (saturated("D", 0) / saturated("D", 1)) ** 0.75 * saturated("C", 0) * 1.5 / h_fg
    assert pool.pool_chf("Helium", ATM, subcooling=1.5, q0=1) == pytest.approx(1 + gain)


def test_film_coefficient_by_hand():
    k, rho, mu, cp = (PropsSI(name, "P", ATM, "T", saturated("T", 0) + 5, "Helium") for name in "LDVC")
    drho, h_fg = saturated("D", 0) - saturated("D", 1), saturated("H", 1) - saturated("H", 0)
    Lc = (saturated("I", 0) / (G * drho)) ** 0.5
    group = (k**3 * rho * drho * G * (h_fg + 3.4 * cp) ** 2 / h_fg / (mu * 10 * Lc)) ** 0.25
    assert pool.film_coefficient("Helium", ATM, 10) == pytest.approx(0.37 * group)
    assert pool.film_coefficient("Helium", ATM, 10, diameter=Lc) == pytest.approx(0.65 * group)


def test_natural_convection_by_hand():
    outputs = ["L", "D", "V", "Prandtl", "isobaric_expansion_coefficient"]
    k, rho, mu, Pr, beta = (PropsSI(name, "P", ATM, "T", 70, "Nitrogen") for name in outputs)
    Ra = G * beta * 2 * 1e-3**3 * (rho / mu) ** 2 * Pr
    Nu = (0.6 + 0.387 * Ra ** (1 / 6) / (1 + (0.559 / Pr) ** (9 / 16)) ** (8 / 27)) ** 2
    assert pool.natural_convection_coefficient("Nitrogen", ATM, 70, 2, 1e-3) == pytest.approx(Nu * k / 1e-3)


@pytest.mark.parametrize("fluid", ["Helium", "ParaHydrogen"])
@pytest.mark.parametrize(("angle", "diameter"), [(0, None), (135, None), (0, 1e-4)])
def test_the_curve_follows_the_correlations(fluid, angle, diameter):
    curve = BoilingCurve(fluid, ATM, angle=angle, diameter=diameter)
    assert curve.chf == pytest.approx(pool.pool_chf(fluid, ATM, angle=angle))
    assert pool.nucleate_flux(fluid, ATM, curve.T_chf - curve.T_sat) == pytest.approx(curve.chf, rel=1e-3)
    dT = np.geomspace((curve.T_minimum - curve.T_sat) / 10, 1000 - curve.T_sat, 50)
    h = pool.film_coefficient(fluid, ATM, dT, angle=90 if diameter else angle, diameter=diameter)
    # The spline smooths CoolProp's 2 % jump in helium's viscosity at 100 K, which is 0.5 % in h.
    assert curve.film_flux(curve.T_sat + dT) == pytest.approx(h * dT, rel=5e-3)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    st.sampled_from(["Helium", "ParaHydrogen", "Hydrogen", "Nitrogen"]),
    st.floats(0.03, 0.99),
    st.floats(0, 1),
    st.one_of(st.tuples(st.floats(0, 180), st.none()), st.tuples(st.just(0), st.floats(2e-5, 0.1))),
)
def test_both_branches_rise_smoothly_and_leave_room_for_hysteresis(name, reduced_p, chill, wall):
    fluid = Cryogen(name)
    p = reduced_p * fluid.p_critical
    T_sat = fluid.saturation(p).T
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):
        curve = BoilingCurve(fluid, p, T_sat - chill * (T_sat - max(fluid.T_min(p), 2.1768)), *wall)
    assert curve.minimum_flux <= 0.75 * curve.chf
    assert curve.wetted_flux(curve.T_chf) == pytest.approx(curve.chf)
    assert curve.film_flux(curve.T_minimum) == pytest.approx(curve.minimum_flux)
    T = np.concatenate([np.linspace(0, T_sat, 50), T_sat + np.geomspace(1e-4, 2000, 300)])
    for flux, slope in ((curve.wetted_flux, curve.wetted_slope), (curve.film_flux, curve.film_slope)):
        assert flux(curve.T_bath) == 0 and 0 < slope(curve.T_bath) < np.inf
        assert (np.diff(flux(T)) > 0).all()
        step = 1e-6 * abs(T - T_sat) + 1e-10
        assert slope(T) == pytest.approx((flux(T + step) - flux(T - step)) / (2 * step), rel=5e-3)


def test_facing_down_the_minimum_flux_is_capped():
    curve = BoilingCurve("Helium", ATM, angle=180)
    assert pool.minimum_film_flux("Helium", ATM) > curve.chf > curve.minimum_flux


def test_a_curve_is_a_value():
    curve = BoilingCurve("He", ATM, 4.0, chf=6900)
    assert curve.T_minimum > curve.T_chf
    assert {curve, pickle.loads(pickle.dumps(curve))} == {BoilingCurve(Cryogen("Helium"), ATM, 4.0, chf=6900)}
    with pytest.raises(AttributeError):
        curve.p = 1e5


def test_near_the_critical_point_warns_once():
    with pytest.warns(ValidityWarning, match="0 to 0.9") as caught:
        pool.pool_chf("Helium", [2.1e5, 2.2e5], subcooling=1)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"p": 3e5}, PropertyError, "critical pressure"),
        ({"T_bath": 4.5}, PropertyError, "is vapour"),
        ({"T_bath": 1.8}, PropertyError, "He II"),
        ({"angle": 200}, ParameterError, "180 degrees"),
        ({"angle": 90, "diameter": 1e-3}, ParameterError, "wire"),
        ({"chf": -1}, ParameterError, "chf"),
    ],
)
def test_bad_curves(arguments, error, message):
    with pytest.raises(error, match=message):
        BoilingCurve("Helium", **{"p": ATM} | arguments)


def test_a_chf_that_rises_with_angle_is_refused():
    with pytest.raises(ParameterError, match="q0 >= q90 >= q180"):
        pool.pool_chf("Helium", ATM, q90=9000)


def test_quantities_are_converted():
    Q = pint.Quantity
    p, angle = Q(1, "atm"), Q(np.pi / 3, "rad")
    assert pool.pool_chf("Helium", p, angle=angle, subcooling=Q(500, "mK")) == pytest.approx(
        pool.pool_chf("Helium", 101325, angle=60, subcooling=0.5)
    )
    assert pool.film_coefficient("Helium", p, Q(9e3, "mK"), diameter=Q(1, "mm")) == pytest.approx(
        pool.film_coefficient("Helium", 101325, 9, diameter=1e-3)
    )
    assert pool.natural_convection_coefficient("Helium", p, Q(4e3, "mK"), Q(100, "mK")) == pytest.approx(
        pool.natural_convection_coefficient("Helium", 101325, 4, 0.1)
    )
