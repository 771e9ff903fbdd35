"""A tank with a level, against CoolProp and closed forms."""

import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.constants import g

import cryonet as cn
from cryonet.components import (
    PID,
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    Inlet,
    Outlet,
    Pipe,
    Pump,
    ReliefValve,
    Tank,
    ThermalConductor,
    ThermalMass,
    Valve,
)
from cryonet.materials import by_name

VOLUME, P = 0.1, 1.2e5


def hydrogen(wanted, **given):
    return PropsSI(wanted, *(part for pair in given.items() for part in pair), "ParaHydrogen")


RHO_L, RHO_V, H_L, H_V = (hydrogen(wanted, P=P, Q=quality) for wanted in "DH" for quality in (0, 1))


def tank(name="tank", **changes):
    return Tank(name, **{"volume": VOLUME, "fluid": "ParaHydrogen", "p_start": P, "fill": 0.5} | changes)


def after_heat(wanted, heat, fill=0.5):
    """A property of the sealed tank, by its internal energy."""
    density = fill * RHO_L + (1 - fill) * RHO_V
    energy = fill * RHO_L * H_L + (1 - fill) * RHO_V * H_V - P + heat / VOLUME
    return hydrogen(wanted, D=density, U=energy / density)


@pytest.mark.parametrize(("fill", "last_fill"), [(0.01, 0), (0.5, 0.52), (0.97, 1)])
def test_a_sealed_tank_follows_its_internal_energy_and_says_that_this_is_unsafe(fill, last_fill):
    heat = 5e4 if fill < 0.1 else 1.5e5
    with pytest.warns(cn.ValidityWarning, match=r"'tank'.*well-mixed.*1.1 to 8.7.*stratification"):
        run = cn.simulate(cn.Network(tank(fill=fill, height=2, power=heat / 1e3)), 1e3)
    assert (run["tank.p"][0], run["tank.level"][0]) == approx((P, 2 * fill), rel=1e-5)
    assert run["tank.p"][-1] == approx(after_heat("P", heat, fill), rel=3e-4)
    assert run["tank.fill"][-1] == approx(last_fill, abs=0.003) and run.energy.error < 1e-9


def test_stratification_multiplies_the_rise_but_not_the_boil_off():
    run = cn.simulate(cn.Network(tank(power=50, stratification=3)), 1e3)
    assert run["tank.p"][-1] - P == approx(3 * (after_heat("P", 5e4) - P), rel=1e-4)
    assert run["tank.T"][-1] == approx(after_heat("T", 5e4), rel=1e-5)
    vented = tank(power=50, stratification=3)
    run = cn.simulate(cn.Network().connect(vented.top, Outlet("air", p=P)), 1e3)
    assert run["air.port.m_flow"][-1] == approx(50 / (H_V - H_L) * (1 - RHO_V / RHO_L), rel=1e-4)


def test_an_open_tank_boils_off_runs_dry_and_warms():
    dewar = tank(power=50)
    net = cn.Network().chain(dewar.top, Valve("vent", kv=5), Outlet("air", p=P))
    dry = 0.5 * VOLUME * RHO_L * (H_V - H_L) / 50
    run = cn.simulate(net, 1.01 * dry, t_eval=dry * np.array([0, 0.5, 0.999, 1.01]))
    assert run["tank.fill"] == approx([0.5, 0.25, 0.0005, 0], abs=1e-5)
    assert run["tank.T"][-1] > 25 and run.energy.error < 1e-4
    with pytest.warns(cn.ValidityWarning, match="loses 0.00011 kg/s.*fill passes 0.5"):
        assert cn.steady(net)["vent.m_flow"] == approx(run["vent.m_flow"][1], rel=1e-4)


def test_a_relief_valve_on_top_vents_only_vapour():
    dewar = tank(power=500, stratification=1)
    relief = ReliefValve("relief", diameter=0.003, set_pressure=2e5)
    run = cn.simulate(cn.Network().chain(dewar.top, relief), 600)
    assert run["tank.charge"] + run["relief.vented"] == approx(run["tank.charge"][0], rel=1e-5)
    stored = after_heat("U", 0) * run["tank.charge"][0] + 500 * 600
    left = run["tank.charge"][-1] * hydrogen("U", P=run["tank.p"][-1], D=run["tank.density"][-1])
    assert (stored - left) / run["relief.vented"][-1] == approx(hydrogen("H", P=1.9e5, Q=1), rel=1e-3)


