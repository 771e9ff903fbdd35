"""`Contact`, against closed forms for two bars, a fin and a ring."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Bar,
    Contact,
    ExchangerTube,
    FixedTemperature,
    HeatSource,
    Inlet,
    Outlet,
    Pipe,
    ThermalMass,
)
from cryonet.components.thermal.segments import Side, segments_between
from cryonet.language import Mesh
from cryonet.materials import Material

PLAIN = Material("plain", density=1000, specific_heat=1, conductivity=100)
KA = 100 * 1e-4


def bar(name, length=1.0, material=PLAIN, **arguments):
    return Bar(name, length=length, area=1e-4, material=material, **arguments)


def lap_joint(conductance, cells=(None, None), reverse=False):
    """1 W enters one bar at x = 0, and leaves the other at the far end of the joint."""
    a, b = bar("a", cells=cells[0]), bar("b", cells=cells[1])
    net = cn.Network().chain(a.wall, Contact("joint", conductance=conductance, reverse=reverse), b.wall)
    net.connect(HeatSource("load", power=1.0), a.port_a)
    return net.connect(b.port_a if reverse else b.port_b, FixedTemperature("sink", T=10))


def lap_resistance(conductance):
    m = math.sqrt(2 * conductance / KA)
    return (1 + 2 / (m * math.tanh(m / 2))) / (2 * KA)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("conductance", [0.01, 1, 1e3])
def test_two_bars_in_contact(conductance, reverse):
    state = cn.steady(lap_joint(conductance, reverse=reverse))
    assert state["a.T"][0] - 10 == approx(lap_resistance(conductance), rel=1e-3)
    assert [state["joint.Q"], state["sink.port.Q"]] == approx([1, 1], rel=1e-8)


def test_unequal_meshes_converge_at_second_order():
    found = [cn.steady(lap_joint(0.2, (10 * n, 13 * n), True))["a.T"][0] - 10 for n in (4, 8, 16)]
    errors = np.abs(np.array(found) - lap_resistance(0.2))
    assert errors[:-1] / errors[1:] == approx(4, rel=0.1)


def test_a_perfect_contact_adds_no_conduction_along_it():
    a, b = bar("a", cells=10, heat_load=2), bar("b", cells=37)
    net = cn.Network().chain(a.wall, Contact("solder", conductance=1e6), b.wall)
    net.connect(a.port_b, b.port_b, FixedTemperature("sink", T=10))
    assert cn.steady(net)["a.T"][0] - 10 == approx(2 / (2 * 2 * KA), rel=0.005)


@pytest.mark.parametrize("conductance", [0.05, 1e4])
def test_a_fin_on_a_plain_port(conductance):
    fin = bar("fin")
    net = cn.Network().chain(
        fin.wall, Contact("cooling", conductance=conductance), FixedTemperature("sink", T=4)
    )
    state = cn.steady(net.connect(FixedTemperature("root", T=14), fin.port_a))
    exact = 10 * math.sqrt(conductance * KA) * math.tanh(math.sqrt(conductance / KA))
    assert state["sink.port.Q"] == approx(exact, rel=2e-3)


def test_a_short_intercept_on_a_support():
    support = bar("support", material="steel")
    clamp = Contact("clamp", conductance=1e5, span_b=(0.703, 0.712))
    net = cn.Network().chain(FixedTemperature("room", T=300), support, FixedTemperature("cold", T=4))
    state = cn.steady(net.chain(FixedTemperature("shield", T=50), clamp, support.wall))
    assert state["cold.port.Q"] == approx(1e-4 * 139.9 / 0.288, rel=0.01)
    assert -state["room.port.Q"] == approx(1e-4 * (3031 - 139.9) / 0.703, rel=0.005)


def test_a_layer_passes_its_conductivity_integral():
    plate = bar("plate", 0.5, Material("ideal", density=1, specific_heat=1, conductivity=1e9))
    layer = Contact("spacer", perimeter=0.02, thickness=0.01, material="G10")
    net = cn.Network().chain(plate.wall, layer, FixedTemperature("cold", T=4))
    state = cn.steady(net.connect(FixedTemperature("room", T=300), plate.port_a))
    assert state["spacer.Q"] == approx(0.5 * 0.02 / 0.01 * 111.7, rel=1e-3)


def test_a_bar_folded_onto_itself():
    """By symmetry the fold is at the mean temperature, and each half is a fin cooled to that."""
    hairpin = bar("hairpin", 2.0)
    fold = Contact("fold", conductance=0.03, span_a=(0, 1), span_b=(1, 2), reverse=True)
    net = cn.Network().chain(FixedTemperature("hot", T=30), hairpin, FixedTemperature("cold", T=10))
    state = cn.steady(net.chain(hairpin.wall, fold, hairpin.wall))
    m = math.sqrt(2 * 0.03 / KA)
    assert state["cold.port.Q"] == approx(10 * KA * m / math.tanh(m), rel=1e-3)


def test_a_coil_spreads_over_a_shorter_part():
    coil, drum = bar("coil", 3.0, heat_load=1), bar("drum", 0.5, Material("ideal", 1, 1, 1e9))
    net = cn.Network().chain(
        coil.wall, Contact("weld", conductance=2, span_a=(0, 3), span_b=(0, 0.5)), drum.wall
    )
    assert cn.steady(net.connect(drum.port_a, FixedTemperature("sink", T=4)))["coil.T"] == approx(
        4.5, rel=1e-4
    )


def test_isolated_bars_settle_at_their_mean_temperature():
    a, b = bar("a", T_start=100, cells=7), bar("b", 0.5, T_start=10, cells=12)
    net = cn.Network().chain(a.wall, Contact("glue", conductance=5, span_a=(0.2, 0.7), reverse=True), b.wall)
    run = cn.simulate(net, t_end=100)
    assert np.append(run["a.T"][-1], run["b.T"][-1]) == approx(70, rel=1e-4)


@pytest.mark.parametrize("seed", range(40))
def test_segments_keep_lengths_and_straight_lines(seed):
    random, sides = np.random.default_rng(seed), []
    for is_reversed in (False, bool(seed % 2)):
        widths = np.exp(random.normal(0, 0.3, random.integers(2, 40)).cumsum())
        mesh = (Mesh.of_cells if random.random() < 0.5 else Mesh.of_widths)(widths)
        start, stop = mesh.length * (np.sort(random.random(2)) if random.random() < 0.5 else np.array([0, 1]))
        sides.append((mesh, (start, stop), is_reversed))
    edges, *taps = segments_between(*(Side.of(*side) for side in sides))
    places = []
    for (mesh, span, is_reversed), (nodes, shares, weight) in zip(sides, taps, strict=True):
        received = np.bincount(nodes.ravel(), (shares * np.diff(edges)[:, None]).ravel(), mesh.x.size)
        assert received == approx(mesh.shares_of(*span), abs=1e-3) and shares.min() >= 0
        x = mesh.x[nodes[:, 0]] + weight * (mesh.x[nodes[:, -1]] - mesh.x[nodes[:, 0]])
        places.append(np.abs(is_reversed - (x - span[0]) / (span[1] - span[0])))
    assert places[0] == approx(places[1], abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "length", "message"),
    [
        ({"span_b": (0.5, 1.5)}, 1.2, "Contact 'glue' overhangs Bar 'b'"),
        ({}, 2.0, "Contact 'glue' touches 1 m of side a and 2 m of side b"),
        ({"span_a": (0, 0.5)}, 1.0, "Contact 'glue' touches 0.5 m"),
    ],
)
def test_an_overhang_is_refused(arguments, length, message):
    a, b = bar("a"), bar("b", length)
    net = cn.Network().chain(a.wall, Contact("glue", conductance=1, **arguments), b.wall)
    with pytest.raises(cn.ModelError, match=message):
        cn.steady(net.connect(a.port_a, FixedTemperature("sink", T=4)))


def test_two_plain_ports_are_refused():
    parts = ThermalMass("mass", capacity=1), Contact("glue", conductance=1), FixedTemperature("sink", T=4)
    with pytest.raises(cn.ModelError, match=r"'glue'.*ThermalConductor"):
        cn.steady(cn.Network().chain(*parts))


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"conductance": -1},
        {"conductance": 1, "material": "G10"},
        {"perimeter": 1, "material": "G10"},
        {"conductance": 1, "span_a": (-0.1, 1)},
        {"conductance": 1, "span_a": (1, 0.5)},
        {"conductance": 1, "span_b": 1},
    ],
)
def test_bad_arguments_name_the_contact(arguments):
    with pytest.raises(cn.ParameterError, match="Contact 'glue'"):
        Contact("glue", **arguments)


def test_it_is_saved_and_pickled(tmp_path):
    net = lap_joint(1, (8, 11)).with_parameters({"joint.span_a": (0.5, 1), "joint.span_b": (0, 0.5)})
    cn.save(net, tmp_path / "joint.json")
    for twin in (cn.load(tmp_path / "joint.json"), pickle.loads(pickle.dumps(net))):
        assert cn.steady(twin)["a.T"] == approx(cn.steady(net)["a.T"])


def exchanged_heat(cells):
    net, pipes = cn.Network(), []
    for name, T, count in zip(("warm", "cold"), (300, 100), cells, strict=True):
        pipes.append(Pipe(name, length=2, diameter=0.02, heat_transfer_coefficient=1e7, cells=count))
        inlet = Inlet(f"{name}_in", fluid="helium", gas=True, T=T, mass_flow=1e-3)
        net.chain(inlet, pipes[-1], Outlet(f"{name}_out", p=1e5))
    net.chain(pipes[0].wall, Contact("exchanger", conductance=10 * 5.193 / 2, reverse=True), pipes[1].wall)
    return cn.steady(net)["exchanger.Q"]


def test_a_counterflow_exchanger_is_of_second_order_on_unequal_meshes():
    """Helium gas has a constant cp of 5193 J/(kg K), so the effectiveness is NTU/(1 + NTU)."""
    coarse, middle, fine = (exchanged_heat((20 * n, 31 * n)) for n in (1, 2, 4))
    assert math.log2((middle - coarse) / (fine - middle)) == approx(2, abs=0.25)
    assert [fine, exchanged_heat((None, None))] == approx([10 / 11 * 5.193 * 200] * 2, rel=1e-3)


def test_a_reversed_graded_mesh_may_end_a_rounding_error_from_the_start():
    bar = Bar("bar", length=2, area=1e-4, material="copper", heat_load=0.05)
    tube = ExchangerTube("tube", length=2, diameter=0.05, thickness=0.002, T=1.8, wetted_fraction=0.3)
    net = cn.Network().chain(bar.wall, Contact("contact", conductance=0.05, reverse=True), tube.wall)
    assert cn.steady(net)["bar.T"] == approx(1.8 + 0.05 / 0.05, rel=1e-3)
