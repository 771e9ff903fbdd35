import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI, set_reference_state
from hypothesis import given, settings
from hypothesis import strategies as st

from cryonet.errors import PropertyError
from cryonet.fluids.cryogen import Cryogen
from cryonet.fluids.state_table.table import StateTable

FLUIDS = ["ParaHydrogen", "Hydrogen", "Helium", "Nitrogen"]
OF_STATE = ["temperature", "specific_volume", "specific_heat", "conductivity", "viscosity"]
OF_PRESSURE = {"T_sat": "T"} | {
    n: n for n in ("h_l", "h_v", "rho_l", "rho_v", "sigma", "nucleate_coefficient")
}
HYDROGEN = Cryogen("ParaHydrogen")


def one_phase_states(fluid, count=400):
    random = np.random.default_rng(0)
    p = np.exp(random.uniform(np.log(fluid.p_triple), np.log(min(8 * fluid.p_critical, 5e6)), count))
    lowest = np.array([max(fluid.T_min(one), 3) for one in p])  # Colder helium is not CoolProp's.
    return p, lowest * (400 / lowest) ** (random.random(count) ** 2)


@pytest.mark.parametrize("name", [*FLUIDS, "Neon"])
def test_one_phase_agrees_with_coolprop(name):
    fluid = Cryogen(name)
    p, T = one_phase_states(fluid)
    h = PropsSI("H", "P", p, "T", T, name)
    fluid.table.check(p, h)
    assert fluid.table.temperature(p, h)[0] == pytest.approx(T, rel=1e-4)
    assert 1 / fluid.table.specific_volume(p, h)[0] == pytest.approx(
        PropsSI("D", "P", p, "T", T, name), rel=1e-3
    )


@pytest.mark.parametrize("name", FLUIDS)
@pytest.mark.parametrize("method", OF_STATE[2:])
def test_transport_agrees_with_coolprop(name, method):
    fluid = Cryogen(name)
    p, T = one_phase_states(fluid)
    error = abs(getattr(fluid.table, method)(p, fluid.enthalpy(p, T))[0] / getattr(fluid, method)(p, T) - 1)
    assert np.quantile(error, 0.95) < 1e-3
    assert error.max() < 0.03  # CoolProp's helium viscosity jumps by 2 % at 100 K.


@pytest.mark.parametrize("p", [2.3e5, 2.5e5, 3e5, 4e5, 6e5])
def test_helium_across_the_pseudo_critical_line(p):
    helium, T = Cryogen("Helium"), np.linspace(4.5, 8, 300)
    h = helium.enthalpy(p, T)
    assert helium.table.temperature(p, h)[0] == pytest.approx(T, rel=1e-4)
    assert 1 / helium.table.specific_volume(p, h)[0] == pytest.approx(helium.density(p, T), rel=1e-3)
    assert helium.table.conductivity(p, h)[0] == pytest.approx(helium.conductivity(p, T), rel=0.05)


@pytest.mark.parametrize("name", FLUIDS)
def test_two_phases_are_a_homogeneous_mixture(name):
    table, x = Cryogen(name).table, np.linspace(0, 1, 11)
    s = Cryogen(name).saturation(0.4 * table.fluid.p_critical)
    h = s.h_l + x * s.h_fg
    assert table.temperature(s.p, h)[0] == pytest.approx(s.T, rel=1e-5)
    assert not table.temperature(s.p, h[1:-1])[2].any()
    assert table.specific_volume(s.p, h)[0] == pytest.approx(x / s.rho_v + (1 - x) / s.rho_l, rel=1e-4)
    assert 1 / table.viscosity(s.p, h)[0] == pytest.approx(x / s.mu_v + (1 - x) / s.mu_l, rel=1e-4)


@pytest.mark.parametrize("name", FLUIDS)
def test_saturation_functions(name):
    fluid = Cryogen(name)
    p = np.geomspace(1.01 * fluid.p_triple, 0.95 * fluid.p_critical, 60)
    for method, attribute in OF_PRESSURE.items():
        function, (exact,) = getattr(fluid.table, method), fluid.saturated(p, attribute)
        value, slope = function(p)
        scale = abs(exact).max() if method.startswith("h_") else exact
        assert abs((value - exact) / scale).max() < (3e-3 if method == "nucleate_coefficient" else 1e-4)
        difference = (function(p * (1 + 1e-6))[0] - function(p * (1 - 1e-6))[0]) / (2e-6 * p)
        assert slope == pytest.approx(difference, rel=1e-4)
        held, flat = function(fluid.p_critical * np.array([0.999, 1, 50]))
        assert np.isfinite(held).all() and np.ptp(held) == 0 and not flat.any()


