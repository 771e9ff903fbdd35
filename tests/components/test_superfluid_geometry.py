"""The same hardware, described in two ways, gives one answer or a warning."""

import warnings

import networkx as nx
import pytest
from circuits import SPREADING, conduction, duct, heater
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedDuct, HeatedSurface, HeatSource, Mouth, Orifice, Volume


def through_a_hole(*hole):
    return cn.Network().chain(
        HeatedSurface("heater", length=0.044, width=0.044),
        Duct("before", length=0.1, diameter=0.05),
        *hole,
        Duct("after", length=0.1, diameter=0.05),
        Bath("bath", T=1.9),
    )


def messages(net):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = cn.critical_heat_flux(net).value
    return value, " ".join(str(warning.message) for warning in caught)


@pytest.mark.filterwarnings("error")
def test_a_round_orifice_is_a_hole_between_two_mouths():
    power = cn.critical_heat_flux(through_a_hole(Orifice("hole", length=5e-4, diameter=0.01))).power
    assert 4.7 < power < 4.9
    parts = Mouth("in", diameter=0.01), Duct("hole", length=5e-4, diameter=0.01), Mouth("out", diameter=0.01)
    assert cn.critical_heat_flux(through_a_hole(*parts)).power == approx(power)


def test_a_step_in_section_warns_where_it_matters():
    with pytest.warns(cn.ValidityWarning, match=r"Duct 'hole'.*step in section"):
        cn.critical_heat_flux(through_a_hole(Duct("hole", length=5e-4, diameter=0.01)))


@pytest.mark.parametrize(("length", "diameter"), [(0.5, 0.01), (0.01, 0.0499)])
def test_a_step_that_does_not_matter_is_passed_over(length, diameter):
    assert not messages(through_a_hole(Duct("hole", length=length, diameter=diameter)))[1]


def test_a_short_duct_out_of_a_volume_is_told_of_its_mouths():
    parts = heater(), Volume("vessel", volume=1.0), Duct("hole", length=5e-4, diameter=0.002)
    with pytest.warns(cn.ValidityWarning, match="short hole"):
        notes = cn.critical_heat_flux(cn.Network().chain(*parts, Bath("bath", T=1.8))).notes
    assert any("no Mouth at hole.port_a and hole.port_b" in note for note in notes)
    with pytest.warns(cn.ValidityWarning, match="'hole'.*short hole"):
        cn.steady(cn.Network().chain(Bath("warm", T=2.1), parts[-1], Bath("bath", T=1.8)))


def test_a_slit_of_the_full_width_is_not_called_near_to_a_far_heater():
    slit = Orifice("slit", length=0.004, width=0.04, gap=0.001)
    net = cn.Network().chain(heater(), duct("first", 0.048), slit, duct("second", 0.048), Bath("bath", T=1.8))
    with pytest.warns(cn.ValidityWarning, match="narrows the width"):
        (note,) = cn.critical_heat_flux(net).notes
    assert "heater" not in note


def test_a_narrow_heated_duct_says_that_it_leaves_the_laminar_term_out():
    slit = HeatedDuct("slit", length=2e-5, width=0.01, gap=1e-5)
    with pytest.warns(cn.ValidityWarning, match="laminar"):
        cn.critical_heat_flux(cn.Network().chain(slit, Bath("bath", T=1.9)))


@pytest.mark.parametrize(("width", "gap"), [(9e-4, 0.04), (0.04, 9e-4)])
def test_a_slit_between_open_helium_has_no_direction(width, gap):
    net = cn.Network().chain(
        HeatSource("source", power=1),
        Volume("vessel", volume=0.1),
        Orifice("slit", length=0.001, width=width, gap=gap),
        Bath("bath", T=1.8),
    )
    with pytest.warns(cn.ValidityWarning, match="open area ratios"):
        power = cn.critical_load(net, "source.power").value
    assert power == approx(9e-4 * 0.04 * (conduction() / (0.001 + 9e-4 / SPREADING)) ** (1 / 3))


@pytest.mark.parametrize("sides", [(0.0036, 0.01), (0.04, 0.0009), (0.02, 0.002), (0.02, 0.005)])
def test_a_duct_and_its_slit_may_be_turned_about_their_axis(sides):
    def chf(order):
        duct, slit = (dict(zip(("width", "gap")[::order], s, strict=True)) for s in ((0.04, 0.01), sides))
        parts = (
            Duct("a", length=0.048, **duct),
            Orifice("o", length=0.004, **slit),
            Duct("b", length=0.048, **duct),
        )
        value, said = messages(cn.Network().chain(heater(), *parts, Bath("bath", T=1.8)))
        assert "nearer to a heater" not in said
        return value

    assert chf(1) == approx(chf(-1))


def test_an_undirected_graph_warns_of_a_duct_that_cannot_be_turned():
    for options in ({"depth": 1.0, "inclination": 90}, {"heat_load": cn.Profile([0, 0.1], [0, 1])}):
        graph = nx.Graph()
        graph.add_node("top", part=Bath("bath", T=1.8, saturated=True))
        graph.add_edge("bottom", "top", part=duct(**options))
        with pytest.warns(cn.ValidityWarning, match="direction"):
            cn.Network.from_graph(graph)


class OwnDuct(cn.Component):
    """A steady duct that tells its neighbours what it is."""

    port_a = cn.CoolantPort()
    port_b = cn.CoolantPort()
    length = cn.Parameter("m", positive=True)

    def equations(self):
        a, b = self.port_a, self.port_b
        yield cn.Eq(a.Phi - b.Phi, self.length * a.Q * (a.Q**2 + 1e-8) / 4e-4**3)
        yield cn.Eq(a.Q + b.Q, 0)

    def describe_port(self, port, site):
        opposite = "port_b" if port == "port_a" else "port_a"
        return cn.PortRecord(section=4e-4, width=0.04, gap=0.01, length=self.length, opposite=opposite)


@pytest.mark.parametrize("first", [0.001, 0.048])
def test_an_orifice_reads_a_users_own_duct(first):
    def outcome(make):
        parts = (
            make("a", length=first),
            Orifice("o", length=0.004, width=0.019, gap=0.01),
            make("b", length=0.05),
        )
        return messages(cn.Network().chain(heater(), *parts, Bath("bath", T=1.8)))

    (own, own_words), (built_in, words) = outcome(OwnDuct), outcome(duct)
    assert own == approx(built_in) and own_words == words
    assert ("nearer to a heater" in words) == (first == 0.001)