def test_a_tank_fills_up_and_then_overflows():
    dewar = tank()
    net = cn.Network().connect(dewar.bottom, Inlet("supply", mass_flow=0.01))
    net.chain(dewar.top, Valve("vent", kv=20), Outlet("air", p=P))
    full = 0.5 * VOLUME * RHO_L / 0.01
    run = cn.simulate(net, 2 * full, t_eval=[full / 2, 2 * full])
    assert run["tank.fill"] == approx([0.75, 1], abs=1e-3)
    assert run["vent.m_flow"] == approx([0.01 * RHO_V / RHO_L, 0.01], rel=2e-3)


def test_the_head_levels_two_tanks():
    high, low = tank("high", fill=0.8, height=2), tank("low", fill=0.2, height=2)
    net = cn.Network().chain(high.bottom, Valve("liquid", kv=5), low.bottom)
    run = cn.simulate(net.chain(low.top, Valve("vapour", kv=50), high.top), 200)
    assert run["high.bottom.p"][0] - P == approx(RHO_L * g * 1.6, rel=1e-4)
    assert P - run["high.top.p"][0] == approx(RHO_V * g * 0.4, rel=1e-4)
    assert (run["high.level"][-1], run["low.level"][-1]) == approx((1, 1), abs=2e-3)
    assert run["high.charge"] + run["low.charge"] == approx(VOLUME * (RHO_L + RHO_V), rel=1e-5)
    # The fall of the liquid has become heat.
    assert run.energy.stored == approx(VOLUME / 2 * (RHO_L - RHO_V) * g * 0.6**2, rel=0.02)


def test_a_cooler_condenses_the_vapour_in_a_run_and_in_a_steady_state():
    dewar = tank(power=5)
    link, cold = ThermalConductor("link", conductance=5), FixedTemperature("cold", T=18)
    net = cn.Network().chain(dewar.coolant, link, cold)
    state, run = cn.steady(net), cn.simulate(net, 2e5)
    assert (state["tank.p"], run["tank.p"][-1]) == approx([hydrogen("P", T=19, Q=0)] * 2, rel=1e-4)
    assert state["tank.charge"] == approx(run["tank.charge"][0], rel=1e-9)


def test_a_warm_block_in_the_liquid_gives_up_its_enthalpy():
    dewar, block = tank(stratification=1), ThermalMass("block", mass=1, material="copper", T_start=100)
    run = cn.simulate(cn.Network().connect(dewar.coolant, block), 1)
    T = np.linspace(run["tank.T"][-1], 100, 1000)
    heat = np.trapezoid(by_name("copper").specific_heat(T), T)
    assert run["tank.p"][-1] - P == approx(after_heat("P", heat) - P, rel=1e-3)


def test_a_heater_boils_as_in_a_bath_and_follows_the_liquid_as_that_warms():
    dewar = tank(stratification=1)
    heater = HeatedSurface("heater", length=0.1, width=0.1, heat_flux=cn.Pulse(1e4, duration=500))
    net = cn.Network().connect(dewar.coolant, heater)
    in_bath = cn.Network().chain(heater, Bath("bath", fluid="ParaHydrogen", p=P))
    with pytest.warns(cn.ValidityWarning, match="'tank'.*no way out"):
        assert cn.critical_heat_flux(net).value == approx(cn.critical_heat_flux(in_bath).value)
    with pytest.warns(cn.ValidityWarning, match="'heater'.*the pool moved"):
        run = cn.simulate(net, 600)
    assert (run["tank.T"][-1], run["heater.T_wall"][-1]) == approx([after_heat("T", 5e4)] * 2, rel=1e-4)


def test_a_heater_is_not_left_dry_in_silence():
    dewar = tank(fill=0.01)
    net = cn.Network().connect(dewar.coolant, HeatedSurface("heater", length=0.1, width=0.1, heat_flux=1e4))
    with pytest.warns(cn.ValidityWarning, match="'tank'.*no liquid left"):
        cn.simulate(net.connect(dewar.top, Outlet("air", p=P)), 311)


def test_the_limit_of_a_duct_follows_a_tank_of_he_ii_that_is_pumped_down():
    parts = HeatSource("source", power=1), Duct("duct", length=0.1, diameter=0.02)
    dewar = tank(fluid="helium", p_start=3129, height=1)
    net = cn.Network().chain(*parts, dewar.coolant).connect(dewar.top, Outlet("pump", p=1638))
    in_bath = cn.Network().chain(*parts, Bath("bath", p=1638, depth=0.5))
    with pytest.warns(cn.ValidityWarning, match="'tank'.*loses"):
        limit = cn.critical_load(net, "source.power").value
    assert limit == approx(cn.critical_load(in_bath, "source.power").value, rel=5e-3)