@pytest.mark.parametrize("name", FLUIDS)
@pytest.mark.parametrize("method", OF_STATE)
def test_derivatives_are_those_of_the_values_inside_and_outside_the_data(name, method):
    fluid, random = Cryogen(name), np.random.default_rng(1)
    s, function = fluid.saturation(0.5 * fluid.p_critical), getattr(fluid.table, method)
    p = fluid.p_critical * random.uniform(0.1, 2, 300)
    h = s.h_l + s.h_fg * np.concatenate([random.uniform(-3, 3, 280), random.uniform(3, 1000, 20)])
    value, d_p, d_h = function(p, h)
    for slope, dp, dh in ((d_p, 1e-7 * p, 0), (d_h, 0, 1e-7 * s.h_fg)):
        difference = (function(p + dp, h + dh)[0] - function(p - dp, h - dh)[0]) / 2
        assert slope * (dp + dh) / value == pytest.approx(difference / value, rel=1e-4, abs=1e-13)


@pytest.mark.parametrize("name", FLUIDS)
@pytest.mark.parametrize("method", OF_STATE)
def test_continuous_at_the_saturation_lines(name, method):
    table = Cryogen(name).table
    p = table.fluid.p_critical * np.linspace(0.1, 0.99, 9)[:, None]
    for edge in (table.h_l, table.h_v):
        values = getattr(table, method)(p, edge(p)[0] + np.array([-1e-7, 0, 1e-7]))[0]
        assert (np.ptp(values, axis=1) < 1e-8 * values[:, 1]).all()


@pytest.mark.parametrize("name", FLUIDS)
def test_through_the_critical_point(name):
    fluid = Cryogen(name)
    s = fluid.saturation(0.99 * fluid.p_critical)
    offsets = np.geomspace(1e-6, 1e-2, 25)
    p, h = np.meshgrid(fluid.p_critical * (1 + np.r_[-offsets, 0, offsets]), np.linspace(s.h_l, s.h_v, 41))
    T, (v, _, v_h) = fluid.table.temperature(p, h)[0], fluid.table.specific_volume(p, h)
    assert (v_h > 0).all()
    assert np.diff(T, axis=0).min() > -1e-6 * fluid.T_critical
    assert PropsSI("P", "D", 1 / v.ravel(), "T", T.ravel(), name) == pytest.approx(p.ravel(), rel=1e-4)
    assert PropsSI("H", "D", 1 / v.ravel(), "T", T.ravel(), name) == pytest.approx(
        h.ravel(), abs=0.02 * s.h_fg
    )


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.sampled_from(FLUIDS), st.floats(allow_nan=False), st.floats(allow_nan=False))
def test_any_iterate_gives_finite_positive_properties(name, p, h):
    for method in OF_STATE:
        result = getattr(Cryogen(name).table, method)(p, h)
        assert np.isfinite(result).all() and result[0] > 0


def test_values_do_not_depend_on_earlier_calls():
    random = np.random.default_rng(2)
    p, h = random.uniform(6e5, 8e5, 40), random.uniform(-5e4, 9e5, 40)
    at_once, singly = StateTable(HYDROGEN), StateTable(HYDROGEN)
    backwards = [singly.viscosity(*state) for state in zip(p[::-1], h[::-1], strict=True)]
    assert np.array_equal(np.transpose(backwards[::-1]), at_once.viscosity(p, h))


def test_the_remembered_look_up_cannot_go_stale():
    p, h = np.full(3, 7e5), np.zeros(3)
    before = HYDROGEN.table.temperature(p, h)[0]
    h += 1e4
    assert (HYDROGEN.table.temperature(p, h)[0] > before).all()
    assert not before.flags.writeable


def test_shapes_and_pickling():
    table = HYDROGEN.table
    assert table.temperature(np.full((2, 1), 7e5), np.zeros(3))[2].shape == (2, 3)
    assert table.temperature([], [])[0].shape == table.T_sat([])[1].shape == (0,)
    assert pickle.loads(pickle.dumps(table)) is table


