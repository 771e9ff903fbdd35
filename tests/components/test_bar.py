"""`Bar`, `ThermalMass` of a material and `Radiation`, against closed forms and published values."""

import math

import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bar, Bath, CurrentSource, FixedTemperature, HeatSource, Radiation, ThermalMass
from cryonet.materials import G10, Copper, Material

LORENZ = 2.45e-8
PLAIN = Material("plain", density=1000, specific_heat=1000, conductivity=10, resistivity=1e-6)


def between(warm, part, cold):
    return cn.Network().chain(FixedTemperature("warm", T=warm), part, FixedTemperature("cold", T=cold))


def enthalpy(material, low, high):
    return quad(material.specific_heat, low, high, limit=200, epsrel=1e-6)[0]


@pytest.mark.parametrize("cells", [None, 1])
@pytest.mark.parametrize(
    ("material", "integral"),
    [
        ("steel", 3031),
        ("G10", 111.7),
        (G10("warp"), 162.6),
        ("Al 6061", 3.233e4),
        ("Al 1100", 7.247e4),
        ("copper", 1.938e5),
    ],
)
def test_conductivity_integrals_from_4_to_300_kelvin(material, integral, cells):
    state = cn.steady(between(300, Bar("bar", length=0.5, area=1e-4, material=material, cells=cells), 4))
    assert state["cold.port.Q"] == approx(integral * 1e-4 / 0.5, rel=5e-4)
    assert state["bar.x"][[0, -1]] == approx([0, 0.5]) and state["bar.T"][[0, -1]] == approx([300, 4])


def test_the_optimal_wiedemann_franz_lead():
    metal = Material("ideal", 8960, 385, conductivity=400, resistivity=lambda T: LORENZ * T / 400)
    shape = 400 * math.acos(4.2 / 300) / math.sqrt(LORENZ)
    state = cn.steady(
        between(300, Bar("lead", length=1, area=1000 / shape, material=metal, current=1000), 4.2)
    )
    assert state["cold.port.Q"] == approx(46.95, rel=3e-4)
    assert state["lead.port_a.Q"] == approx(0, abs=0.02)
    assert state["lead.voltage"] * 1000 == approx(46.95, rel=5e-4)


@pytest.mark.parametrize(("T", "shape", "heat"), [(4.2, 5.91e6, 43.5), (77, 3.59e6, 42.5)])
def test_the_optimal_copper_lead(T, shape, heat):
    def load(factor):
        lead = Bar("lead", length=0.5, area=factor * 500 / shape, material=Copper(100), current=1000)
        return cn.steady(between(300, lead, T))["cold.port.Q"]

    assert load(1) == approx(heat, rel=2e-3)
    with pytest.warns(cn.ValidityWarning, match="copper holds from 1.8 to 300 K"):
        assert load(1) < min(load(0.9), load(1.1))


@pytest.mark.slow
def test_a_lead_that_is_far_too_thin_has_no_steady_state():
    lead = Bar("lead", length=1, area=2e-5, material="copper", current=1000)
    with pytest.raises((cn.LimitError, cn.SolverError), match="lead"):
        cn.steady(between(300, lead, 4.2))


def test_an_even_load_is_exact_on_two_cells():
    state = cn.steady(
        between(4, Bar("bar", length=1, area=1e-4, material="steel", heat_load=0.4192, cells=2), 4)
    )
    assert state["bar.T"][1] == approx(100, rel=2e-4)  # Steel's integral is 524 W/m there.


def test_a_load_on_a_short_stretch():
    load = cn.Profile([0.301, 0.301, 0.303, 0.303], [0, 50, 50, 0])
    state = cn.steady(between(4, Bar("bar", length=1, area=1e-4, material=PLAIN, heat_load=load), 4))
    assert state["cold.port.Q"] == approx(0.1 * 0.302, rel=2e-3)
    assert state["bar.T"].max() - 4 == approx(100 * 0.302 * 0.698, rel=4e-3)


@pytest.mark.parametrize("t_end", [1e-3, 1, 1e3])
def test_the_mesh_follows_a_heat_pulse_of_any_depth(t_end):
    net = cn.Network().chain(
        HeatSource("heater", power=0.1), Bar("bar", length=1, area=1e-4, material=PLAIN, T_start=4)
    )
    run = cn.simulate(net, t_end=t_end)
    assert run["bar.T"][-1, 0] - 4 == approx(2e3 * math.sqrt(t_end / (math.pi * 1e7)), rel=5e-3)


