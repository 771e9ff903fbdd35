"""Orifices refined by the 2-D solver, against 2-D solutions of the whole duct."""

import pytest
from circuits import duct, heater, konishi, plain, side_heated
from pytest import approx

import cryonet as cn
from cryonet import twofluid
from cryonet.components import Bath, Duct, HeatedSurface, Orifice


def orifice(name="orifice", width=0.0036):
    return Orifice(name, length=0.004, width=width, gap=0.01)


def chf(net):
    return cn.critical_heat_flux(net).value


@pytest.fixture(scope="module")
def refined():
    return cn.refine(konishi(), "orifice")


@pytest.mark.parametrize("first", [0.005, 0.02, 0.08])
@pytest.mark.parametrize(("ratio", "flux"), [(0.09, 3e4), (0.5, 5e4)])
def test_the_refined_network_is_the_whole_duct_in_2d(ratio, flux, first):
    net, whole = cn.refine(konishi(ratio, first), "orifice"), twofluid.konishi_duct(first, ratio)
    assert chf(net) == approx(twofluid.critical_heat_flux(whole).value, rel=0.03)
    assert cn.lifetime(net, flux).value == approx(twofluid.lifetime(whole, flux).value, rel=0.08)


def test_the_node_reports_its_change_and_keeps_its_field(refined):
    refinement = refined["orifice"].refinement
    assert chf(refined) == approx(8070, rel=0.01) and chf(konishi()) == approx(7071, rel=0.01)
    assert -0.4 < refinement.change < -0.3 and 0 < refinement.grid_error < 0.05
    assert refinement.heat_flux == approx(chf(refined), rel=0.03)
    assert refinement.field.temperature(1e-3, 0) > 2.0
    assert "from the correlation" in str(refinement)


def test_the_network_itself_is_unchanged():
    net = konishi()
    cn.refine(net, "orifice")
    assert net["orifice"].refinement is None


def test_it_is_solved_at_the_network_s_own_load():
    assert cn.refine(konishi(heat_flux=4e3))["orifice"].refinement.heat_flux == approx(4e3)


def test_the_direction_of_building_does_not_matter(refined):
    backward = cn.Network().chain(
        Bath("bath", T=1.8), duct("second", 0.048), orifice(), duct("first", 0.048), heater()
    )
    assert chf(cn.refine(backward, "orifice")) == approx(chf(refined), rel=1e-4)


class Branch(cn.Subsystem):
    port_a = cn.CoolantPort()
    port_b = cn.CoolantPort()

    def assemble(self, net):
        net.chain(self.port_a, duct("first", 0.048), orifice(), duct("second", 0.048), self.port_b)


def test_equal_orifices_in_parallel_subsystems_share_one_solution(refined):
    wall, bath, net = heater(), Bath("bath", T=1.8), cn.Network()
    for name in ("left", "right"):
        net.chain(wall, Branch(name), bath)
    twins = cn.refine(net)
    assert twins.part("left.orifice").refinement.field is twins.part("right.orifice").refinement.field
    assert chf(twins) == approx(2 * chf(refined), rel=1e-3)


def test_a_bypassed_orifice_is_solved_at_the_share_that_it_ends_up_with():
    net = konishi()
    net.chain(net["heater"], Duct("bypass", length=0.1, area=1e-4), net["bath"])
    bypassed = cn.refine(net, "orifice")
    carried = cn.critical_heat_flux(bypassed).state["orifice.port_a.Q"] / 4e-4
    assert bypassed["orifice"].refinement.heat_flux == approx(carried, rel=0.03)


def test_a_refined_network_survives_a_file(refined, tmp_path):
    cn.save(refined, tmp_path / "net.json")
    loaded = cn.load(tmp_path / "net.json")
    assert chf(loaded) == chf(refined)
    assert cn.lifetime(loaded, 3e4).value == cn.lifetime(refined, 3e4).value


def test_a_refinement_for_another_size_warns(refined):
    with pytest.warns(cn.ValidityWarning, match="refine it again"):
        chf(refined.with_parameters({"orifice.width": 0.005}))


@pytest.mark.parametrize(
    ("net", "name", "cause"),
    [
        (konishi(), "first", "'first' is not an orifice.*Orifices: orifice"),
        (konishi(), "orifce", "Did you mean 'orifice'"),
        (plain(), None, "no orifice"),
    ],
)
def test_only_an_orifice_is_refined(net, name, cause):
    with pytest.raises(cn.CryonetError, match=cause):
        cn.refine(net, name)


def test_a_case_comes_straight_from_a_chain():
    built, stated = twofluid.from_network(konishi(0.5, 0.02, T=1.9)), twofluid.konishi_duct(0.02, 0.5, 1.9)
    values = [twofluid.critical_heat_flux(case, "gorter-mellink").value for case in (built, stated)]
    assert values[0] == approx(values[1])


def test_a_side_heated_chain_warns_that_2d_is_too_hopeful():
    case = twofluid.from_network(side_heated(0.002), ["bath", "left", "heater", "right", "bath"])
    with pytest.warns(cn.ValidityWarning, match="side wall"):
        assert twofluid.critical_heat_flux(case, "gorter-mellink").value == approx(17593, rel=0.05)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ([heater(), Duct("shapeless", length=0.1, area=4e-4)], "'shapeless' has no place"),
        ([heater(), duct(), orifice(), Duct("round", length=0.1, diameter=0.02)], "'orifice' is not round"),
        ([HeatedSurface("small", length=0.01, width=0.01), duct()], "must fill the end"),
        ([heater(), duct(), Duct("other", length=0.1, width=0.02, gap=0.02)], "do not lie in a plane"),
    ],
)
def test_a_chain_that_is_not_plane_is_refused(parts, cause):
    with pytest.raises(cn.ModelError, match=cause):
        twofluid.from_network(cn.Network().chain(*parts, Bath("bath", T=1.8)))


@pytest.mark.parametrize(("before", "after"), [((0.047, 0.001), (0.048,)), ((0.048,), (0.001, 0.047))])
def test_cutting_a_duct_beside_the_orifice_changes_nothing(refined, before, after):
    first, second = ([duct(f"{n} {i}", L) for i, L in enumerate(s)] for n, s in (("a", before), ("b", after)))
    cut = cn.refine(cn.Network().chain(heater(), *first, orifice(), *second, Bath("bath", T=1.8)))
    assert chf(cut) == approx(chf(refined), rel=1e-6)


def test_close_orifices_each_pay_for_their_spreading_and_warn():
    parts = (
        duct("first", 0.05),
        orifice("a", 0.008),
        duct("gap", 0.002),
        orifice("b", 0.008),
        duct("last", 0.05),
    )
    net = cn.Network().chain(heater(), *parts, Bath("bath", T=1.8))
    whole = twofluid.critical_heat_flux(twofluid.from_network(net)).value
    with pytest.warns(cn.ValidityWarning, match="so close"):
        assert 0.9 * whole < chf(cn.refine(net)) < whole
