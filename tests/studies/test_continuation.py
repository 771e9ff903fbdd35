"""`simulate(start=...)`: going on from a run or a steady state."""

import math
import pickle

import numpy as np
import pytest
from circuits import AREA, duct, heater, immersed, konishi, plain
from pytest import approx

import cryonet as cn
from cryonet.components import Bar, FixedTemperature, HeatSource, ThermalConductor, ThermalMass, Volume


def lag(power=0.0, conductance=0.5, T_start=None):
    mass = ThermalMass("mass", capacity=2.0, T_start=T_start)
    link, sink = ThermalConductor("link", conductance=conductance), FixedTemperature("sink", T=4.0)
    return cn.Network().chain(HeatSource("source", power=power), mass, link, sink)


def test_a_run_goes_on_from_its_last_output_time():
    first = pickle.loads(pickle.dumps(cn.simulate(lag(T_start=10.0), 5, t_eval=[0, 2])))
    second = cn.simulate(lag(T_start=10.0), 6, start=first)
    assert (second.t[0], second.t[-1]) == (2, 6)
    assert second["mass.T"] == approx(4 + 6 * np.exp(-second.t / 4), rel=1e-4)
    assert second.energy.removed == approx(12 * (math.exp(-0.5) - math.exp(-1.5)), rel=1e-4)


def test_parameters_may_change_between_runs():
    first = cn.simulate(lag(T_start=10.0), 4)
    second = cn.simulate(lag(conductance=2.0), 5, start=first, t_eval=[4, 5])
    assert second["mass.T"] == approx(4 + 6 * np.exp([-1, -2]), rel=1e-4)


def test_a_new_component_starts_at_its_own_start():
    first = cn.simulate(lag(T_start=10.0), 4)
    net = lag()
    net.chain(
        ThermalMass("new", capacity=1, T_start=7), ThermalConductor("strap", conductance=1), net["sink"]
    )
    second = cn.simulate(net, 5, start=first, t_eval=[4, 5])
    assert second["new.T"] == approx([7, 4 + 3 / math.e], rel=1e-4)
    assert second["mass.T"][0] == approx(first["mass.T"][-1])


def test_a_steady_state_of_other_loads_is_a_start():
    run = cn.simulate(lag(), 4, start=cn.steady(lag(power=3.0)))
    assert run["mass.T"] == approx(4 + 6 * np.exp(-run.t / 4), rel=1e-4)


@pytest.mark.parametrize("heat_flux", [6e3, 0.0])
def test_a_steady_state_gets_the_cells_that_a_run_needs(heat_flux):
    state = cn.steady(konishi(heat_flux=6e3))
    run = cn.simulate(konishi(heat_flux=heat_flux), 0.3, start=state)
    same = cn.simulate(konishi(heat_flux=cn.Step(heat_flux, initial=6e3)), 0.3, start="steady")
    assert run["heater.port.T"][0] == approx(state["heater.port.T"], abs=1e-5)
    assert run["heater.port.T"][-1] == approx(same["heater.port.T"][-1], abs=2e-4)


@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_the_state_at_the_critical_heat_flux_is_a_start():
    chf = cn.critical_heat_flux(plain())
    run = cn.simulate(plain(chf.value / 2), 0.2, start=chf.state)
    same = cn.simulate(plain(cn.Step(chf.value / 2, initial=0.999999 * chf.value)), 0.2, start="steady")
    assert run["heater.port.T"][-1] == approx(same["heater.port.T"][-1], abs=1e-4)


@pytest.mark.parametrize("fluxes", [(3e4, 6e4), (6e4, 0.0)])
def test_the_layers_beside_a_wall_are_carried_over(fluxes):
    def plate(heat_flux):
        return immersed(heater(heat_flux=heat_flux))

    first = cn.simulate(plate(fluxes[0]), 0.01)
    second = cn.simulate(plate(fluxes[1]), 0.012, start=first)
    whole = cn.simulate(plate(cn.Step(fluxes[1], start=0.01, initial=fluxes[0])), 0.012)
    assert second["heater.T_coolant"][-1] - 1.8 == approx(whole["heater.T_coolant"][-1] - 1.8, rel=2e-3)


def test_a_load_that_is_turned_off_keeps_the_mesh_of_the_run():
    first = cn.simulate(plain(5e4), 0.05)
    second = cn.simulate(plain(0.0), 0.1, start=first)
    whole = cn.simulate(plain(cn.Pulse(5e4, duration=0.05)), 0.1)
    assert second["heater.port.T"][-1] == approx(whole["heater.port.T"][-1], abs=1e-4)


def test_a_finer_mesh_keeps_the_heat():
    def closed(heat_flux):
        can = Volume("can", volume=1e-6, T_start=1.8)
        return cn.Network().chain(heater(heat_flux=heat_flux), duct(), can)

    first = cn.simulate(closed(2e4), 0.1)
    second = cn.simulate(closed(0.0), 100, start=first, resolution=2.5)
    assert second["duct.x"].shape[1] > 2 * first["duct.x"].shape[1]
    left = cn.fluids.HeliumII().heat_to_lambda
    assert (left(1.8) - left(second["can.T"][-1])) * 4.1e-5 == approx(2e4 * 0.1 * AREA, rel=1e-4)


def test_a_bar_goes_on_from_its_steady_profile():
    bar = Bar("bar", length=0.1, area=1e-4, material="brass")
    net = cn.Network().chain(FixedTemperature("warm", T=80), bar, FixedTemperature("cold", T=10))
    state = cn.steady(net)
    assert cn.simulate(net, 100, start=state)["cold.port.Q"] == approx(state["cold.port.Q"], rel=1e-5)


def test_bad_starts():
    first = cn.simulate(lag(), 4)
    with pytest.raises(cn.ParameterError, match="t_end must lie after"):
        cn.simulate(lag(), 4, start=first)
    with pytest.raises(cn.ParameterError, match="t_eval must be increasing times from 4"):
        cn.simulate(lag(), 5, start=first, t_eval=[0, 1])
    with pytest.raises(cn.ParameterError, match="another network"):
        cn.simulate(plain(), 5, start=first)
    with pytest.raises(cn.ParameterError, match="not a Network"):
        cn.simulate(lag(), 5, start=lag())
