import numpy as np
import pytest
import sympy
from scipy.optimize import brentq

from cryonet.correlations.pipe_flow import (
    dittus_boelter,
    friction_factor,
    friction_reynolds,
    friction_reynolds_formula,
)
from cryonet.errors import ParameterError, ValidityWarning


def test_laminar_friction_is_poiseuilles():
    assert friction_reynolds([0, 1e-300, 1, 1000], 0.01) == pytest.approx(64, rel=1e-9)


@pytest.mark.parametrize("Re", [1e4, 1e5, 1e6, 1e8])
@pytest.mark.parametrize("roughness", [0, 1e-4, 1e-3])
def test_turbulent_friction_is_colebrooks(Re, roughness):
    root = brentq(lambda x: x + 2 * np.log10(roughness / 3.7 + 2.51 * x / Re), 1, 30)
    assert friction_factor(Re, roughness) == pytest.approx(root**-2, rel=0.02)


def test_pressure_drop_rises_with_flow_through_the_transition():
    Re = np.geomspace(1e-3, 1e15, 5000)
    assert (np.diff(friction_reynolds(Re) * Re) > 0).all()


def test_symbolic_friction_has_a_finite_derivative_at_every_flow():
    symbol, Re = sympy.Symbol("Re", real=True), np.array([0, 7, 100, 2500, 1e5, 1e15])
    expression = friction_reynolds_formula(symbol, 0, log=sympy.log, maximum=sympy.Max)
    value, slope = np.vectorize(sympy.lambdify(symbol, (expression, expression.diff(symbol)), "math"))(Re)
    assert value == pytest.approx(friction_reynolds(Re))
    step = 1e-6 * Re + 1e-6
    assert slope == pytest.approx((friction_reynolds(Re + step) - value) / step, rel=1e-4, abs=1e-9)


def test_dittus_boelter():
    assert dittus_boelter(1e5, 32) == pytest.approx(230 * 4)
    assert dittus_boelter(1e5, 2 ** (10 / 3), heating=False) == pytest.approx(230 * 2)


def test_ranges_and_bad_arguments():
    with pytest.warns(ValidityWarning, match="10000 and above.*0.6 to 160") as caught:
        dittus_boelter([100, 200], 0.1)
    assert len(caught) == 1
    with pytest.warns(ValidityWarning, match="0 to 0.05"):
        friction_factor(1e5, 0.1)
    with pytest.raises(ParameterError, match="Re must be"):
        friction_factor(0)
