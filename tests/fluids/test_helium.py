import math
import pickle
import subprocess
import sys
import warnings
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

from cryonet.errors import ParameterError, PropertyError, ValidityWarning
from cryonet.fluids import HeliumII

METHODS = [
    "density",
    "entropy",
    "specific_heat",
    "enthalpy",
    "superfluid_fraction",
    "viscosity",
    "second_sound_speed",
    "conductivity_function",
    "conductivity_integral",
    "conduction_to_lambda",
    "heat_to_lambda",
]
MODELS = ["shiotsu", "nist", "van_sciver"]
pressures = st.one_of(st.floats(1.475, 2.5e6), st.floats(1.475, 1e4))
quick = settings(derandomize=True, deadline=None, max_examples=25)


def brute_integral(function, T, T_lambda):
    """From T to T_lambda, by the midpoint rule on many cells that shrink toward T_lambda."""
    edges = T_lambda + (T - T_lambda) * np.linspace(1, 0, 400_001) ** 2
    return function((edges[1:] + edges[:-1]) / 2) @ np.diff(edges)


@pytest.mark.parametrize("name", METHODS)
def test_floats_and_arrays_agree(name):
    he = HeliumII()
    method, T = getattr(he, name), np.array([[1.4, 1.8], [2.1, he.T_lambda]])
    assert type(method(1.8)) is float
    assert method(np.array([])).shape == (0,)
    assert np.isfinite(method(T)).all()
    assert_allclose(method(T), [[method(value) for value in row] for row in T.tolist()], rtol=1e-14)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("T", [0.79, 3.01, math.nan, math.inf, [1.8, math.nan]])
def test_temperature_outside_the_range(name, T):
    with pytest.raises(PropertyError, match=r"T = .* outside the range"):
        getattr(HeliumII(), name)(T)


@pytest.mark.parametrize("p", [-1, 0, 1.4, 2.51e6, math.nan, math.inf])
def test_pressure_outside_the_range(p):
    with pytest.raises(PropertyError, match=r"2\.5 MPa"):
        HeliumII(p)


@pytest.mark.parametrize("p", ["1 atm", None, True, 1j, [1e5, 2e5]])
def test_pressure_of_the_wrong_kind(p):
    with pytest.raises(ParameterError, match="pressure"):
        HeliumII(p)


def test_misspelt_model():
    with pytest.raises(ParameterError, match="Did you mean 'van_sciver'"):
        HeliumII(conductivity="vansciver")


def test_quantities_are_converted():
    from pint import Quantity

    he = HeliumII(Quantity(1, "atm"))
    assert he == HeliumII()
    assert he.density(Quantity(1800, "mK")) == pytest.approx(he.density(1.8))
    with pytest.raises(ParameterError, match="in K"):
        he.density(Quantity(1.8, "m"))


def test_is_a_value():
    he = HeliumII(2e5, "nist")
    he.conduction_to_lambda(1.8)
    assert len({he, HeliumII(200000, "nist"), pickle.loads(pickle.dumps(he))}) == 1
    assert he not in (HeliumII(2e5), HeliumII(1e5, "nist"))
    assert len(pickle.dumps(he)) < 200
    with pytest.raises(AttributeError):
        he.p = 1e5


def test_needs_no_coolprop():
    calls = "; ".join(f"he.{name}(1.8)" for name in METHODS)
    script = f"import sys; from cryonet.fluids import HeliumII; he = HeliumII(); {calls}; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "CoolProp" not in modules.split()


def test_limits():
    subcooled, saturated = HeliumII(), HeliumII(1638)
    assert (subcooled.T_saturation, subcooled.T_limit, subcooled.T_min) == (math.inf, 2.168, 0.8)
    assert saturated.T_limit == saturated.T_saturation == pytest.approx(1.8, rel=1e-12)
    assert saturated.conductivity_integral(1.7) == pytest.approx(
        quad(saturated.conductivity_function, 1.7, 1.8)[0]
    )
    assert saturated.conduction_to_lambda(2.0) > 0