@pytest.mark.parametrize(
    ("name", "p", "h", "message"),
    [
        ("ParaHydrogen", -1e5, 0, "run from"),
        ("ParaHydrogen", np.nan, 0, "run from"),
        ("ParaHydrogen", 7e5, np.nan, "finite"),
        ("ParaHydrogen", 7e5, -1e5, "freezes"),
        ("ParaHydrogen", 7e5, 1e8, "hotter"),
        ("Helium", 1e5, -9.2e3, "data end"),
    ],
)
def test_check_refuses_states_outside_the_data(name, p, h, message):
    with pytest.raises(PropertyError, match=message):
        Cryogen(name).table.check([1e5, p], [0, h])


def test_a_property_that_coolprop_lacks_is_named():
    with pytest.raises(PropertyError, match="no viscosity for OrthoHydrogen"):
        Cryogen("OrthoHydrogen").table.viscosity(1e5, 0)


@pytest.mark.parametrize("name", ["Helium", "ParaHydrogen"])
def test_the_pressure_is_the_inverse_of_the_volume_in_every_phase(name):
    fluid, random = Cryogen(name), np.random.default_rng(3)
    s, table = fluid.saturation(0.5 * fluid.p_critical), fluid.table
    p = np.exp(random.uniform(np.log(0.3 * fluid.p_critical), np.log(3 * fluid.p_critical), 300))
    h = s.h_l + s.h_fg * np.concatenate([random.uniform(0, 2, 270), random.uniform(2, 20, 30)])
    density = 1 / table.specific_volume(p, h)[0]
    energy = h - p / density
    found, by_density, by_energy = table.pressure(density, energy)
    assert found == pytest.approx(p, rel=1e-9)
    for slope, d_rho, d_e in ((by_density, 1e-7 * density, 0), (by_energy, 0, 1e-7 * s.h_fg)):
        above, below = (table.pressure(density + k * d_rho, energy + k * d_e)[0] for k in (1, -1))
        assert slope * (d_rho + d_e) == pytest.approx((above - below) / 2, rel=1e-3)


def test_helium_reaches_the_states_of_a_quench():
    helium = Cryogen("Helium")
    p, T = np.array([6e5, 25e6, 25e6, 1e5]), np.array([4.5, 20, 300, 300])
    density, h = helium.density(p, T), helium.enthalpy(p, T)
    assert helium.table.pressure(density, h - p / density)[0] == pytest.approx(p, rel=1e-4)
    assert helium.table.sound_speed(p, h)[0] == pytest.approx(
        PropsSI("A", "P", p, "T", T, "Helium"), rel=1e-3
    )
    beyond = helium.table.pressure(
        helium.density(33e6, 20), helium.enthalpy(33e6, 20) - 33e6 / helium.density(33e6, 20)
    )
    assert beyond[0] == pytest.approx(33e6, rel=0.02)


def test_coolprops_reference_state_may_change_between_look_ups():
    argon = Cryogen("Argon")
    h = argon.enthalpy(5e5, 90)
    set_reference_state("Argon", "NBP")
    try:
        assert StateTable(argon).temperature(5e5, h)[0] == pytest.approx(90, rel=1e-5)
        with ThreadPoolExecutor(1) as thread:
            assert thread.submit(argon.enthalpy, 5e5, 90).result() == pytest.approx(h, abs=1e-6)
    finally:
        set_reference_state("Argon", "DEF")


@pytest.mark.parametrize("name", ["Helium", "ParaHydrogen"])
def test_the_enthalpy_is_the_inverse_of_the_temperature(name):
    fluid = Cryogen(name)
    (p, T), table = one_phase_states(fluid), fluid.table
    p[:50], T[:50] = 1.02 * fluid.p_critical, fluid.T_critical * np.linspace(0.99, 1.02, 50)
    h, by_p, by_T = table.enthalpy(p, T)
    assert table.temperature(p, h)[0] == pytest.approx(T, rel=1e-10)
    assert by_T[50:] == pytest.approx(fluid.specific_heat(p, T)[50:], rel=0.01)
    assert by_p * p == pytest.approx((table.enthalpy(p * (1 + 1e-7), T)[0] - h) / 1e-7, rel=1e-2, abs=1e-2)
    boiling = fluid.saturation(1e5)
    assert table.liquid_enthalpy(1e5, boiling.T + 1)[0] == pytest.approx(table.h_l(1e5)[0], abs=1e-6)
