"""The 2-D solver against exact solutions."""

import numpy as np
import pytest

from cryonet.fluids import HeliumII
from cryonet.twofluid import Case, Transient, critical_heat_flux, duct, lifetime, steady

HE = HeliumII()
STRAIGHT = duct([(0.1, 0.04)], gap=0.01)


@pytest.mark.parametrize("model", ["two-fluid", "gorter-mellink"])
@pytest.mark.parametrize("T_bath", [1.8, 2.0, 2.15])
def test_straight_duct_chf(T_bath, model):
    exact = (HE.conductivity_integral(T_bath) / 0.1) ** (1 / 3)
    assert critical_heat_flux(Case(STRAIGHT, T_bath), model).value == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("model", ["two-fluid", "gorter-mellink"])
@pytest.mark.parametrize(("flux", "one_dimensional"), [(4e4, 0.5405), (5e4, 0.1886), (1e5, 0.01160)])
def test_straight_duct_lifetime(flux, one_dimensional, model):
    """The references are computed, by a separate 1-D solver of the Gorter-Mellink equation."""
    result = lifetime(Case(STRAIGHT, 1.8), flux, model)
    assert result.value == pytest.approx(one_dimensional, rel=0.03)
    assert result.energy.supplied == pytest.approx(flux * 4e-4 * result.value)
    assert abs(result.energy.error) < 0.005


def test_lifetime_converges_at_better_than_first_order():
    times = [lifetime(Case(STRAIGHT, 1.8, resolution=r), 5e4, "gorter-mellink").value for r in (0.5, 1, 2)]
    coarse, fine = np.diff(times)
    assert 1 < np.log2(coarse / fine) < 2.2


@pytest.mark.parametrize("T_bath", [1.8, 2.1])
def test_a_weak_pulse_travels_at_the_speed_of_second_sound(T_bath):
    case = Case(duct([(0.06, 0.004)], 0.01), T_bath, cell_size=(5e-4, 1e-3))
    run = Transient(case, initial_temperature=lambda x, y: T_bath + 1e-5 * np.exp(-((x / 0.005) ** 2)))
    field = run.advance(0.04 / HE.second_sound_speed(T_bath))
    rise = field.T[:, 0] - T_bath
    assert field.centres[0][rise.argmax()] == pytest.approx(0.04, rel=0.03)
    assert rise.max() == pytest.approx(0.5e-5, rel=0.03)  # The wall has reflected one half into the other.
    assert abs(run.energy.error) < 0.005


def london_ratios(resolution):
    slit, flux, T = 1e-5, 10.0, 1.8
    field = steady(Case(duct([(0.01, slit)], 0.01), T, resolution=resolution), flux).field
    (x, y), entropy = field.centres, HE.density(T) * HE.entropy(T)
    speed, middle = flux / (entropy * T), len(x) // 2
    parabola = 1.5 * speed * (1 - (2 * y / slit) ** 2)
    assert field.normal_velocity[0, middle] == pytest.approx(parabola, abs=0.02 * speed)
    london = -12 * HE.viscosity(T) * speed / slit**2
    pressure, temperature = (np.gradient(values[:, 0], x)[middle] for values in (field.pressure, field.T))
    return pressure / london, temperature * entropy / london


def test_laminar_slit_has_the_london_gradients_at_second_order():
    coarse, fine = london_ratios(1), london_ratios(2)
    assert coarse == pytest.approx((1, 1), rel=0.015)
    assert fine == pytest.approx((1, 1), rel=0.005)
    assert np.log2((1 - coarse[0]) / (1 - fine[0])) == pytest.approx(2, abs=0.1)
