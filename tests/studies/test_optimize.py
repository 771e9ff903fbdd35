import pickle

import networkx as nx
import numpy as np
import pytest
from circuits import Channel, duct, heater
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    ThermalConductor,
    ThermalMass,
)

LENGTH, WIDTH, GAP = 0.05, 0.01, 0.002


def tree(parents, heated=lambda node: 1.0):
    """Duct k leads from a heater to the node `parents[k - 1]`. The bath is node 0."""
    graph = nx.DiGraph()
    graph.add_node(0, part=Bath("bath", T=1.9))
    for node, parent in enumerate(parents, start=1):
        graph.add_node(node, part=HeatedSurface(f"h{node}", length=0.002 * heated(node), width=0.1))
        graph.add_edge(node, parent, part=Duct(f"d{node}", length=LENGTH, width=WIDTH, gap=GAP))
    return cn.Network.from_graph(graph)


def shared(net, count, bounds=(1e-4, 0.04), **options):
    volume = {"coolant_volume": (None, count * LENGTH * WIDTH * GAP)}
    return cn.optimize(
        net, {f"d{k}.width": bounds for k in range(1, count + 1)}, subject_to=volume, **options
    )


def widths(best):
    return np.array(list(best.parameters.values()))


@pytest.mark.parametrize("count", [4, 45])
def test_in_series_each_area_goes_as_its_heat_flow_to_the_power_three_quarters(count):
    net = tree(range(count))
    best = shared(net, count)
    expected = np.arange(count, 0, -1) ** 0.75
    assert widths(best) == approx(expected * WIDTH / expected.mean(), rel=2e-3)
    assert WIDTH * (1 - 1e-5) < widths(best).mean() <= WIDTH
    assert best.converged and best.active == ["coolant_volume"] and best.trials < 40
    assert cn.critical_heat_flux(best.network).value == best.value and net["d1"].width == WIDTH


@pytest.mark.parametrize("count", [3, 45])
def test_in_parallel_the_optimum_lies_on_the_kink_where_all_heaters_limit(count):
    best = shared(tree([0] * count, heated=lambda node: 1 + node % 5), count)
    heat = 1 + np.arange(1, count + 1) % 5
    assert widths(best) == approx(heat * WIDTH / heat.mean(), rel=1e-3)
    assert best.converged and {f"h{k}" for k in range(1, count + 1)} <= set(best.limiting)


def test_a_kink_inside_a_function_is_found_by_differences():
    best = shared(tree([0, 0], heated=float), 2, study=lambda net: cn.critical_heat_flux(net).value)
    assert best.converged and widths(best) == approx([WIDTH * 2 / 3, WIDTH * 4 / 3], rel=2e-3)


def test_the_least_volume_for_a_flux_is_the_same_design():
    net = tree([0, 1, 1])
    best = shared(net, 3)
    bounds = dict.fromkeys(best.parameters, (1e-4, 1.0))
    least = cn.optimize(
        net, bounds, read="coolant_volume", minimize=True, subject_to={"value": (best.value, None)}
    )
    assert widths(least) == approx(widths(best), rel=1e-3) and least.active == ["value"]
    assert least.result.value >= best.value


@pytest.mark.parametrize("volume", [(0, 2e-7), (2e-7, 2e-7)])
def test_open_bounds_from_a_start_that_misses_the_constraint(volume):
    bounds = {"d1.width": (0, None), "d2.width": (0, None)}
    best = cn.optimize(tree(range(2)), bounds, subject_to={"coolant_volume": volume})
    assert widths(best) == approx(2e-3 * np.array([2**0.75, 1]) / (1 + 2**0.75), rel=1e-3)
    assert best.converged and best.trials < 30


def test_bounds_that_hold_are_active():
    best = shared(tree(range(3)), 3, bounds=(1e-3, 0.012))
    assert best.parameters["d1.width"] == approx(0.012) and best.active == ["coolant_volume", "d1.width"]
    assert "upper bound" in str(best) and pickle.loads(pickle.dumps(best)).value == best.value
    assert best.plot().lines[-1].get_ydata()[0] == best.value


