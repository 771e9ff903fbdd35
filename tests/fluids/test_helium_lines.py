import numpy as np
import pytest
from numpy.testing import assert_allclose

from cryonet.errors import PropertyError
from cryonet.fluids.helium_lines import lambda_temperature, saturation_temperature, vapour_pressure


def test_vapour_pressure_and_saturation_temperature_are_inverses():
    T, p = np.linspace(0.8, 2.1768, 5001), np.geomspace(1.475, 5041.8, 5001)
    assert_allclose(saturation_temperature(vapour_pressure(T)), T, rtol=1e-14)
    assert_allclose(vapour_pressure(saturation_temperature(p)), p, rtol=1e-13)
    assert (np.diff(vapour_pressure(T)) > 0).all()


def test_the_lines_meet_at_the_lower_lambda_point():
    assert saturation_temperature(5041.8) == lambda_temperature(5041.8) == lambda_temperature(1638) == 2.1768
    assert vapour_pressure(2.1768) == 5041.8


def test_lambda_line_falls_ever_more_steeply():
    T = lambda_temperature(np.linspace(5041.8, 2.6e6, 500))
    assert (np.diff(T) < 0).all()
    assert (np.diff(T, 2) < 0).all()


@pytest.mark.parametrize(
    ("function", "low", "high"),
    [(lambda_temperature, 1, 2.7e6), (vapour_pressure, 0.79, 2.18), (saturation_temperature, 1.4, 5042)],
)
def test_ranges(function, low, high):
    for value in (low, high, np.nan, [(low + high) / 2, high]):
        with pytest.raises(PropertyError, match="outside the range"):
            function(value)
    assert type(function((low + high) / 2)) is float