def test_a_pipe_of_he_ii_conducts_its_heat_into_the_tank():
    dewar = tank(fluid="helium", fill=None, T_start=1.9)
    pipe = Pipe("pipe", length=1, diameter=0.01, heat_load=0.5)
    run = cn.simulate(cn.Network().connect(dewar.bottom, pipe.port_a), 100)
    heated = cn.simulate(cn.Network(dewar.replace(power=0.5)), 100)
    assert run["tank.T"][-1] - 1.9 == approx(heated["tank.T"][-1] - 1.9, rel=0.03)


def test_a_controller_holds_the_level():
    dewar = tank(power=100, height=1)
    gains = {"kp": 10, "ki": 0.005, "output_min": 0.01, "output_max": 1}
    net = cn.Network(PID("pid", input=cn.Reading("tank.level"), setpoint=0.6, **gains))
    net.chain(Inlet("supply", p=3e5, T=20), Valve("feed", kv=0.02, opening=cn.Reading("pid.output")), dewar)
    net.chain(dewar.top, Valve("vent", kv=5), Outlet("air", p=P))
    state, run = cn.steady(net), cn.simulate(net, 4e4)
    assert (state["tank.level"], run["tank.level"][-1]) == approx((0.6, 0.6), rel=1e-4)
    flow = 100 / (H_V - hydrogen("H", P=3e5, T=20))
    assert (state["feed.m_flow"], run["feed.m_flow"][-1]) == approx((flow, flow), rel=1e-3)


def test_a_pump_that_empties_its_tank_is_named():
    dewar = tank(power=20, height=1)
    net = cn.Network().chain(dewar.bottom, Pump("pump", mass_flow=0.01), Outlet("user", p=2e5))
    with pytest.raises(cn.LimitError, match=r"Pump 'pump'.*draws vapour") as caught:
        cn.simulate(net, 1000)
    assert caught.value.run["tank.fill"][-1] < 1e-3


def test_a_pump_on_top_draws_vapour_without_complaint():
    dewar = tank()
    run = cn.simulate(cn.Network().chain(dewar.top, Pump("pump", mass_flow=1e-4), Outlet("air", p=P)), 500)
    assert run["tank.p"][-1] < 0.9 * P and not run.notes


@pytest.mark.parametrize("start", [{}, {"fill": None, "T_start": 18, "p_start": 1e7}])
def test_a_tank_that_freezes_is_named(start):
    with pytest.raises(cn.LimitError, match=r"Tank 'tank'.*freezes"):
        cn.simulate(cn.Network(tank(power=-100, **start)), 1e4)


def test_a_lone_tank_that_is_heated_has_no_steady_state():
    for heated in (tank(power=5), tank(fill=None, T_start=20, power=cn.Step(5))):
        with pytest.raises(cn.ModelError, match=r"Tank 'tank'.*no way out"):
            cn.steady(cn.Network(heated))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fill": 1.2}, "fill must be at least 0 and at most 1"),
        ({"fill": -0.1}, "fill must be at least 0"),
        ({"T_start": 20}, "exactly one of T_start"),
        ({"fill": None}, "exactly one of T_start"),
        ({"p_start": 2e6}, "critical pressure"),
        ({"p_start": 5e3}, "triple point"),
        ({"fill": None, "T_start": 12}, "freezes"),
        ({"stratification": 0.5}, "at least 1"),
    ],
)
def test_bad_arguments_name_the_tank(changes, message):
    with pytest.raises(cn.ParameterError, match=f"Tank 'tank'.*{message}"):
        tank(**changes)


def test_a_tank_is_saved_changed_and_sent_with_its_fill(tmp_path):
    dewar = tank(height=1)
    net = (
        cn.Network()
        .connect(dewar.coolant, HeatSource("source", power=1))
        .connect(dewar.top, Outlet("air", p=P))
    )
    cn.save(net, tmp_path / "tank.json")
    net = pickle.loads(pickle.dumps(cn.load(tmp_path / "tank.json").with_parameters({"tank.fill": 0.3})))
    assert net["tank"].fill == 0.3 and cn.simulate(net, 1)["tank.level"][-1] == approx(0.3, rel=1e-5)