@pytest.mark.parametrize("model", [*MODELS, lambda T: 1e13])
def test_no_superfluid_from_the_lambda_point_on(model):
    he = HeliumII(conductivity=model)
    for method in (
        he.conductivity_function,
        he.conduction_to_lambda,
        he.superfluid_fraction,
        he.second_sound_speed,
    ):
        assert method([he.T_lambda, 2.5, 3]).tolist() == [0, 0, 0]


@pytest.mark.parametrize("p", [1638, 101325, 2.5e6])
@pytest.mark.parametrize("model", MODELS)
def test_conduction_keeps_its_relative_accuracy(p, model):
    he = HeliumII(p, model)
    for T in he.T_lambda - np.array([1e-7, 1e-4, 0.05, 1.0]):
        expected = brute_integral(he.conductivity_function, T, he.T_lambda)
        assert he.conduction_to_lambda(T) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("p", [1638, 101325, 2.5e6])
def test_heat_keeps_its_relative_accuracy(p):
    he = HeliumII(p)
    for T in he.T_lambda - np.array([1e-7, 1e-4, 0.05, 1.0, -1e-7, -0.8]):
        expected = brute_integral(lambda T: he.density(T) * he.specific_heat(T), T, he.T_lambda)
        assert he.heat_to_lambda(T) == pytest.approx(expected, rel=1e-6, abs=0)


@quick
@given(pressures, st.sampled_from(MODELS))
def test_integrals_are_strictly_monotonic(p, model):
    he = HeliumII(p, model)
    near = np.geomspace(1e-12, 0.01, 1000, endpoint=False)
    cold = np.concatenate(
        [np.linspace(0.8, he.T_lambda - 0.01, 2000), he.T_lambda - near[::-1], [he.T_lambda]]
    )
    both = np.concatenate([cold, he.T_lambda + near, np.linspace(he.T_lambda + 0.01, 3, 500)])
    assert (np.diff(he.conduction_to_lambda(cold)) < 0).all()
    assert (np.diff(he.heat_to_lambda(both)) < 0).all()
    assert (np.diff(he.specific_heat(cold)) > 0).all()


@quick
@given(pressures, st.floats(0.81, 2.99))
def test_enthalpy_and_entropy_follow_the_specific_heat(p, T):
    he, step = HeliumII(p), 1e-6
    cp = he.specific_heat(T)
    assert (he.enthalpy(T + step) - he.enthalpy(T - step)) / (2 * step) == pytest.approx(cp, rel=1e-5)
    assert T * (he.entropy(T + step) - he.entropy(T - step)) / (2 * step) == pytest.approx(cp, rel=1e-5)


@quick
@given(pressures)
def test_the_phases_meet(p):
    he = HeliumII(p)
    for method in (he.density, he.enthalpy, he.entropy):
        assert method(he.T_lambda + 1e-9) == pytest.approx(method(he.T_lambda - 1e-9), rel=1e-6)


@pytest.mark.parametrize("p", [1e4, 2e4, 101325, 1e6, 2.4e6])
def test_no_kink_at_a_tabulated_pressure(p):
    for name in ("density", "specific_heat", "entropy", "heat_to_lambda", "conduction_to_lambda"):
        below, at, above = (getattr(HeliumII(p + step), name)(1.7) for step in (-10, 0, 10))
        assert above - at == pytest.approx(at - below, rel=0.01)


