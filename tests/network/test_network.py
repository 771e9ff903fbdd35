import random

import networkx as nx
import pytest
from circuits import AREA, Channel, TwinChannel, conduction, duct, heater, konishi, plain
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, FixedTemperature, Inlet


def ladder(seed):
    hot, bath = heater(), Bath("bath", T=1.8)
    a, b, c, d, e = (duct(name, 0.02 * i) for i, name in enumerate("abcde", start=1))
    links = [(hot, a.port_a), (b.port_a, a.port_a), (a.port_b, c.port_a), (e.port_a, c.port_a)]
    links += [(b.port_b, d.port_a), (e.port_b, b.port_b), (c.port_b, bath), (d.port_b, bath)]
    rng, net = random.Random(seed), cn.Network()
    for link in rng.sample(links, len(links)):
        net.connect(*rng.sample(link, 2))
    return net


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts")
def test_the_order_of_building_changes_no_digit():
    assert len({cn.critical_heat_flux(ladder(seed)).value for seed in range(6)}) == 1
    assert len({cn.lifetime(ladder(seed), 2e5).value for seed in range(2)}) == 1


def test_an_earlier_failure_changes_no_digit():
    net = konishi(heat_flux=5e3)
    before = cn.steady(net)["heater.T_wall"], cn.critical_heat_flux(net).value
    net["heater"].heat_flux = 1e6
    with pytest.raises(cn.LimitError):
        cn.steady(net)
    net["heater"].heat_flux = 5e3
    assert (cn.steady(net)["heater.T_wall"], cn.critical_heat_flux(net).value) == before


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts")
def test_the_compiler_reads_the_graph():
    net = plain()
    net.chain(net["heater"], duct("second"), net["bath"])
    both = cn.critical_heat_flux(net).value
    net.graph.remove_node("second")
    assert cn.critical_heat_flux(net).value == approx(both / 2)


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts")
def test_a_grid_from_networkx():
    graph = nx.grid_2d_graph(2, 2)
    for i, edge in enumerate(graph.edges):
        graph.edges[edge]["component"] = duct(f"d{i}")
    graph.nodes[0, 0]["component"], graph.nodes[1, 1]["component"] = heater(), Bath("bath", T=1.8)
    assert cn.critical_heat_flux(cn.Network.from_graph(graph)).value == approx(
        2 * (conduction() / 0.2) ** (1 / 3)
    )
    with pytest.raises(cn.ModelError, match="edge from 0 to 1"):
        cn.Network.from_graph(nx.path_graph(2))


def test_copies_are_independent():
    net = plain()
    longer = net.with_parameters({"duct.length": 0.8})
    longer["bath"].T = 1.9
    assert (net["duct"].length, net["bath"].T, longer["duct"].length) == (0.1, 1.8, 0.8)


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts")
def test_nested_subsystems():
    net = cn.Network().chain(
        heater(), TwinChannel("pack", length=0.1), Channel("exit", length=0.05), Bath("b", T=1.8)
    )
    chf = cn.critical_heat_flux(net)
    assert chf.value == approx((conduction() / (0.1 / 8 + 0.05)) ** (1 / 3))
    assert chf.state["pack.port_a.Q"] == approx(chf.value * AREA)
    assert chf.state["pack.lower.far.port_b.Q"] == approx(-chf.value * AREA / 2)
    assert chf.state["pack.port_b.T"] == chf.state["exit.near.port_a.T"]
    flat = cn.Network().chain(heater(), TwinChannel("pack", length=0.1), Bath("bath", T=1.8))
    assert cn.lifetime(flat, 1e5).value == approx(0.1886, rel=0.03)


def test_a_repeated_name_is_refused_and_changes_nothing():
    net = plain()
    with pytest.raises(cn.ModelError, match="'duct' is repeated"):
        net.chain(net["heater"], duct("new"), duct())
    assert "new" not in net
    with pytest.raises(cn.UnknownNameError, match="Did you mean 'heater'"):
        net["haeter"]


@pytest.mark.parametrize(
    "other", [Bath("other", T=1.8), Bath("other", T=1.9), FixedTemperature("other", T=1.8)]
)
def test_two_baths_on_one_node(other):
    net = plain()
    with pytest.raises(cn.ModelError, match=r"'bath'.*'other'"):
        cn.steady(net.connect(net["bath"], other))


@pytest.mark.parametrize("other", [{}, {"fluid": "ParaHydrogen"}, {"T": 1.8, "p": 5e5}])
def test_helium_ii_joined_to_another_coolant(other):
    with pytest.raises(cn.ModelError, match=r"'cold'.*'other'"):
        cn.steady(cn.Network().chain(Bath("cold", T=1.8), duct(), Bath("other", **other)))


def test_a_duct_takes_neither_a_flow_nor_a_boiling_liquid():
    with pytest.raises(cn.ModelError, match=r"'inlet'.*'duct'"):
        cn.Network().chain(Inlet("inlet", velocity=1.0, subcooling=0.0), duct())
    with pytest.raises(cn.ModelError, match=r"'duct'.*He II only"):
        cn.steady(plain(T=4.2))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: cn.steady(cn.Network()),
        lambda: cn.steady(duct()),
        lambda: cn.Network().connect(heater()),
        lambda: cn.Network().connect(heater(), duct()),
        lambda: cn.Network().chain(heater(), "duct"),
    ],
)
def test_misuse(misuse):
    with pytest.raises(cn.ModelError):
        misuse()


def test_a_network_past_the_size_limits_is_refused(monkeypatch):
    net = plain(heat_flux=1e4)
    monkeypatch.setattr("cryonet.compiler.layout.MAX_VARIABLES", 30)
    with pytest.raises(cn.SizeError, match="limit"):
        cn.simulate(net, 1.0)
    monkeypatch.setattr("cryonet.network.flat.MAX_COMPONENTS", 2)
    with pytest.raises(cn.SizeError, match="limit"):
        cn.steady(net)


def test_a_component_cannot_stand_twice_in_a_chain_but_may_close_a_ring():
    first, second = duct("first"), duct("second")
    with pytest.raises(cn.ModelError, match="'first' stands twice"):
        cn.Network().chain(heater(), first, second, first, Bath("bath", T=1.8))
    assert len(cn.Network().chain(first, second, first)) == 2
