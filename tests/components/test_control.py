"""Controllers on a heated mass, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import (
    PID,
    FixedTemperature,
    HeatSource,
    Integrator,
    ThermalConductor,
    ThermalMass,
    Thermostat,
    Trigger,
)

T = cn.Reading("mass.T")


def controlled(controller, power=1.0):
    """2 J/K, behind 1 W/K from 4 K."""
    mass = ThermalMass("mass", capacity=2)
    net = cn.Network(controller).chain(
        mass, ThermalConductor("link", conductance=1), FixedTemperature("sink", T=4)
    )
    return net.connect(mass, HeatSource("heater", power=power * cn.Reading(f"{controller.name}.output")))


def test_proportional_control_leaves_its_offset():
    state = cn.steady(controlled(PID("pid", input=T, setpoint=6, kp=3)))
    assert (state["mass.T"], state["heater.power"]) == approx((5.5, 1.5))


@pytest.mark.parametrize(
    ("limits", "expected"), [({}, 6), ({"output_min": 0, "output_max": 5}, 6), ({"output_max": 1}, 5)]
)
def test_integral_control_meets_the_setpoint_if_it_can(limits, expected):
    net = controlled(PID("pid", input=T, setpoint=6, kp=3, ki=1, **limits))
    assert cn.steady(net)["mass.T"] == approx(expected)
    assert cn.simulate(net, 80)["mass.T"][[0, -1]] == approx([4, expected], rel=1e-5)


def test_a_controller_that_cancels_the_plants_lag_gives_one_exponential():
    times = np.linspace(0, 3, 7)
    run = cn.simulate(controlled(PID("pid", input=T, setpoint=6, kp=3, ki=1.5)), 3, t_eval=times)
    assert run["mass.T"] == approx(6 - 2 * np.exp(-1.5 * times), rel=1e-5)
    assert run.energy.error < 1e-5


def test_the_derivative_of_a_ramp_and_no_kick_at_the_start():
    pid = PID("pid", input=cn.Ramp(25, duration=10, initial=5), setpoint=5, kp=1, kd=0.5)
    run = cn.simulate(cn.Network(pid), 2, t_eval=[0, 2])
    assert run["pid.output"] == approx([0, -4 - 1], abs=1e-4)


def test_the_integral_does_not_wind_up():
    setpoint = cn.Step(4.5, start=100, initial=20)
    pid = PID("pid", input=T, setpoint=setpoint, kp=3, ki=1, output_min=0, output_max=1)
    run = cn.simulate(controlled(pid), 101, t_eval=[99, 100.01])
    assert run["pid.integral"][0] == approx(1, rel=1e-4) and run["pid.output"] == approx([1, 0], abs=1e-9)


def test_a_thermostats_cycle():
    run = cn.simulate(controlled(Thermostat("stat", input=T, setpoint=5, hysteresis=0.2), power=3), 2)
    switched = run.t[1:][np.diff(run["stat.output"]) != 0]
    first, cooling, heating = 2 * math.log(3 / 1.9), 2 * math.log(1.1 / 0.9), 2 * math.log(2.1 / 1.9)
    assert switched[switched > 0][:3] == approx(np.cumsum([first, cooling, heating]), rel=1e-4)


def test_a_trigger_trips_once_after_its_delay():
    trigger = Trigger("trigger", input=cn.Table([0, 1, 2, 3, 4], [0, 4, 0, 4, 0]), threshold=3, delay=1.5)
    run = cn.simulate(cn.Network(trigger, Integrator("since", input=cn.Reading("trigger.output"))), 10)
    assert (run["trigger.detection_time"][-1], run["since.output"][-1]) == approx((0.75, 7.75), rel=1e-6)


def test_gains_of_mixed_signs_are_refused():
    with pytest.raises(cn.ParameterError, match=r"PID 'pid'.*sign"):
        PID("pid", input=T, setpoint=5, kp=1, ki=-1)
