import math
from datetime import timedelta

import numpy as np
import pytest
from circuits import AREA, Chip, duct, heater, konishi, plain
from pytest import approx
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, FixedTemperature, HeatSource, ThermalConductor, ThermalMass, Volume
from cryonet.fluids import HeliumII


def lag(T_sink=4.0, **mass):
    """A mass that follows its sink with a time constant of 4 s."""
    link = ThermalConductor("link", conductance=0.5)
    return cn.Network().chain(
        ThermalMass("mass", capacity=2.0, **mass), link, FixedTemperature("sink", T=T_sink)
    )


@pytest.mark.parametrize("method", ["BDF", "Radau"])
def test_a_mass_cools_exponentially(method):
    run = cn.simulate(lag(T_start=10.0), t_end=10, method=method)
    assert (run.t[0], run.t[-1]) == (0, 10)
    assert run["mass.port.T"] == approx(4 + 6 * np.exp(-run.t / 4), rel=1e-4)
    assert run.energy.removed == approx(12 * (1 - math.exp(-2.5)), rel=1e-4)


def test_a_mass_follows_a_ramped_sink():
    times = np.linspace(0, 10, 11)
    run = cn.simulate(lag(cn.Ramp(14.0, start=0, duration=10, initial=4.0)), 10, t_eval=times)
    assert list(run.t) == list(times)
    assert run["mass.T"] == approx(4 + times - 4 * (1 - np.exp(-times / 4)), rel=1e-4)


def test_a_mass_on_a_ramped_sink_draws_its_capacity():
    sink = FixedTemperature("sink", T=cn.Table([0, 1, 3], [4, 4, 10]))
    run = cn.simulate(cn.Network().connect(sink, ThermalMass("mass", capacity=2.0)), 4, t_eval=[0.5, 2, 3.5])
    assert run["mass.port.Q"] == approx([0, 6, 0], abs=1e-6)
    assert run.energy.error < 1e-4


def test_a_jump_in_temperature_on_a_mass_supplies_its_heat_at_once():
    sink = FixedTemperature("sink", T=cn.Step(10.0, start=1, initial=4.0))
    run = cn.simulate(cn.Network().connect(sink, ThermalMass("mass", capacity=2.0)), 2)
    assert run.energy.stored == approx(2.0 * (10 - 4)) and run.energy.error < 1e-4


def test_two_short_pulses_in_a_long_run_keep_the_balance():
    pulses = cn.Pulse(2e5, start=1.0, duration=1e-5) + cn.Pulse(3e5, start=7.0, duration=1e-5)
    run = cn.simulate(konishi(heat_flux=pulses), t_end=10)
    assert run.energy.stored + run.energy.removed == approx(5e5 * 1e-5 * AREA, rel=1e-4)
    assert run.energy.error < 1e-4
    assert run["heater.port.T"].max() > 1.85


def test_a_limit_crossed_between_output_times_is_reported():
    with pytest.warns(cn.ValidityWarning, match="heater"):
        run = cn.simulate(plain(cn.Pulse(1e5, start=0.4, duration=0.0125)), 1.0, t_eval=[0, 1])
    assert run["heater.port.T"].max() < 1.81
    assert (run.limit_time - 0.4, run.limited_by) == (approx(0.0116, rel=0.03), "heater")
    assert run.margins["heater"] < 0


@pytest.mark.parametrize("overshoot", [1e-2, 1e-4])
def test_a_smooth_graze_of_the_limit_is_reported(overshoot):
    """Under a decaying load the rise is 10 t exp(-t), which peaks at t = 1."""
    rise = 10 / math.e * (1 - overshoot)
    chip = Chip("chip", area=1.0, capacity=1.0, T_max=4 + rise, heat_flux=cn.Exponential(10.0, tau=-1.0))
    net = cn.Network().chain(chip, ThermalConductor("link", conductance=1.0), FixedTemperature("sink", T=4.0))
    run = cn.simulate(net, 50, t_eval=[0, 50], stop_at_limit=True)
    assert (
        run.limit_time == run.t[-1] == approx(brentq(lambda t: 10 * t * math.exp(-t) - rise, 0, 1), rel=3e-3)
    )


def test_a_run_at_rest_stays_there_and_a_loaded_one_reaches_the_steady_state():
    assert cn.simulate(konishi(), 10)["heater.T_wall"] == approx(1.8, abs=1e-12)
    steady = cn.steady(konishi(heat_flux=6e3))["heater.T_wall"]
    run = cn.simulate(konishi(heat_flux=6e3), 300)
    assert run["heater.T_wall"][-1] == approx(steady, abs=1e-4)
    assert run.energy.error < 1e-4
    held = cn.simulate(konishi(heat_flux=6e3), 10, start="steady")
    assert held["heater.T_wall"] == approx(steady, abs=1e-4)


