import math
import re

import pytest
from circuits import AREA, Strap, conduction, duct, heater, konishi, plain
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, FixedTemperature, HeatSource, ThermalConductor, ThermalMass, Volume


def test_zero_load_gives_the_bath_temperature():
    state = cn.steady(konishi())
    assert state["heater.T_wall"] == approx(1.8, abs=1e-12)
    assert state["orifice.port_a.Q"] == 0
    assert state.energy.error == 0


@pytest.mark.parametrize("share", [1e-3, 0.5, 0.999, 0.9999999])
def test_a_duct_obeys_the_cube_law(share):
    flux = share * (conduction() / 0.1) ** (1 / 3)
    state = cn.steady(plain(flux))
    assert conduction() - conduction(state["duct.port_a.T"]) == approx(0.1 * flux**3, rel=1e-3)
    assert (state["duct.port_a.Q"], state["duct.port_b.Q"]) == approx((flux * AREA, -flux * AREA))
    assert state.energy.error < 1e-10


def test_dead_ends_and_dead_loops_take_the_temperature_of_their_node():
    net = plain(2e4)
    net.chain(net["heater"], duct("stub"), duct("tip"), Volume("pocket", volume=1e-4))
    net.chain(net["bath"], duct("out"), duct("back"), net["bath"]).chain(net["bath"], duct("blind"))
    state = cn.steady(net)
    assert state["pocket.T"] == approx(cn.steady(plain(2e4))["heater.port.T"], rel=1e-10)
    assert (state["blind.port_b.T"], state["out.port_b.T"]) == approx((1.8, 1.8), abs=1e-10)
    assert state["stub.port_a.Q"] == approx(0, abs=1e-9)


def test_heat_flows_between_baths_at_different_temperatures():
    net = cn.Network().chain(Bath("warm", T=2.1), duct("a"), duct("b", 0.3), Bath("cold", T=1.8))
    expected = AREA * ((conduction(1.8) - conduction(2.1)) / 0.4) ** (1 / 3)
    assert cn.steady(net)["cold.port.Q"] == approx(expected, rel=1e-6)


def test_a_solid_link_joins_helium_ii_to_a_warm_sink():
    link = ThermalConductor("link", conductance=0.1)
    state = cn.steady(cn.Network().chain(FixedTemperature("shield", T=80), link, duct(), Bath("bath", T=1.8)))
    T, Q = state["duct.port_a.T"], state["bath.port.Q"]
    assert approx(0.1 * (80 - T)) == Q
    assert conduction() - conduction(T) == approx(0.1 * (Q / AREA) ** 3, rel=1e-5)


@pytest.mark.parametrize("power", [0, 1e-6, 1, 1e4])
def test_strap(power):
    net = cn.Network().chain(
        HeatSource("q", power=power), Strap("s", slope=0.1), FixedTemperature("t", T=4.2)
    )
    assert cn.steady(net)["s.port_a.T"] == approx(math.sqrt(4.2**2 + 20 * power), rel=1e-10)


def test_signals_are_held_at_their_final_value_or_at_a_given_time():
    net = plain(cn.Ramp(1e4, start=1, duration=2))
    assert cn.steady(net)["bath.port.Q"] == approx(1e4 * AREA)
    assert cn.steady(net, t=1.5)["bath.port.Q"] == approx(2500 * AREA)
    with pytest.raises(cn.ParameterError, match="heater"):
        cn.steady(plain(cn.Exponential(1.0, tau=1.0)))


@pytest.mark.parametrize("flux", [7200, 1e5, 1e9])
def test_a_load_above_the_chf_is_refused_with_the_chf(flux):
    with pytest.raises(cn.LimitError, match="heater") as caught:
        cn.steady(konishi(heat_flux=flux))
    assert float(re.search(r"(\d+) W/m2", str(caught.value))[1]) == approx(7071, rel=0.01)


@pytest.mark.parametrize("study", [cn.steady, cn.critical_heat_flux])
@pytest.mark.parametrize("T_start", [None, 1.8])
def test_no_bath(study, T_start):
    net = cn.Network().chain(heater(heat_flux=1.0), duct(), Volume("can", volume=1e-3, T_start=T_start))
    with pytest.raises(cn.ModelError, match=r"(?i)no bath.*heater"):
        study(net)


@pytest.mark.parametrize("link", [Strap("link", slope=0.1), ThermalConductor("link", conductance=1)])
@pytest.mark.parametrize("power", [0, 1])
def test_an_island_without_a_bath_is_named(link, power):
    net = plain().chain(HeatSource("stray", power=power), link, ThermalMass("mass", capacity=1))
    with pytest.raises(cn.ModelError, match=r"stray|mass"):
        cn.steady(net)


def test_a_fixed_temperature_above_lambda_on_helium_ii_is_refused():
    with pytest.raises(cn.CryonetError, match=r"duct|hot"):
        cn.steady(cn.Network().chain(FixedTemperature("hot", T=4.2), duct(), Bath("bath", T=1.8)))


@pytest.mark.parametrize("link", [duct("link"), ThermalConductor("link", conductance=1.0)])
def test_drawing_more_heat_than_can_arrive_is_refused(link):
    with pytest.raises(cn.LimitError, match=r"drawn"):
        cn.steady(cn.Network().chain(HeatSource("cooler", power=-100), link, Bath("bath", T=1.8)))


def test_the_summary_covers_walls_and_names_the_hottest():
    state = cn.steady(plain(heat_flux=5e3))
    assert f"1.8 to {state['heater.T_wall']:.5g} K, highest at heater" in str(state)


def test_a_saturated_bath_behind_a_solid_is_not_said_to_boil():
    link, bath = ThermalConductor("wall", conductance=0.4), Bath("bath", T=1.8, saturated=True)
    net = cn.Network().chain(heater(), duct(), Volume("vessel", volume=1e-3, T_start=1.8), link, bath)
    chf = cn.critical_heat_flux(net)
    assert chf.power == approx(0.4 * (2.168 - 1.8), rel=0.02)
    assert not any("boils" in note for note in chf.notes)
