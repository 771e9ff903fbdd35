import math
import random
import subprocess
import sys

import networkx as nx
import pytest
from circuits import AREA, SPREADING, Chip, Strap, conduction, duct, heater, konishi, plain, side_heated
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.constants import g
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, Duct, FixedTemperature, HeatSource, ThermalConductor, Volume
from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import saturation_temperature, vapour_pressure


def two_heaters(own=0.0):
    net = cn.Network().chain(heater("far"), duct("a"), duct("b", 0.2), Bath("bath", T=1.8))
    return net.connect(heater("near", heat_flux=own), net["a"].port_b)


def test_heaters_share_the_flux_unless_some_are_named():
    assert cn.critical_heat_flux(two_heaters()).value == approx((conduction() / 1.7) ** (1 / 3))
    near = cn.critical_heat_flux(two_heaters(), of="near")
    assert near.value == approx((conduction() / 0.2) ** (1 / 3))
    far = cn.critical_heat_flux(two_heaters(1e4), of=["far"])
    assert 0.1 * far.value**3 + 0.2 * (far.value + 1e4) ** 3 == approx(conduction())
    assert (far.limited_by, far.power) == ("far", approx((far.value + 1e4) * AREA))


def test_the_heater_that_is_named_is_the_one_with_the_load():
    assert cn.critical_heat_flux(two_heaters(), of="near").limited_by == "near"


def test_bad_choices_of_heaters():
    with pytest.raises(cn.UnknownNameError, match="Did you mean 'near'"):
        cn.critical_heat_flux(two_heaters(), of="naer")
    with pytest.raises(cn.ParameterError, match=r"'a'.*no heat_flux"):
        cn.critical_heat_flux(two_heaters(), of="a")
    with pytest.raises(cn.LimitError, match="past its limit"):
        cn.critical_heat_flux(two_heaters(1e5), of="far")
    with pytest.raises(cn.ModelError, match="no heated component"):
        cn.critical_heat_flux(cn.Network().chain(duct(), Bath("bath", T=1.8)))


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts that it ends")
def test_a_heater_between_two_baths():
    hot = heater()
    net = (
        cn.Network()
        .chain(hot, duct("a"), Bath("cold", T=1.8))
        .chain(hot, duct("b", 0.2), Bath("warm", T=2.1))
    )
    expected = (conduction(1.8) / 0.1) ** (1 / 3) + (conduction(2.1) / 0.2) ** (1 / 3)
    assert cn.critical_heat_flux(net).value == approx(expected, rel=1e-6)


@pytest.mark.parametrize("depth", [0.01, 0.1, 1.0])
def test_a_saturated_bath_boils_at_the_local_pressure(depth):
    p = vapour_pressure(1.8)
    local = HeliumII(p + HeliumII(p).density(1.8) * g * depth)
    margin = local.conduction_to_lambda(1.8) - local.conduction_to_lambda(saturation_temperature(local.p))
    chf = cn.critical_heat_flux(plain(T=None, p=p, depth=depth))
    assert (chf.value, chf.mechanism) == (approx((margin / 0.1) ** (1 / 3), rel=1e-5), "boiling")


def test_a_saturated_bath_without_depth_has_no_margin_and_says_so():
    with pytest.warns(cn.ValidityWarning, match="depth"):
        chf = cn.critical_heat_flux(plain(T=None, p=1640.0))
    assert (chf.value, chf.mechanism) == (0, "boiling")
    assert "depth" in str(chf)


def test_a_missing_mouth_is_noted_where_it_matters():
    short = cn.critical_heat_flux(plain(length=0.02))
    lowered = 1 - (0.02 / (0.02 + 0.008 / SPREADING)) ** (1 / 3)
    assert any("Mouth" in note and f"{lowered:.0%} lower" in note for note in short.notes)
    assert "Mouth" in str(short)
    for net in (plain(length=0.1), konishi(), side_heated(0.002)):
        assert "Mouth" not in str(cn.critical_heat_flux(net))


def test_a_users_margin_limits_the_study():
    chip = Chip("chip", area=1e-4, capacity=1.0, T_max=9.0)
    chf = cn.critical_heat_flux(
        cn.Network().chain(chip, Strap("strap", slope=0.1), FixedTemperature("t", T=4))
    )
    assert (chf.value, chf.limited_by, chf.mechanism) == (approx(0.05 * 65 / 1e-4), "chip", "overheating")


