"""`state.heat_budget()`, against flows that are known by hand."""

import math
import pickle
import random

import pytest
from circuits import AREA, Channel, Strap, heater
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Bar,
    Bath,
    Contact,
    CurrentSource,
    Duct,
    FixedTemperature,
    Ground,
    HeatSource,
    Inlet,
    Outlet,
    Pipe,
    Pump,
    Resistor,
    Tank,
    ThermalConductor,
    ThermalMass,
    TwoStageCryocooler,
)


def link(name, conductance):
    return ThermalConductor(name, conductance=conductance)


def budget_of(net):
    budget = cn.steady(net).heat_budget()
    for sink, total in budget.totals.items():
        assert sum(budget[sink].values()) == approx(total, rel=1e-5, abs=1e-9)
    return budget


def test_each_stage_of_a_cooler_shows_the_supports_and_not_its_strap():
    points = [(Q1, Q2, 30 + Q1 / 2, 3 + Q2) for Q1 in (0, 50) for Q2 in (0, 2)]
    cooler, room = TwoStageCryocooler("cooler", points=points), FixedTemperature("room", T=300)
    shield, magnet = ThermalMass("shield", capacity=1), ThermalMass("magnet", capacity=1)
    net = cn.Network().chain(room, link("upper", 0.05), shield, link("lower", 0.01), magnet)
    net.chain(room, link("window", 0.02), shield, link("first strap", 10), cooler.port_a)
    net.chain(HeatSource("joints", power=0.2), magnet, link("second strap", 5), cooler.port_b)
    state, budget = cn.steady(net), budget_of(net)
    drop, lower = 300 - state["shield.T"], 0.01 * (state["shield.T"] - state["magnet.T"])
    assert list(budget) == ["cooler.port_a", "cooler.port_b"]
    assert budget["cooler.port_a"] == approx({"upper": 0.05 * drop, "window": 0.02 * drop, "lower": -lower})
    assert budget["cooler.port_b"] == approx({"lower": lower, "joints": 0.2})
    table = budget.to_dataframe()
    assert list(table.origin) == ["room", "room", "cooler.port_b", "cooler.port_a", "its own load"]
    assert "200 mW, its own load" in str(budget) and "to cooler.port_b" in budget._repr_html_()
    assert pickle.loads(pickle.dumps(budget)) == budget
    with pytest.raises(cn.UnknownNameError, match=r"Did you mean 'cooler\.port_"):
        budget["cooler"]


def test_loads_behind_helium_a_subsystem_and_a_users_link():
    net = cn.Network().chain(heater(heat_flux=1e3), Channel("pack", length=0.1), bath := Bath("bath", T=1.8))
    net.chain(FixedTemperature("warm", T=4), Strap("strap", slope=0.1), bath)
    net.chain(Duct("coil", length=2, area=1e-3, heat_load=0.25), bath)
    expected = {"heater": 1e3 * AREA, "strap": 0.05 * (4**2 - 1.8**2), "coil": 0.5}
    assert dict(budget_of(net)) == {"bath": approx(expected)}


def test_a_load_between_two_sinks_is_shared():
    bar = Bar("bar", length=1, area=1e-4, material="brass", heat_load=0.01)
    net = cn.Network().chain(FixedTemperature("a", T=10), bar, FixedTemperature("b", T=10))
    assert dict(budget_of(net)) == {"a": approx({"bar": 0.005}), "b": approx({"bar": 0.005})}


def test_a_stream_is_one_sink_whatever_the_zero_of_its_enthalpy():
    pipe = Pipe("pipe", length=2, diameter=0.01, heat_load=1.5, inclination=90)
    inlet = Inlet("inlet", fluid="helium", T=4.5, mass_flow=0.01)
    net = cn.Network().chain(inlet, pipe, Outlet("outlet", p=5e5))
    net.chain(HeatSource("coil", power=1), Contact("glue", conductance=10), pipe.wall)
    assert dict(budget_of(net)) == {"inlet and outlet": approx({"pipe": 3, "coil": 1})}


def test_a_closed_loop_hands_its_loads_to_the_sink():
    tank = Tank("tank", volume=0.01, fluid="helium", p_start=6e5, T_start=4.5)
    coil, cooler = Pipe("coil", length=2, diameter=0.01, heat_load=2), Pipe("cooler", length=2, diameter=0.01)
    net = cn.Network().chain(tank, Pump("pump", mass_flow=0.01, efficiency=0.5), coil, cooler, tank)
    net.chain(cooler.wall, Contact("wall", conductance=50), FixedTemperature("sink", T=4.4))
    assert dict(budget_of(net)) == {"sink": approx({"coil": 4, "pump": cn.steady(net)["pump.power"]})}


def test_electric_power_is_the_load_of_what_it_heats():
    source, resistor = CurrentSource("supply", current=2), Resistor("joint", resistance=0.25)
    net = cn.Network().connect(source.pin_b, resistor.pin_a)
    net.connect(source.pin_a, resistor.pin_b, Ground("ground"))
    assert dict(budget_of(net)) == {"joint": approx({"joint": 1})}
    net.chain(resistor.heat_port, link("strap", 1), FixedTemperature("sink", T=4))
    assert dict(budget_of(net)) == {"sink": approx({"joint": 1})}


def test_a_moment_of_a_run_shows_what_is_stored():
    parts = HeatSource("source", power=1), ThermalMass("mass", capacity=2), link("link", 1)
    run = cn.simulate(cn.Network().chain(*parts, FixedTemperature("sink", T=4)), 2)
    budget = run.state_at().heat_budget()
    assert budget["sink"] == approx({"source": 1, "mass": -math.exp(-1)}, rel=1e-4)
    assert "to its stored heat" in str(budget)


def test_a_network_at_rest():
    net = cn.Network().chain(HeatSource("source", power=0), link("link", 1), FixedTemperature("sink", T=4))
    assert dict(budget_of(net)) == {"sink": {}}


@pytest.mark.parametrize("seed", range(10))
def test_the_budget_of_a_random_network_is_complete(seed):
    rng, net = random.Random(seed), cn.Network()
    nodes = [FixedTemperature(f"sink {i}", T=rng.choice([4, 4, 20, 77, 300])) for i in range(3)]
    for i in range(8):
        source = HeatSource(f"source {i}", power=rng.choice([0, rng.uniform(0, 50)]))
        for j, node in enumerate(rng.sample(nodes, rng.randint(1, 3))):
            net.chain(source, link(f"link {i} {j}", 10 ** rng.uniform(-2, 1)), node)
        nodes.append(source)
    state, budget = cn.steady(net), budget_of(net)
    heats = {c.name: state[f"{c.name}.port.Q"] for c in net if isinstance(c, FixedTemperature)}
    assert budget.totals == approx({name: heat for name, heat in heats.items() if heat > -1e-9}, abs=1e-9)


def test_a_load_that_reaches_two_sinks_is_a_load_of_each():
    source, near, far = HeatSource("coil", power=4), link("near", 3), link("far", 1)
    net = cn.Network().chain(source, near, FixedTemperature("a", T=4))
    net.chain(source, far, FixedTemperature("b", T=4))
    assert dict(budget_of(net)) == {"a": approx({"coil": 3}), "b": approx({"coil": 1})}
    assert {entry.origin for entry in budget_of(net).entries} == {"its own load"}
