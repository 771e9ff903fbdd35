import io
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from circuits import konishi
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface
from cryonet.plots import plot_network


def on_edges(graph):
    for number, (*_, attributes) in enumerate(graph.edges(data=True)):
        attributes["duct"] = Duct(f"duct {number}", length=0.05, area=2e-5)
    return graph


def symbols(ax):
    return next(collection for collection in ax.collections if isinstance(collection, PolyCollection))


def centres(ax):
    return np.array([path.vertices[:-1].mean(axis=0) for path in symbols(ax).get_paths()])


def test_a_chain_is_straight_named_and_coloured_and_its_limit_is_ringed():
    net = konishi()
    ax = plot_network(net, cn.critical_heat_flux(net))
    ax.figure.savefig(io.BytesIO())
    pyplot.close(ax.figure)
    assert np.diff(centres(ax)[:, 0]) == pytest.approx(1)
    assert np.ptp(centres(ax)[1:, 1]) < 1e-9
    assert {text.get_text() for text in ax.texts} == {component.name for component in net}
    assert list(symbols(ax).get_array()[[0, -1]]) == pytest.approx([2.168, 1.8], abs=1e-3)
    assert ax.patches[0].center == pytest.approx(centres(ax)[0])
    assert "heater (lambda transition)" in ax.get_title()


def test_every_kind_of_result_colours_by_margin():
    net = konishi().with_parameters({"heater.heat_flux": 7071 / 2})
    life = cn.lifetime(net, 5e4)
    lowest = life.history.margins["heater"]
    for result, margin in ((cn.steady(net), 1 - 1 / 8), (life, lowest), (life.history, lowest)):
        ax = Figure().subplots()
        assert net.plot(result, color="margin", ax=ax) is ax
        assert symbols(ax).get_array()[0] == pytest.approx(margin, abs=1e-3)
        assert "heater" in ax.get_title()


def test_a_large_grid_keeps_its_shape_and_names_only_its_landmarks():
    graph = on_edges(nx.grid_2d_graph(15, 13))
    for node in graph:
        graph.nodes[node]["heater"] = HeatedSurface(f"heater {node}", length=0.01, width=0.01)
    graph.nodes[0, 0]["bath"] = Bath("bath", T=1.8)
    net = cn.Network.from_graph(graph)
    with pytest.warns(cn.ValidityWarning, match="plate correlation"):
        chf = cn.critical_heat_flux(net)
    ax = plot_network(net, chf, ax=Figure((11, 9)).subplots())
    at = dict(zip((component.name for component in net), centres(ax), strict=True))
    shifts = [at[duct.name] - np.add(u, v) for u, v, duct in graph.edges(data="duct")]
    assert len(net) > 500
    assert np.ptp(shifts, axis=0).max() < 1e-9
    assert {text.get_text() for text in ax.texts} == {"bath", chf.limited_by}


def test_parallel_ducts_between_given_positions_lie_side_by_side():
    graph = on_edges(nx.MultiGraph([((0, 0), (1, 0))] * 3))
    assert pdist(centres(plot_network(cn.Network.from_graph(graph), ax=Figure().subplots()))).min() > 0.5


@settings(derandomize=True, max_examples=12, deadline=None)
@given(st.integers(2, 14), st.integers(0, 6), st.integers(0, 100))
def test_symbols_and_names_keep_apart(nodes, more_edges, seed):
    net = cn.Network.from_graph(on_edges(nx.gnm_random_graph(nodes, nodes - 1 + more_edges, seed)))
    ax = plot_network(net, ax=Figure((9, 7)).subplots())
    ax.figure.draw_without_rendering()
    assert len(centres(ax)) == len(net)
    assert pdist(centres(ax)).min(initial=1) > 0.1
    assert not any(
        a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(ax.texts, 2)
    )


def test_a_subsystem_is_one_box_and_any_name_can_be_drawn():
    class Pack(cn.Subsystem):
        port = cn.CoolantPort()

        def assemble(self, net):
            net.chain(
                HeatedSurface("heater", length=0.01, width=0.01),
                Duct("duct", length=0.1, area=1e-4),
                self.port,
            )

    net = cn.Network().chain(Pack(r"$\pack$"), Bath("bath", T=1.8))
    ax = plot_network(net, cn.critical_heat_flux(net), ax=Figure().subplots())
    ax.figure.savefig(io.BytesIO())
    assert list(symbols(ax).get_array()) == pytest.approx([2.168, 1.8], abs=1e-3)


def test_mistakes_are_refused():
    net = konishi()
    with pytest.raises(cn.ParameterError, match="color must be"):
        plot_network(net, color="pressure")
    with pytest.raises(cn.ModelError, match="another network"):
        plot_network(cn.Network(Bath("bath", T=1.8)), cn.steady(net))
    with pytest.raises(cn.ParameterError, match="state or a run"):
        plot_network(net, 3.0)


def test_each_connection_has_a_line_even_from_a_part_to_itself():
    class Coil(cn.Component):
        end_a, end_b, pin_a, pin_b = cn.HeatPort(), cn.HeatPort(), cn.Pin(), cn.Pin()

    a, b = Coil("a"), Coil("b")
    net = cn.Network().connect(a.pin_a, b.pin_b).connect(a.pin_b, b.pin_a).connect(a.end_a, a.end_b)
    ax = plot_network(net, ax=Figure().subplots())
    there, back, loop = ax.collections[0].get_segments()
    assert np.abs(there - back).max() > 0.2 and loop[0] == pytest.approx(loop[-1])
    assert [text.get_text() for text in ax.get_legend().texts] == ["electrical", "heat"]