@pytest.mark.parametrize("slope", [1e-3, 1.0, 100.0])
def test_a_strap_on_the_limiting_helium_node(slope):
    net = plain()
    net.chain(net["heater"], Strap("strap", slope=slope), net["bath"])
    expected = (conduction() / 0.1) ** (1 / 3) + slope / 2 * (HeliumII().T_lambda ** 2 - 1.8**2) / AREA
    assert cn.critical_heat_flux(net).value == approx(expected, rel=1e-4)
    for share in (0.9, 0.9999):
        state = cn.steady(net.with_parameters({"heater.heat_flux": share * expected}))

        def excess(T, load=share * expected * AREA):
            return (
                AREA * ((conduction() - conduction(T)) / 0.1) ** (1 / 3) + slope / 2 * (T * T - 1.8**2) - load
            )

        assert state["heater.port.T"] == approx(brentq(excess, 1.8, HeliumII().T_lambda), abs=1e-5)


def test_a_solid_heater_is_limited_by_the_helium_behind_it():
    chip, link = Chip("chip", area=AREA, capacity=1.0, T_max=300.0), ThermalConductor("link", conductance=1.0)
    chf = cn.critical_heat_flux(cn.Network().chain(chip, link, duct(), Bath("bath", T=1.8)))
    assert (chf.value, chf.limited_by) == (approx((conduction() / 0.1) ** (1 / 3)), "duct")


def test_without_a_limit_the_chf_is_infinite():
    chip = Chip("chip", area=AREA, capacity=1.0, T_max=300.0)
    chf = cn.critical_heat_flux(cn.Network().chain(chip, FixedTemperature("sink", T=4.0)))
    assert (chf.value, chf.limited_by) == (math.inf, None)
    assert "infinite" in str(chf)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, 10**6))
@pytest.mark.filterwarnings("ignore:.*the spreading .* is left out")
def test_random_networks_obey_the_cube_law_in_every_duct(seed):
    rng, graph = random.Random(seed), nx.connected_watts_strogatz_graph(12, 4, 0.5, seed=seed)
    for i, edge in enumerate(graph.edges):
        graph.edges[edge]["c"] = Duct(
            f"d{i}", length=10 ** rng.uniform(-3, 1), area=10 ** rng.uniform(-6, -3)
        )
    graph.nodes[0]["c"], graph.nodes[3]["c"] = Bath("cold", T=1.8), Bath("warm", T=rng.uniform(1.8, 2.1))
    graph.nodes[5]["c"], graph.nodes[8]["c"] = heater("one"), heater("two")
    graph.nodes[10]["c"] = HeatSource("leak", power=1e-3)
    net = cn.Network.from_graph(graph)
    chf = cn.critical_heat_flux(net)
    assert chf.state[f"{chf.limited_by}.port.T"] == approx(HeliumII().T_lambda, abs=2e-3)
    assert chf.energy.error < 1e-9
    for d in (c for c in net if isinstance(c, Duct)):
        a, b, Q = (chf.state[f"{d.name}.{path}"] for path in ("port_a.T", "port_b.T", "port_a.Q"))
        assert conduction(b) - conduction(a) == approx(d.length * (Q / d.area) ** 3, abs=1e-6 * conduction())


def test_a_helium_ii_study_loads_no_heavy_package():
    script = """
import sys
import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface
heater = HeatedSurface("h", length=0.01, width=0.04, heat_flux=1e4)
net = cn.Network().chain(heater, Duct("d", length=0.1, area=4e-4), Bath("b", T=1.8))
str([cn.critical_heat_flux(net), cn.lifetime(net, 1e5), cn.steady(net), cn.simulate(net, 1e-3)])
print(sorted({"CoolProp", "pandas", "matplotlib", "numba", "pint"} & sys.modules.keys()))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert done.stdout.strip() == "[]", done.stderr


@pytest.mark.parametrize("conductance", [1.0, 1e4])
def test_a_closed_volume_behind_a_heat_exchanger(conductance):
    wall = ThermalConductor("wall", conductance=conductance)
    chf = cn.critical_heat_flux(
        cn.Network().chain(heater(), Volume("can", volume=1e-12), wall, Bath("b", T=1.8))
    )
    assert chf.value == approx(conductance * (HeliumII().T_lambda - 1.8) / AREA, rel=1e-4)