@pytest.mark.parametrize("flux", [10.0, 1e3])
def test_a_weak_load_reaches_its_steady_rise(flux):
    """The smoothing of the cube root must not add a rise that a thermometer could see."""
    run = cn.simulate(plain(flux), 100)
    assert run["heater.port.T"][-1] == approx(cn.steady(plain(flux))["heater.port.T"], abs=1e-5)


def test_two_baths_at_different_temperatures_start_and_stay_steady():
    net = cn.Network().chain(Bath("warm", T=2.0), duct(), Bath("cold", T=1.8))
    assert cn.simulate(net, 5)["cold.port.Q"] == approx(cn.steady(net)["cold.port.Q"], rel=1e-3)


def test_closed_volumes_mix_to_their_mean_enthalpy():
    ends = Volume("warm", volume=1e-3, T_start=2.1), Volume("cold", volume=3e-3, T_start=1.8)
    net = cn.Network().chain(ends[0], cn.components.Duct("duct", length=1e-3, area=1e-5), ends[1])
    with pytest.warns(cn.ValidityWarning, match="short hole"):
        run, left = cn.simulate(net, 2e3), HeliumII().heat_to_lambda
    assert (run["warm.T"][0], run["cold.T"][0]) == approx((2.1, 1.8))
    assert left(run["cold.T"][-1]) == approx((left(2.1) + 3 * left(1.8)) / 4, rel=1e-4)


def test_a_closed_duct_starts_as_warm_as_its_volume():
    net = cn.Network().chain(heater(heat_flux=1e3), duct(), Volume("can", volume=1e-4, T_start=1.9))
    run, left = cn.simulate(net, 10), HeliumII().heat_to_lambda
    assert (left(1.9) - left(run["can.T"][-1])) * 1.4e-4 == approx(1e4 * AREA, rel=1e-3)


def test_helium_follows_a_ramped_fixed_temperature():
    sink = FixedTemperature("sink", T=cn.Ramp(2.0, start=0, duration=10, initial=1.8))
    run, left = cn.simulate(cn.Network().chain(sink, duct()), 20), HeliumII().heat_to_lambda
    assert run["duct.port_b.T"][[0, -1]] == approx([1.8, 2.0], abs=1e-5)
    assert -run.energy.removed == approx((left(1.8) - left(2.0)) * 0.1 * AREA, rel=1e-4)


def test_two_capacities_on_one_node_add():
    masses = ThermalMass("a", capacity=1.0, T_start=4.0), ThermalMass("b", capacity=3.0)
    run = cn.simulate(cn.Network().connect(HeatSource("source", power=2.0), *masses), 6)
    assert run["b.T"] == approx(4 + run.t / 2)
    assert run["b.port.Q"] == approx(1.5)


def test_starts_that_conflict_or_are_missing():
    a, b = ThermalMass("a", capacity=1, T_start=4), ThermalMass("b", capacity=1, T_start=5)
    with pytest.raises(cn.ModelError, match=r"'[ab]' and .*'[ab]' share a node"):
        cn.simulate(cn.Network().connect(a, b), 1)
    with pytest.raises(cn.ModelError, match=r"'a'.*'sink'"):
        cn.simulate(cn.Network().connect(a, FixedTemperature("sink", T=9)), 1)
    with pytest.raises(cn.ModelError, match="T_start"):
        cn.simulate(cn.Network().connect(ThermalMass("m", capacity=1), HeatSource("s", power=1)), 1)


@pytest.mark.parametrize(
    "bad",
    [{"t_end": 0}, {"t_eval": [2]}, {"t_eval": [1, 0]}, {"rtol": 1}, {"method": "RK45"}, {"start": "hot"}],
)
def test_bad_options(bad):
    with pytest.raises(cn.ParameterError, match=next(iter(bad))):
        cn.simulate(lag(), **{"t_end": 1} | bad)


@pytest.mark.parametrize(
    "t_eval",
    [
        np.arange(0, 0.31, 0.1),
        np.array([0, 100, 200, 300], dtype="timedelta64[ms]"),
        [timedelta(seconds=t) for t in (0, 0.1, 0.2, 0.3)],
    ],
)
def test_output_times_may_be_rounded_or_time_differences(t_eval):
    run = cn.simulate(plain(), 0.3, t_eval=t_eval, stop_at_limit=np.True_)
    assert run.t == approx([0, 0.1, 0.2, 0.3])


def test_a_dip_below_zero_between_output_times_stops_the_run():
    mass = ThermalMass("mass", capacity=1)
    net = cn.Network().chain(mass, ThermalConductor("link", conductance=1), FixedTemperature("sink", T=4))
    net.connect(mass, HeatSource("source", power=cn.Pulse(-10, duration=2)))
    with pytest.raises(cn.LimitError, match="below 0 K") as error:
        cn.simulate(net, 20, t_eval=[20])
    assert error.value.run.t[-1] == approx(math.log(10 / 6), rel=1e-3)
