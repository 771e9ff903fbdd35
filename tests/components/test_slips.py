"""Slips that are easy to make, and answers that a coarse mesh or a missing start would spoil."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import cryonet as cn
from cryonet.components import (
    PID,
    Bar,
    Conductor,
    Contact,
    Diode,
    FixedTemperature,
    HeatSource,
    Inductor,
    Tape,
)
from cryonet.materials import REBCO

LAYER = 4e-9
TAPE = REBCO().scaled_to(475, area=LAYER, T=20, B=5)


def cooled_tape(x, B, current=200):
    field = cn.Profile(x, B)
    tape = Tape(
        "tape", length=0.5, width=4e-3, superconductor=TAPE, field=field, current=current, wetted_fraction=0
    )
    return cn.Network().chain(tape.wall, Contact("glue", conductance=200), FixedTemperature("sink", T=20))


def test_a_plain_port_on_a_wall_warns():
    shield = Bar("shield", length=1, area=2e-3, material="Al 6061")
    net = cn.Network().chain(shield, FixedTemperature("sink", T=45))
    with pytest.warns(cn.ValidityWarning, match=r"'shield'.*'heater'.*one temperature"):
        cn.steady(net.connect(HeatSource("heater", power=8), shield.wall))


def test_a_field_whose_peak_lies_beyond_the_conductor_warns():
    with pytest.warns(cn.ValidityWarning, match=r"'tape'.*field runs from 0 to 500 m"):
        cn.temperature_margin(cooled_tape([0, 300, 500], [2, 6, 3]))
    assert cn.temperature_margin(cooled_tape([0, 0.3, 2], [2, 6, 3])).position == approx(0.3)


def test_the_voltage_at_a_narrow_peak_of_the_field():
    x, B = [0, 0.28, 0.3, 0.32, 0.5], [2, 2, 6, 2, 2]

    def field(place):
        return 1e-4 * (400 / TAPE.critical_current(20, np.interp(place, x, B), LAYER)) ** 30

    expected = quad(field, 0, 0.5, points=x[1:-1], epsabs=0, epsrel=1e-6)[0]
    assert cn.steady(cooled_tape(x, B, 400))["tape.voltage"] == approx(expected, rel=0.02)


def test_a_persistent_magnet_quenches_into_its_diode():
    wire = Conductor(
        "wire", length=0.1, diameter=1e-3, copper_ratio=2, field=4, wetted_fraction=0, T_start=4.2
    )
    coil, diode = Inductor("coil", inductance=1e-3, i_start=400), Diode("diode", forward_voltage=6)
    net = cn.Network().connect(coil.pin_b, wire.pin_a).connect(wire.pin_b, diode.pin_a)
    quench = cn.hot_spot_temperature(net.connect(diode.pin_b, coil.pin_a))
    # The diode's constant voltage alone would bring the current down in L I / V.
    assert quench.current_integral == approx(400**2 * (1e-3 * 400 / 6) / 3, rel=0.02)
    assert quench.peak_voltage == approx(6, rel=0.05)


def test_a_network_without_limits_does_not_promise_safety():
    ends = FixedTemperature("room", T=295), FixedTemperature("shield", T=45)
    lead = Bar("lead", length=0.5, area=2e-5, material="copper", current=150)
    assert "may still" in str(cn.critical_load(cn.Network().chain(ends[0], lead, ends[1]), "lead.current"))


def test_a_path_in_place_of_a_reading():
    with pytest.raises(cn.ParameterError, match=r"'pid'.*Reading\('mass.T'\)"):
        PID("pid", input="mass.T", setpoint=5, kp=1)
