import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from cryonet.correlations import stability as s
from cryonet.errors import LimitError, ParameterError


# Computed by a separate solver, for alpha = 10.
@pytest.mark.parametrize(
    ("i", "step", "sharing"), [(0.35, -0.73983, -0.77177), (0.5, 0.872872, 0.891751), (0.7, 2.16596, 2.25421)]
)
def test_velocities(i, step, sharing):
    assert s.step_velocity(10, i) == pytest.approx(step, rel=1e-5)
    assert s.sharing_velocity(10, i) == pytest.approx(sharing, rel=1e-5)


def test_recovery_currents():
    assert (s.stekly_current(10), s.maddock_current(10)) == pytest.approx((0.316228, 0.4), rel=1e-5)
    assert s.stekly_current(0.5) == s.maddock_current(0.5) == 1


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.floats(1.1, 1e4))
def test_fronts_stand_still_at_the_equal_area_current(alpha):
    i = s.maddock_current(alpha)
    heating = quad(lambda theta: alpha * i * np.clip(theta - 1 + i, 0, i), 0, alpha * i**2, points=[1 - i, 1])
    assert heating[0] == pytest.approx((alpha * i**2) ** 2 / 2)
    assert (s.step_velocity(alpha, i), s.sharing_velocity(alpha, i)) == pytest.approx((0, 0), abs=1e-6)


def test_sharing_velocity_rises_from_the_stekly_to_the_critical_current():
    v = [s.sharing_velocity(10, i) for i in (0.31623, 0.32, 0.6, 0.9, 0.9999)]
    assert v == sorted(v)
    assert v[0] < -2 and v[-1] < 2 * math.sqrt(10 - 1)  # Fisher's speed bounds it at i = 1.


def test_propagating_zone_is_the_steady_profile():
    a, energy = s.minimum_propagating_zone(10, 0.5)
    assert (a, energy) == pytest.approx((0.458145, 2.29073), rel=1e-5)
    assert 2.5 * math.sinh(a) * math.exp(-a) == pytest.approx(0.75)


def test_weak_cooling_gives_the_adiabatic_velocity():
    area, rho, k, C, h = 1e-6, 5e-10, 200, 4000, 1e-3
    alpha = s.stekly_parameter(
        resistivity=rho, critical_current=800, stabiliser_area=area, h=h, perimeter=1e-3, Tc=6, T_bath=4
    )
    given = {"current_density": 400 / area, "resistivity": rho, "conductivity": k, "heat_capacity": C}
    v = s.adiabatic_velocity(**given, T_transition=5.5, T_bath=4)
    assert s.step_velocity(alpha, 0.5) * math.sqrt(k * h * 1e-3 / area) / C == pytest.approx(v, rel=1e-5)
    assert s.adiabatic_velocity(**given, T_transition=5.5, T_bath=4, enthalpy=C * 1.5 / 4) == pytest.approx(
        2 * v
    )


@pytest.mark.parametrize("function", [s.step_velocity, s.sharing_velocity, s.minimum_propagating_zone])
def test_states_without_an_answer_are_refused(function):
    with pytest.raises(LimitError):
        function(10, 0.2)
    for alpha, i in [(10, 1), (10, 0), (-1, 0.5), (math.nan, 0.5), ("10", 0.5)]:
        with pytest.raises(ParameterError):
            function(alpha, i)