@pytest.mark.parametrize("t_end", [0.01, 1e3])
def test_the_mesh_follows_a_step_in_temperature(t_end):
    bar = Bar("bar", length=1, area=1e-4, material=PLAIN, T_start=300)
    run = cn.simulate(cn.Network().chain(FixedTemperature("sink", T=4), bar), t_end=t_end)
    assert run["sink.port.Q"][-1] == approx(296e-4 * math.sqrt(1e7 / (math.pi * t_end)), rel=5e-3)


def test_a_bar_ends_in_a_superfluid_bath():
    net = cn.Network().chain(
        FixedTemperature("shield", T=50),
        Bar("post", length=0.2, area=1e-4, material="G10"),
        Bath("bath", T=1.9),
    )
    exact = quad(G10().conductivity, 1.9, 50)[0] * 1e-4 / 0.2
    assert cn.steady(net)["bath.port.Q"] == approx(exact, rel=1e-5)
    assert cn.simulate(net, t_end=10)["bath.port.Q"][-1] == approx(exact, rel=1e-4)


def test_two_masses_share_their_enthalpy():
    copper, steel = (
        ThermalMass(name, mass=2, material=name, T_start=T) for name, T in (("copper", 200), ("steel", 10))
    )
    net = cn.Network().chain(copper, cn.components.ThermalConductor("link", conductance=10), steel)
    exact = brentq(
        lambda T: enthalpy(copper.material, T, 200) - enthalpy(steel.material, 10, T), 20, 190, xtol=1e-3
    )
    assert cn.simulate(net, t_end=3000)["steel.T"][-1] == approx(exact, rel=2e-4)


def test_radiation_cools_as_the_cube_root_of_time():
    parts = ThermalMass("plate", capacity=100, T_start=300), Radiation("view", area=2, emissivity=0.1)
    run = cn.simulate(cn.Network().chain(*parts, FixedTemperature("space", T=1)), t_end=1e4)
    assert run["plate.T"] == approx((300.0**-3 + 3 * 5.670374e-8 * 0.2 * run.t / 100) ** (-1 / 3), rel=2e-4)


def test_a_range_is_checked_between_the_output_times():
    swing = cn.Table([0, 1, 1, 2, 2, 3], [500, 500, -500, -500, 0, 0])
    net = cn.Network().chain(
        HeatSource("heater", power=swing), ThermalMass("block", mass=0.1, material="copper", T_start=295)
    )
    with pytest.warns(cn.ValidityWarning, match=r"'block'.*300 K, but is used at 30[78]"):
        run = cn.simulate(net, t_end=3, t_eval=[0, 3])
    assert run["block.T"].max() < 296


@pytest.mark.parametrize("power", [1e4, -1e4])
def test_a_run_stops_where_the_tables_end(power):
    net = cn.Network().chain(
        HeatSource("heater", power=power), ThermalMass("block", mass=1, material="copper", T_start=100)
    )
    with pytest.raises(cn.LimitError, match="block"):
        cn.simulate(net, t_end=100)


def test_only_the_properties_in_use_warn():
    with pytest.warns(cn.ValidityWarning) as caught:
        cn.steady(between(300, Bar("rod", length=1, area=1e-4, material="Ti-6Al-4V"), 4))
    (warning,) = caught
    assert "Bar 'rod'" in str(warning.message) and "23 to 300 K, but is used at 4 K" in str(warning.message)


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (Bar, {"length": 0, "area": 1, "material": "steel"}),
        (Bar, {"length": 1, "area": 1, "material": "steal"}),
        (Bar, {"length": 1, "area": 1, "material": "NbTi"}),
        (Bar, {"length": 1, "area": 1, "material": "G10", "current": 1}),
        (ThermalMass, {}),
        (ThermalMass, {"mass": 1}),
        (ThermalMass, {"mass": 1, "material": "steel", "capacity": 1}),
        (Radiation, {"area": 1, "emissivity": 1.1}),
    ],
)
def test_bad_arguments_name_the_component(kind, arguments):
    with pytest.raises(cn.ParameterError, match=f"{kind.__name__} 'part'"):
        kind("part", **arguments)


def test_bars_in_parallel_share_a_current():
    wide, thin = (
        Bar(name, length=1, area=area, material=PLAIN, T_start=4)
        for name, area in (("wide", 3e-4), ("thin", 1e-4))
    )
    source = CurrentSource("source", current=cn.Step(400))
    net = (
        cn.Network()
        .connect(source.pin_a, wide.pin_a, thin.pin_a)
        .connect(source.pin_b, wide.pin_b, thin.pin_b)
    )
    run = cn.simulate(net, t_end=10)
    assert abs(run["thin.pin_a.i"][-1]) == approx(100) and abs(run["wide.voltage"][-1]) == approx(1)
    assert run["thin.T"][-1] == approx(14) and run.energy.stored == approx(4000) and run.energy.error < 1e-6
