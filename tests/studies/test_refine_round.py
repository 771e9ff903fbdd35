"""Round holes in a network, refined and turned into 2-D cases."""

import math

import pytest
from pytest import approx

import cryonet as cn
from cryonet import twofluid
from cryonet.components import Bath, Duct, HeatedSurface, Orifice

AREA = math.pi / 4 * 0.04**2
ROUND, SQUARE = {"diameter": 0.04}, {"width": math.sqrt(AREA), "gap": math.sqrt(AREA)}
COARSE = {"resolution": 0.5}


def drilled(first=0.05, second=0.05, section=ROUND):
    return cn.Network().chain(
        HeatedSurface("heater", length=0.04, width=AREA / 0.04),
        Duct("first", length=first, **section),
        Orifice("hole", length=0.004, diameter=0.01),
        *([Duct("second", length=second, **section)] if second else []),
        Bath("bath", T=1.8),
    )


def chf(net):
    return cn.critical_heat_flux(net).value


def quick_chf(case):
    return twofluid.critical_heat_flux(case, "gorter-mellink").value


@pytest.fixture(scope="module")
def refined():
    return cn.refine(drilled(), **COARSE)


def test_a_round_chain_is_an_axisymmetric_case():
    case = twofluid.from_network(drilled())
    assert case.geometry == twofluid.pipe([(0.05, 0.04), (0.004, 0.01), (0.05, 0.04)])


def test_the_rule_is_on_the_safe_side_of_the_refined_hole(refined):
    # A separate solver gives an equivalent length of 26.7 m, where the rule has 69 m.
    assert chf(refined) / chf(drilled()) == approx((69 / 26.7) ** (1 / 3), rel=0.01)
    assert refined["hole"].refinement.axisymmetric and not refined["hole"].refinement.notes


@pytest.mark.parametrize("first", [0.005, pytest.param(0.02, marks=pytest.mark.slow)])
def test_close_behind_a_heater_it_is_the_whole_pipe_in_2d(first):
    net, whole = cn.refine(drilled(first), **COARSE), twofluid.from_network(drilled(first), **COARSE)
    assert chf(net) == approx(twofluid.critical_heat_flux(whole).value, rel=0.005)
    assert cn.lifetime(net, 2e4).value == approx(twofluid.lifetime(whole, 2e4).value, rel=0.05)


def test_a_duct_of_another_shape_is_a_pipe_of_equal_area(refined):
    with pytest.warns(cn.ValidityWarning, match="pipe of equal area"):
        square = cn.refine(drilled(section=SQUARE), **COARSE)
    with pytest.warns(cn.ValidityWarning, match="pipe of equal area"):
        case = twofluid.from_network(drilled(section=SQUARE), **COARSE)
    assert chf(square) == approx(chf(refined), rel=1e-4)
    assert chf(square) == approx(quick_chf(case), rel=0.01)
    assert "equal area" in str(square["hole"].refinement)
    flat = {
        f"{name}.{side}": size
        for name in ("first", "second")
        for side, size in (("gap", 0.012), ("width", AREA / 0.012))
    }
    with pytest.warns(cn.ValidityWarning, match="flat duct"):
        chf(square.with_parameters(flat))


def test_a_bath_is_a_large_pipe(refined, tmp_path):
    with pytest.warns(cn.ValidityWarning, match="large pipe"):
        net = cn.refine(drilled(second=None), **COARSE)
    with pytest.warns(cn.ValidityWarning, match="large pipe"):
        case = twofluid.from_network(drilled(second=None), **COARSE)
    assert chf(net) == approx(quick_chf(case), rel=0.01)
    assert chf(net) == approx(chf(refined), rel=0.01)  # A pipe four times as wide is almost a bath.
    cn.save(net, tmp_path / "net.json")
    assert cn.load(tmp_path / "net.json")["hole"].refinement == net["hole"].refinement


@pytest.mark.parametrize("change", [{"hole.diameter": 0.012}, {"hole.diameter": None, "hole.area": 1e-4}])
def test_a_refinement_for_another_hole_warns(refined, change):
    with pytest.warns(cn.ValidityWarning, match="refine it again"):
        chf(refined.with_parameters(change))


def test_an_area_alone_gives_no_shape_to_refine():
    with pytest.raises(cn.ModelError, match="'hole' has no diameter"):
        cn.refine(drilled().with_parameters({"hole.diameter": None, "hole.area": 1e-4}), "hole")
