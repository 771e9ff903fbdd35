import pickle

import pytest
from circuits import AREA, Strap, konishi, plain
from pytest import approx

import cryonet as cn

STUDIES = {
    "steady": (cn.steady, lambda state: state),
    "simulate": (lambda net: cn.simulate(net, 0.01), lambda run: run),
    "chf": (cn.critical_heat_flux, lambda chf: chf.state),
    "lifetime": (lambda net: cn.lifetime(net, 1e5), lambda life: life.history),
    "safe lifetime": (lambda net: cn.lifetime(net, 1e3), lambda life: life.history),
}


@pytest.mark.parametrize("name", STUDIES)
def test_results_are_values(name):
    study, solution = STUDIES[name]
    net = konishi(heat_flux=3e3)
    net.chain(net["heater"], Strap("strap", slope=0.01), net["bath"])
    before = repr(net)
    reference, result = study(net), study(net)
    assert repr(net) == before
    net["orifice"].width, net["bath"].T, net["strap"].slope = 0.02, 2.0, 5.0
    net.graph.remove_node("second")
    for twin in (pickle.loads(pickle.dumps(result)), result):
        assert str(twin) == str(reference)
        for path in ("heater.T_wall", "strap.port_a.Q", "orifice.width"):
            assert solution(twin)[path] == approx(solution(reference)[path], rel=1e-12)
    assert "<table>" in result._repr_html_()


def test_editing_an_array_does_not_edit_the_result():
    run = cn.simulate(plain(1e4), 0.01)
    run["duct.T"][:] = 0
    assert run["duct.T"].min() == approx(1.8)
    assert run["duct.T"].shape == run["duct.x"].shape


def test_every_path_reads_and_flows_are_positive_inward():
    state = cn.steady(konishi(heat_flux=3e3))
    assert all(path in state and isinstance(state.unit(path), str) for path in state)
    assert type(state["first.port_a.Q"]) is float
    assert (state["heater.port.Q"], state["bath.port.Q"]) == approx((-3e3 * AREA, 3e3 * AREA))
    assert state.margins["heater"] == approx(1 - (3e3 / cn.critical_heat_flux(konishi()).value) ** 3)
    assert state.to_dataframe().loc["first.port_a.Q", "unit"] == "W"


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("frist.port_a.Q", "first.port_a.Q"),
        ("first.porta.Q", "first.port_a.Q"),
        ("heater.Twall", "heater.T_wall"),
    ],
)
def test_a_misspelt_path_gets_the_nearest(wrong, right):
    with pytest.raises(cn.UnknownNameError, match=f"Did you mean '{right}'"):
        cn.steady(konishi())[wrong]
