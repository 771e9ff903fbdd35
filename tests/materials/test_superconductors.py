import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryonet.errors import ParameterError, PropertyError, ValidityWarning
from cryonet.materials import MeasuredSuperconductor, MgB2, Nb3Sn, NbTi

pytestmark = pytest.mark.filterwarnings("error::cryonet.errors.ValidityWarning")

FITS = [NbTi(), NbTi("roxie"), Nb3Sn(), Nb3Sn(strain=-0.006), Nb3Sn("summers")]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.sampled_from(FITS), st.floats(0.02, 14), st.floats(0.05, 0.99))
def test_critical_lines_invert_the_surface(fit, B, fraction):
    Tc = fit.critical_temperature(B)
    assert fit.upper_critical_field(Tc) == pytest.approx(B)
    assert fit.critical_current_density(Tc * 1.000001, B) == 0
    J = fit.critical_current_density(fraction * Tc, B, warn=False)
    assert fit.current_sharing_temperature(J, B, warn=False) == pytest.approx(fraction * Tc)
    assert fit.current_sharing_temperature(0, B, warn=False) == pytest.approx(Tc)


@pytest.mark.parametrize("fit", FITS, ids=repr)
def test_surface_falls_to_zero_with_temperature_and_field(fit):
    J = fit.critical_current_density(np.geomspace(1, 1500, 300)[:, None], np.linspace(0, 40, 81), warn=False)
    assert np.isfinite(J).all() and (np.diff(J, axis=0) <= 0).all() and (np.diff(J, axis=1) <= 0).all()
    assert not J[-1].any() and not J[:, -1].any()
    assert fit.critical_temperature(40) == fit.upper_critical_field(20) == 0
    assert fit.current_sharing_temperature([1e12, 1], [5, 40]).tolist() == [0, 0]


def test_nbti_critical_temperature_is_the_closed_form():
    B = np.array([0, 5, -5, 14.5])
    assert NbTi().critical_temperature(B) == pytest.approx(9.5 * (1 - abs(B) / 14.5) ** (1 / 1.7))


@pytest.mark.parametrize(("material", "B", "drop"), [(NbTi(), 5, 0.38), (Nb3Sn(), 12, 0.28)])
def test_heat_capacity_drops_at_the_first_break(material, B, drop):
    below, above = material.heat_capacity(material.break_temperatures(B)[0] + np.array([-1e-9, 1e-9]), B)
    assert 1 - above / below == pytest.approx(drop, abs=0.01)


@pytest.mark.parametrize("fit", FITS, ids=repr)
def test_scaling_meets_the_measurement_and_keeps_the_shape(fit):
    scaled = fit.scaled_to(100, 3e-7, 4.2, 7).scaled_to(500, 3e-7, 4.2, 7)
    assert scaled.critical_current(4.2, 7, 3e-7) == pytest.approx(500)
    assert scaled.critical_current(3, 9, 1) == pytest.approx(scaled.scale * fit.critical_current(3, 9, 1))


def test_two_points_give_a_linear_critical_current():
    wire = MeasuredSuperconductor([(4.2, 500), (6.2, 0)], Tc=6.2, heat_capacity=4000, density=8000)
    T = np.linspace(4.2, 9, 49)
    assert wire.critical_current(T, 5, 1e-6) == pytest.approx(500 * np.clip((6.2 - T) / 2, 0, 1))
    assert wire.sharing_temperature([0, 125, -125, 501], 5, 1e-6) == pytest.approx([6.2, 5.7, 5.7, 0])
    assert (wire.critical_temperature(5), wire.specific_heat(5), wire.conductivity(5)) == (6.2, 0.5, 0)


def test_a_function_is_not_called_above_tc():
    wire = MgB2(lambda T: 100 * math.sqrt(36 - T), Tc=36)
    assert wire.critical_current([20, 36, 300]).tolist() == [400, 0, 0]
    assert wire.sharing_temperature(300) == pytest.approx(27)


def test_mgb2_reaches_dulong_petit():
    molar = MgB2([(20, 1)], 35).specific_heat(2e4, warn=False) * 0.045927 - 2.6e-3 * 2e4
    assert molar == pytest.approx(9 * 8.314462618, rel=1e-3)


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda: Nb3Sn().critical_current_density(1.9, 12), "2.35 to 16 K"),
        (lambda: Nb3Sn().critical_current_density(4.2, 21), "0.5 to 19 T"),
        (lambda: Nb3Sn(strain=-0.009).critical_current_density(4.2, 5), "strain"),
        (lambda: NbTi().critical_current_density(4.2, 0), "0.01 T"),
        (lambda: MgB2([(20, 100)], 35).critical_current(15), "from 20 K up"),
    ],
)
def test_use_outside_a_range_warns(use, words):
    with pytest.warns(ValidityWarning, match=words):
        use()


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: NbTi("LHC wire"), "'lhc' or 'roxie'"),
        (lambda: NbTi(scale=0), "scale"),
        (lambda: NbTi().scaled_to(100, 1e-7, 8, 10), "normal"),
        (lambda: Nb3Sn(strain=-0.5), "fraction"),
        (lambda: Nb3Sn("summers", -0.002), "no strain dependence"),
        (MgB2, "critical_current"),
        (lambda: MgB2([(20, 100)]), "needs Tc"),
        (lambda: MgB2([(20, 100), (25, 200)], 35), "rises"),
        (lambda: MgB2([(20, 100), (36, 5)], 35), "contradicts"),
        (lambda: MgB2([(20, 100), (30, 0)], 39), "contradicts"),
        (lambda: MeasuredSuperconductor([(4, 100)], 6), "heat_capacity"),
    ],
)
def test_bad_arguments_are_named(build, words):
    with pytest.raises(ParameterError, match=words):
        build()


def test_missing_properties_say_so():
    with pytest.raises(PropertyError, match="stabiliser"):
        NbTi().resistivity(10)
    with pytest.raises(PropertyError, match="no density"):
        MeasuredSuperconductor([(4, 100)], 6, 1000).specific_heat(5)
