"""Cryocoolers that are switched off, and heat switches."""

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Cryocooler,
    FixedTemperature,
    HeatSource,
    ThermalConductor,
    ThermalMass,
    Thermostat,
    TwoStageCryocooler,
)

CAPACITY = [(2, 0), (4, 2), (6, 4)]
POINTS = [(10, 0.5, 35, 3), (40, 0.5, 50, 3), (10, 2, 35, 4.5), (40, 2, 50, 4.5)]
TRIP = cn.Table([0, 1, 1], [1, 1, 0])


def loaded(net, port, name, power):
    return net.connect(port, ThermalMass(name, capacity=2.0), HeatSource(f"{name} load", power=power))


def test_a_stage_warms_freely_after_a_trip_and_its_table_is_not_left():
    net = loaded(cn.Network(), Cryocooler("cooler", capacity=CAPACITY, is_on=TRIP).port, "stage", 1.0)
    run = cn.simulate(net, 21, t_eval=[0.5, 21], start="steady")
    assert run["stage.T"] == approx([3, 13], rel=1e-5) and run["cooler.Q"] == approx([1, 0], abs=1e-6)


def test_both_stages_stop_and_start_again():
    cooler = TwoStageCryocooler("cooler", points=POINTS, is_on=cn.Table([0, 1, 1, 1.5, 1.5], [1, 1, 0, 0, 1]))
    net = loaded(loaded(cn.Network(), cooler.port_a, "shield", 20.0), cooler.port_b, "coil", 1.0)
    run = cn.simulate(net, 40, t_eval=[0.5, 1.4, 40], start="steady")
    assert run["shield.T"] == approx([40, 44, 40], rel=1e-4)
    assert run["coil.T"] == approx([3.5, 3.7, 3.5], rel=1e-4)


def test_a_cooler_that_is_off_takes_nothing_in_a_steady_state():
    cooler, leak = Cryocooler("cooler", capacity=CAPACITY, is_on=0), ThermalConductor("leak", conductance=1.0)
    assert cn.steady(cn.Network().chain(cooler, leak, FixedTemperature("room", T=300)))["cooler.T"] == approx(
        300
    )


def test_a_thermostat_switches_a_cooler():
    cooler = Cryocooler("cooler", capacity=CAPACITY, is_on=1 - cn.Reading("thermostat.output"))
    net = loaded(cn.Network(), cooler.port, "stage", 1.0).with_parameters({"stage.T_start": 5.0})
    net.add(Thermostat("thermostat", input=cn.Reading("stage.T"), setpoint=5.0, hysteresis=1.0))
    T = cn.simulate(net, 20, t_eval=np.linspace(5, 20, 3000))["stage.T"]
    assert (T.min(), T.max()) == approx((4.5, 5.5), abs=0.01)


def test_a_cooler_still_warns_while_it_is_on():
    net = loaded(cn.Network(), Cryocooler("cooler", capacity=CAPACITY, is_on=1 - TRIP).port, "stage", 1.0)
    with pytest.warns(cn.ValidityWarning, match="extrapolated to 10.5 K"):
        cn.simulate(net.with_parameters({"stage.T_start": 10.0}), 2)


def test_a_heat_switch_opens():
    switch = ThermalConductor("switch", conductance=2 * TRIP)
    net = cn.Network().chain(
        ThermalMass("stage", capacity=2.0, T_start=14), switch, FixedTemperature("sink", T=4)
    )
    assert cn.simulate(net, 10)["stage.T"][-1] == approx(4 + 10 / np.e, rel=1e-5)
    opened = net.with_parameters({"switch.conductance": 2 * (1 - TRIP)})
    assert cn.simulate(opened, 2)["stage.T"][-1] == approx(4 + 10 / np.e, rel=1e-5)
    with pytest.raises(cn.ParameterError, match="'switch': conductance"):
        switch.replace(conductance=-TRIP)