@pytest.mark.parametrize(
    ("model", "friction", "exponent"), [("shiotsu", 1150, 6.8), ("van_sciver", 1450, 5.7)]
)
def test_power_laws(model, friction, exponent):
    power = (1.8 / 2.168) ** exponent
    expected = 147.2**2 * 1559**4 * 2.168**3 / friction * (power * (1 - power)) ** 3
    assert HeliumII(conductivity=model).conductivity_function(1.8) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("T", "rho", "s", "near_lambda"), [(1.6, 147.0, 286.5, False), (2.068, 147.7, 1161, True)]
)
def test_nist_model_on_both_branches(T, rho, s, near_lambda):
    he = HeliumII(conductivity="nist")
    rho_s = rho * he.superfluid_fraction(T)
    friction = 558.9 * rho / rho_s if near_lambda else 383.7 + 10.649 * (rho - rho_s)
    expected = s * (rho_s * s * T) ** 3 / (friction * (rho - rho_s))
    assert he.conductivity_function(T) == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(
    ("k", "integral"),
    [
        (lambda T: 10**13, lambda T: 1e13 * (2.168 - T)),
        (lambda T: math.exp(T), lambda T: -math.exp(2.168) * np.expm1(T - 2.168)),
        (lambda T: (2.168 - T) ** 3, lambda T: (2.168 - T) ** 4 / 4),
        (lambda T: np.sqrt(2.168 - T), lambda T: (2.168 - T) ** 1.5 / 1.5),
        (lambda T: 3.0 if T < 1.9137 else 1.0, lambda T: 2.168 - T + 2 * np.maximum(1.9137 - T, 0)),
        (np.poly1d([2.0, 0.0]), lambda T: (2.168 - T) * (2.168 + T)),
    ],
    ids=["constant", "scalar-only", "cubic", "root", "jump", "unhashable"],
)
def test_own_conductivity(k, integral):
    he, T = HeliumII(conductivity=k), np.array([0.8, 1.8, 1.91, 1.92, 2.16, 2.168 - 1e-7])
    assert_allclose(he.conduction_to_lambda(T), integral(T), rtol=1e-6)
    assert_allclose(he.conductivity_function(T), [k(value) for value in T], rtol=1e-12)
    assert len({he, HeliumII(conductivity=k)}) == 1


def test_own_conductivity_from_a_table():
    T = np.linspace(0.8, 2.168, 40)
    k = np.random.default_rng(0).uniform(1e12, 1e13, T.size)
    he = HeliumII(conductivity=lambda value: np.interp(value, T, k))
    expected = [
        (high - low) * mean for (low, high), mean in zip(pairwise(T), (k[1:] + k[:-1]) / 2, strict=True)
    ]
    assert_allclose(he.conductivity_integral(T[:-1], T[1:]), expected, rtol=1e-6)


@pytest.mark.parametrize(
    "k",
    [
        lambda T: 0,
        lambda T: 2 - T,
        lambda T: np.sqrt(T - 1),
        lambda T: math.sqrt(T - 1),
        lambda T: math.inf,
        lambda T: None,
        lambda T: 1j * T,
        lambda T: [1, 2],
        lambda: 1,
    ],
)
def test_unsound_conductivity(k):
    with pytest.raises(ParameterError, match="conductivity function gives"):
        HeliumII(conductivity=k)


@pytest.mark.parametrize("model", ["shiotsu", "van_sciver"])
@pytest.mark.parametrize(("p", "T"), [(101325, 1.69), (2.1e5, 1.8)])
def test_fits_warn_outside_their_range(model, p, T):
    with pytest.warns(ValidityWarning, match=r"1\.7 K.*200 kPa.*nist"):
        HeliumII(p, model).check_range(T)


def test_no_warning_inside_the_range():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        HeliumII(1128).check_range(1.7)
        HeliumII(2e5).check_range(2.1)
        HeliumII(2e6, "nist").check_range(1.0)
        HeliumII(2e6, lambda T: 1e13).check_range(1.0)
    assert not caught


def test_viscosity_is_that_of_the_saturated_liquid():
    assert HeliumII(1638).viscosity(1.8) == pytest.approx(1.298e-6)
    with pytest.warns(ValidityWarning, match="200 kPa"):
        HeliumII(1e6).viscosity(1.8)
    with pytest.raises(PropertyError, match=r"1\.4 to 2\.168 K"):
        HeliumII().viscosity(1.3)