def straps():
    source = HeatSource("source", power=2.0)
    links = ThermalConductor("a", conductance=1.0), ThermalConductor("b", conductance=1.0)
    net = cn.Network().chain(source, *links, FixedTemperature("sink", T=4.0))
    return net.connect(source, ThermalMass("mass", capacity=1.0))


def cost(net):
    return net["a"].conductance + 4 * net["b"].conductance


STRAPS = {"a.conductance": (0.01, 100), "b.conductance": (0.01, 100)}


@pytest.mark.parametrize("study", [{"study": cn.steady}, {"study": cn.simulate, "t_end": 40.0}])
def test_a_result_under_a_function_of_the_network(study):
    """1/a + 1/b is least, for a given a + 4 b, where a = 2 b."""
    best = cn.optimize(
        straps(), STRAPS, read="mass.port.T", minimize=True, subject_to={cost: (0, 12)}, **study
    )
    assert list(best.parameters.values()) == approx([4, 2], rel=3e-3) and best.active == ["cost"]
    assert best.value == approx(5.5, rel=1e-5)


def test_a_function_under_a_result():
    limit = {"max source.port.T": (None, 5.5)}
    best = cn.optimize(straps(), STRAPS, cn.steady, read=cost, minimize=True, subject_to=limit)
    assert best.value == approx(12, rel=1e-4) and best.result["source.port.T"] <= 5.5


def test_a_result_at_the_limit_and_a_subsystem():
    net = cn.Network().chain(heater(), Channel("exit", length=0.05), Bath("b", T=1.8))
    power = cn.critical_heat_flux(net).state["heater.port.Q"]
    limit = {"heater.port.Q": sorted([0, 1.5 * power])}
    best = cn.optimize(net, {"exit.length": (1e-3, 1)}, subject_to=limit)
    assert best.parameters["exit.length"] == approx(0.05 / 1.5**3, rel=1e-4)


def test_the_search_steps_back_from_trials_that_fail():
    net = cn.Network().chain(heater(heat_flux=1e3), duct("duct"), Bath("bath", T=1.8))
    best = cn.optimize(
        net,
        {"heater.heat_flux": (0, 1e6)},
        cn.steady,
        read="heater.T_wall",
        subject_to={"max duct.T": (0, 2.1)},
    )
    assert best.converged and best.result["duct.T"].max() == approx(2.1, abs=1e-5)


def test_an_interruption_and_too_few_trials_keep_the_best_so_far():
    net, calls = tree(range(3)), []

    def interrupted(network):
        calls.append(network)
        if len(calls) == 20:
            raise KeyboardInterrupt
        return cn.critical_heat_flux(network)

    for options, cause in (({"study": interrupted}, "interrupted"), ({"max_trials": 2}, "its 2 trials")):
        with pytest.warns(UserWarning, match=f"has not converged: .*{cause}"):
            best = shared(net, 3, **options)
        assert not best.converged and "not converged" in str(best)
        assert best.value == cn.critical_heat_flux(best.network).value >= best.history["value"].iloc[0]


@pytest.mark.parametrize(
    ("parameters", "subject_to", "error", "message"),
    [
        ({"d1.widht": (1e-3, 1)}, None, cn.UnknownNameError, "Did you mean 'd1.width'"),
        ({"d1.width": (1, 1e-3)}, None, cn.ParameterError, "leave d1.width no range"),
        ({"d1.width": (-2, -1)}, None, cn.ParameterError, "must be positive"),
        ({"d1.width": 0.1}, None, cn.ParameterError, "d1.width: bounds must be"),
        ({"d1.cells": (1, 9)}, None, cn.ParameterError, "not a continuous number"),
        ({"d1.width": (1e-3, 1)}, {"coolant_volum": (0, 1)}, cn.UnknownNameError, "'coolant_volume'"),
        ({"d1.width": (1e-3, 1)}, {"power": (2, 1)}, cn.ParameterError, "excludes every value"),
        ({"d1.width": (1e-3, 1)}, {"coolant_volume": (0, 1e-9)}, cn.LimitError, "the nearest is 1e-07 m"),
    ],
)
def test_messages(parameters, subject_to, error, message):
    with pytest.raises(error, match=message):
        cn.optimize(tree([0]), parameters, subject_to=subject_to)
